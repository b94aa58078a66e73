cmake_minimum_required(VERSION 3.20...4.0)
project(seistools_kernels LANGUAGES C CXX)
set(CMAKE_CXX_STANDARD 17)
find_package(Python REQUIRED COMPONENTS Interpreter Development.Module)
include(CheckCCompilerFlag)

set(PACKAGE seistools/_kernels)
set(DIRECTIVES
    language_level=3,boundscheck=False,wraparound=False,cdivision=True,initializedcheck=False,binding=False)

# Never -march=native or -ffast-math: a wheel must run on any processor and give the same numbers.
set(INSTRUCTION_SETS portable)
if(CMAKE_C_COMPILER_ID MATCHES "GNU|Clang" AND NOT MSVC)
  set(VECTOR_FLAGS -O3 -fno-math-errno -fno-trapping-math)
  if(CMAKE_C_COMPILER_ID STREQUAL "GNU")
    list(APPEND VECTOR_FLAGS -finline-limit=5000)
  endif()
  check_c_compiler_flag(-march=x86-64-v4 HAS_X86_LEVELS)
  if(HAS_X86_LEVELS)
    list(APPEND INSTRUCTION_SETS avx2 avx512)
    set(FLAGS_avx2 -march=x86-64-v3)
    set(FLAGS_avx512 -march=x86-64-v4 -mprefer-vector-width=512)
  endif()
endif()

function(add_extension target name folder)
  python_add_library(${target} MODULE WITH_SOABI ${CMAKE_CURRENT_BINARY_DIR}/${TRANSLATED_${name}})
  target_include_directories(${target} PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
  add_dependencies(${target} translate_${name})
  set_target_properties(${target} PROPERTIES OUTPUT_NAME ${name}
    LIBRARY_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/out/${folder}
    ARCHIVE_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/out/${folder})
  target_compile_options(${target} PRIVATE ${ARGN})
  install(TARGETS ${target} LIBRARY DESTINATION ${PACKAGE}/${folder})
endfunction()

function(translate name)
  file(STRINGS ${name}.pyx wants_cpp REGEX "^# distutils: language = c\\+\\+")
  set(output ${name}.c)
  if(wants_cpp)
    set(output ${name}.cpp)
    set(language --cplus)
  endif()
  add_custom_command(OUTPUT ${output}
    COMMAND Python::Interpreter -m cython ${language} -X ${DIRECTIVES} --shared seistools._kernels._cyutility
            --depfile -I ${CMAKE_CURRENT_SOURCE_DIR} ${CMAKE_CURRENT_SOURCE_DIR}/${name}.pyx
            -o ${CMAKE_CURRENT_BINARY_DIR}/${output}
    DEPENDS ${name}.pyx DEPFILE ${output}.dep VERBATIM)
  add_custom_target(translate_${name} DEPENDS ${output})
  set(TRANSLATED_${name} ${output} PARENT_SCOPE)
endfunction()

# Memoryview support is compiled once and shared, which cuts the build time of every kernel.
add_custom_command(OUTPUT _cyutility.c
  COMMAND Python::Interpreter -m cython --generate-shared=${CMAKE_CURRENT_BINARY_DIR}/_cyutility.c VERBATIM)
add_custom_target(translate__cyutility DEPENDS _cyutility.c)
set(TRANSLATED__cyutility _cyutility.c)
add_extension(_cyutility _cyutility .)

translate(_cpu)
add_extension(_cpu _cpu .)

file(GLOB KERNELS CONFIGURE_DEPENDS [a-z]*.pyx)
foreach(source ${KERNELS})
  get_filename_component(name ${source} NAME_WE)
  translate(${name})
  foreach(isa ${INSTRUCTION_SETS})
    add_extension(${name}_${isa} ${name} ${isa} ${VECTOR_FLAGS} ${FLAGS_${isa}})
  endforeach()
endforeach()

foreach(isa ${INSTRUCTION_SETS})
  file(WRITE ${CMAKE_CURRENT_BINARY_DIR}/out/${isa}/__init__.py "")
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/out/${isa}/__init__.py DESTINATION ${PACKAGE}/${isa})
endforeach()

install(DIRECTORY ../models/ DESTINATION seistools/_models FILES_MATCHING PATTERN "*.yaml")

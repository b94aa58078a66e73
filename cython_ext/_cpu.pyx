"""What the processor and the operating system support. Built without any instruction-set flag."""

cdef extern from *:
    """
    #if defined(__x86_64__) && defined(__GNUC__)
    #define HAS(feature) __builtin_cpu_supports(feature)
    static int has_avx2(void) { return HAS("avx2") && HAS("fma") && HAS("bmi") && HAS("bmi2"); }
    static int has_avx512(void) {
        return has_avx2() && HAS("avx512f") && HAS("avx512dq") && HAS("avx512vl")
            && HAS("avx512bw") && HAS("avx512cd");
    }
    #else
    static int has_avx2(void) { return 0; }
    static int has_avx512(void) { return 0; }
    #endif
    """
    bint has_avx2()
    bint has_avx512()


def supported():
    """Names of the instruction sets that can run here, fastest first."""
    return ["avx512"] * has_avx512() + ["avx2"] * has_avx2() + ["portable"]

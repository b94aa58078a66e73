# The number types of packs.hpp: a SIMD register of doubles, and the same with one or two derivatives.
# Included, not cimported, because Cython finds free operators only in the scope that uses them.

from lanes cimport Exponential, SinCos, lane_exp_pair, lane_sincos


cdef extern from "packs.hpp" nogil:
    enum:
        WIDTH "PACK_WIDTH"

    cdef cppclass Pack:
        Pack operator-()
        Pack operator+(Pack)
        Pack operator+(double)
        Pack operator-(Pack)
        Pack operator-(double)
        Pack operator*(Pack)
        Pack operator*(double)

    cdef cppclass Dual1:
        Pack value
        Pack change
        Dual1 operator-()
        Dual1 operator+(Dual1)
        Dual1 operator+(double)
        Dual1 operator-(Dual1)
        Dual1 operator-(double)
        Dual1 operator*(Dual1)
        Dual1 operator*(double)
        Dual1 operator*(Pack)

    cdef cppclass Dual2:
        Dual1 value
        Dual1 change
        Dual2 operator-()
        Dual2 operator+(Dual2)
        Dual2 operator+(double)
        Dual2 operator-(Dual2)
        Dual2 operator-(double)
        Dual2 operator*(Dual2)
        Dual2 operator*(double)
        Dual2 operator*(Pack)

    Pack operator+(double, Pack)
    Pack operator-(double, Pack)
    Pack operator*(double, Pack)
    Dual1 operator+(double, Dual1)
    Dual1 operator-(double, Dual1)
    Dual1 operator*(double, Dual1)
    Dual2 operator+(double, Dual2)
    Dual2 operator-(double, Dual2)
    Dual2 operator*(double, Dual2)

    Pack splat(double x)
    Pack load(const double* source)
    void store(double* target, Pack x)
    Pack inverse_root(Pack x)
    Pack larger(Pack a, Pack b)
    bint any_positive(Pack x)
    Dual1 dual(Pack value, Pack change)
    Dual2 dual(Dual1 value, Dual1 change)

    Pack plain(Pack x)
    Pack constant(Pack like, Pack x)
    Pack compose(Pack x, Pack f, Pack slope, Pack bend)
    Pack inverse(Pack x)
    Pack root(Pack x)
    Pack where_positive(Pack test, Pack a, Pack b)

    Pack plain(Dual1 x)
    Dual1 constant(Dual1 like, Pack x)
    Dual1 compose(Dual1 x, Pack f, Pack slope, Pack bend)
    Dual1 inverse(Dual1 x)
    Dual1 root(Dual1 x)
    Dual1 where_positive(Pack test, Dual1 a, Dual1 b)

    Pack plain(Dual2 x)
    Dual2 constant(Dual2 like, Pack x)
    Dual2 compose(Dual2 x, Pack f, Pack slope, Pack bend)
    Dual2 inverse(Dual2 x)
    Dual2 root(Dual2 x)
    Dual2 where_positive(Pack test, Dual2 a, Dual2 b)


cdef inline Pack magnitude(Pack x) noexcept nogil:
    return larger(x, -x)


cdef inline Pack is_positive(Pack x) noexcept nogil:
    return where_positive(x, splat(1), splat(0))


cdef inline void pack_exp(Pack x, Pack* value, Pack* minus_one) noexcept nogil:
    cdef double[WIDTH] lanes, values, differences
    cdef Exponential result
    cdef int i
    store(lanes, x)
    for i in range(WIDTH):
        result = lane_exp_pair(lanes[i])
        values[i] = result.value
        differences[i] = result.minus_one
    value[0] = load(values)
    minus_one[0] = load(differences)


cdef inline void pack_sincos(Pack x, Pack* sine, Pack* cosine) noexcept nogil:
    cdef double[WIDTH] lanes, sines, cosines
    cdef SinCos result
    cdef int i
    store(lanes, x)
    for i in range(WIDTH):
        result = lane_sincos(lanes[i])
        sines[i] = result.sin
        cosines[i] = result.cos
    sine[0] = load(sines)
    cosine[0] = load(cosines)

"""Complex arithmetic with no branch and no libm call, so that the ray kernels vectorise over lanes."""

from libc.math cimport fabs, sqrt


cdef extern from *:
    """
    /* Cython's own complex structs: the C99 product has a branch for infinities. */
    #undef CYTHON_CCOMPLEX
    #define CYTHON_CCOMPLEX 0
    """

ctypedef double complex number

cdef enum:
    WIDTH = 16


cdef struct Lanes:
    double re[WIDTH]
    double im[WIDTH]


cdef inline number pair(double re, double im) noexcept nogil:
    cdef number z = 0
    z.real = re
    z.imag = im
    return z


cdef inline number get(const Lanes* lanes, Py_ssize_t i) noexcept nogil:
    return pair(lanes.re[i], lanes.im[i])


cdef inline void put(Lanes* lanes, Py_ssize_t i, number z) noexcept nogil:
    lanes.re[i] = z.real
    lanes.im[i] = z.imag


cdef inline void fill(Lanes* lanes, double value) noexcept nogil:
    cdef int i
    for i in range(WIDTH):
        lanes.re[i] = value
        lanes.im[i] = 0.0


cdef inline void add_product(Lanes* total, const Lanes* a, const Lanes* b) noexcept nogil:
    cdef int i
    for i in range(WIDTH):
        total.re[i] += a.re[i] * b.re[i] - a.im[i] * b.im[i]
        total.im[i] += a.re[i] * b.im[i] + a.im[i] * b.re[i]


cdef inline number times(double x, number z) noexcept nogil:
    return pair(x * z.real, x * z.imag)


cdef inline double norm(number z) noexcept nogil:
    return z.real * z.real + z.imag * z.imag


cdef inline number inverse(number z) noexcept nogil:
    cdef double scale = 1.0 / norm(z)
    return pair(z.real * scale, -z.imag * scale)


cdef inline number right_root(number z) noexcept nogil:
    """The principal square root, for Re z > 0."""
    cdef double re = sqrt(0.5 * (sqrt(norm(z)) + z.real))
    return pair(re, 0.5 * z.imag / re)


cdef inline number vertical_slowness(double slowness, double reference, number offset) noexcept nogil:
    """sqrt(slowness**2 - p**2) for p = reference + offset in the first quadrant: it lies in the fourth.

    Giving p as an offset keeps its distance from a branch point exact for a grazing ray.
    """
    cdef number square = (pair(slowness - reference, 0) - offset) * (pair(slowness + reference, 0) + offset)
    cdef double large = sqrt(0.5 * (sqrt(norm(square)) + fabs(square.real))) + 1e-150
    cdef double small = 0.5 * fabs(square.imag) / large
    return pair(large if square.real >= 0 else small, -small if square.real >= 0 else -large)

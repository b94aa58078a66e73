"""Complex numbers and 2x2 matrices as plain structs, which stay in vector registers in a loop over lanes."""

from libc.math cimport fabs, sqrt

from lanes cimport SinCos, lane_exp, lane_sincos


cdef enum:
    LANES = 32


cdef struct Complex:
    double re
    double im


cdef struct Lanes:
    double re[LANES]
    double im[LANES]


# Index 1 is horizontal and 2 is vertical.
cdef struct Matrix:
    Complex m11
    Complex m12
    Complex m21
    Complex m22


cdef struct MatrixLanes:
    Lanes m11
    Lanes m12
    Lanes m21
    Lanes m22


cdef inline Complex number(double re, double im) noexcept nogil:
    cdef Complex z
    z.re = re
    z.im = im
    return z


cdef inline Complex add(Complex a, Complex b) noexcept nogil:
    return number(a.re + b.re, a.im + b.im)


cdef inline Complex sub(Complex a, Complex b) noexcept nogil:
    return number(a.re - b.re, a.im - b.im)


cdef inline Complex neg(Complex a) noexcept nogil:
    return number(-a.re, -a.im)


cdef inline Complex shift(Complex a, double x) noexcept nogil:
    return number(a.re + x, a.im)


cdef inline Complex scale(Complex a, double x) noexcept nogil:
    return number(a.re * x, a.im * x)


cdef inline Complex mul(Complex a, Complex b) noexcept nogil:
    return number(a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re)


cdef inline Complex dot(Complex a, Complex b, Complex c, Complex d) noexcept nogil:
    """a b + c d, in an order that fuses into multiply-adds."""
    return number(
        a.re * b.re - a.im * b.im + c.re * d.re - c.im * d.im,
        a.re * b.im + a.im * b.re + c.re * d.im + c.im * d.re,
    )


cdef inline Complex reciprocal(Complex a) noexcept nogil:
    cdef double factor = 1.0 / (a.re * a.re + a.im * a.im)
    return number(a.re * factor, -a.im * factor)


cdef inline Complex choose(bint first, Complex a, Complex b) noexcept nogil:
    return number(a.re if first else b.re, a.im if first else b.im)


cdef inline Complex root(Complex z) noexcept nogil:
    """The principal square root. On the negative axis it is +i, whatever the sign of the zero."""
    cdef double large = sqrt(0.5 * (sqrt(z.re * z.re + z.im * z.im) + fabs(z.re)))
    cdef double small = 0.5 * z.im / large
    cdef double signed_large = -large if z.im < 0.0 else large
    return choose(z.re >= 0.0, number(large, small), number(fabs(small), signed_large))


cdef inline Complex decay(Complex rate, double distance) noexcept nogil:
    """exp(-rate distance)."""
    cdef double size = lane_exp(-rate.re * distance)
    cdef SinCos turn = lane_sincos(rate.im * distance)
    return number(size * turn.cos, -size * turn.sin)


cdef inline Complex get(const Lanes* lanes, int i) noexcept nogil:
    return number(lanes.re[i], lanes.im[i])


cdef inline void put(Lanes* lanes, int i, Complex z) noexcept nogil:
    lanes.re[i] = z.re
    lanes.im[i] = z.im


cdef inline Matrix matrix(Complex m11, Complex m12, Complex m21, Complex m22) noexcept nogil:
    cdef Matrix m
    m.m11 = m11
    m.m12 = m12
    m.m21 = m21
    m.m22 = m22
    return m


cdef inline Matrix symmetric(Complex m11, Complex m12, Complex m22) noexcept nogil:
    return matrix(m11, m12, m12, m22)


cdef inline Matrix vertical_only(Complex m22) noexcept nogil:
    return symmetric(number(0.0, 0.0), number(0.0, 0.0), m22)


cdef inline Matrix transposed(Matrix a) noexcept nogil:
    return matrix(a.m11, a.m21, a.m12, a.m22)


cdef inline Matrix mirrored(Matrix a) noexcept nogil:
    """The same operator with the vertical axis reversed."""
    return matrix(a.m11, neg(a.m12), neg(a.m21), a.m22)


cdef inline Matrix matrix_sum(Matrix a, Matrix b) noexcept nogil:
    return matrix(add(a.m11, b.m11), add(a.m12, b.m12), add(a.m21, b.m21), add(a.m22, b.m22))


cdef inline Matrix product(Matrix a, Matrix b) noexcept nogil:
    return matrix(
        dot(a.m11, b.m11, a.m12, b.m21),
        dot(a.m11, b.m12, a.m12, b.m22),
        dot(a.m21, b.m11, a.m22, b.m21),
        dot(a.m21, b.m12, a.m22, b.m22),
    )


cdef inline Matrix symmetric_inverse(Matrix a) noexcept nogil:
    cdef Complex factor = reciprocal(dot(a.m11, a.m22, neg(a.m12), a.m12))
    return symmetric(mul(a.m22, factor), neg(mul(a.m12, factor)), mul(a.m11, factor))


cdef inline Matrix get_matrix(const MatrixLanes* lanes, int i) noexcept nogil:
    return matrix(get(&lanes.m11, i), get(&lanes.m12, i), get(&lanes.m21, i), get(&lanes.m22, i))


cdef inline void put_matrix(MatrixLanes* lanes, int i, Matrix m) noexcept nogil:
    put(&lanes.m11, i, m.m11)
    put(&lanes.m12, i, m.m12)
    put(&lanes.m21, i, m.m21)
    put(&lanes.m22, i, m.m22)


cdef inline Matrix get_symmetric(const MatrixLanes* lanes, int i) noexcept nogil:
    return symmetric(get(&lanes.m11, i), get(&lanes.m12, i), get(&lanes.m22, i))


cdef inline void put_symmetric(MatrixLanes* lanes, int i, Matrix m) noexcept nogil:
    put(&lanes.m11, i, m.m11)
    put(&lanes.m12, i, m.m12)
    put(&lanes.m22, i, m.m22)

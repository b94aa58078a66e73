"""Sums over modes of real weights times Hankel functions of the second kind, at complex wavenumbers.

The Hankel functions are worked out here, in lanes, because they are the whole cost of a sum.
"""

from libc.math cimport log, sqrt
from libc.stdlib cimport free, malloc

from lanes cimport SinCos, lane_exp, lane_sincos

# The functions of x = k r that a sum can ask for. Each is multiplied by -i.
RADIAL_FUNCTIONS = ("H0", "H1", "H2", "H0'", "H1'", "H2'", "H1/x", "2H2/x")

BLOCK = LANES

cdef enum:
    LANES = 16
    FUNCTIONS = 8
    SERIES_TERMS = 32
    FAR_TERMS = 7  # of each of the even and odd asymptotic series

# With these, both expansions are good to 1e-10 where they meet.
cdef double SERIES_REACH = 12.0
cdef double SHORT_FAR_REACH = 80.0  # from here three terms of each series do
cdef double PI = 3.141592653589793
cdef double EULER = 0.5772156649015329

cdef double series[4][SERIES_TERMS]
cdef double far_series[4][FAR_TERMS]


cdef struct Complex:
    double re, im


cdef struct Lanes:
    double re[LANES]
    double im[LANES]


cdef struct Hankels:
    Lanes order0, order1


cdef void fill_series() noexcept:
    """Abramowitz and Stegun (1964): 9.1.10 and 9.1.11 in powers of -x^2/4, 9.2.9 and 9.2.10 in powers of 1/x^2."""
    cdef double term = 1.0, harmonic = 0.0
    cdef int n, order
    for n in range(SERIES_TERMS):
        series[0][n] = term
        series[1][n] = term * harmonic
        series[2][n] = term / (n + 1)
        series[3][n] = term / (n + 1) * (harmonic + 0.5 / (n + 1))
        term /= (n + 1) * (n + 1)
        harmonic += 1.0 / (n + 1)
    for order in range(2):
        term = 1.0
        for n in range(2 * FAR_TERMS):
            far_series[2 * order + n % 2][n // 2] = -term if n // 2 % 2 else term
            term *= (4.0 * order - (2 * n + 1) * (2 * n + 1)) / (8.0 * (n + 1))


fill_series()


cdef inline Complex at(const Lanes* z, int i) noexcept nogil:
    return Complex(z.re[i], z.im[i])


cdef inline void store(Lanes* z, int i, Complex value) noexcept nogil:
    z.re[i] = value.re
    z.im[i] = value.im


cdef inline Complex product(Complex a, Complex b) noexcept nogil:
    return Complex(a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re)


cdef inline Complex blend(double a, Complex x, double b, Complex y) noexcept nogil:
    return Complex(a * x.re + b * y.re, a * x.im + b * y.im)


cdef inline Complex minus_i(Complex z) noexcept nogil:
    return Complex(z.im, -z.re)


cdef inline void polynomials(Lanes* sums, const double* table, int stride, int terms, const Lanes* z) noexcept nogil:
    """Four polynomials in z, whose coefficients are the rows of `table`."""
    cdef Complex value
    cdef int row, n, i
    for row in range(4):
        for i in range(LANES):
            store(&sums[row], i, Complex(table[row * stride + terms - 1], 0.0))
    for n in range(terms - 2, -1, -1):
        for row in range(4):
            for i in range(LANES):
                value = product(at(&sums[row], i), at(z, i))
                store(&sums[row], i, Complex(value.re + table[row * stride + n], value.im))


cdef inline void asymptotic(
    Hankels* h, const Lanes* x, const Lanes* inverse, const Lanes* root, int terms
) noexcept nogil:
    """`root` is sqrt(2 / (pi x)). With no terms this is the far-field form (Panza, 1988, equation 102)."""
    cdef Lanes square
    cdef Lanes sums[4]
    cdef Complex wave, odd0, odd1
    cdef SinCos turn
    cdef double size, with_odd = 1.0 if terms else 0.0
    cdef int i
    for i in range(LANES):
        store(&square, i, product(at(inverse, i), at(inverse, i)))
    polynomials(sums, &far_series[0][0], FAR_TERMS, terms if terms else 1, &square)
    for i in range(LANES):
        turn = lane_sincos(x.re[i] - 0.25 * PI)
        size = lane_exp(x.im[i])
        wave = product(at(root, i), Complex(size * turn.cos, -size * turn.sin))
        odd0 = minus_i(product(at(&sums[1], i), at(inverse, i)))
        odd1 = minus_i(product(at(&sums[3], i), at(inverse, i)))
        store(&h.order0, i, product(wave, blend(1.0, at(&sums[0], i), with_odd, odd0)))
        store(&h.order1, i, product(minus_i(wave), blend(-1.0, at(&sums[2], i), -with_odd, odd1)))


cdef inline void ascending(Hankels* h, const Lanes* x, const Lanes* inverse, const Lanes* half_log) noexcept nogil:
    """Replace the lanes with small x by the power series. `half_log` is ln(x / 2) plus Euler's constant."""
    cdef Lanes z
    cdef Lanes sums[4]
    cdef Complex value, factor, zero, one
    cdef bint near
    cdef int i
    for i in range(LANES):
        near = x.re[i] * x.re[i] + x.im[i] * x.im[i] < SERIES_REACH * SERIES_REACH
        value = product(at(x, i), at(x, i))
        store(&z, i, Complex(-0.25 * value.re if near else 0.0, -0.25 * value.im if near else 0.0))
    polynomials(sums, &series[0][0], SERIES_TERMS, SERIES_TERMS, &z)
    for i in range(LANES):
        near = x.re[i] * x.re[i] + x.im[i] * x.im[i] < SERIES_REACH * SERIES_REACH
        factor = blend(1.0, Complex(1.0, 0.0), 2.0 / PI, minus_i(at(half_log, i)))
        zero = blend(1.0, product(factor, at(&sums[0], i)), -2.0 / PI, minus_i(at(&sums[1], i)))
        one = blend(1.0, product(factor, at(&sums[2], i)), -2.0 / PI, minus_i(at(&sums[3], i)))
        one = blend(0.5, product(one, at(x, i)), -2.0 / PI, minus_i(at(inverse, i)))
        h.order0.re[i] = zero.re if near else h.order0.re[i]
        h.order0.im[i] = zero.im if near else h.order0.im[i]
        h.order1.re[i] = one.re if near else h.order1.re[i]
        h.order1.im[i] = one.im if near else h.order1.im[i]


cdef void radial_block(
    double* radial, const double* waves, const double* factors, Py_ssize_t width, double distance, bint far_field
) noexcept nogil:
    """The radial functions of LANES roots. The rows of all three arrays are `width` apart."""
    cdef Lanes x, inverse, root, half_log, factor
    cdef Lanes functions[FUNCTIONS]
    cdef Hankels h
    cdef Complex h0, h1, h2, over1, over2, value
    cdef double size, spread = sqrt(2.0 / (PI * distance)), near_terms = 0.0 if far_field else 1.0, shift
    cdef Py_ssize_t close = 0, middling = 0
    cdef int i, n
    for i in range(LANES):
        store(&x, i, Complex(waves[i] * distance, waves[width + i] * distance))
        size = x.re[i] * x.re[i] + x.im[i] * x.im[i]
        close += size < SERIES_REACH * SERIES_REACH
        middling += size < SHORT_FAR_REACH * SHORT_FAR_REACH
        size = 1.0 / size
        store(&inverse, i, Complex(x.re[i] * size, -x.im[i] * size))
        store(&root, i, Complex(waves[2 * width + i] * spread, waves[3 * width + i] * spread))
    asymptotic(&h, &x, &inverse, &root, 0 if far_field else FAR_TERMS if middling else 3)
    if close and not far_field:
        shift = log(0.5 * distance) + EULER
        for i in range(LANES):
            store(&half_log, i, Complex(waves[4 * width + i] + shift, waves[5 * width + i]))
        ascending(&h, &x, &inverse, &half_log)
    for i in range(LANES):
        h0, h1 = minus_i(at(&h.order0, i)), minus_i(at(&h.order1, i))
        value = Complex(near_terms * inverse.re[i], near_terms * inverse.im[i])
        over1 = product(h1, value)
        h2 = blend(2.0, over1, -1.0, h0)
        over2 = product(blend(1.0, h2, 1.0, h2), value)
        store(&functions[0], i, h0)
        store(&functions[1], i, h1)
        store(&functions[2], i, h2)
        store(&functions[3], i, Complex(-h1.re, -h1.im))
        store(&functions[4], i, blend(1.0, h0, -1.0, over1))
        store(&functions[5], i, blend(1.0, h1, -1.0, over2))
        store(&functions[6], i, over1)
        store(&functions[7], i, over2)
    # A backward mode carries energy outwards with its crests moving inwards: the complex conjugate.
    for n in range(FUNCTIONS):
        for i in range(LANES):
            functions[n].im[i] *= waves[6 * width + i]
    if factors != NULL:
        for i in range(LANES):
            store(&factor, i, Complex(factors[2 * i], factors[2 * i + 1]))
        for n in range(FUNCTIONS):
            for i in range(LANES):
                store(&functions[n], i, product(at(&functions[n], i), at(&factor, i)))
    for n in range(FUNCTIONS):
        for i in range(LANES):
            radial[2 * n * width + i] = functions[n].re[i]
        for i in range(LANES):
            radial[(2 * n + 1) * width + i] = functions[n].im[i]


cdef inline Complex weighted_sum(
    const double* weights, const double* re, const double* im, Py_ssize_t count
) noexcept nogil:
    cdef double sums[2][8]
    cdef Complex total = Complex(0.0, 0.0)
    cdef Py_ssize_t n, whole = count // 8
    cdef int i
    if whole:
        for i in range(8):
            sums[0][i] = sums[1][i] = 0.0
        for n in range(whole):
            for i in range(8):
                sums[0][i] += weights[8 * n + i] * re[8 * n + i]
                sums[1][i] += weights[8 * n + i] * im[8 * n + i]
        for i in range(8):
            total.re += sums[0][i]
            total.im += sums[1][i]
    for n in range(8 * whole, count):
        total.re += weights[n] * re[n]
        total.im += weights[n] * im[n]
    return total


def add_up(
    const double[:, ::1] waves, const Py_ssize_t[::1] bounds, const double[::1] distances,
    const double[:, ::1] weights, const Py_ssize_t[::1] functions, const double[:, ::1] factors, bint far_field,
    double[:, :, ::1] sums,
):
    """sums[row, distance, frequency] = sum over roots of weights[row] times RADIAL_FUNCTIONS[functions[row]].

    The roots of a frequency lie between two `bounds`. `waves` has a column for each root, in whole blocks of LANES,
    and rows for the real and imaginary parts of k, 1/sqrt(k) and ln(k), then 1 (forward) or -1 (backward).
    `factors` (distances, roots), unless None, multiplies each term. It and `sums` are complex, viewed as real.
    """
    cdef Py_ssize_t width = waves.shape[1], d, n, row, first
    cdef bint has_factors = factors is not None
    cdef Complex total
    cdef const double* function
    cdef double* radial = <double*> malloc(2 * FUNCTIONS * width * sizeof(double))
    if radial == NULL:
        raise MemoryError
    with nogil:
        for d in range(distances.shape[0]):
            for n in range(width // LANES):
                first = n * LANES
                radial_block(
                    radial + first, &waves[0, first], &factors[d, 2 * first] if has_factors else NULL, width,
                    distances[d], far_field,
                )
            for row in range(weights.shape[0]):
                function = radial + 2 * functions[row] * width
                for n in range(bounds.shape[0] - 1):
                    first = bounds[n]
                    total = weighted_sum(
                        &weights[row, 0] + first, function + first, function + width + first, bounds[n + 1] - first
                    )
                    sums[row, d, 2 * n] = total.re
                    sums[row, d, 2 * n + 1] = total.im
    free(radial)

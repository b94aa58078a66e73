"""Spreading functions of the wavenumber k over the (p, q) plane, each with its own harmonic of azimuth."""

from libc.math cimport sqrt
from libc.string cimport memset

cdef enum:
    WIDTH = 32  # values that travel together: 16 frequencies, real and imaginary
    TAPS = 8
    MOST_POINTS = 256


cdef struct Point:
    Py_ssize_t first  # the first node of its stencil
    double taps[TAPS]
    double harmonic[8]  # cos and sin of 0 to 3 times the azimuth, times the weight


cdef void _prepare(Point* point, double p, double q, double weight, double step) noexcept nogil:
    cdef double k = sqrt(p * p + q * q), position = k / step + 0.5
    cdef double rising = 1.0, falling = 1.0
    cdef int i
    point.first = <Py_ssize_t>position
    position += TAPS // 2 - 1 - point.first
    # Lagrange's weights, as the products over the nodes to the left and to the right.
    for i in range(TAPS):
        point.taps[i] = rising
        rising *= (position - i) / (i + 1)
    for i in range(TAPS):
        point.taps[TAPS - 1 - i] *= falling
        falling *= (TAPS - 1 - i - position) / (i + 1)
    point.harmonic[0] = weight
    point.harmonic[1] = 0.0
    for i in range(2, 8, 2):
        point.harmonic[i] = (point.harmonic[i - 2] * p - point.harmonic[i - 1] * q) / k
        point.harmonic[i + 1] = (point.harmonic[i - 1] * p + point.harmonic[i - 2] * q) / k


cdef inline void _add(double* target, const double* nodes, const Point* point, double factor) noexcept nogil:
    cdef double total[WIDTH]
    cdef int i
    for i in range(WIDTH):
        total[i] = (
            point.taps[0] * nodes[i]
            + point.taps[1] * nodes[WIDTH + i]
            + point.taps[2] * nodes[2 * WIDTH + i]
            + point.taps[3] * nodes[3 * WIDTH + i]
            + point.taps[4] * nodes[4 * WIDTH + i]
            + point.taps[5] * nodes[5 * WIDTH + i]
            + point.taps[6] * nodes[6 * WIDTH + i]
            + point.taps[7] * nodes[7 * WIDTH + i]
        )
    for i in range(WIDTH):
        target[i] += factor * total[i]


def spread(
    const double[:, :, ::1] table,
    double step,
    const int[::1] harmonic,
    const double[::1] p,
    const double[::1] q,
    const double[:, ::1] weight,
    const int[::1] target,
    double[:, :, :, ::1] out,
):
    """out[target[s], q, p] = the sum over s of table[s](k) times harmonic[s](azimuth) times weight[q, p].

    Node n of the table is at k = (n - 3.5) step, and it is zero past its end. Harmonic 2 m is cos(m azimuth)
    and 2 m + 1 is sin(m azimuth).
    """
    cdef Point points[MOST_POINTS]
    cdef Py_ssize_t series, i, j, count = p.shape[0] * q.shape[0]
    cdef double* fields
    if count > MOST_POINTS or table.shape[2] != WIDTH or out.shape[3] != WIDTH:
        raise ValueError("the tile has the wrong shape")
    with nogil:
        memset(&out[0, 0, 0, 0], 0, out.shape[0] * count * WIDTH * sizeof(double))
        for j in range(q.shape[0]):
            for i in range(p.shape[0]):
                _prepare(&points[j * p.shape[0] + i], p[i], q[j], weight[j, i], step)
        for series in range(table.shape[0]):
            fields = &out[target[series], 0, 0, 0]
            for i in range(count):
                if points[i].first + TAPS <= table.shape[1]:
                    _add(
                        fields + i * WIDTH,
                        &table[series, points[i].first, 0],
                        &points[i],
                        points[i].harmonic[harmonic[series]],
                    )

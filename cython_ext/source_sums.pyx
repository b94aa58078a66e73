"""The normal equations of one trace at every time shift, in the layout that `source_search` reads."""

from libc.string cimport memset

cdef enum:
    LANES = 16


cdef void sum_products(
    const double* first, const double* second, Py_ssize_t count, Py_ssize_t stride, double* lanes
) noexcept nogil:
    """Each lane is the same strided dot product, one sample further on."""
    cdef Py_ssize_t n, lane
    cdef double total[LANES]
    memset(total, 0, sizeof(total))
    for n in range(count):
        for lane in range(LANES):
            total[lane] += first[n * stride + lane] * second[n * stride + lane]
    for lane in range(LANES):
        lanes[lane] = total[lane]


cdef void correlate(
    const double* basis, const double* data, Py_ssize_t count, Py_ssize_t stride, double* lanes
) noexcept nogil:
    cdef Py_ssize_t n, lane
    cdef double total[LANES]
    memset(total, 0, sizeof(total))
    for n in range(count):
        for lane in range(LANES):
            total[lane] += basis[n * stride + lane] * data[n]
    for lane in range(LANES):
        lanes[lane] = total[lane]


def padding():
    """The samples that `shifted_sums` may read past the last one that counts."""
    return LANES


def shifted_sums(const double[:, :, ::1] basis, const double[::1] data, Py_ssize_t stride, double[:, :, ::1] sums):
    """Fill `sums[depth, shift, term]` from `basis[depth, unknown, time]` and every `stride`-th sample of a record.

    The last shift reads the basis from its first sample, and each earlier one a sample later.
    """
    cdef Py_ssize_t depth, block, i, j, lane, first, used
    cdef Py_ssize_t size = basis.shape[1], shifts = sums.shape[1], count = data.shape[0]
    cdef double lanes[LANES]
    if count < 1 or basis.shape[2] < (count - 1) * stride + shifts + LANES - 1:
        raise ValueError("the basis is too short")
    if sums.shape[0] != basis.shape[0] or sums.shape[2] != size * size + size:
        raise ValueError("the sums do not match the basis")
    with nogil:
        for depth in range(basis.shape[0]):
            for block in range((shifts + LANES - 1) // LANES):
                first = block * LANES
                used = min(<Py_ssize_t>LANES, shifts - first)
                for i in range(size):
                    correlate(&basis[depth, i, first], &data[0], count, stride, lanes)
                    for lane in range(used):
                        sums[depth, shifts - 1 - first - lane, size * size + i] = lanes[lane]
                    for j in range(i + 1):
                        sum_products(&basis[depth, i, first], &basis[depth, j, first], count, stride, lanes)
                        for lane in range(used):
                            sums[depth, shifts - 1 - first - lane, i * size + j] = lanes[lane]
                            sums[depth, shifts - 1 - first - lane, j * size + i] = lanes[lane]

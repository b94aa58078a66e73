"""Gauss-Newton descent of a waveform misfit over a source and one time shift for each station.

A station's misfit at a shift is its energy plus `sums . monomials`: the products of the unknowns in pairs,
then -2 times each. Tensors are NN, EE, DD, NE, ND, ED.
"""

from libc.math cimport INFINITY, M_PI, acos, cos, fabs, fmax, fmin, sqrt
from libc.string cimport memcpy, memset

cdef enum:
    MOST_UNKNOWNS = 6
    MOST_TERMS = 42
    MOST_STEPS = 200


cdef struct Problem:
    const double* sums  # by term, station and shift
    const double* included
    const double* rows  # the directions of change are rows + unknowns . changes
    const double* changes
    double* curves  # scratch, one for each station and shift
    Py_ssize_t stations, shifts, size, directions
    double energy, bound
    bint double_couple


cdef double evaluate(const Problem* p, const double* unknowns, double* shifts, double* total) noexcept nogil:
    """The relative misfit with each station at its best shift. `total` gets the sums at those shifts."""
    cdef Py_ssize_t i, j, station, at, n = p.size, terms = n * n + n, width = p.stations * p.shifts
    cdef Py_ssize_t centre = p.shifts // 2, reach = <Py_ssize_t>p.bound
    cdef double monomials[MOST_TERMS]
    cdef double weight, slope, bend, x, before, middle, after, misfit = 0
    cdef const double* row
    cdef double* curves = p.curves

    memset(curves, 0, width * sizeof(double))
    memset(total, 0, terms * sizeof(double))
    for i in range(n):
        monomials[n * n + i] = -2 * unknowns[i]
        for j in range(n):
            monomials[i * n + j] = unknowns[i] * unknowns[j]
    for i in range(n + 1):
        for j in range(i if i < n else 0, n):  # the matrix is symmetric
            weight = 2 * monomials[i * n + j] if i < j else monomials[i * n + j]
            row = p.sums + (i * n + j) * width
            for at in range(width):
                curves[at] += weight * row[at]

    for station in range(p.stations):
        row, at = curves + station * p.shifts, centre
        for j in range(centre - reach, centre + reach + 1):
            if row[j] < row[at]:
                at = j
        # The vertex of the parabola through three shifts; if that lies beyond them, the lower end.
        slope = row[at - 1] - row[at + 1]
        bend = fmax(row[at - 1] - 2 * row[at] + row[at + 1], fabs(slope) / 2)
        shifts[station] = fmax(-p.bound, fmin(p.bound, at - centre + (slope / (2 * bend) if bend > 0 else 0)))
        x = shifts[station] - (at - centre)
        before = p.included[station] * x * (x - 1) / 2
        middle = p.included[station] * (1 - x * x)
        after = p.included[station] * x * (x + 1) / 2
        for i in range(n + 1):  # the last row is the right-hand side
            for j in range(i if i < n else 0, n):
                row = p.sums + (i * n + j) * width + station * p.shifts + at - 1
                total[i * n + j] += before * row[0] + middle * row[1] + after * row[2]
    for i in range(n):
        for j in range(i):
            total[i * n + j] = total[j * n + i]
    for i in range(terms):
        misfit += total[i] * monomials[i]
    return 1 + misfit / p.energy


cdef void newton_step(const Problem* p, const double* unknowns, const double* total, double* step) noexcept nogil:
    """The least-squares change along the family's directions. What the records cannot see is left as it is."""
    cdef Py_ssize_t i, j, k, n = p.size, m = p.directions
    cdef double rows[MOST_UNKNOWNS][MOST_UNKNOWNS]
    cdef double system[MOST_UNKNOWNS][MOST_UNKNOWNS + 1]
    cdef double pull, ridge = 1e-300

    memset(system, 0, sizeof(system))
    for i in range(m):
        for j in range(n):
            rows[i][j] = p.rows[i * n + j]
            for k in range(n):
                rows[i][j] += unknowns[k] * p.changes[(k * m + i) * n + j]
    for i in range(m):
        for j in range(n):
            pull = 0
            for k in range(n):
                pull += total[j * n + k] * rows[i][k]
            system[i][m] += rows[i][j] * total[n * n + j] - pull * unknowns[j]
            for k in range(m):
                system[i][k] += pull * rows[k][j]
        ridge += 1e-10 * fabs(system[i][i])
    for i in range(m):  # Gauss-Jordan elimination; the matrix is positive definite
        system[i][i] += ridge
        for j in range(m):
            if j != i:
                pull = system[j][i] / system[i][i]
                for k in range(i, m + 1):
                    system[j][k] -= pull * system[i][k]
    for j in range(n):
        step[j] = 0
        for i in range(m):
            step[j] += rows[i][j] * system[i][m] / system[i][i]


cdef bint to_double_couple(double* m) noexcept nogil:
    """Replace a tensor by the nearest double couple. False if two eigenvalues are equal, and there is none."""
    cdef Py_ssize_t i
    cdef double mean = (m[0] + m[1] + m[2]) / 3
    cdef double a = m[0] - mean, b = m[1] - mean, c = m[2] - mean, d = m[3], e = m[4], f = m[5]
    cdef double square[6]
    square[:] = [
        a * a + d * d + e * e, d * d + b * b + f * f, e * e + f * f + c * c,
        d * (a + b) + e * f, e * (a + c) + d * f, f * (b + c) + d * e,
    ]
    cdef double size = sqrt((square[0] + square[1] + square[2]) / 6)
    cdef double cosine = (a * b * c + 2 * d * e * f - a * f * f - b * e * e - c * d * d) / (2 * size * size * size)
    if not fabs(cosine) < 1 - 1e-9:
        return False
    cdef double high = 2 * size * cos(acos(cosine) / 3), low = 2 * size * cos((acos(cosine) + 2 * M_PI) / 3)
    cdef double middle = -high - low
    # By Sylvester's formula, each axis's projector is a quadratic in the tensor.
    cdef double tension = 0.5 / (high - middle), pressure = 0.5 / (middle - low)
    m[0], m[1], m[2] = a, b, c
    for i in range(6):
        m[i] = (tension - pressure) * square[i] + (tension * high - pressure * low) * m[i]
        if i < 3:
            m[i] += middle * (tension * low - pressure * high)
    return True


cdef double descend_one(
    const Problem* p, double* unknowns, double* shifts, double* total, double tolerance
) noexcept nogil:
    cdef Py_ssize_t i, _
    cdef double step[MOST_UNKNOWNS]
    cdef double tried[MOST_UNKNOWNS]
    cdef double misfit, new_misfit, change, reach = 1

    if p.double_couple and not to_double_couple(unknowns):
        return INFINITY
    misfit = evaluate(p, unknowns, shifts, total)
    if tolerance == INFINITY:
        return misfit
    newton_step(p, unknowns, total, step)
    for _ in range(MOST_STEPS):
        for i in range(p.size):
            tried[i] = unknowns[i] + reach * step[i]
        new_misfit = INFINITY
        if not p.double_couple or to_double_couple(tried):
            new_misfit = evaluate(p, tried, shifts, total)
        change = fabs(new_misfit - misfit)
        if new_misfit < misfit:
            memcpy(unknowns, tried, p.size * sizeof(double))
            misfit, reach = new_misfit, fmin(1, 2 * reach)
            newton_step(p, unknowns, total, step)
        else:
            reach /= 4
        if change < tolerance or reach < 1e-4:
            break
    return evaluate(p, unknowns, shifts, total)


def descend(
    const double[:, :, ::1] sums,
    const double[::1] energies,
    const double[:, ::1] included,
    const double[:, ::1] rows,
    const double[:, :, ::1] changes,
    bint double_couple,
    double bound,
    double tolerance,
    double[:, ::1] unknowns,
    double[::1] misfits,
    double[:, ::1] shifts,
    double[:, ::1] totals,
    double[:, ::1] scratch,
):
    """At one depth, move each trial's `unknowns` downhill, and fill in its misfit, shifts and summed terms.

    `included[trial, station]` is 0 or 1. Shifts stay within `bound` samples. With an infinite `tolerance`, the
    unknowns stay where they are.
    """
    cdef Problem p
    cdef Py_ssize_t trial, station
    p.sums, p.rows, p.changes, p.curves = &sums[0, 0, 0], &rows[0, 0], &changes[0, 0, 0], &scratch[0, 0]
    p.stations, p.shifts, p.directions, p.size = sums.shape[1], sums.shape[2], rows.shape[0], rows.shape[1]
    p.bound, p.double_couple = bound, double_couple
    if max(p.size, p.directions) > MOST_UNKNOWNS or not 0 <= bound < p.shifts // 2:
        raise ValueError("too many unknowns, or too few shifts for the bound")
    with nogil:
        for trial in range(unknowns.shape[0]):
            p.included, p.energy = &included[trial, 0], 0
            for station in range(p.stations):
                p.energy += included[trial, station] * energies[station]
            misfits[trial] = descend_one(&p, &unknowns[trial, 0], &shifts[trial, 0], &totals[trial, 0], tolerance)

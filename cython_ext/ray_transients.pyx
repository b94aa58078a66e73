"""From values along Cagniard contours to time series.

A contour is cut into panels of WIDTH Gauss points. On a panel, time is anchor + x |x| for x from low to high,
which takes away the square roots at head waves and at the geometrical arrival.
"""

from libc.math cimport ceil, fabs, floor, sqrt

from ray_complex cimport WIDTH, Lanes, get, inverse, norm, number, pair, put, right_root, times

cdef enum:
    CELL_POINTS = 6
    RUN = 96  # 16 cells
    CLEAR = 4  # A cell's own Gauss rule is ample this many cells from an anchor, in a panel of twice as many.


cdef inline void exact_kernels(Lanes* kernels, const Lanes* argument) noexcept nogil:
    """Legendre functions of degree n - 1/2 at 1 + argument, for n = 0 to 3, by the arithmetic-geometric mean.

    They are the inverse transforms of K_n: exp(z) K_n(z) sqrt(2 z / pi) = z integral of exp(-z x) P(1 + x) dx.
    """
    cdef Lanes mean, root, total
    cdef int i, apart = 1
    cdef double weight = 1
    cdef number x, half_gap, w, lower, upper, product
    for i in range(WIDTH):
        x = times(0.5, get(argument, i))
        put(&mean, i, pair(1, 0))
        put(&root, i, right_root(x + pair(1, 0)))
        put(&total, i, x + pair(1, 0))
    while True:
        weight, apart = 2 * weight, 0
        for i in range(WIDTH):
            half_gap = times(0.5, get(&mean, i) - get(&root, i))
            product = get(&mean, i) * get(&root, i)
            put(&mean, i, get(&mean, i) - half_gap)
            put(&root, i, product)
            put(&total, i, get(&total, i) - times(weight, half_gap * half_gap))
            apart += norm(half_gap) > 1e-13 * norm(get(&mean, i))
        if not apart:
            break
        for i in range(WIDTH):
            put(&root, i, right_root(get(&root, i)))
    for i in range(WIDTH):
        w = get(argument, i) + pair(1, 0)
        lower = inverse(get(&mean, i))
        upper = lower * get(&total, i)
        put(&kernels[0], i, lower)
        put(&kernels[1], i, upper)
        lower = times(4.0 / 3.0, w * upper) - times(1.0 / 3.0, lower)
        put(&kernels[2], i, lower)
        put(&kernels[3], i, times(1.6, w * lower) - times(0.6, upper))


cdef inline void series_kernels(Lanes* kernels, const Lanes* argument, int terms) noexcept nogil:
    """The same from the asymptotic series of K_n (Barker, 1970, equations 5 and 6)."""
    cdef int i, n
    cdef double first, second
    cdef number x
    for n in range(4):
        first = (4 * n * n - 1) / 8.0 * (terms > 1)
        second = first * (4 * n * n - 9) / 32.0 * (terms > 2)
        for i in range(WIDTH):
            x = get(argument, i)
            put(&kernels[n], i, pair(1, 0) + x * (pair(first, 0) + times(second, x)))


def convolve(const int[::1] family, const double[:, ::1] time, const number[:, ::1] inverse_scale,
             const number[:, :, ::1] values, const int[::1] order, const double[:, ::1] running,
             int terms, double[:, :, ::1] out):
    """Add to out[function, panel, i] the imaginary part of the integral so far of values times the kernel.

    Panels are in time order within each family. `running[i]` integrates over a panel up to its point i, and its
    last row over all of it. `terms` = 0 takes the exact kernel, whose argument is lag times `inverse_scale`.
    """
    cdef Lanes kernels[4]
    cdef Lanes argument
    cdef double totals[32][WIDTH]
    cdef double now[WIDTH]
    cdef Py_ssize_t target, source
    cdef int i, j, k, functions = order.shape[0]
    cdef double re, im, then, lag
    cdef Lanes* kernel
    with nogil:
        for target in range(family.shape[0]):
            for i in range(WIDTH):
                now[i] = time[target, i]
                for k in range(functions):
                    totals[k][i] = 0
            source = target
            while source >= 0 and family[source] == family[target]:
                for j in range(WIDTH):
                    re, im, then = inverse_scale[source, j].real, inverse_scale[source, j].imag, time[source, j]
                    for i in range(WIDTH):
                        lag = now[i] - then
                        put(&argument, i, pair(lag * re, lag * im))
                    if terms:
                        series_kernels(kernels, &argument, terms)
                    else:
                        exact_kernels(kernels, &argument)
                    if source == target:
                        for k in range(4):
                            for i in range(WIDTH):
                                put(&kernels[k], i, times(running[i, j] / running[WIDTH, j], get(&kernels[k], i)))
                    for k in range(functions):
                        re = values[k, source, j].real * running[WIDTH, j]
                        im = values[k, source, j].imag * running[WIDTH, j]
                        kernel = &kernels[order[k]]
                        for i in range(WIDTH):
                            totals[k][i] += re * kernel.im[i] + im * kernel.re[i]
                source -= 1
            for k in range(functions):
                for i in range(WIDTH):
                    out[k, target, i] = totals[k][i]


cdef inline double signed_root(double x) noexcept nogil:
    return sqrt(x) if x >= 0 else -sqrt(-x)


cdef struct Panel:
    double anchor
    double middle
    double half


cdef void add_cell(const Panel* panel, double low, double high, Py_ssize_t cell, const double[:, :, ::1] series,
                   Py_ssize_t row, const double[:, ::1] gauss, const double[:, ::1] cell_gauss,
                   double[:, ::1] out) noexcept nogil:
    """The part of a panel from x = low to high, which lies in one cell, against the cell's Lagrange polynomials."""
    cdef double chebyshev[WIDTH][WIDTH]
    cdef double lagrange[CELL_POINTS][WIDTH]
    cdef double position[WIDTH]
    cdef double value[WIDTH]
    cdef int i, k, m, other
    cdef double x, scale, total
    for i in range(WIDTH):
        x = 0.5 * (low + high) + 0.5 * (high - low) * gauss[0, i]
        position[i] = (panel.anchor - cell) + x * fabs(x)
        chebyshev[0][i], chebyshev[1][i] = 1, (x - panel.middle) / panel.half
    for k in range(2, WIDTH):
        for i in range(WIDTH):
            chebyshev[k][i] = 2 * chebyshev[1][i] * chebyshev[k - 1][i] - chebyshev[k - 2][i]
    for m in range(CELL_POINTS):
        scale = 0.5 * (high - low) / panel.half * cell_gauss[2, m]
        for i in range(WIDTH):
            lagrange[m][i] = scale * gauss[1, i]
        for other in range(CELL_POINTS):
            if other != m:
                for i in range(WIDTH):
                    lagrange[m][i] *= position[i] - cell_gauss[0, other]
    for other in range(series.shape[0]):
        for i in range(WIDTH):
            value[i] = 0
        for k in range(WIDTH):
            scale = series[other, row, k]
            for i in range(WIDTH):
                value[i] += scale * chebyshev[k][i]
        for m in range(CELL_POINTS):
            for i in range(WIDTH // 2):
                position[i] = value[i] * lagrange[m][i] + value[i + WIDTH // 2] * lagrange[m][i + WIDTH // 2]
            total = (position[0] + position[4]) + (position[1] + position[5])
            out[other, cell * CELL_POINTS + m] += total + (position[2] + position[6]) + (position[3] + position[7])


cdef void add_run(const Panel* panel, Py_ssize_t cell, int points, const double[:, :, ::1] series, Py_ssize_t row,
                  const double[:, ::1] cell_gauss, double[:, ::1] out) noexcept nogil:
    """Whole cells, where the integral against a Lagrange polynomial is a Gauss weight times a value."""
    cdef double chebyshev[WIDTH][RUN]
    cdef double twice[RUN]
    cdef double own[WIDTH]
    cdef double* target
    cdef int i, k, function, lanes = (points + 7) & ~7
    cdef double x, total, over = 1 / panel.half, sign = 1 if panel.middle > 0 else -1
    cdef double first = cell - panel.anchor, middle = panel.middle
    for i in range(lanes):
        x = sqrt(fabs(first + cell_gauss[0, i]))
        twice[i] = 2 * (sign * x - middle) * over
        chebyshev[0][i] = cell_gauss[1, i] * 0.5 * over / x
        chebyshev[1][i] = 0.5 * twice[i] * chebyshev[0][i]
    for k in range(2, WIDTH):
        for i in range(lanes):
            chebyshev[k][i] = twice[i] * chebyshev[k - 1][i] - chebyshev[k - 2][i]
    for function in range(series.shape[0]):
        target = &out[function, cell * CELL_POINTS]
        for k in range(WIDTH):
            own[k] = series[function, row, k]
        for i in range(lanes):
            total = 0
            for k in range(WIDTH):
                total += own[k] * chebyshev[k][i]
            twice[i] = total
        for i in range(points):
            target[i] += twice[i]


def deposit(const double[::1] anchor, const double[::1] low, const double[::1] high,
            const double[:, :, ::1] series, const double[:, ::1] gauss, const double[:, ::1] cell_gauss,
            double[:, ::1] out):
    """Add each panel's density to weights at the Gauss points of unit cells, keeping its moments in each cell.

    Times are in cells. `series[function, panel]` holds Chebyshev coefficients of the density over -1 to 1.
    `gauss` has a panel's points and weights; `cell_gauss` those of a run of cells, and the Lagrange scales.
    """
    cdef Panel panel
    cdef Py_ssize_t row, cell, first, last, run, inner_start, inner_stop, cells = out.shape[1] // CELL_POINTS
    cdef double start, stop
    with nogil:
        for row in range(anchor.shape[0]):
            panel = Panel(anchor[row], 0.5 * (low[row] + high[row]), 0.5 * (high[row] - low[row]))
            first = <Py_ssize_t>floor(panel.anchor + low[row] * fabs(low[row]))
            last = <Py_ssize_t>ceil(panel.anchor + high[row] * fabs(high[row]))
            cell, inner_start, inner_stop = max(first, 0), first + 1, min(last - 1, cells)
            if panel.middle > 0:
                inner_start = max(inner_start, <Py_ssize_t>panel.anchor + CLEAR)
            else:
                inner_stop = min(inner_stop, <Py_ssize_t>panel.anchor + 1 - CLEAR)
            while cell < min(max(last, first + 1), cells):
                run = min(inner_stop - cell, <Py_ssize_t>RUN // CELL_POINTS)
                if cell >= inner_start and run > 0 and last - first > 2 * CLEAR:
                    add_run(&panel, cell, run * CELL_POINTS, series, row, cell_gauss, out)
                    cell += run
                    continue
                start = low[row] if cell == first else signed_root(cell - panel.anchor)
                stop = high[row] if cell + 1 >= last else signed_root(cell + 1 - panel.anchor)
                add_cell(&panel, start, stop, cell, series, row, gauss, cell_gauss, out)
                cell += 1

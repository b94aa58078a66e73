# The search for backward modes. Each comes with a forward partner, and the two cancel in the count.
#
# With the known roots divided out, the logarithm of the secular function is smooth except near a hidden pair.
# A grid is refined wherever it bends, until it is smooth or the count at a node reveals the pair.

from libc.math cimport exp, log

include "mode_brackets.pxi"

# Backward modes need c well above the least vs (docs/dispersion.md gives the evidence).
cdef double PAIR_CONTRAST = 1.7
cdef double GRID_STEP = 0.3  # in log t; a hidden pair bends the logarithm by 2.2 or more at any step
cdef double LARGEST_BEND = 0.4
cdef double FINEST_STEP = 1e-7
cdef int NEARBY_ROOTS = 12


cdef double pair_threshold(const Stack* stack, const Frequency* frequency) noexcept nogil:
    """The t below which no mode runs backward."""
    cdef double least = INFINITY, factor
    cdef int j
    for j in range(stack.top, stack.bottom + 1):
        factor = 1 + frequency.shift * stack.layers[j].s_loss
        least = min(least, stack.layers[j].vs2 * factor * factor)
    factor = PAIR_CONTRAST / cut_off_velocity(stack, frequency)
    return position_of(least * factor * factor)


cdef bint explains_counts(const vector[Root]& roots, const vector[Sample]& grid) noexcept nogil:
    cdef size_t i, passed = 0
    cdef int count = 0
    cdef bint on_root
    for i in range(grid.size()):
        while passed < roots.size() and roots[passed].t < grid[i].t * (1 - 1e-9):
            count += roots[passed].direction
            passed += 1
        on_root = passed < roots.size() and roots[passed].t < grid[i].t * (1 + 1e-9)
        if count != grid[i].count and not on_root:
            return False
    return True


cdef double bend_at(const Sample* node, const vector[Root]& roots, int above) noexcept nogil:
    """The second difference of log |F| around a node, without the roots near it. `above` is the next root."""
    cdef double before = (node - 1).value / node.value, after = (node + 1).value / node.value
    cdef double here = 1, left = 1, right = 1, over_t = 1 / node.t
    cdef int i
    for i in range(max(above - NEARBY_ROOTS, 0), min(above + NEARBY_ROOTS, <int>roots.size())):
        left *= ((node - 1).t - roots[i].t) * over_t
        here *= (node.t - roots[i].t) * over_t
        right *= ((node + 1).t - roots[i].t) * over_t
    cdef double ratio = log((node + 1).t * over_t) / log(node.t / (node - 1).t)
    return fabs(log(fabs(after * here / right)) + ratio * log(fabs(before * here / left))) * (1 + 1 / ratio) / 2


cdef void mark_bends(const vector[Sample]& grid, const vector[Root]& roots, vector[Sample]& fresh) noexcept nogil:
    """New nodes in the middle of the intervals beside each bend; of two unequal intervals, in the wider."""
    cdef size_t i
    cdef int above = 0
    cdef double left, right, middle
    fresh.clear()
    for i in range(1, grid.size() - 1):
        while above < <int>roots.size() and roots[above].t < grid[i].t:
            above += 1
        left = grid[i].t - grid[i - 1].t
        right = grid[i + 1].t - grid[i].t
        if max(left, right) < FINEST_STEP * grid[i].t or bend_at(&grid[i], roots, above) <= LARGEST_BEND:
            continue
        middle = sqrt(grid[i - 1].t * grid[i].t)
        if left > 0.6 * right and (fresh.empty() or fresh.back().t < middle):
            add_sample(fresh, grid[i].frequency, middle)
        if right > 0.6 * left:
            add_sample(fresh, grid[i].frequency, sqrt(grid[i].t * grid[i + 1].t))


cdef inline bint sample_order(const Sample& a, const Sample& b) noexcept nogil:
    return a.t < b.t


cdef void find_pairs(Search* search, int frequency, vector[Sample]& grid, vector[Sample]& fresh) noexcept nogil:
    """Add the hidden pairs below the last wanted root of one frequency."""
    cdef vector[Root]* roots = &search.roots[frequency]
    cdef double top = CUT_OFF
    if <int>roots.size() > search.last_mode:
        top = roots[0][search.last_mode].t * (1 - 1e-6)
    cdef double start = pair_threshold(&search.stack, &search.frequencies[frequency])
    if start >= top:
        return
    cdef double span = log(top / start)
    cdef int i, steps = max(<int>(span / GRID_STEP) + 3, 2 * <int>roots.size())
    cdef size_t k
    grid.clear()
    fresh.clear()
    for i in range(steps, -1, -1):
        add_sample(fresh, frequency, top * exp(-span * i / steps))
    while not fresh.empty():
        evaluate(&search.stack, search.frequencies.data(), fresh.data(), fresh.size(), top)
        for k in range(fresh.size()):
            grid.push_back(fresh[k])
        sort(grid.begin(), grid.end(), sample_order)
        if not explains_counts(roots[0], grid):
            solve_again(search, frequency, grid)
        mark_bends(grid, roots[0], fresh)


cdef void solve_again(Search* search, int frequency, const vector[Sample]& grid) noexcept nogil:
    """Solve from the grid, with a sample added between each two known roots so that none of them is lost."""
    cdef vector[Root]* roots = &search.roots[frequency]
    cdef size_t i
    search.samples = grid
    for i in range(1, roots.size()):
        add_sample(search.samples, frequency, 0.5 * (roots[0][i - 1].t + roots[0][i].t))
    sort(search.samples.begin(), search.samples.end(), sample_order)
    evaluate(&search.stack, search.frequencies.data(), search.samples.data(), search.samples.size())
    roots.clear()
    solve_samples(search)
    sort_roots(roots[0])

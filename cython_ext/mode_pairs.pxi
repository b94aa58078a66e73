# The search for backward modes. Each comes with a forward partner, and the two cancel in the count.
#
# With the known roots divided out, the logarithm of the secular function is smooth except near a hidden pair.
# A grid is refined wherever it bends, until it is smooth or the count at a node reveals the pair.

from libc.math cimport exp, log

include "mode_brackets.pxi"

# Where backward modes are looked for. scripts/validate/backward_modes.py finds the mildest models that have
# them, and docs/dispersion.md compares those with these bounds.
cdef double LEAST_CONTRAST = 3.5
cdef double LEAST_INVERSION = 1.3

cdef double GRID_STEP = 0.3  # in log t; a hidden pair bends the logarithm by 2.2 or more at any step
cdef double LARGEST_BEND = 0.4
cdef double FINEST_STEP = 1e-7
cdef int NEARBY_ROOTS = 8


cdef cppclass Grid:
    vector[Sample] nodes, fresh, merged
    vector[char] unchecked  # for each node, whether it or a neighbour is new


cdef bint may_run_backward(const Stack* stack, int last_mode) noexcept nogil:
    cdef double least = INFINITY, most = 0, fastest = 0, inversion = 1, rigidity
    cdef bint ordinary = stack.top == 0
    cdef const Layer* layer
    cdef int j
    if stack.kind == LOVE:
        return False
    for j in range(stack.top, stack.bottom + 1):
        layer = stack.layers + j
        rigidity = layer.density * layer.vs2
        least, most, fastest = min(least, rigidity), max(most, rigidity), max(fastest, layer.vs2)
        inversion = max(inversion, most / rigidity, fastest * layer.over_vs2)
        ordinary = ordinary and layer.vp2 >= 2 * layer.vs2
    return most > LEAST_CONTRAST * least and (last_mode > 0 or not ordinary or inversion > LEAST_INVERSION)


cdef bint explains_counts(const vector[Root]& roots, const vector[Sample]& grid) noexcept nogil:
    cdef size_t i, passed = 0
    cdef int count = 0
    cdef bint on_root
    for i in range(grid.size()):
        while passed < roots.size() and roots[passed].t < grid[i].t * (1 - BLUR):
            count += roots[passed].direction
            passed += 1
        on_root = passed < roots.size() and roots[passed].t < grid[i].t * (1 + BLUR)
        if count != grid[i].count and not on_root:
            return False
    return True


cdef inline double log_step(const Sample* low, const Sample* high) noexcept nogil:
    """Nearly log(high.t / low.t)."""
    return 2 * (high.t - low.t) / (high.t + low.t)


cdef double bend_at(const Sample* node, const vector[Root]& roots, int above) noexcept nogil:
    """The second difference of log |F| around a node, without the roots near it. `above` is the next root."""
    cdef double before = (node - 1).value / node.value, after = (node + 1).value / node.value
    cdef double here = 1, left = 1, right = 1, over_t = 1 / node.t
    cdef int i
    for i in range(max(above - NEARBY_ROOTS, 0), min(above + NEARBY_ROOTS, <int>roots.size())):
        left *= ((node - 1).t - roots[i].t) * over_t
        here *= (node.t - roots[i].t) * over_t
        right *= ((node + 1).t - roots[i].t) * over_t
    cdef double ratio = log_step(node, node + 1) / log_step(node - 1, node)
    before, after = fabs(before * here / left), fabs(after * here / right)
    if fabs(ratio - 1) < 1e-3:
        return fabs(log(before * after))
    return fabs(log(after) + ratio * log(before)) * (1 + 1 / ratio) / 2


cdef void mark_bends(Grid* grid, const vector[Root]& roots) noexcept nogil:
    """New nodes in the middle of the intervals beside each bend; of two unequal intervals, in the wider."""
    cdef size_t i
    cdef int above = 0
    cdef double left, right, middle
    cdef const Sample* node
    grid.fresh.clear()
    for i in range(1, grid.nodes.size() - 1):
        if not grid.unchecked[i]:
            continue
        node = &grid.nodes[i]
        while above < <int>roots.size() and roots[above].t < node.t:
            above += 1
        left, right = log_step(node - 1, node), log_step(node, node + 1)
        if max(left, right) < FINEST_STEP or bend_at(node, roots, above) <= LARGEST_BEND:
            continue
        middle = sqrt((node - 1).t * node.t)
        if left > 0.6 * right and (grid.fresh.empty() or grid.fresh.back().t < middle):
            add_sample(grid.fresh, node.frequency, middle)
        if right > 0.6 * left:
            add_sample(grid.fresh, node.frequency, sqrt(node.t * (node + 1).t))


cdef void merge_fresh(Grid* grid) noexcept nogil:
    cdef size_t i, old = 0, size = grid.nodes.size() + grid.fresh.size()
    grid.merged.resize(size)
    grid.unchecked.assign(size + 1, 0)
    for i in range(size):
        if i - old == grid.fresh.size() or (old < grid.nodes.size() and grid.nodes[old].t < grid.fresh[i - old].t):
            grid.merged[i] = grid.nodes[old]
            old += 1
        else:
            grid.merged[i] = grid.fresh[i - old]
            grid.unchecked[i - (i > 0)] = grid.unchecked[i] = grid.unchecked[i + 1] = True
    grid.nodes.swap(grid.merged)


cdef inline bint sample_order(const Sample& a, const Sample& b) noexcept nogil:
    return a.t < b.t


cdef void lay_grid(Search* search, int frequency, Grid* grid) noexcept nogil:
    """The first nodes of one frequency, up to its last wanted root."""
    cdef vector[Root]* roots = &search.roots[frequency]
    cdef double top = CUT_OFF, t = floor_position(&search.stack, &search.frequencies[frequency])
    if <int>roots.size() > search.last_mode:
        top = roots[0][search.last_mode].t * (1 - 1e-6)
    search.frequencies[frequency].scan_top = top
    grid.nodes.clear()
    grid.fresh.clear()
    if t >= top:
        return
    cdef double span = log(top / t)
    cdef int i, steps = max(<int>(span / GRID_STEP) + 3, 2 * <int>roots.size())
    cdef double factor = exp(span / steps)
    for i in range(steps + 1):
        add_sample(grid.fresh, frequency, t if i < steps else top)
        t *= factor


cdef void find_pairs(Search* search, int first, int size, Grid* grids, vector[Sample]& lanes) noexcept nogil:
    """Add the hidden pairs of `size` frequencies, whose grids are refined in step to keep the lanes full."""
    cdef int i
    cdef size_t node, taken
    for i in range(size):
        lay_grid(search, first + i, grids + i)
    while True:
        lanes.clear()
        for i in range(size):
            lanes.insert(lanes.end(), grids[i].fresh.begin(), grids[i].fresh.end())
        if lanes.empty():
            return
        evaluate(&search.stack, search.frequencies.data(), lanes.data(), lanes.size(), True)
        taken = 0
        for i in range(size):
            if grids[i].fresh.empty():
                continue
            for node in range(grids[i].fresh.size()):
                grids[i].fresh[node] = lanes[taken + node]
            taken += grids[i].fresh.size()
            merge_fresh(grids + i)
            if not explains_counts(search.roots[first + i], grids[i].nodes):
                solve_again(search, first + i, grids[i].nodes)
                grids[i].unchecked.assign(grids[i].nodes.size(), 1)
            mark_bends(grids + i, search.roots[first + i])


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
    tidy_roots(roots[0])

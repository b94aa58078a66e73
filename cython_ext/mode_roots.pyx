# distutils: language = c++
"""Phase velocities of Rayleigh and Love modes, each certified by a count of the modes slower than it.

`rows` holds thickness, vp, vs, density, qp and qs, each of shape (models, layers). `omega` is in rad/s, in any
order, and `shift` is the real part of the dispersion law at each frequency, or None without attenuation.
"""

from libc.math cimport M_PI, NAN
from libcpp.pair cimport pair

cdef extern from *:
    """
    #define PACK_OF_TWO_REGISTERS
    #ifdef __GNUC__  /* left to itself, the compiler passes packs between functions through memory */
    #undef CYTHON_INLINE
    #define CYTHON_INLINE inline __attribute__((always_inline))
    #endif
    """

include "packs.pxi"

ctypedef fused Number:
    Pack

include "mode_pairs.pxi"


cdef void read_frequencies(const double[:] omega, const double[:] shift, Search* search,
                           vector[int]& slots) noexcept nogil:
    """The distinct frequencies in rising order, and for each of `omega` its slot among them."""
    cdef vector[pair[double, int]] order
    cdef Frequency frequency
    cdef int i, size = <int>omega.shape[0]
    order.resize(size)
    search.frequencies.reserve(size)
    search.samples.reserve(2 * size)
    search.brackets.reserve(size)
    search.due.reserve(size)
    slots.resize(size)
    for i in range(size):
        order[i].first = omega[i]
        order[i].second = i
    sort(order.begin(), order.end())
    for i in range(size):
        if i == 0 or order[i].first > order[i - 1].first:
            frequency.scan_top = CUT_OFF
            frequency.omega = order[i].first
            frequency.log_omega = log(frequency.omega)
            frequency.shift = shift[order[i].second] if shift is not None else 0
            search.frequencies.push_back(frequency)
        slots[order[i].second] = <int>search.frequencies.size() - 1
    search.roots.resize(search.frequencies.size())


cdef void seed_blind(Search* search, int frequency) noexcept nogil:
    """Samples for a frequency with no solved neighbour, around a rule of thumb for the fundamental mode.

    The rule is the mean vs between the depths that S reaches in 0.12 and 0.6 of a period. It only saves steps.
    """
    cdef const Stack* stack = &search.stack
    cdef double period = 2 * M_PI / search.frequencies[frequency].omega
    cdef double time = 0, span = 0, begin = 0.12 * period, end = 0.6 * period
    cdef int j = stack.top
    while time < end:
        span += stack.layers[j].vs * max(min(time + stack.layers[j].s_time, end) - max(time, begin), 0.0)
        time += stack.layers[j].s_time
        j += 1
    cdef double ratio = min(span / ((end - begin) * stack.layers[stack.bottom].vs), 1.0)
    ratio *= ratio * (1.0 if stack.kind == LOVE else 0.84)
    add_sample(search.samples, frequency, position_of(0.94 * ratio))
    add_sample(search.samples, frequency, position_of(1.06 * ratio))
    if search.last_mode > 0 and 1.06 * ratio < 1:
        add_sample(search.samples, frequency, CUT_OFF)


cdef void seed_from_neighbours(Search* search, int frequency, int stride) noexcept nogil:
    """The mode follower (Panza, 1988, section 5.1): two samples around the cubic through each mode's neighbours."""
    cdef int size = <int>search.frequencies.size()
    cdef int[4] nodes
    cdef double[4] x, t
    cdef int i, j, mode, known, usable, count = 0
    cdef int[6] offsets
    offsets[:] = [0, 1, -1, 2, -2, 3]
    for i in range(6):
        j = (frequency // stride + offsets[i]) * stride
        if size - 1 < j < size - 1 + stride:
            j = size - 1
        if 0 <= j < size and count < 4:
            nodes[count] = j
            count += 1
    cdef double guess, term, product, margin, reached = 0
    cdef double here = search.frequencies[frequency].log_omega
    known = <int>min(search.roots[nodes[0]].size(), search.roots[nodes[1]].size())
    for mode in range(min(known, search.last_mode + 1)):
        usable = 0
        for i in range(count):
            if mode < <int>search.roots[nodes[i]].size():
                x[usable] = search.frequencies[nodes[i]].log_omega
                t[usable] = search.roots[nodes[i]][mode].t
                usable += 1
        guess = t[0]
        product = 1
        for i in range(1, usable):  # Newton's divided differences
            for j in range(usable - 1, i - 1, -1):
                t[j] = (t[j] - t[j - 1]) / (x[j] - x[j - i])
            product *= here - x[i - 1]
            term = t[i] * product
            guess += term
        margin = 0.5 * fabs(term) + 3e-7 * guess
        if reached < guess - margin < CUT_OFF and margin < 0.5 * guess:
            reached = min(guess + margin, CUT_OFF)
            add_sample(search.samples, frequency, guess - margin)
            add_sample(search.samples, frequency, reached)
    if reached == 0:
        seed_blind(search, frequency)


cdef void solve_seeded(Search* search) noexcept nogil:
    evaluate(&search.stack, search.frequencies.data(), search.samples.data(), search.samples.size())
    solve_samples(search)


cdef void solve_model(Search* search, vector[Grid]& grids, bint pairs=True) noexcept nogil:
    """Solve a few frequencies blind, then divide the gaps between solved ones by four until none is left."""
    cdef int i, size = <int>search.frequencies.size(), stride = 1, coarse = 0
    cdef vector[Sample] lanes
    while stride * 15 < size - 1:
        stride *= 2
    while coarse != 1:
        search.due.clear()
        search.samples.clear()
        for i in range(size):
            if coarse == 0 and (i & (stride - 1) == 0 or i == size - 1):
                seed_blind(search, i)
            elif coarse and i & (stride - 1) == 0 and i & (coarse - 1) and i < size - 1:
                seed_from_neighbours(search, i, coarse)
            else:
                continue
            search.due.push_back(i)
            search.roots[i].clear()
        solve_seeded(search)
        for i in search.due:
            tidy_roots(search.roots[i])
        coarse, stride = stride, max(stride // 4, 1)
    if pairs and may_run_backward(&search.stack, search.last_mode):
        grids.resize(WIDTH)
        for i in range((size + WIDTH - 1) // WIDTH):
            find_pairs(search, i * WIDTH, min(<int>WIDTH, size - i * WIDTH), grids.data(), lanes)


def some_modes(const double[:, :, :] rows, const double[:] omega, const double[:] shift, bint love, int first_mode,
               double[:, :, :] velocity, bint pairs=True):
    """Fill `velocity` (modes from `first_mode` on, models, frequencies) in km/s; NaN where there is no mode."""
    cdef Search search
    cdef vector[int] slots
    cdef vector[Grid] grids
    cdef vector[Root]* roots
    cdef Py_ssize_t model, mode, i
    with nogil:
        search.last_mode = first_mode + <int>velocity.shape[0] - 1
        read_frequencies(omega, shift, &search, slots)
        for model in range(rows.shape[1]):
            read_stack(rows, model, love, search.layers, &search.stack)
            solve_model(&search, grids, pairs)
            for mode in range(first_mode, search.last_mode + 1):
                for i in range(omega.shape[0]):
                    roots = &search.roots[slots[i]]
                    velocity[mode - first_mode, model, i] = NAN if mode >= <int>roots.size() else velocity_at(
                        &search.stack, &search.frequencies[slots[i]], roots[0][mode].t)


def all_modes(const double[:, :, :] rows, const double[:] omega, const double[:] shift, bint love, int last_mode,
              long long[:] counts):
    """The first model's velocities up to `last_mode`, as the bytes of doubles: `counts[i]` for each frequency."""
    cdef Search search
    cdef vector[int] slots
    cdef vector[double] velocities
    cdef vector[Grid] grids
    cdef Py_ssize_t i, mode
    with nogil:
        search.last_mode = last_mode
        read_frequencies(omega, shift, &search, slots)
        read_stack(rows, 0, love, search.layers, &search.stack)
        solve_model(&search, grids)
        for i in range(omega.shape[0]):
            counts[i] = min(<int>search.roots[slots[i]].size(), last_mode + 1)
            for mode in range(counts[i]):
                velocities.push_back(
                    velocity_at(&search.stack, &search.frequencies[slots[i]], search.roots[slots[i]][mode].t))
    return (<char*>velocities.data())[:velocities.size() * sizeof(double)] if velocities.size() else b""


def count_modes(const double[:, :, :] rows, const double[:] omega, const double[:] shift, bint love,
                const double[:] velocity, long long[:] counts):
    """Forward less backward modes of the first model that are slower than `velocity[i]` at `omega[i]`."""
    cdef Search search
    cdef vector[int] slots
    cdef Py_ssize_t i
    cdef double ratio
    with nogil:
        read_frequencies(omega, shift, &search, slots)
        read_stack(rows, 0, love, search.layers, &search.stack)
        for i in range(omega.shape[0]):
            ratio = velocity[i] / cut_off_velocity(&search.stack, &search.frequencies[slots[i]])
            add_sample(search.samples, slots[i], position_of(ratio * ratio))
        evaluate(&search.stack, search.frequencies.data(), search.samples.data(), search.samples.size())
        for i in range(omega.shape[0]):
            counts[i] = search.samples[i].count

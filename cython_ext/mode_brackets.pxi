# From samples to roots: every interval over which the count changes is narrowed until it yields its roots.

from libc.math cimport fabs
from libc.stdlib cimport abs as integer_abs
from libcpp.algorithm cimport sort

include "mode_samples.pxi"


cdef struct Root:
    double t
    int direction  # the step of the count: -1 for a backward mode


cdef struct Bracket:
    Sample low, high  # an end that has not been evaluated has t = 0, or the count UNSEEN
    Sample spare  # the end that was replaced last; t = 0 if there is none
    double step, earlier_step
    bint is_open


cdef enum:
    UNSEEN = 2000000000


# Within this relative distance of a root, and of a cluster of roots above all, rounding can upset the count.
cdef double BLUR = 1e-8


cdef cppclass Search:
    Stack stack
    vector[Layer] layers
    vector[Frequency] frequencies
    int last_mode
    vector[vector[Root]] roots  # at each frequency, by rising t
    vector[int] due  # the frequencies being solved
    vector[Sample] samples
    vector[Bracket] brackets


cdef inline bint root_order(const Root& a, const Root& b) noexcept nogil:
    return a.t < b.t


cdef inline void add_sample(vector[Sample]& samples, int frequency, double t) noexcept nogil:
    cdef Sample sample
    sample.t = t
    sample.frequency = frequency
    samples.push_back(sample)


cdef inline bint is_wanted(const Search* search, const Sample* low, const Sample* high) noexcept nogil:
    return low.count != high.count and min(low.count, high.count) <= search.last_mode and low.t < CUT_OFF


cdef void open_brackets(Search* search) noexcept nogil:
    """Brackets between the evaluated samples, which are grouped by frequency and rise in t."""
    cdef size_t i, size = search.samples.size()
    cdef Sample* samples = search.samples.data()
    cdef Bracket bracket
    cdef Sample nothing
    cdef bint has_before, has_after
    nothing.t = nothing.value = 0
    nothing.count = nothing.scale = 0
    bracket.step = bracket.earlier_step = 2
    bracket.is_open = True
    for i in range(size):
        nothing.frequency = samples[i].frequency
        has_before = i > 0 and samples[i - 1].frequency == nothing.frequency
        has_after = i + 1 < size and samples[i + 1].frequency == nothing.frequency
        if not has_before and is_wanted(search, &nothing, samples + i):
            bracket.low = nothing
            bracket.high = samples[i]
            bracket.spare = samples[i + 1] if has_after else nothing
            search.brackets.push_back(bracket)
        bracket.low = samples[i]
        if has_after:
            bracket.high = samples[i + 1]
        else:
            bracket.high = nothing
            bracket.high.t = CUT_OFF
            bracket.high.count = UNSEEN
        if is_wanted(search, &bracket.low, &bracket.high):
            bracket.spare = samples[i - 1] if has_before else nothing
            search.brackets.push_back(bracket)


cdef inline bint propose(Bracket* bracket, double* t) noexcept nogil:
    """Set `t` to the next trial, or to the root and return true."""
    cdef double low = bracket.low.t, high = bracket.high.t
    if bracket.high.count == UNSEEN:
        t[0] = min(low + 4 * (low - bracket.spare.t) + 1e-9 * low, CUT_OFF)
        return False
    if low == 0:
        t[0] = max(high - 4 * (bracket.spare.t - high) - 1e-9 * high, 0.5 * high) if bracket.spare.t else 0.5 * high
        return False
    t[0] = 0.5 * (low + high)
    if high > 3 * low:
        t[0] = sqrt(low * high)
    if high - low <= 4e-15 * high:
        return True
    if integer_abs(bracket.high.count - bracket.low.count) > 1 or bracket.low.scale != bracket.high.scale:
        return False

    # Steps from the better end: along the chord, and along the hyperbola through the spare point too.
    cdef const Sample* near = &bracket.low
    cdef const Sample* far = &bracket.high
    if fabs(far.value) < fabs(near.value):
        near, far = far, near
    cdef double span = far.t - near.t, rise = far.value - near.value
    cdef double chord = -near.value * span / rise, step = chord, spread
    cdef double spare_span = bracket.spare.t - near.t, spare_rise = bracket.spare.value - near.value
    if bracket.spare.t > 0 and bracket.spare.scale == near.scale:
        step = near.value * span * spare_span * (bracket.spare.value - far.value) / (
            far.value * spare_rise * span - bracket.spare.value * rise * spare_span)
        # The steps differ by the chord's error, which bounds the hyperbola's. They can agree by chance, so
        # the spread of the three points sets a floor under that difference.
        spread = min(fabs(span) + fabs(spare_span), low)
        if fabs(step - chord) <= min(1e-13 * low, 0.03 * fabs(chord)) and fabs(step) * spread <= 1e-13 * low * low:
            t[0] = min(max(near.t + step, low), high)
            return True
    # Brent's (1973) guard: bisect unless the steps shrink.
    if step * span >= 0 and fabs(step) < min(0.75 * fabs(span), 0.5 * bracket.earlier_step):
        bracket.earlier_step = bracket.step
        bracket.step = fabs(step)
        t[0] = min(max(near.t + step, low * (1 + 1e-15)), high * (1 - 1e-15))
    else:
        bracket.earlier_step = bracket.step = high - low
    return False


cdef void close_brackets(Search* search) noexcept nogil:
    """Narrow all brackets in step, so that the lanes stay full, and file their roots."""
    cdef size_t i
    cdef Bracket* bracket
    cdef Sample* trial
    cdef bint above, below
    while propose_all(search):
        evaluate(&search.stack, search.frequencies.data(), search.samples.data(), search.samples.size())
        for i in range(search.samples.size()):
            trial = &search.samples[i]
            bracket = &search.brackets[i]
            settle_count(bracket, trial)
            below = is_wanted(search, &bracket.low, trial)
            above = is_wanted(search, trial, &bracket.high)
            if below and above:
                search.brackets.push_back(search.brackets[i])
                replace_end(&search.brackets.back(), trial, False)
            replace_end(&search.brackets[i], trial, above)
            search.brackets[i].is_open = below or above


cdef bint propose_all(Search* search) noexcept nogil:
    """File the roots that are done, and leave one trial in `samples` for each bracket that remains."""
    cdef size_t i = 0
    cdef Bracket* bracket
    cdef Root found
    cdef int _
    search.samples.clear()
    while i < search.brackets.size():
        bracket = &search.brackets[i]
        if bracket.is_open:
            if not propose(bracket, &found.t):
                add_sample(search.samples, bracket.low.frequency, found.t)
                i += 1
                continue
            found.direction = 1 if bracket.high.count > bracket.low.count else -1
            for _ in range(integer_abs(bracket.high.count - bracket.low.count)):
                search.roots[bracket.low.frequency].push_back(found)
        bracket[0] = search.brackets.back()
        search.brackets.pop_back()
    return i > 0


cdef inline void settle_count(const Bracket* bracket, Sample* trial) noexcept nogil:
    """Keep a flicker of the count from splitting a narrow bracket again and again."""
    if bracket.high.count != UNSEEN and bracket.high.t - bracket.low.t < BLUR * bracket.high.t:
        trial.count = max(trial.count, min(bracket.low.count, bracket.high.count))
        trial.count = min(trial.count, max(bracket.low.count, bracket.high.count))


cdef inline void replace_end(Bracket* bracket, const Sample* trial, bint low) noexcept nogil:
    cdef Sample* end = &bracket.low if low else &bracket.high
    bracket.spare = end[0]
    if end.count == UNSEEN:
        bracket.spare.t = 0
    end[0] = trial[0]


cdef void solve_samples(Search* search) noexcept nogil:
    """Find the wanted roots of each frequency that has evaluated samples."""
    open_brackets(search)
    close_brackets(search)


cdef inline void tidy_roots(vector[Root]& roots) noexcept nogil:
    """Sort, and cancel the forward and backward roots that a flicker of the count leaves side by side."""
    cdef size_t i, kept = 1
    if roots.size() < 2:
        return
    sort(roots.begin(), roots.end(), root_order)
    for i in range(1, roots.size()):
        if kept and roots[i].direction != roots[kept - 1].direction and roots[kept - 1].t > roots[i].t * (1 - BLUR):
            kept -= 1
        else:
            roots[kept] = roots[i]
            kept += 1
    roots.resize(kept)

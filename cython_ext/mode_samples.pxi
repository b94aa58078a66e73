# Samples of the secular function and the count, a pack at a time.
#
# The unknown is t = 1 - sqrt(1 - c^2/vs^2) with the half-space's vs. It rises with c from 0 to 1, and the
# secular function is smooth in it at the cut-off, where it has a branch point in c.

from libc.math cimport sqrt

include "mode_stack.pxi"


cdef struct Frequency:
    double omega, log_omega, shift
    double scan_top  # the highest t in the search for backward modes


cdef struct Sample:
    double t, value
    int count, frequency
    int scale  # values are comparable only if this is equal: it tells the base layer and the rescalings


cdef double CUT_OFF = 1 - 1e-9  # c is the half-space's vs to 5e-19


cdef inline double cut_off_velocity(const Stack* stack, const Frequency* frequency) noexcept nogil:
    return sqrt(stack.layers[stack.bottom].vs2) * (1 + frequency.shift * stack.layers[stack.bottom].s_loss)


cdef inline double velocity_at(const Stack* stack, const Frequency* frequency, double t) noexcept nogil:
    return cut_off_velocity(stack, frequency) * sqrt(t * (2 - t))


cdef inline double position_of(double ratio2) noexcept nogil:
    """t at which c^2 / vs^2 is `ratio2`."""
    return ratio2 / (1 + sqrt(1 - ratio2)) if ratio2 < 1 else CUT_OFF


cdef inline double floor_position(const Stack* stack, const Frequency* frequency) noexcept nogil:
    """A t below the waves of the solid. Water can load a wave to slower still, so this only starts a search."""
    cdef double ratio = (1 + min(frequency.shift, 0.0) * stack.largest_loss) / cut_off_velocity(stack, frequency)
    return position_of((0.5 if stack.top else 0.98) * stack.layers[stack.top].barren_below * ratio * ratio)


cdef void evaluate(const Stack* stack, const Frequency* frequencies, Sample* samples, size_t size,
                   bint scanning=False) noexcept nogil:
    """Fill in value and count. A scan uses one minimised structure for all of a frequency's samples."""
    cdef double[WIDTH] positions, omegas, shifts, tops, values, counts, scales
    cdef Pack[PROBE_SIZE] probe
    cdef Pack t, vs2, slowness, base, count, rescalings, widest
    cdef const Layer* half_space = stack.layers + stack.bottom
    cdef const Sample* sample
    cdef size_t first = 0, i
    cdef int deepest
    while first < size:
        for i in range(WIDTH):
            sample = samples + min(first + i, size - 1)
            positions[i] = sample.t
            omegas[i] = frequencies[sample.frequency].omega
            shifts[i] = frequencies[sample.frequency].shift
            tops[i] = frequencies[sample.frequency].scan_top
        t = load(positions)
        probe[SHIFT] = load(shifts)
        vs2 = 1 + probe[SHIFT] * half_space.s_loss
        vs2 = vs2 * vs2 * half_space.vs2
        probe[C2] = vs2 * t * (2 - t)
        slowness = inverse_root(probe[C2])
        probe[OVER_C2] = slowness * slowness
        probe[WAVENUMBER] = load(omegas) * slowness
        if scanning:
            widest = vs2 * load(tops) * (2 - load(tops))
            deepest = minimise_structure(stack, load(omegas) * inverse_root(widest), widest, probe[SHIFT], &base)
        else:
            deepest = minimise_structure(stack, probe[WAVENUMBER], probe[C2], probe[SHIFT], &base)
        store(values, secular(stack, &probe[0], base, deepest, 1 - t, &count, &rescalings))
        store(scales, base + rescalings * (stack.bottom + 1))
        store(counts, count)
        for i in range(min(<size_t>WIDTH, size - first)):
            samples[first + i].value = values[i]
            samples[first + i].count = <int>min(counts[i], 1e9)
            samples[first + i].scale = <int>scales[i]
        first += WIDTH

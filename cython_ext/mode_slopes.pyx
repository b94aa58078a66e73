# distutils: language = c++
"""What follows from a root by differentiating the recursion: group velocity, attenuation and sensitivity.

Arguments are as in mode_roots, and the last axis of each `out` is contiguous. A velocity of NaN gives NaN.
"""

include "packs.pxi"

ctypedef fused Number:
    Pack
    Dual1
    Dual2

include "mode_adjoint.pxi"


cdef inline Pack gather(const double[:] values, Py_ssize_t first) noexcept nogil:
    """A pack from `first` on, padded with the last value; zeros if there are no values."""
    cdef double[WIDTH] lanes
    cdef int i
    if values is None:
        return splat(0)
    for i in range(WIDTH):
        lanes[i] = values[min(first + i, values.shape[0] - 1)]
    return load(lanes)


cdef inline void scatter(double* target, Py_ssize_t first, Py_ssize_t size, Pack x) noexcept nogil:
    cdef double[WIDTH] lanes
    cdef int i
    if first + WIDTH <= size:
        store(target + first, x)
        return
    store(lanes, x)
    for i in range(size - first):
        target[first + i] = lanes[i]


cdef inline void aim(Pack omega, Pack c, Pack shift, Pack by_omega, Pack by_c, Pack by_shift,
                     Dual1* probe) noexcept nogil:
    """A probe that moves along a direction in log omega, log c and shift."""
    cdef Dual1 slowness = inverse(dual(c, c * by_c))
    probe[WAVENUMBER] = dual(omega, omega * by_omega) * slowness
    probe[C2] = dual(c * c, 2 * c * c * by_c)
    probe[OVER_C2] = slowness * slowness
    probe[SHIFT] = dual(shift, by_shift)


cdef Pack secular_slope(const Stack* stack, const Dual1* probe, Pack base, int deepest) noexcept nogil:
    cdef Dual1[LAYER_SIZE] layer
    cdef Pack count, rescalings
    describe(stack, stack.bottom, probe, &layer[0])
    return secular(stack, probe, base, deepest, decay_rate(&layer[0]), &count, &rescalings).change


def slopes(const double[:, :, :] rows, const double[:] omega, const double[:] shift, bint love,
           const double[:, :] velocity, double[:, :, :] out):
    """d log c / d log omega at a fixed shift in `out[0]`, and d log c / d shift in `out[1]`."""
    cdef vector[Layer] layers
    cdef Stack stack
    cdef Dual1[PROBE_SIZE] probe
    cdef Pack w, c, law, base, scale, zero = splat(0), one = splat(1)
    cdef Py_ssize_t model, pack, first, size = omega.shape[0]
    cdef int deepest
    with nogil:
        for model in range(rows.shape[1]):
            read_stack(rows, model, love, layers, &stack)
            for pack in range((size + WIDTH - 1) // WIDTH):
                first = pack * WIDTH
                w, c, law = gather(omega, first), gather(velocity[model], first), gather(shift, first)
                deepest = minimise_structure(&stack, w * inverse(c), c * c, law, &base)
                aim(w, c, law, zero, one, zero, &probe[0])
                scale = -inverse(secular_slope(&stack, &probe[0], base, deepest))
                aim(w, c, law, one, zero, zero, &probe[0])
                scatter(&out[0, model, 0], first, size, scale * secular_slope(&stack, &probe[0], base, deepest))
                if shift is not None:
                    aim(w, c, law, zero, zero, one, &probe[0])
                    scatter(&out[1, model, 0], first, size, scale * secular_slope(&stack, &probe[0], base, deepest))


cdef Pack surface_ellipticity(const Stack* stack, Pack omega, Pack c, Pack shift) noexcept nogil:
    """By reciprocity with one solution from the half-space. A ratio of minors fails for modes in a buried channel."""
    cdef Pack[PROBE_SIZE] probe
    cdef Pack[LAYER_SIZE] layer
    cdef Pack[STATE_SIZE] state, water
    cdef Pack base, rescalings, slowness = inverse(c)
    cdef int j
    probe[<int>WAVENUMBER], probe[<int>C2] = omega * slowness, c * c
    probe[<int>OVER_C2], probe[<int>SHIFT] = slowness * slowness, shift
    cdef int deepest = minimise_structure(stack, omega * slowness, c * c, shift, &base)
    climb_solid(stack, MOTION, &probe[0], base, deepest, splat(0), &state[0], &rescalings)
    water[0], water[1] = splat(0), splat(1)
    for j in range(stack.top):
        describe(stack, j, &probe[0], &layer[0])
        cross(WATER, &layer[0], stack.layers[j].density, &water[0])
    cdef Pack ratio = (state[3] * water[1] - state[1] * water[0]) * inverse(state[2] * water[1])
    cdef Pack held = held_in_water(water[0], water[1])
    if any_positive(held):
        describe(stack, stack.bottom, &probe[0], &layer[0])
        climb_solid(stack, MINORS, &probe[0], base, deepest, decay_rate(&layer[0]), &state[0], &rescalings)
        ratio = where_positive(held, state[1] * inverse(state[4]), ratio)
    return ratio


def ellipticity(const double[:, :, :] rows, const double[:] omega, const double[:] shift,
                const double[:, :] velocity, double[:, :] out):
    """Horizontal over vertical motion at the top of the solid, positive when retrograde."""
    cdef vector[Layer] layers
    cdef Stack stack
    cdef Py_ssize_t model, pack, first, size = omega.shape[0]
    with nogil:
        for model in range(rows.shape[1]):
            read_stack(rows, model, False, layers, &stack)
            for pack in range((size + WIDTH - 1) // WIDTH):
                first = pack * WIDTH
                scatter(&out[model, 0], first, size, surface_ellipticity(
                    &stack, gather(omega, first), gather(velocity[model], first), gather(shift, first)))


def layer_derivatives(const double[:, :, :] rows, const double[:] omega, const double[:] shift, bint love,
                      const double[:] velocity, const double[:] by_omega, const double[:] by_c,
                      const double[:] by_shift, const double[:] surface_ratio, double[:, :, :, :] out):
    """Derivatives of log c by thickness and by log vp, log vs and log density, in `out[0]` (4, layers, roots).

    `out[1]` is their rate of change along (`by_omega`, `by_c`, `by_shift`), which must follow the mode.
    Given the ellipticities in `surface_ratio`, `out[0]` holds their derivatives at a fixed c instead.
    """
    cdef vector[Layer] layers
    cdef vector[Level] levels
    cdef Stack stack
    cdef Dual1[PROBE_SIZE] probe
    cdef Dual1 scale, result
    cdef Pack by_ratio
    cdef Py_ssize_t pack, first, size = omega.shape[0]
    cdef int i, j
    with nogil:
        read_stack(rows, 0, love, layers, &stack)
        levels.resize(stack.bottom + 1)
        for pack in range((size + WIDTH - 1) // WIDTH):
            first = pack * WIDTH
            aim(gather(omega, first), gather(velocity, first), gather(shift, first),
                gather(by_omega, first), gather(by_c, first), gather(by_shift, first), &probe[0])
            by_ratio = differentiate_levels(&stack, stack.kind if surface_ratio is None else MOTION, &probe[0],
                                            gather(surface_ratio, first), levels.data())
            scale = dual(-by_ratio, splat(0))
            if surface_ratio is None:
                # c is homogeneous in thicknesses and velocities, so their derivatives add up to that by c.
                for j in range(stack.bottom + 1):
                    scale = scale + (levels[j].derivative[<int>BY_THICKNESS] * stack.layers[j].thickness
                                     + levels[j].derivative[<int>BY_VP] + levels[j].derivative[<int>BY_VS])
            scale = inverse(scale)
            for j in range(stack.bottom + 1):
                for i in range(PARAMETERS):
                    result = levels[j].derivative[i] * scale
                    scatter(&out[0, i, j, 0], first, size, result.value)
                    scatter(&out[1, i, j, 0], first, size, result.change)

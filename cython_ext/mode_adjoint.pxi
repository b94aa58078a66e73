# Derivatives of a recursion with respect to every layer, from one climb and one descent.
#
# The surface condition is carried down by the same steps, seen in a mirror. At any depth, its pairing with the
# climbing state is the secular function, so pairing it with one layer's differentiated step gives that layer's
# derivative. All numbers are Dual1, so each derivative comes with its rate of change along one direction.

from libc.math cimport NAN

include "mode_stack.pxi"


cdef enum:
    BY_THICKNESS, BY_VP, BY_VS, BY_DENSITY, PARAMETERS


cdef struct Level:
    Dual1[LAYER_SIZE] layer
    Dual1[STATE_SIZE] below, above  # the climbing state at the layer's base and top
    Pack factor  # rescales the state on leaving the layer
    Dual1[PARAMETERS] derivative  # by thickness, and by the logarithms of vp, vs and density


cdef inline Dual1 pair(Recursion kind, const Dual1* down, const Dual1* up) noexcept nogil:
    if kind == MINORS:
        return up[0] * down[2] + up[2] * down[0] - 2 * up[1] * down[1] - up[3] * down[4] - up[4] * down[3]
    if kind == MOTION:
        return up[1] * down[3] + up[3] * down[1] - up[0] * down[2] - up[2] * down[0]
    return up[0] * down[1] + up[1] * down[0]


cdef inline Dual1 density_flux(Recursion kind, const Dual1* down, const Dual1* up) noexcept nogil:
    """The pairing, with each term weighted by its power of stress. Density only rescales stress."""
    if kind == MINORS:
        return 2 * (up[2] * down[0] - up[1] * down[1]) - up[3] * down[4] - up[4] * down[3]
    if kind == MOTION:
        return up[3] * down[1] - up[2] * down[0]
    return up[1] * down[0] if kind == LOVE else up[0] * down[1]


cdef inline void gradient(Recursion kind, const Dual1* layer, double rho, const Dual1* v, Dual1* out) noexcept nogil:
    """The equation of motion: the state's rate of change with k z."""
    cdef Dual1 p = layer[P_RATIO] * (1 / rho), s = layer[S_RATIO] * (1 / rho), g = layer[RIGIDITY]
    cdef Dual1 coupling = g * p - 1, stiffness = g * coupling - g + rho
    if kind == MINORS:
        out[0] = p * v[3] + s * v[4]
        out[1] = coupling * v[3] + v[4]
        out[2] = stiffness * v[3] + rho * v[4]
        out[3] = 2 * v[1] - rho * v[0] - s * v[2]
        out[4] = 2 * coupling * v[1] - stiffness * v[0] - p * v[2]
    elif kind == MOTION:
        out[0] = s * v[2] - v[1]
        out[1] = p * v[3] - coupling * v[0]
        out[2] = coupling * v[3] - stiffness * v[0]
        out[3] = v[2] - rho * v[1]
    elif kind == LOVE:
        out[0] = s * v[1]
        out[1] = (0.5 * g - rho) * v[0]
    else:
        out[0] = rho * v[1]
        out[1] = (1 / rho - p) * v[0]


cdef void step(Recursion kind, const Dual1* layer, double rho, Dual1* state) noexcept nogil:
    cross(kind, layer, rho, state)


cdef Dual1 velocity_derivative(Recursion kind, const Level* level, double rho, const Dual1* down, int parameter,
                               bint is_half_space) noexcept nogil:
    cdef Dual2[LAYER_SIZE] layer
    cdef Dual2[STATE_SIZE] state
    cdef Dual1[STATE_SIZE] change
    cdef Dual1 zero = dual(splat(0), splat(0))
    cdef int i, ratio = P_RATIO if parameter == BY_VP else S_RATIO
    for i in range(LAYER_SIZE):
        layer[i] = dual(level.layer[i], zero)
    layer[ratio].change = -2 * level.layer[ratio]
    if parameter == BY_VS:
        layer[<int>RIGIDITY].change = 2 * level.layer[<int>RIGIDITY]
    if is_half_space:
        start_in_half_space(kind, &layer[0], rho, decay_rate(&layer[0]), &state[0])
    else:
        for i in range(STATE_SIZE):
            state[i] = dual(level.below[i], zero)
        cross(kind, &layer[0], rho, &state[0])
    for i in range(STATE_SIZE):
        change[i] = state[i].change
    return pair(kind, down, &change[0])


cdef void climb_levels(const Stack* stack, Recursion kind, const Dual1* probe, int deepest, Pack ellipticity,
                       Level* levels) noexcept nogil:
    cdef Dual1[STATE_SIZE] state
    cdef Level* level
    cdef int i, j
    for j in range(deepest, -1 if kind != LOVE else stack.top - 1, -1):
        level = levels + j
        describe(stack, j, probe, &level.layer[0])
        if j == deepest:
            start_in_half_space(kind, &level.layer[0], stack.layers[j].density, decay_rate(&level.layer[0]), &state[0])
        else:
            if j == stack.top - 1 and kind == MINORS:
                state[0], state[1] = state[2], state[4]
            elif j == stack.top - 1:
                state[0], state[1] = state[3] - state[2] * ellipticity, -state[1]
            for i in range(STATE_SIZE):
                level.below[i] = state[i]
            step(kind if j >= stack.top else WATER, &level.layer[0], stack.layers[j].density, &state[0])
        for i in range(STATE_SIZE):
            level.above[i] = state[i]
        level.factor = keep_in_range(&state[0]) if j & 3 == 3 else splat(1)


cdef void differentiate_level(Recursion kind, Level* level, double rho, Dual1 k, Dual1* down,
                              bint is_half_space) noexcept nogil:
    """Fill in one layer's derivatives, and carry `down` from its top to its base."""
    cdef Dual1[STATE_SIZE] slope
    cdef int i
    for i in range(STATE_SIZE):
        down[i] = down[i] * level.factor
    if kind != LOVE:
        level.derivative[<int>BY_VP] = velocity_derivative(kind, level, rho, down, BY_VP, is_half_space)
    if kind != WATER:
        level.derivative[<int>BY_VS] = velocity_derivative(kind, level, rho, down, BY_VS, is_half_space)
    cdef Dual1 flux = density_flux(kind, down, &level.above[0])
    if not is_half_space:
        gradient(kind, &level.layer[0], rho, &level.above[0], &slope[0])
        level.derivative[<int>BY_THICKNESS] = k * pair(kind, down, &slope[0])
        step(kind, &level.layer[0], rho, down)
        flux = flux - density_flux(kind, down, &level.below[0])
    level.derivative[<int>BY_DENSITY] = flux


cdef inline Pack held_in_water(Pack pressure, Pack lift) noexcept nogil:
    """Positive where a descent through the water has cancelled to noise: the mode dies out above the sea floor."""
    return 1e-5 - magnitude(pressure) - magnitude(lift)


cdef Pack differentiate_levels(const Stack* stack, Recursion kind, const Dual1* probe, Pack ellipticity,
                               Level* levels) noexcept nogil:
    """Derivatives of the secular function for all layers. For MOTION, also returns that by the ellipticity."""
    cdef Pack base, by_ellipticity = splat(0)
    cdef Dual1 zero = dual(splat(0), splat(0)), lift = zero + 1, weight = zero
    cdef Dual1[STATE_SIZE] down
    cdef int i, j, deepest = minimise_structure(
        stack, plain(probe[WAVENUMBER]), plain(probe[C2]), plain(probe[SHIFT]), &base)
    climb_levels(stack, kind, probe, deepest, ellipticity, levels)
    for j in range(stack.bottom + 1):
        for i in range(PARAMETERS):
            levels[j].derivative[i] = zero
    for i in range(STATE_SIZE):
        down[i] = zero
    if kind != LOVE:
        down[1] = lift
        for j in range(stack.top):
            differentiate_level(WATER, levels + j, stack.layers[j].density, probe[WAVENUMBER], &down[0], False)
        lift, weight = down[1], -down[0]
    if kind == MOTION:
        down[0], down[1], down[3] = lift * ellipticity, lift, weight
        by_ellipticity = -plain(lift) * plain(levels[stack.top].above[2]) * levels[stack.top].factor
        by_ellipticity = where_positive(held_in_water(plain(weight), plain(lift)), splat(NAN), by_ellipticity)
    else:
        down[0], down[1], down[3] = lift, zero, weight
    for j in range(stack.top, deepest + 1):
        differentiate_level(kind, levels + j, stack.layers[j].density, probe[WAVENUMBER], &down[0], j == deepest)
    return by_ellipticity

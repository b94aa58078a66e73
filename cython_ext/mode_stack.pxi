# A stack of layers as the mode kernels see it, and the climb from its half-space to the top.

from libc.math cimport INFINITY
from libcpp.vector cimport vector

include "mode_layer.pxi"


cdef struct Layer:
    double thickness, density
    double vs, s_time  # s_time is the vertical travel time of S through the layer
    double vp2, vs2, over_vp2, over_vs2
    double p_loss, s_loss  # 1 / Q
    double barren_below  # no wave slower than the root of this can be trapped in or under this layer


cdef struct Stack:
    Layer* layers
    int top, bottom  # the first solid layer and the half-space
    Recursion kind
    double depth, largest_loss


# What a lane asks about: k, c^2, 1 / c^2, and the real part of the dispersion law L.
cdef enum:
    WAVENUMBER, C2, OVER_C2, SHIFT, PROBE_SIZE

# Layers under this many e-foldings of a wave change it by less than rounding.
cdef double NEGLIGIBLE_DECAY = 19.0


cdef void read_stack(const double[:, :, :] rows, Py_ssize_t model, bint love, vector[Layer]& storage,
                     Stack* stack) noexcept nogil:
    """`rows` is thickness, vp, vs, density, qp and qs, each of shape (models, layers)."""
    cdef int j, count = <int>rows.shape[2]
    cdef double least_rigidity = INFINITY, most_density = 0, most_ratio = 0, least_vs2 = INFINITY
    cdef Layer* layer
    storage.resize(count)
    stack.layers = storage.data()
    stack.bottom = count - 1
    stack.kind = LOVE if love else MINORS
    stack.depth = stack.largest_loss = 0
    for j in range(count - 1, -1, -1):
        layer = stack.layers + j
        layer.thickness = rows[0, model, j]
        layer.vp2 = rows[1, model, j] * rows[1, model, j]
        layer.vs2 = rows[2, model, j] * rows[2, model, j]
        layer.density = rows[3, model, j]
        layer.p_loss = 1 / rows[4, model, j]
        layer.s_loss = 1 / rows[5, model, j]
        layer.over_vp2 = 1 / layer.vp2
        layer.over_vs2 = layer.barren_below = 0
        stack.largest_loss = max(stack.largest_loss, layer.p_loss, layer.s_loss)
        if layer.vs2 == 0:
            continue
        stack.top = j
        stack.depth += layer.thickness
        layer.over_vs2 = 1 / layer.vs2
        layer.vs = rows[2, model, j]
        layer.s_time = layer.thickness * layer.vs * layer.over_vs2 if j < count - 1 else INFINITY
        least_vs2 = min(least_vs2, layer.vs2)
        least_rigidity = min(least_rigidity, layer.density * layer.vs2)
        most_density = max(most_density, layer.density)
        most_ratio = max(most_ratio, layer.vs2 * layer.over_vp2)
        # Interface waves are faster than the Rayleigh wave of a solid that is softer and denser than every layer.
        layer.barren_below = least_vs2 if love else 0.9 * (1 - most_ratio * most_ratio) * least_rigidity / most_density


cdef inline void describe(const Stack* stack, int j, const Number* probe, Number* out) noexcept nogil:
    cdef const Layer* layer = stack.layers + j
    cdef Number p_factor, s_factor, over_both
    out[KH] = probe[WAVENUMBER] * layer.thickness
    out[P_RATIO] = probe[C2] * layer.over_vp2
    out[S_RATIO] = probe[C2] * layer.over_vs2
    out[RIGIDITY] = probe[OVER_C2] * (2 * layer.density * layer.vs2)
    if layer.p_loss > 0 or layer.s_loss > 0:
        p_factor = 1 + probe[SHIFT] * layer.p_loss
        s_factor = 1 + probe[SHIFT] * layer.s_loss
        p_factor = p_factor * p_factor
        s_factor = s_factor * s_factor
        over_both = inverse(p_factor * s_factor)
        out[P_RATIO] = out[P_RATIO] * s_factor * over_both
        out[S_RATIO] = out[S_RATIO] * p_factor * over_both
        out[RIGIDITY] = out[RIGIDITY] * s_factor


cdef inline int minimise_structure(const Stack* stack, Pack k, Pack c2, Pack shift, Pack* base) noexcept nogil:
    """The layer that may stand for the half-space in each lane, and the deepest (Panza, 1988, section 5.2)."""
    base[0] = splat(stack.bottom)
    if not any_positive(k * stack.depth - NEGLIGIBLE_DECAY):
        return stack.bottom
    cdef Pack margin = larger(1 - magnitude(shift) * (2 * stack.largest_loss), splat(1e-3))
    cdef Pack reach = c2 * inverse(margin * margin), left = splat(NEGLIGIBLE_DECAY), zero = splat(0), b
    cdef int j
    for j in range(stack.top, stack.bottom):
        b = 1 - reach * stack.layers[j].over_vs2
        # b (1.25 - b / 4) is below the root of b.
        b = where_positive(stack.layers[j].barren_below - reach, b * (1.25 - 0.25 * b), zero)
        base[0] = where_positive(left, splat(j + 1), base[0])
        left = left - k * b * stack.layers[j].thickness
        if not any_positive(left):
            return j + 1
    return stack.bottom


cdef inline Number decay_rate(const Number* layer) noexcept nogil:
    cdef Number b = 1 - layer[S_RATIO]
    return root(b + constant(b, larger(1e-18 - plain(b), splat(0))))


cdef inline Pack keep_in_range(Number* state) noexcept nogil:
    """Rescale lanes that near overflow or underflow, and return the factor. Most climbs never need it."""
    cdef Pack size = splat(0), factor
    cdef int i
    for i in range(STATE_SIZE):
        size = larger(size, magnitude(plain(state[i])))
    factor = where_positive(size - 1e50, splat(1e-50), where_positive(1e-50 - size, splat(1e50), splat(1)))
    for i in range(STATE_SIZE):
        state[i] = state[i] * factor
    return factor


cdef inline Pack climb_solid(const Stack* stack, Recursion kind, const Number* probe, Pack base, int deepest,
                             Number bottom_rb, Number* state, Pack* rescalings) noexcept nogil:
    """The state at the top of the solid, and the count so far. `bottom_rb` is the true half-space's decay rate."""
    cdef Number[LAYER_SIZE] layer
    cdef Number[STATE_SIZE] fresh
    cdef Pack count = splat(0), starts, factor
    cdef int i, j
    rescalings[0] = count
    describe(stack, deepest, probe, &layer[0])
    if deepest < stack.bottom:
        bottom_rb = decay_rate(&layer[0])
    start_in_half_space(kind, &layer[0], stack.layers[deepest].density, bottom_rb, state)
    for j in range(deepest - 1, stack.top - 1, -1):
        describe(stack, j, probe, &layer[0])
        count = count + cross(kind, &layer[0], stack.layers[j].density, state)
        if j & 3 == 3:
            factor = keep_in_range(state)
            rescalings[0] = rescalings[0] + is_positive(factor - 2) - is_positive(0.5 - factor)
        starts = 0.5 - magnitude(base - j)
        if any_positive(starts):
            start_in_half_space(kind, &layer[0], stack.layers[j].density, decay_rate(&layer[0]), &fresh[0])
            count = where_positive(starts, splat(0), count)
            rescalings[0] = where_positive(starts, splat(0), rescalings[0])
            for i in range(STATE_SIZE):
                state[i] = where_positive(starts, fresh[i], state[i])
    return count


cdef inline Number secular(const Stack* stack, const Number* probe, Pack base, int deepest, Number bottom_rb,
                           Pack* count, Pack* rescalings) noexcept nogil:
    """The stress at the surface, zero for a mode, and in `count` the modes slower than c less the backward ones."""
    cdef Number[STATE_SIZE] state
    cdef Number[LAYER_SIZE] layer
    cdef int j
    if stack.kind == LOVE:
        count[0] = climb_solid(stack, LOVE, probe, base, deepest, bottom_rb, &state[0], rescalings)
        count[0] = count[0] + zeros_between(plain(state[0]), plain(state[1]), splat(0))
        return state[1]
    count[0] = climb_solid(stack, MINORS, probe, base, deepest, bottom_rb, &state[0], rescalings)
    count[0] = count[0] + 1 - zeros_between(plain(state[2]), plain(state[3]), splat(0))
    cdef Number[STATE_SIZE] water
    water[0] = state[2]
    water[1] = state[4]
    for j in range(stack.top - 1, -1, -1):
        describe(stack, j, probe, &layer[0])
        count[0] = count[0] + cross(WATER, &layer[0], stack.layers[j].density, &water[0])
    return water[0]

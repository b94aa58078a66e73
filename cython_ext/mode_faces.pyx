"""The motion of modes at the top of every layer, from their phase velocities.

The motions that the half-space allows are carried up, and those that the free surface allows are carried down, as
orthonormal bases. The mode lies where the two meet best, which is where it is large. From there it is unwound
outwards through the steps of each pass, so it only ever shrinks, and keeps its digits however small it gets.
"""

from libc.math cimport sqrt
from libc.stdlib cimport free, malloc

from lanes cimport lane_exp
from mode_layers cimport (
    LANES, Crossing, Layer, Medium, Motion, Potential, Potentials, Roots, carried, crossing_of, flushed, growth,
    half_space_decay, load_layer, load_roots, medium_of, motion_of, potentials_of,
)

BLOCK = LANES

cdef enum:
    BELOW = 0  # the pass that starts in the half-space
    ABOVE = 1  # the pass that starts at the surface


cdef struct Basis:
    # Two motions at a face, and the matrix from their weights to those at the face that the pass came from.
    # A Love wave has one motion, kept in u and tau. In water the second motion is a placeholder.
    double u[2][LANES]
    double w[2][LANES]
    double tau[2][LANES]
    double sigma[2][LANES]
    double back[2][2][LANES]


cdef struct Crossings:
    double square[LANES]
    double decay[LANES]
    double scale[LANES]
    double even[LANES]
    double odd[LANES]


cdef struct Passage:
    # What both passes need of a layer.
    Crossings p, s
    double mu[LANES]
    double inertia[LANES]
    double lag[LANES]  # the scale of P over that of S


cdef struct Face:
    Basis basis[2]
    Passage beneath
    double weight[LANES]  # of squared stress against squared displacement


cdef struct Join:
    double face[LANES]
    double gap[LANES]  # the squared sine of the angle by which the two passes miss each other
    double mix[2][2][LANES]  # the mode in each pass's basis


cdef inline Motion get(const Basis* basis, int n, int i) noexcept nogil:
    return Motion(basis.u[n][i], basis.w[n][i], basis.tau[n][i], basis.sigma[n][i])


cdef inline void put(Basis* basis, int n, int i, Motion y) noexcept nogil:
    basis.u[n][i] = y.u
    basis.w[n][i] = y.w
    basis.tau[n][i] = y.tau
    basis.sigma[n][i] = y.sigma


cdef inline void put_back(Basis* basis, int i, double a, double b, double c, double d) noexcept nogil:
    basis.back[0][0][i] = a
    basis.back[0][1][i] = b
    basis.back[1][0][i] = c
    basis.back[1][1][i] = d


cdef inline Motion blend(double a, Motion x, double b, Motion y) noexcept nogil:
    return Motion(a * x.u + b * y.u, a * x.w + b * y.w, a * x.tau + b * y.tau, a * x.sigma + b * y.sigma)


cdef inline Motion times(double a, Motion x) noexcept nogil:
    return Motion(a * x.u, a * x.w, a * x.tau, a * x.sigma)


cdef inline double dot(Motion x, Motion y, double weight) noexcept nogil:
    return x.u * y.u + x.w * y.w + weight * (x.tau * y.tau + x.sigma * y.sigma)


cdef inline double reciprocity(Motion x, Motion y) noexcept nogil:
    """Zero between any two motions that the same boundary allows."""
    return x.u * y.tau + x.w * y.sigma - x.tau * y.u - x.sigma * y.w


cdef inline Potential mixed(double a, Potential f, double b, Potential g) noexcept nogil:
    return Potential(a * f.value + b * g.value, a * f.slope + b * g.slope)


cdef inline Potential scaled(double a, Potential f) noexcept nogil:
    return Potential(a * f.value, a * f.slope)


cdef inline void put_orthonormal(Basis* basis, int i, Motion x, Motion y, double weight) noexcept nogil:
    """Gram-Schmidt on x and y. The basis's matrix, given for them, is changed to match."""
    cdef double first = 1.0 / sqrt(dot(x, x, weight))
    x = times(first, x)
    cdef double overlap = dot(x, y, weight)
    y = blend(1.0, y, -overlap, x)
    cdef double second = 1.0 / sqrt(dot(y, y, weight) + 1e-200)
    put(basis, 0, i, x)
    put(basis, 1, i, times(second, y))
    cdef double a = basis.back[0][0][i] * first, c = basis.back[1][0][i] * first
    put_back(
        basis, i,
        a, (basis.back[0][1][i] - overlap * a) * second,
        c, (basis.back[1][1][i] - overlap * c) * second,
    )


cdef inline Crossing crossing_at(const Crossings* lanes, int i) noexcept nogil:
    return Crossing(lanes.square[i], lanes.decay[i], lanes.scale[i], lanes.even[i], lanes.odd[i])


cdef inline void put_crossing(Crossings* lanes, int i, Crossing crossing) noexcept nogil:
    lanes.square[i] = crossing.square
    lanes.decay[i] = crossing.decay
    lanes.scale[i] = crossing.scale
    lanes.even[i] = crossing.even
    lanes.odd[i] = crossing.odd


cdef inline Medium medium_at(const Passage* passage, int i) noexcept nogil:
    """Only the moduli, which are all that turns motion into potentials and back."""
    return Medium(0.0, passage.mu[i], passage.inertia[i], 0.0, 0.0)


cdef void prepare(Passage* passage, bint love, Layer layer, const Roots* roots) noexcept nogil:
    cdef Roots block = roots[0]
    cdef double ratios[2][LANES]
    cdef Medium medium
    cdef int i
    for i in range(LANES):
        medium = medium_of(layer, block.k[i], block.c[i], block.law[i])
        passage.mu[i], passage.inertia[i] = medium.mu, medium.inertia
        ratios[0][i], ratios[1][i] = medium.p_ratio, medium.s_ratio
    if not love:
        for i in range(LANES):
            put_crossing(&passage.p, i, crossing_of(1.0 - ratios[0][i], block.k[i] * layer.thickness))
    if layer.vs > 0.0:
        for i in range(LANES):
            put_crossing(&passage.s, i, crossing_of(1.0 - ratios[1][i], block.k[i] * layer.thickness))
    if layer.vs > 0.0 and not love:
        for i in range(LANES):
            passage.lag[i] = flushed(lane_exp((passage.s.decay[i] - passage.p.decay[i]) * block.k[i] * layer.thickness))


cdef void cross_solid(Face* far, const Face* near, int side, const Passage* passage) noexcept nogil:
    cdef Basis basis
    cdef const Basis* start = &near.basis[side]
    cdef double sense = 1.0 if side == ABOVE else -1.0
    cdef Medium medium
    cdef Crossing p, s
    cdef Potentials x, y
    cdef Potential phi, quiet
    cdef double cosine, sine, size
    cdef int i
    for i in range(LANES):
        medium = medium_at(passage, i)
        p = crossing_at(&passage.p, i)
        s = crossing_at(&passage.s, i)
        x = potentials_of(get(start, 0, i), medium)
        y = potentials_of(get(start, 1, i), medium)
        # P grows faster than S and would swamp both motions, so turn the pair until the second has none of it.
        cosine = growth(x.p, p, sense)
        sine = growth(y.p, p, sense)
        size = 1.0 / sqrt(cosine * cosine + sine * sine)
        cosine *= size
        sine *= size
        phi = mixed(cosine, y.p, -sine, x.p)
        quiet = carried(phi, p, sense)
        size = flushed(p.scale * s.scale)
        quiet.value = size * phi.value if p.square > 0.0 else quiet.value
        quiet.slope = size * phi.slope if p.square > 0.0 else quiet.slope
        put_back(&basis, i, cosine * p.scale, -sine * s.scale, sine * p.scale, cosine * s.scale)
        put_orthonormal(
            &basis, i,
            motion_of(
                carried(mixed(cosine, x.p, sine, y.p), p, sense),
                scaled(passage.lag[i], carried(mixed(cosine, x.s, sine, y.s), s, sense)),
                medium,
            ),
            motion_of(quiet, carried(mixed(cosine, y.s, -sine, x.s), s, sense), medium),
            far.weight[i],
        )
    far.basis[side] = basis


cdef void cross_water(Face* far, const Face* near, int side, const Passage* passage) noexcept nogil:
    cdef Basis basis
    cdef const Basis* start = &near.basis[side]
    cdef double sense = 1.0 if side == ABOVE else -1.0
    cdef double slip = 1.0 if side == ABOVE else 0.0
    cdef Medium medium
    cdef Crossing p
    cdef Motion y
    cdef Potential phi
    cdef double a, b, size
    cdef int i
    for i in range(LANES):
        medium = medium_at(passage, i)
        p = crossing_at(&passage.p, i)
        # Water carries only the motion without shear stress; on the way down that is the first.
        a = slip + start.tau[1][i]
        b = -start.tau[0][i]
        y = blend(a, get(start, 0, i), b, get(start, 1, i))
        phi = carried(Potential(-y.sigma / medium.inertia, y.w), p, sense)
        y = Motion(0.0, phi.slope, 0.0, -medium.inertia * phi.value)
        size = 1.0 / sqrt(dot(y, y, far.weight[i]))
        put(&basis, 0, i, times(size, y))
        put(&basis, 1, i, Motion(slip, 0.0, (1.0 - slip) / sqrt(far.weight[i]), 0.0))
        put_back(&basis, i, a * size * p.scale, 0.0, b * size * p.scale, 0.0)
    far.basis[side] = basis


cdef void cross_love(Face* far, const Face* near, int side, const Passage* passage) noexcept nogil:
    cdef double result[3][LANES]
    cdef const Basis* start = &near.basis[side]
    cdef double sense = 1.0 if side == ABOVE else -1.0
    cdef Medium medium
    cdef Crossing s
    cdef Potential v
    cdef double tau, size
    cdef int i
    for i in range(LANES):
        medium = medium_at(passage, i)
        s = crossing_at(&passage.s, i)
        v = carried(Potential(start.u[0][i], start.tau[0][i] / medium.mu), s, sense)
        tau = medium.mu * v.slope
        size = 1.0 / sqrt(v.value * v.value + far.weight[i] * tau * tau)
        result[0][i] = size * v.value
        result[1][i] = size * tau
        result[2][i] = size * s.scale
    cdef Basis* basis = &far.basis[side]
    for i in range(LANES):
        basis.u[0][i] = result[0][i]
        basis.tau[0][i] = result[1][i]
        basis.back[0][0][i] = result[2][i]


cdef void weigh_stress(Face* stack, const double[:, ::1] layers, const Roots* block) noexcept nogil:
    """A face's unit of stress lies between the impedances of the layers on its two sides."""
    cdef double above[LANES]
    cdef double impedance, speed, vs, density
    cdef Py_ssize_t j
    cdef int i
    for j in range(layers.shape[1]):
        vs, density = layers[2, j], layers[3, j]
        for i in range(LANES):
            speed = block.c[i] if block.c[i] > vs else vs
            impedance = density * speed * (vs if vs > 0.0 else speed)
            stack[j].weight[i] = 1.0 / (impedance * (above[i] if j > 0 else impedance))
            above[i] = impedance


cdef void start_passes(Face* top, Face* bottom, bint love, Layer half_space, const Roots* block) noexcept nogil:
    cdef Basis above, below
    cdef Medium medium
    cdef Potential none = Potential(0.0, 0.0), psi
    cdef double first_u = 1.0 if love else 0.0
    cdef Motion x, y
    cdef int i
    for i in range(LANES):
        put(&above, 0, i, Motion(first_u, 1.0 - first_u, 0.0, 0.0))
        put(&above, 1, i, Motion(1.0, 0.0, 0.0, 0.0))
        put_back(&above, i, 0.0, 0.0, 0.0, 0.0)
        put_back(&below, i, 0.0, 0.0, 0.0, 0.0)
        medium = medium_of(half_space, block.k[i], block.c[i], block.law[i])
        psi = Potential(1.0, -half_space_decay(medium.s_ratio))
        x = motion_of(Potential(1.0, -half_space_decay(medium.p_ratio)), none, medium)
        y = Motion(1.0, 0.0, medium.mu * psi.slope, 0.0)
        put_orthonormal(
            &below, i, blend(1.0 - first_u, x, first_u, y), motion_of(none, psi, medium), bottom.weight[i]
        )
    top.basis[ABOVE] = above
    bottom.basis[BELOW] = below


cdef inline void offer(
    Join* join, int i, double face, double wanted, double gap, double a, double b, double c, double d
) noexcept nogil:
    """Make `face` the join if it is the one wanted or, with none wanted, the best so far."""
    cdef bint take = (face == wanted) | ((wanted < 0.0) & (gap < join.gap[i]))
    join.face[i] = face if take else join.face[i]
    join.gap[i] = gap if take else join.gap[i]
    join.mix[BELOW][0][i] = a if take else join.mix[BELOW][0][i]
    join.mix[BELOW][1][i] = b if take else join.mix[BELOW][1][i]
    join.mix[ABOVE][0][i] = c if take else join.mix[ABOVE][0][i]
    join.mix[ABOVE][1][i] = d if take else join.mix[ABOVE][1][i]


cdef Join find_join(const Face* stack, Py_ssize_t count, bint love, const double* wanted) noexcept nogil:
    cdef Join join
    cdef const Basis* above
    cdef const Basis* below
    cdef Motion y
    cdef double a, b, c, d, weight, gap, size
    cdef bint first_row
    cdef Py_ssize_t j
    cdef int i
    for i in range(LANES):
        join.gap[i] = 1e300
        join.face[i] = 0.0
        join.mix[0][0][i] = join.mix[0][1][i] = join.mix[1][0][i] = join.mix[1][1][i] = 0.0
    for j in range(count):
        above = &stack[j].basis[ABOVE]
        below = &stack[j].basis[BELOW]
        if love:
            for i in range(LANES):
                weight = stack[j].weight[i]
                a = above.u[0][i] * below.tau[0][i] - above.tau[0][i] * below.u[0][i]
                b = above.u[0][i] * below.u[0][i] + weight * above.tau[0][i] * below.tau[0][i]
                offer(&join, i, j, wanted[i], weight * a * a, 1.0, 0.0, 1.0 if b > 0.0 else -1.0, 0.0)
            continue
        for i in range(LANES):
            weight = stack[j].weight[i]
            a = reciprocity(get(above, 0, i), get(below, 0, i))
            b = reciprocity(get(above, 0, i), get(below, 1, i))
            c = reciprocity(get(above, 1, i), get(below, 0, i))
            d = reciprocity(get(above, 1, i), get(below, 1, i))
            gap = weight * (a * d - b * c) * (a * d - b * c) / (a * a + b * b + c * c + d * d + 1e-200)
            first_row = a * a + b * b > c * c + d * d
            a = a if first_row else c
            b = b if first_row else d
            size = 1.0 / sqrt(a * a + b * b + 1e-200)
            y = blend(b * size, get(below, 0, i), -a * size, get(below, 1, i))
            offer(
                &join, i, j, wanted[i], gap, b * size, -a * size,
                dot(y, get(above, 0, i), weight), dot(y, get(above, 1, i), weight),
            )
    return join


cdef void unwind(
    const Face* stack, const Join* join, int side, bint love, double[:, :, ::1] faces, Py_ssize_t first
) noexcept nogil:
    """Write the mode from its join down to the half-space (BELOW), or then from it up to the surface (ABOVE)."""
    cdef double mix[2][LANES]
    cdef double motion[4][LANES]
    cdef double last[LANES]
    cdef const Basis* basis
    cdef double* row
    cdef Motion y
    cdef double a, b
    cdef Py_ssize_t step, j, n, count = faces.shape[0]
    cdef int i
    for i in range(LANES):
        mix[0][i] = mix[1][i] = 0.0
        last[i] = count if side == BELOW else join.face[i]
    for step in range(count):
        j = step if side == BELOW else count - 1 - step
        basis = &stack[j].basis[side]
        if love:
            for i in range(LANES):
                a = join.mix[side][0][i] if join.face[i] == j else mix[0][i]
                motion[0][i] = a * basis.u[0][i]
                motion[1][i] = a * basis.tau[0][i]
                mix[0][i] = flushed(a * basis.back[0][0][i])
        else:
            for i in range(LANES):
                a = join.mix[side][0][i] if join.face[i] == j else mix[0][i]
                b = join.mix[side][1][i] if join.face[i] == j else mix[1][i]
                y = blend(a, get(basis, 0, i), b, get(basis, 1, i))
                motion[0][i], motion[1][i], motion[2][i], motion[3][i] = y.u, y.w, y.tau, y.sigma
                mix[0][i] = flushed(a * basis.back[0][0][i] + b * basis.back[0][1][i])
                mix[1][i] = flushed(a * basis.back[1][0][i] + b * basis.back[1][1][i])
        for n in range(faces.shape[1]):
            row = &faces[j, n, first]
            for i in range(LANES):
                a, b = motion[n][i], row[i]
                row[i] = a if j <= last[i] else b


cdef inline void cross(
    Face* far, const Face* near, int side, bint love, bint water, const Passage* passage
) noexcept nogil:
    if love:
        cross_love(far, near, side, passage)
    elif water:
        cross_water(far, near, side, passage)
    else:
        cross_solid(far, near, side, passage)


def solve(
    const double[:, ::1] layers, const double[:, ::1] roots, const double[::1] joins, double[:, :, ::1] faces,
    double[::1] gaps,
):
    """Fill `faces` (see mode_layers.pxd), and `gaps` with the work that the two passes leave undone at the join.

    `joins` is the face at which to join the passes for each root, or -1 for the best.
    """
    cdef Py_ssize_t count = layers.shape[1], first, j, n
    cdef bint love = faces.shape[1] == 2
    cdef Roots block
    cdef Join join
    cdef int i
    cdef Face* stack = <Face*> malloc(count * sizeof(Face))
    if stack == NULL:
        raise MemoryError
    with nogil:
        for n in range(roots.shape[1] // LANES):
            first = n * LANES
            load_roots(&block, roots, first)
            weigh_stress(stack, layers, &block)
            start_passes(stack, stack + count - 1, love, load_layer(layers, count - 1), &block)
            for j in range(count - 2, -1, -1):
                prepare(&stack[j].beneath, love, load_layer(layers, j), &block)
                cross(stack + j, stack + j + 1, BELOW, love, layers[2, j] == 0.0, &stack[j].beneath)
            for j in range(count - 1):
                cross(stack + j + 1, stack + j, ABOVE, love, layers[2, j] == 0.0, &stack[j].beneath)
            join = find_join(stack, count, love, &joins[first])
            unwind(stack, &join, BELOW, love, faces, first)
            unwind(stack, &join, ABOVE, love, faces, first)
            for i in range(LANES):
                gaps[first + i] = block.k[i] * sqrt(join.gap[i] / stack[<Py_ssize_t> join.face[i]].weight[i])
    free(stack)

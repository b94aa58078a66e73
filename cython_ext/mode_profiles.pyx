"""Modes inside their layers, from the motion at the faces: values at any depth, and the energy integrals."""

from libc.math cimport fabs

from lanes cimport lane_exp
from mode_layers cimport (
    LANES, Crossing, Layer, Medium, Motion, Potential, Potentials, Roots, carried, crossing_of, flushed,
    half_space_decay, load_layer, load_roots, medium_of, motion_of, potentials_of,
)


cdef enum Kind:
    SOLID
    WATER
    LOVE


cdef struct Sides:
    # The potentials of a layer at its top (0) and base (1). A Love wave's displacement counts as psi.
    double phi[2][LANES]
    double phi_slope[2][LANES]
    double psi[2][LANES]
    double psi_slope[2][LANES]


cdef inline Potential p_at(const Sides* sides, int n, int i) noexcept nogil:
    return Potential(sides.phi[n][i], sides.phi_slope[n][i])


cdef inline Potential s_at(const Sides* sides, int n, int i) noexcept nogil:
    return Potential(sides.psi[n][i], sides.psi_slope[n][i])


cdef inline Kind kind_of(Layer layer, const double[:, :, ::1] faces) noexcept nogil:
    return LOVE if faces.shape[1] == 2 else WATER if layer.vs == 0.0 else SOLID


cdef inline void load_sides(
    Sides* sides, const double[:, :, ::1] faces, Py_ssize_t j, Py_ssize_t first, Layer layer, const Roots* block
) noexcept nogil:
    cdef Kind kind = kind_of(layer, faces)
    cdef double solid = 1.0 if kind == SOLID else 0.0
    cdef Py_ssize_t width = faces.shape[2]
    cdef const double* y
    cdef Medium medium
    cdef Potentials f
    cdef int n, i
    for n in range(2):
        if j + n == faces.shape[0]:
            for i in range(LANES):
                sides.phi[n][i] = sides.phi_slope[n][i] = sides.psi[n][i] = sides.psi_slope[n][i] = 0.0
            continue
        y = &faces[j + n, 0, first]
        if kind == LOVE:
            for i in range(LANES):
                medium = medium_of(layer, block.k[i], block.c[i], block.law[i])
                sides.phi[n][i] = sides.phi_slope[n][i] = 0.0
                sides.psi[n][i] = y[i]
                sides.psi_slope[n][i] = y[width + i] / medium.mu
            continue
        for i in range(LANES):
            medium = medium_of(layer, block.k[i], block.c[i], block.law[i])
            f = potentials_of(Motion(y[i], y[width + i], solid * y[2 * width + i], y[3 * width + i]), medium)
            sides.phi[n][i] = f.p.value
            sides.phi_slope[n][i] = f.p.slope
            sides.psi[n][i] = f.s.value
            sides.psi_slope[n][i] = solid * f.s.slope


cdef inline double thin_square_integral(Potential top, double square, double h) noexcept nogil:
    """The series of `square_integral` for |square| h^2 < 1/4, where its closed form cancels."""
    cdef double x = 4.0 * square * h * h
    x = x if fabs(x) < 2.0 else 0.0
    cdef double odd = 1.0 + x * (1.0 / 20) * (1.0 + x * (1.0 / 42) * (1.0 + x * (1.0 / 72) * (
        1.0 + x * (1.0 / 110) * (1.0 + x * (1.0 / 156) * (1.0 + x * (1.0 / 210) * (1.0 + x * (1.0 / 272)))))))
    cdef double cross = 1.0 + x * (1.0 / 12) * (1.0 + x * (1.0 / 30) * (1.0 + x * (1.0 / 56) * (
        1.0 + x * (1.0 / 90) * (1.0 + x * (1.0 / 132) * (1.0 + x * (1.0 / 182) * (1.0 + x * (1.0 / 240)))))))
    cdef double rise = top.slope * h
    return h * (
        top.value * top.value * (1.0 + x * odd * (1.0 / 12)) + top.value * rise * cross + rise * rise * odd * (1.0 / 3)
    )


cdef inline double square_integral(Potential top, Potential base, double ratio, double h, bint last) noexcept nogil:
    """The integral of f^2 over a layer, where f'' = (1 - ratio) f; `last` marks the half-space."""
    cdef double square = 1.0 - ratio
    cdef double decay = half_space_decay(ratio)
    # f'^2 - square f^2 is constant. Where f decays, take each exponential from the face where it is large.
    cdef double fall = flushed(lane_exp(-decay * h))
    cdef double decaying = flushed((top.slope - decay * top.value) * fall) * (base.slope + decay * base.value)
    cdef double constant = decaying if square > 0.0 else top.slope * top.slope - square * top.value * top.value
    cdef bint thin = fabs(square) * h * h < 0.25
    cdef double thick = base.value * base.slope - top.value * top.slope - constant * h
    cdef double quotient = (top.value * top.value if last else thick) / (
        2.0 * decay if last else 1.0 if thin else 2.0 * square
    )
    cdef double series = thin_square_integral(top, square, h)
    return series if thin & (not last) else quotient


cdef inline void mend_plate(Sides* f, Layer layer, const Roots* block) noexcept nogil:
    """In a thin layer far stiffer than the wave is fast, the potentials all but cancel, and would magnify any
    mismatch between its faces. So carry them from the top to the base."""
    cdef Medium medium
    cdef Crossing p, s
    cdef Potential phi, psi
    cdef int i
    for i in range(LANES):
        if 10.0 * block.c[i] < layer.vs and block.k[i] * layer.thickness < 2.0:
            medium = medium_of(layer, block.k[i], block.c[i], block.law[i])
            p, s = crossing_of(1.0 - medium.p_ratio, medium.h), crossing_of(1.0 - medium.s_ratio, medium.h)
            phi, psi = carried(p_at(f, 0, i), p, 1.0), carried(s_at(f, 0, i), s, 1.0)
            f.phi[1][i], f.phi_slope[1][i] = phi.value / p.scale, phi.slope / p.scale
            f.psi[1][i], f.psi_slope[1][i] = psi.value / s.scale, psi.slope / s.scale


cdef inline double loss_rate(double inverse_q, double law) noexcept nogil:
    return inverse_q / (1.0 + law * inverse_q)


cdef inline void add_love(
    double[4][LANES] sums, const Sides* f, Layer layer, const Roots* block, bint last
) noexcept nogil:
    cdef Medium medium
    cdef double square, strain
    cdef int i
    for i in range(LANES):
        medium = medium_of(layer, block.k[i], block.c[i], block.law[i])
        square = square_integral(s_at(f, 0, i), s_at(f, 1, i), medium.s_ratio, medium.h, last)
        strain = medium.inertia * square + medium.mu * (
            f.psi[1][i] * f.psi_slope[1][i] - f.psi[0][i] * f.psi_slope[0][i]
        )
        sums[0][i] += layer.density * square
        sums[1][i] += medium.mu * square
        sums[2][i] += strain
        sums[3][i] += strain * loss_rate(layer.inverse_qs, block.law[i])


cdef inline void add_rayleigh(
    double[4][LANES] sums, const Sides* f, Layer layer, const Roots* block, bint last
) noexcept nogil:
    """Panza (1988), equations 70, 95 and 96. All but the integrals of phi^2 and psi^2 are exact derivatives."""
    cdef double solid = 1.0 if layer.vs > 0.0 else 0.0
    cdef Medium medium
    cdef Potential p0, p1, s0, s1
    cdef double pp, ss, ps, uw, slopes, compression, shear
    cdef int i
    for i in range(LANES):
        medium = medium_of(layer, block.k[i], block.c[i], block.law[i])
        medium.s_ratio *= solid
        p0, p1, s0, s1 = p_at(f, 0, i), p_at(f, 1, i), s_at(f, 0, i), s_at(f, 1, i)
        pp = square_integral(p0, p1, medium.p_ratio, medium.h, last)
        ss = square_integral(s0, s1, medium.s_ratio, medium.h, last)
        ps = p1.value * s1.value - p0.value * s0.value
        uw = (p1.value + s1.slope) * (p1.slope + s1.value) - (p0.value + s0.slope) * (p0.slope + s0.value)
        slopes = p1.value * p1.slope + s1.value * s1.slope - p0.value * p0.slope - s0.value * s0.slope
        compression = medium.inertia * medium.p_ratio * pp
        shear = medium.inertia * medium.s_ratio * ss + 4.0 * medium.mu * uw
        sums[0][i] += layer.density * (medium.p_ratio * pp + medium.s_ratio * ss + slopes + 2.0 * ps)
        sums[1][i] += medium.inertia * (pp + ss + ps) + 2.0 * medium.mu * uw
        sums[2][i] += compression + shear
        sums[3][i] += (
            compression * loss_rate(layer.inverse_qp, block.law[i]) + shear * loss_rate(layer.inverse_qs, block.law[i])
        )


def integrate(
    const double[:, ::1] layers, const double[:, ::1] roots, const double[:, :, ::1] faces, double[:, ::1] integrals
):
    """Fill the rows of `integrals`, in km and unscaled stress: kinetic, flux, strain, and strain over Q."""
    cdef double sums[4][LANES]
    cdef Py_ssize_t count = layers.shape[1], first, j, n
    cdef Roots block
    cdef Sides sides
    cdef Layer layer
    cdef double slowest = 0.0
    cdef int i
    with nogil:
        for n in range(roots.shape[1] // LANES):
            first = n * LANES
            load_roots(&block, roots, first)
            for i in range(LANES):
                sums[0][i] = sums[1][i] = sums[2][i] = sums[3][i] = 0.0
                slowest = block.c[i] if i == 0 or block.c[i] < slowest else slowest
            for j in range(count):
                layer = load_layer(layers, j)
                load_sides(&sides, faces, j, first, layer, &block)
                if kind_of(layer, faces) == LOVE:
                    add_love(sums, &sides, layer, &block, j == count - 1)
                else:
                    if j < count - 1 and layer.vs > 10.0 * slowest:
                        mend_plate(&sides, layer, &block)
                    add_rayleigh(sums, &sides, layer, &block, j == count - 1)
            for i in range(LANES):
                sums[0][i] /= block.k[i]
                sums[1][i] /= block.k[i]
                sums[2][i] *= block.k[i]
                sums[3][i] *= block.k[i]
            for j in range(4):
                for i in range(LANES):
                    integrals[j, first + i] = sums[j][i]


cdef inline Potential inside(Potential top, Potential base, double ratio, double h, double z) noexcept nogil:
    """f at z below the top of a layer of thickness h."""
    cdef Crossing crossing = crossing_of(1.0 - ratio, z)
    cdef Potential f = carried(top, crossing, 1.0)
    # Where f decays much, take each exponential from the face where it is large.
    cdef bint thick = crossing.decay * h > 0.5
    cdef double inverse = 1.0 / (crossing.decay if thick else crossing.scale)
    cdef double down = 0.5 * (top.value - top.slope * inverse) * crossing.scale
    cdef double up = 0.5 * (base.value + base.slope * inverse) * flushed(lane_exp(crossing.decay * (z - h)))
    return Potential(
        down + up if thick else f.value * inverse, crossing.decay * (up - down) if thick else f.slope * inverse
    )


cdef inline Potential beneath(Potential top, double ratio, double z) noexcept nogil:
    """f at z below the top of the half-space."""
    cdef double decay = half_space_decay(ratio)
    cdef double value = top.value * flushed(lane_exp(-decay * z))
    return Potential(value, -decay * value)


cdef inline void move_top(Sides* f, Layer layer, const Roots* block, double depth, bint last) noexcept nogil:
    """Replace the potentials at the top of the layer by those `depth` km below it."""
    cdef double solid = 1.0 if layer.vs > 0.0 else 0.0
    cdef Medium medium
    cdef Potential p, s
    cdef int i
    if last:
        for i in range(LANES):
            medium = medium_of(layer, block.k[i], block.c[i], block.law[i])
            p = beneath(p_at(f, 0, i), medium.p_ratio, depth * block.k[i])
            s = beneath(s_at(f, 0, i), medium.s_ratio, depth * block.k[i])
            f.phi[0][i], f.phi_slope[0][i], f.psi[0][i], f.psi_slope[0][i] = p.value, p.slope, s.value, s.slope
        return
    for i in range(LANES):
        medium = medium_of(layer, block.k[i], block.c[i], block.law[i])
        p = inside(p_at(f, 0, i), p_at(f, 1, i), medium.p_ratio, medium.h, depth * block.k[i])
        s = inside(s_at(f, 0, i), s_at(f, 1, i), solid * medium.s_ratio, medium.h, depth * block.k[i])
        f.phi[0][i], f.phi_slope[0][i], f.psi[0][i], f.psi_slope[0][i] = p.value, p.slope, s.value, s.slope


def sample(
    const double[:, ::1] layers, const double[:, ::1] roots, const double[:, :, ::1] faces,
    const Py_ssize_t[::1] layer_of, const double[::1] offsets, double[:, :, ::1] values,
):
    """Fill `values`, shaped like `faces` but by depth, at `offsets` km below the tops of the layers `layer_of`."""
    cdef double motion[4][LANES]
    cdef Py_ssize_t first, j, n, depth, row
    cdef Roots block
    cdef Sides sides
    cdef Layer layer
    cdef Medium medium
    cdef Motion y
    cdef Kind kind
    cdef int i
    with nogil:
        for depth in range(offsets.shape[0]):
            j = layer_of[depth]
            layer = load_layer(layers, j)
            kind = kind_of(layer, faces)
            if offsets[depth] == 0.0 and kind != WATER:  # as stored, so that a free surface has no stress at all
                for row in range(faces.shape[1]):
                    for n in range(faces.shape[2]):
                        values[depth, row, n] = faces[j, row, n]
                continue
            for n in range(roots.shape[1] // LANES):
                first = n * LANES
                load_roots(&block, roots, first)
                load_sides(&sides, faces, j, first, layer, &block)
                if offsets[depth] > 0.0:
                    move_top(&sides, layer, &block, offsets[depth], j == layers.shape[1] - 1)
                for i in range(LANES):
                    medium = medium_of(layer, block.k[i], block.c[i], block.law[i])
                    y = motion_of(p_at(&sides, 0, i), s_at(&sides, 0, i), medium)
                    motion[0][i] = sides.psi[0][i] if kind == LOVE else y.u
                    motion[1][i] = medium.mu * sides.psi_slope[0][i] if kind == LOVE else y.w
                    motion[2][i], motion[3][i] = y.tau, y.sigma
                for row in range(faces.shape[1]):
                    for i in range(LANES):
                        values[depth, row, first + i] = motion[row][i]

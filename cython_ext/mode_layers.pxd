"""What the eigenfunction kernels share: the motion in one layer, in terms of its potentials.

Depth is in units of 1/k and stress is divided by k. With z down, u and w the horizontal and vertical displacement,
tau and sigma the shear and normal stress, and R = density c^2 (Panza, 1988, equation 8, in real form),

    u = phi + psi'      tau   = 2 mu w - R psi      phi'' = (1 - c^2/vp^2) phi
    w = phi' + psi      sigma = 2 mu u - R phi      psi'' = (1 - c^2/vs^2) psi

`layers` has the rows thickness, vp, vs, density, 1/Qp and 1/Qs. `roots` has the rows k, c and the real part of the
law of Q, and a whole number of blocks of LANES columns. `faces` holds the motion at the top of each layer, with
shape (layers, 4, roots) for u, w, tau and sigma, or (layers, 2, roots) for a Love wave's displacement and stress.
"""

from libc.math cimport fabs, sqrt

from lanes cimport Exponential, SinCos, lane_exp_pair, lane_sincos


cdef enum:
    LANES = 16


cdef struct Roots:
    double k[LANES]
    double c[LANES]
    double law[LANES]


cdef struct Layer:
    double thickness, vp, vs, density, inverse_qp, inverse_qs


cdef struct Medium:
    double h, mu, inertia  # k times thickness; rigidity; R
    double p_ratio, s_ratio  # c^2/vp^2 and c^2/vs^2


cdef struct Motion:
    double u, w, tau, sigma


cdef struct Potential:
    double value, slope


cdef struct Potentials:
    Potential p, s


cdef struct Crossing:
    # Of one potential over a distance h. `even` and `odd` carry the factor `scale`, which cancels its growth.
    double square  # f'' = square f
    double decay  # sqrt(square), or 0 where f oscillates
    double scale  # exp(-decay h)
    double even  # exp(-decay h), or the cosine
    double odd  # sinh(decay h) / decay, or the like with the sine


cdef inline void load_roots(Roots* block, const double[:, ::1] roots, Py_ssize_t first) noexcept nogil:
    cdef int i
    for i in range(LANES):
        block.k[i] = roots[0, first + i]
        block.c[i] = roots[1, first + i]
        block.law[i] = roots[2, first + i]


cdef inline Layer load_layer(const double[:, ::1] layers, Py_ssize_t j) noexcept nogil:
    return Layer(layers[0, j], layers[1, j], layers[2, j], layers[3, j], layers[4, j], layers[5, j])


cdef inline Medium medium_of(Layer layer, double k, double c, double law) noexcept nogil:
    """The layer as one root sees it. `s_ratio` means nothing in water."""
    cdef double vp = layer.vp * (1.0 + law * layer.inverse_qp)
    cdef double vs = layer.vs * (1.0 + law * layer.inverse_qs)
    return Medium(
        k * layer.thickness, layer.density * vs * vs, layer.density * c * c, c * c / (vp * vp),
        c * c / (vs * vs + 1e-100),
    )


cdef inline Potentials potentials_of(Motion y, Medium medium) noexcept nogil:
    cdef double compliance = 1.0 / medium.inertia
    cdef double phi = (2.0 * medium.mu * y.u - y.sigma) * compliance
    cdef double psi = (2.0 * medium.mu * y.w - y.tau) * compliance
    return Potentials(Potential(phi, y.w - psi), Potential(psi, y.u - phi))


cdef inline Motion motion_of(Potential p, Potential s, Medium medium) noexcept nogil:
    cdef double u = p.value + s.slope
    cdef double w = p.slope + s.value
    return Motion(
        u, w, 2.0 * medium.mu * w - medium.inertia * s.value, 2.0 * medium.mu * u - medium.inertia * p.value
    )


cdef inline double half_space_decay(double ratio) noexcept nogil:
    """A root at its cut-off may round to the wrong side of it."""
    return sqrt(1.0 - ratio if ratio < 1.0 else 1e-18)


cdef inline double flushed(double x) noexcept nogil:
    """Zero for a number so small that its square would be subnormal, and slow."""
    return x if fabs(x) > 1e-125 else 0.0


cdef inline Crossing crossing_of(double square, double h) noexcept nogil:
    cdef double rate = sqrt(fabs(square) + 1e-100)
    cdef double decay = rate if square > 0.0 else 0.0
    cdef Exponential fall = lane_exp_pair(-decay * h)
    cdef SinCos turn = lane_sincos((rate - decay) * h)
    cdef double scale = flushed(fall.value)
    cdef double even = flushed(scale * scale) if square > 0.0 else turn.cos
    cdef double odd = -0.5 * fall.minus_one * (2.0 + fall.minus_one) if square > 0.0 else turn.sin
    return Crossing(square, decay, scale, even, odd / rate)


cdef inline double growth(Potential f, Crossing crossing, double sense) noexcept nogil:
    """The part of f that grows downwards (`sense` 1) or upwards (-1). Never quite zero, so it can be normalised."""
    cdef double part = crossing.decay * f.value + sense * f.slope
    return part if fabs(part) > 1e-40 else 1e-40


cdef inline Potential carried(Potential f, Crossing crossing, double sense) noexcept nogil:
    """f at the far side of a crossing, times the crossing's scale."""
    cdef double part = growth(f, crossing, sense)
    cdef double bend = crossing.decay * part if crossing.square > 0.0 else crossing.square * f.value
    return Potential(
        crossing.even * f.value + crossing.odd * part, crossing.even * f.slope + sense * crossing.odd * bend
    )

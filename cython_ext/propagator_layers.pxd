"""The Thomson-Haskell step across one layer (Haskell, 1953), for a block of wavenumbers.

With z pointing away from the receiver, u_z = W cos kx and u_x = -U sin kx, and tractions follow the same
pattern. The recursion carries the stiffness Y of all that lies beyond a plane, traction = -Y (U, W), whose
entries are ratios of the 2x2 minors of the propagator product. Written so, a step holds decaying exponentials
only, and P and SV are combined so that nothing cancels in the static limit.

a and b are the vertical decay rates of P and S. Outgoing waves have the stiffness Z and move as
u(z + h) = F u(z). Incoming waves have the mirrored Z' and F', and N = Z + Z' is diagonal.
"""

from propagator_algebra cimport (
    LANES, Complex, Lanes, Matrix, MatrixLanes, add, choose, decay, dot, get, get_matrix, get_symmetric, matrix,
    matrix_sum, mirrored, mul, neg, number, product, put, put_matrix, put_symmetric, reciprocal, root, scale,
    shift, sub, symmetric, symmetric_inverse, transposed, vertical_only,
)


# One layer at one frequency.
cdef struct Medium:
    bint fluid
    Complex ka2  # (w / vp)^2
    Complex kb2  # (w / vs)^2
    Complex rigidity
    Complex sh_rigidity  # differs from the rigidity only in a flattened sphere
    Complex over_rigidity
    Complex over_modulus  # 1 / (lambda + 2 mu)
    Complex inertia  # rho w^2
    Complex over_inertia
    Complex over_kb2
    Complex ratio  # (vs / vp)^2


# The state on a plane: the stiffness beyond it, and the map from its displacement to that at the next source.
cdef struct Plane:
    MatrixLanes stiffness
    Lanes sh_stiffness
    MatrixLanes transfer
    Lanes sh_transfer


# All in one struct, so that the compiler knows that the arrays do not overlap.
cdef struct Sweep:
    double k[LANES]
    Plane plane
    Lanes a
    Lanes b
    Lanes eta  # kb2 / (k^2 - a b)
    MatrixLanes own  # Z
    Lanes over_n1
    Lanes over_n2
    Lanes p_decay
    Lanes s_decay
    Lanes gap  # p_decay - s_decay
    MatrixLanes incoming  # F'
    MatrixLanes far  # (Z' + Y)^-1 on the far face
    MatrixLanes near  # Z' + Y on the near face


cdef inline void enter_solid(Sweep* s, Medium m) noexcept nogil:
    """What depends on the material alone."""
    cdef int i
    cdef double k2
    cdef bint evanescent
    cdef Complex a, b, ab, top, bottom, eta, mu_eta, over_n
    for i in range(LANES):
        k2 = s.k[i] * s.k[i]
        put(&s.a, i, root(shift(neg(m.ka2), k2)))
        put(&s.b, i, root(shift(neg(m.kb2), k2)))
    for i in range(LANES):
        k2 = s.k[i] * s.k[i]
        a = get(&s.a, i)
        b = get(&s.b, i)
        ab = mul(a, b)
        evanescent = ab.re > 0.0
        top = choose(evanescent, shift(ab, k2), m.kb2)
        bottom = choose(evanescent, sub(scale(shift(m.ratio, 1.0), k2), m.ka2), shift(neg(ab), k2))
        eta = mul(top, reciprocal(bottom))
        mu_eta = mul(m.rigidity, eta)
        over_n = scale(reciprocal(mul(mu_eta, ab)), 0.5)
        put(&s.eta, i, eta)
        put_symmetric(
            &s.own, i, symmetric(mul(mu_eta, a), scale(sub(mu_eta, scale(m.rigidity, 2.0)), s.k[i]), mul(mu_eta, b))
        )
        put(&s.over_n1, i, mul(over_n, b))
        put(&s.over_n2, i, mul(over_n, a))


cdef inline void start_in_solid(Sweep* s, Medium m) noexcept nogil:
    """Begin with a half-space of the material just entered."""
    cdef int i
    s.plane.stiffness = s.own
    for i in range(LANES):
        put(&s.plane.sh_stiffness, i, mul(m.sh_rigidity, get(&s.b, i)))


cdef inline void _decay_across(Sweep* s, Medium m, double h) noexcept nogil:
    cdef int i
    cdef Complex x, series
    for i in range(LANES):
        put(&s.p_decay, i, decay(get(&s.a, i), h))
    for i in range(LANES):
        put(&s.s_decay, i, decay(get(&s.b, i), h))
        put(&s.gap, i, sub(get(&s.p_decay, i), get(&s.s_decay, i)))
    if s.k[LANES - 1] * s.k[LANES - 1] < 1e4 * (abs(m.kb2.re) + abs(m.kb2.im)):
        return
    # Near the static limit the two decays agree to many digits.
    for i in range(LANES):
        x = scale(mul(sub(m.ka2, m.kb2), reciprocal(add(get(&s.a, i), get(&s.b, i)))), h)
        series = shift(scale(x, 1.0 / 120.0), 1.0 / 24.0)
        series = shift(mul(series, x), 1.0 / 6.0)
        series = shift(mul(series, x), 0.5)
        series = mul(mul(shift(mul(series, x), 1.0), x), get(&s.s_decay, i))
        put(&s.gap, i, choose(x.re * x.re + x.im * x.im < 2.5e-5, series, get(&s.gap, i)))


cdef inline void cross_solid(Sweep* s, Medium m, double h, bint carry) noexcept nogil:
    """Move the plane a distance h towards the receiver. `carry` keeps the transfer up to date as well."""
    cdef int i
    cdef double k
    cdef Complex q, z, y, e2, factor
    cdef Matrix f, g, own, step
    _decay_across(s, m, h)
    for i in range(LANES):
        k = s.k[i]
        q = scale(mul(get(&s.gap, i), mul(get(&s.eta, i), m.over_kb2)), k)
        f = matrix(
            add(get(&s.s_decay, i), scale(q, k)),
            neg(mul(get(&s.b, i), q)),
            mul(get(&s.a, i), q),
            sub(get(&s.p_decay, i), scale(q, k)),
        )
        put_matrix(&s.incoming, i, f)
        g = matrix_sum(mirrored(get_symmetric(&s.own, i)), get_symmetric(&s.plane.stiffness, i))
        put_symmetric(&s.far, i, symmetric_inverse(g))
    for i in range(LANES):
        # The reflection matrix times N^-1 is symmetric, and crosses the layer as F' G F'^T.
        f = get_matrix(&s.incoming, i)
        g = get_symmetric(&s.far, i)
        g = symmetric(sub(g.m11, get(&s.over_n1, i)), g.m12, sub(g.m22, get(&s.over_n2, i)))
        g = product(product(f, g), transposed(f))
        put_symmetric(&s.near, i, symmetric(add(g.m11, get(&s.over_n1, i)), g.m12, add(g.m22, get(&s.over_n2, i))))
    for i in range(LANES):
        g = symmetric_inverse(get_symmetric(&s.near, i))
        own = get_symmetric(&s.own, i)
        put_symmetric(&s.near, i, g)
        put_symmetric(&s.plane.stiffness, i, symmetric(sub(g.m11, own.m11), add(g.m12, own.m12), sub(g.m22, own.m22)))
    for i in range(LANES):
        z = mul(m.sh_rigidity, get(&s.b, i))
        y = get(&s.plane.sh_stiffness, i)
        e2 = mul(mul(get(&s.s_decay, i), get(&s.s_decay, i)), sub(z, y))
        factor = mul(z, reciprocal(add(add(z, y), e2)))
        put(&s.plane.sh_stiffness, i, mul(factor, sub(add(z, y), e2)))
        put(&s.gap, i, scale(mul(factor, get(&s.s_decay, i)), 2.0))
    if not carry:
        return
    for i in range(LANES):
        step = product(transposed(get_matrix(&s.incoming, i)), get_symmetric(&s.near, i))
        step = product(get_symmetric(&s.far, i), step)
        put_matrix(&s.plane.transfer, i, product(get_matrix(&s.plane.transfer, i), step))
        put(&s.plane.sh_transfer, i, mul(get(&s.plane.sh_transfer, i), get(&s.gap, i)))


cdef inline void enter_fluid(Sweep* s, Medium m) noexcept nogil:
    cdef int i
    cdef Complex a
    for i in range(LANES):
        a = root(shift(neg(m.ka2), s.k[i] * s.k[i]))
        put(&s.a, i, a)
        put_symmetric(&s.own, i, vertical_only(neg(mul(m.inertia, reciprocal(a)))))


cdef inline void start_in_fluid(Sweep* s) noexcept nogil:
    cdef int i
    s.plane.stiffness = s.own
    for i in range(LANES):
        put(&s.plane.sh_stiffness, i, number(0.0, 0.0))


cdef inline void leave_sea_floor(Sweep* s) noexcept nogil:
    """From the solid side of the sea floor to the fluid side. No shear acts there, which fixes U from W."""
    cdef int i
    cdef Complex slip, zero = number(0.0, 0.0)
    cdef Matrix y, t
    for i in range(LANES):
        y = get_symmetric(&s.plane.stiffness, i)
        t = get_matrix(&s.plane.transfer, i)
        slip = neg(mul(y.m12, reciprocal(y.m11)))
        put_symmetric(&s.plane.stiffness, i, vertical_only(add(y.m22, mul(y.m12, slip))))
        t = matrix(zero, add(t.m12, mul(t.m11, slip)), zero, add(t.m22, mul(t.m21, slip)))
        put_matrix(&s.plane.transfer, i, t)
        put(&s.plane.sh_stiffness, i, zero)


cdef inline void cross_fluid(Sweep* s, double h) noexcept nogil:
    cdef int i
    cdef Complex z, y, e, e2, factor, zero = number(0.0, 0.0)
    cdef Matrix t
    for i in range(LANES):
        z = get(&s.own.m22, i)
        y = get(&s.plane.stiffness.m22, i)
        e = decay(get(&s.a, i), h)
        e2 = mul(e, e)
        factor = mul(z, reciprocal(dot(z, shift(e2, 1.0), y, shift(neg(e2), 1.0))))
        put(&s.plane.stiffness.m22, i, mul(factor, dot(y, shift(e2, 1.0), z, shift(neg(e2), 1.0))))
        factor = scale(mul(factor, e), 2.0)
        t = get_matrix(&s.plane.transfer, i)
        put_matrix(&s.plane.transfer, i, matrix(zero, mul(t.m12, factor), zero, mul(t.m22, factor)))
        put(&s.plane.sh_transfer, i, zero)

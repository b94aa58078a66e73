# One layer of the surface-wave recursions, for any `Number` of packs.pxi, with the count of modes.
#
# z points up and is scaled by the wavenumber k, and stress by k c^2. In a layer, the potentials obey
# phi'' = a phi and psi'' = b psi, with a = 1 - c^2/vp^2 and b = 1 - c^2/vs^2. With g = 2 mu / c^2 and e = g - rho,
#     U = phi + psi'     W = phi' + psi     T = g phi' + e psi     S = e phi + g psi'
# are the horizontal and vertical displacement and the shear and normal stress.

from lanes cimport ROUNDER
from libc.math cimport M_1_PI


cdef enum Recursion:
    MINORS  # five minors of the two P-SV solutions that decay with depth: UW, UT, ST, US, TW
    MOTION  # one of those solutions: U, W, T, S
    LOVE  # displacement and stress
    WATER  # S and -W

# What describes a layer at one frequency and phase velocity: k h, c^2/vp^2, c^2/vs^2 and g.
cdef enum:
    KH, P_RATIO, S_RATIO, RIGIDITY, LAYER_SIZE

cdef enum:
    STATE_SIZE = 5


cdef inline Pack wave_functions(Number x, Number square, Number* C, Number* S, Pack* half_turns) noexcept nogil:
    """C = cosh(x r) and S = sinh(x r) / r with r^2 = square, both times the returned exp(-Re x r)."""
    cdef Pack r2 = magnitude(plain(square)) + 1e-40, over_r = inverse_root(r2)
    cdef Pack angle = (plain(x) * r2) * over_r
    cdef Pack zero = splat(0), scale = splat(1), cosine = scale, sine = angle
    cdef Pack decay, drop, sin_angle, cos_angle
    half_turns[0] = zero
    if any_positive(plain(square)):
        pack_exp(-angle, &decay, &drop)
        scale = where_positive(plain(square), decay, scale)
        sine = -0.5 * drop * (drop + 2)
        cosine = 1 - sine
    if any_positive(-plain(square)):
        pack_sincos(angle, &sin_angle, &cos_angle)
        cosine = where_positive(plain(square), cosine, cos_angle)
        sine = where_positive(plain(square), sine, sin_angle)
        half_turns[0] = where_positive(plain(square), zero, angle * M_1_PI)
    if Number is Pack:
        C[0] = cosine
        S[0] = sine * over_r
    else:
        differentiate_waves(x, square, cosine, where_positive(angle, sine * inverse(angle), scale), scale, C, S)
    return scale


cdef inline void differentiate_waves(Number x, Number square, Pack cosine, Pack sinc, Pack scale,
                                     Number* C, Number* S) noexcept nogil:
    """C and S / x are entire in z = x^2 square, so their derivatives stay finite where c crosses a velocity."""
    cdef Number argument = x * x * square
    cdef Pack z = plain(argument)
    cdef Pack small = 0.03 - magnitude(z)
    cdef Pack half_over_z = 0.5 * inverse(z)
    cdef Pack slope = (cosine - sinc) * half_over_z
    cdef Pack bend = (0.5 * sinc - 3 * slope) * half_over_z
    slope = where_positive(small, scale * (1.0 / 6 + z * (1.0 / 60 + z * (1.0 / 1680 + z * (1.0 / 90720)))), slope)
    bend = where_positive(small, scale * (1.0 / 60 + z * (1.0 / 840 + z * (1.0 / 30240))), bend)
    C[0] = compose(argument, cosine, 0.5 * sinc, 0.5 * slope)
    S[0] = x * compose(argument, sinc, slope, bend)


cdef inline Pack zeros_between(Pack before, Pack after, Pack half_turns) noexcept nogil:
    """Zeros of a solution of f'' = square f: the integer nearest `half_turns` whose parity fits the signs."""
    cdef Pack odd = where_positive(before, 1 - is_positive(after), is_positive(after))
    return 2 * ((0.5 * (half_turns - odd) + ROUNDER) - ROUNDER) + odd


cdef inline Pack cross_scalar(Number x, Number square, Number modulus, Number compliance, Number* v) noexcept nogil:
    """Haskell's (1953) 2 x 2 matrix, for SH waves and for water. Returns the zeros of v[0] on the way."""
    cdef Number C, S, before = v[0]
    cdef Pack half_turns
    wave_functions(x, square, &C, &S, &half_turns)
    v[0] = C * before + S * compliance * v[1]
    v[1] = C * v[1] + S * square * modulus * before
    return zeros_between(plain(before), plain(v[0]), half_turns)


cdef inline Pack cross_minors(const Number* layer, double rho, Number* m) noexcept nogil:
    """The fast form of Knopoff's recursion (Schwab, 1970; Panza, 1988, section 3): a P step, then an S step.

    Returns the signed zeros of the minor US. It is a Sturm function under each step alone and keeps its sign
    at interfaces, so the sum over layers is the Wittrick-Williams count with sliding instead of clamped faces.
    """
    cdef Number Ca, Sa, Cb, Sb
    cdef Pack p_turns, s_turns
    cdef Number a = 1 - layer[P_RATIO], b = 1 - layer[S_RATIO], g = layer[RIGIDITY], e = g - rho
    cdef Pack scale = wave_functions(layer[KH], a, &Ca, &Sa, &p_turns)
    scale = scale * wave_functions(layer[KH], b, &Cb, &Sb, &s_turns)
    cdef Number aSa = a * Sa, bSb = b * Sb

    # The minors phi psi, phi psi', phi' psi and phi' psi', times rho.
    cdef double lightness = 1 / rho
    cdef Number X = (g * (g * m[0] - 2 * m[1]) + m[2]) * lightness
    cdef Number Y = (e * (2 * m[1] - e * m[0]) - m[2]) * lightness
    cdef Number P = m[3], Q = m[4]
    cdef Number X1 = Ca * X + Sa * Q, Q1 = aSa * X + Ca * Q
    cdef Number P1 = Ca * P + Sa * Y, Y1 = aSa * P + Ca * Y
    cdef Number dX = (Cb * X1 + Sb * P1 - X * scale) * lightness
    cdef Number dY = (bSb * Q1 + Cb * Y1 - Y * scale) * lightness
    m[0] = m[0] * scale + dX - dY
    dX = e * dX
    dY = g * dY
    m[1] = m[1] * scale + dX - dY
    m[2] = m[2] * scale + e * dX - g * dY
    m[3] = bSb * X1 + Cb * P1
    m[4] = Cb * Q1 + Sb * Y1

    cdef Pack s_zeros = zeros_between(plain(P1), plain(m[3]), s_turns)
    return zeros_between(plain(P), plain(P1), p_turns) + where_positive(plain(b), -s_zeros, s_zeros)


cdef inline void decaying_minors(const Number* layer, double rho, Number ra, Number rb, Number* m) noexcept nogil:
    """The minors of a half-space. 1 - ra rb is formed without cancellation."""
    cdef Number g = layer[RIGIDITY]
    m[0] = (layer[P_RATIO] + layer[S_RATIO] * (1 - layer[P_RATIO])) * inverse(1 + ra * rb)
    m[1] = g * m[0] - rho
    m[2] = g * (m[1] - rho) + rho * rho
    m[3] = rho * rb
    m[4] = rho * ra


cdef inline Number decay_of(Number exponent, Number* loss) noexcept nogil:
    """exp(-exponent), and 1 minus it in `loss`."""
    cdef Pack decay, drop
    pack_exp(-plain(exponent), &decay, &drop)
    loss[0] = compose(exponent, -drop, decay, -decay)
    return compose(exponent, decay, -decay, decay)


cdef Pack cross_stiff_minors(const Number* layer, double rho, Number* m) noexcept nogil:
    """`cross_minors` for c far below vs, where the potentials are nearly parallel and it loses (vs/c)^8.

    The layer's compound matrix is split by its exponents, ra + rb and ra - rb, and nothing large cancels.
    """
    cdef Number ra = root(1 - layer[P_RATIO]), rb = root(1 - layer[S_RATIO])
    cdef Number r = ra * rb, g = layer[RIGIDITY], e = g - rho
    cdef Number[STATE_SIZE] fast, slow
    decaying_minors(layer, rho, ra, rb, &fast[0])
    slow[0] = 1 + r
    slow[1] = e + g * r
    slow[2] = e * e + g * g * r

    cdef Number fast_loss, slow_loss, unused
    cdef Number scale = decay_of(layer[KH] * (ra + rb), &fast_loss)
    decay_of(layer[KH] * (layer[S_RATIO] - layer[P_RATIO]) * inverse(ra + rb), &slow_loss)
    cdef Number slow_scale = decay_of(2 * layer[KH] * rb, &unused) * slow_loss

    cdef double lightness = 1 / rho
    cdef Number u1 = (2 * fast[1] * m[1] - fast[2] * m[0] - fast[0] * m[2]) * lightness
    cdef Number u2 = (2 * slow[1] * m[1] - slow[2] * m[0] - slow[0] * m[2]) * lightness
    cdef Number v1 = ra * m[3] + rb * m[4], v2 = ra * m[3] - rb * m[4]
    cdef Number weight = 0.25 * inverse(r)
    cdef Number du1 = weight * fast_loss * (fast_loss * u1 + (2 - fast_loss) * v1)
    cdef Number dv1 = weight * fast_loss * (fast_loss * v1 + (2 - fast_loss) * u1)
    cdef Number du2 = weight * slow_scale * (slow_loss * u2 + (2 - slow_loss) * v2)
    cdef Number dv2 = weight * slow_scale * (slow_loss * v2 + (2 - slow_loss) * u2)

    cdef Pack before = plain(m[3]), zero = splat(0)
    cdef Pack p_loss = plain(fast_loss) + plain(slow_loss) * plain(scale)
    cdef Pack between = (2 - p_loss) * plain(ra) * before + 0.5 * p_loss * plain(u1 + u2)
    cdef int i
    for i in range(3):
        m[i] = m[i] * scale + (fast[i] * du1 - slow[i] * du2) * lightness
    m[3] = m[3] * scale + rb * (dv1 + dv2)
    m[4] = m[4] * scale + ra * (dv1 - dv2)
    return zeros_between(before, between, zero) - zeros_between(between, plain(m[3]), zero)


cdef inline Pack cross_any_minors(const Number* layer, double rho, Number* m) noexcept nogil:
    """Each lane by the form that suits it. Both are accurate for c^2/vs^2 between 0.35 and 0.75."""
    cdef Pack stiff = 0.35 - plain(layer[S_RATIO])
    if not any_positive(stiff):
        return cross_minors(layer, rho, m)
    cdef Number[STATE_SIZE] other
    cdef Number[LAYER_SIZE] copy
    cdef int i
    for i in range(STATE_SIZE):
        other[i] = m[i]
    for i in range(LAYER_SIZE):
        copy[i] = layer[i]
    cdef Pack count = cross_stiff_minors(&copy[0], rho, &other[0])
    if any_positive(plain(layer[S_RATIO]) - 0.75):
        count = where_positive(stiff, count, cross_minors(layer, rho, m))
    else:
        stiff = splat(1)
    for i in range(STATE_SIZE):
        m[i] = where_positive(stiff, other[i], m[i])
    return count


cdef inline void cross_motion(const Number* layer, double rho, Number* v) noexcept nogil:
    """Haskell's (1953) 4 x 4 matrix on one solution, scaled by the growth of P, which is the faster."""
    cdef Number Ca, Sa, Cb, Sb
    cdef Pack half_turns, lag, unused, zero = splat(0)
    cdef Number a = 1 - layer[P_RATIO], b = 1 - layer[S_RATIO], g = layer[RIGIDITY], e = g - rho
    wave_functions(layer[KH], a, &Ca, &Sa, &half_turns)
    wave_functions(layer[KH], b, &Cb, &Sb, &half_turns)
    cdef Pack ra = where_positive(plain(a), root(plain(a)), zero), rb = where_positive(plain(b), root(plain(b)), zero)
    pack_exp(plain(layer[KH]) * (rb - ra), &lag, &unused)
    cdef Number phi = (g * v[0] - v[3]) * (1 / rho), dphi = (v[2] - e * v[1]) * (1 / rho)
    cdef Number psi = (g * v[1] - v[2]) * (lag * (1 / rho)), dpsi = (v[3] - e * v[0]) * (lag * (1 / rho))
    phi, dphi = Ca * phi + Sa * dphi, a * Sa * phi + Ca * dphi
    psi, dpsi = Cb * psi + Sb * dpsi, b * Sb * psi + Cb * dpsi
    v[0] = phi + dpsi
    v[1] = dphi + psi
    v[2] = g * dphi + e * psi
    v[3] = e * phi + g * dpsi


cdef inline Pack cross(Recursion kind, const Number* layer, double rho, Number* state) noexcept nogil:
    """Carry `state` from the base of a layer to its top. Returns what the layer adds to the count of modes."""
    if kind == MINORS:
        return cross_any_minors(layer, rho, state)
    if kind == LOVE:
        return cross_scalar(layer[KH], 1 - layer[S_RATIO], 0.5 * layer[RIGIDITY], layer[S_RATIO] * (1 / rho), state)
    cdef Number density = constant(layer[KH], splat(rho)), lightness = constant(layer[KH], splat(1 / rho))
    if kind == WATER:
        return cross_scalar(layer[KH], 1 - layer[P_RATIO], lightness, density, state)
    cross_motion(layer, rho, state)
    return splat(0)


cdef inline void start_in_half_space(Recursion kind, const Number* layer, double rho, Number rb,
                                     Number* state) noexcept nogil:
    """The state at the top of a half-space, in which rb^2 = 1 - c^2/vs^2."""
    cdef int i
    for i in range(STATE_SIZE):
        state[i] = constant(rb, splat(i == 0))
    if kind == LOVE:
        state[1] = 0.5 * layer[RIGIDITY] * rb
        return
    cdef Number ra = root(1 - layer[P_RATIO])
    if kind == MINORS:
        decaying_minors(layer, rho, ra, rb, state)
    else:
        state[1] = ra
        state[2] = layer[RIGIDITY] * ra
        state[3] = layer[RIGIDITY] - rho

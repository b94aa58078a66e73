"""Plane-wave coefficients of displacement at one interface: Aki and Richards (2002), equations 5.33 and 5.40.

With x along the ray, z down and d = +1 for a wave going down, P moves along vp (p, d eta) and SV along
vs (eta, -d p). Both are mirror symmetric, so one formula serves incidence from above and from below.
Written with the cosine of the S angle, it also holds for a fluid (vs = 0, cosine 1) and a vacuum (density 0).
"""

from ray_complex cimport WIDTH, Lanes, get, inverse, number, pair, put, times, vertical_slowness


cdef struct Medium:
    double vp
    double vs
    double density
    Lanes eta  # vertical slowness of P
    Lanes cosine  # of the angle of S


cdef struct Points:
    # The horizontal slowness is reference + offset. A wave whose slowness is the reference has its
    # vertical slowness multiplied by sheet, +1 or -1.
    double reference[WIDTH]
    double sheet[WIDTH]
    Lanes offset
    Lanes p


cdef struct Scattering:
    Lanes in_plane[2][4]  # [incident P, SV][reflected P, reflected SV, transmitted P, transmitted SV]
    Lanes transverse[2]  # SH: reflected, transmitted


cdef inline void set_point(Points* points, int i, double reference, number offset, double sheet) noexcept nogil:
    points.reference[i] = reference
    points.sheet[i] = sheet
    put(&points.offset, i, offset)
    put(&points.p, i, offset + reference)


cdef inline Lanes _vertical(double velocity, double scale, const Points* points) noexcept nogil:
    cdef Lanes result
    cdef int i
    cdef double slowness = 1.0 / velocity, sheet
    for i in range(WIDTH):
        sheet = points.sheet[i]
        sheet = sheet if points.reference[i] == slowness else 1.0
        put(&result, i, times(scale * sheet, vertical_slowness(slowness, points.reference[i], get(&points.offset, i))))
    return result


cdef inline void set_medium(Medium* medium, double vp, double vs, double density, const Points* points) noexcept nogil:
    cdef int i
    medium.vp, medium.vs, medium.density = vp, vs, density
    for i in range(WIDTH):
        put(&medium.eta, i, pair(1.0 / vp, 0))
        put(&medium.cosine, i, pair(1, 0))
    if density > 0:
        medium.eta = _vertical(vp, 1.0, points)
    if vs > 0:
        medium.cosine = _vertical(vs, vs, points)


cdef inline void scatter(Scattering* out, const Medium* near, const Medium* far, const Lanes* slowness) noexcept nogil:
    """Waves that arrive through `near`. Entries for an S wave in a fluid or a vacuum have no meaning."""
    cdef Scattering result
    cdef int i
    cdef double alpha1 = near.vp, beta1 = near.vs, rho1 = near.density
    cdef double beta2 = far.vs, rho2 = far.density, ratio = 1.0 / far.vp, back = 1.0 / alpha1
    cdef double d = 2 * (rho2 * beta2 * beta2 - rho1 * beta1 * beta1)
    cdef double both_fluid = 1.0 if beta1 == 0 and beta2 == 0 else 0.0
    cdef number p, p2, a, b, c, eta1, eta2, cos1, cos2, e, f, g, h, over, cross1, cross2, mixed, from_p, from_s
    for i in range(WIDTH):
        p = get(slowness, i)
        p2 = p * p
        eta1, eta2, cos1, cos2 = get(&near.eta, i), get(&far.eta, i), get(&near.cosine, i), get(&far.cosine, i)
        a = pair(rho2 - rho1, 0) - times(d, p2)
        b = pair(rho2, 0) - times(d, p2)
        c = pair(rho1, 0) + times(d, p2)
        cross1, cross2 = times(d, eta1 * cos2), times(d, eta2 * cos1)
        e = b * eta1 + c * eta2
        f = times(beta2, b * cos1) + times(beta1, c * cos2) + pair(both_fluid, 0)
        g = times(beta2, a) - cross1
        h = times(beta1, a) - cross2
        over = inverse(e * f + g * h * p2)
        mixed = (times(beta2, a * b) + times(d, c * eta2 * cos2)) * p
        from_p, from_s = times(2 * alpha1, eta1 * over), times(2, cos1 * over)
        put(&result.in_plane[0][0], i, ((b * eta1 - c * eta2) * f - (times(beta2, a) + cross1) * h * p2) * over)
        put(&result.in_plane[0][1], i, -(from_p * mixed))
        put(&result.in_plane[0][2], i, times(rho1 * ratio, from_p * f))
        put(&result.in_plane[0][3], i, times(rho1, from_p * h * p))
        put(&result.in_plane[1][0], i, times(-beta1 * back, from_s * mixed))
        put(
            &result.in_plane[1][1],
            i,
            ((times(beta1, a) + cross2) * g * p2 - (times(beta2, b * cos1) - times(beta1, c * cos2)) * e) * over,
        )
        put(&result.in_plane[1][2], i, times(-rho1 * beta1 * ratio, from_s * g * p))
        put(&result.in_plane[1][3], i, times(rho1 * beta1, from_s * e))
        a, b = times(rho1 * beta1, cos1), times(rho2 * beta2, cos2)
        over = inverse(a + b + pair(both_fluid, 0))
        put(&result.transverse[0], i, (a - b) * over)
        put(&result.transverse[1], i, times(2, a * over))
    out[0] = result

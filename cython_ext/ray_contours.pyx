"""Where a ray family's time t(p) = p distance + sum of thickness sqrt(slowness**2 - p**2) is stationary, or real.

A family is a row of `thickness`, with a column for each entry of `slowness`. Its horizontal slowness is given as
an offset from its reference, the least slowness that it travels with.
"""

from libc.math cimport INFINITY, NAN, fabs, sqrt
from libc.stdlib cimport free, malloc

from ray_complex cimport inverse, norm, number, pair, times, vertical_slowness


cdef struct Segment:
    double thickness
    double slowness
    double eta  # at the saddle


cdef struct Ray:
    Segment* segments
    int count
    double reference
    double saddle


cdef struct Slope:
    number lag
    number rate


cdef void gather(Ray* ray, const double* thickness, const double[::1] slowness) noexcept nogil:
    cdef int k
    ray.count, ray.reference = 0, INFINITY
    for k in range(slowness.shape[0]):
        if thickness[k] > 0:
            ray.segments[ray.count] = Segment(thickness[k], slowness[k], 0)
            ray.reference = min(ray.reference, slowness[k])
            ray.count += 1


cdef Segment* allocate(Py_ssize_t count) except NULL:
    cdef Segment* segments = <Segment*>malloc(count * sizeof(Segment))
    if not segments:
        raise MemoryError
    return segments


def saddles(const double[:, ::1] thickness, const double[::1] slowness, const double[::1] distance,
            double[:, ::1] out):
    """Fill rows of `out` with reference, offset, time, distance over p, and d distance / dp, for each family.

    The distance is a concave, rising function of the tangent of the fastest leg's angle, so Newton's method
    climbs to it from zero without overshooting.
    """
    cdef Ray ray
    cdef Py_ssize_t row
    cdef int k
    cdef double tangent, step, reach, rate, delay, secant2, eta, q, least
    ray.segments = allocate(slowness.shape[0])
    with nogil:
        for row in range(thickness.shape[0]):
            gather(&ray, &thickness[row, 0], slowness)
            tangent, step, least = 0, INFINITY, ray.reference
            while True:
                secant2, reach, rate, delay = 1 + tangent * tangent, 0, 0, 0
                for k in range(ray.count):
                    q = ray.segments[k].slowness
                    eta = sqrt((q - least) * (q + least) + least * least / secant2)
                    delay += ray.segments[k].thickness * eta
                    reach += ray.segments[k].thickness / eta
                    rate += ray.segments[k].thickness * q * q / (eta * eta * eta)
                if not step > 1e-12 * tangent:
                    break
                step = (distance[row] * sqrt(secant2) - least * tangent * reach) * secant2 / (least * rate)
                tangent += step
            out[0, row] = least
            out[1, row] = -least / (secant2 + tangent * sqrt(secant2))
            out[2, row] = least * tangent / sqrt(secant2) * distance[row] + delay
            out[3, row] = reach
            out[4, row] = rate
    free(ray.segments)


cdef inline Slope slope(const Ray* ray, number shift) noexcept nogil:
    """t(p) less its value at the saddle, and dt/dp, at p = saddle + shift. The first order cancels by hand."""
    cdef int k
    cdef double p0 = ray.reference + ray.saddle, q, eta0
    cdef number p = shift + pair(p0, 0), total = shift + pair(2 * p0, 0), eta, lag = 0, rate = 0, term
    for k in range(ray.count):
        q, eta0 = ray.segments[k].slowness, ray.segments[k].eta
        eta = vertical_slowness(q, ray.reference, shift + pair(ray.saddle, 0))
        term = times(ray.segments[k].thickness * q * q / eta0, total * inverse(times(eta0, p) + times(p0, eta)))
        lag += term * inverse(eta + pair(eta0, 0))
        rate += term * inverse(eta)
    return Slope(-(shift * shift * lag), -(shift * rate))


cdef inline bint solve(const Ray* ray, double lag, number* shift, Slope* at) noexcept nogil:
    """Damped Newton from `shift`. t(p) is one to one in the first quadrant, so any root there is the root."""
    cdef int _iteration, _halving
    cdef number step, trial
    cdef Slope after
    cdef double p0 = ray.reference + ray.saddle, error
    for _iteration in range(200):
        step = (pair(lag, 0) - at.lag) * inverse(at.rate)
        error = norm(at.lag - pair(lag, 0))
        if error < 1e-29 * lag * lag:
            return True
        for _halving in range(80):
            trial = shift[0] + step
            trial.real = max(trial.real, -p0)
            if trial.imag > 0 if lag > 0 else trial.real < 0:
                after = slope(ray, trial)
                if norm(after.lag - pair(lag, 0)) < error:
                    break
            if error < 1e-22 * lag * lag:
                return True
            step = times(0.5, step)
        else:
            return False
        shift[0], at[0] = trial, after
    return False


def contours(const double[:, ::1] thickness, const double[::1] slowness, const double[::1] saddle,
             const int[::1] family, const double[:, ::1] lags, number[:, ::1] offsets, number[:, ::1] rates):
    """Points of Cagniard contours, and dp/dt there; NaN on failure. Each row of `lags` rises and has one sign.

    A lag is a time after the family's geometrical arrival. Before that arrival the contour is on the real axis.
    """
    cdef Ray ray
    cdef Slope at
    cdef Py_ssize_t row, i
    cdef int k
    cdef double curvature, q, lag, least
    cdef number shift = 0
    ray.segments = allocate(slowness.shape[0])
    with nogil:
        for row in range(lags.shape[0]):
            gather(&ray, &thickness[family[row], 0], slowness)
            ray.saddle, curvature, least = saddle[family[row]], 0, ray.reference
            for k in range(ray.count):
                q = ray.segments[k].slowness
                ray.segments[k].eta = sqrt((q - least - ray.saddle) * (q + least + ray.saddle))
                curvature += ray.segments[k].thickness * q * q / ray.segments[k].eta ** 3
            for i in range(lags.shape[1]):
                lag = lags[row, i]
                if i == 0:
                    q = sqrt(2 * fabs(lag) / curvature)
                    shift = pair(0, q) if lag > 0 else pair(-min(q, least + ray.saddle), 0)
                else:
                    # p is nearly linear in the square root of the lag.
                    shift += times(2 * (sqrt(lag / lags[row, i - 1]) - 1) * lags[row, i - 1], rates[row, i - 1])
                    if not (shift.imag > 0 and shift.real >= -least - ray.saddle if lag > 0 else shift.real < 0):
                        shift = offsets[row, i - 1] - pair(ray.saddle, 0)
                at = slope(&ray, shift)
                if not solve(&ray, lag, &shift, &at):
                    shift = pair(NAN, NAN)
                offsets[row, i] = shift + pair(ray.saddle, 0)
                rates[row, i] = inverse(at.rate)
    free(ray.segments)

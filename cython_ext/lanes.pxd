"""Elementary functions with no branch and no libm call, so that a loop over lanes vectorises.

The polynomials are Chebyshev fits on the reduced range, good to about 2e-16.
"""

from libc.stdint cimport uint64_t


cdef extern from *:
    """
    /* Adding this rounds a double to the nearest integer, which is left in the low bits. */
    #define LANES_ROUNDER 6755399441055744.0
    """
    const double ROUNDER "LANES_ROUNDER"


cdef union Bits:
    double value
    uint64_t bits


cdef struct SinCos:
    double sin
    double cos


cdef struct Exponential:
    double value
    double minus_one


cdef inline Exponential lane_exp_pair(double x) noexcept nogil:
    """exp(x), and exp(x) - 1 without cancellation, for x <= 700. Below -300 it stays at exp(-300).

    The floor keeps a product of two results clear of subnormal numbers, which are slow.
    """
    cdef Bits scale
    cdef Exponential result
    x = x if x > -300.0 else -300.0
    scale.value = x * 1.4426950408889634 + ROUNDER
    cdef double n = scale.value - ROUNDER
    cdef double r = (x - n * 0.6931471803691238) - n * 1.9082149292705877e-10
    # Estrin's scheme: the callers wait on this chain, and Horner's is twice as long.
    cdef double r2 = r * r, r4 = r2 * r2
    cdef double low = (0.5000000000000001 + 0.16666666666666669 * r) + r2 * (
        0.04166666666662404 + 0.008333333333330055 * r)
    cdef double high = (0.0013888888917258759 + 0.00019841269863088255 * r) + r2 * (
        2.4801521225986432e-05 + 2.7557268406190795e-06 * r)
    cdef double p = (low + r4 * (high + r4 * (2.7620121717381933e-07 + 2.51004110820149e-08 * r))) * r2 + r
    scale.bits = (scale.bits + 1023) << 52
    result.value = scale.value * p + scale.value
    result.minus_one = scale.value * p + (scale.value - 1.0)
    return result


cdef inline double lane_exp(double x) noexcept nogil:
    return lane_exp_pair(x).value


cdef inline SinCos lane_sincos(double x) noexcept nogil:
    """Sine and cosine, to an absolute 4e-16 for |x| < 3e6 and to the rounding of x beyond."""
    cdef Bits turns, sign
    cdef SinCos result
    turns.value = x * 0.3183098861837907 + ROUNDER
    cdef double n = turns.value - ROUNDER
    cdef double r = (x - n * 3.1415926534682512) - n * 1.2154201013012384e-10
    cdef double z = r * r
    cdef double s = 2.731365867494017e-15
    s = s * z - 7.643963965925357e-13
    s = s * z + 1.6058977114074673e-10
    s = s * z - 2.505210761393476e-08
    s = s * z + 2.7557319219139183e-06
    s = s * z - 0.00019841269841254885
    s = s * z + 0.008333333333333316
    s = s * z - 0.16666666666666666
    cdef double c = 4.627526516965407e-14
    c = c * z - 1.146467789230149e-11
    c = c * z + 2.087663049158218e-09
    c = c * z - 2.755731776152069e-07
    c = c * z + 2.4801587292400646e-05
    c = c * z - 0.0013888888888860542
    c = c * z + 0.04166666666666633
    c = c * z - 0.5
    sign.value = 1.0
    sign.bits = sign.bits | (turns.bits << 63)
    result.sin = sign.value * (s * (z * r) + r)
    result.cos = sign.value * (c * z + 1.0)
    return result

"""The spectrum of each geometrical arrival, but for its amplitude."""

from lanes cimport SinCos, lane_exp, lane_sincos
from ray_complex cimport inverse, number, pair, times

cdef enum:
    BLOCK = 64


cdef inline number exponential(number z) noexcept nogil:
    cdef SinCos turn = lane_sincos(z.imag)
    # The floor keeps single precision clear of subnormal numbers.
    return times(lane_exp(z.real if z.real > -40 else -40), pair(turn.cos, turn.sin))


def delays(const double[::1] time, const double[::1] inverse_q, const double[::1] decay,
           const double[::1] s_real, const double[::1] s_imag, const double[::1] law_real,
           const double[::1] law_imag, float[:, ::1] out):
    """out[arrival] = exp(-s time / (1 + law inverse_q)), times (s + 2 decay) / (s + decay)**2 if decay > 0.

    `s` rises evenly from the real axis. Real and imaginary parts alternate in `out`.
    """
    cdef Py_ssize_t row, block, first, j, size, count = s_real.shape[0]
    cdef double loss, rate, delay
    cdef double re[BLOCK]
    cdef double im[BLOCK]
    cdef double base_re[BLOCK]
    cdef double base_im[BLOCK]
    cdef number value, pole, shift, stride
    cdef float* target
    with nogil:
        for row in range(time.shape[0]):
            loss, rate, delay = inverse_q[row], decay[row], time[row]
            for j in range(min(count, <Py_ssize_t>BLOCK)):
                value = exponential(times(-delay, pair(s_real[j], s_imag[j])))
                base_re[j], base_im[j] = value.real, value.imag
            shift, stride = 1, exponential(pair(0, -delay * s_imag[min(count - 1, <Py_ssize_t>BLOCK)]))
            for block in range((count + BLOCK - 1) // BLOCK):
                first = block * BLOCK
                size, target = min(count - first, <Py_ssize_t>BLOCK), &out[row, 2 * first]
                if loss > 0:
                    for j in range(size):
                        value = inverse(pair(1 + loss * law_real[first + j], loss * law_imag[first + j]))
                        value = exponential(times(-delay, pair(s_real[first + j], s_imag[first + j]) * value))
                        re[j], im[j] = value.real, value.imag
                else:
                    for j in range(size):
                        value = pair(base_re[j], base_im[j]) * shift
                        re[j], im[j] = value.real, value.imag
                    shift = shift * stride
                if rate > 0:
                    for j in range(size):
                        pole = inverse(pair(s_real[first + j] + rate, s_imag[first + j]))
                        value = pair(re[j], im[j]) * (pole + times(rate, pole * pole))
                        re[j], im[j] = value.real, value.imag
                for j in range(size):
                    target[2 * j], target[2 * j + 1] = <float>re[j], <float>im[j]

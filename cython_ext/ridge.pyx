"""The best connected chain of envelope peaks across a bank of filters, by dynamic programming."""

from libc.math cimport fabs


def best_chain(
    const long long[::1] row,
    const double[::1] time,
    const double[::1] omega,
    const double[::1] chirp,
    const double[::1] reach,
    const double[::1] reward,
    long long longest_step,
    double drift,
    double[::1] score,
    long long[::1] chain,
):
    """Write the chain's indices to `chain`, last first, and return how many there are.

    Peaks come sorted by `row`. Two are linked if their times differ, beyond what their `chirp` (d time / d omega)
    explains, by less than the sum of their `reach` plus `drift` times the time for each row skipped. A chain may
    start and stop anywhere. `score` is scratch.
    """
    cdef Py_ssize_t count = row.shape[0], first = 0, best = 0, length = 0, peak, earlier
    cdef long long skipped
    cdef double rise, explained, jump, allowed, total, gain
    if count == 0:
        return 0
    cdef long long[::1] link = chain.copy()
    with nogil:
        for peak in range(count):
            while row[first] < row[peak] - longest_step:
                first += 1
            gain = 0.0
            link[peak] = -1
            for earlier in range(first, peak):
                skipped = row[peak] - row[earlier] - 1
                if skipped < 0:
                    break
                rise = time[peak] - time[earlier]
                explained = 0.5 * (chirp[peak] + chirp[earlier]) * (omega[peak] - omega[earlier])
                jump = fabs(rise)
                if rise * explained > 0:
                    jump = max(jump - fabs(explained), 0.25 * jump)
                allowed = reach[peak] + reach[earlier] + drift * skipped * fabs(time[peak])
                if jump < allowed:
                    # A long jump forfeits most of the reward, so the straighter of two ridges wins.
                    total = score[earlier] - 0.9 * reward[peak] * (jump / allowed) * (jump / allowed)
                    if total > gain:
                        gain = total
                        link[peak] = earlier
            score[peak] = gain + reward[peak]
            if score[peak] > score[best]:
                best = peak
        while best >= 0:
            chain[length] = best
            length += 1
            best = link[best]
    return length

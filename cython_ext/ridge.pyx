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
    double steepest,
    double[::1] score,
    long long[::1] chain,
):
    """Write the chain's indices to `chain`, last first, and return how many there are. `score` is scratch.

    Peaks come sorted by `row`, and a chain may start and stop anywhere. Peaks of neighbouring rows are linked if
    their times differ by less than the sum of their `reach`, beyond what their `chirp` (d time / d omega) explains.
    Across skipped rows the time may instead grow by the part `drift` a row.

    A hop to an overtone or a body wave looks like a group that speeds up sharply towards short periods, so log
    time may fall with log frequency no faster than `steepest`.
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
                allowed = reach[peak] + reach[earlier]
                if -rise * omega[peak] > (
                    steepest * time[peak] * fabs(omega[peak] - omega[earlier]) + 0.15 * allowed * omega[peak]
                ):
                    continue
                jump = fabs(rise)
                explained = 0.5 * (chirp[peak] + chirp[earlier]) * (omega[peak] - omega[earlier])
                if skipped == 0 and rise * explained > 0:
                    jump = max(jump - fabs(explained), 0.25 * jump)
                allowed += drift * skipped * time[peak] * (1.0 if rise > 0 else 0.25)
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

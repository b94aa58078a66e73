"""Whether Markov chains have mixed (Vehtari and others, 2021). Draws are (steps, chains, parameters)."""

import numpy as np

from seistools.arrays import Floats


def r_hat(draws: Floats) -> Floats:
    """Rank-normalised split R-hat of each parameter: the worse of that of its centre and of its spread."""
    worst = np.empty(draws.shape[2])
    half = len(draws) // 2
    for index in range(len(worst)):
        halves = np.hstack([draws[:half, :, index], draws[-half:, :, index]])
        folded = np.abs(halves - np.median(halves))
        worst[index] = max(_scale_reduction(_normal_scores(each)) for each in (halves, folded))
    return worst


def _normal_scores(values: Floats) -> Floats:
    from scipy.special import ndtri

    _, which, counts = np.unique(values, return_inverse=True, return_counts=True)
    ranks = np.cumsum(counts) - (counts - 1) / 2
    return ndtri((ranks - 0.375) / (values.size + 0.25))[which].reshape(values.shape)


def _scale_reduction(chains: Floats) -> float:
    within, between = chains.var(axis=0, ddof=1).mean(), chains.mean(axis=0).var(ddof=1)
    return float(np.sqrt(1 - 1 / len(chains) + between / within)) if within > 1e-20 else np.inf


def effective_size(draws: Floats) -> Floats:
    """How many independent samples the draws of each parameter are worth."""
    steps, chains, count = draws.shape
    sizes = np.ones(count)
    for index in range(count):
        series = draws[:, :, index]
        power = np.abs(np.fft.rfft(series - series.mean(axis=0), 2 * steps, axis=0)) ** 2
        covariance = np.fft.irfft(power.mean(axis=1))[: steps - steps % 2] / steps
        variance = covariance[0] + series.mean(axis=0).var(ddof=1)
        if variance > 0:
            pairs = (1 - (covariance[0] - covariance) / variance).reshape(-1, 2).sum(axis=1)
            # Geyer's (1992) rule: the sums of pairs fall, and are noise once one is negative.
            time = 2 * np.maximum(np.minimum.accumulate(pairs), 0).sum() - 1
            sizes[index] = steps * chains / max(time, 1)
    return sizes

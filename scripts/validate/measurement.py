"""Every method of measurement on mode sums of AFRIC with Q: the table in docs/measurement.md.

Usage: measurement.py [NOISE DRAWS]
"""

import sys
import warnings
from functools import cache, partial

import numpy as np

import seistools
from seistools.measure.group import GROUP_METHODS
from seistools.measure.phase import PHASE_METHODS

PERIODS = np.arange(15.0, 61.0, 2.5)
AFRIC = seistools.load_model("afric")
QS = np.where(AFRIC.tops < 36, 300.0, 150.0)
MODEL = AFRIC.replace(qp=2 * QS, qs=QS)
SOURCE = seistools.PointSource.double_couple(3, 0, 90, 0, 1e17)
LINE = (seistools.Receiver(2000, 25), seistools.Receiver(3000, 25))
TRIANGLE = (seistools.Receiver(2000, 25), seistools.Receiver(2400, 22), seistools.Receiver(2300, 31))


@cache
def records_of(wave, receivers, whole):
    engine = seistools.ModeSum(MODEL) if whole else seistools.ModeSum(MODEL, wave=wave, modes=0)
    component = "T" if wave == "love" else "Z"
    stream = seistools.synthesize(engine, SOURCE, receivers, dt=1, npts=2048, components=component)
    return seistools.read_records(stream)


def with_noise(records, rng):
    """White noise whose RMS is 10 % of that of the wavetrain, between 4.5 and 2.8 km/s."""
    return [
        each.replace(
            data=each.data
            + 0.1
            * each.between(each.distance / 4.5, each.distance / 2.8).data.std()
            * rng.standard_normal(len(each.data))
        )
        for each in records
    ]


def group(method, records, **more):
    return [seistools.measure_group_velocity(each, PERIODS, method=method, **more).curves for each in records]


def interstation(records):
    return [seistools.measure_group_velocity(records[0], PERIODS, far=records[1]).curves]


def phase(method, records):
    return [seistools.measure_phase_velocity(records, PERIODS, method=method).curves]


def quality(records):
    return [seistools.measure_q(records, PERIODS)]


GROUP, PHASE = ("group_km_s", "group_error_km_s"), ("phase_km_s", "phase_error_km_s")
CASES = {
    **{f"group, {method}": (partial(group, method), LINE, *GROUP) for method in GROUP_METHODS},
    "group, mft with --phase-match": (partial(group, "mft", phase_match=True), LINE, *GROUP),
    "group, mft with --interstation": (interstation, LINE, *GROUP),
    **{
        f"phase, {method}": (partial(phase, method), TRIANGLE if method == "tripartite" else LINE, *PHASE)
        for method in PHASE_METHODS
    },
    "gamma": (quality, LINE, "gamma_1_km", "gamma_error_1_km"),
    "Q": (quality, LINE, "q", "q_error"),
}


def score(measure, column, error, record_sets, truth):
    """The part of the periods kept, and for those the relative misses and the misses in errors."""
    curves = [each for records in record_sets for each in measure(records)]
    picks = seistools.Curves.concatenate(curves)
    true = truth[column][np.searchsorted(PERIODS, picks.period_s)]
    miss = np.abs(picks[column] - true)
    return picks.size / (len(curves) * len(PERIODS)), 100 * miss / true, miss / picks[error]


def random_earthquakes(count):
    """Whole mode sums of random sources and distances, where the source phase and overtones count."""
    rng, scores = np.random.default_rng(2), {"group": [], "phase": []}
    for index in range(count):
        wave, near = ("rayleigh", "love")[index % 2], rng.uniform(1000, 3000)
        source = seistools.PointSource.double_couple(*rng.uniform([2, 0, 20, -180], [30, 360, 90, 180]), 1e17)
        receivers = [seistools.Receiver(near), seistools.Receiver(near + rng.uniform(200, 1200))]
        engine, component = seistools.ModeSum(MODEL), "ZT"[index % 2]
        stream = seistools.synthesize(engine, source, receivers, dt=2, npts=1024, components=component)
        records, truth = (
            with_noise(seistools.read_records(stream), rng),
            seistools.dispersion(MODEL, PERIODS, wave),
        )
        scores["group"].append(score(partial(group, "mft"), *GROUP, [records], truth)[1:])
        scores["phase"].append(score(partial(phase, "fourier"), *PHASE, [records], truth)[1:])
    for kind, parts in scores.items():
        misses, errors = np.concatenate(parts, axis=1)
        print(
            f"{count} random earthquakes, {kind}: 68 % within {np.percentile(misses, 68):.2f} %; "
            f"{np.mean(errors < 1):.0%} within one error and {np.mean(errors < 2):.0%} within two"
        )


def main(draws):
    warnings.simplefilter("ignore", seistools.SeistoolsWarning)
    print(
        "| method | wave | clean, worst | noisy, 68 % within | kept | within 1 error | within 2 | "
        "all modes, worst | within 2 |"
    )
    print("|---" * 9 + "|")
    for name, (measure, receivers, *columns) in CASES.items():
        for wave in ("rayleigh", "love"):
            truth, rng = seistools.dispersion(MODEL, PERIODS, wave), np.random.default_rng(1)
            alone = records_of(wave, receivers, whole=False)
            _, clean, _ = score(measure, *columns, [alone], truth)
            kept, noisy, errors = score(
                measure, *columns, [with_noise(alone, rng) for _ in range(draws)], truth
            )
            _, whole, whole_errors = score(
                measure, *columns, [records_of(wave, receivers, whole=True)], truth
            )
            print(
                f"| {name} | {wave.capitalize()} | {clean.max():.2f} % | {np.percentile(noisy, 68):.2f} % "
                f"| {100 * kept:.0f} % | {100 * np.mean(errors < 1):.0f} % | "
                f"{100 * np.mean(errors < 2):.0f} % "
                f"| {whole.max():.2f} % | {100 * np.mean(whole_errors < 2):.0f} % |",
                flush=True,
            )
    random_earthquakes(draws)


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 30)

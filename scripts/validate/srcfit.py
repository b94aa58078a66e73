"""Print the figures that docs/srcfit.md quotes. The real earthquakes need ../shared/data."""

import tempfile
import warnings
from pathlib import Path

import numpy as np

import seistools
from seistools.inversion.source.result import SourceFit
from seistools.io.greens import StoredEngine
from seistools.io.records import read_records
from seistools.signal.record import Record
from seistools.sources.mechanism import double_couple, kagan_angle, moment_from_magnitude
from seistools.synthesis.plan import make_plan
from seistools.synthesis.stage import seismograms

RECORDS = Path(__file__).resolve().parents[3] / "shared" / "data" / "records"
EARTHQUAKES = {
    "mtcarmel_2008": ("CUS.mod", "*.[zrt]", (0.02, 0.1), {"motion": "velocity", "scale": 0.01}, (296, 83, 5)),
    "byron_2019": ("gil7.d", "sac", (0.02, 0.05), {"motion": "displacement"}, (233, 66, -6)),
}
DEPTHS = np.arange(2.0, 22.0)


def flagged(fit: SourceFit) -> set[str]:
    return {trace.name for station in fit.stations for trace in station.traces if trace.flaw}


def random_sources(count: int = 20) -> None:
    """Locked modes make the records, each station up to 2 s off time, and the propagator fits them."""
    model, rng = seistools.load_model("central-us"), np.random.default_rng(0)
    maker, engine = seistools.ModeSum(model, locked=True), seistools.Propagator(model)
    errors = []
    for _ in range(count):
        tensor = double_couple(*rng.uniform([0, 0, -180], [360, 90, 180]), moment_from_magnitude(5))
        source = seistools.PointSource(rng.choice(DEPTHS[1:-1]), tensor)
        receivers = [seistools.Receiver(*place) for place in rng.uniform([100, 0], [400, 360], (6, 2))]
        delays = dict(zip((r.distance for r in receivers), rng.uniform(-2, 2, 6), strict=True))
        records = [
            Record(
                trace.data,
                trace.dt,
                delays[trace.receiver.distance],
                distance=trace.receiver.distance,
                azimuth=trace.receiver.azimuth,
                component=trace.component,
                code=f".{trace.receiver.name}..",
            )
            for trace in seismograms(maker, make_plan(model, [[source]], receivers, dt=2, motion="velocity"))
        ]
        fit = seistools.fit_source(engine, records, DEPTHS, (0.02, 0.08), motion="velocity")
        errors.append(
            [kagan_angle(fit.moment_tensor, tensor), fit.mw - 5, fit.depth - source.depth, len(flagged(fit))]
        )
    angle, mw, depth, flags = np.abs(errors).max(axis=0)
    print(f"{count} sources, worst: {angle:.2f} degrees, {mw:.4f} in Mw, {depth:g} km, {flags:g} named")


def earthquake(name: str, store: str) -> None:
    model, pattern, band, units, published = EARTHQUAKES[name]
    engine = StoredEngine(
        seistools.Propagator(seistools.load_model(RECORDS / name / model)), store, "propmat"
    )
    records = read_records(sorted((RECORDS / name).glob(pattern)))
    fit = seistools.fit_source(engine, records, DEPTHS, band, **units)
    print(
        f"{name}: {np.round(fit.nodal_planes).tolist()}, Mw {fit.mw:.2f}, {fit.depth:g} km, "
        f"{kagan_angle(fit.moment_tensor, double_couple(*published)):.1f} degrees from the published, "
        f"variance reduction {fit.variance_reduction:.0f} %, named {sorted(flagged(fit))}"
    )
    missed, angles = [], []
    sound = [i for i, r in enumerate(records) if f"{r.station}.{r.component}" not in flagged(fit)]
    for index in sound:
        given = [r.replace(data=-r.data) if i == index else r for i, r in enumerate(records)]
        other = seistools.fit_source(engine, given, DEPTHS[::2], band, **units)
        angles.append(kagan_angle(other.moment_tensor, fit.moment_tensor))
        if (trace := f"{records[index].station}.{records[index].component}") not in flagged(other):
            missed.append(f"{trace} ({angles[-1]:.0f} degrees{', warned' * bool(other.doubts)})")
    print(f"  {len(sound)} traces reversed in turn: missed {missed}; moved at most {max(angles):.0f} degrees")


if __name__ == "__main__":
    warnings.simplefilter("ignore", seistools.SeistoolsWarning)
    random_sources()
    with tempfile.TemporaryDirectory() as scratch:
        for folder in EARTHQUAKES if RECORDS.is_dir() else ():
            earthquake(folder, scratch)

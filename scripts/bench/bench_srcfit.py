"""The source search, from stored Green's functions, against computing those functions."""

import tempfile
import warnings

import numpy as np
from harness import best_time, report, seconds

import seistools
from seistools.greens import Greens, GreensRequest
from seistools.io.greens import StoredEngine
from seistools.io.traces import record_of_trace
from seistools.sources.mechanism import kagan_angle

# The nine stations that recorded the 2008 Mt Carmel earthquake: distance in km, and azimuth.
PLACES = [
    (142, 99),
    (142.5, 235),
    (143, 56),
    (206, 277),
    (228, 258),
    (258, 179),
    (277, 216),
    (297, 263),
    (412, 207),
]
DEPTHS, BAND = np.arange(2.0, 22.0), (0.02, 0.1)


class Watched:
    """The propagator, keeping the request that the fit makes of it."""

    def __init__(self, engine: seistools.Propagator) -> None:
        self.engine, self.model = engine, engine.model

    def greens(self, request: GreensRequest) -> list[Greens]:
        self.request = request
        return self.engine.greens(request)


def main() -> None:
    warnings.simplefilter("ignore", seistools.SeistoolsWarning)
    engine = seistools.Propagator(seistools.load_model("central-us"), jobs=1)
    source = seistools.PointSource.double_couple(15, 296, 83, 5, 8e16)
    receivers = [seistools.Receiver(*place) for place in PLACES]
    stream = seistools.synthesize(engine, source, receivers, dt=1.0, npts=250, motion="velocity")
    noise = np.random.default_rng(0).normal(size=(len(stream), 250))
    for trace, row in zip(stream, noise, strict=True):
        trace.data += 0.3 * trace.data.std() * row
    records = [record_of_trace(trace) for trace in stream]

    watched = Watched(engine)
    with tempfile.TemporaryDirectory() as folder:
        stored = StoredEngine(watched, folder, "propmat")
        fit = seistools.fit_source(stored, records, DEPTHS, BAND)
        if kagan_angle(fit.moment_tensor, source.moment_tensor) > 3 or abs(fit.depth - 15) > 1:
            raise SystemExit("srcfit missed the source")
        search = best_time(lambda: seistools.fit_source(stored, records, DEPTHS, BAND), 2.0)
    computing = best_time(lambda: engine.greens(watched.request), 2.0)
    report(
        "srcfit from stored Green's functions, over computing them (20 depths, 9 stations)",
        search / computing,
        f"{seconds(search)} with loading, filtering, screening and jackknife; {seconds(computing)}",
        at_most=1,
    )


if __name__ == "__main__":
    main()

"""The stage against the whole-space closed form, worked out in time and without Green's functions."""

import math
import warnings

import numpy as np
import pytest
from references import misfit
from whole_space import DENSITY, VP, VS, WholeSpace, displacement

from seistools import InputError, PointSource, Receiver, RectangularFault, SeistoolsWarning, synthesize
from seistools.errors import SeistoolsNote
from seistools.greens import MOMENT_NAMES
from seistools.signal.response import PoleZero, wwssn
from seistools.sources.mechanism import double_couple

pytestmark = pytest.mark.filterwarnings("ignore::seistools.errors.SeistoolsNote")

TENSOR = np.array([1, -2, 3, 4, -5, 6]) * 1e14
SOURCE = PointSource(8, TENSOR, stf="gaussian:1.6")
RECEIVER = Receiver.at_offset(20, 15)
TIMES = 0.1 * np.arange(160)


def traces(source=SOURCE, receivers=RECEIVER, engine=None, **options):
    options = {"dt": 0.1, "npts": 160, "components": "ZNE"} | options
    return np.array(
        [trace.data for trace in synthesize(engine or WholeSpace(), source, receivers, **options)]
    )


@pytest.mark.parametrize("wrap", [1e-3, 0.1, 1])
def test_displacement_and_its_static_offset_are_exact_for_any_damping(wrap):
    assert misfit(traces(engine=WholeSpace(wrap)), displacement(TENSOR, [20, 15, -8], TIMES, 1.6)) < 1e-6


def test_velocity_and_acceleration_are_the_derivatives():
    before, now, after = (displacement(TENSOR, [20, 15, -8], TIMES + h, 1.6) for h in (-1e-4, 0, 1e-4))
    assert misfit(traces(motion="velocity"), (after - before) / 2e-4) < 1e-5
    assert misfit(traces(motion="acceleration"), (after - 2 * now + before) / 1e-8) < 1e-4


@pytest.mark.parametrize("seed", range(6))
def test_random_sub_events_add_up_at_random_receivers(seed):
    rng = np.random.default_rng(seed)
    sources, places = [], rng.uniform([-20, -20, 0], [20, 20, 9], (3, 3))
    places[1, 2] = places[0, 2]
    expected = np.zeros((3, 3, 220))
    for index in range(4):
        north, east, depth, delay, duration = rng.uniform([-5, -5, 1, 0, 1.6], [5, 5, 12, 4, 3])
        strength = rng.normal(size=3) * 1e11 if index == 3 else rng.normal(size=6) * 1e15
        kind = {"force" if index == 3 else "moment_tensor": strength}
        sources.append(
            PointSource(depth, north=north, east=east, delay=delay, stf=f"gaussian:{duration}", **kind)
        )
        times = 0.1 * np.arange(220) - delay
        expected += [
            displacement(strength, place - [north, east, depth], times, duration) for place in places
        ]
    receivers = [Receiver.at_offset(north, east, depth=depth) for north, east, depth in places]
    assert misfit(traces(sources, receivers, npts=220), expected.reshape(9, -1)) < 1e-5


def test_radial_and_transverse_point_as_their_headers_say():
    receiver = Receiver(25, 40, back_azimuth=230)
    _, radial, transverse, north, east = synthesize(WholeSpace(), SOURCE, receiver, components="ZRTNE")
    for trace, azimuth in ((radial, 50), (transverse, 140)):
        assert trace.stats.sac.cmpaz == azimuth
        turned = north.data * math.cos(math.radians(azimuth)) + east.data * math.sin(math.radians(azimuth))
        assert misfit(trace.data, turned) < 1e-12


def test_receiver_above_the_source_has_a_direction():
    expected = displacement(TENSOR, [0, 0, -8], TIMES, 1.6)
    assert misfit(traces(receivers=Receiver(0, 70)), expected) < 1e-6


def test_reduced_time_moves_each_window():
    stream = synthesize(
        WholeSpace(),
        SOURCE,
        [Receiver(60), Receiver(200)],
        dt=0.1,
        npts=340,
        start=-2.03,
        reduction_velocity=6.5,
    )
    for trace, distance in zip(stream.select(component="Z"), (60, 200), strict=True):
        start = distance / 6.5 - 2.03
        assert trace.stats.sac.b == pytest.approx(start)
        assert trace.stats.starttime.timestamp == pytest.approx(start)
        assert (
            misfit(trace.data, displacement(TENSOR, [distance, 0, -8], start + trace.times(), 1.6)[0]) < 1e-5
        )


@pytest.mark.parametrize("stf", ["step", "triangle:0.3", "mueller:0.5:3"])
@pytest.mark.parametrize("limit", [None, 2.0])
def test_sharp_pulses_do_not_depend_on_the_damping(stf, limit):
    arguments = {"source": SOURCE.replace(stf=stf), "receivers": Receiver(2, 30, 7), "max_frequency": limit}
    assert misfit(traces(**arguments), traces(engine=WholeSpace(1), **arguments)) < 2e-3


def test_a_step_ends_on_the_static_offset_of_an_explosion():
    radial = traces(PointSource.explosion(5, 1e15), Receiver(10, depth=5), components="R")[0]
    assert radial[-1] == pytest.approx(
        1e15 / (4 * math.pi * DENSITY * 1e3 * (VP * 1e3) ** 2 * 1e4**2), rel=1e-3
    )


def test_only_the_needed_functions_and_band_are_asked_for():
    engine = WholeSpace()
    traces(PointSource.explosion(5, 1e15, stf="gaussian:4"), engine=engine, components="Z")
    traces(
        PointSource.double_couple(5, 10, 90, 0, 1e15),
        [Receiver(9, 20), Receiver(9, 70)],
        engine,
        components="T",
    )
    first, second = engine.requests
    assert (first.names, second.names) == (("ZEX",), ("TSS",))
    assert first.max_frequency < 2
    assert second.distances.tolist() == [9]


def test_greens_functions_combine_by_the_cps_formula():
    named = dict(zip(MOMENT_NAMES, traces(components=MOMENT_NAMES), strict=True))
    (xx, yy, zz, xy, xz, yz), a = TENSOR, math.radians(RECEIVER.azimuth)
    vertical = (
        named["ZSS"] * ((xx - yy) / 2 * math.cos(2 * a) + xy * math.sin(2 * a))
        + named["ZDS"] * (xz * math.cos(a) + yz * math.sin(a))
        + named["ZDD"] * (2 * zz - xx - yy) / 6
        + named["ZEX"] * (xx + yy + zz) / 3
    )
    assert misfit(vertical, displacement(TENSOR, [20, 15, -8], TIMES, 1.6)[0]) < 1e-6


def test_a_source_that_the_engine_lacks_is_refused():
    with pytest.raises(InputError, match="SV source"):
        traces(SOURCE.replace(sv_moment=1e15))
    with pytest.raises(InputError, match="in rock"):
        traces(components="P")


@pytest.mark.parametrize(("npts", "wrap"), [(30, 1e-4), (60, 1e-4), (84, 1e-4), (60, 1)])
def test_a_short_window_is_reported_and_nothing_wraps_into_it(npts, wrap):
    with pytest.warns(SeistoolsWarning, match="before the waves have passed"):
        short = traces(engine=WholeSpace(wrap), npts=npts)
    whole = displacement(TENSOR, [20, 15, -8], TIMES, 1.6)
    assert np.abs(short - whole[:, :npts]).max() < 1e-3 * np.abs(whole).max()


def test_a_window_that_may_be_short_gets_a_note():
    with pytest.warns(SeistoolsNote, match="slow waves may follow"):
        traces(npts=105)


def test_a_late_start_is_reported():
    with pytest.warns(SeistoolsWarning, match="after waves have arrived"):
        traces(start=8.2)


@pytest.mark.parametrize("given", [{}, {"dt": 0.02}, {"npts": 500}, {"max_frequency": 9.0}])
@pytest.mark.parametrize("distance", [0.05, 900.0])
def test_default_sampling_holds_the_waves_without_complaint(given, distance):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        source = PointSource(distance / 4, TENSOR)
        trace = synthesize(WholeSpace(), source, Receiver(distance), components="Z", **given)[0]
    assert trace.times()[-1] > 1.03 * distance / VS
    assert given or 500 <= trace.stats.npts <= 1024


@pytest.mark.parametrize("azimuth", [20, 180])
def test_a_line_fault_has_the_directivity_of_the_closed_form(azimuth):
    point = PointSource.double_couple(5, 0, 90, 0, 1e17, stf="gaussian:2")
    fault = RectangularFault(point, 0, 90, 6, 0, rupture_velocity=2.5, hypocentre=(0, 0.5))
    options = {"receivers": Receiver(3000, azimuth, 5), "start": 850, "npts": 256, "components": "T"}
    spectra = np.fft.rfft([traces(source, motion="velocity", **options)[0] for source in (point, fault)])
    x = np.pi * np.fft.rfftfreq(256, 0.1) * 6 * (1 / 2.5 - math.cos(math.radians(azimuth)) / VS)
    assert misfit(spectra[1], spectra[0] * np.sinc(x / np.pi) * np.exp(-1j * x)) < 0.02


def test_a_fault_is_cut_by_the_spacing_rule_and_keeps_its_moment_and_plane():
    point = PointSource.double_couple(5, 90, 30, 90, 1e17)
    parts = RectangularFault(point, 90, 30, 4, 2, 2.0).subdivide(WholeSpace().model, 1.0, 3.0)
    assert sum(part.moment_tensor for part in parts) == pytest.approx(
        double_couple(90, 30, 90, 1e17), abs=1e3
    )
    assert (parts[1].east - parts[0].east) * (1 / 2.0 + 1 / 3.0) <= 0.5
    for part in parts:  # striking east, it dips to the south
        assert part.depth - 5 == pytest.approx(-part.north * math.tan(math.radians(30)), abs=1e-12)
        assert part.delay == pytest.approx(math.hypot(part.north, part.east, part.depth - 5) / 2)


def test_faults_that_cannot_be_right_are_reported():
    point, model = PointSource.double_couple(2, 0, 90, 0, 1e17), WholeSpace().model
    with pytest.raises(InputError, match="above the surface"):
        RectangularFault(point, 0, 90, 10, 5)
    with pytest.raises(InputError, match="sub-sources"):
        RectangularFault(point, 0, 90, 300, 4).subdivide(model, 50, 3)
    with pytest.warns(SeistoolsWarning, match="separate events"):
        RectangularFault(point, 0, 90, 10, 4, spacing=3).subdivide(model, 1, 3)


@pytest.mark.filterwarnings("ignore::seistools.errors.SeistoolsWarning")
@pytest.mark.parametrize("start", [0, 9])
@pytest.mark.parametrize(
    "response", [wwssn(), PoleZero((0, 0, 0), (-0.012 + 0.012j, -0.012 - 0.012j, -30), 1e9)]
)
def test_an_instrument_matches_its_differential_equation(response, start):
    from scipy.signal import lsim

    times = 0.01 * np.arange(2500)
    ground = displacement(TENSOR, [20, 15, -8], times, 1.6)[0]
    expected = lsim((response.zeros, response.poles, response.gain), ground, times)[1][100 * start :: 10][
        :160
    ]
    assert misfit(traces(instrument=response, start=start, components="Z")[0], expected) < 2e-3

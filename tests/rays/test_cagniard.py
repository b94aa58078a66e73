"""Generalized rays against references, the propagator and closed forms."""

import math
import re

import numpy as np
import pytest
from ray_checks import (
    BARKER,
    CRUST,
    TWO_LAYERS,
    fault,
    lamb_misfit,
    propagator_misfit,
    reference_misfit,
    series_misfits,
    traces,
)
from references import WAVEFORM_CASES, case_model, misfit
from scipy import integrate, special

from seistools import (
    AsymptoticRays,
    CagniardRays,
    GreensRequest,
    InputError,
    LimitError,
    Model,
    PointSource,
    Propagator,
    RaySelection,
    Receiver,
    SeistoolsWarning,
    _kernels,
)


@pytest.mark.parametrize("name", ["layer_explosion", "oil_sand"])
def test_matches_the_reference(name):
    assert reference_misfit(name) < 1e-3


def test_double_couple_in_two_layers_matches_the_propagator():
    assert propagator_misfit(TWO_LAYERS, fault(8, 0.8), Receiver(30, 40), dt=0.05, npts=280) < 1e-3


def test_lambs_problem_matches_the_closed_form():
    assert lamb_misfit() < 1e-3


@pytest.mark.parametrize("seed", range(24))
def test_random_geometry_matches_the_propagator(seed):
    generator = np.random.default_rng(seed)
    count = 1 + seed % 3
    vs = generator.uniform(2, 4.5, count)
    vp, density = vs * generator.uniform(1.5, 2.1, count), generator.uniform(2, 3.3, count)
    if water := count > 1 and seed % 4 == 0:
        vp[0], vs[0], density[0] = 1.5, 0, 1
    model = Model(generator.uniform(3, 6, count), vp, vs, density)
    depths = [0, *model.tops, *generator.uniform(0, model.tops[-1] + 3, 3)]
    depth, receiver_depth = generator.choice(depths[2 * water :], 2)
    distance = generator.choice([0, 0.02, 1, 4, 9] if depth != receiver_depth else [3, 8])
    tensor = np.repeat([1.0, 0], 3) if water and depth < model.tops[1] else generator.normal(size=6)
    source = PointSource(depth, 1e15 * tensor, force=1e12 * generator.normal(size=3), stf="gaussian:0.8")
    sampling = {
        "dt": 0.05,
        "npts": round((15 if water else 8) * math.hypot(distance, depth - receiver_depth)) + 40,
        "components": "ZRTP" if water and receiver_depth <= model.tops[1] else "ZRT",
    }
    assert propagator_misfit(model, source, Receiver(distance, 40, receiver_depth), **sampling) < 2e-3


def test_each_term_of_the_series_helps():
    half_space = Model([0], [1.73], [1], [1])
    one, two, three = series_misfits(half_space, 5, PointSource.explosion(0.5, 1e12, stf="triangle:0.2"))
    assert one > 3 * two > 3 * three > 0
    assert three < 0.02


def test_sv_source_matches_barkers_integral():
    """Equations A3 and A4 at a real s, integrated along a straight line."""
    vp, vs, density, depth, distance = 1.73, 1.0, 1.3, 0.5, 2.0
    request = GreensRequest(np.array([depth]), np.array([distance]), 0.05, 200, names=("ZSV", "RSV"))
    (greens,) = CagniardRays(Model([0], [vp], [vs], [density])).greens(request)
    s = 1.5
    times = greens.dt * np.arange(greens.nfft)

    def integrand(length, radial):
        turn = np.exp(0.6j)
        p = length * turn
        a, b, bend = np.sqrt(vp**-2 - p * p), np.sqrt(vs**-2 - p * p), 1 - 2 * vs**2 * p * p
        receiver = (-2 * b * bend if radial else 4 * vs**2 * p * a * b) / (
            bend**2 + 4 * vs**4 * p * p * a * b
        )
        return (p / b * receiver * special.kv(radial, s * p * distance) * np.exp(-s * b * depth) * turn).imag

    for radial, name in enumerate(("ZSV", "RSV")):
        smooth = np.exp(-0.5 * (0.15 * greens.omega) ** 2)
        response = np.fft.irfft(greens.spectra[name][0] * smooth, greens.nfft) * np.exp(
            greens.damping * times
        )
        ours = (response * np.exp(-s * times))[:200].sum() * math.exp(-0.5 * (0.15 * s) ** 2)
        exact = s**2 * integrate.quad(integrand, 0, 30, (radial,))[0] / (2 * math.pi**2 * density * vs**2)
        assert ours == pytest.approx(exact * 1e-15, rel=1e-3, abs=0)


def test_says_from_when_a_selection_is_incomplete():
    source, receiver, sampling = fault(10, 0.8), Receiver(40, 40), {"dt": 0.05, "npts": 320}
    with pytest.warns(SeistoolsWarning, match="incomplete from") as caught:
        some = traces(
            CagniardRays(CRUST, RaySelection(max_bounces=1)), source, receiver, quiet=False, **sampling
        )
    time = float(re.search(r"from (\S+) s", str(caught[0].message))[1])
    assert time == pytest.approx(math.hypot(40, 70) / 6, abs=0.01)
    whole, count = traces(CagniardRays(CRUST), source, receiver, **sampling), int(time / 0.05)
    assert misfit(some[:, :count], whole[:, :count]) < 1e-4 < 1e-2 < misfit(some, whole)


def test_a_cutoff_is_exact_until_the_time_that_it_states():
    source, receiver, sampling = fault(8, 0.8), Receiver(20, 40), {"dt": 0.05, "npts": 200}
    with pytest.warns(SeistoolsWarning, match="incomplete from") as caught:
        some = traces(CagniardRays(TWO_LAYERS, cutoff=0.01), source, receiver, quiet=False, **sampling)
    count = int(float(re.search(r"from (\S+) s", str(caught[0].message))[1]) / 0.05)
    whole = traces(CagniardRays(TWO_LAYERS), source, receiver, **sampling)
    assert count > 80 and misfit(some[:, :count], whole[:, :count]) < 1e-4


def test_stops_where_late_rays_cancel_beyond_double_precision():
    model, source, receiver = case_model(WAVEFORM_CASES["crust"]), fault(8, 1.6), Receiver(30, 40)
    sampling = {"dt": 0.1, "npts": 260, "motion": "velocity"}
    with pytest.warns(SeistoolsWarning, match="valid only until") as caught:
        ours = traces(CagniardRays(model), source, receiver, quiet=False, **sampling)
    count = int(float(re.search(r"until (\S+) s", str(caught[0].message))[1]) / 0.1)
    exact = traces(Propagator(model), source, receiver, **sampling)
    assert count > 150 and misfit(ours[:, :count], exact[:, :count]) < 1e-3
    assert np.abs(ours[:, count + 35 :]).max() < 1e-4 * np.abs(exact).max()


def test_too_many_rays_are_refused_with_the_window_that_fits():
    vp = np.linspace(4, 8, 12)
    with pytest.raises(LimitError, match=r"--max-bounces.*until about"):
        traces(
            CagniardRays(Model(np.ones(12), vp, vp / 1.7, vp / 2)),
            fault(3, 1),
            Receiver(20),
            dt=0.05,
            npts=300,
        )


def test_refuses_what_it_cannot_do():
    with pytest.raises(InputError, match="--elastic"):
        CagniardRays(CRUST.replace(qp=[200, 500], qs=[100, 200]))
    with pytest.raises(InputError, match="drop --only"):
        CagniardRays(CRUST, RaySelection(only="head-waves"))
    with pytest.raises(InputError, match="near the epicentre"):
        traces(CagniardRays(CRUST, terms=2), fault(5, 1), Receiver(0), dt=0.1, npts=50)


def test_threads_and_instruction_sets_agree(monkeypatch):
    def compute(jobs):
        engines = (engine(BARKER, jobs=jobs) for engine in (CagniardRays, AsymptoticRays))
        return np.array([traces(e, fault(0.4, 0.4), Receiver(6, 30), dt=0.025, npts=400) for e in engines])

    first, load = compute(1), _kernels.load
    assert np.array_equal(compute(3), first)
    for isa in _kernels.instruction_sets():
        monkeypatch.setattr(_kernels, "load", lambda kernel, isa=isa: load(kernel, isa))
        assert misfit(compute(1), first) < 1e-5

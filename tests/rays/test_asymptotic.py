"""Asymptotic seismograms against the exact engines."""

import numpy as np
import pytest
from ray_checks import CRUST, asymptotic_misfit, fault, traces
from references import misfit

from seistools import (
    AsymptoticRays,
    CagniardRays,
    InputError,
    Model,
    PointSource,
    Propagator,
    RaySelection,
    Receiver,
    SeistoolsWarning,
)


@pytest.mark.parametrize(
    ("name", "distance", "components"),
    [
        ("Pg", 40, "ZR"),
        ("PmP", 25, "ZR"),
        ("PmP", 150, "ZR"),
        ("PmS", 100, "ZR"),
        ("SmS", 150, "ZRT"),
        ("Pn", 200, "ZR"),
        ("pPn", 200, "ZR"),
        ("Sn", 200, "T"),
        ("Sn", 200, "ZR"),
        ("PmS:P2", 200, "ZR"),
    ],
)
def test_arrivals_converge_on_the_generalized_ray(name, distance, components):
    low, high = (asymptotic_misfit(name, distance, duration, components) for duration in (0.4, 0.04))
    assert high < 0.05 and high < low / 4


@pytest.mark.parametrize(
    ("model", "depth", "receiver"),
    [
        (CRUST.replace(qp=[200, 300], qs=[100, 150]), 20, Receiver(5, 40)),
        (CRUST.replace(qp=[80, 300], qs=[40, 100], q_exponent=0.4), 20, Receiver(9, 40, 5)),
        (Model([3, 0], [1.5, 6], [0, 3.5], [1, 2.7]), 25, Receiver(6, 40, 1)),
        (CRUST, 15, Receiver(20, 40, 15)),
        (CRUST, 20, Receiver(0, 40)),
        (CRUST, 0, Receiver(8, 40, 20)),
    ],
)
def test_matches_the_propagator_at_high_frequency(model, depth, receiver):
    source = PointSource(depth, fault(1, 1).moment_tensor, force=[1e12, 2e12, 3e12], stf="gaussian:0.14")
    sampling = {
        "dt": 0.01,
        "npts": 800,
        "motion": "acceleration",
        "components": "ZRT" + "P" * model.water_layers,
    }
    ours, exact = (
        traces(engine(model), source, receiver, **sampling) for engine in (AsymptoticRays, Propagator)
    )
    assert misfit(ours[:3], exact[:3]) < 0.05
    assert not model.water_layers or misfit(np.diff(ours[3]), np.diff(exact[3])) < 0.05


def test_a_sphere_scales_as_in_the_propagator():
    model = Model([300, 0], [7, 9], [4, 5], [3, 3.6], earth="spherical")
    sampling = {"dt": 0.5, "npts": 260, "motion": "velocity"}
    engines = (CagniardRays(model), Propagator(model))
    ours, exact = (traces(engine, fault(400, 8), Receiver(200, 40), **sampling) for engine in engines)
    assert misfit(ours, exact) < 0.01


def test_sh_along_the_surface_is_twice_that_of_the_whole_space():
    source = PointSource(0.0, force=[0, 1e10, 0], stf="gaussian:0.2")
    engine = AsymptoticRays(CRUST, RaySelection(names="Sg"))
    (ours,) = traces(engine, source, Receiver(35), dt=0.01, npts=1100, components="T")
    assert ours[-1] == pytest.approx(2 * 1e10 / (4 * np.pi * 2700 * 3500**2 * 35e3), rel=1e-3)


def test_the_surface_head_wave_stays_modest_where_its_pole_is_close():
    model = Model([0], [4.5], [3.0], [2.5])
    engines = (AsymptoticRays(model), CagniardRays(model))
    ours, exact = (traces(engine, fault(3, 0.4), Receiver(20, 40), dt=0.025, npts=240) for engine in engines)
    assert np.abs(ours).max() < 2 * np.abs(exact).max()


def test_a_window_does_not_change_its_samples():
    engine, receiver = AsymptoticRays(CRUST, cutoff=0), Receiver(150, 40)
    long = traces(engine, fault(10, 0.4), receiver, dt=0.025, npts=1400)
    short = traces(engine, fault(10, 0.4), receiver, dt=0.025, npts=400, start=23.0)
    assert misfit(short, long[:, 920:1320]) < 0.01


def test_no_chosen_ray_gives_a_flat_trace_and_a_warning():
    engine = AsymptoticRays(CRUST, RaySelection(names="Pn"))
    with pytest.warns(SeistoolsWarning, match="none of the chosen rays"):
        assert not traces(engine, fault(10, 1), Receiver(20), quiet=False, dt=0.1, npts=200).any()


def test_refuses_a_shear_source_in_water_and_a_receiver_at_the_source():
    with pytest.raises(InputError, match="water"):
        traces(
            AsymptoticRays(Model([3, 0], [1.5, 6], [0, 3.5], [1, 2.7])),
            fault(1, 1),
            Receiver(5),
            dt=0.1,
            npts=99,
        )
    with pytest.raises(InputError, match="at the source"):
        traces(AsymptoticRays(CRUST), fault(1, 1), Receiver(0, 0, 1), dt=0.1, npts=99)

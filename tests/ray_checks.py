"""Cases and closed forms for the ray engines. scripts/validate/rays.py prints their figures."""

import math
import warnings

import numpy as np
from references import WAVEFORM_CASES, case_model, misfit, reference_waveform

from seistools import (
    AsymptoticRays,
    CagniardRays,
    Model,
    PointSource,
    Propagator,
    RaySelection,
    Receiver,
    ray_arrivals,
)
from seistools.errors import SeistoolsWarning
from seistools.greens import MOMENT_NAMES
from seistools.rays.coefficients import energy_fractions
from seistools.synthesis.plan import make_plan
from seistools.synthesis.stage import seismograms

CRUST = Model([30, 0], [6.0, 8.0], [3.5, 4.6], [2.7, 3.3])
TWO_LAYERS = Model([5, 12, 0], [5.2, 6.3, 8.0], [3.0, 3.6, 4.5], [2.5, 2.8, 3.3])
FOUR_LAYERS = Model([6, 10, 16, 0], [5.0, 6.0, 6.7, 8.1], [2.9, 3.45, 3.85, 4.65], [2.5, 2.7, 2.9, 3.3])
BARKER = Model([1, 0], [1.73, 1.9], [1.0, 1.1], [1.0, 1.65])


def traces(engine, source, receiver, *, quiet=True, **sampling):
    """The samples of each component."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "" if quiet else "the window|strong arrivals", SeistoolsWarning)
        plan = make_plan(engine.model, [[source]], [receiver], **sampling)
        return np.array([trace.data for trace in seismograms(engine, plan)])


def fault(depth, duration):
    return PointSource.double_couple(depth, 10, 60, 70, 1e15, stf=f"gaussian:{duration}")


def reference_misfit(name):
    case = WAVEFORM_CASES[name]
    source = PointSource(case["depth"], case["moment_tensor_ned"], stf=f"gaussian:{case['gaussian']}")
    sampling = {"dt": case["dt"], "npts": case["npts"], "motion": "velocity"}
    receiver = Receiver(case["distance"], case["azimuth"])
    return misfit(
        traces(CagniardRays(case_model(case)), source, receiver, **sampling), reference_waveform(name)
    )


def propagator_misfit(model, source, receiver, **sampling):
    ours, theirs = (
        traces(engine(model), source, receiver, **sampling) for engine in (CagniardRays, Propagator)
    )
    # Pressure has its own unit.
    return max(misfit(ours[:3], theirs[:3]), misfit(ours[3], theirs[3]) if len(ours) > 3 else 0)


def lamb_misfit():
    """A vertical step force on a Poisson solid, seen on the surface (Pekeris, 1955)."""
    vs, density, distance, duration, dt, npts = 1.0, 2.0, 5.0, 0.2, 0.01, 700
    root, fine = math.sqrt(3), 50
    rayleigh = math.sqrt(3 + root) / 2
    tau = (np.arange(fine * npts + 1) - 0.5) * dt / fine * vs / distance
    early, middle, late = np.clip(tau, 1 / root, 1), np.clip(tau, 1, rayleigh), np.maximum(tau, rayleigh)
    strong, weak = math.sqrt(3 * root + 5), math.sqrt(3 * root - 5)
    integral = 6 * early - root * np.arccosh(2 * early) - strong * np.arcsin(early / rayleigh)
    integral += weak * np.arccosh(2 * early / math.sqrt(3 - root))
    integral += 12 * middle - 2 * strong * np.arcsin(middle / rayleigh) + 12 * late
    down = np.diff(integral) / np.diff(tau) / (32 * math.pi * density * vs**2 * 1e9 * distance * 1e3)
    pulse = np.exp(-0.5 * (np.arange(round(fine * duration / dt) + 1) * dt / fine * 8 / duration - 4) ** 2)
    exact = -np.convolve(down, pulse / pulse.sum())[: fine * npts : fine]
    engine = CagniardRays(Model([0], [root * vs], [vs], [density]))
    source = PointSource(0.0, force=[0, 0, 1], stf=f"gaussian:{duration}")
    return misfit(traces(engine, source, Receiver(distance), dt=dt, npts=npts, components="Z")[0], exact)


def series_misfits(model, distance, source):
    """Of 1, 2 and 3 terms against the exact displacement, up to 1.4 times the time of S."""
    sampling = {"dt": 0.02, "npts": round(70 * distance), "components": "ZR"}
    exact, *series = (
        traces(CagniardRays(model, terms=terms), source, Receiver(distance), **sampling)
        for terms in (None, 1, 2, 3)
    )
    return [misfit(approximate, exact) for approximate in series]


def asymptotic_misfit(name, distance, duration, components="ZR"):
    """Of one named arrival in CRUST against its generalized ray, over the pulse.

    All the Green's functions of a moment count, so that no node of a radiation pattern does.
    """
    components = [function for function in MOMENT_NAMES if function[0] in components]
    source, receiver = fault(10, duration), Receiver(distance, 40)
    carrier = {"Pn": "PmP", "Sn": "SmS", "pPn": "pPmP"}.get(name, name.partition(":")[0])
    selection = RaySelection(names=(name, carrier))
    found = ray_arrivals(CRUST, source, receiver, selection, end=100)
    start = found["time_s"][found["ray"] == name][0] - duration / 4
    sampling = {
        "dt": duration / 16,
        "npts": 24,
        "start": start,
        "motion": "velocity",
        "components": components,
    }
    ours, exact = (
        traces(e(CRUST, selection), source, receiver, **sampling) for e in (AsymptoticRays, CagniardRays)
    )
    return misfit(ours, exact)


def energy_error(seed, count):
    """The worst imbalance of flux over random interfaces, fluids and the free surface among them."""
    generator, worst = np.random.default_rng(seed), 0.0
    for _ in range(count):
        near, far = random_medium(generator), random_medium(generator) if generator.random() < 0.8 else None
        for wave in ("P", "SV", "SH") if near[1] else ("P",):
            fractions = energy_fractions(near, far, np.linspace(0, 90, 181), wave)
            worst = max(worst, np.abs(sum(fractions.values()) - 1).max())
    return worst


def random_medium(generator):
    vp = generator.uniform(1, 9)
    return vp, vp / generator.uniform(1.4, 4) * (generator.random() > 0.15), generator.uniform(1, 3.5)

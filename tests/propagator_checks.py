"""Errors of the propagator engine against known answers, for the tests and scripts/validate/propmat.py."""

import math
from pathlib import Path

import half_space_forms as forms
import numpy as np
import whole_space
from references import WAVEFORM_CASES, case_model, misfit, reference_waveform

from seistools import GreensRequest, Model, PointSource, Propagator, Receiver, grid_motion
from seistools.greens import FORCE_NAMES, MOMENT_NAMES
from seistools.synthesis.plan import make_plan
from seistools.synthesis.stage import seismograms

TENSOR = 1e15 * np.array([0.3, -0.9, 0.8, 0.5, -0.4, 0.7])
FORCE = 1e12 * np.array([0.5, -0.7, 0.4])
CRUST = Model([1, 3, 0], [3, 5, 6.5], [1.6, 2.9, 3.7], [2.1, 2.5, 2.9], [80, 300, 600], [40, 150, 300])
OCEAN = Model([1, 0.5, 1, 0], [1.48, 1.52, 3, 6], [0, 0, 1.5, 3.4], [1.02, 1.04, 2.1, 2.8])
# Source depth, receiver depth and names. pygrt-kit puts only explosions in water.
OCEAN_CASES = [
    (2.0, 1.6, MOMENT_NAMES + FORCE_NAMES),
    (3.0, 0.7, tuple(name for name in MOMENT_NAMES + FORCE_NAMES if name[0] != "T")),
    (0.5, 2.0, ("ZEX", "REX")),
    (1.2, 0.4, ("ZEX", "REX")),
]
OCEAN_SAMPLES = 48
OCEAN_REFERENCE = Path(__file__).parent / "wavenumber" / "ocean_reference.csv"


def motion(model, source, receivers, dt, npts, accuracy=1e-3, **options):
    """Samples shaped (receivers, components, npts)."""
    sources = source if isinstance(source, list) else [source]
    plan = make_plan(model, [sources], receivers, dt=dt, npts=npts, **{"components": "ZNE", **options})
    traces = seismograms(Propagator(model, accuracy=accuracy, jobs=1), plan)
    return np.reshape([trace.data for trace in traces], (len(receivers), -1, npts))


def reference_errors(name, accuracy=1e-3):
    """The misfit, and the largest motion before the first possible arrival over the peak."""
    case = WAVEFORM_CASES[name]
    model = case_model(case)
    source = PointSource(case["depth"], case["moment_tensor_ned"], stf=f"gaussian:{case['gaussian']}")
    receivers = [Receiver(case["distance"], case["azimuth"])]
    sampling = case["dt"], case["npts"], accuracy
    ours = motion(model, source, receivers, *sampling, motion="velocity", components="ZRT")[0]
    early = int(math.hypot(case["distance"], case["depth"]) / model.vp.max() / case["dt"])
    return misfit(ours, reference_waveform(name)), np.abs(ours[:, :early]).max() / np.abs(ours).max()


def whole_space_error(strength, below, accuracy=1e-3):
    """The worst misfit at receivers `below` km under a deep source, from on its axis to 12 km off it."""
    model = Model([0], [whole_space.VP], [whole_space.VS], [whole_space.DENSITY])
    source = PointSource(
        100, **{"force" if len(strength) == 3 else "moment_tensor": strength}, stf="gaussian:1"
    )
    offsets = [(0.003, -0.004), (0.3, 0.1), (-2, 3), (7, -10)] + [(0, 0)] * (below != 0)
    receivers = [Receiver.at_offset(*offset, depth=100 + below) for offset in offsets]
    ours = motion(model, source, receivers, 0.05, 120, accuracy)
    exact = [whole_space.displacement(strength, [*o, below], 0.05 * np.arange(120), 1) for o in offsets]
    return max(map(misfit, ours, exact))


def lamb_errors():
    """The misfits of Z and R, with source and receiver on the surface."""
    source = PointSource(0, force=[0, 0, 1], stf="gaussian:0.4")
    ours = motion(forms.HALF_SPACE, source, [Receiver(4)], 0.02, 200, components="ZR")[0]
    return list(map(misfit, ours, forms.lamb(4, 0.02 * np.arange(200), 0.4)))


def static_error(plane=None):
    """The worst error of the last sample: against Mogi, or against Okada for a (dip, rake)."""
    offsets = [(0.2, 0.1), (1, -2), (-3, 1.5)]
    pulse = {"stf": "gaussian:12"}
    source = (
        PointSource.double_couple(2, 0, *plane, 1, **pulse) if plane else PointSource.explosion(2, 1, **pulse)
    )
    ours = motion(forms.HALF_SPACE, source, [Receiver.at_offset(*offset) for offset in offsets], 0.5, 240)
    exact = [forms.okada(2, *offset, *plane) if plane else forms.mogi(2, *offset) for offset in offsets]
    return max(map(misfit, ours[..., -1], exact))


def ghost_error():
    """Pressure from an explosion in deep water, against the source and its image in the surface."""
    model = Model([50, 0], [1.5, 6], [0, 3.5], [1, 2.7])
    times, sigma = 0.01 * np.arange(250) - 0.12, 0.03
    errors = []
    for distance, depth in (1.5, 0.2), (0.8, 0.5), (0, 1.2):
        source = PointSource.explosion(0.5, 1, stf="gaussian:0.24")
        ours = motion(model, source, [Receiver(distance, depth=depth)], 0.01, 250, components="P")[0, 0]
        paths = 1e3 * np.hypot(distance, [[depth - 0.5], [depth + 0.5]])
        lag = (times - paths / 1500) / sigma
        waves = (
            -lag * np.exp(-(lag**2) / 2) / (sigma**2 * math.sqrt(2 * math.pi) * 4 * math.pi * 1500**2 * paths)
        )
        errors.append(misfit(ours, waves[0] - waves[1]))
    return max(errors)


def sphere_error(distance):
    """The misfit deep in a uniform sphere, where waves follow the chord of a whole space."""
    layers = np.ones(260)
    values = whole_space.VP, whole_space.VS, whole_space.DENSITY
    model = Model(10 * layers, *(value * layers for value in values), earth="spherical")
    angle, radii = distance / 6371, (6371 - 1505, 6371 - 1465)
    source = PointSource(1505, TENSOR, stf="gaussian:48")
    ours = motion(model, source, [Receiver(distance, depth=1465)], 3.0, 70, motion="displacement")[0]
    offset = [radii[1] * math.sin(angle), 0, radii[0] - radii[1] * math.cos(angle)]
    up, north, east = whole_space.displacement(TENSOR, offset, 3.0 * np.arange(70), 48)
    cos, sin = math.cos(angle), math.sin(angle)
    return misfit(ours, np.array([up * cos + north * sin, north * cos - up * sin, east]))


def grid_error(model, source, receiver_depth=0.0, **options):
    """The worst misfit of a point of a grid against the cylindrical sum."""
    north, east = [-3, 0, 2.5], [-2, 0, 2, 4]
    grid = grid_motion(
        model, source, north, east, dt=0.1, npts=70, receiver_depth=receiver_depth, jobs=1, **options
    )
    receivers = [Receiver.at_offset(x, y, depth=receiver_depth) for x in north for y in east]
    exact = motion(model, source, receivers, 0.1, 70, **options)
    return max(map(misfit, grid.samples.reshape(3, 12, -1).swapaxes(0, 1), exact))


def surface_drift():
    """The wander in the second half of a trace 200 m from a source on the surface, over its peak."""
    source = PointSource(0, TENSOR, force=FORCE, stf="gaussian:0.4")
    ours = motion(CRUST.elastic(), source, [Receiver(0.2, 30)], 0.025, 800)[0]
    return np.ptp(ours[:, 400:], axis=1).max() / np.abs(ours).max()


def soft_layer_velocity():
    """The speed in km/s of the SH onset in a 10 m layer with vs = 0.2 km/s, from a source 1 m down."""
    model = Model([0.01, 0], [0.5, 2.0], [0.2, 1.0], [1.7, 2.2], [60, 400], [30, 200], reference_frequency=60)
    source, distances = PointSource(0.001, force=[0, 1, 0], stf="gaussian:0.02"), [0.01, 0.02, 0.03, 0.04]
    ours = motion(model, source, [Receiver(r) for r in distances], 0.001, 300, components="T")[:, 0]
    onsets = np.argmax(ours > 0.5 * ours.max(axis=1, keepdims=True), axis=1)
    return 1 / np.polyfit(distances, 0.001 * onsets, 1)[0]


def ocean_request(depth, receiver_depth, names, npts=OCEAN_SAMPLES):
    return GreensRequest([depth], [3.0], 0.2, npts, receiver_depth=receiver_depth, names=names)


def ocean_shaping(omega):
    return 1j * omega * np.exp(-((0.36 * omega) ** 2) / 2 - 1.44j * omega)


def ocean_error():
    """The worst misfit of a Green's function against pygrt-kit, with either end in water or under it."""
    stored = np.genfromtxt(
        OCEAN_REFERENCE,
        delimiter=",",
        names=True,
        deletechars="",
    )
    errors = []
    for case in OCEAN_CASES:
        (greens,) = Propagator(OCEAN, jobs=1).greens(ocean_request(*case))
        growth = np.exp(greens.damping * greens.dt * np.arange(OCEAN_SAMPLES)) / greens.dt
        for name, spectra in greens.spectra.items():
            ours = (
                np.fft.irfft(spectra[0] * ocean_shaping(greens.omega), greens.nfft)[:OCEAN_SAMPLES] * growth
            )
            errors.append(misfit(ours, stored[f"{name}_{case[0]}_{case[1]}"]))
    return max(errors)

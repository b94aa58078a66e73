"""Comparisons of eigenfunctions and mode sums with outside values, for tests and the validation script."""

import re

import numpy as np
from references import WAVEFORM_CASES, case_model, misfit, reference_waveform

from seistools import (
    LineRupture,
    ModeSum,
    PointSource,
    Propagator,
    Receiver,
    eigenfunctions,
    energy_integrals,
    load_model,
)
from seistools.synthesis.plan import make_plan
from seistools.synthesis.stage import seismograms

REGIONAL = WAVEFORM_CASES["regional"]
AFRIC = case_model(REGIONAL)
LOSSY_AFRIC = AFRIC.replace(
    qp=[200, 400, 600, 1000, 200, 200, 300, 400], qs=[100, 200, 300, 500, 80, 80, 150, 200]
)
CRUST = case_model(WAVEFORM_CASES["crust"])
AFTER_S = 182  # the sample at 800 km / (4.4 km/s)


def quake(depth, stf, **place):
    return PointSource.double_couple(depth, 20, 50, -60, 1e15, stf=stf).replace(**place)


def traces(engine, source, receivers, dt, npts, motion="velocity", **more):
    sources = source if isinstance(source, list) else [source]
    receivers = receivers if isinstance(receivers, list) else [receivers]
    plan = make_plan(engine.model, [sources], receivers, dt=dt, npts=npts, motion=motion, **more)
    return np.array([trace.data for trace in seismograms(engine, plan)])


def regional(engine):
    source = PointSource(REGIONAL["depth"], REGIONAL["moment_tensor_ned"], stf="gaussian:16")
    return traces(engine, source, Receiver(800, 75), 1.0, 400)


def regional_misfits(ours, reference=None, first=AFTER_S):
    """Over all components, then of Z, R and T."""
    reference = (reference_waveform("regional") if reference is None else reference)[:, first:]
    return [misfit(ours[:, first:], reference), *map(misfit, ours[:, first:], reference)]


def against_propmat(model, source, receiver, dt, npts, first=0, components="ZRT", **options):
    """The misfit of each component from sample `first` on."""
    ours, theirs = (
        traces(engine, source, receiver, dt, npts, components=components)[:, first:]
        for engine in (ModeSum(model, jobs=1, **options), Propagator(model, jobs=1))
    )
    return list(map(misfit, ours, theirs))


def finiteness_misfits(model, azimuths, pieces=60):
    """Of Ben-Menahem's factor, and of a point source, against a line of sub-sources 800 km away."""
    rupture, receivers = LineRupture(20, 2.8, 20), [Receiver(800, azimuth) for azimuth in azimuths]
    along = rupture.length * (np.arange(pieces) + 0.5) / pieces
    north, east = np.cos(np.radians(rupture.azimuth)), np.sin(np.radians(rupture.azimuth))
    line = [
        quake(10, "gaussian:16", north=x * north, east=x * east, delay=x / rupture.velocity).scaled(
            1 / pieces
        )
        for x in along
    ]
    point = ModeSum(model, jobs=1)
    summed = traces(point, line, receivers, 1.0, 400)
    return [
        misfit(traces(engine, quake(10, "gaussian:16"), receivers, 1.0, 400), summed)
        for engine in (ModeSum(model, rupture=rupture, jobs=1), point)
    ]


def published_errors(folder):
    """Against CPS's SRDER.TXT, in units of its last printed digit.

    That file has the phase velocity and gamma of the model with Q, but all else of the elastic model, and its
    radial displacement and shear stress are multiplied by the elastic phase velocity over the printed one.
    """
    model = load_model(folder / "dCUS.mod")
    names = ("radial", "shear_stress_gpa_per_km", "vertical", "normal_stress_gpa_per_km")
    errors = []
    for block in (folder / "SRDER.TXT").read_text().split("RAYLEIGH WAVE")[1:]:
        mode = int(block.split()[2])
        period, *heading = map(float, re.findall(r"=\s*(\S+)", block)[:5])
        table = np.array([line.split()[1:5] for line in block.splitlines()[4 : 4 + len(model)]], float).T
        elastic = eigenfunctions(model.elastic(), [period], modes=mode, depths=model.tops, jobs=1)
        lossy, row = energy_integrals(model, [period], modes=mode, jobs=1), elastic.integrals
        profiles = np.concatenate([elastic.profiles[name] for name in names])
        profiles[:2] *= row.phase_km_s / lossy.phase_km_s
        ours = np.concatenate([lossy.phase_km_s, row.group_km_s, row.amplitude_1_gpa_km, lossy.gamma_1_km])
        errors.append(
            [
                *np.abs(profiles - table).max(axis=1) / _last_digit(np.abs(table).max(axis=1), 3),
                *np.abs(ours - heading)[:3] / _last_digit(heading[:3], 4),
                100 * abs(ours[3] / heading[3] - 1),
            ]
        )
    labels = ("radial", "shear", "vertical", "normal", "phase", "group", "amplitude", "gamma in %")
    return dict(zip(labels, np.transpose(errors), strict=True))


def _last_digit(values, digits):
    return 10 ** (np.floor(np.log10(values)) + 1 - digits)

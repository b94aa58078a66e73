"""`propmat --plane-wave`: spectra, seismograms or a receiver function."""

import math
from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from seistools.arrays import Floats
from seistools.cli import options
from seistools.cli.propmat_output import origin_time, single_receiver_depth, wants_traces
from seistools.cli.source_options import chosen_time_function
from seistools.earth.model import Model
from seistools.errors import InputError, note
from seistools.io.seismograms import write_seismograms
from seistools.io.table_writer import write_table
from seistools.signal.response import UNITS
from seistools.synthesis.receivers import Receiver
from seistools.synthesis.seismogram import Seismogram
from seistools.wavenumber.plane_wave import PlaneWave

_USUAL_SAMPLES = 1000


def run_plane_wave(model: Model, values: Mapping[str, Any], given: Collection[str]) -> None:
    if values["slowness"] is None:
        raise InputError("give the plane wave's --slowness in s/km; a teleseismic P has about 0.06")
    wave = PlaneWave(model, values["slowness"], values["plane_wave"], single_receiver_depth(values))
    title = f"{model.name} {wave.wave.upper()} at {wave.slowness:g} s/km".strip()
    if values["periods"] is not None or values["frequencies"] is not None:
        _write_spectra(wave, values, title)
        return
    components = ["RF"] if values["receiver_function"] else _components(wave, values, given)
    writing = wants_traces(values, len(components))
    start = values["start"] if "start" in given else None
    traces = (
        _receiver_function(wave, values, start)
        if values["receiver_function"]
        else _seismograms(wave, values, start, components)
    )
    if values["plot"]:
        from seistools.plot.plane_waves import plot_plane_wave_traces

        plot_plane_wave_traces(traces, values["plot"], title)
    if writing:
        write_seismograms(traces, values["output"])


def _write_spectra(wave: PlaneWave, values: Mapping[str, Any], title: str) -> None:
    periods = options.chosen_periods(values["periods"], values["frequencies"])
    table = {"frequency_hz": 1 / periods, "period_s": periods}
    response = dict(zip("zrt", wave.response(1 / periods), strict=True))
    for letter in "t" if wave.wave == "sh" else "zr":
        table[f"{letter}_amplitude"] = np.abs(response[letter])
        table[f"{letter}_phase_deg"] = np.angle(response[letter], deg=True)
    if wave.wave != "sh":
        table["spectral_ratio"] = wave.spectral_ratio(1 / periods)
        if np.isnan(table["spectral_ratio"]).any():
            note("the spectral ratio is left empty where there is no radial motion")
    if values["plot"]:
        from seistools.plot.plane_waves import plot_plane_wave_spectra

        plot_plane_wave_spectra(table, values["plot"], title)
    write_table(table, values["output"], values["format"])


def _components(wave: PlaneWave, values: Mapping[str, Any], given: Collection[str]) -> list[str]:
    if "components" not in given:
        return list("T" if wave.wave == "sh" else "ZR")
    letters = list(dict.fromkeys(values["components"].upper().replace(",", "")))
    if not letters or not set(letters) <= set("ZRT"):
        raise InputError(f"a plane wave has the components Z, R and T, not {values['components']!r}")
    return letters


def _window(values: Mapping[str, Any], length: float, pulse: float) -> tuple[float, int]:
    """dt and npts, by default to fill `length` s and to resolve a `pulse` of that many seconds, if not 0."""
    dt, npts = values["dt"], values["npts"]
    if dt is None:
        wanted = length / npts if npts else min(length / _USUAL_SAMPLES, pulse / 16 or math.inf)
        decade = 10.0 ** math.floor(math.log10(wanted))
        dt = float(f"{max(step for step in (1, 2, 5) if step * decade <= 1.000001 * wanted) * decade:.1g}")
    return dt, npts or max(64, math.ceil(length / dt))


def _seismograms(
    wave: PlaneWave, values: Mapping[str, Any], start: float | None, components: list[str]
) -> list[Seismogram]:
    stf, motion = chosen_time_function(values["stf"]), values["motion"] or "displacement"
    dt, npts = _window(values, 5 * wave.crossing_time + 2 * stf.duration or 1.0, stf.duration)
    start = start or 0.0
    samples = wave.seismograms(dt, npts, start=start, stf=stf, motion=motion, accuracy=values["accuracy"])
    return [_trace(wave, values, samples["ZRT".index(c)], dt, start, c, UNITS[motion]) for c in components]


def _receiver_function(wave: PlaneWave, values: Mapping[str, Any], start: float | None) -> list[Seismogram]:
    gauss = values["gauss"]
    dt, npts = _window(values, 2.5 * wave.crossing_time + 25 / gauss, 4 / gauss)
    if start is None:  # conversions follow P, but precede S
        start = -dt * min(npts // 2, math.ceil(12.5 / gauss / dt) if wave.wave == "p" else npts)
    samples = wave.receiver_function(
        dt, npts, start=start, gauss=gauss, water_level=values["water_level"], accuracy=values["accuracy"]
    )
    if gauss * dt > 0.5:
        note(f"--dt {dt:g} s does not resolve --gauss {gauss:g}, so the pulses widen")
    return [_trace(wave, values, samples, dt, start, "RF", "1/s")]


def _trace(
    wave: PlaneWave,
    values: Mapping[str, Any],
    data: Floats,
    dt: float,
    start: float,
    component: str,
    unit: str,
) -> Seismogram:
    receiver = Receiver(0.0, depth=wave.receiver_depth, name=wave.wave.upper())
    return Seismogram(
        data, dt, start, component, unit, receiver, wave.entry_depth, origin_time=origin_time(values)
    )

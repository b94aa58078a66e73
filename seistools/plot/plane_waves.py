"""The response to a plane wave."""

from collections.abc import Sequence

import numpy as np

from seistools.curves import Table
from seistools.io.output import PathLike
from seistools.plot.style import COLOURS, figure_file
from seistools.synthesis.seismogram import Seismogram


def plot_plane_wave_spectra(table: Table, path: PathLike, title: str = "") -> None:
    """The amplitude of each component, and the spectral ratio if the table has one."""
    order = np.argsort(table["frequency_hz"])
    columns = {name: np.asarray(values)[order] for name, values in table.items()}
    frequencies = columns["frequency_hz"]
    marker = "o" if len(order) < 30 else ""
    has_ratio = "spectral_ratio" in columns and bool(np.any(columns["spectral_ratio"] > 0))
    with figure_file(path, 7.0, 5.5 if has_ratio else 3.5) as figure:
        panels = figure.subplots(1 + has_ratio, sharex=True, squeeze=False)[:, 0]
        for letter in "zrt":
            if f"{letter}_amplitude" in columns:
                panels[0].plot(
                    frequencies, columns[f"{letter}_amplitude"], marker=marker, label=letter.upper()
                )
        panels[0].set_ylabel("Amplitude over incident")
        panels[0].set_ylim(bottom=0)
        panels[0].set_title(title, parse_math=False)
        panels[0].legend()
        if has_ratio:
            panels[1].semilogy(frequencies, columns["spectral_ratio"], marker=marker, color="black")
            panels[1].set_ylabel("Spectral ratio Z / R")
        evenly_spaced = len(order) < 3 or np.allclose(np.diff(frequencies), frequencies[1] - frequencies[0])
        panels[-1].set(xlabel="Frequency (Hz)", xscale="linear" if evenly_spaced else "log")


def plot_plane_wave_traces(traces: Sequence[Seismogram], path: PathLike, title: str = "") -> None:
    """Components on one scale. A receiver function is shaded by its sign."""
    with figure_file(path, 8.0, 1.5 + 1.7 * len(traces)) as figure:
        panels = figure.subplots(len(traces), sharex=True, sharey=True, squeeze=False)[:, 0]
        for axes, trace in zip(panels, traces, strict=True):
            axes.plot(trace.times, trace.data, color="black", linewidth=0.8)
            axes.set_ylabel(f"{trace.component} ({trace.unit})")
            axes.margins(x=0)
            if trace.component == "RF":
                axes.fill_between(trace.times, np.maximum(trace.data, 0), color=COLOURS[1], linewidth=0)
                axes.fill_between(trace.times, np.minimum(trace.data, 0), color=COLOURS[0], linewidth=0)
        zero = "the direct wave" if traces[0].component == "RF" else "the wave leaves the half-space"
        panels[-1].set_xlabel(f"Time after {zero} (s)")
        panels[0].set_title(title, parse_math=False)

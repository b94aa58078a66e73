"""Relative delays of body waves."""

import numpy as np

from seistools.curves import Table
from seistools.io.output import PathLike
from seistools.plot.labels import plain
from seistools.plot.style import figure_file

_MOST_LABELS = 60


def plot_delays(table: Table, path: PathLike) -> None:
    """Each station's delays by phase: means with their confidence limits, or the single events."""
    stations, place = np.unique(table["station"], return_inverse=True)
    phases = np.unique(table["phase"])
    with figure_file(path) as figure:
        axes = figure.add_subplot()
        for index, phase in enumerate(phases):
            rows = table["phase"] == phase
            limits = table["confidence_s"][rows] if "confidence_s" in table else None
            shift = 0.3 * (index - (len(phases) - 1) / 2) / len(phases)
            axes.errorbar(
                place[rows] + shift, table["delay_s"][rows], limits, fmt="o", capsize=3, label=plain(phase)
            )
        labelled = np.arange(0, len(stations), 1 + len(stations) // _MOST_LABELS)
        axes.set_xticks(
            labelled, [plain(name) for name in stations[labelled]], rotation=90 * (len(stations) > 10)
        )
        axes.axhline(0, color="black", linewidth=0.6)
        axes.set(xlim=(-0.5, len(stations) - 0.5), xlabel="Station")
        axes.set_ylabel(f"Delay behind {plain(table['reference_station'][0])} (s)")
        axes.legend()

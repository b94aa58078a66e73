"""Measured attenuation against period."""

from collections.abc import Sequence

import numpy as np

from seistools.curves import Curves
from seistools.io.output import PathLike
from seistools.plot.panels import draw_picks, panel_file, period_axis, title_of
from seistools.plot.style import COLOURS

_MOST_LABELS = 8


def plot_attenuation(measured: Sequence[Curves], path: PathLike) -> None:
    """gamma and Q with their errors. Flagged picks are hollow."""
    every = Curves.concatenate(measured)
    with panel_file(path, 2) as (gamma_axes, q_axes):
        for axes, column, error in ((gamma_axes, "gamma_1_km", "gamma_error_1_km"), (q_axes, "q", "q_error")):
            for index, curves in enumerate(measured):
                colour, flagged = COLOURS[index % len(COLOURS)], curves.flag != ""
                label = title_of(curves) if index < _MOST_LABELS else None
                draw_picks(axes, curves, column, error, color=colour, markersize=5, label=label)
                axes.plot(
                    curves.period_s[flagged],
                    curves[column][flagged],
                    "o",
                    color="white",
                    markersize=3,
                    zorder=4,
                )
            axes.axhline(0, color="black", linewidth=0.6)
            period_axis(axes, every.period_s.min() / 1.1, every.period_s.max() * 1.1)
        # Where gamma nears zero, Q and its error run to any size.
        typical = np.median(np.abs(every.q[np.isfinite(every.q)]))
        low, high = q_axes.get_ylim()
        q_axes.set(ylabel="Q", ylim=(max(low, -4 * typical), min(high, 4 * typical)))
        gamma_axes.set_ylabel("Attenuation coefficient gamma (1/km)")
        gamma_axes.ticklabel_format(axis="y", scilimits=(-2, 2), useMathText=True)
        gamma_axes.legend()
        if (every.flag != "").any():
            q_axes.set_title("Hollow: negative or unconstrained")

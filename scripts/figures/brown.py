"""Brown (1988), Studies in matrix methods for modeling microseismic excitation of a layered oil sand."""

import numpy as np
from matplotlib.figure import SubFigure
from page import main, page, records

SPACING = 32  # m


def sections(figure: SubFigure, name: str) -> None:
    panels = figure.subplots(1, 2, sharex=True, sharey=True)
    for axes, (component, title) in zip(panels, {"E": "East", "Z": "Up"}.items(), strict=True):
        traces = records(name, component)
        peak = max(np.abs(trace.data).max() for trace in traces)
        for trace in traces:
            east = 1000 * trace.distance * np.sin(np.radians(trace.azimuth))
            wiggle = east + 2 * SPACING * trace.data / peak
            axes.plot(wiggle, trace.times, color="black", linewidth=0.6)
        axes.set(
            title=f"{title}: peak velocity {1000 * peak:.3g} mm/s", xlabel="Distance east of the source (m)"
        )
    panels[0].set(ylabel="Time after the origin (s)", ylim=(traces[0].end, 0))


@page("1", 10, 5.5)
def first_model(figure: SubFigure) -> None:
    """Brown, Figures 4.1-4.11: an east-west section for Model 1.

    Ground velocity for eastward slip of 1e10 N m on a horizontal plane 375 m deep, in a layer of 400 m. The
    thesis's own sections suffer from wrap-around and poles, as it says, and are not matched. The moment rate
    is assumed: a Gaussian lasting 32 ms. The ground above the source does move, horizontally.
    """
    sections(figure, "brown1")


@page("2", 10, 5.5)
def second_model(figure: SubFigure) -> None:
    """Brown, Figures 4.12-4.16: an east-west section for Model 2.

    Ground velocity for eastward slip of 1e10 N m on a horizontal plane 200 m deep, in a layer of 225 m. The
    thesis's own sections suffer from wrap-around and poles, as it says, and are not matched. The moment rate
    is assumed: a Gaussian lasting 32 ms. Nothing arrives before the P wave.
    """
    sections(figure, "brown2")


if __name__ == "__main__":
    main()

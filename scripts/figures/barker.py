"""Barker (1970), Response of an elastic layer over an elastic half-space to a point source."""

from matplotlib.axes import Axes
from matplotlib.figure import SubFigure
from page import main, page, records

# The weights of the P and SV sources.
SOURCES = {"P": (1, 0), "SV": (0, 1), "P + SV": (1, 1), "P + 0.2 SV": (1, 0.2)}

# A row of panels: the data's name, the source, and the thesis's figures of Z and of R.
Row = tuple[str, str, str, str]


def draw(axes: Axes, name: str, source: str, component: str, **style: object) -> float:
    """Plot the displacement in micrometres, and return the distance in km."""
    parts = [
        (weight, records(f"{name}-{kind}", component)[0])
        for kind, weight in zip("ps", SOURCES[source], strict=True)
        if weight
    ]
    first = parts[0][1]
    axes.plot(first.times, 1e6 * sum(weight * record.data for weight, record in parts), **style)
    return first.distance


def panels(figure: SubFigure, rows: list[Row]) -> list[tuple[Axes, str, str, str]]:
    """Vertical beside radial motion for each row. Returns each panel with its name, source and component."""
    drawn = []
    grid = figure.subplots(len(rows), 2)
    for pair, (name, source, *numbers) in zip(grid, rows, strict=True):
        for axes, component, number in zip(pair, "ZR", numbers, strict=True):
            distance = draw(axes, name, source, component, color="black", linewidth=0.9, label="exact rays")
            axes.set_title(f"{number}: {component}, {distance:g} km, {source}", loc="left", fontsize=9)
            axes.margins(x=0)
            drawn.append((axes, name, source, component))
    figure.supylabel("Displacement (µm), Z up and R away from the source", fontsize=9)
    for axes in grid[-1]:
        axes.set_xlabel("Time after the origin (s)")
    return drawn


@page("1-12", 10, 7.5)
def half_space(figure: SubFigure) -> None:
    """Barker, Figures 1-12: Lamb's problem.

    A source 0.5 km deep in a half-space with the properties of Model I's layer, by exact generalized rays and
    by two terms of Barker's series. The moment rate is his triangle of 0.2 s; the moment, 1e12 N m, is
    assumed.
    """
    rows = [
        ("lamb-near", "P", "1, 2", "3, 4"),
        ("lamb-far", "P", "5, 6", "7, 8"),
        ("lamb-near", "SV", "9", "10"),
        ("lamb-far", "SV", "11", "12"),
    ]
    for axes, name, source, component in panels(figure, rows):
        draw(
            axes,
            name.replace("lamb", "series"),
            source,
            component,
            color="C1",
            linestyle="--",
            label="two terms",
        )
    figure.axes[1].legend(loc="upper right")


@page("13-28", 10, 11)
def first_model(figure: SubFigure) -> None:
    """Barker, Figures 13-28: Model I.

    A source 0.5 km deep, by exact generalized rays, which do not drift as his truncated sums did. Propagator
    matrices stand in for the curves of Pekeris et al. in his Figures 13 and 14. The moment rate is his
    triangle of 0.2 s; the moment of each source, 1e12 N m, is assumed.
    """
    rows = [
        ("first-near", "P", "13, 15", "16"),
        ("first-near", "SV", "18", "17"),
        ("first-near", "P + SV", "19", "20"),
        ("first-far", "P", "14, 21", "22"),
        ("first-far", "SV", "23", "24"),
        ("first-far", "P + SV", "25", "26"),
        ("first-far", "P + 0.2 SV", "27", "28"),
    ]
    for axes, name, source, component in panels(figure, rows):
        if source == "P":
            draw(
                axes,
                name.replace("first", "check"),
                source,
                component,
                color="C1",
                linestyle=":",
                label="propagator matrices",
            )
    figure.axes[1].legend(loc="upper right")


def numbered(name: str, first: int, count: int) -> list[Row]:
    sources = list(SOURCES)[:count]
    return [(name, source, str(first + 2 * at), str(first + 2 * at + 1)) for at, source in enumerate(sources)]


@page("29-34", 10, 6)
def shallow_source(figure: SubFigure) -> None:
    """Barker, Figures 29-34: Model I with the source 0.05 km deep.

    Exact generalized rays; the Rayleigh wave now dominates. The moment rate is his triangle of 0.2 s; the
    moment of each source, 1e12 N m, is assumed.
    """
    panels(figure, numbered("shallow", 29, 3))


@page("35-40", 10, 6)
def second_model(figure: SubFigure) -> None:
    """Barker, Figures 35-40: Model II.

    A source 0.5 km deep, by exact generalized rays. Figures 37 and 38 are captioned Model III in the thesis,
    but its text gives them to Model II. The moment rate is his triangle of 0.2 s; the moment of each source,
    1e12 N m, is assumed.
    """
    panels(figure, numbered("second", 35, 3))


@page("41-48", 10, 7.5)
def third_model(figure: SubFigure) -> None:
    """Barker, Figures 41-48: Model III.

    A source 0.5 km deep, by exact generalized rays. The moment rate is his triangle of 0.2 s; the moment of
    each source, 1e12 N m, is assumed.
    """
    panels(figure, numbered("third", 41, 4))


if __name__ == "__main__":
    main()

"""Sundaralingam (1971), Seismic investigation of the crust and upper mantle of East Africa."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import SubFigure
from page import DATA, curves, main, page, paste, rows, table

from seistools import load_model
from seistools.plot.curves import draw_curves
from seistools.plot.models import draw_model

WAVES = ("rayleigh", "love")
PATHS = ("aae-nai", "aae-nai-1967", "bul-nai", "aae-lwi", "nai-lwi", "bul-lwi")


@page("10", 8, 5.8)
def multiple_filter(figure: SubFigure) -> None:
    """Sundaralingam, Figure 10: multiple-filter analysis.

    His record is lost, so this one is synthetic: the fundamental Rayleigh mode of his model AAE-NAI at 2,000
    km, through a long-period WWSSN seismograph. The reference is the model's own group velocity.
    """
    paste(figure, "filtered")


@page("12", 9, 6.5)
def derivatives(figure: SubFigure) -> None:
    """Sundaralingam, Figure 12: derivatives with respect to each layer's vs.

    Fundamental modes of the model of Table 7, on a flat earth. These are analytic; his were differences over
    0.1 km/s. The order of the panels is assumed.
    """
    grid = figure.subplots(2, 2, sharex=True, sharey="row")
    for pair, kind in zip(grid, ("phase", "group"), strict=True):
        for axes, wave in zip(pair, WAVES, strict=True):
            for layer in range(1, 8):
                line = rows(table("derivatives"), wave=wave, layer=layer)
                label = f"{layer}: {line['top_km'][0]:g}-{line['top_km'][0] + line['thickness_km'][0]:g} km"
                axes.plot(line["period_s"], line[f"d{kind}_dvs"], label=label)
            axes.set(
                title=f"{wave.capitalize()} {kind} velocity", xlabel="Period (s)", ylabel=f"∂ {kind} / ∂ vs"
            )
            axes.label_outer()
    figure.legend(*grid[0, 0].get_legend_handles_labels(), loc="outside right center", title="Layer")


@page("13", 6.5, 4.5)
def tectonic_curves(figure: SubFigure) -> None:
    """Sundaralingam, Figure 13: dispersion of the model of Table 7.

    Fundamental modes on a flat earth, without his corrections for sphericity, which reach 1 % at 62 s.
    """
    axes = figure.subplots()
    for index, wave in enumerate(WAVES):
        branch = curves("tectonic-curves").branch(wave)
        for kind, dashes in (("phase", "-"), ("group", "--")):
            label = f"{wave.capitalize()} {kind}"
            axes.plot(branch.period_s, branch[f"{kind}_km_s"], dashes, color=f"C{index}", label=label)
    axes.set(xlabel="Period (s)", ylabel="Velocity (km/s)")
    axes.legend()


@page("14", 6.5, 4.5)
def sensitivity_with_depth(figure: SubFigure) -> None:
    """Sundaralingam, Figure 14: sensitivity to vs for each km of depth.

    The RMS derivative over 15-62 s divided by the layer's thickness, in the model of Table 7. His periods are
    not printed; steps of 1 s are assumed.
    """
    axes = figure.subplots()
    for index, wave in enumerate(WAVES):
        layers = {name: values[:-1] for name, values in rows(table("rms-derivatives"), wave=wave).items()}
        middles = layers["top_km"] + layers["thickness_km"] / 2
        for kind, style in (("phase", "o-"), ("group", "s--")):
            density = layers[f"rms_d{kind}_dvs"] / layers["thickness_km"]
            axes.plot(middles, density, style, color=f"C{index}", label=f"{wave.capitalize()} {kind}")
    axes.set(xlabel="Depth of the layer's middle (km)", ylabel="RMS derivative over thickness (1/km)")
    axes.legend()


@page("18", 9, 4.5)
def regions(figure: SubFigure) -> None:
    """Sundaralingam, Figure 18: the path AAE-NAI beside other regions.

    Phase velocity of the models of Table 9 on a flat earth. His observations are lost, so the points are
    computed from his model of the path (Table 10).
    """
    for axes, wave in zip(figure.subplots(1, 2, sharey=True), WAVES, strict=True):
        for name in ("germany", "central-us", "east-pacific-rise", "mid-atlantic-ridge"):
            branch = curves(f"{name}-curves").branch(wave)
            axes.plot(branch.period_s, branch.phase_km_s, label=load_model(f"models/{name}.yaml").name)
        points = curves("aae-nai-curves").branch(wave).rows(slice(None, None, 3))
        draw_curves(axes, points, "phase_km_s", label="AAE-NAI", points=True, colour="black")
        axes.set_title(wave.capitalize())
        axes.label_outer()
    figure.axes[0].legend()


def contours(axes: Axes, name: str, labels: tuple[str, str]) -> None:
    surface = table(f"map-{name}")
    x, y = (surface[column] for column in list(surface)[:2])
    lines = axes.tricontour(x, y, surface["rms_km_s"], [0.01, 0.02, 0.04, 0.06, 0.1, 0.15], colors="C0")
    axes.clabel(lines, fontsize=7)
    best = np.argmin(surface["rms_km_s"])
    axes.plot(x[best], y[best], "k+")
    axes.set(xlabel=f"{labels[0]} (km/s)", ylabel=f"{labels[1]} (km/s)", aspect="equal")


@page("23-24", 8, 8)
def non_uniqueness(figure: SubFigure) -> None:
    """Sundaralingam, Figures 23 and 24: trade-offs between neighbouring layers.

    RMS change in km/s of the Rayleigh curves of the model of Table 7 over 15-62 s, as two shear velocities
    vary. Group velocity rounds the valleys. Steps of 1 s and the ranges are assumed.
    """
    for pair, number, layer in zip(figure.subplots(2, 2), (23, 24), (3, 5), strict=True):
        for axes, (name, data) in zip(
            pair, {"both": "phase and group", "phase": "phase"}.items(), strict=True
        ):
            contours(axes, f"{number}-{name}", (f"vs of layer {layer}", f"vs of layer {layer + 1}"))
            axes.set_title(f"{number}: {data}")


@page("32", 11, 5)
def paths(figure: SubFigure) -> None:
    """Sundaralingam, Figure 32: the models of six paths.

    His observations are lost. Dashed: what least squares finds (he used Powell's method) in the Rayleigh and
    Love phase and group velocities computed from each printed model at 15-62 s. All paths share one assumed
    start, with four shear velocities and three thicknesses free.
    """
    for axes, name in zip(figure.subplots(1, len(PATHS), sharex=True, sharey=True), PATHS, strict=True):
        printed = load_model(f"models/{name}.yaml")
        draw_model(axes, printed, label="Table 10", max_depth=220, color="black")
        recovered = load_model(DATA / f"{name}-recovered.yaml")
        draw_model(axes, recovered, label="recovered", max_depth=220, color="C1", linestyle="--")
        axes.set(title=printed.name, xlim=(3, 5))
        axes.label_outer()
    figure.axes[0].legend(loc="lower left")


@page("33", 6, 5.5)
def reliability(figure: SubFigure) -> None:
    """Sundaralingam, Figure 33: the mantle under AAE-NAI.

    RMS misfit in km/s as the shear velocities of its two upper layers vary. His observations are lost, so the
    data are the Rayleigh phase and group velocities of his model at 15-62 s, and the least misfit is zero.
    """
    contours(figure.subplots(), "33", ("vs at 38-119 km, his BETA 4", "vs at 119-218 km, his BETA 5"))


@page("35", 9, 4.5)
def attenuation(figure: SubFigure) -> None:
    """Sundaralingam, Figure 35: Q between stations.

    His records are lost. Points: Q measured between two synthetic records as far apart as his stations.
    Lines: the Q of the modes. Assumed: Qs is 60 (AAE-NAI) or 200 (BUL-NAI) in the two slow mantle layers and
    400 elsewhere, and Qp is 2.25 Qs. He found 100 to 900 for BUL-NAI, and less for AAE-NAI.
    """
    for axes, name in zip(figure.subplots(1, 2, sharey=True), ("aae-nai", "bul-nai"), strict=True):
        draw_curves(axes, curves(f"{name}-true-q"), "q")
        axes.legend()
        draw_curves(axes, curves(f"{name}-measured-q"), "q", points=True)
        axes.set(title=name.upper(), ylim=(0, 550))
        axes.label_outer()


if __name__ == "__main__":
    main()

"""Maguire (1974), The crustal structure of East Africa through earthquake seismology: the appendices."""

import numpy as np
from matplotlib.figure import SubFigure
from page import main, page, paste, records, rows, table


@page("55-58", 9, 6.3)
def interface(figure: SubFigure) -> None:
    """Maguire, Figures 55-58: reflection and transmission at an interface.

    P and SV waves meet the boundary between vp 5.8, vs 3.2 km/s (above) and vp 6.4, vs 3.6 km/s (below) from
    either side. The densities are not printed, and follow the thesis's Nafe-Drake lines.
    """
    paste(figure, "zoeppritz")


@page("59", 8, 5.5)
def free_surface(figure: SubFigure) -> None:
    """Maguire, Figure 59: reflection at the free surface.

    P and SV waves in a medium of vp 6.35 and vs 3.67 km/s. Nothing is assumed: density plays no part.
    """
    paste(figure, "free-surface")


@page("60", 12, 7.2)
def head_waves(figure: SubFigure) -> None:
    """Maguire, Figure 60: head-wave coefficients.

    Against the ratio of the P velocities, for Poisson's ratios of 0.15 over 0.35 and of 0.35 over 0.15. The
    printed formulas cannot be read, so each coefficient is the jump of a reflection coefficient across its
    branch cut. The density ratio is assumed to be that of Figures 55-58.
    """
    paste(figure, "head-waves")


@page("61", 6.5, 4)
def ground_motion(figure: SubFigure) -> None:
    """Maguire, Figure 61: vertical motion of the ground.

    For a Poisson's ratio of 0.25. Both curves are divided by the motion under a vertical P wave, which is
    twice the incident amplitude; the thesis does not say how it scales the S curve.
    """
    axes = figure.subplots()
    motion = table("surface-motion")
    for wave, dashes in (("P", "-"), ("SV", "--")):
        vertical = rows(motion, incident=wave, component="Z")
        axes.plot(vertical["angle_deg"], vertical["amplitude"] / 2, dashes, label=f"incident {wave}")
    axes.set(xlabel="Angle of incidence (degrees)", ylabel="Vertical amplitude", xlim=(0, 90), ylim=(0, 1.05))
    axes.legend()


@page("64", 8, 3)
def wavelets(figure: SubFigure) -> None:
    """Maguire, Figure 64: the input wavelet for N = 1 to 4.

    Each is the direct P wave above an explosion in a half-space, whose shape is the moment rate, scaled to
    its peak. The wavelet lasts 0.32 s, as in the thesis, whose misprinted frequency is taken as N pi / T.
    """
    for order, axes in enumerate(figure.subplots(1, 4, sharey=True), 1):
        (record,) = records(f"wavelet-{order}", "Z")
        axes.plot(record.times - 10, record.data / np.abs(record.data).max(), color="black")
        axes.set(title=f"N = {order}", xlabel="Time after the onset (s)", ylabel="Amplitude")
        axes.label_outer()


@page("section", 9, 8)
def section(figure: SubFigure) -> None:
    """A record section by Maguire's method.

    Synthetic, and not a figure of the thesis: vertical displacement by asymptotic rays from an explosion 10
    km deep in the refraction model of the Gregory rift, with the wavelet N = 2.
    """
    paste(figure, "rift-section")


if __name__ == "__main__":
    main()

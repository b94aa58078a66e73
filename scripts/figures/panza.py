"""Panza (1988), Construction of synthetic seismograms."""

import numpy as np
from matplotlib.figure import SubFigure
from page import DATA, curves, main, page, records, stack
from scipy.special import hankel2

from seistools.signal.record import Record


def summed(parts: list[Record]) -> Record:
    return parts[0].replace(data=sum(part.data for part in parts))


@page("3", 7, 4.5)
def body_wave_dispersion(figure: SubFigure) -> None:
    """Panza, Figure 3: dispersion of body waves when Q is a power of frequency.

    Velocities relative to the phase velocity at 1 Hz, from the Rayleigh wave of a half-space with Qp = Qs,
    which disperses as body waves do. Q = 100 at 1 Hz and the exponents are assumed.
    """
    axes = figure.subplots()
    exponents = sorted(float(path.stem.partition("_")[2]) for path in DATA.glob("exponent_*.csv"))
    for index, exponent in enumerate(exponents):
        wave = curves(f"exponent_{exponent:g}").branch("rayleigh")
        reference = np.interp(1, wave.period_s, wave.phase_km_s)
        for column, dashes, label in (
            ("phase_km_s", "-", f"exponent {exponent:g}"),
            ("group_km_s", "--", None),
        ):
            change = 100 * (wave[column] / reference - 1)
            axes.semilogx(1 / wave.period_s, change, dashes, color=f"C{index}", label=label)
    axes.set(xlabel="Frequency (Hz)", ylabel="Change of velocity (%)")
    axes.legend(title="phase solid, group dashed")


@page("6", 9, 4.2)
def far_field(figure: SubFigure) -> None:
    """Panza, Figure 6: where the first term of the Hankel functions is enough.

    Left: its significant figures, log10(5 / relative error). Right: the distance at which kr = 10, which
    gives three figures, for four Rayleigh modes. His shield model is not printed, so ak135 stands in for it.
    """
    left, right = figure.subplots(1, 2)
    kr = np.geomspace(3, 100, 200)
    for order in (0, 1):
        phase = kr - (2 * order + 1) * np.pi / 4
        ratio = hankel2(order, kr) / (np.sqrt(2 / (np.pi * kr)) * np.exp(-1j * phase))
        for error, dashes, part in (
            (np.abs(ratio) - 1, "-", "modulus"),
            (np.angle(ratio) / phase, "--", "argument"),
        ):
            left.semilogx(
                kr, np.log10(5 / np.abs(error)), dashes, color=f"C{order}", label=f"{part} of H{order}"
            )
    left.set(xlabel="kr", ylabel="Significant figures")
    modes = curves("shield-modes")
    for wave, mode in modes.branches():
        branch = modes.branch(wave, mode)
        right.loglog(
            branch.period_s, 10 * branch.phase_km_s * branch.period_s / (2 * np.pi), label=f"mode {mode}"
        )
    right.set(xlabel="Period (s)", ylabel="Least distance (km)")
    left.legend()
    right.legend()


@page("8", 7.5, 6)
def borrego_point(figure: SubFigure) -> None:
    """Panza, Figure 8: Borrego Mountain at El Centro, one point source.

    Radial displacement by Rayleigh modes to 1 Hz. Assumed: the crust below 4.5 km, the fault (318/80/180),
    the depth of 8 km in (a), and the station, 60 km away at azimuth 130. The moment is 1.1e19 N m throughout.
    The observed radial peak was 7.3 cm.
    """
    labels = {
        "born-deep": "a) BORN, 8 km deep, step",
        "born-step": "b) BORN, 4.5 km deep, step",
        "born-2": "c) BORN, 4.5 km deep, 2 s",
        "bory-3": "d) BORY, 4.5 km deep, 3 s",
    }
    stack(figure.subplots(), [(label, records(name, "R")[0]) for name, label in labels.items()], "cm", 100)


@page("9-10", 10, 5)
def borrego_pair(figure: SubFigure) -> None:
    """Panza, Figures 9 and 10: Borrego Mountain at El Centro, two point sources.

    Displacement in BORY by Rayleigh modes to 1 Hz, for two sources of 1.1e19 N m. Assumed: the crust below
    4.5 km, the fault (318/80/180) and the station, 60 km away at azimuth 130. The observed peaks were 7.3 cm
    (radial) and 3.1 cm (vertical).
    """
    for axes, component, title in zip(
        figure.subplots(1, 2), "RZ", ("9: radial", "10: vertical"), strict=True
    ):
        parts = [records(name, component)[0] for name in ("bory-late", "bory-3")]
        labels = ("a) 8 km deep, 1 s, 6 s late", "b) 4.5 km deep, 3 s", "c) their sum")
        stack(axes, list(zip(labels, [*parts, summed(parts)], strict=True)), "cm", 100, own_scale=False)
        axes.set_title(title)


@page("12-15", 10, 9)
def brawley(figure: SubFigure) -> None:
    """Panza, Figures 12-15: Brawley at El Centro (ELC) and Imperial Valley College (IVC).

    Radial displacement in BRAW by Rayleigh modes to 1 Hz, for three right-lateral sources of 7e16 N m and 1
    s. In Figures 12 and 13 the first lies 3 km to the north-west and the third dips 80 degrees. Assumed: the
    crust below 5.9 km and the strike, 323. The observed peaks were 1.4 mm (ELC) and 0.7 mm (IVC).
    """
    labels = ("a) 3.5 km deep", "b) 7 km deep, 14.3 s late", "c) 3.5 km deep, 17 s late", "d) their sum")
    cases = (("first-moved", "second", "third-dipping"), ("first", "second", "third"))
    for index, axes in enumerate(figure.subplots(2, 2).flat):
        parts = [records(f"braw-{name}", "R")[index % 2] for name in cases[index // 2]]
        stack(axes, list(zip(labels, [*parts, summed(parts)], strict=True)), "mm", 1000, own_scale=False)
        axes.set_title(f"{12 + index}: {parts[0].station}")


@page("17", 8, 6)
def irpinia_point(figure: SubFigure) -> None:
    """Panza, Figure 17: vertical acceleration from an instantaneous point source in IRPI.

    Rayleigh modes to 10 Hz; depth 6 km, dip 15, rake 75. Peaks are for a moment of 1 dyne cm, in his unit of
    1e-22 cm/s2. Assumed: that his angle of 68 degrees runs clockwise from the strike, and the taper below 10
    Hz. The motion before the first wave comes from summing trapped modes alone.
    """
    traces = [(f"{record.distance:g} km", record) for record in records("irpi-point", "Z")]
    stack(figure.subplots(), traces, "", 100)  # 1e15 N m is 1e22 dyne cm


@page("19", 8, 5)
def irpinia_rupture(figure: SubFigure) -> None:
    """Panza, Figure 19: accelerations of the Irpinia earthquake.

    Rayleigh modes to 10 Hz for three sources of 3, 3 and 5e18 N m at 0, 0.3 and 9.4 s. His map is lost.
    Assumed: the strike, 315; that the first two lie under the epicentre and the third 15 km to the
    north-west; and the vertical component. The observed peaks were 132, 83 and 25 cm/s2.
    """
    traces = [
        (f"{record.station}, {record.distance:.0f} km", record) for record in records("irpi-rupture", "Z")
    ]
    stack(figure.subplots(), traces, "cm/s²", 100)


if __name__ == "__main__":
    main()

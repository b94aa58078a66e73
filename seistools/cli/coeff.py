"""`seistools coeff`: plane-wave and head-wave coefficients."""

from typing import TYPE_CHECKING, Any

import click

from seistools.cli import options
from seistools.cli.ranges import Range, parse_range
from seistools.cli.source_options import Numbers
from seistools.errors import InputError, note
from seistools.io.table_writer import write_table

if TYPE_CHECKING:
    from seistools.rays.coefficient_tables import Sides

_KINDS = ("interface", "free-surface", "surface-motion", "head-waves")
_MEDIUM = Numbers("VP,VS,DENSITY")
_APPLIES = {
    "interface": {"interface", "lower", "side", "incident", "angles"},
    "free-surface": {"incident", "angles"},
    "surface-motion": {"incident", "angles"},
    "head-waves": {"interface", "lower", "side", "ratios", "poisson"},
}


@click.command()
@click.argument(
    "model_name", metavar="[MODEL]", required=False, type=click.Path(readable=False, allow_dash=True)
)
@click.option(
    "--kind", type=click.Choice(_KINDS), default="interface", show_default=True, help="What to tabulate."
)
@click.option(
    "--interface", type=click.IntRange(min=1), metavar="N", help="The base of MODEL's layer N.  [default: 1]"
)
@click.option("--upper", type=_MEDIUM, help="Instead of MODEL, the top medium, in km/s and g/cm3.")
@click.option("--lower", type=_MEDIUM, help="The medium under --upper.")
@click.option(
    "--from",
    "side",
    type=click.Choice(("above", "below", "both")),
    help="Side of incidence.  [default: above]",
)
@click.option(
    "--incident",
    type=click.Choice(("p", "sv", "sh"), case_sensitive=False),
    multiple=True,
    help="The incident wave; may be repeated.  [default: all]",
)
@click.option("--angles", type=Range(), help="Of incidence, in degrees from the normal.  [default: 0:90:0.5]")
@click.option(
    "--ratios", type=Range(positive=True), help="For head waves: vp over the refractor's vp, as 0.1:0.9:0.1."
)
@click.option(
    "--poisson",
    type=Numbers("NEAR,FAR"),
    multiple=True,
    help="For head waves: Poisson's ratios of the medium and the refractor; may be repeated.",
)
@options.table_format
@options.output
@options.plot
@options.quiet
def command(
    model_name: str | None, kind: str, format: str | None, output: str | None, plot: str | None, **values: Any
) -> None:
    """Amplitude and phase of plane waves at an interface or the free surface, and of head waves.

    Coefficients are ratios of displacement in elastic media. surface-motion is the ground's displacement for
    an incident wave of amplitude 1. head-waves gives the eight P-SV coefficients and that of SH, where they
    exist.

    \b
    Examples:
      seistools coeff maguire --incident p --from both --plot zoeppritz.png
      seistools coeff --upper 6.35,3.67,2.8 --kind free-surface --angles 0:90:10
      seistools coeff maguire --kind head-waves --ratios 0.02:0.98:0.01 --poisson 0.15,0.35 --plot head.png
    """
    from seistools.rays.coefficient_tables import head_wave_table, scattering_table

    for name, value in values.items():
        given = bool(value) if isinstance(value, tuple) else value is not None
        if given and name not in (*_APPLIES[kind], "upper"):
            raise InputError(
                f"--{'from' if name == 'side' else name} does not apply to --kind {kind}; drop it"
            )
    sides = _sides(model_name, kind in ("free-surface", "surface-motion"), values)
    if kind == "head-waves":
        table = head_wave_table(sides, values["ratios"], values["poisson"])
        if not len(table["wave"]):
            note("there is no head wave: the refractor is not faster than the waves that meet it")
    else:
        angles = parse_range("0:90:0.5") if values["angles"] is None else values["angles"]
        waves = [wave.upper() for wave in dict.fromkeys(values["incident"])] or ["P", "SV", "SH"]
        table = scattering_table(sides, angles, waves, motion=kind == "surface-motion")
    if plot:
        from seistools.plot.coefficients import plot_coefficients

        plot_coefficients(table, plot)
    write_table(table, output, format)


def _sides(model_name: str | None, at_surface: bool, values: dict[str, Any]) -> "Sides":
    upper, lower = values["upper"], values["lower"]
    if (model_name is None) == (upper is None) or (model_name and lower):
        raise InputError("give either MODEL, or the media by --upper VP,VS,DENSITY and --lower")
    if model_name:
        model, number = options.chosen_model(model_name), values["interface"] or 1
        if not at_surface and number >= len(model):
            raise InputError(f"{model_name} ends at layer {len(model)}, so there is no --interface {number}")
        if model.has_q:
            note("the coefficients are those of elastic media; the model's Q is ignored")
        upper, lower = [*zip(model.vp, model.vs, model.density, strict=True), None][number - 1 : number + 1]
    elif values["interface"] or not (lower or at_surface):
        raise InputError("with --upper, give the interface by --lower VP,VS,DENSITY")
    if at_surface:
        return {"below": (upper, None)}
    both = {"above": (upper, lower), "below": (lower, upper)}
    return both if values["side"] == "both" else {(side := values["side"] or "above"): both[side]}

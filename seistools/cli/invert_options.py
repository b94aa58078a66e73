"""The options of `invert`. Those of `settings` have the names of the fields of `InversionSettings`."""

import re
from typing import Any

import click

from seistools.arrays import Floats
from seistools.cli import options
from seistools.cli.ranges import NOT_NEGATIVE, POSITIVE, parse_range
from seistools.inversion.settings import DENSITY_TIES, METHODS, VP_TIES


def _words(ctx: click.Context, param: click.Parameter, texts: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(word.strip().lower() for text in texts for word in text.split(","))


def _weights(ctx: click.Context, param: click.Parameter, texts: tuple[str, ...]) -> dict[str, float]:
    try:
        return {text.rpartition("=")[0]: float(text.rpartition("=")[2]) for text in texts}
    except ValueError:
        raise click.BadParameter("write the data and their weight, such as group=2 or love,1=0.5") from None


def _delay(ctx: click.Context, param: click.Parameter, text: str | None) -> tuple[float, float] | None:
    if text is None:
        return None
    try:
        seconds, error = map(float, text.split(","))
    except ValueError:
        raise click.BadParameter("write the delay and its error in s, such as 1.5,0.2") from None
    return seconds, error


def _vp(ctx: click.Context, param: click.Parameter, text: str | None) -> float | str | None:
    try:
        return text if text is None or text in VP_TIES else float(text)
    except ValueError:
        raise click.BadParameter(f"use {', '.join(VP_TIES)}, or a vp/vs ratio such as 1.74") from None


def _totals(
    ctx: click.Context, param: click.Parameter, texts: tuple[str, ...]
) -> tuple[tuple[int, int], ...]:
    matches = [re.fullmatch(r"(\d{1,9})[-:](\d{1,9})", text.strip()) for text in texts]
    if not all(matches):
        raise click.BadParameter("write the first and last layer, such as 5-6")
    return tuple((int(match[1]), int(match[2])) for match in matches if match)


def _map_axes(
    ctx: click.Context, param: click.Parameter, texts: tuple[str, str] | None
) -> list[tuple[str, Floats | None]] | None:
    axes = [text.partition("=") for text in texts or ()]
    return [(name.lower(), parse_range(values) if values else None) for name, _, values in axes] or None


def _file(name: str, help: str) -> Any:
    return click.option(f"--{name}", metavar="FILE", help=help)


search = options.combine(
    click.option(
        "--method",
        type=click.Choice(METHODS),
        default=METHODS[0],
        show_default=True,
        metavar="NAME",
        help=f"{', '.join(METHODS[:-1])}, or none to appraise the start.",
    ),
    click.option(
        "--trials", type=click.IntRange(min=1), metavar="N", help="Most trial models.  [default: by method]"
    ),
    click.option(
        "--population",
        type=click.IntRange(min=5),
        metavar="N",
        help="Members, for evolution.  [default: 5 a parameter]",
    ),
    click.option(
        "--chains",
        type=click.IntRange(min=2),
        default=16,
        show_default=True,
        metavar="N",
        help="Chains, for mcmc.",
    ),
    click.option(
        "--accept",
        type=POSITIVE,
        default=1.5,
        show_default=True,
        help="monte-carlo keeps models that fit each type of data to this RMS, in errors.",
    ),
    options.seed,
)

parameters = options.combine(
    click.option(
        "--layers",
        type=click.IntRange(min=1),
        metavar="N",
        help="Layers in a start built from the data, with the half-space.",
    ),
    click.option(
        "--free",
        multiple=True,
        callback=_words,
        metavar="NAME[=MIN:MAX]",
        help="Free these too: vs, vs2-6, thickness4=10:25 (km, km/s, g/cm3). Layers count from 1.",
    ),
    click.option(
        "--vp",
        callback=_vp,
        metavar="TIE",
        help="How vp follows a free vs: fixed, ratio (the start's), brocher, or a vp/vs ratio.  "
        "[default: ratio; fixed if the start marks free values]",
    ),
    click.option(
        "--density",
        type=click.Choice(DENSITY_TIES),
        metavar="TIE",
        help=f"How density follows vp: {', '.join(DENSITY_TIES)}.  "
        "[default: scaled; fixed if the start marks free values]",
    ),
    click.option("--rising", is_flag=True, help="vs may not fall with depth."),
    click.option(
        "--fixed-total",
        "fixed_totals",
        multiple=True,
        callback=_totals,
        metavar="FIRST-LAST",
        help="These layers keep their total thickness.",
    ),
    click.option(
        "--damping",
        type=NOT_NEGATIVE,
        help="Pull towards the start.  [default: 1; 0 for up to 10 chosen layers]",
    ),
    click.option(
        "--smoothing",
        type=NOT_NEGATIVE,
        help="Smoothness of the change from the start.  [default: as --damping]",
    ),
    click.option(
        "--q", is_flag=True, help="Find Qs against depth from gamma or Q, with the start's velocities."
    ),
    click.option("--qp-qs", type=POSITIVE, help="Qp/Qs, with --q.  [default: the start's, or 2.25]"),
)

data = options.combine(
    click.option(
        "--use",
        multiple=True,
        callback=_words,
        metavar="TYPES",
        help="Any of phase,group,ellipticity.  [default: all present]",
    ),
    click.option(
        "--error", metavar="SIZE", help="Error of data that have none, in km/s or as 0.5%.  [default: 1%]"
    ),
    click.option(
        "--error-floor",
        metavar="SIZE",
        help="Least error, in km/s or as 0.5%.  [default: a fifth of the median]",
    ),
    click.option(
        "--weight",
        "weights",
        multiple=True,
        callback=_weights,
        metavar="DATA=W",
        help="Weight of some data in the misfit: group=2, love=0.5, rayleigh,1,phase=0.",
    ),
    click.option(
        "--p-delay",
        callback=_delay,
        metavar="S,ERROR",
        help="Vertical P time less the reference's, and its error, in s.",
    ),
    click.option("--s-delay", callback=_delay, metavar="S,ERROR", help="The same for S."),
    click.option("--delay-reference", metavar="MODEL", help="The model that delays are relative to."),
    click.option(
        "--delay-depth",
        type=POSITIVE,
        help="Depth in km that delays start from.  [default: the deeper half-space]",
    ),
)

tables = options.combine(
    _file("predicted", "Write the model's curves at the periods of the data."),
    _file("residuals", "Write each datum with its prediction, error and weight."),
    _file("estimates", "Write each parameter with its error, percentiles and Berry-Knopoff limit."),
    _file("resolution", "Write the resolution matrix."),
    _file("correlation", "Write the correlation matrix."),
    _file("ensemble", "Write every trial model, or mcmc sample, with its misfit."),
    _file("profile", "Write the 5th, 50th and 95th percentiles of vs (or Qs) against depth."),
)

misfit_map = click.option(
    "--map",
    "map_axes",
    nargs=2,
    callback=_map_axes,
    metavar="P1 P2",
    help="Give the misfit over two free parameters, such as vs4 vs5=4:5:0.02, in place of the model.",
)

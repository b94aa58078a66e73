"""`seistools raysynth`: seismograms and arrival tables by rays."""

import dataclasses
import math
import warnings
from typing import TYPE_CHECKING, Any

import click
import numpy as np

from seistools.arrays import Floats
from seistools.cli import options, synthetics
from seistools.cli.ranges import POSITIVE, Number
from seistools.earth.model import Model
from seistools.errors import InputError, SeistoolsWarning, note, warn
from seistools.greens import Engine
from seistools.limits import check_count
from seistools.rays.selection import DEFAULT_CUTOFF, KINDS, RaySelection, TooManyRays
from seistools.synthesis.plan import Plan

if TYPE_CHECKING:
    from seistools.rays.arrivals import RayArrivals

_MOST_TABLES = 10_000
_SHORTER_WINDOWS = 5

# The share of the size limits that a window may use when the user has not chosen it.
_DEFAULT_EFFORT = 0.03

# A figure names only prominent arrivals, so it need not look for weak or long ones.
_FIGURE_CUTOFF, _FIGURE_BOUNCES = 3e-3, 4


@click.command()
@options.model
@synthetics.shared_options
@synthetics.sv_source
@click.option(
    "--method",
    type=click.Choice(("asymptotic", "cagniard")),
    default="asymptotic",
    show_default=True,
    help="Geometrical rays and head waves, or exact generalized rays.",
)
@click.option(
    "--terms",
    type=click.IntRange(1, 3),
    help="For cagniard: terms of the high-frequency series.  [default: exact]",
)
@click.option("--arrivals", is_flag=True, help="Write the table of arrivals instead of seismograms.")
@click.option(
    "--after-first", type=POSITIVE, help="End this many s after the first arrival, instead of --npts."
)
@click.option(
    "--cutoff",
    type=Number(0, 1, max_open=True),
    help="Leave out rays below this fraction of the largest.  [default: 0.001, or 0 for cagniard]",
)
@click.option(
    "--frequency",
    type=POSITIVE,
    help="In Hz, at which arrivals are sized and judged.  [default: 1 / duration of --stf, or else 1]",
)
@click.option("--p-only", is_flag=True, help="Only rays that are P all the way.")
@click.option("--only", type=click.Choice(KINDS), help="Only direct and reflected rays, or only head waves.")
@click.option(
    "--max-bounces", type=click.IntRange(min=0), metavar="N", help="At most N reflections in a ray."
)
@click.option("--rays", "names", metavar="NAMES", help="Only these rays, such as Pg,PmP,Pn.")
@click.option("--codes", metavar="CODES", help="Only rays with these counts of legs by layer, such as 3320.")
@click.option("--moho", type=POSITIVE, help="Depth in km of the interface named m.  [default: from vp]")
@options.table_format
@options.elastic
@options.jobs
@options.quiet
def command(model_name: str, elastic: bool, **values: Any) -> None:
    """Seismograms by rays, and a table of which arrival is which.

    The asymptotic method has every direct ray, reflection, conversion and head wave, but no surface wave or
    near field. The Cagniard-de Hoop method is complete, for elastic models of few layers. --plot draws the
    record section with its arrivals named, and their paths.

    \b
    Examples:
      seistools raysynth afric --depth 10 --distances 150 --explosion --arrivals --after-first 8 --p-only
      seistools raysynth afric --depth 10 --distances 40:240:20 --explosion --stf mueller:0.5 \\
          --after-first 12 --reduce 8 --components Z -o out/ --plot section.png
      seistools raysynth barker1 --depth 0.5 --distances 5 --explosion --sv-source 0.2 \\
          --method cagniard --stf triangle:0.2 --dt 0.01 --npts 800 -o barker/
    """
    _refuse_strays(values)
    model = options.chosen_model(model_name, elastic)
    filters = {key: values[key] for key in ("p_only", "only", "max_bounces", "moho", "names", "codes")}
    selection = RaySelection(**{key: value for key, value in filters.items() if value is not None})
    if values["after_first"] or values["npts"]:
        _run(model, selection, _plan(model, values), values)
    else:
        _run_longest_window(model, selection, values)


def _run_longest_window(model: Model, selection: RaySelection, values: dict[str, Any]) -> None:
    """Until the slowest waves have passed, or for as long as the rays are few enough."""
    plan = _plan(model, values)
    for attempt in range(_SHORTER_WINDOWS + 1):
        try:
            effort = 1.0 if attempt == _SHORTER_WINDOWS else _DEFAULT_EFFORT
            _run(model, selection, plan, {**values, "effort": effort})
            break
        except TooManyRays:
            if attempt == _SHORTER_WINDOWS:
                raise
            whole = float(np.max(plan.starts + plan.npts * plan.dt - _first_times(model, plan)))
            values = {**values, "after_first": float(f"{(values['after_first'] or whole) / 3:.2g}")}
            plan = _plan(model, values)
    if values["after_first"]:
        warn(
            f"a longer window holds too many rays, so this one ends {values['after_first']:g} s "
            "after the first arrival; set --after-first or --npts to choose"
        )


def _run(model: Model, selection: RaySelection, plan: Plan, values: dict[str, Any]) -> None:
    if values["after_first"]:
        # Only the first part of the waves is wanted.
        warnings.filterwarnings("ignore", "the window ends", SeistoolsWarning)
    if values["arrivals"]:
        _write_arrivals(model, selection, plan, values)
        return

    def draw(traces: list[Any], path: str) -> None:
        _draw(model, traces, _labels(model, selection, plan, values), values)

    synthetics.run(_engine(model, selection, plan, values), values, plan=plan, draw=draw)


def _refuse_strays(values: dict[str, Any]) -> None:
    """An option that would be ignored is an error."""
    clashes = {
        "--terms needs --method cagniard": values["terms"] and values["method"] != "cagniard",
        "--format needs --arrivals": values["format"] and not values["arrivals"],
        "give either --after-first or --npts, not both": values["after_first"] and values["npts"],
        "--arrivals needs a source, not --greens": values["arrivals"] and values["greens"],
        "--arrivals is for point sources; drop --fault": values["arrivals"] and values["fault"],
    }
    for message, found in clashes.items():
        if found:
            raise InputError(message)


def _first_times(model: Model, plan: Plan) -> Floats:
    from seistools.rays.arrivals import first_arrivals

    # Of an extended source, the part that breaks first stands for the whole.
    first_parts = [min(event, key=lambda source: source.delay) for event in plan.events]
    return first_arrivals(model, first_parts, plan.receivers).max(axis=0)


def _plan(model: Model, values: dict[str, Any]) -> Plan:
    plan = synthetics.chosen_plan(model, values)
    if values["after_first"] is None:
        return plan
    length = float(np.max(_first_times(model, plan) + values["after_first"] - plan.starts))
    if length <= 0:
        raise InputError("the window ends before the seismograms start; lower --start or raise --reduce")
    dt = values["dt"] or _interval(length, plan)
    return synthetics.chosen_plan(model, {**values, "dt": dt, "npts": math.ceil(length / dt) + 1})


def _interval(length: float, plan: Plan) -> float:
    """A round interval that gives a window 1,000 to 8,000 samples, as the shortest time function needs."""
    pulse = min(source.stf.duration for source in plan.sources)
    wanted = min(length / 1000, max(pulse / 16, length / 4000) if pulse else math.inf, plan.dt)
    power = 10.0 ** math.floor(math.log10(wanted))
    return float(
        f"{max(digit for digit in (1, 2, 2.5, 5) if digit * power <= wanted * (1 + 1e-9)) * power:.3g}"
    )


def _frequency(plan: Plan, values: dict[str, Any]) -> float | None:
    duration = min(source.stf.duration for source in plan.sources)
    return values["frequency"] or (1 / duration if duration else None)


def _engine(model: Model, selection: RaySelection, plan: Plan, values: dict[str, Any]) -> Engine:
    given = {"jobs": values["jobs"]} | ({} if values["cutoff"] is None else {"cutoff": values["cutoff"]})
    if values["method"] == "cagniard":
        from seistools.rays.cagniard import CagniardRays

        return CagniardRays(model, selection, terms=values["terms"], **given)
    from seistools.rays.asymptotic import AsymptoticRays

    return AsymptoticRays(
        model, selection, frequency=_frequency(plan, values), effort=values.get("effort", 1.0), **given
    )


def _arrivals(model: Model, selection: RaySelection, plan: Plan, values: dict[str, Any]) -> "RayArrivals":
    from seistools.rays.arrivals import ray_arrivals

    pairs = len(plan.sources) * len(plan.receivers)
    check_count(pairs, _MOST_TABLES, "pairs of a source and a receiver", "ask for fewer distances or depths")
    return ray_arrivals(
        model,
        plan.sources,
        plan.receivers,
        selection,
        after_first=values["after_first"],
        end=None if values["after_first"] else plan.starts + (plan.npts - 1) * plan.dt,
        cutoff=DEFAULT_CUTOFF if values["cutoff"] is None else values["cutoff"],
        frequency=_frequency(plan, values) or 1.0,
        effort=values.get("effort", 1.0),
        jobs=values["jobs"],
    )


def _labels(
    model: Model, selection: RaySelection, plan: Plan, values: dict[str, Any]
) -> "RayArrivals | None":
    """The arrivals to name in a figure of seismograms; none unless it is a section from one point source."""
    if values["greens"] or not _is_section(plan):
        return None
    cutoff = max(values["cutoff"] or 0.0, _FIGURE_CUTOFF)
    if not (selection.names or selection.codes) and selection.max_bounces not in range(_FIGURE_BOUNCES):
        selection = dataclasses.replace(selection, max_bounces=_FIGURE_BOUNCES)
    return _arrivals(model, selection, plan, {**values, "cutoff": cutoff, "after_first": None})


def _is_section(plan: Plan) -> bool:
    distances = {receiver.distance for receiver in plan.receivers}
    return len(plan.sources) == 1 and len(distances) == len(plan.receivers)


def _draw(model: Model, traces: list[Any], arrivals: "RayArrivals | None", values: dict[str, Any]) -> None:
    if arrivals is None:
        from seistools.plot.records import plot_records

        plot_records(traces, values["plot"], reduction_velocity=values["reduce"], title=model.name)
    else:
        from seistools.plot.rays import plot_ray_section

        plot_ray_section(model, traces, arrivals, values["plot"], reduction_velocity=values["reduce"])


def _write_arrivals(model: Model, selection: RaySelection, plan: Plan, values: dict[str, Any]) -> None:
    from seistools.io.table_writer import write_table

    if values["output"] is not None:
        options.OutputFile().convert(values["output"], None, None)
    arrivals = _arrivals(model, selection, plan, values)
    if not len(arrivals):
        note(
            "none of the chosen rays arrives: each is too late, impossible or short of its critical distance"
        )
    if values["plot"]:
        from seistools.synthesis.stage import seismograms

        traces = seismograms(_engine(model, selection, plan, values), plan)
        _draw(model, traces, arrivals if _is_section(plan) else None, values)
    write_table(arrivals.table, values["output"], values["format"])

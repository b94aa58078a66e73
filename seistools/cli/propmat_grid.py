"""`propmat --grid`."""

import math
from collections.abc import Collection, Mapping
from typing import Any

from seistools.cli.options import OutputFile
from seistools.cli.propmat_output import origin_time, single_receiver_depth, wants_traces
from seistools.cli.ranges import parse_range
from seistools.cli.source_options import chosen_events
from seistools.earth.model import Model
from seistools.errors import InputError, note
from seistools.io.grids import grid_seismograms, save_grid
from seistools.io.seismograms import write_seismograms
from seistools.limits import check_count
from seistools.synthesis.plan import MAX_TRACES
from seistools.wavenumber.grid import COMPONENTS, grid_motion, resolved_frequency

_MOST_SNAPSHOTS = 12
_PULSE_PERIODS = 5.0  # the length of the default pulse, in periods of the shortest waves resolved


def run_grid(model: Model, values: Mapping[str, Any], given: Collection[str]) -> None:
    axes = [parse_range(text) for text in values["grid"].split("/")]
    if len(axes) > 2:
        raise InputError("--grid takes one range for both axes, or NORTH/EAST")
    resolved = resolved_frequency(model, axes[0], axes[-1])
    if resolved < math.inf and all(
        values[key] is None for key in ("stf", "source_file", "dt", "max_frequency")
    ):
        # A low-passed step would ring ahead of every wave front.
        values = {**values, "stf": f"gaussian:{float(f'{_PULSE_PERIODS / resolved:.2g}'):g}"}
        note(f"the time function is {values['stf']}, which the grid resolves; --stf sets another")
    events = chosen_events(values)
    if len(events) > 1:
        raise InputError("--grid takes one --depth")
    text = values["components"] if "components" in given else COMPONENTS
    letters = "".join(dict.fromkeys(text.upper().replace(",", "")))
    if not letters or not set(letters) <= set("ZNERT"):
        raise InputError(f"a grid has the components Z, N, E, R and T, not {text!r}")
    if values["snapshots"] is not None:
        if not values["plot"]:
            raise InputError("--snapshots needs --plot FILE")
        check_count(len(values["snapshots"]), _MOST_SNAPSHOTS, "snapshots", "draw the rest in another run")

    output, count = values["output"], len(axes[0]) * len(axes[-1]) * len(letters)
    as_arrays = str(output).lower().endswith(".npz")
    if as_arrays:
        OutputFile().convert(output, None, None)
    as_traces = not as_arrays and wants_traces(values, count)
    if as_traces:
        check_count(count, MAX_TRACES, "traces", "use a coarser --grid, or -o FILE.npz")

    grid = grid_motion(
        model,
        events[0],
        axes[0],
        axes[-1],
        motion=values["motion"] or "displacement",
        receiver_depth=single_receiver_depth(values),
        width=values["source_width"],
        **{key: values[key] for key in ("dt", "npts", "start", "max_frequency", "accuracy", "jobs")},
    )
    if values["plot"]:
        from seistools.plot.grids import plot_grid

        plot_grid(grid, values["plot"], times=values["snapshots"], components=letters, title=model.name)
    if as_arrays:
        save_grid(grid, output)
    elif as_traces:
        write_seismograms(grid_seismograms(grid, letters, origin_time(values)), output)

"""The seismograms of `propmat`. Many depths go to a folder as they finish, from here or from a cluster."""

import dataclasses
import math
from collections.abc import Mapping
from datetime import datetime
from functools import partial
from typing import Any

import numpy as np

from seistools import __version__
from seistools.arrays import Complexes
from seistools.cli import synthetics
from seistools.cli.propmat_output import origin_time
from seistools.earth.model import Model
from seistools.errors import InputError, note
from seistools.io.finished import finished_files, mark_finished, request_key
from seistools.io.seismograms import check_target, file_names, write_seismograms
from seistools.synthesis.plan import Plan
from seistools.synthesis.seismogram import Seismogram
from seistools.synthesis.stage import seismograms
from seistools.wavenumber.engine import Propagator

# Depths in one task share their work and finish together. Tasks stay many, to keep a cluster busy.
_MOST_DEPTHS_IN_TASK = 4
_FEWEST_TASKS = 8


def run_seismograms(model: Model, values: Mapping[str, Any]) -> None:
    scheduler = values["scheduler"]
    engine = Propagator(model, accuracy=values["accuracy"], jobs=1 if scheduler else values["jobs"])
    plan = synthetics.chosen_plan(model, values)
    to_folder = check_target(values["output"], len(plan.events)) == "folder"
    if scheduler is not None and not to_folder:
        raise InputError("--scheduler saves each depth as it finishes; give a folder, such as -o out/")
    if to_folder and (scheduler is not None or len(plan.events) > 1):
        _fill_folder(engine, plan, values)
    else:
        synthetics.run(engine, values, plan=plan)


def _fill_folder(engine: Propagator, plan: Plan, values: Mapping[str, Any]) -> None:
    from seistools.cluster import completed_map

    folder, origin, count = values["output"], origin_time(values), len(plan.events)
    shared = request_key(origin, count > 1, _instrument_values(plan))
    keys = [_key(engine, _part(plan, slice(index, index + 1)), shared) for index in range(count)]
    missing = [not finished_files(folder, key) for key in keys]
    if not all(missing):
        note(f"{count - sum(missing)} of {count} depths are already in {folder}, and are kept")
    # The tasks do not depend on what is missing or on where they run, so neither do the bytes.
    size = min(_MOST_DEPTHS_IN_TASK, math.ceil(count / _FEWEST_TASKS))
    firsts = [first for first in range(0, count, size) if any(missing[first : first + size])]
    tasks = [(first, _part(plan, slice(first, first + size))) for first in firsts]
    work = partial(_compute, engine, origin, count > 1)
    for task, depths in completed_map(work, tasks, jobs=1, scheduler=values["scheduler"], label="depths"):
        for index, traces in enumerate(depths, start=firsts[task]):
            if missing[index]:
                write_seismograms(traces, folder)
                mark_finished(folder, keys[index], file_names(traces))
    if values["plot"]:
        from obspy import read

        from seistools.plot.records import plot_records

        records = []
        for path in (path for key in keys for path in finished_files(folder, key)):
            with path.open("rb") as file:
                records += read(file, format="SAC")
        plot_records(records, values["plot"], reduction_velocity=values["reduce"], title=engine.model.name)


def _part(plan: Plan, events: slice) -> Plan:
    return dataclasses.replace(plan, events=plan.events[events], depths=plan.depths[events])


def _key(engine: Propagator, plan: Plan, *more: object) -> str:
    settings = {**vars(plan), "arrivals": None, "instrument": None}
    return request_key(__version__, engine.model.fingerprint, engine.accuracy, settings, *more)


def _instrument_values(plan: Plan) -> dict[Any, Complexes]:
    """What stands for the instrument in a key: its response across the band."""
    responses = plan.instrument if isinstance(plan.instrument, Mapping) else {(): plan.instrument}
    frequencies = plan.max_frequency * np.geomspace(1e-4, 1, 20)
    return {channel: response(frequencies) for channel, response in responses.items() if response}


def _compute(
    engine: Propagator, origin: datetime, labelled: bool, task: tuple[int, Plan]
) -> list[list[Seismogram]]:
    """The traces of each depth of a task, numbered as in the whole run."""
    first, plan = task
    traces = seismograms(engine, plan, origin_time=origin)
    size = len(traces) // len(plan.events)
    return [
        [
            dataclasses.replace(trace, location=f"{first + index + 1:02}" * labelled)
            for trace in traces[index * size : (index + 1) * size]
        ]
        for index in range(len(plan.events))
    ]

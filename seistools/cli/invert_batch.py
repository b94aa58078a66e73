"""`seistools invert` on many nodes. Workers return bytes, so only this process touches the files."""

import math
import os
import tempfile
import threading
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import click
import numpy as np

from seistools.cli.options import FIGURE_FILE
from seistools.cluster import completed_map
from seistools.curves import Curves
from seistools.earth.model import Model
from seistools.errors import InputError, note, warn
from seistools.inversion.driver import pose, solve
from seistools.inversion.observations import QUANTITIES
from seistools.inversion.problem import Problem
from seistools.inversion.result import Inversion
from seistools.inversion.settings import InversionSettings
from seistools.io.inversion import TABLES, format_inversion
from seistools.io.node_store import MODEL_SUFFIX, NodeStore, input_digest, settings_digest
from seistools.io.nodes import Nodes
from seistools.io.table_writer import format_table, write_table
from seistools.limits import check_count
from seistools.parallel import show_progress

MAX_ENSEMBLE_CELLS = 50_000_000

_FAILURES_SHOWN = 20
_drawing = threading.Lock()  # matplotlib's style is global, and a Dask worker may have several threads

Row = dict[str, Any]
Job = tuple[str, Curves, str]  # a node's name, curves and digest


@dataclass(frozen=True)
class Task:
    """What to do with a set of curves. `tables` maps the name of each wanted table to its file."""

    start: Model | None
    settings: InversionSettings
    tables: dict[str, str]
    format: str | None
    plot: str | None
    compare: Model | None
    max_depth: float | None

    @property
    def suffixes(self) -> list[str]:
        return [*self.tables.values(), *([self.plot] if self.plot else [])]

    def pose(self, curves: Curves, jobs: int | None) -> Problem:
        problem = pose(curves, self.start, self.settings, jobs)
        if "ensemble" in self.tables:
            cells = self.settings.budget * (problem.space.size + 4)
            check_count(cells, MAX_ENSEMBLE_CELLS, "numbers in a written ensemble", "ask for fewer --trials")
        return problem

    def format_tables(self, result: Inversion) -> dict[str, str]:
        return {
            path: format_table(TABLES[name](result), self.format or "csv")
            for name, path in self.tables.items()
        }


def run_batch(nodes: Nodes, task: Task, folder: str, jobs: int | None, scheduler: str | None) -> int:
    """Invert the nodes that are not yet in `folder`. The exit status is 1 if any failed."""
    _check_suffixes(task)
    store = NodeStore(folder, nodes, task.suffixes)
    summary = _Summary(store, list(nodes))
    unfinished = _unfinished(nodes, task, store, summary)
    results = completed_map(
        partial(_invert_node, task),
        unfinished,
        jobs=jobs,
        scheduler=scheduler,
        label="nodes",
        total=len(nodes),
        if_lost=_failure,
    )
    for _, (name, row, files) in results:
        if files:
            store.save(name, files)
        summary.add(name, row)
    table = summary.table()
    counts = Counter(table["status"].tolist())
    if counts["failed"] == len(nodes):
        raise InputError(f"all {len(nodes)} nodes failed; {table['node'][0]}: {table['message'][0]}")
    write_table(table, os.path.join(folder, "summary.csv"), "csv")
    write_table(table, None, task.format)
    if summary.resumed:
        note(f"{summary.resumed} of {len(nodes)} nodes were already finished in {folder}")
    if doubtful := len(nodes) - counts["ok"]:
        kinds = ", ".join(f"{counts[kind]} {kind}" for kind in ("failed", "poor", "warned") if counts[kind])
        warn(f"{doubtful} of {len(nodes)} nodes need a look ({kinds}); the summary says why")
    return int(counts["failed"] > 0)


def _check_suffixes(task: Task) -> None:
    for suffix in task.suffixes:
        if os.path.dirname(suffix) or suffix in ("", "-", "csv") or suffix.lower().endswith(MODEL_SUFFIX):
            raise click.UsageError(
                f"with many nodes, give an ending for each node's file, such as fit.csv, not {suffix!r}"
            )
        if task.suffixes.count(suffix) > 1:
            raise click.UsageError(f"two results would both end in {suffix}; name another")
    if task.plot:
        FIGURE_FILE.convert(task.plot, click.Option(["--plot"]), None)


def _unfinished(nodes: Nodes, task: Task, store: NodeStore, summary: "_Summary") -> Iterator[Job]:
    outputs: dict[str, Any] = {
        **task.tables,
        "plot": task.plot,
        "compare": task.compare and task.compare.fingerprint,
    }
    outputs |= {"format": task.format if task.tables else None, "max_depth": task.max_depth}
    settings = settings_digest(task.start, task.settings, outputs)
    for name, read in nodes.items():
        try:
            curves = read()
            digest = input_digest(curves, settings)
            fit = store.finished_fit(name, digest)
        except InputError as error:
            summary.add(name, {"status": "failed", "message": str(error)})
            continue
        if fit:
            summary.add(name, _row(fit))
            summary.resumed += 1
        else:
            yield name, curves, digest


def _invert_node(task: Task, job: Job) -> tuple[str, Row, dict[str, bytes]]:
    name, curves, digest = job
    show_progress(False)
    try:
        result = solve(task.pose(curves, jobs=1))
        files = {suffix: text.encode() for suffix, text in task.format_tables(result).items()}
        if task.plot:
            from seistools.plot.inversion import plot_inversion

            with _drawing, tempfile.TemporaryDirectory() as scratch:
                plot_inversion(result, Path(scratch, task.plot), task.compare, max_depth=task.max_depth)
                files[task.plot] = Path(scratch, task.plot).read_bytes()
        files[MODEL_SUFFIX] = format_inversion(result, node=name, input_digest=digest).encode()
    except InputError as error:
        return _failure(job, str(error))
    except Exception as error:  # whatever one curve provokes, the other nodes must go on
        return _failure(job, f"{type(error).__name__}: {error}")
    return name, _row(result.fit), files


def _failure(job: Job, reason: str) -> tuple[str, Row, dict[str, bytes]]:
    return job[0], {"status": "failed", "message": reason}, {}


def _row(fit: dict[str, Any]) -> Row:
    warnings = fit.get("warnings", [])
    return {
        "status": "poor" if fit["quality"] == "poor" else "warned" if warnings else "ok",
        **{_rms_column(name): rms for name, rms in fit["rms"].items()},
        "chi_square": sum(fit["chi_square"].values()),
        "count": sum(fit["count"].values()),
        "message": "; ".join(warnings),
    }


def _rms_column(name: str) -> str:
    return f"rms_{name}_{QUANTITIES[name].unit.replace('/', '_')}".rstrip("_")


class _Summary:
    """A row for each node, in the order of the input whatever the order of finishing."""

    def __init__(self, store: NodeStore, names: list[str]) -> None:
        self.resumed = 0
        self._store = store
        self._failures = 0
        self._rows: dict[str, Row] = {name: {} for name in names}

    def add(self, name: str, row: Row) -> None:
        if row["status"] == "failed":
            if os.path.exists(self._store.path(name)):
                row["message"] += f" (its {MODEL_SUFFIX} file is not from this run)"
            self._failures += 1
            if self._failures <= _FAILURES_SHOWN:
                warn(f"node {name} failed: {row['message']}")
        self._rows[name] = row

    def table(self) -> dict[str, np.ndarray]:
        rows = self._rows.values()
        numeric = [
            key
            for key in (*map(_rms_column, QUANTITIES), "chi_square", "count")
            if any(key in row for row in rows)
        ]
        return {
            "node": np.array(list(self._rows), dtype=object),
            "status": np.array([row["status"] for row in rows]),
            **{key: np.array([row.get(key, math.nan) for row in rows], dtype=float) for key in numeric},
            "message": np.array([row["message"] for row in rows], dtype=object),
        }

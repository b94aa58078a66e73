"""Record sections, of synthetic seismograms, records or obspy traces."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from seistools.arrays import Floats
from seistools.errors import InputError
from seistools.io.output import PathLike
from seistools.plot.labels import plain
from seistools.plot.style import COLOURS, figure_file
from seistools.signal.record import Record
from seistools.synthesis.seismogram import Seismogram

_AXES = {
    "distance": "Distance (km)",
    "azimuth": "Azimuth (degrees)",
    "receiver_depth": "Receiver depth (km)",
    "source_depth": "Source depth (km)",
}
_MOST_PANELS, _MOST_LABELS = 24, 40


@dataclass(frozen=True)
class _Wiggle:
    times: Floats
    data: Floats
    component: str
    unit: str
    name: str
    distance: float
    azimuth: float
    receiver_depth: float
    source_depth: float
    from_origin: bool = True


def _wiggle(record: Any) -> _Wiggle:
    if isinstance(record, Seismogram):
        at = record.receiver
        place = (at.distance, at.azimuth % 360, at.depth, record.source_depth)
        return _Wiggle(record.times, record.data, record.component, record.unit, at.name, *place)
    if not isinstance(record, Record):
        from seistools.io.traces import record_of_trace

        record = record_of_trace(record)
    is_greens = record.unit.endswith(("/N", "/Nm"))
    component = record.code.rpartition(".")[2] if is_greens else record.component
    place = (record.distance, record.azimuth % 360, record.receiver_depth, float(np.nan_to_num(record.depth)))
    return _Wiggle(
        record.times, record.data, component, record.unit, record.station, *place, record.origin_known
    )


def plot_records(
    records: Iterable[Any], path: PathLike, *, reduction_velocity: float | None = None, title: str = ""
) -> None:
    """A section for each component. With `reduction_velocity` (km/s), time is less distance over it."""
    compare_records([records], path, reduction_velocity=reduction_velocity, title=title)


def compare_records(
    sets: Sequence[Iterable[Any]],
    path: PathLike,
    labels: Sequence[str] | None = None,
    *,
    reduction_velocity: float | None = None,
    title: str = "",
) -> None:
    """Like `plot_records`, with several sets of records overlaid in their own colours, on shared scales."""
    groups = [[_wiggle(record) for record in records] for records in sets]
    everything = [wiggle for group in groups for wiggle in group]
    components = list(dict.fromkeys(wiggle.component for wiggle in everything))
    components.sort(key=lambda name: "ZRTNE".index(name) if name in tuple("ZRTNE") else 5)
    if not 0 < len(components) <= _MOST_PANELS:
        raise InputError(f"a figure holds 1 to {_MOST_PANELS} components, not {len(components)}")
    layout = _Layout(everything)
    single = layout.count == 1
    columns = (
        (1 if len(components) <= 5 else 3)
        if single
        else min(len(components), 3 if len(components) != 4 else 2)
    )
    rows = math.ceil(len(components) / columns)
    height = 1.6 if single else min(7.5 / math.sqrt(rows), 2.5 + 0.35 * layout.count)
    with figure_file(path, 8.0 if columns == 1 else 4.2 * columns, 0.8 + height * rows) as figure:
        panels = figure.subplots(rows, columns, sharex=True, sharey=not single, squeeze=False).ravel()
        for axes, component in zip(panels, components, strict=False):
            chosen = [[wiggle for wiggle in group if wiggle.component == component] for group in groups]
            _draw(axes, chosen, layout, reduction_velocity)
            if not single:
                axes.set_title(plain(component))
                axes.set_ylabel(axes.get_ylabel() * axes.get_subplotspec().is_first_col())
        for axes in panels[: max(0, len(components) - columns)]:
            axes.set_xlabel("")
        for axes in panels[len(components) :]:
            axes.set_visible(False)
        if labels and len(groups) > 1:
            lines = [Line2D([], [], color=COLOURS[index % len(COLOURS)]) for index in range(len(groups))]
            figure.legend(
                lines, list(map(plain, labels)), loc="outside lower center", ncols=min(4, len(groups))
            )
        figure.suptitle(", ".join(filter(None, [title, *layout.constants])), parse_math=False)


def draw_section(axes: Axes, records: Iterable[Any], *, reduction_velocity: float | None = None) -> None:
    """Traces of one component against distance in km, each scaled to its own peak, with time along x."""
    wiggles = [_wiggle(record) for record in records]
    _draw(axes, [wiggles], _Layout(wiggles, "distance"), reduction_velocity)


class _Layout:
    """Where each trace stands: along the one coordinate that varies, or else in a row of its own."""

    def __init__(self, wiggles: Sequence[_Wiggle], along: str | None = None) -> None:
        values = {key: np.unique([np.float32(getattr(w, key)) for w in wiggles]) for key in _AXES}
        varying = [key for key in _AXES if len(values[key]) > 1]
        self.rows = {key: row for row, key in enumerate(sorted({self._key(w) for w in wiggles}))}
        self.count = len(self.rows)
        usable = (key for key in varying if len(values[key]) == self.count and np.isfinite(values[key]).all())
        self.along, self.varying = along or next(usable, None), varying
        spread = values[self.along] if self.along else np.arange(self.count)
        self.gap = float(np.ptp(spread)) / (len(spread) - 1) if len(spread) > 1 else 1.0
        self.forced = along is not None
        self.constants = [
            _describe(key, values[key][0])
            for key in _AXES
            if key not in varying and np.isfinite(values[key][0]) and (values[key][0] or key == "azimuth")
        ]

    @staticmethod
    def _key(wiggle: _Wiggle) -> tuple[Any, ...]:
        place = tuple(float(np.nan_to_num(np.float32(getattr(wiggle, key)))) for key in _AXES)
        return (*place, "" if math.isfinite(wiggle.distance + wiggle.azimuth) else wiggle.name)

    def position(self, wiggle: _Wiggle) -> float:
        return float(np.float32(getattr(wiggle, self.along))) if self.along else self.rows[self._key(wiggle)]

    def label(self, wiggle: _Wiggle) -> str:
        known = [key for key in self.varying if math.isfinite(getattr(wiggle, key))]
        return ", ".join([wiggle.name, *(_describe(key, getattr(wiggle, key)) for key in known)])


def _describe(key: str, value: float) -> str:
    forms = {"distance": "{} km", "azimuth": "azimuth {}°", "receiver_depth": "receiver at {} km"}
    return forms.get(key, "source at {} km").format(f"{value:.4g}")


def _draw(axes: Axes, groups: list[list[_Wiggle]], layout: _Layout, reduction: float | None) -> None:
    wiggles = [wiggle for group in groups for wiggle in group]
    if reduction and not all(math.isfinite(wiggle.distance) for wiggle in wiggles):
        raise InputError("reduced time needs the distance of every record")
    single = layout.count == 1 and not layout.forced
    peaks: dict[float, float] = {}
    for wiggle in wiggles:
        position = layout.position(wiggle)
        peaks[position] = max(peaks.get(position, 0.0), np.abs(np.nan_to_num(wiggle.data)).max(initial=0.0))
    downward = layout.along in ("receiver_depth", "source_depth")
    for index, group in enumerate(groups):
        colour = COLOURS[index % len(COLOURS)] if len(groups) > 1 else "black"
        for wiggle in group:
            position = layout.position(wiggle)
            shape = wiggle.data / (peaks[position] or 1.0) * (-0.7 if downward else 0.7) * layout.gap
            times = wiggle.times - (wiggle.distance / reduction if reduction else 0.0)
            axes.plot(times, wiggle.data if single else position + shape, color=colour, linewidth=0.8)
    axes.margins(x=0)
    time = "Time after the origin" if all(wiggle.from_origin for wiggle in wiggles) else "Time"
    axes.set_xlabel(f"Time - distance / {reduction:g} km/s (s)" if reduction else f"{time} (s)")
    units = {wiggle.unit for wiggle in wiggles}
    unit = units.pop() if len(units) == 1 else ""
    if single:
        axes.set_ylabel(wiggles[0].component + f" ({unit})" * bool(unit), parse_math=False)
    else:
        _label_section(axes, wiggles, layout, peaks, unit)
        axes.yaxis.set_inverted(downward)


def _label_section(
    axes: Axes, wiggles: list[_Wiggle], layout: _Layout, peaks: dict[float, float], unit: str
) -> None:
    if layout.along:
        axes.set_ylabel(_AXES[layout.along])
    elif layout.count <= _MOST_LABELS:
        ticks = {layout.position(wiggle): layout.label(wiggle) for wiggle in wiggles}
        axes.set_yticks(list(ticks), list(ticks.values()), fontsize=7, parse_math=False)
    if layout.count <= _MOST_LABELS:
        style: dict[str, Any] = {"fontsize": 6.5, "color": COLOURS[0], "va": "center", "parse_math": False}
        for position, peak in peaks.items():
            axes.text(1.01, position, f"{peak:.1e} {unit}", transform=axes.get_yaxis_transform(), **style)

"""Telling the user when a window misses part of the waves."""

import numpy as np

from seistools.errors import note, warn
from seistools.synthesis.assembly import Traces
from seistools.synthesis.plan import Plan

# Motion above this fraction of a receiver's largest counts as cut off.
_NOTICEABLE = 0.05


def check_coverage(plan: Plan, traces: Traces) -> None:
    """Warn if waves are seen to be cut off at either end, and note if they may be."""
    steps = np.abs(np.diff(traces.samples))
    edge = max(2, plan.npts // 40)
    # Components in one unit share a scale, so that a nodal one raises no alarm.
    kinds = np.array([(name[0] == "P") + 2 * name.endswith("F") for name in plan.components])
    peaks = steps.max(axis=-1)
    scale = np.where(kinds[:, None] == kinds, peaks[:, :, None, :], 0.0).max(axis=-1)

    def noticeable(values: np.ndarray) -> np.ndarray:
        return np.any(values > _NOTICEABLE * scale, axis=(0, 2))

    ends = plan.starts + (plan.npts - 1) * plan.dt
    latest = plan.arrivals.latest(0.8 * plan.max_frequency)
    moving = noticeable(np.maximum(steps[..., -edge:].max(axis=-1), traces.later_steps))
    # With no wave in the window, its largest motion is no measure.
    missed = plan.starts > latest
    cut = (moving & ~missed) | (ends < plan.arrivals.earliest_shear)
    if cut.any() or np.any(ends < latest):
        short = cut if cut.any() else ends < latest
        worst = int(np.argmax(np.where(short, latest - ends, -np.inf)))
        enough = (latest[worst] - plan.starts[worst]) / plan.dt
        cure = f"raise --npts to about {1.1 * enough:.0f}" if enough > 1.1 * plan.npts else "raise --npts"
        where = f"the window ends at {ends[worst]:.4g} s, {_places(plan, short, worst)}"
        if cut.any():
            warn(f"{where} before the waves have passed; to see the rest, {cure}")
        else:
            note(f"{where} and slow waves may follow until {latest[worst]:.3g} s; to see them, {cure}")
    late = (plan.starts > plan.arrivals.earliest) & noticeable(steps[..., :2].max(axis=-1))
    if np.any(late := (late | missed) & (plan.starts > 0)):
        first = int(np.argmax(late))
        warn(
            f"the window starts at {plan.starts[first]:.4g} s, {_places(plan, late, first)} after waves have "
            "arrived; lower --start or raise --reduce"
        )


def _places(plan: Plan, affected: np.ndarray, example: int) -> str:
    others = int(affected.sum()) - 1
    return f"at {plan.receivers[example].distance:g} km" + f" (and {others} more)" * bool(others) + ","

"""Timing and reporting for the benchmarks. Each `bench_*.py` is a script that calls `report`."""

import math
import subprocess
import sys
import time
from collections.abc import Callable, Sequence

# The child's own high-water mark: getrusage in a large parent would report the size it had when it forked.
_PEAK_MEMORY = (
    "import resource, subprocess, sys;"
    "subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL);"
    "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
)

_TURN = 0.02  # s; long enough to warm the caches

SEISTOOLS = [sys.executable, "-m", "seistools"]


def best_times(*works: Callable[[], object], budget: float = 1.0) -> list[float]:
    """The shortest wall time of each in s. They take turns for about `budget` s, to even out drift."""
    best, end = [math.inf] * len(works), time.perf_counter() + budget
    while time.perf_counter() < end:
        for index, work in enumerate(works):
            turn_end = time.perf_counter() + _TURN
            while (start := time.perf_counter()) < turn_end:
                work()
                best[index] = min(best[index], time.perf_counter() - start)
    return best


def best_time(work: Callable[[], object], budget: float = 1.0) -> float:
    """The shortest wall time in s, repeating `work` for about `budget` s. Slow work runs once."""
    return best_times(work, budget=budget)[0]


def peak_megabytes(command: Sequence[str]) -> float:
    """Peak resident memory of a command, in MB."""
    result = subprocess.run(
        [sys.executable, "-c", _PEAK_MEMORY, *command], check=True, stdout=subprocess.PIPE
    )
    return int(result.stdout) * (1 if sys.platform == "darwin" else 1024) / 1e6


def seconds(value: float) -> str:
    scale, unit = (1, "s") if value >= 1 else (1e3, "ms") if value >= 1e-3 else (1e6, "us")
    return f"{value * scale:.3g} {unit}"


def report(
    case: str,
    value: float,
    detail: str,
    *,
    unit: str = "x",
    at_least: float | None = None,
    at_most: float | None = None,
) -> None:
    """Print one row of the Markdown table: the case, its figure, its target, and what was measured."""
    target, met = "", ""
    if at_least is not None:
        target, met = f">= {at_least:g}{unit}", "yes" if value >= at_least else "**no**"
    elif at_most is not None:
        target, met = f"<= {at_most:g}{unit}", "yes" if value <= at_most else "**no**"
    figure = f"{value:.0f}" if value >= 100 else f"{value:.3g}"
    print(f"| {case} | {figure}{unit} | {target} | {met} | {detail} |", flush=True)

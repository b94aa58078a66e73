"""Lists of numbers on the command line: `10,20,40`, `5:100:5`, `0:2` and `log:5:100:60`."""

import math
from typing import Any

import click
import numpy as np

from seistools.arrays import Floats
from seistools.errors import InputError
from seistools.limits import MAX_RANGE_VALUES, check_count

_FORMS = "use 10,20,40 or START:STOP[:STEP] or log:START:STOP:COUNT"


def parse_range(text: str) -> Floats:
    """The values in the order written. A stop is included, and ranges may be joined by commas."""
    parts: list[Floats] = []
    count = 0
    for part in text.split(","):
        parts.append(_one_range(part.strip()))
        count += len(parts[-1])
        _check_size(count)
    return np.concatenate(parts)


def _check_size(count: float) -> None:
    check_count(count, MAX_RANGE_VALUES, "values in a range", "use a larger step")


def _one_range(text: str) -> Floats:
    logarithmic = text.lower().startswith("log:")
    try:
        numbers = [float(field) for field in text.split(":")[logarithmic:]]
    except ValueError:
        numbers = []
    if len(numbers) not in ((3,) if logarithmic else (1, 2, 3)) or not all(map(math.isfinite, numbers)):
        raise InputError(f"{text!r} is not a number or a range; {_FORMS}")
    if logarithmic:
        start, stop, count = numbers
        if min(start, stop) <= 0 or count < 2 or count % 1:
            raise InputError(f"{text!r} needs positive ends and a whole count of 2 or more")
        _check_size(count)
        return np.geomspace(start, stop, int(count))
    if len(numbers) == 1:
        return np.array(numbers)
    start, stop, step = (*numbers, 1.0)[:3]
    if step == 0 or (step < 0 and stop > start):
        raise InputError(f"{text!r} never reaches its stop; give a positive step")
    steps = abs((stop - start) / step) * (1 + 1e-12)
    _check_size(steps + 1)
    values: Floats = start + math.copysign(step, stop - start) * np.arange(int(steps) + 1.0)
    # 0.1 * 3 should be the 0.3 that a user would type.
    return np.round(values, 13 - math.ceil(math.log10(max(abs(start), abs(stop), abs(step)))))


class Range(click.ParamType):
    """A click type whose value is an array. `positive` refuses zero and below."""

    name = "range"

    def __init__(self, positive: bool = False) -> None:
        self.positive = positive

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Floats:
        try:
            values = value if isinstance(value, np.ndarray) else parse_range(str(value))
        except InputError as error:
            self.fail(str(error), param, ctx)
        if self.positive and values.min() <= 0:
            self.fail(f"{values.min():g} is not positive", param, ctx)
        return values


class Modes(Range):
    """A range of mode numbers as a sorted list, or the word `all`."""

    name = "modes"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        if str(value).lower() == "all":
            return "all"
        numbers = np.array(value) if isinstance(value, list) else super().convert(value, param, ctx)
        if numbers.min() < 0 or np.any(numbers % 1):
            self.fail("mode numbers are whole and start at 0, the fundamental", param, ctx)
        return sorted({int(number) for number in numbers})


class Number(click.FloatRange):
    """click's FloatRange, which also refuses nan and inf."""

    name = "number"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> float:
        number = super().convert(value, param, ctx)
        if not math.isfinite(number):
            self.fail(f"{value} is not a finite number", param, ctx)
        return number

    def _describe_range(self) -> str:
        return "" if self.min is None and self.max is None else super()._describe_range()


POSITIVE = Number(min=0, min_open=True)
NOT_NEGATIVE = Number(min=0)

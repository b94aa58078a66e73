"""Safe, bounded YAML, and checks of its keys and numbers.

Values are built from the parser's events, with the scalar rules of YAML 1.2. PyYAML's own loaders would read
`1e3` as text, `010` as 8 and `1:30` as 90, and would let a repeated key replace the first in silence.
"""

import math
from collections.abc import Collection, Iterator
from typing import Any

import yaml

from seistools.errors import InputError, LimitError
from seistools.io.output import PathLike
from seistools.io.text import excerpt, label_of, located, read_text, to_float
from seistools.limits import check_count

MAX_YAML_BYTES = 8 * 2**20
MAX_YAML_DEPTH = 20
MAX_YAML_VALUES = 500_000

_WORDS = {"": None, "~": None, "null": None, "true": True, "false": False}
_WORDS_OF_NUMBERS = {".inf": math.inf, "+.inf": math.inf, "-.inf": -math.inf, ".nan": math.nan}
_PLAIN_TAGS = {f"tag:yaml.org,2002:{kind}" for kind in ("str", "int", "float", "bool", "null", "map", "seq")}


def read_yaml(path: PathLike) -> Any:
    """The one document in a file, or in stdin for `-`, as dicts with text keys, lists and scalars."""
    text = read_text(path, MAX_YAML_BYTES)
    with located(label_of(path)):
        return parse_yaml(text)


def parse_yaml(text: str) -> Any:
    check_count(len(text), MAX_YAML_BYTES, "characters of YAML", "is this the right file?")
    events = yaml.parse(text, Loader=getattr(yaml, "CSafeLoader", yaml.SafeLoader))
    try:
        documents = _Builder(events).documents()
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line if error.problem_mark else 0
        tabbed = "\t" in "".join(text.split("\n")[line : line + 1])
        cure = "indent with spaces, not tabs" if tabbed else "check the indentation, colons and brackets"
        raise InputError(f"line {line + 1}: not valid YAML ({error.problem}); {cure}") from None
    except (yaml.YAMLError, UnicodeError) as error:
        raise InputError(f"not valid YAML ({str(error).splitlines()[0]})") from None
    if len(documents) != 1:
        raise InputError("the file holds several YAML documents" if documents else "the file is empty")
    return documents[0]


class _Builder:
    def __init__(self, events: Iterator[Any]) -> None:
        self._events = events
        self._anchors: dict[str, tuple[Any, int]] = {}
        self._count = 0

    def documents(self) -> list[Any]:
        starts = (event for event in self._events if isinstance(event, yaml.DocumentStartEvent))
        values = [self._value(next(self._events), 0) for _ in starts]
        return [value for value in values if value is not None]

    def _value(self, event: Any, depth: int) -> Any:
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self._anchors:
                raise InputError(f"{_line(event)}: the alias *{event.anchor} has no complete anchor above it")
            value, size = self._anchors[event.anchor]
            self._add(size)
            return value
        if depth > MAX_YAML_DEPTH:
            raise LimitError(f"{_line(event)}: YAML nested past the limit of {MAX_YAML_DEPTH} levels")
        if event.tag is not None and event.tag not in _PLAIN_TAGS:
            raise InputError(
                f"{_line(event)}: the YAML tag {excerpt(event.tag)} is not read; write plain values"
            )
        before = self._count
        self._add(1)
        if isinstance(event, yaml.ScalarEvent):
            value = event.value if event.style else plain_scalar(event.value)
        elif isinstance(event, yaml.SequenceStartEvent):
            value = [self._value(item, depth + 1) for item in self._members()]
        else:
            value = self._mapping(depth + 1)
        if event.anchor:
            self._anchors[event.anchor] = value, self._count - before
        return value

    def _add(self, count: int) -> None:
        self._count += count
        check_count(self._count, MAX_YAML_VALUES, "YAML values, with aliases expanded,", "use fewer")

    def _members(self) -> Iterator[Any]:
        while not isinstance(event := next(self._events), yaml.CollectionEndEvent):
            yield event

    def _mapping(self, depth: int) -> dict[str, Any]:
        own: dict[str, Any] = {}
        for event in self._members():
            if not isinstance(event, yaml.ScalarEvent):
                raise InputError(f"{_line(event)}: a key must be a plain word")
            if event.value in own:
                hint = _DECIMAL_COMMA if event.value.isdigit() else "keep one"
                raise InputError(f"{_line(event)}: the key {excerpt(event.value)} is given twice; {hint}")
            own[event.value] = self._value(next(self._events), depth)
        bases = own.pop("<<", [])
        for base in bases if isinstance(bases, list) else [bases]:
            if not isinstance(base, dict):
                raise InputError(f"<< merges mappings, not {excerpt(base)}")
            own.update({key: value for key, value in base.items() if key not in own})
        return own


_DECIMAL_COMMA = "write decimals with a point, not a comma"


def _line(event: Any) -> str:
    return f"line {event.start_mark.line + 1}"


def plain_scalar(word: str) -> Any:
    """What an unquoted word means."""
    lower = word.lower()
    if lower in _WORDS:
        return _WORDS[lower]
    if lower in _WORDS_OF_NUMBERS:
        return _WORDS_OF_NUMBERS[lower]
    value = None if "d" in lower else to_float(word)
    if value is None or not math.isfinite(value):
        return word
    return int(value) if word.lstrip("+-").isdigit() and abs(value) < 2**53 else value


def check_keys(
    value: Any, allowed: Collection[str], required: Collection[str] = (), what: str = "this"
) -> dict[str, Any]:
    """`value` as a dict with lower-case keys, all of them in `allowed`. Keys with no value are dropped."""
    if not isinstance(value, dict):
        raise InputError(
            f"{what} must be a mapping with keys from {', '.join(allowed)}, not {excerpt(value)}"
        )
    mapping = {}
    for written, item in value.items():
        key = written.lower()
        if key not in allowed:
            raise InputError(f"unknown key {excerpt(written)}; {_key_hint(key, allowed)}")
        if key in mapping:
            raise InputError(f"the key {key!r} is given twice; keep one")
        mapping[key] = item
    for key in required:
        if mapping.get(key) is None:
            raise InputError(f"{key} is missing")
    return {key: item for key, item in mapping.items() if item is not None}


def _key_hint(key: str, allowed: Collection[str]) -> str:
    import difflib

    if key.isdigit():
        return _DECIMAL_COMMA
    if ":" in key:
        return "put a space after the colon"
    close = difflib.get_close_matches(key[:40], allowed, n=1)
    return f"did you mean {close[0]}?" if close else f"the keys are {', '.join(allowed)}"


def number(value: Any, name: str, *, infinite: bool = False) -> float:
    """`value` as a finite float, or also +inf if `infinite`. `name` labels the error."""
    parsed = to_float(value) if isinstance(value, str) else value
    if isinstance(parsed, bool) or not isinstance(parsed, int | float):
        hint = f"; {_DECIMAL_COMMA}" if isinstance(value, str) and "," in value else ""
        raise InputError(f"{name} must be a number, not {excerpt(value)}{hint}")
    if not math.isfinite(parsed) and not (infinite and parsed > 0):
        raise InputError(f"{name} is {'NaN' if math.isnan(parsed) else parsed}; give a finite number")
    return float(parsed)

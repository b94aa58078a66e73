"""Reading a user's text file: bounded, and decoded as its bytes show."""

import codecs
import math
import os
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from seistools.errors import InputError, LimitError, note
from seistools.io.output import PathLike

MAX_TEXT_BYTES = 64 * 2**20

# UTF-32 comes first: its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_SIGNATURES = {
    b"PK\x03\x04": "a zip archive or a spreadsheet; save it as CSV or plain text",
    b"\xd0\xcf\x11\xe0": "a spreadsheet or an office document; save it as CSV or plain text",
    b"\x1f\x8b": "compressed with gzip; unpack it first",
    b"%PDF": "a PDF document",
    b"\x89PNG": "an image",
}
_LOOKALIKES = {"\r\n": "\n", "\r": "\n", "\f": "\n", "\ufeff": "", "\u200b": "", "\xa0": " ", "\u2212": "-"}
_CONTROL = re.compile("[\x00-\x08\x0e-\x1f]")


def label_of(path: PathLike) -> str:
    """What messages call this input."""
    return "stdin" if path == "-" else os.fspath(path)


@contextmanager
def located(place: str) -> Iterator[None]:
    """Put `place`, such as a file or a layer, before the message of any InputError."""
    try:
        yield
    except InputError as error:
        raise type(error)(f"{place}: {error}") from None


def read_bytes(path: PathLike, limit: int = MAX_TEXT_BYTES) -> bytes:
    """The content of a file, or of stdin for `-`. More than `limit` bytes is refused."""
    try:
        if path == "-":
            if sys.stdin is None or sys.stdin.isatty():
                raise InputError("stdin: nothing is piped in; give a file name instead of -")
            content = sys.stdin.buffer.read(limit + 1)
        elif os.path.isdir(path):
            raise InputError(f"{path} is a folder; give a file")
        else:
            with open(path, "rb") as file:
                content = file.read(limit + 1)
    except OSError as error:
        raise InputError(f"cannot read {label_of(path)}: {error.strerror or error}") from None
    if len(content) > limit:
        raise LimitError(f"{label_of(path)}: the file is past the limit of {limit / 2**20:g} MiB")
    return content


def read_text(path: PathLike, limit: int = MAX_TEXT_BYTES) -> str:
    """The text of a file, or of stdin for `-`, with `\\n` line ends. Empty and binary files are refused."""
    content = read_bytes(path, limit)
    with located(label_of(path)):
        return decode(content)


def decode(content: bytes) -> str:
    """UTF-8, UTF-16 or UTF-32, or else Windows-1252 or Latin-1, which agree with the rest on numbers."""
    for signature, kind in _SIGNATURES.items():
        if content.startswith(signature):
            raise InputError(f"the file is {kind}")
    encoding = _marked_encoding(content)
    for candidate in [encoding] if encoding else ["utf-8", "cp1252", "latin-1"]:
        try:
            text = content.decode(candidate).rstrip("\x1a")
            break
        except UnicodeDecodeError:
            continue
    else:
        raise InputError(f"the file begins as {encoding} text but is damaged or binary; save it as UTF-8")
    if control := _CONTROL.search(text):
        if len(_CONTROL.findall(text, 0, 1000)) > 10:
            raise InputError("the file is binary, not text; is it a seismic record (SAC or miniSEED)?")
        line = text.count("\n", 0, control.start()) + 1
        raise InputError(
            f"line {line} holds the control character {control[0]!r}; the file is not plain text"
        )
    if not encoding and candidate != "utf-8":
        note(
            "a file that is not UTF-8 is read as Western European text; save it as UTF-8 if names look wrong"
        )
    for lookalike, plain in _LOOKALIKES.items():
        text = text.replace(lookalike, plain)
    if not text.strip():
        raise InputError("the file is empty")
    return text


def _marked_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    even, odd = content[0:64:2], content[1:64:2]
    if odd and all(even) and odd.count(0) > 0.8 * len(odd):
        return "utf-16-le"
    if odd and all(odd) and even.count(0) > 0.8 * len(even):
        return "utf-16-be"
    return None


def to_float(word: str) -> float | None:
    """The number that `word` spells, Fortran's 1.0D+03 included, or None."""
    if "_" in word or not word.isascii():
        return None
    try:
        return float(word.replace("D", "e").replace("d", "e"))
    except ValueError:
        return None


def times_ten_to(value: float, power: int) -> float:
    """`value` with its decimal point moved, so that 2.3 m is exactly the 0.0023 km that one would type."""
    if not power or not math.isfinite(value):
        return value
    digits, _, exponent = repr(float(value)).partition("e")
    return float(f"{digits}e{int(exponent or 0) + power}")


def excerpt(value: object) -> str:
    """A short quotation for a message."""
    if isinstance(value, dict | list):
        return "a list" if isinstance(value, list) else "a mapping"
    text = str(value)
    return repr(text if len(text) <= 40 else text[:37] + "...")

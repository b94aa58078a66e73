"""Writing results whole or not at all."""

import os
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import BinaryIO

from seistools.errors import InputError

PathLike = str | os.PathLike[str]


@contextmanager
def atomic_file(path: PathLike) -> Iterator[BinaryIO]:
    """A binary file that takes the name `path` only if the block ends without an error."""
    if os.path.isdir(path):
        raise InputError(f"{path} is a folder; give a file name")
    if os.path.exists(path) and not os.path.isfile(path):  # a device or a pipe cannot be replaced
        with open(path, "wb") as file:
            yield file
        return
    target = os.path.realpath(path)
    draft = os.path.join(os.path.dirname(target), f".{os.urandom(6).hex()}.part")
    try:
        with open(draft, "xb") as file:
            yield file
        with suppress(FileNotFoundError):
            os.chmod(draft, stat.S_IMODE(os.stat(target).st_mode))
        os.replace(draft, target)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror or error}") from None
    finally:
        with suppress(OSError):
            os.unlink(draft)


def is_stdout(path: PathLike | None) -> bool:
    return path is None or path == "-"


def write_bytes(content: bytes, path: PathLike | None) -> None:
    """Write to `path`, or to stdout if it is None or `-`."""
    if path is None or is_stdout(path):
        sys.stdout.flush()
        sys.stdout.buffer.write(content)
        sys.stdout.buffer.flush()
    else:
        with atomic_file(path) as file:
            file.write(content)


def write_text(text: str, path: PathLike | None) -> None:
    """Write UTF-8 to `path`, or to stdout if it is None or `-`."""
    write_bytes(text.encode(), path)

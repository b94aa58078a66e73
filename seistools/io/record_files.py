"""Finding the record files in paths, folders, tar archives and stdin."""

import io
import os
import re
import struct
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import IO, TYPE_CHECKING

from seistools.errors import InputError, LimitError
from seistools.limits import MAX_ARCHIVE_BYTES, MAX_RECORD_FILES, check_count

if TYPE_CHECKING:
    import tarfile

HEAD_BYTES = 632

_COMPRESSIONS = {b"\x1f\x8b": "gzip", b"BZh": "bz2", b"\xfd7zXZ": "lzma"}
_RECORD_SUFFIXES = (".sac", ".mseed", ".miniseed", ".msd", ".ms")
_MINISEED = re.compile(rb"[0-9 \0]{6}[DRQM][ \0]")


@dataclass(frozen=True, slots=True)
class RecordFile:
    """`size` bytes at `offset` in `path`, which messages call `name`. `format` is sac or miniseed."""

    name: str
    path: str
    offset: int
    size: int
    format: str

    def read(self, limit: int | None = None) -> bytes:
        try:
            with open(self.path, "rb", buffering=0) as file:
                file.seek(self.offset)
                return io.BufferedReader(file).read(min(self.size, limit or self.size))
        except OSError as error:
            raise InputError(f"cannot read {self.name}: {error.strerror or error}") from None


def sac_byte_order(head: bytes) -> str | None:
    """`<` or `>` if these bytes begin a SAC file, whose header version is 6 or 7."""
    orders = [o for o in "<>" if len(head) >= 308 and struct.unpack_from(o + "i", head, 304)[0] in (6, 7)]
    return orders[0] if orders else None


def looks_like_records(head: bytes) -> bool:
    """Whether bytes that begin so may be SAC, miniSEED or a tar archive, plain or compressed."""
    return bool(_record_format(head)) or head[257:262] == b"ustar" or head.startswith(tuple(_COMPRESSIONS))


def _record_format(head: bytes) -> str | None:
    return "miniseed" if _MINISEED.match(head) else "sac" if sac_byte_order(head) else None


class RecordFinder:
    """Collects `files`. Pipes and compressed files are unpacked into a folder that lives as long as this.

    What cannot be read goes to `failures` as a message, and other files met in folders go to `others`.
    """

    def __init__(self) -> None:
        self.files: list[RecordFile] = []
        self.failures: list[InputError] = []
        self.others: list[str] = []
        self._seen: set[tuple[int, int]] = set()

    @cached_property
    def _scratch(self) -> tempfile.TemporaryDirectory[str]:
        return tempfile.TemporaryDirectory(prefix="seistools-", ignore_cleanup_errors=True)

    def close(self) -> None:
        if "_scratch" in vars(self):
            self._scratch.cleanup()

    def add_content(self, content: bytes, name: str) -> None:
        self._add_file(self._spool(io.BytesIO(content), name), name, False)

    def add(self, path: str, in_folder: bool = False) -> None:
        try:
            if path == "-":
                if sys.stdin is None or sys.stdin.isatty():
                    raise InputError("stdin: nothing is piped in; give a file name instead of -")
                self._add_file(self._spool(sys.stdin.buffer, "stdin"), "stdin", False)
            elif self._is_new(path):
                self._add_path(path, in_folder)
        except LimitError:
            raise
        except InputError as error:
            self.failures.append(error)
        except OSError as error:
            self.failures.append(InputError(f"cannot read {path}: {error.strerror or error}"))

    def _is_new(self, path: str) -> bool:
        """A file named twice counts once, and a link cannot lead a folder back into itself."""
        status = os.stat(path)
        known = status.st_ino != 0 and (status.st_dev, status.st_ino) in self._seen
        self._seen.add((status.st_dev, status.st_ino))
        return not known

    def _add_path(self, path: str, in_folder: bool) -> None:
        if os.path.isfile(path):
            self._add_file(path, path, in_folder)
        elif os.path.isdir(path):
            before = len(self.files) + len(self.failures)
            for name in sorted(name for name in os.listdir(path) if not name.startswith(".")):
                self.add(os.path.join(path, name), in_folder=True)
            if not in_folder and len(self.files) + len(self.failures) == before:
                raise InputError(f"{path}: the folder holds no SAC or miniSEED file")
        elif not in_folder:
            with open(path, "rb") as pipe:
                self._add_file(self._spool(pipe, path), path, False)

    def _add_file(self, path: str, name: str, in_folder: bool, unpacked: bool = False) -> None:
        with open(path, "rb", buffering=0) as file:
            head, size = file.read(HEAD_BYTES), os.fstat(file.fileno()).st_size
        module = next((m for magic, m in _COMPRESSIONS.items() if head.startswith(magic)), None)
        if head[257:262] == b"ustar":
            self._add_tar(path, name, size)
        elif format := _record_format(head):
            self._keep(RecordFile(name, path, 0, size, format))
        elif module and not unpacked:
            self._add_file(self._unpack(path, name, module), name, in_folder, unpacked=True)
        elif in_folder and not name.lower().endswith(_RECORD_SUFFIXES):
            self.others.append(name)
        else:
            raise _not_a_record(name, head)

    def _keep(self, file: RecordFile) -> None:
        check_count(len(self.files) + 1, MAX_RECORD_FILES, "record files", "give them in several calls")
        self.files.append(file)

    def _add_tar(self, path: str, name: str, size: int) -> None:
        """Members are read in place and never extracted, so their names cannot touch the disk."""
        import tarfile

        before = len(self.files) + len(self.failures)
        try:
            with tarfile.open(path, "r:") as archive, open(path, "rb") as file:
                for member in _regular_members(archive, name):
                    if member.offset_data + member.size > size:
                        raise tarfile.ReadError("it is cut short")
                    file.seek(member.offset_data)
                    head = file.read(min(HEAD_BYTES, member.size))
                    label = member.name if name == "stdin" else f"{name}:{member.name}"
                    if format := _record_format(head):
                        self._keep(RecordFile(label, path, member.offset_data, member.size, format))
                    elif member.name.lower().endswith(_RECORD_SUFFIXES):
                        self.failures.append(_not_a_record(label, head))
                # tarfile takes a damaged header for the end of the archive.
                file.seek(archive.offset)
                if file.read(512) != bytes(512):
                    raise tarfile.ReadError("it is cut short, or a header is broken")
        except (tarfile.TarError, EOFError) as error:
            raise InputError(f"{name}: the tar archive is damaged ({error})") from None
        if len(self.files) + len(self.failures) == before:
            raise InputError(f"{name}: the tar archive holds no SAC or miniSEED file")

    def _unpack(self, path: str, name: str, module: str) -> str:
        import importlib
        import lzma
        import zlib

        try:
            with importlib.import_module(module).open(path, "rb") as stream:
                return self._spool(stream, name)
        except (OSError, EOFError, lzma.LZMAError, zlib.error) as error:
            raise InputError(f"{name}: the compressed file is damaged ({error})") from None

    def _spool(self, stream: IO[bytes], name: str) -> str:
        """Copy a stream to a scratch file. One that begins as nothing readable is not read to its end."""
        handle, path = tempfile.mkstemp(dir=self._scratch.name)
        with open(handle, "wb") as file:
            head = stream.read(HEAD_BYTES)
            file.write(head)
            while looks_like_records(head) and (chunk := stream.read(2**20)):
                if file.tell() + len(chunk) > MAX_ARCHIVE_BYTES:
                    raise LimitError(
                        f"{name}: a piped or compressed input is past the limit of "
                        f"{MAX_ARCHIVE_BYTES / 2**30:g} GiB; unpack it and give the folder"
                    )
                file.write(chunk)
        return path


def _regular_members(archive: "tarfile.TarFile", name: str) -> Iterator["tarfile.TarInfo"]:
    for count, member in enumerate(archive, 1):
        check_count(count, MAX_RECORD_FILES, f"members in {name}", "split the archive")
        if member.isreg() and not member.issparse() and not os.path.basename(member.name).startswith("."):
            yield member


def _not_a_record(name: str, head: bytes) -> InputError:
    if not head:
        return InputError(f"{name}: the file is empty")
    if head.startswith(b"MS\x03"):
        return InputError(f"{name}: miniSEED 3 is not supported; convert it to miniSEED 2")
    kind = "text" if head.isascii() and b"\0" not in head else "damaged, or in another format"
    return InputError(
        f"{name}: the file is {kind}; a record must be binary SAC or miniSEED, or a tar of them"
    )

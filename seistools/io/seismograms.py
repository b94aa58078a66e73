"""Writing seismograms: a folder or a tar of SAC files, one SAC file, or miniSEED."""

import io
import os
import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress

from seistools.errors import InputError, note
from seistools.io.output import PathLike, is_stdout, write_bytes
from seistools.io.sac import sac_bytes, single_precision
from seistools.synthesis.seismogram import Seismogram, to_stream

_KINDS = {".mseed": "mseed", ".miniseed": "mseed", ".sac": "sac", ".tar": "tar"}
_OTHER_FILES = (
    ".csv",
    ".txt",
    ".json",
    ".yaml",
    ".png",
    ".pdf",
    ".svg",
    ".npz",
    ".gz",
    ".zip",
    ".segy",
    ".h5",
)


def check_target(path: PathLike | None, count: int) -> str:
    """What `path` asks for (tar, mseed, sac or folder), or an error if `count` traces cannot go there."""
    if path is None or is_stdout(path):
        return "tar"
    suffix = "" if os.path.isdir(path) else os.path.splitext(path)[1].lower()
    kind = _KINDS.get(suffix, "folder")
    if suffix in _OTHER_FILES or not os.fspath(path):
        raise InputError(
            f"cannot write seismograms as {os.fspath(path)!r}; use DIR/, or .mseed, .tar or .sac"
        )
    if kind == "sac" and count > 1:
        raise InputError(f"{path} can hold one trace, not {count}; use a folder, such as -o out/")
    existing = os.path.abspath(path) if kind == "folder" else os.path.dirname(os.path.abspath(path))
    while kind == "folder" and not os.path.lexists(existing):
        existing = os.path.dirname(existing)
    if not (os.path.isdir(existing) and os.access(existing, os.W_OK)):
        raise InputError(f"cannot write {path}: {existing} is not a folder that can be written to")
    return kind


def write_seismograms(seismograms: Sequence[Seismogram], path: PathLike | None = None) -> None:
    """Write to a folder, to a file ending in .mseed, .tar or .sac, or as a tar to stdout."""
    kind = check_target(path, len(seismograms))
    if kind == "mseed":
        write_bytes(_miniseed(seismograms), path)
        return
    files = dict(zip(file_names(seismograms), map(sac_bytes, seismograms), strict=True))
    if path is None or kind == "tar":
        write_bytes(_tar(files), path)
    elif kind == "sac":
        write_bytes(sac_bytes(seismograms[0]), path)
    else:
        _write_folder(files, path)


def file_names(seismograms: Sequence[Seismogram]) -> list[str]:
    names = []
    for seismogram in seismograms:
        labels = [seismogram.receiver.network, seismogram.receiver.name]
        # Only these characters are kept, so that no name can point out of the folder.
        parts = [re.sub(r"[^A-Za-z0-9_-]|^-", "_", label)[:32] for label in labels if label]
        if seismogram.location:
            parts.append(f"{seismogram.source_depth:.10g}km")
        names.append(".".join([*parts, seismogram.component, "sac"]))
    name, count = Counter(name.lower() for name in names).most_common(1)[0]
    if count > 1:
        raise InputError(f"{count} traces would be written to {name}; give the stations plainer names")
    return names


def _tar(files: dict[str, bytes]) -> bytes:
    import tarfile

    buffer = io.BytesIO()
    with tarfile.open(fileobj=buffer, mode="w", format=tarfile.USTAR_FORMAT) as archive:
        for name, content in files.items():
            entry = tarfile.TarInfo(name)
            entry.size = len(content)
            archive.addfile(entry, io.BytesIO(content))
    return buffer.getvalue()


def _miniseed(seismograms: Sequence[Seismogram]) -> bytes:
    stream = to_stream(seismograms)
    for trace, seismogram in zip(stream, seismograms, strict=True):
        stats = trace.stats
        if (
            len(stats.network) > 2
            or len(stats.station) > 5
            or len(stats.location) > 2
            or not trace.id.isascii()
        ):
            raise InputError(
                f"miniSEED cannot hold {trace.id}: its limits are 2, 5 and 2 letters; use -o DIR/"
            )
        trace.data = single_precision(seismogram)
    note("miniSEED keeps no distance, azimuth or origin time; SAC does")
    buffer = io.BytesIO()
    stream.write(buffer, format="MSEED")
    return buffer.getvalue()


def _write_folder(files: dict[str, bytes], folder: PathLike) -> None:
    """No file takes its name until all are written."""
    blocked = [name for name in files if os.path.isdir(os.path.join(folder, name))]
    if blocked:
        raise InputError(f"cannot write {os.path.join(folder, blocked[0])}: a folder has that name")
    drafts = os.path.join(folder, f".{os.urandom(6).hex()}.part")
    try:
        os.makedirs(drafts)
        for name, content in files.items():
            with open(os.path.join(drafts, name), "wb") as file:
                file.write(content)
        for name in files:
            os.replace(os.path.join(drafts, name), os.path.join(folder, name))
    except OSError as error:
        raise InputError(f"cannot write {folder}: {error.strerror or error}") from None
    finally:
        with suppress(OSError):
            for name in os.listdir(drafts):
                os.unlink(os.path.join(drafts, name))
            os.rmdir(drafts)

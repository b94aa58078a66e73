"""Writing binary SAC, version 6. obspy could, but takes longer to import than most seismograms to compute."""

import numpy as np

from seistools.errors import InputError
from seistools.synthesis.seismogram import Seismogram

# The word of each number in the header, and the byte of each eight-character text.
_FLOATS = {
    "delta": 0,
    "depmin": 1,
    "depmax": 2,
    "b": 5,
    "e": 6,
    "o": 7,
    "stla": 31,
    "stlo": 32,
    "stdp": 34,
    "evla": 35,
    "evlo": 36,
    "evdp": 38,
    "dist": 50,
    "az": 51,
    "baz": 52,
    "gcarc": 53,
    "depmen": 56,
    "cmpaz": 57,
    "cmpinc": 58,
}
_INTEGERS = {
    "nzyear": 0,
    "nzjday": 1,
    "nzhour": 2,
    "nzmin": 3,
    "nzsec": 4,
    "nzmsec": 5,
    "nvhdr": 6,
    "npts": 9,
    "iftype": 15,
    "idep": 16,
    "iztype": 17,
    "leven": 35,
    "lpspol": 36,
    "lovrok": 37,
    "lcalda": 38,
}
_TEXTS = {"kstnm": 0, "khole": 24, "kuser0": 136, "kcmpnm": 160, "knetwk": 168}
_UNSET = -12345


def single_precision(seismogram: Seismogram) -> np.ndarray:
    """The samples as the files hold them."""
    peak = np.abs(seismogram.data).max()
    if peak > 1e38:
        raise InputError(f"a peak of {peak:.3g} {seismogram.unit} is too large to store; moments are in N m")
    return seismogram.data.astype("<f4")


def sac_bytes(seismogram: Seismogram) -> bytes:
    data = single_precision(seismogram)
    header = seismogram.sac_header() | {"nvhdr": 6, "iftype": 1, "leven": 1, "lpspol": 1, "lovrok": 1}
    header |= {"depmin": data.min(), "depmax": data.max(), "depmen": seismogram.data.mean()}
    floats, integers = np.full(70, _UNSET, "<f4"), np.full(40, _UNSET, "<i4")
    texts = bytearray(b"-12345  " * 24)
    texts[16:24] = b" " * 8  # the event's name takes two fields
    for key, value in header.items():
        if key in _FLOATS:
            floats[_FLOATS[key]] = value
        elif key in _INTEGERS:
            integers[_INTEGERS[key]] = value
        else:
            texts[_TEXTS[key] : _TEXTS[key] + 8] = str(value).encode("ascii", "replace")[:8].ljust(8)
    return floats.tobytes() + integers.tobytes() + texts + data.tobytes()

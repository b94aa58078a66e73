"""Writing binary SAC, version 6. obspy could, but takes longer to import than most seismograms to compute."""

import numpy as np

from seistools.errors import InputError
from seistools.io.sac_layout import FLOAT_WORDS, INTEGER_WORDS, TEXT_BYTES, UNSET
from seistools.synthesis.seismogram import Seismogram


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
    floats, integers = np.full(70, UNSET, "<f4"), np.full(40, UNSET, "<i4")
    texts = bytearray(b"-12345  " * 24)
    texts[16:24] = b" " * 8  # the event's name takes two fields
    for key, value in header.items():
        if key in FLOAT_WORDS:
            floats[FLOAT_WORDS[key]] = value
        elif key in INTEGER_WORDS:
            integers[INTEGER_WORDS[key]] = value
        else:
            texts[TEXT_BYTES[key] : TEXT_BYTES[key] + 8] = str(value).encode("ascii", "replace")[:8].ljust(8)
    return floats.tobytes() + integers.tobytes() + texts + data.tobytes()

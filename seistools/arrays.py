"""Array types and conversions that every layer shares."""

from typing import TYPE_CHECKING, Any

import numpy as np

from seistools.errors import InputError

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray

    Floats = NDArray[np.float64]
    Complexes = NDArray[np.complex128]
    Integers = NDArray[np.integer[Any]]
else:  # numpy.typing costs start-up time
    ArrayLike = Any
    Floats = Complexes = Integers = np.ndarray

__all__ = ["ArrayLike", "Complexes", "Floats", "Integers", "frozen_floats"]


def frozen_floats(values: ArrayLike, name: str) -> Floats:
    """A read-only, contiguous copy with at least one dimension. `name` labels the error."""
    try:
        array = np.array(values, dtype=np.float64, order="C", ndmin=1)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must be numbers ({error})") from None
    array.flags.writeable = False
    return array

"""How the rows of the propagator kernel make up the fundamental Green's functions.

A Green's function is the sum over its terms of  weight / (2 pi) * integral of row(k) J_order(k r) k dk.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from seistools.greens import FORCE_TO_SI, MOMENT_TO_SI

_ROW_COUNT = 21
_AZIMUTHAL_ORDER = {"DD": 0, "DS": 1, "SS": 2, "EX": 0, "VF": 0, "HF": 1}

_SOURCE_ROW = {kind: row for row, kind in enumerate(_AZIMUTHAL_ORDER)}
_VERTICAL, _STRESS = 6, 12
_SV_MINUS_SH = {"DS": 18, "SS": 19, "HF": 20}
_GPA_METRE_PER_KM = 1e6  # in Pa


class Term(NamedTuple):
    order: int
    row: int
    weight: float


def terms(name: str) -> list[Term]:
    component, kind = name[0], name[1:]
    order, row = _AZIMUTHAL_ORDER[kind], _SOURCE_ROW[kind]
    if component in "ZP":  # Z is up, and pressure is compression
        return [Term(order, row + (_VERTICAL if component == "Z" else _STRESS), -1.0)]
    if order == 0:
        return [Term(1, row, -1.0)]
    return [
        Term(order - 1, row, 0.5 if component == "R" else -0.5),
        Term(order + 1, _SV_MINUS_SH[kind], -0.5),
    ]


def is_force(name: str) -> bool:
    return name.endswith("F")


def to_si(name: str) -> float:
    return (FORCE_TO_SI if is_force(name) else MOMENT_TO_SI) * (_GPA_METRE_PER_KM if name[0] == "P" else 1.0)


class Rows:
    """The rows that some Green's functions need, in slots that are grouped by Bessel order."""

    def __init__(self, names: Sequence[str]) -> None:
        wanted = sorted({(term.order, term.row) for name in names for term in terms(name)})
        orders = [order for order, _ in wanted]
        self.count = len(wanted)
        self.slot = np.full(_ROW_COUNT, -1, dtype=np.intc)
        self.slot[[row for _, row in wanted]] = range(self.count)
        self.mixing = np.zeros((len(names), self.count))  # from the integrals of the slots to the names
        for weights, name in zip(self.mixing, names, strict=True):
            for term in terms(name):
                weights[self.slot[term.row]] = term.weight
        self.of_order = {
            order: slice(orders.index(order), orders.index(order) + orders.count(order))
            for order in sorted(set(orders))
        }

"""What results are made of: an answer of the native part, or a copy of one that can be pickled."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native

PROPERTIES = ("simple", "diagonalizable", "invertible", "hurwitz", "schur")
_DISC = np.dtype([("centre", "<c16"), ("radius", "<f8")])


@dataclass(frozen=True)
class Stored:
    """Pickles name this class and hold its fields, so neither may be renamed."""

    report: str
    table: str
    picture: str | None
    value_discs: bytes
    vector_discs: bytes
    verdicts: dict[str, str | None]

    def json(self) -> str:
        return self.report

    def text(self) -> str:
        return self.table

    def svg(self) -> str | None:
        return self.picture

    def values(self) -> bytes:
        return self.value_discs

    def vectors(self) -> bytes:
        return self.vector_discs

    def verdict(self, name: str) -> str | None:
        return self.verdicts.get(name)


Answer = _native.Answer | Stored


def store(answer: Answer, *, picture: bool) -> Stored:
    svg = answer.svg() if picture else None
    verdicts = {name: answer.verdict(name) for name in PROPERTIES}
    return Stored(answer.json(), answer.text(), svg, answer.values(), answer.vectors(), verdicts)


def _part(discs: bytes, name: str) -> NDArray[Any]:
    array = np.frombuffer(discs, _DISC)[name].copy()
    array.flags.writeable = False
    return array


def centres(discs: bytes) -> NDArray[np.complex128]:
    return _part(discs, "centre")


def radii(discs: bytes) -> NDArray[np.float64]:
    return _part(discs, "radius")

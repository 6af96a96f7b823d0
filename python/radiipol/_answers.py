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
    """Pickles name this class and hold its fields, so neither may be renamed, and a new
    field needs a default."""

    report: str
    table: str
    picture: str | None
    value_discs: bytes
    vector_discs: bytes
    verdicts: dict[str, str | None]
    report_with_rows: str | None = None

    def json(self) -> str:
        return self.report

    def json_with_rows(self) -> str | None:
        return self.report_with_rows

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
    discs = answer.values(), answer.vectors()
    return Stored(answer.json(), answer.text(), svg, *discs, verdicts, answer.json_with_rows())


def _part(discs: bytes, name: str) -> NDArray[Any]:
    array = np.frombuffer(discs, _DISC)[name].copy()
    array.flags.writeable = False
    return array


def centres(discs: bytes) -> NDArray[np.complex128]:
    return _part(discs, "centre")


def radii(discs: bytes) -> NDArray[np.float64]:
    return _part(discs, "radius")

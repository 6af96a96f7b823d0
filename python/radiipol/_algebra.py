"""Linear systems, inverses and norms."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any, Literal, Unpack

import numpy as np
from numpy.typing import NDArray

from . import _answers, _native
from ._calls import Call, MatrixOptions, check_keywords, warned
from ._numbers import from_double
from ._results import Disc
from ._sources import as_array, source_of

Dyadics = list[list[tuple[str, int]]]


class Enclosure:
    """An array of discs that holds the result for every member. A norm has the shape ()."""

    def __init__(self, shape: tuple[int, ...], discs: bytes, exact: Dyadics | None) -> None:
        self._shape = shape
        self._discs = discs
        self._exact = exact

    @property
    def centres(self) -> NDArray[Any]:
        """Doubles, which are complex only if one has an imaginary part."""
        centres = _answers.centres(self._discs).reshape(self._shape, order="F")
        return centres if centres.imag.any() else centres.real

    @property
    def radii(self) -> NDArray[np.float64]:
        """Their radii, rounded up. One that is infinite claims nothing."""
        return _answers.radii(self._discs).reshape(self._shape, order="F")

    @property
    def discs(self) -> Any:  # noqa: ANN401
        """An array of `Disc`s with every digit, or for a norm the one `Disc`."""
        if self._exact is None:
            centres, radii = (
                part(self._discs).tolist() for part in (_answers.centres, _answers.radii)
            )
            pairs = zip(centres, radii, strict=True)
            discs = [Disc(Fraction(z.real), Fraction(z.imag), from_double(r)) for z, r in pairs]
        else:
            parts = ([int(m, 16) * Fraction(2) ** e for m, e in disc] for disc in self._exact)
            discs = [Disc(*disc) for disc in parts]
        return np.array(discs, dtype=object).reshape(self._shape, order="F")[()]

    def __repr__(self) -> str:
        return f"Enclosure, rounded for display\ncentres:\n{self.centres}\nradii:\n{self.radii}"


def solve(a: object, b: object, **options: Unpack[MatrixOptions]) -> Enclosure:
    """Encloses the solution of A x = b for all members, which proves them invertible.

    `b` is a vector or a matrix. `radius` and the other keywords are as for `eig`, and apply to `a`.
    It raises `Inconclusive` if some member may be singular.
    """
    check_keywords("solve", options, MatrixOptions)
    is_vector = False
    if (isinstance(b, Sequence) and not isinstance(b, str | bytes)) or hasattr(b, "__array__"):
        array = as_array(b)
        is_vector = array.ndim == 1
        b = array[:, None] if is_vector else array
    right = replace(source_of(b, "b"), name="the right-hand side")
    shape, discs, exact = warned(_native.algebra(Call(a, options), right, None))
    return Enclosure(shape[:1] if is_vector else shape, discs, exact)


def inv(a: object, **options: Unpack[MatrixOptions]) -> Enclosure:
    """Encloses the inverse of every member, or raises `Inconclusive`."""
    check_keywords("inv", options, MatrixOptions)
    return Enclosure(*warned(_native.algebra(Call(a, options), None, None)))


def norm(
    a: object, ord: float | Literal["fro", "inf"] | None = None, **options: Unpack[MatrixOptions]
) -> Enclosure:
    """Encloses a norm of every member: 1, 2, `numpy.inf`, or by default Frobenius's."""
    check_keywords("norm", options, MatrixOptions)
    name = {None: "fro", "fro": "fro", 1: "1", 2: "2", np.inf: "inf", "inf": "inf"}.get(ord)
    if name is None:
        raise ValueError(f"the norm {ord!r} is none of 1, 2, inf and 'fro'")
    _, discs, exact = warned(_native.algebra(Call(a, options), None, name))
    return Enclosure((), discs, exact)

"""Linear systems, inverses and norms."""

import json
from dataclasses import replace
from decimal import ROUND_CEILING, Context, Decimal
from fractions import Fraction
from typing import Any, Literal, Unpack

import numpy as np
from numpy.typing import NDArray

from . import _answers, _native
from ._calls import Call, MatrixOptions, check_keywords, definitions, warned
from ._numbers import as_array, dyadic_text, from_double, is_array
from ._results import Disc
from ._sources import Source, source_of

Dyadics = list[list[tuple[str, int]]]


class Enclosure:
    """An array of discs that holds the result for every member. A norm has the shape ().

    Every function takes it for a matrix, whose members are all matrices in these discs.
    """

    # For pickles that were stored without them.
    _is_real = False
    _kind = "solve"

    def __init__(
        self,
        shape: tuple[int, ...],
        discs: bytes,
        exact: Dyadics | None,
        is_real: bool = False,
        kind: str = "solve",
    ) -> None:
        self._is_real = is_real
        self._kind = kind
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

    def to_json(self) -> str:
        """A report, whose `discs` are nested by rows. The centres have every digit."""
        discs = np.frompyfunc(_printed, 1, 1)(np.array(self.discs, dtype=object, ndmin=1))
        report = {
            "format": 1,
            "kind": self._kind if self._shape else "norm",
            "shape": self._shape,
            "real": self._is_real,
            "discs": discs.reshape(self._shape).tolist(),
        }
        return json.dumps(report, indent=2)

    def _as_entries(self) -> Any:  # noqa: ANN401
        def entry(disc: Disc) -> str:
            if isinstance(disc.radius, float):
                raise ValueError("the enclosure has an infinite radius")
            re, im, radius = map(dyadic_text, (disc.re, abs(disc.im), disc.radius))
            centre = re if self._is_real else f"({re}{'-' if disc.im < 0 else '+'}{im}i)"
            return f"{centre} ± {radius}" if disc.radius else centre

        return np.frompyfunc(entry, 1, 1)(self.discs)

    def __repr__(self) -> str:
        return f"Enclosure, rounded for display\ncentres:\n{self.centres}\nradii:\n{self.radii}"


def _printed(disc: Disc) -> dict[str, str]:
    re, im = (str(Decimal(dyadic_text(part))).lower() for part in (disc.re, disc.im))
    if isinstance(disc.radius, float):
        return {"re": re, "im": im, "radius": "Infinity"}
    upward = Context(prec=17, rounding=ROUND_CEILING, Emin=-(10**9), Emax=10**9)
    radius = upward.create_decimal(dyadic_text(disc.radius))
    return {"re": re, "im": im, "radius": str(radius).lower()}


def _ranges(model: Source) -> dict[str, str]:
    return {text.partition("=")[0]: text for text in (model.param if model.formulas else ())}


def _share_ranges(a: Source, b: Source, given: dict[str, str]) -> tuple[Source, Source]:
    """Moves the ranges of the names in `b` from `given` into both, since `a` need not use them."""
    shared = {
        name: given.pop(name) for name in given.keys() & (b.formulas.names if b.formulas else ())
    }

    def with_shared(source: Source) -> Source:
        kept = (text for text in source.param if text.partition("=")[0] not in shared)
        return replace(source, param=(*kept, *(f"{name}={text}" for name, text in shared.items())))

    a, b = with_shared(a), with_shared(b)
    for name, text in _ranges(a).items():
        if _ranges(b).get(name, text) != text:
            raise ValueError(f"the parameter {name} has two ranges, in a and in b")
    return a, b


def solve(a: object, b: object, **options: Unpack[MatrixOptions]) -> Enclosure:
    """Encloses the solution of A x = b for all members, which proves them invertible.

    `b` is a vector or a matrix. `radius` and the other keywords are as for `eig`, and apply to `a`.
    It raises `Inconclusive` if some member may be singular.
    """
    check_keywords("solve", options, MatrixOptions)
    is_vector = False
    if is_array(b):
        array = as_array(b)
        is_vector = array.ndim == 1
        b = array[:, None] if is_vector else array
    right = replace(source_of(b, "b"), name="the right-hand side")
    if right.formulas:
        options["param"] = given = definitions(options.get("param") or {})
        a, right = _share_ranges(source_of(a, "the matrix"), right, given)
    shape, discs, exact, is_real = warned(_native.algebra(Call(a, options), right, None))
    return Enclosure(shape[:1] if is_vector else shape, discs, exact, is_real)


def inv(a: object, **options: Unpack[MatrixOptions]) -> Enclosure:
    """Encloses the inverse of every member, or raises `Inconclusive`."""
    check_keywords("inv", options, MatrixOptions)
    return Enclosure(*warned(_native.algebra(Call(a, options), None, None)), kind="inv")


def norm(
    a: object, ord: float | Literal["fro", "inf"] | None = None, **options: Unpack[MatrixOptions]
) -> Enclosure:
    """Encloses a norm of every member: 1, 2, `numpy.inf`, or by default Frobenius's."""
    check_keywords("norm", options, MatrixOptions)
    name = {None: "fro", "fro": "fro", 1: "1", 2: "2", np.inf: "inf", "inf": "inf"}.get(ord)
    if name is None:
        raise ValueError(f"the norm {ord!r} is none of 1, 2, inf and 'fro'")
    _, discs, exact, is_real = warned(_native.algebra(Call(a, options), None, name))
    return Enclosure((), discs, exact, is_real)

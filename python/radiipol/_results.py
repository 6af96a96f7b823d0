"""The results. Their arrays are rounded outward to doubles, and their fractions are exact."""

import html
import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Any, Self, overload

import numpy as np
from numpy.typing import NDArray

from . import _answers
from ._answers import PROPERTIES, Answer, store
from ._numbers import approximate, exact_parts, from_bound, from_text
from ._verdicts import Verdict, Verdicts


@dataclass(frozen=True)
class Bounds:
    """Two ends. One that was not proved is an infinite float."""

    lower: Fraction | float
    upper: Fraction | float

    def __iter__(self) -> Iterator[Fraction | float]:
        return iter((self.lower, self.upper))

    def __contains__(self, number: object) -> bool:
        """Whether this number lies between them, exactly."""
        re, im = exact_parts(number)
        return im == 0 and self.lower <= re <= self.upper

    def __repr__(self) -> str:
        return f"<Bounds of about {approximate(self.lower)} and {approximate(self.upper)}>"


@dataclass(frozen=True)
class Disc:
    """A closed disc of the complex plane, exactly."""

    re: Fraction
    im: Fraction
    radius: Fraction | float

    def __contains__(self, number: object) -> bool:
        """Whether it holds this number, exactly."""
        re, im = exact_parts(number)
        return (re - self.re) ** 2 + (im - self.im) ** 2 <= self.radius**2

    def __repr__(self) -> str:
        re, im, radius = map(approximate, (self.re, self.im, self.radius))
        return f"<Disc of about re={re}, im={im}, radius={radius}>"


@dataclass(frozen=True)
class Region:
    """A union of discs that holds `count` eigenvalues of every member."""

    count: int
    real: bool
    discs: tuple[Disc, ...]
    basis: tuple[tuple[Disc, ...], ...] | None
    """With `vectors=True`, the columns of a basis of its invariant subspace, if one was proved."""


@dataclass(frozen=True)
class Witness:
    """A member that is proved to fail or to reach a bound, in exact strings: `eig` takes the
    `matrix`, and `param=` the `parameters`. Or two members, with a singular one `between` them."""

    parameters: dict[str, str] | None
    matrix: list[list[str]] | None
    pencil: list[list[str]] | None
    between: tuple["Witness", ...] | None
    polynomial: list[list[list[str]]] | None = None
    """A0, A1, … of a polynomial, in place of `matrix` and `pencil`."""


@dataclass(frozen=True)
class Margin:
    """With all radii scaled, the property holds at the factor `lower`, and fails at `upper` by the
    `witness`. Both factors are 0 if the midpoint fails."""

    lower: Fraction
    upper: Fraction | None
    witness: Witness | None


@dataclass(frozen=True)
class Range:
    """No member goes beyond `outer`, and the members in `reached_by` reach the ends of `inner`."""

    outer: Bounds
    inner: Bounds
    reached_by: tuple[Witness | None, Witness | None] = field(
        default=(None, None), compare=False, repr=False
    )


@dataclass(frozen=True)
class Shortfall:
    """Advice about the part of the box that is not proved. It is no claim."""

    within: dict[str, tuple[float, float]]
    """The range there of each parameter or entry, unless it takes all its values."""
    cause: str
    """What stopped the proof: "boundary", "width", "size", "member" or "symmetry"."""
    eigenvalue: complex | None
    """The worst one that was found."""
    more_work_helps: bool
    boxes_needed: int | None


def _bounds(ends: list[str]) -> Bounds:
    return Bounds(from_bound(ends[0]), from_bound(ends[1]))


def _discs(items: list[dict[str, str]]) -> tuple[Disc, ...]:
    return tuple(
        Disc(from_text(disc["re"]), from_text(disc["im"]), from_bound(disc["radius"]))
        for disc in items
    )


def _witness(item: dict[str, Any]) -> Witness:
    between = tuple(map(_witness, item.get("between", ()))) or None
    matrix, pencil, polynomial = map(item.get, ("matrix", "pencil", "polynomial"))
    return Witness(item.get("parameters"), matrix, pencil, between, polynomial)


def _range(item: dict[str, Any]) -> Range:
    lowest, highest = (member and _witness(member) for member in item.get("reached_by", [None] * 2))
    return Range(_bounds(item["outer"]), _bounds(item["inner"]), (lowest, highest))


def _shortfall(item: dict[str, Any]) -> Shortfall:
    within = {name: (float(low), float(high)) for name, (low, high) in item["within"].items()}
    eigenvalue = item["eigenvalue"] and complex(item["eigenvalue"].replace("i", "j"))
    return Shortfall(
        within, item["cause"], eigenvalue, item["more_work_helps"], item["boxes_needed"]
    )


class _Result:
    def __init__(self, answer: Answer) -> None:
        self._answer = answer

    def to_json(self) -> str:
        """The report that the command writes with `--json`."""
        return self._answer.json()

    @cached_property
    def _report(self) -> dict[str, Any]:
        return dict(json.loads(self.to_json()))

    @cached_property
    def _with_rows(self) -> dict[str, Any]:
        """The report in which every member has its matrix."""
        return dict(json.loads(self._answer.json_with_rows() or self.to_json()))

    def __repr__(self) -> str:
        return self._answer.text()

    def _repr_svg_(self) -> str | None:
        return self._answer.svg()

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(repr(self))}</pre>{self._repr_svg_() or ''}"

    def __reduce__(self) -> tuple[type[Self], tuple[object, ...]]:
        return type(self), (store(self._answer, picture=True),)


class _Values(_Result):
    @cached_property
    def centres(self) -> NDArray[np.complex128]:
        """The centre of one disc for each value."""
        return _answers.centres(self._answer.values())

    @cached_property
    def radii(self) -> NDArray[np.float64]:
        """Their radii. One that is infinite claims nothing."""
        return _answers.radii(self._answer.values())


class Spectrum(_Values):
    """Where the eigenvalues of every member lie.

    Its n eigenvalues can be dealt out, one to each disc of `centres` and `radii`. Those of one
    region share a disc. It is true if the command would exit with 0: all eigenvalues are counted,
    and all that was required is proved.
    """

    def __init__(self, answer: Answer, required: tuple[str, ...] = ()) -> None:
        super().__init__(answer)
        self._required = required

    def __bool__(self) -> bool:
        is_counted = (
            self.complete or ("infinite" if "finite" in self._report else "beyond") in self._report
        )
        return is_counted and all(self.verdicts[name] == "yes" for name in self._required)

    def __reduce__(self) -> tuple[type[Self], tuple[object, ...]]:
        return type(self), (store(self._answer, picture=True), self._required)

    @property
    def complete(self) -> bool:
        """Whether the counts of the regions add up to the order, so that each is exact."""
        return bool(self._report["complete"])

    @property
    def verdicts(self) -> dict[str, Verdict]:
        """`simple`, `diagonalizable`, `invertible`, `hurwitz` and `schur`. Each is "yes" (for
        every member), "no" (for none) or "unknown", and only "yes" is true."""
        return {name: Verdict(word) for name, word in self._report["verdicts"].items()}

    @property
    def inertia(self) -> dict[str, int]:
        """How many real parts are `negative`, `positive` and `undecided`. Of the last, `zero` are
        proved to be zero."""
        return dict(self._report["inertia"])

    @property
    def zero(self) -> int:
        """Every member is proved to have the eigenvalue 0 at least this often."""
        return int(self._report.get("zero", 0))

    @property
    def infinite(self) -> int | None:
        """How many infinite eigenvalues every member has, if that is proved."""
        return 0 if self.complete else self._report.get("infinite")

    @cached_property
    def regions(self) -> tuple[Region, ...]:
        """The disjoint regions, with every digit, in the order of `centres`."""
        return tuple(
            Region(
                region["count"],
                region["real"],
                _discs(region["discs"]),
                tuple(map(_discs, region["basis"])) if region["basis"] else None,
            )
            for region in self._report["regions"]
        )

    @property
    def ordered(self) -> tuple[Disc, ...] | None:
        """For Hermitian members, a disc for each eigenvalue, ascending."""
        return _discs(self._report["ordered"]) if "ordered" in self._report else None

    def _columns(self, part: NDArray[Any]) -> NDArray[Any]:
        order = len(self.centres)
        if part.size == 0 < order:
            raise AttributeError("there are no vectors; ask for them with vectors=True")
        return part.reshape(order, part.size // max(order, 1)).T

    @cached_property
    def vector_centres(self) -> NDArray[np.complex128]:
        """Column k encloses the eigenvector of disc k. The columns of a region with several
        eigenvalues enclose a basis of their invariant subspace."""
        return self._columns(_answers.centres(self._answer.vectors()))

    @cached_property
    def vector_radii(self) -> NDArray[np.float64]:
        """Their radii, which are infinite where no vector was proved."""
        return self._columns(_answers.radii(self._answer.vectors()))


class Spectra(Sequence[Spectrum]):
    """One `Spectrum` for each matrix. Pictures are left out of its pickle."""

    def __init__(self, answers: Sequence[Answer]) -> None:
        self._answers = answers

    def __len__(self) -> int:
        return len(self._answers)

    @overload
    def __getitem__(self, index: int) -> Spectrum: ...

    @overload
    def __getitem__(self, index: slice) -> "Spectra": ...

    def __getitem__(self, index: int | slice) -> "Spectrum | Spectra":
        if isinstance(index, slice):
            return Spectra(self._answers[index])
        return Spectrum(self._answers[index])

    @cached_property
    def _discs(self) -> bytes:
        rows = [answer.values() for answer in self._answers]
        if len(set(map(len, rows))) > 1:
            raise ValueError("the orders differ, so take the arrays of each spectrum")
        return b"".join(rows)

    def _rows(self, part: NDArray[Any]) -> NDArray[Any]:
        return part.reshape(len(self), part.size // max(len(self), 1))

    @cached_property
    def centres(self) -> NDArray[np.complex128]:
        """The `centres` of each spectrum, as rows."""
        return self._rows(_answers.centres(self._discs))

    @cached_property
    def radii(self) -> NDArray[np.float64]:
        """The `radii` of each spectrum, as rows."""
        return self._rows(_answers.radii(self._discs))

    def verdicts(self, name: str) -> NDArray[np.str_]:
        """The verdict of each spectrum on one property. Only "yes" is true."""
        if name not in PROPERTIES:
            raise ValueError(f"{name!r} is none of {', '.join(PROPERTIES)}")
        words = [answer.verdict(name) for answer in self._answers]
        return np.array(words, dtype=np.str_).view(Verdicts)

    def to_json(self) -> str:
        """A list of the command's reports."""
        return "[" + ",\n".join(answer.json() for answer in self._answers) + "]"

    def __repr__(self) -> str:
        return f"<radiipol.Spectra of {len(self)} matrices>"

    def __reduce__(self) -> tuple[type[Self], tuple[list[Answer]]]:
        return type(self), ([store(answer, picture=False) for answer in self._answers],)


class Decision(_Result):
    """Whether every member has a property. It is true only if that is proved."""

    @property
    def outcome(self) -> Verdict:
        """It "holds" for every member, "fails" for at least one, or is "undecided". Only the first
        is true."""
        return Verdict(self._report["outcome"])

    def __bool__(self) -> bool:
        return self.outcome == "holds"

    @property
    def zero(self) -> int:
        """Every member is proved to have the eigenvalue 0 at least this often."""
        return int(self._report.get("zero", 0))

    @property
    def reason(self) -> str | None:
        """Why it is undecided."""
        return self._report.get("reason")

    @property
    def shortfall(self) -> Shortfall | None:
        """If it is undecided: where, why, and whether more work would help."""
        return _shortfall(self._report["shortfall"]) if "shortfall" in self._report else None

    @property
    def boxes(self) -> int:
        """How many boxes were tested."""
        return int(self._report["boxes"])

    @property
    def witness(self) -> Witness | None:
        """The proof that it fails."""
        return _witness(self._with_rows["witness"]) if "witness" in self._report else None

    @property
    def margin(self) -> Margin | None:
        """With `margin=True`, unless the midpoint could not be judged."""
        if (margin := self._with_rows.get("margin")) is None:
            return None
        upper = from_text(margin["upper"]) if margin["upper"] else None
        witness = _witness(margin["witness"]) if "witness" in margin else None
        return Margin(from_text(margin["lower"]), upper, witness)


class Map(_Result):
    """Where a property holds. A box has closed bounds for each name. They cover the ranges."""

    def _boxes(self, outcome: str) -> tuple[tuple[Bounds, ...], ...]:
        return tuple(tuple(map(_bounds, box)) for box in self._report[outcome])

    @property
    def over(self) -> tuple[str, ...]:
        """The names of the parameters."""
        return tuple(self._report["over"])

    @property
    def holds(self) -> tuple[tuple[Bounds, ...], ...]:
        """Every member in these boxes has the property."""
        return self._boxes("holds")

    @property
    def fails(self) -> tuple[tuple[Bounds, ...], ...]:
        """At each value in these boxes, some member lacks it."""
        return self._boxes("fails")

    @property
    def undecided(self) -> tuple[tuple[Bounds, ...], ...]:
        """Neither was proved in these boxes."""
        return self._boxes("undecided")

    @property
    def reason(self) -> str | None:
        """Why the search ended before it had reached its tolerance, if it did."""
        return self._report.get("reason")


class Ranges(_Result):
    """How far the eigenvalues of all members reach."""

    @property
    def real_parts(self) -> Range:
        """Of all eigenvalues."""
        return _range(self._with_rows["real_parts"])

    @property
    def imaginary_parts(self) -> Range:
        """Of all eigenvalues."""
        return _range(self._with_rows["imaginary_parts"])

    @property
    def moduli(self) -> Range | None:
        """Of all eigenvalues. A result that an earlier release stored has none."""
        return _range(self._with_rows["moduli"]) if "moduli" in self._report else None

    @property
    def ordered(self) -> tuple[Range, ...] | None:
        """For Hermitian members, the range of each eigenvalue, ascending."""
        ordered = self._with_rows.get("ordered")
        return None if ordered is None else tuple(map(_range, ordered))


class SingularValues(_Values):
    """The singular values of every member, descending."""

    @cached_property
    def centres(self) -> NDArray[np.float64]:  # type: ignore[override]
        """The midpoint of each enclosure."""
        return _answers.centres(self._answer.values()).real

    @property
    def bounds(self) -> tuple[Bounds, ...]:
        """The ends of each enclosure, with every digit."""
        return tuple(map(_bounds, self._report["singular_values"]))

    @property
    def rank(self) -> tuple[int, int] | None:
        """Two bounds on the rank of every member, which agree for a rational matrix.
        A result that an earlier release stored has none."""
        return tuple(self._report["rank"]) if "rank" in self._report else None

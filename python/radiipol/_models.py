"""Arrays of expressions, as plain entries and a list of the steps that give the rest.

A family has few parameters, but each entry may have an interval of its own. So an interval that is
only added to one entry becomes that entry's.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._expressions import ZERO, Expression, formula_text, number, parts_of
from ._numbers import COMPLEX, entry_text, exact_parts, placed, real_text
from ._parameters import NAME
from ._symbolic import from_sympy, is_symbolic, plain_name

Place = tuple[int, int]
# An operation, the text of a number or a name, and the earlier steps that are its operands.
Step = tuple[str, str, tuple[int, ...]]


@dataclass(frozen=True)
class Formulas:
    """What is added to the plain entries. Each place has a row, a column and a step."""

    names: tuple[str, ...]
    steps: tuple[Step, ...]
    places: tuple[tuple[int, int, int], ...]


class Model(NamedTuple):
    entries: NDArray[Any]
    definitions: tuple[str, ...]
    formulas: Formulas


def has_expressions(array: NDArray[Any]) -> bool:
    if array.dtype != object or array.ndim != 2:
        return False
    examples = {type(entry): entry for entry in array.flat}.values()
    return any(isinstance(entry, Expression) or is_symbolic(entry) for entry in examples)


class Problem:
    """The matrices of one question. They share their names and their intervals."""

    def __init__(self) -> None:
        self._expressions: dict[str, dict[Place, Expression]] = {}
        self._uses = Counter[object]()
        self._from_sympy: dict[Any, Expression] = {}
        self._names = set[str]()
        self._symbols: dict[str, object] = {}
        self._spellings: dict[str, str] = {}
        self._ranges: dict[str, Expression] = {}
        self._labels: dict[bytes, str] = {}

    def add(self, letter: str, array: NDArray[Any]) -> None:
        """All matrices are added before the first `model` is asked for."""
        expressions = self._expressions[letter] = {}
        for (i, j), entry in np.ndenumerate(array):
            if isinstance(entry, Expression):
                expressions[i, j] = entry
            elif is_symbolic(entry):
                with placed(f"row {i + 1}, column {j + 1}"):
                    expressions[i, j] = from_sympy(entry, self._from_sympy)
            elif isinstance(entry, COMPLEX):
                # As text, its `i` could be a name.
                with placed(f"row {i + 1}, column {j + 1}"):
                    expressions[i, j] = number(entry)
        pending = list(expressions.values())
        while pending:
            part = pending.pop()
            self._uses[_identity(part)] += 1
            if self._uses[_identity(part)] == 1:
                pending += part._operands
                if part._operation in ("symbol", "parameter"):
                    self._names.add(plain_name(part._value))

    def model(self, letter: str, array: NDArray[Any]) -> Model:
        entries, steps, places = array.copy(), _Steps(), []
        definitions: dict[str, str | None] = {}
        for (i, j), expression in self._expressions[letter].items():
            entries[i, j], rest = self._split(expression)
            if rest is ZERO:
                continue
            labels = (f"{letter}({i + 1},{j + 1})#{k}" for k in range(1, 1 << 62))
            for part in parts_of(rest, steps.numbers):
                steps.add(part, self._text(part, labels, definitions))
            places.append((i, j, steps.numbers[rest]))
        defined = tuple(f"{name}={text}" for name, text in definitions.items() if text)
        formulas = Formulas(tuple(definitions), tuple(steps.distinct), tuple(places))
        return Model(entries, defined, formulas)

    def _text(
        self, part: Expression, labels: Iterator[str], definitions: dict[str, str | None]
    ) -> str:
        """The text of its step. It takes the next of the `labels` for a new interval."""
        match part._operation:
            case "number" | "constant":
                return entry_text(part._value)
            case "interval":
                if part._value not in self._labels:
                    self._labels[part._value] = next(labels)
                return self._labels[part._value]
            case "symbol":
                name = plain_name(part._value)
                if not NAME.fullmatch(name):
                    raise ValueError(f"the symbol {part._value} needs a name of letters and digits")
                if self._symbols.setdefault(name, part._value) != part._value:
                    raise ValueError(f"two different symbols have the name {name}")
                self._check_spelling(name, str(part._value))
                definitions.setdefault(name, None)
                return name
            case "parameter":
                self._check_spelling(part._value, part._value)
                first = self._ranges.setdefault(part._value, part)
                definitions[part._value] = range_text(part)
                if range_text(first) != definitions[part._value]:
                    ranges = " and ".join(map(range_text, (first, part)))
                    raise ValueError(f"the parameter {part._value} has two ranges, {ranges}")
                return str(part._value)
        return ""

    def _check_spelling(self, name: str, spelling: str) -> None:
        if self._spellings.setdefault(name, spelling) != spelling:
            raise ValueError(f"{self._spellings[name]} and {spelling} would both be called {name}")

    def _split(self, entry: Expression) -> tuple[object, Expression]:
        """A plain entry and an expression whose sum it is."""
        if entry._operation == "number" and entry._is_real:
            return entry._value, ZERO
        if self._is_own_interval(entry):
            return formula_text(entry), ZERO
        terms = list(self._terms(entry))
        if not any(self._is_own_interval(term) for term, _, _ in terms):
            return 0, entry
        sides, rest = [[Fraction(0), Fraction(0)], [Fraction(0), Fraction(0)]], ZERO
        for term, factor, is_imaginary in terms:
            if self._is_own_interval(term):
                ends = sorted(factor * exact_parts(end._value)[0] for end in term._operands)
                sides[is_imaginary] = [
                    a + b for a, b in zip(sides[is_imaginary], ends, strict=True)
                ]
            elif term._operation == "number":
                re, im = (factor * part for part in exact_parts(term._value))
                shifts = (-im, re) if is_imaginary else (re, im)
                sides = [[end + x for end in side] for side, x in zip(sides, shifts, strict=True)]
            else:
                rest += term * factor * (1j if is_imaginary else 1)
        along, across = (f"[{real_text(low)}, {real_text(high)}]" for low, high in sides)
        unit = next((unit for unit in ("i", "j", "im") if unit not in self._names), "I")
        return (f"{along} + {across}{unit}" if any(sides[1]) else along), rest

    def _is_own_interval(self, term: Expression) -> bool:
        return (
            term._operation == "interval"
            and self._uses[_identity(term)] == 1
            and all(end._operation == "number" for end in term._operands)
        )

    def _terms(self, entry: Expression) -> Iterable[tuple[Expression, Fraction, bool]]:
        """Terms that add up to it, each with a real factor and whether that is times i. Whatever
        is used elsewhere too stays one term."""
        pending = [(entry, Fraction(1), False)]
        while pending:
            term, factor, is_imaginary = pending.pop()
            operation = term._operation if self._uses[_identity(term)] == 1 else ""
            if operation in ("+", "-"):
                sign = 1 if operation == "+" else -1
                pending += ((part, sign * factor, is_imaginary) for part in term._operands[::-1])
            elif operation in ("*", "/") and (scaled := _scaled(term)):
                part, by, is_turned = scaled
                sign = -1 if is_imaginary and is_turned else 1
                pending.append((part, sign * by * factor, is_imaginary != is_turned))
            else:
                yield term, factor, is_imaginary


def _scaled(term: Expression) -> tuple[Expression, Fraction, bool] | None:
    """A product or a quotient as one operand, a real factor, and whether that is times i."""
    part, constant = term._operands
    if term._operation == "*" and constant._operation != "number":
        constant, part = part, constant
    if constant._operation != "number":
        return None
    re, im = exact_parts(constant._value)
    if re and im:
        return None
    if term._operation == "*":
        return part, re or im, bool(im)
    return part, 1 / (re or -im), bool(im)


def range_text(parameter: Expression) -> str:
    """Equal numbers have one text."""
    lower, upper = (
        real_text(exact_parts(end._value)[0]) if end._operation == "number" else formula_text(end)
        for end in parameter._operands
    )
    return f"[{lower}, {upper}]"


def _identity(part: Expression) -> object:
    return part._value if part._operation == "interval" else id(part)


class _Steps:
    """Steps in order. Parts that were computed alike have one."""

    KINDS = {"number": "constant", "symbol": "name", "parameter": "name"}

    def __init__(self) -> None:
        self.distinct: dict[Step, int] = {}
        self.numbers: dict[Expression, int] = {}

    def add(self, part: Expression, text: str) -> None:
        # The ends of a parameter are in its definition, which `param` may replace.
        is_leaf = part._operation == "parameter"
        operands = () if is_leaf else tuple(self.numbers[operand] for operand in part._operands)
        step = (self.KINDS.get(part._operation, part._operation), text, operands)
        self.numbers[part] = self.distinct.setdefault(step, len(self.distinct))

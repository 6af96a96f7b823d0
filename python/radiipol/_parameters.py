"""Making uncertain numbers from their bounds."""

import os
import re
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from ._arrays import Entries
from ._expressions import Expression, as_expression, formula_text, node, number, parts_of
from ._numbers import as_array, entry_text, exact_parts, placed
from ._symbolic import from_sympy, is_symbolic

NAME = re.compile(r"[^\W\d]\w*")
DECIMAL = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,4})?", re.ASCII)
FRACTION = re.compile(r"[+-]?\d{1,999}/[1-9]\d{0,999}", re.ASCII)


def parameter(name: str, lower: object, upper: object) -> Expression:
    """A real unknown between two bounds, for use in NumPy arrays.

    It is the same number wherever it stands, and so is any other of this name. A bound is a number,
    a SymPy constant, or a string such as "0.1" or "-pi/2". A float is its binary value.
    """
    if not isinstance(name, str):
        raise TypeError(f"the name of a parameter is a string, and not {name!r}")
    if not NAME.fullmatch(name):
        raise ValueError(f"{name!r} is no name, which has only letters, digits and underscores")
    with placed(f"the parameter {name}"):
        return node("parameter", *_ends(_constant(lower), _constant(upper)), value=name)


def interval(lower: object, upper: object) -> Any:  # noqa: ANN401
    """An unknown without a name, or for arrays of bounds an array of independent ones.

    Like a parameter, each is one number wherever it stands. Complex bounds are the corners of a
    rectangle. The two arrays are broadcast.
    """
    lowers, uppers = np.broadcast_arrays(_bounds(lower), _bounds(upper))
    intervals = np.empty(lowers.shape, dtype=object)
    for place in np.ndindex(lowers.shape):
        with placed(f"the interval at index {list(place)}" if place else "the interval"):
            intervals[place] = _rectangle(_constant(lowers[place]), _constant(uppers[place]))
    return intervals.view(Entries)[()]


def _bounds(given: object) -> Any:  # noqa: ANN401
    return np.array(given, dtype=object) if isinstance(given, str) else as_array(given)


def _rectangle(lower: Expression, upper: Expression) -> Expression:
    if lower._is_real and upper._is_real:
        return _segment(lower, upper)
    if lower._operation != "number" or upper._operation != "number":
        raise ValueError("complex bounds must be numbers")
    (left, bottom), (right, top) = (map(number, exact_parts(z._value)) for z in (lower, upper))
    return _segment(left, right) + 1j * _segment(bottom, top)


def _segment(lower: Expression, upper: Expression) -> Expression:
    if _order(lower, upper) == 0:
        return lower
    # By these bytes it is still known after a pickle, or in another process.
    return node("interval", *_ends(lower, upper), value=os.urandom(16))


def _order(lower: Expression, upper: Expression) -> int | None:
    """The sign of the width, if both ends are real numbers. The library checks other ends."""
    if not all(end._operation == "number" and end._is_real for end in (lower, upper)):
        return None
    low, high = lower._value, upper._value
    if type(low) is not type(high):
        low, high = exact_parts(low)[0], exact_parts(high)[0]
    return int(high > low) - int(high < low)


def _ends(lower: Expression, upper: Expression) -> tuple[Expression, Expression]:
    if not (lower._is_real and upper._is_real):
        raise ValueError("the bounds must be real")
    if _order(lower, upper) == -1:
        raise ValueError(f"the lower bound {lower!r} is above the upper bound {upper!r}")
    return lower, upper


def _constant(given: object) -> Expression:
    if isinstance(given, np.ndarray) and given.ndim == 0:
        given = as_array(given)[()]
    if isinstance(given, str):
        text = entry_text(given).strip()
        if DECIMAL.fullmatch(text):
            return number(Decimal(text))
        return number(Fraction(text)) if FRACTION.fullmatch(text) else node("constant", value=text)
    constant = from_sympy(given, {}) if is_symbolic(given) else as_expression(given)
    if constant is None:
        raise TypeError(f"a value of type {type(given).__name__} is not an exact number")
    seen = set[Expression]()
    for part in parts_of(constant, seen):
        seen.add(part)
        if part._operation in ("symbol", "parameter", "interval"):
            raise ValueError(f"{constant!r} is not a constant")
    return constant


def constant_text(given: object) -> str:
    """`entry_text`, and also the text of a constant that is a formula."""
    if isinstance(given, Expression) or is_symbolic(given):
        return formula_text(_constant(given))
    return entry_text(given)

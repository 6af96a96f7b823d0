"""Python's numbers as text that the readers take exactly, and back."""

import math
import numbers
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from decimal import Context, Decimal
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

REAL = (numbers.Rational, np.bool_, float, np.floating, Decimal)
COMPLEX = (complex, np.complexfloating)


def is_array(value: object) -> bool:
    """Whether it has its entries at hand, unlike a text or a file."""
    is_nested = isinstance(value, Sequence) and not isinstance(value, str | bytes)
    return is_nested or hasattr(value, "__array__") or hasattr(value, "_as_entries")


def as_array(value: object) -> NDArray[Any]:
    """An array of the same numbers. NumPy would round a list or a table to one common type."""
    if np.ma.isMaskedArray(value) and np.ma.is_masked(value):
        raise ValueError("it has masked entries")
    if hasattr(value, "_as_entries"):
        return np.asarray(value._as_entries())
    if isinstance(value, Sequence) and not isinstance(value, str | bytes):
        return np.array([_items(row) for row in value], dtype=object)
    if hasattr(value, "columns") and len(set(getattr(value, "dtypes", ()))) > 1:
        if not hasattr(value, "astype"):
            raise TypeError("the columns of the table have different types")
        return np.asarray(value.astype(object))
    return np.asarray(value)


def _items(row: object) -> object:
    """Iterating keeps each scalar as it is, and makes a masked one visible."""
    return list(row) if isinstance(row, np.ndarray) and row.ndim == 1 else row


@contextmanager
def placed(place: str) -> Iterator[None]:
    """Names the place in an error about bad input."""
    try:
        yield
    except (TypeError, ValueError) as error:
        kind = TypeError if isinstance(error, TypeError) else ValueError
        raise kind(f"{place}: {error}") from None


def _digits(integer: int) -> str:
    """Unlike `str`, this has no limit on the length."""
    return format(Decimal(integer), "f")


def real_text(number: object) -> str:
    """The exact value of a real number."""
    if isinstance(number, np.timedelta64) or not isinstance(number, REAL):
        raise TypeError(f"a value of type {type(number).__name__} is not an exact real number")
    if isinstance(number, np.bool_):
        return str(int(number))
    if isinstance(number, numbers.Rational):
        top, bottom = int(number.numerator), int(number.denominator)
        return _digits(top) + ("" if bottom == 1 else "/" + _digits(bottom))
    if not (number.is_finite() if isinstance(number, Decimal) else np.isfinite(number)):
        raise ValueError(f"{number} is not a finite number")
    if isinstance(number, Decimal):
        return str(number)
    return dyadic_text(number)


def dyadic_text(number: Any) -> str:  # noqa: ANN401
    """The exact decimal of a number whose denominator is a power of two."""
    top, bottom = number.as_integer_ratio()
    places = bottom.bit_length() - 1
    return _digits(top * 5**places) + (f"e-{places}" if places else "")


def _check_single(text: str) -> None:
    """Refuses a string that could swallow its neighbours. One that adds some changes the shape."""
    depth = 0
    for character in text:
        depth += (character in "([{<") - (character in ")]}>")
        if depth < 0:
            break
    # A percent sign ends its entry, or else it could start a comment.
    swallows = r"[#;=\n\r\\]|%(?!\s*$)|(?<!\d)//|\.\.\.|^\s*,|,\s*$"
    if depth or not text.strip() or re.search(swallows, text):
        raise ValueError(f"{text!r} is not one entry")


def entry_text(entry: object) -> str:
    """The exact value of a number. A string is an entry as in a file."""
    if isinstance(entry, str):
        _check_single(entry)
        return entry.replace("//", "/")
    if isinstance(entry, COMPLEX):
        imaginary = real_text(entry.imag)
        return f"{real_text(entry.real)}{'' if imaginary[0] == '-' else '+'}{imaginary}i"
    return real_text(entry)


def radius_text(radius: object) -> str:
    """A float may stand for its own value or for the decimal that it prints as. This takes the
    larger, so a claim about all members holds for both."""
    if isinstance(radius, str):
        return radius
    exact = real_text(radius)
    if isinstance(radius, float | np.floating) and Decimal(str(radius)) > Decimal(exact):
        return str(radius)
    return exact


def from_text(text: str) -> Fraction:
    """A decimal or a fraction of any length."""
    top, _, bottom = text.partition("/")
    return Fraction(Decimal(top)) / Fraction(Decimal(bottom or 1))


def from_bound(text: str) -> Fraction | float:
    """A bound that was not proved is an infinite float."""
    return float(text) if text.endswith("Infinity") else from_text(text)


def from_double(value: float) -> Fraction | float:
    return Fraction(value) if math.isfinite(value) else value


def exact_parts(number: Any) -> tuple[Fraction, Fraction]:  # noqa: ANN401
    """The real and the imaginary part of a finite number."""
    if isinstance(number, np.ndarray) and number.ndim == 0:
        number = number[()]
    parts = (number.real, number.imag) if isinstance(number, COMPLEX) else (number, 0)
    re, im = (from_text(real_text(part)) for part in parts)
    return re, im


def approximate(number: Fraction | float) -> str:
    """Twenty digits, for display."""
    if isinstance(number, float):
        return str(number)
    return str(Context(prec=20).divide(Decimal(number.numerator), Decimal(number.denominator)))

"""Uncertain numbers that NumPy can hold in arrays, and that remember how they were computed."""

import math
import re
import sys
from collections.abc import Container, Iterator
from itertools import islice
from traceback import walk_stack
from typing import Any, NoReturn, Self

import numpy as np

from ._numbers import COMPLEX, REAL, entry_text

# A longer formula is cut short for display.
_LONGEST_SHOWN = 200
# The start of a function or of a constant such as pi, unless it has a module before it.
_BARE_WORD = re.compile(r"(?<![\w.])(?=[^\W\d])(?!(?:np|numpy|math)\.)")


class Expression:
    """An uncertain number: a `parameter`, an `interval`, or a formula in them, held exactly.

    It has `+ - * / **`, `abs`, and NumPy's `sqrt`, `exp`, `log`, `sin`, `cos`, `tan`, `arctan`,
    `sinh`, `cosh`, `tanh`, `conj`, `hypot` and `radians`, alone and in arrays of `dtype=object`.
    """

    # A leaf is a "number", a "constant" such as "pi", or a SymPy "symbol", with that as its value.
    # A "parameter" has its name as its value, and an "interval" bytes that tell it from all others.
    # The operands of those two are their ends.
    __slots__ = ("_operation", "_operands", "_value", "_is_real", "_conjugate")

    _operation: str
    _operands: tuple["Expression", ...]
    _value: Any
    _is_real: bool
    _conjugate: "Expression | None"

    def __init__(self) -> None:
        raise TypeError("radiipol.parameter and radiipol.interval make expressions")

    def __add__(self, other: object) -> "Expression":
        term = as_expression(other)
        if term is None:
            return NotImplemented
        if term is ZERO:
            return self
        return term if self is ZERO else node("+", self, term)

    def __radd__(self, other: object) -> "Expression":
        term = as_expression(other)
        return NotImplemented if term is None else term + self

    def __neg__(self) -> "Expression":
        return self if self is ZERO else node("-", self)

    def __pos__(self) -> Self:
        return self

    def __sub__(self, other: object) -> "Expression":
        term = as_expression(other)
        return NotImplemented if term is None else self + -term

    def __rsub__(self, other: object) -> "Expression":
        term = as_expression(other)
        return NotImplemented if term is None else term + -self

    def __mul__(self, other: object) -> "Expression":
        factor = as_expression(other)
        if factor is None:
            return NotImplemented
        if self is ZERO or factor is ONE:
            return self
        if self is ONE or factor is ZERO:
            return factor
        return self**2 if factor is self else node("*", self, factor)

    def __rmul__(self, other: object) -> "Expression":
        factor = as_expression(other)
        return NotImplemented if factor is None else factor * self

    def __truediv__(self, other: object) -> "Expression":
        divisor = as_expression(other)
        if divisor is None:
            return NotImplemented
        if divisor is ZERO:
            raise ZeroDivisionError(f"{self!r} is divided by zero")
        return self if self is ZERO or divisor is ONE else node("/", self, divisor)

    def __rtruediv__(self, other: object) -> "Expression":
        dividend = as_expression(other)
        return NotImplemented if dividend is None else dividend / self

    def __pow__(self, other: object) -> "Expression":
        exponent = as_expression(other)
        if exponent is None:
            return NotImplemented
        return self if exponent is ONE else node("**", self, exponent)

    def __rpow__(self, other: object) -> "Expression":
        base = as_expression(other)
        return NotImplemented if base is None else base**self

    def __abs__(self) -> "Expression":
        return node("abs", self)

    # NumPy applies a function to an object by calling the method of that name.
    fabs = __abs__

    def sqrt(self) -> "Expression":
        if _is_in_complex_norm():
            raise TypeError("for the norm of complex entries, write np.sqrt(np.sum(abs(a) ** 2))")
        return node("sqrt", self)

    def exp(self) -> "Expression":
        return node("exp", self)

    def log(self) -> "Expression":
        return node("log", self)

    def sin(self) -> "Expression":
        return node("sin", self)

    def cos(self) -> "Expression":
        return node("cos", self)

    def tan(self) -> "Expression":
        return node("tan", self)

    def arctan(self) -> "Expression":
        return node("atan", self)

    def sinh(self) -> "Expression":
        return node("sinh", self)

    def cosh(self) -> "Expression":
        return node("cosh", self)

    def tanh(self) -> "Expression":
        return node("tanh", self)

    def hypot(self, other: "Expression") -> "Expression":
        return (abs(self) ** 2 + abs(ONE * other) ** 2).sqrt()

    def radians(self) -> "Expression":
        return self * PI / 180

    deg2rad = radians

    def conjugate(self) -> "Expression":
        """Parameters are real, and every function commutes with conjugation on its domain."""
        if self._is_real:
            return self
        pending = [self]
        while pending:
            last = pending[-1]
            missing = [x for x in last._operands if not x._is_real and x._conjugate is None]
            if missing:
                pending += missing
            elif pending.pop()._conjugate is None:
                images = [x if x._conjugate is None else x._conjugate for x in last._operands]
                is_number = last._operation == "number"
                last._conjugate = (
                    number(last._value.conjugate()) if is_number else node(last._operation, *images)
                )
        assert self._conjugate is not None
        return self._conjugate

    conj = conjugate

    @property
    def real(self) -> "Expression":
        return self if self._is_real else (self + self.conjugate()) / 2

    @property
    def imag(self) -> "Expression":
        return ZERO if self._is_real else (self - self.conjugate()) / 2j

    def __array_ufunc__(self, *args: Any, **kwargs: Any) -> Any:  # noqa: ANN401
        from ._arrays import apply_ufunc

        return apply_ufunc(*args, **kwargs)

    def __array_function__(self, function: Any, types: Any, args: Any, kwargs: Any) -> Any:  # noqa: ANN401
        from ._arrays import apply_function

        return apply_function(function, args, kwargs)

    def _sympy_(self) -> NoReturn:
        """It makes SymPy's operators leave the work to ours."""
        advice = TypeError("in SymPy, write a Symbol for it, and give its range in param")
        raise sys.modules["sympy"].SympifyError(self, advice)

    def __float__(self) -> NoReturn:
        raise TypeError(
            f"{self!r} is uncertain, and one number would lose that. Write np.sin(x) for "
            "math.sin(x), and make arrays with dtype=object, as in np.zeros((n, n), dtype=object)"
        )

    __int__ = __complex__ = __trunc__ = __float__

    def __round__(self, digits: int | None = None) -> NoReturn:
        self.__float__()

    def __bool__(self) -> NoReturn:
        raise TypeError(
            f"{self!r} is uncertain, so a test of it has no one answer. Split its range at the "
            "threshold and ask about each part; for a size write abs(x)"
        )

    def __lt__(self, other: object) -> NoReturn:
        self.__bool__()

    __le__ = __gt__ = __ge__ = __lt__

    def __eq__(self, other: object) -> bool:
        """A test such as `k == 0` would be false, and skip a case that the range has."""
        if other is self:
            return True
        if isinstance(other, (Expression, *REAL, *COMPLEX)):
            self.__bool__()
        return NotImplemented

    __hash__ = object.__hash__

    def __copy__(self) -> Self:
        return self

    def __deepcopy__(self, memo: object) -> Self:
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        """As a list, since a long sum is too deep for recursion."""
        numbers, parts = dict[Expression, int](), list[object]()
        for part in parts_of(self, numbers):
            numbers[part] = len(parts)
            parts.append((part._operation, part._value, [numbers[x] for x in part._operands]))
        return _restore, (parts,)

    def __repr__(self) -> str:
        return formula_text(self, for_display=True)


def has_complex_entries(values: object) -> bool:
    if isinstance(values, np.ndarray):
        is_complex = values.dtype.kind == "c"
        return is_complex or (values.dtype == object and any(map(has_complex_entries, values.flat)))
    if isinstance(values, list | tuple):
        return any(map(has_complex_entries, values))
    if isinstance(values, Expression):
        return not values._is_real
    return isinstance(values, COMPLEX) and values.imag != 0


def _is_in_complex_norm() -> bool:
    """`np.linalg.norm` takes a plain array of objects for real, and squares where it should
    conjugate. Its square root is the one place at which that can be noticed."""
    for frame, _ in islice(walk_stack(sys._getframe()), 6):
        if frame.f_globals.get("__package__") == "numpy.linalg":
            return has_complex_entries(list(frame.f_locals.values()))
    return False


def node(operation: str, *operands: Expression, value: object = None) -> Expression:
    """The operation as it stands."""
    new = object.__new__(Expression)
    new._operation, new._operands, new._value, new._conjugate = operation, operands, value, None
    if operands:
        new._is_real = operation == "abs" or (operands[0]._is_real and operands[-1]._is_real)
    else:
        new._is_real = not isinstance(value, COMPLEX)
    return new


def parts_of(formula: Expression, known: Container[Expression]) -> Iterator[Expression]:
    """The parts that are not `known`, each after its operands. The caller adds each to those."""
    pending = [formula]
    while pending:
        missing = [part for part in pending[-1]._operands if part not in known]
        if missing:
            pending += reversed(missing)
        elif (part := pending.pop()) not in known:
            yield part


def _restore(parts: list[tuple[str, object, list[int]]]) -> Expression:
    """Pickles name this function."""
    made: list[Expression] = []
    for operation, value, numbers in parts:
        operands = (made[k] for k in numbers)
        is_number = operation == "number"
        made.append(number(value) if is_number else node(operation, *operands, value=value))
    return made[-1]


ZERO, ONE, PI = node("number", value=0), node("number", value=1), node("constant", value="pi")


def number(value: Any) -> Expression:  # noqa: ANN401
    """A finite number of any exact type."""
    if not (type(value) is int or (type(value) is float and math.isfinite(value))):
        entry_text(value)
    if value == 0:
        return ZERO
    if value == 1:
        return ONE
    is_real_in_disguise = isinstance(value, COMPLEX) and value.imag == 0
    return node("number", value=value.real if is_real_in_disguise else value)


def as_expression(value: object) -> Expression | None:
    """`None` leaves the operation to the other operand, as an array needs."""
    if type(value) is Expression:
        return value
    if isinstance(value, (float, int, *REAL, *COMPLEX)):
        return number(value)
    from ._symbolic import from_sympy, is_symbolic

    return from_sympy(value, {}) if is_symbolic(value) else None


def formula_text(formula: Expression, for_display: bool = False) -> str:
    """Unless it is for display, it is exact, and "math." keeps functions and π apart from names."""
    room, module = (_LONGEST_SHOWN, "") if for_display else (math.inf, "math.")
    pieces, pending = list[str](), list[Expression | str]([formula])

    def tight(operand: Expression) -> list[Expression | str]:
        is_number = operand._operation == "number"
        is_plain = is_number and isinstance(operand._value, int | float) and operand._value > 0
        is_loose = is_number or operand._operation in ("+", "-", "*", "/", "**", "constant")
        return ["(", operand, ")"] if is_loose and not is_plain else [operand]

    while pending and room > 0:
        item = pending.pop()
        if isinstance(item, str):
            pieces.append(item)
            room -= len(item)
            continue
        parts: list[Expression | str]
        match item._operation, item._operands:
            case "number", _:
                parts = [str(item._value) if for_display else entry_text(item._value)]
            case "constant", _:
                parts = [_BARE_WORD.sub(module, item._value)]
            case "symbol" | "parameter", _:
                parts = [str(item._value)]
            case "interval", (lower, upper):
                parts = ["[", lower, ", ", upper, "]"]
            case "+", (a, b):
                parts = [a, " + ", *(tight(b) if b._operation == "constant" else [b])]
            case "-", (a,):
                parts = ["-", *tight(a)]
            case operator, (a, b):
                parts = [*tight(a), operator, *tight(b)]
            case function, operands:
                parts = [f"{module}{function}(", *operands, ")"]
        pending += reversed(parts)
    return "".join(pieces) + ("…" if pending else "")

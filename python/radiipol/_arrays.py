"""NumPy's functions on expressions.

NumPy takes every array of objects for real, and cannot solve with one. An array that comes from
arithmetic with an expression is of a class that knows better.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._expressions import ZERO, Expression, as_expression

# These call Python's operators, which plain numbers have too.
OPERATORS = """add subtract multiply divide power negative positive absolute square reciprocal
    conjugate matmul vecdot matvec vecmat equal not_equal less less_equal greater greater_equal
    maximum minimum sign""".split()
# These call the method of their name.
FUNCTIONS = "sqrt exp log sin cos tan arctan sinh cosh tanh fabs hypot radians deg2rad".split()
# These would answer as for real entries.
ABOUT_TYPES = "angle iscomplex iscomplexobj isreal isrealobj real_if_close".split()


class Entries(np.ndarray):  # type: ignore[type-arg, unused-ignore]
    """An array of objects, among which are expressions. Pickles name this class."""

    @property  # type: ignore[misc]
    def real(self) -> Any:  # noqa: ANN401
        return _marked(np.frompyfunc(lambda entry: entry.real, 1, 1)(_plain(self)))

    @property  # type: ignore[misc]
    def imag(self) -> Any:  # noqa: ANN401
        return _marked(np.frompyfunc(lambda entry: entry.imag, 1, 1)(_plain(self)))

    def __array_ufunc__(self, *args: Any, **kwargs: Any) -> Any:  # noqa: ANN401
        return apply_ufunc(*args, **kwargs)

    def __array_function__(self, function: Any, types: Any, args: Any, kwargs: Any) -> Any:  # noqa: ANN401
        if function is np.linalg.solve:
            return _solve(*args, **kwargs)
        if function is np.linalg.inv:
            return _solve(args[0], np.eye(len(args[0]), dtype=int))
        if function is np.linalg.norm:
            return _marked(function(_plain(abs(args[0])), *args[1:], **kwargs))
        if function.__name__ in ABOUT_TYPES:
            raise _unsupported(function.__name__)
        return _marked(super().__array_function__(function, types, args, kwargs))

    def __repr__(self) -> str:
        return repr(_plain(self))


def _unsupported(name: str) -> TypeError:
    return TypeError(
        f"np.{name} does not take uncertain numbers. Write it with arithmetic, abs, conj and "
        + ", ".join(FUNCTIONS)
    )


def _plain(value: Any) -> Any:  # noqa: ANN401
    """Without the classes that bring NumPy back here."""
    if isinstance(value, Expression):
        return np.array(value, dtype=object)
    return value.view(np.ndarray) if isinstance(value, Entries) else value


def _marked(result: Any) -> Any:  # noqa: ANN401
    is_plain = type(result) is np.ndarray and result.dtype == object
    return result.view(Entries) if is_plain else result


def _exactly(values: object) -> NDArray[Any]:
    """With each number as an expression, so that arithmetic on it is exact."""

    def convert(entry: object) -> Expression:
        if (expression := as_expression(entry)) is None:
            raise TypeError(f"a value of type {type(entry).__name__} is not an exact number")
        return expression

    return np.asarray(np.frompyfunc(convert, 1, 1)(_plain(values)))


def apply_ufunc(ufunc: Any, method: str, *inputs: Any, **options: Any) -> Any:  # noqa: ANN401
    if ufunc.__name__ not in OPERATORS and ufunc.__name__ not in FUNCTIONS:
        if any(isinstance(x, Expression) or getattr(x, "dtype", None) == "O" for x in inputs):
            raise _unsupported(ufunc.__name__)
    targets = options.get("out", inputs[:1] if method == "at" else ())
    if any(target.dtype.kind in "iufc" for target in targets):
        raise TypeError(
            "an array of numbers cannot hold uncertain ones. Make it with dtype=object, as in "
            "np.zeros((n, n), dtype=object), or write a = a + b for a += b"
        )
    if "out" in options:
        options["out"] = tuple(map(_plain, targets))
    is_function = ufunc.__name__ in FUNCTIONS and method == "__call__"
    result = getattr(ufunc, method)(*map(_exactly if is_function else _plain, inputs), **options)
    return _marked(result)


def _solve(a: object, b: object) -> Any:  # noqa: ANN401
    """Gauss and Jordan's elimination. A pivot that can vanish is a pole, which a proof refuses."""
    left, right = _exactly(a), _exactly(b)
    order = len(right) if right.ndim in (1, 2) else -1
    if left.shape != (order, order):
        raise ValueError(f"a system has no sides of the shapes {left.shape} and {right.shape}")
    rows = np.column_stack([left, right])
    for k in range(order):
        pivot = next((i for i in range(k, order) if rows[i, k] is not ZERO), None)
        if pivot is None:
            raise np.linalg.LinAlgError("Singular matrix")
        rows[[k, pivot]] = rows[[pivot, k]]
        rows[k, k + 1 :] /= _plain(rows[k, k])
        for i in range(order):
            if i != k and rows[i, k] is not ZERO:
                rows[i, k + 1 :] -= _plain(rows[i, k]) * rows[k, k + 1 :]
    return _marked(rows[:, order:].reshape(right.shape))

"""NumPy's functions on expressions.

NumPy takes every array of objects for real, and cannot solve with one. An array that comes from
arithmetic with an expression is of a class that knows better.
"""

from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._expressions import Expression, as_expression, has_complex_entries
from ._numbers import exact_parts

# These call Python's operators, which plain numbers have too.
OPERATORS = """add subtract multiply divide power negative positive absolute square reciprocal
    conjugate matmul vecdot matvec vecmat equal not_equal less less_equal greater greater_equal
    maximum minimum sign""".split()
# These call the method of their name.
FUNCTIONS = "sqrt exp log sin cos tan arctan sinh cosh tanh fabs hypot radians deg2rad".split()
# These only move entries, or do the same to complex ones as to real ones. Others may not conjugate.
FOR_COMPLEX = """append array2string array_repr array_split array_str atleast_1d atleast_2d block
    broadcast_to column_stack concatenate convolve copy copyto cross cumprod cumsum delete diag
    diagflat diagonal diff dot einsum empty_like expand_dims fill_diagonal flip fliplr flipud
    full_like hsplit hstack imag inner insert kron matrix_power matrix_transpose may_share_memory
    mean moveaxis multi_dot ndim ones_like outer pad polyval prod ravel real repeat reshape
    result_type roll rot90 shape size split squeeze stack sum swapaxes take tensordot tile trace
    transpose tril triu vdot vsplit vstack where zeros_like""".split()


class Entries(np.ndarray):  # type: ignore[type-arg, unused-ignore]
    """An array of objects, among which are expressions. Pickles name this class."""

    @property  # type: ignore[misc]
    def real(self) -> Any:  # noqa: ANN401
        return self._part("real")

    @property  # type: ignore[misc]
    def imag(self) -> Any:  # noqa: ANN401
        return self._part("imag")

    def _part(self, name: str) -> Any:  # noqa: ANN401
        if self.dtype != object:
            return getattr(_plain(self), name)
        part = np.asarray(np.frompyfunc(lambda entry: getattr(entry, name), 1, 1)(_plain(self)))
        # It is a copy, so whatever were written to it would be lost.
        part.flags.writeable = False
        return part.view(Entries)

    def __array_ufunc__(self, *args: Any, **kwargs: Any) -> Any:  # noqa: ANN401
        return apply_ufunc(*args, **kwargs)

    def __array_function__(self, function: Any, types: Any, args: Any, kwargs: Any) -> Any:  # noqa: ANN401
        return apply_function(function, args, kwargs)

    def __repr__(self) -> str:
        return repr(_plain(self))


def _unsupported(name: str, which: str = "uncertain") -> TypeError:
    return TypeError(
        f"np.{name} does not take {which} numbers. Write it with arithmetic, abs, conj and "
        + ", ".join(FUNCTIONS)
    )


def _refuse_matrices(operands: Any) -> None:  # noqa: ANN401
    """Its `*` is another product, and for objects its `.H` does not conjugate."""
    if any(isinstance(operand, np.matrix) for operand in operands):
        raise TypeError("an np.matrix does not mix with uncertain numbers; use np.array and @")


def _plain(value: Any) -> Any:  # noqa: ANN401
    """Without the classes that bring NumPy back here."""
    if isinstance(value, Expression):
        return np.array(value, dtype=object)
    return value.view(np.ndarray) if isinstance(value, Entries) else value


def _marked(result: Any) -> Any:  # noqa: ANN401
    is_plain = type(result) is np.ndarray and result.dtype == object
    return result.view(Entries) if is_plain else result


def _expression(entry: object) -> Expression:
    if (expression := as_expression(entry)) is None:
        raise TypeError(f"a value of type {type(entry).__name__} is not an exact number")
    return expression


def _exactly(values: object) -> NDArray[Any]:
    """With each number as an expression, so that arithmetic on it is exact."""
    return np.asarray(np.frompyfunc(_expression, 1, 1)(_plain(values)))


def apply_ufunc(ufunc: Any, method: str, *inputs: Any, **options: Any) -> Any:  # noqa: ANN401
    name, operands = ufunc.__name__, [_plain(operand) for operand in inputs]
    if "out" in options:
        options["out"] = tuple(map(_plain, options["out"]))
    if "where" in options:
        options["where"] = _plain(options["where"])
    if any(getattr(operand, "dtype", None) == "O" for operand in operands):
        _refuse_matrices(operands)
        if name not in OPERATORS and name not in FUNCTIONS and "(vectorized)" not in name:
            raise _unsupported(name)
        targets = options.get("out", operands[:1] if method == "at" else ())
        if any(target.dtype.kind in "iufc" for target in targets):
            raise TypeError(
                "an array of numbers cannot hold uncertain ones. Make it with dtype=object, as in "
                "np.zeros((n, n), dtype=object), or write a = a + b for a += b"
            )
        if name in FUNCTIONS and method == "__call__":
            operands = [_exactly(operand) for operand in operands]
    return _marked(getattr(ufunc, method)(*operands, **options))


def apply_function(function: Any, args: Any, kwargs: Any) -> Any:  # noqa: ANN401
    operands = [*args, *kwargs.values()]
    _refuse_matrices(operands)
    if any(isinstance(x, Expression) or getattr(x, "dtype", None) == "O" for x in operands):
        if function in LINEAR_ALGEBRA:
            return _marked(LINEAR_ALGEBRA[function](*args, **kwargs))
        if function.__name__ not in FOR_COMPLEX and any(map(has_complex_entries, operands)):
            raise _unsupported(function.__name__, "uncertain complex")
    # This is how an array runs NumPy's own code for the function.
    return _marked(np.empty(0).__array_function__(function, (np.ndarray,), args, kwargs))


def _norm(x: Any, ord: Any = None, axis: Any = None, keepdims: bool = False) -> Any:  # noqa: ANN401
    if ord not in (None, "fro") and not (np.ndim(x) == 1 or isinstance(axis, int)):
        raise _unsupported(f"linalg.norm of a matrix with ord={ord}")
    return np.linalg.norm(abs(_exactly(x)), ord, axis, keepdims)


def _folded(entry: Expression | Fraction) -> Expression | Fraction:
    """A real number as a fraction, so that it shows when it cancels."""
    if isinstance(entry, Expression) and entry._operation == "number" and entry._is_real:
        return exact_parts(entry._value)[0]
    return entry


def _solve(a: object, b: object) -> Any:  # noqa: ANN401
    """Gauss and Jordan's elimination. A pivot that can vanish is a pole, which a proof refuses."""
    left, right = _exactly(a), _exactly(b)
    order = len(right) if right.ndim in (1, 2) else -1
    if left.shape != (order, order):
        raise ValueError(f"a system has no sides of the shapes {left.shape} and {right.shape}")
    rows = [[_folded(entry) for entry in row] for row in np.column_stack([left, right])]
    for k in range(order):
        others = [i for i, row in enumerate(rows) if isinstance(row[k], Expression) or row[k]]
        pivot = next((i for i in others if i >= k), None)
        if pivot is None:
            raise np.linalg.LinAlgError("Singular matrix")
        others.remove(pivot)
        scaled = [_folded(entry / rows[pivot][k]) for entry in rows[pivot]]
        for i in others:
            rows[i] = [_folded(x - rows[i][k] * y) for x, y in zip(rows[i], scaled, strict=True)]
        rows[pivot], rows[k] = rows[k], scaled
    return _exactly(np.array([row[order:] for row in rows], dtype=object)).reshape(right.shape)


def _inv(a: Any) -> Any:  # noqa: ANN401
    return _solve(a, np.eye(len(a), dtype=int))


LINEAR_ALGEBRA: dict[object, Any] = {
    np.linalg.solve: _solve,
    np.linalg.inv: _inv,
    np.linalg.norm: _norm,
}

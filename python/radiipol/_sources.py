"""Whatever stands for a matrix, as the content of a file that holds it exactly."""

import os
import re
from collections.abc import Mapping, Set
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._expressions import Expression
from ._models import Formulas, Problem, has_expressions
from ._numbers import as_array, entry_text, placed, real_text


@dataclass(frozen=True)
class Source:
    """The content of a file, with the reading options that are its own. Pickles hold its fields,
    so a new one needs a default."""

    name: str
    data: bytes = field(repr=False)
    shape: tuple[int, int] | None = None
    param: tuple[str, ...] = ()
    variable: str | None = None
    decimal: str | None = None
    header: bool = False
    index: bool = False
    sum_duplicates: bool = False
    binary64: bool = False
    max_order: int | None = None
    max_expansion: int | None = None
    no_labels: bool = False
    formulas: Formulas | None = field(default=None, repr=False)


class Family:
    """A matrix, or a set of matrices, exactly as `read` found it. Every function takes one."""

    def __init__(self, source: Source, shape: tuple[int, int]) -> None:
        self._source = source
        self._shape = shape

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and columns."""
        return self._shape

    def __repr__(self) -> str:
        return f"<radiipol.Family of {self.shape[0]} × {self.shape[1]} from {self._source.name}>"


def has_native_type(array: NDArray[Any]) -> bool:
    """Whether the reader of `.npy` files takes its numbers as they are."""
    sizes = {"b": (1,), "i": (1, 2, 4, 8), "u": (1, 2, 4, 8), "f": (4, 8), "c": (8, 16)}
    return array.dtype.itemsize in sizes.get(array.dtype.kind, ())


def npy_header(dtype: np.dtype[Any], shape: tuple[int, ...]) -> bytes:
    """What `numpy.save` writes before the rows, at a fraction of its cost."""
    text = f"{{'descr': '{dtype.str}', 'fortran_order': False, 'shape': {shape}}}\n"
    return b"\x93NUMPY\x01\x00" + len(text).to_bytes(2, "little") + text.encode()


def _from_array(array: NDArray[Any], name: str) -> Source:
    if array.dtype.kind not in "biufcOUT":
        raise TypeError(f"an array of type {array.dtype} holds no numbers")
    if array.ndim == 0 and not isinstance(array[()], Expression):
        entry_text(array[()])
    if array.ndim != 2:
        raise ValueError(f"a matrix has rows of equal length, and this has the shape {array.shape}")
    if has_native_type(array) or array.size == 0:
        numbers = array if array.size else np.zeros(array.shape)
        return Source(name, npy_header(numbers.dtype, numbers.shape) + numbers.tobytes())

    def text(i: int, j: int) -> str:
        try:
            return entry_text(array[i, j])
        except (TypeError, ValueError) as error:
            raise type(error)(f"row {i + 1}, column {j + 1}: {error}") from None

    rows, columns = array.shape
    lines = (", ".join(text(i, j) for j in range(columns)) for i in range(rows))
    return Source(name, ("[[" + "],\n [".join(lines) + "]]").encode(), (rows, columns))


def _stored_entries(matrix: Any) -> list[tuple[int, int, Any]]:  # noqa: ANN401
    if matrix.format == "lil":
        # Its own conversion rounds long doubles.
        rows = (zip(*line, strict=True) for line in zip(matrix.rows, matrix.data, strict=True))
        return [(i, j, value) for i, row in enumerate(rows) for j, value in row]
    listed = matrix.tocoo(copy=True)
    if listed.dtype.kind == "b":
        listed.sum_duplicates()
    return list(zip(listed.row, listed.col, listed.data, strict=True))


def _from_sparse(matrix: Any, name: str) -> Source:  # noqa: ANN401
    """Entries at the same place add up, as in SciPy, but exactly."""
    if len(matrix.shape) != 2:
        raise ValueError(f"a matrix has two axes, and this has the shape {matrix.shape}")
    entries = _stored_entries(matrix)
    is_complex = matrix.dtype.kind == "c"
    lines = [
        f"%%MatrixMarket matrix coordinate {'complex' if is_complex else 'real'} general",
        f"{matrix.shape[0]} {matrix.shape[1]} {len(entries)}",
    ]
    for i, j, value in entries:
        parts = (value.real, value.imag) if is_complex else (value,)
        lines.append(f"{i + 1} {j + 1} {' '.join(map(real_text, parts))}")
    return Source(name, ("\n".join(lines) + "\n").encode(), sum_duplicates=True)


def names_a_file(text: str) -> bool:
    return any(character.isalpha() for character in text) and os.path.isfile(text)


def from_file(path: str | os.PathLike[str]) -> Source:
    name = os.fsencode(path).decode(errors="replace")
    return Source(name, Path(path).read_bytes())


def source_of(value: object, name: str) -> Source:
    """Messages call it `name`, unless it has a name of its own."""
    prepared = _prepared(value, name)
    return prepared if isinstance(prepared, Source) else sources_of({"A": (prepared, name)})["A"]


def sources_of(matrices: Mapping[str, tuple[object, str]]) -> dict[str, Source]:
    """Likewise the matrices of one question, by their letters. They may share unknowns."""
    prepared = {letter: _prepared(*named) for letter, named in matrices.items()}
    sources = {letter: x for letter, x in prepared.items() if isinstance(x, Source)}
    arrays = {letter: x for letter, x in prepared.items() if not isinstance(x, Source)}
    if not arrays:
        return sources
    problem = Problem()
    for letter, array in arrays.items():
        with placed(matrices[letter][1]):
            problem.add(letter, array)
    for letter, array in arrays.items():
        with placed(name := matrices[letter][1]):
            entries, param, formulas = problem.model(letter, array)
            sources[letter] = replace(_from_array(entries, name), param=param, formulas=formulas)
    return sources


def _prepared(value: object, name: str) -> Source | NDArray[Any]:
    """Its source, unless it is an array with expressions."""
    if isinstance(value, Source):
        return value
    if isinstance(value, Family):
        return value._source
    if isinstance(value, os.PathLike) or (isinstance(value, str) and names_a_file(value)):
        return from_file(value)
    if isinstance(value, str) and re.fullmatch(r"[\w/\\:~. -]+\.[A-Za-z]{2,4}", value):
        raise ValueError(f"there is no file named {value!r}")
    if callable(read := getattr(value, "read", None)):
        value = read()
    if isinstance(value, str | bytes):
        return Source(name, value.encode() if isinstance(value, str) else value)
    with placed(name):
        if hasattr(value, "tocoo"):
            return _from_sparse(value, name)
        array = as_array(value)
        return array if has_expressions(array) else _from_array(array, name)


def _check_stack(stack: object) -> None:
    """Refuses whatever iterates over something else than matrices, or in no fixed order."""
    axes = len(shape) if isinstance(shape := getattr(stack, "shape", None), tuple) else None
    if isinstance(stack, Mapping) or (hasattr(stack, "keys") and axes is None):
        advice = "; for its values, write list(stack.values())"
    elif isinstance(stack, Set):
        advice = ", which have an order; write a list"
    elif axes == 2 or hasattr(stack, "columns") or hasattr(stack, "read"):
        advice = "; for one matrix there is eig"
    elif isinstance(stack, str | bytes | bytearray) or not hasattr(stack, "__iter__"):
        advice = ""
    else:
        return
    raise TypeError(f"a value of type {type(stack).__name__} is not a stack of matrices{advice}")


def items_of(stack: Any) -> list[bytes | Source]:  # noqa: ANN401
    """The matrices of an array with three axes, or of any other iterable."""
    if isinstance(stack, np.ndarray):
        stack = as_array(stack)
        if stack.ndim != 3 and (stack.ndim != 1 or stack.dtype != object):
            raise ValueError(f"a stack has the shape (m, n, n), and this has {stack.shape}")
        if stack.size and has_native_type(stack):
            data, size = stack.tobytes(), stack[0].nbytes
            header = npy_header(stack.dtype, stack.shape[1:])
            return [header + data[start : start + size] for start in range(0, len(data), size)]
    _check_stack(stack)
    return [source_of(matrix, f"at index {k}") for k, matrix in enumerate(stack)]

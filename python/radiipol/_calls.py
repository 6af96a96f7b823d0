"""Checking the keywords of a call, and gathering its inputs."""

import numbers
import operator
import warnings
from collections.abc import Iterable, Mapping
from copy import copy
from dataclasses import replace
from typing import Any, Literal, Self, TypedDict, TypeVar

import numpy as np

from ._expressions import Expression
from ._models import range_text
from ._numbers import REAL, as_array, is_array, placed, radius_text
from ._parameters import constant_text
from ._sources import Source, names_a_file, source_of, sources_of
from ._symbolic import is_symbolic, plain_name

T = TypeVar("T")


class ReadOptions(TypedDict, total=False):
    param: Mapping[Any, object] | None
    variable: str | None
    decimal: Literal["point", "comma"] | None
    header: bool
    index: bool
    no_labels: bool
    sum_duplicates: bool
    binary64: bool
    max_order: int | None
    max_expansion: int | None


class MatrixOptions(ReadOptions, total=False):
    radius: object
    rel_radius: object
    backend: Literal["ball", "interval", "inari"] | None
    plain_products: bool
    precision: int | Literal["auto"] | None
    threads: int | None


class SpectralOptions(MatrixOptions, total=False):
    hermitian: bool
    pencil: object
    polynomial: Iterable[object] | None
    roots: bool
    finite: bool


class EigOptions(SpectralOptions, total=False):
    vectors: bool
    method: Literal["auto", "radii", "rump", "krawczyk"] | None
    max_precision: int | None


FLAGS = "header index no_labels sum_duplicates binary64".split()
FLAGS += "plain_products hermitian vectors margin plot roots finite".split()
COUNTS = "max_order max_expansion threads max_precision budget precision except".split()


def check_keywords(function: str, given: Mapping[str, object], allowed: type) -> None:
    for name in given.keys() - allowed.__annotations__.keys():
        raise TypeError(f"{function}() got an unexpected keyword argument {name!r}")


def definitions(param: object) -> dict[str, str]:
    """A value is a number, a pair of bounds, or a string as in a file."""
    if not isinstance(param, Mapping):
        raise TypeError("param is a mapping, such as {'k': (3, 5), 'c': '0.1 ± 0.01'}")

    texts = dict[str, str]()
    for key, value in param.items():
        name = plain_name(key)
        with placed(f"param {name}"):
            if name in texts:
                raise ValueError("it is given twice")
            if isinstance(value, tuple | list | np.ndarray) and len(value) == 2:
                texts[name] = f"[{constant_text(value[0])}, {constant_text(value[1])}]"
            else:
                texts[name] = constant_text(value)
    return texts


def checked(name: str, value: Any) -> bool | float | str:  # noqa: ANN401
    """The value of an option that is not a number or a matrix."""
    if name in FLAGS:
        if not isinstance(value, bool | np.bool_):
            raise TypeError(f"{name} is True or False, and not {value!r}")
        return bool(value)
    if name == "tolerance":
        if isinstance(value, bool) or not isinstance(value, numbers.Real):
            raise TypeError(f"{name} is a number, and not {value!r}")
        return float(value)
    if name == "precision" and isinstance(value, str):
        return checked(name, int(value)) if value.isdecimal() else value
    if name in COUNTS:
        if isinstance(value, bool) or not hasattr(value, "__index__"):
            raise TypeError(f"{name} is a whole number, and not {value!r}")
        if not 0 <= operator.index(value) < 2**63:
            raise ValueError(f"{name} is negative or too large: {value}")
        if name == "threads" and operator.index(value) == 0:
            raise ValueError("`threads` must be at least 1")
        return operator.index(value)
    if not isinstance(value, str):
        raise TypeError(f"{name} is a string, and not {value!r}")
    return value


class Call:
    """A matrix and the options of a question, as the native part takes them.

    The reading keywords go into each source. The others, and the other sources, are `options`.
    """

    def __init__(self, a: object, keywords: Mapping[str, object]) -> None:
        given = {key: value for key, value in keywords.items() if value is not None}
        self._param = definitions(given.pop("param")) if "param" in given else {}
        self._reading: dict[str, Any] = {
            key: checked(key, given.pop(key)) for key in given.keys() & ReadOptions.__annotations__
        }
        if checked("roots", given.get("roots", False)) and is_array(a):
            array = as_array(a)
            a = array[None, :] if array.ndim == 1 else array
        matrices = {"A0" if "polynomial" in given else "A": (a, "the matrix")}
        if "pencil" in given:
            matrices["B"] = (given["pencil"], "the pencil")
        higher = _coefficients(given.get("polynomial", []))
        for k, coefficient in enumerate(higher, 1):
            matrices[f"A{k}"] = (coefficient, f"the coefficient A{k}")
        sources = sources_of(matrices)
        self.matrix = self.adapted(sources[next(iter(matrices))])
        if "pencil" in given:
            given["pencil"] = sources["B"]
        if "polynomial" in given:
            given["polynomial"] = [sources[f"A{k}"] for k in range(1, len(higher) + 1)]
        # The variable is that of the first file alone.
        others = self.without_variable() if "variable" in self._reading else self
        self.options = dict(others._option(key, value) for key, value in given.items())
        if self._param:
            self.options["param"] = [f"{key}={value}" for key, value in self._param.items()]

    def without_variable(self) -> Self:
        call = copy(self)
        call._reading = {key: value for key, value in self._reading.items() if key != "variable"}
        return call

    def with_options(self, **options: object) -> Self:
        call = copy(self)
        call.options = {**self.options, **options}
        return call

    def adapted(self, source: Source) -> Source:
        """The source with the reading keywords that it lacks, and without the definitions that the
        call replaces."""
        changes = {
            key: value
            for key, value in self._reading.items()
            if getattr(source, key) is None or getattr(source, key) is False
        }
        if self._param:
            kept = (text for text in source.param if text.partition("=")[0] not in self._param)
            changes["param"] = tuple(kept)
        return replace(source, **changes) if changes else source

    def check_range(self, named: object) -> None:
        """Refuses a parameter that stands for its name, and has another range than in the model."""
        if not isinstance(named, Expression) or named._operation != "parameter":
            return
        sources = [self.matrix, self.options.get("pencil"), *self.options.get("polynomial", ())]
        for source in sources:
            for text in source.param if source is not None and source.formulas else ():
                name, _, ends = text.partition("=")
                if name == named._value and ends != range_text(named):
                    raise ValueError(
                        f"the parameter {name} has two ranges, {ends} and {range_text(named)}"
                    )

    def _option(self, key: str, value: Any) -> tuple[str, Any]:  # noqa: ANN401
        if key == "pencil":
            return key, self.adapted(value)
        if key == "polynomial":
            return key, [self.adapted(coefficient) for coefficient in value]
        if key in ("require", "fixed") and isinstance(value, tuple):
            return key, list(value)
        if key in ("radius", "rel_radius"):
            number = value[()] if isinstance(value, np.ndarray) and value.ndim == 0 else value
            if key == "radius" and _is_matrix(number):
                return "radii", self.adapted(source_of(value, "the radii"))
            with placed(key):
                return key, radius_text(number)
        return key, checked(key, value)


def _coefficients(higher: object) -> list[object]:
    """A list of rows is one matrix, so the items of the list must be matrices themselves."""
    if not isinstance(higher, list | tuple | np.ndarray):
        raise TypeError(f"polynomial is a list [A1, A2, …], and not {type(higher).__name__}")
    for item in higher:
        is_nested = isinstance(item, list | tuple) and all(np.iterable(row) for row in item)
        is_row = isinstance(item, list | tuple) and (not is_nested or str in map(type, item))
        if is_row or (isinstance(item, np.ndarray) and item.ndim == 1):
            raise TypeError("polynomial is a list of matrices [A1, A2, …], and not one matrix")
    return list(higher)


def names(keyword: str, given: Any) -> tuple[str, ...]:  # noqa: ANN401
    """One name, or several. A parameter or a SymPy symbol stands for its name."""
    if isinstance(given, Mapping):
        raise TypeError(f"{keyword} takes names, and would ignore the values of a mapping")
    if isinstance(given, str | Expression) or is_symbolic(given):
        given = [given]
    return tuple(
        plain_name(
            name if isinstance(name, Expression) or is_symbolic(name) else checked(keyword, name)
        )
        for name in (() if given is None else given)
    )


def _is_matrix(radius: object) -> bool:
    if isinstance(radius, str):
        return "[" in radius or "\n" in radius.strip() or names_a_file(radius)
    return not isinstance(radius, (*REAL, complex))


def warned(noted: tuple[T, list[str]]) -> T:
    """The result, after a warning for each of its notes."""
    result, notes = noted
    for note in dict.fromkeys(notes):
        warnings.warn(note, stacklevel=3)
    return result

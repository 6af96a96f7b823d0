"""From keywords to the command's options, and from its messages back."""

import operator
import re
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any, Literal, TypedDict, TypeVar

import numpy as np

from ._numbers import REAL, entry_text, radius_text
from ._sources import Source, names_a_file, source_of

T = TypeVar("T")


class ReadOptions(TypedDict, total=False):
    param: Mapping[str, object] | None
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


class EigOptions(SpectralOptions, total=False):
    vectors: bool
    method: Literal["auto", "radii", "rump", "krawczyk"] | None
    max_precision: int | None


FLAGS = "header index no_labels sum_duplicates binary64".split()
FLAGS += "plain_products hermitian vectors margin plot".split()
COUNTS = "max_order max_expansion threads max_precision budget precision".split()


def check_keywords(function: str, given: Mapping[str, object], allowed: type) -> None:
    for name in given.keys() - allowed.__annotations__.keys():
        raise TypeError(f"{function}() got an unexpected keyword argument {name!r}")


def definitions(param: object) -> dict[str, str]:
    """A value is a number, a pair of bounds, or a string as in a file."""
    if not isinstance(param, Mapping):
        raise TypeError("param is a mapping, such as {'k': (3, 5), 'c': '0.1 ± 0.01'}")

    def text(name: object, value: Any) -> str:  # noqa: ANN401
        try:
            if isinstance(value, tuple | list | np.ndarray) and len(value) == 2:
                return f"[{entry_text(value[0])}, {entry_text(value[1])}]"
            return entry_text(value)
        except (TypeError, ValueError) as error:
            raise type(error)(f"param {name}: {error}") from None

    return {str(name).strip(): text(name, value) for name, value in param.items()}


def checked(name: str, value: Any) -> bool | int | str:  # noqa: ANN401
    """The value of an option that is not a number or a matrix."""
    if name in FLAGS:
        if not isinstance(value, bool | np.bool_):
            raise TypeError(f"{name} is True or False, and not {value!r}")
        return bool(value)
    if name in COUNTS and not (name == "precision" and isinstance(value, str)):
        if isinstance(value, bool) or not hasattr(value, "__index__"):
            raise TypeError(f"{name} is a whole number, and not {value!r}")
        if not 0 <= operator.index(value) < 2**63:
            raise ValueError(f"{name} is negative or too large: {value}")
        return operator.index(value)
    if not isinstance(value, str):
        raise TypeError(f"{name} is a string, and not {value!r}")
    return value


class Call:
    """A command line, and the sources that it names."""

    def __init__(self, command: Sequence[str], a: object, options: Mapping[str, object]) -> None:
        self.sources: list[Source] = []
        self._words = [command[0]]
        given = {key: value for key, value in options.items() if value is not None}
        self._param = definitions(given.pop("param", {}))
        name = self._add(a, "the matrix")
        for key, value in given.items():
            self._words += self._option(key, value)
        self._words += [f"--param={key}={value}" for key, value in self._param.items()]
        self._operands = ["--", *command[1:], name]

    def line(self, *more: str) -> list[str]:
        return [*self._words, *more, *self._operands]

    def overridden(self, source: Source) -> Source:
        """The source without those of its own definitions that the call replaces."""
        kept = (own for own in source.param if own.partition("=")[0] not in self._param)
        return replace(source, param=tuple(kept))

    def _add(self, value: object, role: str) -> str:
        source = value if isinstance(value, Source) else source_of(value, role)
        if source.name == "-" or any(own.name == source.name for own in self.sources):
            source = replace(source, name=f"{source.name} (as {role})")
        self.sources.append(self.overridden(source))
        return source.name

    def _option(self, key: str, value: object) -> list[str]:
        flag = "--" + key.replace("_", "-")
        if key == "pencil":
            return [f"{flag}={self._add(value, 'the pencil')}"]
        if key == "require" and isinstance(value, tuple):
            return [f"{flag}={checked(key, own)}" for own in value]
        if key in ("radius", "rel_radius"):
            number = value[()] if isinstance(value, np.ndarray) and value.ndim == 0 else value
            if key == "radius" and _is_matrix(number):
                return [f"--radius-file={self._add(value, 'the radii')}"]
            try:
                return [f"{flag}={radius_text(number)}"]
            except (TypeError, ValueError) as error:
                raise type(error)(f"{key}: {error}") from None
        plain = checked(key, value)
        if isinstance(plain, bool):
            return [flag] if plain else []
        return [f"{flag}={plain}"]


def _is_matrix(radius: object) -> bool:
    if isinstance(radius, str):
        return "[" in radius or "\n" in radius.strip() or names_a_file(radius)
    return not isinstance(radius, (*REAL, complex))


def in_keywords(message: str) -> str:
    """A message of the command, with its options spelt as keywords."""
    option = r"(?<![\w\"-])'?--([a-z][a-z0-9-]*)(?: <[\w|.=]+>)?'?"
    return re.sub(option, lambda found: f"`{found[1].replace('-', '_')}`", message)


def native(function: Callable[..., T], *arguments: object) -> T:
    try:
        return function(*arguments)
    except ValueError as error:
        raise ValueError(in_keywords(str(error))) from None


def warned(noted: tuple[T, list[str]]) -> T:
    """The result, after a warning for each of its notes."""
    result, notes = noted
    for note in dict.fromkeys(notes):
        warnings.warn(in_keywords(note), stacklevel=3)
    return result

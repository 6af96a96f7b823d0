"""Answers in words that are true only if they say so."""

from collections.abc import Iterator
from typing import Any

import numpy as np

WORDS = ("yes", "no", "unknown")


class Verdict(str):
    """A string that is true only if it is "yes" or "holds". Pickles name this class."""

    __slots__ = ()

    def __bool__(self) -> bool:
        return self in ("yes", "holds")


class _Item(np.str_):  # type: ignore[misc, unused-ignore]
    """A verdict that is a NumPy scalar too. Pickles name this class."""

    def __bool__(self) -> bool:
        return bool(self == "yes")

    def item(self, *_: Any) -> Verdict:  # noqa: ANN401
        return Verdict(self)

    def tolist(self) -> Verdict:
        return Verdict(self)

    def __reduce__(self) -> tuple[Any, ...]:
        return _Item, (str(self),)


def _plain(value: Any) -> Any:  # noqa: ANN401
    return value.view(np.ndarray) if isinstance(value, Verdicts) else value


def _marked(value: Any) -> Any:  # noqa: ANN401
    """With its class again, if it is one verdict or an array of them."""
    if isinstance(value, np.str_):
        return _Item(value)
    if type(value) is np.ndarray and value.dtype.kind == "U" and np.isin(value, WORDS).all():
        return value.view(Verdicts)
    return value


def _truth(value: Any) -> Any:  # noqa: ANN401
    return _plain(value) == "yes" if isinstance(value, Verdicts) else value


class Verdicts(np.ndarray):  # type: ignore[type-arg, unused-ignore]
    """An array of strings, of which only "yes" counts as true. Pickles name this class."""

    # NumPy's functions that take their first argument for truth values.
    _TESTS = "all any argwhere count_nonzero flatnonzero nonzero where".split()

    def __getitem__(self, index: Any) -> Any:  # noqa: ANN401
        return _marked(super().__getitem__(index))

    def __iter__(self) -> Iterator[Any]:
        return (self[k] for k in range(len(self)))

    def tolist(self) -> Any:  # noqa: ANN401
        if self.ndim == 0:
            return self.item()
        return [item.tolist() if isinstance(item, Verdicts) else item.item() for item in self]

    def item(self, *index: Any) -> Any:  # noqa: ANN401
        return Verdict(super().item(*index))

    def __bool__(self) -> bool:
        return bool(_truth(self))

    def take(self, *args: Any, **kwargs: Any) -> Any:  # noqa: ANN401
        return _marked(super().take(*args, **kwargs))

    def nonzero(self) -> Any:  # noqa: ANN401
        return _truth(self).nonzero()

    def astype(self, dtype: Any, *args: Any, **kwargs: Any) -> Any:  # noqa: ANN401
        return (_truth if np.dtype(dtype) == bool else _plain)(self).astype(dtype, *args, **kwargs)

    def __array_ufunc__(self, ufunc: Any, method: Any, *args: Any, **kwargs: Any) -> Any:  # noqa: ANN401
        """The logical ones are behind `all` and `any` too."""
        convert = _truth if ufunc.__name__.startswith("logical_") else _plain
        return getattr(ufunc, method)(*map(convert, args), **kwargs)

    def __array_function__(self, function: Any, types: Any, args: Any, kwargs: Any) -> Any:  # noqa: ANN401
        if function.__name__ in self._TESTS and args and isinstance(args[0], Verdicts):
            return function(_truth(args[0]), *args[1:], **kwargs)
        return _marked(super().__array_function__(function, types, args, kwargs))

    def __array_wrap__(self, array: Any, *_: Any) -> Any:  # noqa: ANN401
        return _plain(array)

    def __repr__(self) -> str:
        return repr(_plain(self))

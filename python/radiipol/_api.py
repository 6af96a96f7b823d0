"""The commands as functions."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import IO, Any, Literal, Unpack

from . import _cluster, _native
from ._calls import (
    Call,
    EigOptions,
    MatrixOptions,
    ReadOptions,
    SpectralOptions,
    check_keywords,
    checked,
    definitions,
    warned,
)
from ._cluster import Client
from ._results import Decision, Ranges, SingularValues, Spectra, Spectrum
from ._sources import Family, Source, from_file, items_of, source_of


def read(file: str | os.PathLike[str] | IO[Any], **options: Unpack[ReadOptions]) -> Family:
    """Reads a file in any format of the command, exactly. Its parameters stay parameters.

    The keywords are the command's reading options. What was skipped or assumed gives a warning.
    """
    check_keywords("read", options, ReadOptions)
    if isinstance(file, str | os.PathLike):
        source = from_file(file)
    elif hasattr(file, "read"):
        source = source_of(file, "the file")
    else:
        raise TypeError(f"read takes a path or an open file, and not {type(file).__name__}")
    param = definitions(options.pop("param", None) or {})
    call = Call(source, {**options, "param": param})
    shape = warned(_native.shape(call))
    return Family(replace(call.matrix, param=tuple(map("=".join, param.items()))), shape)


def show(a: object, **options: Unpack[SpectralOptions]) -> str:
    """The input as it was understood, with its parameters and radii, as text that reads back to it.

    `a` and the keywords are as for `eig`.
    """
    check_keywords("show", options, SpectralOptions)
    return warned(_native.show(Call(a, options)))


def eig(
    a: object, *, require: str | Sequence[str] | None = None, **options: Unpack[EigOptions]
) -> Spectrum:
    """Encloses all eigenvalues of every member of `a`.

    `a` is an array, a sparse matrix, nested lists of numbers or strings, a matrix as text, a path,
    or the result of `read`. No entry is rounded.

    radius, rel_radius: widen every entry. `radius` may be a matrix.
    param: the values of names, as in `{"k": (3, 5)}`.
    vectors: enclose the eigenvectors too.
    hermitian: only the Hermitian members count.
    pencil: the B of A x = λ B x.
    precision: the bits to work with, or "auto".
    require: properties to go on with as `decide` does, if the regions leave them unknown.

    The other keywords are the command's options. Bad input raises `ValueError` or `TypeError`.
    """
    check_keywords("eig", options, EigOptions)
    required = (require,) if isinstance(require, str) else tuple(require or ())
    return Spectrum(warned(_native.eig(Call(a, {"require": required, **options}))), required)


def eig_many(
    stack: Iterable[object], *, client: Client | None = None, **options: Unpack[EigOptions]
) -> Spectra:
    """`eig` for each matrix of an array of shape (m, n, n), or of any iterable.

    The matrices share the keywords. They run on all cores, or on the Dask cluster of `client`.
    """
    check_keywords("eig_many", options, EigOptions)
    if client is not None and options.get("threads") is None:
        options["threads"] = 1
    call = Call(Source("the matrix", b""), options)
    matrices = [x if isinstance(x, bytes) else call.adapted(x) for x in items_of(stack)]
    if client is not None:
        return Spectra(warned(_cluster.eig_many(client, call, matrices)))
    return Spectra(warned(_native.eig_many(call, matrices, 0)))


def decide(
    property: Literal["hurwitz", "schur", "invertible", "positive-definite"],
    a: object,
    *,
    margin: bool = False,
    budget: int | None = None,
    plot: bool = False,
    client: Client | None = None,
    **options: Unpack[SpectralOptions],
) -> Decision:
    """Proves a property for every member of `a`, or finds a member that is proved to fail.

    margin: also bracket the factor on all radii up to which it holds.
    budget: the most boxes to test. The default is about ten seconds' work, or two million boxes
        with a `client`.
    plot: for two unknowns, give the result a picture of the box.
    client: a `dask.distributed.Client`, whose workers decide pieces of the box. A margin, a plot
        and the definiteness of a pencil are about the whole box, and take one worker.

    `a` and the other keywords are as for `eig`.
    """
    check_keywords("decide", options, SpectralOptions)
    name = str(checked("property", property)).replace("_", "-")
    plot = bool(checked("plot", plot))
    limit = None if budget is None else int(checked("budget", budget))
    is_whole = margin or plot or (name == "positive-definite" and options.get("pencil") is not None)
    if client is not None and not is_whole:
        call = Call(a, {"threads": 1, **options})
        return Decision(warned(_cluster.decide(client, call, name, limit)))
    call = Call(a, {"margin": margin, "budget": limit, **options})
    if client is not None:
        return Decision(warned(_cluster.decide_whole(client, call, name, plot)))
    return Decision(warned(_native.decide(call, name, plot)))


def eigenvalue_range(
    a: object,
    *,
    budget: int | None = None,
    tolerance: float | None = None,
    **options: Unpack[SpectralOptions],
) -> Ranges:
    """Bounds the eigenvalues of all members from outside and from inside, as `radiipol range` does.

    tolerance: each end is refined until its bounds agree to this share of it, by default 1e-3.

    `budget` is as for `decide`, and the rest as for `eig`.
    """
    check_keywords("eigenvalue_range", options, SpectralOptions)
    call = Call(a, {"budget": budget, "tolerance": tolerance, **options})
    return Ranges(warned(_native.eigenvalue_range(call)))


def svdvals(
    a: object,
    *,
    budget: int | None = None,
    tolerance: float | None = None,
    **options: Unpack[MatrixOptions],
) -> SingularValues:
    """Encloses the singular values of every member of a matrix of any shape.

    The box of a wide matrix is searched if the matrix is small, or if there is a `budget`.
    `tolerance` is as for `eigenvalue_range`.
    """
    check_keywords("svdvals", options, MatrixOptions)
    call = Call(a, {"budget": budget, "tolerance": tolerance, **options})
    return SingularValues(warned(_native.svd(call)))

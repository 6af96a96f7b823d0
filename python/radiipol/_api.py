"""The commands as functions."""

import os
from collections.abc import Iterable, Mapping, Sequence, Set
from dataclasses import replace
from typing import IO, Any, Literal, Unpack

from . import _native
from ._calls import (
    Call,
    EigOptions,
    MatrixOptions,
    ReadOptions,
    SpectralOptions,
    check_keywords,
    checked,
    definitions,
    names,
    warned,
)
from ._cluster import Client, Cluster, spread
from ._results import Decision, Map, Ranges, SingularValues, Spectra, Spectrum
from ._sources import Family, Source, from_file, items_of, source_of

Property = Literal["hurwitz", "schur", "invertible", "positive-definite", "imaginary"]

# The boxes of a decision on a cluster, unless it has a budget, a margin or a plot.
CLUSTER_BUDGET = 2_000_000


def _question(
    function: str, property: Property, except_: int | None, options: Mapping[str, object]
) -> tuple[str, dict[str, Any]]:
    """The name of the property, and the keywords. `except_` may also come as `**{"except": k}`."""
    if except_ is not None and "except" in options:
        raise TypeError(f"{function}() got both except_ and except")
    check_keywords(function, {k: v for k, v in options.items() if k != "except"}, SpectralOptions)
    return str(checked("property", property)).replace("_", "-"), {"except": except_, **options}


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
    given = tuple(f"{name}={value}" for name, value in param.items())
    return Family(replace(call.matrix, param=given), shape)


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

    `a` is an array or nested lists, of numbers, strings, `parameter`s and `interval`s. Or it is a
    sparse or SymPy matrix, a matrix as text, a path, or the result of `read` or `inv`. No entry is
    rounded.

    radius, rel_radius: widen every entry. `radius` may be a matrix.
    param: the values of names, as in `{"k": (3, 5)}`.
    vectors: enclose the eigenvectors too.
    hermitian: only the Hermitian members count.
    pencil: the B of A x = λ B x.
    polynomial: the list [A1, A2, …] of (a + λ A1 + λ² A2 + …) x = 0.
    roots: `a` lists the coefficients of a polynomial, highest power first.
    finite: the verdicts are about the finite eigenvalues alone.
    precision: the bits to work with, or "auto".
    require: properties to go on with as `decide` does, if the regions leave them unknown.

    The other keywords are the command's options. Bad input raises `ValueError` or `TypeError`.
    """
    check_keywords("eig", options, EigOptions)
    required = names("require", require)
    return Spectrum(warned(_native.eig(Call(a, {"require": required, **options}))), required)


def eig_many(
    stack: Iterable[object], *, client: Client | None = None, **options: Unpack[EigOptions]
) -> Spectra:
    """`eig` for each matrix of an array of shape (m, n, n), or of a list or another iterable.

    The matrices share the keywords. They run on all cores, or on the Dask cluster of `client`.
    """
    check_keywords("eig_many", options, EigOptions)
    call = Call(Source("the matrix", b""), options)
    matrices = [x if isinstance(x, bytes) else call.adapted(x) for x in items_of(stack)]
    if client is not None:
        return Spectra(warned(Cluster(client, call).eig_many(matrices)))
    return Spectra(warned(_native.eig_many(call, matrices, 0)))


def decide(
    property: Property,
    a: object,
    *,
    except_: int | None = None,
    margin: bool = False,
    fixed: object = None,
    budget: int | None = None,
    plot: bool = False,
    client: Client | None = None,
    **options: Unpack[SpectralOptions],
) -> Decision:
    """Proves a property for every member of `a`, or finds a member that is proved to fail.

    except_: for "hurwitz" and "schur", all eigenvalues but at most so many.
    margin: also bracket the factor on all radii up to which it holds.
    fixed: the parameters whose ranges the margin leaves as they are.
    budget: the most boxes to test. The default is about ten seconds' work. With a `client`, and
        without a margin or a plot, it is two million boxes.
    plot: for two unknowns, give the result a picture of the box.
    client: a `dask.distributed.Client`, whose workers share the boxes of a long search.

    `a` and the other keywords are as for `eig`.
    """
    name, keywords = _question("decide", property, except_, options)
    keywords["fixed"] = names("fixed", fixed)
    plot = bool(checked("plot", plot))
    if client is not None and budget is None and not (margin or plot):
        budget = CLUSTER_BUDGET
    call = Call(a, {"margin": margin, "budget": budget, **keywords})
    return Decision(warned(_native.decide(spread(call, client), name, plot)))


def map(
    property: Property,
    a: object,
    over: object,
    *,
    except_: int | None = None,
    budget: int | None = None,
    tolerance: float | None = None,
    client: Client | None = None,
    **options: Unpack[SpectralOptions],
) -> Map:
    """Proves where in the ranges of one or two parameters a property holds, and where it fails.

    over: those, or their names, as in "v" or ("k", "c"). The other unknowns take all their values.
    tolerance: each edge is found to this share of its size, by default 1e-7. For two parameters it
        is a share of each range, by default 1/256.

    The rest is as for `decide`. Ctrl-C ends it with a warning, and it returns what it has proved.
    """
    name, keywords = _question("map", property, except_, options)
    if isinstance(over, Set) and len(over) > 1:
        raise TypeError("over gives the order of the axes, which a set has not; write a list")
    parameters = list(names("over", over.split(",") if isinstance(over, str) else over))
    call = Call(a, {"budget": budget, "tolerance": tolerance, **keywords})
    for axis in over if isinstance(over, list | tuple | Set) else [over]:
        call.check_range(axis)
    return Map(warned(_native.map(spread(call, client), name, parameters)))


def eigenvalue_range(
    a: object,
    *,
    budget: int | None = None,
    tolerance: float | None = None,
    client: Client | None = None,
    **options: Unpack[SpectralOptions],
) -> Ranges:
    """Bounds the eigenvalues of all members from outside and from inside, as `radiipol range` does.

    tolerance: each end is refined until its bounds agree to this share of it, by default 1e-3.

    `budget` and `client` are as for `decide`, and the rest as for `eig`.
    """
    check_keywords("eigenvalue_range", options, SpectralOptions)
    call = Call(a, {"budget": budget, "tolerance": tolerance, **options})
    return Ranges(warned(_native.eigenvalue_range(spread(call, client))))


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

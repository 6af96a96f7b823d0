"""Proofs of where the eigenvalues of every matrix in an interval matrix lie.

>>> import radiipol
>>> radiipol.eig([[0, 1], [-4, "-0.4"]], rel_radius=0.05).verdicts["hurwitz"]
'yes'

`eig` encloses eigenvalues, `decide` proves a property or finds a member that fails, `map` shows
where it holds, and `eigenvalue_range` bounds how far the eigenvalues move. `parameter` and
`interval` make uncertain entries.
"""

from importlib.metadata import version as _version

from ._algebra import Enclosure, inv, norm, solve
from ._api import decide, eig, eig_many, eigenvalue_range, read, show, svdvals
from ._api import map as map
from ._expressions import Expression
from ._native import Inconclusive
from ._parameters import interval, parameter
from ._results import (
    Bounds,
    Decision,
    Disc,
    Map,
    Margin,
    Range,
    Ranges,
    Region,
    Shortfall,
    SingularValues,
    Spectra,
    Spectrum,
    Witness,
)
from ._sources import Family

# `map` is left out, so that `from radiipol import *` keeps the built-in one.
__all__ = [
    "Bounds",
    "Decision",
    "Disc",
    "Enclosure",
    "Expression",
    "Family",
    "Inconclusive",
    "Map",
    "Margin",
    "Range",
    "Ranges",
    "Region",
    "Shortfall",
    "SingularValues",
    "Spectra",
    "Spectrum",
    "Witness",
    "decide",
    "eig",
    "eig_many",
    "eigenvalue_range",
    "interval",
    "inv",
    "norm",
    "parameter",
    "read",
    "show",
    "solve",
    "svdvals",
]
__version__ = _version("radiipol")

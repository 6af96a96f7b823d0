"""SymPy's expressions as ours. SymPy is imported only by whoever has made one."""

import re
import sys
from fractions import Fraction
from typing import Any

from ._expressions import ONE, PI, ZERO, Expression, node, number

FUNCTIONS = "exp log sin cos tan atan sinh cosh tanh".split()
SPELT = {"\\": "", "{": "", "}": "", "^": "_sup", "'": "_prime"}
SPELT |= {"*": "_star", "+": "_plus", "-": "_minus", ",": "_"}


def is_symbolic(value: object) -> bool:
    sympy = sys.modules.get("sympy")
    return sympy is not None and isinstance(value, sympy.Basic)


def plain_name(name: object) -> str:
    r"""What the library calls a parameter or a symbol. LaTeX's `\omega_{0}` is `omega_0`."""
    text = str(name).strip()
    if not is_symbolic(name) and not re.search(r"[\\{}^']", text):
        return text
    return text.translate(str.maketrans(SPELT))


def from_sympy(term: Any, known: dict[Any, Expression]) -> Expression:  # noqa: ANN401
    """The kind of a term decides what it is, and never its name. Equal terms become one."""
    if term not in known:
        known[term] = _convert(term, known)
    return known[term]


def _convert(term: Any, known: dict[Any, Expression]) -> Expression:  # noqa: ANN401
    sympy = sys.modules["sympy"]
    if isinstance(term, sympy.Symbol) and term.is_commutative:
        return node("symbol", value=term)
    if isinstance(term, sympy.Rational | sympy.Float):
        exact = sympy.Rational(term)
        return number(Fraction(int(exact.p), int(exact.q)))
    if term is sympy.pi:
        return PI
    if term is sympy.E:
        return ONE.exp()
    if term is sympy.I:
        return number(1j)
    if isinstance(term, sympy.Add):
        return sum((from_sympy(part, known) for part in term.args), ZERO)
    if isinstance(term, sympy.Mul | sympy.Pow):
        return _product(sympy.Mul.make_args(term), known)
    if len(term.args) == 1:
        for name in FUNCTIONS:
            if term.func is getattr(sympy, name):
                return node(name, from_sympy(term.args[0], known))
        if term.func is sympy.Abs:
            return abs(from_sympy(term.args[0], known))
        if term.func is sympy.conjugate:
            return from_sympy(term.args[0], known).conjugate()
        if term.func is sympy.re:
            return from_sympy(term.args[0], known).real
        if term.func is sympy.im:
            return from_sympy(term.args[0], known).imag
    raise ValueError(
        f"{term} is not a finite number or a symbol, nor made of them by arithmetic, sqrt, Abs or "
        + ", ".join(FUNCTIONS)
        + "; replace it with .subs"
    )


def _product(factors: tuple[Any, ...], known: dict[Any, Expression]) -> Expression:
    """SymPy has no quotient, but negative powers."""
    above, below, is_negative = ONE, ONE, False
    for factor in factors:
        if factor.is_Rational:
            is_negative ^= factor.p < 0
            above, below = above * abs(int(factor.p)), below * int(factor.q)
        elif not factor.is_Pow:
            above *= from_sympy(factor, known)
        elif factor.exp.is_Rational and factor.exp < 0:
            below *= from_sympy(factor.base, known) ** from_sympy(-factor.exp, known)
        else:
            above *= from_sympy(factor.base, known) ** from_sympy(factor.exp, known)
    if below is ZERO:
        raise ValueError("it divides by zero")
    return (-above if is_negative else above) / below

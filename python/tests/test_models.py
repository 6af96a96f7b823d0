"""Models in NumPy and SymPy, against their text forms and against exact members."""

import copy
import gzip
import io
import itertools
import math
import operator
import pickle
import random
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
import sympy

import radiipol
from radiipol import interval, parameter, show

k, m = parameter("k", 3, 5), parameter("m", 1, 2)
pytestmark = pytest.mark.filterwarnings("ignore:.*imaginary unit", "ignore:the matrix subclass")


def bicycle(v):
    """The benchmark of Meijaard, Papadopoulos, Ruina and Schwab, as A and B."""
    mass = np.array([[80.81722, 2.31941332208709], [2.31941332208709, 0.29784188199686]])
    c1 = np.array([[0, 33.86641391492494], [-0.85035641456978, 1.68540397397560]])
    k0 = np.array([[-80.95, -2.59951685249872], [-2.59951685249872, -0.80329488458618]])
    k2 = np.array([[0, 76.59734589573222], [0, 2.65431523794604]])
    zero, one = np.zeros((2, 2)), np.eye(2)
    a = np.block([[zero, one], [-(9.81 * k0 + v**2 * k2), -v * c1]])
    return a, np.block([[one, zero], [zero, mass]])


BICYCLE = """v = [0, 10]; g = 9.81; c21 = 0.85035641456978*v
A = [0, 0, 1, 0; 0, 0, 0, 1;
     80.95*g, 2.59951685249872*g - 76.59734589573222*v^2, 0, -33.86641391492494*v;
     2.59951685249872*g, 0.80329488458618*g - 2.65431523794604*v^2, c21, -1.68540397397560*v]"""


def test_the_bicycle_is_stable_at_the_speeds_of_its_text():
    v = parameter("v", 0, 10)
    a, b = bicycle(v)
    ours, text = (radiipol.map("hurwitz", form, v, pencil=b) for form in (a, BICYCLE))
    assert (ours.holds, ours.fails) == (text.holds, text.fails)
    assert tuple(map(float, ours.holds[0][0])) == pytest.approx((4.2923825, 6.0242620), abs=1e-5)


def chain(n, k, m, c):
    links = 2 * np.eye(n) - np.eye(n, k=1) - np.eye(n, k=-1)
    inverse_mass = np.diag([1 / m] * n)
    lower = [-inverse_mass @ (k * links), -inverse_mass @ (c * links)]
    return np.block([[np.zeros((n, n)), np.eye(n)], lower])


def test_a_chain_of_fifty_masses_holds_as_its_text_does():
    ranges = {"k": ("0.8", "1.2"), "m": ("0.9", "1.1"), "c": ("0.05", "0.1")}
    a = chain(50, *(parameter(name, *ends) for name, ends in ranges.items()))
    factors = chain(50, 1, 1, 1).astype(int).astype(str).astype(object)
    factors[50:, :50] += "*k/m"
    factors[50:, 50:] += "*c/m"
    text = np.where(chain(50, 1, 1, 1) == 0, "0", factors)
    ours, theirs = radiipol.decide("hurwitz", a), radiipol.decide("hurwitz", text, param=ranges)
    assert ours and theirs and ours.boxes == theirs.boxes


def test_a_band_model_has_the_bands_of_its_text():
    p, q = parameter("p", "-pi", "pi"), parameter("q", -sympy.pi, sympy.pi)
    sx, sy, sz = np.array([[[0, 1], [1, 0]], [[0, -1j], [1j, 0]], [[1, 0], [0, -1]]])
    hopping = (sz - 1j * sx) / 2 * np.exp(1j * p)
    h = hopping + hopping.conj().T + np.sin(q) * sy + (np.cos(q) - 3) * sz
    text = """p = [-pi, pi]; q = [-pi, pi]; d = cos(p) + cos(q) - 3
        H = [d, sin(p) - i*sin(q); sin(p) + i*sin(q), -d]"""
    for form in (h, text):
        upper = radiipol.eigenvalue_range(form, hermitian=True, tolerance=1e-2).ordered[1]
        assert 0.99 < upper.outer.lower <= 1 and 5 <= upper.outer.upper < 5.05


def value(formula, **param):
    spectrum = radiipol.eig([[formula]], param=param)
    assert spectrum.radii[0] < 1e-12
    return spectrum.centres[0]


@pytest.mark.parametrize(
    "function",
    [
        *(np.sqrt, np.exp, np.log, np.sin, np.cos, np.tan, np.arctan, np.sinh, np.cosh, np.tanh),
        *(np.abs, np.fabs, np.square, np.reciprocal, np.negative, np.radians, np.deg2rad),
        lambda x: np.hypot(x, 2),
        lambda x: 2**x - x**-2 + x**0.5 * x**1.5,
        lambda x: (1 - x) / np.float32(0.25) + np.int64(3) / x,
        lambda x: np.conj(np.exp(1j * x) / (x + 2j)) + np.conj(x),
    ],
)
def test_functions_agree_with_numpy_alone_and_in_arrays(function):
    for formula in (function(k), function(np.array([k, m]))[0]):
        assert value(formula, k=0.75) == pytest.approx(function(0.75), rel=1e-13)


@pytest.mark.parametrize(
    "function",
    [
        lambda a: a.real + 2 * np.imag(a) + np.linalg.norm(a) + np.linalg.norm(a, axis=0),
        lambda a: np.linalg.inv(a) + np.linalg.solve(a.T, [1, 2, 3]),
        lambda a: np.linalg.solve(np.tri(3) + 1, np.block([[a[:1]], [a[1:]]])).imag,
        lambda a: np.linalg.inv(
            np.array([[1, 1, 0], [1, 1, 1], [0, 1, 0]]) + np.diag([0, 0, 1]) * a
        ),
        lambda a: np.kron(np.eye(2), a[0, 1]).imag + np.linalg.norm([abs(a[1, 0]), 2]),
        lambda a: np.vectorize(lambda x: x * x)(a) + a.sum(where=np.ones_like(a, bool), initial=0),
        lambda a: np.sin(np.triu(a)) + np.kron([[2]], a).conj().T @ a - np.trace(a),
    ],
)
def test_arrays_from_arithmetic_agree_with_numpy(function):
    def model(x):
        a = np.exp(1j * x) * np.array([[0, 1, 2], [3, 0, 1j], [1, 1, 0]])
        a += np.diag([0, 2, 1])
        return function(a)

    ours = [value(entry, **({"k": 0.75} if "k" in repr(entry) else {})) for entry in model(k).flat]
    assert ours == pytest.approx(model(0.75).ravel(), abs=1e-12)


def test_a_modulus_is_real_and_sympy_constants_mix_in():
    assert radiipol.decide("positive-definite", [[abs(3 + np.exp(1j * k)) ** 2]], hermitian=True)
    assert show([[sympy.sqrt(2) + k * sympy.pi, sympy.S(2) * k]]).endswith("[sqrt(2)+k*pi, 2*k]")


def test_parts_products_and_exact_constants():
    z = np.exp(1j * k)
    assert value(np.real(z) + 2 * np.imag(z) + k.real + k.imag, k=1) == pytest.approx(
        math.cos(1) + 2 * math.sin(1) + 1
    )
    assert show([[k * Fraction(1, 3) + Decimal("0.1")]]) == "k = [3, 5]\nA = [k*(1/3)+0.1]"
    assert show(np.kron(np.eye(2), [[k]]) @ np.diag([m, 1])).endswith("[k*m, 0;\n     0, k]")
    assert "0.1000000000000000055511" in show([[k + 0.1]])


def test_shared_terms_stay_shared_and_long_sums_need_no_recursion():
    term = 1j * k / 10
    for _ in range(200):
        term = (term + term) / 2
    total = sum([term] * 3000).conjugate()
    assert value(total, k=5) == -1500j and len(repr(total)) < 300


@pytest.mark.parametrize(
    ("misuse", "advice"),
    [
        *((f, "dtype=object") for f in (float, int, complex, round, math.sin, math.floor)),
        (lambda x: np.array([[x]], dtype=float), "dtype=object"),
        (lambda x: operator.setitem(np.zeros(2), 0, x), "dtype=object"),
        *((f, "Split its range") for f in (bool, np.sign, lambda x: max(x, 0))),
        *((lambda x, f=f: f(x, 0), "Split its range") for f in (operator.gt, operator.eq)),
        (lambda x: 0 != x, "Split its range"),
        (lambda x: operator.iadd(np.zeros(2), x * np.ones(2)), "dtype=object"),
        (lambda x: np.linalg.norm(np.array([1, 1j * x])), "abs"),
        (lambda x: np.linalg.norm([x, 2j]), "abs"),
        (lambda x: np.correlate(x * np.array([1j]), [1j]), "Write it with"),
        (lambda x: np.iscomplexobj(1j * x), "Write it with"),
        (lambda x: x * np.eye(2) * np.matrix(np.eye(2)), "np.array and @"),
        (lambda x: x * np.matrix([[1j]]), "np.array and @"),
        (np.arcsin, "Write it with"),
        (lambda x: np.iscomplexobj(x * np.array([1j])), "Write it with"),
    ],
)
def test_whatever_would_lose_the_uncertainty_says_what_to_write(misuse, advice):
    with pytest.raises(TypeError, match=advice):
        misuse(k)


@pytest.mark.parametrize(
    ("ask", "cause"),
    [
        (lambda: show([[k, parameter("k", 3, 6)]]), r"k has two ranges, \[3, 5\] and \[3, 6\]"),
        (lambda: show([[k]], pencil=[[parameter("k", 3, 6)]]), "k has two ranges"),
        (lambda: show([[k]], pencil="k = [3, 6]; B = [k]"), "different meanings"),
        (lambda: show([["J"]], pencil=[[parameter("J", 1, 2)]]), "different meanings"),
        (lambda: radiipol.map("hurwitz", [[k]], parameter("k", 0, 9)), "k has two ranges"),
        (lambda: operator.setitem((k * np.eye(2)).real, (0, 0), 7), "read-only"),
        (lambda: sympy.Matrix([[k]]), "Symbol"),
        (lambda: show([[k]], param={"k": 1j}), "must be real"),
        (lambda: show([[k]], param={"q": 1}), "no entry depends"),
        (lambda: show([[parameter("t", "pi", 3)]]), "reversed"),
        (lambda: radiipol.eig([[1 / (k - 4)]]), "row 1, column 1"),
        (lambda: parameter("k", 5, 3), "above the upper"),
        (lambda: parameter("k", 0, math.inf), "not a finite"),
        (lambda: parameter("k", 0, m), "not a constant"),
        (lambda: parameter("k = 1; m", 0, 1), "no name"),
        (lambda: interval([0, 1], [1, 0]), r"index \[1\]"),
        (lambda: 0 * k * math.nan, "not a finite"),
    ],
)
def test_bad_models_are_refused(ask, cause):
    with pytest.raises(ValueError, match=cause):
        ask()


def test_one_name_is_one_number_in_arrays_strings_and_files():
    again = parameter("k", "3.0", 5.0)
    assert radiipol.decide("hurwitz", [[k - again - 0.01]])
    assert show([[k, "2*k"]] * 2, pencil="[k 0; 0 1]").count("= [3, 5]") == 1
    assert radiipol.decide("schur", [[k]], pencil="[1.01*k]")


def test_intervals_that_stand_once_are_plain_entries():
    lower = np.arange(900).reshape(30, 30)
    a = interval(lower, lower + 1)
    assert show(a) == show([[f"[{x}, {x + 1}]" for x in row] for row in lower])
    assert show(1 - a / 2 + k * np.eye(30)).startswith("k = [3, 5]\nA = [k + [0.5, 1], [0, 0.5],")
    assert show([[interval(1 + 2j, 2 + 3j) * 1j / 3]]) == show([["[-1, -2/3] + [1/3, 2/3]i"]])
    assert show([[interval("0.1", "0.1"), 1]]) == "A = [0.1, 1]"


def test_an_interval_that_stands_twice_is_one_unknown():
    c = interval(1, 2)
    for twin in (c, copy.deepcopy(c)):
        assert radiipol.decide("hurwitz", [[c - twin - 0.01]])
    assert radiipol.decide("schur", [[c]], pencil=[[1.01 * c]])
    assert not radiipol.decide("schur", [[c]], pencil=[[1.01 * interval(1, 2)]])
    long_sum = pickle.loads(pickle.dumps(sum([c] * 2000)))
    assert radiipol.decide("hurwitz", [[2000 * c - long_sum - 0.01]])


@pytest.mark.parametrize("seed", range(25))
def test_linear_formulas_have_the_range_of_their_vertices(seed):
    def formula(unknowns):
        draw, terms = random.Random(seed), list(unknowns)
        for _ in range(12):
            term = terms.pop(draw.randrange(len(terms))) if draw.random() < 0.8 else terms[0]
            factor = draw.choice([-2, 0.5, 4, 1j, -2j])
            other = terms.pop() if terms and draw.random() < 0.5 else draw.choice([3, 1j])
            terms.append(draw.choice([term * factor - other, other + term / factor, -term + other]))
        return sum(terms)

    ends = [(-1, 2), (0.5, 1), (3, 4), (3, 5)]
    ours = radiipol.eigenvalue_range([[formula([*(interval(*x) for x in ends[:3]), k])]])
    values = np.array([formula(vertex) for vertex in itertools.product(*ends)])
    for found, truth in ((ours.real_parts, values.real), (ours.imaginary_parts, values.imag)):
        assert tuple(map(float, found.inner)) == pytest.approx((min(truth), max(truth)), abs=1e-9)
        assert min(truth) in found.outer and max(truth) in found.outer


def test_a_witness_goes_back_into_the_model():
    def model(k, m):
        return np.array([[0, 1], [-k / m, k * m - 9]])

    witness = pickle.loads(pickle.dumps(radiipol.decide("hurwitz", model(k, m)))).witness
    exact = model(**{name: Fraction(text) for name, text in witness.parameters.items()})
    assert [[Fraction(entry) for entry in row] for row in witness.matrix] == exact.tolist()
    assert not radiipol.eig(model(k, m), param=witness.parameters).verdicts["hurwitz"]
    assert radiipol.eigenvalue_range(model(k, m), budget=50).real_parts.reached_by[1].matrix


def test_sympy_keeps_rationals_and_pi_exact():
    t, z = sympy.symbols("t z")
    a = sympy.Matrix([[sympy.Rational(1, 3), sympy.pi], [t / z, sympy.Float(0.5)]])
    ours = show(a, param={t: (-sympy.pi, sympy.pi / 2), "z": (sympy.Rational(1, 3), 1)})
    assert ours == show("t = [-pi, pi/2]; z = [1/3, 1]; A = [1/3, pi; t/z, 0.5]")


@pytest.mark.parametrize(
    "text",
    [
        "sqrt(t) + 1/sqrt(t) - t**(-3)/7 + t**t + E + 2**t",
        "exp(I*t)*log(t) + sin(t)*cos(t)/tan(t) + atan(t) + sinh(t)*cosh(t)/tanh(t)",
        "Abs(t - 2*I) + conjugate(exp(I*t)) + re(exp(I*t)) - 3*im(exp(I*t))",
    ],
)
def test_sympy_gives_the_same_values(text):
    formula = sympy.sympify(text)
    assert value(formula, t=0.75) == pytest.approx(complex(formula.subs("t", 0.75)), rel=1e-13)


@pytest.mark.parametrize("name", ["I", "J", "i", "j", "pi", "E", "e", "sin", r"\omega_{0}"])
def test_a_symbol_is_never_a_constant(name):
    symbol = sympy.Symbol(name)
    assert value(symbol + sympy.I * sympy.pi, **{name: 7}) == pytest.approx(7 + math.pi * 1j)
    ranges = {symbol: (sympy.pi, sympy.sin(1) + 3)}
    assert radiipol.decide("hurwitz", sympy.Matrix([[3 - symbol, sympy.I], [0, -1]]), param=ranges)
    with pytest.raises(ValueError, match="has no range.*param"):
        radiipol.eig(sympy.Matrix([[symbol]]))


def test_sympy_that_cannot_be_read_is_refused():
    t = sympy.Symbol("t")
    for entry in (sympy.Function("sin")(t), sympy.oo, sympy.nan, sympy.Max(t, 1), sympy.zoo):
        with pytest.raises(ValueError, match="row 1, column 2"):
            show(sympy.Matrix([[t, entry]]), param={t: 1})
    with pytest.raises(ValueError, match="two different symbols"):
        show(sympy.Matrix([[t, sympy.Symbol("t", positive=True)]]), param={t: 1})


def test_names_that_differ_stay_apart():
    plus, minus, star, latex = sympy.symbols(r"k^+ k^- k^* \k")
    text = show([[plus, minus, star, k]], param={plus: (0, 1), minus: (1, 2), star: (2, 3)})
    assert text.endswith("[k_sup_plus, k_sup_minus, k_sup_star, k]")
    with pytest.raises(ValueError, match="both be called k"):
        show([[latex, k]])
    turn = pickle.loads(pickle.dumps(parameter("t", "-2*pi", sympy.pi)))
    assert "t = [(-2)*pi, pi]" in show([[turn, sympy.Symbol("pi")]], param={"pi": 3})
    assert "[0, 1]i" in show([[parameter("i", 1, 2), interval(0, 1j)]])
    assert radiipol.decide("schur", [[parameter("k", 2.5, 3)]], pencil="k = 2.75 ± 0.25; [2*k]")


def test_a_range_for_both_sides_of_a_system_reaches_both():
    gain = sympy.Symbol("gain")
    zipped = io.BytesIO(gzip.compress(b"gain = 1\nA = [gain]"))
    indirect = radiipol.read(io.StringIO("[k]"), param={"gain": 1, "k": "gain"})
    for a in (zipped, indirect):
        assert radiipol.solve(a, [gain], param={gain: 5}).centres == [1]
    with pytest.raises(ValueError, match="two ranges"):
        radiipol.solve([[k]], [parameter("k", 1, 2)])


def test_a_right_hand_side_may_be_a_model():
    t = sympy.Symbol("t")
    for x in (
        radiipol.solve([[2]], [k]),
        radiipol.solve(np.array([[2.0]]), sympy.Matrix([t]), param={t: (3, 5)}),
    ):
        assert x.centres.item() == pytest.approx(2) and x.radii.item() == pytest.approx(0.5)

"""The same reports as the command's, and what is made of them."""

import json
import pickle
from fractions import Fraction

import numpy as np
import pytest

import radiipol

SPRING = "[0 1; [-5.2, -2.8] [-0.5, 0.01]]"
PLANT = "k = [3.8, 4.2]; c = 0.1 ± 0.01; A = [0, 1; -k, -c*sqrt(k)]"
FUNCTIONS = {
    "eig": radiipol.eig,
    "range": radiipol.eigenvalue_range,
    "svd": radiipol.svdvals,
    "decide hurwitz": lambda a, **options: radiipol.decide("hurwitz", a, **options),
}


@pytest.mark.parametrize(
    ("name", "text", "options", "flags"),
    [
        ("eig", "[0 2; 1 0]", {"vectors": True}, "--vectors"),
        ("eig", "[0.6 -0.8; 0.8 0.6]", {}, ""),
        ("eig", "[1 1e-30; 2e-30 1]", {"precision": "auto"}, "--precision auto"),
        ("eig", "[1 2i; 3 4]", {"radius": 1e-6, "method": "radii"}, "--radius 1e-6 --method radii"),
        ("eig", "[1 2; 3 4]", {"rel_radius": 0.1}, "--rel-radius 0.1"),
        ("eig", "[1 0.1; 0.1 4]", {"precision": 200}, "--precision 200"),
        ("eig", "[1 0.1; 3 4]", {"binary64": True}, "--binary64"),
        ("eig", "[1 2; 2 4]", {"radius": "1/8", "hermitian": True}, "--radius 1/8 --hermitian"),
        ("eig", "[1 2; 3 4]", {"backend": "interval"}, "--backend interval"),
        ("eig", SPRING, {"require": "hurwitz"}, "--require hurwitz"),
        ("eig", PLANT, {"param": {"k": (3, 5)}}, "--param k=[3,5]"),
        ("decide hurwitz", SPRING, {}, ""),
        ("decide hurwitz", PLANT, {"margin": True, "budget": 99}, "--margin --budget 99"),
        ("range", PLANT, {"budget": 50}, "--budget 50"),
        ("svd", "[1 2 3; 4 5 6]", {}, ""),
        ("svd", "[1 2; 3 4; 5 6]", {"radius": "0.1", "budget": 20}, "--radius 0.1 --budget 20"),
    ],
)
def test_the_report_is_the_commands(command, tmp_path, name, text, options, flags):
    path = tmp_path / "a.txt"
    path.write_text(text, encoding="utf-8")
    expected = command(*name.split(), path, *flags.split())
    for a in (text, path, str(path), radiipol.read(path)):
        result = FUNCTIONS[name](a, **options)
        assert json.loads(result.to_json()) == expected
    copy = pickle.loads(pickle.dumps(result))
    assert (copy.to_json(), repr(copy)) == (result.to_json(), repr(result))
    assert copy._repr_svg_() == result._repr_svg_()


def test_arrays_give_the_report_of_their_files(command, tmp_path):
    a, b, radii = np.random.default_rng(1).random((3, 4, 4))
    paths = [tmp_path / name for name in ("a.npy", "b.npy", "r.npy")]
    for path, array in zip(paths, (a, b, radii * 1e-9), strict=True):
        np.save(path, array)
    ours = radiipol.eig(a, pencil=b, radius=radii * 1e-9)
    assert json.loads(ours.to_json()) == command(
        "eig", paths[0], "--pencil", paths[1], "--radius-file", paths[2]
    )


def test_the_arrays_hold_a_planted_spectrum():
    x = np.array([[1, 2, 0, 1], [0, 1, 1, 0], [0, 0, 1, 3], [0, 0, 0, 1]])
    x = x @ x.T
    inverse = np.rint(np.linalg.inv(x)).astype(int)
    spectrum = radiipol.eig(x @ np.diag([-7, 2, 2, 5]) @ inverse, vectors=True)
    assert (abs(spectrum.centres - [-7, 2, 2, 5]) <= spectrum.radii).all()
    assert spectrum.radii.max() < 1e-8 and spectrum.complete
    assert [region.count for region in spectrum.regions] == [1, 2, 1]
    assert spectrum.verdicts["simple"] == "no" and spectrum.inertia["negative"] == 1
    pivot = int(abs(x[:, 3]).argmax())
    for entry, disc in zip(x[:, 3], spectrum.regions[2].basis[0], strict=True):
        assert Fraction(int(entry), int(x[pivot, 3])) in disc
    assert np.allclose(spectrum.vector_centres[:, 3], x[:, 3] / x[pivot, 3])
    assert spectrum.vector_radii.max() < 1e-6
    assert not hasattr(radiipol.eig(x), "vector_centres")


def test_truth_and_membership_are_what_was_proved():
    assert radiipol.eig([[-1]], require="hurwitz")
    assert not pickle.loads(pickle.dumps(radiipol.eig([[1]], require="hurwitz")))
    assert np.array(0.9) not in radiipol.eig([[0]]).regions[0].discs[0]
    bounds = radiipol.svdvals([["[1, 2]"]]).bounds[0]
    assert Fraction(3, 2) in bounds and 3 not in bounds
    assert "0.33333" in repr(radiipol.inv([[3]], precision=20000).discs[0, 0])


def test_what_is_not_proved_has_an_infinite_radius():
    spectrum = radiipol.eig([[2, 0], [0, 1]], pencil=[[1, 0], [0, 0]])
    assert spectrum.centres[0] == 2 and spectrum.radii[0] < 1e-9 and spectrum.radii[1] == np.inf


def test_a_witness_fails_on_its_own():
    decision = radiipol.decide("hurwitz", [[-3, -2], [1, 0]], radius=1, margin=True)
    assert not decision and decision.outcome == "fails"
    assert 0.33 < decision.margin.lower < Fraction(1, 3) <= decision.margin.upper < 0.34
    assert radiipol.eig(decision.witness.matrix).verdicts["hurwitz"] == "no"


def test_ranges_and_singular_values_hold_known_ends():
    (low, high) = radiipol.eigenvalue_range([["[1, 2]", 0], [0, 5]], hermitian=True).ordered
    assert 0.99 < low.outer.lower <= 1 <= low.inner.lower and 5 <= high.outer.upper < 5.01
    values = radiipol.svdvals([[3, 0, 0], [0, 0, -4]])
    assert (abs(values.centres - [4, 3]) <= values.radii).all() and values.radii.max() < 1e-14
    assert values.bounds[1].lower <= 3 <= values.bounds[1].upper


def test_many_matrices_give_what_each_gives():
    stack = np.random.default_rng(2).normal(size=(3, 3, 20)).T
    spectra = radiipol.eig_many(stack, radius=1e-3, vectors=True)
    singles = [radiipol.eig(a, radius=1e-3, vectors=True) for a in stack]
    for many in (spectra, pickle.loads(pickle.dumps(spectra))):
        assert json.loads(many.to_json()) == [json.loads(one.to_json()) for one in singles]
        assert (many.centres == [one.centres for one in singles]).all()
        assert (many[2:].radii[0] == singles[2].radii).all()
        assert list(many.verdicts("schur")) == [one.verdicts["schur"] for one in singles]
    assert [len(spectrum.regions) for spectrum in radiipol.eig_many(["[1]", [[1, 0], [0, 2]]])] == [
        1,
        2,
    ]
    assert len(radiipol.eig_many(np.zeros((0, 3, 3)))) == 0
    stack[7, 1, 2] = np.nan
    with pytest.raises(ValueError, match="index 7.*row 2, column 3"):
        radiipol.eig_many(stack)


def test_a_name_stays_text_in_the_picture(tmp_path):
    path = tmp_path / "<script>&.txt"
    path.write_text("[1 2; 3 4]")
    page = radiipol.eig(path)._repr_html_()
    assert "<svg" in page and "<script>" not in page and "&lt;script&gt;" in page
    assert "<svg" in radiipol.decide("hurwitz", PLANT, plot=True, budget=50)._repr_svg_()


@pytest.mark.parametrize("precision", [None, 300])
def test_systems_inverses_and_norms_hold_exact_answers(precision):
    a, width = [[2, 1], [-1, 3]], 1e-14 if precision is None else 1e-85
    x = pickle.loads(pickle.dumps(radiipol.solve(a, [1, "1/2"], precision=precision)))
    assert x.centres.shape == (2,) and np.allclose(x.centres, [5 / 14, 2 / 7])
    assert Fraction(5, 14) in x.discs[0] and Fraction(2, 7) in x.discs[1]
    assert x.discs[0].radius < width and Fraction(5, 14) + Fraction(3 * width) not in x.discs[0]
    inverse = radiipol.inv(a, precision=precision)
    assert Fraction(-1, 7) in inverse.discs[0, 1] and np.isclose(inverse.centres[1, 0], 1 / 7)
    for order, value in [(1, 12), (np.inf, 7), (2, 10), (None, 10)]:
        row = [[3, 4]] * 4 if order != 1 else [[3, 1]] * 4
        disc = radiipol.norm(row, order, precision=precision).discs
        assert value in disc and disc.radius < 100 * width


def test_a_member_that_may_be_singular_is_inconclusive():
    assert 2 in radiipol.solve([[1]], [1], radius=0.5).discs[0]
    with pytest.raises(radiipol.Inconclusive):
        radiipol.inv([[1]], radius=1)


def test_stored_results_still_open(project):
    stored = (project / "tests/fixtures/format1/results.pickle").read_bytes()
    spectrum, spectra, decision, ranges, values, inverse, family = pickle.loads(stored)
    assert 2 in spectrum.regions[1].discs[0] and spectrum.vector_centres.shape == (2, 2)
    assert list(spectra.verdicts("hurwitz")) == ["no", "yes"] and decision.outcome == "fails"
    assert ranges.real_parts.outer.upper >= 2 and values.bounds[0].lower > 2.28
    assert Fraction(1, 2) in inverse.discs[1, 1]
    assert radiipol.eig(family).centres[0] == 3


def test_a_range_takes_a_tolerance_and_names_its_members():
    a, param = [["sin(t)", 1], [-1, "sin(t)"]], {"t": (0, 3)}
    parts = radiipol.eigenvalue_range(a, param=param, tolerance=1e-8).real_parts
    assert 1 <= parts.outer.upper < 1 + 1e-8
    assert parts.reached_by[0].parameters == {"t": "0"}
    with pytest.raises(ValueError, match="tolerance"):
        radiipol.eigenvalue_range(a, param=param, tolerance=0)
    with pytest.raises(TypeError, match="tolerance"):
        radiipol.svdvals(a, param=param, tolerance="fine")


def test_an_undecided_answer_has_its_rest():
    a = [[0, 1], [-1, "-(t^2 - 2)^2"]]
    shortfall = radiipol.decide("hurwitz", a, param={"t": (1, 2)}, budget=500).shortfall
    assert (shortfall.cause, shortfall.more_work_helps) == ("boundary", False)
    assert 1.41 < shortfall.within["t"][0] <= shortfall.within["t"][1] < 1.42
    assert abs(abs(shortfall.eigenvalue.imag) - 1) < 0.01
    assert radiipol.decide("hurwitz", a, param={"t": (2, 3)}).shortfall is None


def test_a_map_gives_exact_boxes(command, tmp_path):
    text = "x = [-1, 10]; b = [2, 3]; A = [0, 1, 0; 0, 0, 1; -x, -b, -1.5]"
    (tmp_path / "a.txt").write_text(text)
    ours = radiipol.map("hurwitz", text, over="x")
    assert json.loads(ours.to_json()) == command("map", "hurwitz", tmp_path / "a.txt", "--over=x")
    ((stable,),) = pickle.loads(pickle.dumps(ours)).holds
    assert 0 < stable.lower < 1e-9 and 2.999999 < stable.upper < 3 and ours.reason is None
    assert [3 in box[0] for box in ours.undecided] == [False, True] and len(ours.fails) == 2
    assert "<svg" in ours._repr_svg_()
    assert radiipol.map("hurwitz", text, ("b", "x"), tolerance=0.1).over == ("b", "x")
    with pytest.raises(ValueError, match="no parameter"):
        radiipol.map("hurwitz", text, over="k")


def test_a_polynomial_has_its_own_vectors_and_witnesses():
    k, c, m = np.diag([4.0, 9.0]), np.diag([0.1, 0.0]), np.diag([1.0, 0.0])
    spectrum = radiipol.eig(k, polynomial=[c, m], finite=True, vectors=True)
    assert spectrum and spectrum.infinite == 2 and spectrum.verdicts["hurwitz"] == "yes"
    assert spectrum.vector_centres.shape == (2, 4) and abs(spectrum.vector_centres[1, 0]) < 1e-9
    failing = radiipol.decide("hurwitz", k, polynomial=[c, np.eye(2)], radius=0.01).witness
    first, *higher = failing.polynomial
    assert radiipol.eig(first, polynomial=higher).verdicts["hurwitz"] == "no"
    assert list(radiipol.eig([1, -3, 2], roots=True).centres) == pytest.approx([1, 2])
    for one_matrix in (c, c.tolist(), "[1 0; 0 1]"):
        with pytest.raises(TypeError, match="polynomial is a list"):
            radiipol.eig(k, polynomial=one_matrix)
    with pytest.raises(ValueError, match="exclude each other"):
        radiipol.eig(k, polynomial=[m], pencil=m)


def test_exceptions_fixed_ranges_moduli_and_ranks():
    pool = "a = [1, 2]; b = [1, 3]; A = [-a, b; a, -b]"
    assert radiipol.eig(pool).zero == radiipol.decide("hurwitz", pool).zero == 1
    assert radiipol.decide("hurwitz", pool, **{"except": 1})
    margin = radiipol.decide("hurwitz", pool, except_=1, margin=True, fixed="a").margin
    assert 2.99 < margin.lower < 3 <= margin.upper
    assert radiipol.decide("imaginary", "[0 1; [-2, -1] 0]")
    assert 5 <= radiipol.eigenvalue_range(pool).moduli.outer.upper < 5.01
    assert radiipol.svdvals([[1, 2], ["1/3", "2/3"]]).rank == (1, 1)

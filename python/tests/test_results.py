"""Results in a user's hands: as truth values, as input, and as reports."""

import io
import json
import pickle
from fractions import Fraction

import numpy as np
import pytest
from scipy import sparse

import radiipol


def test_only_yes_and_holds_are_true():
    verdicts = [radiipol.eig(a).verdicts["hurwitz"] for a in ("[-1]", "[1]", "[[[-1, 1]]]")]
    touching = "x = [0, 3]; A = [-(x - sqrt(2))^2]"
    outcomes = [radiipol.decide("hurwitz", a).outcome for a in ("[-1]", "[1]", touching)]
    words = ["yes", "no", "unknown", "holds", "fails", "undecided"]
    for found in (verdicts + outcomes, pickle.loads(pickle.dumps(verdicts + outcomes))):
        assert list(map(bool, found)) == [True, False, False] * 2
        assert found == words and set(found) == set(words)
        assert (repr(found), json.dumps(found)) == (repr(words), json.dumps(words))
        assert f"{found[1]} {found[1]:>3}" == "no  no"


def test_in_an_array_of_verdicts_only_yes_is_true():
    verdicts = radiipol.eig_many([[[1]], [[-1]], [[2]]]).verdicts("hurwitz")
    truth = [False, True, False]
    assert verdicts.dtype.kind == "U" and type(verdicts == "yes") is np.ndarray
    assert repr(verdicts) == repr(np.array(["no", "yes", "no"]))
    for items in (verdicts, verdicts.tolist(), pickle.loads(pickle.dumps(verdicts))):
        assert list(map(bool, items)) == [bool(items[k]) for k in range(3)] == truth
    for mask in (verdicts.astype(bool), np.where(verdicts, 1, 0), np.logical_and(verdicts, True)):
        assert mask.tolist() == truth
    assert verdicts.any() and not (verdicts.all() or np.all(verdicts) or verdicts[::2].any())
    assert np.count_nonzero(verdicts) == 1 and np.flatnonzero(verdicts).tolist() == [1]
    assert not np.concatenate([verdicts, verdicts]).all() and verdicts[0].dtype.kind == "U"
    assert not (verdicts.item(0) or verdicts[0].item() or pickle.loads(pickle.dumps(verdicts[0])))
    assert not (verdicts.take(0) or np.copy(verdicts)[0] or np.delete(verdicts, 1).any())
    assert np.unique(verdicts).tolist() == ["no", "yes"] and not verdicts[:1]


def archive():
    file = io.BytesIO()
    np.savez(file, **{"1": np.eye(2)})
    return np.load(io.BytesIO(file.getvalue()))


@pytest.mark.parametrize(
    "stack",
    [
        *({"1": np.eye(2)}, {"1": np.eye(2)}.keys(), {"1", "2"}, archive()),
        *(io.StringIO("1\n2\n"), sparse.csr_array([[1], [2]]), bytearray(b"12")),
    ],
)
def test_a_container_that_would_be_misread_is_no_stack(stack):
    with pytest.raises(TypeError, match="not a stack"):
        radiipol.eig_many(stack)


def test_values_and_generators_are_stacks_and_names_are_no_mapping():
    models = {"1": np.array([[5]])}
    for stack in (models.values(), (a for a in models.values())):
        assert radiipol.eig_many(stack).centres.tolist() == [[5]]
    with pytest.raises(TypeError, match="mapping"):
        radiipol.map("hurwitz", "v = [0, 1]; A = [v]", {"v": (5, 6)})


@pytest.mark.parametrize("precision", [None, 300])
def test_an_inverse_goes_back_in(precision):
    inverse = radiipol.inv([[3, 1], [1, 3]], precision=precision)
    regions = radiipol.eig(inverse, precision=precision).regions
    for region, exact in zip(regions, (Fraction(1, 4), Fraction(1, 2)), strict=True):
        assert region.real and exact in region.discs[0]
        assert region.discs[0].radius < (1e-85 if precision else 1e-15)
    x = radiipol.solve([[3]], radiipol.solve([[7]], [-1j], precision=precision))
    assert x.centres.shape == (1,) and x.centres[0] == pytest.approx(-1j / 21)


def test_a_wide_inverse_keeps_its_width():
    assert 2 in radiipol.eig(radiipol.inv([[1]], radius=0.5)).regions[0].discs[0]
    disc = radiipol.eig(radiipol.inv([[1j]], radius=0.25)).regions[0].discs[0]
    assert all(1 / (1j + corner / 4) in disc for corner in (1 + 1j, 1 - 1j, -1 - 1j))


def holds(disc, value):
    re, im, radius = (Fraction(disc[key]) for key in ("re", "im", "radius"))
    return (re - value) ** 2 + im**2 <= radius**2 < 1e-28


@pytest.mark.parametrize("precision", [None, 300])
def test_systems_inverses_and_norms_have_reports(precision):
    a, options = [[2, 1], [-1, 3]], {"precision": precision}
    results = radiipol.solve(a, [1, 1], **options), radiipol.inv(a, **options), radiipol.norm(a, 1)
    x, inverse, norm = (json.loads(result.to_json()) for result in results)
    assert [report["kind"] for report in (x, inverse, norm)] == ["solve", "inv", "norm"]
    assert holds(x["discs"][1], Fraction(3, 7)) and holds(inverse["discs"][0][1], Fraction(-1, 7))
    assert holds(norm["discs"], 4) and (inverse["shape"], inverse["real"]) == ([2, 2], True)


def test_what_was_stored_still_opens(project):
    folder = project / "tests/fixtures/format1"
    stored = json.loads((folder / "enclosure.json").read_text())
    ours = json.loads(radiipol.inv([[2, 1], [-1, 3]]).to_json())
    assert stored.keys() <= ours.keys() and holds(stored["discs"][0][1], Fraction(-1, 7))
    inverse = pickle.loads((folder / "results.pickle").read_bytes())[5]
    assert holds(json.loads(inverse.to_json())["discs"][1][1], Fraction(1, 2))
    assert radiipol.eig(inverse).complete
    a, verdict, verdicts, inverse = pickle.loads((folder / "models.pickle").read_bytes())
    assert radiipol.show(a) == "k = [3, 5]\nA = [0, 1;\n     -sqrt(k), [-2, -1]]"
    assert not verdict and verdicts.astype(bool).tolist() == [False, True]
    assert json.loads(inverse.to_json())["real"]

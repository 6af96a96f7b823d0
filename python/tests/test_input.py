"""Every entry arrives exactly, and bad input is refused with its cause."""

import io
from collections import deque
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
import scipy.sparse

import radiipol

LONG = np.longdouble(1) + np.finfo(np.longdouble).eps
LONG_VALUE = Fraction(*LONG.as_integer_ratio())


def assert_read_as(a, re, im=0):
    """The largest eigenvalue of a triangular matrix is one of its entries."""
    disc = radiipol.eig(a, precision=300).regions[-1].discs[0]
    assert (disc.re - re) ** 2 + (disc.im - im) ** 2 <= disc.radius**2
    assert disc.radius <= abs(re) * Fraction(1, 10**80)


@pytest.mark.parametrize(
    ("a", "value"),
    [
        (np.array([[2**63 - 1]]), 2**63 - 1),
        (np.array([[2**64 - 1]], dtype=">u8"), 2**64 - 1),
        ([[0.5, 0], [0, 2**63 + 1]], 2**63 + 1),
        ([np.array([0.5, 0]), np.array([0, 2**62 + 1])], 2**62 + 1),
        pytest.param([[10**5000 + 1]], 10**5000 + 1, id="5000 digits"),
        ([[0.1]], Fraction(0.1)),
        ([[5e-324]], Fraction(1, 2**1074)),
        ([["0.1"]], Fraction(1, 10)),
        (np.array([["1/3"]]), Fraction(1, 3)),
        ([["5%"]], Fraction(1, 20)),
        ([["7//2"]], Fraction(7, 2)),
        ([[Fraction(-1, 3)]], Fraction(-1, 3)),
        ([[Decimal("1E-7")]], Fraction(1, 10**7)),
        (np.array([[0.1]], dtype=np.float16), Fraction(819, 8192)),
        (np.array([[0.1]], dtype=np.float32), Fraction(13421773, 2**27)),
        (np.array([[LONG]]), LONG_VALUE),
        ([np.array([LONG])], LONG_VALUE),
        (np.array([[True]]), 1),
        (deque([[0.5, 0], [0, 2**53 + 1]]), 2**53 + 1),
        (scipy.sparse.lil_array(np.array([[LONG]])), LONG_VALUE),
        (np.ma.array([[3.0]]), 3),
        (io.StringIO("0.3"), Fraction(3, 10)),
        (scipy.sparse.csr_array(np.array([[0, 1], [0, 2**62 + 1]])), 2**62 + 1),
        (scipy.sparse.csc_matrix(np.array([[LONG]])), LONG_VALUE),
        (scipy.sparse.coo_array(([1, 2.0**-70], ([0, 0], [0, 0]))), 1 + Fraction(1, 2**70)),
    ],
)
def test_no_entry_is_rounded(a, value):
    assert_read_as(a, value)


def test_nor_is_a_complex_one():
    assert_read_as([[complex(0.1, -0.3)]], Fraction(0.1), Fraction(-0.3))
    assert_read_as(np.array([[LONG * (1 - np.clongdouble(1j))]]), LONG_VALUE, -LONG_VALUE)
    assert_read_as(scipy.sparse.lil_array(np.array([[0.1 + 2j]])), Fraction(0.1), 2)


def test_every_layout_is_the_same_matrix():
    a = np.array([[1, 2, 0], [0, 3, 4], [5, 0, 7]])
    padded = np.zeros((6, 6))
    padded[::2, ::-2] = a
    others = [
        np.asfortranarray(a),
        padded[::2, ::-2],
        a.astype(">f4"),
        a.tolist(),
        a.astype(object),
    ]
    others += [
        scipy.sparse.csr_array(a).asformat(layout) for layout in "csc coo bsr dia dok lil".split()
    ]
    expected = radiipol.eig(a, vectors=True)
    assert np.allclose(a @ expected.vector_centres, expected.vector_centres * expected.centres)
    for other in others:
        assert radiipol.eig(other, vectors=True).to_json() == expected.to_json()


@pytest.mark.parametrize("radius", [0.1, 0.3, np.float32(0.1)])
def test_a_float_radius_covers_its_value_and_its_decimal(radius):
    disc = radiipol.solve([[1]], [1], radius=radius, precision=200).discs[0]
    assert 1 / (1 - Fraction(float(radius))) in disc
    for reach in (float(radius), str(radius)):
        below = f"-{reach}" if isinstance(reach, str) else -reach
        assert not radiipol.decide("hurwitz", [[below]], radius=radius, precision=200)


def test_a_file_keeps_its_own_reading_options(tmp_path):
    (tmp_path / "a.csv").write_text("7;8\n1,5;0\n0;2,5\n")
    (tmp_path / "b.txt").write_text("k = 1\nA = [k/2, 0; 0, 1]")
    with pytest.warns(UserWarning, match="skipped"):
        a = radiipol.read(tmp_path / "a.csv", decimal="comma", header=True)
        spectrum = radiipol.eig(a, pencil=radiipol.read(tmp_path / "b.txt", param={"k": 0.5}))
    assert a.shape == (2, 2) and np.allclose(spectrum.centres, [2.5, 6])


def test_a_name_that_was_set_for_one_file_keeps_its_value():
    def read(text, **param):
        return radiipol.read(io.StringIO(text), param=param)

    for a in (read("[k/2]", k=1), read("k = 1; A = [k/2]")):
        with pytest.raises(ValueError, match="different meanings"):
            radiipol.decide("schur", a, pencil=read("[k]", k="0.1"))
    with pytest.raises(ValueError, match="different meanings"):
        radiipol.eig(read("[k]", k=1), radius=read("[k]", k=2))
    assert radiipol.eig(read("[k]", k=1), param={"k": 4}).centres[0] == 4
    assert list(radiipol.eig_many([read("[k]", k=k) for k in (1, 2)]).centres[:, 0]) == [1, 2]


@pytest.mark.parametrize(
    ("a", "options", "kind", "cause"),
    [
        (np.ones((2, 3)), {}, ValueError, "not square"),
        (np.ones(3), {}, ValueError, "shape"),
        ([[1, 2], [3]], {}, ValueError, "equal length"),
        (np.array([[1, np.inf], [0, 1]]), {}, ValueError, "row 1, column 2"),
        ([[1, 0], [float("nan"), 1]], {}, ValueError, "row 2, column 1"),
        ([[None]], {}, TypeError, "NoneType"),
        (None, {}, TypeError, "NoneType"),
        ({"a": 1}, {}, TypeError, "dict"),
        (np.zeros((1, 1), "M8[s]"), {}, TypeError, "datetime"),
        (np.ma.masked_equal([[1, 2], [3, 4]], 2), {}, ValueError, "masked"),
        (list(np.ma.masked_equal([[1, 2], [3, 4]], 2)), {}, TypeError, "Masked"),
        ([["1, 2"], ["3, 4"]], {}, ValueError, "more than one entry"),
        ([["[1", "2]"]], {}, ValueError, "not one entry"),
        ([["1 % 2"]], {}, ValueError, "not one entry"),
        ([["1 # 2"]], {}, ValueError, "not one entry"),
        ("missing.txt", {}, ValueError, "no file"),
        ("[1 2; 3 x]", {}, ValueError, "x"),
        ([[1]], {"radius": -1}, ValueError, "`radius`.*negative"),
        ([[1]], {"radius": 1j}, TypeError, "radius"),
        ([[1]], {"radius": np.ones((2, 2))}, ValueError, "radii"),
        ([[1]], {"vectors": "no"}, TypeError, "True or False"),
        ([[1]], {"threads": 0}, ValueError, "`threads`"),
        ([[1]], {"precision": 10**6}, ValueError, "32768"),
        ([[1]], {"method": "qr"}, ValueError, "krawczyk"),
        ([[1]], {"param": {"k": 1}}, ValueError, "no entry depends"),
        ([[1]], {"save": "f.npz"}, TypeError, "unexpected keyword"),
    ],
)
def test_bad_input_is_refused_with_its_cause(a, options, kind, cause):
    with pytest.raises(kind, match=cause):
        radiipol.eig(a, **options)


def test_show_gives_text_that_reads_back():
    text = radiipol.show("A = [0, 1; -k, -1/4]", param={"k": "1000 ± 5%"})
    assert text == "k = [950, 1050]\nA = [0, 1;\n     -k, -0.25]"
    assert radiipol.show(text) == text
    assert radiipol.show([[1, 2, "10 ± 5 %"]], radius="0.5") == "A = [1 ± 0.5, 2 ± 0.5, 10 ± 1]"


def test_every_function_reads_a_file_alike_and_says_what_it_assumed():
    table = "0,1\n3,0\n0,4"
    for function in (radiipol.eig, radiipol.svdvals):
        with pytest.warns(UserWarning) as notes:
            assert sorted(function(table).centres.real) == [3, 4]
        assert any("`no_labels=True`" in str(note.message) for note in notes)
    assert radiipol.read(io.StringIO(table), no_labels=True).shape == (3, 2)

"""The exported numbers, against SymPy working by the rules that each question states."""

import re

import pytest
import sympy as sp

from ltigrade import generate
from ltigrade.errors import InputError
from ltigrade.exports.moodle import export_moodle
from ltigrade.problems.core.registry import all_types
from tests.exports.quizzes import CLOZE, exam_of, moodle_text, part, rights

s = sp.Symbol("s")


def matrix(text):
    return sp.Matrix([[sp.sympify(x) for x in row.split(",")] for row in text.strip("[]").split(";")])


def drawn(type, count=3, **settings):
    return [request["given"] for request in generate(type, count=count, seed="exports", **settings)]


def near(*values):
    flat = [x for value in values for x in (value if hasattr(value, "__len__") else [value])]
    return pytest.approx([float(x) for x in flat], rel=1e-10, abs=1e-12)


def in_order(numbers):
    return sorted(numbers, key=lambda x: (-sp.re(x), -sp.im(x)))


WITHOUT_BLANKS = {"general_solution", "jordan_blocks", "parameter_condition"}


def parts_of(numbers):
    return [part(x) for x in numbers for part in (sp.re, sp.im)]


@pytest.mark.parametrize("type", sorted(set(all_types()) - WITHOUT_BLANKS))
def test_every_other_type_is_exported(type):
    assert rights(type, **drawn(type, 1)[0])


def test_matrices_go_row_by_row():
    for given in drawn("inverse"):
        assert rights("inverse", **given) == near(matrix(given["A"]).inv())


def test_irrational_entries():
    given = {"A": "[0, 1; -2, -3]", "B": "[0; 1]", "Ts": "1/2"}
    A, B = matrix(given["A"]), matrix(given["B"])
    Ad = (A / 2).exp()
    assert rights("zoh", **given) == near(Ad, A.inv() * (Ad - sp.eye(2)) * B)


def test_a_complex_matrix_is_its_real_and_then_its_imaginary_part():
    R = (matrix("[0, 1; -1, 0]") + sp.I * sp.eye(2)) / (2 * sp.I)
    assert rights("mode_matrix", A="[0, 1; -1, 0]", eigenvalue="i", time="continuous") == near(
        sp.re(R), sp.im(R)
    )


@pytest.mark.parametrize("A", ["[-1, 2, 0; -2, -1, 0; 0, 0, -1]", "[1, 1; 1, 0]", "[2, 1; 0, 2]"])
def test_eigenvalues_in_the_stated_order(A):
    assert rights("eigenvalues", A=A) == near(parts_of(in_order(matrix(A).eigenvals(multiple=True))))


def test_the_characteristic_polynomial_is_monic():
    for given in drawn("char_poly"):
        assert rights("char_poly", **given) == near(matrix(given["A"]).charpoly().all_coeffs()[1:])


@pytest.mark.parametrize("type", ["null_space", "range_space"])
def test_a_basis_is_in_echelon_form_with_rows_of_zeros(type):
    for given in drawn(type):
        A = matrix(given["A"])
        basis, rows = (A.nullspace(), A.cols - 1) if type == "null_space" else (A.columnspace(), min(A.shape))
        V = sp.Matrix.hstack(*basis).T.rref()[0]
        assert rights(type, **given) == near(V, sp.zeros(rows - V.rows, V.cols))


def test_left_and_complex_eigenvectors():
    assert rights("eigenspace", A="[0, 1; -2, -3]", eigenvalue="-1", side="left") == [1, 0.5]
    assert rights("eigenspace", A="[0, 1; -2, -2]", eigenvalue="-1 + i") == [1, -1, 0, 1]
    assert rights("single_mode_state", A="[0, 1; -2, -3]", eigenvalue="-2") == [1, -2]


def test_free_variables_are_zero():
    assert rights("linear_system", A="[1, 2, 1; 2, 4, 3]", b="[3; 7]") == [2, 0, 1]


def test_lu_asks_only_for_the_entries_that_can_vary():
    (given,) = drawn("lu", 1, size=3)
    L, U, _ = matrix(given["A"]).LUdecomposition()
    assert rights("lu", **given) == near(L[1, 0], L[2, :2], U[0, :], U[1, 1:], U[2, 2])


@pytest.mark.parametrize(
    ("type", "structure"),
    [("diagonalize", "distinct"), ("diagonalize", "J1(a) + J1(a) + J1(b)"), ("jordan_form", "J3(a)"),
     ("jordan_form", "J2(a) + J2(b)")],
)  # fmt: skip
def test_the_stated_rules_have_just_the_exported_decomposition(type, structure):
    for given in drawn(type, 2, structure=structure):
        A, numbers = (
            matrix(given["A"]),
            [sp.nsimplify(x, rational=True, tolerance=1e-9) for x in rights(type, **given)],
        )
        n = A.rows
        J, T = sp.Matrix(n, n, numbers[: n * n]), sp.Matrix(n, n, numbers[n * n :])
        assert A * T == T * J and T.det() != 0
        assert list(J.diagonal()) == in_order(A.eigenvals(multiple=True))
        heads = [j for j in range(n) if j == 0 or J[j - 1, j] == 0]
        for value in set(J.diagonal()):
            eigenvectors = T[:, [j for j in heads if J[j, j] == value]].T
            assert eigenvectors == sp.Matrix.hstack(*(A - value * sp.eye(n)).nullspace()).T.rref()[0]
        for j in set(range(n)) - set(heads):
            head = max(h for h in heads if h < j)
            assert J[j - 1, j] == 1 and T[next(i for i in range(n) if T[i, head]), j] == 0


def test_a_real_jordan_form_takes_the_upper_eigenvalue():
    # [1; -1 + 2i] is the eigenvector for -1 + 2i.
    assert rights("real_jordan_form", A="[0, 1; -5, -2]") == [-1, 2, -2, -1, 1, 0, -1, 2]


def test_a_chain_is_padded():
    # (A - 4I)[1; 1/2; -1/2] = 0, and (A - 4I)[0; -1/4; 1/4] is that vector.
    expected = [1, 0, 0, 0.5, -0.25, 0, -0.5, 0.25, 0]
    assert rights("jordan_chain", A="[6, -4, 0; 1, 2, 0; -1, 1, 3]", eigenvalue="4") == expected


def test_cayley_hamilton_coefficients():
    A = matrix("[0, 1; -2, -3]")
    remainder = sp.Poly(sp.rem(s**5, A.charpoly(s).as_expr(), s), s)
    assert rights("cayley_hamilton", A="[0, 1; -2, -3]", f="x^5") == near(remainder.all_coeffs()[::-1])


CANCELLING = {"A": "[-1, 0; 0, -2]", "B": "[1; 0]", "C": "[3, 1]"}


def test_a_transfer_function_is_not_cancelled():
    for given in [*drawn("transfer_function"), CANCELLING]:
        A, B, C, D = (matrix(given.get(name, "0")) for name in "ABCD")
        bottom = A.charpoly(s)
        top = sp.Poly((C * (s * sp.eye(A.rows) - A).adjugate() * B + D * bottom.as_expr())[0], s)
        coefficients = [top.nth(power) for power in range(A.rows, -1, -1)]
        assert rights("transfer_function", **given) == near(coefficients, bottom.all_coeffs()[1:])


def test_the_resolvent():
    assert rights("resolvent", A="[0, 1; -2, -3]") == [1, 0, 0, 1, 3, 1, -2, 0, 3, 2]


def test_poles_and_zeros_are_counted_and_padded():
    assert rights("poles_zeros", **CANCELLING) == [1, -1, 0, 0, 0, 0, 0, 0, 0, 0]


@pytest.mark.parametrize(
    ("type", "first", "second"),
    [
        ("null_space", {"A": "[1, 2, 3; 2, 4, 6; 3, 6, 9]"}, {"A": "[1, 2, 3; 0, 1, 0; 0, 0, 1]"}),
        ("range_space", {"A": "[1, 2, 3; 2, 4, 6]"}, {"A": "[1, 2, 3; 0, 1, 0]"}),
        ("eigenvalues", {"A": "[0, 1; -2, -3]"}, {"A": "[0, 1; -2, -2]"}),
        ("poles_zeros", CANCELLING, CANCELLING | {"B": "[1; 1]", "D": "[1]"}),
        ("transfer_function", CANCELLING, CANCELLING | {"B": "[1; 1]"}),
        ("expm", {"A": "[0, 1; -2, -3]"}, {"A": "[0, 1; -1, -2]"}),
        ("jordan_form", {"A": "[0, 1; -2, -3]"}, {"A": "[0, 1; -1, -2]"}),
    ],
)
def test_the_form_does_not_show_the_kind_of_answer(type, first, second):
    def form(given):
        return CLOZE.sub("_", re.sub(r"<p.*?</p>", "", moodle_text(part(type, **given)), count=2))

    assert form(first) == form(second)


@pytest.mark.parametrize(
    ("asked", "reason"),
    [
        (part("jordan_blocks", algebraic="4", geometric="2"), "give away how many"),
        (part("determinant", A="[a, 1; 0, 2]"), r"letters \(a\)"),
        (part("lu", A="[0, 1; 0, 2]"), "many answers"),
        (part("cayley_hamilton", A="[2, 0; 0, 2]", f="x^3"), "many answers"),
        (part("single_mode_state", A="[2, 0, 0; 0, 2, 0; 0, 0, 1]", eigenvalue="2"), "many answers"),
        (part("jordan_form", A="[2, 1, 0; 0, 2, 0; 0, 0, 2]"), "several blocks"),
        (part("inverse", A="[3, 0; 0, 1]", options={"exact": True}), "no exact decimal"),
        (part("matrix_function", A="[3, 0; 0, 1]", f="x^2020"), "too large"),
    ],
)
def test_what_cannot_be_asked_says_why(asked, reason):
    with pytest.raises(
        InputError, match=rf"q\.a \({asked.type}\), worth 1 point, is not exported: .*{reason}"
    ):
        export_moodle(exam_of([asked]))

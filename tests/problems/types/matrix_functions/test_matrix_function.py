import numpy as np
import pytest
from scipy import linalg

from ltigrade.errors import InputError
from ltigrade.problems.problem import problem
from tests.problems.transition_cases import MATRICES, assert_close, evaluated, last_result, worked

ORACLES = {
    "x^5 - 2*x + 3": lambda A: np.linalg.matrix_power(A, 5) - 2 * A + 3 * np.eye(len(A)),
    "x^60": lambda A: np.linalg.matrix_power(A, 60),
    "x^k": lambda A: np.linalg.matrix_power(A, 3),
    "1/(x + 7)": lambda A: np.linalg.inv(A + 7 * np.eye(len(A))),
    "sin(x)": linalg.sinm,
    "cos(x*t)": lambda A: linalg.cosm(A * 0.5),
    "exp(x*t)": lambda A: linalg.expm(A * 0.5),
    "sqrt(x + 6)": lambda A: linalg.sqrtm(A + 6 * np.eye(len(A))),
}
CASES = [
    *((name, f) for f in ORACLES for name in ("defective", "distinct")),
    *((name, "x^5 - 2*x + 3") for name in ("scalar", "mixed", "irreducible cubic", "parameter block")),
    *((name, "sin(x)") for name in ("complex pair", "long chain", "repeated", "Fibonacci")),
    *((name, "x^60") for name in ("triangular", "Fibonacci", "complex pair")),
    ("nilpotent", "x^k"),
    ("mixed", "exp(x*t)"),
]


@pytest.mark.parametrize(("name", "f"), CASES)
def test_every_method_reaches_the_function_of_the_matrix(name, f):
    made, solutions = worked("matrix_function", A=MATRICES[name], f=f)
    assert_close(made.key()["answer"], ORACLES[f](evaluated(MATRICES[name])), t=0.5, k=3)
    for solution in solutions:
        assert made.check(
            last_result(solution, {"x^k": "A^k", "exp(x*t)": "exp(A*t)"}.get(f, "f(A)"))
        ).correct, solution.method


@pytest.mark.parametrize(("name", "f"), CASES)
def test_the_coefficients_give_the_function_of_the_matrix(name, f):
    made, _ = worked("cayley_hamilton", A=MATRICES[name], f=f)
    A, betas = evaluated(MATRICES[name]), evaluated(made.key()["answer"], t=0.5, k=3)[0]
    due = ORACLES[f](A)
    total = sum(beta * np.linalg.matrix_power(A, n) for n, beta in enumerate(betas))
    np.testing.assert_allclose(total, due, atol=1e-9 * max(1, np.abs(due).max()))


def test_long_division_needs_no_eigenvalues():
    A, f = "[0, 1, 0; 0, 0, 1; a, b, m]", "x^5 - 2*x + 3"
    solution = problem("matrix_function", {"A": A, "f": f}).solution()
    assert_close(last_result(solution, "f(A)"), ORACLES[f](evaluated(A)))


def test_a_huge_power_is_left_standing():
    assert problem("matrix_function", {"A": "[3 1; 0 2]", "f": "x^2020"}).key() == {
        "answer": "[3^2020, 3^2020 - 2^2020; 0, 2^2020]"
    }
    assert problem("cayley_hamilton", {"A": "[3 1; 0 3]", "f": "x^100"}).key() == {
        "answer": "-99*3^100, 100*3^99"
    }


def test_a_polynomial_is_exact_though_the_eigenvalues_are_irrational():
    before, now = 0, 1
    for _ in range(999):
        before, now = now, before + now
    given = {"A": MATRICES["Fibonacci"], "f": "x^1000"}
    assert problem("cayley_hamilton", given).check(f"{before}, {now}").correct
    assert not problem("cayley_hamilton", given).check(f"{before + 1}, {now}").correct
    assert (
        not problem("matrix_function", given).check(f"[{before + now}, {now}; {now}, {before + 1}]").correct
    )


def test_only_the_derivatives_that_the_blocks_need_must_exist():
    made, _ = worked("matrix_function", A="[2 2 0; 2 2 0; 0 0 0]", f="sqrt(x)")
    assert made.key() == {"answer": "[1, 1, 0; 1, 1, 0; 0, 0, 0]"}


@pytest.mark.parametrize(
    ("f", "answer", "code"),
    [
        ("sin(x)", "[sin(1), sin(2); 0, sin(1)]", "entrywise"),
        ("sin(x)", "[sin(1), 0; 0, sin(1)]", "jordan_terms_missing"),
        ("x^3 + 5", "[6 11; 5 6]", "identity_missing"),
        ("x^3 + 5", "[6 0; 6 6]", "transposed"),
        ("exp(x*t)", "e^-t*[1, -2t; 0, 1]", "sign_of_a"),
    ],
)
def test_mistakes(f, answer, code):
    assert code in problem("matrix_function", {"A": "[1 2; 0 1]", "f": f}).check(answer).mistakes


@pytest.mark.parametrize(
    ("A", "f", "words"),
    [
        ("[1 1; 2 2]", "1/x", "does not exist"),
        ("[1 1; 2 2]", "log(x)", "does not exist"),
        ("[0 1; 0 0]", "sqrt(x)", "does not exist"),
        ("[1 1; 2 2]", "x^k*t", "not both"),
        ("[1 1; 2 2]", "[x 1; 1 x]", "holds a matrix"),
    ],
)
def test_bad_givens_are_refused(A, f, words):
    with pytest.raises(InputError, match=words):
        problem("matrix_function", {"A": A, "f": f})

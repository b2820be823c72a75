import numpy as np
import pytest
import scipy.linalg
import sympy

from ltigrade.algebra.forms.modes import ModeSum
from ltigrade.algebra.forms.rational import Rational
from ltigrade.algebra.limits import work_limit
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.domain import CLOSED_FORM, NUMERIC
from ltigrade.algebra.numbers.scalars import ONE, to_complex
from ltigrade.algebra.values import entries_of
from ltigrade.errors import PastLimit, Unreadable
from ltigrade.problems.formulas.conditions import holds, read_condition
from ltigrade.problems.formulas.evaluation import FormulaEvaluator
from ltigrade.problems.formulas.letters import free_letters
from ltigrade.problems.formulas.reading import read_formula

TEXTS = {
    "A": "[-1 2; -2 -3]", "B": "[0; 1]", "C": "[1 1]", "N": "[0 1; 0 2]", "x0": "[2; -1]", "slow": "2",
    "a": "3", "G": "(s + 3)/(s^2 + 3s + 2)", "u": "sin(2t)",
}  # fmt: skip
DEFINITIONS = {name: read_formula(text) for name, text in TEXTS.items()}
SIGNALS = {"G": "s", "u": "t"}
A, B, C = np.array([[-1, 2], [-2, -3]]), np.array([[0], [1]]), np.array([[1, 1]])
N, X0, EYE = np.array([[0, 1], [0, 2]]), np.array([[2], [-1]]), np.eye(2)
AT = 3  # for every variable, and for the parameter x
expm, power, inv = scipy.linalg.expm, np.linalg.matrix_power, np.linalg.inv
t, s, x = sympy.symbols("t s x")
GRAMIAN = scipy.linalg.solve_continuous_lyapunov(A, -B @ B.T)


def evaluator(domain=NUMERIC):
    return FormulaEvaluator({"x": ONE * AT}, domain, definitions=DEFINITIONS)


def tree(text):
    return read_formula(text, DEFINITIONS, SIGNALS)


def at(expression):
    return complex(expression.subs({t: AT, s: AT, x: AT}))


CASES = {
    "-inv(A)*B": -inv(A) @ B,
    "A^-1 B": inv(A) @ B,
    "[1, -1]*expm(A*t)*[1; 0]": [1, -1] @ expm(A * AT) @ [1, 0],
    "Ce^(At)x0": C @ expm(A * AT) @ X0,
    "expm(A*(t - 1))": expm(A * (AT - 1)),
    "expm(A/2)": expm(A / 2),
    "expm(A*a*k)[1, 2]": expm(A * 3 * AT)[0, 1],
    "A^k x_0": power(A, AT) @ X0,
    "N^(k+1)": power(N, AT + 1),
    "A^(2k)": power(A, 2 * AT),
    "C*inv(sI - A)*B": C @ inv(AT * EYE - A) @ B,
    "adj(A + slow*I)": [[-1, -2], [2, 1]],
    "charpoly(A)": np.linalg.det(AT * EYE - A),
    "A'*B + A^T B": 2 * A.T @ B,
    "[A, B; 1 2 3]": [[-1, 2, 0], [-2, -3, 1], [1, 2, 3]],
    "[B AB]": np.hstack([B, A @ B]),
    "ctrb(A, B)": np.hstack([B, A @ B]),
    "obsv(A, C)": np.vstack([C, C @ A]),
    "A(2, :)": A[1],
    "x0(2) + a(slow + 1)^2": 26,
    "eig(A)": sorted(np.linalg.eigvals(A), key=lambda value: -value.imag),
    "max(abs(eig(A)))": max(abs(np.linalg.eigvals(A))),
    "min(a, slow) + rank(N)": 3,
    "N*nullspace(N) + range(N)": [1, 2],
    "solve(A, B)": inv(A) @ B,
    "lyap(A, B*B')": GRAMIAN,
    "integral(expm(A*t)*B*B'*expm(A'*t), t, 0, inf)": GRAMIAN,
    "dlyap(A/4, I)": scipy.linalg.solve_discrete_lyapunov(A / 4, EYE),
    "eig(A - B*place(A, B, [-5, -4]))": [-4, -5],
    "norm(x0) + dot(x0, C)": 5**0.5 + 1,
    "round(-2/3, 2) + mod(7, 4) + gcd(4, 6)": 4.33,
    "G(2i)": (2j + 3) / ((2j) ** 2 + 6j + 2),
    "subs(G, s, (z - 1)/2)": 4 / 6,
    "limit(s*G/s, s, 0)": 1.5,
    "limit(s*G, s, inf)": 1,
    "limit(ilaplace(G/s), t, inf)": 1.5,
    "[poles(G); zeros(G); roots(denom(G))]": [-1, -2, -3, -1, -2],
    "zeros(1, 2)": [0, 0],
    "residue(G, -1)": 2,
    "ilaplace(G)": at(2 * sympy.exp(-t) - sympy.exp(-2 * t)),
    "subs(ilaplace(G), t = x)": at(2 * sympy.exp(-t) - sympy.exp(-2 * t)),
    "laplace(t*u)": at(sympy.laplace_transform(t * sympy.sin(2 * t), t, s)[0]),
    "ztrans(k*2^k)": 2 * AT / (AT - 2) ** 2,
    "iztrans(1/(z - 2))": 2 ** (AT - 1),
    "conv(e^-t, u)": at(sympy.integrate(sympy.exp(x - t) * sympy.sin(2 * x), (x, 0, t))),
    "subs(conv(2, t)*sqrt(t), t, 4)": 32,
    "conv(2^k, k)": sum(2 ** (AT - j) * j for j in range(AT + 1)),
    "integral(tau*e^(-tau), tau, 1, t)": at(sympy.integrate(x * sympy.exp(-x), (x, 1, t))),
    "sum(A^n*B, n, 0, 2)": B + A @ B + A @ A @ B,
    "sum((1/2)^n, n, 1, inf) + sum(n, n, 0, k)": 1 + 6,
    "diff(u*e^-t, t, 2)": at(sympy.diff(sympy.sin(2 * t) * sympy.exp(-t), t, 2)),
    "diff(G)": at(sympy.diff((s + 3) / (s**2 + 3 * s + 2))),
    "diff([a*sin(x)^2; 1/x], x)": [at(sympy.diff(3 * sympy.sin(x) ** 2)), -1 / 9],
    "subs(diff(sqrt(x), x), x, 4)": 0.25,
}


@pytest.mark.parametrize("domain", [NUMERIC, CLOSED_FORM], ids=["numeric", "closed"])
@pytest.mark.parametrize("text", CASES)
def test_a_formula_has_the_value_that_other_libraries_find(text, domain):
    with work_limit(1_000_000):
        value = evaluator(domain)(tree(text))
    numbers = [f.at(ONE * AT) if isinstance(f, ModeSum | Rational) else f for f in entries_of(value)]
    assert [to_complex(number) for number in numbers] == pytest.approx(np.ravel(CASES[text]).tolist())
    if np.ndim(CASES[text]) == 2 and isinstance(value, Matrix):
        assert value.shape == np.shape(CASES[text])


@pytest.mark.parametrize(
    ("text", "place", "said"),
    [
        ("-invv(A)*B", 1, "Did you mean 'inv'"),
        ("A + sloww*I", 4, "Did you mean 'slow'"),
        ("A + 2", 0, "Multiply the number by I"),
        ("2*inv(N)", 2, "divides by zero"),
        ("B + eig(B)", 4, "square matrix"),
        ("A[3, 1]", 1, "up to 2"),
        ("x = A*B", 2, "formula alone"),
        ("ctrb(A)", 0, "takes 2 arguments"),
        ("limit(e^t, t, inf)", 0, "does not decay"),
        ("max(eig(A))", 0, "real numbers"),
        ("subs(A, a, 1)", 0, "has a value already"),
        ("__import__('os')", 0, "not expected"),
    ],
)
def test_a_fault_is_named_with_its_place(text, place, said):
    with pytest.raises(Unreadable, match=said) as caught:
        evaluator()(tree(text))
    assert caught.value.at == place


@pytest.mark.parametrize(
    "text", ["A^(10^9)", "sum(sum(sum(n*m*p, n, 1, 999), m, 1, 999), p, 1, 999)", "G^4000", "9^9^9^9"]
)
def test_work_is_counted(text):
    with pytest.raises(PastLimit), work_limit(100_000):
        evaluator()(tree(text))


@pytest.mark.parametrize(
    ("text", "letters"),
    [("G*K", "s K"), ("ilaplace(G)", "t"), ("G(i*omega)", "omega"), ("eig(A + c*I)", "c"), ("poles(G)", "")],
)
def test_free_letters(text, letters):
    assert free_letters(tree(text), DEFINITIONS) == set(letters.split())


@pytest.mark.parametrize(
    ("text", "truth"),
    [
        ("a != slow", True),
        ("1 < slow < a <= 3", True),
        ("a <slow and a > 1", False),
        ("not (a > 1 and slow > 5) or a == 0", True),
        ("(a + 1)*2 = 8, det(A) ≠ 0", True),
        ("re(eig(A)) < 0", True),
        ("eig(N) == [0, 2] and eig(N) == [2, 0]", True),
        ("N*[1; 0] == 0", True),
        ("A == N", False),
        ("G == (s + 3)/((s + 1)(s + 2))", True),
    ],
)
def test_conditions(text, truth):
    assert holds(read_condition(text, DEFINITIONS, SIGNALS), evaluator()) == truth


@pytest.mark.parametrize("text", ["a", "a >", "a > 1 and", "(a > 1", "eig(A) < 0"])
def test_what_is_no_condition_is_refused(text):
    with pytest.raises(Unreadable):
        holds(read_condition(text, DEFINITIONS), evaluator())

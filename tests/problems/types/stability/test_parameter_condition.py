"""Keys against SymPy and NumPy at numbers, and as a teacher would state them."""

import os
import random
from fractions import Fraction
from itertools import product

import numpy as np
import pytest
import sympy
from flint import fmpq

import ltigrade
from ltigrade.problems.problem import Problem, problem
from tests.problems.solved import assert_mistake, feedback_on, givens

NAME = "parameter_condition"
ROUNDS = int(os.environ.get("LTIGRADE_ROUNDS", "6"))

KEYS = {
    "A=[0 1 0; 0 0 1; -a -1 -5]": "0 < a < 5",
    "A=[a - 1, 1; 0, 1/2] | time=discrete": "0 < a < 2",
    "A=[0 1; -k -b]": "b > 0 and k > 0",
    "A=[-1/m]": "m > 0",
    "A=[-1 sqrt(2); a -1]": "a < sqrt(2)/2",
    "p=λ^3 + a λ^2 + b λ + c": "a > 0 and 0 < c < a*b",
    "p=s^4 + 3s^3 + 3s^2 + 2s + K": "0 < K < 14/9",
    "p=s^4 + s^3 + K s^2 + s + 1": "K > 2",
    "p=s^4 + 2s^3 + s + K": "no values",
    "p=s^3 + K s^2 + (K + 1)s + 1": "K > (-1 + sqrt(5))/2",
    "p=-s^2 - a s - 2": "a > 0",
    "p=a s^2 + s + 1": "a > 0",
    "p=z^2 + a z + b": "a - 1 < b < 1 and b > -a - 1",
    "p=z^2 + (0.368K - 1.368)z + 0.368 + 0.264K": "0 < K < 79/33",
    "p=z^3 + z^2/2 + K": "(1 - sqrt(17))/4 < K < 1/2",
    "G=K/(s^3 + 3s^2 + 2s + K)": "0 < K < 6",
    "G=1/(T s + 1)": "T > 0",
    "equation=m y'' + b y' + k y = u | assume=m > 0": "b > 0 and k > 0",
    "equation=y(k) = a y(k-1) + u(k)": "-1 < a < 1",
    "A=[0 1; -k/m -b/m] | assume=m, k, b > 0": "all values",
    "A=[-1 1; a -5] | B=[1; 1] | property=controllable": "a != 5",
    "A=[1 0 0; 0 1 0; 0 0 a] | B=[1 0; 0 b; 1 1] | property=controllable": "a != 1 and b != 0",
    "A=[0 0; 0 0] | B=[1 0 0; 0 a b] | property=controllable": "a != 0 or b != 0",
    "A=[a 0; 0 b] | C=[1 1] | property=observable": "b != a",
    "A=diag(a, b, c) | B=[1; 1; 1] | property=controllable": "b != a and c != a and c != b",
    "A=[1 a; 0 1] | property=diagonalizable": "a = 0",
    "A=[0 1; a 0] | property=diagonalizable": "a != 0",
    "A=[1 0 0; 0 2 1; 0 0 a] | property=diagonalizable": "a != 2",
    "A=[1 b; 0 a] | property=diagonalizable": "a != 1 or b = 0",
    "A=[2 a 1; 0 2 b; 0 0 3] | property=diagonalizable": "a = 0",
    "A=[a 1; -2 0] | property=diagonalizable": "a != -2*sqrt(2) and a != 2*sqrt(2)",
    "A=[0 1 0; 0 0 1; a 3 0] | property=diagonalizable": "a != -2 and a != 2",
    "A=[a b; b 1] | property=diagonalizable": "all values",
}


@pytest.mark.parametrize("line", KEYS)
def test_keys_are_as_a_teacher_states_them(line):
    assert problem(NAME, givens(line)).key() == {"answer": KEYS[line]}
    assert problem(NAME, givens(line)).solution().steps[-1].title.runs == ("Check",)


def oracle(wanted, A, B, discrete):
    """None where floating point cannot tell."""
    if wanted == "diagonalizable":
        p = A.charpoly().sqf_part().all_coeffs()
        return sum((c * A**n for n, c in enumerate(p[::-1])), 0 * A).is_zero_matrix
    if wanted == "stable":
        values = np.linalg.eigvals(np.array(A, float))
        margin = max(abs(values) - 1 if discrete else values.real)
        return None if abs(margin) < 1e-4 else margin < 0
    A = A.T if wanted == "observable" else A
    return sympy.Matrix.hstack(*(A**n * B for n in range(A.rows))).rank() == A.rows


@pytest.mark.parametrize("wanted", ["stable", "controllable", "observable", "diagonalizable"])
def test_random_keys_agree_with_an_oracle(wanted):
    rng, letters, seen = random.Random(wanted), sympy.symbols("a b"), set()
    for turn in range(ROUNDS):
        n, used, discrete = rng.choice((2, 3, 3)), letters[: 1 + turn % 2], turn % 3 == 0
        A = sympy.Matrix(n, n, lambda i, j: rng.randint(-2, 1)) / (1 + 2 * discrete)
        B = sympy.Matrix(n, rng.choice((1, 1, 2)), lambda i, j: rng.randint(0, 1))
        for letter in used:
            A[rng.randrange(n), rng.randrange(n)] += letter
        given = {"A": str(A.tolist()), "B": str(B.tolist()), "C": str(B.T.tolist()), "property": wanted}
        posed = Problem(NAME, given | {"time": "discrete" if discrete else "continuous"})
        assert posed.solution().steps
        key = posed.read(posed.key())["answer"]
        line = [Fraction(m, 1 + 2 * discrete) for m in range(-3, 3)]
        for point in product(line, repeat=len(used)):
            due = oracle(wanted, A.subs(zip(used, point, strict=True)), B, discrete)
            sample = {m: fmpq(x.numerator, x.denominator) for m, x in enumerate(point)}
            assert due is None or key.predicate.holds_at(sample) == due, (given, point, posed.key())
            seen.add(due)
    assert seen >= {True, False}


@pytest.mark.parametrize(
    ("line", "answer", "code"),
    [
        ("p=s^3 + 5s^2 + s + a", "a > 0", "coefficients_only"),
        ("p=s^3 + 5s^2 + s + a", "[0, 5]", "boundary_included"),
        ("A=[a] | time=discrete", "a < 0", "wrong_time_domain"),
        ("A=[-1 1; a -5] | B=[1; 1] | property=controllable", "a = 5", "opposite_condition"),
        ("A=[-1 1; a -5] | B=[1; 1] | property=controllable", "a ≠ -3", "transposed"),
        ("A=[1 0 0; 0 2 1; 0 0 a] | property=diagonalizable", "a ≠ 1, 2", "repeats_unexamined"),
        ("A=[0 1; a 0] | property=diagonalizable", "a > 0", "real_eigenvalues_only"),
    ],
)
def test_typical_mistakes(line, answer, code):
    assert_mistake(NAME, givens(line), answer, code)


def test_a_factor_that_cancels_in_g_must_not_decide():
    assert problem("parameter_condition", {"G": "(s + 1)/((s + 1)(s + a))"}).key() == {"answer": "a > 0"}
    for G in ("(s - 1)(s + 3)/((s - 1)(s + a))", "(s + b)/((s + b)(s + a))"):
        with pytest.raises(ltigrade.InputError, match="factor cancels"):
            problem("parameter_condition", {"G": G}).key()


def test_feedback_names_a_failing_value_and_no_end():
    assert "Try a = 6: your condition takes that in" in feedback_on(
        NAME, {"p": "s^3 + 5s^2 + s + a"}, "0 < a < 7"
    )
    hint = feedback_on(NAME, givens("A=[-1 1; a -5] | B=[1; 1] | property=controllable"), "all values")
    assert "special values" in hint and "5" not in hint


def test_beyond_two_parameters_a_verdict_is_proved_or_withheld():
    quartic = problem(NAME, {"p": "s^4 + a s^3 + b s^2 + c s + d"})
    assert quartic.check("a, b, c, d > 0 and abc > c^2 + a^2 d").verdict == "correct"
    assert quartic.check("a, b, c, d > 0 and ab > c").verdict == "incorrect"
    hard = quartic.key()["answer"] + " and a^4 + b^4 + c^4 + d^4 + a^3 b c^2 d + 1 > 4abcd"
    assert quartic.check(hard).verdict in ("correct", "undecided")


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("A=[0 1; -1 -1]", "no parameter"),
        ("A=[0 1; -exp(a) -1]", "letter of its own"),
        ("A=[a i]", "must be real"),
        ("A=[a] | property=controllable", "B is missing"),
        ("G=1/(s + a) | property=observable", "Give its matrices"),
        ("p=1/(s + a)", "one polynomial"),
        ("p=a + 1 | assume=a real", "degree from 1 to 8"),
        ("p=s + a | A=[a]", "does not go with"),
    ],
)
def test_refusals(line, words):
    with pytest.raises(ltigrade.InputError, match=words):
        ltigrade.solve(NAME, givens(line.replace("a i", "a*i")))


def test_a_vanishing_highest_power_is_ruled_out_in_the_task():
    assert "Take a ≠ 0" in str(ltigrade.solve(NAME, {"p": "a s^2 + s + 1"}))


def test_the_key_in_sympy():
    key = ltigrade.solve(NAME, {"p": "s^3 + 5s^2 + s + a"}).to_sympy()
    assert key.as_set() == sympy.Interval.open(0, 5)

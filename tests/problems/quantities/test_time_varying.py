"""Matrices that depend on k, letters for k0 and at, and finite sequences as lists."""

import os
import random

import numpy as np
import pytest
import sympy

import ltigrade
from ltigrade.exams.bank.bank import parse_bank
from ltigrade.exams.drawing.variants import draw_variant
from tests.problems.solved import assert_mistake, assert_solved

COUNT = int(os.environ.get("LTIGRADE_SYSTEMS", "8"))
DISCRETE = {"time": "discrete"}
SHEAR = {"A": "[1 k; 0 1]"}
k = sympy.Symbol("k", integer=True)


def typed(matrix):
    return str(matrix.tolist())


@pytest.mark.parametrize("seed", range(COUNT))
def test_a_response_agrees_with_the_recursion_in_sympy(seed):
    rng = random.Random(seed)
    n, first = rng.randint(1, 3), rng.randint(-1, 2)
    entries = (0, 1, -2, k, k + 1, 2**k, (-1) ** k, k**2)
    A = sympy.Matrix(
        n, n, lambda i, j: rng.choice((0, 1, 1, -1, 2) if i == j else entries if j > i else (0,))
    )
    order = rng.sample(range(n), n)
    A, B, C = (
        A[order, order],
        *(sympy.Matrix(*shape, lambda *_: rng.choice(entries)) for shape in ((n, 1), (1, n))),
    )
    D, u, x = k + 2, rng.choice(entries[1:]), sympy.Matrix(n, 1, lambda *_: rng.randint(-2, 2))
    given = {
        "A": typed(A),
        "B": typed(B),
        "C": typed(C),
        "D": str(D),
        "u": str(u),
        "x0": typed(x),
        "k0": str(first),
    }
    given |= DISCRETE
    for step in range(first, 7):
        x = (A * x + B * u).subs(k, step)
    y = ((C * x)[0] + D * u).subs(k, 7)
    assert ltigrade.check("output_response", given | {"at": "7"}, str(y)).correct
    key = ltigrade.solve("output_response", given).key.replace("^", "**")
    delta = sympy.Lambda(k, sympy.KroneckerDelta(k, 0))
    assert sympy.sympify(key, {"k": k, "delta": delta}).subs(k, 7) == y


@pytest.mark.parametrize(
    ("type", "given", "key"),
    [
        (
            "state_response",
            SHEAR | DISCRETE | {"B": "[0; 1]", "x0": "[1; 0]", "u": "1"},
            "[1 + k(k-1)(2k-1)/6; k]",
        ),
        ("state_response", DISCRETE | {"A": "1/(k + 1)", "B": "k", "u": "1", "at": "3"}, "7/3"),
        (
            "state_response",
            DISCRETE | {"A": "1/2", "B": "1", "u": "1", "x0": "1", "k0": "k0"},
            "2 - (1/2)^(k-k0)",
        ),
        (
            "state_response",
            DISCRETE | {"A": "1/2", "B": "1", "u": "2^k", "k0": "k0"},
            "2/3(2^k - 2^k0 (1/2)^(k-k0))",
        ),
        (
            "state_response",
            DISCRETE | {"A": "2", "B": "1", "u": "impulse", "k0": "k0"},
            "2^(k-k0-1) step(k-k0-1)",
        ),
        ("state_response", {"A": "1", "B": "1", "u": "1 for 0<=k<3, 0 otherwise"}, "k - (k-3)step(k-3)"),
        ("time_varying_transition", SHEAR | {"at": "k"}, "[1, k(k-1)/2; 0, 1]"),
        ("time_varying_transition", SHEAR | {"at": "N", "k0": "k0"}, "[1, (N(N-1) - k0(k0-1))/2; 0, 1]"),
        ("time_varying_transition", SHEAR | {"at": "k1", "k0": "k0"}, "[1, (k_1-k_0)(k_1+k_0-1)/2; 0, 1]"),
        ("time_varying_transition", SHEAR | {"at": "n", "k0": "m"}, "[1, (n-m)(n+m-1)/2; 0, 1]"),
        ("time_varying_transition", {"A": "k + 1"}, "k!"),
        ("time_varying_transition", {"A": "k", "k0": "3"}, "(k-1)!/2"),
        ("time_varying_transition", {"A": "k"}, "delta(k)"),
        ("time_varying_transition", {"A": "[k/(k+1), 0; 0, 2^k]", "k0": "1"}, "[1/k, 0; 0, 2^(k(k-1)/2)]"),
        ("time_varying_transition", {"A": "(2k + 5)/(2k + 1)"}, "(2k + 1)(2k + 3)/3"),
        ("state_response", DISCRETE | {"A": "a/(k + 1)", "x0": "3"}, "3a^k/k!"),
        ("state_response", DISCRETE | {"A": "(-1)^k", "x0": "1"}, "cos(pi k/2) + sin(pi k/2)"),
        (
            "output_response",
            DISCRETE | {"A": "[k+2, 0; 0, 1/2]", "C": "[1 -2]", "x0": "[1; 1]"},
            "(k+1)! - 2^(1-k)",
        ),
        ("matrix_power", {"A": "-1", "k0": "k0"}, "(-1)^(k+k0)"),
        ("matrix_power", {"A": "[0 1; 0 0]", "k0": "k0"}, "[delta(k-k0), delta(k-k0-1); 0, delta(k-k0)]"),
        ("convolution", {"h": "(1/2)^k", "u": "[1 -1]"}, "2delta(k) - (1/2)^k"),
        ("convolution", {"h": "[1 2 3]", "u": "[2]"}, "(2, 4, 6)"),
    ],
)
def test_a_right_answer_passes_and_its_double_fails(type, given, key):
    assert ltigrade.check(type, given, key).correct
    assert ltigrade.check(type, given, f"2*({key})").verdict in ("partial", "incorrect")
    assert ltigrade.check(type, given, ltigrade.solve(type, given).key).correct


def test_the_steps_are_true():
    driven = SHEAR | DISCRETE | {"B": "[0; 1]", "x0": "[1; 0]", "u": "1"}
    assert_solved("state_response", driven)
    assert_solved("output_response", driven | {"C": "[k 1]", "D": "k", "at": "3"})
    assert_solved("time_varying_transition", SHEAR)


def test_the_key_is_written_in_the_letter_of_at():
    assert ltigrade.solve("time_varying_transition", {"A": "k + 1", "at": "N"}).key == "factorial(N)"
    assert ltigrade.solve("matrix_power", {"A": "2", "at": "N"}).key == "2^N"


def test_a_product_is_compared_at_its_first_steps_and_a_late_jump_is_not_passed():
    given = {"A": "k + 1"}
    assert ltigrade.check("time_varying_transition", given, "k!").method == "numeric"
    assert ltigrade.check("time_varying_transition", given, "(k + 1)!").verdict == "incorrect"
    assert ltigrade.check("time_varying_transition", given, "k! + step(k - 40)").verdict == "undecided"


def test_typical_mistakes():
    assert_mistake("time_varying_transition", SHEAR, "[1, k(k+1)/2; 0, 1]", "index_shift")
    assert_mistake("state_response", SHEAR | DISCRETE | {"x0": "[0; 1]", "at": "3"}, "[6; 1]", "index_shift")
    assert_mistake("matrix_power", {"A": "2", "k0": "k0"}, "2^k", "start_ignored")


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"A": "[1 k; k 1]", "x0": "[1; 0]"}, "No closed form"),
        ({"A": "1/k", "x0": "1", "at": "2"}, "no value at k = 0"),
        ({"A": "2", "x0": "1", "k0": "k0", "at": "5"}, "Make `at` a letter"),
        ({"A": "N", "x0": "1", "at": "N"}, "another given holds"),
        ({"A": "2", "B": "1", "u": "step(k - 2)", "k0": "k0"}, "Count from there"),
        ({"A": "k", "x0": "1", "at": "5000"}, "at most 1,000"),
    ],
)
def test_refusals(given, cause):
    with pytest.raises(ltigrade.InputError, match=cause):
        ltigrade.solve("state_response", given | DISCRETE)


@pytest.mark.parametrize("seed", range(COUNT))
def test_lists_are_convolved_as_numpy_does(seed):
    rng = random.Random(seed)
    h, u = ([rng.randint(-3, 5) or 1 for _ in range(rng.randint(2, 9))] for _ in "hu")
    given, y = {"h": str(h), "u": str(u)}, np.convolve(h, u).tolist()
    assert (
        ltigrade.solve("convolution", given).key
        == ltigrade.solve("convolution", given, method="z_transform").key
        == str(y)
    )
    assert not ltigrade.check("convolution", given, str(y[:-1])).correct


@pytest.mark.parametrize(
    "answer",
    [
        "[1 3 5 3]",
        "{1, 3, 5, 3, 0}",
        "y = 1 3 5 3",
        "1, 3, 5, 3, 0, 0, ...",
        "δ[n] + 3δ[n-1] + 5δ[n-2] + 3δ[n-3]",
    ],
)
def test_a_finite_sequence_is_read_as_people_write_it(answer):
    assert ltigrade.check("convolution", {"h": "[1 2 3]", "u": "1, 1"}, answer).correct


def test_a_bank_draws_the_rest_of_a_system_whose_a_depends_on_k():
    parts = "".join(
        f'[[problem.part]]\ntype = "{name}"\npoints = 1\n' for name in ("state_response", "output_response")
    )
    text = (
        f'format = 1\ntitle = "T"\n[[problem]]\nid = "p"\ntime = "discrete"\ngiven.A = "[1 k; 0 1]"\n{parts}'
    )
    for _, part in draw_variant(parse_bank(text, "bank.toml"), "varying", "1").parts:
        assert part.given["A"] == "[1 k; 0 1]"
        assert part.problem.check(part.problem.key()).correct

import random

import control
import numpy as np
import pytest
import scipy.signal
import sympy as sp

import ltigrade
from ltigrade.exams.exam import Part, Question
from ltigrade.exams.marking.questions import mark_question
from ltigrade.problems.problem import Problem
from ltigrade.problems.types.system_structure.realization import FORMS
from tests.problems.solved import assert_mistake, givens, true_solutions
from tests.problems.types.system_structure.oracles import TRIALS, floats, invertible, krylov, read, text

NAME, s = "realization", sp.Symbol("s")
G = "G=(2s^2 + 7s + 9)/(s^2 + 3s + 2)"  # 2 + (s + 5)/(s^2 + 3s + 2)


def answer(line):
    return dict(zip("ABCD", line.split("|"), strict=True))


def random_fraction(rng, most):
    pieces = [s, s + 1, s + 1, s - 2, 2 * s + 5, s**2 + 2 * s + 5, s**2 + 4, s**2 + s - 1]
    bottom = sp.expand(sp.prod(rng.choices(pieces, k=rng.randint(1, most))))
    top = sum(rng.randint(-3, 3) * s**k for k in range(1, sp.degree(bottom) + rng.randint(0, 1))) + 7
    return top, bottom


@pytest.mark.parametrize("seed", TRIALS)
def test_keys_realize_random_transfer_matrices(seed):
    rng = random.Random(seed)
    p, m = rng.choice([(1, 1), (1, 1), (1, 2), (2, 1), (2, 2)])
    H = sp.Matrix(
        p,
        m,
        lambda *_: sp.Mul(
            *(x**k for x, k in zip(random_fraction(rng, 3 if p * m == 1 else 1), (1, -1), strict=True))
        ),
    )
    for form in FORMS:
        posed = Problem(NAME, {"G": text(H), "form": form})
        A, B, C, D = map(read, posed.key().values())
        assert np.allclose(
            control.ss(*map(floats, (A, B, C, D)))(0.3 + 1.1j, squeeze=False),
            np.array(H.subs(s, 0.3 + 1.1j), complex),
        )
        if form == "minimal":
            assert krylov(A, B).rank() == krylov(A.T, C.T).rank() == A.rows
            T = invertible(rng, A.rows)
            moved = [text(x) for x in (T.inv() * A * T, T.inv() * B, C * T, D)]
            assert posed.check(dict(zip("ABCD", moved, strict=True))).correct
            assert not posed.check(dict(zip("ABCD", moved, strict=True)) | {"C": text(2 * C * T)}).correct


@pytest.mark.parametrize("seed", TRIALS)
@pytest.mark.parametrize("digits", [3, 5])
def test_what_scipy_gives_passes_in_rounded_decimals(seed, digits):
    top, bottom = random_fraction(random.Random(seed), 2)
    lists = [[float(c) for c in sp.Poly(p, s).all_coeffs()] for p in (top, 3 * bottom)]
    A, B, C, D = scipy.signal.tf2ss(*lists)
    Q = np.linalg.qr(np.random.default_rng(seed).normal(size=A.shape))[0]

    def passes(form, *model):
        typed = {name: text(x, digits) for name, x in zip("ABCD", model, strict=True)}
        return ltigrade.check(NAME, {"G": f"({top})/({3 * bottom})", "form": form}, typed).correct

    assert passes("controllable", A, B, C, D) and passes("observable", A.T, C.T, B.T, D)
    assert passes("any", Q.T @ A @ Q, Q.T @ B, C @ Q, D)
    assert not passes("any", Q.T @ A @ Q, Q.T @ B, 1.1 * C @ Q, D)


@pytest.mark.parametrize(
    ("line", "typed", "forms"),
    [
        (G, "[0 1; -2 -3] | [0; 1] | [5 1] | 2", "any minimal controllable"),
        (G, "[-3 -2; 1 0] | [1 0] | [1; 5] | [2]", "any minimal controllable"),
        (G, "[0 -2; 1 -3] | [5; 1] | [0 1] | 2", "any minimal observable"),
        (G, "[-3 1; -2 0] | [1; 5] | [1 0] | 2", "any minimal observable"),
        (G, "[0 1; -2 -3] | [1; 2] | [1 0] | 2", "any minimal"),
        (G, "[0 1; -2 -3] | [0; 2] | [5/2 1/2] | 2", "any minimal"),
        (G, "diag(-2, -1) | [3; 2] | [-1 2] | 2", "any minimal modal"),
        (G, "diag(-2, -1, 7) | [3; 2; 0] | [-1 2 1] | 2", "any modal"),
        (G, "[0 1 0; 0 0 1; 0 -2 -3] | [0; 0; 1] | [0 5 1] | 2", "any controllable"),
        (G, "[0 1; -2 -3] | [0; 1] | [5 1] | 0", ""),
        (G, "[0 1; -2 -3] | [0; 1; 0] | [5 1] | 2", ""),
        (G, "[0 1; -2 -3] | [0; 1] | [5.1 1] | 2", ""),
        (G, "[8.0 6.0; -15.0 -11.0] | [-1.0; 2.0] | [11.0 7.0] | 2.0", ""),
        ("G=6/(s^2 + 3s + 2)", "[0 1; -2 -3] | [0; 6] | [1 0] | 0", "any minimal controllable"),
        ("G=(s + 1)/((s + 1)(s + 2))", "-2 | 1 | 1 | 0", " ".join(FORMS)),
        ("G=(s + 1)/((s + 1)(s + 2))", "[0 1; -2 -3] | [0; 1] | [1 1] | 0", "any controllable"),
        ("G=1/(s + 1)^2", "[-1 0; 1 -1] | [1; 0] | [0 1] | 0", "any minimal modal"),
        ("G=2/(s^2 + 2s + 5)", "[-1 -2; 2 -1] | [1; 0] | [0 1] | 0", "any minimal modal"),
        ("G=2/(s^2 + 2s + 5)", "diag(-1+2i, -1-2i) | [1; 1] | [-i/2, i/2] | 0", "any minimal modal"),
        ("G=1/(s^2 - 2)", "diag(1.41, -1.41) | [1; 1] | [0.354 -0.354] | 0", "any minimal modal"),
        ("G=1/(s^2 - 2)", "diag(1.4, -1.4) | [1; 1] | [0.35 -0.35] | 0", ""),
        ("G=1/(s(s + 1))", "[0 1; 0.001 -1] | [0; 1] | [1 0] | 0", ""),
        ("G=1/(s + 1)", "diag(-1, 3) | [1; 1] | [1 0.001] | 0", ""),
        ("G=(s + 1.001)/((s + 1)(s + 2))", "-2.001 | 1 | 1 | 0", ""),
        ("G=1/(z - 0.9995)", "1.001 | 1 | 1 | 0", ""),
        (
            "equation=m y'' + b y' + k y = u",
            "[0, 1; -k/m, -b/m] | [0; 1/m] | [1 0] | 0",
            "any minimal controllable",
        ),
        ("equation=m y'' + b y' + k y = u", "[0, 1/m; -k, -b/m] | [0; 1] | [1 0] | 0", "any minimal"),
        ("equation=y(k) = 0.9y(k-1) + u(k)", "0.9 | 1 | 0.9 | 1", "any minimal controllable modal"),
        ("G=[1/(s + 1), 1/(s + 2)]", "diag(-1, -2) | eye(2) | [1 1] | 0", "any minimal controllable modal"),
        (
            "G=[1/(s + 1), 1/(s + 2)]",
            "[0 0 1 0; 0 0 0 1; -2 0 -3 0; 0 -2 0 -3] | [0 0; 0 0; 1 0; 0 1] | [2 1 1 1] | [0 0]",
            "any controllable",
        ),
    ],
)
def test_an_answer_passes_in_just_the_forms_that_it_has(line, typed, forms):
    results = {form: ltigrade.check(NAME, givens(line) | {"form": form}, answer(typed)) for form in FORMS}
    assert {form for form, result in results.items() if result.correct} == set(forms.split())
    assert {result.verdict for result in results.values()} <= {"correct", "partial", "incorrect"}


@pytest.mark.parametrize(
    ("line", "typed", "code"),
    [
        (f"{G} | form=controllable", "[0 1; 2 3] | [0; 1] | [5 1] | 2", "companion_sign"),
        (f"{G} | form=controllable", "[0 1; -3 -2] | [0; 1] | [5 1] | 2", "companion_reversed"),
        (f"{G} | form=controllable", "[-2 -3; 1 0] | [1; 0] | [1 5] | 2", "companion_reversed"),
        (f"{G} | form=observable", "[0 -2; 1 -3] | [1; 5] | [0 1] | 2", "numerator_reversed"),
        (f"{G} | form=controllable", "[0 1; -2 -3] | [0; 1] | [9 7] | 2", "feedthrough_in_numerator"),
        (f"{G} | form=any", "[0 1; -2 -3] | [0; 1] | [5 1] | 0", "feedthrough_missing"),
        (f"{G} | form=observable", "[0 1; -2 -3] | [0; 1] | [5 1] | 2", "wrong_form"),
        (f"{G} | form=minimal", "diag(-2, -1, 7) | [3; 2; 0] | [-1 2 1] | 2", "not_minimal"),
        (f"{G} | form=modal", "diag(1, 2) | [1; 1] | [4 -3] | 2", "root_sign"),
        ("G=s/(2s^2 + 6s + 4) | form=controllable", "[0 1; -4 -6] | [0; 1] | [0 1] | 0", "not_normalised"),
    ],
)
def test_typical_mistakes(line, typed, code):
    assert_mistake(NAME, givens(line), answer(typed), code)


@pytest.mark.parametrize(
    ("form", "typed", "right"),
    [
        ("any", {"A": "[8 6; -15 -11]"}, True),
        ("any", {"A": "[-1 0; 0 -1]"}, False),
        ("any", {"A": "diag(-1, -2)", "B": "[1; 0]"}, False),
        ("any", {"A": "diag(-1, -2)", "C": "[1 7]"}, True),
        ("any", {"B": "[3; 0; 1]"}, True),
        ("minimal", {"B": "[3; 0; 1]"}, False),
        ("modal", {"C": "[3 7]"}, True),
        ("any", {"C": "[0 0]"}, False),
        ("controllable", {"C": "[1 5]"}, True),
        ("controllable", {"A": "[0 1; -2 -3]", "C": "[1 5]"}, False),
        ("controllable", {"A": "[0 -2; 1 -3]"}, False),
    ],
)
def test_a_field_is_right_if_some_right_answer_has_it(form, typed, right):
    assert ltigrade.check(NAME, givens(f"{G} | form={form}"), typed, ask=[*typed]).correct == right


def test_a_slip_in_the_transfer_function_is_followed():
    given = {"equation": "y'' + 3y' + 2y = u' + 5u"}
    parts = Part("a", "transfer_function", given, 1), Part("b", NAME, given, 1)
    typed = {"a": {"answer": "(s + 5)/(s^2 - 3s - 2)"}, "b": answer("[3 2; 1 0] | [2; 0] | [1/2 5/2] | 0")}
    assert "follow_through" in mark_question(Question("q", parts), typed)["b"].mistakes


@pytest.mark.parametrize("form", FORMS)
def test_the_steps_are_true(form):
    for line in (
        G,
        "G=(s + 3)/((2s + 2)(s + 1)(s^2 + 4))",
        "G=[1/(s + 1), 1/(s + 2); 2/(s + 1), s/(s + 1)^2]",
    ):
        true_solutions(Problem(NAME, givens(line) | {"form": form}))


MATLAB = """sys =

  A =
       x1  x2
   x1  -3  -2
   x2   1   0

  B =
       u1
   x1   1
   x2   0

  C =
       x1  x2
   y1   1   5

  D =
       u1
   y1   2

Continuous-time state-space model.
"""


@pytest.mark.parametrize(
    "typed",
    [
        MATLAB,
        str(control.ss([[-3, -2], [1, 0]], [[1], [0]], [[1, 5]], 2)),
        "A_c = [0 1; -2 -3], b = [0; 1], c^T = [5 1], d = 2",
    ],
)
def test_a_whole_model_in_one_text(typed):
    assert ltigrade.check(NAME, givens(f"{G} | form=controllable"), typed).correct


@pytest.mark.parametrize("form", FORMS)
def test_the_exported_answer_is_right(form):
    solved = Problem(NAME, givens(f"{G} | form={form}"))._solved
    assert solved.is_right({each.field: each.value for each in solved.quantity.canonical()})

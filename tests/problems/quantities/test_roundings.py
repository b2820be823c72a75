"""Decimals where many gains or realizations are right. Each is right if a right answer rounds to it."""

import numpy as np
import pytest
import scipy.optimize

import ltigrade
from tests.problems.types.system_structure.oracles import text

SENSITIVE = {"A": "[3 -2 2; 2 -1 1; 3 2 0]", "B": "[0 -2; -2 -2; -1 -2]", "poles": "-5, -5, -5"}


def skewed_model(seed):
    """G, and a realization of it in coordinates whose condition number is up to 100."""
    rng = np.random.default_rng(seed)
    (p, m), n = [(1, 1), (1, 2), (2, 2)][seed % 3], 2 + seed % 4
    poles = rng.choice([-1, -2, -3, -4, -5, -8], n, replace=False)
    B, C = (rng.choice([-2, -1, 1, 2, 3], shape) for shape in ((n, m), (p, n)))
    entries = (
        [
            " + ".join(f"({c * b})/(s + {-x})" for c, b, x in zip(row, column, poles, strict=True))
            for column in B.T
        ]
        for row in C
    )
    U, V = (np.linalg.qr(rng.normal(size=(n, n)))[0] for _ in "UV")
    T = U @ np.diag(np.geomspace(1, (10, 100)[seed % 2], n)) @ V
    G = "[" + "; ".join(map(", ".join, entries)) + "]"
    return G, np.linalg.solve(T, np.diag(poles) @ T), np.linalg.solve(T, B), C @ T


def verdict(G, digits, **model):
    typed = {name: text(x, digits) for name, x in model.items()}
    return ltigrade.check("realization", {"G": G}, typed).verdict


def least_miss(A, B, C, scale):
    """From (A, scale·B, C) at three digits to an exact realization, in units of what rounding allows."""
    n = len(A)

    def flat(*matrices):
        return np.concatenate([x.ravel() for x in matrices])

    typed = np.array([float(f"{x:.3g}") for x in flat(A, scale * B, C)])
    unit = 10 ** (np.floor(np.log10(abs(typed))) - 2)
    centre, radius = typed + np.sign(typed) * unit / 4, 0.75 * unit

    def room(x):
        T = np.eye(n) + x[:-1].reshape(n, n) / 100
        misses = (flat(np.linalg.solve(T, A @ T), np.linalg.solve(T, B), C @ T) - centre) / radius
        return np.r_[x[-1] - misses, x[-1] + misses]

    start = np.r_[np.zeros(n * n), 100]
    bound = {"type": "ineq", "fun": room}
    return scipy.optimize.minimize(lambda x: x[-1], start, constraints=bound, options={"maxiter": 500}).fun


@pytest.mark.parametrize("seed", range(12))
def test_a_realization_passes_just_if_a_right_one_rounds_to_it(seed):
    G, A, B, C = skewed_model(seed)
    assert verdict(G, 3, A=A, B=B, C=C) == verdict(G, 5, A=A, B=B, C=C) == "correct"
    assert verdict(G, 6, A=A, B=1.05 * B, C=C) in ("partial", "incorrect")
    off = verdict(G, 3, A=A, B=1.05 * B, C=C)
    assert off == "undecided" or (off == "correct") == (least_miss(A, B, C, 1.05) < 1)


def test_a_rounded_realization_may_have_a_spare_state():
    Q = np.linalg.qr(np.random.default_rng(1).normal(size=(3, 3)))[0]
    A, C = Q.T @ np.diag([-1, -2, -7]) @ Q, [[1, 1, 1]] @ Q
    for hidden, due in ((0, "correct"), (0.1, "partial")):
        assert verdict("1/(s + 1) + 3/(s + 2)", 3, A=A, B=Q.T @ [[1], [3], [hidden]], C=C) == due


@pytest.mark.parametrize(("C", "right"), [("[-0.378i, 0.378i]", True), ("[-0.397i, 0.397i]", False)])
def test_complex_decimals(C, right):
    typed = {"A": "diag(-0.5 + 1.32i, -0.5 - 1.32i)", "B": "[1; 1]", "C": C}
    result = ltigrade.check("realization", {"G": "1/(s^2 + s + 2)", "form": "modal"}, typed)
    assert result.verdict == ("correct" if right else "partial")


def test_a_gain_whose_digits_leave_the_loop_unstable_goes_to_review():
    """It is 5% off one right gain, and yet a rounding of another."""
    A, B = np.array([[3, -2, 2], [2, -1, 1], [3, 2, 0]]), np.array([[0, -2], [-2, -2], [-1, -2]])
    K = np.array([[43.2, -59.4, 11.0], [-330, 458, -82.9]])
    assert np.linalg.eigvals(A - B @ K).real.max() > 7
    result = ltigrade.check("pole_placement", SENSITIVE, text(K, 3))
    assert result.verdict == "undecided" and "more digits" in result.feedback
    assert ltigrade.check("pole_placement", SENSITIVE, text(K + 0.001, 6)).verdict == "incorrect"


@pytest.mark.parametrize("first", ["0.666", "0.667"])
def test_a_true_rounding_may_miss_a_pole_on_the_boundary(first):
    given = {"A": "[2 0; 0 1]", "B": "[3 0; 0 3]", "poles": "0, -1"}
    assert ltigrade.check("pole_placement", given, f"[{first}, 0; 0, 0.667]").correct


def test_a_rounding_need_not_keep_the_loop_stable_at_every_value_of_a_parameter():
    given = {"A": "[a 0; 0 1]", "B": "[3 0; 0 3]", "poles": "-1, -4"}
    assert ltigrade.check("pole_placement", given, "[0.333(a + 1), 0; 0, 1.67]").correct
    assert ltigrade.check("pole_placement", given, "[0.35(a + 1), 0; 0, 1.67]").verdict == "incorrect"

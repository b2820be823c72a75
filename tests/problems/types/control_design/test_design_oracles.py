"""Keys and verdicts against python-control, SciPy and NumPy, on drawn and on random systems."""

import random

import control
import numpy as np
import pytest
import scipy.linalg
import scipy.signal

import ltigrade
from ltigrade.algebra.numbers.scalars import to_complex
from ltigrade.problems.problem import Problem

TIMES = ("continuous", "discrete")


def floats(matrix):
    return np.array([[to_complex(x).real for x in row] for row in matrix.rows])


def text(array, digits):
    def rounded(x):
        return f"{x:#.{digits}g}".removesuffix(".")

    return "[" + "; ".join(", ".join(map(rounded, row)) for row in array) + "]"


def whole(array):
    return str(np.asarray(array).tolist())


def random_system(rng, discrete, most=8):
    n = rng.randint(1, most)
    m = rng.randint(1, min(n, 3))
    while True:
        A = np.array([[rng.randint(-3, 3) for _ in range(n)] for _ in range(n)]) / (4 if discrete else 1)
        B = np.array([[rng.randint(-2, 2) for _ in range(m)] for _ in range(n)])
        if np.linalg.matrix_rank(control.ctrb(A, B)) == n and np.linalg.matrix_rank(B) == m:
            return A, B


def givens_of(posed, *names):
    given = posed.instances[0].given
    return [floats(given.matrix(name)) for name in names]


def assert_regulator(given):
    posed = Problem("lqr", given)
    A, B, Q, R = givens_of(posed, "A", "B", "Q", "R")
    K, P, poles = (control.dlqr if given["time"] == "discrete" else control.lqr)(A, B, Q, R)
    key = posed.key_values()
    for name, due in (("P", P), ("K", K)):
        assert floats(key[name]) == pytest.approx(due, rel=1e-6, abs=1e-8 * abs(due).max()), given
    assert posed.check({"P": text(P, 4), "K": text(K, 4)}).correct, given
    assert not posed.check({"P": text(P, 4), "K": text(1.05 * K, 4)}).correct or abs(K).max() < 1e-12, given
    (plot,) = posed.solution(plots=True).plots
    assert np.poly(plot.poles) == pytest.approx(np.poly(poles), rel=1e-4, abs=1e-6), given


def assert_lyapunov(given):
    posed = Problem("lyapunov_equation", given)
    A, Q = givens_of(posed, "A", "Q")
    if given["time"] == "discrete":
        P = scipy.linalg.solve_discrete_lyapunov(A.T, Q)
    else:
        P = scipy.linalg.solve_continuous_lyapunov(A.T, -Q)
    assert floats(posed.key_values()["answer"]) == pytest.approx(P, rel=1e-6, abs=1e-8 * abs(P).max()), given
    posed.solution()


def assert_placed(name, given):
    posed = Problem(name, given)
    gain, poles = (
        floats(posed.key_values()["answer"]),
        [*map(to_complex, posed.instances[0].given.roots("poles"))],
    )
    A, port = givens_of(posed, "A", "C" if "C" in given else "B")
    A, B, K = (A.T, port.T, gain.T) if "C" in given else (A, port, gain)
    if B.shape[1] == 1:
        due = np.atleast_2d(control.acker(A, B, poles))
        assert K == pytest.approx(due, rel=1e-6, abs=1e-8 * abs(due).max()), given
    else:
        assert np.poly(A - B @ K) == pytest.approx(np.poly(poles).real, rel=1e-4, abs=1e-4), given
    for method in posed.methods:
        posed.solution(method)
    return posed


@pytest.mark.parametrize("time", TIMES)
def test_drawn_problems(time, count=4):
    for size in (2, 3):
        drawn = {
            name: [
                each["given"]
                for each in ltigrade.generate(name, count=count, seed="oracle", size=size, time=time)
            ]
            for name in ("lqr", "lyapunov_equation", "pole_placement", "observer_gain")
        }
        for regulator, lyapunov, feedback, observer in zip(*drawn.values(), strict=True):
            assert_regulator(regulator)
            assert_lyapunov(lyapunov)
            assert_placed("pole_placement", feedback)
            assert_placed("observer_gain", observer)


@pytest.mark.parametrize("time", TIMES)
def test_random_regulators(time, count=6):
    rng = random.Random(time)
    for _ in range(count):
        A, B = random_system(rng, time == "discrete")
        Q, R = (np.diag([rng.randint(1, 9) for _ in range(size)]) for size in B.shape)
        assert_regulator({"A": whole(A), "B": whole(B), "Q": whole(Q), "R": whole(R), "time": time})


@pytest.mark.parametrize("time", TIMES)
def test_random_lyapunov_equations(time, count=6):
    rng = random.Random(time)
    for _ in range(count):
        A, B = random_system(rng, time == "discrete")
        A = A / 8 if time == "discrete" else A - 20 * np.eye(len(A))
        assert_lyapunov({"A": whole(A), "Q": whole(B @ B.T), "time": time})


def test_random_placements_and_their_roundings(count=12):
    """SciPy's gain for several inputs is far from ours. It passes at three digits, and not when 5% off."""
    rng = random.Random("placement")
    for turn in range(count):
        A, B = random_system(rng, discrete=False, most=6)
        poles = [-x for x in rng.sample(range(4, 12), len(A))]
        K = scipy.signal.place_poles(A, B, poles, maxiter=3, rtol=-1).gain_matrix
        given = {"poles": str(poles)} | (
            {"A": whole(A.T), "C": whole(B.T)} if turn % 2 else {"A": whole(A), "B": whole(B)}
        )
        posed = assert_placed("observer_gain" if turn % 2 else "pole_placement", given)
        gain = np.where(abs(K) < 1e-9, 0, K).T if turn % 2 else np.where(abs(K) < 1e-9, 0, K)
        for digits in (3, 4, 16):
            assert posed.check(text(gain, digits)).correct, (given, text(gain, digits))
        assert posed.check(text(1.05 * gain, 4)).verdict in ("partial", "incorrect"), given


def test_roundings_of_gains_for_one_repeated_pole(count=12):
    """Any mixture of the inputs, after any first feedback, gives a right gain with a single Jordan block."""
    rng, tried = random.Random("repeated"), 0
    while tried < count:
        A, B = random_system(rng, discrete=False, most=4)
        n, m = B.shape
        if m == 1:
            continue
        first, mixture = (
            np.array([[rng.uniform(-1, 1) for _ in range(w)] for _ in range(m)]) for w in (n, 1)
        )
        K = first + mixture @ np.atleast_2d(control.acker(A - B @ first, B @ mixture, [-5] * n))
        posed = Problem("pole_placement", {"A": whole(A), "B": whole(B), "poles": str([-5] * n)})
        is_stable = np.linalg.eigvals(A - B @ np.vectorize(lambda x: float(f"{x:.3g}"))(K)).real.max() < 0
        due = "correct" if is_stable else "undecided"
        assert posed.check(text(K, 3)).verdict == due, (posed.given, text(K, 3))
        assert not posed.check(text(1.05 * K, 4)).correct, (posed.given, text(1.05 * K, 4))
        tried += 1

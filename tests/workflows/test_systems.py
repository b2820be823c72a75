import control
import numpy as np
import pytest
import sympy as sp
from scipy import signal

import ltigrade
from ltigrade.workflows.check import problem_of

MATRICES = ([[0, 1], [-0.2, -0.3]], [[0], [1]], [[1, 0]], [[0]])
TEXTS = {"A": "[0, 1; -0.2, -0.3]", "B": "[0; 1]", "C": "[1, 0]"}
s, z = sp.symbols("s z")


@pytest.mark.parametrize(
    ("system", "time"),
    [
        (control.ss(*MATRICES), "continuous"),
        (control.ss(*MATRICES, True), "discrete"),
        (control.ss(*MATRICES, 0.1), "discrete"),
        (signal.StateSpace(*MATRICES), "continuous"),
        (signal.StateSpace(*map(np.float32, MATRICES)), "continuous"),
        (signal.dlti(*MATRICES), "discrete"),
    ],
)
def test_a_type_gets_the_givens_that_it_takes_with_their_shortest_decimals(system, time):
    assert problem_of("transfer_function", system).given == TEXTS | {"time": time}
    assert problem_of("eigenvalues", {"system": system}).given == {"A": TEXTS["A"]}


def test_other_givens_stand_beside_a_system():
    system = control.ss([[-1, 2], [0, -3]], [[1], [1]], [[1, 0]], [[0.5]])
    y = ltigrade.solve("output_response", {"system": system, "x0": [1, 2], "u": "1"}).to_sympy()
    times = np.linspace(0, 2, 5)
    expected = control.forced_response(system, times, np.ones(5), [1, 2]).outputs
    assert [float(y.subs("t", time)) for time in times] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("system", "expected"),
    [
        (control.tf([2, 0, -1], [1, 0.1, 1e-5]), (2 * s**2 - 1) / (s**2 + s / 10 + sp.Rational(1, 10**5))),
        (control.tf([1], [1, -0.5], True), 2 / (2 * z - 1)),
        (control.zpk([-1], [-2, -3], 4), 4 * (s + 1) / (s + 2) / (s + 3)),
        (control.tf([[[1], [2]]], [[[1, 1], [1, 0]]]), sp.Matrix([[1 / (s + 1), 2 / s]])),
        (signal.TransferFunction([-1, 3], [1, 3, 2]), (3 - s) / (s**2 + 3 * s + 2)),
        (signal.TransferFunction([[0, 1], [1, 0]], [1, 2]), sp.Matrix([1, s]) / (s + 2)),
        (signal.ZerosPolesGain([], [-1 + 2j, -1 - 2j], -0.5), -1 / (2 * (s**2 + 2 * s + 5))),
        (signal.ZerosPolesGain([0], [0.1], 3, dt=1), 30 * z / (10 * z - 1)),
    ],
)
def test_a_transfer_function_becomes_g(system, expected):
    found = ltigrade.solve("transfer_function", system).to_sympy()
    assert sp.simplify(sp.Matrix([found - expected])).is_zero_matrix


def test_a_system_may_be_the_answer():
    system = control.ss(*MATRICES)
    assert ltigrade.check("transfer_function", system, control.tf([1], [1, 0.3, 0.2])).correct
    assert not ltigrade.check("transfer_function", system, control.tf([1], [1, 0.3, -0.2])).correct


@pytest.mark.parametrize(
    ("type", "given", "cause"),
    [
        ("expm", control.ss(*MATRICES, True), "this system is in discrete time"),
        ("eigenvalues", control.tf([1], [1, 1]), "Give a state-space one"),
        ("lipschitz", control.ss(*MATRICES), "takes no system"),
        ("expm", {"system": "[1]"}, "must be a system of python-control"),
        ("expm", {"system": control.ss(*MATRICES), "A": "[1]"}, "A is part of the system already"),
        ("stability", {"system": control.ss(*MATRICES), "time": "discrete"}, "time is part of the system"),
        ("expm", signal.StateSpace([[np.nan]], [[1]], [[1]], [[0]]), "not a finite number"),
    ],
)
def test_what_does_not_fit_is_refused(type, given, cause):
    with pytest.raises(ltigrade.InputError, match=cause):
        ltigrade.solve(type, given)
    assert ltigrade.check(type, given, "1").verdict == "error"

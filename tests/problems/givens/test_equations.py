"""A system that is given by G or by an equation."""

import random

import numpy as np
import pytest

import ltigrade
from ltigrade.notation.write.plain import to_plain
from ltigrade.problems.models.system import System
from ltigrade.problems.problem import given_tree, problem

SECOND_ORDER = "(s + 5)/(s^2 + 3s + 2)"
EQUATIONS = [
    ("y'' + 3y' + 2y = u' + 5u", SECOND_ORDER),
    ("ÿ + 3ẏ + 2y = u̇ + 5u", SECOND_ORDER),
    (r"\ddot{y}(t) + 3\dot y + 2y(t) = \dot{u} + 5u", SECOND_ORDER),
    ("d^2y/dt^2 + 3 dy/dt + 2y = du/dt + 5u", SECOND_ORDER),
    (r"\frac{d^2y}{dt^2} + 3\frac{\mathrm{d}y(t)}{\mathrm{d}t} + 2y = \frac{d}{dt}u + 5u", SECOND_ORDER),
    ("d²y/dt² + 3(d/dt)y + 2y = u′ + 5u", SECOND_ORDER),
    ("yddot = 5u + udot - 2(y + 1.5 y_dot)", SECOND_ORDER),
    ("y^(4) + y''' + y″ + y = u", "1/(s^4 + s^3 + s^2 + 1)"),
    ("my'' + by' + ky = u", "1/(m s^2 + b s + k)"),
    ("m x'' + b x' + k x = f(t)", "1/(m s^2 + b s + k)"),
    (r"J \ddot\theta + b \dot\theta = u", "1/(J s^2 + b s)"),
    ("y'' + 2 zeta wn y' + wn^2 y = wn^2 u", "wn^2/(s^2 + 2 zeta wn s + wn^2)"),
    ("y' = -(y - u)/tau", "1/(tau s + 1)"),
    ("y(k) = 0.9y(k-1) + u(k-1)", "1/(z - 0.9)"),
    ("y[n] - 1/2 y[n-1] = x[n] + x[n-2]", "(1 + z^-2)/(1 - z^-1/2)"),
    ("y(k+2) + 3y(k+1) + 2y(k) = u(k+1)", "z/(z^2 + 3z + 2)"),
    ("y_{k+1} = a y_k + u_k", "1/(z - a)"),
    ("y(t+1) = 0.5y(t) + u(t)", "1/(z - 1/2)"),
]


@pytest.mark.parametrize(("equation", "transfer"), EQUATIONS)
def test_an_equation_is_read_in_the_usual_notations(equation, transfer):
    given = {"equation": equation}
    assert ltigrade.check("transfer_function", given, transfer).correct
    assert not ltigrade.check("transfer_function", given, f"2*({transfer})").correct
    assert " A" not in str(ltigrade.solve("transfer_function", given)).replace("Answer", "")


@pytest.mark.parametrize(
    ("G", "read"),
    [
        ("K/(Ts+1)", "G(s) = K/(T*s + 1)"),
        ("1/(ms^2+bs+k)", "G(s) = 1/(m*s^2 + b*s + k)"),
        ("1/(RCs+1)", "G(s) = 1/(R*C*s + 1)"),
        ("1/(τs+1)", "G(s) = 1/(tau*s + 1)"),
        ("Ts*z/(z-1)", "G(z) = T_s*z/(z - 1)"),
        ("(s+z)/(s+p)", "G(s) = (s + z)/(s + p)"),
        ("1/(p+1)", "G(s) = 1/(s + 1)"),
        (r"G(s) = \frac{s+3}{s(s+2)}", "G(s) = (s + 3)/(s*(s + 2))"),
        ("[1/(s+1) 2/(s+2)]", "G(s) = [1/(s + 1), 2/(s + 2)]"),
    ],
)
def test_the_variable_of_a_fraction_is_no_part_of_a_name(G, read):
    assert to_plain(problem("poles_zeros", {"G": G}).given_formulas()["G"]) == read


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"equation": "y' + y^2 = u"}, "must be linear"),
        ({"equation": "y' + y u = u"}, "must be linear"),
        ({"equation": "y' + t y = u"}, "depends on time"),
        ({"equation": "y[n+1] = n y[n] + u[n]"}, "depends on time"),
        ({"equation": "y' + y(t-1) = u"}, "mixes derivatives with shifts"),
        ({"equation": "y' + y = u + 1"}, "neither y nor u"),
        ({"equation": "y' + y = 0"}, "no input"),
        ({"equation": "y' + y"}, "needs one '='"),
        ({"equation": "y(k+9) = u(k)"}, "limit of 8"),
        ({"G": "exp(-s)/(s+1)"}, "ratio of polynomials"),
        ({"G": "1/Ts"}, "could mean"),
        ({"G": "3"}, "mere gain"),
        ({"G": "1/(s+1)^9"}, "limit of 8"),
        ({"G": "1/z", "time": "continuous"}, "says otherwise"),
        ({"G": "1/z", "A": "1"}, "does not go with G"),
        ({}, "Or give G or equation"),
    ],
)
def test_what_is_no_such_system_is_refused(given, cause):
    with pytest.raises(ltigrade.InputError, match=cause):
        ltigrade.solve("transfer_function", given)


def test_the_model_of_a_transfer_matrix_is_minimal():
    rng = random.Random(1)
    for _ in range(25):
        shape = rng.randint(1, 3), rng.randint(1, 3)
        residues = [
            np.array([[rng.randint(1, 2) for _ in range(shape[1])] for _ in range(shape[0])]) for _ in "ab"
        ]
        rows = (
            ", ".join(f"{a}/(s + 1) + {b}/(s + 2)" for a, b in zip(*pair, strict=True))
            for pair in zip(*residues, strict=True)
        )
        quantity = problem("transfer_function", {"G": f"[{'; '.join(rows)}]"}).instances[0].quantity
        system = quantity[System.from_givens]
        assert system.A.height == sum(map(np.linalg.matrix_rank, residues))  # Gilbert's count
        assert system.transfer == quantity.given.fractions("G")


@pytest.mark.parametrize(
    ("name", "text", "read"),
    [
        ("equation", "y'+y=sin(t)", "y' + y = sin(t)"),
        ("y0", "y(-1)=1", "1"),
        ("at", "N", "N"),
        ("at", "k", "k"),
    ],
)
def test_a_given_can_be_previewed_by_itself(name, text, read):
    assert to_plain(given_tree("output_response", name, text, discrete=True)) == read

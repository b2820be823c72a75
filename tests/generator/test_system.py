"""Nothing drawn is degenerate. The oracle is the Laplace or Z-transform, worked by SymPy."""

import pytest
import sympy

from ltigrade.algebra.numbers.scalars import to_complex
from tests.generator.systems import exact, jordan_structure, systems

s = sympy.Symbol("s")


def poles(column):
    """The monic common denominator of a column of transforms."""
    return sympy.Poly(sympy.lcm([sympy.denom(sympy.cancel(entry)) for entry in column]), s).monic()


@pytest.mark.parametrize("structure", ["distinct", "complex", "J2(a)", "J2(a) + J1(b)"])
@pytest.mark.parametrize("time", ["continuous", "discrete"])
def test_every_mode_shows_in_every_response(structure, time):
    for system in systems(4, structure=structure, time=time, input="step"):
        A, B, C, x0 = map(exact, (system.A, system.B, system.C, system.x0))
        characteristic = sympy.Poly(A.charpoly(s).as_expr(), s)
        resolvent = (s * A**0 - A).adjugate("berkowitz") / characteristic.as_expr()
        step = int(system.u[0, 0].terms[0][2]) / (s - 1 if system.discrete else s)
        for source in (B, x0, x0 + B * step):
            assert poles(C * resolvent * source).rem(characteristic).is_zero


def test_a_hidden_mode_cancels_one_pole():
    for system in systems(4, structure="distinct", size=3, hidden_mode=True):
        A, B, C = map(exact, (system.A, system.B, system.C))
        assert sympy.Matrix.hstack(B, A * B, A * A * B).rank() == 2
        assert sympy.Matrix([[(C * A ** (i + j) * B)[0] for i in range(3)] for j in range(3)]).rank() == 2


@pytest.mark.parametrize("time", ["continuous", "discrete"])
@pytest.mark.parametrize("kind", ["exponential", "resonant"])
def test_only_a_resonant_input_sits_on_an_eigenvalue(kind, time):
    for system in systems(8, structure="distinct", time=time, input=kind):
        ((rate, _, _),) = system.u[0, 0].terms
        assert (to_complex(rate) in map(complex, jordan_structure(system.A))) == (kind == "resonant")


def test_several_inputs_and_outputs():
    (system,) = systems(1, size=3, input=("sinusoid", "impulse"), outputs=2, feedthrough=False)
    assert [m.shape for m in (system.B, system.C, system.D, system.u)] == [(3, 2), (2, 3), (2, 2), (2, 1)]
    assert system.D.is_zero()
    assert to_complex(system.u[0, 0].at(1)).imag == pytest.approx(0)
    assert system.u[1, 0].impulses


def test_there_is_no_input_unless_one_is_named():
    (system,) = systems(1)
    assert system.u is None
    assert not system.some_input.is_zero()


@pytest.mark.parametrize(
    ("damping", "sign"), [("undamped", -1), ("underdamped", -1), ("critical", 0), ("overdamped", 1)]
)
def test_a_mass_and_spring_is_in_its_regime(damping, sign):
    for system in systems(6, story="mass_spring_damper", damping=damping):
        m, b, k = (int(system.story[name]) for name in "mbk")
        assert sympy.sign(b * b - 4 * m * k) == sign
        assert (b == 0) == (damping == "undamped")
        assert exact(system.A) * m == sympy.Matrix([[0, m], [-k, -b]])
        assert exact(system.B) * m == sympy.Matrix([0, 1])

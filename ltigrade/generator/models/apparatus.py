"""The stories of a control course: linear models with two states, each from two laws of physics."""

from collections.abc import Callable, Mapping
from functools import partial
from math import isqrt, lcm
from typing import NamedTuple, TypeAlias

from flint import fmpq

from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.scalars import HALF, ONE, ZERO, Scalar, reciprocal
from ltigrade.generator.draws import Draws

Numbers: TypeAlias = Mapping[str, Scalar]


class Law(NamedTuple):
    """storage·ẋ = terms·(x₁, x₂, u), for one state."""

    reason: str
    storage: Scalar
    terms: tuple[Scalar, Scalar, Scalar]


class Apparatus(NamedTuple):
    scene: str
    data: str  # with a placeholder for each number
    state: str
    names: tuple[str, ...]  # of its numbers, in the order in which `laws` takes them and `draw` gives them
    laws: Callable[..., tuple[Law, Law]]
    draw: Callable[[Draws], tuple[Scalar | int, ...]]
    output: int = 0  # the state that is measured

    def laws_for(self, numbers: Numbers) -> tuple[Law, Law]:
        return self.laws(*(numbers[name] for name in self.names))

    def drawn(self, draws: Draws) -> dict[str, Scalar]:
        return {name: ONE * x for name, x in zip(self.names, self.draw(draws), strict=True)}

    def matrices(self, numbers: Numbers, divided: bool = True) -> dict[str, Matrix]:
        """Raises `ZeroDivisionError` if a state has no storage."""
        table = Matrix(
            [x * reciprocal(law.storage) if divided else x for x in law.terms]
            for law in self.laws_for(numbers)
        )
        C = Matrix([Matrix.identity(2).rows[self.output]])
        return {"A": table.part((0, 1), (0, 1)), "B": table.part((0, 1), (2,)), "C": C}


def _has_whole_roots(linear: int, constant: int) -> bool:
    """Whether s² + linear·s + constant has two different roots with whole real and imaginary parts."""
    square = abs(linear * linear - 4 * constant)
    return square > 0 and isqrt(square) ** 2 == square


def _pendulum(side: int, mass: Scalar, length: Scalar, friction: Scalar, gravity: Scalar) -> tuple[Law, Law]:
    torques = (
        "The moment of inertia, mass times length squared, times the angular acceleration is the sum of the "
        "torques. That of gravity is weight times length times the sine of the angle, which is about the "
        "angle."
    )
    return (
        Law("The angle changes at the angular velocity.", ONE, (ZERO, ONE, ZERO)),
        Law(torques, mass * length * length, (mass * gravity * length * side, -friction, ONE)),
    )


def _draw_pendulum(side: int, draws: Draws) -> tuple[Scalar | int, ...]:
    """With a gravity of 10, these lengths are 10/k."""
    pairs = [(d, k) for k in (4, 5, 10, 20) for d in range(1, 13) if _has_whole_roots(d, -side * k)]
    damping, stiffness = draws.choice(pairs)
    length = fmpq(10, stiffness)
    masses = {
        4: (fmpq(4, 25), fmpq(8, 25)),
        5: (fmpq(1, 4), HALF, ONE),
        10: (HALF, 1, 2, 3),
        20: (1, 2, 4, 8),
    }
    mass = draws.choice(masses[stiffness])
    return mass, length, mass * length * length * damping, 10


def _circuit(resistance: Scalar, inductance: Scalar, capacitance: Scalar) -> tuple[Law, Law]:
    loop = "Round the loop, the voltages across the inductor, the resistor and the capacitor add up to $u$."
    return (
        Law("The current charges the capacitor.", capacitance, (ZERO, ONE, ZERO)),
        Law(loop, inductance, (-ONE, -resistance, ONE)),
    )


def _draw_circuit(draws: Draws) -> tuple[Scalar | int, ...]:
    damping, stiffness = draws.choice(
        [(d, k) for d in range(1, 9) for k in range(2, 14) if _has_whole_roots(d, k)]
    )
    inductance = fmpq(draws.choice((1, 2, 4, 6, 8, 12)), 4)
    return inductance * damping, inductance, 1 / (inductance * stiffness)


def _motor(
    inertia: Scalar, friction: Scalar, resistance: Scalar, inductance: Scalar, constant: Scalar
) -> tuple[Law, Law]:
    torques = "The current's torque, less that of friction, accelerates the rotor."
    loop = "The voltages across the inductance and the resistance, and the induced one, add up to $u$."
    return Law(torques, inertia, (-friction, constant, ZERO)), Law(
        loop, inductance, (-constant, -resistance, ONE)
    )


def _draw_motor(draws: Draws) -> tuple[Scalar | int, ...]:
    while True:
        mechanical, electrical, torque, induced = (draws.integer(1, most) for most in (3, 8, 4, 4))
        if _has_whole_roots(mechanical + electrical, mechanical * electrical + torque * induced):
            constant = fmpq(draws.choice((torque, induced)))
            inertia, inductance = constant / torque, constant / induced
            return inertia, inertia * mechanical, inductance * electrical, inductance, constant


def _tanks(area1: Scalar, area2: Scalar, valve1: Scalar, valve2: Scalar) -> tuple[Law, Law]:
    first = "The volume in the first tank grows by the inflow, less the flow to the second."
    second = "The volume in the second tank grows by that flow, less its own outflow."
    return Law(first, area1, (-valve1, valve1, ONE)), Law(second, area2, (valve1, -valve1 - valve2, ZERO))


def _draw_tanks(draws: Draws) -> tuple[Scalar | int, ...]:
    while True:
        leaving, arriving, draining = (draws.integer(1, 6) for _ in range(3))
        if _has_whole_roots(leaving + arriving + draining, leaving * draining):
            valve = lcm(leaving, arriving) * draws.choice((HALF, ONE, 2 * ONE))
            return valve / leaving, valve / arriving, valve, valve / arriving * draining


def _pendulum_at(side: int, scene: str) -> Apparatus:
    return Apparatus(
        scene,
        "The mass is {mass} kg, the length {length} m, the viscous friction at the pivot {friction} N m s, "
        "and gravity {gravity} m/s².",
        "The state is the small angle $x_1$ from the vertical and the angular velocity $x_2$. The input is "
        "the torque $u$ at the pivot, and the output is the angle.",
        ("mass", "length", "friction", "gravity"),
        partial(_pendulum, side),
        partial(_draw_pendulum, side),
    )


APPARATUS = {
    "pendulum": _pendulum_at(-1, "A point mass hangs from a pivot on a light rod."),
    "inverted_pendulum": _pendulum_at(1, "A point mass is balanced above a pivot on a light rod."),
    "rlc_circuit": Apparatus(
        "A voltage source drives a resistor, an inductor and a capacitor in series.",
        "The resistance is {resistance} ohms, the inductance {inductance} H and the capacitance "
        "{capacitance} F.",
        "The state is the capacitor's voltage $x_1$ and the current $x_2$ that charges it. The input is the "
        "source's voltage $u$, and the output is the capacitor's voltage.",
        ("resistance", "inductance", "capacitance"),
        _circuit,
        _draw_circuit,
    ),
    "dc_motor": Apparatus(
        "A DC motor turns against viscous friction. One constant gives both its torque from the current and "
        "its induced voltage from the speed.",
        "The constant is {constant} N m/A, the inertia {inertia} kg m² and the friction {friction} N m s. "
        "The armature has a resistance of {resistance} ohms and an inductance of {inductance} H.",
        "The state is the angular velocity $x_1$ and the current $x_2$. The input is the armature's voltage "
        "$u$, and the output is the angular velocity.",
        ("inertia", "friction", "resistance", "inductance", "constant"),
        _motor,
        _draw_motor,
    ),
    "coupled_tanks": Apparatus(
        "Water flows into a tank, through a valve into a second tank, and out of that through a second "
        "valve. The flow through a valve is its coefficient times the difference of the levels on its two "
        "sides.",
        "The tanks have areas of {area1} and {area2} m², and the valves have coefficients of {valve1} and "
        "{valve2} m²/s.",
        "The state is the levels $x_1$ and $x_2$ above the outlet. The input is the inflow $u$, and the "
        "output is the second level.",
        ("area1", "area2", "valve1", "valve2"),
        _tanks,
        _draw_tanks,
        output=1,
    ),
}

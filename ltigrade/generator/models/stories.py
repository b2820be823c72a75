"""Physical systems, with their numbers drawn so that the eigenvalues are whole."""

from typing import NamedTuple

from flint import fmpq

from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.scalars import ONE, ZERO, Scalar
from ltigrade.generator.draws import Draws
from ltigrade.generator.models.apparatus import APPARATUS, Numbers
from ltigrade.generator.recipe import Damping, Story

# The blocks of each regime, by which a part's needs are checked.
STRUCTURE_OF: dict[Damping, str] = {
    "undamped": "complex",
    "underdamped": "complex",
    "critical": "defective",
    "overdamped": "distinct",
}

_STATE = (
    "The state is the position $x_1$ and the velocity $x_2$. The input is the force $u$,"
    " and the output is the position."
)


def story_numbers(story: Story | None) -> tuple[str, ...]:
    """The names of the numbers that a bank may fix."""
    return () if story is None else APPARATUS[story].names if story in APPARATUS else Mechanism._fields


def story_matrices(story: Story, numbers: Numbers) -> dict[str, Matrix]:
    if told := APPARATUS.get(story):
        return told.matrices(numbers) | {"D": Matrix([[ZERO]])}
    return Mechanism(**numbers).matrices()


def story_statement(story: Story, damping: Damping | None) -> str:
    """With a placeholder for each number that is not 0."""
    if told := APPARATUS.get(story):
        return f"{told.scene} {told.data} {told.state}"
    if story == "vehicle":
        scene = "A vehicle of mass {m} kg moves along a road against a drag of {b} N s/m times its speed."
    else:
        damper = "with no damping" if damping == "undamped" else "and a damper of {b} N s/m"
        scene = f"A mass of {{m}} kg is held by a spring of stiffness {{k}} N/m {damper}."
    return f"{scene} {_STATE}"


class Mechanism(NamedTuple):
    """m·ẍ + b·ẋ + k·x = u."""

    m: Scalar
    b: Scalar
    k: Scalar

    def matrices(self) -> dict[str, Matrix]:
        return {
            "A": Matrix([[ZERO, ONE], [-self.k / self.m, -self.b / self.m]]),
            "B": Matrix([[ZERO], [ONE / self.m]]),
            "C": Matrix([[ONE, ZERO]]),
            "D": Matrix([[ZERO]]),
        }


def draw_story(story: Story, damping: Damping, draws: Draws, fixed: dict[str, Scalar]) -> dict[str, Scalar]:
    """`fixed` holds all the numbers, or none, or a mechanism's mass."""
    if told := APPARATUS.get(story):
        return fixed or told.drawn(draws)
    mass = fixed.get("m", fmpq(draws.choice((1, 2, 3, 4, 5))))
    slow = draws.integer(1, 5)
    fast = slow + draws.integer(1, 4)
    frequency = draws.integer(1, 4)
    b, k = {
        "undamped": (0, fast**2),
        "underdamped": (2 * slow, slow**2 + frequency**2),
        "critical": (2 * (fast - 1), (fast - 1) ** 2),
        "overdamped": (slow + fast, slow * fast),
    }[damping]
    if story == "vehicle":
        b, k = fast - 1, 0
    return Mechanism(mass, fixed.get("b", mass * b), fixed.get("k", mass * k))._asdict()

"""What the responses and their transforms share: the initial state and the input that drive the system."""

from functools import cached_property
from typing import ClassVar

from ltigrade.algebra.matrix import Matrix
from ltigrade.algebra.modes import ModeSum
from ltigrade.algebra.scalars import ZERO
from ltigrade.errors import InputError
from ltigrade.notation.message import Message
from ltigrade.problems.givens.values import Givens
from ltigrade.problems.models.on_system import SystemQuantity, V
from ltigrade.problems.models.system import System
from ltigrade.problems.quantities.responses.initial_values import initial_state
from ltigrade.problems.quantities.responses.motion import Motion, read_initial_state


def read_input(given: Givens, system: System) -> Matrix[ModeSum]:
    count = system.B.width
    if not given.has("u") or (u := given.signals("u")).is_zero():
        return Matrix([[given.family()]] * count)
    matrices = given.model == "matrices"
    if matrices and not given.has("B") and system.D.is_zero():
        raise InputError("u is given but B is not. Give the matrix B through which the input enters.")
    if given.has("equation") and given.equation.of_u.is_zero():
        raise InputError("u is given, but the equation does not hold it. Add a term in u.")
    if u.height != count:
        fault = (
            "u has {n} {n#entry|entries}, but {matrices?B has {m} {m#column|columns}. Give u one entry "
            "for each column of B|the system has {m} {m#input|inputs}. Give one for each}."
        )
        raise InputError(Message(fault, n=u.height, m=count, matrices=matrices).text)
    return u


class Driven(SystemQuantity[V]):
    of_state: ClassVar[bool] = False  # whether it shows the state, and not the output

    def read_givens(self) -> None:
        given, self.part = self.given, self.given.choice("part")
        u = read_input(given, self[System.from_givens])
        x0 = (
            initial_state(given, u[0, 0])
            if given.has("y0")
            else read_initial_state(given, self.system.A.height)
        )
        self.causes = x0, u
        # Those that act in the part asked for.
        self.x0 = x0 * ZERO if self.part == "forced" else x0
        self.u = u * ZERO if self.part == "free" else u

    @cached_property
    def system(self) -> System:
        return self[System.from_givens].showing_its_state() if self.of_state else self[System.from_givens]

    @cached_property
    def motion(self) -> Motion:
        return Motion(self.system, self.x0, self.u, self.spectrum.modes)

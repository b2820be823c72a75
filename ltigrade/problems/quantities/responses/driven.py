"""What the responses and their transforms share: the initial state and the input that drive the system."""

from functools import cached_property
from typing import Any, ClassVar, Literal

from ltigrade.algebra.forms.modes import ModeSum
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.scalars import ZERO
from ltigrade.errors import InputError
from ltigrade.grading.fields import Field
from ltigrade.notation.formula import formula
from ltigrade.notation.message import Message
from ltigrade.notation.tree import Name, Node
from ltigrade.problems.core.quantity import Quantity
from ltigrade.problems.givens.values import Givens
from ltigrade.problems.models.on_system import SystemQuantity, V
from ltigrade.problems.models.system import System
from ltigrade.problems.quantities.responses.initial_values import initial_state
from ltigrade.problems.quantities.responses.motion import Motion, read_initial_state

_PART_NAMES = {"free": ("zi", "ZI", "zir", "ZIR"), "forced": ("zs", "ZS", "zsr", "ZSR")}


def part_symbol(letter: str, part: str, variable: str) -> Node:
    template = "{x}({t})" if part == "total" else "{x}[{part}]({t})"
    return formula(template, x=Name(letter), part=part, t=Name(variable))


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
    only: ClassVar[str] = ""  # the part that it shows, whichever is asked for

    def read_givens(self) -> None:
        given, self.part = self.given, self.only or self.given.choice("part")
        if self.of_state and self.only and given.model != "matrices":
            raise InputError("A system that is given by its input and output has no state of its own.")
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

    def labelled(self, letter: str, variable: Literal["t", "k", "s", "z"], height: int) -> Field:
        labels = tuple(f"{letter}_{name}({variable})" for name in _PART_NAMES.get(self.part, ()))
        symbol = part_symbol(letter, self.part, variable)
        return Field("matrix", symbol, shape=(height, 1), variable=variable, labels=labels)

    def both_parts(
        self, free: type[Quantity[Matrix[Any]]], forced: type[Quantity[Matrix[Any]]]
    ) -> Matrix[Any]:
        """Their sum, or the one that is asked for."""
        if self.x0.is_zero() or self.u.is_zero():
            is_free = self.part == "free" or (self.part == "total" and self.u.is_zero())
            return self[free if is_free else forced].value
        return self[free].value + self[forced].value

    @cached_property
    def system(self) -> System:
        return self[System.from_givens].showing_its_state() if self.of_state else self[System.from_givens]

    @cached_property
    def motion(self) -> Motion:
        return Motion(self.system, self.x0, self.u, self.spectrum.modes)

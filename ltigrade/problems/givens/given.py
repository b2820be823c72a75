"""What a type says of each given that it takes."""

from typing import Literal, TypeAlias

from msgspec import Struct

from ltigrade.notation.tree import Node

GivenKind: TypeAlias = Literal[
    "square", "matrix", "vector", "number", "integer", "choice", "signals", "sequences", "transition",
    "function", "matrix_in_k", "conditions", "fractions", "equation", "initial_values",
    "weight", "roots", "formula", "dynamics",
]  # fmt: skip
TIMED_KINDS = ("signals", "sequences", "transition", "matrix_in_k")  # formulas in t or k


class Given(Struct, frozen=True):
    """`signals` is a column of formulas in t or k, as `time` says. `sequences` is in k unless it holds t.

    `transition` is a square matrix of formulas in t or k. `function` is in x, and may hold t or k.
    `fractions` is a rational function of s or z, or a matrix of them. Any of a given's `stand_ins` may
    take its place.
    A `weight` is a matrix, its diagonal, or a multiple of I. `roots` lists numbers, or is their polynomial.
    A `formula` belongs to an own type, which evaluates it.
    `dynamics` is a column of formulas in the states x1, x2, … and the inputs.
    A given that is not `shown` is left for the task's own sentence to mention. One that is not
    `of_system` only says what is asked, and an `unused` one is printed and nothing more. One that is
    not `inherited` passes from a bank's problem to a part only if no other part is there to take it.
    """

    name: str
    kind: GivenKind
    about: str
    default: str | None = None
    optional: bool = False
    choices: tuple[str, ...] = ()
    shown: bool = True
    of_system: bool = True
    unused: bool = False
    stand_ins: tuple[str, ...] = ()
    only_for: tuple[str, ...] = ()  # the values of the type's optional choice with which it goes
    inherited: bool = True
    synonyms: tuple[tuple[str, str], ...] = ()  # other words, each with the choice that it means
    also_in: tuple[str, ...] = ()  # the variables that `fractions` with no s or z may be written in
    unknowns: bool = False  # whether it makes the letters what is asked about: any real, and never probed
    symbol: Node | None = None  # where its name does not settle how it is printed
    may_vary: bool = False  # in discrete time, a k in it counts the steps

    def variable(self, discrete: bool) -> str | None:
        if self.kind == "fractions":
            return "z" if discrete else "s"
        if self.kind in TIMED_KINDS:
            return "k" if discrete else "t"
        return "x" if self.kind == "function" else None


TIME = Given(
    "time", "choice", "continuous (t, s) or discrete (k, z)", "continuous", choices=("continuous", "discrete")
)
CONVENTION = Given(
    "convention",
    "choice",
    "whether T leads from the new coordinates z to x, as by default, or from x to z",
    optional=True,
    choices=("x=Tz", "z=Tx"),
    of_system=False,
)
ASSUME = Given("assume", "conditions", "what holds of the parameters: m > 0, 0 < zeta < 1", optional=True)

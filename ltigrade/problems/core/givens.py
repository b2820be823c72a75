"""A problem's givens: what each type takes, read from text once and evaluated as often as needed."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from copy import copy
from typing import Literal, TypeAlias, cast

from flint import fmpq
from msgspec import Struct
from msgspec.structs import replace

from ltigrade.algebra.domain import CLOSED_FORM, NUMERIC, Domain
from ltigrade.algebra.limits import MAX_DIALECT
from ltigrade.algebra.matrix import Matrix
from ltigrade.algebra.modes import ModeSum, OutsideFamily
from ltigrade.algebra.scalars import ZERO, Scalar, as_integer, is_real, is_zero, sign
from ltigrade.algebra.sequences import Sequence
from ltigrade.algebra.signals import Signal
from ltigrade.algebra.symbolic import Symbolic, parameter
from ltigrade.algebra.values import Entry, Value, as_matrix
from ltigrade.errors import InputError, Unreadable
from ltigrade.notation.evaluate import Evaluated, Evaluator, Undefined
from ltigrade.notation.express import express
from ltigrade.notation.read.matrices import Spacing
from ltigrade.notation.read.reading import parse
from ltigrade.notation.read.setting import Setting
from ltigrade.notation.tree import Call, Grid, Name, Neg, Node, Sum, Words, letters_in, walk
from ltigrade.phrases import listed
from ltigrade.problems.core.assume import assumed, normalised, read_assume
from ltigrade.problems.core.letters import Letters
from ltigrade.suggestions import did_you_mean

GivenKind: TypeAlias = Literal[
    "square", "matrix", "vector", "number", "integer", "choice", "signals", "sequences", "transition",
    "function", "matrix_in_k", "conditions",
]  # fmt: skip


class Given(Struct, frozen=True):
    """`signals` is a column of formulas in t or k, as `time` says. `sequences` is in k unless it holds t.

    `transition` is a square matrix of formulas in t or k. `function` is in x, and may hold t or k.
    A given that is not `shown` is left for the task's own sentence to mention. One that is not
    `of_system` only says what is asked, and an `unused` one is printed and nothing more.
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


TIME = Given(
    "time", "choice", "continuous (t, s) or discrete (k, z)", "continuous", choices=("continuous", "discrete")
)

_NAMED_INPUTS = {"step": "1", "unit step": "1", "impulse": "delta({clock})", "ramp": "{clock}"}
_DIALECT = re.compile(r"[<>=≤≥_₀-₉]|cases|iecewise|A(?:sin|cos)|se[nh]|sca|[sc]h")
_TIMED = ("signals", "sequences", "transition", "matrix_in_k")

ASSUME = Given("assume", "conditions", "what holds of the parameters: m > 0, 0 < zeta < 1", optional=True)


@contextmanager
def _blaming(name: str, added: Iterable[int] = ()) -> Iterator[None]:
    """`added` are the places of characters that the given's author did not type."""
    try:
        yield
    except Unreadable as obstacle:
        at = obstacle.at
        place = "" if at is None else f", at character {at + 1 - sum(other < at for other in added)}"
        raise InputError(f"The given {name}{place}: {obstacle}") from obstacle
    except OutsideFamily:
        raise InputError(
            f"The given {name} must be a sum of polynomials, exponentials, sinusoids, steps and impulses."
        ) from None


def _refuse_lettered_delay(tree: Node) -> None:
    for node in walk(tree):
        if isinstance(node, Call) and node.name in ("step", "delta") and {"k"} < letters_in(node):
            raise Unreadable(
                "A parameter is any real number, and a delay in k is whole. Give it a number.", node.at
            )


class Written:
    """The givens as trees, with the parameters that they hold."""

    def __init__(self, takes: tuple[Given, ...], texts: Mapping[str, str], discrete: bool) -> None:
        self.takes = {given.name: given for given in takes}
        self.trees: dict[str, Node] = {}
        self.discrete = discrete
        self._time_is_open = "time" in self.takes and "time" not in texts
        formulas: dict[str, str] = {}
        for given in takes:
            text = texts.get(given.name, given.default)
            if text is None and not given.optional:
                raise InputError(f"The given {given.name} is missing ({given.about}). Add {given.name}=….")
            if text is not None and given.kind == "choice":
                self._choose(given, text)
            elif text is not None:
                formulas[given.name] = normalised(text) if given.kind == "conditions" else text
        for name, text in formulas.items():
            if self.takes[name].kind in _TIMED and _DIALECT.search(text):
                formulas[name] = self._translated(name, text)
        named = {
            name: _NAMED_INPUTS[word]
            for name, text in formulas.items()
            if self.takes[name].kind in ("signals", "sequences")
            and (word := text.strip().lower()) in _NAMED_INPUTS
        }
        self._read({name: "" if name in named else text for name, text in formulas.items()}, named)

    def _translated(self, name: str, text: str) -> str:
        """Cases and regional names. They load only for the givens that need them."""
        from ltigrade.notation.dialects.customs import from_customs
        from ltigrade.notation.dialects.piecewise import from_cases
        from ltigrade.notation.dialects.text import plain

        with _blaming(name):
            if len(text) > MAX_DIALECT:
                return text
            formula = from_cases(before := plain(text), self.discrete, None)
            changed = from_customs(formula, Setting("t", parameters=None), units=False)
        return text if changed == before else changed

    def _read(self, texts: Mapping[str, str], named: Mapping[str, str]) -> None:
        timed = [name for name in texts if self.takes[name].kind in _TIMED]
        letters = Letters(texts, timed, [name for name in texts if self.takes[name].kind == "function"])
        self._set_time({name: letters.clocks(name) for name in timed})
        declared = letters.declared
        variable, stated = "k" if self.discrete else "t", []
        parameters: set[str] = set()
        for name in texts:
            given, setting = self.takes[name], Setting(parameters=None, declared=declared)
            variables = (variable,) if name in timed else ("x", "t", "k") if given.kind == "function" else ()
            clock = self._other_clock(name, letters.clocks(name)) if name in timed else None
            text, added = letters.spelled_out(name, (clock and (clock, variable)) or None)
            if name in named:
                start = letters.spelled_out(f"{variable}0")[0] if f"{variable}0" in texts else "0"
                text = named[name].format(clock=variable if start == "0" else f"{variable} - ({start})")
            with _blaming(name, added):
                if given.kind == "conditions":
                    stated = read_assume(text, setting)
                    continue
                setting = replace(setting, variable=variables[0] if variables else None)
                self.trees[name] = tree = self._parse(text, given, setting)
                if self.discrete and name in timed:
                    _refuse_lettered_delay(tree)
            own = {
                letter for letter in letters_in(tree) if "I" in declared or letter.partition("_")[0] != "I"
            }
            parameters |= own - set(variables)
        self.parameters = frozenset(parameters)
        if parameters and stated and not any(letters_in(node) & parameters for node in stated):
            known = ", ".join(sorted(parameters))
            raise InputError(f"The given assume names none of the parameters, which are: {known}.")
        self._stated = stated
        self.assume([])

    def assume(self, more: list[Node]) -> None:
        """Take these relations to hold, beside those that are stated or customary."""
        with _blaming("assume"):
            self.assumptions, self.assumed = assumed([*more, *self._stated], self.parameters)

    def _set_time(self, clocks: Mapping[str, set[str]]) -> None:
        """Where nothing else says so, the variable of the formulas does."""
        kinds, found = {self.takes[name].kind for name in clocks}, set().union(*clocks.values())
        if "matrix_in_k" in kinds:
            self.discrete = True
        elif "sequences" in kinds:
            self.discrete = self.discrete if "time" in self.trees else {"t"} not in clocks.values()
        elif "transition" in kinds:
            self.discrete = "t" not in found and (self.discrete or bool(found))
        elif self._time_is_open and found and "t" not in found:
            self.discrete = True
            self.trees["time"] = Words("discrete")

    def _other_clock(self, name: str, clocks: set[str]) -> str | None:
        """The letter that a formula counts time in, if it is not the usual one."""
        if not clocks or ("k" if self.discrete else "t") in clocks:
            return None
        if self.discrete and len(clocks) == 1:
            return min(clocks)
        raise InputError(
            f"In the given {name}, {listed(sorted(clocks))} could count time or be constant. Write it "
            f"in {'k' if self.discrete else 't'}, change `time`, or name a constant under `assume`."
        )

    def _choose(self, given: Given, text: str) -> None:
        choice = text.strip().lower()
        if choice not in given.choices:
            raise InputError(
                f"The given {given.name} cannot be '{text[:40]}'. {did_you_mean(choice, given.choices)}"
            )
        self.trees[given.name] = Words(choice)
        if given.name == "time":
            self.discrete = choice == "discrete"

    @staticmethod
    def _parse(text: str, given: Given, setting: Setting) -> Node:
        spacing = Spacing.OUTERMOST if given.kind in ("square", "matrix", "vector") and ";" in text else None
        tree = parse(text, setting, spacing or Spacing.SQUARE_BRACKETS).tree
        if (
            given.kind in ("vector", "signals", "sequences")
            and isinstance(tree, Grid)
            and len(tree.rows) == 1
        ):
            return Grid(tuple((cell,) for cell in tree.rows[0]), tree.at)
        return tree


class Function:
    """A given formula, which can be evaluated and differentiated."""

    def __init__(self, tree: Node, variable: str, values: Mapping[str, Scalar], domain: Domain) -> None:
        self.tree = tree
        self.variable = variable
        self.names = frozenset(letters_in(tree) - {variable})
        self._values = values
        self._domain = domain

    def __call__(self, x: Entry) -> Evaluated:
        """A `Signal` if it holds t, a `Sequence` if k. Where undefined, it raises `ZeroDivisionError`."""
        names = {"t": Signal.variable(), "k": Sequence.variable(), **self._values, self.variable: x}
        try:
            value = Evaluator(names, self._domain, discrete="t" not in self.names)(self.tree)
        except Undefined:
            raise ZeroDivisionError from None
        except OutsideFamily:
            raise InputError(
                "The given function must be a sum of modes in t or k, such as exp(x*t) or x^k."
            ) from None
        if self.variable == "k":
            return as_matrix(value)
        family = Signal if "t" in self.names else Sequence if "k" in self.names else None
        return family.lift(value) if family and not isinstance(value, Matrix) else value

    def of(self, tree: Node) -> Function:
        """Another formula in the same letters."""
        return Function(tree, self.variable, self._values, self._domain)

    def derivative(self) -> Function:
        from ltigrade.notation.write.sympy import differentiate

        derivative = self.of(differentiate(self.tree, self.variable))
        derivative.names = self.names
        return derivative


class Givens:
    """The values of the givens: in closed form, or with the parameters at their probes of one index.

    With `values` for them, it is a problem in numbers, which knows of no parameter.
    """

    def __init__(
        self,
        written: Written,
        domain: Domain = NUMERIC,
        probe_index: int = 0,
        values: Mapping[str, Scalar] | None = None,
    ) -> None:
        self._written = written
        self.domain = domain
        self.parameters = frozenset() if values else written.parameters
        self.assumptions = assumptions = written.assumptions
        self.discrete = written.discrete
        self.family: type[Signal] | type[Sequence] = Sequence if self.discrete else Signal
        self.variable: Literal["t", "k"] = "k" if self.discrete else "t"
        self.frequency: Literal["s", "z"] = "z" if self.discrete else "s"
        probes = values or dict(zip(assumptions.names, assumptions.probes[probe_index], strict=True))
        self.parameter_values: dict[str, Scalar] = {
            name: parameter(name, assumptions) if domain.closed else probes[name]
            for name in written.parameters
        }
        self._values: dict[str, Value | Function] = {}
        self.origin: Scalar = ZERO
        for name in sorted(written.trees, key=lambda name: name not in ("t0", "k0")):
            with _blaming(name):
                self._values[name] = self._evaluate(written.takes[name], written.trees[name])
            if name in ("t0", "k0") and not is_zero(self.number(name)):
                self._start_at(name, self.number(name))

    def _start_at(self, name: str, value: Scalar) -> None:
        if name[0] != self.variable:
            time = "discrete" if self.discrete else "continuous"
            raise InputError(
                f"In {time} time the start is {self.variable}0, not {name}. Rename it, or change `time`."
            )
        if not is_real(value):
            raise InputError(f"The given {name} must be a real number.")
        self.origin = value

    def _evaluate(self, given: Given, tree: Node) -> Value | Function:
        if isinstance(tree, Words):
            return tree.text
        if given.kind in ("function", "matrix_in_k"):
            return Function(
                tree, "x" if given.kind == "function" else "k", self.parameter_values, self.domain
            )
        timed = given.kind in ("signals", "sequences", "transition")
        names: dict[str, Evaluated] = dict(self.parameter_values)
        if timed:
            names[self.variable] = self.family.variable() + self.origin
        value = Evaluator(names, self.domain, discrete=self.discrete)(tree)
        matrix = as_matrix(value)
        if given.kind in ("vector", "signals", "sequences") and matrix.height == 1:
            matrix = matrix.transpose()
        height, width = matrix.shape
        if given.kind in ("square", "transition") and height != width:
            raise Unreadable(f"It must be square, but it is {height}×{width}. Part rows with a semicolon.")
        if given.kind in ("vector", "signals", "sequences") and width > 1:
            raise Unreadable(f"It must be a column, such as [1; 2], but it is {height}×{width}.")
        if given.kind in ("number", "integer"):
            whole = type(x := matrix[0, 0]) is fmpq and x.q == 1 and abs(x) < 10**9
            if matrix.shape != (1, 1) or (given.kind == "integer" and not whole):
                raise Unreadable(f"It must be one {'whole ' * (given.kind == 'integer')}number.")
            return matrix[0, 0]
        return matrix.map(self.family.lift) if timed else matrix

    def closed_form(self) -> Givens:
        return self if self.domain.closed else Givens(self._written, CLOSED_FORM)

    def general(self) -> Givens:
        """With any parameters as letters, so that a sign is never taken from a probe."""
        return self.closed_form() if self.parameters else self

    @property
    def clock(self) -> Node:
        """t, or t - t0: what stands for the variable of a normal form."""
        variable = Name(self.variable)
        if is_zero(self.origin):
            return variable
        early = type(self.origin) is not Symbolic and sign(self.origin) < 0
        return Sum((variable, express(-self.origin) if early else Neg(express(self.origin))))

    def replacing(self, values: Mapping[str, Value]) -> Givens:
        """With other values for those of them that were given."""
        changed = copy(self)
        changed._values = {name: values.get(name, value) for name, value in self._values.items()}
        return changed

    @property
    def matrices(self) -> dict[str, Matrix[Entry]]:
        return {name: value for name, value in self._values.items() if isinstance(value, Matrix)}

    def has(self, name: str) -> bool:
        return name in self._values and not self._written.takes[name].unused

    def tree(self, name: str) -> Node:
        return self._written.trees[name]

    def matrix(self, name: str) -> Matrix:
        return cast(Matrix, self._values[name])

    def signals(self, name: str) -> Matrix[ModeSum]:
        return cast(Matrix[ModeSum], self._values[name])

    def number(self, name: str) -> Scalar:
        return cast(Scalar, self._values[name])

    def integer(self, name: str) -> int:
        return as_integer(self.number(name)) or 0

    def choice(self, name: str) -> str:
        return str(self._values[name])

    def function(self, name: str) -> Function:
        return cast(Function, self._values[name])

"""Formulas that have names, and may use each other."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import cached_property
from graphlib import CycleError, TopologicalSorter

from ltigrade.algebra.forms.modes import OutsideFamily
from ltigrade.algebra.numbers.domain import CLOSED_FORM
from ltigrade.algebra.numbers.symbolic import parameter
from ltigrade.algebra.values import entries_of
from ltigrade.errors import InputError, PastLimit, Undecided, Unreadable
from ltigrade.notation.evaluate import Evaluated
from ltigrade.notation.express import express
from ltigrade.notation.express.decimals import Decimals, decimals_in_force, in_decimals
from ltigrade.notation.tree import Node, holds_decimal, letters_in
from ltigrade.problems.formulas.conditions import read_condition
from ltigrade.problems.formulas.evaluation import FormulaEvaluator
from ltigrade.problems.formulas.letters import free_letters
from ltigrade.problems.formulas.names import TIMED, spelled_out, unbraced
from ltigrade.problems.formulas.reading import read_formula
from ltigrade.problems.formulas.vocabulary import VARIABLES
from ltigrade.problems.givens.spellings import NAMED_INPUTS, with_steps
from ltigrade.problems.givens.written import as_column

COLUMNS = ("x0", "u")
_AS_TYPED = Decimals(rounds=False)


class FormulaFault(InputError):
    """`key` is the one in the bank that holds the formula."""

    def __init__(self, key: str, reason: str) -> None:
        super().__init__(key, reason)
        self.key, self.reason = key, reason

    @property
    def is_past_limit(self) -> bool:
        return isinstance(self.__cause__, PastLimit)

    def __str__(self) -> str:
        return f"In {self.key}: {self.reason}"


@contextmanager
def blaming_key(key: str, text: str) -> Iterator[None]:
    try:
        yield
    except (Unreadable, Undecided) as obstacle:
        at = obstacle.at if isinstance(obstacle, Unreadable) else None
        quoted = text if len(text) <= 60 else f"{text[:60]}…"
        place = f"In '{quoted}'" if at is None else f"At character {at + 1} of '{quoted}'"
        raise FormulaFault(key, f"{place}: {obstacle}") from obstacle
    except RecursionError:
        raise FormulaFault(key, "With its names put in, it is too deeply nested. Simplify it.") from None
    except OutsideFamily:
        reason = "This needs constants, a sum of modes in t or k, or a rational function of s or z."
        raise FormulaFault(key, f"In '{text[:60]}': {reason}") from None


def variable_of(text: str, letters: Collection[str]) -> str | None:
    """Of a formula with these free letters, if it is a function of one. A k may as well be a stiffness."""
    variables = {*letters} & {*VARIABLES}
    variables = variables - {"k"} or (variables if TIMED.search(text) else set())
    return min(variables) if len(variables) == 1 else None


def has_decimals(trees: Iterable[Node]) -> bool:
    return any(map(holds_decimal, trees))


class Definitions:
    """`texts` are by the keys of a bank, such as `let.slow` or `given.A`. Raises `FormulaFault`.

    The `others` are names too, which get their values elsewhere. `signals` has the variables of some.
    """

    def __init__(
        self, texts: Mapping[str, str], others: Collection[str] = (), signals: Mapping[str, str] | None = None
    ) -> None:
        self.texts = {key.rpartition(".")[2]: text for key, text in texts.items()}
        self.keys = {key.rpartition(".")[2]: key for key in texts}
        self.names = {*self.texts, *others}
        self._signals = dict(signals or {})
        self.trees = {name: self._definition(name) for name in self.texts}
        uses = {name: letters_in(tree) & self.trees.keys() for name, tree in self.trees.items()}
        try:
            self.order = list(TopologicalSorter({n: sorted(used) for n, used in uses.items()}).static_order())
        except CycleError as cycle:
            names = cycle.args[1][::-1]
            reason = f"These go round in a circle: {' needs '.join(names)}. Rename a letter."
            raise FormulaFault(self.keys[names[0]], reason) from None
        for name in self.order:  # G(0) can be read only once G is known to be a function
            if uses[name] & self._signals.keys():
                self.trees[name] = self._definition(name)
            if variable := variable_of(self.texts[name], self.free(self.trees[name]) - self.names):
                self._signals[name] = variable

    def _definition(self, name: str) -> Node:
        """A given is read as the built-in types read it."""
        key, text = self.keys[name], self.texts[name]
        if not key.startswith("given."):
            return self.formula(key, text)
        if name == "u" and (word := text.strip().lower()) in NAMED_INPUTS:
            text = NAMED_INPUTS[word].format(clock="t")
        with blaming_key(key, text):
            text = with_steps(unbraced(text), self.names) if name == "u" else unbraced(text)
            text = spelled_out(text, self.names, is_transfer=name in ("G", "H"))
        tree = self.formula(key, text)
        return as_column(tree) if name in COLUMNS else tree

    def formula(self, key: str, text: str) -> Node:
        with blaming_key(key, text):
            return read_formula(text, self.names, self._signals)

    def condition(self, key: str, text: str, *more: str) -> Node:
        with blaming_key(key, text):
            return read_condition(text, {*self.names, *more}, self._signals)

    def free(self, tree: Node) -> set[str]:
        return free_letters(tree, self.trees)

    def reached(self, names: Iterable[str]) -> set[str]:
        """These names, and all that their definitions use."""
        found = set(names)
        for name in reversed(self.order):
            found |= letters_in(self.trees[name]) if name in found else set()
        return found


class Values:
    """The definitions in closed form, with `known` for the other names. Any other letter stays a letter."""

    def __init__(self, definitions: Definitions, known: Mapping[str, Node]) -> None:
        self.trees = {**definitions.trees, **known}
        self._definitions = definitions

    @cached_property
    def evaluator(self) -> FormulaEvaluator:
        return FormulaEvaluator({}, CLOSED_FORM, definitions=self.trees)

    def of(self, tree: Node) -> tuple[Evaluated, str | None]:
        """The value, and the variable in which it is a normal form."""
        letters = free_letters(tree, self.trees)
        for variable in (letter for letter in VARIABLES if letter in letters):
            try:
                return self._with_letters(letters - {variable}).value(tree), variable
            except OutsideFamily:
                continue
        return self._with_letters(letters).value(tree), None

    def _with_letters(self, letters: Collection[str]) -> FormulaEvaluator:
        evaluator = self.evaluator
        return evaluator.with_names(**{name: parameter(name) for name in letters}) if letters else evaluator

    def shown(self, tree: Node) -> Node:
        """The value as a sheet prints it: in decimals if it was worked out from some."""
        value, variable = self.of(tree)
        if not entries_of(value):
            raise Unreadable("There are no such roots, so there is no value to give a name.")
        sources = (self.trees[name] for name in self._definitions.reached(letters_in(tree)) & {*self.trees})
        if not has_decimals([tree, *sources]):
            return express(value, variable)
        with in_decimals(decimals_in_force() or _AS_TYPED):
            return express(value, variable)

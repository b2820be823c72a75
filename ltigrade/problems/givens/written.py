"""The givens, read from text once."""

import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import lru_cache
from typing import TYPE_CHECKING

from msgspec.structs import replace

from ltigrade.algebra.forms.modes import OutsideFamily
from ltigrade.algebra.limits import MAX_LISTED
from ltigrade.errors import InputError, Unreadable
from ltigrade.notation.express.numbers import express_symbol
from ltigrade.notation.read.cleaning.characters import NOTHING
from ltigrade.notation.read.matrices import Spacing
from ltigrade.notation.read.reading import parse
from ltigrade.notation.read.setting import Setting
from ltigrade.notation.tree import Call, Grid, Name, Node, Words, letters_in, spelling, walk
from ltigrade.phrases import listed
from ltigrade.problems.givens.assume import assumed, normalised, read_assume
from ltigrade.problems.givens.given import TIMED_KINDS, Given
from ltigrade.problems.givens.letters import CLOCKS, Letters, frequency_letter, holds_letter
from ltigrade.problems.givens.spellings import IDENTITY, NAMED_INPUTS, respelled
from ltigrade.suggestions import did_you_mean

if TYPE_CHECKING:
    from ltigrade.problems.givens.equations import WrittenEquation

_RESERVED = {"weight": {f"I_{n}" for n in range(9)}, "roots": {"s", "z"}, "function": {"x", "t", "k"}}


@contextmanager
def blaming(name: str, added: Iterable[int] = ()) -> Iterator[None]:
    """`added` are the places of characters that the given's author did not type."""
    try:
        yield
    except Unreadable as obstacle:
        at = obstacle.at
        place = "" if at is None else f", at character {at + 1 - sum(other < at for other in added)}"
        raise InputError(f"The given {name}{place}: {obstacle}".replace(NOTHING, "")) from obstacle
    except OutsideFamily:
        raise InputError(
            f"The given {name} must be a sum of polynomials, exponentials, sinusoids, steps and impulses."
        ) from None


def as_column(tree: Node) -> Node:
    """A row on its end. Any other tree stays as it is."""
    if isinstance(tree, Grid) and len(tree.rows) == 1:
        return Grid(tuple((cell,) for cell in tree.rows[0]), tree.at)
    return tree


@lru_cache(maxsize=64)  # the parts of a problem share their givens
def parse_given(text: str, given: Given, setting: Setting) -> Node:
    is_table = given.kind in ("square", "matrix", "vector", "weight")
    spacing = Spacing.OUTERMOST if is_table and ";" in text else Spacing.SQUARE_BRACKETS
    if given.kind == "dynamics":
        spacing = Spacing.NOWHERE
    elif given.kind == "roots":
        setting = replace(setting, listing="values")
    elif given.kind == "sequences":
        setting = replace(setting, longest=MAX_LISTED)
    tree = parse(text, setting, spacing).tree
    if given.kind != "sequences":
        return as_column(tree) if given.kind in ("vector", "signals", "initial_values") else tree
    if isinstance(tree, Grid):  # a list of values, which is kept as a row
        return Grid((tuple(row[0] for row in tree.rows),), tree.at) if len(tree.rows[0]) == 1 else tree
    return Grid(((tree,),)) if re.fullmatch(r"\s*[\[{][^\[{]*[\]}]\s*", text) else tree


def _chosen(given: Given, text: str) -> str:
    typed = re.sub(r"[\s*·]", "", text).lower()
    typed = dict(given.synonyms).get(typed, typed)
    choice = next((each for each in given.choices if each.replace(" ", "").lower() == typed), text.strip())
    if choice not in given.choices:
        raise InputError(
            f"The given {given.name} cannot be '{text[:40]}'. {did_you_mean(choice, given.choices)}"
        )
    return choice


def _refuse_lettered_delay(tree: Node, start: str | None) -> None:
    """With a letter for the `start`, a delay must be counted from there."""
    for node in walk(tree):
        if not (
            isinstance(node, Call) and node.name in ("step", "delta") and "k" in (held := letters_in(node))
        ):
            continue
        if held - {"k", start}:
            raise Unreadable(
                "A parameter is any real number, and a delay in k is whole. Give it a number.", node.at
            )
        if start and start not in held:
            raise Unreadable(
                f"This may lie before the start or after it. Count from there: k - {start}.", node.at
            )


def _refuse_unless_once(given: Given, texts: Mapping[str, str]) -> None:
    name, others = given.name, [other for other in given.stand_ins if other in texts]
    if name in texts and others:
        raise InputError(f"The given {name} does not go with {others[0]}. Remove one of the two.")
    if name not in texts and given.default is None and not given.optional and not others:
        instead = f" Or give {' or '.join(given.stand_ins)} in its place." * bool(given.stand_ins)
        raise InputError(f"The given {name} is missing ({given.about}). Add {name}=….{instead}")


class Written:
    """The givens as trees, with the parameters that they hold."""

    def __init__(self, takes: tuple[Given, ...], texts: Mapping[str, str], discrete: bool) -> None:
        self.takes = {given.name: given for given in takes}
        self.trees: dict[str, Node] = {}
        self.discrete = discrete
        self._time_is_open = "time" in self.takes and "time" not in texts
        self._timed_by = "time" if "time" in self.takes and "time" in texts else None
        self._named = set(texts)
        self.are_unknowns = any(given.unknowns for given in takes)
        self.instant: str | None = None  # `at`, if it is a letter other than k: the answer is a formula in it
        self.start: str | None = None  # k0, if it is a letter: a parameter that is whole
        formulas: dict[str, str] = {}
        for given in takes:
            text = texts.get(given.name, given.default)
            _refuse_unless_once(given, texts)
            if text is not None and given.kind == "choice":
                self.trees[given.name] = Words(_chosen(given, text))
            elif text is not None:
                formulas[given.name] = normalised(text) if given.kind == "conditions" else text
        if "time" in self.trees:
            self.discrete = self.trees["time"] == Words("discrete")
        self.equation: WrittenEquation | None = None
        self.first_value = 0  # the step at which an equation's initial values begin
        if "equation" in formulas or "y0" in formulas:
            self._prepare_equation(formulas)
        self._state_labels: tuple[str, ...] = ()
        self._stated: list[Node] = []  # under `assume`
        self._read({name: self._prepared(name, text) for name, text in formulas.items()})

    @property
    def _variable(self) -> str:
        return "k" if self.discrete else "t"

    def _of_kind(self, names: Iterable[str], *kinds: str) -> list[str]:
        return [name for name in names if self.takes[name].kind in kinds]

    def _prepared(self, name: str, text: str) -> str:
        given = self.takes[name]
        if self.discrete and given.may_vary:
            if re.match(r"\s*[A-D][(\[]n[)\]]\s*=", text):
                raise InputError(f"The given {name} counts its steps in n. Write it in k.")
            if holds_letter(text, "k"):
                self.takes[name] = given = replace(given, kind="matrix_in_k")
        with blaming(name):
            if name == "x0" and self._starts_at_zero and re.fullmatch(r"\s*x[(\[]-?[1-9][)\]] *=[^=]*", text):
                raise Unreadable("Its label names a start other than 0. Give that start as t0 or k0.")
            text = respelled(given, text, self.discrete)
            return self._unlabelled(name, text) if name == "xe" or given.kind == "dynamics" else text

    @property
    def _starts_at_zero(self) -> bool:
        return "t0" in self.takes and self._named.isdisjoint(("t0", "k0"))

    def _prepare_equation(self, texts: dict[str, str]) -> None:
        """Its reader loads only for the givens that need it."""
        from ltigrade.problems.givens.equations import WrittenEquation, listed_values

        if "equation" in texts:
            with blaming("equation"):
                self.equation = WrittenEquation(texts["equation"], "u" not in self.takes or "u" in texts)
            texts["equation"] = self.equation.text
            self._imply_time("equation", self.equation.discrete)
        elif "equation" in self.takes:
            raise InputError("The given y0 lists the initial values of an equation. Give the system as one.")
        if "=" in texts.get("y0", "") and any(texts.get(start, "0").strip() != "0" for start in ("t0", "k0")):
            raise InputError("With a start other than 0, give y0 as a plain list, such as [1, 0].")
        if "y0" in texts:
            with blaming("y0"):
                texts["y0"], self.first_value = listed_values(texts["y0"], self.equation)

    def _unlabelled(self, name: str, text: str) -> str:
        """Of a nonlinear model, or of a point whose labels name that model's states."""
        from ltigrade.problems.givens.dynamics import in_order, without_labels

        if name == "xe":
            return in_order(text, self._state_labels)
        column, states, discrete = without_labels(text)
        self._state_labels += states
        if discrete is not None:
            self._imply_time(name, discrete)
        return column

    def _dynamics_parameters(self, names: list[str]) -> set[str]:
        """Name the states of f and g. An input that is given no value is a parameter."""
        from ltigrade.problems.givens.dynamics import in_states, is_input, state_names

        if "f" not in names:
            return set()
        self.trees |= in_states({name: self.trees[name] for name in names}, self._state_labels, self.discrete)
        for name, tree in self.trees.items():
            if any(isinstance(node, Name) and spelling(node) == "i" for node in walk(tree)):
                raise InputError(
                    f"The given {name} holds i or j, which is √-1, but the model is real. Give a parameter "
                    "of that name a subscript, as in i_0."
                )
        letters = set().union(*(letters_in(self.trees[name]) for name in names)) - {
            *state_names(self.trees["f"])
        }
        has_value = "u" in self._named or "ue" in self.takes
        return {letter for letter in letters if not (has_value and is_input(letter))}

    def _imply_time(self, name: str, discrete: bool) -> None:
        time = "discrete" if discrete else "continuous"
        if self._timed_by and discrete != self.discrete:
            raise InputError(
                f"The given {name} is in {time} time, and the given {self._timed_by} says otherwise. Change "
                "one of the two."
            )
        self.discrete, self._timed_by, self._time_is_open = discrete, self._timed_by or name, False
        if "time" in self.takes:
            self.trees["time"] = Words(time)

    def _letters(self, texts: Mapping[str, str]) -> Letters:
        """They also settle the kind of time, where nothing else has."""
        frequencies = {name: frequency_letter(texts[name]) for name in self._of_kind(texts, "fractions")}
        for name, letter in frequencies.items():
            if letter:
                self._imply_time(name, letter == "z")
        if {"s", "p"} <= set(frequencies.values()):
            raise InputError(
                "p could be the variable or a parameter here. Write s for it, or another letter."
            )
        timed, discrete = self._of_kind(texts, *TIMED_KINDS), None if self._time_is_open else self.discrete
        letters = Letters(texts, timed, self._of_kind(texts, "function"), frequencies, discrete)
        self._set_time({name: letters.clocks(name) for name in timed})
        return letters

    def _read(self, texts: Mapping[str, str]) -> None:
        words = {name: texts[name].strip().lower() for name in self._of_kind(texts, "signals", "sequences")}
        named = {name: NAMED_INPUTS[word] for name, word in words.items() if word in NAMED_INPUTS}
        letters = self._letters({name: "" if name in named else text for name, text in texts.items()})
        dynamics = self._of_kind(texts, "dynamics")
        declared = letters.declared | ({"I", *self._state_labels} & {"I", "E"} if dynamics else set())
        setting, start = Setting(parameters=None, declared=declared), f"{self._variable}0"
        parameters: set[str] = set()
        for name in texts:
            text, added = letters.spelled_out(name, self._other_clock(name, letters), self._variable)
            if name in named:
                origin = letters.spelled_out(start)[0] if start in texts else "0"
                text = named[name].format(clock=self._variable + f" - ({origin})" * (origin != "0"))
            with blaming(name, added):
                if self.takes[name].kind == "conditions":
                    self._stated = read_assume(text, setting)
                elif self.equation and name == "equation":
                    constants = set().union(*(letters.held(other) for other in texts if other != name))
                    parameters |= self._read_equation(self.equation, text, setting, constants)
                else:
                    parameters |= self._read_formula(name, text, setting)
        if dynamics:
            parameters |= self._dynamics_parameters(dynamics)
        self.parameters = frozenset(parameters)
        self._vet_variables(texts)
        self._vet_letters_for_steps(self._of_kind(texts, *TIMED_KINDS) if self.discrete else [])
        self._stated += [express_symbol(self.start)] if self.start else []  # of either sign
        if parameters and self._stated and not any(letters_in(node) & parameters for node in self._stated):
            known = ", ".join(sorted(parameters))
            raise InputError(f"The given assume names none of the parameters, which are: {known}.")
        self.assume([])

    def _read_formula(self, name: str, text: str, setting: Setting) -> set[str]:
        """Keep its tree, and give its parameters."""
        given, A = self.takes[name], self.trees.get("A")
        size = len(A.rows) if name in ("B", "C") and isinstance(A, Grid) else 1
        if size > 1 and (IDENTITY.fullmatch(text.strip()) or text.strip() == f"I_{size}"):
            text, setting = f"eye({size})", Setting()
        variable = given.variable(self.discrete)
        tree = parse_given(text, given, replace(setting, variable=variable))
        letters = letters_in(tree)
        if name == "at" and isinstance(tree, Name) and letters and (self.discrete or spelling(tree) == "t"):
            self.instant = None if spelling(tree) == self._variable else spelling(tree)
            return set()
        self.trees[name] = tree
        if "I" not in setting.declared or re.fullmatch(r"eye\(\d\)", text):
            letters = {letter for letter in letters if letter.partition("_")[0] != "I"}
        return set() if given.kind == "dynamics" else letters - {variable} - _RESERVED.get(given.kind, set())

    def _vet_variables(self, names: Iterable[str]) -> None:
        """A letter that may be meant as a variable is never silently a parameter."""
        if {"G", "equation"} & self._named and "u" in self.trees and {"s", "z"} & letters_in(self.trees["u"]):
            raise InputError(f"The input holds s or z. Give it in {self._variable}, not as its transform.")
        lacking: dict[str, str] = {}
        for name in names if "assume" in self.takes else ():  # one given alone cannot say what is constant
            given = self.takes[name]
            if variable := given.variable(self.discrete) or (
                "k" if self.discrete and given.may_vary else None
            ):
                held = {node.name for node in walk(self.trees[name]) if type(node) is Name} - {"e", "pi"}
                if held and variable not in letters_in(self.trees[name]):
                    lacking[name] = variable
        if lacking:
            from ltigrade.problems.givens.variables import refuse_other_variables

            assumed = set().union(*map(letters_in, self._stated))
            refuse_other_variables(self.trees, self.takes, lacking, assumed)

    def _vet_letters_for_steps(self, timed: list[str]) -> None:
        if isinstance(start := self.trees.get("k0"), Name) and letters_in(start):
            self.start = spelling(start)
        if self.start and "at" in self.trees:
            raise InputError("k0 is a letter, so the number of steps is not known. Make `at` a letter too.")
        if self.instant in self.parameters:
            raise InputError(f"at is {self.instant}, which another given holds too. Use another letter.")
        for name in timed:
            with blaming(name):
                _refuse_lettered_delay(self.trees[name], self.start)

    def _read_equation(
        self, equation: "WrittenEquation", text: str, setting: Setting, constants: set[str]
    ) -> set[str]:
        """Keep its tree, and that of any input in it, and give its parameters."""
        self.trees["equation"] = equation.read(text, replace(setting, variable=self._variable))
        if forcing := equation.forcing():
            from ltigrade.problems.givens.variables import times_in

            if "u" not in self.takes or equation.has_input:
                raise Unreadable(
                    "It has a term with neither y nor u in it. Call the input u, or remove that term."
                )
            if "u" in self._named:
                raise Unreadable("It holds its input as a formula, and u is given too. Write u in its place.")
            self.trees["u"] = forcing
            held = letters_in(forcing) & set(CLOCKS) | times_in(forcing)
            terms = (node for term, node in equation.summands() if term)
            if self._variable not in held and (stray := held.difference(constants, *map(letters_in, terms))):
                raise Unreadable(
                    f"Its {min(stray)} could count time or be constant. Write the input in "
                    f"{equation.clock}, or name a constant under `assume`."
                )
        elif equation.step_or_input and "u" in self.takes.keys() - self._named and not self._is_free:
            raise Unreadable(
                f"{equation.step_or_input} could be the unit step or the name of the input. Add u=step for "
                "the step, or u=0 for no input."
            )
        return equation.letters - {self._variable}

    @property
    def _is_free(self) -> bool:
        return self.trees.get("part") == Words("free")

    @property
    def is_probed(self) -> bool:
        return bool(self.parameters) and not self.are_unknowns

    def assume(self, more: list[Node]) -> None:
        """Take these relations to hold, beside those that are stated or customary."""
        with blaming("assume"):
            self.assumptions, self.assumed = assumed(
                [*more, *self._stated], self.parameters, self.are_unknowns
            )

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

    def _other_clock(self, name: str, letters: Letters) -> str | None:
        """The letter that a formula counts time in, if it is not the usual one."""
        if self.equation and name == "equation":
            return self.equation.clock
        clocks = letters.clocks(name) if self.takes[name].kind in TIMED_KINDS else set()
        if not clocks or self._variable in clocks:
            return None
        if self.discrete and len(clocks) == 1:
            return min(clocks)
        raise InputError(
            f"In the given {name}, {listed(sorted(clocks))} could count time or be constant. Write it "
            f"in {self._variable}, change `time`, or name a constant under `assume`."
        )

"""The givens, read from text once."""

import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import TYPE_CHECKING

from msgspec.structs import replace

from ltigrade.algebra.forms.modes import OutsideFamily
from ltigrade.algebra.limits import MAX_DIALECT, MAX_LISTED
from ltigrade.errors import InputError, Unreadable
from ltigrade.notation.express.numbers import express_symbol
from ltigrade.notation.read.cleaning.characters import NOTHING
from ltigrade.notation.read.matrices import Spacing
from ltigrade.notation.read.reading import parse
from ltigrade.notation.read.setting import Setting
from ltigrade.notation.tree import Call, Grid, Name, Node, Words, letters_in, spelling, walk
from ltigrade.phrases import listed
from ltigrade.problems.givens.assume import assumed, normalised, read_assume
from ltigrade.problems.givens.given import Given
from ltigrade.problems.givens.letters import CLOCKS, Letters, frequency_letter, renamed
from ltigrade.problems.givens.lookalikes import refuse_lookalike
from ltigrade.suggestions import did_you_mean

if TYPE_CHECKING:
    from ltigrade.problems.givens.equations import WrittenEquation

NAMED_INPUTS = {"step": "1", "unit step": "1", "impulse": "delta({clock})", "ramp": "{clock}"}
_DIALECT = re.compile(r"[<>=≤≥_₀-₉]|cases|iecewise|A(?:sin|cos)|se[nh]|sca|[sc]h")
# An identity of no stated size. It is read as 1×1, which a weight takes for a multiple of any.
_IDENTITY = re.compile(r"(?<![_/])(?:[I𝐈𝐼𝕀](?:_\{?[nm]\}?|d)?|eye\([nm]\)|[Ii]dentity)(?![\w(])")
_SECONDS = re.compile(r"(?:\w+ *=)?\s*(-?[\d./]+(?:e-?\d+)?) ?\[?([mµμu])?s(?:ec(?:onds?)?)?\]?\s*")
_RESERVED = {"weight": {f"I_{n}" for n in range(9)}, "roots": {"s", "z"}}
_TIMED = ("signals", "sequences", "transition", "matrix_in_k")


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


def _holds(text: str, letter: str) -> bool:
    return Letters({"": text}, (), ()).holds("", letter)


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
                self._choose(given, text)
            elif text is not None:
                formulas[given.name] = normalised(text) if given.kind == "conditions" else text
        self.equation: WrittenEquation | None = None
        self.first_value = 0  # the step at which an equation's initial values begin
        if "equation" in formulas or "y0" in formulas:
            self._prepare_equation(formulas)
        self._state_labels: tuple[str, ...] = ()
        for name, text in formulas.items():
            with blaming(name):
                refuse_lookalike(self.takes[name], text)
            if name == "xe":
                formulas[name] = self._ordered(name, text)
            if self.takes[name].kind == "dynamics":
                formulas[name] = self._unlabelled(name, text)
            if self.discrete and self.takes[name].may_vary and _holds(text, "k"):
                self.takes[name] = replace(self.takes[name], kind="matrix_in_k")
            if self.takes[name].kind in _TIMED and _DIALECT.search(text):
                formulas[name] = self._translated(name, text)
            if self.takes[name].kind == "weight" and not re.search(r"[\[,;&]", text):
                formulas[name] = _IDENTITY.sub(" eye(1)", text)
            formulas[name] = self._respelled(self.takes[name], formulas[name])
        named = {
            name: NAMED_INPUTS[word]
            for name, text in formulas.items()
            if self.takes[name].kind in ("signals", "sequences")
            and (word := text.strip().lower()) in NAMED_INPUTS
        }
        self._read({name: "" if name in named else text for name, text in formulas.items()}, named)

    def _respelled(self, given: Given, text: str) -> str:
        """Other letters for the variable, a unit of time, a polynomial's `= 0` and the like."""
        variable = "z" if self.discrete else "s"
        if given.name in ("Ts", "t0", "at") and (timed := _SECONDS.fullmatch(text)):
            return f"{timed[1]}/{1000 if timed[2] == 'm' else 10**6}" if timed[2] else timed[1]
        if given.kind == "roots" and re.search(r"(?:λ|lambda) ?(?:\^|\*\*|[²³⁴])", text):
            text = renamed(text, ["lambda"], variable)
        if given.kind == "roots" or given.also_in:
            text = re.sub(r"\A([^=]*[-+^][^=]*)= *0 *\Z", r"\1", text)
        if given.kind == "fractions" and not frequency_letter(text):
            text = renamed(text, given.also_in, variable)
            if "/" in text and not frequency_letter(text) and not _holds(text, "z"):
                return renamed(text, "S", "s") if _holds(text, "S") else renamed(text, "Z", "z")
        return text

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
        from ltigrade.problems.givens.dynamics import without_labels

        with blaming(name):
            column, states, discrete = without_labels(text)
        self._state_labels += states
        if discrete is not None:
            self._imply_time(name, discrete)
        return column

    def _ordered(self, name: str, text: str) -> str:
        from ltigrade.problems.givens.dynamics import in_order

        with blaming(name):
            return in_order(text, self._state_labels)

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

    def _translated(self, name: str, text: str) -> str:
        """Cases and regional names. They load only for the givens that need them."""
        from ltigrade.notation.dialects.customs import from_customs
        from ltigrade.notation.dialects.piecewise import from_cases
        from ltigrade.notation.dialects.text import plain

        with blaming(name):
            if len(text) > MAX_DIALECT:
                return text
            formula = from_cases(before := plain(text), self.discrete, None)
            changed = from_customs(formula, Setting("t", parameters=None))
        return text if changed == before else changed

    def _read(self, texts: Mapping[str, str], named: Mapping[str, str]) -> None:
        timed = [name for name in texts if self.takes[name].kind in _TIMED]
        of_x = [name for name in texts if self.takes[name].kind == "function"]
        frequencies = {n: frequency_letter(texts[n]) for n in texts if self.takes[n].kind == "fractions"}
        for name, letter in frequencies.items():
            if letter:
                self._imply_time(name, letter == "z")
        if {"s", "p"} <= set(frequencies.values()):
            raise InputError(
                "p could be the variable or a parameter here. Write s for it, or another letter."
            )
        letters = Letters(texts, timed, of_x, frequencies)
        self._set_time({name: letters.clocks(name) for name in timed})
        is_real = any(self.takes[name].kind == "dynamics" for name in texts)
        declared = letters.declared | ({"I", *self._state_labels} & {"I", "E"} if is_real else set())
        variable, stated = "k" if self.discrete else "t", []
        parameters: set[str] = set()
        for name in texts:
            given, setting = self.takes[name], Setting(parameters=None, declared=declared)
            variables = (variable,) if name in timed else ("x", "t", "k") if given.kind == "function" else ()
            clock = self._other_clock(name, letters.clocks(name)) if name in timed else None
            if name in frequencies:
                variables = ("z" if self.discrete else "s",)
            elif self.equation and name == "equation":
                variables, clock = (variable,), self.equation.clock
            text, added = letters.spelled_out(name, (clock and (clock, variable)) or None)
            if name in named:
                start = letters.spelled_out(f"{variable}0")[0] if f"{variable}0" in texts else "0"
                text = named[name].format(clock=variable if start == "0" else f"{variable} - ({start})")
            if name in ("B", "C") and isinstance(A := self.trees.get("A"), Grid) and len(A.rows) > 1:
                is_identity = _IDENTITY.fullmatch(text.strip()) or text.strip() == f"I_{len(A.rows)}"
                text, setting = (f"eye({len(A.rows)})", Setting()) if is_identity else (text, setting)
            with blaming(name, added):
                if given.kind == "conditions":
                    stated = read_assume(text, setting)
                    continue
                setting = replace(setting, variable=variables[0] if variables else None)
                if self.equation and name == "equation":
                    constants = {x for x in CLOCKS for n in texts if n != name and letters.holds(n, x)}
                    self._read_equation(self.equation, text, setting, constants)
                    parameters |= self.equation.letters - {variable}
                    continue
                self.trees[name] = tree = self._parse(text, given, setting)
            if (
                name == "at"
                and isinstance(tree, Name)
                and letters_in(tree)
                and (self.discrete or spelling(tree) == "t")
            ):
                self.instant = None if spelling(tree) == variable else spelling(tree)
                del self.trees[name]
                continue
            own = {
                letter for letter in letters_in(tree) if "I" in declared or letter.partition("_")[0] != "I"
            }
            own -= {f"I_{n}" for n in range(9) if text == f"eye({n})"}
            if given.kind != "dynamics":
                parameters |= own - set(variables) - _RESERVED.get(given.kind, set())
        if dynamics := [name for name in texts if self.takes[name].kind == "dynamics"]:
            parameters |= self._dynamics_parameters(dynamics)
        self.parameters = frozenset(parameters)
        if {"G", "equation"} & self._named and "u" in self.trees and {"s", "z"} & letters_in(self.trees["u"]):
            raise InputError(f"The input holds s or z. Give it in {variable}, not as its transform.")
        self._vet_letters_for_steps([name for name in timed if self.discrete])
        stated += [express_symbol(self.start)] if self.start else []  # of either sign
        if parameters and stated and not any(letters_in(node) & parameters for node in stated):
            known = ", ".join(sorted(parameters))
            raise InputError(f"The given assume names none of the parameters, which are: {known}.")
        self._stated = stated
        self.assume([])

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
    ) -> None:
        self.trees["equation"] = equation.read(text, setting)
        if forcing := equation.forcing():
            if "u" not in self.takes or equation.has_input:
                raise Unreadable(
                    "It has a term with neither y nor u in it. Call the input u, or remove that term."
                )
            if "u" in self._named:
                raise Unreadable("It holds its input as a formula, and u is given too. Write u in its place.")
            self.trees["u"] = forcing
            held = letters_in(forcing) & set(CLOCKS)
            terms = (node for term, node in equation.summands() if term)
            if setting.variable not in held and (
                stray := held.difference(constants, *map(letters_in, terms))
            ):
                raise Unreadable(
                    f"Its {min(stray)} could count time or be constant. Write the input in "
                    f"{equation.clock}, or name a constant under `assume`."
                )
        elif equation.step_or_input and "u" in self.takes.keys() - self._named and not self._is_free:
            raise Unreadable(
                f"{equation.step_or_input} could be the unit step or the name of the input. Add u=step for "
                "the step, or u=0 for no input."
            )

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
        typed = re.sub(r"[\s*·]", "", text).lower()
        typed = dict(given.synonyms).get(typed, typed)
        choice = next(
            (each for each in given.choices if each.replace(" ", "").lower() == typed), text.strip()
        )
        if choice not in given.choices:
            raise InputError(
                f"The given {given.name} cannot be '{text[:40]}'. {did_you_mean(choice, given.choices)}"
            )
        self.trees[given.name] = Words(choice)
        if given.name == "time":
            self.discrete = choice == "discrete"

    @staticmethod
    def _parse(text: str, given: Given, setting: Setting) -> Node:
        is_table = given.kind in ("square", "matrix", "vector", "weight")
        spacing = Spacing.OUTERMOST if is_table and ";" in text else None
        setting = replace(setting, listing="values") if given.kind == "roots" else setting
        spacing = Spacing.NOWHERE if given.kind == "dynamics" else spacing
        setting = replace(setting, longest=MAX_LISTED) if given.kind == "sequences" else setting
        tree = parse(text, setting, spacing or Spacing.SQUARE_BRACKETS).tree
        if given.kind == "sequences" and re.fullmatch(r"\s*[\[{][^\[{]*[\]}]\s*", text):
            tree = tree if isinstance(tree, Grid) else Grid(((tree,),))
        if given.kind == "sequences" and isinstance(tree, Grid) and len(tree.rows[0]) == 1:
            return Grid((tuple(row[0] for row in tree.rows),), tree.at)
        if (
            given.kind in ("vector", "signals", "initial_values")
            and isinstance(tree, Grid)
            and len(tree.rows) == 1
        ):
            return Grid(tuple((cell,) for cell in tree.rows[0]), tree.at)
        return tree

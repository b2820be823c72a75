"""The givens, read from text once."""

import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager

from msgspec.structs import replace

from ltigrade.algebra.limits import MAX_DIALECT
from ltigrade.algebra.modes import OutsideFamily
from ltigrade.errors import InputError, Unreadable
from ltigrade.notation.read.matrices import Spacing
from ltigrade.notation.read.reading import parse
from ltigrade.notation.read.setting import Setting
from ltigrade.notation.tree import Call, Grid, Node, Words, letters_in, walk
from ltigrade.phrases import listed
from ltigrade.problems.givens.assume import assumed, normalised, read_assume
from ltigrade.problems.givens.given import Given
from ltigrade.problems.givens.letters import Letters
from ltigrade.suggestions import did_you_mean

_NAMED_INPUTS = {"step": "1", "unit step": "1", "impulse": "delta({clock})", "ramp": "{clock}"}
_DIALECT = re.compile(r"[<>=≤≥_₀-₉]|cases|iecewise|A(?:sin|cos)|se[nh]|sca|[sc]h")
_TIMED = ("signals", "sequences", "transition", "matrix_in_k")


@contextmanager
def blaming(name: str, added: Iterable[int] = ()) -> Iterator[None]:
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

        with blaming(name):
            if len(text) > MAX_DIALECT:
                return text
            formula = from_cases(before := plain(text), self.discrete, None)
            changed = from_customs(formula, Setting("t", parameters=None))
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
            with blaming(name, added):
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
        with blaming("assume"):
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

"""The values that a problem draws, derives and requires: `draw`, `let` and `require`."""

import re
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from decimal import Decimal
from math import gcd, prod

from ltigrade.algebra.limits import spend, work_limit
from ltigrade.errors import PastLimit
from ltigrade.exams.bank.format import ProblemTable
from ltigrade.exams.bank.settings import Place
from ltigrade.generator.draws import Draws
from ltigrade.generator.models.stories import story_numbers
from ltigrade.generator.needs import Redraw
from ltigrade.notation.evaluate import Undefined
from ltigrade.notation.express.numbers import express_symbol
from ltigrade.notation.read.vocabulary import KEYWORDS
from ltigrade.notation.tree import Node, letters_in
from ltigrade.notation.write.plain import to_plain
from ltigrade.problems.formulas.conditions import holds
from ltigrade.problems.formulas.definitions import Definitions, FormulaFault, Values, blaming_key, variable_of
from ltigrade.problems.formulas.filling import filled
from ltigrade.problems.formulas.names import names_in
from ltigrade.problems.formulas.reading import read_formula
from ltigrade.problems.own.own_type import LET, NAME, is_authored

SYSTEM = ("A", "B", "C", "D", "x0", "u")
MAX_NAMES = 40
MAX_VALUES = 1_000
_RESERVED = ("e", "i", "pi", "s", "t", "inf", "not", "task", "time", "assume", *KEYWORDS)
_NUMERAL = r"([+-]?[0-9]{1,9}(?:\.[0-9]{1,6})?)"
_RANGE = re.compile(rf"\s*{_NUMERAL}\s*\.\.\s*{_NUMERAL}(?:\s*(?:by|step)\s*{_NUMERAL})?\s*")
_TRIES = 5_000  # choices that are tried for one variant
_WORK = 1_000_000  # for those tries together


class Unmet(Redraw):
    """A `require` fails on this system, or a value is undefined there."""

    def __init__(self, fault: FormulaFault) -> None:
        super().__init__(fault.reason)
        self.fault = fault


def text_of(value: object, key: str, place: Place, depth: int = 0) -> str:
    """A formula is text, but TOML's own numbers and arrays are taken too."""
    if isinstance(value, list) and depth < 2:
        return f"[{', '.join(text_of(item, key, place, depth + 1) for item in value)}]"
    if isinstance(value, bool) or not isinstance(value, str | int | float):
        noun = "A given" if key.startswith("given.") else "A value"
        raise place.error(key, f'{noun} is a number or text, such as "[0 1; -2 -3]".')
    return str(value)


def parameters_among(names: Collection[str], fixed: Mapping[str, str]) -> set[str]:
    """The C of a fixed 1/(R*C) is no output matrix. Only in A itself can A be a parameter."""
    free = {*names} - {*fixed}
    return {
        name for given, text in fixed.items() for name in names_in(text, free) if name != "A" or given == "A"
    }


def _choices(setting: object, key: str, place: Place) -> list[str]:
    texts: list[str] = []
    for item in setting if isinstance(setting, list) else [setting]:
        text = text_of(item, key, place)
        if found := _RANGE.fullmatch(text):
            low, high, step = (Decimal(x or 1) for x in found.groups())
            if not found[3] and "." in found[1] + found[2]:
                raise place.error(key, 'A range of decimals needs its step, as in "0.1..0.9 by 0.1".')
            if step <= 0 or high < low:
                raise place.error(key, 'A range runs upwards, in steps above 0, as in "-5..-1".')
            count = min(int((high - low) / step) + 1, MAX_VALUES + 1)
            texts += [f"{(low + n * step).normalize():f}" for n in range(count)]
        elif isinstance(setting, list) and ".." not in text:
            texts.append(text)
        else:
            cure = 'Write a range such as "1..5", or a list such as [2, 3, "1/2"]. For one value, use let.'
            raise place.error(key, f"'{text[:40]}' is nothing to draw from. {cure}")
        if len(texts) > MAX_VALUES:
            break
    if not 1 <= len(texts) <= MAX_VALUES:
        raise place.error(key, f"There must be 1 to {MAX_VALUES:,} values to draw from.")
    return texts


class DrawnNumbers:
    """What needs the drawn system is `late`. All else is settled before the system is drawn."""

    def __init__(self, table: ProblemTable, fixed: Mapping[str, str], place: Place) -> None:
        self._place = place
        self.choices = {name: _choices(each, f"draw.{name}", place) for name, each in table.draw.items()}
        self.lets = {name: text_of(value, LET + name, place) for name, value in table.let.items()}
        self.names = (*self.choices, *self.lets)
        self._refuse_bad_names()
        self._requires = [table.require] if isinstance(table.require, str) else [*table.require]
        self._fixed = {name: text for name, text in fixed.items() if name not in self.names}
        self._story = [name for name in story_numbers(table.story) if name not in (*self.names, *fixed)]
        self._met: dict[int, bool] = {}
        self._was_met = False
        self._failed: set[str] = set()  # the conditions that have ruled out some choice
        self._varies: dict[str, bool] = {}
        self._read: dict[str, Node] = {}
        others = [*self.choices, *self._fixed, *SYSTEM, *self._story]
        with self._blaming():
            signals = {"u": "k" if table.time == "discrete" else "t"} | self._read_choices()
            texts = {LET + name: text for name, text in self.lets.items()}
            while True:  # the givens that they use are definitions too
                self.definitions = Definitions(texts, others, signals)
                self._conditions = [self.definitions.condition("require", text) for text in self._requires]
                used = self.definitions.reached(set(self.lets).union(*map(letters_in, self._conditions)))
                self.borrowed = sorted(used & self._fixed.keys())
                more = {f"given.{name}": fixed[name] for name in self.borrowed}
                if more.keys() <= texts.keys():
                    break
                texts |= more
        used -= parameters_among(used - {*self.names}, fixed)
        has_system = "A" in (*used, *fixed) or bool(table.story)
        self.of_system = sorted(used & {*SYSTEM * has_system, *self._story} - {*fixed, *self.names})
        self.late = {name for name in self.lets if self._needs_system([name])}

    def _read_choices(self) -> dict[str, str]:
        """Gives the variable of each name whose values are functions."""
        signals = {}
        for name, texts in self.choices.items():
            for text in texts:
                letters = letters_in(self._tree(key := f"draw.{name}", text))
                if letters & {*self.names}:
                    raise FormulaFault(key, f"'{text[:40]}' uses another name. Derive it with let.")
                if variable := variable_of(text, letters):
                    signals[name] = variable
        return signals

    def _refuse_bad_names(self) -> None:
        if len(self.names) > MAX_NAMES:
            raise self._place.error(None, f"A problem may draw and derive at most {MAX_NAMES} values.")
        for number, name in enumerate(self.names):
            key = f"{'draw.' if number < len(self.choices) else LET}{name}"
            if not NAME.fullmatch(name):
                raise self._place.error(key, "A name is letters and digits, such as a, wn, k1 or omega_n.")
            if name in _RESERVED or is_authored(name):
                raise self._place.error(key, f"'{name}' has a meaning of its own. Choose another name.")
            if name.replace("_", "") in (other.replace("_", "") for other in self.names[:number]):
                raise self._place.error(key, f"'{name}' is defined twice. Keep one, or choose another name.")

    def _needs_system(self, names: Collection[str]) -> bool:
        return not self.definitions.reached(names).isdisjoint(self.of_system)

    @contextmanager
    def _blaming(self) -> Iterator[None]:
        try:
            with work_limit(_WORK):
                yield
        except FormulaFault as fault:
            raise self._place.error(fault.key, fault.reason) from None
        except PastLimit as limit:
            raise self._place.error(None, limit) from None

    def _tree(self, key: str, text: str) -> Node:
        if text not in self._read:
            with blaming_key(key, text):
                self._read[text] = read_formula(text, self.names)
        return self._read[text]

    def settings(self) -> object:
        """What decides the draw."""
        return [self.choices, self.lets, self._requires]

    @property
    def is_empty(self) -> bool:
        return not self.names and not self._requires

    def _values(self, drawn: Mapping[str, str], system: Mapping[str, str]) -> Values:
        known = {name: self._tree(f"draw.{name}", text) for name, text in drawn.items()}
        return Values(self.definitions, known | {name: read_formula(text) for name, text in system.items()})

    def _unmet(self, values: Values, late: bool) -> FormulaFault | None:
        """The first condition that fails. So does a value that is undefined for just this choice."""
        try:
            for text, condition in zip(self._requires, self._conditions, strict=True):
                with blaming_key("require", text):
                    is_due = self._needs_system(letters_in(condition)) == late
                    if is_due and not holds(condition, values.evaluator):
                        self._failed.add(text)
                        return FormulaFault("require", f"No variant was found that meets '{text[:80]}'.")
            for name in self.definitions.order:
                if name in self.lets and (name in self.late) == late:
                    with blaming_key(LET + name, self.lets[name]):
                        values.shown(self.definitions.trees[name])
        except FormulaFault as fault:
            if fault.is_past_limit or not (self._was_met or isinstance(fault.__cause__, Undefined)):
                raise
            return fault
        return None

    def _numbered(self, index: int) -> dict[str, str]:
        drawn = {}
        for name, texts in self.choices.items():
            index, place = divmod(index, len(texts))
            drawn[name] = texts[place]
        return drawn

    def draw(self, draws: Draws) -> dict[str, str]:
        """A value for each `draw`. Few choices are all tried, so a condition that can be met is met."""
        if self.is_empty:
            return {}
        count = prod(map(len, self.choices.values()))
        draws = draws.child("numbers")
        start, stride = draws.integer(0, count - 1), draws.integer(1, count)
        while gcd(stride, count) > 1:
            stride = draws.integer(1, count)
        first: FormulaFault | None = None
        with self._blaming():
            for index in ((start + n * stride) % count for n in range(min(count, _TRIES))):
                if index not in self._met:
                    try:
                        spend(20)
                        fault = self._unmet(self._values(self._numbered(index), {}), late=False)
                    except (PastLimit, FormulaFault) as stop:
                        if first is None or not isinstance(stop.__cause__ or stop, PastLimit):
                            raise
                        break
                    self._met[index] = fault is None
                    first = first or fault
                if self._met[index]:
                    self._was_met = True
                    return self._numbered(index)
            if self._was_met:
                raise Unmet(FormulaFault("require", "Too few choices meet it. Narrow what is drawn."))
            raise self._impossible(first)

    def _impossible(self, first: FormulaFault | None) -> FormulaFault:
        failed = [text for text in self._requires if text in self._failed]
        if not failed:
            return first or FormulaFault("require", "No choice of the drawn values meets it.")
        together = " together with those before it" * (len(failed) > 1)
        return FormulaFault(
            "require",
            f"No choice of the drawn values meets '{failed[-1][:80]}'{together}. Loosen it, or draw more.",
        )

    def settled(self, drawn: Mapping[str, str], system: Mapping[str, str] | None = None) -> Values:
        """With the `system`'s matrices by name, the late values too. Raises `Unmet`."""
        with self._blaming():
            values = self._values(drawn, system or {})
            if system and (fault := self._unmet(values, late=True)):
                raise Unmet(fault)
        return values

    def is_late(self, text: str) -> bool:
        return bool(self.late and names_in(text, self.late))

    def filled(self, name: str, text: str, values: Values) -> str:
        """A given's text with the values put in. Raises `Unmet`."""
        if text not in self._varies:
            self._varies[text] = bool(self.names and names_in(text, self.names))
        if not self._varies[text]:
            return text
        key = f"given.{name}"
        with self._blaming():
            try:
                with blaming_key(key, text):
                    return filled(text, self.names, values)
            except FormulaFault as fault:
                raise Unmet(fault) if isinstance(fault.__cause__, Undefined) else fault from None

    def shown(self, drawn: Mapping[str, str], values: Values) -> dict[str, str]:
        """The text of every name's value. What is drawn stays as it was typed."""
        with self._blaming():
            return {**drawn, **{name: to_plain(values.shown(express_symbol(name))) for name in self.lets}}

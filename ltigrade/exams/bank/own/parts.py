"""Reading a formula, choice or written part, and finding which of its problem's values it needs."""

import re
from collections.abc import Collection, Mapping
from typing import NamedTuple

from msgspec import structs

from ltigrade.algebra.limits import work_limit
from ltigrade.exams.bank.format import ChoiceTable, MistakeTable, PartTable, RubricTable, TomlTable
from ltigrade.exams.bank.own.numbers import SYSTEM, DrawnNumbers, parameters_among, text_of
from ltigrade.exams.bank.settings import Place, Settings, read_settings
from ltigrade.exams.exam import Part, Question
from ltigrade.generator.draws import Draws
from ltigrade.grading.options import Options
from ltigrade.notation.read.vocabulary import GREEK
from ltigrade.notation.tree import letters_in
from ltigrade.problems.core.instance import READING_WORK
from ltigrade.problems.core.registry import problem_type
from ltigrade.problems.formulas.conditions import exclude_each_other
from ltigrade.problems.formulas.definitions import Definitions, FormulaFault
from ltigrade.problems.formulas.letters import free_letters
from ltigrade.problems.formulas.vocabulary import VARIABLES
from ltigrade.problems.own.formula import mistake_code
from ltigrade.problems.own.own_type import LET, NAME, ORDER, is_authored
from ltigrade.problems.solutions.statements import placeholders
from ltigrade.suggestions import nearest

_KEYS = {
    "formula": ("answer", "compare", "satisfies", "symbol", "unit", "mistakes", "space", "solution"),
    "choice": ("choice", "shuffle", "space", "solution"),
    "written": ("rubric", "space", "solution"),
}
_MOST = {"mistakes": 9, "choice": 12, "rubric": 20}
_MATHS = re.compile(r"\$([^$]+)\$")


class Authored(NamedTuple):
    """What an own part adds to its table: its wording as givens, and its points and credit."""

    given: dict[str, str]
    points: float
    options: Options


def refuse_foreign_keys(document: TomlTable, type: str, place: Place) -> None:
    for key in document:
        owners = [name for name, keys in _KEYS.items() if key in keys]
        if owners and type not in owners:
            types = " or ".join(f'"{name}"' for name in owners)
            raise place.error(key, f"It goes with type = {types}, and this part's type is '{type}'.")


def _items(tables: list[TomlTable], key: str, shape: type[Settings], place: Place) -> dict[str, Settings]:
    if len(tables) > _MOST[key]:
        raise place.error(key, f"It may list at most {_MOST[key]}.")
    stems = {f"{key}.{number}": table for number, table in enumerate(tables, 1)}
    return {stem: read_settings(table, shape, place.under(stem)) for stem, table in stems.items()}


def read_own(table: PartTable, has_points: bool, options: Options, place: Place) -> Authored:
    if not table.statement:
        raise place.error(None, "The key 'statement' is missing. Write the question there.")
    for name in table.given:
        if not NAME.fullmatch(name) or is_authored(name):
            raise place.error(f"given.{name}", "Name it with letters and digits, such as K or x1.")
    given = {
        key: getattr(table, key) for key in ("compare", "satisfies", "symbol", "unit", "space", "solution")
    }
    points = table.points
    if table.type == "formula":
        if table.answer is None:
            raise place.error(None, "The key 'answer' is missing. With satisfies too, give one for the key.")
        if table.compare and table.satisfies:
            raise place.error("compare", "It does not go with satisfies. Keep one of the two.")
        given["answer"] = text_of(table.answer, "answer", place)
        shares: dict[str, float] = {}
        for number, (stem, slip) in enumerate(
            _items(table.mistakes, "mistakes", MistakeTable, place).items(), 1
        ):
            given |= {
                f"{stem}.answer": text_of(slip.answer, f"{stem}.answer", place),
                f"{stem}.hint": slip.hint,
            }
            shares |= {} if slip.credit is None else {mistake_code(number): slip.credit}
        credit = structs.replace(options.credit, mistakes=options.credit.mistakes | shares)
        options = structs.replace(options, credit=credit)
    if table.type == "choice":
        choices = _items(table.choice, "choice", ChoiceTable, place)
        if len(choices) < 2 or not any(each.correct for each in choices.values()):
            raise place.error("choice", "List two options or more, and set correct on at least one.")
        for stem, each in choices.items():
            correct = each.correct if isinstance(each.correct, str) else str(each.correct).lower()
            given |= {f"{stem}.text": str(each.text), f"{stem}.correct": correct, f"{stem}.hint": each.hint}
        truths = [str(each.correct) for each in choices.values() if each.correct]
        given["several"] = None if exclude_each_other(truths) else "yes"
        given[ORDER] = " ".join(str(n + 1) for n in range(len(choices))) if table.shuffle else None
    if rubric := _items(table.rubric, "rubric", RubricTable, place):
        for stem, item in rubric.items():
            given |= {f"{stem}.text": item.text, f"{stem}.points": f"{item.points:f}".rstrip("0").rstrip(".")}
        total = round(sum(item.points for item in rubric.values()), 6)
        if has_points and abs(total - points) > 1e-6:
            raise place.error("rubric", f"Its points add up to {total:g}, and the part has {points:g}.")
        points = total
    return Authored({key: text for key, text in given.items() if text}, points, options)


def shuffled(question: Question, draws: Draws) -> Question:
    """With the options of each choice in an order of their own."""

    def of(part: Part) -> Part:
        if not problem_type(part.type, own=True).is_own or ORDER not in part.given:
            return part
        order = draws.child(question.id, part.id).shuffled(sorted(part.given[ORDER].split()))
        return structs.replace(part, given=part.given | {ORDER: " ".join(order)})

    return structs.replace(question, parts=tuple(map(of, question.parts)))


class OwnPart:
    """The names that an own part uses. `offered` are the givens that its problem's other parts take.

    With `shows_system`, it prints A though it may not use it, since no other part would.
    """

    def __init__(
        self,
        part: Part,
        question: Question,
        numbers: DrawnNumbers,
        shared: Mapping[str, str],
        offered: Collection[str],
        place: Place,
        shows_system: bool,
    ) -> None:
        self._numbers = numbers
        self.authored = {key: text for key, text in part.given.items() if is_authored(key)}
        own = {name: text for name, text in part.given.items() if name not in self.authored}
        fixed = {**shared, **own}
        known = {*fixed, *offered, *SYSTEM, *numbers.names} - {"time", "assume"}
        try:
            with work_limit(4 * READING_WORK):
                lets = {LET + name: text for name, text in numbers.lets.items() if name not in fixed}
                definitions = Definitions(lets, known)
                trees = {
                    key: definitions.formula(key, text)
                    if key.endswith("answer")
                    else definitions.condition(key, text, "answer")
                    for key, text in self.authored.items()
                    if key.endswith(("answer", "satisfies", "correct")) and text not in ("true", "false")
                }
                letters = {
                    key: free_letters(tree, definitions.trees) - {"answer"} for key, tree in trees.items()
                }
        except FormulaFault as fault:
            raise place.error(fault.key, fault.reason) from None
        prose = (question.statement, part.statement, *self.authored.values())
        mentioned = {name for text in prose for name in placeholders(text)} | {*"A" * shows_system}
        used = definitions.reached(
            [*mentioned, *(name for tree in trees.values() for name in letters_in(tree))]
        )
        parameters = parameters_among(used - {*numbers.names}, fixed)
        has_system = "A" in {*used, *offered, *fixed} - parameters - {*numbers.names}
        drawable = {*offered, *SYSTEM * has_system} - parameters
        self.named = [name for name in numbers.names if name in used and name not in fixed]
        self.drawn = sorted(used & drawable - {*fixed, *numbers.names, "time", "assume"})
        # A given that no other part takes would otherwise never be printed.
        self.fixed = {
            name: text
            for name, text in fixed.items()
            if name in own or name in used or name not in offered or name in ("time", "assume")
        }
        defined = {*fixed, *numbers.names, *self.drawn, *VARIABLES}
        printed = " ".join(
            [question.statement or "", part.statement or "", *(f"${t}$" for t in fixed.values())]
        )
        printed += " ".join(f"${text}$" for name in self.named for text in numbers.choices.get(name, ()))
        for key, free in letters.items():
            for letter in sorted(free - defined):
                if not _is_printed(letter, printed):
                    close = nearest(letter, known)
                    advice = (
                        f"Did you mean '{close}'?" if close else "Define it, or name it in the statement."
                    )
                    raise place.error(
                        key, f"'{letter}' has no value, and the sheet never mentions it. {advice}"
                    )

    def given(self, shown: Mapping[str, str], values: Mapping[str, str]) -> dict[str, str]:
        """The part's givens, from those that are printed and the problem's drawn values."""
        lets = {LET + name: self._numbers.lets.get(name) or values[name] for name in self.named}
        printed = {
            name: text for name, text in shown.items() if NAME.fullmatch(name) and not is_authored(name)
        }
        order = {ORDER: shown[ORDER]} if ORDER in shown else {}
        return {**printed, **lets, **self.authored, **order}


def _is_printed(letter: str, text: str) -> bool:
    """A letter that students never see cannot be in their answers, so it is a slip of the pen."""
    for character, name in GREEK.items():
        text = text.replace(character, f"\\{name} ")
    base, _, index = letter.partition("_")
    maths = " ".join(_MATHS.findall(re.sub(r"\{\{[^{}]*\}\}", " ", text)))
    if len(base) > 1:
        return base in text
    lettered = re.sub(r"\\[A-Za-z]+|[{}_]|\b(?:sin|cos|exp|sqrt)\b", "", maths)
    return base + index in lettered or (base != "a" and bool(re.search(rf"\b{base}_?{index}\b", text)))

"""Reading one [[problem]] table of a bank into a template."""

import re
from collections.abc import Iterable, Mapping
from string import ascii_lowercase
from typing import Any

from msgspec import structs

from ltigrade.errors import InputError
from ltigrade.exams.bank.format import MAX_PARTS, BankTable, PartTable, ProblemTable, TomlTable
from ltigrade.exams.bank.own.numbers import DrawnNumbers, text_of
from ltigrade.exams.bank.own.parts import OwnPart, read_own, refuse_foreign_keys
from ltigrade.exams.bank.problem_template import ProblemTemplate, choices_of
from ltigrade.exams.bank.settings import Place, read_settings
from ltigrade.exams.exam import Part, Question
from ltigrade.generator.blueprint import shapes_matrix
from ltigrade.generator.models.nonlinear import NONLINEAR_STORIES, nonlinear_statement
from ltigrade.generator.models.stories import story_numbers, story_statement
from ltigrade.generator.recipe import Recipe
from ltigrade.grading.options import Credit, Options
from ltigrade.problems.core.registry import TYPES, problem_type
from ltigrade.problems.formulas.names import names_in
from ltigrade.suggestions import did_you_mean

# Advice on a key that is right in another table.
MISPLACED = {
    **dict.fromkeys(BankTable.__struct_fields__, "It goes at the top of the file, above every table."),
    **dict.fromkeys(PartTable.__struct_fields__, "It goes under [[problem.part]]."),
    **dict.fromkeys(ProblemTable.__struct_fields__, "It goes under [[problem]], above the parts."),
    **{key: f"Write options.{key}." for key in Options.__struct_fields__ if key not in ("credit", "ask")},
    **{key: f"Write credit.{key}." for key in Credit.__struct_fields__},
    **{key: f"Write given.{key}." for key in ("A", "B", "C", "D", "x0", "u", "f", "Ts", "t0", "k0", "at")},
    **{key: f"Write notation.{key} at the top of the file." for key in ("imaginary", "basis")},
    "part": "Write [[problem.part]].",
    "problem": "Write [[problem]].",
    "eigenvalues": 'Name them in the structure, as in "J1(-1) + J1(-3)", or set eigenvalue_range = [-5, -1].',
    "seed": "Give it to the command, as --seed.",
}


def read_problem(
    document: TomlTable, number: int, bank: Place, options: Options, top: BankTable
) -> ProblemTemplate:
    named = document.get("id")
    place = bank.within(f"problem '{str(named)[:40]}'" if named is not None else f"problem {number}")
    table = read_settings(document, ProblemTable, place, MISPLACED)
    if not 1 <= len(table.part) <= MAX_PARTS:
        raise place.error(
            None, f"A problem has 1 to {MAX_PARTS} [[problem.part]] tables, and this has {len(table.part)}."
        )
    problem_id = _checked_id(f"p{number}" if table.id is None else str(table.id), place)
    options = read_options(table, place, options)
    shared = _texts(table.given, place)
    named_types = [problem_type(name) for part in table.part if (name := str(part.get("type"))) in TYPES]
    formulas = {name: text for name, text in shared.items() if name not in choices_of(named_types)}
    numbers = DrawnNumbers(table, formulas, place)
    # A drawn value that is named as a given is that given, unless it only goes into another.
    inner = {name for text in formulas.values() for name in names_in(text, numbers.names)}
    implied = {name: name for name in numbers.names if name not in inner}
    statement, hide = table.statement, table.hide
    if table.story in NONLINEAR_STORIES and any(each.needs.nonlinear for each in named_types):
        statement = statement or nonlinear_statement(table.story)
    elif table.story and not statement:
        statement = story_statement(table.story, table.damping)
        hide += story_numbers(table.story)  # the story tells those that are not 0
    claimed = {given.name for each in named_types for given in each.takes if given.inherited}
    parts = tuple(
        _read_part(part, letter, place, options, implied | shared, claimed, hide)
        for letter, part in zip(ascii_lowercase, table.part, strict=False)
    )
    refuse_repeats([part.id for part in parts], "parts", place)
    if problem_id.isdigit() and any(part.id.isdigit() for part in parts):
        raise place.error(
            "id", "A spreadsheet takes a label such as 1.1 for a number. Use a letter in an id."
        )
    types = [problem_type(part.type, own=True) for part in parts]
    names = [given.name for each in types if not each.is_own for given in each.takes]
    names += story_numbers(table.story)
    shared = {name: text for name, text in implied.items() if name in names} | shared
    plotted = top.plots if table.plots is None else table.plots
    question = Question(
        problem_id, parts, table.title, statement, plotted, pool=table.pool, figure=table.figure
    )
    recipe = Recipe(**{key: getattr(table, key) for key in Recipe.__struct_fields__})
    recipe = structs.replace(recipe, drawing=table.drawing or top.drawing)
    shows_system = all(each.is_own for each in types) and shapes_matrix(recipe)
    own = {
        part.id: OwnPart(
            part, question, numbers, shared, names, place.within(f"part '{part.id}'"), shows_system
        )
        for part, each in zip(parts, types, strict=True)
        if each.is_own
    }
    # The system is stated once, so an own part has all of it that any of them uses.
    drawn = {name for each in own.values() for name in each.drawn}
    for each in own.values():
        each.drawn = sorted(drawn - each.fixed.keys())
    names += [name for each in own.values() for name in (*each.fixed, *each.drawn)]
    _refuse_unknown(shared, [*names, *numbers.borrowed], place.under("given"))
    _refuse_unknown(table.hide, names, place.under("hide"))
    parts = tuple(structs.replace(p, given=own[p.id].fixed) if p.id in own else p for p in parts)
    return ProblemTemplate(structs.replace(question, parts=parts), recipe, place, shared, numbers, own)


def _read_part(
    document: TomlTable,
    letter: str,
    problem: Place,
    options: Options,
    shared: dict[str, str],
    claimed: set[str],
    hide: tuple[str, ...],
) -> Part:
    place = problem.within(f"part '{str(document.get('id', letter))[:40]}'")
    table = read_settings(document, PartTable, place, MISPLACED)
    try:
        part_type = problem_type(table.type, own=True)
    except InputError as error:
        raise place.error("type", error) from None
    if table.method is not None and table.method not in part_type.methods:
        advice = did_you_mean(table.method, part_type.methods)
        raise place.error("method", f"'{part_type.name}' has no method '{table.method}'. {advice}")
    refuse_foreign_keys(document, part_type.name, place)
    own, options = _texts(table.given, place), read_options(table, place, options)
    if part_type.is_own:
        authored, points, options = read_own(table, "points" in document, options, place)
        names, given = [*dict.fromkeys((*hide, *table.hide))], own | authored
    else:
        names, points = [given.name for given in part_type.takes], table.points
        _refuse_unknown(own, names, place.under("given"))
        _refuse_unknown(table.hide, names, place.under("hide"))
        left_to_others = {given.name for given in part_type.takes if not given.inherited} & claimed
        for each in part_type.takes:  # the part's own form of the system is the nearer
            if each.name in own:
                left_to_others.update(each.stand_ins)
            elif own.keys() & each.stand_ins:
                left_to_others.add(each.name)
        shared = {name: text for name, text in shared.items() if name not in left_to_others}
        given = {name: text for name, text in (shared | own).items() if name in names}
    return Part(
        id=_checked_id(letter if table.id is None else table.id, place),
        type=part_type.name,
        given=given,
        points=points,
        method=table.method,
        options=structs.replace(options, ask=table.ask or options.ask),
        statement=table.statement,
        hide=tuple(name for name in names if name in hide or name in table.hide),
    )


def read_options(
    table: BankTable | ProblemTable | PartTable, place: Place, inherited: Options | None = None
) -> Options:
    """The table's options and credit, laid over those of the table above it."""
    inherited = inherited or Options()
    own = read_settings(table.options, Options, place.under("options"))
    credit = _laid_over(inherited.credit, own.credit, table.options.get("credit", {}))
    credit = _laid_over(credit, read_settings(table.credit, Credit, place.under("credit")), table.credit)
    # A rounding rule set here replaces the inherited one, whichever of the three keys that used.
    reset = {"exact": False, "decimals": None} if {"digits", "decimals"} & set(table.options) else {}
    chosen = {key: getattr(own, key) for key in table.options}
    return structs.replace(inherited, **reset | chosen | {"credit": credit})


def _laid_over(inherited: Credit, own: Credit, keys: Iterable[str]) -> Credit:
    chosen = {key: getattr(own, key) for key in keys}
    merged = {"fields": inherited.fields | own.fields, "mistakes": inherited.mistakes | own.mistakes}
    return structs.replace(inherited, **chosen | merged)


def _checked_id(text: str, place: Place) -> str:
    if not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_-]{0,39}", text):
        raise place.error(
            "id", "An id is up to 40 plain letters, digits, _ and -, since it heads a column of answers."
        )
    return text


def refuse_repeats(ids: list[str], plural: str, place: Place) -> None:
    folded = [text.lower() for text in ids]
    for text in ids:
        if folded.count(text.lower()) > 1:
            raise place.error("id", f"Two {plural} have the id '{text}'. Give each its own.")


def _refuse_unknown(names: Iterable[str], known: list[str], place: Place) -> None:
    for name in names:
        if name not in known:
            advice = did_you_mean(name, dict.fromkeys(known))
            raise place.error(name, f"No type here takes a given '{name[:80]}'. {advice}")


def _texts(given: Mapping[str, Any], place: Place) -> dict[str, str]:
    return {name: text_of(value, f"given.{name}", place) for name, value in given.items()}

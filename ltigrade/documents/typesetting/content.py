"""What the templates are given: statements, answer boxes, worked solutions and typical mistakes."""

from collections import Counter
from collections.abc import Mapping
from math import ceil, floor
from typing import NamedTuple

from msgspec.structs import replace

from ltigrade.documents.titles import mistake_title
from ltigrade.documents.typesetting.widths import width
from ltigrade.errors import InputError
from ltigrade.exams.bank.wording import word_question
from ltigrade.exams.exam import Exam, Part, Question, Variant
from ltigrade.exams.labels import part_labels
from ltigrade.grading.fields import ONLY, Field
from ltigrade.notation.style import Style
from ltigrade.notation.tree import Grid, Items, Node, Relation, Words, walk
from ltigrade.problems.core.registry import problem_type
from ltigrade.problems.problem import Problem
from ltigrade.problems.quantities.responses.response import Response
from ltigrade.problems.quantities.transition.transition import Transition
from ltigrade.problems.solutions.recalling import with_recall, without_repeats
from ltigrade.problems.solutions.solution import Block, Display, Paragraph, Plot, Solution, Step
from ltigrade.problems.solutions.statements import fill_statement

_NUMERIC = "There is no tidy closed form, so the numbers are rounded."
_ROOM = (25, 70)  # the least and the most room to work in, in millimetres


class Working(NamedTuple):
    steps: tuple[Step, ...]
    answer: tuple[Display, ...]
    labels: str
    note: str
    plots: list[tuple[Plot, str]]
    numbered: bool  # an instructor's own solution is no series of steps


class Box(NamedTuple):
    """Where a student writes one field. `share` is its share of the line, and `height` is in millimetres."""

    label: str
    prompt: Paragraph
    choices: tuple[str, ...]
    share: float
    height: int


class Slip(NamedTuple):
    """The answer that a typical mistake gives on this variant, and a round mark for it."""

    name: str
    hint: Paragraph
    points: float
    formula: Node


class PrintedPart(NamedTuple):
    label: str
    heading: str  # empty for a problem's only part
    title: str
    kin: str  # parts that have the same typical mistakes share this
    points: float
    statement: tuple[Block, ...]
    rule: str  # the rounding rule, where it is not the sheet's
    room: int
    boxes: list[list[Box]]
    working: Working
    slips: list[Slip]
    remarks: tuple[Block, ...]  # what a marker needs beside the answer


class PrintedProblem(NamedTuple):
    number: int
    heading: str
    points: float
    lead: tuple[Block, ...]
    parts: list[PrintedPart]
    figure: bytes | None


class PrintedSheet(NamedTuple):
    course: str
    title: str
    code: str
    name: str
    id: str  # empty where the student is to write it in
    instructions: tuple[Block, ...]
    rule: str
    points: float
    problems: list[PrintedProblem]

    @property
    def parts(self) -> list[PrintedPart]:
        return [part for problem in self.problems for part in problem.parts]

    @property
    def owner(self) -> str:
        return f"{self.name} ({self.id})" if self.name and self.id else self.name or self.id

    @property
    def footer(self) -> str:
        parts = (_shortened(self.title, 50), _shortened(self.name, 40), f"Variant {self.code}")
        return " · ".join(filter(None, parts))


def _shortened(text: str, most: int) -> str:
    return text if len(text) <= most else text[: most - 1].rstrip() + "…"


def working(solution: Solution, steps: tuple[Step, ...], labels: str = "") -> Working:
    plots = []
    if solution.plots:
        from ltigrade.documents.plots import plot_caption  # matplotlib is slow to import

        plots = [(plot, plot_caption(plot)) for plot in solution.plots]
    numbered = not problem_type(solution.type, own=True).is_own
    return Working(steps, _on_one_line(solution.answer), labels, _NUMERIC * solution.numeric, plots, numbered)


def _on_one_line(answer: tuple[Display, ...]) -> tuple[Display, ...]:
    """Unless it goes by cases."""
    formulas = tuple(line.formula for line in answer)
    has_cases = any(isinstance(each, Relation) and "=>" in each.signs for each in formulas)
    return (Display(Items(formulas)),) if len(answer) > 1 and not has_cases else answer


def _instructions(text: str) -> tuple[Block, ...]:
    try:
        return fill_statement(text, {})
    except InputError:  # a lone $ or a brace is then just a character
        return tuple(Paragraph((lines,)) for lines in text.split("\n\n") if lines.strip())


def _boxes(labels: list[str], fields: tuple[Field, ...], symbols: dict[str, Node]) -> list[list[Box]]:
    """Fields of constants stand side by side. A box's size goes by its field, so it gives nothing away."""
    narrow = (
        all(not field.variable and field.shape[1] <= 4 for field in fields) and max(map(len, labels)) < 28
    )
    across = 1 if not narrow else 3 if len(fields) == 3 and fields[0].shape[1] <= 3 else min(len(fields), 2)
    rows = max(field.shape[0] if field.kind in ("matrix", "vectors", "general") else 1 for field in fields)
    height = 3 + rows * (8 if any(field.variable for field in fields) else 6)
    boxes = []
    for label, field in zip(labels, fields, strict=True):
        symbol = symbols[field.name]
        prompt = Paragraph((symbol.text + ":",) if isinstance(symbol, Words) else (symbol, " ="))
        if field.kind == "text":  # its box is its room
            prompt, height = Paragraph(()), field.room or height
        if field.choices and len(fields) == 1:  # the task says what is to be chosen
            prompt = Paragraph(())
        if sum(map(len, field.choices)) > 80:  # on several lines, they would run into the label
            height = 24
        boxes.append(Box(label, prompt, field.choices, 1 if across == 1 else 1 / across - 0.01, height))
    return [boxes[start : start + across] for start in range(0, len(boxes), across)]


def _room(steps: list[Step], part: Part) -> int:
    """Room to work in, from the length of the worked solution, and the points if that is terse."""
    field = part.problem.fields[0]
    if field.room is not None:
        return 0 if field.kind == "text" else field.room
    lines = 3.0 * part.points if part.problem.type.is_own else 0.0
    for step in steps:
        for block in step.blocks:
            if isinstance(block, Display):
                tallest = max(
                    (len(node.rows) for node in walk(block.formula) if isinstance(node, Grid)), default=1
                )
                lines += tallest * max(width(block.formula) / 30, 0.6)
    return min(_ROOM[0] + 5 * round(max(lines, 2 * part.points) / 2), _ROOM[1])


def compose(exam: Exam, variant: Variant, rooms: Mapping[str, int]) -> PrintedSheet:
    """`rooms` fixes the room to work in, by a part's label."""
    rules = Counter(part.options.rounding_rule() for _, part in variant.parts)
    rule = max(rules, key=rules.__getitem__, default="")
    explained: set[Block] = set()
    problems = [
        _problem(number, question, exam, rule, rooms, explained)
        for number, question in enumerate(variant.questions, 1)
    ]
    return PrintedSheet(
        course=exam.course,
        title=exam.title,
        code=variant.code,
        name=variant.name,
        id="" if exam.lettered else variant.id,
        instructions=_instructions(exam.instructions),
        rule=rule + " Some parts state a rule of their own." * (len(rules) > 1),
        points=sum(printed.points for printed in problems),
        problems=problems,
    )


def _problem(
    number: int, question: Question, exam: Exam, rule: str, rooms: Mapping[str, int], explained: set[Block]
) -> PrintedProblem:
    style = exam.style
    wording = word_question(question, style)
    taken: dict[Step, str] = {}
    plotted: list[Plot] = []
    parts = []
    for part in question.parts:
        posed = part.problem
        solution = posed.solution(
            part.method or _building_on(question, part), style, question.plots, part.options
        )
        solution = replace(solution, plots=tuple(plot for plot in solution.plots if plot not in plotted))
        plotted += solution.plots
        steps = solution.steps
        if not posed.type.is_own:
            steps = tuple(without_repeats(with_recall(steps, taken), explained))
        fresh = [step for step in solution.steps[:-1] if step not in taken]
        taken |= dict.fromkeys(fresh, f"({part.id})")
        label, labels = question.label(part), [label.text for label in part_labels(question, part)]
        own_rule, symbols = part.options.rounding_rule(), posed.symbols(style)
        parts.append(
            PrintedPart(
                label=label,
                heading=f"({part.id})" if len(question.parts) > 1 else "",
                title=posed.type.title,
                kin=f"Part {label}" if posed.type.is_own else posed.type.title,
                points=part.points,
                statement=wording.parts[part.id],
                rule="" if own_rule == rule else own_rule,
                room=rooms.get(label) or _room(fresh, part),
                boxes=_boxes(labels, posed.fields, symbols),
                working=working(solution, steps, ", ".join(labels)),
                slips=_slips(posed, part, symbols, style),
                remarks=_remarks(posed, solution, style),
            )
        )
    figure = exam.figures.get(question.figure or "")
    heading = f"Problem {number}" + (f". {question.title}" if question.title else "")
    return PrintedProblem(number, heading, sum(part.points for part in parts), wording.lead, parts, figure)


def _building_on(question: Question, part: Part) -> str | None:
    """The method by which a response starts from the transition matrix that an earlier part has found."""
    if not isinstance(part.problem.instances[0].quantity, Response):
        return None
    for earlier in question.parts[: question.parts.index(part)]:
        is_whole = isinstance(earlier.problem.instances[0].quantity, Transition)
        method = earlier.method or "convolution"
        if is_whole and earlier.given["A"] == part.given.get("A") and method in part.problem.methods:
            return method
    return None


def _remarks(posed: Problem, solution: Solution, style: Style) -> tuple[Block, ...]:
    if posed.type.by_hand:
        return tuple(block for step in solution.steps for block in step.blocks)
    options = zip(posed.fields[0].choices, posed.options(style), strict=False)
    return (*(text for letter, text in options if letter in solution.key), *posed.caveat(style))


def round_mark(share: float, points: float) -> float:
    """As a person would give it: in half points, or quarters for a small part, and never all of them."""
    step = 0.5 if points >= 2 else 0.25 if points >= 1 else points / 4
    if share >= 1 or not points:
        return points
    return step * min(floor(share * points / step + 0.5), ceil(points / step) - 1)


def _slips(posed: Problem, part: Part, symbols: dict[str, Node], style: Style) -> list[Slip]:
    """Of several fields, each shows just those that the mistake changes."""
    if all(field.kind == "choice" for field in posed.fields):
        return []  # a wrong word under the right one would only mislead
    key, slips = posed.key(), []
    for wrong in posed.typical_mistakes(part.options, style):
        changed = [name for name, text in wrong.text.items() if text != key[name]]
        stated = Items(tuple(Relation((symbols[name], wrong.formulas[name]), ("=",)) for name in changed))
        formula = wrong.formulas.get(ONLY, stated)
        slips.append(
            Slip(
                mistake_title(wrong.code),
                Paragraph(wrong.hint.runs),
                round_mark(wrong.share, part.points),
                formula,
            )
        )
    return slips

"""What the templates are given: statements, answer boxes, worked solutions and typical mistakes."""

from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cached_property
from math import ceil, floor
from pathlib import Path
from typing import NamedTuple

from msgspec.structs import replace

from ltigrade.documents.titles import mistake_title
from ltigrade.documents.typesetting.widths import width
from ltigrade.errors import InputError
from ltigrade.exams.bank.wording import word_question
from ltigrade.exams.exam import Exam, Part, Question, Variant
from ltigrade.exams.labels import part_labels
from ltigrade.grading.fields import ONLY, Field
from ltigrade.grading.options import Options
from ltigrade.notation.style import Style
from ltigrade.notation.tree import Grid, Items, Node, Relation, Words, walk
from ltigrade.problems.core.registry import problem_type
from ltigrade.problems.problem import Problem
from ltigrade.problems.quantities.responses.response import Response
from ltigrade.problems.quantities.transition.transition import Transition
from ltigrade.problems.solutions.recalling import with_recall, without_repeats
from ltigrade.problems.solutions.solution import Block, Display, Paragraph, Plot, Solution, Step
from ltigrade.problems.solutions.statements import fill_statement
from ltigrade.problems.solutions.writing import side_by_side

_NUMERIC = "There is no tidy closed form, so the numbers are rounded."
_ROOM = (25, 70)  # the least and the most room to work in, in millimetres


class Design(NamedTuple):
    """How an exam is printed, beyond what `exam.json` holds."""

    rooms: tuple[tuple[str, int], ...] = ()  # to work in, by label. Any other part's follows its own solution
    templates: Path | None = None
    scannable: bool = False
    brief: bool = False  # whether keys give results in place of the working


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


class _Solved(NamedTuple):
    working: Working
    fresh: list[Step]  # the steps that no earlier part has taken, without the check


class _Key:
    """A variant's solutions, which are worked when a template first asks for one."""

    def __init__(self, questions: Iterable[Question], style: Style, design: Design) -> None:
        self._questions, self.style, self.design = questions, style, design

    @cached_property
    def full(self) -> dict[str, _Solved]:
        explained: set[Block] = set()
        return {label: each for q in self._questions for label, each in self._solved(q, explained)}

    @cached_property
    def brief(self) -> dict[str, Working]:
        return {label: each for question in self._questions for label, each in self._in_brief(question)}

    def _solved(self, question: Question, explained: set[Block]) -> Iterator[tuple[str, _Solved]]:
        taken: dict[Step, str] = {}
        plotted: list[Plot] = []
        for part in question.parts:
            solution = part.problem.solution(
                _method(question, part), self.style, question.plots, part.options
            )
            solution = replace(solution, plots=tuple(plot for plot in solution.plots if plot not in plotted))
            plotted += solution.plots
            steps, fresh = solution.steps, [each for each in solution.steps[:-1] if each not in taken]
            if not part.problem.type.is_own:
                steps = tuple(without_repeats(with_recall(steps, taken), explained))
            taken |= dict.fromkeys(fresh, f"({part.id})")
            yield question.label(part), _Solved(working(solution, steps), fresh)

    def _in_brief(self, question: Question) -> Iterator[tuple[str, Working]]:
        stated: dict[Node, Node] = {}  # the last formula for each symbol, since another T may come between
        for part in question.parts:
            posed = part.problem
            posed.key()  # none is printed before it has been read back
            answer = posed.stated_key(self.style, part.options)
            found = posed.main_results(_method(question, part), self.style, part.options)
            results = [result for result in found if not _is_stated(result, stated)]
            for each in (*results, *(line.formula for line in answer)):
                stated[each.sides[0] if isinstance(each, Relation) else each] = each
            blocks: dict[str, tuple[Block, ...]] = {"On the way": (side_by_side(results),) if results else ()}
            blocks["Note"] = _remarks(posed, self.style, part.options)
            steps = tuple(Step(Paragraph((title,)), own) for title, own in blocks.items() if own)
            note = _NUMERIC * posed.is_numeric
            yield question.label(part), Working(steps, _on_one_line(answer), "", note, [], numbered=False)


def _is_stated(result: Node, stated: dict[Node, Node]) -> bool:
    """An answer that is printed bare, as equilibria are, counts under any name."""
    return result in stated.values() or (
        isinstance(result, Relation) and stated.get(result.sides[-1]) == result.sides[-1]
    )


class PrintedPart:
    """What takes work is found when a template asks for it."""

    def __init__(
        self, question: Question, part: Part, statement: tuple[Block, ...], sheets_rule: str, key: _Key
    ) -> None:
        self._part, self._posed, self._key = part, part.problem, key
        self._labels = [label.text for label in part_labels(question, part)]
        self.label = question.label(part)
        self.heading = f"({part.id})" if len(question.parts) > 1 else ""
        self.title = self._posed.type.title
        # Parts that have the same typical mistakes share this.
        self.kin = f"Part {self.label}" if self._posed.type.is_own else self.title
        self.points = part.points
        self.statement = statement
        self.rule = "" if (rule := part.options.rounding_rule()) == sheets_rule else rule

    @cached_property
    def _symbols(self) -> dict[str, Node]:
        return self._posed.symbols(self._key.style)

    @cached_property
    def room(self) -> int:
        room = dict(self._key.design.rooms).get(self.label)
        return _room(self._key.full[self.label].fresh, self._part) if room is None else room

    @cached_property
    def boxes(self) -> list[list[Box]]:
        return _boxes(self._labels, self._posed.fields, self._symbols)

    @cached_property
    def working(self) -> Working:
        key = self._key
        found = key.brief[self.label] if key.design.brief else key.full[self.label].working
        return found._replace(labels=", ".join(self._labels))

    @cached_property
    def slips(self) -> list[Slip]:
        return _slips(self._posed, self._part, self._symbols, self._key.style)

    @cached_property
    def remarks(self) -> tuple[Block, ...]:
        """What a marker needs beside the answer."""
        return _remarks(self._posed, self._key.style, self._part.options)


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
    brief: bool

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


def working(solution: Solution, steps: tuple[Step, ...]) -> Working:
    plots = []
    if solution.plots:
        from ltigrade.documents.plots import plot_caption  # matplotlib is slow to import

        plots = [(plot, plot_caption(plot)) for plot in solution.plots]
    numbered = not problem_type(solution.type, own=True).is_own
    return Working(steps, _on_one_line(solution.answer), "", _NUMERIC * solution.numeric, plots, numbered)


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


def rooms_for(questions: Iterable[Question], style: Style) -> tuple[tuple[str, int], ...]:
    """By label. One variant of each problem settles them, so that all sheets have the same pages."""
    return tuple(
        (q.label(part), _room(solved.fresh, part))
        for q in questions
        for part, solved in zip(
            q.parts, _Key([replace(q, plots=False)], style, Design()).full.values(), strict=True
        )
    )


def _room(steps: list[Step], part: Part) -> int:
    """Room to work in, from the length of the worked solution, and the points if that is terse."""
    field = part.problem.fields[0]
    if field.room is not None:
        return 0 if field.kind == "text" else field.room
    lines = 3.0 * part.points if part.problem.type.is_own else 0.0
    for each in steps:
        for block in each.blocks:
            if isinstance(block, Display):
                tallest = max(
                    (len(node.rows) for node in walk(block.formula) if isinstance(node, Grid)), default=1
                )
                lines += tallest * max(width(block.formula) / 30, 0.6)
    return min(_ROOM[0] + 5 * round(max(lines, 2 * part.points) / 2), _ROOM[1])


def compose(exam: Exam, variant: Variant, design: Design) -> PrintedSheet:
    rules = Counter(part.options.rounding_rule() for _, part in variant.parts)
    rule, key = max(rules, key=rules.__getitem__, default=""), _Key(variant.questions, exam.style, design)
    problems = [_problem(number, each, exam, rule, key) for number, each in enumerate(variant.questions, 1)]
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
        brief=design.brief,
    )


def _problem(number: int, question: Question, exam: Exam, rule: str, key: _Key) -> PrintedProblem:
    wording = word_question(question, exam.style)
    parts = [PrintedPart(question, part, wording.parts[part.id], rule, key) for part in question.parts]
    figure = exam.figures.get(question.figure or "")
    heading = f"Problem {number}" + (f". {question.title}" if question.title else "")
    return PrintedProblem(number, heading, sum(part.points for part in parts), wording.lead, parts, figure)


def _method(question: Question, part: Part) -> str | None:
    """Unless one is prescribed, a response starts from the transition matrix that an earlier part found."""
    if part.method or not isinstance(part.problem.instances[0].quantity, Response):
        return part.method
    for earlier in question.parts[: question.parts.index(part)]:
        is_whole = isinstance(earlier.problem.instances[0].quantity, Transition)
        method = earlier.method or "convolution"
        if is_whole and earlier.given["A"] == part.given.get("A") and method in part.problem.methods:
            return method
    return None


def _remarks(posed: Problem, style: Style, options: Options) -> tuple[Block, ...]:
    if posed.type.by_hand:
        return tuple(
            block for each in posed.solution(None, style, False, options).steps for block in each.blocks
        )
    choices = zip(posed.fields[0].choices, posed.options(style), strict=False)
    return (*(text for letter, text in choices if letter in posed.key()[ONLY]), *posed.caveat(style))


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
    key = posed.key()
    return [
        Slip(
            mistake_title(wrong.code),
            Paragraph(wrong.hint.runs),
            round_mark(wrong.share, part.points),
            wrong.stated(key, symbols),
        )
        for wrong in posed.typical_mistakes(part.options, style)
    ]

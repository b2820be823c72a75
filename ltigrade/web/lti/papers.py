"""Variants as pages show them. These functions run in a worker process."""

from collections.abc import Mapping
from typing import Any

from markupsafe import Markup
from msgspec import Struct
from msgspec.structs import replace

from ltigrade.documents.pages.html import blocks_html, figure_html, runs_html, solution_html
from ltigrade.documents.pages.working import TypesetLine
from ltigrade.errors import InputError
from ltigrade.exams.bank.bank import parse_bank
from ltigrade.exams.bank.own.figures import for_screens
from ltigrade.exams.bank.wording import without_options, word_question
from ltigrade.exams.drawing.give_aways import give_aways
from ltigrade.exams.exam import Part, Question
from ltigrade.generator.seeds import SAMPLE_SEED
from ltigrade.grading.fields import ONLY
from ltigrade.lms.coursework.jobs import accepted_bank, draw
from ltigrade.notation.style import Style
from ltigrade.problems.solutions.solution import Block
from ltigrade.web import answers, pad

_MOST_FIGURE_BYTES = 1_000_000  # in all, once scaled: the set-up pages post them back within one request


class PartPage(Struct, frozen=True):
    part: Part
    statement: Markup
    blanks: tuple[answers.Blank, ...]
    rubric: tuple[tuple[Markup, float], ...]  # each line with its points. A student sees it with their mark
    key: Markup  # for instructors alone


class QuestionPage(Struct, frozen=True):
    question: Question
    lead: Markup
    parts: tuple[PartPage, ...]


class Paper(Struct, frozen=True):
    title: str
    instructions: str
    questions: tuple[QuestionPage, ...]
    figures: Mapping[str, bytes]
    warnings: tuple[str, ...] = ()  # for whoever wrote the bank

    @property
    def points(self) -> float:
        return sum(page.part.points for question in self.questions for page in question.parts)


def _key(part: Part, style: Style) -> Markup:
    posed = part.problem
    if part.by_hand:
        steps = posed.solution(style=style).steps
        # Its rubric is the last step, and stands in the form for marking.
        return blocks_html(block for step in steps[: -1 if posed.rubric() else None] for block in step.blocks)
    if posed.options(style):
        options = zip(posed.fields[0].choices, posed.options(style), strict=True)
        return blocks_html(option for letter, option in options if letter in posed.key()[ONLY])
    return blocks_html(posed.stated_key(style, part.options))


def paper(
    bank_text: str, figures: Mapping[str, bytes], questions: tuple[Question, ...], keys: bool = False
) -> Paper:
    """Without `keys` it is for a student, whose forms list the options of a multiple choice."""
    bank = accepted_bank(bank_text)

    def part_page(part: Part, wording: tuple[Block, ...]) -> PartPage:
        posed = part.problem
        statement = blocks_html(wording if keys else without_options(wording, posed, bank.style))
        rubric = tuple(zip(map(runs_html, posed.rubric()), posed.rubric_points(), strict=True))
        key = _key(part, bank.style) if keys else Markup()
        return PartPage(part, statement, answers.blanks(posed, bank.style), rubric, key)

    def question_page(question: Question) -> QuestionPage:
        wording = word_question(question, bank.style)
        parts = tuple(part_page(part, wording.parts[part.id]) for part in question.parts)
        figure = figure_html(figures[question.figure]) if question.figure else ""
        return QuestionPage(question, blocks_html(wording.lead) + figure, parts)

    return Paper(bank.title, bank.instructions, tuple(map(question_page, questions)), figures)


def sample_paper(
    bank_text: str, uploads: Mapping[str, bytes], number: int, source: str = "the bank"
) -> Paper:
    """A variant with its keys, for an instructor. Students' variants come from a secret seed."""
    bank = parse_bank(bank_text, source, uploads)  # its faults are reported under the file's own name
    figures = {name: for_screens(content) for name, content in bank.figures.items()}
    if sum(map(len, figures.values())) > _MOST_FIGURE_BYTES:
        raise InputError(f"The figures pass {_MOST_FIGURE_BYTES // 10**6} MB in all. Scale them down.")
    questions = draw(bank_text, SAMPLE_SEED, str(number)).questions
    sample = paper(bank_text, figures, questions, keys=True)
    return replace(sample, title=bank.title, warnings=tuple(give_aways(bank)))


def worked_solutions(bank_text: str, question: Question) -> dict[str, Markup]:
    style = accepted_bank(bank_text).style
    return {
        part.id: solution_html(part.problem.solution(part.method, style, question.plots, part.options))
        for part in question.parts
    }


def judged_working(bank_text: str, part: Part, page: str) -> tuple[TypesetLine, ...]:
    return pad.judged(
        part.problem, page, replace(part.options, feedback="hint"), accepted_bank(bank_text).style
    )


def preview(bank_text: str, part: Part, field: str, text: str) -> dict[str, Any]:
    return answers.preview(part.problem, field, text, part.options, accepted_bank(bank_text).style)

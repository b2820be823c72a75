"""Variants as pages show them. These functions run in a worker process."""

from typing import Any

from markupsafe import Markup
from msgspec import Struct
from msgspec.structs import replace

from ltigrade.documents.html import blocks_html, solution_html
from ltigrade.exams.bank.bank import parse_bank
from ltigrade.exams.bank.wording import word_question
from ltigrade.exams.exam import Part, Question
from ltigrade.lms.coursework.jobs import accepted_bank, draw
from ltigrade.notation.tree import Node, Relation
from ltigrade.web import answers


class PartPage(Struct, frozen=True):
    part: Part
    statement: Markup
    blanks: tuple[answers.Blank, ...]
    key: tuple[Node, ...]  # for instructors alone


class QuestionPage(Struct, frozen=True):
    question: Question
    lead: Markup
    parts: tuple[PartPage, ...]


class Paper(Struct, frozen=True):
    title: str
    instructions: str
    questions: tuple[QuestionPage, ...]

    @property
    def points(self) -> float:
        return sum(page.part.points for question in self.questions for page in question.parts)


def _keyed(blank: answers.Blank, value: Node) -> Node:
    return value if blank.field.kind in ("choice", "condition") else Relation((blank.symbol, value), ("=",))


def paper(bank_text: str, questions: tuple[Question, ...], keys: bool = False) -> Paper:
    bank = accepted_bank(bank_text)

    def part_page(part: Part, statement: Markup) -> PartPage:
        posed = part.problem
        blanks = answers.blanks(posed, bank.style)
        formulas = posed.key_formulas(bank.style) if keys else {}
        key = tuple(_keyed(blank, formulas[blank.field.name]) for blank in blanks if keys)
        return PartPage(part, statement, blanks, key)

    def question_page(question: Question) -> QuestionPage:
        wording = word_question(question, bank.style)
        parts = tuple(part_page(part, blocks_html(wording.parts[part.id])) for part in question.parts)
        return QuestionPage(question, blocks_html(wording.lead), parts)

    return Paper(bank.title, bank.instructions, tuple(map(question_page, questions)))


def sample_paper(bank_text: str, number: int, source: str = "the bank") -> Paper:
    """A variant with its keys, for an instructor. Students' variants come from a secret seed."""
    title = parse_bank(bank_text, source).title  # its faults are reported under the file's own name
    return replace(paper(bank_text, draw(bank_text, "sample", str(number)).questions, keys=True), title=title)


def worked_solutions(bank_text: str, question: Question) -> dict[str, Markup]:
    style = accepted_bank(bank_text).style
    return {
        part.id: solution_html(part.problem.solution(part.method, style, question.plots, part.options))
        for part in question.parts
    }


def preview(bank_text: str, part: Part, field: str, text: str) -> dict[str, Any]:
    return answers.preview(part.problem, field, text, part.options, accepted_bank(bank_text).style)

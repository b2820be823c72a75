"""What stands beside a student's work: their own problem, its key, and the results on the way to it."""

from contextlib import suppress
from typing import NamedTuple

from ltigrade.errors import LtigradeError
from ltigrade.exams.bank.wording import word_question
from ltigrade.exams.exam import Part, Question
from ltigrade.exams.marking.desk.rubrics import MISTAKE
from ltigrade.notation.style import Style
from ltigrade.notation.tree import Node
from ltigrade.problems.solutions.solution import Block, Solution


class Card(NamedTuple):
    lead: tuple[Block, ...]
    statement: tuple[Block, ...]
    solution: Solution
    remarks: tuple[Block, ...]  # which other answers are right, or the instructor's own solution
    on_the_way: list[Node]
    wrong_answers: dict[str, Node]  # by the id of the typical mistake
    symbols: dict[str, Node]  # by field


def card_of(question: Question, part: Part, style: Style) -> Card:
    posed, wording = part.problem, word_question(question, style)
    solution = posed.solution(part.method, style, options=part.options)
    symbols, key, wrong_answers = posed.symbols(style), posed.key(), {}
    remarks = posed.caveat(style)
    if part.by_hand:  # its last step is the rubric, which the desk shows as items
        remarks = tuple(
            block for step in solution.steps[: -1 if posed.rubric() else None] for block in step.blocks
        )
    for wrong in () if part.by_hand else posed.typical_mistakes(part.options, style):
        wrong_answers[MISTAKE + wrong.code] = wrong.stated(key, symbols)
    on_the_way = []
    with suppress(LtigradeError):  # the worked solution is one press away
        on_the_way = posed.intermediate_results(style, part.options)
    return Card(wording.lead, wording.parts[part.id], solution, remarks, on_the_way, wrong_answers, symbols)

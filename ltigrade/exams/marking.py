"""Marking the parts of one problem together."""

from collections.abc import Mapping

from ltigrade.exams.exam import Question
from ltigrade.grading.result import Result
from ltigrade.problems.problem import problem


def mark_question(question: Question, answers: Mapping[str, Mapping[str, str]]) -> dict[str, Result]:
    return {
        part.id: problem(part.type, part.given).check(answers.get(part.id, {}), part.options)
        for part in question.parts
    }

"""What the problem page asks of a worker. The page keeps no state: each job is told which problem it is."""

from typing import Any, TypeAlias

from markupsafe import Markup
from msgspec import Struct
from msgspec.structs import replace

from ltigrade.documents.pages.html import blocks_html, runs_html, solution_html
from ltigrade.documents.pages.working import TypesetLine
from ltigrade.errors import Unreadable
from ltigrade.exams.bank.wording import without_options
from ltigrade.grading.result import Result
from ltigrade.notation.style import calling_the_basis
from ltigrade.problems.problem import given_tree
from ltigrade.web import answers, pad
from ltigrade.web.practice.curves import Comparison, compare_curves
from ltigrade.workflows.practice import Exercise, Selection, draw_exercise, hints, own_exercise, place_reached


class Own(Struct, frozen=True):
    """A problem that the visitor brought."""

    type: str
    given: dict[str, str]


Source: TypeAlias = Selection | Own


class ExercisePage(Struct, frozen=True):
    exercise: Exercise
    blanks: tuple[answers.Blank, ...]
    methods: tuple[str, ...]


def _exercise(source: Source) -> Exercise:
    return own_exercise(source.type, source.given) if isinstance(source, Own) else draw_exercise(source)


def posed(source: Source) -> tuple[str, dict[str, str]]:
    """The problem's type and givens."""
    exercise = _exercise(source)
    return exercise.type, exercise.given


def page(source: Source) -> ExercisePage:
    exercise = _exercise(source)
    exercise = replace(
        exercise, statement=without_options(exercise.statement, exercise.problem, exercise.style)
    )
    return ExercisePage(exercise, answers.blanks(exercise.problem, exercise.style), exercise.problem.methods)


def preview(source: Source, field: str, text: str) -> dict[str, Any]:
    exercise = _exercise(source)
    return answers.preview(exercise.problem, field, text, exercise.options, exercise.style)


def preview_given(type: str, name: str, text: str, discrete: bool) -> dict[str, Any]:
    try:
        return answers.reading(given_tree(type, name, text, discrete))
    except Unreadable as error:
        return answers.misreading(error)


def check(source: Source, answer: dict[str, str]) -> Result:
    exercise = _exercise(source)
    with calling_the_basis(exercise.style.basis):
        return exercise.problem.check(answer, exercise.options)


def working(source: Source, page: str) -> tuple[TypesetLine, ...]:
    exercise = _exercise(source)
    return pad.judged(exercise.problem, page, exercise.options, exercise.style)


def next_hints(
    source: Source, page: str, answer: dict[str, str], count: int, along: str, chosen: str
) -> dict[str, Any]:
    """At least one, from the student's place up to step `count`, which holds only for the method `along`."""
    exercise = _exercise(source)
    method, start = place_reached(exercise, page, answer, chosen or None)
    every = hints(exercise.problem.solution(method, exercise.style, options=exercise.options))
    end = max(count if along in ("", method) else 0, start + 1) if count > 0 else start
    shown = [
        {
            "earlier_working": blocks_html(hint.earlier_working),
            "title": runs_html(hint.title),
            "advice": blocks_html([hint.advice]),
        }
        for hint in every[start:end]
    ]
    return {"hints": shown, "start": start, "total": len(every), "method": method}


def solution(source: Source, method: str | None) -> tuple[str | None, Markup]:
    """The method that was used, and the worked solution."""
    exercise = _exercise(source)
    worked = exercise.problem.solution(
        method or exercise.method, exercise.style, plots=True, options=exercise.options
    )
    return worked.method, solution_html(worked)


def curves(source: Source, answer: dict[str, str]) -> list[Comparison]:
    exercise = _exercise(source)
    return compare_curves(exercise.problem, answer, exercise.options)

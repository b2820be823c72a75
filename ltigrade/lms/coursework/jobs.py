"""The mathematics that the tool needs, as jobs that can go to a worker process with a deadline."""

from collections.abc import Callable
from functools import lru_cache
from typing import Protocol, TypeVar

from msgspec.structs import replace

from ltigrade.documents.pages.working import TypesetResult, typeset_result
from ltigrade.errors import InputError
from ltigrade.exams.bank.bank import Bank, read_bank
from ltigrade.exams.drawing.variants import draw_variant
from ltigrade.exams.exam import Part, Question, Variant
from ltigrade.exams.marking.questions import mark_question, shows_working, with_its_working
from ltigrade.grading.result import Result
from ltigrade.notation.style import calling_the_basis

T = TypeVar("T")

MAX_WRITTEN = 20_000  # characters


class Run(Protocol):
    """Calls a job, in this process or another."""

    def __call__(self, job: Callable[..., T], /, *arguments: object) -> T: ...


@lru_cache(maxsize=32)
def accepted_bank(text: str) -> Bank:
    """A bank is tried out once, when it is chosen, and not again for students in every worker."""
    return read_bank(text, "the bank")


def draw(bank: str, seed: str, user_id: str) -> Variant:
    return draw_variant(accepted_bank(bank), seed, user_id)


def rubric_points(part: Part) -> list[float]:
    return part.problem.rubric_points()


def mark_last_part(
    bank: str, question: Question, answers: dict[str, dict[str, str]], working: str
) -> tuple[Result, TypesetResult]:
    """The earlier parts and their answers are there for follow-through."""
    last = question.parts[-1].keeping_its_key()
    if strays := answers[last.id].keys() - {field.name for field in last.problem.fields}:
        raise InputError(f"This part has no answer field '{min(strays)}'.")
    if last.by_hand and sum(map(len, answers[last.id].values())) > MAX_WRITTEN:
        raise InputError(
            f"A written answer may have {MAX_WRITTEN:,} characters. Shorten yours, and submit again."
        )
    with calling_the_basis(accepted_bank(bank).style.basis):
        result = mark_question(replace(question, parts=(*question.parts[:-1], last)), answers)[last.id]
        result = _with_working(result, last, working)
    if result.verdict in ("blank", "unreadable"):  # it costs no attempt, so it must not judge other fields
        result = replace(result, fields={}, mistakes=[])
    return replace(result, working=None, runs=()), typeset_result(result, working)


def _with_working(result: Result, part: Part, working: str) -> Result:
    """Working is judged only if it then costs an attempt, and that must not depend on how it fares."""
    if result.verdict == "unreadable" or not shows_working(part, working):
        return result
    if result.verdict == "blank":
        if not (part.options.credit.partial and part.options.credit.working):
            return result.explained(
                "Working is checked only with an answer. This does not count as an attempt."
            )
        result = Result("incorrect", 0.0).explained("You gave working, but no answer.")
    return with_its_working(result, part, working)

"""The mathematics that the tool needs, as jobs that can go to a worker process with a deadline."""

from collections.abc import Callable
from functools import lru_cache
from typing import Protocol, TypeVar

from msgspec.structs import replace

from ltigrade.exams.bank import Bank, parse_bank
from ltigrade.exams.exam import Question, Variant
from ltigrade.exams.marking import mark_question
from ltigrade.exams.variants import draw_variant
from ltigrade.grading.result import Result

T = TypeVar("T")


class Run(Protocol):
    """Calls a job, in this process or another."""

    def __call__(self, job: Callable[..., T], /, *arguments: object) -> T: ...


@lru_cache(maxsize=32)
def read_bank(text: str, source: str = "the bank") -> Bank:
    return parse_bank(text, source)


def draw(bank: str, seed: str, user_id: str) -> Variant:
    return draw_variant(read_bank(bank), seed, user_id)


def mark_last_part(question: Question, answers: dict[str, dict[str, str]]) -> Result:
    """The earlier parts and their answers are there for follow-through."""
    last = question.parts[-1]
    if last.options.feedback == "full":  # that level quotes the key, which has its own release
        last = replace(last, options=replace(last.options, feedback="hint"))
    result = mark_question(replace(question, parts=(*question.parts[:-1], last)), answers)[last.id]
    if result.verdict in ("blank", "unreadable"):  # it costs no attempt, so it must not judge other fields
        return replace(result, fields={}, mistakes=[])
    return result

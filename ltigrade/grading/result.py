"""What checking an answer gives."""

from collections.abc import Iterable, Sequence
from typing import Any, Literal, TypeAlias

from msgspec import Struct, field
from msgspec.structs import replace

from ltigrade.notation.message import Message
from ltigrade.notation.tree import Node

Verdict: TypeAlias = Literal["correct", "partial", "incorrect", "blank", "unreadable", "undecided", "error"]
Runs: TypeAlias = tuple[str | Node, ...]
Method: TypeAlias = Literal["exact", "numeric"]
LineVerdict: TypeAlias = Literal["correct", "follows", "slip", "unread"]

_HEADLINES = {
    "correct": "Correct",
    "partial": "Partly correct",
    "incorrect": "Not correct",
    "blank": "Nothing was typed",
    "unreadable": "That could not be read",
    "undecided": "Not decided, so not marked wrong",
    "error": "This could not be checked",
}


class FieldResult(Struct, frozen=True):
    """How one answer field fared. Entries count from 1, as (row, column)."""

    correct: bool
    wrong_entries: tuple[tuple[int, int], ...] = ()


class Obstacle(Struct, frozen=True):
    """Why a field is unreadable: `at` indexes its text, and `readings` are the ways to read it."""

    field: str
    message: str
    at: int | None = None
    readings: tuple[str, ...] = ()


def _runs(sentences: Iterable[str | Message]) -> Runs:
    return tuple(
        run for each in sentences for run in (" ", *((each,) if isinstance(each, str) else each.runs))
    )[1:]


def split_lines(page: str) -> list[str]:
    """As a page's lines are numbered. `splitlines` would also part them at characters that nobody sees."""
    return page.replace("\r\n", "\n").replace("\r", "\n").split("\n")


class Line(Struct, frozen=True):
    """The verdict on one line of working. `runs` is its feedback in words and formulas, for typesetting."""

    line: int
    verdict: LineVerdict
    feedback: str = ""
    runs: Runs = ()
    reading: Node | None = None

    @classmethod
    def of(
        cls, line: int, verdict: LineVerdict, sentences: Sequence[Message], reading: Node | None
    ) -> "Line":
        return cls(
            line, verdict, " ".join(sentence.text for sentence in sentences), _runs(sentences), reading
        )

    def to_dict(self) -> dict[str, Any]:
        return {"line": self.line, "verdict": self.verdict, "feedback": self.feedback}


class Result(Struct, frozen=True):
    """The verdict on one answer. `score` runs from 0 to 1, and is None where no mark can be given."""

    verdict: Verdict
    score: float | None
    method: Method | None = None
    read_as: str | dict[str, str] | None = None
    mistakes: list[str] = field(default_factory=list)
    feedback: str = ""
    fields: dict[str, FieldResult] = field(default_factory=dict)
    obstacles: tuple[Obstacle, ...] = ()
    rounded: bool = False  # correct only within the rounding rule
    working: tuple[Line, ...] | None = None
    runs: Runs = ()  # the explanation in words and formulas, where it has any

    @property
    def headline(self) -> str:
        return "Correct, within the rounding rule" if self.rounded else _HEADLINES[self.verdict]

    @property
    def explanation(self) -> str:
        """What the feedback says beyond the headline."""
        return self.feedback.removeprefix(f"{self.headline}.").lstrip()

    def explained(self, *sentences: str | Message) -> "Result":
        """A sentence that two findings share is said once."""
        worded = {each if isinstance(each, str) else each.text: each for each in sentences}
        return replace(self, feedback=" ".join([f"{self.headline}.", *worded]), runs=_runs(worded.values()))

    @property
    def correct(self) -> bool:
        return self.verdict == "correct"

    def to_dict(self) -> dict[str, Any]:
        """The result as `check --jsonl` prints it."""
        return {
            "verdict": self.verdict,
            "score": self.score,
            "method": self.method,
            "read_as": self.read_as,
            "mistakes": self.mistakes,
            "feedback": self.feedback,
        } | ({} if self.working is None else {"working": [line.to_dict() for line in self.working]})

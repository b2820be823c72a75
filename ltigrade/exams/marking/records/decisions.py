"""`decisions.json`: everything that the instructor has decided about an exam's marking."""

from collections import defaultdict
from pathlib import Path

from msgspec import Struct, field

from ltigrade.exams.marking.records.adjustments import Adjustments
from ltigrade.exams.marking.records.marked_sheets import digest
from ltigrade.files.records import load_record, save_record

FORMAT = 1
FILE = "decisions.json"
WHOLE_FILE = "file"  # the label of a decision on whose a submission is, which `corrected` then says


class Decision(Struct, frozen=True, omit_defaults=True):
    """What the instructor wrote on one row of the review. A score stands for the field's whole part."""

    student: str
    label: str
    answer: str
    corrected: str = ""
    score: float | None = None
    out_of: float = 0.0  # the part's points at the time, so that the score follows a change of them
    comment: str = ""
    notes: dict[str, str] = field(default_factory=dict)  # columns that the instructor added

    @property
    def settles(self) -> bool:
        """A comment alone does not."""
        return bool(self.corrected) or self.score is not None

    @property
    def share(self) -> float | None:
        return None if self.score is None else self.score / self.out_of if self.out_of else 0.0


class Decisions(Struct):
    format: int
    adjustments: Adjustments = field(default_factory=dict)
    answers: dict[str, Decision] = field(default_factory=dict)  # by `reference`
    seen: dict[str, str] = field(default_factory=dict)  # digests of review files that hold nothing new
    to_carry: list[str] | None = None  # references from version 0.1, which left this out: see `upgrade`

    def by_student(self) -> defaultdict[str, dict[str, Decision]]:
        """The `answers` of each."""
        grouped = defaultdict[str, dict[str, Decision]](dict)
        for ref, decision in self.answers.items():
            grouped[decision.student][ref] = decision
        return grouped


def reference(student: str, label: str, problem: str, answer: str) -> str:
    """Names a field and what its part's answer was, in a form that no spreadsheet takes for a number.

    A decision therefore lapses when the answer or the problem changes, and holds again if it comes back.
    """
    return f"{field_reference(student, label)}-{digest(problem, answer, size=4)}"


def field_reference(student: str, label: str) -> str:
    return f"r{digest(student, label, size=5)}"


def load_decisions(folder: Path) -> Decisions:
    cure = "Restore it from a copy, or delete it: review.csv holds the same decisions on answers."
    return load_record(folder / FILE, Decisions, FORMAT, cure) or Decisions(FORMAT)


def save_decisions(folder: Path, decisions: Decisions) -> None:
    save_record(folder / FILE, decisions)

"""An issued exam, as `exam.json` stores it. It holds all that grading needs, so grading never draws."""

from collections.abc import Callable
from typing import Literal

from msgspec import Struct, field, structs

from ltigrade.grading.options import Options
from ltigrade.notation.style import Style
from ltigrade.problems.core.registry import problem_type
from ltigrade.problems.problem import Problem, problem

FORMAT = 2  # format 1 is this without own parts, `drawn`, figures and the class list


class Part(Struct, frozen=True, omit_defaults=True):
    id: str
    type: str
    given: dict[str, str]
    points: float
    method: str | None = None
    options: Options = field(default_factory=Options)
    statement: str | None = None  # the instructor's own wording, with placeholders and $…$ maths
    dropped: bool = False
    hide: tuple[str, ...] = ()  # givens that the sheet does not print: the student derives them

    @property
    def problem(self) -> Problem:
        return problem(self.type, self.given, self.options.ask)

    @property
    def by_hand(self) -> bool:
        return problem_type(self.type, own=True).by_hand

    @property
    def takes_working(self) -> bool:
        """An instructor's own question has no steps to check it by."""
        return not problem_type(self.type, own=True).is_own

    @property
    def posed(self) -> dict[str, str]:
        """Its givens, without any that only word or mark it."""
        return problem_type(self.type, own=True).posed(self.given)

    def keeping_its_key(self) -> "Part":
        """For a student who may answer again. The feedback level `full` quotes the key."""
        level = "hint" if self.options.feedback == "full" else self.options.feedback
        return structs.replace(self, options=structs.replace(self.options, feedback=level))


class Question(Struct, frozen=True, omit_defaults=True):
    """One problem of a bank, as one variant has it. Its parts share a system."""

    id: str
    parts: tuple[Part, ...]
    title: str | None = None
    statement: str | None = None
    plots: bool = False
    values: dict[str, str] = field(default_factory=dict)  # for placeholders that no part has as a given
    pool: str | None = None
    drawn: dict[str, str] = field(default_factory=dict)  # the values of `draw` and `let`
    figure: str | None = None  # its name among the exam's figures

    def label(self, part: Part) -> str:
        return f"{self.id}.{part.id}"


class Variant(Struct, frozen=True, omit_defaults=True):
    """One sheet: a student's, or a lettered version. `code` is what the sheet prints as its variant."""

    id: str
    code: str
    questions: tuple[Question, ...]
    name: str = ""
    email: str = ""

    @property
    def parts(self) -> list[tuple[Question, Part]]:
        return [(question, part) for question in self.questions for part in question.parts]

    @property
    def points(self) -> float:
        return sum(part.points for _, part in self.parts if not part.dropped)

    def with_parts(self, change: Callable[[str, Part], Part]) -> "Variant":
        """`change` is given each part with its label."""
        questions = (
            structs.replace(q, parts=tuple(change(q.label(part), part) for part in q.parts))
            for q in self.questions
        )
        return structs.replace(self, questions=tuple(questions))


class Student(Struct, frozen=True):
    id: str
    name: str = ""
    email: str = ""


class Exam(Struct, frozen=True):
    format: int
    title: str
    course: str
    seed: str
    variants: tuple[Variant, ...]
    lettered: bool = False  # versions that several students share, rather than one a student
    instructions: str = ""
    paper: Literal["a4", "letter"] = "a4"
    style: Style = field(default_factory=Style)
    fingerprint: str = ""  # of the bank's settings that decide the draw
    figures: dict[str, bytes] = field(default_factory=dict)
    class_list: tuple[Student, ...] = ()  # who may sit the lettered versions, if that is known

    def frame(self) -> "Exam":
        """Just what all its sheets print alike."""
        return structs.replace(self, seed="", variants=(), fingerprint="", class_list=())

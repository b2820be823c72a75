"""Where a student stands: their points, what they may still do, and what they may see."""

import time
from dataclasses import dataclass
from statistics import mode

from msgspec.structs import replace

from ltigrade.errors import InputError
from ltigrade.exams.exam import Part, Question
from ltigrade.grading.result import Result
from ltigrade.lms.storage.policy import Correction
from ltigrade.lms.storage.tables import Attempt, Override, Sheet


@dataclass(frozen=True)
class PartStatus:
    label: str
    question: Question
    part: Part
    attempts: list[Attempt]
    contenders: list[Attempt]  # the attempts that can count: all of them, or only the last
    override: Override | None
    attempts_left: int | None

    @property
    def counted(self) -> Attempt | None:
        marked = [attempt for attempt in reversed(self.contenders) if attempt.share is not None]
        return max(marked, key=lambda attempt: attempt.share or 0, default=None)

    @property
    def share(self) -> float:
        source = self.override or self.counted
        return source.share or 0 if source else 0

    @property
    def points(self) -> float:
        return self.share * self.part.points

    @property
    def earned_at(self) -> float | None:
        """When an answer first earned the part's points, if it has any and they are not an override."""
        if self.override or not self.points:
            return None
        return next(attempt.submitted_at for attempt in self.contenders if attempt.share == self.share)

    def disclosed(self, result: Result) -> Result:
        """What the student sees of a result. The instructor's report needs the mistakes at every level."""
        return replace(result, fields={}, mistakes=[]) if self.part.options.feedback == "verdict" else result

    @property
    def unsettled(self) -> list[Attempt]:
        """The answers that could not be marked, where a mark could change the points."""
        if self.override or self.points == self.part.points:
            return []
        return [attempt for attempt in self.contenders if attempt.share is None]


class StudentStatus:
    """A sheet under its assignment's rules, at one moment. Every page asks this what is released."""

    def __init__(self, sheet: Sheet, now: float | None = None) -> None:
        self.sheet = sheet
        self.policy = sheet.assignment.policy
        self.now = now or time.time()
        corrections = sheet.assignment.corrections
        variant = sheet.variant.with_parts(
            lambda label, part: corrections.get(label, Correction()).apply(part)
        )
        self.questions = variant.questions
        self.parts = {q.label(part): self._part(q, part) for q, part in variant.parts}

    def _part(self, question: Question, part: Part) -> PartStatus:
        label = question.label(part)
        attempts = [attempt for attempt in self.sheet.attempts if attempt.label == label]
        override = next((override for override in self.sheet.overrides if override.label == label), None)
        allowed = self.policy.attempts
        left = None if allowed is None else max(0, allowed + self.sheet.extra_attempts - len(attempts))
        # A new written answer takes the place of the old, until it is marked.
        contenders = attempts if self.policy.counts == "best" and not part.by_hand else attempts[-1:]
        return PartStatus(label, question, part, attempts, contenders, override, left)

    def part(self, label: str) -> PartStatus:
        if label not in self.parts:
            raise InputError(f"This assignment has no part '{label}'.")
        return self.parts[label]

    def parts_of(self, question: Question) -> list[PartStatus]:
        return [self.parts[question.label(part)] for part in question.parts]

    @property
    def points(self) -> float:
        return round(sum(part.points for part in self.parts.values()), 6)

    @property
    def maximum(self) -> float:
        return round(sum(part.part.points for part in self.parts.values()), 6)

    @property
    def earned_at(self) -> float | None:
        """The time that an LMS's late policy should go by. A later answer that gains nothing is not late."""
        first = [attempt.submitted_at for attempt in self.sheet.attempts[:1]]
        return max(filter(None, [*first, *(part.earned_at for part in self.parts.values())]), default=None)

    @property
    def rounding_rule(self) -> str:
        """The rule of most parts, which a page states once."""
        return mode(part.part.options.rounding_rule() for part in self.parts.values())

    @property
    def awaits_review(self) -> bool:
        return any(part.unsettled for part in self.parts.values())

    @property
    def pending(self) -> float:
        """The points that answers in review could still add."""
        return round(sum(each.part.points - each.points for each in self.parts.values() if each.unsettled), 6)

    @property
    def started(self) -> bool:
        return bool(self.sheet.attempts or self.sheet.overrides)

    @property
    def due(self) -> float | None:
        return self.policy.due and max(self.policy.due, self.sheet.extended_to or 0)

    @property
    def past_due(self) -> bool:
        return self.due is not None and self.now > self.due

    @property
    def feedback_from(self) -> float | None:
        """When the student may learn how they did, here or in the gradebook. None: no time is set."""
        return {"at_once": 0, "after_due": self.due, "withheld": None}[self.policy.feedback]

    @property
    def shows_feedback(self) -> bool:
        return self.feedback_from is not None and self.now > self.feedback_from

    def why_closed(self, part: PartStatus) -> str | None:
        """Why the part takes no more answers, if it does not."""
        if part.override:
            return "Your instructor has marked this part."
        if self.shows_feedback and part.share == 1:  # closing it any earlier would give the verdict away
            return "This part is complete."
        if self.past_due:
            return "The due date has passed."
        if part.attempts_left == 0:
            return "No attempts are left for this part."
        return None

    def shows_solutions(self, question: Question) -> bool:
        """Parts share a system, so one part's solution waits until all of them are closed."""
        if self.policy.solutions == "withheld" or not self.shows_feedback:
            return False
        if self.policy.solutions == "after_due":
            return self.past_due
        return all(map(self.why_closed, self.parts_of(question)))

    def shows_lines(self, part: PartStatus) -> bool:
        """Whether the marks on the working of an attempt are shown. They tell more than its verdict does."""
        is_terse = part.part.options.feedback == "verdict"
        return self.shows_solutions(part.question) if is_terse else self.shows_feedback

    def checks_freely(self, part: PartStatus) -> bool:
        """Whether working is checked without an attempt. That can confirm any key of its problem."""
        is_over = self.past_due or self.shows_solutions(part.question)
        return part.part.takes_working and is_over and self.shows_lines(part)

    def pad_allows(self, part: PartStatus) -> dict[str, bool]:
        checking = self.checks_freely(part)
        return {"editing": checking or self.why_closed(part) is None, "checking": checking}

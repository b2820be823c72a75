"""Putting what one student handed in into order, and adding it up to attempts."""

import re
from collections import Counter
from collections.abc import Sequence
from datetime import datetime
from itertools import groupby

from msgspec import Struct, field, structs

from ltigrade.exams.exam import Student, Variant
from ltigrade.exams.labels import labels
from ltigrade.exams.submissions.submission import Submission, Unread
from ltigrade.files.spreadsheet_damage import Damaged


class MatchedStudent(Struct):
    """A student, the sheet they sat, and what they handed in, oldest first."""

    student: Student
    variant: Variant
    submissions: list[Submission] = field(default_factory=list)
    held: bool = False  # nothing can be marked until a person says whose a file is, or on which version
    variant_known: bool = True

    def attempts(self) -> list[dict[str, str]]:
        """The student's answers as they stood before each repeat, and at the end.

        A submission replaces the fields that it offers, so rows and files that cover different
        parts add up to one attempt. A wholly empty one replaces nothing.
        """
        if self.held:
            return [self._everywhere(Unread.because("What was handed in awaits your instructor's check."))]
        attempts: list[dict[str, str]] = []
        answered: set[str] = set()  # in the latest attempt
        for answers in filter(lambda each: any(each.values()), self._uploads()):
            if not attempts or not answered.isdisjoint(answers):
                attempts.append(dict(attempts[-1]) if attempts else {})
                answered.clear()
            attempts[-1].update(answers)
            answered.update(label for label, text in answers.items() if text)
        return [self._with_unread(each) for each in attempts or [{}] * bool(self.submissions)]

    def _uploads(self) -> list[dict[str, str]]:
        """The answers of each row or file. Files that were uploaded together have no order, and make one."""
        uploads = []
        for _, files in groupby(
            self.submissions, lambda each: (each.source, each.time) if each.uploader else id(each)
        ):
            answers: dict[str, str] = {}
            for label, text in (pair for file in files for pair in file.answers.items()):
                if text and answers.get(label, "") not in ("", text):
                    text = Damaged(text, "Two of the files give different answers.", (str(answers[label]),))
                if not isinstance(text, Unread):
                    answers[label] = text or answers.get(label, "")
            uploads.append(answers)
        return uploads

    def _with_unread(self, answers: dict[str, str]) -> dict[str, str]:
        """A field is not blank while its answer may be in something that was not read."""
        unread: dict[str, str] = {}
        for each in self.submissions:
            if each.unread:
                unread |= self._everywhere(Unread.because(each.unread, each.checksum))
            for label, text in each.answers.items():
                if isinstance(text, Unread) and not (text.under and label in unread):
                    unread[label] = Unread.because(text.reason, each.checksum, text.under)
        last = self.submissions[-1]
        if (
            last.unread
            and last.path
            and not any(any(s.answers.values()) for s in self.submissions if s.time == last.time)
        ):
            reason = f"This is from an earlier attempt, and the last was not read. {last.unread}"
            answers = {label: text and Damaged(text, reason) for label, text in answers.items()}
        return answers | {label: text for label, text in unread.items() if not answers.get(label)}

    def _everywhere(self, unread: Unread) -> dict[str, str]:
        return {label.text: unread for label in labels(self.variant)}

    def repeat_notice(self, policy: str) -> str | None:
        """Says where a student handed in more than once, and what counts."""
        offers = Counter(label for answers in self._uploads() for label in answers)
        places = [s.place for s in self.submissions if any(offers[label] > 1 for label in s.answers)]
        if not places or self.held:
            return None
        rule = (
            f"The {policy} counts (--repeats)" if len(self.attempts()) > 1 else "Empty ones replace nothing"
        )
        return f"Duplicate: {self.student.id} handed in more than once ({'; '.join(places)}). {rule}."


def in_time_order(submissions: list[Submission]) -> list[Submission]:
    """By timestamp where every reading of the dates gives one order, and otherwise as they came.

    A platform's files come in no order, so those count as uploaded together.
    """
    stamps = [submission.time for submission in submissions]
    if len(set(stamps)) < 2 or not all(stamps):
        return submissions
    orders = {order for day_first in (False, True) if (order := _order(stamps, day_first))}
    if len(orders) == 1:
        return [submissions[at] for at in orders.pop()]
    return [structs.replace(each, time="") if each.uploader else each for each in submissions]


def _order(stamps: Sequence[str], day_first: bool) -> tuple[int, ...] | None:
    from dateutil.parser import parse

    times = []
    try:
        for stamp in stamps:
            year_last = re.match(r"(\d\d?)[-/.](\d\d?)[-/.]", stamp)
            if year_last and int(year_last[2 if day_first else 1]) > 12:
                return None
            # A zone counts only as an ISO offset: names such as CST are ambiguous.
            zoned = bool(re.search(r":\d\d(\.\d+)?(Z|[-+]\d\d:?\d\d)$", stamp))
            default = datetime(2000, 1, 1)
            times.append(
                parse(stamp, default=default, dayfirst=day_first and bool(year_last), ignoretz=not zoned)
            )
        return tuple(sorted(range(len(times)), key=times.__getitem__))
    except (ValueError, OverflowError, TypeError):
        return None

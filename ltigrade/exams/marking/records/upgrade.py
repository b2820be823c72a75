"""Keeping the decisions that were made under version 0.1, which read less of a student's file."""

import re
from collections.abc import Iterator, Sequence

from ltigrade.exams.labels import part_labels
from ltigrade.exams.marking.records.decisions import Decision, Decisions, reference
from ltigrade.exams.marking.records.marked_sheets import MarkedSheet, answer_digest, problem_digest
from ltigrade.exams.submissions.headings import Headings
from ltigrade.exams.submissions.matching.attempts import MatchedStudent
from ltigrade.phrases import listed


def carry_over(
    decisions: Decisions, sheets: Sequence[MarkedSheet], matches: Sequence[MatchedStudent], headings: Headings
) -> list[str]:
    """Tie each to its answer as that is read now, lest it lapse, and give notices.

    `sheets` are the last grading's.
    """
    if decisions.to_carry is None:
        decisions.to_carry = list(_in_force(decisions.answers, sheets, headings))
    students = {each.student.id: each for each in matches}
    waiting, carried = [], []
    for ref in decisions.to_carry:
        decision = decisions.answers.get(ref)
        matched = students.get(decision.student) if decision else None
        if matched and matched.held:
            waiting.append(ref)
        elif decision and matched and (new := _reread(ref, decision, matched)):
            decisions.answers.setdefault(new, decisions.answers.pop(ref))
            carried.append(f"{decision.student} {decision.label}")
    decisions.to_carry = waiting
    if not carried:
        return []
    return [
        f"These answers are not read as they were when you settled them: {listed(carried)}. "
        "Your decisions stand. To have one marked afresh, clear it in review.csv."
    ]


def _in_force(
    decisions: dict[str, Decision], sheets: Sequence[MarkedSheet], headings: Headings
) -> Iterator[str]:
    students = {decision.student for decision in decisions.values()}
    marks = {(sheet.id, mark.label): mark for sheet in sheets if sheet.id in students for mark in sheet.marks}
    for ref, each in decisions.items():
        mark = marks.get((each.student, headings.part_of(each.label)))
        if mark and ref == reference(each.student, each.label, mark.problem, mark.answer):
            yield ref


def _reread(ref: str, decision: Decision, matched: MatchedStudent) -> str | None:
    """The decision's new reference, if the answer has changed only in how much of a file is read."""
    attempts = matched.attempts()
    for question, part in matched.variant.parts if attempts else ():
        names = [label.text for label in part_labels(question, part)]
        if decision.label not in names:
            continue
        if not any(file.path and file.answers.get(name) for file in matched.submissions for name in names):
            return None
        digests = ["", *(answer_digest([each.get(name, "") for name in names]) for each in attempts)]
        blank, *refs = (
            reference(decision.student, decision.label, problem_digest(part), each) for each in digests
        )
        seen = _start(decision.answer)
        alike = ref not in refs and seen and seen == _start(attempts[-1].get(decision.label, ""))
        return refs[-1] if ref == blank or alike else None
    return None


def _start(answer: str) -> str:
    """Its first line, less Markdown and the review's apostrophe. Version 0.1 ran on over loose labels."""
    return re.sub(r"[\s*`']", "", answer.strip().partition("\n")[0])

"""Taking what a marker types for a student or a sheet. It fits exactly one, or it is refused."""

import re
from collections.abc import Mapping

from ltigrade.errors import InputError
from ltigrade.exams.exam import Exam, Student
from ltigrade.exams.roster.lookup import loose_id
from ltigrade.files.decoding import tidy, words
from ltigrade.phrases import abridged, shortened
from ltigrade.scans.store import Scans

_LONGEST_ID = 100


def shown(student: Student) -> str:
    return f"{student.name} ({student.id})" if student.name else student.id


def sheet_choices(exam: Exam, scans: Scans) -> dict[str, str]:
    """Each printed sheet, in words by which a marker can find it."""
    if not exam.lettered:
        students = {variant.id: Student(variant.id, variant.name) for variant in exam.variants}
        return {sheet: shown(students.get(sheet, Student(sheet))) for sheet in scans.sheets}
    names = {student.id: shown(student) for student in exam.class_list}
    owners = {sheet: scans.student_of(sheet) for sheet in scans.sheets}
    return {sheet: f"{sheet}: {names.get(id, id)}" if id else sheet for sheet, id in owners.items()}


def _chosen(typed: str, choices: Mapping[str, str]) -> str:
    """By its key, its whole text, or the beginnings of its words. A number counts only in full."""
    asked = words(typed)

    def fits(text: str) -> bool:
        own = words(text) + words(re.sub("['’-]", "", text))  # O'Neill is also written ONeill
        return all(
            any(w.startswith(a) if a.isalpha() else loose_id(w) == loose_id(a) for w in own) for a in asked
        )

    found = [
        key for key, text in choices.items() if tidy(typed).casefold() in (key.casefold(), text.casefold())
    ]
    found = found or [key for key, text in choices.items() if asked and fits(text)]
    if not found:
        raise InputError(
            f"Nobody in this exam fits '{shortened(typed, 60)}'. Type an id, or a part of the name."
        )
    if found[1:]:
        several = abridged([choices[key] for key in found], 4)
        raise InputError(f"Several fit '{shortened(typed, 60)}': {several}. Type more of it.")
    return found[0]


def assign(exam: Exam, scans: Scans, sheet: str, typed: str) -> str:
    """Gives a sentence on what was done. Without a class list, what is typed is the id."""
    if not (student := tidy(typed)):
        scans.assign(sheet, None)
        return f"Saved: sheet {sheet} has no student."
    choices = {each.id: shown(each) for each in exam.class_list}
    if choices:
        student = _chosen(typed, choices)
    elif len(student) > _LONGEST_ID or student in scans.sheets:
        raise InputError(
            f"Type the student's id, of at most {_LONGEST_ID} characters. It cannot be a sheet's name."
        )
    else:  # 7 is the 007 who has a sheet already, unless a class list tells them apart
        holders = filter(None, (scans.student_of(other) for other in scans.sheets if other != sheet))
        student = next((each for each in holders if loose_id(each) == loose_id(student)), student)
    scans.assign(sheet, student)
    return f"Saved: sheet {sheet} belongs to {choices.get(student, student)}."


def place(exam: Exam, scans: Scans, page: str, typed: str, number: str) -> str:
    """With no `number`, it is extra work. Gives a sentence on what was done."""
    choices = sheet_choices(exam, scans)
    sheet, number = _chosen(typed, choices), number.strip()
    if number and not (number.isdecimal() and len(number) < 5):
        raise InputError(f"'{shortened(number, 20)}' is no page number. Leave it empty for extra work.")
    scans.place(page, sheet, int(number) if number else None)
    if number:
        return f"Saved: that is page {number} of {choices[sheet]}."
    return f"Saved: that is extra work of {choices[sheet]}."

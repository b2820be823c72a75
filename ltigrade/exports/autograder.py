"""What `run_autograder` runs on Gradescope: one submission in, `results.json` out."""

import json
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any, TypeAlias

import msgspec

from ltigrade.errors import InputError
from ltigrade.exams.exam import Exam, Student, Variant
from ltigrade.exams.labels import labels
from ltigrade.exams.marking.scoring import MarkedPart, mark_sheet
from ltigrade.exams.roster.lookup import StudentLookup
from ltigrade.exams.store import load_exam
from ltigrade.exams.submissions.answer_files.reading import AnswerFile, read_answer_file
from ltigrade.exams.submissions.submission import Unread
from ltigrade.files.atomic import write_atomically
from ltigrade.files.texts.reading import MAX_DOCUMENT_BYTES
from ltigrade.grading.fields import ONLY
from ltigrade.grading.result import split_lines
from ltigrade.notation.style import calling_the_basis
from ltigrade.phrases import counted, shortened

Json: TypeAlias = dict[str, Any]

_MOST_FILES = 50
_MOST_NOTICES = 20
_LONGEST_SHOWN = 2000  # characters of an answer
_FOR_NOW = (
    "It has not been marked wrong, but it scores 0 until you submit it again or your instructor marks it."
)


class _User(msgspec.Struct):
    email: str | None = None


class _Metadata(msgspec.Struct):
    users: list[_User]


def run(root: Path, visibility: str) -> None:
    """A fault of ours is left to raise: `run_autograder` has already written the results for that case."""
    exam = load_exam(root / "source")
    try:
        results = _marked(exam, root, visibility)
    except InputError as fault:
        receipt = _receipt(
            "Not marked", [str(fault), "Nothing has been marked, so the score is 0 for now."], False
        )
        results = {"score": 0, "tests": [receipt], "extra_data": {"unmarked": ["all"]}}
    formats = dict.fromkeys(("output_format", "test_output_format", "test_name_format"), "text")
    results |= {"visibility": visibility, "stdout_visibility": "hidden", **formats}
    write_atomically(root / "results" / "results.json", json.dumps(results, indent=1))


def _marked(exam: Exam, root: Path, visibility: str) -> Json:
    lookup = StudentLookup(Student(variant.id, email=variant.email) for variant in exam.variants)
    student = _submitter(lookup, root / "submission_metadata.json")
    variant = next(variant for variant in exam.variants if variant.id == student.id)
    if visibility == "visible":
        variant = variant.with_parts(lambda _, part: part.keeping_its_key())
    name, file = _answer_file(root / "submission", variant)
    with calling_the_basis(exam.style.basis):
        parts = [
            marked for marked in mark_sheet(student, variant, file.answers, {}) if not marked.part.dropped
        ]
    written = [marked for marked in parts if marked.part.by_hand]
    parts = [marked for marked in parts if not marked.part.by_hand]

    notices = list(file.notices[:_MOST_NOTICES])
    if file.identity.id and lookup.by_id(file.identity.id) is not student:
        notices.append(f"{name} gives an id that is not yours. It was marked against your own sheet.")
    # These show at once, so they must tell nothing of what is right.
    for marked in parts:
        if not any(marked.texts.values()):
            typed = marked.entries[0].typed
            why = typed.reason if isinstance(typed, Unread) else ""
            notices.append(f"{marked.mark.label} has no answer. {why}".strip())
        notices += [
            f"{entry.label.text} could not be read. {obstacle.message}"
            for obstacle in marked.result.obstacles
            for entry in marked.entries
            if entry.label.field == obstacle.field
        ]
    receipt = _receipt("Your file", [f"Read {name}, for variant {variant.code}.", *notices], not notices)
    unmarked = [marked.mark.label for marked in parts if marked.mark.points is None]
    results: Json = {
        "score": round(sum(marked.mark.points or 0 for marked in parts), 6),
        "tests": [
            receipt,
            *(_test(marked, visibility) for marked in parts),
            *map(_left_to_a_person, written),
        ],
        "extra_data": {"variant": variant.code, "unmarked": unmarked},
    }
    if unmarked:
        results["output"] = f"Not marked yet, and counted as 0 for now: {', '.join(unmarked)}."
    return results


def _submitter(lookup: StudentLookup, metadata: Path) -> Student:
    """By the address that Gradescope vouches for. Nothing that a student types has a say."""
    try:
        users = msgspec.json.decode(metadata.read_bytes(), type=_Metadata).users
    except (OSError, msgspec.DecodeError):
        users = []
    emails = [user.email.strip() for user in users if user.email]
    if not emails:
        raise InputError("Gradescope did not say whose submission this is. Tell your instructor.")
    if len(emails) > 1:
        raise InputError("This is a group submission, but each student has their own sheet. Submit alone.")
    student = lookup.by_email(emails[0])
    if student is None:
        raise InputError(f"No sheet was made for {emails[0]}. Ask your instructor to check the roster.")
    return student


def _answer_file(folder: Path, variant: Variant) -> tuple[str, AnswerFile]:
    """The one file that holds answers, whatever its name. Others, such as scans, may come with it."""
    paths = {
        path.relative_to(folder).as_posix(): path
        for path in sorted(folder.rglob("*"))
        if path.is_file() and not path.is_symlink()
        if not any(piece.startswith((".", "__MACOSX")) for piece in path.relative_to(folder).parts)
    }
    plain = [name for name in paths if name.lower().endswith(".txt")]
    names = plain if plain and len(paths) > _MOST_FILES else list(paths)
    if len(names) > _MOST_FILES:
        raise InputError(f"There are over {_MOST_FILES} files. Submit just your answer file.")
    files, faults = {}, []
    for name in names:
        with paths[name].open("rb") as stream:
            data = stream.read(MAX_DOCUMENT_BYTES + 1)
        try:
            files[name] = read_answer_file(data, variant, name)
        except InputError as fault:
            faults.append(str(fault))
    filled = {name: file for name, file in files.items() if any(file.answers.values())}
    chosen = {name: file for name, file in filled.items() if name in plain} or filled
    if not filled and (faults or not files):
        advice = (
            f"Submit a plain text file with a line for each answer, such as '{labels(variant)[0].text}: …'."
        )
        raise InputError("\n".join(["No answer file was found.", *faults, advice]))
    name, file = next(iter((chosen or files).items()))
    if any(other.answers != file.answers for other in chosen.values()):
        raise InputError(f"These files hold different answers: {', '.join(chosen)}. Submit just one.")
    if unread := [each for each in paths if each not in files or (each in filled and each not in chosen)]:
        maybe = Unread.because(f"It may be in {shortened(', '.join(unread), 200)}, which was not marked.")
        answers = {label.text: file.answers.get(label.text) or maybe for label in labels(variant)}
        file = msgspec.structs.replace(file, answers=answers)
    return name, file


def _receipt(name: str, lines: list[str], passed: bool) -> Json:
    """Shown whatever the visibility, so that a student can mend their file in time."""
    status = "passed" if passed else "failed"
    return {"name": name, "status": status, "output": "\n".join(lines), "visibility": "visible"}


def _test(marked: MarkedPart, visibility: str) -> Json:
    mark = marked.mark
    return {
        "name": mark.label + " (not marked yet)" * (mark.points is None),
        "score": mark.points or 0,
        "max_score": mark.maximum,
        "status": "passed" if mark.share == 1 else "failed",
        "output": "\n".join(_feedback(marked)),
        "visibility": visibility,
        "extra_data": {"verdict": mark.verdict, "mistakes": mark.mistakes},
    }


def _left_to_a_person(marked: MarkedPart) -> Json:
    """It has no score, so it shows as neither passed nor failed, and its points are not the autograder's."""
    text = "".join(marked.texts.values())
    found = (
        f"You typed: {shortened(text, 10 * _LONGEST_SHOWN)}"
        if text
        else "No text was found for it in your answer file."
    )
    output = f"Your instructor marks this part, for up to {counted(marked.mark.maximum, 'point')}.\n{found}"
    return {"name": f"{marked.mark.label} (marked by hand)", "output": output, "visibility": "visible"}


def _feedback(marked: MarkedPart) -> Iterator[str]:
    # A student may submit again, and at this level is not to learn where an answer went wrong.
    if marked.result.working and marked.part.options.feedback != "verdict":
        page = split_lines(marked.working)
        yield "Your working:"
        for line in marked.result.working:
            yield f"{line.line}. [{line.verdict}] {page[line.line - 1].strip()}"
            yield from [f"    {line.feedback}"] * bool(line.feedback)
    read_as = marked.result.read_as
    readings = read_as if isinstance(read_as, dict) else {ONLY: read_as}
    for field, text in marked.texts.items():
        which = "" if field == ONLY else f" for {field}"
        if text:
            yield f"You typed{which}: {shortened(text, _LONGEST_SHOWN)}"
        if (reading := readings.get(field)) and reading != text:
            yield f"It was read as: {shortened(reading, _LONGEST_SHOWN)}"
    if marked.mark.points is None:
        yield from dict.fromkeys(doubt.reason for doubt in marked.doubts.values())
        yield _FOR_NOW
    else:
        yield marked.result.feedback


if __name__ == "__main__":
    run(Path(sys.argv[1]), sys.argv[2])

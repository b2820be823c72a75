"""The Gradescope autograder's zip: two scripts, the exam, and this package's own source."""

from collections import Counter
from importlib.metadata import version
from pathlib import Path

import msgspec
from msgspec.structs import replace

import ltigrade
from ltigrade.errors import InputError
from ltigrade.exams.exam import Exam
from ltigrade.exams.store import EXAM_FILE
from ltigrade.exports.exported import Exported, zipped
from ltigrade.files.tables import number_text
from ltigrade.phrases import abridged, counted
from ltigrade.resources import TEMPLATES
from ltigrade.suggestions import did_you_mean

VISIBILITIES = ("visible", "after_due_date", "after_published", "hidden")

_SCRIPTS = ("setup.sh", "run_autograder")
_LIBRARIES = ("charset-normalizer", "mpmath", "msgspec", "python-flint", "sympy")  # all that marking imports
_MOST_NAMED = 10


def export_gradescope(exam: Exam, visibility: str) -> Exported:
    if visibility not in VISIBILITIES:
        raise InputError(f"There is no visibility '{visibility}'. {did_you_mean(visibility, VISIBILITIES)}")
    warnings = _check_emails(exam)
    # Marking needs neither the students' names nor the seed or the figures, so they stay here.
    nameless = tuple(replace(variant, name="") for variant in exam.variants)
    bare = replace(exam, seed="", variants=nameless, figures={})
    files = {name: _script(name, visibility) for name in _SCRIPTS}
    files["requirements.txt"] = "".join(f"{name}=={version(name)}\n" for name in _LIBRARIES).encode()
    files[EXAM_FILE] = msgspec.json.encode(bare)
    package = Path(ltigrade.__file__).parent
    for path in sorted(package.rglob("*.py")):
        files[f"ltigrade/{path.relative_to(package).as_posix()}"] = path.read_bytes()
    written = [[(q, p) for q, p in variant.parts if p.by_hand and not p.dropped] for variant in exam.variants]
    by_hand = [sum(part.points for _, part in parts) for parts in written]
    points = max(variant.points - aside for variant, aside in zip(exam.variants, by_hand, strict=True))
    if labels := [*dict.fromkeys(question.label(part) for parts in written for question, part in parts)]:
        warnings.append(
            f"The autograder leaves these to you: {abridged(labels, _MOST_NAMED)}. Enable manual grading,"
            f" with {counted(max(by_hand), 'point')} beside the autograder's {number_text(points)}."
        )
    table = [["Students", "Points", "Visibility"], [str(len(exam.variants)), number_text(points), visibility]]
    return Exported(zipped(files, executable=_SCRIPTS), table, warnings)


def _script(name: str, visibility: str) -> bytes:
    """Read as text, which undoes the line ends of a Windows checkout."""
    text = (TEMPLATES / "exports" / name).read_text(encoding="utf-8")
    return text.replace("@VISIBILITY@", visibility).encode()


def _check_emails(exam: Exam) -> list[str]:
    emails = {v.id: (v.email or v.id * ("@" in v.id)).casefold() for v in exam.variants}
    if exam.lettered or not any(emails.values()):
        raise InputError(
            "Gradescope knows a student by email, and this exam has no emails. "
            "Make it with --roster, from a roster that has an email column."
        )
    uses = Counter(emails.values())
    if sharing := [student for student, email in emails.items() if email and uses[email] > 1]:
        raise InputError(
            "These students share an email, so Gradescope cannot tell them apart: "
            f"{abridged(sharing, _MOST_NAMED)}. Correct the roster and run `ltigrade make` again."
        )
    missing = [student for student, email in emails.items() if not email]
    warning = (
        f"These students have no email: {abridged(missing, _MOST_NAMED)}. "
        "Their work is marked only if their address on Gradescope has their id before the @."
    )
    return [warning] * bool(missing)

"""The whole job in small: making an exam, answering it as a class might, and grading the answers."""

from pathlib import Path
from typing import NamedTuple

from ltigrade.errors import InputError
from ltigrade.exams.exam import Exam, Part, Variant
from ltigrade.exams.labels import part_labels
from ltigrade.exams.store import EXAM_FILE, load_exam
from ltigrade.files.atomic import write_atomically
from ltigrade.files.tables import csv_text
from ltigrade.workflows.grading.grade import grade
from ltigrade.workflows.init import STARTER
from ltigrade.workflows.making.make import Made, make

_SEED = "ltigrade demo"


class Demo(NamedTuple):
    made: Made
    marks: list[tuple[str, float, str]]  # a name, the total, and how that student answered
    places: list[tuple[Path, str]]


def run_demo(out: Path, engine: str = "auto") -> Demo:
    if (out / EXAM_FILE).exists() and load_exam(out).seed != _SEED:
        raise InputError(f"{out} holds an exam of your own. Choose another folder with --out.")
    made = make(
        STARTER / "bank.toml",
        roster=STARTER / "roster.csv",
        seed=_SEED,
        out=out,
        engine=engine,
        force=True,
    )
    exam = load_exam(out)
    samples = _samples(exam)
    rows = [[variant.id, variant.name, *answers.values()] for variant, _, answers in samples]
    submissions = out / "sample-answers.csv"
    write_atomically(submissions, csv_text(["id", "name", *samples[0][2]], rows, trusted_from=2))
    graded = grade(out, [submissions])
    return Demo(
        made,
        [(variant.name, graded.totals[variant.id], note) for variant, note, _ in samples],
        [
            (out / "sheets.pdf", "the sheets, ready to print"),
            (out / "keys.pdf", "a worked key for each sheet"),
            (out / "tex", "their LaTeX sources"),
            (submissions, "the answers that were graded"),
            (graded.folder / "grades.csv", "the grades"),
            (graded.folder / "report.html", "the class report"),
            (graded.folder / "feedback", "each student's feedback"),
            (graded.folder / "review.csv", "the answer that awaits your decision"),
        ],
    )


def _samples(exam: Exam) -> list[tuple[Variant, str, dict[str, str]]]:
    careful, hasty, untidy, neighbour = exam.variants
    unfinished = _answers(untidy)
    last = next(reversed(unfinished))
    unfinished[last] = unfinished[last][: len(unfinished[last]) // 2]
    return [
        (careful, "got everything right", _answers(careful)),
        (hasty, "made typical mistakes, and is told which", _answers(hasty, mistaken=True)),
        (untidy, "left an answer unreadable, which awaits review", unfinished),
        (neighbour, "copied a neighbour, whose problems differ", _answers(careful)),
    ]


def _answers(variant: Variant, mistaken: bool = False) -> dict[str, str]:
    """By label. A mistaken student slips on the last part of each problem."""
    return {
        label.text: _answer(part, mistaken and part is question.parts[-1])[label.field]
        for question, part in variant.parts
        for label in part_labels(question, part)
    }


def _answer(part: Part, mistaken: bool) -> dict[str, str]:
    posed = part.problem
    slips = posed.typical_mistakes(part.options) if mistaken else []
    return max(slips, key=lambda slip: slip.share).text if slips else posed.key()

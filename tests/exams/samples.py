"""The sample exam of `tests/samples/handed-in`, on which 1002 can earn 2 + 1 + 4 + 1 and 1 points."""

from pathlib import Path

from ltigrade.exams.exam import Student
from ltigrade.exams.marking.scoring import mark_sheet
from ltigrade.exams.store import load_exam
from ltigrade.exams.submissions.answer_files.reading import read_answer_file

SAMPLES = Path(__file__).parents[1] / "samples"
EXAM = SAMPLES / "handed-in" / "exam"
ROWS = (
    "-2*exp(-3*t) + 3*exp(-4*t), -3*exp(-3*t) + 3*exp(-4*t)",
    "2*exp(-3*t) - 2*exp(-4*t), 3*exp(-3*t) - 2*exp(-4*t)",
)
RIGHT = {"a": "-3, -4", "b": "12", "c": f"[{ROWS[0]}; {ROWS[1]}]", "d": "asymptotically stable", "e": "5"}


def marked(content):
    """The marked parts of 1002's file. In text, {a} to {e} stand for the right answers."""
    data = content if isinstance(content, bytes) else content.format(*ROWS, **RIGHT).encode()
    sheet = load_exam(EXAM).variants[1]
    return mark_sheet(Student("1002", "José Muñoz"), sheet, read_answer_file(data, sheet, "in").answers, {})


def outcomes(content):
    """A sign a part: + is right, - wrong, 0 blank and ? pending."""
    marks = (part.mark for part in marked(content))
    return "".join("0" if m.verdict == "blank" else {1: "+", None: "?"}.get(m.share, "-") for m in marks)

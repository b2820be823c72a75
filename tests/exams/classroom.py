"""A small exam with fixed givens, whose right answers are worked out here by formula."""

import csv
import io

from ltigrade.exams.exam import FORMAT, Exam, Part, Question, Variant
from ltigrade.exams.store import save_exam

STUDENTS = {"007": "José Núñez", "0120": "Zoë O'Neil", "s3": "Al Ng", "s4": "Bo Wu"}
LABELS = ["modes.a", "modes.b.T", "modes.b.J", "modes.c", "det.a"]
FULL = 12
TITLE = "Quiz 1"


def rates(student):
    index = list(STUDENTS).index(student) if student in STUDENTS else "AB".index(student)
    return 2 * index + 1, 2 * index + 2


def right(student):
    """A = [0 1; -pq -(p+q)] with q = p + 1 has the eigenvalues -p and -q."""
    p, q = rates(student)
    slow, fast = f"exp(-{p}*t)", f"exp(-{q}*t)"
    transition = (
        f"[{q}*{slow} - {p}*{fast}, {slow} - {fast}; {p * q}*({fast} - {slow}), {q}*{fast} - {p}*{slow}]"
    )
    texts = [f"-{p}, -{q}", f"[1, 1; -{p}, -{q}]", f"[-{p}, 0; 0, -{q}]", transition, f"1/{q + 1}"]
    return dict(zip(LABELS, texts, strict=True))


def variant(student, **about):
    p, q = rates(student)
    given = {"A": f"[0, 1; -{p * q}, -{p + q}]"}
    parts = (
        Part("a", "eigenvalues", given, 2),
        Part("b", "diagonalize", given, 3),
        Part("c", "expm", given, 5),
    )
    determinant = Part("a", "determinant", {"A": f"[1, 5; 0, 1/{q + 1}]"}, 2)
    return Variant(student, questions=(Question("modes", parts), Question("det", (determinant,))), **about)


def email(student):
    return f"u{student}@uni.example"


def issue(folder, lettered=False, names=STUDENTS):
    if lettered:
        variants = [variant(letter, code=letter) for letter in "AB"]
    else:
        variants = [
            variant(s, code=f"V{rates(s)[0]}", name=name, email=email(s)) for s, name in names.items()
        ]
    exam = Exam(FORMAT, TITLE, "Linear Systems", "seed", tuple(variants), lettered)
    save_exam(exam, folder)
    return exam


def table(rows, delimiter=","):
    buffer = io.StringIO()
    csv.writer(buffer, delimiter=delimiter).writerows(rows)
    return buffer.getvalue()


def wide(answers):
    """`answers` are pairs of a student's id and their answers by label."""
    rows = ([student, STUDENTS.get(student, ""), *map(texts.get, LABELS)] for student, texts in answers)
    return [["id", "name", *LABELS], *rows]


def everyone(changes=None):
    """Right answers from the whole class, but for `changes`, by student and label."""
    return [(student, right(student) | (changes or {}).get(student, {})) for student in STUDENTS]


def save(path, content):
    path.parent.mkdir(parents=True, exist_ok=True)
    content = table(content) if isinstance(content, list) else content
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def rows_of(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def edit_review(out, student, label, **cells):
    rows = rows_of(out / "review.csv")
    next(row for row in rows if (row["id"], row["part"]) == (student, label)).update(cells)
    header = list(dict.fromkeys(column for row in rows for column in row))
    save(out / "review.csv", [header, *([row.get(column, "") for column in header] for row in rows)])

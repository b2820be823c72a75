"""`make` for a class, beside the time that SymPy takes on the matrix exponentials alone."""

import json
import shutil
import time
from pathlib import Path

from benchmarks.labelled import as_matrix, t
from benchmarks.measure import LTIGRADE, run, table

QUIZ = Path(__file__).with_name("quiz.toml")
SAMPLED_STUDENTS = 60


def _sympy_seconds(exam: Path) -> float:
    """For one student's four matrices, on average."""
    variants = json.loads(exam.read_text(encoding="utf-8"))["variants"][:SAMPLED_STUDENTS]
    matrices = [as_matrix(q["parts"][0]["given"]["A"]) for variant in variants for q in variant["questions"]]
    start = time.perf_counter()
    for matrix in matrices:
        (matrix * t).exp()
    return (time.perf_counter() - start) / len(variants)


def make_a_class(folder: Path, seed: str) -> None:
    rows = []
    for engine in ("latex", "typst") if shutil.which("pdflatex") else ("typst",):
        for students in (30, 300):
            out = folder / f"{engine}-{students}"
            made = run(
                [
                    *LTIGRADE,
                    "make",
                    QUIZ,
                    "--variants",
                    students,
                    "--seed",
                    seed,
                    "--engine",
                    engine,
                    "--out",
                    out,
                ]
            )
            rows.append([engine, students, made.seconds, made.megabytes])
    each = _sympy_seconds(out / "exam.json")
    rows = [[*row, each * row[1], row[2] / (each * row[1])] for row in rows]
    table(
        "Making an exam", ["Engine", "Students", "Seconds", "Peak MB", "`Matrix.exp` seconds", "Ratio"], rows
    )

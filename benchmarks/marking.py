"""`grade` for a class in which each student has a sheet of their own."""

import csv
import random
import re
import shutil
from collections.abc import Sequence
from pathlib import Path

from benchmarks.making import QUIZ
from benchmarks.measure import Run, Tree, in_turns, table


def _typed(key: str, chance: random.Random) -> str:
    """Six answers in ten are right, three have one wrong number, and one is left out."""
    luck = chance.random()
    if luck < 0.7:
        return key if luck < 0.6 else ""
    number = chance.choice(list(re.finditer(r"\d+", key)))
    return f"{key[: number.start()]}{int(number[0]) + 1}{key[number.end() :]}"


def _write_answers(keys: Path, answers: Path, seed: str) -> None:
    chance = random.Random(seed)
    header, *rows = csv.reader(keys.read_text(encoding="utf-8-sig").splitlines())
    with answers.open("w", encoding="utf-8", newline="") as file:
        typed = ([id, name, *(_typed(key, chance) for key in own)] for id, name, *own in rows)
        csv.writer(file).writerows([header, *typed])


def grade_a_class(trees: Sequence[Tree], folder: Path, seed: str, students: int) -> None:
    """The earliest tree makes the exam, so that all can read it. Feedback pages are included."""
    exam, answers, grades = folder / "class", folder / "typed.csv", folder / "grades"
    trees[-1].ltigrade(
        "make", QUIZ, "--variants", students, "--seed", seed, "--engine", "none", "--out", exam
    )
    _write_answers(exam / "key.csv", answers, seed)

    def grade(tree: Tree) -> Run:
        shutil.rmtree(grades, ignore_errors=True)
        return tree.ltigrade("grade", exam, answers, "--out", grades)

    runs = in_turns(trees, grade)
    rows = [[tree.name, students, *run[:3]] for tree, run in zip(trees, runs, strict=True)]
    table(f"Grading a class (seed {seed})", ["Tree", "Students", "Seconds", "CPU seconds", "Peak MB"], rows)

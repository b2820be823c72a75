"""A bank of an instructor's own questions, from the sheets to the grades."""

import csv
import re
import shutil
from functools import cache
from pathlib import Path

import numpy as np
import pytest
import scipy.linalg
import sympy
from sympy import Matrix, Rational, exp

from ltigrade.exams.bank.bank import load_bank
from ltigrade.exams.drawing.variants import draw_variants, lettered_versions
from ltigrade.exams.labels import keys_of
from ltigrade.exams.store import load_exam
from ltigrade.workflows.grading.grade import grade
from ltigrade.workflows.making.make import make
from tests.documents.pdfs import ENGINES, need, overfull_pages, page_texts
from tests.exams.classroom import rows_of

BANK = Path(__file__).parents[1] / "samples" / "own.toml"
t = sympy.Symbol("t")


@cache
def value_of(key, time=0):
    rows = (row.split(",") for row in key.strip("[]").split(";"))
    return np.array([[float(sympy.sympify(x, locals={"t": time})) for x in row] for row in rows])


def save(path, rows):
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)


@pytest.fixture
def exam(tmp_path):
    (tmp_path / "roster.csv").write_text("id,name\n101,Ada Bell\n102,Bo Chen\n103,Cy Diaz\n")
    shutil.copy(BANK, tmp_path)
    return make(
        tmp_path / "own.toml", roster=tmp_path / "roster.csv", seed="s", out=tmp_path / "x", engine="none"
    ).folder


@pytest.mark.slow
def test_a_hundred_sheets_differ_and_their_keys_agree_with_scipy():
    variants = draw_variants(load_bank(BANK), "s", lettered_versions(100)).variants
    assert len({tuple(variant.questions[0].drawn.values()) for variant in variants}) == 100
    for variant in variants:
        (question,), keys = variant.questions, keys_of(variant)
        a, b, c = (int(question.drawn[name]) for name in "abc")
        A, B = np.array([[-a, 0], [a, -b]]), np.array([[c], [0]])
        for time in (0.1, 0.4, 0.9):
            transition = scipy.linalg.expm(A * time)
            assert value_of(keys["tanks.a"], time) == pytest.approx(transition)
            assert value_of(keys["tanks.gap"], time) == pytest.approx(transition[0, 0] - transition[1, 0])
        assert value_of(keys["tanks.level"]) == pytest.approx(np.linalg.solve(A, -B))
        direction = value_of(keys["tanks.direction"])
        assert direction.any() and A @ direction == pytest.approx(-min(a, b) * direction)
        options = [option.text for option in question.parts[4].problem.options()]
        assert f"{keys['tanks.faster']}. The {'first' if a > b else 'second'}" in options


def test_other_forms_of_the_keys_are_right_and_a_proof_may_run_over_lines(exam):
    for variant in load_exam(exam).variants:
        a, b, c = (int(variant.questions[0].drawn[name]) for name in "abc")
        second = Rational(a, b - a) * (exp(-a * t) - exp(-b * t))
        (direction,) = Matrix([[min(a, b) - a, 0], [a, min(a, b) - b]]).nullspace()
        (exam / "answers" / f"{variant.id}.txt").write_text(
            f"id: {variant.id}\ntanks.a: {Matrix([[exp(-a * t), 0], [second, exp(-b * t)]])}\n"
            f"tanks.level: x1 = {c / a:.4f}, x2 = {c / b:.4f}\n"
            f"tanks.gap: {sympy.latex(exp(-a * t) - second)}\n"
            f"tanks.direction: {tuple(-3 * direction)}\ntanks.faster: the {'first' if a > b else 'second'}\n"
            "tanks.why: Two steps.\n1) x1(t) = e^(-at) x1(0) >= 0\n\n2) So x2' >= -b x2.\nQ.E.D.\n"
        )
    graded = grade(exam, exam / "answers")
    assert set(graded.totals.values()) == {11} and set(graded.pending.values()) == {4}
    assert all(row["answer"].endswith("-b x2.\nQ.E.D.") for row in rows_of(graded.folder / "review.csv"))


def test_a_written_part_is_pending_until_it_is_scored(exam):
    keyed, blank, _ = rows_of(exam / "key.csv")
    save(exam / "in.csv", [keyed, blank | {"tanks.why": ""}])
    graded = grade(exam, exam / "in.csv")
    assert graded.pending == {"101": 4, "102": 4} and graded.missing == ("103",)
    first, second = rows_of(review := graded.folder / "review.csv")
    assert "[3 points] Argues the sign of the second" in first["readings"]
    assert "Awaiting review" in (graded.folder / "feedback" / "102.html").read_text("utf-8")
    save(review, [first | {"score": "3"}, second])
    graded = grade(exam, solutions=True)
    assert graded.totals["101"] == 14 and graded.pending == {"102": 4}
    assert "only feeds the second" in (graded.folder / "feedback" / "101.html").read_text("utf-8")


def test_a_mistake_earns_its_credit_and_is_explained(exam):
    row = rows_of(exam / "key.csv")[0]
    save(exam / "in.csv", [row | {"tanks.level": "-" + row["tanks.level"]}])
    graded = grade(exam, exam / "in.csv")
    assert graded.totals["101"] == 9.5
    for page in ("report.html", "feedback/101.html"):
        text = re.sub(r"<[^>]+>", "", (graded.folder / page).read_text("utf-8"))  # B is typeset
        assert "Move B to the other side with its sign." in text


def test_a_corrected_key_keeps_the_sheets_and_the_scores_given(exam):
    graded = grade(exam, shutil.copy(exam / "key.csv", exam / "in.csv"))
    save(review := graded.folder / "review.csv", [row | {"score": "4"} for row in rows_of(review)])
    grade(exam)
    bank, before = exam.parent / "own.toml", load_exam(exam)
    bank.write_text(bank.read_text().replace("[1, -1]*", "[1, 1]*").replace("only feeds", "just feeds"))
    assert make(bank, roster=exam.parent / "roster.csv", out=exam, engine="none").kept == 3
    for old, new in zip(before.variants, load_exam(exam).variants, strict=True):
        assert [part.posed for _, part in old.parts] == [part.posed for _, part in new.parts]
    graded = grade(exam)
    assert not graded.pending and {change.label for change in graded.changes} == {"tanks.gap"}


@pytest.mark.parametrize("engine", ENGINES)
def test_the_documents_hold_each_kind_of_part(tmp_path, engine):
    need(engine)
    make(BANK, variants=1, seed="s", out=tmp_path, engine=engine)
    sheet, key, markers = (
        " ".join(page_texts(tmp_path / f"{name}.pdf")) for name in ("sheets", "keys", "markers-key")
    )
    assert "It depends on the inflow" in sheet and "tanks.why" in sheet
    for secret in ("only feeds the second", "Argues the sign"):
        assert secret not in sheet and secret in key and secret in markers
    assert "to the other side" in markers
    assert not any(overfull_pages(path) for path in tmp_path.glob("*.pdf"))


def test_the_markers_key_names_the_values_that_a_key_excludes(tmp_path):
    (bank := tmp_path / "b.toml").write_text(
        '[[problem]]\ngiven.A = "[a 1; 0 2]"\n[[problem.part]]\ntype = "expm"'
    )
    make(bank, variants=1, out=tmp_path / "x", engine="none")
    source = (tmp_path / "x" / "tex" / "markers-key.tex").read_text("utf-8")
    assert r"This holds where $a \ne 2$" in source
    assert "It is the series $I + A" in source  # the guide sets its formulas as such

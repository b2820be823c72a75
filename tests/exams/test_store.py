import shutil
from pathlib import Path

import pytest

from ltigrade.errors import InputError
from ltigrade.exams.bank.bank import load_bank
from ltigrade.exams.drawing.variants import draw_variants
from ltigrade.exams.exam import Student
from ltigrade.exams.store import load_exam, save_exam
from ltigrade.workflows.grading.grade import grade

FROZEN = Path(__file__).parents[1] / "formats" / "exam-1"


def test_an_exam_of_format_1_still_grades_its_own_keys_to_full_marks(tmp_path):
    shutil.copy(FROZEN / "exam.json", tmp_path)
    assert grade(tmp_path, [FROZEN / "key.csv"]).totals == {"007": 6.5, "008": 6.5}


def test_givens_that_are_now_refused_as_unclear_keep_the_keys_that_were_issued(tmp_path):
    shutil.copy(FROZEN.with_name("exam-1-unclear") / "exam.json", tmp_path)
    assert grade(tmp_path, [FROZEN.with_name("exam-1-unclear") / "key.csv"]).totals == {"1": 11}


def test_an_exam_of_format_2_grades_its_own_questions(tmp_path):
    shutil.copy(FROZEN.with_name("exam-2") / "exam.json", tmp_path)
    graded = grade(tmp_path, [FROZEN.with_name("exam-2") / "key.csv"])
    assert (graded.totals, graded.pending) == ({"007": 5, "008": 5}, {"007": 2, "008": 2})
    assert [*load_exam(tmp_path).figures.values()] == [
        (FROZEN.with_name("exam-2") / "tanks.png").read_bytes()
    ]


def test_a_bank_with_own_questions_keeps_its_problems_under_a_typed_seed():
    exam, bank = load_exam(FROZEN.with_name("exam-2")), load_bank(FROZEN.with_name("bank-1-own.toml"))
    drawn = draw_variants(bank, exam.seed, [Student(variant.id, variant.name) for variant in exam.variants])
    for _, part in (each for variant in (*exam.variants, *drawn.variants) for each in variant.parts):
        part.given.pop("several", None)  # it only words the task
    assert (bank.fingerprint(), drawn.variants) == (exam.fingerprint, exam.variants)


def test_saving_loses_nothing(tmp_path):
    save_exam(exam := load_exam(FROZEN), tmp_path)
    assert load_exam(tmp_path / "exam.json") == exam
    assert (exam.variants[0].name, exam.variants[0].email) == ("José Muñoz", "jose@example.edu")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_an_editor_may_have_saved_it_again(tmp_path, encoding):
    (tmp_path / "exam.json").write_text((FROZEN / "exam.json").read_text("utf-8"), encoding=encoding)
    assert load_exam(tmp_path) == load_exam(FROZEN)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (None, "There is no exam.json"),
        (b'{"format": 3, "novelty": true}', "has format 3.*Upgrade"),
        (b'{"format": 1, "title": "T', "damaged"),
        (b'{"format": 1}', "damaged"),
        (b"\x80", "damaged"),
        (b'{"format": 1, "title": "", "course": "", "seed": "", "variants": []}', "each variant once"),
    ],
)
def test_a_file_that_is_not_an_exam_is_refused(tmp_path, content, message):
    if content:
        (tmp_path / "exam.json").write_bytes(content)
    with pytest.raises(InputError, match=message):
        load_exam(tmp_path)


def test_a_bank_is_not_called_a_damaged_exam(tmp_path):
    (bank := tmp_path / "quiz.toml").write_text('title = "Quiz"')
    with pytest.raises(InputError, match=r"is a bank\. Run `ltigrade make`"):
        load_exam(bank)

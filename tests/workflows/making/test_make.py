from pathlib import Path

import pytest

from ltigrade.errors import InputError
from ltigrade.exams.store import load_exam
from ltigrade.files import staging
from ltigrade.progress import watching
from ltigrade.workflows.grading.grade import grade
from ltigrade.workflows.making.make import make
from tests.workflows.making.course import Course


@pytest.fixture
def course(tmp_path):
    return Course(tmp_path)


def test_the_key_grades_to_full_marks_and_the_blank_table_to_zero(course):
    made = make(str(course.bank), variants=3, out=str(course.out), engine="none")
    assert (made.sheets, made.points, made.warnings) == (3, 2, ())
    assert [(v.id, v.code) for v in load_exam(course.out).variants] == [("A", "A"), ("B", "B"), ("C", "C")]
    assert grade(course.out, [course.out / "key.csv"]).totals == {"A": 2, "B": 2, "C": 2}
    assert not any(grade(course.out, [course.out / "answers.csv"]).totals.values())


def test_a_secret_seed_is_kept_in_the_exam_alone_and_makes_it_again(course, tmp_path):
    course.make()
    seed = load_exam(course.out).seed
    assert len(seed) >= 32
    assert [path.name for path, content in course.files().items() if seed.encode() in content] == [
        "exam.json"
    ]
    course.make(seed=seed, out=tmp_path / "again")
    assert (tmp_path / "again" / "exam.json").read_bytes() == (course.out / "exam.json").read_bytes()
    course.make(out=tmp_path / "other")
    assert load_exam(tmp_path / "other").seed != seed


@pytest.mark.parametrize("force", [False, True])
def test_a_late_student_leaves_the_others_as_they_were(course, force):
    course.make()
    before = course.givens()
    course.enrol("0", "007", "B", "c")
    made = course.make(force=force)
    assert (made.sheets, made.kept, made.warnings) == (4, 3, ())
    assert before.items() < course.givens().items()
    assert (course.out / "answers" / "0.txt").exists()


def test_a_student_who_left_keeps_a_sheet_unless_forced(course):
    course.make()
    course.enrol("007", "c")
    assert "no longer listed (b)" in course.make().warnings[0]
    assert "b" in course.givens()
    course.make(force=True)
    assert "b" not in course.givens()
    assert not (course.out / "answers" / "b.txt").exists()


def test_new_points_keep_the_numbers(course):
    course.make()
    before = course.givens()
    course.write_bank(part="points = 5")
    made = course.make()
    assert (made.points, course.givens()) == (5, before)
    assert "new wording or marking" in made.warnings[0]


@pytest.mark.parametrize("change", ["seed", "bank", "kind", "damage"])
def test_issued_problems_are_replaced_only_by_force_and_a_copy_is_kept(course, change):
    course.make(seed="first")
    options = {"seed": {"seed": "second"}, "kind": {"roster": None, "variants": 2}}.get(change, {})
    if change == "bank":
        course.write_bank("size = 3")
    if change == "damage":
        (course.out / "exam.json").write_bytes(b"{")
    before = course.files()
    with pytest.raises(InputError, match="--force"):
        course.make(**options)
    assert course.files() == before
    assert course.make(force=True, **options).kept == 0
    (copy,) = course.out.glob("replaced/*/exam.json")
    assert copy.read_bytes() == before[course.out / "exam.json"] != (course.out / "exam.json").read_bytes()


def test_filled_forms_and_other_files_survive_and_stale_pdfs_do_not(course):
    course.make()
    own = {
        "answers.csv": "id,name,q.a\nb,Name b,1\n",
        "answers/b.txt": "id: b\nq.a:\n1, 2\n",
        "grades/decisions.json": "{}",
        "tex/notes.tex": "mine",
    }
    for name, text in (own | {"sheets.pdf": "of the old problems"}).items():
        (course.out / name).parent.mkdir(exist_ok=True)
        (course.out / name).write_text(text, encoding="utf-8")
    made = course.make(seed="new", force=True)
    assert {name: (course.out / name).read_text(encoding="utf-8") for name in own} == own
    assert any("answers.csv and 1 more" in warning for warning in made.warnings)
    assert not (course.out / "sheets.pdf").exists()


def interrupt_move(monkeypatch, number):
    """Interrupt the numbered move of a file, as Ctrl-C would."""
    moves, move = iter(range(10**6)), staging._move

    def moving(source, target):
        if next(moves) == number:
            raise KeyboardInterrupt
        move(source, target)

    monkeypatch.setattr(staging, "_move", moving)


@pytest.mark.parametrize("number", [0, 4, 12, 17])
def test_an_interrupted_run_leaves_the_old_exam_whole(course, monkeypatch, number):
    course.make()
    before = course.files()
    interrupt_move(monkeypatch, number)
    with pytest.raises(KeyboardInterrupt):
        course.make(seed="new", force=True)
    assert course.files() == before


def test_the_next_run_undoes_one_that_was_killed(course, monkeypatch):
    course.make()
    before = course.files()
    with monkeypatch.context() as patch:
        interrupt_move(patch, 12)
        patch.setattr(staging.Staging, "close", lambda self: None)  # a killed process cleans nothing up
        with pytest.raises(KeyboardInterrupt):
            course.make(seed="new", force=True)
    assert course.files() != before
    with pytest.raises(InputError, match="another seed"):
        course.make(seed="new")
    assert course.files() == before


def test_a_failed_first_run_leaves_no_folder(course, tmp_path):
    with pytest.raises(InputError, match="templates"):
        course.make(templates=tmp_path / "missing")
    assert not course.out.exists()


def test_a_front_end_is_told_of_progress(course):
    seen = []
    with watching(lambda *report: seen.append(report)):
        course.make()
    assert {
        ("Drawing", 1, 3),
        ("Drawing", 3, 3),
        ("Setting the sheets", 3, 3),
        ("Working the keys", 3, 3),
    } <= set(seen)


def test_the_folder_is_named_after_the_bank(course, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert course.make(out=None).folder == Path("quiz-exam")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"roster": None}, "either a roster"),
        ({"roster": None, "variants": 0}, "from 1 to"),
        ({"engine": "typts"}, "Did you mean 'typst'"),
        ({"keys": "breif"}, "Did you mean 'brief'"),
        ({"seed": ""}, "seed is empty"),
    ],
)
def test_a_bad_request_is_refused(course, options, message):
    with pytest.raises(InputError, match=message):
        course.make(**options)


@pytest.mark.parametrize(
    "seed", ["5f0c1d2e3a4b69788796a5b4c3d2e1f0", "ltg2.5f0c1d2e3a4b69788796a5b4c3d2e1f0"]
)
def test_a_late_student_is_drawn_by_the_rules_of_the_exam(course, tmp_path, seed):
    course.write_bank('difficulty = "hard"\nstructure = "complex"')
    course.enrol("a", "b")
    course.make(seed=seed)
    course.enrol("a", "b", "c")
    course.make()
    course.make(seed=seed, out=tmp_path / "at-once")
    assert load_exam(course.out) == load_exam(tmp_path / "at-once")

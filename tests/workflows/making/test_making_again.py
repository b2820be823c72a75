"""The sheets come first, and a later run does only what has changed."""

import shutil

import pytest

from ltigrade.documents.typesetting import classes
from ltigrade.errors import InputError
from ltigrade.exams.bank import candidate
from ltigrade.exams.store import load_exam
from ltigrade.files import cache
from ltigrade.problems.problem import Problem
from ltigrade.progress import listening
from ltigrade.resources import TEMPLATES
from ltigrade.workflows.grading.grade import grade
from tests.documents.pdfs import ENGINES, need, page_texts
from tests.workflows.making.course import Course


@pytest.fixture
def course(tmp_path):
    return Course(tmp_path)


@pytest.fixture
def worked(monkeypatch):
    """The ids of the sheets that are composed, once for the sheets and once for the keys."""
    ids, compose = [], classes.compose
    monkeypatch.setattr(classes, "compose", lambda *given: ids.append(given[1].id) or compose(*given))
    return ids


def contents(folder):
    """What a reader finds in the folder."""
    files = (path for path in folder.rglob("*.*") if path.suffix != ".xlsx")
    return {
        str(path.relative_to(folder)): page_texts(path) if path.suffix == ".pdf" else path.read_bytes()
        for path in files
    }


def without_the_cache(course, **options):
    """What the same run gives if it keeps nothing but the exam."""
    (other := course.out.with_name("afresh")).mkdir()
    shutil.copy(course.out / "exam.json", other)
    course.make(out=other, **options)
    return contents(other)


@pytest.mark.parametrize("engine", [*ENGINES, "none"])
def test_only_a_late_student_is_worked_and_the_files_are_as_from_a_whole_run(course, worked, engine):
    if engine != "none":
        need(engine)
    course.make(engine=engine)
    own = {path: path.stat().st_ino for path in course.out.glob("*/*.pdf")}
    course.enrol("007", "late", "c", "b")
    worked.clear()
    course.make(engine=engine)
    assert worked == ["late", "late"]
    assert {path: path.stat().st_ino for path in own} == own
    assert len(own) == (0 if engine == "none" else 6)
    assert contents(course.out) == without_the_cache(course, engine=engine)


def test_issued_problems_are_not_solved_again_to_draw_a_late_one(course, monkeypatch):
    course.make()
    issued, solved, effort = list(course.givens().values()), [], candidate.effort
    monkeypatch.setattr(candidate, "effort", lambda posed: solved.append(posed.given) or effort(posed))
    course.enrol("007", "b", "c", "d")
    spreads = course.make().spreads
    assert solved and not all(given in solved for given in issued)
    shutil.rmtree(course.out / "cache")
    assert course.make().spreads == spreads
    assert all(given in solved for given in issued)


@pytest.mark.parametrize("change", ["name", "points", "template", "program", "damage", "engine"])
def test_whatever_a_booklet_was_set_from_has_it_set_again(course, worked, monkeypatch, tmp_path, change):
    (own := tmp_path / "own" / "typst").mkdir(parents=True)
    shutil.copy(TEMPLATES / "typst" / "sheet.typ", own)
    options = {"engine": "typst", "templates": own.parent, "keys": "none"}
    course.make(**options | ({"engine": "none"} if change == "engine" else {}))
    if change == "name":
        course.roster.write_text(course.roster.read_text("utf-8").replace("Name b", "Bea"), "utf-8")
    if change == "points":
        course.write_bank(part="points = 7")
    if change == "template":
        text = (own / "sheet.typ").read_text("utf-8")
        (own / "sheet.typ").write_text(text.replace("Name:", "Nom:"), "utf-8")
    if change == "program":
        monkeypatch.setattr(cache, "_program", lambda: b"another version!")
    if change == "damage":
        for path in (course.out / "cache").iterdir():
            path.write_bytes(path.read_bytes()[:-1] + b"\xff")
    worked.clear()
    course.make(**options)
    assert {*worked} - {"007"} == ({"b"} if change == "name" else {"b", "c"})
    assert contents(course.out) == without_the_cache(course, **options)


def test_files_that_were_deleted_or_overwritten_come_back_from_the_cache(course, worked):
    course.make(engine="typst")
    before = contents(course.out)
    shutil.copy(course.out / "keys" / "b.pdf", course.out / "keys" / "c.pdf")
    for name in ("sheets/b.pdf", "sheets.pdf", "tex/keys.tex", "key.csv"):
        (course.out / name).unlink()
    worked.clear()
    course.make(engine="typst")
    assert (contents(course.out), worked) == (before, [])


def test_a_student_who_is_removed_leaves_the_cache(course):
    course.make(engine="typst")
    course.enrol("007", "c")
    course.make(engine="typst", force=True)
    assert not any(b"Name b" in path.read_bytes() for path in (course.out / "cache").iterdir())
    assert contents(course.out).keys() - without_the_cache(course, engine="typst").keys() == {
        str(path.relative_to(course.out)) for path in course.out.glob("replaced/*/*")
    }


@pytest.mark.parametrize(
    ("keys", "written"),
    [("full", {"keys.pdf", "markers-key.pdf", "keys"}), ("brief", {"keys.pdf", "keys"}), ("none", set())],
)
def test_the_kinds_of_keys(course, keys, written):
    course.make(engine="typst", keys=keys)
    assert {path.name for path in course.out.glob("*key*")} == {*written, "key.csv"}
    assert {*grade(course.out, [course.out / "key.csv"]).totals.values()} == {2}
    for page in page_texts(course.out / "keys" / "b.pdf")[:1] if written else ():
        assert ("Brief key" in page, "Worked key" in page) == (keys == "brief", keys == "full")


@pytest.mark.parametrize("keys", ["brief", "none"])
def test_no_students_solution_is_worked_unless_it_is_printed(course, monkeypatch, keys):
    solved, solution = [], Problem.solution
    monkeypatch.setattr(Problem, "solution", lambda *given: solved.append(given[0]) or solution(*given))
    course.make(keys=keys)
    assert len(solved) == 1  # a typical one, for the room to work in


def test_without_keys_each_sheet_is_worded_once(course, worked):
    course.make(keys="none")
    assert worked == ["007", "b", "c"]


def test_keys_can_follow_later_and_never_outlive_their_problems(course, worked):
    course.make(engine="typst", keys="none", seed="first")
    worked.clear()
    course.make(engine="typst")
    assert worked == ["007", "b", "c"]
    course.enrol("007", "b", "c", "d")
    course.make(engine="typst", keys="none")
    assert sorted(path.name for path in course.out.rglob("*key*.*")) == ["key.csv"]
    assert sorted(path.stem for path in (course.out / "keys").iterdir()) == ["007", "b", "c"]
    course.make(engine="typst", keys="none", seed="second", force=True)
    assert not any((course.out / "keys").iterdir())


def test_the_sheets_are_in_place_when_announced_and_stay_if_the_run_then_stops(course):
    course.make(engine="typst", seed="first")

    def stop(news, warnings):
        assert str(course.out / "sheets.pdf") in news
        assert any("replaced" in warning for warning in warnings)
        assert load_exam(course.out).variants[0].code in page_texts(course.out / "sheets.pdf")[0]
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt), listening(stop):
        course.make(engine="typst", seed="second", force=True)
    exam = load_exam(course.out)
    assert exam.seed == "second"
    assert not [*course.out.rglob("*key*.*"), *course.out.glob("keys/*")]
    course.make(engine="typst")
    assert load_exam(course.out) == exam
    assert exam.variants[0].code in page_texts(course.out / "keys.pdf")[0]


def test_a_fault_in_a_keys_template_shows_before_any_sheet_is_issued(course, tmp_path):
    (tmp_path / "latex").mkdir()
    (tmp_path / "latex" / "markers-key.tex").write_text("<< sheet.nmae >>", encoding="utf-8")
    with pytest.raises(InputError, match="nmae"):
        course.make(templates=tmp_path)
    assert not course.out.exists()


@pytest.mark.parametrize("fate", ["deleted", "deleted with the cache", "damaged", "swapped"])
def test_keys_do_not_outlive_their_exam_file(course, fate):
    course.make(keys="none", seed="first")
    first = (exam := course.out / "exam.json").read_bytes()
    course.make(engine="typst", seed="second", force=True, scannable=fate != "swapped")
    exam.unlink()
    if fate in ("damaged", "swapped"):
        exam.write_bytes(first if fate == "swapped" else b"{")
    if fate == "deleted with the cache":
        shutil.rmtree(course.out / "cache")
    course.make(keys="none", seed="first", force=fate == "damaged")
    assert not [*course.out.rglob("*.pdf"), *course.out.glob("layout.json"), *course.out.glob("tex/*key*")]


def test_a_users_own_keys_stay_in_a_folder_that_never_held_an_exam(course):
    course.out.mkdir()
    (course.out / "keys.pdf").write_bytes(b"mine")
    course.make(keys="none")
    assert (course.out / "keys.pdf").read_bytes() == b"mine"


def test_a_change_of_an_included_template_has_the_sheets_set_again(course, tmp_path):
    (parts := tmp_path / "own" / "latex" / "parts").mkdir(parents=True)
    sheet = (TEMPLATES / "latex" / "sheet.tex").read_text("utf-8")
    (parts.parent / "sheet.tex").write_text(sheet + '<% include "parts/room.tex" %>', "utf-8")
    for room in ("Room 101", "Room 202"):
        (parts / "room.tex").write_text(room, "utf-8")
        course.make(templates=tmp_path / "own", keys="none")
        assert (course.out / "tex" / "sheets.tex").read_text("utf-8").count(room) == 3


@pytest.mark.parametrize("name", ["cache", "answers", "tex"])
def test_a_file_in_a_folders_place_is_named_and_nothing_changes(course, name):
    course.make()
    shutil.rmtree(course.out / name)
    (course.out / name).write_bytes(b"mine")
    before = course.files()
    course.enrol("007", "b", "c", "late")
    with pytest.raises(InputError, match=f"{name} is a file"):
        course.make()
    assert course.files() == before

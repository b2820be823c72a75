"""A grading replaces the last one's files all at once or not at all, and runs take turns."""

import errno
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from ltigrade.errors import InputError
from ltigrade.files import locks, staging
from ltigrade.progress import watching
from ltigrade.workflows.grading.grade import grade
from tests.exams.classroom import FULL, edit_review, everyone, issue, save, wide


@pytest.fixture
def exam(tmp_path):
    issue(tmp_path)
    grade(tmp_path, save(tmp_path / "in.csv", wide(everyone({"007": {"det.a": "3-Jan"}}))))
    edit_review(tmp_path / "grades", "007", "det.a", score="2")
    return tmp_path


def files(exam):
    return {path: path.read_bytes() for path in (exam / "grades").rglob("*") if path.is_file()}


def interrupt(*_):
    raise KeyboardInterrupt


def test_a_second_run_waits_and_both_decisions_hold(exam):
    waiting, second = threading.Event(), []

    def run_second():
        with watching(lambda stage, *_: stage.startswith("Waiting") and waiting.set()):
            return grade(exam, drop="modes.b")

    def start_second(*_):
        second[:] = second or [pool.submit(run_second)]
        assert waiting.wait(60)

    with ThreadPoolExecutor(1) as pool, watching(start_second):
        grade(exam, drop="modes.a")
    assert second[0].result().adjustments == ("modes.a is dropped", "modes.b is dropped")


def test_a_run_does_not_wait_for_ever(exam, monkeypatch):
    monkeypatch.setattr(locks, "MAX_WAIT_SECONDS", 0)
    with locks.locked(exam / "grades"), pytest.raises(InputError, match="still at work"):
        grade(exam)


def test_an_interrupted_run_changes_nothing(exam):
    before = files(exam)
    with watching(interrupt), pytest.raises(KeyboardInterrupt):
        grade(exam, drop="modes")
    assert files(exam) == before


@pytest.mark.parametrize("number", [0, 5, 12, 21])
def test_a_run_that_is_killed_while_it_moves_its_files_is_undone(exam, monkeypatch, number):
    moves, move = iter(range(100)), staging._move
    with monkeypatch.context() as patch:
        patch.setattr(staging, "_move", lambda *paths: interrupt() if next(moves) == number else move(*paths))
        patch.setattr(staging.Staging, "close", lambda self: None)
        with pytest.raises(KeyboardInterrupt):
            grade(exam, drop="modes")
    graded = grade(exam)
    assert (graded.adjustments, graded.totals["007"], len(graded.changes)) == ((), FULL, 1)


@pytest.mark.parametrize("name", ["feedback/s3.html", "grades.csv", "decisions.json"])
def test_a_full_disk_names_the_file_and_leaves_the_old_ones(exam, monkeypatch, name):
    replace, before = Path.replace, files(exam)

    def full(path, target):
        if target.as_posix().endswith(f"/new/{name}"):
            raise OSError(errno.ENOSPC, "No space left on device")
        return replace(path, target)

    monkeypatch.setattr(Path, "replace", full)
    with pytest.raises(OSError, match="No space left on device") as fault:
        grade(exam, drop="modes")
    assert (fault.value.filename, files(exam)) == (str(exam / "grades" / name), before)

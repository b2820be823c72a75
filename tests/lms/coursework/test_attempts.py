import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import pytest

from ltigrade.documents.pages.working import TypesetResult
from ltigrade.errors import InputError
from ltigrade.grading.result import Result
from ltigrade.lms.coursework import attempts, teaching
from ltigrade.lms.coursework.attempts import regrade_next, submit
from ltigrade.lms.coursework.privacy import erase_person
from ltigrade.lms.coursework.reserved import is_reserved
from ltigrade.lms.coursework.scores import delivery
from ltigrade.lms.errors import Closed
from ltigrade.lms.storage.policy import Correction, Policy
from ltigrade.lms.storage.tables import Platform
from tests.lms.fixtures import classroom, here


def undecided(job, *arguments):
    return Result("undecided", None), TypesetResult()


def race(room, sheet, texts):
    """Submit at once, each from the same view of the sheet."""
    seen = room.status(sheet)
    wrong = Result("incorrect", 0)

    def send(text):
        with suppress(Closed):
            submit(room.database, lambda *job: (wrong, TypesetResult()), seen, "det.a", {"answer": text})

    with ThreadPoolExecutor(len(texts)) as pool:
        list(pool.map(send, texts))
    return room.status(sheet).sheet.attempts


def test_races_neither_count_twice_nor_pass_the_limit(database):
    with classroom(database, attempts=2) as room:
        assert len(race(room, room.enrol("ada"), ["7"] * 6)) == 1
        assert len(race(room, room.enrol("ben"), list("345678"))) == 2


def test_an_attempt_is_never_stored_without_its_score(database, monkeypatch):
    with classroom(database) as room:
        ada = room.enrol()
        monkeypatch.setattr(attempts, "queue_score", lambda sheet: 1 / 0)
        with pytest.raises(ZeroDivisionError):
            room.submit(ada, "det.a", "-2")
        assert room.status(ada).sheet.attempts == []


def test_any_text_can_be_stored(database):
    typed = "'); DROP TABLE sheets; -- \0 λ 🙂"
    with classroom(database) as room:
        ada = room.enrol("a\0da")
        assert room.submit(ada, "det.a", typed).verdict == "unreadable"
        with database.reading() as session:
            assert attempts.drafts(session, room.status(ada).sheet)["det.a"].answers == {"answer": typed}


@pytest.mark.parametrize(("counts", "points"), [("best", 2), ("last", 0)])
def test_the_best_or_the_last_attempt_counts(sqlite, counts, points):
    with classroom(sqlite, counts=counts, feedback="withheld") as room:
        ada = room.enrol()
        room.submit(ada, "det.a", "-2")
        room.submit(ada, "det.a", "77")
        assert room.status(ada).sheet.score.points == points


def test_a_grade_waits_for_its_own_students_due_date(sqlite):
    due = time.time() + 1000
    with classroom(sqlite, due=due, feedback="after_due") as room:
        ada = room.enrol()
        room.submit(ada, "det.a", "-2")
        assert room.status(ada).sheet.score.send_at == due
        teaching.extend(sqlite, "quiz", ada, due + 500, 0)
        assert room.status(ada).sheet.score.send_at == due + 500
        teaching.change_policy(sqlite, "quiz", "Quiz", Policy(feedback="withheld"))
        assert room.status(ada).sheet.score.send_at is None


def test_an_undecided_answer_is_never_sent_as_wrong(sqlite):
    with classroom(sqlite) as room:
        ada = room.enrol()
        room.submit(ada, "det.b", "something hard", undecided)
        status = room.status(ada)
        assert (delivery(status)[0], status.sheet.score.send_at) == ("held", None)
        teaching.settle(sqlite, "quiz", ada, status.sheet.attempts[0].id, 4)
        assert (delivery(room.status(ada))[0], room.status(ada).points) == ("queued", 4)
        room.submit(ada, "det.b", "something harder", undecided)
        room.submit(ada, "det.b", "6")  # nothing is left for a review to change
        assert (delivery(room.status(ada))[0], room.status(ada).points) == ("queued", 8)


def test_regrading_survives_an_attempt_that_comes_in_between(database):
    with classroom(database) as room:
        ada = room.enrol()
        room.submit(ada, "det.a", "-2.1")
        teaching.start_regrading(database, "quiz", {"det.a": Correction(points=5, digits=1)})

        def interrupted(job, *arguments):
            room.submit(ada, "det.b", "6")
            return job(*arguments)

        assert regrade_next(database, interrupted)
        assert regrade_next(database, here)
        assert not regrade_next(database, here)
        score = room.status(ada).sheet.score
        assert (score.points, score.maximum) == (13, 13)


def test_an_answer_is_marked_under_the_rules_that_hold_when_it_is_stored(sqlite):
    with classroom(sqlite) as room:

        def overtaken(job, *arguments):
            teaching.start_regrading(sqlite, "quiz", {"det.a": Correction(digits=1)})
            return job(*arguments)

        assert room.submit(room.enrol(), "det.a", "-2.1", overtaken).correct


def test_not_every_part_can_be_dropped(sqlite):
    with classroom(sqlite) as room:
        ada = room.enrol()
        with pytest.raises(InputError, match="must keep its points"):
            teaching.start_regrading(sqlite, "quiz", dict.fromkeys(("det.a", "det.b"), Correction(points=0)))
        assert room.status(ada).maximum == 10


def test_a_sheets_problems_are_reserved_until_it_is_erased(database):
    with classroom(database) as room:
        room.enrol()
        reserved = [is_reserved(database, "determinant", {"A": A}) for A in ("[1, 2; 3, 4]", "[1, 2; 3, 5]")]
        assert reserved == [True, False]
        erase_person(database, Platform(id=room.peer.number), "ada")
        assert not is_reserved(database, "determinant", {"A": "[1, 2; 3, 4]"})

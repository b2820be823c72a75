import signal
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest
from flask import redirect, request

from ltigrade.cli.serve import serve
from ltigrade.lms.coursework.scores import FAILING, delivery, resend
from ltigrade.lms.coursework.teaching import override
from ltigrade.lms.lti import adapter, transport
from ltigrade.lms.passback import sender
from ltigrade.lms.passback.sender import Sender, back_off
from ltigrade.lms.storage.tables import Assignment, Platform
from ltigrade.web import server
from tests.lms.databases import free_port
from tests.lms.fixtures import Classroom, classroom, registered_peer
from tests.lms.people import eventually

CANVAS = "https://canvas.instructure.com/lti/submission"


@pytest.fixture
def clock(monkeypatch):
    """The sender's time, which moves only when a test moves it."""
    clock = SimpleNamespace(now=time.time() + 1)
    monkeypatch.setattr(sender, "time", SimpleNamespace(time=lambda: clock.now))
    return clock


@pytest.fixture
def room(sqlite, clock):
    with classroom(sqlite) as room:
        room.ada = room.enrol()
        room.submit(room.ada, "det.a", "-2")
        room.sender = Sender(sqlite)
        room.state = lambda: delivery(room.status(room.ada))
        yield room


def on_scores(*reply):
    return lambda: reply if request.endpoint == "score" else None


def test_only_the_newest_score_is_sent(room):
    room.submit(room.ada, "det.b", "6")
    assert room.sender.send_next()
    assert not room.sender.send_next()
    [score] = room.peer.scores["quiz", "ada"]
    assert (score["scoreGiven"], score["scoreMaximum"], room.state()) == (10, 10, ("sent", ""))
    last = room.status(room.ada).sheet.attempts[-1]
    assert score["submission"] == {"submittedAt": adapter.iso_time(last.submitted_at)}


def test_timestamps_are_a_whole_second_apart_and_the_token_is_reused(room, clock):
    room.sender.send_next()
    room.submit(room.ada, "det.b", "6")
    clock.now += 0.9
    assert not room.sender.send_next()
    clock.now += 0.2
    assert room.sender.send_next()
    assert room.peer.requests["token"] == 1


def test_a_score_earned_during_a_post_is_not_taken_for_sent(room, clock):
    room.peer.trouble = lambda: room.submit(room.ada, "det.b", "6") and None
    room.sender.send_next()
    assert (room.peer.grade("quiz", "ada"), room.state()[0]) == ((2, 10), "queued")
    clock.now += 2
    room.sender.send_next()
    assert room.peer.grade("quiz", "ada") == (10, 10)


@pytest.mark.parametrize(
    "reply",
    [
        ("down", 503),
        ("broken", 500),
        ("slow down", 429),
        ("403 Forbidden (Rate Limit Exceeded)", 403),
        ("token expired", 401),
        ("timestamp before last updated timestamp", 400),
        ("", 409),
        ("<html>Back soon</html>", 200),
    ],
)
def test_a_passing_failure_is_tried_again_ever_more_slowly(room, clock, reply):
    room.peer.trouble = on_scores(*reply)
    for wait in (1, 2, 4):
        assert room.sender.send_next()
        assert room.state()[0] == "retrying"
        clock.now += wait - 0.1
        assert not room.sender.send_next()
        clock.now += 0.2
    room.peer.trouble = None
    assert Sender(room.database).send_next()  # as after a restart
    assert (room.peer.grade("quiz", "ada"), room.state()) == ((2, 10), ("sent", ""))


def test_back_off_has_a_ceiling():
    assert back_off(13) == back_off(10_000) == 3600


def test_a_rejected_access_token_is_replaced(room, clock):
    room.peer.trouble = on_scores("expired", 401)
    for _ in range(2):
        room.sender.send_next()
        clock.now += 5
    assert room.peer.requests["token"] == 2


def test_a_refused_access_token_loses_no_score(room):
    room.peer.trouble = lambda: ({"error": "invalid_client"}, 400)
    room.sender.send_next()
    assert room.state()[0] == "retrying"
    assert "invalid_client" in room.state()[1] and "curlsecurityblockedhosts" in room.state()[1]


def test_throttling_pauses_that_platform_and_no_other(room, clock):
    room.submit(room.enrol("ben"), "det.a", "-2")
    room.peer.trouble = on_scores("slow down", 429, {"Retry-After": "120"})
    room.sender.send_next()
    clock.now += 119
    with registered_peer(room.database, None) as other:
        elsewhere = Classroom(room.database, other, "elsewhere")
        elsewhere.submit(elsewhere.enrol(), "det.b", "6")
        assert room.sender.send_next()
        assert other.grade("elsewhere", "ada") == (8, 10)
    assert not room.sender.send_next()
    clock.now += 2
    assert room.sender.send_next()


def test_clients_of_one_issuer_do_not_share_a_token(room):
    with registered_peer(room.database, None, client_id="tool-2") as other:
        with room.database.writing() as session:
            second = session.get_one(Platform, other.number)
            second.issuer, second.audience = room.peer.url, "urn:audience"
        elsewhere = Classroom(room.database, other, "elsewhere")
        elsewhere.submit(elsewhere.enrol(), "det.b", "6")
        assert room.sender.send_next() and room.sender.send_next()
    assert [room.peer.last_assertion[name] for name in ("sub", "aud")] == [
        "tool-1",
        room.peer.urls["token_url"],
    ]
    assert [other.last_assertion[name] for name in ("sub", "aud")] == ["tool-2", "urn:audience"]


def test_a_permanent_refusal_waits_for_a_person(room, clock):
    room.peer.trouble = on_scores(
        {"errors": {"type": "unprocessable_entity", "message": "Not a student"}}, 422
    )
    room.sender.send_next()
    clock.now += 10_000
    assert not room.sender.send_next()
    assert room.state()[0] == "refused"
    assert room.state()[1].endswith("answered 422: Not a student")
    room.peer.trouble = None
    with room.database.writing() as session:
        assert resend(session, FAILING) == 1
    room.sender.send_next()
    assert room.peer.grade("quiz", "ada") == (2, 10)


@pytest.mark.parametrize(
    ("reply", "cure", "said"),
    [
        (("[]", "400 Incorrect score received"), "enrol them", "400: Incorrect score received"),
        (("[]", 400), "enrol them", "400: BAD REQUEST"),
        (({"status": 404, "reason": "Not Found", "request": {"url": "/x"}}, 404), "rebind", "404: Not Found"),
        (({"reason": "Line item does not exist."}, 403), "rebind", "403: Line item does not exist."),
        (({"errors": [{"message": "Gone \ud83d"}]}, 404), "rebind", "404: Gone ?"),
        (({"errors": {"message": "This assignment is still unpublished"}}, 422), "Publish it", "unpublished"),
        (({"errors": {"message": "User not found in course or is not a student"}}, 422), "enrol", "student"),
        (({"errors": {"message": "This course has concluded."}}, 422), "has ended", "concluded."),
        (("<h1>No</h1>", "403 Forbidden"), "grade service", "403: Forbidden"),
        (("[" * 5000, "400 Odd"), "its administrator", "[[["),
    ],
)
def test_a_refusal_gives_the_cure_and_then_the_platforms_own_words(room, reply, cure, said):
    room.peer.trouble = on_scores(*reply)
    room.sender.send_next()
    state, reason = room.state()
    assert state == "refused" and cure in reason and reason.endswith(said)


def test_a_lock_is_suggested_after_a_few_tries_and_unlocking_is_enough(room, clock):
    room.peer.trouble, suggested = on_scores("[]", 500), []
    for _ in range(3):
        room.sender.send_next()
        suggested.append("locked" in room.state()[1])
        clock.now += 10
    assert suggested == [False, False, True] and "[]" not in room.state()[1]
    room.peer.trouble = None
    room.sender.send_next()
    assert room.state() == ("sent", "")


def submissions(room):
    """The times that Canvas's late policy would see."""
    scores = room.peer.scores["quiz", "ada"]
    return [score["submission"]["submittedAt"] for score in scores if score[CANVAS]["new_submission"]]


def test_each_answer_that_gains_points_is_a_new_submission_and_nothing_else_is(room, clock):
    def send_again():
        with room.database.writing() as session:
            resend(session)
        clock.now += 2
        assert room.sender.send_next()

    send_again()
    room.submit(room.ada, "det.b", "7")
    send_again()
    room.submit(room.ada, "det.b", "6")
    send_again()
    override(room.database, "quiz", room.ada, "det.b", 5, "")
    send_again()
    first, _, last = (adapter.iso_time(each.submitted_at) for each in room.status(room.ada).sheet.attempts)
    assert submissions(room) == [first, last]


def test_points_given_by_hand_alone_are_no_submission(room):
    override(room.database, "quiz", room.enrol("ben"), "det.b", 5, "")
    assert room.sender.send_next() and room.sender.send_next()
    assert room.peer.scores["quiz", "ben"][0][CANVAS] == {"new_submission": False}


def test_canvas_own_limit_on_attempts_costs_no_grade(room):
    used_up = {"errors": {"message": "The maximum number of allowed attempts has been reached"}}, 422
    room.peer.trouble = lambda: (
        used_up if request.is_json and request.json[CANVAS]["new_submission"] else None
    )
    room.sender.send_next()
    assert (room.peer.grade("quiz", "ada"), room.state()) == ((2, 10), ("sent", ""))


def test_a_timestamp_that_stays_stale_becomes_a_refusal(room, clock):
    room.peer.trouble = on_scores("", 409)
    while room.sender.send_next():
        clock.now += 3600
    assert (room.state()[0], room.peer.requests["score"]) == ("refused", 9)


def test_a_redirect_is_not_taken_for_success(room):
    room.peer.trouble = lambda: redirect("/jwks") if request.endpoint == "score" else None
    room.sender.send_next()
    assert (room.state()[0], room.peer.requests["jwks"]) == ("refused", 0)


def test_a_silent_or_absent_platform_is_given_up_on(room, clock, monkeypatch):
    monkeypatch.setattr(transport, "REPLY_SECONDS", 0.05)
    done = threading.Event()
    room.peer.trouble = lambda: done.wait(60) and ("late", 503)
    room.sender.send_next()
    done.set()
    assert "did not answer in time" in room.state()[1]
    with room.database.writing() as session:
        session.get_one(Platform, room.peer.number).token_url = f"http://127.0.0.1:{free_port()}/token"
    clock.now += 5
    room.sender.send_next()
    assert room.state()[0] == "retrying"
    assert "could not be reached" in room.state()[1]


def test_without_a_gradebook_column_the_instructor_is_told(room):
    with room.database.writing() as session:
        session.get_one(Assignment, "quiz").line_item = None
    room.sender.send_next()
    assert room.state()[0] == "refused"
    assert "no gradebook column" in room.state()[1]


def test_a_slow_post_keeps_its_lease(room, clock, monkeypatch):
    monkeypatch.setattr(sender, "LEASE", 0.2)
    taken = []

    def lease_ends():
        with room.database.reading() as session:
            return session.get_one(Platform, room.peer.number).busy_until

    def dawdle():
        room.peer.trouble = None
        clock.now += 100
        eventually(lambda: lease_ends() > clock.now)
        taken.append(Sender(room.database).send_next())

    room.peer.trouble = dawdle
    room.sender.send_next()
    assert (taken, room.state()[0]) == ([False], "sent")


def test_a_dead_senders_score_goes_out_when_its_lease_ends(room, clock, monkeypatch):
    monkeypatch.setattr(room.sender, "_release", lambda *arguments: 1 / 0)  # the reply is never recorded
    with pytest.raises(ZeroDivisionError):
        room.sender.send_next()
    successor = Sender(room.database)
    clock.now += sender.LEASE - 1
    assert not successor.send_next()
    clock.now += 2
    assert successor.send_next()
    assert room.state() == ("sent", "")


def test_competing_senders_send_each_score_once(database):
    with classroom(database) as room:
        sheets = [room.enrol(f"student{number}") for number in range(12)]
        for sheet in sheets:
            override(database, "quiz", sheet, "det.b", 3, "")

        def deliver(mine):
            eventually(lambda: not mine.send_next() and len(room.peer.scores) == len(sheets))

        with ThreadPoolExecutor(3) as pool:
            list(pool.map(deliver, [Sender(database) for _ in range(3)]))
        assert room.peer.requests["score"] == len(sheets)
        assert {delivery(room.status(sheet))[0] for sheet in sheets} == {"sent"}


def test_a_server_that_is_stopped_records_the_score_that_is_on_its_way(sqlite, tmp_path, monkeypatch):
    posting, stopping = threading.Event(), threading.Event()
    monkeypatch.setattr(signal, "signal", lambda *arguments: None)
    monkeypatch.setattr(server, "run", lambda *arguments: posting.wait(60) and stopping.set())
    with classroom(sqlite) as room:
        ada = room.enrol()
        room.submit(ada, "det.a", "-2")
        room.peer.trouble = lambda: posting.set() or (stopping.wait(60) and None)
        serve(port=0, data=tmp_path)
        assert (delivery(room.status(ada))[0], room.peer.requests["score"]) == ("sent", 1)

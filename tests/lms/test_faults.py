"""No grade is lost: two real servers take 500 submissions while one is killed and the platform fails."""

import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress
from itertools import count
from select import select

import pytest
import requests
from flask import g, request

from ltigrade.lms.coursework.scores import unsent
from ltigrade.lms.storage.keys import published_keys
from tests.lms.databases import free_port
from tests.lms.fixtures import registered_peer
from tests.lms.people import Course, eventually

STUDENTS, POINTS, TRIES = 25, (1, 2, 4, 8), 5
BANK = "".join(
    f'[[problem]]\nid = "p{points}"\nsize = 2\n[[problem.part]]\ntype = "determinant"\npoints = {points}\n'
    for points in POINTS
)


class Server:
    def __init__(self, folder):
        self.folder, self.port = folder, free_port()
        self.url = f"http://127.0.0.1:{self.port}"

    def start(self):
        program = "from ltigrade.cli.app import main; main()"
        arguments = ["serve", "--port", str(self.port), "--data", str(self.folder)]
        with (self.folder / "servers.log").open("ab") as log:
            self.process = subprocess.Popen(
                [sys.executable, "-c", program, *arguments], stdout=log, stderr=log
            )
        eventually(self._answers)

    def _answers(self):
        assert self.process.poll() is None
        with suppress(requests.ConnectionError):
            return requests.get(f"{self.url}/lti/jwks", timeout=60).ok

    def kill(self):
        self.process.kill()
        self.process.wait()


class Outage:
    """The platform hangs on every score until a server is killed, then is down, then throttles."""

    def __init__(self, peer):
        self.hanging, self.killed = threading.Event(), threading.Event()
        self.numbers, self.busy, self.overlaps = count(), threading.Lock(), 0
        peer.trouble = self.trouble
        peer.app.teardown_request(lambda error: g.pop("alone", False) and self.busy.release())

    def trouble(self):
        if request.endpoint != "score":
            return None
        g.alone = self.busy.acquire(blocking=False)
        self.overlaps += not g.alone
        if not self.killed.is_set():
            self.hanging.set()
            request.get_data()  # from here on, the socket turns readable only when its sender has gone
            while (
                not self.killed.is_set() and not select([request.environ["werkzeug.socket"]], [], [], 0.1)[0]
            ):
                pass
            return "down", 503
        number = next(self.numbers)
        if number < 2:
            return "down", 503
        return ("slow down", 429, {"Retry-After": "1"}) if number % 12 == 0 else None


@pytest.mark.slow
def test_every_acknowledged_attempt_is_stored_and_every_final_score_arrives(database, tmp_path):
    victim, survivor = servers = Server(tmp_path), Server(tmp_path)
    with ExitStack() as stack:
        peer = stack.enter_context(registered_peer(database, victim.url))
        with database.reading() as session:
            peer.tool_keys = {"keys": published_keys(session)}
        outage = Outage(peer)
        stack.callback(outage.killed.set)
        victim.start()
        stack.callback(victim.kill)
        course = Course.set_up(peer, database, BANK, attempts=str(TRIES))
        students = [course.student(f"s{number}") for number in range(STUDENTS)]
        plans = [list(answers_of(course, number)) for number in range(STUDENTS)]
        survivor_is_up, acknowledged, unanswered = threading.Event(), [], []

        def sit(student, plan):
            turns = count(len(acknowledged))
            for label, text in plan:
                while True:  # a load balancer, and a student who presses Submit again
                    try:
                        reply = student.answer(label, text, tool=servers[next(turns) % 2].url)
                        break
                    except requests.RequestException:
                        unanswered.append(text)
                        assert survivor_is_up.is_set() and survivor.process.poll() is None
                assert reply.ok, reply.text
                acknowledged.append((student.click.user, label, text))

        sit(students[0], [plans[0].pop(0)])
        assert outage.hanging.wait(60)  # only the victim is running, so it holds the lease
        survivor.start()
        stack.callback(survivor.kill)
        survivor_is_up.set()
        with ThreadPoolExecutor(8) as pool:
            sitting = pool.map(sit, students, plans)
            eventually(lambda: len(acknowledged) >= 100, 300)
            victim.kill()
            outage.killed.set()
            victim.start()
            list(sitting)

        def all_sent():
            with database.reading() as session:
                return not unsent(session)

        eventually(all_sent, 300, pause=0.5)

    sheets = [course.status(student.click.user).sheet for student in students]
    stored = [
        (sheet.user_id, each.label, each.answers["answer"]) for sheet in sheets for each in sheet.attempts
    ]
    assert len(acknowledged) == 500
    assert unanswered
    assert sorted(stored) == sorted(acknowledged)
    assert [course.grade(f"s{number}") for number in range(STUDENTS)] == [
        (n % 16, 15) for n in range(STUDENTS)
    ]
    assert outage.overlaps == 0
    assert "Traceback" not in (tmp_path / "servers.log").read_text(errors="replace")


def answers_of(course, number):
    """Student n ends on the key in the parts whose points are the bits of n, and so earns n mod 16."""
    for points in POINTS:
        label = f"p{points}.a"
        for attempt in range(1, TRIES):
            yield label, str(9000 + attempt)
        yield label, course.key(label, f"s{number}")["answer"] if number & points else "9999"

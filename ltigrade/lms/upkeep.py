"""The background work of a server process: sending scores, finishing regradings, forgetting what expired."""

import logging
import threading
import time
from collections.abc import Callable
from functools import partial

from sqlalchemy import delete

from ltigrade.lms.coursework.attempts import regrade_next
from ltigrade.lms.coursework.jobs import Run
from ltigrade.lms.passback.sender import Sender
from ltigrade.lms.storage.database import Database
from ltigrade.lms.storage.tables import Invitation, Login, Visit

_log = logging.getLogger(__name__)


def forget_expired(database: Database) -> bool:
    with database.writing() as session:
        for table in (Login, Visit, Invitation):
            session.execute(delete(table).where(table.expires_at < time.time()))
    return False


class Upkeep:
    def __init__(self, database: Database, run: Run) -> None:
        self._stopping = threading.Event()
        chores = (
            (Sender(database).send_next, 0.5),
            (partial(regrade_next, database, run), 2),
            (partial(forget_expired, database), 300),
        )
        self._threads = [threading.Thread(target=self._repeat, args=chore, daemon=True) for chore in chores]

    def start(self) -> None:
        for thread in self._threads:
            thread.start()

    def stop(self) -> None:
        self._stopping.set()
        for thread in self._threads:
            thread.join()

    def _repeat(self, chore: Callable[[], bool], rest: float) -> None:
        """`chore` says whether it found work. If it did not, rest."""
        while not self._stopping.is_set():
            try:
                if not chore():
                    self._stopping.wait(rest)
            except Exception:  # the database may be away for a while; the work is still in it afterwards
                _log.exception("Background work failed, and will be tried again.")
                self._stopping.wait(5)

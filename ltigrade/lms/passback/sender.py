"""Delivering queued scores. Every server process runs a sender; they agree through the database alone.

A sender leases a whole platform while it posts one score. So no score is sent by two at once, and each
platform is sent one request at a time, as Canvas asks. If a sender dies, its lease runs out.
"""

import time
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor, wait

from sqlalchemy import Select, select, update
from sqlalchemy.orm import Session

from ltigrade.lms.errors import PlatformFault
from ltigrade.lms.lti.adapter import ScoreService
from ltigrade.lms.passback.advice import explained
from ltigrade.lms.storage.database import Database
from ltigrade.lms.storage.keys import new_token, signing_key
from ltigrade.lms.storage.locks import lock_sheets
from ltigrade.lms.storage.tables import Assignment, Platform, Score, Sheet, SigningKey

LEASE = 10.0  # seconds; it is renewed for as long as a request takes
_SPACING = 1.0  # Moodle compares timestamps in whole seconds, and refuses an equal one
_LONGEST_WAIT = 3600
_LONGEST_PAUSE = 60
_STALE_TRIES = 8  # four minutes of back-off, which outlasts a difference between the clocks

_NO_COLUMN = (
    "The LMS named no gradebook column. Make the activity a graded one, let the tool send grades, "
    "and open the activity again."
)


def back_off(failures: int) -> float:
    return float(min(2 ** min(failures - 1, 20), _LONGEST_WAIT))


def _is_permanent(fault: PlatformFault, failures: int) -> bool:
    if fault.struggling or fault.status == 401 or (fault.status or 0) >= 500:
        return False
    return not fault.stale or failures > _STALE_TRIES


def _ready(now: float) -> "Select[int, int]":
    return (
        select(Score.sheet_id, Assignment.platform_id)
        .select_from(Score)
        .join(Sheet)
        .join(Assignment)
        .where(Score.state == "pending", Score.send_at <= now, Score.stamped_at <= now - _SPACING)
        .where(Assignment.link.is_not(None))
    )


class Sender:
    def __init__(self, database: Database) -> None:
        self._database = database
        self._name = new_token()
        self._services: dict[int, ScoreService] = defaultdict(ScoreService)

    def send_next(self) -> bool:
        """Post one score whose time has come, and say whether there was one."""
        with self._database.reading() as session:
            now = time.time()
            free = _ready(now).join(Platform).where(Platform.busy_until <= now)
            # The platforms take turns, and within one a failing score goes to the back.
            found = session.execute(free.order_by(Platform.busy_until, Score.stamped_at).limit(1)).first()
        if found is None:
            return False
        sheet_id, platform_id = found
        with self._database.writing() as session:
            sheet = self._claim(session, sheet_id, platform_id)
            if sheet is None:
                return True
            platform, key = session.get_one(Platform, platform_id), signing_key(session)
        with ThreadPoolExecutor(1) as pool:
            posting = pool.submit(self._post, sheet, platform, key)
            while not wait([posting], timeout=LEASE / 4).done:
                with self._database.writing() as session:
                    self._hold(session, platform_id, LEASE)
        with self._database.writing() as session:
            self._release(session, platform, posting.result())
            self._record(session, sheet, posting.result())
        return True

    def _claim(self, session: Session, sheet_id: int, platform_id: int) -> Sheet | None:
        lease = update(Platform).where(Platform.id == platform_id, Platform.busy_until <= time.time())
        if not session.scalar(
            lease.values(sender=self._name, busy_until=time.time() + LEASE).returning(Platform.id)
        ):
            return None
        for sheet in lock_sheets(session, Sheet.id == sheet_id):
            now = time.time()
            if sheet.score and session.scalar(_ready(now).where(Score.sheet_id == sheet_id)):
                # Stamped when posted, not when earned, so that a repeat after a lost reply is not stale.
                sheet.score.stamped_at = now
                return sheet
        self._hold(session, platform_id, 0)
        return None

    def _hold(self, session: Session, platform_id: int, seconds: float, **changes: int) -> None:
        mine = update(Platform).filter_by(id=platform_id, sender=self._name)
        session.execute(mine.values(busy_until=time.time() + seconds, **changes))

    def _post(self, sheet: Sheet, platform: Platform, key: SigningKey) -> PlatformFault | None:
        score, service = sheet.score, self._services[platform.id]
        if score is None or sheet.assignment.line_item is None:
            return PlatformFault(_NO_COLUMN, 404)
        try:
            service.sign_in(platform, key)
            service.post(sheet.assignment.line_item, sheet, score)
        except PlatformFault as fault:
            if fault.status == 401:
                service.sign_out()
            return fault
        return None

    def _release(self, session: Session, platform: Platform, fault: PlatformFault | None) -> None:
        """End the lease: at once, or after a pause if the platform is down or throttling."""
        failures, pause = 0, 0.0
        if fault and fault.struggling:
            failures = platform.failures + 1
            pause = max(min(fault.retry_after, _LONGEST_WAIT), min(back_off(failures), _LONGEST_PAUSE))
        self._hold(session, platform.id, pause, failures=failures)

    def _record(self, session: Session, posted: Sheet, fault: PlatformFault | None) -> None:
        for sheet in lock_sheets(session, Sheet.id == posted.id):
            score = sheet.score
            line_item = sheet.assignment.line_item
            if score and posted.score and fault is None and line_item == posted.assignment.line_item:
                score.submitted_at = max(score.submitted_at or 0, posted.score.earned_at or 0) or None
            if score is None or _delivery(sheet) != _delivery(posted):
                return  # a newer score has taken its place, and is still to go
            if fault is None:
                score.state, score.sent_at, score.failures, score.error = "sent", time.time(), 0, ""
                return
            score.failures += 1
            score.error = explained(fault, score.failures) if line_item else str(fault)
            if _is_permanent(fault, score.failures):
                score.state = "refused"
            elif score.send_at is not None:
                score.send_at = max(score.send_at, time.time() + back_off(score.failures))


def _delivery(sheet: Sheet) -> object:
    score = sheet.score
    return score and (score.points, score.maximum, score.stamped_at, sheet.assignment.line_item)

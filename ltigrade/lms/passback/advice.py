"""Why a platform did not take a score and what cures it, in words for the instructor."""

import re

from ltigrade.lms.errors import PlatformFault

_FEW_TRIES = 3  # before this many, a failure that can pass by itself gets no guess at its cause

_NOT_A_STUDENT = (
    "The LMS does not count this person as a student of the course. They may have left it, or be staff who "
    "switched role. If they belong in it, enrol them as a student and send the grade again."
)
_GONE = (
    "The LMS no longer has this activity's gradebook column. If the activity was deleted and restored, the "
    "tool's administrator can join the work to it with `ltigrade lms rebind`."
)
_NOT_ALLOWED = (
    "The LMS does not let the tool send grades here. Ask its administrator to check that the tool is "
    "installed for this course with its grade service on, and send the grade again."
)
_NO_TOKEN = (
    "The LMS does not let the tool sign in. Ask its administrator to check that the tool is switched on, and "
    "that the LMS can fetch the tool's public keys. Moodle's settings curlsecurityblockedhosts and "
    "curlsecurityallowedport may forbid that."
)
_LOCKED = (
    "The LMS keeps failing on this grade, as Moodle does when a grade or its column is locked. "
    "Unlock it in the gradebook, and it will go through."
)
_AWAY = "The LMS is down or busy. The tool keeps trying, and you need do nothing."
_NEWER = (
    "The LMS holds a grade with a later time than this one. Send the grade again. If that fails too, ask "
    "the tool's administrator to check the clocks of both servers."
)
_MOVED = (
    "The LMS has moved the gradebook column to another address. Open the activity from the course, which "
    "tells the tool the new one, and send the grade again."
)
_UNPUBLISHED = "The assignment is not published in the LMS. Publish it, and send the grade again."
_NO_ATTEMPTS = "The LMS's own limit on attempts is reached. Lift it there, and send the grade again."
_ENDED = "The course has ended in the LMS. Have it opened again and send the grade, or type it in there."
_UNKNOWN = "The LMS refused the grade. Show its answer to its administrator, and then send the grade again."

# Canvas and Moodle each give one status for several causes, so their own words decide.
_BY_WORDS = {
    "unpublished|not published": _UNPUBLISHED,
    "allowed attempts": _NO_ATTEMPTS,
    "concluded": _ENDED,
    "not a student|not gradable|incorrect score received": _NOT_A_STUDENT,
    "not found|does(n't| not) exist": _GONE,
}
_BY_STATUS = {403: _NOT_ALLOWED, 404: _GONE, 410: _GONE}


def explained(fault: PlatformFault, failures: int) -> str:
    """The cause and the cure, and then what the platform answered."""
    return f"{_advice(fault, failures >= _FEW_TRIES)} {fault}".strip()


def _advice(fault: PlatformFault, persists: bool) -> str:
    status = fault.status or 0
    if fault.no_token:
        return _NO_TOKEN
    if fault.stale:
        return _NEWER if persists else ""
    if fault.struggling:
        return _AWAY if status else ""
    if status == 401 or status >= 500:
        return {401: _NOT_ALLOWED, 500: _LOCKED}.get(status, _AWAY) if persists else ""
    if status < 400:
        return _MOVED
    for words, advice in _BY_WORDS.items():
        if re.search(words, fault.said, re.IGNORECASE):
            return advice
    # Moodle's status phrase is lost on the way through some proxies.
    if status == 400 and fault.said.lower() in ("", "bad request"):
        return _NOT_A_STUDENT
    return _BY_STATUS.get(status, _UNKNOWN)

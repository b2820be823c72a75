"""Reading what instructors type into forms."""

from collections.abc import Mapping
from datetime import UTC, datetime
from zoneinfo import ZoneInfo

import msgspec
from werkzeug.datastructures import MultiDict

from ltigrade.errors import InputError
from ltigrade.files.decoding import tidy
from ltigrade.files.tables import read_number
from ltigrade.lms.coursework.teaching import Scoring
from ltigrade.lms.storage.policy import Policy

Form = Mapping[str, str]


def read_points(text: str) -> float | None:
    if not text.strip():
        return None
    points = read_number(text)
    if points is None or not 0 <= points <= 10_000:
        raise InputError(f"'{text[:20]}' is not a number of points.")
    return points


def read_count(text: str, what: str, low: int, high: int) -> int | None:
    if not text.strip():
        return None
    count = read_number(text)
    if count is None or not low <= count <= high or count % 1:
        raise InputError(f"{what} must be a whole number from {low} to {high}.")
    return int(count)


def read_comment(form: Form) -> str:
    return form.get("comment", "").strip()[:2000]


def read_scoring(form: "MultiDict[str, str]") -> Scoring:
    seen = read_count(form.get("seen", ""), "The number of answers", 0, 2**31 - 1) or 0
    return Scoring(
        form.get("part", ""), seen, [*map(read_points, form.getlist("points"))], read_comment(form)
    )


def read_due(form: Form) -> float | None:
    """The end of the minute typed, in the browser's time zone: 23:59 allows the whole day."""
    text, name = form.get("due", "").strip(), form.get("zone", "UTC")
    if not text:
        return None
    try:
        zone = ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        raise InputError(f"The server does not know your browser's time zone, '{name[:60]}'.") from None
    try:
        due = datetime.strptime(text[:16], "%Y-%m-%dT%H:%M")
    except ValueError:
        due = None
    if due is None or not 2000 <= due.year < 2200:
        raise InputError("Give the due date as a day and a time, with four digits for the year.")
    return due.replace(second=59, tzinfo=zone).timestamp()


def due_fields(due: float | None) -> dict[str, str]:
    return {"due": f"{datetime.fromtimestamp(due, UTC):%Y-%m-%dT%H:%M}" if due else "", "zone": "UTC"}


def read_settings(form: Form) -> tuple[str, Policy]:
    """An assignment's title and policy."""
    title = tidy(form.get("title", ""))
    if not 1 <= len(title) <= 200:
        raise InputError("Give the assignment a title of at most 200 characters.")
    settings = {name: form[name] for name in ("counts", "feedback", "solutions") if name in form}
    attempts, due = read_count(form.get("attempts", ""), "The number of attempts", 1, 99), read_due(form)
    try:
        policy = msgspec.convert({**settings, "attempts": attempts, "due": due}, Policy)
    except msgspec.ValidationError:
        raise InputError("Choose one of the listed options for each setting.") from None
    if due is None and "after_due" in (policy.feedback, policy.solutions):
        raise InputError("Set a due date, or else release nothing 'after the due date'.")
    return title, policy


def settings_fields(title: str, policy: Policy) -> dict[str, str]:
    """What `read_settings` reads back as the same settings."""
    typed = {"title": title, "attempts": str(policy.attempts or ""), **due_fields(policy.due)}
    return msgspec.to_builtins(policy) | typed  # type: ignore[no-any-return]

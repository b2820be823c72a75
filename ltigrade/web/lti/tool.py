"""The running tool, and who is asking it.

No cookie keeps a session, since browsers drop them in an LMS's frame. Every page is the answer to a POST
that carries the visit's token, which also keeps the token out of addresses, histories and logs.
"""

from pathlib import Path
from urllib.parse import urlsplit

from flask import current_app, g, request

from ltigrade.lms.coursework.jobs import Run
from ltigrade.lms.coursework.visits import find_visit
from ltigrade.lms.errors import Refused
from ltigrade.lms.lti.platforms import checked_tool_url
from ltigrade.lms.storage.database import open_database
from ltigrade.lms.storage.tables import Visit
from ltigrade.lms.upkeep import Upkeep


class Tool:
    def __init__(self, data: Path, public_url: str | None, run: Run) -> None:
        self._public_url = public_url and checked_tool_url(public_url)
        self.database = open_database(data)
        self._upkeep = Upkeep(self.database, run)
        self._upkeep.start()

    @property
    def url(self) -> str:
        return self._public_url or request.host_url.rstrip("/")

    @property
    def launch_url(self) -> str:
        return f"{self.url}/lti/launch"

    def close(self) -> None:
        self._upkeep.stop()
        self.database.close()


def tool() -> Tool:
    current: Tool = current_app.extensions["lti"]
    return current


def require_own_page() -> None:
    """Or another site could post its own token, and have a student work in someone else's name."""
    site, origin = request.headers.get("Sec-Fetch-Site"), request.headers.get("Origin")
    if site is not None:
        own = site in ("same-origin", "none")
    else:
        own = origin is None or origin.partition("://")[2] == urlsplit(tool().url).netloc
    if not own:
        raise Refused("This request did not come from one of the tool's own pages.")


def current_visit() -> Visit:
    require_own_page()
    token = request.form.get("token", "")
    with tool().database.reading() as session:
        visit = find_visit(session, token)
    g.token = token
    return visit


def staff_visit() -> Visit:
    visit = current_visit()
    if visit.sheet_id is not None:
        raise Refused("This page is for the course's instructors.")
    g.role = visit.role
    return visit


def require_editor(visit: Visit) -> Visit:
    if visit.role == "former_instructor":
        raise Refused("You no longer teach this course, so you can look but not change anything.")
    return visit

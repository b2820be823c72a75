"""A running tool with a platform registered, and databases with sheets put straight into them."""

from contextlib import closing, contextmanager
from functools import cache, partial
from itertools import count

import pytest
from flask import request

from ltigrade.exams.exam import Part, Question, Variant
from ltigrade.lms.coursework.attempts import submit
from ltigrade.lms.coursework.reserved import reserve
from ltigrade.lms.coursework.student_status import StudentStatus
from ltigrade.lms.lti.platforms import register
from ltigrade.lms.storage import keys
from ltigrade.lms.storage.database import URL_VARIABLE, open_database
from ltigrade.lms.storage.keys import new_key_pair, published_keys
from ltigrade.lms.storage.policy import Policy
from ltigrade.lms.storage.tables import Assignment, Sheet
from ltigrade.web.app import create_app
from ltigrade.web.lti import install
from tests.lms.databases import BACKENDS, new_database_url
from tests.lms.peer import Peer
from tests.lms.people import BANK, Course
from tests.web.serving import WORKERS, serving

COOKIELESS = "A browser without partitioned cookies"


def _drop_frame_cookies(response):
    """Stands in for a browser that gives frames no cookies at all, which Chromium cannot be made to be."""
    if request.user_agent.string == COOKIELESS and request.headers.get("Sec-Fetch-Dest") == "iframe":
        response.headers.remove("Set-Cookie")
    return response


@contextmanager
def running_tool(folder, scheme="http", backend="sqlite"):
    """The tool is `localhost` and the platform `127.0.0.1`, which browsers take for two sites."""
    app = create_app(open_solver=False, workers=WORKERS)
    app.after_request(_drop_frame_cookies)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv(URL_VARIABLE, new_database_url(backend, folder))
        tool = install(app, folder)
    with closing(tool), serving(app, ssl_context="adhoc" if scheme == "https" else None) as port:
        yield tool.database, f"{scheme}://localhost:{port}"


@cache
def _spare_key_pair(number):
    """Making keys is slow, so every test's database gets the same ones."""
    return new_key_pair()


@contextmanager
def registered_peer(database, tool_url, **options):
    with Peer(**options).running() as peer:
        peer.tool = tool_url
        with database.writing() as session:
            peer.number = register(session, peer.url, peer.client_id, [peer.deployment], peer.urls).id
        yield peer


@pytest.fixture(scope="session")
def tool(tmp_path_factory):
    with running_tool(tmp_path_factory.mktemp("tool")) as running:
        yield running


@pytest.fixture(scope="session")
def peer(tool):
    with registered_peer(*tool) as peer:
        yield peer


@pytest.fixture
def new_course(tool, peer):
    return partial(Course.set_up, peer, tool[0])


@pytest.fixture
def course(new_course):
    return new_course()


@pytest.fixture(params=BACKENDS)
def database_url(request, tmp_path, monkeypatch):
    url = new_database_url(request.param, tmp_path)
    monkeypatch.setenv(URL_VARIABLE, url)
    return url


@pytest.fixture
def database(database_url):
    with closing(open_database(None)) as database:
        yield database


@pytest.fixture
def sqlite(tmp_path, monkeypatch):
    monkeypatch.delenv(URL_VARIABLE, raising=False)
    monkeypatch.setattr(keys, "new_key_pair", map(_spare_key_pair, count()).__next__)
    with closing(open_database(tmp_path)) as database:
        yield database


def here(job, /, *arguments):
    return job(*arguments)


class Classroom:
    """An assignment whose sheets all ask for det [1 2; 3 4] = -2 (2 points) and det [2 0; 0 3] = 6 (8)."""

    def __init__(self, database, peer, name="quiz", **policy):
        self.database, self.peer, self.id = database, peer, name
        with database.writing() as session:
            peer.tool_keys = {"keys": published_keys(session)}
            place = {"platform_id": peer.number, "deployment": peer.deployment, "course": "c", "link": name}
            about = {"author": "prof", "title": name, "bank": BANK, "seed": "s", "policy": Policy(**policy)}
            session.add(Assignment(id=name, line_item=peer.line_item(name), **place, **about))

    def enrol(self, user="ada"):
        parts = (
            Part("a", "determinant", {"A": "[1, 2; 3, 4]"}, 2),
            Part("b", "determinant", {"A": "[2, 0; 0, 3]"}, 8),
        )
        variant = Variant(user, "V1", (Question("det", parts),))
        sheet = Sheet(assignment_id=self.id, user_id=user, name=f"{user.title()} Student", variant=variant)
        with self.database.writing() as session:
            session.add(sheet)
            reserve(session, sheet)
        return sheet.id

    def status(self, sheet_id):
        with self.database.reading() as session:
            return StudentStatus(session.get_one(Sheet, sheet_id))

    def submit(self, sheet_id, label, text, run=here):
        return submit(self.database, run, self.status(sheet_id), label, {"answer": text})[1].result


@contextmanager
def classroom(database, **policy):
    with registered_peer(database, None) as peer:
        yield Classroom(database, peer, **policy)

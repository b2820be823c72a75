"""Students and instructors, as HTTP clients that do what a browser would."""

import secrets
import time
from html import unescape
from html.parser import HTMLParser
from urllib.parse import urljoin

import requests
from sqlalchemy import select

from ltigrade.lms.coursework.student_status import StudentStatus
from ltigrade.lms.storage.tables import Assignment, Sheet
from ltigrade.problems.problem import problem
from tests.lms.peer import INSTRUCTOR, LEARNER, Click

BANK = """
title = "Modes"

[[problem]]
id = "modes"
structure = "distinct"
size = 2

  [[problem.part]]
  type = "determinant"
  points = 2

  [[problem.part]]
  type = "expm"
  points = 8
"""
SETTINGS = {"title": "Quiz 1", "attempts": "2", "feedback": "at_once", "solutions": "withheld"}
JSON = {"Accept": "application/json"}


def eventually(condition, seconds=60, pause=0.05):
    """Wait for what background work brings about. The limit only keeps a failure from hanging."""
    deadline = time.monotonic() + seconds
    while not (outcome := condition()):
        assert time.monotonic() < deadline, "it did not happen"
        time.sleep(pause)
    return outcome


class Form(HTMLParser):
    """The action and the hidden inputs of a page's first form."""

    def __init__(self, response):
        super().__init__()
        self.forms, self.fields = [], {}
        self.feed(response.text)
        self.action = urljoin(response.url, self.forms[0].get("action"))

    def handle_starttag(self, tag, attributes):
        attributes = dict(attributes)
        if tag == "form":
            self.forms.append(attributes)
        elif tag == "input" and len(self.forms) == 1:
            self.fields[attributes["name"]] = attributes.get("value", "")


def text(response):
    return " ".join(unescape(response.text).split())


class Person:
    def __init__(self, peer, click):
        self.peer, self.click, self.http, self.token = peer, click, requests.Session(), None

    def signed_launch(self):
        """Log in, and stop at the form with which the platform would launch the tool."""
        return Form(self.http.get(self.peer.login_url(self.click), timeout=60))

    def send(self, form):
        return self.http.post(form.action, form.fields, timeout=60)

    def launch(self):
        response = self.send(self.signed_launch())
        assert response.ok, response.text
        onward = Form(response)
        self.token = onward.fields["token"]
        self.page = self.send(onward)
        assert self.page.ok, self.page.text
        return self

    def post(self, path, fields=(), *, tool=None, **options):
        fields = {"token": self.token, **dict(fields)}
        return self.http.post(f"{tool or self.peer.tool}/lti/{path}", fields, timeout=60, **options)

    def answer(self, part, answer, route="submit", **options):
        fields = answer if isinstance(answer, dict) else {"answer": answer}
        named = {f"answer.{name}": typed for name, typed in fields.items()}
        return self.post(f"assignment/{route}", {"part": part, **named}, headers=JSON, **options)


class Course:
    """A course in the platform, with the link that the platform made for its newest deep-linking reply."""

    def __init__(self, peer, database, name, graded=True):
        self.peer, self.database, self.id, self.graded = peer, database, name, graded
        self.item, self.link = peer.items[-1], secrets.token_hex(4)

    @classmethod
    def set_up(cls, peer, database, bank=BANK, graded=True, name=None, **settings):
        name = name or secrets.token_hex(4)
        author = Person(peer, Click("prof", INSTRUCTOR, name)).launch()
        created = author.post("setup/create", {"bank": bank} | SETTINGS | settings)
        assert created.ok, text(created)
        assert author.send(Form(created)).ok
        return cls(peer, database, name, graded)

    def person(self, user, role=LEARNER, **changes):
        click = {"course": self.id, "link": self.link, "custom": self.item["custom"], "graded": self.graded}
        return Person(self.peer, Click(user, role, **click | changes))

    def student(self, user="ada", **changes):
        return self.person(user, **changes).launch()

    def instructor(self):
        return self.person("prof", INSTRUCTOR).launch()

    def status(self, user="ada"):
        query = select(Sheet).join(Assignment).where(Assignment.link == self.link, Sheet.user_id == user)
        with self.database.reading() as session:
            return StudentStatus(session.scalars(query).one())

    def key(self, label, user="ada"):
        part = self.status(user).part(label).part
        return problem(part.type, part.given).key()

    def grade(self, user="ada"):
        return self.peer.grade(self.link, user)

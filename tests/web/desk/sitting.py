"""A marker at the desk: without a browser, or with one and the real command."""

import html
import re
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

from ltigrade.web.desk.app import create_desk
from ltigrade.workflows.desk.desk import Desk


class Sitting:
    def __init__(self, folder, marker="ana"):
        self.desk = Desk(folder, marker)
        app, self.address = create_desk(self.desk, "127.0.0.1:8123")
        self.client = app.test_client()
        self.headers = {"Origin": "http://127.0.0.1:8123", "Accept": "application/json"}

    def path(self, sheet, part):
        self.desk.refresh()
        return "parts/" + next(task.id for task in self.desk.stacks[part] if task.piece.sheet == sheet)

    def get(self, path=""):
        return self.client.get(self.address + path)

    def post(self, path, **form):
        return self.client.post(self.address + path, data=form, headers=self.headers).json

    def page(self, sheet, part):
        return html.unescape(self.get(self.path(sheet, part)).text)

    def item(self, sheet, part, words):
        """The id of the item, the mistake or the comment that has these words."""
        buttons = re.findall(
            r'(?s)name="(?:item|comment)" value="([^"]+)" (.*?)</button>', self.page(sheet, part)
        )
        return next(id for id, rest in buttons if words in rest)

    def press(self, sheet, part, to="mark", **form):
        seen = re.search(r'name="seen" value="([^"]*)"', self.page(sheet, part))[1]
        return self.post(f"{self.path(sheet, part)}/{to}", **{"seen": seen} | form)


@contextmanager
def desk_command(folder):
    """Runs `ltigrade mark`, and gives the process and the address that it prints."""
    command = [sys.executable, "-m", "ltigrade", "mark", str(folder), "--marker", "ana", "--no-browser"]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, text=True, cwd=Path(__file__).parents[3]
    ) as process:
        try:
            yield process, re.search(r"http://127\.0\.0\.1:\S+", process.stdout.readline())[0]
        finally:
            process.kill()

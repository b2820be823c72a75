"""Students' accounts on a platform, as its gradebook export or its grading worksheet lists them."""

import re
from collections import defaultdict

from ltigrade.exams.roster.columns import Columns, Identity
from ltigrade.exams.roster.lookup import name_spellings
from ltigrade.files.decoding import words
from ltigrade.files.tables import SavedTable


class Accounts:
    """They tell namesakes apart, and tie a platform's own numbers to the roster's ids."""

    def __init__(self) -> None:
        self._listed: dict[tuple[str, str], list[Identity]] = defaultdict(list)

    def add(self, table: SavedTable) -> None:
        columns = Columns(table)
        for row in table.records():
            who = columns.identity(row)
            if columns.worksheet:
                own = Identity(tuple(each for each in who.ids if each != row[0]), who.name, who.email)
                self._listed["Moodle", re.sub(r"\D", "", row[0])].append(own)
            elif columns.canvas:
                self._listed["Canvas", columns.text(row, "id")].append(who)
            else:
                self._listed["Blackboard", columns.text(row, "login").casefold()].append(who)

    def holder(self, platform: str, account: str, name: str) -> Identity | None:
        """Moodle numbers its participants anew for each assignment, so there the name must agree too."""
        for who in self._listed.get((platform, account.casefold()), ()) if account else ():
            if platform != "Moodle" or not name or "".join(words(name)) in name_spellings(who.name):
                return who
        return None

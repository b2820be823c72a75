"""Tables of marks that a person gave: wide, with a column a part, or long, with a row a mark."""

import re
from collections.abc import Iterator
from difflib import get_close_matches
from typing import NamedTuple

from ltigrade.errors import InputError
from ltigrade.exams.exam import Part
from ltigrade.exams.roster.columns import Columns
from ltigrade.exams.submissions.answer_tables import is_heading
from ltigrade.exams.submissions.headings import Headings
from ltigrade.files.decoding import tidy, words
from ltigrade.files.spreadsheet_damage import Damaged, inspected
from ltigrade.files.tables import Row, SavedTable, number_text, read_number
from ltigrade.suggestions import did_you_mean

_ROLES = {
    heading: role
    for role, headings in {
        "problem": "problem question exercise",
        "part": "part label item",
        "score": "score mark marks points grade punkte note nota punti puntos",
        "comment": "comment comments feedback remark remarks",
        "sum": "total sum max maximum pending status",
    }.items()
    for heading in headings.split()
}
_SMALL_FRACTIONS = ("1/2", "1/4", "3/4")  # half a point, or one point of two?
_NOT_MARKED = ("-", "–", "—", "?", "n/a", "na", "abs", "absent")


class MarkCell(NamedTuple):
    """One student's mark or comment for a part. `heading` tells two columns for a part's fields apart."""

    label: str
    heading: str
    score: str = ""
    comment: str = ""


def is_marks_heading(text: str, headings: Headings) -> bool:
    return is_heading(text, headings) or "".join(words(text)) in _ROLES


class MarkTable:
    def __init__(self, table: SavedTable, headings: Headings) -> None:
        self.table, self._headings = table, headings
        self._scores: dict[int, str] = {}
        self._comments: dict[int, str] = {}
        self._long: dict[str, int] = {}
        for at, text in enumerate(table.headings):
            bare = re.sub(r"(?i)\s*[(\[/](?:max\.?|out of|/)? ?[\d.,]+(?: ?p\w*\.?)?[)\]]?$", "", text)
            if label := headings.within(bare) or headings.numbered(bare):
                beside = set(words(text)) - set(words(label))
                is_comment = any(_ROLES.get(word) == "comment" for word in beside)
                (self._comments if is_comment else self._scores)[at] = label
            elif role := _ROLES.get("".join(words(text))):
                self._long.setdefault(role, at)
        self._naming = [self._long[role] for role in ("problem", "part") if role in self._long]
        self._is_long = bool(self._naming) and "score" in self._long and not self._scores
        sums = [at for at, text in enumerate(table.headings) if _ROLES.get("".join(words(text))) == "sum"]
        used = self._long.values() if self._is_long else ()
        self.columns = Columns(table, skip=[*self._scores, *self._comments, *sums, *used])

    @property
    def holds_marks(self) -> bool:
        return bool(self._scores) or self._is_long

    def is_plainly_marks(self) -> bool:
        """Whether it cannot be answers: it holds points, even for parts whose answer is no number."""
        if self._is_long:
            return not any(words(text) in (("answer",), ("response",)) for text in self.table.headings)
        if not self._scores:
            return False
        parts = {
            at: self._headings.samples[self._headings.part_of(text)] for at, text in self._scores.items()
        }
        filled = [(at, row[at]) for row in self.table.rows[:500] for at in parts if row[at]]
        points = [
            (at, number)
            for at, text in filled
            if (number := read_number(text)) is not None and 0 <= number <= parts[at].points
        ]
        if len(points) <= 0.7 * sum(text.casefold() not in _NOT_MARKED for _, text in filled):
            return False
        no_number = {at for at in parts if self._takes_no_number(self._scores[at], parts[at])}
        # One number throughout may be what a lost student, or a trial run, has typed everywhere.
        telling = {number for at, number in points if at in no_number}
        return bool(telling) and (
            len(telling) > 1 or all(number == parts[at].points for at, number in points)
        )

    def _takes_no_number(self, heading: str, part: Part) -> bool:
        fields = part.problem.fields
        if heading in self._headings.parts and fields[1:]:
            return True
        field = next((each for each in fields if heading.endswith(f".{each.name}")), fields[0])
        if field.variable or field.choices or field.kind == "text":
            return True
        return bool(re.search("[,;]", part.problem.key()[field.name]))

    def unread(self) -> list[str]:
        """The headings of columns that hold something and are not read."""
        texts = self.table.headings
        found = [
            texts[at] or f"column {at + 1}"
            for at in self.columns.unknown()
            if any(row[at] for row in self.table.rows)
        ]
        absent = set(self._headings.parts) - set(map(self._headings.part_of, self._scores.values()))
        for text in found if self._scores else ():
            if close := get_close_matches(text[:80], absent, n=1, cutoff=0.8):
                raise InputError(
                    f"{self.table.source} has a column '{text}', which is no part of this exam, and none for "
                    f"'{close[0]}'. Correct the heading, or remove the column."
                )
        return found

    def splits_parts(self) -> list[str]:
        """Those that have a column for each of their answer fields."""
        part_of = self._headings.part_of
        return list(dict.fromkeys(part_of(text) for text in self._scores.values() if part_of(text) != text))

    def cells(self, row: Row) -> list[MarkCell]:
        cells = [cell for cell in self._cells(row) if cell.score or cell.comment]
        if cells and self.table.overflows(row):
            raise InputError("the row has more cells than the header. Put a mark such as 1,5 in quotes.")
        return cells

    def _cells(self, row: Row) -> Iterator[MarkCell]:
        part_of = self._headings.part_of
        for at, label in self._scores.items():
            yield MarkCell(part_of(label), label, score=_score_text(row, at))
        for at, label in self._comments.items():
            yield MarkCell(part_of(label), label, comment=row[at])
        if not self._is_long:
            return
        score = _score_text(row, self._long["score"])
        comment = row[self._long["comment"]] if "comment" in self._long else ""
        names = [name for at in self._naming if (name := tidy(row[at]))]
        text = ".".join(names)
        found = (*map(self._headings.named, (text, *names[1:])), self._headings.numbered(f"Q{text}"))
        if named := next(filter(None, found), None):
            yield MarkCell(part_of(named), named, score, comment)
        elif score or comment:
            raise InputError(
                f"there is no part '{text[:60]}'. {did_you_mean(text[:60], self._headings.parts)}"
            )


def _score_text(row: Row, column: int) -> str:
    return "" if row[column].casefold() in _NOT_MARKED else row.points(column)


def read_score(text: str, label: str, out_of: float) -> float:
    """Points such as 2.5, 2,5, 50%, 3/5 or 1+0.5."""
    terms = [read_number(term) for term in text.removeprefix("=").split("+")]
    number = None if None in terms else sum(filter(None, terms))
    above, _, below = text.replace(" ", "").partition("/")
    if text.endswith("%") and (share := read_number(text[:-1])) is not None:
        number = share * out_of / 100
    elif read_number(below) == out_of and f"{above}/{below}" not in _SMALL_FRACTIONS:
        number = read_number(above)
    if number is None or not 0 <= round(number, 9) <= out_of:
        cause = f" {damaged.reason}" if isinstance(damaged := inspected(text), Damaged) else ""
        raise InputError(
            f"the mark for {label} is '{text[:40]}'.{cause} Give points from 0 to {number_text(out_of)}, "
            "or a percentage."
        )
    return min(number, out_of)

"""What spreadsheets do to text: recognising it, and guarding against it."""

from __future__ import annotations

import re
from fractions import Fraction

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_FOREIGN_MONTHS = (
    "ene|gen|f[eé]v|m[aä]r|mrz|avr|abr|mai|mag|mei|jui|giu|lug|ago|ao[uû]|set|okt|ott|out|d[eéi][cz]"
)
_MONTH = rf"(?:{'|'.join(_MONTHS)}|{_FOREIGN_MONTHS})[a-zé]{{0,6}}\.?"
_DATE = re.compile(
    rf"(?:\d{{1,2}}\.?[-/ ]?{_MONTH}(?:[-/ ]\d{{2,4}})?|{_MONTH}[-/ ]\d{{1,4}}(?:,? \d{{4}})?"
    r"|\d{4}([-/.])\d\d?\1\d\d?|\d\d?([-/.])\d\d?\2(?:\d\d|\d{4})|\d\d?月\d\d?日)"
    r"(?:[ T]\d\d?:\d\d(?::\d\d)?(?: [AP]M)?)?",
    re.IGNORECASE,
)
_DAY_NUMBER = re.compile(r"4[5-9]\d{3}|5[0-4]\d{3}")  # a date of 2023 to 2050, in a cell reformatted as text
_ERROR = re.compile(r"#\S{2,20}[?!]|#N/?[AVD]|#{3,}|Err:\d{3}", re.IGNORECASE)


class Damaged(str):
    """A cell that may not hold what was typed. `readings` are guesses at what was."""

    reason: str
    readings: tuple[str, ...]

    def __new__(cls, text: str, reason: str = "", readings: tuple[str, ...] = ()) -> Damaged:
        self = super().__new__(cls, text)
        self.reason = reason
        self.readings = readings
        return self


class Percentage(str):
    """A cell that shows 50% and holds 0.5, which is its text."""


def inspected(text: str) -> str:
    """The cell's text, as a `Damaged` if it looks like a date or an error value."""
    if isinstance(text, Damaged) or len(text) > 40:
        return text
    if _ERROR.fullmatch(text):
        return Damaged(text, "The spreadsheet turned this into an error value.")
    if _DATE.fullmatch(text):
        return Damaged(text, "The spreadsheet turned this into a date.", _fractions(text))
    if _DAY_NUMBER.fullmatch(text):
        return Damaged(text, "This looks like a spreadsheet's number for a date.")
    return text


def _fractions(date: str) -> tuple[str, ...]:
    """The fractions that become this date. Which of them does depends on the spreadsheet's locale."""
    numbers = [int(digits) for digits in re.findall(r"\d+", date) if len(digits) < 3]
    if named := [number for number, month in enumerate(_MONTHS, 1) if month in date.lower()]:
        numbers = named + numbers
    elif re.search("[a-su-z]{3}", date.lower()):
        return ()
    if len(numbers) < 2:
        return ()
    first, second = numbers[:2]
    return tuple(dict.fromkeys((f"{first}/{second}", f"{second}/{first}")))


def is_rounded_id(text: str) -> bool:
    """Whether a spreadsheet has shortened a long id to something like 1.23457E+11."""
    return bool(re.fullmatch(r"\d([.,]\d+)?[eE]\+\d+", text))


def guarded(text: str) -> str:
    """Text for a CSV cell, behind an apostrophe if a spreadsheet would run it as a formula."""
    return f"'{text}" if re.match(r"[\t\r]|\s*[-=+@＝＋－＠]", text) else text


def unguarded(text: str) -> str:
    """A cell without the apostrophe, or the ="…", that kept a spreadsheet from changing it."""
    if isinstance(text, Damaged):
        return text
    text = text.strip()
    if quoted := re.fullmatch(r'="([^"]*)"', text):
        return quoted[1]
    return text[1:] if re.match(r"'[-=+@＝＋－＠\d]", text) else text


def unconverted(text: str) -> str | None:
    """What was typed, if a spreadsheet made this number of it: 0.5 for 0,5, and -1/3 for -0.333333333."""
    if re.fullmatch(r"-?\d+,\d+", text):
        return text.replace(",", ".")
    if re.fullmatch(r"-\d{1,9}\.\d{7,17}", text):
        return str(Fraction(text).limit_denominator(1000))
    return None

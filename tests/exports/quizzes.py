"""Small exams, and readers that take the exported files as Moodle's and Canvas's importers do."""

import io
import re
import zipfile
from typing import NamedTuple
from unittest.mock import patch
from xml.etree import ElementTree

from ltigrade.exams.exam import FORMAT, Exam, Part, Question, Variant
from ltigrade.exports import moodle
from ltigrade.exports.moodle import export_moodle
from ltigrade.grading.options import Options

CLOZE = re.compile(r"\{(\d*):([A-Z_]+):(.+?)\}", re.DOTALL)
_NUMBER = r"-?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][-+]?\d+)?"


def part(type, id="a", points=1, options=None, statement=None, **given):
    return Part(id, type, given, points, options=Options(**options or {}), statement=statement)


def exam_of(*sheets, title="Quiz"):
    """A sheet is a list of questions, or of the parts of its one question."""
    questions = [s if isinstance(s[0], Question) else [Question("q", tuple(s))] for s in sheets]
    variants = (Variant(f"s{n}", f"C{n}", tuple(each)) for n, each in enumerate(questions))
    return Exam(FORMAT, title, "Course", "seed", tuple(variants))


class Field(NamedTuple):
    weight: int
    right: float | str
    margin: float
    answers: list[str]


def cloze_fields(text):
    fields = []
    for weight, kind, body in CLOZE.findall(text):
        alternatives = body.split("~")
        (right,) = (each[1:] for each in alternatives if each.startswith("="))
        answers = [re.sub(r"^(=|%0%)", "", each) for each in alternatives]
        if kind == "NUMERICAL":
            assert all(re.fullmatch(f"{_NUMBER}:{_NUMBER}", answer) for answer in answers)
            value, margin = map(float, right.split(":"))
            fields.append(Field(int(weight), value, margin, [answer.split(":")[0] for answer in answers]))
        else:
            assert kind == "MULTICHOICE"
            fields.append(Field(int(weight), right, 0, answers))
    return fields


def moodle_texts(exported):
    root = ElementTree.fromstring(exported.content)
    return [question.findtext("questiontext/text") for question in root.iterfind("question[@type='cloze']")]


def moodle_text(*parts):
    """As for a page of any width, so that every key has all its digits."""
    with patch.dict(moodle._BOX_BY_COLUMNS, clear=True):
        (text,) = moodle_texts(export_moodle(exam_of(parts)))
    return text


def rights(type, **given):
    """What Moodle takes as right, blank by blank."""
    return [field.right for field in cloze_fields(moodle_text(part(type, **given)))]


def unzipped(exported):
    with zipfile.ZipFile(io.BytesIO(exported.content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}

"""LibreOffice 7.4 saved the sample documents. The markup below is written as other programs write it."""

import io
import json
import zipfile

import pytest

from ltigrade.errors import InputError
from ltigrade.files.texts import xml
from ltigrade.files.texts.reading import read_text
from ltigrade.files.texts.typography import PICTURE
from tests.exams.samples import RIGHT, SAMPLES, outcomes

DOCUMENTS = sorted((SAMPLES / "documents").iterdir())


def text_of(content):
    return read_text(content.encode() if isinstance(content, str) else content, "in").text.strip()


def docx(body):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr("word/document.xml", f"<document><body><p>{body}</p></body></document>")
    return buffer.getvalue()


@pytest.mark.parametrize("path", DOCUMENTS, ids=lambda path: path.name)
def test_powers_lists_tables_and_equations_in_each_format(path):
    """As a web page, the two equations are pictures."""
    assert outcomes(path.read_bytes()) == ("++?+?" if path.name == "equations.html" else "+++++")


@pytest.mark.parametrize("path", DOCUMENTS, ids=lambda path: path.name)
def test_a_document_that_is_cut_off_is_refused_or_read_as_far_as_it_goes(path):
    data = path.read_bytes()
    if zipfile.is_zipfile(path):
        with pytest.raises(InputError, match="damaged"):
            text_of(data[:-100])
    else:
        assert "José Muñoz" in text_of(data[: len(data) * 9 // 10])


@pytest.mark.parametrize(
    ("content", "text"),
    [
        (docx("<del><r><delText>7</delText></r></del><ins><r><t>12</t></r></ins>"), "12"),
        (docx("<r><t>a</t><drawing><inline/></drawing></r>"), f"a{PICTURE}"),
        (docx("<oMath><nary><e><r><t>k</t></r></e></nary></oMath>"), PICTURE),
        (
            docx(
                "<oMath><func><fName><r><t>sin</t></r></fName><e><d><e><r><t>t</t></r></e></d></e></func></oMath>"
            ),
            "sin (t)",
        ),
        (
            b"{\\rtf1\\ansi{\\fonttbl\\f0 Helvetica;}{\\*\\expandedcolortbl;;}"
            b"\\f0 s\\super 2\\nosupersub +1\\\n\\uc0\\u955 =\\'e9}",
            "s^(2)+1\nλ=é",
        ),
        (b"{\\rtf1\\ansi\\ansicpg1251 \\'c8\\'ec\\'ff \\u8722?3}", "Имя −3"),
        ("<p>a: 1<br>b:&nbsp;e<sup>-t</sup> <s>7</s><p>c: 2 &lt; 3", "a: 1\nb: e^(-t) \nc: 2 < 3"),
        (
            '<div>a: <img class="equation_image" data-equation-content="\\frac{1}{2}"></div>',
            "a: \\frac{1}{2}",
        ),
        ("<pre>[1 2\n 3 4]</pre>", "[1 2\n 3 4]"),
        ("t**2 + 3*t**3 * 2 ** t + x_1*y_2", "t**2 + 3*t**3 * 2 ** t + x_1*y_2"),
        ("**a:** 2\\*t ~~7~~", "a: 2*t"),
    ],
    ids=range(11),
)
def test_what_is_shown_is_what_is_read(content, text):
    assert text_of(content) == text


def test_a_notebook_with_answers_in_its_text_its_code_and_its_output():
    def cell(kind, source, *outputs):
        return {"cell_type": kind, "source": source.splitlines(True), "outputs": outputs}

    cells = [
        cell("markdown", "# Homework\n**id:** 1002\n\n**modes.a:** $-3, -4$"),
        cell("code", "import numpy as np\nA = np.eye(2)"),
        cell("markdown", "## 1b"),
        cell("code", "np.linalg.det(A)", {"data": {"text/plain": ["12.0"]}}),
        cell("code", "show(E)", {"text": [f"modes.c: {RIGHT['c']}\n"]}),
        cell("code", "# modes.d: asymptotically stable\nplt.plot(t, x)", {"data": {"image/png": ""}}),
        cell("raw", "tau.a: 5"),
    ]
    assert outcomes(json.dumps({"cells": cells, "nbformat": 4}).encode()) == "+++++"


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"%PDF-1.7", "is a PDF"),
        (b"\xff\xd8\xff\xe0", "is a picture"),
        (b"\0\0\0\x18ftypheic", "is a picture"),
        (b"\xd0\xcf\x11\xe0", "format that cannot be read"),
        (b'{"cells": [{"cell_type": ', "damaged"),
        (docx("<r>" * 5000 + "</r>" * 5000), "damaged"),
        (b"x" * 2_000_001, "over the limit"),
    ],
    ids=range(7),
)
def test_what_cannot_be_read_says_why(data, message):
    with pytest.raises(InputError, match=message):
        text_of(data)


def test_a_document_that_expands_too_far_is_refused(monkeypatch):
    monkeypatch.setattr(xml, "MAX_PART_BYTES", 10)
    with pytest.raises(InputError, match="over the limit"):
        text_of(docx(""))


@pytest.mark.parametrize(
    ("shift", "text"), [("8", "7^(-1)"), ("3pt", "7^(-1)"), ("-6", "7_{-1}"), ("1", "7-1")]
)
def test_raised_text_is_an_exponent(shift, text):
    assert text_of(docx(f'<r><t>7</t></r><r><rPr><position val="{shift}"/></rPr><t>-1</t></r>')) == text

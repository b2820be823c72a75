import io
import zipfile

import pytest

from ltigrade.errors import InputError
from ltigrade.files import archives, tables
from ltigrade.files.tables import read_tables
from tests.exams.samples import SAMPLES


def read(data):
    return read_tables(data, "in.csv", lambda heading: heading in ("id", "name"))


def test_an_unquoted_comma_makes_a_row_overflow():
    (table,) = read(b'id,name\n1,"Ng, Al"\n2,Wu, Bo\n3,Cy,\n')
    assert [table.overflows(row) for row in table.rows] == [False, True, False]


@pytest.mark.parametrize("limit", ["MAX_ROWS", "MAX_CELLS"])
def test_past_a_limit_a_table_is_refused(monkeypatch, limit):
    monkeypatch.setattr(tables, limit, 2)
    with pytest.raises(InputError, match="over the limit"):
        read(b"id,name\n1,Al\n2,Bo\n")


def test_an_archive_that_expands_too_far_is_refused_unread(monkeypatch):
    monkeypatch.setattr(archives, "MAX_EXPANDED_BYTES", 10_000)
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/workbook.xml", " " * 10_001)
    with pytest.raises(InputError, match="expands to more than the limit"):
        read(buffer.getvalue())


def test_an_ods_file_as_libreoffice_saves_it():
    cover, table = read((SAMPLES / "answers.ods").read_bytes())
    assert (cover.sheet, table.headings) == ("Cover", ["id", "name", "", "", "a", "b"])
    assert [(row.line, row.cells) for row in table.rows] == [
        (5, ["007", "José  Núñez", "", "", "2026-01-02", "-1/3"]),
        (6, ["123456789012", "Al", "", "", "0.123456", "0.123456"]),
        (9, ["8", "Bo", "", "", "[1 2\n3 4]", "#NAME?"]),
    ]


def test_a_flat_xml_spreadsheet_is_named_as_one():
    flat = b'<?xml version="1.0" encoding="UTF-8"?>\n\n<office:document office:version="1.3">\n<p>id</p>'
    with pytest.raises(InputError, match=r"as a \.fods is\. Save it as \.xlsx"):
        read(flat)

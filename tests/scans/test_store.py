import csv
from concurrent.futures import ThreadPoolExecutor

import pytest
from PIL import Image

from ltigrade.errors import InputError
from ltigrade.scans.layout import Area, Layout, PartRegions, Printing, save_layout
from ltigrade.scans.store import Scans, Sighting
from ltigrade.workflows.desk.pictures import picture_of


@pytest.fixture
def scans(tmp_path):
    parts = {"p.a": PartRegions((Area(1, 0.1, 0.5, 0.9, 0.9),), (Area(2, 0.1, 0.1, 0.9, 0.2),))}
    sheets = tuple(
        Printing(sheet, "A", code, "", 2, (595, 842), Area(1, 0.1, 0.1, 0.9, 0.2), parts)
        for sheet, code in (("A", "11"), ("A-2", "22"))
    )
    save_layout(Layout(1, "7", True, sheets, spare_leaves=("33",)), tmp_path)
    scans = Scans(tmp_path)
    scans.add(
        [
            Sighting("a", "in.pdf", 1, "11", 1),
            Sighting("b", "in.pdf", 2, "11", 1),
            Sighting("c", "in.pdf", 3, blank=True),
            Sighting("d", "in.pdf", 4, doubt="no code"),
            Sighting("e", "in.pdf", 5, "33", 1),
        ]
    )
    scans.image_path("a").parent.mkdir()
    Image.new("L", (100, 1000)).save(scans.image_path("a"))
    return scans


def rows(scans):
    return [row[2:] for row in csv.reader((scans.folder / "pages.csv").read_text().splitlines())]


def test_pages_are_listed_and_cropped(scans):
    assert rows(scans) == [
        ["sheet", "sheet_page", "status"],
        ["A", "1", "ok"],
        ["A", "1", "duplicate"],
        ["", "", "blank"],
        ["", "", "unknown"],
        ["", "", "unknown"],
    ]
    assert [page.doubt for page in scans.unknown()] == ["no code", "spare"]
    assert (scans.scanned_sheets(), scans.missing("A")) == (["A"], [2])
    first, second = scans.part_crops("A", "p.a")
    assert (picture_of(first).size, second.page) == ((100, 424), None)


def test_pages_are_placed_by_hand_and_taken_back(scans):
    scans.place("e", "A")
    scans.place("d", "A", 2)
    scans.place("b", "A", 1)
    again = Scans(scans.folder.parent)
    assert [(page.id, page.spare) for page in again.pages_of("A")] == [
        ("b", False),
        ("d", False),
        ("e", True),
    ]
    assert again.part_crops("A", "p.a")[1].region == Area(2)  # it was never straightened
    scans.unplace("b")
    scans.set_aside("d")
    assert [row[2] for row in rows(scans)[1:]] == ["ok", "duplicate", "blank", "blank", "ok"]
    for bad in (("z", "A", 1), ("d", "Z", 1), ("d", "A", 3)):
        with pytest.raises(InputError):
            scans.place(*bad)


def test_a_student_has_one_sheet(scans):
    scans.assign("A", "s1")
    assert (rows(scans)[1][0], scans.student_of("A-2")) == ("s1", None)
    with pytest.raises(InputError, match="has sheet A already"):
        scans.assign("A-2", "S1")
    scans.assign("A", None)
    scans.assign("A-2", "s1")
    assert [scans.student_of(sheet) for sheet in scans.sheets] == [None, "s1"]


def test_runs_at_once_lose_nothing(scans):
    runs = [Scans(scans.folder.parent) for _ in range(4)]
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda n: runs[n].add([Sighting(f"n{n}", "more.pdf", n, blank=True)]), range(4)))
    assert len(rows(scans)) == 10

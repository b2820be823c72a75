import shutil
from pathlib import Path

import numpy as np
import pytest
import zxingcpp
from pypdfium2 import PdfDocument

from ltigrade import InputError, make
from ltigrade.resources import TEMPLATES
from ltigrade.scans import stamps
from ltigrade.scans.codes import PageCode, read_code
from ltigrade.scans.layout import Area, load_layout
from ltigrade.scans.store import Scans
from ltigrade.workflows.desk.pictures import picture_of
from ltigrade.workflows.scan import scan
from tests.needs import require
from tests.scans.paper import BANK, rendered

LABELS = ["modes.a", "modes.b", "modes.c"]
ENGINES = {"latex": "tex", "typst": "typ"}


@pytest.fixture(params=ENGINES)
def engine(request):
    require(request.param == "typst" or shutil.which("pdflatex"), "needs TeX")
    return request.param


def text_in(pdf, region):
    with PdfDocument(pdf) as document:
        page = document[region.page - 1]
        width, height = page.get_size()
        box = (
            region.left * width,
            (1 - region.bottom) * height,
            region.right * width,
            (1 - region.top) * height,
        )
        return page.get_textpage().get_text_bounded(*box)


def assert_regions_hold_their_parts(folder):
    sheet, pdf = load_layout(folder).sheets[0], folder / "sheets" / "A.pdf"
    assert "Name" in text_in(pdf, sheet.name_box) and "Problem" not in text_in(pdf, sheet.name_box)
    for label in LABELS:
        [room], [box] = sheet.parts[label].room, sheet.parts[label].box
        assert [each for each in LABELS if each in text_in(pdf, box)] == [label]
        assert [each for each in LABELS if f"({each[-1]})" in text_in(pdf, room)] == [label]
        assert room.bottom - room.top > 0.07


def with_template(home, engine, name, change):
    path = home / "own" / engine / f"{name}.{ENGINES[engine]}"
    path.parent.mkdir(parents=True)
    path.write_text(change((TEMPLATES / engine / path.name).read_text()))
    options = {"variants": 1, "copies": 1, "engine": engine, "templates": home / "own", "scannable": True}
    return make(home / "quiz.toml", out=home / "out", **options)


def test_regions_come_from_the_typesetting(home, engine):
    made = make(home / "quiz.toml", variants=1, copies=1, out=home / "out", engine=engine, scannable=True)
    assert not made.warnings
    assert_regions_hold_their_parts(made.folder)
    assert b"ltigrade:" not in (made.folder / "sheets.pdf").read_bytes()


def test_narrow_margins_make_room_for_the_codes(home, engine):
    made = with_template(
        home, engine, "document", lambda text: text.replace("22mm", "8mm").replace("20mm", "8mm")
    )
    assert "made smaller" in made.warnings[0]
    assert_regions_hold_their_parts(made.folder)
    for page in rendered(made.folder / "sheets.pdf"):
        assert len(zxingcpp.read_barcodes(page)) == 4


def test_a_template_without_positions_gives_whole_pages(home, engine):
    def without(text):
        return "".join(line for line in text.splitlines(True) if not line.startswith("<< position"))

    made = with_template(home, engine, "sheet", without)
    assert "does not tell where these parts lie: modes.a, modes.b, modes.c" in made.warnings[0]
    sheet = load_layout(made.folder).sheets[0]
    assert (sheet.name_box, sheet.parts["modes.a"].room) == (Area(1), (Area(1),))
    [last] = sheet.parts["modes.c"].room
    assert "modes.c" in text_in(made.folder / "sheets.pdf", last)


def test_every_page_of_every_copy_has_codes_of_its_own(home):
    layout = load_layout(home / "lettered")
    assert [(each.sheet, each.variant) for each in layout.sheets] == [
        ("A", "A"),
        ("B", "B"),
        ("A-2", "A"),
        ("B-2", "B"),
    ]
    pages = rendered(home / "lettered" / "sheets.pdf", 100)
    seen = [{read_code(found.text) for found in zxingcpp.read_barcodes(page)} for page in pages]
    assert seen == [
        {PageCode(layout.exam, each.code, number, corner) for corner in range(4)}
        for each in layout.sheets
        for number in range(1, each.pages + 1)
    ]
    assert len({each.code for each in layout.sheets}) == 4
    assert layout.exam != load_layout(home / "named").exam  # with the same seed


def test_only_a_late_sheet_is_stamped_and_every_page_has_its_own_codes(home, monkeypatch):
    folder, stamped, stamp = home / "again", set(), stamps.stamp
    options = {"roster": home / "class.csv", "engine": "typst", "keys": "none", "scannable": True}
    make(home / "quiz.toml", out=folder, **options)
    header, first, *others = (home / "class.csv").read_text().splitlines(True)
    (home / "class.csv").write_text("".join([header, first, "1004,Di Late\n", *others]))
    monkeypatch.setattr(stamps, "stamp", lambda *given: stamped.add(given[2]) or stamp(*given))
    make(home / "quiz.toml", out=folder, **options)
    assert stamped - {*load_layout(folder).spare_leaves} == {load_layout(folder).sheets[1].code}

    def assert_codes_follow_the_layout():
        layout = load_layout(folder)
        due = [{(layout.exam, s.code, n)} for s in layout.sheets for n in range(1, s.pages + 1)]
        for pdfs in ([folder / "sheets.pdf"], [folder / "sheets" / f"{s.sheet}.pdf" for s in layout.sheets]):
            pages = [page for pdf in pdfs for page in rendered(pdf, 100)]
            assert [{read_code(x.text)[:3] for x in zxingcpp.read_barcodes(page)} for page in pages] == due

    assert_codes_follow_the_layout()
    (folder / "layout.json").unlink()
    make(home / "quiz.toml", out=folder, **options)
    assert_codes_follow_the_layout()


def test_a_code_with_any_digit_changed_is_refused():
    code = PageCode("01234567", "76543210", 12, 3)
    text = code.text()
    changed = {text[:at] + digit + text[at + 1 :] for at in range(len(text)) for digit in "0123456789"}
    assert {read_code(each) for each in (*changed, "https://example.org", "")} == {code, None}


def test_printed_pages_stay_readable_while_their_problems_are_the_same(home):
    folder, options = home / "named", {"roster": home / "class.csv", "engine": "typst"}
    shutil.copy(folder / "sheets" / "1001.pdf", home / "printed.pdf")
    before = load_layout(folder)
    with (home / "class.csv").open("a") as roster:
        roster.write("1004,Di Late\n")
    make(home / "quiz.toml", out=folder, **options)
    assert load_layout(folder).sheets[:3] == before.sheets
    (home / "quiz.toml").write_text('instructions = "' + "Write clearly. " * 40 + '"\n' + BANK)
    make(home / "quiz.toml", out=folder, **options)
    assert load_layout(folder).sheets[0].parts != before.sheets[0].parts
    assert scan(folder, [home / "printed.pdf"]).complete == 1
    assert Scans(folder).printing("1001") == before.sheets[0]

    make(home / "quiz.toml", out=folder, seed=2, force=True, scannable=True, **options)
    assert {page.doubt for page in Scans(folder).pages.values()} == {"replaced"}
    assert "ok" not in (folder / "scans" / "pages.csv").read_text()
    make(home / "quiz.toml", out=folder, seed=3, force=True, **options)
    assert load_layout(folder) is None
    assert len(list(folder.glob("replaced/*/layout.json"))) == 2


def test_requests_that_cannot_be_printed(home):
    for options, cure in (
        ({"variants": 2, "scannable": True, "engine": "none"}, "makes none"),
        ({"variants": 2, "copies": 4}, "Add --variants and --scannable"),
        ({"variants": 2, "scannable": True, "copies": 0}, "from 1 to 5,000"),
    ):
        with pytest.raises(InputError, match=cure):
            make(home / "quiz.toml", out=home / "out", **options)


@pytest.mark.parametrize("name", ["layout.json", "scans/index.json"])
def test_a_newer_format_is_refused(tmp_path, name):
    folder = shutil.copytree(Path(__file__).parents[1] / "formats" / "scans-1", tmp_path / "exam")
    (folder / name).write_text('{"format": 99}')
    with pytest.raises(InputError, match="format 99, from a newer ltigrade"):
        Scans(folder)


def test_the_first_formats_open(tmp_path):
    folder = shutil.copytree(Path(__file__).parents[1] / "formats" / "scans-1", tmp_path / "exam")
    scans = Scans(folder)
    assert [(page.status, page.sheet, page.sheet_page) for page in scans.pages.values()] == [
        ("ok", "A-2", 1),
        ("duplicate", "A-2", 1),
        ("ok", "A-2", None),
        ("blank", "", None),
        ("unknown", "", None),
    ]
    assert (scans.student_of("A-2"), scans.missing("A-2")) == ("1002", [2])
    assert np.asarray(picture_of(scans.part_crops("A-2", "modes.a")[0])).min() < 128

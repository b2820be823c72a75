"""A paper exam from the printer to the gradebook."""

import re
from io import BytesIO

import pytest
from PIL import Image, ImageChops
from playwright.sync_api import expect
from pypdfium2 import PdfDocument

from ltigrade import grade, make
from ltigrade.exams.store import load_exam
from ltigrade.resources import TEMPLATES
from ltigrade.scans.store import Scans
from ltigrade.workflows.scan import scan
from tests.exams.classroom import rows_of, save
from tests.scans.paper import (
    BANK,
    copier,
    print_exam,
    rendered,
    repeatable_codes,
    torn,
    write_answer,
    write_name,
)
from tests.web.desk.sitting import Sitting, desk_command
from tests.web.visitor import Visitor

NAMES = {"1001": "Ada Lovelace", "1002": "Bo Li", "1003": "Cy Young"}
COMMENT = r'#panic("x") $\input{a}$ <b>50%</b> ]'


class Keyboard:
    """Presses a key, and waits for what follows from it."""

    def __init__(self, page):
        self.page = page

    def press(self, *keys):
        for key in keys:
            self.page.keyboard.press(key)
            expect(self.page.locator("body")).not_to_have_attribute("aria-busy", "true")

    def enter(self, *texts):
        """Into one box after another."""
        for number, text in enumerate(texts, 1):
            self.page.keyboard.type(text)
            self.press("Enter" if number == len(texts) else "Tab")


def gradebook(folder):
    return {row["id"]: row for row in rows_of(folder / "grades" / "grades.csv")}


def text_of(pdf):
    with PdfDocument(pdf) as document:
        return " ".join(" ".join(page.get_textpage().get_text_range() for page in document).split())


def scanned(exam, pages, name="in.pdf"):
    copier(pages, exam.parent / name, seed=2)
    scan(exam, [exam.parent / name])


def test_from_the_printer_to_the_gradebook_by_keyboard(home, browser):
    exam = home / "named"
    parts = {each.id: {q.label(p): p for q, p in each.parts} for each in load_exam(exam).variants}
    slip = parts["1002"]["modes.a"].problem.typical_mistakes()[0]
    rows = [row.split(",") for row in parts["1001"]["modes.b"].problem.key()["T"].strip("[]").split(";")]
    other_basis = "[" + "; ".join(f"3*({first}), -({second})" for first, second in rows) + "]"
    pages = print_exam(exam)
    for sheet, own in parts.items():
        for label, part in own.items():
            wrote = {("1002", "modes.a"): slip.text["answer"], ("1001", "modes.b"): other_basis}
            write_answer(
                pages, sheet, label, wrote.get((sheet, label)) or "  ".join(part.problem.key().values())
            )
    unreadable = next(page for page in pages if page.place == ("1003", 1))
    unreadable.image = torn(unreadable.image, 0, 1, 2, 3)
    scanned(exam, pages)

    first = grade(exam)
    assert first.pending == dict.fromkeys(NAMES, 10) and first.missing == () and first.to_review == 0
    assert any("1 scanned page" in text for text in first.warnings)

    with desk_command(exam) as (_, address):
        visitor = Visitor(browser, address.rsplit("/", 2)[0], "desktop")
        page, keys = visitor.page, Keyboard(visitor.page)
        page.goto(address)
        visitor.audit()
        keys.press("p")
        visitor.audit()
        width = page.locator(".loose img").evaluate("image => image.decode().then(() => image.naturalWidth)")
        keys.press("Tab", "Tab", "Tab", "Enter")
        expect(page.locator(".loose img")).not_to_have_js_property("naturalWidth", width)
        keys.enter("young", "1")
        expect(page.get_by_role("status")).to_contain_text("page 1 of Cy Young")
        keys.press("Escape", "Enter")
        visitor.audit()
        whose = {
            t.id: (t.piece.sheet, part) for part, stack in Sitting(exam).desk.stacks.items() for t in stack
        }
        seen = []
        while "/parts/" in page.url:
            assert not re.search("Lovelace|Bo Li|Young", page.content())
            assert page.evaluate("document.querySelector('.work img').naturalWidth") > 500
            assert page.evaluate(
                "document.querySelector('.work img').getBoundingClientRect().bottom < innerHeight"
            )
            seen.append(whose[page.url.rpartition("/")[2]])
            match seen[-1]:
                case "1002", "modes.a":
                    keys.press(
                        page.locator(f'[value="mistake:{slip.code}"][data-key]').get_attribute("data-key")
                    )
                case "1003", "modes.a":
                    keys.press("f", "z")
                    expect(page.locator("#mark")).to_have_text("Not marked")
                    keys.press("c")
                    keys.enter(COMMENT)
                    keys.press("0")
                case "1001", "modes.b":
                    keys.press("t")
                    page.keyboard.type(other_basis)
                    expect(page.locator(".judged")).to_contain_text("Partly correct")
                    keys.press("Tab")
                    keys.enter("=")
                case "1002", "modes.b":
                    keys.press("p")
                    expect(page.locator("#pages img").first).to_be_visible()
                    keys.press("p", "x")
                    keys.enter("1.5")
                case _, "modes.c" if not page.locator('[data-key="1"]').count():
                    keys.press("r")
                    keys.enter("Not simplified", "-1")
                case _, "modes.c" if seen[-3][1] != "modes.c":
                    keys.press("Shift+Digit1", "e")
                    keys.enter("Not simplified", "-2")
                    expect(page.locator("#mark")).to_contain_text("3 of 5")
                    keys.press("Enter")
                case _, "modes.c":
                    keys.press("1")
                case _:
                    keys.press("f")
            if "/parts/" not in page.url and len(seen) < len(whose):
                keys.press("Enter")
        expect(page.get_by_text("Nothing is left to mark")).to_be_visible()
        assert visitor.complaints == [] and sorted(seen) == sorted(whose.values())
        page.context.close()

    graded = grade(exam, gradebook=home / "class.csv", column="Quiz", solutions=True)
    marks = {id: [float(row[f"modes.{part}"]) for part in "abc"] for id, row in gradebook(exam).items()}
    assert marks == {"1001": [2, 3, 3], "1002": [2 * slip.share, 1.5, 3], "1003": [0, 3, 3]}
    assert {row["id"]: float(row["Quiz"]) for row in rows_of(graded.upload)} == {
        i: sum(m) for i, m in marks.items()
    }
    assert not graded.pending
    for id, name in NAMES.items():
        text = text_of(exam / "grades" / "feedback" / f"{id}.pdf")
        assert name in text and "Not simplified" in text and "worked solution" in text
        assert (COMMENT.replace(" ", "") in text.replace(" ", "")) == (id == "1003")


def test_each_student_gets_their_own_pages_and_no_solution_unless_released(home):
    exam, pages = home / "named", print_exam(home / "named")
    for page in pages:
        page.image.paste(0, (300, 900, 300 + 200 * (int(page.printing.sheet) - 1000), 1100))
    scanned(exam, pages)
    grade(exam)
    ink = []
    for id in NAMES:
        pdf = exam / "grades" / "feedback" / f"{id}.pdf"
        assert "worked solution" not in text_of(pdf) and "not been marked" in text_of(pdf)
        _, *own = rendered(pdf, 40)
        assert len(own) == sum(page.printing.sheet == id for page in pages)
        ink.append([sum(page.histogram()[:60]) for page in own])
    assert max(ink[0]) < min(ink[1]) and max(ink[1]) < min(ink[2])


def test_the_printed_name_is_covered(home):
    scanned(home / "named", print_exam(home / "named", sheets=["1001"]))
    ana, box = Sitting(home / "named"), Scans(home / "named").sheets["1001"].name_box
    shown = Image.open(BytesIO(ana.get(f"{ana.path('1001', 'modes.a')}/page/0.jpg").data))
    stored = Image.open(Scans(home / "named").pages_of("1001")[0].image)
    inside = [round(at * side) for at, side in zip(box[1:], 2 * shown.size, strict=True)]
    assert (
        stored.convert("L").crop(inside).getextrema()[0]
        < 130
        < shown.convert("L").crop(inside).getextrema()[0]
    )


def test_nothing_is_covered_under_a_template_that_tells_no_positions(home):
    sheet = re.sub(
        r"<< position\(.*?\) >>", "", (TEMPLATES / "typst" / "sheet.typ").read_text(encoding="utf-8")
    )
    save(home / "own" / "typst" / "sheet.typ", sheet)
    exam, options = (
        home / "plain",
        {"seed": 1, "engine": "typst", "scannable": True, "templates": home / "own"},
    )
    make(home / "quiz.toml", roster=home / "class.csv", out=exam, **options)
    scanned(exam, print_exam(exam, sheets=["1001"]))
    ana = Sitting(exam)
    shown = Image.open(BytesIO(ana.get(f"{ana.path('1001', 'modes.a')}/crop/0.jpg").data))
    stored = Image.open(Scans(exam).pages_of("1001")[0].image)
    assert shown.size == stored.size and ImageChops.difference(shown, stored).getextrema()[1] < 60


def test_a_late_page_or_a_new_problem_needs_another_look(home):
    exam, pages = home / "named", print_exam(home / "named", sheets=["1001"])
    scanned(exam, pages[1:])
    ana = Sitting(exam)
    assert "has not been scanned" in ana.page("1001", "modes.a")
    ana.press("1001", "modes.a", points=0)
    assert grade(exam).missing == ("1002", "1003") and gradebook(exam)["1001"]["modes.a"] == "0"
    scanned(exam, pages[:1], "late.pdf")
    assert any("another look" in text for text in grade(exam).warnings)
    assert gradebook(exam)["1001"]["modes.a"] == "" and "another look" in ana.page("1001", "modes.a")
    ana.press("1001", "modes.a", points=2)
    assert grade(exam).totals["1001"] == 2
    bank = save(home / "quiz.toml", BANK.replace("distinct", "complex"))
    with repeatable_codes():
        make(bank, roster=home / "class.csv", out=exam, seed=1, engine="typst", scannable=True, force=True)
    assert grade(exam).totals["1001"] == 0 and gradebook(exam)["1001"]["modes.a"] == ""


def test_typed_answers_count_beside_paper(home):
    exam = home / "named"
    scanned(exam, print_exam(exam, sheets=["1001"]))
    key = rows_of(exam / "key.csv")[0]["modes.a"]
    graded = grade(exam, save(home / "in.csv", [["id", "modes.a"], ["1001", key]]))
    assert (graded.totals["1001"], graded.pending, graded.to_mark) == (2, {"1001": 8}, 2)
    assert list(Sitting(exam).desk.stacks) == ["modes.b", "modes.c"]


@pytest.mark.parametrize("typed", ["", "100", "Nobody", "Ada Li"])
def test_a_page_is_placed_only_with_one_student(home, typed):
    exam, [page, *_] = home / "named", print_exam(home / "named", sheets=["1001"])
    page.image = torn(page.image, 0, 1, 2, 3)
    scanned(exam, [page])
    assert Sitting(exam).post(f"pages/{Scans(exam).unknown()[0].id}", sheet=typed, number="1")["error"]
    assert Scans(exam).unknown()


def test_a_name_that_contradicts_typed_answers_is_not_kept(home):
    exam = home / "lettered"
    scanned(exam, print_exam(exam, sheets=["A"]))
    grade(exam, save(home / "in.csv", "id,variant,modes.a\n1001,B,1\n"))
    ana = Sitting(exam)
    assert "version B" in ana.post("names", sheet="A", student="Ada")["error"]
    assert Scans(exam).student_of("A") is None and ana.get("names").status_code == 200


def test_comments_too_long_for_the_margin_follow_the_pages(home):
    exam = home / "named"
    scanned(exam, print_exam(exam, sheets=["1001"]))
    ana = Sitting(exam)
    for word in ("alpha", "omega"):
        ana.press("1001", "modes.a", new_comment=f"{word} " * 300)
    grade(exam)
    text = text_of(exam / "grades" / "feedback" / "1001.pdf")
    assert text.partition("follow your pages")[2].count("omega") == text.count("alpha") == 300


@pytest.mark.quick
def test_lettered_sheets_are_named_by_keyboard_and_keep_their_marks(home, browser):
    exam, pages = home / "lettered", print_exam(home / "lettered", sheets=["A", "B"])
    write_name(pages, "A", "Cy Young")
    write_name(pages, "B", "Ada Lovelace")
    scanned(exam, pages)
    Sitting(exam).press("A", "modes.c", points=5)
    unnamed = grade(exam)
    assert unnamed.totals["A"] == 5 and any("no student yet" in text for text in unnamed.warnings)
    with desk_command(exam) as (_, address):
        visitor = Visitor(browser, address.rsplit("/", 2)[0], "desktop")
        page, keys = visitor.page, Keyboard(visitor.page)
        page.goto(address)
        keys.press("m")
        visitor.audit()
        keys.enter("cy")
        keys.enter("1003")
        expect(page.get_by_role("status")).to_contain_text("has sheet A already")
        keys.press("ControlOrMeta+A")
        keys.enter("lovel")
        expect(page.get_by_role("status")).to_contain_text("belongs to Ada Lovelace")
        page.context.close()
    graded = grade(exam)
    assert graded.totals == {"1001": 0, "1002": 0, "1003": 5} and graded.missing == ("1002",)
    assert [gradebook(exam)[id]["variant"] for id in NAMES] == ["B", "", "A"]
    assert sorted(path.name for path in exam.glob("grades/feedback/*.pdf")) == ["1001.pdf", "1003.pdf"]

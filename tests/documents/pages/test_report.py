import re

from ltigrade.documents.pages.report import class_report_html, report_css
from ltigrade.exams.marking.records.marked_sheets import MarkedSheet, PartMark
from ltigrade.workflows.grading.grade import grade
from tests.exams.classroom import everyone, issue, right, save, wide


def sheet(number, share, mistakes=()):
    verdict = "blank" if share is False else "incorrect"
    return MarkedSheet(
        f"s{number}", "<b>Al</b>", "A", (PartMark("q.a", 10, share and float(share), verdict, mistakes),)
    )


def section(page, name):
    return " ".join(
        re.sub("<[^>]+>", " ", re.search(f'<section id="{name}">.*?</section>', page, re.S)[0]).split()
    )


def test_the_figures_of_a_class():
    sheets = [
        sheet(1, 1),
        sheet(2, 0.3, ("transposed",)),
        sheet(3, 0.35, ("transposed",)),
        sheet(4, False),
    ]
    page = class_report_html("Quiz", sheets, explanations={("q.a", "transposed"): "Rows for columns."})
    assert "maximum: 0, 0, 0, 2, 0, 0, 0, 0, 0, 1" in page
    assert "median 3.5" in page
    assert "55%" in section(page, "parts")
    assert "Transposed Rows for columns. q.a 2" in section(page, "mistakes")


def test_an_odd_version_is_named():
    def sat(number):
        version, share = ("B", 0.1) if number % 3 == 0 else ("A", 0.9)
        return MarkedSheet(str(number), "", version, (PartMark("q.a", 10, share, "partial"),))

    shown = section(class_report_html("Quiz", [sat(number) for number in range(60)]), "variants")
    assert "Variant B, the whole sheet: 20 students averaged 10% where 90% was expected." in shown


def test_the_page_is_self_contained_and_text_stays_text():
    page = class_report_html("<script>", [sheet(1, 1)], notices=["<img src=x>"])
    assert not re.search(r"<(script|img|link|b)\b|url\(|https?:| style=", page)


def test_with_a_stylesheet_there_is_no_inline_style():
    assert "<style" not in class_report_html("Quiz", [], stylesheet="/report.css")
    assert ".figures" in report_css()


def test_an_answer_that_is_right_for_a_neighbour_is_shown(tmp_path):
    issue(tmp_path)
    retyped = right("s4")["modes.c"].replace("exp(", "e^(").replace("*", " ")
    changes = {"007": {"modes.c": retyped}, "s3": {"modes.a": right("s4")["modes.a"]}}
    graded = grade(tmp_path, save(tmp_path / "in.csv", wide(everyone(changes))))
    shown = section((graded.folder / "report.html").read_text(encoding="utf-8"), "coincidences")
    assert shown.endswith("Right for 007 José Núñez modes.c s4 Bo Wu")


def test_the_report_and_its_feedback_pages_fit_a_phone(tmp_path, browser):
    issue(tmp_path)
    graded = grade(
        tmp_path, save(tmp_path / "in.csv", wide(everyone({"s3": {"det.a": "(" * 900}}))), solutions=True
    )
    page = browser.new_page(viewport={"width": 380, "height": 700})
    page.goto((graded.folder / "report.html").as_uri())
    page.click("#students summary")
    assert page.evaluate("document.documentElement.scrollWidth") == 380
    page.click("#students >> text=s3")
    assert "Al Ng" in page.title()
    assert page.evaluate("document.documentElement.scrollWidth") == 380
    page.close()

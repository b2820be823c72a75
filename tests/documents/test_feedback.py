import pytest

from ltigrade.workflows.grading.grade import grade
from tests.documents.pdfs import page_texts
from tests.exams.classroom import issue, right, save, wide

ANSWERS = {
    "modes.a": "<script>#alert(1)</script>",
    "modes.c": "[2e^-t - e^-2t, 2e^-2t - 2e^-t; e^-t - e^-2t, 2e^-2t - e^-t]",  # transposed
    "det.a": "1/3",
}


@pytest.fixture
def feedback(tmp_path):
    issue(tmp_path)
    answers = save(tmp_path / "in.csv", wide([("007", ANSWERS), ("s3", right("s3"))]))
    return lambda **options: grade(tmp_path, answers, **options).folder / "feedback"


def test_a_page_shows_what_was_typed_read_and_earned(feedback):
    page = (feedback() / "007.html").read_text(encoding="utf-8")
    _, unreadable, blank, transposed, correct = page.split("<article")
    assert "&lt;script&gt;" in unreadable
    assert "Awaiting review" in unreadable
    assert "Not answered" in blank
    assert ANSWERS["modes.c"] in transposed
    assert '<p class="remark">' in transposed
    assert "2 / 2" in correct
    assert "<mfrac>" in correct.partition("Read as")[2]


def test_solutions_are_shown_only_while_released(feedback):
    assert (feedback(solutions=True) / "s4.html").read_text(encoding="utf-8").count("Worked solution") == 4
    assert "Worked solution" not in (feedback() / "s4.html").read_text(encoding="utf-8")


def test_a_pdf_on_request_which_does_not_outlive_its_marks(feedback):
    path = feedback(pdf=True) / "007.pdf"
    text = " ".join(page_texts(path))
    assert all(fact in text for fact in ("José Núñez", "#alert(1)", "Awaiting review"))
    feedback()
    assert not path.exists()


def test_a_character_that_no_font_has_is_reported_with_its_pdf(tmp_path):
    issue(tmp_path)
    answers = save(tmp_path / "in.csv", wide([("007", {"det.a": "\U0010fff0"})]))
    (warning,) = [text for text in grade(tmp_path, answers, pdf=True).warnings if "glyph" in text]
    assert "007.pdf" in warning and "U+10FFF0" in warning

import shutil

import pytest

from ltigrade.errors import InputError
from ltigrade.exams.store import load_exam
from ltigrade.workflows.making.key import write_key
from ltigrade.workflows.making.make import make
from tests.documents.pdfs import ENGINES, need, page_texts
from tests.workflows.making.course import Course


@pytest.mark.parametrize("engine", ENGINES)
def test_the_exam_file_alone_gives_the_key_that_make_gives(engine, tmp_path, monkeypatch):
    need(engine)
    course = Course(tmp_path)
    course.make(engine=engine)
    alone = shutil.copy(course.out / "exam.json", tmp_path)
    monkeypatch.chdir(tmp_path)
    for who in ("B", load_exam(alone).variants[1].code.lower()):
        path, warnings = write_key(alone, who, None, engine, None)
        assert (path.name, warnings) == ("key-b.pdf", [])
        assert page_texts(path) == page_texts(course.out / "keys" / "b.pdf")


def test_a_copy_has_the_key_of_its_version(tmp_path):
    course = Course(tmp_path)
    course.make(variants=2, keys="none")
    path, _ = write_key(course.out, "b-2", tmp_path, "typst", None)
    assert path == tmp_path / "key-B.pdf"
    assert "Variant B" in page_texts(path)[0]
    with pytest.raises(InputError, match="lettered versions, and '007' is none"):
        write_key(course.out, "007", tmp_path, "typst", None)


def test_a_key_replaces_nothing_but_a_pdf(tmp_path):
    course = Course(tmp_path)
    course.make(keys="none")
    before = course.files()
    with pytest.raises(InputError, match="A key is a PDF"):
        write_key(course.out, "b", course.out / "exam.json", "typst", None)
    assert course.files() == before


@pytest.mark.parametrize(
    ("who", "engine", "message"), [("07", "typst", "Did you mean '007'"), ("b", "none", "no engine 'none'")]
)
def test_a_bad_request_is_refused(tmp_path, who, engine, message):
    course = Course(tmp_path)
    course.make(keys="none")
    with pytest.raises(InputError, match=message):
        write_key(course.out, who, tmp_path / "key.pdf", engine, None)
    assert not (tmp_path / "key.pdf").exists()


def test_a_brief_key_does_not_repeat_an_earlier_answer(tmp_path):
    make("nonlinear", variants=1, seed="1", out=tmp_path, engine="none", keys="brief")
    source = (tmp_path / "tex" / "keys.tex").read_text("utf-8")
    assert "x_{e}" in source or "x_e" in source
    assert r"\text{equilibria}" not in source

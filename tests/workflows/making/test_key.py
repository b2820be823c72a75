import shutil

import pytest

from ltigrade.errors import InputError
from ltigrade.exams.store import load_exam
from ltigrade.workflows.making.key import write_key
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


@pytest.mark.parametrize(
    ("who", "engine", "message"), [("07", "typst", "Did you mean '007'"), ("b", "none", "no engine 'none'")]
)
def test_a_bad_request_is_refused(tmp_path, who, engine, message):
    course = Course(tmp_path)
    course.make(keys="none")
    with pytest.raises(InputError, match=message):
        write_key(course.out, who, tmp_path / "key.pdf", engine, None)
    assert not (tmp_path / "key.pdf").exists()

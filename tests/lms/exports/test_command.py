import subprocess
import sys

import pytest

from ltigrade.cli.export import export
from ltigrade.errors import InputError
from ltigrade.exams.store import save_exam
from tests.lms.exports.quizzes import exam_of, part


@pytest.fixture
def folder(tmp_path):
    parts = [part("determinant", A="[2]"), part("jordan_blocks", "b", algebraic="4", geometric="2")]
    save_exam(exam_of(parts), tmp_path)
    return tmp_path


def test_it_says_what_was_left_out(folder, capsys):
    export("moodle", folder)
    printed = capsys.readouterr()
    assert (folder / "moodle.xml").is_file() and "moodle.xml" in printed.out
    assert "q.b (jordan_blocks), worth 1 point, is not exported" in printed.err


def test_out_is_a_file_or_a_folder(folder):
    export("qti", folder, folder / "new" / "canvas.zip")
    export("qti", folder / "exam.json", folder / "new")
    assert sorted(path.name for path in (folder / "new").iterdir()) == ["canvas.zip", "qti.zip"]


@pytest.mark.parametrize(
    ("format", "out", "visibility", "message"),
    [
        ("moodel", None, None, "moodle"),
        ("canvas", None, None, "imports 'qti'"),
        ("moodle", "exam.json", None, "left alone"),
        ("moodle", None, "hidden", "is for gradescope"),
        ("gradescope", None, "after_due", "after_due_date"),
    ],
)
def test_bad_input_writes_nothing(folder, format, out, visibility, message):
    with pytest.raises(InputError, match=message):
        export(format, folder, out and folder / out, visibility)
    assert [path.name for path in folder.iterdir()] == ["exam.json"]


def test_the_lms_extra_is_not_needed():
    program = (
        "import sys, ltigrade.cli.export\n"
        "from ltigrade.lms.exports import gradescope, moodle, qti\n"
        "found = {'alembic', 'jwt', 'pylti1p3', 'requests', 'sqlalchemy'} & set(sys.modules)\n"
        "assert not found, found"
    )
    subprocess.run([sys.executable, "-c", program], check=True)

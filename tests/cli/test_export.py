import subprocess
import sys

import pytest

from ltigrade.cli.export import export
from ltigrade.errors import InputError
from ltigrade.exams.store import save_exam
from ltigrade.workflows.grading.grade import grade
from tests.exports.quizzes import exam_of, part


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


def test_what_the_grading_changed_is_exported(folder, capsys):
    (folder / "answers.csv").write_text("id,q.a\ns0,2\n", encoding="utf-8")
    grade(folder, folder / "answers.csv", points={"q.a": 7}, tolerance={"q.a": "1digit"}, drop="q.b")
    export("moodle", folder)
    printed = capsys.readouterr()
    assert "q.a is worth 7; the tolerance of q.a is 1 digit; q.b is dropped" in printed.out
    assert (printed.out.splitlines()[2].split()[-1], printed.err) == ("7", "")
    assert "1 significant digit" in (folder / "moodle.xml").read_text(encoding="utf-8")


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
        "from ltigrade.exports import gradescope, moodle, qti\n"
        "found = {'alembic', 'jwt', 'pylti1p3', 'requests', 'sqlalchemy'} & set(sys.modules)\n"
        "assert not found, found"
    )
    subprocess.run([sys.executable, "-c", program], check=True)

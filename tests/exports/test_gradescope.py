"""The zip's own scripts, run in a temporary folder. pip installs from wheels packed here, with no index."""

import json
import os
import shutil
import subprocess
import sys
import zipfile
from importlib.metadata import distribution
from importlib.util import find_spec
from pathlib import Path

import pytest
from msgspec.structs import replace

import ltigrade
from ltigrade.errors import InputError
from ltigrade.exams.store import load_exam, save_exam
from ltigrade.exports.autograder import run
from ltigrade.exports.gradescope import export_gradescope
from ltigrade.grading.options import Credit, Options
from ltigrade.grading.result import Result
from ltigrade.problems.problem import Problem
from ltigrade.resources import TEMPLATES
from tests.exams.samples import EXAM, SAMPLES
from tests.exports.quizzes import exam_of, part, unzipped
from tests.files.texts.test_documents import docx
from tests.needs import require

ADA = "id: s0\nq.a: -1, -2\nq.b: 2\n"

# An image's Python 3.10: too old to be chosen. Its pip delivers a uv, which finds the Python of this test.
OLD_PYTHON = """#!/bin/sh
[ "$1 $2 $3" = "-m pip install" ] || exit 1
mkdir -p tools/bin
printf '#!/bin/sh\\necho "$@" >> uv.log\\n[ "$2" = install ] || echo "%s"\\n' "$NEWER" > tools/bin/uv
chmod +x tools/bin/uv
"""


def class_exam(emails=("ada@uni.example", "bo@uni.example")):
    matrices = ("[0, 1; -2, -3]", "[0, 1; -12, -7]")
    exam = exam_of(*([part("eigenvalues", "a", 3, A=A), part("determinant", "b", 2, A=A)] for A in matrices))
    named = zip(exam.variants, emails, strict=True)
    return replace(exam, variants=tuple(replace(v, email=email, name="Private Name") for v, email in named))


def submit(root, files, emails=("Ada@Uni.example",)):
    for name, content in files.items():
        path = root / "submission" / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
    users = [{"email": email, "id": 7, "name": "N"} for email in emails]
    (root / "submission_metadata.json").write_text(json.dumps({"users": users}), encoding="utf-8")


def results_in(root):
    return json.loads((root / "results" / "results.json").read_text(encoding="utf-8"))


@pytest.fixture
def marked(tmp_path):
    def marked(files, **metadata):
        save_exam(class_exam(), tmp_path / "source")
        submit(tmp_path, files, **metadata)
        run(tmp_path, "after_published")
        return results_in(tmp_path)

    return marked


@pytest.fixture(scope="module")
def wheels(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheels")
    for line in unzipped(export_gradescope(class_exam(), "visible"))["requirements.txt"].decode().split():
        name, version = line.split("==")
        with zipfile.ZipFile(folder / f"{name.replace('-', '_')}-{version}-py3-none-any.whl", "w") as wheel:
            for file in distribution(name).files:
                if file.parts[0] != ".." and file.suffix != ".pyc":
                    wheel.write(file.locate(), file.as_posix())
    return folder


@pytest.mark.parametrize("old_image", [False, pytest.param(True, marks=pytest.mark.slow)])
def test_the_scripts_mark_a_submission(tmp_path, wheels, old_image):
    require(os.name == "posix" and shutil.which("bash") and find_spec("pip"), "needs bash and pip")
    root, commands = tmp_path / "auto grader", tmp_path / "bin"
    source = root / "source"
    (tmp_path / "a.zip").write_bytes(export_gradescope(class_exam(), "after_due_date").content)
    with zipfile.ZipFile(tmp_path / "a.zip") as archive:
        for entry in archive.infolist():
            Path(archive.extract(entry, source)).chmod(entry.external_attr >> 16 & 0o777)
    commands.mkdir()
    for name in ("bash", "cat", "chmod", "dirname", "mkdir"):
        (commands / name).symlink_to(shutil.which(name))
    (commands / "python3").write_text(OLD_PYTHON if old_image else '#!/bin/sh\nexec "$NEWER" "$@"\n', "utf-8")
    (commands / "python3").chmod(0o755)
    environment = {
        "PATH": str(commands),
        "HOME": str(tmp_path),
        "NEWER": sys.executable,
        "PIP_CONFIG_FILE": os.devnull,
        "PIP_NO_INDEX": "1",
        "PIP_COMPILE": "0",
        "PIP_FIND_LINKS": wheels.as_uri(),
        "PIP_DISABLE_PIP_VERSION_CHECK": "1",
    }

    def execute(script):
        subprocess.run([script], cwd=root, env=environment, check=True, timeout=300)

    execute(source / "setup.sh")
    assert (source / "uv.log").exists() == old_image
    # Not UTF-8, so that the last of the libraries is needed too.
    submit(root, {"answers.txt": "name: Zoë Müller\nq.a: -2, -1\nq.b: 3\n".encode("cp1252")})
    execute(shutil.copy(source / "run_autograder", root))
    results = results_in(root)
    assert results["score"] == 3 and results["visibility"] == "after_due_date"
    scores = [(test["name"], test["score"], test["max_score"]) for test in results["tests"][1:]]
    assert scores == [("q.a", 3, 3), ("q.b", 0, 2)]

    # Documents need no library beyond those.
    (root / "submission" / "answers.txt").unlink()
    submit(root, {"mine.docx": docx("<r><t>1a) -1, -2</t><br/><t>1b) 2</t></r>")})
    execute(source / "run_autograder")
    assert results_in(root)["score"] == 5

    # It is the zip's copy that runs, and its failure still leaves results.
    shutil.rmtree(source / "ltigrade" / "grading")
    execute(source / "run_autograder")
    assert "nothing has been marked" in results_in(root)["output"]


def test_an_installed_wheel_exports_the_same_zip(tmp_path):
    package = tmp_path / "site" / "ltigrade"
    shutil.copytree(Path(ltigrade.__file__).parent, package, ignore=shutil.ignore_patterns("static", "_data"))
    shutil.copytree(TEMPLATES / "exports", package / "_data" / "templates" / "exports")
    (package / "only_here.py").touch()
    save_exam(class_exam(), tmp_path / "quiz")
    command = [sys.executable, "-m", "ltigrade", "export", "gradescope", "../quiz"]
    subprocess.run(command, cwd=package.parent, check=True)
    with zipfile.ZipFile(tmp_path / "quiz" / "gradescope.zip") as archive:
        names = set(archive.namelist())
    assert names ^ set(unzipped(export_gradescope(class_exam(), "visible"))) == {"ltigrade/only_here.py"}


def test_names_and_the_seed_stay_at_home():
    stored = json.loads(unzipped(export_gradescope(class_exam(), "visible"))["exam.json"])
    assert stored["seed"] == "" and "Private Name" not in str(stored)


def test_the_email_picks_the_variant_and_a_typed_id_does_not(marked):
    results = marked({"s0.txt": ADA + "email: ada@uni.example\n"}, emails=["bo@uni.example"])
    assert results["score"] == 0 and results["extra_data"]["variant"] == "C1"
    assert "an id that is not yours" in results["tests"][0]["output"]


@pytest.mark.parametrize(("visibility", "quoted"), [("visible", False), ("after_due_date", True)])
def test_the_key_is_not_quoted_while_students_can_submit_again(tmp_path, visibility, quoted):
    save_exam(exam_of([part("determinant", A="[4711]", options={"feedback": "full"})]), tmp_path / "source")
    submit(tmp_path, {"mine.txt": "q.a: 1"}, emails=["s0@uni.example"])
    run(tmp_path, visibility)
    output = results_in(tmp_path)["tests"][1]["output"]
    assert ("Not correct" in output, "4711" in output) == (True, quoted)


def test_an_unreadable_answer_is_flagged_at_once(marked):
    results = marked({"a.txt": "q.a: -1, -2\nq.b: (1 + <b>\n"})
    receipt, _, test = results["tests"]
    assert (
        results["score"] == 3 and results["extra_data"]["unmarked"] == ["q.b"] and "q.b" in results["output"]
    )
    assert (receipt["visibility"], receipt["status"]) == ("visible", "failed")
    assert "q.b could not be read" in receipt["output"]
    assert test["name"] == "q.b (not marked yet)" and "not been marked wrong" in test["output"]
    assert results["output_format"] == results["test_output_format"] == "text"


def test_an_undecided_answer_is_flagged(marked, monkeypatch):
    monkeypatch.setattr(Problem, "check", lambda *_: Result("undecided", None, feedback="Too close to call."))
    results = marked({"a.txt": ADA})
    assert results["extra_data"]["unmarked"] == ["q.a", "q.b"]
    assert "Too close to call." in results["tests"][1]["output"]


def test_what_shows_at_once_is_the_same_for_right_and_wrong(marked):
    right, wrong = marked({"a.txt": ADA}), marked({"a.txt": ADA.replace("2", "5")})
    assert right["score"] == 5 > wrong["score"]
    assert [test["visibility"] for test in right["tests"]] == ["visible", *["after_published"] * 2]
    assert right["tests"][0] == wrong["tests"][0]


@pytest.mark.parametrize(
    "files",
    [
        {"work/Answers.TXT": ADA.encode("utf-16"), "scan.pdf": b"%PDF-\0", "__MACOSX/a.txt": "q.b: 9"},
        {"answers": ADA},
        {"blank.txt": "q.a:\nq.b:\n", "mine.txt": ADA, "copy.txt": ADA, "readme.txt": "Hello"},
    ],
)
def test_the_answer_file_is_found(marked, files):
    assert marked(files)["score"] == 5


@pytest.mark.parametrize(
    ("files", "emails", "message"),
    [
        ({}, ["ada@uni.example"], "No answer file"),
        ({"scan.pdf": b"%PDF-1.7\0"}, ["ada@uni.example"], "No answer file"),
        ({"a.txt": "x" * 3_000_000}, ["ada@uni.example"], "over the limit"),
        ({"a.txt": ADA, "b.txt": "q.b: 7"}, ["ada@uni.example"], "different answers: a.txt, b.txt"),
        ({"a.txt": ADA}, ["ada@elsewhere.example"], "No sheet was made for ada@elsewhere.example"),
        ({"a.txt": ADA}, ["ada@uni.example", "bo@uni.example"], "group submission"),
        ({"a.txt": ADA}, [], "whose submission"),
    ],
)
def test_a_submission_that_cannot_be_marked_says_why(marked, files, emails, message):
    results = marked(files, emails=emails)
    (receipt,) = results["tests"]
    assert results["score"] == 0 and receipt["visibility"] == "visible" and message in receipt["output"]


@pytest.mark.parametrize(("emails", "message"), [(("", ""), "has no emails"), (("a@x", "A@x"), "s0, s1")])
def test_a_class_that_emails_cannot_tell_apart_is_refused(emails, message):
    with pytest.raises(InputError, match=message):
        export_gradescope(class_exam(emails), "visible")


@pytest.mark.parametrize("path", sorted((SAMPLES / "documents").glob("*.docx")), ids=lambda path: path.name)
def test_a_word_file_is_marked_though_the_blank_form_comes_with_it(tmp_path, path):
    save_exam(load_exam(EXAM), tmp_path / "source")
    submit(tmp_path, {path.name: path.read_bytes(), "1002.txt": "id: 1002\nmodes.a:\n"}, ["jose@example.edu"])
    run(tmp_path, "visible")
    assert results_in(tmp_path)["score"] == 9


@pytest.mark.parametrize("other", [b"%PDF-1.7", docx("<r><t>1b) 2</t></r>")], ids=["scan", "word"])
def test_a_part_that_may_be_in_another_file_is_not_marked(marked, other):
    results = marked({"a.txt": "1a) -1, -2", "rest": other})
    assert (results["score"], results["extra_data"]["unmarked"]) == (3, ["q.b"])
    assert "It may be in rest" in results["tests"][0]["output"]


def test_a_student_with_no_email_is_named():
    assert "no email: s1." in export_gradescope(class_exam(("a@x", "")), "visible").warnings[0]


@pytest.mark.parametrize("level", ["hint", "verdict"])
def test_working_is_checked_and_earns_its_credit(tmp_path, level):
    options = Options(feedback=level, credit=Credit(working=0.8, entries=0))
    (sheet,) = exam_of([replace(part("expm", "a", 3, A="[0, 1; -2, -3]"), options=options)]).variants
    save_exam(replace(class_exam(), variants=(replace(sheet, email="ada@uni.example"),)), tmp_path / "source")
    submit(tmp_path, {"a.txt": "q.a: p(s) = s^2 + 3s + 2\ntrace(A) = 3\n[t, t; t, t^2]"})
    run(tmp_path, "visible")
    _, test = results_in(tmp_path)["tests"]
    assert 0 < test["score"] < 0.8 * 3
    assert ("1. [correct] p(s) = s^2 + 3s + 2\n2. [slip]" in test["output"]) == (level == "hint")

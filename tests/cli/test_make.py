import json
import re
import signal
import sys
from pathlib import Path

import pytest
import sympy as sp

from ltigrade.cli.app import main
from ltigrade.exams.bank.bank import bundled_names, bundled_text
from ltigrade.problems.core.registry import all_types
from ltigrade.progress import watching
from tests.exams.banks import bank_text


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Runs a command in an empty folder, and gives its exit status, output and messages."""
    monkeypatch.chdir(tmp_path)

    def command(line):
        monkeypatch.setattr(sys, "argv", ["ltigrade", *line.split()])
        with pytest.raises(SystemExit) as stop:
            main()
        return stop.value.code or 0, *capsys.readouterr()

    return command


def test_the_demo_grades_its_samples_and_can_be_run_again(run, tmp_path):
    for _ in range(2):
        status, out, _ = run("demo --out trial --engine none")
        assert status == 0
    marks = [float(line.split(" of 20")[0].split()[-1]) for line in out.splitlines() if " of 20" in line]
    careful, hasty, untidy, neighbour = marks
    assert careful == 20 > hasty > neighbour
    assert untidy == 18
    places = [line.split()[0] for line in out.splitlines() if line.startswith("  trial")]
    assert len(places) == 6
    assert all((tmp_path / place).exists() for place in places)


def test_the_command_that_init_suggests_works_and_the_demo_leaves_its_exam_alone(run):
    suggested = run("init week3")[1].splitlines()[-1].removeprefix("  ltigrade ")
    status, out, errors = run(f"{suggested} --engine none")
    assert (status, errors) == (0, "")
    assert "Spread of effort" in out
    status, _, errors = run("demo --out week3/exam")
    assert status == 2
    assert "an exam of your own" in errors


def test_init_replaces_no_edited_file(run, tmp_path):
    (tmp_path / "roster.csv").write_text("mine", encoding="utf-8")
    assert run("init")[0] == 2
    assert [path.read_text(encoding="utf-8") for path in tmp_path.iterdir()] == ["mine"]


def test_init_copies_a_bundled_bank_beside_the_roster_that_is_there(run, tmp_path):
    (tmp_path / "roster.csv").write_text("mine", encoding="utf-8")
    assert run("init --bank midterm")[0] == 0
    assert (tmp_path / "midterm.toml").read_text(encoding="utf-8") == bundled_text("midterm")
    assert (tmp_path / "roster.csv").read_text(encoding="utf-8") == "mine"
    assert "midterm" in run("init --bank ../midterm")[2]


def test_list_names_every_type_method_and_bank(run):
    listed = set(run("list")[1].replace(",", "").split())
    methods = {method for kind in all_types().values() for method in kind.methods}
    assert {*all_types(), *methods, *bundled_names()} <= listed


def test_list_fits_the_terminal(run, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    assert max(map(len, run("list")[1].splitlines())) <= 80


def test_generate_prints_requests_and_keeps_warnings_apart(run):
    status, out, errors = run("generate expm --structure J1(-2) --count 2")
    assert status == 0
    assert [json.loads(line)["answer"] for line in out.splitlines()] == ["exp(-2*t)"] * 2
    assert errors.startswith("Warning: Only 1 different")


def test_an_impossible_request_exits_with_2_and_a_reason(run):
    status, out, errors = run("generate expm --structure complex --size 1")
    assert (status, out) == (2, "")
    assert "needs size 2 or more" in errors


def test_preview_shows_each_variant_with_its_key_and_writes_nothing(run, tmp_path):
    (tmp_path / "quiz.toml").write_text(bank_text("size = 2", "determinant"))
    status, out, errors = run("preview quiz.toml --variants 4 --seed 1")
    assert (status, errors) == (0, "")
    shown = re.findall(
        r"⎡(.*)⎤\s+⎣(.*)⎦.*?Key:[^=]*= (-?\d+)", out.replace("─", "\0").replace("\n", " ").replace("\0", "\n")
    )
    assert len(set(shown)) == 4
    for top, bottom, key in shown:
        assert sp.Matrix([top.split(), bottom.split()]).det() == int(key)
    assert run("preview quiz.toml --variants 4 --seed 1")[1] == out
    assert [path.name for path in tmp_path.iterdir()] == ["quiz.toml"]


def test_preview_warns(run, tmp_path):
    (tmp_path / "quiz.toml").write_text(bank_text(part='[[problem.part]]\ntype = "recover_a"'))
    assert "gives away" in run("preview quiz.toml")[2]


def test_preview_shows_a_fixed_problem_once(run, tmp_path):
    (tmp_path / "quiz.toml").write_text(bank_text('given.A = "[1]"'))
    out = run("preview quiz.toml")[1]
    assert (out.count("Key:"), out.count("the only variant")) == (1, 1)


def test_preview_shows_one_problem_even_from_a_pool(run):
    assert set(re.findall(r"^(\w+)\.\w \[", run("preview midterm --problem pair")[1], re.MULTILINE)) == {
        "pair"
    }
    status, _, errors = run("preview midterm --problem pare")
    assert (status, "pair" in errors) == (2, True)
    assert run("preview midterm --variants 0")[0] == 2


def test_the_announcement_reaches_a_pipe_while_bars_are_shown(run, monkeypatch):
    monkeypatch.setenv("FORCE_COLOR", "1")
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    status, out, _ = run("make midterm --variants 1 --engine none --keys none --out exam")
    assert (status, out.splitlines()[0]) == (0, f"The sheets are ready: {Path('exam/tex/sheets.tex')}.")


def test_a_run_that_is_told_to_end_leaves_nothing(run, tmp_path):
    with watching(lambda *_: signal.raise_signal(signal.SIGTERM)):
        status, *_ = run("make midterm --variants 1 --engine none --out exam")
    assert (status, list(tmp_path.iterdir())) == (128 + signal.SIGTERM, [])

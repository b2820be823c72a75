import json
import sys

import pytest

from ltigrade.cli.app import main
from ltigrade.exams.bank.bank import bundled_names
from ltigrade.problems.core.registry import all_types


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
    assert untidy == 12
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


def test_list_names_every_type_method_and_bank(run):
    listed = set(run("list")[1].replace(",", "").split())
    methods = {method for kind in all_types().values() for method in kind.methods}
    assert {*all_types(), *methods, *bundled_names()} <= listed


def test_generate_prints_requests_and_keeps_warnings_apart(run):
    status, out, errors = run("generate expm --structure J1(-2) --count 2")
    assert status == 0
    assert [json.loads(line)["answer"] for line in out.splitlines()] == ["exp(-2*t)"] * 2
    assert errors.startswith("Warning: Only 1 different")


def test_an_impossible_request_exits_with_2_and_a_reason(run):
    status, out, errors = run("generate expm --structure complex --size 1")
    assert (status, out) == (2, "")
    assert "needs size 2 or more" in errors

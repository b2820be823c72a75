import subprocess
import sys

from tests.exams.classroom import everyone, issue, save, wide


def run(folder, *arguments):
    command = [sys.executable, "-c", "from ltigrade.cli.app import main; main()", "grade", "exam", *arguments]
    return subprocess.run(command, cwd=folder, capture_output=True, encoding="utf-8", check=False)


def test_grading_and_regrading(tmp_path):
    issue(tmp_path / "exam")
    save(tmp_path / "in.csv", wide(everyone({"s3": {"det.a": "#NAME?"}})[:3]))
    first = run(tmp_path, "in.csv")
    assert first.returncode == 0
    assert "Graded 3 of 4 students: mean 11.3 of 12 points." in first.stdout
    assert "1 answer to settle" in first.stdout
    assert "no submission from 1 of 4: s4" in first.stderr
    second = run(tmp_path, "--points", "modes.a=3")
    assert "007 modes.a 2 -> 3 12 -> 13 the points changed from 2 to 3" in " ".join(second.stdout.split())


def test_a_setting_without_a_part_is_a_usage_error(tmp_path):
    result = run(tmp_path, "--points", "3")
    assert (result.returncode, "--points modes.a=3" in result.stderr) == (2, True)

import subprocess
import sys

import pytest

from ltigrade.parallel import in_parallel


def test_results_come_in_order_and_a_failure_is_raised():
    results = in_parallel(int, ["1", "2", "3", "4", "x", "6"])
    assert [next(results) for _ in range(4)] == [1, 2, 3, 4]
    with pytest.raises(ValueError, match="'x'"):
        next(results)


def test_a_script_needs_no_main_guard(tmp_path):
    script = tmp_path / "script.py"
    lines = [
        "from ltigrade.parallel import in_parallel",
        "print('run')",
        "print(sum(in_parallel(abs, range(-8, 0))))",
    ]
    script.write_text("\n".join(lines), encoding="utf-8")
    run = subprocess.run([sys.executable, script], capture_output=True, text=True, check=True)
    assert (run.stdout.split(), run.stderr) == (["run", "36"], "")


@pytest.mark.skipif(sys.platform == "win32", reason="Windows tells no process of its parent's end")
def test_workers_end_when_their_parent_is_killed():
    lines = [
        "import os",
        "from ltigrade.parallel import Workers",
        "print(sum((workers := Workers(2)).map(abs, range(-8, 0))), flush=True)",
        "os.kill(os.getpid(), 9)",
    ]
    # The output ends only when every process that has inherited it is gone.
    run = subprocess.run([sys.executable, "-c", "\n".join(lines)], capture_output=True, text=True, timeout=60)
    assert (run.stdout, run.returncode) == ("36\n", -9)

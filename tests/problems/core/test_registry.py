import subprocess
import sys

import pytest

from ltigrade.problems.core.registry import problem_type, topics_by_type


def test_a_name_cannot_be_listed_twice():
    with pytest.raises(TypeError, match="'rank' is listed twice"):
        topics_by_type({"one": "rank lu", "two": "rank"})


def test_a_second_class_cannot_take_a_name():
    first = problem_type("determinant")
    with pytest.raises(TypeError, match="is for the one type"):
        type("Second", (first,), {"name": "determinant"})
    assert problem_type("determinant") is first


def test_a_check_loads_only_its_own_type():
    program = (
        "import sys, ltigrade\n"
        "assert ltigrade.check('expm', {'A': '2'}, 'e^(2t)').correct\n"
        "print(*(name for name in sys.modules if name.count('.') == 4 and '.types.' in name))"
    )
    run = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True)
    assert run.stdout.split() == ["ltigrade.problems.types.continuous_time.expm"]


def test_a_plain_check_loads_nothing_for_conditions_equations_or_working():
    program = (
        "import sys, ltigrade\n"
        "assert ltigrade.check('expm', {'A': '2'}, 'e^(2t)').correct\n"
        "print(*(name.removeprefix('ltigrade.') for name in sys.modules))"
    )
    run = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True)
    assert set(run.stdout.split()).isdisjoint(
        {
            "algebra.regions.cells",
            "grading.regions",
            "notation.express.regions",
            "problems.givens.equations",
            "problems.working",
        }
    )

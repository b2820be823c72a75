import pytest

import ltigrade
from ltigrade.grading.options import Options
from ltigrade.problems.problem import problem
from ltigrade.problems.working.lines import check_working
from ltigrade.problems.working.progress import progress

A = {"A": "[0 1; -2 -3]"}
START = "p(λ) = λ^2 + 3λ + 2\nλ1 = -1\nλ2 = -2\n"
ONE_SLIP = (
    START + "v1 = [1; -1]\nv2 = [1; 2]\nT = [1 1; -1 2]\nJ = [-1 0; 0 -2]\ne^{Jt} = [e^-t 0; 0 e^(-2t)]"
)


def next_step(working):
    posed = problem("expm", A)
    method, step, _ = progress(posed, check_working(posed, working, Options()))
    return method, "".join(
        run for run in posed.solution(method).steps[step].title.runs if isinstance(run, str)
    )


@pytest.mark.parametrize(
    ("working", "method", "title"),
    [
        ("", "similarity", "characteristic polynomial"),
        (START, "similarity", "eigenvector"),
        (ONE_SLIP, "similarity", "eigenvector"),
        (
            "sI - A = [s, -1; 2, s + 3]\n(sI - A)^-1 = [s + 3, 1; -2, s]/(s^2 + 3s + 2)",
            "laplace",
            "partial fractions",
        ),
        (START + "β1 = e^-t - e^(-2t)", "cayley_hamilton", ""),
    ],
)
def test_hints_go_on_from_the_page_by_its_method(working, method, title):
    found, heading = next_step(working)
    assert found == method and title in heading


def test_credit_follows_the_sound_steps():
    def score(page, **credit):
        return ltigrade.check("expm", A, working=page, credit=credit).score

    assert score(ONE_SLIP) == 0
    assert 0.6 > score(ONE_SLIP, working=0.6) > score(START, working=0.6) > 0
    assert score("A + I = [1 1; -2 -2]\ne^{At} = T e^{Jt} T^-1\n1 + 1 = 2", working=0.6) == 0
    assert score(ONE_SLIP, working=0.6, partial=False) == 0


@pytest.mark.parametrize("page", ["T = [1 5; 7 2]\nT = [1 5; 7 2]", "q(λ) = λ^2 - 1\nλ = 1, -1"])
def test_a_false_result_earns_nothing_by_being_repeated_or_hidden(page):
    result = ltigrade.check("expm", A, working=page, credit={"working": 0.6})
    assert result.working[-1].verdict == "follows" and result.score == 0

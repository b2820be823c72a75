import pytest
from mpmath import cos, exp, quad, sin

from ltigrade.algebra.forms.signals import Signal
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.scalars import ONE, to_complex
from ltigrade.errors import InputError
from ltigrade.problems.problem import problem
from tests.problems.solved import assert_mistake, feedback_on, true_solutions

# Each as a function from 0 on, and the weights of its impulses by their times.
SIGNALS = {
    "exp(-t)": (lambda t: exp(-t), {}),
    "3*step(t)": (lambda t: 3, {}),
    "t*exp(-t) + 2": (lambda t: t * exp(-t) + 2, {}),
    "sin(2t)": (lambda t: sin(2 * t), {}),
    "exp(-t)*cos(t)": (lambda t: exp(-t) * cos(t), {}),
    "step(t) - step(t - 1)": (lambda t: int(t < 1), {}),
    "t*exp(-2t)*step(t - 1)": (lambda t: t * exp(-2 * t) * (t >= 1), {}),
    "delta(t) - exp(-2t)": (lambda t: -exp(-2 * t), {0: 1}),
    "2*delta(t - 1)": (lambda t: 0, {1: 2}),
}
PAIRS = [(h, u) for n, h in enumerate(SIGNALS) for m, u in enumerate(SIGNALS) if (m - n) % 9 in (0, 1, 5)]


def posed(text):
    return problem("convolution", dict(given.split("=", 1) for given in text.split(" | ")))


@pytest.mark.parametrize(("h", "u"), PAIRS)
def test_the_key_is_that_of_quadrature(h, u):
    convolution = problem("convolution", {"h": h, "u": u})
    y, (f, f_impulses), (g, g_impulses) = convolution.key_values()["answer"][0, 0], SIGNALS[h], SIGNALS[u]
    for t in (0.25, 1.5, 2.75):
        due = quad(lambda x, t=t: f(t - x) * g(x), sorted({0, min(1, t), max(t - 1, 0), t}))
        for other, impulses in ((g, f_impulses), (f, g_impulses)):
            due += sum(weight * other(t - at) for at, weight in impulses.items() if at < t)
        assert to_complex(y.at(ONE * int(4 * t) / 4, convolution._solved.given.domain)) == pytest.approx(
            float(due), abs=1e-9
        )
    assert {int(at): c for at, _, c in y.impulses} == {
        a + b: c * d for a, c in f_impulses.items() for b, d in g_impulses.items()
    }
    solutions = true_solutions(convolution, plots=True)
    assert [solution.method for solution in solutions] == ["convolution", "laplace"]
    assert all(solution.plots or not y.all_terms for solution in solutions)


@pytest.mark.parametrize(
    ("givens", "key"),
    [
        ("h=exp(-t) | u=1", "1 - exp(-t)"),
        ("h=1 | u=t", "t^2/2"),
        ("h=exp(-t) | u=impulse", "exp(-t)"),
        ("h=1 | u=ramp | time=continuous", "t^2/2"),
        ("h=exp(-k*t) | u=1 | time=continuous", "(1 - exp(-k*t))/k"),
        ("h=2^t | u=1 | time=discrete", "2^(k + 1) - 1"),
        ("h=2^n | u=1", "2^(k + 1) - 1"),
        ("h=t^k | u=1", "(t^(k + 1) - 1)/(t - 1)"),
        ("h=1 | u=step", "k + 1"),
    ],
)
def test_the_variable_sets_the_time_unless_that_is_given(givens, key):
    assert posed(givens).check(key).verdict == "correct"


@pytest.mark.parametrize(
    ("givens", "key"),
    [
        ("h=exp(-a*t) | u=exp(-b*t)", "(exp(-b*t) - exp(-a*t))/(a - b)"),
        ("h=exp(-t/tau)/tau | u=K", "K*(1 - exp(-t/tau))"),
        ("h=sin(w*t) | u=cos(w*t)", "t*sin(w*t)/2"),
        ("h=exp(-t) | u=delta(t - a)", "exp(a - t)*step(t - a)"),
        ("h=step(t) - step(t - T) | u=1", "t - (t - T)*step(t - T)"),
        ("h=exp(-s*t) | u=1", "(1 - exp(-s*t))/s"),
    ],
)
def test_parameters(givens, key):
    assert posed(givens).check(key).verdict == "correct"
    assert posed(givens).check(f"2*({key})").verdict != "correct"
    true_solutions(posed(givens))


def test_a_signal_that_is_zero_gives_zero():
    assert [solution.key for solution in true_solutions(posed("h=exp(-t) | u=0"))] == ["0", "0"]


@pytest.mark.parametrize(
    ("givens", "cure"),
    [
        ("h=exp(-t) | u=2^k", "Write it in t"),
        ("h=exp(-t) | u=step(t + 1) - step(t - 1)", "before t = 0"),
        ("h=delta(t + 1) | u=t", "before t = 0"),
        ("h=1/(1 + t) | u=1", "sum of polynomials"),
        ("h=[t; 1] | u=1", "one formula in t"),
        ("h=t | u=" + " + ".join(f"delta(t - {n})" for n in range(7)), "at most 6"),
    ],
)
def test_refusals_name_their_cure(givens, cure):
    with pytest.raises(InputError, match=cure):
        posed(givens)


@pytest.mark.parametrize(
    ("h", "u", "answer", "code"),
    [
        ("exp(-t)", "exp(-2t)", "exp(-3t)", "product_for_convolution"),
        ("exp(-t)", "exp(-2t)", "(1 - exp(-3t))/3", "not_reversed"),
        ("exp(-t)", "exp(-2t)", "exp(-2t) - exp(-t)", "limits_swapped"),
        ("exp(-t)", "exp(-2t)", "-exp(-2t)", "lower_limit_missing"),
        ("exp(-t)", "step(t - 1)", "1 - exp(1 - t)", "step_missing"),
        ("delta(t)", "delta(t) + t", "t", "impulse_terms_missing"),
    ],
)
def test_typical_mistakes_are_named(h, u, answer, code):
    assert_mistake("convolution", {"h": h, "u": u}, answer, code)


@pytest.mark.parametrize(
    ("u", "answer", "hint"),
    [
        ("1", "5 + t", "y(0) = 0"),
        ("1", "t", "h′(0)u(0) + h(0)u′(0)"),
        ("1 - step(t - 1)", "1 - exp(-t)", "starts at a + b"),
        ("delta(t)", "t", "leaves a copy"),
    ],
)
def test_any_other_wrong_answer_gets_a_check_to_repeat(u, answer, hint):
    assert hint in feedback_on("convolution", {"h": "exp(-t)", "u": u}, answer)


def test_a_spoiled_key_fails_verification():
    y, t = posed("h=exp(-t) | u=1 - step(t - 1)")._solved.quantity, Signal.variable()
    assert y.verify(y.value)
    late = Signal(y.value[0, 0].terms) - y.value[0, 0]
    for error in (Signal(((0 * ONE, 9, ONE),)), t * Signal.step(ONE * 5), Signal.impulse(ONE), late):
        assert not y.verify(y.value + Matrix([[error]]))

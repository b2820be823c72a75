import numpy as np
import pytest
import sympy
from scipy.integrate import solve_ivp

from ltigrade.errors import InputError
from ltigrade.exams.bank.bank import parse_bank
from ltigrade.exams.drawing.variants import draw_variant
from ltigrade.problems.problem import problem
from tests.problems.solved import assert_mistake, assert_solved, feedback_on, givens

PLANT = "A=[0 1; -2 -3] | B=[0; 1] | x0=[1; 0]"
SAMPLED = "A=[0 1; -1/6 5/6] | B=[0; 1] | x0=[1; 0] | time=discrete"
CONTINUOUS = [
    f"{PLANT} | u=1",
    f"{PLANT} | u=t^2 - 1 | C=[1 2] | D=3",
    f"{PLANT} | u=exp(-t)",
    f"{PLANT} | u=sin(2*t) | t0=1",
    f"{PLANT} | u=t*exp(-2*t) | part=forced | C=[1 0; 1 1]",
    f"{PLANT} | u=1 | part=free",
    f"{PLANT} | u=1 - step(t - 1)",
    "A=[0 2; -2 0] | B=[0; 1] | u=cos(2*t)",
    "A=[-1 1; 0 -1] | B=[1 0; 0 1] | u=[t; exp(-t)] | x0=[1; 1] | C=[1 0; 1 1] | D=[1 0; 0 0]",
    "A=[-1 2; -2 -1] | B=[1; 0] | u=1 | x0=[0; 1] | t0=-2",
    "A=[1 1; 1 0] | B=[1; 0] | u=1 | x0=[0; 1]",
    "A=[-0.5] | B=[0.2] | u=3 | x0=[1.5]",
    "A=[0 1 0; 0 0 1; -1 -3 -1] | B=[0; 0; 1] | u=1 | x0=[1; 0; 0]",
    "A=[i 1; 0 -1] | B=[0; 1] | u=cos(t) | x0=[1; 0]",
    "A=[0 1 0 0; -1 0 1 0; 0 0 0 1; 0 0 -1 0] | x0=[0; 0; 0; 1]",
]
DISCRETE = [
    f"{SAMPLED} | u=1",
    f"{SAMPLED} | u=k | C=[1 1] | D=2 | k0=3",
    f"{SAMPLED} | u=(1/2)^k",
    f"{SAMPLED} | u=delta(k) - 2*delta(k - 2)",
    f"{SAMPLED} | u=step(k - 2) | part=forced",
    f"{SAMPLED} | u=cos(pi*k/2) + delta(k - 1)",
    "A=[0 1; 0 0] | B=[0; 1] | u=2^k | x0=[1; 1] | time=discrete",
    "A=[-1 1; -1 -1] | B=[0; 1] | u=1 | x0=[1; 0] | time=discrete",
    "A=[2 1; 0 2] | B=[1 0; 1 1] | u=[2^k; 1] | x0=[1; 0] | time=discrete",
    "A=[0 1; -1 0] | B=[0; 1] | u=sin(pi*k/2) | time=discrete",
    "A=[1 1; 1 0] | x0=[1; 0] | time=discrete",
]


def type_of(given):
    return "output_response" if "C" in given else "state_response"


def oracle(text, variable="t"):
    """Plain text as a function of time, by SymPy."""
    rows = [row.split(",") if "," in row else row.split() for row in text.strip("[]").split(";")]
    rows = (
        rows if text.startswith("[") and "(" not in text else [[row] for row in text.strip("[]").split(";")]
    )
    names = {
        "i": sympy.I,
        "step": lambda x: sympy.Heaviside(x, 1),
        "delta": lambda x: sympy.KroneckerDelta(x, 0),
    }
    matrix = sympy.Matrix([[sympy.sympify(x.replace("^", "**"), names) for x in row] for row in rows])
    function = sympy.lambdify(sympy.Symbol(variable), matrix, "numpy")
    return lambda time: np.array(function(float(time)), dtype=complex)


def simulated(given, moments):
    """The response at these times after the start, by iteration or by a Runge–Kutta method."""
    discrete, part = "time" in given, given.get("part")
    origin = int(given.get("t0", given.get("k0", 0)))
    A = oracle(given["A"])(0)
    B, C, D, x = (oracle(given[name])(0) if name in given else None for name in ("B", "C", "D", "x0"))
    x = np.zeros((len(A), 1), complex) if x is None or part == "forced" else x
    u = oracle(given["u"], "k" if discrete else "t") if "u" in given and part != "free" else None

    def right(time, state):
        return A @ state.reshape(-1, 1) + (B @ u(time) if u else 0)

    times = [origin + moment for moment in moments]
    if discrete:
        states = [x]
        for k in times[:-1]:
            states.append(right(k, states[-1]))
    else:
        span = (origin, times[-1])
        run = solve_ivp(
            lambda t, y: right(t, y).ravel(), span, x.ravel(), t_eval=times, rtol=1e-9, atol=1e-10
        )
        states = [state.reshape(-1, 1) for state in run.y.T]
    for time, state in zip(times, states, strict=True):
        yield time, state if C is None else C @ state + (D @ u(time) if u and D is not None else 0)


@pytest.mark.parametrize("line", CONTINUOUS + DISCRETE)
def test_the_printed_key_follows_a_simulation_and_every_method_shows_true_steps(line):
    given = givens(line)
    discrete = "time" in given
    text = problem(type_of(given), given).key()["answer"]
    key = oracle(text if text.startswith("[") else f"[({text})]", "k" if discrete else "t")
    for time, due in simulated(given, range(8) if discrete else (0, 0.4, 1.3, 2.5)):
        assert key(time) == pytest.approx(due, rel=1e-4, abs=2e-5)
    assert_solved(type_of(given), given)


@pytest.mark.parametrize(
    ("line", "answer"),
    [
        ("A=[-2] | B=[3] | u=delta(t) | x0=[1]", "4e^(-2t)"),
        ("A=[-2] | B=[3] | u=2*delta(t - 1) + 2", "3 - 3e^(-2t) + 6e^(-2(t - 1))*step(t - 1)"),
        ("A=[-2] | B=[3] | C=[2] | D=[5] | u=delta(t)", "6e^(-2t) + 5delta(t)"),
        ("A=[0 1; 0 0] | B=[0; 1/m] | C=[1 0] | u=t^2", "t^4/(12m)"),
        ("A=[0 omega; -omega 0] | B=[0; 1] | u=1", "[(1 - cos(omega*t))/omega; sin(omega*t)/omega]"),
        ("A=[a] | B=[1] | u=1 | time=discrete", "(1 - a^k)/(1 - a)"),
        ("A=[-1] | x0=[2] | t0=a", "2e^(a - t)"),
        ("A=[-1 0; 0 -2]", "[0; 0]"),
        ("A=[-1 0; 0 -2] | B=[1; 0] | C=[0 1] | u=1", "0"),
        ("A=[-1] | B=[0] | C=[1] | D=[2] | u=t", "2t"),
    ],
)
def test_impulses_parameters_and_responses_that_vanish(line, answer):
    given = givens(line)
    assert problem(type_of(given), given).check(answer).verdict == "correct"
    assert_solved(type_of(given), given)


def test_resonance_is_named_by_both_methods():
    assert all(
        "resonance" in text for text in assert_solved("state_response", givens(f"{PLANT} | u=exp(-t)"))
    )


@pytest.mark.parametrize(
    ("line", "answer", "code"),
    [
        ("A=[-1] | B=[1] | x0=[3] | u=1", "3e^(-t)", "free_part_only"),
        ("A=[-1] | B=[1] | x0=[3] | u=1", "1 - e^(-t)", "forced_part_only"),
        ("A=[-1] | B=[1] | x0=[3] | u=1", "4e^(-t) - 1", "forced_sign"),
        ("A=[-1] | B=[1] | x0=[3] | u=1", "3e^(-t) + 1", "transient_missing"),
        ("A=[-1] | B=[1] | x0=[3] | u=1", "4e^(-t)", "product_for_convolution"),
        ("A=[-1] | B=[1] | x0=[3] | u=1", "4e^t - 1", "sign_of_a"),
        ("A=[-1] | B=[1] | x0=[3] | u=1 | part=forced", "1 + 2e^(-t)", "wrong_part"),
        ("A=[-1] | B=[1] | C=[2] | D=[5] | u=1", "2 - 2e^(-t)", "feedthrough_missing"),
        ("A=[-1] | x0=[3] | t0=2", "3e^(-t)", "start_ignored"),
        ("A=[-1 1; 0 -2] | x0=[0; 1]", "[0; e^(-2t)]", "transposed"),
        ("A=[-1 1; 0 -2] | x0=[0; 1]", "[e^(-t); 0]", "mode_missing"),
        ("A=[-1 1; 0 -1] | x0=[0; 1]", "[0; e^(-t)]", "jordan_terms_missing"),
        ("A=[0 1; -1 0] | x0=[1; 0]", "[cos(t); sin(t)]", "rotation_sign"),
        ("A=[2] | x0=[1] | time=discrete", "2^(k - 1)", "index_shift"),
        ("A=[2] | x0=[1] | B=[1] | u=1 | time=discrete", "2^k + 2^(k + 1) - 1", "index_shift"),
        ("A=[2 1; 0 2] | x0=[0; 1] | time=discrete", "[k*2^k; 2^k]", "exponent_not_lowered"),
        ("A=[1 1; 2 2] | x0=[1; 0] | time=discrete", "3^(k - 1)*[1; 2]", "impulse_terms_missing"),
        ("A=[1/2] | B=[1] | C=[3] | D=[2] | u=1 | time=discrete", "4 - 2(1/2)^k", "output_matrix_missing"),
    ],
)
def test_typical_mistakes_are_named(line, answer, code):
    given = givens(line)
    assert_mistake(type_of(given), given, answer, code)


@pytest.mark.parametrize(
    ("line", "answer", "check"),
    [
        (f"{PLANT} | u=1", "[e^(-7t); 5]", "x_2(0) should be 0; yours is 5."),
        (f"{PLANT} | u=1", "[1; t]", "does not solve the state equation"),
        (f"{PLANT} | C=[1 0]", "e^(-7t)", "its slope"),
        ("A=[2] | x0=[1] | time=discrete | k0=4", "k - 3", "up to k = 6"),
    ],
)
def test_any_other_wrong_answer_gets_a_check_to_repeat(line, answer, check):
    given = givens(line)
    assert check in feedback_on(type_of(given), given, answer)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("A=[1 0; 0 1] | x0=[1; 2; 3]", "x0 has 3 entries"),
        ("A=[1 0; 0 1] | x0=1", "x0 has 1 entry,"),
        ("A=[1 0; 0 1] | u=1", "B is not"),
        ("A=[1 0; 0 1] | B=[1; 2; 3] | u=1", "B is 3×1"),
        ("A=[1 0; 0 1] | B=[1 0; 0 1] | u=1", "one entry for each column"),
        ("A=[1 0; 0 1] | C=[1 0 0]", "C is 1×3"),
        ("A=[1 0; 0 1] | B=[1; 0] | C=[1 0] | D=[1 2]", "D is 1×2"),
        ("A=[1] | k0=2", "start is t0"),
    ],
)
def test_givens_that_do_not_fit_are_refused(line, message):
    given = givens(line)
    with pytest.raises(InputError, match=message):
        problem(type_of(given), given)


@pytest.mark.parametrize("line", [f"{PLANT} | u=1", f"{PLANT} | u=delta(t - 1)", f"{SAMPLED} | u=k"])
def test_a_spoilt_key_fails_its_defining_property(line):
    quantity = problem("state_response", givens(line)).instances[0].quantity
    key = quantity.value
    assert quantity.verify(key)
    assert not quantity.verify(key + key)


@pytest.mark.parametrize("time", ["continuous", "discrete"])
@pytest.mark.parametrize("setting", ["", 'input = "resonant"', 'input = ["ramp", "impulse"]\noutputs = 2'])
def test_a_drawn_response_is_not_zero_and_masks_no_mistake(time, setting):
    parts = "".join(
        f'[[problem.part]]\ntype = "{kind}_response"\npoints = 1\n' for kind in ("state", "output")
    )
    bank = parse_bank(f'title = "x"\n[[problem]]\nid = "p"\ntime = "{time}"\n{setting}\n{parts}', "bank")
    for part in draw_variant(bank, "seed", "student").questions[0].parts:
        drawn = problem(part.type, part.given)
        assert ("u" in part.given) == bool(setting)
        assert not drawn.key_values()["answer"].is_zero()
        assert not drawn.masked_mistakes()


@pytest.mark.parametrize("more", ["", " | C=[1 2]", " | time=discrete"])
def test_a_lone_zero_is_the_zero_state(more):
    short, full = (givens(f"A=[0 1; -2 -3] | B=[0; 1] | u=1 | x0={x0}{more}") for x0 in ("0", "[0; 0]"))
    assert problem(type_of(short), short).key() == problem(type_of(full), full).key()
    assert_solved(type_of(short), short)

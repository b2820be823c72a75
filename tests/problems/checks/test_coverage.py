"""Keys and verdicts hold for all allowed values of the parameters, or are not given."""

import re

import pytest
import scipy.linalg
import sympy

from ltigrade import InputError, check, solve
from ltigrade.algebra.numbers.parameters import PROBES, probe
from ltigrade.notation.message import Message
from ltigrade.notation.write.sympy import to_sympy
from ltigrade.problems.problem import problem
from ltigrade.problems.solutions.solution import Paragraph
from tests.problems.solved import givens


def prose(blocks):
    runs = (run for block in blocks if isinstance(block, Paragraph) for run in block.runs)
    return "".join(Message("{run}", run=run).text for run in runs)


@pytest.mark.parametrize(
    ("A", "answer", "verdict"),
    [
        ("[K - 10]", "-abs(K - 10)", "wrong"),
        ("[K - 10^6]", "-abs(K - 10^6)", "wrong"),
        ("[K - 1/1000]", "abs(K - 1/1000)", "wrong"),
        ("[a]", "min(a, 500)", "wrong"),
        ("[K]", "K + step(K - 70)step(71 - K)", "not right"),
        ("[K]", "K + max(0, (K - 70)(71 - K))", "wrong"),
        ("[a 0; 0 d]", "sqrt(a^2 d^2)", "wrong"),
        ("[K - 100*m]", "-sqrt((K - 100m)^2)", "wrong"),
        ("[K - 40*pi]", "-abs(K - 40pi)", "wrong"),
        ("[K]", "K + floor(K/1000)", "undecided"),
        ("[K]", "K + delta(K - 3)", "not right"),
        ("[exp(K) - 10^50]", "-abs(exp(K) - 10^50)", "not right"),
        ("[K]", "abs(K)", "correct"),
        ("[a^2 + 1]", "abs(a^2 + 1)", "correct"),
        ("[(a - 1)^2]", "abs(a - 1)^2", "correct"),
        ("[abs(a - 3)]", "sqrt((a - 3)^2)", "correct"),
        ("[K/3]", "0.333K", "correct"),
        ("[K/3 + 1000/7]", "0.333K + 143", "correct"),
        ("[exp(-T/3)]", "exp(-0.333T)", "correct"),
        ("[K - 1000]", "-K - 1000.0", "wrong"),
        ("[K + m]", "K + m + 0.001", "wrong"),
        ("[K - 1000]", "2K - 1000", "wrong"),
        ("[K + 1/7000]", "K + 0.000200", "wrong"),
    ],
)
def test_an_answer_must_hold_wherever_a_parameter_lies(A, answer, verdict):
    allowed = {"wrong": {"incorrect", "partial"}, "not right": {"incorrect", "undecided", "unreadable"}}
    assert check("determinant", {"A": A}, answer).verdict in allowed.get(verdict, {verdict})


def test_the_feedback_names_a_value_at_which_it_fails():
    feedback = check("determinant", {"A": "[K - 10]"}, "-abs(K - 10)").feedback
    assert float(re.search(r"try K [~≈=] ([\d.]+)\.", feedback)[1]) > 10


def test_a_rational_identity_is_proved_and_not_probed():
    assert check("determinant", {"A": "[a 1; 1 a]"}, "(a^3 - a)/a").method == "exact"
    zero_at_the_probes = "*".join(f"(a - ({probe('a', index)}))" for index in range(PROBES))
    assert not check("determinant", {"A": "[a]"}, f"a + {zero_at_the_probes}").correct


@pytest.mark.parametrize(
    ("name", "line", "narrower", "key"),
    [
        ("state_response", "A=-1 | B=1 | u=delta(t-T) | t0=10", "T > 10", "e^(T - t) step(t - T)"),
        ("state_response", "A=-1 | B=1 | u=delta(t-T) | t0=10", "T < 10", "0"),
        ("state_response", "A=0 | B=1 | u=step(t-a)", "a positive", "(t - a)step(t - a)"),
        ("stability", "A=[0 1; -1 -a^2]", "a ≠ 0", "asymptotically stable"),
        ("stability", "A=a | time=discrete", "abs(a) < 1", "asymptotically stable"),
        ("stability", "A=a | time=discrete | assume=-1 < a <= 1", "a > 1", "unstable"),
        ("rank", "A=[a^2-2 0; 0 1]", "a > 2", {"rank": "2", "nullity": "0"}),
        ("lipschitz", "f=(K-1)*x^2", "K > 1", "locally"),
        ("rank", "A=[a d; 0 0]", "a, d > 0", {"rank": "1", "nullity": "1"}),
    ],
)
def test_a_key_that_depends_on_where_a_parameter_lies_is_refused(name, line, narrower, key):
    with pytest.raises(InputError, match="`assume`"):
        solve(name, givens(line))
    assert check(name, givens(line), key).verdict == "error"
    assert check(name, givens(line) | {"assume": narrower}, key).correct


@pytest.mark.parametrize(
    ("name", "line", "assumed", "excluded"),
    [
        ("state_response", "A=[0 1; -4 0] | B=[0; 1] | u=cos(wt)", "w > 0", "w != 2"),
        ("expm", "A=[a 1; 0 d]", "", "a != d"),
        ("expm", "A=[0 1; -wn^2 -2*zeta*wn] | assume=0 < zeta < 1", "w_n > 0 and 0 < zeta < 1", ""),
        ("jordan_form", "A=[2 a; 0 2]", "", "a != 0"),
        ("time_constant", "A=a", "a < 0", ""),
        ("inverse", "A=[1 0; 0 sin(a)]", "", "sin(a) != 0"),
        ("stability", "A=exp(-T) | time=discrete | assume=T < 10", "0 < T < 10", ""),
        ("determinant", "A=[K m; 1 1] | assume=K > -2, m real", "K > -2", ""),
    ],
)
def test_the_statement_and_the_solution_say_where_the_key_holds(name, line, assumed, excluded):
    solution = solve(name, givens(line))
    steps = prose(block for step in solution.steps for block in step.blocks)
    assert "".join(re.findall(r"Assume that (.*)\.$", prose(solution.statement))) == assumed
    assert "".join(re.findall(r"This holds where (.*?)\. ", steps)).replace("≠", "!=") == excluded


def test_a_true_rounding_passes_though_it_crosses_a_boundary_at_some_values():
    assert check("eigenvalues", {"A": "[0 1; -K -2/3]"}, "-0.333 ± sqrt(0.111 - K)").correct


def test_a_count_is_refused_where_its_special_values_cannot_be_found():
    assert check("rank", {"A": "[1 cos(w*T); 0 sin(w*T)]"}, {"rank": "2", "nullity": "0"}).verdict == "error"


def test_an_underdamped_key_is_real_and_right():
    key = to_sympy(problem("expm", givens("A=[0 1; -k/m -b/m] | assume=b^2 < 4mk")).key_formulas()["answer"])
    assert not key.has(sympy.I)
    values = {"k": 5, "m": 2, "b": 3, "t": 0.7}
    found = key.subs({letter: values[letter.name] for letter in key.free_symbols})
    assert [*map(float, found)] == pytest.approx(scipy.linalg.expm([[0, 0.7], [-1.75, -1.05]]).flatten())


@pytest.mark.parametrize(
    ("assume", "message"),
    [
        ("a > 1, a < 0", "contradiction"),
        ("a = 2", "no equation"),
        ("q > 2", "none of the parameters"),
        ("sin(a) > 0", "between polynomials"),
        ("a", "without a condition"),
        (", ".join(["a > 0"] * 21), "limit of 20"),
    ],
)
def test_bad_assumptions_are_refused(assume, message):
    assert message in check("determinant", {"A": "[a]", "assume": assume}, "a").feedback

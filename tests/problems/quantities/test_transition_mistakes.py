import pytest

from ltigrade.problems.problem import problem
from tests.problems.transition_cases import MATRICES

DISTINCT = "[0 1; -2 -3]"
CHAIN = "[2 1 0; 0 2 1; 0 0 2]"
SPIRAL = "[-1 1; -1 -1]"
TURN = "sqrt(2)^k*[cos({0}*k), sin({0}*k); -sin({0}*k), cos({0}*k)]"
EXPONENTIAL = [
    ("transposed", "[0 1; 0 -1]", "[1, 0; 1 - e^-t, e^-t]"),
    ("entrywise", DISTINCT, "[1, e^t; e^(-2t), e^(-3t)]"),
    ("entrywise", DISTINCT, "[0, e^t; e^(-2t), e^(-3t)]"),
    ("wrong_basis", DISTINCT, "[e^-t, 0; 0, e^(-2t)]"),
    ("wrong_basis", DISTINCT, "[3 7; 2 5]*[e^-t, 0; 0, e^(-2t)]*inv([3 7; 2 5])"),
    ("sign_of_a", DISTINCT, "e^t*[2 1; -2 -1] + e^(2t)*[-1 -1; 2 2]"),
    ("sign_of_a", "[2 1; 0 2]", "e^(-2t)*[1 t; 0 1]"),
    ("sign_of_a", "[2 1; 0 2]", "e^(-2t)*[1, -t; 0, 1]"),
    ("mode_missing", DISTINCT, "e^-t*[2 1; -2 -1]"),
    ("mode_missing", DISTINCT, "e^(-2t)*[-1 -1; 2 2]"),
    ("jordan_terms_missing", CHAIN, "e^(2t)*eye(3)"),
    ("jordan_terms_missing", CHAIN, "e^(2t)*[1 t 0; 0 1 t; 0 0 1]"),
    ("jordan_terms_missing", "[2 1; 0 2]", "e^(2t)*[1 1; 0 1]"),
    ("factorial_missing", CHAIN, "e^(2t)*[1 t t^2; 0 1 t; 0 0 1]"),
    ("rotation_sign", SPIRAL, "e^-t*[cos(t), -sin(t); sin(t), cos(t)]"),
    ("not_normalised", DISTINCT, "[e^-t, e^(-2t); -e^-t, -2e^(-2t)]"),
    ("scale_factor", DISTINCT, "-e^-t*[2 1; -2 -1] - e^(-2t)*[-1 -1; 2 2]"),
    ("wrong_time_domain", "[2 1; 0 3]", "[2^t, 3^t - 2^t; 0, 3^t]"),
]
POWER = [
    ("entrywise", "[1 2; 0 3]", "[1, 2^k; 0, 3^k]"),
    ("exponent_not_lowered", "[2 1; 0 2]", "[2^k, k*2^k; 0, 2^k]"),
    ("exponent_not_lowered", CHAIN, "2^k*[1, k, k(k-1)/2; 0, 1, k; 0, 0, 1]"),
    ("factorial_missing", CHAIN, "2^k*[1, k/2, k(k-1)/4; 0, 1, k/2; 0, 0, 1]"),
    ("wrong_quadrant", SPIRAL, TURN.format("(-pi/4)")),
    ("wrong_quadrant", SPIRAL, TURN.format("pi/4")),
    ("wrong_quadrant", SPIRAL, TURN.format("(-0.7854)")),
    ("rotation_sign", SPIRAL, TURN.format("(-3pi/4)")),
    ("impulse_terms_missing", "[1 1; 2 2]", "3^(k-1)*[1 1; 2 2]"),
    ("impulse_terms_missing", "[1 1; 2 2]", "3^(k-1)*[1 1; 2 2]*step(k-1)"),
    ("impulse_terms_missing", "[0 1 0; 0 0 0; 0 0 2]", "[delta(k), 0, 0; 0, delta(k), 0; 0, 0, 2^k]"),
    ("index_shift", "[2 1; 0 3]", "[2^(k+1), 3^(k+1) - 2^(k+1); 0, 3^(k+1)]"),
    ("index_shift", "[2 1; 0 3]", "[2^(k-1), 3^(k-1) - 2^(k-1); 0, 3^(k-1)]"),
    ("index_shift", "[2 1; 0 3]", "[2^(k-1), 3^(k-1) - 2^(k-1); 0, 3^(k-1)]*step(k-1)"),
    ("index_shift", "[2 1; 0 3]", "[2^(k+2), 3^(k+2) - 2^(k+2); 0, 3^(k+2)]"),
    ("wrong_basis", "[2 1; 0 3]", "[2^k, 5(3^k - 2^k); 0, 3^k]"),
    ("wrong_time_domain", "[2 1; 0 3]", "[e^(2k), e^(3k) - e^(2k); 0, e^(3k)]"),
]


@pytest.mark.parametrize(
    ("type_name", "code", "A", "answer"),
    [("expm", *case) for case in EXPONENTIAL] + [("matrix_power", *case) for case in POWER],
)
def test_a_mistake_is_named_in_each_of_its_forms(type_name, code, A, answer):
    result = problem(type_name, {"A": A}).check(answer)
    assert result.verdict in ("partial", "incorrect")
    assert code in result.mistakes


def test_a_start_that_is_ignored_is_named():
    assert (
        "start_ignored"
        in problem("expm", {"A": "[0 1; 0 -1]", "t0": "2"}).check("[1, 1-e^-t; 0, e^-t]").mistakes
    )
    assert "start_ignored" in problem("matrix_power", {"A": "[2]", "k0": "5"}).check("2^k").mistakes


@pytest.mark.parametrize(
    ("type_name", "given", "answer", "words"),
    [
        ("expm", {}, "[2^0, 1 - e^-t; 1, e^-t]", "At t = 0 your matrix is not I: see entry (2,1)"),
        ("expm", {}, "[1, 1 - e^(-2t); 0, e^-t]", "must be A, and is not: see entry (1,2)"),
        ("expm", {}, "[1, t; 0, e^-t]", "order 2 must equal A^2"),
        ("expm", {"at": "1"}, "[1, 1; 0, 1/2]", "commutes with A"),
        ("matrix_power", {}, "[delta(k), delta(k) - (-1)^k + delta(k-4); 0, (-1)^k]", "After 4 steps"),
    ],
)
def test_any_other_wrong_answer_gets_a_check_to_repeat(type_name, given, answer, words):
    result = problem(type_name, {"A": "[0 1; 0 -1]", **given}).check(answer)
    assert result.mistakes == []
    assert words in result.feedback


@pytest.mark.parametrize("type_name", ["expm", "matrix_power"])
@pytest.mark.parametrize("name", ["singular", "long chain", "mixed", "complex pair", "Fibonacci"])
def test_the_markers_key_and_the_grader_agree(type_name, name):
    made = problem(type_name, {"A": MATRICES[name]})
    typical = made.typical_mistakes()
    assert len(typical) >= 3
    for wrong in typical:
        assert wrong.code in made.check(wrong.text).mistakes


def test_a_mistake_is_masked_only_where_it_arises_and_changes_nothing():
    assert "exponent_not_lowered" in problem("matrix_power", {"A": "[0 1; -1 2]"}).masked_mistakes()
    assert "transposed" in problem("expm", {"A": "[1 2; 2 1]"}).masked_mistakes()
    assert problem("expm", {"A": "[-2]"}).masked_mistakes() == []


@pytest.mark.parametrize(("type_name", "at"), [("expm", {}), ("expm", {"at": "1"}), ("matrix_power", {})])
def test_the_key_of_another_nilpotent_matrix_earns_nothing_for_its_eigenvalues(type_name, at):
    mine, other = (
        problem(type_name, {"A": A, **at}) for A in ("[1 1 1; -1 -1 -1; -1 -1 0]", "[0 2 0; 0 0 3; 0 0 0]")
    )
    result = mine.check(other.key())
    assert "wrong_basis" in result.mistakes
    assert result.score < 0.1

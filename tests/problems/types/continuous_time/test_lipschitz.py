import pytest

from ltigrade.errors import InputError, LtigradeError, Undecided
from ltigrade.problems.problem import Problem, problem
from ltigrade.problems.types.continuous_time.slopes import SlopeProof, Trouble
from tests.problems.solved import assert_mistake, assert_solved

FUNCTIONS = {
    "globally": "3; -2x + 1; abs(x); sin(x); 2x + cos(3x); tanh(x); atan(x); 1/(1 + x^2); x/(1 + abs(x)); "
    "x^3/(1 + x^2); sqrt(1 + x^2); log(1 + x^2); exp(-x^2); x*exp(-x^2); exp(-abs(x)); 1/(1 + exp(-x)); "
    "abs(sin(x)); max(0, x); sin(x)^2; 1/(2 + sin(x)); exp(sin(x)); sqrt(x^2); sin(x)/x; x*tanh(x); "
    "log(cosh(x)); x*step(x); (x + 1)^2 - x^2; -g/l*sin(x); sin(x^2)/(1 + x^2); sqrt(1 + abs(x))",
    "locally": "x^2; x - x^3; exp(x); exp(-x); 2^x; x*abs(x); abs(x)^(3/2); x*sin(x); sin(x^2); sinh(x); "
    "x^4/(1 + x^2); x^(4/3); x*log(1 + x^2); x^2*sign(x); K*x^2; x + x^2/1000000; cos(exp(x)); x^20",
    "not": "sqrt(abs(x)); x^(1/3); cbrt(x); x^(2/3); sign(x); step(x - 1); 1/x; 1/(x^2 - 2); "
    "tan(x); sqrt(x); "
    "log(abs(x)); x*log(abs(x)); sqrt(abs(x - 3)) + x^2; sqrt(abs(sin(x))); x*sin(1/x); sqrt(1 - "
    "x^2); abs(x)/x",
}
VERDICTS = [(f, verdict) for verdict, listed in FUNCTIONS.items() for f in listed.split("; ")]


@pytest.mark.parametrize(("f", "verdict"), VERDICTS)
def test_textbook_functions(f, verdict):
    assert problem("lipschitz", {"f": f}).key() == {"answer": verdict}
    assert_solved("lipschitz", {"f": f})


@pytest.mark.parametrize(("f", "verdict"), VERDICTS)
def test_only_the_right_key_is_verified(f, verdict):
    quantity = problem("lipschitz", {"f": f}).instances[0].quantity
    assert [choice for choice in FUNCTIONS if quantity.verify(choice)] == [verdict]


@pytest.mark.parametrize(
    ("f", "verdict", "trouble"),
    [
        ("x^2", "globally", None),
        ("min(0, x)^2", "globally", None),
        ("sqrt(abs(x))", "globally", None),
        ("sign(x - 2)", "globally", None),
        ("sqrt(abs(x - 3)) + x^2", "locally", Trouble(None, 1, None)),
        ("step(x) + x^2", "locally", Trouble(None, 1, None)),
        ("1/(1 + x^2)", "locally", Trouble(None, 1, None)),
        ("abs(x)^(3/2)", "not", Trouble(0, 1, None)),
        ("abs(x)", "not", Trouble(0, 0, None)),
    ],
)
def test_chords_refute_a_wrong_proof(monkeypatch, f, verdict, trouble):
    right = SlopeProof.conclusion
    monkeypatch.setattr(
        SlopeProof, "conclusion", lambda proof: right(proof)._replace(verdict=verdict, trouble=trouble)
    )
    with pytest.raises(LtigradeError, match="failed its own check"):
        Problem("lipschitz", {"f": f}).key()


@pytest.mark.parametrize("f", ["x^(3/2)", "1/(x^2 + a)", "abs(x)^p", "floor(x)", "1/(exp(x) - x)", "i*x"])
def test_what_cannot_be_proved_is_not_guessed(f):
    with pytest.raises((InputError, Undecided)):
        problem("lipschitz", {"f": f}).key()


@pytest.mark.parametrize("f", ["m*x^2 - x^2", "m*sign(x) - b*sign(x)", "m*(b*sqrt(x^4 + 1) - x^2)"])
def test_terms_that_cancel_for_some_values_are_refused(f):
    with pytest.raises(InputError, match="may depend"):
        problem("lipschitz", {"f": f}).key()


@pytest.mark.parametrize(
    ("f", "key"),
    [("m*x^2 - b*x^3", "locally"), ("m*sign(x) - b*sign(x - 1)", "not"), ("m*x - x", "globally")],
)
def test_terms_that_cannot_cancel_are_not(f, key):
    assert problem("lipschitz", {"f": f}).key() == {"answer": key}


def test_a_matrix_is_no_function_on_the_real_line():
    with pytest.raises(InputError, match="Take the matrix out"):
        problem("lipschitz", {"f": "[1 2]*x"}).key()


@pytest.mark.parametrize(
    ("f", "answer", "code"),
    [
        ("abs(x)", "not", "corner_for_cusp"),
        ("x^2", "globally", "smooth_for_global"),
        ("sqrt(abs(x))", "locally", "singular_point_missed"),
    ],
)
def test_typical_mistakes_are_named(f, answer, code):
    assert_mistake("lipschitz", {"f": f}, answer, code)

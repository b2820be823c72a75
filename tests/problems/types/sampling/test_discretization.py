import pytest
from scipy.signal import cont2discrete

from ltigrade.errors import InputError
from ltigrade.problems.problem import problem
from tests.problems.transition_cases import MATRICES, assert_close, evaluated, worked

SYSTEMS = [
    (MATRICES["scalar"], "[2]", "0.1"),
    (MATRICES["zero"], "[1; 2]", "1/2"),
    (MATRICES["complex pair"], "[1, 0; 2, 1]", "0.1"),
    (MATRICES["defective"], "[0; 1]", "1"),
    (MATRICES["triangular"], "[0; 1; 1]", "T"),
    (MATRICES["irreducible cubic"], "[0; 0; 1]", "0.2"),
    ("[0, 1; 0, -b/m]", "[0; 1/m]", "T"),
]
SYSTEM = {"A": "[0 1; -2 -3]", "B": "[0; 1]", "Ts": "1/2"}


@pytest.mark.parametrize(("type_name", "method"), [("zoh", "zoh"), ("forward_euler", "euler")])
@pytest.mark.parametrize(("A", "B", "period"), SYSTEMS)
def test_the_key_agrees_with_scipy(type_name, method, A, B, period):
    key = worked(type_name, A=A, B=B, Ts=period)[0].key()
    a, b = evaluated(A).real, evaluated(B).real
    Ad, Bd, *_ = cont2discrete((a, b, b.T, b.T @ b), evaluated(period).real.item(), method)
    assert_close(key["Ad"], Ad)
    assert_close(key["Bd"], Bd)


AD = "[0.8452 0.2387; -0.4773 0.1292]"


@pytest.mark.parametrize(
    ("type_name", "Ad", "Bd", "code"),
    [
        ("zoh", "[1 1/2; -1 -1/2]", "[0; 1/2]", "euler_for_zoh"),
        ("zoh", AD, "[0; 0.5]", "euler_for_zoh"),
        ("zoh", AD, "[0; 1]", "integral_missing"),
        ("zoh", AD, "[0.2387; 0.1292]", "integral_missing"),
        ("zoh", AD, "[0.2387; -0.8708]", "inverse_missing"),
        ("zoh", AD, "[-0.4226; 0.2387]", "lower_limit_missing"),
        ("zoh", "[1, e^(1/2); 1/e, e^(-3/2)]", "[0.07741; 0.2387]", "entrywise"),
        ("forward_euler", "[0 1/2; -1 -3/2]", "[0; 1/2]", "identity_missing"),
        ("forward_euler", "[1 1/2; -1 -1/2]", "[0; 1]", "period_missing"),
        ("forward_euler", AD, "[0.07741; 0.2387]", "zoh_for_euler"),
    ],
)
def test_mistakes(type_name, Ad, Bd, code):
    assert code in problem(type_name, SYSTEM).check({"Ad": Ad, "Bd": Bd}).mistakes


def test_a_wrong_input_matrix_gets_a_check_to_repeat():
    assert "A·Bd = (Ad - I)·B" in problem("zoh", SYSTEM).check({"Ad": AD, "Bd": "[0.3; 0.2387]"}).feedback


@pytest.mark.parametrize(
    ("change", "words"),
    [({"Ts": "0"}, "positive"), ({"Ts": "-1"}, "positive"), ({"B": "[1; 2; 3]"}, "one row for each state")],
)
def test_bad_givens_are_refused(change, words):
    with pytest.raises(InputError, match=words):
        problem("zoh", SYSTEM | change)

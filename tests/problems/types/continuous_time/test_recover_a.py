import pytest

from ltigrade.errors import InputError
from ltigrade.problems.problem import problem
from tests.problems.transition_cases import MATRICES, assert_close, evaluated, worked


@pytest.mark.parametrize("source", ["expm", "matrix_power"])
@pytest.mark.parametrize(
    "name", ["scalar", "singular", "defective", "complex pair", "Fibonacci", "parameter block"]
)
def test_the_state_matrix_is_recovered(source, name):
    made, _ = worked("recover_a", Phi=problem(source, {"A": MATRICES[name]}).key()["answer"])
    assert_close(made.key()["answer"], evaluated(MATRICES[name]))


def test_a_forgotten_product_rule_is_named():
    made = problem("recover_a", {"Phi": "e^(2t)*[1, 3t; 0, 1]"})
    assert "product_rule_missing" in made.check("[2 0; 0 2]").mistakes


@pytest.mark.parametrize(
    ("Phi", "words"),
    [
        ("[e^t, 1; 0, e^t]", r"must be I, and entry \(1,2\)"),
        ("[1, t^2; 0, 1]", "no constant A"),
        ("[1, k; 0, 2^k]", "no constant A"),
    ],
)
def test_what_is_no_transition_matrix_is_refused(Phi, words):
    with pytest.raises(InputError, match=words):
        problem("recover_a", {"Phi": Phi})

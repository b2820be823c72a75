import json

import pytest
import sympy

from ltigrade.errors import InputError
from ltigrade.problems.core.registry import all_types
from ltigrade.workflows.check import check_request
from ltigrade.workflows.generate import generate


@pytest.mark.filterwarnings("ignore:Only .* different problems")
@pytest.mark.parametrize("type", all_types())
def test_every_type_gives_varied_keys_that_pass(type):
    requests = json.loads(json.dumps(generate(type, count=12, seed="every type")))
    assert [check_request(request)["verdict"] for request in requests] == ["correct"] * 12
    assert len({json.dumps(request["answer"]) for request in requests}) > 1
    assert len({json.dumps(request["given"]) for request in requests}) >= 9


def test_a_seed_gives_the_same_problems_on_every_machine():
    requests = generate("expm", structure="J2(a) + J1(b)", count=2, seed="fixed")
    assert [request["given"]["A"] for request in requests] == [
        "[3, -9, 9; -1, -3, 6; -1, -3, 6]",
        "[-5, -9, 3; 4, 7, -2; 3, 9, -5]",
    ]


def test_without_a_seed_each_call_draws_afresh():
    assert generate("eigenvalues", size=4, count=2) != generate("eigenvalues", size=4, count=2)


def test_repeats_come_with_a_warning():
    with pytest.warns(UserWarning, match="Only 1 different"):
        assert len(generate("expm", structure="J1(-2)", count=3)) == 3


@pytest.mark.parametrize(
    ("type", "options", "message"),
    [
        ("exp", {}, "Did you mean 'expm'"),
        ("expm", {"size": 7}, "size must be a whole number from 1 to 6"),
        ("expm", {"time": "discrete"}, "continuous time"),
        ("stability", {"time": "discreet"}, "Did you mean 'discrete'"),
        ("diagonalize", {"structure": "defective"}, "needs a diagonalizable matrix"),
        ("null_space", {"structure": "J1(1) + J1(2)"}, "eigenvalue 0"),
        ("expm", {"count": 0}, "count must be"),
    ],
)
def test_an_impossible_request_gives_its_reason(type, options, message):
    with pytest.raises(InputError, match=message):
        generate(type, **options)


OURS = "ltg2.0a1b2c3d"


@pytest.mark.parametrize("name", ["state_response", "output_response", "general_solution"])
def test_most_drawn_responses_have_an_input(name):
    inputs = [request["given"].get("u") for request in generate(name, count=20, seed=OURS)]
    assert 1 <= inputs.count(None) < 10
    assert len(set(inputs)) > 5
    assert not any("u" in each["given"] for each in generate(name, input="none", count=4, seed=OURS))


@pytest.mark.parametrize(
    "asked", [{"type": "steady_state_response"}, {"type": "output_response", "model": "G"}]
)
def test_a_response_that_needs_an_input_is_not_drawn_free(asked):
    with pytest.raises(InputError, match="is drawn with an input"):
        generate(**asked, input="none")


def test_hard_means_structure_and_not_larger_entries():
    for request in generate("expm", difficulty="hard", count=8, seed=OURS):
        A = sympy.Matrix([row.split(",") for row in request["given"]["A"].strip("[]").split(";")])
        assert A.rows == 3
        assert max(map(abs, A)) <= 9
        assert not A.is_diagonalizable(reals_only=True)

import json

import pytest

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

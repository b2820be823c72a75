from collections import Counter

import pytest

import ltigrade
from ltigrade.errors import InputError
from ltigrade.exams.bank.bank import load_bank
from ltigrade.exams.drawing.variants import draw_variants, lettered_versions
from ltigrade.workflows.practice import Selection, draw_exercise
from tests.problems.types.system_structure.oracles import krylov, read


def hidden(given, port):
    A, matrix = read(given["A"]), read(given[port])
    return A.rows - (krylov(A, matrix) if port == "B" else krylov(A.T, matrix.T)).rank()


@pytest.mark.parametrize("name", ["controllability", "detectability", "bibo_stability"])
def test_yes_and_no_come_up_alike(name):
    answers = [request["answer"] for request in ltigrade.generate(name, count=60, seed="even")]
    counts = Counter(x if isinstance(x, str) else x["controllable"] for x in answers)
    assert min(counts["yes"], counts["no"]) >= 21


@pytest.mark.parametrize(("unreached", "unseen", "size"), [(0, 1, 2), (2, 0, 3), (1, 2, 4), (3, 1, 6)])
def test_the_numbers_of_hidden_modes_can_be_chosen(unreached, unseen, size):
    wishes = {"uncontrollable_modes": unreached, "unobservable_modes": unseen, "size": size}
    for request in ltigrade.generate("transfer_function", count=2, seed="counts", **wishes):
        assert [hidden(request["given"], port) for port in "BC"] == [unreached, unseen]
        assert all(x.is_integer and abs(x) <= 6 for port in "BC" for x in read(request["given"][port]))


@pytest.mark.parametrize("time", ["continuous", "discrete"])
@pytest.mark.parametrize("stable", [True, False])
def test_hidden_modes_are_stable_or_not_as_asked(time, stable):
    requests = ltigrade.generate("stabilizability", time=time, hidden_stable=stable, count=5, seed="sides")
    assert {request["answer"] for request in requests} == {"yes" if stable else "no"}
    assert all(hidden(request["given"], "B") for request in requests)


def test_a_practice_link_can_choose_them():
    assert (
        hidden(draw_exercise(Selection(type="observability", unobservable_modes=2, seed="x")).given, "C") == 2
    )


@pytest.mark.parametrize(
    ("name", "wishes", "message"),
    [
        ("controllability", {"uncontrollable_modes": 3, "size": 3}, "size of 4 or more"),
        ("controllability", {"unobservable_modes": 1}, "has no effect"),
        ("controllability", {"uncontrollable_modes": 0, "hidden_stable": True}, "has no effect"),
        (
            "controllability",
            {"uncontrollable_modes": 1, "structure": "complex", "size": 2},
            "No small B or C",
        ),
    ],
)
def test_an_impossible_wish_is_refused(name, wishes, message):
    with pytest.raises(InputError, match=message):
        ltigrade.generate(name, **wishes)


def test_the_parts_of_a_problem_share_their_system():
    for variant in draw_variants(load_bank("structure"), "shared", lettered_versions(2)).variants:
        for question in variant.questions:
            for name in ("A", "B", "C", "G", "equation"):
                assert len({part.given[name] for part in question.parts if name in part.given}) <= 1


def test_a_lone_complex_pair_hides_nothing():
    (request,) = ltigrade.generate("detectability", structure="complex", size=2, seed="pair")
    assert hidden(request["given"], "C") == 0

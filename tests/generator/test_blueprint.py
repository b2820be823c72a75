import pytest

from ltigrade.generator.needs import Needs
from ltigrade.generator.recipe import Impossible
from tests.generator.systems import systems


@pytest.mark.parametrize(
    ("settings", "key", "reason"),
    [
        ({"structure": "complex", "size": 1}, "size", "needs size 2 or more"),
        ({"structure": "J2(a) + J1(b)", "size": 2}, "size", "has size 3"),
        ({"structure": "defectiv"}, "structure", "Did you mean 'defective'"),
        ({"structure": "J4(a) + J3(b)"}, "structure", "the largest is 6"),
        ({"structure": "J0(a)"}, "structure", "empty"),
        ({"structure": "J2(a) J1(b)"}, "structure", "cannot be read"),
        ({"structure": "J1(1/0)"}, "structure", "cannot be read"),
        ({"structure": "J1()"}, "structure", "cannot be read"),
        ({"structure": "J1(1+i)"}, "structure", r"Write C1\(1\+i\)"),
        ({"structure": "C1(2)"}, "structure", "is real"),
        ({"structure": "C1(a) + J1(a)"}, "structure", "two letters"),
        ({"structure": "nilpotent", "stable": True}, "stable", "no system is stable"),
        ({"structure": "J2(a)", "stable": "marginal"}, "stable", "marginally stable"),
        ({"structure": "J1(-1)", "stable": False}, "stable", "unstable"),
        ({"structure": "distinct", "size": 3, "eigenvalue_range": (-2, -1)}, "eigenvalue_range", "holds 2"),
        ({"stable": True, "eigenvalue_range": (1, 3)}, "eigenvalue_range", "holds 0"),
        ({"structure": "J1(5) + J1(-5)", "max_entry": 2}, "max_entry", "Raise max_entry"),
        ({"structure": "C1(p)", "hidden_mode": True}, "hidden_mode", "real eigenvalue"),
        ({"story": "vehicle", "structure": "complex"}, "structure", "the story settles"),
        ({"story": "vehicle", "size": 3}, "size", "the story gives 2"),
        ({"story": "vehicle", "time": "discrete"}, "story", "continuous"),
        ({"damping": "critical"}, "damping", "goes with"),
        ({"input": ("step", "ramp"), "inputs": 3}, "inputs", "lists 2"),
        ({"needs": Needs(diagonalizable=True), "structure": "defective"}, "structure", "diagonalizable"),
        ({"needs": Needs(invertible=True), "structure": "nilpotent"}, "structure", "invertible"),
        ({"needs": Needs(real_eigenvalue=True), "structure": "C1(p)"}, "structure", "real eigenvalue"),
        ({"needs": Needs(time="continuous"), "time": "discrete"}, "time", "continuous time"),
        ({"needs": Needs(largest=1), "size": 2}, "size", "size 1 only"),
        ({"needs": Needs(system=False), "structure": "distinct"}, "structure", "no eigenstructure"),
        ({"needs": Needs(), "input": "step"}, "input", "no effect"),
        ({"needs": Needs(ports="BCD"), "input": "step"}, "input", "no effect"),
        ({"needs": Needs(ports="B"), "outputs": 2}, "outputs", "no effect"),
        ({"needs": Needs(), "hidden_mode": True}, "hidden_mode", "no effect"),
    ],
)
def test_an_impossible_request_fails_before_anything_is_drawn(settings, key, reason):
    with pytest.raises(Impossible, match=reason) as refusal:
        systems(0, **settings)
    assert refusal.value.key == key


def test_the_size_grows_where_the_usual_one_cannot_work():
    assert {s.size for s in systems(3, Needs(real_eigenvalue=True), structure="complex")} == {3}
    assert {s.size for s in systems(3, structure="repeated")} == {3}


def test_a_size_alone_finds_a_structure():
    assert {s.A.shape for s in systems(3, Needs(structures=("complex",)), size=1)} == {(1, 1)}

from string import ascii_letters

from ltigrade.algebra.numbers.parameters import PROBES, may_be_probed, probe


def test_probes_tell_parameters_apart_and_can_be_recognised():
    values = [probe(name, index) for name in ascii_letters for index in range(PROBES)]
    assert len(set(map(abs, values))) == len(values)
    assert all(map(may_be_probed, values))


def test_only_a_parameter_of_either_sign_is_probed_on_both_sides():
    for name, signs in {"a": {True, False}, "sigma": {True, False}, "m": {True}, "omega_n": {True}}.items():
        assert {probe(name, index) > 0 for index in range(PROBES)} == signs

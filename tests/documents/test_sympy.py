import subprocess
import sys

import pytest
import sympy as sp
from sympy.core.symbol import Str

import ltigrade
from ltigrade.problems.core.registry import all_types

t, k, s, a = sp.symbols("t k s a")
A = sp.Matrix([[0, 1], [-2, -3]])


def key(type, **given):
    return ltigrade.solve(type, given).to_sympy()


@pytest.mark.parametrize("name", all_types())
def test_every_key_keeps_its_value(name):
    for request in ltigrade.generate(name, count=3, seed="sympy"):
        solution = ltigrade.solve(name, request["given"])
        converted = solution.to_sympy()
        assert isinstance(converted, dict) == isinstance(solution.key, dict)
        for value in converted.values() if isinstance(converted, dict) else [converted]:
            assert isinstance(value, sp.Basic)
            assert not value.atoms(sp.core.function.AppliedUndef)
        result = ltigrade.check(name, request["given"], converted)
        assert result.correct, (request, converted, result.feedback)


def test_keys_agree_with_sympys_own_results():
    assert sp.simplify(key("expm", A=A) - (A * t).exp()).is_zero_matrix
    assert key("matrix_power", A=A).subs(k, 5) == A**5
    assert sp.simplify(key("resolvent", A=A) - (s * sp.eye(2) - A).inv()).is_zero_matrix
    assert key("char_poly", A=A) == A.charpoly().as_expr()
    assert set(key("eigenvalues", A="[0 1; -1 0]")) == {sp.I, -sp.I}
    assert key("expm", A="[a 1; 0 a]")[0, 1] == t * sp.exp(a * t)
    form = key("jordan_form", A="[3 1; -1 1]")
    assert form["T"] * form["J"] * form["T"].inv() == sp.Matrix([[3, 1], [-1, 1]])


def test_an_impulse_is_diracs_in_t_and_kroneckers_in_k():
    assert key("impulse_response", A=-1, B=1, C=1, D=2) == sp.exp(-t) + 2 * sp.DiracDelta(t)
    assert [key("matrix_power", A="[0 1; 0 0]").subs(k, n)[0, 1] for n in range(3)] == [0, 1, 0]


def test_lists_are_tuples_at_any_length_and_words_are_strings():
    assert key("poles_zeros", A=-1, B=1, C=1) == {"poles": sp.Tuple(-1), "zeros": sp.Tuple()}
    assert key("null_space", A="[1 -1]") == sp.Tuple(sp.ImmutableMatrix([1, 1]))
    assert key("stability", A=1) == Str("unstable")


def test_rounded_numbers_are_floats_and_given_decimals_are_exact():
    assert all(value.is_Float for value in key("eigenvalues", A="[1 2 3; 4 5 7; 1 0 1]"))
    assert key("expm", A=0.1) == sp.exp(t / 10)


def test_a_parameter_called_i_1_is_no_identity():
    assert key("determinant", A="[I_1 0; 0 2]") == 2 * sp.Symbol("I_1")


def test_the_libraries_load_only_on_demand():
    script = "import sys, ltigrade; ltigrade.solve('expm', {'A': '[1]'}); ltigrade.generate('expm');"
    script += "print({'sympy', 'pylatex', 'control', 'scipy'} & sys.modules.keys())"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"

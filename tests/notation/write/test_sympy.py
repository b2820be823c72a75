"""Values are held against our own evaluator, and derivatives against mpmath's difference quotients."""

import subprocess
import sys

import mpmath
import pytest
import sympy
from flint import fmpq

import ltigrade
from ltigrade.algebra.numbers.scalars import gaussian, to_complex
from ltigrade.algebra.values import as_matrix
from ltigrade.errors import InputError, PastLimit
from ltigrade.notation.evaluate import Evaluator
from ltigrade.notation.read.reading import parse
from ltigrade.notation.read.setting import Setting
from ltigrade.notation.read.vocabulary import FUNCTIONS
from ltigrade.notation.tree import Words
from ltigrade.notation.write.plain import to_plain
from ltigrade.notation.write.sympy import differentiate, from_sympy, to_sympy

SMOOTH = "exp sqrt log log10 log2 sin cos tan cot sec csc sinh cosh tanh asin acos atan acot"
OF_ONE = f"{SMOOTH} cbrt abs arg re im conj sign floor ceil step delta det trace inv transpose same"
FORMULAS = [f"{name}(x)" for name in OF_ONE.split()] + [
    "0.25 - 2.5e-3 x", "-x^2/(3 - x) + pi e - i", "x^(2/3) - 2^x/x^(1/2)", "atan2(x, 2)", "max(x, 0, 1/9)",
    "min(x, 0)", "power(x, 3)", "factorial(5) x", "binomial(x, 3)", "rational(1, 3)", "complex(x, 2)",
    "step(0)", "omega_n x",
    "[1 x; 2 3]^-2 [x; 1]/3", "det([1 x; 2 3]) + trace([x 1; 2 3])", "inv([1 x; 2 3])",
    "transpose([1 x; 2 3]) - 2 eye(2)", "diag(x, [1 2; 3 4])", "zeros(2, 3) + x ones(2, 3)",
    "[eye(2), [x; 1]; [2, 3], 4]", "[1, x]*[2; 3] + 1", "conj([i x, 1])", "matrix([[1, x], [2, 3]])",
]  # fmt: skip


def tree(text):
    return parse(text, Setting("x", parameters=None)).tree


def numbers(node, x):
    return [to_complex(v) for v in as_matrix(Evaluator({"x": x, "omega_n": fmpq(3)})(node)).entries]


def test_every_function_with_a_value_is_tried():
    assert {name for name in FUNCTIONS.values() if f"{name}(" not in " ".join(FORMULAS)} == {
        "span",
        "unworked",
    }


@pytest.mark.parametrize("text", FORMULAS)
def test_a_formula_keeps_its_value_there_and_back(text):
    for x in (fmpq(3, 7), fmpq(-5, 2)):
        due = pytest.approx(numbers(tree(text), x))
        theirs = to_sympy(tree(text)).subs({"x": sympy.Rational(str(x)), "omega_n": 3})
        assert [complex(v) for v in (theirs if theirs.is_Matrix else [theirs])] == due
        assert numbers(tree(to_plain(from_sympy(theirs))), x) == due
        if "cbrt" not in text:
            assert numbers(from_sympy(to_sympy(tree(text))), x) == due


def test_users_get_exact_numbers_and_plain_symbols():
    t, k = sympy.symbols("t k")
    assert to_sympy(tree("0.1 exp(-2t) + delta(t)")) == sympy.exp(-2 * t) / 10 + sympy.DiracDelta(t)
    assert to_sympy(tree("3^2020")) == 3**2020
    pulse = to_sympy(tree("delta(k - 2)"), discrete=True)
    assert [pulse.subs(k, n) for n in range(4)] == [0, 0, 1, 0]
    assert to_plain(from_sympy(pulse)) in ("delta(k - 2)", "delta(2 - k)")


def test_what_has_no_counterpart_is_refused():
    with pytest.raises(InputError, match="no value"):
        to_sympy(Words("stable"))
    for value in (sympy.zoo, sympy.Float(0.1), sympy.erf("x"), sympy.DiracDelta(sympy.Symbol("x"), 1)):
        with pytest.raises(InputError, match="no counterpart"):
            from_sympy(value)


@pytest.mark.parametrize(
    "text", ["9^(9^9)", "(2x)^(10^9)", "exp(10^9 log(2))", "factorial(10^9)", "[1 1; 1 0]^(10^9)"]
)
def test_huge_numbers_are_refused_before_sympy_works_them_out(text):
    with pytest.raises(PastLimit):
        to_sympy(tree(text))


@pytest.mark.parametrize(
    "text",
    [f"x*{name}(x^2/3 + x)" for name in SMOOTH.split()]
    + ["x^x", "2^x/(1 + x)^3", "sqrt(x^2)", "x^(-2/3)", "x^(-pi)"],
)
def test_derivatives_hold_at_complex_points_too(text):
    node = tree(text)
    function = sympy.lambdify("x", to_sympy(node), "mpmath")
    for order in (1, 2, 3):
        node = differentiate(node, "x")
        for x in (fmpq(2, 5), gaussian(fmpq(-1, 2), fmpq(3, 4))):
            assert numbers(node, x) == pytest.approx([complex(mpmath.diff(function, to_complex(x), order))])


@pytest.mark.parametrize(
    ("text", "slope"),
    [
        ("x^k", "k*x^(k - 1)"),
        ("3/(2 + x^2)", "-6*x/(x^2 + 2)^2"),
        ("1/sqrt(x)", "-1/(2*x^(3/2))"),
        ("cbrt(x)", "1/(3*cbrt(x)^2)"),
        ("tan(x t)", "t/cos(x*t)^2"),
        ("abs(x)", "x/abs(x)"),
        ("floor(5/2) x", "floor(5/2)"),
        ("sinh((x + 1)^200)", "200*(x + 1)^199*cosh((x + 1)^200)"),
    ],
)
def test_derivatives_are_tidy(text, slope):
    assert to_plain(differentiate(tree(text), "x")) == slope


def test_a_jordan_block_at_zero_gets_the_slope_that_there_is():
    given = {"A": "[0 1; 0 0]", "f": "(x/2)^k"}
    assert ltigrade.check("matrix_function", given, "[delta(k), delta(k - 1)/2; 0, delta(k)]").correct
    assert (
        "does not exist" in ltigrade.check("matrix_function", given | {"f": "abs(x)"}, "[0 0; 0 0]").feedback
    )


def test_derivatives_have_limits():
    with pytest.raises(InputError, match="floor"):
        differentiate(tree("floor(x)"), "x")
    with pytest.raises(PastLimit, match="20,000"):
        differentiate(tree("*".join(f"(x + {n})" for n in range(100))), "x")


def test_common_checks_do_not_load_sympy():
    script = (
        "import sys, ltigrade\n"
        "for kind in ('expm', 'eigenvalues', 'jordan_form', 'transfer_function', 'matrix_power'):\n"
        "    posed = ltigrade.generate(kind, seed='cold')[0]\n"
        "    ltigrade.check(kind, posed['given'], posed['answer'])\n"
        "assert ltigrade.check('expm', {'A': '[1 1; 0 1]'}, '[1 t; 0 1]').verdict != 'correct'\n"
        "assert ltigrade.check('lipschitz', {'f': 'x^2'}, 'locally').correct\n"
        "assert 'sympy' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", script], check=True)

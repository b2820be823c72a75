"""Values print as a textbook's do, and both printed forms read back to the same value."""

import random
import re

import pytest
import sympy
from flint import acb, fmpq

from ltigrade.algebra.forms.rational import Rational
from ltigrade.algebra.forms.sequences import Sequence
from ltigrade.algebra.forms.signals import Signal
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.domain import CLOSED_FORM
from ltigrade.algebra.numbers.scalars import is_zero, to_complex
from ltigrade.algebra.numbers.symbolic import parameter
from ltigrade.notation.evaluate import Evaluator
from ltigrade.notation.express import express, express_factored, express_modes
from ltigrade.notation.formula import formula
from ltigrade.notation.read.reading import parse
from ltigrade.notation.read.setting import Setting
from ltigrade.notation.style import Style
from ltigrade.notation.write.latex import to_latex
from ltigrade.notation.write.plain import to_plain
from ltigrade.notation.write.typst import latex_to_typst
from ltigrade.problems.core.registry import all_types
from ltigrade.problems.problem import problem
from ltigrade.workflows.generate import generate

PARAMETERS = ("lambda", "omega", "sigma", "m", "b", "c", "T", "T_s")
FAMILIES = {"t": Signal, "k": Sequence, "s": Rational}


def read(text, variable="t"):
    names = {name: parameter(name) for name in PARAMETERS} | {variable: FAMILIES[variable].variable()}
    tree = parse(text, Setting(variable, frozenset(PARAMETERS))).tree
    return Evaluator(names, domain=CLOSED_FORM, discrete=variable == "k")(tree)


@pytest.mark.parametrize(
    ("variable", "typed", "latex"),
    [
        ("t", "-exp(-2t) + 2exp(-t)", "2e^{-t} - e^{-2t}"),
        ("t", "exp(-2t)sin(t) + exp(-2t)cos(t)", r"e^{-2t}(\cos t + \sin t)"),
        ("t", "1*exp(0*t)", "1"),
        ("t", "t - t", "0"),
        ("t", "-exp(-t) - 2t*exp(-t)", "-(1 + 2t)e^{-t}"),
        ("t", "t*exp(-0.5t)", "t e^{-t/2}"),
        ("t", "exp(i*t)", "e^{i t}"),
        ("t", "sin(omega*t)/omega", r"\frac{1}{\omega}\sin(\omega t)"),
        ("t", "2delta(t) - exp(-t)", r"-e^{-t} + 2\delta(t)"),
        ("t", "step(t - 1)*(1 - exp(2 - 2t))", r"(1 - e^{-2(t-1)})\operatorname{step}(t - 1)"),
        ("t", "t*step(t - 2)", r"t\operatorname{step}(t - 2)"),
        ("t", "1/2 + sqrt(5)/2", r"\frac{1 + \sqrt{5}}{2}"),
        ("t", "sqrt(-3)/2 - 1/2", r"-\frac{1}{2} + \frac{\sqrt{3}}{2}i"),
        ("t", "sqrt(2)*sqrt(3)", r"\sqrt{6}"),
        ("t", "sqrt(c/m)", r"\sqrt{\frac{c}{m}}"),
        ("t", "m/sqrt(b^2 - 4c*m)", r"\frac{m}{\sqrt{b^{2} - 4c m}}"),
        ("t", "exp(T)/exp(3T)", "e^{-2T}"),
        ("t", "1/2 - exp(-T)^2/2", r"\frac{1}{2} - \frac{1}{2}e^{-2T}"),
        ("k", "k*2^k/2", r"k\,2^{k-1}"),
        ("k", "3*2^k", r"3 \cdot 2^{k}"),
        ("k", "(k^2 - k)*lambda^k/(2lambda^2)", r"\frac{1}{2}k(k - 1)\lambda^{k-2}"),
        ("k", "k^2", "k^{2}"),
        ("k", "(-1/2)^k + 0^k", r"\left(-\frac{1}{2}\right)^{k} + \delta(k)"),
        ("k", "((-1 + i)^k + (-1 - i)^k)/2", r"(\sqrt{2})^{k}\cos\left(\frac{3\pi k}{4}\right)"),
        ("k", "((-1 + 2i)^k + (-1 - 2i)^k)/2", r"(\sqrt{5})^{k}\cos((\pi - \arctan 2)k)"),
        ("k", "2^k/4*step(k - 2)", r"2^{k-2}\operatorname{step}(k - 2)"),
        ("s", "(2s + 3)/(s^3 + 3s^2 + 2s)", r"\frac{2s + 3}{s(s + 1)(s + 2)}"),
        ("s", "-s/(s - 1/2)^2", r"-\frac{4s}{(2s - 1)^{2}}"),
        ("s", "1/(m*s^2 + b*s + c)", r"\frac{1}{m s^{2} + b s + c}"),
    ],
)
def test_the_form_is_a_textbooks(variable, typed, latex):
    assert to_latex(express(read(typed, variable))) == latex


@pytest.mark.parametrize(
    ("value", "plain"),
    [
        (acb(2).sqrt(), "1.41421"),
        (acb(-0.0015, 2.5), "-0.00150000 + 2.50000*i"),
        (acb(123456.7), "1.23457e5"),  # 123457 would claim to be exact
        (acb(2).sqrt() ** 2 - 2, "0"),
        ([], "none"),
        ([(2, 1), (3,)], "(2, 1), (3)"),
        (Matrix([[fmpq(1, 2), fmpq(-3)]]), "[1/2, -3]"),
    ],
)
def test_plain_forms(value, plain):
    assert to_plain(express(value)) == plain


def test_a_shifted_clock_merges_with_delays():
    assert (
        to_plain(express(read("exp(-t) + delta(t - 1)"), formula("t - 2"))) == "exp(-(t - 2)) + delta(t - 3)"
    )
    assert to_plain(express(read("k*2^(k - 1)", "k"), formula("k + 1"))) == "(k + 1)*2^k"


def test_a_shifted_clock_keeps_its_brackets_in_a_sum():
    assert to_plain(express(read("1 + t"), formula("t - 2"))) == "1 + (t - 2)"
    assert to_plain(express(read("t"), formula("t - 2"))) == "t - 2"


def test_a_polynomial_in_factors():
    polynomial = read("2s(s - 1)^2(s^2 + 1)", "s").numerator
    assert to_latex(express_factored(polynomial, "lambda")) == r"2\lambda(\lambda - 1)^{2}(\lambda^{2} + 1)"


def test_a_matrix_mode_by_mode():
    matrix = read("[exp(-t) + cos(t), 1; 0, 2exp(-t) + step(t - 1)]")
    plain = "[0, 1; 0, 0] + cos(t)*[1, 0; 0, 0] + exp(-t)*[1, 0; 0, 2] + step(t - 1)*[0, 0; 0, 1]"
    assert to_plain(express_modes(matrix)) == plain


NUMBERS = (
    "1",
    "-1",
    "2",
    "-3",
    "1/2",
    "-2/3",
    "sqrt(2)",
    "(1 - sqrt(5))/2",
    "exp(1)",
    "exp(-2)",
    "pi/3",
    "atan(2)",
)
LETTERS = (
    "lambda",
    "-b/(2*m)",
    "sqrt(c/m)",
    "(1 - exp(-T))/T",
    "1/(sigma - 1)",
    "T_s^2/2",
    "(1 + b/sqrt(b^2 - 4*c*m))/2",
    "omega*exp(-T)",
)
RATES = ("1", "-1", "2", "-1/2", "3/2", "sqrt(3)", "(1 + sqrt(5))/2", "lambda", "-b/m", "i", "(-1 + 2*i)")
TERMS = {
    "t": (
        *(
            "1",
            "t",
            "t^2*exp(({})*t)",
            "exp(({})*t)",
            "exp(-t)*cos(2*t)",
            "t*sin(t/2)",
            "exp(sigma*t)*sin(omega*t)",
        ),
        *("delta(t - 1)", "exp(2 - t)*step(t - 2)", "t*step(t - 1/2)", "sin(t - 1)*step(t - 1)"),
    ),
    "k": (
        *("1", "k", "({})^k", "k*({})^(k - 1)", "k*(k - 1)*({})^(k - 2)", "cos(pi*k/3)", "delta(k - 1)"),
        *("(-1 + 2*i)^k + (-1 - 2*i)^k", "k*i*((2 + i)^k - (2 - i)^k)", "step(k - 2)"),
    ),
    "s": ("1", "s", "1/s", "1/(s - ({}))", "s/(s - ({}))^2", "(s + 1)/(s^2 + 2*s + 5)"),
}


def drawn(variable, seed):
    draws = random.Random(f"{variable}{seed}")
    weights = NUMBERS + (LETTERS if seed % 2 else ("i", "1 - i", "sqrt(-3)"))
    count = draws.randint(1, 2 if variable == "s" else 4)
    terms = [draws.choice(TERMS[variable]).format(draws.choice(RATES)) for _ in range(count)]
    return " + ".join(f"({draws.choice(weights)})*({term})" for term in terms)


@pytest.mark.parametrize("variable", FAMILIES)
def test_both_forms_read_back_to_the_same_value(variable):
    for seed in range(120):
        value = read(drawn(variable, seed), variable)
        node = express(value)
        for text in (to_plain(node), to_latex(node)):
            assert is_zero(read(text, variable) - value), (drawn(variable, seed), text)
            assert not re.search(r"[+-] -|(?<![\d/^])1\*|(?<!\d)[01]e\^|\d \d", text)
        assert latex_to_typst(to_latex(node))


@pytest.mark.parametrize("variable", FAMILIES)
def test_sympy_reads_the_plain_form_as_what_was_typed(variable):
    names = {name.replace("lambda", "lam"): sympy.Rational(n + 3, 7) for n, name in enumerate(PARAMETERS)}
    names |= {
        variable: sympy.Integer(3),
        "i": sympy.I,
        "step": lambda x: int(bool(x >= 0)),
        "delta": lambda x: 0,
    }

    def value(text):
        return complex(sympy.sympify(text.replace("lambda", "lam"), names))

    for seed in range(25):
        typed = drawn(variable, seed)
        assert value(to_plain(express(read(typed, variable)))) == pytest.approx(value(typed), rel=1e-9), typed


@pytest.mark.parametrize("name", all_types())
def test_a_key_in_latex_is_graded_correct(name):
    posed = problem(name, generate(name, seed="latex")[0]["given"])
    latex = {field: to_latex(node) for field, node in posed.key_formulas(Style(imaginary="j")).items()}
    assert posed.check(latex).correct


def test_a_numeric_pair_of_modes_prints_as_rounded_cosines():
    rate, weight = acb(-0.3, 1.7) ** 1.1, acb(0.4, 0.9).sqrt()
    value = Sequence(((rate, 0, weight), (rate.conjugate(), 0, weight.conjugate())))
    text = to_plain(express(value))
    assert "*i" not in text
    assert to_complex(read(text, "k").at(fmpq(3))) == pytest.approx(to_complex(value.at(fmpq(3))), rel=1e-4)

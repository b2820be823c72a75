import mpmath
import pytest
from flint import fmpq

from ltigrade.algebra.elementary import Elementary
from ltigrade.algebra.forms.modes import OutsideFamily
from ltigrade.algebra.forms.rational import Rational
from ltigrade.algebra.forms.sequences import Sequence
from ltigrade.algebra.forms.signals import Signal
from ltigrade.algebra.numbers.scalars import ONE, ZERO
from ltigrade.errors import Undecided
from tests.algebra.oracles import assert_near

apply, power = Elementary().apply, Elementary().power
t, k = Signal.variable(), Sequence.variable()
FOLDING = ["exp", "sin", "cos", "sinh", "cosh"]
OTHERS = "tan cot tanh sec csc sqrt log log10 arg atan acot asin acos sign floor ceil re im conj"


@pytest.mark.parametrize("name", FOLDING + OTHERS.split())
def test_functions_of_a_number_are_those_of_mpmath(name):
    for tenths in (7, -3, 25):
        assert_near(apply(name, [fmpq(tenths, 10)]), getattr(mpmath, name)(tenths / 10))


@pytest.mark.parametrize(
    ("name", "arguments", "due"),
    [
        ("atan2", (1, -2), mpmath.atan2(1, -2)),
        ("log2", (8,), 3),
        ("max", (1, 3, 2), 3),
        ("min", (2, 1, 3), 1),
        ("binomial", (7, 3), 35),
        ("binomial", (7, -1), 0),
        ("factorial", (5,), 120),
        ("step", (0,), 1),
    ],
)
def test_other_functions(name, arguments, due):
    assert_near(apply(name, map(fmpq, arguments)), due)


@pytest.mark.parametrize("time", [t, k], ids=["t", "k"])
def test_functions_of_time_fold_into_normal_forms(time):
    line = time * fmpq(-3, 2) + 3
    for n in range(5):
        x = 3 - 1.5 * n
        pairs = [(apply(name, [line]), getattr(mpmath, name)(x)) for name in FOLDING]
        pairs += [
            (power(fmpq(5), line), 5**x),
            (power(line, fmpq(5)), x**5),
            (power(apply("exp", [line]) * 2, fmpq(-1, 3)), (2 * mpmath.exp(x)) ** (-1 / 3)),
            (apply("binomial", [time, fmpq(2)]), n * (n - 1) / 2),
            (apply("step", [-line]), x <= 0),
        ]
        if time is k or x:  # a signal's value at a jump does not count
            pairs.append((apply("step", [line]), x >= 0))
        for form, due in pairs:
            assert_near(form.at(fmpq(n)), due)


def test_only_a_continuous_impulse_scales():
    assert apply("delta", [6 - t * 2]) == Signal.impulse(fmpq(3)) / 2
    assert apply("delta", [6 - k * 2]) == power(ZERO, k - 3) == Sequence.impulse(fmpq(3))
    assert Elementary(discrete=True).apply("delta", [ZERO]) == 1
    with pytest.raises(Undecided):
        apply("delta", [ZERO])


@pytest.mark.parametrize(
    ("name", "argument"),
    [
        ("exp", t * t),
        ("log", t),
        ("tan", t),
        ("sqrt", t),
        ("sqrt", power(-ONE, k)),
        ("exp", Rational.variable()),
    ],
)
def test_what_has_no_normal_form_is_not_given_one(name, argument):
    with pytest.raises(OutsideFamily):
        apply(name, [argument])

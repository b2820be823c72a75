"""Resolvents, transfer functions, and poles and zeros."""

import numpy as np
import pytest
from flint import fmpq
from scipy.signal import ss2zpk

from ltigrade.algebra.numbers.scalars import to_complex
from ltigrade.errors import InputError
from ltigrade.problems.problem import problem
from tests.problems.solved import assert_mistake, assert_solved, feedback_on, givens

PLANT = "A=[0 1; -2 -3] | B=[0; 1] | C=[3 1]"
HIDDEN = "A=[1 1; 0 -1] | B=[1; 1] | C=[0 1] | time=discrete"


def random_model(size, inputs=1, outputs=1):
    draw = np.random.RandomState(size).randint
    return [
        draw(-3, 4, shape) for shape in ((size, size), (size, inputs), (outputs, size), (outputs, inputs))
    ]


def as_givens(model):
    return {name: str(matrix.tolist()) for name, matrix in zip("ABCD", model, strict=False)}


def values(functions, point):
    return [to_complex(entry.at(point)) for entry in functions.entries]


@pytest.mark.parametrize("size", [1, 2, 3, 4, 8])
def test_the_keys_are_those_of_numpy(size):
    model = A, B, C, D = random_model(size, inputs=1 + size % 2, outputs=1 + size // 3)
    inverse = np.linalg.inv(0.3 * np.eye(size) - A)
    for name, given, due in (
        ("resolvent", as_givens([A]), inverse),
        ("transfer_function", as_givens(model), C @ inverse @ B + D),
    ):
        assert values(problem(name, given).key_values()["answer"], fmpq(3, 10)) == pytest.approx(
            list(due.flat)
        )
        assert_solved(name, given)


@pytest.mark.parametrize("size", [2, 3, 5])
def test_poles_and_zeros_are_those_of_scipy(size):
    model = random_model(size)
    model[3] = np.array([[2]])
    zeros, poles, _ = ss2zpk(*model)
    key = problem("poles_zeros", as_givens(model)).key_values()
    for name, due in (("poles", poles), ("zeros", zeros)):
        assert np.poly([to_complex(x) for x in key[name]]) == pytest.approx(np.poly(due))
    assert_solved("poles_zeros", as_givens(model))


@pytest.mark.parametrize(
    ("line", "poles", "zeros"),
    [
        (HIDDEN, "-1", "none"),
        ("A=[-1 0; 0 -1] | B=[1 0; 0 1] | C=[1 0; 0 1]", "-1, -1", "none"),
        ("A=[-1 0; 0 -2] | B=[1 0; 0 1] | C=[1 0; 0 -1] | D=[1 0; 0 1]", "-1, -2", "-2, -1"),
        ("A=[-1 0; 0 -2] | B=[1 0; 0 1] | C=[1 1]", "-1, -2", "none"),
        ("A=[0 1; -omega^2 0] | B=[0; 1] | C=[0 1]", "i*omega, -i*omega", "0"),
    ],
)
def test_cancellation_parameters_and_several_channels(line, poles, zeros):
    assert problem("poles_zeros", givens(line)).check({"poles": poles, "zeros": zeros}).verdict == "correct"
    assert_solved("poles_zeros", givens(line))


@pytest.mark.parametrize(
    ("line", "said", "unsaid"),
    [
        (HIDDEN, "unobservable", "uncontrollable"),
        ("A=[-1 1; 0 -2] | B=[1; 0] | C=[1 0]", "uncontrollable", "unobservable"),
        ("A=[-1 1; 0 -1] | B=[1; 0] | C=[1 0]", "only some of its modes", "unobservable"),
        ("A=[-1 0; 0 -1] | B=[1 0; 0 1] | C=[1 0; 0 1]", "No mode of it is hidden", "uncontrollable"),
        ("A=[-1 0; 0 -2] | B=[1; 0] | C=[0 1]", "numerator is zero", "uncontrollable"),
        (PLANT, "nothing cancels", "is hidden"),
    ],
)
def test_the_cancelled_mode_is_named_with_its_cause(line, said, unsaid):
    (text,) = assert_solved("transfer_function", givens(line))
    assert said in text
    assert unsaid not in text


@pytest.mark.parametrize(
    ("name", "line", "answer", "code"),
    [
        ("resolvent", "A=[0 1; 0 0]", "[1/s, 0; 1/s^2, 1/s]", "transposed"),
        ("resolvent", "A=[0 1; 0 0]", "[1/s, -1/s^2; 0, 1/s]", "cofactor_sign"),
        ("resolvent", "A=[0 1; 0 0]", "[s, 1; 0, s]", "determinant_missing"),
        ("resolvent", "A=[0 1; 0 0]", "[1/s, -1; 0, 1/s]", "entrywise"),
        ("resolvent", "A=[2]", "1/(s + 2)", "sign_of_a"),
        ("resolvent", "A=[2]", "1/(2 - s)", "overall_sign"),
        ("resolvent", "A=[2] | time=discrete", "z/(z - 2)", "extra_factor_z"),
        ("transfer_function", f"{PLANT} | D=2", "(s + 3)/(s^2 + 3s + 2)", "feedthrough_missing"),
        ("transfer_function", f"{PLANT} | D=2", "(s + 5)/(s^2 + 3s + 2)", "feedthrough_in_numerator"),
        ("transfer_function", PLANT, "(s - 3)/(s^2 - 3s + 2)", "sign_of_a"),
        ("transfer_function", PLANT, "(s - 6)/(s^2 + 3s + 2)", "transposed"),
        ("poles_zeros", HIDDEN, {"poles": "1, -1", "zeros": "1"}, "cancellation_missed"),
        ("poles_zeros", PLANT, {"poles": "1, 2", "zeros": "3"}, "root_sign"),
        ("poles_zeros", PLANT, {"poles": "-3", "zeros": "-1, -2"}, "poles_zeros_exchanged"),
        ("poles_zeros", f"{PLANT} | D=1", {"poles": "-1, -2", "zeros": "-3"}, "feedthrough_missing"),
    ],
)
def test_typical_mistakes_are_named(name, line, answer, code):
    assert_mistake(name, givens(line), answer, code)


def test_any_other_wrong_answer_gets_a_check_to_repeat():
    assert "entry (1,2)" in feedback_on("resolvent", {"A": "[0 1; 0 0]"}, "[1/s, 5/s^2; 0, 1/s]")
    assert "Put s = 1" in feedback_on("transfer_function", givens(PLANT), "1/(s + 7)")
    assert "number 2" in feedback_on("poles_zeros", givens(PLANT), {"poles": "-1, 5", "zeros": "-3"})


def test_a_zero_transfer_function_has_no_list_of_zeros():
    with pytest.raises(InputError, match="0 everywhere"):
        problem("poles_zeros", givens("A=[-1 0; 0 -2] | B=[1; 0] | C=[0 1]"))

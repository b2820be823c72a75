import pytest

from ltigrade.errors import InputError
from ltigrade.grading.options import Options
from ltigrade.problems.formulas.definitions import Definitions, Values
from ltigrade.problems.formulas.filling import filled
from ltigrade.problems.problem import problem

SYSTEM = {"A": "[0 1; -2 -3]", "B": "[0; 1]"}
PLACE = {
    "A": "[0 1; -2 -3]", "B": "[3 0; 0 7]", "answer": "inv(B)*(A - diag(-1, -4))",
    "satisfies": "eig(A - B*answer) == [-1, -4]",
}  # fmt: skip
UNIT = {"answer": "[1; 0]", "satisfies": "norm(answer) == 1"}
DOUBLE = {
    **SYSTEM,
    "B": "[0; 3]",
    "answer": "place(A, B, [-2, -2])",
    "satisfies": "eig(A - B*answer) == [-2, -2]",
}
SPAN = {"A": "[1 2 3; 2 4 6]", "answer": "nullspace(A)"}
LETTERS = {"A": "[0 1; -k/m, -b/m]", "answer": "inv(s*I - A)[1, 2]"}


def verdict(given, typed, **options):
    return problem("formula", given).check(typed, Options(**options)).verdict


@pytest.mark.parametrize(
    ("given", "right", "wrong"),
    [
        ({**SYSTEM, "answer": "-inv(A)*B"}, ["[1/2; 0]", "(0.5, 0)", "x = [0.500 0]'"], ["[-1/2; 0]", "1/2"]),
        ({"answer": "1/3"}, ["0.333", "2/6"], ["0.33", "0.34"]),
        ({**SYSTEM, "answer": "expm(A*t)[1, 2]"}, ["e^-t(1 - e^-t)", "2e^(-1.5t) sinh(t/2)"], ["e^-t"]),
        ({**SYSTEM, "answer": "trace(A^k)"}, ["(-1)^k (1 + 2^k)", "(-1)^n + (-2)^n"], ["-3^k"]),
        ({"answer": "ztrans(k)"}, ["z/(z-1)^2", "z^-1/(1 - z^-1)^2"], ["1/(z-1)^2"]),
        ({**SYSTEM, "answer": "eig(A)"}, ["-2, -1", "λ1 = -1, λ2 = -2"], ["-1", "1, 2"]),
        ({**SYSTEM, "answer": "eig(A)", "compare": "equal"}, ["-1, -2"], ["-2, -1"]),
        ({"G": "1/(s + 1)", "answer": "zeros(G)"}, ["none"], ["-1"]),
        (SPAN, ["[-2;1;0], [-3;0;1]", "span{(1,1,-1), (2,-1,0)}"], ["[-2;1;0]", "[1;0;0], [0;1;0]"]),
        ({"answer": "[3; 4]", "compare": "up_to_scale"}, ["[-6; -8]", "[0.6; 0.8]"], ["[0; 0]", "[4; 3]"]),
        (
            {"answer": "3s^2 + s + 2", "compare": "up_to_scale"},
            ["s^2 + 0.333s + 0.667"],
            ["s^2 + s + 2", "0"],
        ),
        ({"answer": "[e^t; 2e^t + t]", "compare": "up_to_scale"}, ["-[e^t; 2e^t+t]/2"], ["t[e^t; 2e^t+t]"]),
        (PLACE, ["[4/3, 1/3; -2/7, -2/7]", "[1.33, 0.333; -0.286, -0.286]"], ["[1.3, 0.33; -0.29, -0.29]"]),
        (
            PLACE,
            ["[4/3, 0; -2/7, -2/7]", "[1.33 0; -0.286 -0.286]"],
            ["[1.39 0; -0.286 -0.286]", "[1 0; 0 1]"],
        ),
        (UNIT, ["[3/5; -4/5]", "[0.707; 0.707]", "[0.5; 0.866]"], ["[0.7; 0.7]", "[0.720; 0.720]", "[1; 1]"]),
        (DOUBLE, ["[2/3, 1/3]", "[0.667 0.333]", "[2/3; 1/3]"], ["[0.7, 0.3]"]),
        ({"answer": "2", "satisfies": "answer^2 == 4 or answer^2 == 2"}, ["-2", "-1.41"], ["1.45", "3"]),
        ({"answer": "3", "satisfies": "2 < answer < 4"}, ["2.001", "pi"], ["2", "4.00"]),
        ({"answer": "eye(2)", "satisfies": "inv(answer) == answer'"}, ["[0 1; 1 0]"], ["[1 1; 1 1]"]),
        ({"answer": "e^(2t)", "satisfies": "diff(answer, t) == 2*answer"}, ["5e^(2t)"], ["e^t"]),
        (LETTERS, ["m/(m s^2 + b s + k)", "1/(s^2 + bs/m + k/m)"], ["1/(m s^2 + b s + k)"]),
        ({"answer": "exp(-t^2/2)"}, ["1/sqrt(e^(t^2))", "e^(-0.5t^2)"], ["e^(-t^2)", "e^(-t)"]),
        ({"G": "1/(s + 1)", "answer": "arg(G(i))*180/pi"}, ["-45", "-45°", r"-45^\circ", "-45 deg"], ["45°"]),
        ({"G": "1/(s + 1)", "answer": "arg(G(i))"}, ["-pi/4", "-45°", "-0.785 rad"], ["45°"]),
        ({"answer": "100/3", "unit": "%"}, ["33.3%", r"33.3\%", "33.3"], ["0.333"]),
        (
            {"answer": "20*log10(1/2)", "unit": "dB"},
            ["-6.02 dB", r"-6.02\text{ dB}", "-20log10(2)"],
            ["6.02dB"],
        ),
        ({"u": "step", "answer": "laplace(u)"}, ["1/s"], ["1"]),
        ({"answer": "sqrt(k/m)"}, ["sqrt(k m)/m"], ["k/m"]),
        ({"G": "wn/(s + wn)", "answer": "abs(G(i*wn))*wn"}, ["wn/sqrt(2)", "0.707 w_n"], ["wn"]),
        ({"A": "[0 1; 0 -b/I]", "answer": "trace(A)"}, ["-b/I"], ["-b"]),
    ],
)
def test_every_right_form_passes_and_no_wrong_one(given, right, wrong):
    posed = problem("formula", given)
    assert [typed for typed in [posed.key(), *right] if not posed.check(typed).correct] == []
    assert {
        typed: verdict(given, typed)
        for typed in wrong
        if verdict(given, typed) not in ("incorrect", "partial")
    } == {}


@pytest.mark.parametrize(
    "typed",
    [
        "-inv(A)*B",
        "-A^-1 B",
        "-inv([0 1; -2 -3])*[0; 1]",
        "-[0 1; -2 -3]^-1 [0; 1]",
        "[a/4; 0]",
        "solve(A, B)",
    ],
)
def test_the_work_may_not_be_restated(typed):
    assert verdict({**SYSTEM, "let.a": "2", "answer": "-inv(A)*B"}, typed) == "unreadable"


def test_a_condition_keeps_to_the_rounding_rule_in_force():
    assert verdict(UNIT, "[0.7; 0.7]", digits=1) == "correct"
    assert problem("formula", UNIT).check("[0.7; 0.7]").mistakes == ["too_few_digits"]
    assert verdict(UNIT, "[0.707; 0.707]", digits=5) != "correct"
    assert verdict(UNIT, "[0.707; 0.707]", exact=True) != "correct"


def test_a_field_does_not_betray_how_many_are_due():
    def field(A, answer):
        return problem("formula", {"A": A, "answer": answer}).fields

    assert field("[1 2 3; 2 4 6]", "nullspace(A)") == field("[1 2 3; 2 4 7]", "nullspace(A)")
    assert field("[1 0; 0 2]", "poles(inv(s*I - A)[1, 1])") == field(
        "[1 1; 1 2]", "poles(inv(s*I - A)[1, 1])"
    )
    assert field("[0 0; 0 0]", "expm(A*t)") == field("[0 1; 0 0]", "expm(A*t)")


def test_a_mistake_is_known_in_all_its_forms():
    given = {
        "answer": "[1; 2]",
        "compare": "same_span",
        "mistakes.1.answer": "[2; 1]",
        "mistakes.1.hint": "Swap.",
    }
    result = problem("formula", given).check("[-4; -2]")
    assert result.mistakes == ["mistake_1"] and "Swap." in result.feedback


def test_a_hint_and_a_solution_are_text_and_no_templates():
    given = {
        "let.a": "3",
        "answer": "a",
        "mistakes.1.answer": "-a",
        "mistakes.1.hint": r"Not \{x?a|b\} but {a}.",
    }
    assert "Not {x?a|b} but 3." in problem("formula", given).check("-3").feedback


def test_a_key_that_fails_its_condition_is_never_shown():
    with pytest.raises(InputError, match="satisfies"):
        problem("formula", {"answer": "1", "satisfies": "answer > 1"}).key()


def test_a_marker_is_given_an_irrational_key_in_decimals_too():
    assert (
        problem("formula", {"answer": "180*atan(2)/pi"}).caveat()[0].text == "In decimals, this is 63.4349."
    )


def test_the_key_names_the_values_that_it_excludes():
    (caveat,) = problem("formula", {"A": "[a 1; 0 2]", "answer": "expm(A*t)"}).caveat()
    assert "a != 2" in caveat.text


LAG = {"G": "1/(s + 1)^3"}  # at s = 2i its phase is -3·atan(2) = -190.3°, and its gain -20.97 dB


@pytest.mark.parametrize(
    ("given", "right", "wrong"),
    [
        ({**SYSTEM, "answer": "diag(A)"}, "[0; -3]", "[0 1; -2 -3]"),
        ({"G": "K/(Ts + 1)", "answer": "poles(G)"}, "-1/T", "none"),
        ({**LAG, "answer": "arg(G(2i))*180/pi"}, "-190.3°", "190.3°"),
        ({**LAG, "answer": "arg(G(2i))"}, "-3 atan(2)", "-0.180"),
        ({**LAG, "answer": "arg(G(2i)) + arg(G(0))"}, "2.96", "-3 atan(2)"),
        ({**LAG, "answer": "20*log10(abs(G(2i)))"}, "-21.0 dB", "21.0 dB"),
    ],
)
def test_a_formula_means_what_it_does_in_a_control_course(given, right, wrong):
    assert (verdict(given, right), verdict(given, wrong)) == ("correct", "incorrect")


@pytest.mark.parametrize("answer", ["A.^2", "A.*A", "[1 2; 3 4].^2"])
def test_an_entrywise_sign_is_not_taken_for_the_matrix_one(answer):
    with pytest.raises(InputError, match="entry by entry"):
        problem("formula", {**SYSTEM, "answer": answer}).key()


def test_a_step_in_a_given_is_no_product_unless_its_letter_has_a_value():
    given = {"let.r": "2", "u": "r(t - 1) + 3σ(t)", "answer": "laplace(u)"}
    assert verdict(given, "2/s^2 + 1/s") == "correct"
    text = filled("r σ(t - r)", ["r"], Values(Definitions({"let.r": "2"}), {}))
    posed = problem("state_response", {"A": "0", "B": "1", "u": text})
    assert posed.check("2(t - 2) step(t - 2)").correct

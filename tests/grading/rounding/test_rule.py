import pytest

from ltigrade import check

THIRD = ("state_response", {"A": "[-1/3]", "x0": "[2/3]"})
STIFF = ("output_response", {"A": "[-1 0; 0 -100]", "C": "[1 1]", "x0": "[1000/3; 1/300]"})
SPIRAL = ("output_response", {"A": "[-1/3 1; -1 -1/3]", "C": "[1 0]", "x0": "[50/3; 1/7]"})
GAIN = ("transfer_function", {"A": "[-1/3 0; 0 -7/3]", "B": "[1; 1]", "C": "[1/3 -1/3]"})
GOLDEN = ("diagonalize", {"A": "[1 1; 1 0]"})
CHAIN = ("jordan_form", {"A": "[1/3 3; 0 1/3]"})
REPEATED = ("diagonalize", {"A": "[1 0 0; 0 1 0; -1/3 -1/7 2]"})
ROTATION = ("real_jordan_form", {"A": "[0 1; -1 -1]"})
TINY = ("inverse", {"A": "[3 0; 0 3000000]"})
SOLUTION = ("linear_system", {"A": "[3 0; 0 7]", "b": "[1; 7]"})
LATE = ("output_response", {"A": "[-1 1; 0 -1]", "x0": "[0; 1]", "C": "[1 0]", "t0": "2"})
STEEP = ("expm", {"A": "[-7/3]", "t0": "5"})
DELAYED = ("state_response", {"A": "[-7/3]", "B": "[1]", "u": "step(t - 16/3)"})
HIDDEN = ("transfer_function", {"A": "[-1/3 0; 0 -2]", "B": "[1; 0]", "C": "[1 1]"})

D = "[1 0 0; 0 1 0; 0 0 2]"


@pytest.mark.parametrize(
    ("problem", "answer", "options"),
    [
        (THIRD, "0.666e^(-0.333t)", {}),
        (THIRD, "0.67e^(-0.33t)", {"digits": 2}),
        (THIRD, "0.66e^(-0.33t)", {"decimals": 2}),
        (THIRD, "0.333e^(-0.333t) + 1/3 e^(-t/3)", {}),
        (THIRD, "0.667e^(-0.333t) + 1e-16", {}),
        (STIFF, "333.3e^-t", {}),
        (THIRD, "0.667*0.7165^t", {}),
        (STIFF, "333.3e^-t + 0.00333e^(-100t)", {}),
        (SPIRAL, "e^(-0.333t)(16.7cos t + 0.143sin t)", {}),
        (SPIRAL, "e^(-0.33t)(16.67cos t + 0.14sin t)", {"decimals": 2}),
        (SPIRAL, "16.7e^(-t/3)cos(t - 0.00857)", {}),
        (GAIN, "0.667/(s^2 + 2.67s + 0.778)", {}),
        (GAIN, "2.00/(3s^2 + 8s + 2.33)", {}),
        (GAIN, "0.333/(s + 0.333) - 0.334/(s + 2.33)", {}),
        (GAIN, "0.667(s + 1.333)/((s + 0.333)(s + 2.33)(s + 4/3))", {}),
        (GOLDEN, {"T": "[0.8507 -0.5257; 0.5257 0.8507]", "J": "[1.618 0; 0 -0.618]"}, {}),
        (GOLDEN, {"T": "[-0.618 1618.0; 1 1000]", "J": "[(1-sqrt(5))/2 0; 0 1.62]"}, {}),
        (GOLDEN, {"T": "[1.62 -0.62; 1 1]", "J": "[1.62 0; 0 -0.62]"}, {"decimals": 2}),
        (CHAIN, {"T": "[1 0; 0 0.333]", "J": "[0.333 1; 0 0.333]"}, {}),
        (REPEATED, {"T": "[1 0 0; 0 1 0; 0.333 0.143 1]", "J": D}, {}),
        (ROTATION, {"T": "[1 0; -0.5 0.866]", "J": "[-0.5 0.866; -0.866 -0.5]"}, {}),
        (ROTATION, {"T": "[1 0; -0.5 -0.866]", "J": "[-0.5 -0.866; 0.866 -0.5]"}, {}),
        (TINY, "[0.333 0.0000; 1e-17 3.33e-7]", {}),
        (SOLUTION, "[0.333; 1]", {}),
        (LATE, "(7.39t - 14.8)e^-t", {}),
        (STEEP, "1.17e5*e^(-2.33t)", {}),
        (STEEP, "e^(-2.33(t - 5))", {}),
        (DELAYED, "0.429(1 - e^(-2.33(t - 5.33)))u(t - 5.33)", {}),
        (HIDDEN, "(s + 2)/(s^2 + 2.33s + 0.667)", {}),
    ],
)
def test_a_rounding_within_the_rule_is_correct_and_numeric(problem, answer, options):
    result = check(*problem, answer, **options)
    assert (result.verdict, result.method) == ("correct", "numeric"), result.feedback
    assert not check(*problem, answer, exact=True).correct


@pytest.mark.parametrize(
    ("problem", "answer", "options"),
    [
        (THIRD, "0.675e^(-0.333t)", {}),
        (THIRD, "0.667e^(-0.338t)", {}),
        (THIRD, "667/1000 e^(-0.333t)", {}),
        (THIRD, "0.667e^(-0.333t) + 0.0001", {}),
        (THIRD, "(1.00e3 - 1.00e3 + 0.9)e^(-t/3)", {}),
        (THIRD, "0.667e^(-0.333t) + 0.001", {}),
        (THIRD, "0.667e^(-0.333t) + 1/10^9", {}),
        (THIRD, "0.68e^(-0.33t)", {"decimals": 2}),
        (THIRD, "100.667e^(-0.333t) - 100.0e^(-0.334t)", {}),
        (STIFF, "333.3e^-t + 0.00343e^(-100t)", {}),
        (SPIRAL, "e^(-0.333t)(16.7cos t + 0.150sin t)", {}),
        (SPIRAL, "e^(-0.333t)(16.7cos t + 1/7.0001*0 + (143/1000)sin(t))", {}),
        (SPIRAL, "e^(-0.33t)(16.67cos t + 0.16sin t)", {"decimals": 2}),
        (GAIN, "0.667/(s^2 + 2.67s + 0.798)", {}),
        (GAIN, "0.333/(s + 0.333) - 0.343/(s + 2.33)", {}),
        (GOLDEN, {"T": "[0.8507 -0.5457; 0.5257 0.8507]", "J": "[1.618 0; 0 -0.618]"}, {}),
        (GOLDEN, {"T": "[0.8507 0.0000; 0.5257 0.0000]", "J": "[1.618 0; 0 -0.618]"}, {}),
        (CHAIN, {"T": "[1 0; 0 0.35]", "J": "[0.333 1; 0 0.333]"}, {}),
        (CHAIN, {"T": "[1 1; 0 0.00001]", "J": "[0.333 0; 0 0.334]"}, {}),
        (REPEATED, {"T": "[1 1.001 0; 1 1 0; 0.476 0.477 1]", "J": D}, {}),
        (TINY, "[0.333 0; 0 0.0]", {}),
        (SOLUTION, "[0.333; 1001/1000]", {}),
        (LATE, "(7.39t - 15.2)e^-t", {}),
        (STEEP, "1.147e5*e^(-2.33t)", {}),
        (DELAYED, "0.429(1 - e^(-2.33(t - 5.5)))u(t - 5.5)", {}),
        (DELAYED, "(0.429 - 0.450e^(-2.33(t - 5.33)))u(t - 5.33)", {}),
        (HIDDEN, "(s + 2)/(s^2 + 2.39s + 0.667)", {}),
    ],
)
def test_what_is_no_such_rounding_is_wrong(problem, answer, options):
    assert check(*problem, answer, **options).verdict in ("incorrect", "partial")


@pytest.mark.parametrize(
    ("problem", "answer", "coarse"),
    [
        (THIRD, "0.7e^(-0.3t)", True),
        (THIRD, "0.6e^(-t/3)", True),
        (THIRD, "0.8e^(-t/3)", False),
        (THIRD, "0.667e^(-0.4t)", False),
        (GAIN, "0.7/(s^2 + 2.7s + 0.8)", True),
        (GOLDEN, {"T": "[0.9 -0.5; 0.5 0.9]", "J": "[1.6 0; 0 -0.6]"}, True),
    ],
)
def test_only_a_true_rounding_has_too_few_digits(problem, answer, coarse):
    result = check(*problem, answer)
    assert not result.correct
    assert ("too_few_digits" in result.mistakes) == coarse


def scalar(A, **more):
    return "state_response", {"A": A, "x0": "1", **more}


def number(value):
    return "determinant", {"A": f"[({value})]"}


SAMPLED = ("transfer_function", {"A": "[1 0; 0 exp(-1)]", "B": "[1; 1]", "C": "[1 -1]", "time": "discrete"})
LAG = ("transfer_function", {"A": "-2", "B": "1", "C": "1"})
FAST = ("zoh", {"A": "-2", "B": "1", "Ts": "0.002"})
STEP = ("inverse", {"A": "[3/7 0; 0 700]"})


@pytest.mark.parametrize(
    ("problem", "right", "wrong"),
    [
        (number("exp(6)"), ["403", "404", "403.0", "4.03e2"], ["400", "40", "410"]),
        (number("1234"), ["1230", "1.23e3", "1235.0"], ["1235", "1200", "1240", "1231"]),
        (number("1000/3"), ["333", "334.0"], ["334"]),
        (
            scalar("3", x0="10/9", time="discrete"),
            ["1.11*3^k"],
            ["167*3^k/150", "(1/150)(167*3^k)", "-(-167*3^k)/150"],
        ),
        (number("205"), ["205.0", "204.6"], ["204", "204.0", "206.0"]),
        (number("(1 + sqrt(102))/2"), ["5.55", "5.54"], ["(1 + sqrt(101))/2", "111/20"]),
        (number("102*sqrt(2)"), ["144"], ["101*sqrt(2)"]),
        (number("0"), ["1e-16", "0.000"], ["0.0005", "0.1"]),
        (scalar("0.9513", time="discrete"), ["0.951^k", "0.9516^k"], ["0.953^k", "0.95^k"]),
        (scalar("0.99993", time="discrete"), ["0.9999^k", "0.999^k"], ["1.00^k", "1.0001^k"]),
        (
            scalar("-3", B="4", u="1", x0="4/3"),
            ["1.33", "4/3 e^(-3t) + 1.33(1 - e^(-3t))"],
            ["1.33 + 0.001e^(-3t)"],
        ),
        (scalar("1", B="-4/3", u="1", x0="4/3"), ["1.33"], ["4/3 e^t + 1.33(1 - e^t)"]),
        (scalar("1", B="1", u="1", x0="-0.99999"), ["0.00001e^t - 1"], ["-1.00"]),
        (SAMPLED, ["0.632/(z^2 - 1.37z + 0.368)"], ["0.632/((z - 1.004)(z - 0.368))"]),
        (FAST, [{"Ad": "0.996", "Bd": "0.001996"}], [{"Ad": "0.998", "Bd": "0.001996"}]),
        (STEP, ["[2.3333 0; 0 0.0014]"], ["[2.33 0; 0 0.0014]", "[2.3333 0; 0 0.0016]"]),
        (LAG, ["1.00(s + 1.33)/((s + 2)(s + 4/3))"], ["1/(s+2) + 0.001/(s-1)", "(s-0.999)/((s+2)(s-1.001))"]),
        (
            ("transfer_function", LAG[1] | {"A": "0.5", "time": "discrete"}),
            [],
            ["(z-0.999)/((z-0.5)(z-1.001))"],
        ),
        (("recover_a", {"Phi": "[e^(-t/3) 0; 0 1]"}), ["[-0.333 0; 0 0.0]"], ["[-0.333 0; 0 0.0003]"]),
        (
            ("matrix_power", {"A": "[1 1; 1 0]", "at": "20"}),
            ["[10900 6760; 6760 4180]"],
            ["[10946 6765; 6765 4180]"],
        ),
        (("expm", {"A": "[-1 1; 0 -20]", "at": "1"}), ["[0.3679 0.0194; 0 0]"], ["[0.3679 0; 0 0]"]),
        (scalar("-2", B="1", u="1", x0="0.50001"), ["1/2"], ["0"]),
        (("char_poly", {"A": "[0.9993 0; 0 0.5]"}), ["(z - 0.9993)(z - 0.500)"], ["(z - 1.001)(z - 0.5)"]),
        (("eigenvalues", {"A": "[0 1; 0 -3]"}), ["1e-17, -3.0"], ["0.0005, -3.0"]),
        (("eigenspace", {"A": "[1 1; 2 2]", "eigenvalue": "3"}), ["[0.447; 0.894]"], ["[100; 201]"]),
        (("eigenspace", {"A": "[0 2; 1 0]", "eigenvalue": "sqrt(2)"}), ["[141; 100]"], ["[14; 10]"]),
    ],
)
def test_where_the_line_runs(problem, right, wrong):
    assert [answer for answer in (*right, *wrong) if check(*problem, answer).correct] == right


def test_a_true_rounding_onto_the_boundary_is_told_why_it_fails():
    result = check(*scalar("0.99993", time="discrete"), "1.00^k")
    assert result.mistakes == ["too_few_digits"]
    assert "long run" in result.feedback


@pytest.mark.parametrize(
    ("digits", "verdict"), [("3", "correct"), (3.0, "correct"), ("4", "partial"), (3.5, "error")]
)
def test_digits_may_come_as_text_or_as_a_float(digits, verdict):
    assert check(*number("1/3"), "0.333", digits=digits).verdict == verdict


def test_a_decimal_that_is_exact_is_a_proof():
    assert check("inverse", {"A": "[8]"}, "0.125", exact=True).method == "exact"

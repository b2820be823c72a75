"""Models, gains and subspaces that are typed as equations, and the remarks that go with such answers."""

import pytest

from ltigrade import check
from tests.problems.solved import givens

CASES = {
    ("realization", "G=(s + 3)/(s^2 + 3s + 2)"): {
        "correct": [
            "x' = [0 1; -2 -3]x + [0; 1]u, y = [3 1]x",
            "ẋ₁ = x₂\nẋ₂ = −2x₁ − 3x₂ + u\ny = 3x₁ + x₂",
            "dx2/dt = u - 2*x2(t); dx1/dt = -x1 + u; y = 2x1 - x2",
            "x1' = -x1 + u/2, x2' = u - 2x2, y = 4x1 - x2 + 0u",
            r"\dot{x} = \begin{bmatrix}0&1\\-2&-3\end{bmatrix}x + [0; 1]u \\ y = [3, 1]x",
            "A = [0 1; -2 -3], B = [0; 1], C = [3 1]",
        ],
        "wrong": [
            "x' = [0 1; -2 -3]x + [0; 1]u, y = [3 1]x + u",
            "x' = [0 1; -2 -3]x - [0; 1]u, y = [3 1]x",
            "A = [0 1; -2 -3], B = [0; 1]",
        ],
        "unreadable": [
            "x(k+1) = [0 1; -2 -3]x(k) + [0; 1]u(k), y(k) = [3 1]x(k)",
            "x1' = x2, x2' = -2x1 - 3x2 + u + 1, y = 3x1 + x2",
            "x1' = x2, x2' = -2x1 - 3x2 + u, y = 3x1 + x2 + x3",
            "x1' = x2, x2' = -2x1 - 3x2^2 + u, y = 3x1 + x2",
        ],
    },
    ("realization", "G=z/(z - 0.5)"): {
        "correct": ["x[n+1] = 0.5x[n] + u[n], y[n] = x[n]/2 + u[n]"],
        "wrong": ["A = 0.5, B = 1, C = 0.5"],
    },
    ("linearization", "f=[x2; u - sin(x1)] | xe=[pi; 0]"): {
        "correct": ["δẋ = [0 1; 1 0]δx + [0; 1]δu", "Δx1' = Δx2, Δx2' = Δx1 + Δu"],
        "wrong": ["x1' = x2, x2' = -x1 + u"],
    },
    ("pole_placement", "A=[0 1; 0 0] | B=[0; 1] | poles=-1, -2"): {
        "correct": [
            "u = -2x1 - 3x2",
            "u(t) = -3x_2(t) - 2x_1(t)",
            "u = -(2x1 + 3x2)",
            "u = -[2 3]x",
            "u = [-2 -3]x",
            "K = [k1 k2] = [2 3]",
        ],
        "wrong": ["u = 2x1 + 3x2", "u = [2 3]x", "u = -2x1"],
        "unreadable": ["[k2 k1] = [2 3]", "u = -2x1 - 3x2 + 1"],
    },
    ("controllable_subspace", "A=[-3 5 -5; 0 -2 0; 0 -4 2] | B=[2; 1; 1]"): {
        "correct": [
            "x2 = x3",
            "{x : x₂ − x₃ = 0}",
            "the plane y = z",
            r"\{x \in \mathbb{R}^3 \mid x_2 = x_3\}",
        ],
        "wrong": ["x2 = -x3", "x1 = x2 = x3", "x1 = 0, x2 = x3", "I"],
        "unreadable": ["x2 = x3 + 1", "x2 = x4", "x2 = 0.333x3"],
    },
    ("controllable_subspace", "A=[0 1; 0 0] | B=[0; 1]"): {"correct": ["I", "the whole state space"]},
    ("general_solution", "A=[1 1; 4 1]"): {
        "correct": ["span{e^(3t)[1; 2], e^(-t)[1; -2]}"],
        "wrong": ["span{e^(3t)[1; 2]}"],
    },
    ("lyapunov_equation", "A=[0 1; -1 -1] | Q=I"): {
        "correct": ["P = [1.5 0.5; 0.5 1] > 0", "[1.5 0.5; 0.5 1], positive definite"],
    },
    ("stabilizability", "A=[1 0; 0 -1] | B=[1; 0]"): {
        "correct": ["not controllable but stabilizable", "(A, B) is stabilizable"],
        "wrong": ["neither controllable nor stabilizable"],
        "unreadable": ["stabilizable but not stabilizable", "stabilizable but maybe not", "not controllable"],
    },
    ("bibo_stability", "G=1/(s + 1)"): {"correct": ["BIBO stable but not asymptotically stable"]},
    ("phase_portrait", "A=[-1 2; -2 -1]"): {
        "correct": ["clockwise inward spiral"],
        "wrong": ["outward spiral"],
    },
    ("controllability", "A=[0 1; 0 0] | B=[0; 1]"): {
        "correct": ["matrix = [0 1; 1 0], rank = full, controllable = yes"]
    },
    ("controllability", "A=[0 1; 0 0] | B=[1; 0]"): {
        "wrong": ["matrix = [1 0; 0 0], rank = full, controllable = no"]
    },
    ("kalman_decomposition", "A=[1 1; 0 2] | B=[1; 1]"): {
        "correct": ["T = [1 0; 1 1], T^-1 A T = [2 1; 0 1]"]
    },
    # In ill-conditioned coordinates: a true rounding, and B too large by 5% (beyond proof) and by 100%.
    ("realization", "G=(s + 4)/(s^3 + 12s^2 + 41s + 30)"): {
        "correct": [
            "A=[14.09 10.1 2.287; -26.19 -17.12 -3.624; -51.52 -35.15 -8.974], "
            "B=[-0.1735; 0.3169; 0.6334], C=[11.65 0.6127 2.884]"
        ],
    },
    ("realization", "G=(s + 1)/(s^3 + 17s^2 + 94s + 168)"): {
        "undecided": [
            "A=[-87.56 -4.828 47.8; -46.47 -3.123 26.67; -135.8 -8.761 73.68], "
            "B=[0.3952; 0.2072; 0.6184], C=[1.133 0.8739 -1.017], D=0"
        ],
        "wrong": [
            "A=[-87.56 -4.828 47.8; -46.47 -3.123 26.67; -135.8 -8.761 73.68], "
            "B=[0.7528; 0.3947; 1.178], C=[1.133 0.8739 -1.017], D=0"
        ],
    },
}


@pytest.mark.parametrize(
    ("type", "given", "due", "answer"),
    [
        (*posed, due, answer)
        for posed, own in CASES.items()
        for due, answers in own.items()
        for answer in answers
    ],
)
def test_verdict(type, given, due, answer):
    verdict = check(type, givens(given), answer).verdict
    assert verdict in (("incorrect", "partial") if due == "wrong" else (due,))

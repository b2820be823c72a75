"""What people really type. The labels are model-labelled: `right`, `wrong`, `review` or `not right`."""

import pytest

from ltigrade import check
from tests.problems.solved import givens

DECAY = "state_response", "A=-3 | x0=2"
LATE = "state_response", "A=-1 | x0=3 | t0=2"
DELAY = "state_response", "A=-4 | B=4 | u=step(t-3)"
PULSE = "state_response", "A=0 | B=1 | u=1 - step(t-2)"
STEPS = "state_response", "A=1/2 | x0=2 | time=discrete"
IMPULSE = "impulse_response", "A=1/3 | B=1 | C=2 | time=discrete"
FIR = "convolution", "h=delta(k) + 2delta(k-1) | u=delta(k) + delta(k-1)"
GAIN = "transfer_function", "A=[0 1; -4 -5] | B=[0; 1] | C=[1 2]"
SAMPLED = "transfer_function", "A=1/2 | B=1 | C=1 | time=discrete"
TWICE = "eigenvalues", "A=[2 1 0; 0 2 0; 0 0 5]"
PAIR = "eigenvalues", "A=[0 1; -13 -4]"
LINE = "eigenspace", "A=[0 1; -3 -4] | eigenvalue=-3"
PLANE = "null_space", "A=[1 2 3; 2 4 6]"
INVERSE = "inverse", "A=[2 1; 5 3]"
CUBIC = "char_poly", "A=[0 1 0; 0 0 1; -6 -2 3]"
STABLE, MARGINAL, UNSTABLE = (("stability", f"A=[0 1; {row}]") for row in ("-3 -4", "-1 0", "0 0"))

TWO = "state_response", "A=[-1 0; 0 -2] | x0=[1; 1]"
CIRCLE = "state_response", "A=[0 1; -1 0] | x0=[1; 0]"
OUTPUT = "output_response", "A=-2 | C=3 | x0=1"
DOUBLE = "eigenvalues", "A=[3 1; 0 3]"

CASES = {
    TWO: {
        "right": ["x1 = e^-t, t≥0\nx2 = e^-2t, t≥0", "x1 = e^-t for t≥0, x2 = e^-2t for t≥0", "x1 = e^-t m\nx2 = e^-2t m/s"],
        "review": ["x1' = e^-t, x2' = e^-2t", "[x2; x1] = [e^-t; e^-2t]", "x1 = e^-t, x3 = e^-2t"],
    },
    CIRCLE: {"right": ["x = cos t, x' = -sin t", "[cos(wt); -w sin(wt)], w = 1"]},
    OUTPUT: {
        "right": [
            "C*e^(-2t) with C=3", "y = Ae^(-2t) where A = 3", "c e^(-a t) where c = 3 and a = 2", "3e^-2t V, t > 0",
            "3e^(-2t), t ∈ [0, ∞)", "3e^(-2t)Γ(t)", "3e^(-2t)(t>=0)",
        ],
        "review": [
            "3e^-2t for t>0; 0 for t>2", "3e^(-2t) A", "ẏ(t) = 3e^(-2t)", "y(2t) = 3e^(-2t)", "y_ss = 3e^(-2t)",
            "Y(s) = 3e^(-2t)", "xdot = 3e^(-2t)", "u(t) = 3e^(-2t)", "3e^(-2t), y(0) = 3", "3e^-t*2",
        ],
    },
    DOUBLE: {
        "right": [
            "3 (algebraic multiplicity 2, geometric multiplicity 1)", "3 (AM=2; GM=1)", "λ1 = 3 (m1 = 2)",
            "3 (racine double)", "3 (repeated twice)", "λ = 3, AM = 2, GM = 1", "3 (multiplicity two)", "3 [mult 2]",
        ],
        "review": ["λ = 3, dim = 3", "λ1 = 3 e λ2 = 3", "3 (repeated)"],
    },
    ("eigenvalues", "A=[1 1; 1 0]"): {"review": ["1,618 -0,618", "1,618; -0,618"]},
    ("poles_zeros", "A=[0 1; -2 -3] | B=[0; 1] | C=[3 1]"): {"right": ["poles = -1, -2; zeros = -3"]},
    ("diagonalize", "A=[0 1; -2 -3]"): {"right": ["P = [1 1; -1 -2]\nD = diag(-1, -2)"]},
    DECAY: {
        "right": [
            "2e^(-3t), 0 <= t", "2e^(-3t), 0 ≤ t < ∞", "2e^(-3t) für t >= 0", "2e^(-3t) para t ≥ 0",
            "2e^(-3t) V", "2e^(-3t) [m/s]", "2e^(-3t) = x(t)", "2e^(-3t)sca(t)", "2e^{-3t}\\delta_{-1}(t)",
            "2e^(-3t)δ₋₁(t)", "2e^(-3t)u_{-1}(t)", "2e^(-3t) for t>=0, 0 otherwise", "0 for t<0, 2e^(-3t) for t>=0",
            "x(t) = \\begin{cases} 2e^{-3t} & t \\geq 0 \\\\ 0 & t < 0 \\end{cases}",
            "Piecewise((2*exp(-3*t), t >= 0), (0, True))", "Piecewise[{{2 Exp[-3 t], t >= 0}}, 0]",
            "c e^(-at), where c = 2, a = 3", "2e^(-t/τ), τ = 1/3", "2(ch(3t) - sh(3t))",
        ],
        "wrong": ["2e^(-2t) V", "3e^(-3t), 0 <= t", "c e^(-at), c = 2, a = 2", "2e^(-3t) for t>=1, 0 otherwise"],
        "review": [
            "2e^-3*t", "2/1e^(3t)", "piecewise()", "x(0) = 2e^(-3t)", "x(t+1) = 2e^(-3t)", "2e^(-3t), 1 <= t", "2e^(-3n)",
            "a e^(-3t), a = b, b = a", "2e^(-3t) (decaying)", "  -3*t\n2*e",
        ],
    },
    LATE: {
        "right": ["3e^(-1(t-2))", "3exp(-1(t - 2))", "x(t-2) = 3e^(2-t)"],
        "review": ["3e^-1(t-2)"],
        "wrong": ["3e^-2(t-2)"],
    },
    DELAY: {
        "right": [
            "u_3(t)(1 - e^(-4(t-3)))", "(1 - e^{-4(t-3)})u_{3}(t)", "(1 - e^(-4(t-3)))1(t-3)",
            "{0, t < 3; 1 - e^(-4(t-3)), t >= 3}", "0 if 0 <= t < 3\n1 - e^(-4(t-3)) if t >= 3",
            "piecewise(t < 3, 0, 1 - exp(12 - 4*t))",
        ],
        "review": ["(1 - e^-4(t-3))u(t-3)", "{0, t < 2; 1 - e^(-4(t-3)), t >= 3}"],
        "wrong": ["u_2(t)(1 - e^(-4(t-3)))", "{0, t < 2; 1 - e^(-4(t-3)), t >= 2}"],
    },
    PULSE: {
        "right": [
            "Piecewise((0, t < 0), (t, t < 2), (2, True))", "t for 0 <= t <= 2, 2 for t > 2",
            "\\left\\{\\begin{array}{ll} t & 0 \\le t < 2 \\\\ 2 & t \\ge 2 \\end{array}\\right.",
            "t se t < 2; 2 altrimenti", "Piecewise((2, t > 2), (t, t > 0), (0, True))",
        ],
    },
    STEPS: {
        "right": ["2(1/2)^n", "x[n] = 2 (0.5)^n u[n]", "2(1/2)^t", "2^(1-n), n >= 0", "x_n = 2/2^n", "ans = 2*0.5^n"],
        "review": ["x(k+1) = 2(1/2)^k", "x[n+1] = (1/2)^n", "x_{k+1} = 2(1/2)^k", "(1/2)^k-1", "(1/2)^n + 0.5^k", "2/2^k, k = 0,2,4,..."],
        "wrong": ["2/2^k + 5*(k==0)", "(1/2)^n", "(1/2)^k - 1", "2e^(t/2)"],
    },
    IMPULSE: {
        "right": [
            "h[0] = 0, h[n] = 2(1/3)^(n-1) for n >= 1", "h(0) = 0 and h(k) = 6/3^k for k > 0",
            "0 for k = 0; 6(1/3)^k for k = 1, 2, 3, ...", "6(1/3)^k - 6δ_0(k)", "6(1/3)^k - 6δ₀[k]",
            "Piecewise((0, Eq(k, 0)), (6/3**k, True))", "\\begin{cases}0,&k\\le 0\\\\6\\cdot 3^{-k},&\\text{else}\\end{cases}",
            "{6/3^k falls k >= 1; 0 sonst}", "6/3^k - 6*(k==0)", "6/3^k*(k>0)", "0 if k<1 else 6/3^k", "6/3^k for k≥1 (0 for k=0)", "6/3^k if k != 0, 0 otherwise",
        ],
        "wrong": ["h(0) = 1, h(k) = 6/3^k for k >= 1", "{0 if k <= 1; 6/3^k if k > 1}"],
        "review": ["6/3^k for k >= 1", "{0 if k = 0; 6/3^k if k >= 2}", "{0 if k = 0; 6/3^k if k >= 0}"],
    },
    FIR: {"right": ["y(0) = 1, y(1) = 3, y(2) = 2, y(k) = 0 for k >= 3", "δ_0(k) + 3δ_1(k) + 2δ_2(k)"]},
    GAIN: {
        "right": [
            "(2p + 1)/(p^2 + 5p + 4)", "G(p) = (2p+1)/((p+1)(p+4))", "Y(s)/U(s) = (2s+1)/(s^2+5s+4)",
            "(2s+1)/(s^2+5s+4), Re(s) > -1", "(2s+1)/(s^2+5s+4) (ROC: Re{s} > -1)", "tf([2 1], [1 5 4])",
            "(2s+1)/(s^2+5s+4) for \\Re(s) > -1", "C(sI - A)^-1 B = (2s+1)/(s^2+5s+4)",
            "TransferFunctionContinuous(\narray([2., 1.]),\narray([1., 5., 4.]),\ndt: None\n)",
        ],
        "review": ["U(s)/Y(s) = (2s+1)/(s^2+5s+4)", "1/G(s) = (2s+1)/(s^2+5s+4)", "G^-1(s) = (2s+1)/(s^2+5s+4)"],
        "wrong": ["tf([1 2], [1 5 4])"],
    },
    SAMPLED: {"right": ["1/(z - 1/2), |z| > 1/2", "1/(z - 0.5), ROC |z| > 0.5"], "review": ["H(z)/z = 1/(z - 1/2)"]},
    TWICE: {
        "right": [
            "2 (m=2), 5 (m=1)", "2 (m = 2), 5", "2, multiplicity 2; 5, multiplicity 1", "2 (doppelt), 5 (einfach)",
            "2 (AM 2, GM 1), 5", "2 (doppio), 5", "2 (multiplicité 2), 5", "2 (2-fach), 5", "2 (a.m. = 2), 5",
            "λ1 = 2, m = 2; λ2 = 5, m = 1", "2 con multiplicidad 2, 5", "[1] 5 2 2", "Vector(3, [2, 2, 5])",
            "3-element Vector{Float64}:\n 2.0\n 2.0\n 5.0", "{{x -> 2}, {x -> 2}, {x -> 5}}", "[2. 2.\n 5.]",
            "[2 0 0\n0 2 0\n0 0 5]",
        ],
        "review": ["2 (2), 5 (1)", "2 ×2, 5", "2(2), 5", "|λ| = 2, 2, 5"],
        "wrong": ["2 (m=1), 5 (m=2)", "2, 5", "4, 5", "2 (3), 5"],
    },
    PAIR: {
        "right": [
            "-2 ± j 3", "-2 -+ 3i", "-2 -/+ 3i", "-2 + j 3, -2 - j 3", "λ1 = 1/2 (-4 + 6 i)\nλ2 = 1/2 (-4 - 6 i)",
            "2-element Vector{ComplexF64}:\n -2.0 - 3.0im\n -2.0 + 3.0im", "[1] -2+3i -2-3i",
        ],
    },
    LINE: {
        "right": [
            "t(1, -3)", "c*[1; -3], c ≠ 0", "(x, -3x)", "α(−1, 3), α ∈ ℝ", "{(t, -3t) | t in R}", "x2*(-1/3, 1)",
            "\\left\\{ t\\begin{pmatrix}1\\\\-3\\end{pmatrix} : t \\in \\mathbb{R} \\right\\}", "t(0.316, -0.949)",
            "any nonzero multiple of (1, -3)", "(1, -3) and its multiples", "Lin{(1, -3)}", "e_1 - 3e_2",
            "the line through (1, -3)", "λ = -3, v = (1, -3)", "2e1 - 6e2", "Im([1; -3])", "x = t, y = -3t", "s(1, -3) + t(2, -6)", "t[1 -3] for any t",
        ],
        "wrong": ["t(1, 3)", "(s, t)", "R^2", "trivial", "e1"],
        "review": ["(1, t)", "(t, t^2)", "(1/t, -3/t)", "(|t|, -3t)", "(4 1; [1 2][3; 4])", "(4 1; 3eye(2)t)", "y = 0"],
    },
    PLANE: {
        "right": ["s(-2, 1, 0) + t(-3, 0, 1)", "(-2y - 3z, y, z)", "{(-2a - 3b, a, b) : a, b ∈ R}", "e2 - 2e1, e3 - 3e1"],
        "wrong": ["t(-2, 1, 0)", "ℝ³"],
    },
    INVERSE: {
        "right": [
            "<<3,-5>|<-1,2>>", "[[3 -1][-5 2]]", "(■(3&-1@-5&2))", "2×2 Matrix{Float64}:\n  3.0  -1.0\n -5.0   2.0",
            "     [,1] [,2]\n[1,]    3   -1\n[2,]   -5    2", "A^-1 = [3 -1; -5 2]", "inv(A) = [3 -1; -5 2]",
            "[3//1 -1//1; -5//1 2//1]",
        ],
        "review": ["A^T = [3 -1; -5 2]"],
        "wrong": ["<<3,-1>|<-5,2>>"],
    },
    CUBIC: {
        "right": ["[1 -3 2 6]", "1, -3, 2, 6", "array([ 1., -3.,  2.,  6.])", "p =\n\n     1    -3     2     6", "[-1 3 -2 -6]"],
        "review": ["[6 2 -3 1]", " 3      2\ns  - 3*s  + 2*s + 6", "3      2\ns  - 3*s  + 2*s + 6"],
        "wrong": ["[1 3 2 6]"],
    },
    ("determinant", "A=[(5/6)]"): {
        "right": ["0.8\\overline{3}", "0.8\\bar{3}", "0.8\\overline3", "0.8333...", "5/6 = det(A)"],
        "review": ["0.8(3)", "5/6 (0.833)", "8.33 e-1", "det(A^-1) = 5/6", "det(2A) = 5/6", "tr(A) = 5/6", "8.33e^-1"],
    },
    ("determinant", "A=[1200]"): {"review": ["1,200", "1 200"]},
    ("time_constant", "A=-1/5"): {"right": ["5 s", "5s", "τ = 5 sec", "5 Sekunden"], "review": ["5 ms", "5 min"]},
    ("state_response", "A=[-1 0; 0 -2] | x0=[1; 3]"): {"review": ["[e^(-t) 3 e^(-2t)]"], "wrong": ["[e^(-t) 2 e^(-2t)]"]},
    ("state_response", "A=-1 | B=1 | u=Asin(t) + Acos(t)"): {"right": ["Asin(t)"]},
    ("state_response", "A=0 | B=1 | u=1 if 0 <= t < 2, 0 otherwise"): {"right": ["t - (t - 2)u(t - 2)"]},
    ("matrix_power", "A=[1 n; 0 1]"): {"right": ["[1, n k; 0, 1]"], "wrong": ["[1, n^2; 0, 1]"]},
    STABLE: {
        "right": [
            "asymptotically stable (Hurwitz)", "Das System ist asymptotisch stabil.", "asintóticamente estable",
            "stable asymptotiquement", "asintoticamente stabile, perché gli autovalori sono negativi",
            "Asymptotically stable: both eigenvalues have negative real parts", "exponentially stable",
        ],
        "wrong": ["instabil", "Lyapunov stable", "no es estable"],
        "review": [
            "stable", "stabil", "asymptotically stable: no", "Hurwitz (not)", "Lyapunov stable (exponentially)", "asymptotically stable\n1/7", "not asymptotically stable", "asymptotically stable or marginally stable",
            "asymptotically stable, unstable", "asymptotically stable?", "asymptotically stable, but only if x(0) = 0",
        ],
    },
    MARGINAL: {
        "right": [
            "Lyapunov stable", "stable in the sense of Lyapunov", "stable i.s.L.", "grenzstabil", "semplicemente stabile",
            "marginalement stable", "marginally stable (not asymptotically stable)", "λ = ±i, so marginally stable", "stable, but not asymptotically stable",
        ],
    },
    UNSTABLE: {"right": ["it's unstable", "inestable", "non stabile", "nicht stabil", "unstable (Jordan block at 0)"]},
    ("exp_commutes", "A=[0 1; 0 0] | B=[0 0; 1 0]"): {
        "right": ["no, AB ≠ BA", "Nein, da AB ≠ BA", "non", "No - they do not commute"],
        "wrong": ["sí", "oui, car AB = BA"],
        "review": ["no, yes", "yes or no"],
    },
}  # fmt: skip
VERDICTS = {"right": {"correct"}, "wrong": {"incorrect", "partial"}, "review": {"unreadable"}}


@pytest.mark.parametrize(
    ("name", "line", "label", "answer"),
    [(*problem, label, text) for problem, cases in CASES.items() for label in cases for text in cases[label]],
)
def test_it_is_read_as_meant_or_refused(name, line, label, answer):
    result = check(name, givens(line), answer)
    assert result.verdict in VERDICTS[label], (result.read_as, result.feedback)


def test_a_doubt_names_both_readings_and_only_when_the_other_is_right():
    name, line = LATE
    assert "3*exp(-1)*(t - 2) or 3*exp(-1*(t - 2))" in check(name, givens(line), "3e^-1(t-2)").feedback
    assert check(name, givens(line), "4e^-1(t-2)").read_as == "4*exp(-1)*(t - 2)"

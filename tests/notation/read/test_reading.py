"""How people type and paste. Each problem's key is known by hand, so these test the reader alone."""

import pytest

from ltigrade import check

DECAY = ("state_response", {"A": "[-2]", "x0": "[3]"})  # 3e^(-2t)
HALF = ("state_response", {"A": "[1]", "x0": "[1/2]"})  # e^t/2
WAVE = ("output_response", {"A": "[0 2; -2 0]", "C": "[1 0]", "x0": "[1; 1]"})  # cos 2t + sin 2t
SHEAR = ("expm", {"A": "[-1 1; 0 -1]"})  # e^-t [1 t; 0 1]
STATE = ("state_response", {"A": "[-1 1; 0 -1]", "x0": "[0; 1]"})  # [t e^-t; e^-t]
FLIP = ("state_response", {"A": "[-2]", "x0": "[1]", "time": "discrete"})  # (-2)^k
TURN = ("output_response", {"A": "[1 1; -1 1]", "C": "[1 0]", "x0": "[1; 0]", "time": "discrete"})
NILPOTENT = ("matrix_power", {"A": "[0 1; 0 0]"})
CHAIN = ("matrix_power", {"A": "[2 1 0; 0 2 1; 0 0 2]"})
LAG = ("transfer_function", {"A": "[0 1; 0 -1]", "B": "[0; 1]", "C": "[1 0]"})  # 1/(s(s+1))
PAIR = ("eigenvalues", {"A": "[-1 2; -2 -1]"})  # -1 ± 2i
DOUBLE = ("eigenvalues", {"A": "[-2 2 -3; 2 1 -6; -1 -2 0]"})  # 5, -3, -3
SURDS = ("eigenvalues", {"A": "[0 1; -1 -1]"})  # (-1 ± i√3)/2
LINE = ("eigenspace", {"A": "[0 1; -2 -3]", "eigenvalue": "-1"})  # [1; -1]
PLANE = ("eigenspace", {"A": "[-2 2 -3; 2 1 -6; -1 -2 0]", "eigenvalue": "-3"})  # [-2;1;0], [3;0;1]
INVERSE = ("inverse", {"A": "[2 -1; 0 4]"})  # [1/2 1/8; 0 1/4]
NUMBER = ("determinant", {"A": "[1 2; 3 4]"})  # -2
POLYNOMIAL = ("char_poly", {"A": "[0 1; -2 -3]"})
SPIRAL = ("expm", {"A": "[sigma omega_n; -omega_n sigma]"})
BETAS = ("cayley_hamilton", {"A": "[1 0; 0 2]", "f": "x^3"})  # -6, 7
LATE = ("state_response", {"A": "[-1]", "x0": "[1]", "t0": "2"})
BLOCKS = ("jordan_blocks", {"algebraic": "5", "geometric": "2"})
JORDAN = ("jordan_chain", {"A": "[1 2; 0 1]", "eigenvalue": "1"})

RIGHT = [
    (DECAY, [
        "3 e^(-2 t)", "3*E**(-2*t)", "3 Exp[-2 t]", "3/E^(2*t)", "3*%e^(-2*t)", "(%o4) 3*%e^-(2*t)",
        "Out[2]= 3 E^(-2 t)", "3*math.exp(-2*t)", "3*sympy.exp(-2*t)", "e^(-2t)3", "e^(-2t)*3", "+3e^(-2t)",
        "3e^{-2\\,t}", "3\\cdot e^{-2\\cdot t}", "\\frac{3}{e^{2t}}", "{3 \\over e^{2t}}", "3\\text{e}^{-2t}",
        "$$3e^{-2t}$$", "\\[ x(t) = 3e^{-2t}. \\]", "\\boxed{3e^{-2t}}", "\\displaystyle 3{\\rm e}^{-2t}",
        "3\\operatorname{exp}(-2t)", "3\\exp\\bigl(-2t\\bigr)", "3e^{\\left(-2t\\right)}", "3\\exp{(-2t)}",
        "3𝑒^(−2𝑡)", "3ⅇ^(-2t)", "3ℯ^(‑2t)", "3\u2062e^(-2\u2062t)", "\ufeff3e^(-2t)\u200b", "3·e⁻²ᵗ", "3e^(-2t)\r\n",
        "x(t) = 3e^(-2t) for t >= 0", "x(t)=3e^(-2t), t≥0", "3e^(-2t) (t > 0)", "3e^{-2t},\\quad t\\geq 0",
        "3e^{-2t} \\text{ for all } t \\ge 0.", "3e^(-2t), ∀t ≥ 0", "x := 3*exp(-2*t);", "x: 3*exp(-2*t)$",
        "x(t) = e^(At)x0 = 3e^(-2t)", "x = 6/2 e^(-2t) = 3e^(-2t)", "3e^(-2t)1(t)", "3e^(-2t)·1(t)",
        "3e^{-2t}u_s(t)", "3 e^{- 2 t} \\theta\\left(t\\right)", "3*UnitStep[t]*Exp[-2*t]", "3e^-2tu(t)",
        "3*(1/e)^(2t)", "3*(e^2)^(-t)", "e^(ln(3) - 2t)", "3e^(-t)e^(-t)", "`3e^(-2t)`", "[3e^(-2t)]",
        "3e^(-2t) + 0*t", "3e^(-2t)(sin(t)^2 + cos(t)^2)", "Re(3e^(-2t) + i)", "3*abs(e^(-2t))",
        "3/sqrt(exp(4t))", "3e^(-2t)\n+ 1\n- 1", "300e-2*exp(-2t)", "ans = (sym) 3*exp(-2*t)",
    ]),
    (HALF, ["e^t/2", "\\dfrac{e^t}2", "\\frac{1}2e^t", "2^-1e^t", "Rational(1, 2)*exp(t)", "S(1)/2*exp(t)", "5e-1*e^t"]),
    (WAVE, [
        "sin2t + cos2t", "sin(2t)+cos(2t)", "\\sin{\\left(2 t \\right)} + \\cos{\\left(2 t \\right)}",
        "2sintcost + 2cos^2t - 1", "2 sin t cos t + cos^2 t - sin^2 t", "cos²t − sin²t + sin 2t",
        "cos(t)^2 - sin(t)**2 + sin(2*t)", "\\sqrt2\\cos\\left(2t-\\frac\\pi4\\right)", "√2·sin(2t + 45°)",
        "\\sqrt{2}\\sin(2t+45^\\circ)", "\\sqrt{2}\\sin(2t+45^{\\circ})", "Sqrt[2] Sin[2 t + Pi/4]",
        "sqrt(2) cos(2t - atan(1))", "sqrt(2)cos(2t - tan^-1(1))", "\\sqrt 2\\cos(2t-\\tan^{-1}1)",
        "sqrt(2)*cos(2*t - atan2(1, 1))", "Re((1 - i)e^(2it))", "real((1-1j)*exp(2j*t))", "Sin[2 t + 90 Degree] + Sin[2 t]",
        "(e^(2it) + e^(-2it))/2 + (e^(2it) - e^(-2it))/(2i)", "(1-j)/2 e^j2t + (1+j)/2 e^-j2t", "cosh(2it) - i sinh(2it)",
    ]),
    (SHEAR, [
        "[e^(-t), t e^(-t); 0, e^(-t)]", "[e^-t, te^-t\n0, e^-t]", "[e^-t te^-t;\n 0 e^-t;]", "e^-t te^-t; 0 e^-t",
        "{{E^-t, t/E^t}, {0, E^-t}}", "{{Exp[-t], t Exp[-t]},\n {0, Exp[-t]}} // MatrixForm",
        "matrix([%e^-t, t*%e^-t], [0, %e^-t])", "Matrix([\n[exp(-t), t*exp(-t)],\n[      0,   exp(-t)]])",
        "np.array([[np.exp(-t), t*np.exp(-t)], [0, np.exp(-t)]])", "(e^-t te^-t; 0 e^-t)", "e^-t*[1 t;0 1]",
        "[1 t; 0 1]e^-t", "[1, t; 0, 1] .* exp(-t)", "exp(-t) .* [1 t; 0 1]", "e^(-t)I + te^(-t)(A + I)",
        "e^{-t}\\left(I_2 + t(A + I_{2})\\right)", "e^{-t}(\\mathbf{I} + t(\\mathbf{A}+\\mathbf{I}))",
        "\\begin{bmatrix}\n e^{-t} & t e^{-t} \\\\\n 0 & e^{-t}\n\\end{bmatrix}",
        "\\left(\\begin{array}{@{}cc@{}} {\\mathrm{e}}^{-t} & t\\,{\\mathrm{e}}^{-t}\\\\ 0 & {\\mathrm{e}}^{-t} \\end{array}\\right)",
        "\\begin{bmatrix*}[r] e^{-t} & te^{-t} \\\\ \\phantom{-}0 & e^{-t} \\end{bmatrix*}",
        "\\left[\\matrix{e^{-t} & te^{-t} \\cr 0 & e^{-t}}\\right]", "\\begin{pmatrix}1&0\\\\t&1\\end{pmatrix}^{\\top}e^{-t}",
        "[[e^-t; 0], [te^-t; e^-t]]", "[[e^-t te^-t]; [0 e^-t]]", "transpose([1 0; t 1])*e^-t", "Φ(t) = e^-t [1 t; 0 1]",
        "{{1, t}, {0, 1}} . {{E^-t, 0}, {0, E^-t}}", "Matrix([[1, 0], [t, 1]]).T * exp(-t)", "[1 -t; 0 1]^(-1)/e^t",
        "[ exp(-t), t*exp(-t)]\n[       0,   exp(-t)]", "e^(-t) & te^(-t) \\\\ 0 & e^(-t)",
    ]),
    (STATE, [
        "[te^-t, e^-t]", "te^-t, e^-t", "(te^-t, e^-t)^T", "x1(t) = te^-t, x2(t) = e^-t", "x_2 = e^-t\nx_1 = t e^-t",
        "x₁(t) = te⁻ᵗ and x₂(t) = e⁻ᵗ, t ≥ 0", "{{t E^-t}, {E^-t}}", "[[t exp(-t)], [exp(-t)]]", "t e^-t\ne^-t",
        "te^-t[1; 0] + e^-t[0; 1]", "e^-t <t, 1>", "(te^-t e^-t)", "[x1; x2] = [te^-t; e^-t]", "e^{-t}\\langle t, 1\\rangle",
    ]),
    (FLIP, [
        "(-2)**k", "Power[-2, k]", "(-2).^k", "\\left(-2\\right)^{k}", "(-2)^k, k = 0, 1, 2, ...", "(-2)^k for k >= 0",
        "(-2)^k, k \\in \\mathbb{N}", "(-2)^k 1[k]", "(-2)^k\\mathbb{1}(k)", "delta(k) - 2(-2)^(k-1)u(k-1)",
        "\\delta_{k,0} + (-2)^k u[k-1]", "\\delta_k + (-2)^k(1 - \\delta[k])", "KroneckerDelta[k, 0] + (-2)^k UnitStep[k - 1]",
        "2^k cos πk", "2^k\\cos k\\pi", "2^k(-1)^(-k)", "(-1/2)^-k", "4^(k/2)(-1)^k", "2^k i^(2k)", "(2i^2)^k",
        "2^k (-1)^(k^2)", "2^k(1 - 2(k - 2floor(k/2)))",
    ]),
    (TURN, [
        "2^(k/2)cos(πk/4)", "(\\sqrt2)^k\\cos\\frac{k\\pi}{4}", "\\sqrt{2}^k \\cos \\frac{\\pi}{4}k", "((1+i)^k + (1-i)^k)/2",
        "Re((1+j)^k)", "√2^k cos(45°k)", "1.414^k cos(0.7854k)", "1.41^k*cos(0.785*k)", "2^(0.5k) cos(k ArcTan[1, 1])",
    ]),
    (NILPOTENT, ["[delta(k), delta(k-1); 0, delta(k)]", "[0^k, k 0^(k-1); 0, 0^k]", "δ[k] I + δ[k−1] A", "[u(k) - u(k-1), δ(1-k); 0, u(-k)]"]),
    (CHAIN, [
        "2^k[1, k/2, k(k-1)/8; 0, 1, k/2; 0, 0, 1]", "[2^k k*2^(k-1) nchoosek(k,2)*2^(k-2); 0 2^k k*2^(k-1); 0 0 2^k]",
        "2^k I + k2^(k-1)(A - 2I) + {k \\choose 2}2^{k-2}(A - 2I)^2", "2^k I + C(k,1)2^(k-1)(A-2I) + Binomial[k,k-2]2^(k-2)(A-2I)^2",
    ]),
    (LAG, [
        "1/(s^2+s)", "1/[s(s+1)]", "(s(s+1))^-1", "\\frac1{s^2+s}", "\\frac{1}{s}\\frac{1}{s+1}", "1/s*1/(s+1)", "(s+2)/(s(s+1)(s+2))",
        "H(s) = C(sI - A)^-1 B = 1/(s(s+1))", "Y(s)/U(s) = 1/(s**2 + s)", "[1/(s^2 + s)]", "2/(2s^2+2s)",
        "sys =\n \n     1\n  -------\n  s^2 + s\n \nContinuous-time transfer function.",
    ]),
    (PAIR, [
        "-1±2j", "-1 +/- 2i", "-1 \\pm 2\\mathrm{i}", "-1 ± 2 i", "λ = -1 ± j2", "\\lambda_{1,2} = -1 \\pm 2i", "λ₁,₂ = −1 ± 2i",
        "s = -1+2i or s = -1-2i", "[-1+2i -1-2i]", "[-1+2i; -1-2i]", "[(-1+2j), (-1-2j)]", "[-2*%i-1, 2*%i-1]", "{-1 + 2 I, -1 - 2 I}",
        "-1 + 2i\n-1 - 2i", "-1 +2i\n-1 -2i", "{-1 - 2*I: 1, -1 + 2*I: 1}", "The eigenvalues are -1+2i and -1-2i.",
        "\\sigma(A) = \\{-1+2i,\\ -1-2i\\}", "(-2 ± sqrt(-16))/2", "-1+2\\imaginaryI, -1-2\\imaginaryI", "eigenvalues: -1+2i, -1-2i",
        "array([-1.+2.j, -1.-2.j], dtype=complex64)", "[np.complex128(-1+2j), np.complex128(-1-2j)]", "2.236∠116.6°, 2.236∠-116.6°",
    ]),
    (DOUBLE, [
        "5 -3 -3", "-3; 5; -3", "5, -3 (multiplicity 2)", "5, -3 (twice)", "5, -3 (x2)", "-3 (double root) and 5", "{-3: 2, 5: 1}",
        "λ1 = λ2 = -3, λ3 = 5", "\\lambda_{1,2}=-3,\\quad\\lambda_3=5", "[[5, -3], [1, 2]]", "5 with multiplicity 1, -3 with multiplicity 2",
        "array([-3.,  5., -3.])", "[-3.  5. -3.]", "ans =\n\n   -3.0000\n    5.0000\n   -3.0000", "diag(5, -3, -3)", "5, -3, and -3", "5,-3,-3.",
        "[-3.00000000e+00+0.00000000e+00j  5.00000000e+00+1.2e-16j -3.0e+00+0.0e+00j]", "λ1 = 5\nλ2 = -3\nλ3 = -3",
    ]),
    (SURDS, ["(-1 ± i√3)/2", "-1/2 ± sqrt(3)/2 i", "-1/2 ± √3/2i", "-\\frac12\\pm\\frac{\\sqrt3}{2}j", "e^(±2πi/3)", "-0.5 ± 0.866i", "(-1)^(2/3), -(-1)^(1/3)"]),
    (LINE, ["1, -1", "1 -1", "(1 -1)", "{1, -1}", "{{1, -1}}", "[[1], [-1]]", "span{(1, -1)}", "⟨2, −2⟩", "[1 -1]'", "1/√2 [1; -1]", "v1 = (1, -1)^T", "\\begin{pmatrix}1\\\\-1\\end{pmatrix}", "[Matrix([\n[-1],\n[ 1]])]"]),
    (PLANE, [
        "(-2, 1, 0), (3, 0, 1)", "{(-2,1,0), (3,0,1)}", "[-2 3; 1 0; 0 1]", "[[-2, 1, 0], [3, 0, 1]]", "{{-2, 1, 0}, {3, 0, 1}}",
        "[-2;1;0] [3;0;1]", "[-2;1;0] and [3;0;1]", "[-2;1;0]\n[3;0;1]", "v1 = [-2 1 0]', v2 = [3 0 1]'", "span([-2;1;0], [3;0;1])",
        "[Matrix([[-2], [1], [0]]), Matrix([[3], [0], [1]])]", "span(matrix([-2],[1],[0]), matrix([3],[0],[1]))", "[-2,1,0]; [1,1,1]",
        "\\operatorname{span}\\left\\{\\begin{bmatrix}-2\\\\1\\\\0\\end{bmatrix},\\begin{bmatrix}3\\\\0\\\\1\\end{bmatrix}\\right\\}",
        "   -0.8944    0.3586\n    0.4472    0.7171\n         0    0.5976", "[-0.894; 0.447; 0.000], [0.949; 1e-17; 0.316]",
    ]),
    (INVERSE, [
        "1/8[4 1; 0 2]", "[4 1; 0 2]/8", "\\frac18\\begin{bmatrix}4&1\\\\&2\\end{bmatrix}", "[½ ⅛; 0 ¼]", "[.5 .125; 0 .25]", "A^-1 = [1/2, 1/8; 0, 1/4]",
        "array([[0.5  , 0.125],\n       [0.   , 0.25 ]])", "[[ 5.00e-01  1.25e-01]\n [-0.00e+00  2.50e-01]]", "⎡1/2  1/8⎤\n⎢        ⎥\n⎣ 0   1/4⎦",
        "[ 1/2  1/8 ]\n[          ]\n[  0   1/4 ]", "ans =\n\n  Column 1\n\n    0.5000\n         0\n\n  Column 2\n\n    0.1250\n    0.2500",
        "{{0.5, 1.25*^-1}, {0., 0.25}}", "1/2\t1/8\r\n0\t1/4\r\n", "(6I - A)/8",
    ]),
    (NUMBER, ["-2", "−2", "-2.", "-2.0", "det(A) = -2", "|A| = -2", "\\det A = 1\\cdot4 - 2\\cdot3 = -2", "4 -6", "-2.0000000000000004", "np.float64(-2.0)", "-|1 - 3|", "-2!", "-\\sqrt[3]{8}", "-log(4)/log(2)"]),
    (POLYNOMIAL, ["λ^2+3λ+2", "λ² + 3λ + 2 = 0", "p(s) = (s+1)(s+2)", "det(λI - A) = lambda**2 + 3*lambda + 2", "X^2 + 3X + 2", "\\[Lambda]^2 + 3 \\[Lambda] + 2", "\\chi_A(z) = z(z+3)+2", "t^2+3t+2", "(-l)(-3-l)+2"]),
    (SPIRAL, ["e^(σt)[cos(ω_n t) sin(ω_n t); -sin(ω_n t) cos(ω_n t)]", "e^{\\sigma t}\\begin{bmatrix}\\cos\\omega_{n}t&\\sin\\omega_n t\\\\-\\sin\\omega_n t&\\cos\\omega_n t\\end{bmatrix}", "e^σt [cos ωₙt, sin ωₙt; -sin ωₙt, cos ωₙt]"]),
    (("null_space", {"A": "[1 2; 3 4]"}), ["{0}", "0", "none", "{}", "∅", "[0; 0]"]),
    (BETAS, ["[-6 7]", "β1 = 7, β0 = -6", "\\beta_0=-6,\\;\\beta_1=7", "-6; 7", "(-6, 7)"]),
    (LATE, ["e^(2-t)", "e^2 * e^-t", "e^-(t-2), t >= 2", "e^(-(t-2))u(t-2)", "7.389e^-t"]),
    (BLOCKS, ["4+1, 3+2", "{1,4}, {2,3}", "[4 1; 3 2]", "[[3, 2], [4, 1]]", "J4 + J1 or J3 + J2", "4,1; 3,2"]),
    (JORDAN, ["(2, 0), (0, 1)", "[2 5; 0 1]", "v2 = [0; 1], v1 = [2; 0]", "Matrix([[2, 5], [0, 1]])"]),
    (("linear_system", {"A": "[1 0; 0 1]", "b": "[1; 2]"}), ["y=2, x=1", "x = 1, y = 2", "x1=1 x2=2", "\\begin{cases} x_2 = 2 \\\\ x_1 = 1 \\end{cases}"]),
    (SHEAR, [
        "Matrix(2, 2, [exp(-t), t*exp(-t), 0, exp(-t)])", "[[exp(-t)\n  t*exp(-t)]\n [0 exp(-t)]]", "[e^(-t)  t e^(-t); 0  e^(-t)]",
        "matrix([%e^-t,2*t*%e^-t\n   -t*%e^-t],\n  [0,%e^-t])", "\\begin{align*} e^{At} &= e^{-t}[1, t; 0, 1] \\end{align*}",
        "$$\\ifx\\endpmatrix\\undefined\\pmatrix{\\else\\begin{pmatrix}\\fi e^ {- t }&t\\,e^ {- t }\\cr 0&e^ {- t }\\cr \\ifx\\endpmatrix\\undefined}\\else\\end{pmatrix}\\fi $$",
    ]),
    (DOUBLE, ["λ_{1,2,3} = 5, -3, -3", "λ1,2 = -3, λ3 = 5", "λ1, λ2, λ3 = 5, -3, -3", "λ_{1,2} = -3, and λ_3 = 5", "λ_3 = 5; λ_{1,2} = -3"]),
    (PAIR, ["λ_{1,2} = -1+2i, -1-2i", "λ1,2 = -1 ± 2i", "s1 = -1+j2, s2 = -1-j2", "λ₁,₂ = {-1+2i, -1-2i}", "s_{1,2} = -1+2i and -1-2i", "-1 ∓ 2i", "λ1=-1+2i λ2=-1-2i", "\\lambda_1=-1+2i\\quad\\lambda_2=-1-2i", "\\lambda\\in\\{-1+2i,-1-2i\\}", "-1 ± 3i ∓ i"]),
    (DECAY, ["Eq(x(t), 3*exp(-2*t))", "3*exp(-2*t).*heaviside(t, 1/2)", "3.*^0 E^(-2 t)", "3*exp(-2*t).*(t>=0)"]),
    (POLYNOMIAL, ["PurePoly(lambda**2 + 3*lambda + 2, lambda, domain='ZZ')"]),
    (INVERSE, ["ans = 2×2\n    0.5000    0.1250\n         0    0.2500"]),
    (("expm", {"A": "[-1]", "t0": "t0"}), ["e^-(t-t0)", "e^(t_0 - t)"]),
]  # fmt: skip

WRONG = [
    (("linear_system", {"A": "[1 0; 0 1]", "b": "[1; 2]"}), ["y=1, x=2"]),
    (DECAY, ["3e^(-2t) + e^(-1000t)", "3e^(-2t) + 10^-40", "3e^(-2t)(1 - u(t - 10^6))", "3e^(-2t) + δ(t)", "3e^(-2t), 0", "3/(1 + t)", "3e^(-2t^2)", "1000.0e^(-2.001t) - 997.0e^(-2.002t)"]),
    (SHEAR, ["[1 t; 0 1]", "e^-t I", "[e^-t 0; te^-t e^-t]", "e^-t [1 t 0; 0 1 0]", "A"]),
    (FLIP, ["(-2)^k + δ(k - 900)", "(-2)^k + binomial(k, 30)", "(-2)^k + floor(k/700)", "2^k"]),
    (DOUBLE, ["5, -3", "5, 5, -3", "5, -3, -3, -3", "5 - 3 - 3", "none", "5, -3 (triple)"]),
    (PLANE, ["[-2 1 0; 3 0 1]", "(-2, 1, 0), (4, -2, 0)", "[-0.894; 0.447; 0], [-2; 1; 0]", "(1, 2)"]),
    (BETAS, ["7, -6", "β0 = 7, β1 = -6", "-6"]),
    (NUMBER, ["2", "-2.03", "-201/100", "[1 2; 3 4]", "-2 + i/1000"]),
]  # fmt: skip

UNREADABLE = [
    (DECAY, [
        "3e^(-2t) foo", "3e^(-2t) 5 5", "3e^(-2t))(", "3e^(-2t]", "3**", "*3", "3e^()", "()", ".", "=", "x(t) =", "3e^(-2T)", "3e^(-2t) < 1",
        "x'(t) = 3e^(-2t)", "2x = 3e^(-2t)", "x + 1 = 3e^(-2t)", "x != 3e^(-2t)", "x/2 = 3e^(-2t)", "x^2 = 3e^(-2t)", "dx/dt = 3e^(-2t)", "sin(x) = 3e^(-2t)", "x < 5 = 3e^(-2t)", "3e^(-2t) = 0", "3e^(-2t), t >= 1", "3e^(-2t) ± 1", "3exp(-2t, 1)", "3epx(-2t)",
        "\\frac{3}", "\\unknown{3}", "3e^(-2t) # ok", "3e^(-2t)…", "__import__('os')", "3!!", "log(0)", "0^-1", "1/(t - t)", "(-1)!", "٣e^(-2t)",
        r"\begin{cases} 3e^{-2t} & t \ge 1 \end{cases}", "      - 2 t\n3 %e", "0,5e^t", "3( and )", "3e^(-2t) + [1; 2]", "3e^(-2t)'", "x = 1 = 3e^(-2t)",
    ]),
    (SHEAR, ["e^(A t)", "MatrixExp[A t]", "scipy.linalg.expm(A*t)", "e^-t + [0 te^-t; 0 0]", "[1 t; 0 1].*[e^-t e^-t; 1 e^-t]", "[1 t; 0 1][1 2 3]", "sin(A)", "[1, , 2]", "\\begin{bmatrix}1&2\\end{pmatrix}", "eye(9)"]),
    (FLIP, ["(-2)^k, k >= 1", "(-2)^k, k > 0", "A^k"]),
    (INVERSE, ["A^-1", "eye(2)/A", "Inverse[{{2, -1}, {0, 4}}]", "matrix([2,-1],[0,4])^^-1", "[0,5 0,125; 0 0,25]"]),
    (NUMBER, ["|A|", "det A", "-2 5 x", "1,000", "Det[{{1, 2}, {3, 4}}]"]),
    (POLYNOMIAL, ["det(λI - A)", "λ^2 + 3s + 2", "λ^2 + 3λ = -2"]),
    (PAIR, ["λ1 = -1+2i s = -1-2i", "eig(A)", "1, ±1 ± 2 ± 4", "-1 ∓ 2i x"]),
    (LINE, ["[i; -i]'"]),
]  # fmt: skip

AMBIGUOUS = [
    (DECAY, ["3e-2t", "3e-t", "3e(-2t)", "3e^-2 t", "e^-2\\pi t", "e^-1/2t", "t2", "2½e^t", "1{,}000"]),
    (WAVE, ["sin t/2", "sin 2*t", "(e^(it) - e^(-it))/2i"]),
    (FLIP, ["(-2)^2k", "cos πk/2"]),
    (LAG, ["1/s(s+1)", "1/(s+1)(s+2)", "1/2s", "1/2 s", "s/2(s+1)", "1/s^2(s+1)"]),
    (JORDAN, ["[[2, 0], [1, 1]]"]),
]


def cases(table):
    return pytest.mark.parametrize(
        ("problem", "text"), [(p, t) for p, texts in table for t in texts], ids=repr
    )


@cases(RIGHT)
def test_a_right_answer_is_correct_and_so_is_its_reading(problem, text):
    result = check(*problem, text)
    assert result.verdict == "correct", result.feedback
    assert check(*problem, result.read_as).correct, result.read_as


@cases(WRONG)
def test_a_wrong_answer_is_read_and_marked_wrong(problem, text):
    assert check(*problem, text).verdict in ("incorrect", "partial")


@cases(UNREADABLE)
def test_unreadable_text_is_pointed_at(problem, text):
    result = check(*problem, text)
    assert (result.verdict, result.score) == ("unreadable", None), result
    assert result.feedback.endswith("^")


@cases(AMBIGUOUS)
def test_ambiguous_text_names_two_readable_readings(problem, text):
    (obstacle,) = check(*problem, text).obstacles
    first, second = (check(*problem, reading) for reading in obstacle.readings)
    assert "unreadable" not in (first.verdict, second.verdict), obstacle.readings
    assert first.read_as != second.read_as


@pytest.mark.parametrize(
    ("text", "read_as"),
    [
        ("e^-2t", "exp(-2*t)"),
        ("sin 2t", "sin(2*t)"),
        ("1/2t", "1/2*t"),
        ("2e-3", "2e-3"),
        ("e^t/2", "exp(t)/2"),
        ("-t^2", "-t^2"),
    ],
)
def test_read_as_shows_what_was_understood(text, read_as):
    assert check(*DECAY, text).read_as == read_as


def test_the_caret_stands_under_the_place_in_the_text_as_typed():
    assert check(*DECAY, "3·e⁻²ᵗ + √y").feedback.splitlines()[1:] == ["  3·e⁻²ᵗ + √y", "            ^"]


@pytest.mark.parametrize(
    "text", ["[0,5 0,125; 0 0,25]", "[0,5, 0,125; 0, 0,25]", "[1/2,1/8;0,1/4]", "[0.5 0.125; 0 0.25]"]
)
def test_decimal_commas(text):
    assert check(*INVERSE, text, decimal_comma=True).correct

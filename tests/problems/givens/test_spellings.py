"""Givens as textbooks write them. Each must pose the problem that its plain spelling does."""

import pytest

import ltigrade
from tests.problems.solved import givens

LAG = "A=-1 | B=1"
PLANT = "A=[0 1; 0 0] | B=[0; 1]"


@pytest.mark.parametrize(
    ("type", "given", "key"),
    [
        ("transfer_function", "equation=θ'' + 2θ = u", "1/(s^2 + 2)"),
        ("transfer_function", "equation=I θ'' + m g l θ = u", "1/(I s^2 + m g l)"),
        ("transfer_function", "equation=φ' = u - φ", "1/(s + 1)"),
        ("transfer_function", "equation=u(k) = u(k-1) + 2e(k) - e(k-1)", "(2z - 1)/(z - 1)"),
        ("transfer_function", "equation=u(k) + x(k-1) = x(k)", "z/(z - 1)"),
        ("transfer_function", "equation=x'' + 2x' + x = 2y' + y", "(2s + 1)/(s + 1)^2"),
        ("transfer_function", "equation=m x'' + k x = F", "1/(m s^2 + k)"),
        ("transfer_function", "equation=(D² + 3D − 2)y(t) = (D/2 + 3)x(t)", "(s/2 + 3)/(s^2 + 3s - 2)"),
        ("transfer_function", "equation=D^2 y + 4y = Du", "s/(s^2 + 4)"),
        ("transfer_function", "equation=y' + D y = u", "1/(s + D)"),
        ("transfer_function", "equation=y = 2u' + u", "2s + 1"),
        ("transfer_function", f"{PLANT} | C=I", "[1/s^2; 1/s]"),
        ("transfer_function", "equation=R C v_C' + v_C = v_in", "1/(R C s + 1)"),
        ("transfer_function", "equation=a1y' + a_0 y = b0 u_1(t)", "b0/(a1 s + a0)"),
        ("output_response", "equation=di_L/dt + i_L = 1 | y0=i_L(0) = 2", "1 + e^-t"),
        ("output_response", "equation=y' = u(t) - u(t - 1)", "t - (t - 1) step(t - 1)"),
        ("output_response", "equation=y' + y = e^(-t)u(t)", "t e^-t"),
        ("output_response", "equation=y' = u_2(t)", "(t - 2) step(t - 2)"),
        ("poles_zeros", "G=3 + 2/s + s", "poles = 0, zeros = -1, -2"),
        ("poles_zeros", "G=[s, 1/s; 0, s + 1]", "poles = 0, zeros = 0, 0, -1"),
        ("bibo_stability", "G=1/(S - 1)", "no"),
        ("bibo_stability", "G=1/(Z + 2)", "no"),
        (
            "linearization",
            "f=[x2; g - x3^2/x1; u - x3] | xe=[1; 0; i0] | ue=i0",
            "A=[0 1 0; i0^2, 0, -2i0; 0 0 -1], B=[0; 0; 1]",
        ),
        ("linearization", "f=S' = -2 S I; I' = 2 S I - I | xe=[1; 0]", "[0 -2; 0 1]"),
        ("determinant", "A=[R i1, e_a; 1, iL]", "R i_1 i_L - e_a"),
        ("pole_placement", "A=[0 1; 0 0] | B=[0; 1/m] | poles=-1 ± i2", "[5m, 2m]"),
        ("pole_placement", f"{PLANT} | poles=λ^2 + 2λ + 5 = 0", "[5, 2]"),
        ("parameter_condition", "p=s^3 + 3s^2 + 2s + K = 0", "0 < K < 6"),
        ("forward_euler", "A=-1 | B=1 | Ts=100 ms", "Ad = 0.9, Bd = 0.1"),
        ("state_response", "A=-1 | x0=1 | at=2 s", "exp(-2)"),
        ("forward_euler", "A=0 | B=1 | Ts=T = 5 us", "Ad = 1, Bd = 1/200000"),
        ("forward_euler", "A=0 | B=1 | Ts=1e-3 s", "Ad = 1, Bd = 1/1000"),
        ("transfer_function", "equation=D2y + 3Dy + 2y = u", "1/(s^2 + 3s + 2)"),
        ("transfer_function", "G=Y(s)/U(s) = K(s + 1)/s", "K(s + 1)/s"),
        ("output_response", "equation=y[n] - y[n-1] = u[n] | u=step", "k + 1"),
        ("output_response", "equation=y' + y = u(t) | y0=1 | part=free", "e^-t"),
        ("output_response", "equation=y' + k y = k", "1 - e^(-k t)"),
        ("linearization", "f=θ' = ω^2, ω' = -sin(θ) | xe=ω = 1, θ = 0", "[0 2; -1 0]"),
        ("linearization", "f=y' = x^2, x' = y^3 | xe=x = 1, y = 2", "[0 2; 12 0]"),
        ("linearization", "f=[x2^2; x1^2] | xe=x2 = 1, x1 = 2", "[0 2; 4 0]"),
        ("transfer_function", "G=G(z^-1) = 1/(1 - z^-1)", "z/(z - 1)"),
        ("pole_placement", f"{PLANT} | poles=roots = -1, -2", "[2, 3]"),
        ("equilibria", "f=f(x) = a*(x) - 1", "1/a"),
        ("state_response", f"{LAG} | u=wn", "w_n (1 - e^-t)"),
        ("state_response", f"{LAG} | u=2kp | time=continuous", "2k_p (1 - e^-t)"),
        ("state_response", f"{LAG} | u=m g sin(theta)", "m g sin(theta) (1 - e^-t)"),
        ("state_response", f"{LAG} | u=sin(x) | assume=x real", "sin(x) (1 - e^-t)"),
        ("state_response", "A=-1/T | B=1/T | u=e^-T", "e^-T (1 - e^(-t/T))"),
        ("state_response", f"{LAG} | u=2^N e^-T", "2^N e^-T (1 - e^-t)"),
        ("state_response", f"{LAG} | u=σ(t)", "1 - e^-t"),
        ("state_response", "A=0 | B=1 | u=2ε(t - 1)", "2(t - 1) step(t - 1)"),
        ("state_response", "A=0 | B=1 | u=a(t - 1)", "a(t^2/2 - t)"),
        ("state_response", "A=0 | B=1 | u=2(H(t) - H(t - 1))", "2t - 2(t - 1) step(t - 1)"),
        ("state_response", "A=0 | B=1 | u=r e^(r(t - 1))", "e^(r(t - 1)) - e^-r"),
        ("convolution", "h=h[n] = 0.5^n σ[n] | u=δ[n]", "0.5^k"),
        ("state_response", "A=0 | B=1 | u=unit ramp", "t^2/2"),
        ("state_response", "A=[0 1; 0 0] | x0=x2(0) = 2, x1(0) = 1", "[1 + 2t; 2]"),
        ("state_response", "A=-1 | x0=x(1) = 2 | t0=1", "2e^(1 - t)"),
        ("state_response", "A=[1 n; 0 1] | x0=[1; 1] | time=discrete", "[1 + n k; 1]"),
        ("convolution", "h=delta(n) | u=Kn", "K k"),
        ("matrix_function", "A=[1 1; 0 2] | f=s^2 + 1", "[2 3; 0 5]"),
        ("matrix_function", "A=[1 1; 0 2] | f=f(λ) = λ^2", "[1 3; 0 4]"),
        ("escape_time", "f=y^2 | x0=2", "1/2"),
        ("interconnection", "G=1/s | H=R2/(R1 + R2) | connection=series", "R2/((R1 + R2) s)"),
        ("interconnection", "G=1/s | H=k | connection=series", "k/s"),
    ],
)
def test_it_is_read_as_meant(type, given, key):
    assert ltigrade.check(type, givens(given), key).verdict == "correct"
    assert ltigrade.check(type, givens(given), ltigrade.solve(type, givens(given)).key).correct


@pytest.mark.parametrize(
    ("type", "given", "cause"),
    [
        ("general_solution", "equation=y'' + y = sin(x)", "could count time"),
        ("bibo_stability", "G=1/(q - 2)", "q could be the variable"),
        ("bibo_stability", "G=K", "neither s nor z"),
        ("interconnection", "G=1/z | H=1/(q - 1) | connection=series", "q could be the variable"),
        ("pulse_transfer_function", "G=1/(v + 1) | Ts=1", "v could be the variable"),
        ("transfer_function", "G=1/(1 - 0.5z-1)", "z less 1"),
        ("state_response", f"{LAG} | u=sin(x)", "x could be the variable"),
        ("state_response", f"{LAG} | u=(1/2)^m | time=discrete", "m could be the variable"),
        ("state_response", f"{LAG} | u=(1/2)^i | time=discrete", "counts nothing"),
        ("state_response", f"{LAG} | u=wn | time=discrete", "Write w_n or w"),
        ("state_response", f"{LAG} | u=Vn", "Write V_n or V"),
        ("state_response", f"{LAG} | u=z/(z - 1) | time=discrete", "not as its transform"),
        ("state_response", f"{LAG} | u=-2x1", "cannot depend on the system"),
        ("state_response", f"{LAG} | u=F(t)", "has no value here"),
        ("state_response", f"{LAG} | u=r(t - 1)", "has no value here"),
        ("state_response", "A=k | B=1 | u=0.9^k", "Add time=discrete"),
        ("state_response", "A=[1 (-1)^n; 0 1] | x0=[1; 1] | time=discrete", "n could be the variable"),
        ("state_response", "A=n | B=1 | u=n | time=discrete", "n could be the variable"),
        ("state_response", "A=A(n) = [1 n; 0 1] | x0=[1; 1] | time=discrete", "Write it in k"),
        ("state_response", "A=[0 1; 0 0] | x0=[x1(0); x2(0)]", "has no value here"),
        ("state_response", "A=-1 | x0=x(1) = 2", "a start other than 0"),
        ("output_response", "equation=y(k+1) - y(k) = 2^m", "m could count time"),
        ("convolution", "h=e^(-tau) | u=e^-t", "tau could be the variable"),
        ("matrix_function", "A=[1 1; 0 2] | f=A^2", "A could be the variable"),
        ("lipschitz", "f=x1^2", "A digit after x"),
        ("expm", "A=A^-1 = [0 1; -2 -3]", "the matrix itself"),
        ("linearization", "f=[x2; 1 - i^2/x1] | xe=[1; 0]", "subscript"),
        ("linearization", "f=1 - u^2 x | xe=1 | ue=i", "subscript"),
        ("transfer_function", "equation=y' + y(0) = u", "one instant"),
        ("transfer_function", "equation=y(k+1) + y(N) = u(k)", "one instant"),
        ("transfer_function", "equation=Δy(k) + y(k-1) = u(k)", "difference or a constant"),
        ("output_response", "equation=y[n] - y[n-1]/2 = x[n] | y0=x[-1] = 2 | u=1", "no further initial"),
        ("output_response", "equation=y[n] - y[n-1]/2 = u[n]", "unit step"),
        ("output_response", "equation=y' + y = H(t) | y0=1", "unit step"),
        ("output_response", "equation=y(k+1) - y(k) = n", "could count time"),
        ("output_response", "G=1/(s + 1) | u=1/s", "not as its transform"),
        ("steady_state_response", "G=1/z | u=z/(z - 1)", "not as its transform"),
        ("transfer_function", "G=U(s)/Y(s) = s + 1", "inverse"),
        ("transfer_function", "G=G^-1 = s + 1", "inverse"),
        ("transfer_function", "G=G(z) = 1/(s + 1)", "label is in z"),
        ("interconnection", "G=1/s | H=C(s) | connection=series", "no value"),
        ("interconnection", "G=1/(s + p) | H=p | connection=series", "variable or a parameter"),
        ("interconnection", "G=1/s | H=1/(1 + jw) | connection=series", "in s or z"),
        ("interconnection", "G=1/s | H=tf([1], [2]) | connection=series", "in s or z"),
        ("pulse_transfer_function", "G=1/s | Ts=10 Hz", "not the rate"),
        ("pulse_transfer_function", "G=1/s | Ts=fs = 10", "not the rate"),
        ("pole_placement", f"{PLANT} | poles=zeta = 0.5, wn = 2", "poles themselves"),
        ("lqr", f"{PLANT} | Q=x1^2 + x2^2 | R=1", "quadratic form"),
        ("equilibria", "f=[v; 1 - x]", "state or a parameter"),
        ("equilibria", "f=[x[1]; 1 - x[0]]", "from 0 or from 1"),
        ("equilibria", "f=[x2; x12 - 1]", "an entry only for"),
        ("equilibria", "f=[x2; 1 - h(x1)]", "function or a product"),
        ("linearization", "f=[x2; u - x1^3] | xe=x1 = 1, u = 1 | ue=1", "each state once"),
        ("convolution", "h=h[-1] = 1, h[0] = 3 | u=[1 1]", "from k = 0"),
        ("convolution", "h=[1 2 3], k = -1 | u=[1 1]", "from k = 0"),
        ("convolution", r"h={1, \underline{2}, 3} | u=[1 1]", "from k = 0"),
        ("state_response", "A=-1 | B=1 | u=2/(s + 1)", "not as its transform"),
        ("state_response", "A=-1 | B=1 | u=2r(t) + 1", "has no value here"),
        ("realization", "G=s^2/(s + 1)", "not proper"),
        ("steady_state_response", "G=s^2/(s + 1) | u=1", "not proper"),
    ],
)
def test_what_would_be_misread_is_refused(type, given, cause):
    with pytest.raises(ltigrade.InputError, match=cause):
        ltigrade.solve(type, givens(given))


def test_a_point_with_letters_is_not_denied_to_be_an_equilibrium():
    text = " ".join(str(ltigrade.solve("linearization", givens("f=g - u^2/x | xe=h | ue=i0"))).split())
    assert "no equilibrium" not in text
    assert "only for parameters" in text


def test_a_long_steady_state_is_also_given_with_its_phase():
    # 1/(1 + 2πi) has the modulus 0.157177 and the angle -1.41297.
    assert "0.157177·sin(2πt - 1.41297)" in str(
        ltigrade.solve("steady_state_response", givens("G=1/(s+1) | u=sin(2 pi t)"))
    )

import pytest

from ltigrade import InputError, check, solve
from ltigrade.problems.problem import problem
from tests.problems.solved import givens


@pytest.mark.parametrize(
    ("line", "names"),
    [
        ("A=[-b/J Kt/J; -Ke/L -R/L]", "J K_e K_t L R b"),
        ("A=[-b/J Kt/J; -Kb/L -R/L]", "J K_b K_t L R b"),
        ("A=[0 1; -kp -kd]", "k_d k_p"),
        ("A=[0 1; -wn^2 -2*zeta*wn]", "w_n zeta"),
        ("A=[0 1; -ωn^2 -2ζωn]", "omega_n zeta"),
        ("A=[0 1; -w0^2 -w_0]", "w_0"),
        ("A=[0 1; -1/(LC) -R/L]", "C L R"),
        ("A=[0 1; -mg/I 0]", "I g m"),
        ("A=[K b; Kb 1]", "K b"),
        ("A=[a+bi 0; 0 1+2*I]", "a b"),
        ("A=[E^2 0; 0 a]", "a"),
        ("A=-R/L | B=1/L | u=E", "E L R"),
        ("A=-1 | B=1 | u=Kt", "K"),
        ("A=-Kt | B=1 | u=Kt", "K_t"),
        ("A=-1 | B=1 | u=Ke^(-2t)", "K"),
        ("A=-1 | B=1 | u=sin(wnt)", "w_n"),
        ("A=-k | B=1 | u=k", "k"),
        ("A=-1 | B=1 | u=Vu(t-T)", "T V"),
        ("A=-1 | B=1 | u=Kte^(-t)", "K"),
        ("A=-1 | B=1 | u=u(t-t1) - u(t-td)", "t_1 t_d"),
        ("A=1/2 | B=1 | u=Vr^k", "V r"),
        ("A=1/2 | B=1 | u=cos(wn)", "w"),
        ("A=-1/(RC) | B=1/C | u=I", "C I R"),
        ("A=[0 1; -mgl/I -kl^2/I]", "I g k l m"),
        ("A=[I+m*l^2, m*l; m*l, M]", "I M l m"),
        ("A=[0 1; -ks/mp -bs/mc]", "b_s k_s m_c m_p"),
        ("A=1/2 | B=1 | u=nTs", "T_s"),
        ("A=[I1 0; 0 I2]", "I_1 I_2"),
        ("A=[Ix 0; 0 Iy]", "I_x I_y"),
        ("A=[sigma + I*omega]", "omega sigma"),
        ("A=-1 | x0=E | u=0 | B=0", "E"),
        ("A=1/2 | B=1 | u=a^n", "a"),
    ],
)
def test_the_parameters(line, names):
    given = givens(line)
    assert (
        sorted(problem("state_response" if "u" in given else "char_poly", given).parameters) == names.split()
    )


def test_an_answer_may_spell_a_name_either_way():
    given = {"A": "[Kt 0; 0 1/I]"}
    assert all(check("determinant", given, answer).correct for answer in ("Kt/I", "K_t/I", "K_{t}/I"))
    assert check("state_response", givens("A=kp | x0=1 | time=discrete"), "kp^k").correct


@pytest.mark.parametrize("line", ["u=0.9^n", "u=0.9^k", "u=0.9^n | time=discrete", "u=0.9^t | time=discrete"])
def test_any_usual_letter_counts_steps(line):
    assert check("state_response", givens(f"A=0.5 | B=1 | {line}"), "(0.9^k - 0.5^k)/0.4").correct


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("A=-1 | B=1 | u=0.9^k | time=continuous", "k could count time or be constant"),
        ("A=1/2 | B=1 | u=n*t | time=discrete", "n and t could count time"),
        ("A=-1 | B=1 | u=Vin", "Vin"),
        ("A=1/2 | B=1 | u=delta(k-N)", "a delay in k is whole"),
        ("A=-b | B=Kb | u=1", "Write K_b or K\\*b"),
        ("A=[Kt, Ke, ?] | u=1", "at character 10"),
    ],
)
def test_what_is_unclear_is_refused(line, message):
    with pytest.raises(InputError, match=message):
        solve("state_response", givens(line))

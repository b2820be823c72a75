import pytest
import sympy

from ltigrade.problems.problem import problem
from ltigrade.workflows.generate import generate


@pytest.mark.parametrize(
    "settings",
    [
        {"size": 4},
        {"size": 4, "difficulty": "easy"},
        {"size": 4, "structure": "repeated", "time": "discrete"},
        {"structure": "C2(-1+2i)"},
        {"size": 6},
    ],
)
def test_a_large_system_is_drawn_with_whole_zeros(settings):
    given = generate("poles_zeros", seed="zeros", **settings)[0]["given"]
    A, B, C, D = (
        sympy.Matrix([row.split(",") for row in given.get(name, "0").strip("[]").split(";")])
        for name in "ABCD"
    )
    s = sympy.Symbol("s")
    # By the matrix determinant lemma, C·adj(sI - A)·B = det(sI - A + BC) - det(sI - A).
    poles = A.charpoly(s).as_expr()
    transfer = sympy.cancel((A - B * C).charpoly(s).as_expr() / poles - 1 + D[0])
    zeros = sympy.roots(sympy.numer(transfer), s, multiple=True)
    assert zeros
    assert all(zero.is_integer for zero in zeros)
    assert sorted(zeros) == sorted(map(int, problem("poles_zeros", given).key_values()["zeros"]))

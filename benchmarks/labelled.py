"""Right and wrong answers in varied forms. SymPy writes them and mpmath labels them, so no label is ours."""

import random
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import cycle

import mpmath
import sympy as sp

import ltigrade

t = sp.Symbol("t", real=True)
k = sp.Symbol("k", integer=True, nonnegative=True)

TYPES = ("expm", "matrix_power", "state_response")
STRUCTURES = (
    "J1(a)+J1(b)",
    "C1(p)",
    "J2(a)",
    "J1(a)+J1(b)+J1(c)",
    "J2(a)+J1(b)",
    "C1(p)+J1(a)",
    "J3(a)",
    "J2(a)+C1(p)",
)
DIALECTS = (
    str,
    sp.latex,
    sp.mathematica_code,
    lambda m: sp.octave_code(m).replace("**", "^"),
    lambda m: str(m.tolist()).replace("**", "^"),
)


@dataclass
class Case:
    type: str
    given: dict[str, str]
    key: sp.Matrix
    answer: sp.Matrix
    text: str
    right: bool

    @property
    def request(self) -> dict:
        return {"type": self.type, "given": self.given, "answer": self.text}


def as_matrix(text: str) -> sp.Matrix:
    """A drawn matrix, whose entries are whole numbers or fractions."""
    return sp.Matrix([[sp.Rational(x) for x in row.split(",")] for row in text.strip("[]").split(";")])


def _transition(A: sp.Matrix, discrete: bool) -> sp.Matrix:
    T, J = A.jordan_form()
    D, N = sp.diag(*J.diagonal()), J - sp.diag(*J.diagonal())
    if discrete:
        modes = [
            abs(x) ** k * (sp.cos(k * sp.arg(x)) + sp.I * sp.sin(k * sp.arg(x)))
            if x.is_real is False
            else x**k
            for x in J.diagonal()
        ]
        series = sum(
            (sp.expand_func(sp.binomial(k, n)) * (D.inv() * N) ** n for n in range(1, A.rows)), sp.eye(A.rows)
        )
    else:
        modes = [
            sp.exp(sp.re(x) * t) * (sp.cos(sp.im(x) * t) + sp.I * sp.sin(sp.im(x) * t)) for x in J.diagonal()
        ]
        series = sum(((N * t) ** n / sp.factorial(n) for n in range(1, A.rows)), sp.eye(A.rows))
    inverse = T.inv().applyfunc(sp.expand_complex)
    return (T * sp.diag(*modes) * series * inverse).applyfunc(lambda x: sp.expand(x).subs(sp.I, 0))


def _truth(type: str, A: sp.Matrix, x0: sp.Matrix, B: sp.Matrix, at: sp.Rational) -> mpmath.matrix:
    def numeric(matrix: sp.Matrix) -> mpmath.matrix:
        return mpmath.matrix([[mpmath.mpf(x.p) / x.q for x in row] for row in matrix.tolist()])

    if type == "matrix_power":
        return numeric(A) ** int(at)
    if type == "expm":
        return mpmath.expm(numeric(A * at))
    held = A.row_join(B).col_join(sp.zeros(1, A.rows + 1))  # the step input as one more state
    return (mpmath.expm(numeric(held * at)) * numeric(x0.col_join(sp.ones(1, 1))))[: A.rows, :]


def _is_right(answer: sp.Matrix, truths: dict) -> bool:
    variable = k if k in answer.free_symbols else t
    function = sp.lambdify(variable, answer.tolist(), "mpmath")
    for at, truth in truths.items():
        value = mpmath.matrix(function(mpmath.mpf(at.p) / at.q))
        if mpmath.mnorm(value - truth, 1) > mpmath.mpf(10) ** -35 * (1 + mpmath.mnorm(truth, 1)):
            return False
    return True


def _hyperbolic(entry: sp.Expr) -> sp.Expr:
    return entry.replace(sp.exp, lambda x: sp.cosh(x) + sp.sinh(x))


def _phase(entry: sp.Expr) -> sp.Expr:
    return entry.replace(sp.sin, lambda x: sp.cos(x - sp.pi / 4, evaluate=False) * sp.sqrt(2) - sp.cos(x))


def _rewritten(matrix: sp.Matrix, chance: random.Random) -> sp.Matrix:
    forms = (
        lambda x: x,
        sp.factor_terms,
        sp.together,
        _hyperbolic,
        _phase,
        lambda x: x.rewrite([sp.sin, sp.cos], sp.exp),
    )
    return matrix.applyfunc(chance.choice(forms))


def _spoiled(matrix: sp.Matrix, variable: sp.Symbol, chance: random.Random) -> sp.Matrix:
    place = chance.choice([n for n, entry in enumerate(matrix) if entry != 0])
    term = chance.choice(sp.Add.make_args(matrix[place]))
    fleeting = sp.exp(-60 * t) if variable is t else sp.Rational(1, 1000) ** k
    slip = chance.choice([-term, -2 * term, term / 500, variable * term, fleeting, None, None])
    if slip is None:
        return matrix.T if matrix.is_square and chance.random() < 0.5 else matrix.subs(variable, variable + 1)
    spoiled = matrix.copy()
    spoiled[place] += slip
    return spoiled


def labelled_cases(
    problems: int, seed: str, answers_each: int = 5, structures: tuple[str, ...] = STRUCTURES
) -> Iterator[Case]:
    chance = random.Random(seed)
    for number, type, structure in zip(range(problems), cycle(TYPES), cycle(structures), strict=False):
        discrete = type == "matrix_power"
        drawn = ltigrade.generate(
            "matrix_power" if discrete else "expm", structure=structure, seed=f"{seed}{number}"
        )
        given = {"A": drawn[0]["given"]["A"]}
        A = as_matrix(given["A"])
        if A.det() == 0:  # the peers have no common way to write an impulse
            A -= 5 * sp.eye(A.rows)
        x0, B = (sp.Matrix([chance.choice([-2, -1, 1, 2]) for _ in range(A.rows)]) for _ in range(2))
        key, given = _transition(A, discrete), {"A": str(A.tolist())}
        if type == "state_response":
            key = (key * x0 + A.inv() * (key - sp.eye(A.rows)) * B).applyfunc(sp.expand)
            given |= {"B": str(B.tolist()), "x0": str(x0.tolist()), "u": "1"}
        points = map(sp.Rational, (0, 1, 2, 3, 7) if discrete else (0, "1/100", "3/7", "9/5"))
        with mpmath.workdps(60):
            truths = {at: _truth(type, A, x0, B, at) for at in points}
            for n in range(answers_each):
                answer = _rewritten(
                    _spoiled(key, k if discrete else t, chance) if (n + number) % 2 else key, chance
                )
                yield Case(
                    type, given, key, answer, chance.choice(DIALECTS)(answer), _is_right(answer, truths)
                )

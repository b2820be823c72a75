"""Random systems of a known structure, as text and as SymPy or NumPy matrices."""

import os
import random

import numpy as np
import sympy as sp

# A larger share can be run by hand: STRUCTURE_TRIALS=300 pytest …
TRIALS = range(int(os.environ.get("STRUCTURE_TRIALS", "5")))


def text(matrix, digits=None):
    rows = np.atleast_2d(matrix).tolist() if digits else sp.Matrix(matrix).tolist()
    spell = (lambda x: f"{x:#.{digits}g}".rstrip(".") if abs(x) > 1e-11 else "0") if digits else str
    return "[" + "; ".join(", ".join(map(spell, row)) for row in rows) + "]"


def read(key):
    return sp.Matrix(
        [[sp.S(x) for x in row.split(",")] for row in key.strip("[]").replace("^", "**").split(";")]
    )


def floats(matrix):
    return np.array(sp.Matrix(matrix).tolist(), dtype=float)


def invertible(rng, n):
    while not (T := sp.Matrix(n, n, lambda *_: rng.randint(-2, 2))).det():
        pass
    return T


def random_system(seed):
    """(A, B, C, time), with states of all four kinds in disguise."""
    rng = random.Random(seed)
    n, m, p, discrete = rng.randint(1, 5), rng.randint(1, 3), rng.randint(1, 2), rng.random() < 0.4
    kinds = [(rng.random() < 0.75, rng.random() < 0.75) for _ in range(n)]

    def entry(i, j):
        is_zero = kinds[j][0] > kinds[i][0] or kinds[i][1] > kinds[j][1]
        return (
            0
            if is_zero
            else sp.Rational(rng.randint(-2, 2) - 2 * (i == j and not discrete), 1 + 2 * discrete)
        )

    A, T = sp.Matrix(n, n, entry), invertible(rng, n)
    B = sp.Matrix(n, m, lambda i, _: kinds[i][0] * rng.randint(-2, 2))
    C = sp.Matrix(p, n, lambda _, j: kinds[j][1] * rng.randint(-2, 2))
    return T * A * T.inv(), T * B, C * T.inv(), "discrete" if discrete else "continuous"


def krylov(A, B):
    return sp.Matrix.hstack(*(A**k * B for k in range(A.rows)))


def lasts(root, time):
    return (abs(root) - 1 if time == "discrete" else root.real) > -1e-7


def roots_of(polynomial):
    """Each once, so that no repeated root splits."""
    return np.roots([float(c) for c in polynomial.sqf_part().all_coeffs()])

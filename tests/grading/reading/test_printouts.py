"""What NumPy, SymPy and python-control really print is read rightly or refused, and never marked wrong."""

import control
import numpy as np
import pytest
import scipy.linalg
import sympy

from ltigrade import check

s, t = sympy.symbols("s t", real=True)
WIDTHS = (25, 40, 75, 200)


def drawn(seed, size):
    return np.random.default_rng(seed).integers(-4, 5, (size, size))


def verdicts(name, given, texts):
    return {text: check(name, given, text).verdict for text in dict.fromkeys(texts)}


def by_numpy(value):
    for width in WIDTHS:
        for suppress in (False, True):
            with np.printoptions(linewidth=width, suppress=suppress):
                yield from (str(value), repr(value))


def by_sympy(value):
    yield from (str(value), sympy.latex(value))
    for width in WIDTHS:
        for text in (sympy.pretty(value, use_unicode=code, num_columns=width) for code in (False, True)):
            yield from (text, text.strip())


@pytest.mark.parametrize("seed", range(12))
def test_numpy_is_read(seed):
    A = drawn(seed, 2 + seed % 5)
    values, given = np.linalg.eigvals(A), {"A": A.tolist()}
    found = verdicts("eigenvalues", given, by_numpy(values)) | verdicts(
        "char_poly", given, by_numpy(np.poly(A))
    )
    found |= verdicts("expm", given | {"at": "1/4"}, by_numpy(scipy.linalg.expm(A / 4)))
    assert {text: verdict for text, verdict in found.items() if verdict != "correct"} == {}


@pytest.mark.parametrize("seed", range(10))
def test_sympy_is_read_or_refused(seed):
    rates = drawn(seed, 2)[0].tolist()
    T, J = (
        sympy.Matrix([[1, seed % 3], [1, seed % 3 + 1]]),
        sympy.Matrix([[rates[0], seed % 2], [0, rates[1]]]),
    )
    A = T * J * T.inv()
    ports = {"A": A.tolist(), "B": "[0; 1]", "C": "[1 2]"}
    Phi, resolvent = (A * t).exp().expand(), (s * sympy.eye(2) - A).inv()
    G = sympy.cancel(resolvent[0, 1] + 2 * resolvent[1, 1])
    for name, given, value in [
        ("expm", {"A": A.tolist()}, Phi),
        ("resolvent", {"A": A.tolist()}, resolvent),
        ("char_poly", {"A": A.tolist()}, A.charpoly(s).as_expr()),
        ("impulse_response", ports, Phi[0, 1] + 2 * Phi[1, 1]),
        ("impulse_response", ports, sympy.factor(Phi[0, 1] + 2 * Phi[1, 1])),
        ("transfer_function", ports, G),
        ("transfer_function", ports, sympy.apart(G)),
    ]:
        found = verdicts(name, given, by_sympy(value))
        assert found[str(value)] == found[sympy.latex(value)] == "correct"
        assert [text for text, verdict in found.items() if verdict not in ("correct", "unreadable")] == []


@pytest.mark.parametrize("seed", range(12))
def test_python_control_is_read(seed):
    A, B, C = (
        drawn(seed, 2 + seed % 3),
        drawn(seed + 50, 2 + seed % 3)[:, :1],
        drawn(seed + 99, 2 + seed % 3)[:1],
    )
    G = control.ss2tf(A, B, C, 0, *[True] * (seed % 2))
    given = {"A": A.tolist(), "B": B.tolist(), "C": C.tolist(), "time": ("continuous", "discrete")[seed % 2]}
    texts = [str(G), repr(G), str(control.tf(G, display_format="zpk"))]
    assert {
        text: v for text, v in verdicts("transfer_function", given, texts).items() if v != "correct"
    } == {}

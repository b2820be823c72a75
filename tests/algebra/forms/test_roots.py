import numpy as np
import pytest
import sympy as sp
from flint import fmpq

from ltigrade.algebra.forms.polynomial import Polynomial
from ltigrade.algebra.forms.roots import roots
from ltigrade.algebra.numbers.domain import CLOSED_FORM, NUMERIC
from ltigrade.algebra.numbers.scalars import IMAGINARY, ONE, same
from ltigrade.algebra.numbers.symbolic import parameter
from ltigrade.algebra.values import has_balls
from tests.algebra.oracles import floats, polynomial, x


@pytest.mark.parametrize("domain", [NUMERIC, CLOSED_FORM], ids=["numeric", "closed"])
@pytest.mark.parametrize(
    ("powers", "closed"),
    [
        ({2 * x + 1: 3, x: 2, x - 4: 1}, True),
        ({x**2 + 2 * x + 5: 2, x**2 - x - 1: 1}, True),
        ({x**4 + 3 * x**2 + 1: 1}, True),
        ({x - sp.I: 3, x + 1 - 2 * sp.I: 1, x**2 - 2: 1}, True),
        ({x**3 - x - 1: 2}, False),
        ({x**4 + x**3 + 2: 1, x**4 + x + 3: 1}, False),
    ],
    ids=str,
)
def test_roots_are_those_of_numpy_with_their_multiplicities(powers, closed, domain):
    found = roots(polynomial(sp.prod(factor**n for factor, n in powers.items())), domain)
    due = [(r, n) for f, n in powers.items() for r in np.roots([*map(complex, sp.Poly(f).all_coeffs())])]
    assert len(found) == len(due)
    for root, count in due:
        assert [n for ours, n in found if abs(floats(ours) - root) < 1e-9] == [count]
    assert domain is NUMERIC or has_balls([root for root, _ in found]) != closed


@pytest.mark.parametrize(
    "due",
    [
        [(ONE + fmpq(1, 10**60), 1), (ONE, 2)],
        [(NUMERIC.pi(), 3), (NUMERIC.sqrt(fmpq(2)), 1)],
        [(parameter("a"), 2), (parameter("m") / 2, 1), (1 / parameter("m"), 1), (-ONE, 1)],
        [(parameter("a") + IMAGINARY * parameter("omega") * side, 1) for side in (1, -1)],
    ],
    ids=["close", "balls", "parameters", "pair"],
)
def test_the_roots_that_were_multiplied_out_come_back(due):
    found = roots(Polynomial.with_roots(root for root, count in due for _ in range(count)), CLOSED_FORM)
    assert len(found) == len(due)
    for root, count in due:
        assert [n for ours, n in found if same(ours, root)] == [count]

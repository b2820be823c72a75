import random

import pytest
from flint import fmpq

from ltigrade.algebra.forms.polynomial import Polynomial
from ltigrade.algebra.linear.hurwitz import has_decaying_roots
from ltigrade.algebra.numbers.scalars import conjugate, gaussian, real_part, squared_modulus


@pytest.mark.parametrize("discrete", [False, True])
def test_the_verdict_is_that_of_the_roots_which_built_the_polynomial(discrete):
    rng, seen = random.Random(1), set()
    for _ in range(300):
        count = rng.randint(1, 4)
        roots = [
            gaussian(fmpq(rng.randint(-5, 1), 5), fmpq(rng.choice((0, 0, 3, 4)), 5)) for _ in range(count)
        ]
        roots += [conjugate(x) for x in roots if x != conjugate(x)] * rng.randint(0, 1)
        due = all(squared_modulus(x) < 1 if discrete else real_part(x) < 0 for x in roots)
        assert has_decaying_roots(Polynomial.with_roots(roots).scaled(-2), discrete) == due, roots
        seen.add(due)
    assert seen == {False, True}

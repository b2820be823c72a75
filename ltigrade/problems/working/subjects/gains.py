"""The gains of a frequency response: their angles, and the steady state that a page's gains lead to."""

import cmath
from collections.abc import Iterator
from itertools import product
from math import radians
from typing import cast

from ltigrade.algebra.forms.modes import ModeSum
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.rounded import spelled
from ltigrade.algebra.numbers.scalars import Scalar, imaginary_part, sign, to_complex
from ltigrade.algebra.values import Value, is_number
from ltigrade.grading.judges.compare import Comparer
from ltigrade.grading.marks import RIGHT, Mark
from ltigrade.notation.evaluate import Evaluated
from ltigrade.problems.quantities.transforms.transfer import Transfer
from ltigrade.problems.types.responses.steady_state_response import SteadyState
from ltigrade.problems.working.sides import Context
from ltigrade.problems.working.subjects.values import Expression, Named

FREQUENCY_LETTERS = ("omega", "w")
_ROUNDING = 0.01  # of a gain that is put together from rounded numbers


def only_frequency(context: Context) -> Scalar | None:
    """That of the input, which a page may call ω without saying so."""
    if SteadyState not in context.names.glossary.asked or context.truth.given.discrete:
        return None
    speeds = (imaginary_part(term[0]) for u in context.truth.work[SteadyState].u.entries for term in u.terms)
    found = [speed for speed in speeds if sign(speed) > 0]
    return found[0] if len(found) == 1 else None


class Angle(Expression):
    """It may be a turn higher or lower, and in degrees without saying so."""

    def _is(self, angle: Evaluated | None, value: Value, compare: Comparer) -> bool:
        if angle is None or not is_number(angle):
            return False
        pi = self.truth.given.domain.pi()
        turned = (angle + 2 * pi * n for n in (-2, -1, 0, 1))
        return any(compare.equal(value, x) for each in turned for x in (each, each * 180 / pi))

    def mark(self, value: Value, compare: Comparer) -> Mark:
        return RIGHT if self._is(self.true, value, compare) else super().mark(value, compare)

    def follows(self, value: Value, compare: Comparer) -> bool:
        return self._is(self.believed, value, compare)


def _modes(signal: ModeSum) -> dict[complex, complex]:
    """The coefficient of each rate. Of a conjugate pair, the upper one."""
    terms = ((to_complex(spelled(rate)), to_complex(spelled(c))) for rate, _, c in signal.terms)
    return {rate: c for rate, c in terms if rate.imag >= 0}


class SteadyOutput(Named):
    """Of one input and one output, it follows if each of its gains is made of numbers on the page."""

    def _gains(self, rate: Scalar) -> Iterator[complex]:
        written = self.written
        own = (x for name, x in written.names.items() if name not in FREQUENCY_LETTERS)
        stated = [to_complex(x) for x in (*(x for _, x in written.mistaken), *own) if is_number(x)]
        transfers = (beliefs.work[Transfer].value[0, 0] for beliefs in (self.truth, written))
        whole = [*(to_complex(G.at(rate)) for G in transfers), *stated]
        angles = [*map(cmath.phase, whole), *(x.real for x in stated), *(radians(x.real) for x in stated)]
        yield from whole
        if sign(imaginary_part(rate)):
            yield from (cmath.rect(abs(size), angle) for size, angle in product(whole, angles))

    def follows(self, value: Value, compare: Comparer) -> bool:
        if super().follows(value, compare):
            return True
        u, y = self.truth.work[SteadyState].u, cast(Matrix[ModeSum], value)
        if u.height > 1 or y.height > 1 or y[0, 0].events or any(power for _, power, _ in y[0, 0].terms):
            return False
        inputs = [(rate, to_complex(c)) for rate, _, c in u[0, 0].terms if sign(imaginary_part(rate)) >= 0]
        outputs, slack = _modes(y[0, 0]), _ROUNDING if compare.tolerance else 1e-9

        def is_explained(rate: Scalar, c: complex) -> bool:
            typed = (x for own, x in outputs.items() if cmath.isclose(own, to_complex(rate), rel_tol=slack))
            return any(
                cmath.isclose(x, gain * c, rel_tol=slack) for x, gain in product(typed, self._gains(rate))
            )

        is_nearly_true = all(
            cmath.isclose(outputs.get(rate, 0), c, rel_tol=slack)
            for rate, c in _modes(cast(Matrix[ModeSum], self.truth.value(self.symbol))[0, 0]).items()
        )
        return len(outputs) == len(inputs) and not is_nearly_true and all(is_explained(*x) for x in inputs)

"""A factor that cancels in a given G is no pole, and yet its author may mean it as a mode."""

from ltigrade.algebra.forms.polynomial import Polynomial
from ltigrade.problems.givens.values import Givens

CANCELS = (
    "A factor cancels in G, and the answer depends on whether its mode counts. Cancel it, or give the system "
    "as an equation."
)


def cancelled_factor(given: Givens) -> Polynomial | None:
    typed = given.uncancelled("G") if given.has("G") else None
    factor = typed and typed[1] // given.fractions("G")[0, 0].denominator
    return factor.monic() if factor and factor.degree > 0 else None

"""An equation's initial values, the given y0, and the state that they stand for."""

from ltigrade.algebra.forms.modes import ModeSum
from ltigrade.algebra.forms.polynomial import Polynomial
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.scalars import ZERO, Scalar, is_zero, reciprocal
from ltigrade.errors import InputError
from ltigrade.notation.message import Message
from ltigrade.problems.givens.values import Givens
from ltigrade.problems.quantities.transition.terms import initial_value


def _counts(given: Givens) -> range:
    """An input that lags far behind raises the order, and adds no value of y that is free."""
    of_y, order = given.equation.of_y, given.equation.of_y.degree
    span = order - next(n for n, c in enumerate(of_y.coefficients) if not is_zero(c))
    if given.first_value:
        return range(span, span + 1)
    return range(span if given.equation.delay else order, order + 1)


def run(
    of_y: Polynomial, of_u: Polynomial, u: ModeSum, known: dict[int, Scalar], until: int
) -> dict[int, Scalar]:
    """A difference equation, step by step on from the known values of y. Anything earlier is zero."""
    y, order = dict(known), of_y.degree
    for k in range(max(y, default=-1) + 1, until):
        pushed = (
            c * initial_value(u, k - order + n) for n, c in enumerate(of_u.coefficients) if k + n >= order
        )
        held = (c * y.get(k - order + n, ZERO) for n, c in enumerate(of_y.coefficients[:-1]))
        y[k] = (sum(pushed, ZERO) - sum(held, ZERO)) * reciprocal(of_y.leading)
    return y


def known_values(given: Givens) -> dict[int, Scalar]:
    """By the order of the derivative, or by the step."""
    return dict(enumerate(given.matrix("y0").entries, given.first_value)) if given.has("y0") else {}


def initial_state(given: Givens, u: ModeSum) -> Matrix:
    """The first values of the free response, which are the state of `System.from_equation`."""
    (of_y, of_u, _, _), known, counts = given.equation, known_values(given), _counts(given)
    if len(known) not in counts:
        text = "y0 lists {found} {found#value|values}, and this equation takes {due}."
        raise InputError(Message(text, found=len(known), due=counts[0]).text)
    if not given.discrete:
        return given.matrix("y0")
    whole, forced = (run(of_y, of_u, u, values, of_y.degree) for values in (known, {}))
    if given.choice("part") != "total" and not all(is_zero(forced.get(k, ZERO)) for k in known):
        raise InputError(
            "The input already shows in the values that y0 lists, so they do not tell the free part from the "
            "forced one. Give earlier values, as in y(-1) = 1, or ask for the total response."
        )
    return Matrix.column_of(whole[k] - forced[k] for k in range(of_y.degree))

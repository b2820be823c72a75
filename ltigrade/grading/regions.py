"""The set of parameters that a typed condition describes, and whether it is the key's."""

from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import TypeAlias, cast

from flint import acb, arb, fmpq

from ltigrade.algebra.numbers.assumptions import Assumptions
from ltigrade.algebra.numbers.domain import CLOSED_FORM
from ltigrade.algebra.numbers.rounded import Rounded, spelled
from ltigrade.algebra.numbers.scalars import ONE, Scalar, ball, is_zero, same
from ltigrade.algebra.numbers.symbolic import NoClosedForm, parameter
from ltigrade.algebra.regions.cells import projected
from ltigrade.algebra.regions.inequalities import NEARNESS, NotAlgebraic, has_sign, is_algebraic, is_defined
from ltigrade.algebra.regions.predicates import (
    ALWAYS,
    NEVER,
    NULL,
    SIGNS,
    Boundary,
    Predicate,
    every,
    some,
    with_sign,
)
from ltigrade.algebra.regions.reals import Real, enclosure
from ltigrade.algebra.regions.region import Region
from ltigrade.algebra.regions.search import letters_within, plain_samples
from ltigrade.errors import Undecided, Unreadable
from ltigrade.grading.rounding.numerals import Numerals, counts
from ltigrade.grading.rounding.tolerance import Scale, Tolerance
from ltigrade.notation.evaluate import Evaluator, Undefined
from ltigrade.notation.logic import ALL_VALUES, connective, ungrouped
from ltigrade.notation.tree import (
    Call,
    Neg,
    Node,
    Number,
    Quotient,
    Relation,
    Sum,
    letters_in,
    transform,
    walk,
)

_Inexact: TypeAlias = dict[Boundary, Scalar | None]
_STEP = fmpq(1, 10**30)
_CURE = "Use sums, products, quotients, whole powers, square roots and absolute values of the parameters."


def _without_extremes(node: Node) -> Node:
    """max(x, y) is (x + y + |x - y|)/2."""
    if not isinstance(node, Call) or node.name not in ("max", "min"):
        return node
    if len(node.arguments) > 3 or sum(1 for _ in walk(node)) > 400:
        raise Unreadable(
            "This takes the largest or least of too many values. Write each bound alone.", node.at
        )
    found = node.arguments[0]
    for other in node.arguments[1:]:
        gap = Call("abs", (Sum((found, Neg(other))),))
        found = Quotient(Sum((found, other, gap if node.name == "max" else Neg(gap))), Number("2"))
    return found


def _number(evaluate: Evaluator, node: Node) -> Scalar:
    if not isinstance(value := evaluate(node), Scalar):
        raise Unreadable("Only numbers can be compared, and not matrices.", 0)
    return value


def region_of(tree: Node, names: tuple[str, ...], numerals: Numerals | None = None) -> Region:
    """With `numerals`, it notes the boundaries that rest on what may be roundings."""
    letters, inexact = Assumptions(names), _Inexact()
    evaluate = Evaluator({name: parameter(name, letters) for name in names}, CLOSED_FORM)

    def compared(left: Node, right: Node, sign: str) -> Predicate:
        gap = transform(Sum((left, Neg(right))), _without_extremes)
        found = has_sign(value := _number(evaluate, gap), SIGNS[sign], letters)
        if numerals and any(type(x) is Number and counts(x, numerals.options) for x in walk(gap)):
            inexact.update({b: _as_rounded(b, gap, names, numerals) for b in found.boundaries()})
        elif not is_algebraic(value):
            levels = {b: enclosure(b.level) for b in found.boundaries() if b.level is not None}
            inexact.update({b: acb(x + arb(0, NEARNESS)) for b, x in levels.items()})
        # What cancels has no value at its zeros either.
        below = (_number(evaluate, x.denominator) for x in walk(gap) if isinstance(x, Quotient))
        return every([found, *(is_defined(ONE / x, letters) for x in below)])

    def predicate(node: Node) -> Predicate:
        if not isinstance(node := ungrouped(node), Relation):
            return ALWAYS if node == ALL_VALUES else NEVER
        if word := connective(node):
            return (every if word == "and" else some)([*map(predicate, node.sides)])
        return every(
            [compared(*pair, sign) for pair, sign in zip(pairwise(node.sides), node.signs, strict=True)]
        )

    try:
        return Region(names, predicate(tree), inexact=inexact)
    except (NotAlgebraic, NoClosedForm, TypeError):
        raise Unreadable(f"These values cannot be compared exactly. {_CURE}", 0) from None


def _as_rounded(boundary: Boundary, gap: Node, names: tuple[str, ...], numerals: Numerals) -> Scalar | None:
    """The level at which a difference vanishes, with the slack that its numerals give it."""
    if boundary.level is None:
        return None
    name = names[boundary.letters[0]]
    level: Scalar = boundary.level if isinstance(boundary.level, fmpq) else acb(enclosure(boundary.level))
    floor = arb(0, ball(level).abs_upper() / 10**20 + arb(10) ** -30)
    if letters_in(gap) == {name}:
        try:
            here, near = (
                _number(Evaluator({name: x}, rounded=numerals), gap) for x in (level, level + _STEP)
            )
        except Undefined:
            return level
        slope = ball(spelled(near) - spelled(here)).real / _STEP
        if type(here) is not Rounded:
            return level
        if is_zero(here) and here.slack.is_finite() and abs(slope) > arb(10) ** -20:
            return Rounded(level, acb(-here.slack.real / slope), here.decimal)
    return Rounded(level, acb(floor))


def _levels(key: Region, letter: int) -> list[Boundary]:
    """Those of the key, and in a plane the levels of its corners."""
    whole = key.predicate & key.allowed
    boundaries, others = whole.boundaries(), set(letters_within(whole)) - {letter}
    if len(others) == 1:
        for polynomial in projected([boundary.polynomial for boundary in boundaries], others.pop()):
            boundaries += with_sign(polynomial, NULL).boundaries()
    return [boundary for boundary in boundaries if boundary.letters == [letter]]


def _nearest(x: Scalar, levels: list[Boundary]) -> Boundary | None:
    return min(levels, key=lambda b: abs(ball(x).real - enclosure(cast(Real, b.level))).mid(), default=None)


def _is_close(typed: Scalar, true: Real, tolerance: Tolerance | None) -> bool:
    value: Scalar = true if isinstance(true, fmpq) else acb(enclosure(true))
    if tolerance is None or type(typed) is not Rounded:
        return type(typed) is not Rounded and same(typed, value)
    return tolerance.close(typed, value, Scale.of([value]))


def _is_alike(typed: Boundary, true: Boundary, tolerance: Tolerance) -> bool:
    """Whether the coefficients are close, once one of them is made the same in both."""
    mine, theirs = (dict(boundary.polynomial.terms()) for boundary in (typed, true))

    def close(x: fmpq, y: fmpq) -> bool:
        return _is_close(Rounded(x, acb(arb(0, arb(abs(x)) / 10**20))), y, tolerance)

    return mine.keys() == theirs.keys() and any(
        mine[unit] * theirs[unit] > 0
        and all(close(mine[e] / mine[unit], theirs[e] / theirs[unit]) for e in mine)
        for unit in mine
    )


def _meant(typed: Region, key: Region, tolerance: Tolerance | None) -> Iterator[tuple[Boundary, Boundary]]:
    """Each inexact boundary that is close to one of the key's, with that one."""
    for boundary, level in typed.inexact.items():
        if level is not None:
            nearest = _nearest(level, _levels(key, boundary.letters[0]))
            if nearest and _is_close(level, cast(Real, nearest.level), tolerance):
                yield boundary, nearest
        elif tolerance and boundary not in (curves := (key.predicate & key.allowed).boundaries()):
            yield from [(boundary, true) for true in curves if _is_alike(boundary, true, tolerance)][:1]


def as_meant(typed: Region, key: Region, tolerance: Tolerance | None) -> Predicate:
    return typed.predicate.moved(dict(_meant(typed, key, tolerance)))


def _differs_clearly(typed: Predicate, key: Region) -> bool:
    """Whether they differ at plain values, and still do a little way off."""
    differs = key.allowed & ((typed & ~key.predicate) | (key.predicate & ~typed))
    letters = letters_within(differs)

    def around(sample: Mapping[int, Real]) -> Iterator[Mapping[int, Real]]:
        return ({**sample, n: cast(fmpq, sample[n]) * fmpq(p, 100)} for n in letters for p in (97, 103))

    return any(differs.holds_at(x) and all(map(differs.holds_at, around(x))) for x in plain_samples(letters))


def same_region(typed: Region, key: Region, tolerance: Tolerance | None) -> bool:
    meant = as_meant(typed, key, tolerance)
    if key.difference(meant) is None:
        return True
    # b < 1.41a is no rounding of b² < 2a², term by term, and yet may stand for it.
    own = key.predicate.boundaries()
    strays = [b for b in meant.boundaries() if b in typed.inexact and b.level is None and b not in own]
    is_bent = any(
        b.level is None and b.polynomial.total_degree() > 1 and b not in meant.boundaries() for b in own
    )
    if tolerance and strays and is_bent and not _differs_clearly(meant, key):
        raise Undecided("Its rounded boundary lies near the key's, but has another form. Give it exactly.")
    return False

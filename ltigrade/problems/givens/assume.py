"""What is assumed of the parameters: the given `assume`, and the letters that are positive by custom."""

import re
from collections.abc import Iterable, Iterator
from itertools import pairwise
from math import prod

from flint import arb, fmpq_mpoly

from ltigrade.algebra.numbers.assumptions import Assumptions, Condition, as_fraction, roots_along
from ltigrade.algebra.numbers.domain import CLOSED_FORM
from ltigrade.algebra.numbers.parameters import is_positive
from ltigrade.algebra.numbers.scalars import ZERO, Scalar, is_real, sign, whole_power
from ltigrade.algebra.numbers.symbolic import Symbolic, in_parameters, parameter
from ltigrade.algebra.regions.reals import letters_of
from ltigrade.errors import PastLimit, Unreadable
from ltigrade.notation.evaluate import Evaluated, Evaluator
from ltigrade.notation.express import express
from ltigrade.notation.express.numbers import express_symbol
from ltigrade.notation.read.reading import parse
from ltigrade.notation.read.setting import Setting
from ltigrade.notation.tree import Call, Name, Node, Number, Relation, letters_in, spelling

MAX_CONDITIONS = 20
# The signs of the left side less the right that each comparison allows.
ALLOWED_SIGNS = {"<": {-1}, "<=": {-1, 0}, "=": {0}, ">": {1}, ">=": {0, 1}, "!=": {-1, 1}}
_SPELLINGS = {
    r"≤|⩽|=<|\\leq?(?:slant)?\b": "<=", r"≥|⩾|=>|\\geq?(?:slant)?\b": ">=", r"≠|~=|<>|/=|\\neq?\b": "!=",
    r"\b(?:is |are )?non-?negative\b": ">= 0", r"\b(?:is |are )?positive\b": "> 0",
    r"\b(?:is |are )?negative\b": "< 0", r"\b(?:is |are )?non-?zero\b": "!= 0",
    r"\band\b|&&?|∧|\n": ",", r"\$": "",
}  # fmt: skip
_REAL = re.compile(r"\s*(?:\b(?:is |are )?real|(?:∈|\\in\b|\bin\b)\s*(?:R|ℝ|\\mathbb\{R\}))\s*$")
_CURE = "Write inequalities between polynomials in the parameters, such as m > 0, 0 < zeta < 1."


def normalised(text: str) -> str:
    for pattern, plain in _SPELLINGS.items():
        text = re.sub(pattern, plain, text)
    return text


def read_assume(text: str, setting: Setting) -> list[Node]:
    """Each inequality as a relation, and each letter that is said to be real as a name. `m, k > 0` is two."""
    found: list[Node] = []
    waiting: list[Node] = []
    for piece in filter(str.strip, re.split(r"[,;]", text)):
        real = _REAL.search(piece)
        *texts, last = re.split(r"(<=|>=|!=|<|>)", piece[: real.start()] if real else piece)
        if "=" in last or any("=" in side for side in texts[::2]):
            raise Unreadable("It takes no equation. Put the value itself into the givens.")
        try:
            sides = [parse(side, setting).tree for side in (*texts[::2], last)]
        except Unreadable as obstacle:
            raise Unreadable(f"'{piece.strip()[:60]}' cannot be read. {_CURE}") from obstacle
        waiting.append(sides[0])
        if texts or real:
            found += [
                Relation((first, *sides[1:]), tuple(texts[1::2])) if texts else first for first in waiting
            ]
            waiting = []
    if waiting:
        raise Unreadable(f"It ends without a condition. {_CURE}")
    if len(found) > MAX_CONDITIONS:
        raise PastLimit(f"It passes the limit of {MAX_CONDITIONS} conditions.")
    return found


def compared_with_zero(name: str, side: str) -> Node:
    return Relation((express_symbol(name), Number("0")), (side,))


def compared(polynomial: fmpq_mpoly, comparison: str, assumptions: Assumptions) -> Node:
    """The polynomial and 0, as ω ≠ 2 or a < b: the leading term on the left, the others on the right."""
    letters = [parameter(name, assumptions) for name in assumptions.names]
    first, *others = (
        prod((whole_power(x, int(n)) for x, n in zip(letters, powers, strict=True)), start=coefficient)
        for powers, coefficient in polynomial.terms()
    )
    return Relation((express(first), express(-sum(others, ZERO))), (comparison,))


def _conditions(relation: Node, names: Assumptions) -> Iterator[Condition]:
    if not isinstance(relation, Relation):
        return
    values: dict[str, Evaluated] = {name: parameter(name, names) for name in names.names}
    evaluate = Evaluator(values | {"pi": as_fraction(arb.pi())}, CLOSED_FORM)
    for pair, comparison in zip(pairwise(relation.sides), relation.signs, strict=True):
        inner = [
            side.arguments[0] if isinstance(side, Call) and side.name == "abs" else side for side in pair
        ]
        left, right = (_number(evaluate(side)) for side in inner)
        if inner != list(pair):  # |a| < 1 is a² < 1
            plain = [x for x, side, own in zip((left, right), pair, inner, strict=True) if side is own]
            if any(type(x) is Symbolic or sign(x) < 0 for x in plain):
                raise Unreadable("An absolute value can be compared only with a positive number.")
            left, right = left * left, right * right
        if (parts := in_parameters(left - right, names)) is None:
            raise Unreadable(f"It holds a root or another function. {_CURE}")
        top, bottom = parts
        yield Condition(top * bottom, frozenset(ALLOWED_SIGNS[comparison]))


def _number(value: Evaluated) -> Scalar:
    if not isinstance(value, Scalar) or not is_real(value):
        raise Unreadable(f"Only real numbers can be compared. {_CURE}")
    return value


def _speaks_of_sign(polynomial: fmpq_mpoly, n: int, names: Assumptions) -> bool:
    """K > -2 says that K need not be positive. K < 10 does not."""
    alone = letters_of(polynomial) == [n]
    return alone and any(sign(root) <= 0 for root in roots_along(polynomial, names.probes[0], n))


def assumed(
    stated: Iterable[Node], parameters: frozenset[str], all_real: bool = False
) -> tuple[Assumptions, list[Node]]:
    """All that holds, and the relations that say so. The parts of a problem may share what is stated."""
    stated = [node for node in stated if letters_in(node) & parameters]
    names = Assumptions(sorted(parameters.union(*map(letters_in, stated))))
    conditions = [condition for node in stated for condition in _conditions(node, names)]
    real = {name for node in stated if isinstance(node, Name) for name in letters_in(node)}
    signs = Assumptions(names.names, conditions).letter_signs
    customary = [
        compared_with_zero(name, ">")
        for n, name in enumerate(names.names)
        if is_positive(name) and not all_real and name not in real and signs[name] is None
        if not any(_speaks_of_sign(condition.polynomial, n, names) for condition in conditions)
    ]
    conditions += [condition for node in customary for condition in _conditions(node, names)]
    shown = [node for node in stated if isinstance(node, Relation)]
    for n, node in enumerate(shown):  # w > 0 and w < 10 are 0 < w < 10
        first = node.sides[0]
        positive = compared_with_zero(spelling(first), ">") if isinstance(first, Name) else None
        if positive in customary and set(node.signs) <= {"<", "<="}:
            customary = [other for other in customary if other != positive]
            shown[n] = Relation((Number("0"), *node.sides), ("<", *node.signs))
    return Assumptions(names.names, conditions), [*customary, *shown]

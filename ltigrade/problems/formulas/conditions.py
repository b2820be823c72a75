"""Conditions: comparisons of formulas, joined by `and`, `or` and `not`."""

import re
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from itertools import chain, combinations, pairwise, product

from ltigrade.algebra.forms.polynomial import Polynomial
from ltigrade.algebra.limits import MAX_DIALECT, spend
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.domain import known_sign
from ltigrade.algebra.numbers.scalars import is_real, is_zero
from ltigrade.algebra.values import Entry, entries_of
from ltigrade.errors import PastLimit, Unreadable
from ltigrade.notation.dialects.text import outermost, split
from ltigrade.notation.tree import Call, Name, Node, Relation, spelling
from ltigrade.problems.formulas.evaluation import FormulaEvaluator
from ltigrade.problems.formulas.letters import free_letters
from ltigrade.problems.formulas.matrices import constant
from ltigrade.problems.formulas.reading import read_formula
from ltigrade.problems.formulas.vocabulary import UNORDERED
from ltigrade.problems.givens.assume import ALLOWED_SIGNS

_SIGNS = {
    "==": "=", "=": "=", "!=": "!=", "~=": "!=", "<>": "!=", "≠": "!=",
    "<=": "<=", "≤": "<=", ">=": ">=", "≥": ">=", "<": "<", ">": ">",
}  # fmt: skip
_SIGN = "|".join(_SIGNS)
_JOINERS = {"or": r"\bor\b|\|\|", "and": r"\band\b|&&|,"}
_NOT = re.compile(r"\s*not\b")
_DEEPEST = 20


def read_condition(text: str, names: Collection[str] = (), signals: Mapping[str, str] | None = None) -> Node:
    """A `Relation`, or a `Call` of and, or or not."""
    if len(text) > MAX_DIALECT:
        raise PastLimit(f"The condition passes the limit of {MAX_DIALECT:,} characters.", MAX_DIALECT)

    def cuts(pattern: str, start: int, stop: int) -> list[re.Match[str]]:
        return list(outermost(pattern, " " * start + text[start:stop]))

    def between(marks: list[re.Match[str]], start: int, stop: int) -> Iterator[tuple[int, int]]:
        return zip([start, *(m.end() for m in marks)], [*(m.start() for m in marks), stop], strict=True)

    def side(start: int, stop: int) -> Node:
        if not text[start:stop].strip():
            raise Unreadable("Something is missing here. A comparison has two sides.", start)
        return read_formula(" " * start + text[start:stop], names, signals)

    def condition(start: int, stop: int, depth: int) -> Node:
        if depth > _DEEPEST:
            raise PastLimit(f"The condition passes the nesting limit of {_DEEPEST}.", start)
        for name, pattern in _JOINERS.items():
            if marks := cuts(pattern, start, stop):
                return Call(name, tuple(condition(*span, depth + 1) for span in between(marks, start, stop)))
        if negated := _NOT.match(text, start, stop):
            return Call("not", (condition(negated.end(), stop, depth + 1),))
        if marks := cuts(_SIGN, start, stop):
            sides = tuple(side(*span) for span in between(marks, start, stop))
            return Relation(sides, tuple(_SIGNS[mark[0]] for mark in marks))
        if inner := re.compile(r"\s*\((.*)\)\s*", re.DOTALL).fullmatch(text, start, stop):
            return condition(*inner.span(1), depth + 1)
        side(start, stop)  # for a fault of its own, such as an open bracket
        raise Unreadable("This is no condition. Compare two values with ==, !=, <, <=, > or >=.", start)

    return condition(0, len(text), 0)


def exclude_each_other(conditions: Sequence[str]) -> bool:
    """Whether it is plain from their signs that no two hold together, as for `a > b` and `b > a`."""

    def comparisons(text: str) -> Iterator[tuple[tuple[str, ...], set[int]]]:
        for clause in () if re.search(rf"{_JOINERS['or']}|\bnot\b", text) else split(_JOINERS["and"], text):
            pieces = re.split(f"({_SIGN})", "".join(clause.split()))
            for left, sign, right in zip(pieces[::2], pieces[1::2], pieces[2::2], strict=False):
                allowed = ALLOWED_SIGNS[_SIGNS[sign]]
                yield (left, right), allowed
                yield (right, left), {-side for side in allowed}

    return all(
        any(first[sides].isdisjoint(second[sides]) for sides in first.keys() & second.keys())
        for first, second in combinations([dict(comparisons(text)) for text in conditions], 2)
    )


def differences(left: Node, right: Node, evaluate: FormulaEvaluator) -> list[Entry] | None:
    """What vanishes if two sides are equal, or None if their sizes differ. Roots are equal in any order."""
    values = [evaluate.value(side) for side in (left, right)]
    first: Sequence[Entry]
    second: Sequence[Entry]
    first, second = (entries_of(x) for x in values)
    if is_unordered(left, evaluate.definitions) or is_unordered(right, evaluate.definitions):
        if len(first) == len(second):
            first, second = ([*Polynomial.with_roots(constant(x).entries).coefficients] for x in values)
    elif all(isinstance(x, Matrix) and 1 not in x.shape for x in values):
        shapes = {x.shape for x in values if isinstance(x, Matrix)}
        if len(shapes) > 1:
            return None
    if len(first) != len(second) and 1 not in (len(first), len(second)):
        return None
    count = max(len(first), len(second))  # one value is compared with each entry, as in A*x == 0
    if not first or not second:
        return None if count else []
    return [first[n % len(first)] - second[n % len(second)] for n in range(count)]


def is_unordered(node: Node, definitions: Mapping[str, Node]) -> bool:
    """Whether a formula is a list of roots."""
    call = outermost_call(node, definitions)
    if call and call.name == "zeros":
        return bool(free_letters(call.arguments[0], definitions) & {"s", "z"})
    return bool(call and call.name in UNORDERED)


def outermost_call(node: Node, definitions: Mapping[str, Node]) -> Call | None:
    while isinstance(node, Name) and spelling(node) in definitions:
        node = definitions[spelling(node)]
    return node if isinstance(node, Call) else None


def holds(tree: Node, evaluate: FormulaEvaluator, vanishes: Callable[[Entry], bool] = is_zero) -> bool:
    """An inequality must hold for every entry. One that the parameters leave open is refused."""
    if isinstance(tree, Call):
        each = (holds(part, evaluate, vanishes) for part in tree.arguments)
        return not next(each) if tree.name == "not" else all(each) if tree.name == "and" else any(each)
    assert isinstance(tree, Relation)

    def compared(left: Node, sign: str, right: Node) -> bool:
        if sign in ("=", "!="):
            gaps = differences(left, right, evaluate)
            return (gaps is not None and all(map(vanishes, gaps))) == (sign == "=")
        first, second = (constant(evaluate(side)).entries for side in (left, right))
        if len(first) != len(second) and 1 not in (len(first), len(second)):
            raise Unreadable(f"The two sides of '{sign}' differ in size.")
        pairs = product(first, second) if len(first) != len(second) else zip(first, second, strict=True)
        for gap in (a - b for a, b in pairs):
            if not is_real(gap):
                raise Unreadable(f"'{sign}' compares real numbers. Take re(…) or abs(…) of them first.")
            if (side := 0 if vanishes(gap) else known_sign(gap)) is None:
                raise Unreadable(f"Whether '{sign}' holds depends on a letter that has no value.")
            if side not in ALLOWED_SIGNS[sign]:
                return False
        return True

    return all(compared(a, sign, b) for (a, b), sign in zip(pairwise(tree.sides), tree.signs, strict=True))


def equations(tree: Node) -> Iterator[list[tuple[Node, Node]]]:
    """For each way in which a condition can hold, the pairs of sides that must then be equal."""
    spend(20)
    if isinstance(tree, Relation):
        yield [pair for pair, sign in zip(pairwise(tree.sides), tree.signs, strict=True) if sign == "="]
    elif isinstance(tree, Call) and tree.name == "or":
        yield from chain.from_iterable(map(equations, tree.arguments))
    elif isinstance(tree, Call) and tree.name == "and":
        for ways in product(*map(equations, tree.arguments)):
            spend(20)
            yield [pair for way in ways for pair in way]
    else:
        yield []

"""Whether the sides of a statement are true of its subject, or follow from what the page has claimed."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import islice, product
from typing import NamedTuple

from ltigrade.algebra.numbers.scalars import is_zero
from ltigrade.algebra.values import Value
from ltigrade.grading.judges.compare import Comparer
from ltigrade.grading.marks import Mark
from ltigrade.grading.result import LineVerdict
from ltigrade.grading.rounding.tolerance import Tolerance
from ltigrade.notation.message import Message
from ltigrade.notation.tree import Grid, Name, Neg, Node, Number, Product, Sum, Words, transform, walk
from ltigrade.problems.working.beliefs import family_of
from ltigrade.problems.working.glossary import Symbol, label_of
from ltigrade.problems.working.sides import NO_VALUE, Context, Side, Typed, fitted
from ltigrade.problems.working.subjects.values import LEADS_NOWHERE, Expression, Subject

_ORDER: tuple[LineVerdict, ...] = ("unread", "correct", "follows", "slip")
_EXACT = Comparer()
_MOST_NAMES = 3  # the latest, which a false line may rest on
_MOST_PIECES = 60  # of a formula, in which a false value is looked for


class Judged(NamedTuple):
    """`result` is the label of a value that the statement works out, and `symbol` is its quantity."""

    verdict: LineVerdict
    sentences: Sequence[Message] = ()
    symbol: Symbol | None = None
    result: str = ""
    is_definition: bool = False  # of a name, and so true whatever it says
    after_rounding: bool = False  # whether the page has rounded a value by then


def worst(verdicts: Sequence[LineVerdict]) -> LineVerdict:
    return max(verdicts, key=_ORDER.index, default="unread")


class Trial(NamedTuple):
    """A statement under one reading of its subject. Nothing has been recorded yet."""

    subject: Subject
    verdict: LineVerdict
    value: Value  # of its last side
    is_result: bool  # whether a side is worked out
    fault: tuple[Side, Value, Mark] | None
    rounding: Value | None  # its last side with the decimals as roundings, if it is true only so
    is_whole: bool  # whether its last side could be checked


def _holds(test: Callable[[Value, Comparer], bool], typed: Typed, context: Context) -> bool:
    """In working, a true rounding passes however few digits it has."""
    if test(typed.value, _EXACT):
        return True
    given, rounded = context.truth.given, typed.rounded
    rounded = typed.value if rounded is None and context.written.is_rounded else rounded
    tolerance = Tolerance(context.options, context.origin, discrete=given.discrete, coarse=True)
    return rounded is not None and test(rounded, Comparer(tolerance, hints=False))


def _mended(side: Side, subject: Subject) -> Iterator[Value]:
    """The side with a true value put back in a place where a false one stands, as a minor may."""
    context, tree = subject.context, side.tree or Words("")
    for true, taken in context.written.mistaken[-4:]:
        evaluation = context.evaluation(context.truth).with_names(true=true)
        pieces = (node for node in walk(tree) if isinstance(node, Number | Neg | Sum | Product | Grid))
        for piece in islice(pieces, _MOST_PIECES):
            with suppress(*NO_VALUE):
                for sign, put in ((1, Name("true")), (-1, Neg(Name("true")))):
                    if evaluation(piece) == taken * sign:
                        yield fitted(evaluation(_replaced(tree, piece, put)), subject.field)


def _replaced(tree: Node, piece: Node, put: Node) -> Node:
    return transform(tree, lambda node: put if node == piece else node)


def _has_its_own_clock(side: Side, subject: Subject) -> bool:
    """Whether it is right in the time since the start. The answer's last form must not be left so."""
    context, glossary = subject.context, subject.context.names.glossary
    if is_zero(context.origin) or subject.field.variable not in ("t", "k"):
        return False
    if subject.symbol and subject.symbol.quantity in glossary.asked:
        label = label_of(subject.field.symbol)
        if sum(chain.startswith(f"{label}=") for chain in glossary.labels) < 2:
            return False
    early = context._replace(from_zero=True)
    readings = (side.typed(subject.field, early, beliefs) for beliefs in (subject.written, subject.truth))
    return any(typed and _holds(subject.is_true, typed, early) for typed in readings)


def _fills_a_formula(subject: Subject, sides: Sequence[Side], value: Value, compare: Comparer) -> bool:
    """Whether it is what an earlier line's formula, such as aI + bA, has come to since."""
    context, names = subject.context, subject.context.names
    text = names.formulas.get(subject.key)
    if text is None or any(side.text == text for side in sides):
        return False
    formula = Side(text, names, context.options.decimal_comma)
    has_errors = subject.written.is_astray or formula.used & names.unchecked
    filled = formula.typed(subject.field, context, subject.written) if has_errors else None
    return filled is not None and compare.equal(value, filled.value)


def _follows_from_a_name(subject: Subject, value: Value, compare: Comparer) -> bool:
    """Whether it follows once an unchecked name, as in W = [1 1; -1 2], is taken for a step on the way."""
    names, written = subject.context.names, subject.written
    latest = [x for name, x in written.names.items() if name in names.unchecked][-_MOST_NAMES:]
    if (own := subject.symbol) is None:
        return False
    steps = (symbol for symbol in names.glossary.steps_to(own.quantity) if symbol.key != own.key)
    for symbol, stated in product(steps, latest):
        if not written.has(symbol) and bool(family_of(stated)) == symbol.runs:
            with suppress(*LEADS_NOWHERE), written.supposing(symbol, fitted(stated, symbol.field)):
                if subject.follows(value, compare):
                    return True
    return False


def tried(subject: Subject, sides: Sequence[Side], is_guess: bool = False) -> Trial | None:
    """None if no side can be read as a value of the subject. No guess is built on another."""
    context, written, is_true = subject.context, subject.written, subject.is_true
    may_guess = bool(context.names.unchecked) and not is_guess
    verdicts: list[LineVerdict] = []
    last: Typed | None = None
    fault, is_result, is_rounded, is_whole = None, False, False, False

    def is_inexact(side: Side) -> bool:
        """Rounded values may have been put into it, and how far they are off is not known."""
        return written.is_rounded and bool(side.used - written.given.named.keys())

    def goes_on(value: Value, compare: Comparer) -> bool:
        return (
            (last is not None and compare.equal(value, last.value))
            or subject.follows(value, compare)
            or _fills_a_formula(subject, sides, value, compare)
            or (may_guess and _follows_from_a_name(subject, value, compare))
        )

    with suppress(*LEADS_NOWHERE):
        for side in sides:
            if (typed := side.typed(subject.field, context, written)) is None:
                continue
            has_errors = written.is_astray or written.is_rounded
            formula = side.typed(subject.field, context, subject.truth) if side.used and has_errors else None
            if _holds(is_true, typed, context):
                verdicts.append("correct")
                is_rounded |= typed.rounded is not None and not is_true(typed.value, _EXACT)
            elif formula and _holds(is_true, formula, context):
                verdicts.append("follows" if subject.is_a_choice() else "correct")
            elif is_inexact(side) and not written.is_astray:
                continue
            elif (has_errors or fault or may_guess) and (
                _holds(goes_on, typed, context) or any(is_true(x, _EXACT) for x in _mended(side, subject))
            ):
                # A left side with rounded numbers in it is as true as they are.
                is_rounding = (
                    not (written.is_astray or fault)
                    and isinstance(subject, Expression)
                    and subject.side.has_decimals
                )
                verdicts.append("correct" if is_rounding else "follows")
            elif (
                typed.doubtful
                or is_inexact(side)
                or (isinstance(subject, Expression) and subject.side.has_decimals and written.is_rounded)
                or any(_holds(is_true, other, context) for other in typed.others())
                or _has_its_own_clock(side, subject)
            ):
                continue
            else:
                verdicts.append("slip")
                fault = fault or (side, typed.value, subject.mark(typed.value, _EXACT))
            last, is_result, is_whole = typed, is_result or not side.used, side is sides[-1]
        if formulas := [side.text for side in sides if side.used]:
            context.names.formulas[subject.key] = formulas[-1]
        return last and Trial(
            subject,
            worst(verdicts),
            last.value,
            is_result,
            fault,
            last.rounded if is_rounded else None,
            is_whole,
        )
    return None

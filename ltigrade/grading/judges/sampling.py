"""The last resort, for a formula outside the normal forms: comparing values at fixed points."""

from flint import fmpq

from ltigrade.algebra.forms.modes import ModeSum
from ltigrade.algebra.forms.rational import Rational
from ltigrade.algebra.numbers.scalars import same
from ltigrade.algebra.values import Value, entries_of, numbers_in
from ltigrade.errors import PastLimit, Undecided
from ltigrade.grading.answers import Reading, Scope
from ltigrade.grading.marks import RIGHT, Finding, Mark
from ltigrade.grading.rounding.tolerance import size
from ltigrade.notation.evaluate import Undefined
from ltigrade.notation.message import Message
from ltigrade.notation.tree import Call, Name, Neg, Node, Number, Quotient, Sum, children, walk

# Unrelated fractions, over scales from a millionth to ten thousand.
_TIMES = [
    fmpq(1009 + 433 * n * n % 7919, 1013) * fmpq(10) ** power
    for power in (0, -1, 1, -2, -4, -6, 2, 3)
    for n in (1, 2, 4)
]
_JUMPS = {"step", "delta", "floor", "ceil", "sign", "max", "min"}


def _points(reading: Reading) -> list[fmpq]:
    if reading.field.variable == "t":
        return [fmpq(0), *_TIMES]
    if reading.field.variable != "k":
        return [*_TIMES[:9], *(-x for x in _TIMES[:9])]
    # A formula can single out only those k that it mentions.
    typed = {
        int(n.text)
        for n in walk(reading.tree)
        if isinstance(n, Number) and n.text.isdigit() and len(n.text) < 5
    }
    return [
        fmpq(k) for k in sorted({*range(25), 64, 101, *(n + d for n in sorted(typed)[-8:] for d in (0, 1))})
    ]


def _could_hide_a_jump(reading: Reading) -> bool:
    """In k, the jumps of step(k - 3) or floor(k/2) are among the points."""

    def is_plain(node: Node) -> bool:
        if isinstance(node, Number):
            return len(node.text) == 1
        is_share = isinstance(node, Quotient) and isinstance(node.denominator, Number)
        return (is_share or isinstance(node, Name | Neg | Sum)) and all(map(is_plain, children(node)))

    jumps = (node for node in walk(reading.tree) if isinstance(node, Call) and node.name in _JUMPS)
    return any(reading.field.variable != "k" or not all(map(is_plain, jump.arguments)) for jump in jumps)


def refuse_hidden_jumps(reading: Reading) -> None:
    """For a formula that is right at its first steps."""
    if _could_hide_a_jump(reading):
        raise Undecided("The formula is not a sum of modes, and sampling cannot see its late jumps.")


def mark_at_points(reading: Reading, key: Value, scope: Scope) -> Mark:
    """Raises `Undecided` where agreement at the points would prove too little."""
    due, decimals = entries_of(key), reading.has_decimals
    doubt, compared = "", 0
    for point in _points(reading):
        try:
            typed = list(numbers_in(reading.value_in(scope, at=point)))
            true = [x.at(point) if isinstance(x, ModeSum | Rational) else x for x in due]
            apart = [(a, b) for a, b in zip(typed, true, strict=True) if not same(a, b)]
        except (Undefined, ZeroDivisionError):
            doubt = "The formula is not a sum of modes, and it has no value at some points."
            continue
        except (PastLimit, Undecided):
            continue  # too large to work out here
        compared += 1
        largest = max(map(size, true))
        if any(not decimals or (point <= 10 and size(a - b) > (largest + 1) / 5) for a, b in apart):
            hint = "No formula of this kind occurs here: check yours at a few values of {t}."
            return Mark(False, findings=(Finding(Message(hint, t=reading.variable)),))
        if apart:
            doubt = "The formula is not a sum of modes, and its decimals cannot be checked mode by mode."
    impulses = any(isinstance(x, ModeSum) and x.impulses for x in due)
    if (impulses and reading.field.variable == "t") or _could_hide_a_jump(reading):
        doubt = "The formula is not a sum of modes, and sampling cannot see jumps and impulses."
    if doubt or compared < 12:
        raise Undecided(doubt or "The formula is not a sum of modes, and it is too large to sample.")
    return RIGHT

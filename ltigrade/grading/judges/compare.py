"""Comparing a typed value with the key's, in normal form and mode by mode."""

from collections.abc import Iterable, Sequence

from flint import fmpq
from msgspec.structs import replace

from ltigrade.algebra.forms.modes import ModeSum, Term
from ltigrade.algebra.forms.rational import Rational
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.rounded import Rounded, spelled
from ltigrade.algebra.numbers.scalars import (
    HALF,
    ONE,
    Scalar,
    ball,
    bucket,
    conjugate,
    is_real,
    is_zero,
    same,
    to_complex,
)
from ltigrade.algebra.regions.region import Region
from ltigrade.algebra.values import Entry, Value, entries_of
from ltigrade.grading.judges.slips import one_slip
from ltigrade.grading.marks import RIGHT, Finding, Mark
from ltigrade.grading.rounding.entries import Rounding, identical, keeps_roots
from ltigrade.grading.rounding.tolerance import Scale, Tolerance, size
from ltigrade.grading.rounding.vectors import nearest_solution
from ltigrade.notation.express import express
from ltigrade.notation.message import Message, Position, Quoted
from ltigrade.notation.write.as_typed import mode_name, to_plain_as_typed

_LISTED = 4  # wrong entries or modes named in a hint


def first_few(items: Sequence[object]) -> list[object]:
    return [*items[:_LISTED], "others"] if len(items) > _LISTED else list(items)


class Comparer:
    """With no `tolerance`, equality is exact. With one, it applies where the typed value is `Rounded`."""

    def __init__(self, tolerance: Tolerance | None = None, hints: bool = True) -> None:
        self.hints = hints  # off where only the score is wanted
        self.tolerance = tolerance

    def equal(self, typed: Value, key: Value) -> bool:
        if type(typed) is Region and type(key) is Region:
            from ltigrade.grading.regions import same_region

            return same_region(typed, key, self.tolerance)
        if isinstance(typed, Matrix) and isinstance(key, Matrix) and typed.shape != key.shape:
            return False
        if isinstance(typed, list) and isinstance(key, list) and typed and isinstance(typed[0], Matrix):
            return len(typed) == len(key) and all(map(self.equal, typed, key))
        mine, theirs = entries_of(typed), entries_of(key)
        return len(mine) == len(theirs) and all(self._agreement(mine, theirs))

    def _agreement(self, typed: list[Entry], key: list[Entry]) -> Iterable[bool]:
        if self.tolerance is None or any(isinstance(x, str | tuple) for x in key):
            return map(identical, typed, key)
        return map(Rounding(self.tolerance, key).close, typed, key)

    def solves(self, matrix: Matrix, typed: Matrix, right: Matrix | None = None) -> bool:
        """Whether a typed column is a solution of matrix·x = right (or 0), or a rounding of one."""
        return nearest_solution(matrix, typed, right, self.tolerance) is not None

    def mark(self, typed: Value, key: Value) -> Mark:
        if isinstance(key, Region):
            return Mark(self.equal(typed, key))
        if isinstance(key, str):
            return RIGHT if typed == key else Mark(correct=False)
        mine, theirs = entries_of(typed), entries_of(key)
        if len(mine) != len(theirs):
            return Mark(correct=False)
        right = list(self._agreement(mine, theirs))
        if all(right):
            return RIGHT
        # A zero where the key has one shows no work.
        telling = [ok for ok, x in zip(right, theirs, strict=True) if not (ok and is_zero(x))]
        width = key.width if isinstance(key, Matrix) else 1
        places = tuple((n // width + 1, n % width + 1) for n, ok in enumerate(right) if not ok)
        signals = [x for x in theirs if isinstance(x, ModeSum)]
        modes, hint = self._mark_modes([*map(signals[0].lift, mine)], signals) if signals else (0.0, None)
        findings: tuple[Finding, ...] = (Finding(hint),) if hint else ()
        if len(right) > 1 and any(right):
            entries = first_few([Position(i, j if width > 1 else None) for i, j in places])
            findings = (Finding(Message("Look again at {at#entry|entries} {at}.", at=entries)), *findings)
        slip = one_slip(mine, theirs, right, self.equal)
        findings += tuple(map(Finding, slip or self._in_parts(mine, theirs)))
        share = sum(telling) / len(telling)
        return Mark(False, share, modes, places if len(right) > 1 else (), findings, slip is not None)

    def _in_parts(self, typed: list[Entry], key: list[Entry]) -> list[Message]:
        mine, true = typed[0], key[0]
        if len(key) > 1 or not (
            isinstance(mine, Rational) and isinstance(true, Rational) and true.denominator.degree
        ):
            return []
        is_right = self.equal(Rational(mine.denominator), Rational(true.denominator))
        return [Message("The denominator is right. Check the numerator.")] * is_right

    def _mark_modes(self, typed: list[ModeSum], key: list[ModeSum]) -> tuple[float, Message | None]:
        """The share of right modes, and a hint that names only modes that were typed."""
        family = type(key[0])
        true_rates = _by_mode(key)
        right, wrong, foreign = (list[Scalar]() for _ in range(3))
        for rate, terms in _by_mode(typed).values():
            due = next((ts for r, ts in true_rates.values() if self.equal(rate, r)), None)
            if due is None:
                foreign.append(rate)
            else:
                agree = self.equal([family(tuple(t)) for t in terms], [family(tuple(t)) for t in due])
                (right if agree else wrong).append(rate)

        impulses = any(x.impulses or x.delayed for x in (*key, *typed))
        share = len(right) / max(len(true_rates) + len(foreign) + impulses, 1)
        template = None
        if right and wrong:
            template = "The {right} terms are right, the {wrong} terms are not."
        elif right and len(right) < len(true_rates):
            template = "The {right} terms are right, but they are not the whole answer."
        elif right and not foreign:
            template = "The {right} terms are right: check the impulses and steps."
        elif wrong and (len(typed) == 1 or len(wrong) > 1):
            template = "The {wrong} terms belong in the answer, but check their coefficients."
        if not self.hints or not (template or foreign):
            return share, None
        named = {
            name: first_few([_mode_name(family, rate) for rate in rates[: _LISTED + 1]])
            for name, rates in (("right", right), ("wrong", wrong), ("foreign", foreign))
        }
        own = template and Message(template, **named)
        stray = Message("The {foreign} terms do not belong in the answer.", **named)
        return share, Message("{own} {stray}", own=own, stray=stray) if own and foreign else own or stray

    def _is_rate(self, typed: Scalar, true: Scalar, among: list[Scalar]) -> bool:
        if self.tolerance is None:
            return same(typed, true)
        return self.tolerance.close_rate(typed, true, Scale.of(among), sum(same(x, true) for x in among))

    def keeps_poles(self, typed: Matrix, key: Matrix) -> bool:
        """Whether a state matrix that is close to the key has its eigenvalues on the same sides."""
        if self.tolerance is None or Comparer(self.tolerance.without_allowance()).equal(typed, key):
            return True
        return keeps_roots(typed.map(spelled).characteristic(), key.characteristic(), self.tolerance, False)

    def keeps_rates(self, typed: Matrix, key: Matrix) -> bool:
        """Whether a discrete state matrix that is close to the key also behaves as the key does."""
        if self.tolerance is None or Comparer(self.tolerance.without_allowance()).equal(typed, key):
            return True
        circle = replace(self.tolerance, discrete=True)
        pairs = zip(typed.diagonal_entries(), key.diagonal_entries(), strict=True)
        rounds, scale = circle.without_allowance(), Scale.of(key.entries)
        return all(
            rounds.close(x, true, scale) or circle.close_rate(x, true, scale) or size(true) < 0.5
            for x, true in pairs
        )

    def mark_unordered(
        self, typed: list[Scalar], key: list[Scalar], noun: str = "eigenvalue", within: str = ""
    ) -> Mark:
        """`within` names the matrix from which the values were taken."""
        left, strays = list(key), []
        # Exact matches go first, so that a rounding never takes another's partner.
        for value in sorted(typed, key=lambda x: not any(same(spelled(x), true) for true in key)):
            left.sort(key=lambda true: abs(to_complex(spelled(value) - true)))
            if left and self._is_rate(value, left[0], key):
                left.pop(0)
            else:
                strays.append(value)
        if not left and not strays:
            return RIGHT
        unknown = [x for x in strays if not any(self._is_rate(x, true, key) for true in key)]
        quoted = {
            text: Quoted(x, text)
            for x in unknown or strays
            for text in [to_plain_as_typed(express(_shown(x)))]
        }
        if unknown:
            template = "{within?In {within}, }{values} {values#is|are} not among the {noun}s."
        elif strays:
            template = "{within?In {within}, }{values} {values#is|are} listed too often."
        else:
            template = (
                "{within?In {within}, at|At} least one {noun} is missing. Write a repeated one as often as "
                "it occurs."
            )
        hint = Message(template, values=first_few([*quoted.values()]), noun=noun, within=within)
        return Mark(False, (len(key) - len(left)) / max(len(key), len(typed)), findings=(Finding(hint),))


def _shown(x: Scalar) -> Scalar:
    return ball(x) if type(x) is Rounded else x


def _by_mode(entries: list[ModeSum]) -> dict[float, tuple[Scalar, list[list[Term]]]]:
    """For each rate, every entry's terms. A rate and its conjugate make one mode."""
    modes: dict[float, tuple[Scalar, list[list[Term]]]] = {}
    for n, entry in enumerate(entries):
        for term in entry.terms:
            rate = term[0]
            upper = rate if type(rate) is fmpq or to_complex(rate).imag >= -1e-30 else conjugate(rate)
            place = bucket(upper)
            if place not in modes:
                modes[place] = (upper, [[] for _ in entries])
            modes[place][1][n].append(term)
    return modes


def _mode_name(family: type[ModeSum], rate: Scalar) -> str | Quoted:
    if same(rate, family.constant_rate):
        return "constant or polynomial"

    def mode(rate: Scalar) -> ModeSum:
        return family(((rate, 0, ONE),) if is_real(rate) else ((rate, 0, HALF), (conjugate(rate), 0, HALF)))

    shown = express(mode(_shown(rate)))
    return Quoted(mode(spelled(rate)) if type(rate) is Rounded else shown, mode_name(shown))

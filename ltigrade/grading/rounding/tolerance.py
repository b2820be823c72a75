"""The rounding rule, for one coefficient or rate at a time. docs/marking.md states it."""

from collections.abc import Iterable
from typing import NamedTuple

from flint import acb, arb
from msgspec import Struct
from msgspec.structs import replace

from ltigrade.algebra.numbers.rounded import Rounded, has_decimal, spelled
from ltigrade.algebra.numbers.scalars import ZERO, Scalar, ball, is_exact, is_zero, same
from ltigrade.grading.options import Options
from ltigrade.grading.rounding.numerals import HAIR, last_place, required_slack

_TEN = arb(10)
_NOTHING = _TEN**-40


def size(x: Scalar) -> arb:
    return ball(x).abs_upper()


class Scale(NamedTuple):
    """The sizes of a key's coefficients, leaving out its zeros."""

    largest: arb
    smallest: arb

    @classmethod
    def of(cls, numbers: Iterable[Scalar]) -> "Scale":
        sizes = [size(x) for x in numbers if not is_zero(x)] or [arb(0)]
        return cls(max(sizes), min(sizes))


def _is_whole(x: arb) -> bool:
    return x.contains_integer() and x.rad() < _NOTHING


class Tolerance(Struct, frozen=True):
    options: Options
    origin: Scalar = ZERO
    shifted: bool = True  # whether the answer may be written in t - origin
    discrete: bool = False  # which stability boundary eigenvalues and poles are held to
    givens: arb = _TEN**0  # the size of the largest given, on which floating-point noise depends
    carried: float = 1.0  # the share of the allowance that applies. At 0, only true roundings pass
    noisy: bool = True  # whether floating-point noise may stand for 0
    beside_decimals: bool = True  # whether a short whole number, such as 1, may be a rounding
    in_fractions: bool = False  # whether the answer is written as a sum of fractions
    coarse: bool = False  # whether any true rounding passes, whatever it does to the system

    def without_allowance(self) -> "Tolerance":
        return replace(self, carried=0.0)

    def allowed(self, true: arb) -> arb:
        """For error carried through the working."""
        if self.options.decimals is not None or self.options.digits < 3:
            return last_place(true, self.options)
        return true * _TEN ** (1 - self.options.digits)

    def missed_by(self, true: arb) -> arb:
        """The same, but a value that needs no rounding is not missed by a whole unit."""
        unit = last_place(true, self.options)
        return self.allowed(true).min(unit) if _is_whole(true / unit) else self.allowed(true)

    def near_zero(self, scale: Scale) -> arb:
        """What may stand for a true 0."""
        if self.options.decimals is not None:
            return _TEN**-self.options.decimals
        share = _TEN**-self.options.digits
        return share * scale.smallest.min(1) if scale.largest > 0 else share.min(self.givens / 10**7)

    def noise(self, scale: Scale, multiplicity: int = 1) -> arb:
        """Of floating-point arithmetic, which splits a repeated root by a root of its error."""
        largest = (
            scale.largest.max(self.givens) if multiplicity > 1 or not scale.largest > 0 else scale.largest
        )
        share = (_TEN**-13).root(multiplicity).max(_TEN**-10)
        return (largest * share).min(_TEN**-self.options.digits)

    def is_unseen(self, small: arb, beside: arb) -> bool:
        """Whether a term is too small to show at the required digits."""
        return small < last_place(beside, self.options) / 2

    def is_true_rounding(self, error: arb, slack: arb, scale: Scale) -> bool:
        """Numerals that cancel, as in 1.00e6 - 1.00e6, could stand for anything, and so say nothing."""
        most = (scale.largest / 10).max(2 * last_place(scale.largest, self.options))
        return slack.contains(error) and (abs(error) < most or (self.coarse and abs(error) < scale.largest))

    def close(self, typed: Scalar, key: Scalar, scale: Scale, *, paired: bool = False) -> bool:
        """`paired` marks half of the coefficient of a cosine and a sine."""
        if same(spelled(typed), key):
            return True
        if self.carried and is_exact(key) and not self.beside_decimals:  # 334 is a slip in 1000/3
            return self.without_allowance().close(typed, key, scale, paired=paired)
        factor = 2 if paired else 1
        value, true, error = (ball(x) * factor for x in (typed, key, key - spelled(typed)))
        scale = Scale(scale.largest * factor, scale.smallest)
        if type(typed) is Rounded and not is_zero(key) and self._close_in_polar(typed, ball(key), arb(1)):
            return True
        slack = typed.slack * factor if type(typed) is Rounded else acb(0)
        for part in ("real", "imag"):
            mine, theirs, off, room = (getattr(x, part) for x in (value, true, error, slack))
            if off.contains(0):
                continue
            left_out = paired and mine.contains(0) and self.is_unseen(abs(theirs), abs(true))
            bears = room.abs_upper() > _NOTHING * abs(value)
            if not left_out and not self._close_part(mine, theirs, room if bears else None, typed, scale):
                return False
        return True

    def _close_part(self, value: arb, true: arb, slack: arb | None, typed: Scalar, scale: Scale) -> bool:
        error = true - value
        whole, decimal = _is_whole(value) and not value.contains(0), has_decimal(typed)
        if slack is None or (not decimal and whole and _is_whole(true)):
            # Whole numbers that were worked out exactly get no allowance: 1235 is no rounding of 1234.
            counts = whole and (slack is not None or self.beside_decimals)
            zeros = len(text := str(value.unique_fmpz())) - len(text.rstrip("0")) if counts else 0
            own = required_slack(abs(value), _TEN**zeros, self.options)
            room = slack if slack is not None else arb(0, last_place(abs(true), self.options) / 2)
            return counts and (own if value > 0 else -own).contains(error) and room.contains(error)
        if self.is_true_rounding(error, slack, scale):
            return True
        if true.contains(0):
            noise = self.noise(scale) if self.noisy else 0
            return decimal and abs(value) < (self.near_zero(scale) * self.carried).max(noise)
        allowed = (self.missed_by(abs(true)) * self.carried * (1 - HAIR)).max(abs(true) / 10**10)
        # A whole number may carry error too, unless it is as round as 400.
        return (decimal or (whole and not _is_whole(value / 100))) and abs(error) < allowed

    def _close_in_polar(self, typed: Rounded, true: acb, angle: arb) -> bool:
        """A typed amplitude and phase may pass as such. The phase's allowance is that for `angle`."""
        if typed.polar is None or is_zero(typed):
            return False
        ratio = true / ball(typed)
        stretch, turn = abs(ratio) - 1, ratio.arg() if ratio.real > 0 else arb(4)

        def passes(error: arb, slack: arb, allowed: arb) -> bool:
            rounds = slack.contains(error) and abs(error) < (1 if self.options.digits < 3 else 0.1)
            return error.contains(0) or rounds or abs(error) < allowed * self.carried

        return passes(stretch, typed.polar.real, self.missed_by(abs(true)) / abs(true)) and passes(
            turn, typed.polar.imag, self.allowed(angle)
        )

    def close_rate(self, typed: Scalar, key: Scalar, scale: Scale, multiplicity: int = 1) -> bool:
        """For an eigenvalue, a pole, or the λ in λᵏ or e^{λt}."""
        if same(spelled(typed), key):
            return True
        noise = self.noise(scale, multiplicity)
        if has_decimal(typed) and self.margin(ball(key)).contains(0) and size(spelled(typed) - key) < noise:
            return True
        rounds = self.without_allowance()._near_rate(typed, key, scale)
        return (rounds or self._near_rate(typed, key, scale)) and self.keeps_behaviour(
            ball(typed), ball(key), rounds, noise
        )

    def _near_rate(self, typed: Scalar, key: Scalar, scale: Scale) -> bool:
        if type(typed) is not Rounded or typed.polar is None or is_zero(key):
            return self.close(typed, key, scale)
        true = ball(key)
        angle = abs(true.imag / abs(true))  # a slow turn must be right in proportion
        return self._close_in_polar(typed, true, angle if true.real > 0 and angle > 0 else arb(1))

    def margin(self, rate: acb) -> arb:
        """How far a rate lies beyond the stability boundary."""
        return abs(rate) - 1 if self.discrete else rate.real

    def keeps_behaviour(self, typed: acb, true: acb, rounds: bool, noise: arb) -> bool:
        """No number of digits hits a boundary at e^{iπ/3}, so one that `rounds` truly may miss it."""
        mine, theirs = self.margin(typed), self.margin(true)
        if theirs.contains(0):
            return rounds or abs(mine) < noise
        if not mine * theirs > 0:
            return self.coarse and rounds
        return rounds or not self.discrete or abs(mine - theirs) < self.allowed(abs(theirs)) * self.carried

"""The rounding rule, for one coefficient at a time."""

from flint import acb, arb

from ltigrade.algebra.rounded import Rounded
from ltigrade.algebra.scalars import ZERO, Scalar, ball, is_zero, same
from ltigrade.grading.options import Options

_NOISE = arb(10) ** -40
_JUST_UNDER = 1 - arb(10) ** -6


def size(x: Scalar) -> arb:
    return ball(x).abs_upper()


class Tolerance:
    """With `coarse`, any true rounding passes, however few its digits."""

    def __init__(
        self, options: Options, origin: Scalar = ZERO, coarse: bool = False, shifted: bool = True
    ) -> None:
        self.origin = origin
        self.shifted = shifted  # whether the answer may be written in t - origin
        self.coarse = coarse
        self.relative = arb(10) ** (1 - options.digits)
        self.unit = None if options.decimals is None else arb(10) ** -options.decimals

    def near_zero(self, scale: arb) -> arb:
        """What may stand for a true 0, beside a largest coefficient of this size."""
        return self.relative * scale / 10 if self.unit is None else self.unit

    def allowed(self, true: arb) -> arb:
        return self.relative * true if self.unit is None else self.unit

    def close(
        self, typed: Scalar, key: Scalar, scale: arb, *, paired: bool = False, rate: bool = False
    ) -> bool:
        """`paired` marks half of the coefficient of a cosine or sine, and `rate` a λ in λᵏ or e^{λt}."""
        if type(typed) is not Rounded:
            return same(typed, key)
        if same(typed.value, key):
            return True
        factor = 2 if paired else 1
        value, true, slack = ball(typed) * factor, ball(key) * factor, typed.slack * factor
        if typed.polar and not is_zero(key):
            if self._close_in_polar(value, true, slack, rate):
                return True
            if rate:
                return False
        return all(
            self._close_part(
                getattr(value, part), getattr(true, part), getattr(slack, part), abs(value), scale * factor
            )
            for part in ("real", "imag")
        )

    def _close_part(self, value: arb, true: arb, slack: arb, whole: arb, scale: arb) -> bool:
        error, reach = abs(value - true), slack.abs_upper()
        if error.contains(0):
            return True
        if not reach > _NOISE * whole:
            return False  # no decimal bears on this part
        if error < (self.near_zero(scale) if true.contains(0) else self.allowed(abs(true))):
            return True
        cut_off = abs(value) < abs(true) and error < reach * _JUST_UNDER
        return self.coarse and (cut_off or error < reach / 2 / _JUST_UNDER)

    def _close_in_polar(self, value: acb, true: acb, slack: acb, rate: bool) -> bool:
        if self.coarse and abs(value - true) < slack.abs_upper() / 2:
            return True
        ratio = value / true
        if not ratio.real > 0:
            return False
        angle = abs(true.imag / abs(true)) if rate and true.real > 0 else arb(1)
        allowed_turn = self.allowed(arb(1) if angle.contains(0) else angle)
        return abs(abs(value) - abs(true)) < self.allowed(abs(true)) and abs(ratio.arg()) < allowed_turn

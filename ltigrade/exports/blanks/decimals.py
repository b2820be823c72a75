"""Numbers as the text that Moodle and Canvas compare answers with."""

from collections.abc import Iterable
from decimal import ROUND_DOWN, ROUND_HALF_DOWN, ROUND_HALF_UP, ROUND_UP, Decimal, localcontext
from fractions import Fraction

from ltigrade.exports.blanks.elements import SIGNIFICANT, NumberBlank
from ltigrade.grading.options import Options

_EXTRA_DIGITS = 3
_SPARED = 0.05  # the share of a margin that rounding its centre may use up


def decimal_text(x: Fraction | float, digits: int = SIGNIFICANT) -> str:
    """With no exponent and no trailing zeros."""
    return f"{Decimal(f'{float(x):.{digits}g}'):f}"


def margin_text(blank: NumberBlank) -> str:
    """Wide enough for the digits that `decimal_text` leaves off the value."""
    inexact = Fraction(decimal_text(blank.value)) != blank.value
    floor = float(abs(blank.value)) * 10.0 ** (1 - SIGNIFICANT) * inexact
    return decimal_text(max(blank.margin, floor), 4)


def shortened(blank: NumberBlank, characters: int) -> NumberBlank:
    """With the value rounded towards that length, and a margin that lets nothing more through."""
    value = blank.value
    for digits in reversed(range(1, SIGNIFICANT)):
        rounded = Fraction(decimal_text(blank.value, digits))
        if len(decimal_text(value)) <= characters or abs(rounded - blank.value) > blank.margin * _SPARED:
            break
        value = rounded
    return blank._replace(value=value, margin=blank.margin - float(abs(value - blank.value)))


def spellings(blank: NumberBlank) -> list[str]:
    """The ways to type a number that count where text is compared, the plainest first."""
    value, texts = blank.value, []
    with localcontext(prec=60):
        exact = Decimal(value.numerator) / value.denominator
        if blank.rational:
            texts.append(str(value))
        if blank.rational and Fraction(decimal_text(value)) == value:
            texts += _with_zeros(exact, (1, 2, _places(exact, blank.options)))
        for rounded in _roundings(exact, _places(exact, blank.options)):
            if abs(rounded - exact) <= blank.margin:
                # 0.9996 rounds to 1.00, which has fewer places than 0.999 has.
                texts += _with_zeros(
                    rounded, (_places(rounded, blank.options), -int(rounded.as_tuple().exponent))
                )
    texts += [text.lstrip("-") for text in texts if not Fraction(text)]
    texts += [text.replace("0.", ".", 1) for text in texts if Fraction(text) and text.lstrip("-")[:2] == "0."]
    return list(dict.fromkeys(texts))


def _places(x: Decimal, options: Options) -> int:
    """The decimal places that the rounding rule asks of x."""
    return options.digits - 1 - (x.adjusted() if x else 0) if options.decimals is None else options.decimals


def _with_zeros(x: Decimal, places: Iterable[int]) -> list[str]:
    """x with no trailing zeros, and padded to each number of places."""
    bare = f"{x.normalize():f}"
    return [bare, *(f"{x:.{n}f}" for n in places if n > len(bare.partition(".")[2]))]


def _roundings(exact: Decimal, places: int) -> list[Decimal]:
    """To the places asked for, rounded either way since the working was rounded too, and to a few more."""
    found = []
    for n in range(places, places + _EXTRA_DIGITS + 1):
        unit = Decimal(1).scaleb(-n)
        if exact % unit:
            ways = (ROUND_HALF_UP, ROUND_DOWN, ROUND_UP) if n == places else (ROUND_HALF_UP, ROUND_HALF_DOWN)
            found += [exact.quantize(unit, way) for way in ways]
    return found

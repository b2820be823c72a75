"""What a typed numeral stands for: the true values of which it is a rounding."""

from collections.abc import Iterable, Iterator

from flint import acb, arb, fmpq

from ltigrade.algebra.numbers.rounded import Rounded
from ltigrade.algebra.numbers.scalars import Scalar
from ltigrade.grading.options import Options
from ltigrade.notation.tree import Grid, Items, Name, Neg, Node, Number, Product, Quotient, children, walk

HAIR = arb(10) ** -6  # above the error in a ball's radius
_TEN = arb(10)
_WORKED_EXACTLY = 17  # a whole number with more digits than a float has is no rounding


def last_place(size: arb, options: Options) -> arb:
    """The worth of the last place that a number of this size must show."""
    if options.decimals is not None:
        return _TEN**-options.decimals
    if not size > 0:
        return arb(0)
    leading = (size.log_base(10).mid() + _TEN**-40).mid().floor()
    return _TEN ** (leading + 1 - options.digits)


def stands_for(size: arb, unit: arb, below: arb) -> arb:
    """By how much a size may have to change that was rounded, or cut, to this unit."""
    return (-below * (1 + HAIR)).union(unit * (1 - HAIR))


def required_slack(size: arb, typed_unit: arb, options: Options) -> arb:
    """Of a number with the required digits or more. Zeros at its end need not be typed."""
    required = last_place(size, options)
    unit = typed_unit.min(required)
    # Just below a power of ten, the places are ten times as fine.
    finer = last_place(size - unit / 4, options)
    return stands_for(size, unit, unit.min(finer) / 2)


def _digits(number: Number) -> int:
    return len(number.text.partition("e")[0].replace(".", "").lstrip("0"))


def _places(number: Number) -> int:
    return len(number.text.partition(".")[2])


def _printed_to_fixed_places(tables: Iterable[Node], digits: int) -> Iterator[tuple[int, int]]:
    """The decimals of a table whose largest number has more than `digits` digits, and their places."""
    for table in tables:
        nodes = list(walk(table))
        decimals = [node for node in nodes if type(node) is Number and node.is_decimal]
        if any(type(n) is Name and n.name != "i" for n in nodes) or any("e" in n.text for n in decimals):
            continue
        places = max(map(_places, decimals), default=0)
        largest = max(decimals, key=lambda number: float(number.text), default=None)
        # NumPy leaves out the zeros at the end of each entry.
        in_full = largest and (_places(largest) == places or _digits(largest) < digits)
        if largest and in_full and _digits(largest) + places - _places(largest) > digits:
            zeros = [node for node in children(table) if isinstance(node, Number) and node.text == "0"]
            yield from ((id(number), places) for number in (*decimals, *zeros))


def _in_fractions(tree: Node) -> Iterator[int]:
    """The whole numbers over a whole denominator, as in 167·3ᵏ/150 and (1/150)(167·3ᵏ). They are exact."""
    waiting = [tree]
    while waiting:
        node = waiting.pop()
        if _is_fraction(node) or (type(node) is Product and any(map(_is_fraction, node.factors))):
            yield from (id(part) for part in walk(node) if type(part) is Number and not part.is_decimal)
        else:
            waiting += children(node)


def _is_fraction(node: Node) -> bool:
    """Whether it has a whole denominator."""
    node = node.operand if type(node) is Neg else node
    return type(node) is Quotient and type(node.denominator) is Number and not node.denominator.is_decimal


def _in_degrees(products: Iterable[Product]) -> Iterator[int]:
    """153° is a rounding as 2.68 is, though it stands in a function."""
    for product in products:
        match product.factors:
            case Number() as angle, Quotient(Name("pi"), Number("180")):
                yield id(angle)


class Numerals:
    """Reads the numerals of one answer as roundings. With `coarse`, to however few digits they have."""

    def __init__(self, tree: Node, options: Options, coarse: bool = False) -> None:
        self.options = options
        self.coarse = coarse
        nodes = list(walk(tree))
        numbers = [node for node in nodes if type(node) is Number]
        self._shown = max((len(n.text.strip("0")) for n in numbers if not n.is_decimal), default=0)
        self._angles = set(_in_degrees(node for node in nodes if type(node) is Product))
        self._exact = set(_in_fractions(tree)) - self._angles
        tables = (node for node in nodes if type(node) in (Grid, Items))
        has_places = options.decimals is None and any(number.is_decimal for number in numbers)
        self._places = dict(_printed_to_fixed_places(tables, options.digits)) if has_places else {}
        self.are_exact = all(map(self._is_exact, numbers))

    def _is_exact(self, number: Number) -> bool:
        return id(number) not in self._places and (
            id(number) in self._exact or not counts(number, self.options)
        )

    def __call__(self, number: Number, value: fmpq, unit: fmpq) -> Scalar:
        if self._is_exact(number):
            return value
        places = self._places.get(id(number))
        size, typed = arb(value), arb(unit)
        if not number.is_decimal and value:
            # Beside 10946, the last 0 of 4180 is a digit.
            zeros = len(number.text) - len(number.text.rstrip("0"))
            typed *= _TEN ** min(zeros, max(_digits(number) - self._shown, 0))
        slack = required_slack(size, typed, self.options)
        if places is not None or (self.coarse and number.is_decimal):
            typed = typed if places is None or (self.coarse and number.is_decimal) else _TEN**-places
            slack = slack.union(stands_for(size, typed, typed / 2 if value else typed))
        # The floor keeps a long decimal's slack well above the noise of ball arithmetic.
        floor = size / 10**20 + (_TEN**-30 if not value else 0)
        is_decimal = number.is_decimal or places is not None or id(number) in self._angles
        return Rounded(value, acb(slack.union(arb(0, floor))), is_decimal)


def counts(number: Number, options: Options) -> bool:
    """Whether a numeral may be a rounding: any decimal, and a whole number with the required digits."""
    fewest = 1 if options.decimals == 0 else options.digits
    digits = number.text.lstrip("0")
    return number.is_decimal or (len(digits) >= fewest and len(digits.rstrip("0")) <= _WORKED_EXACTLY)

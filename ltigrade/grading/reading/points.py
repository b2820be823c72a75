"""A set of points, as tuples, vectors or equations for the coordinates, with ± and with free letters."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import product
from operator import mul
from typing import NamedTuple, cast

from flint import fmpq
from msgspec.structs import replace

from ltigrade.algebra.limits import MAX_DIALECT, spend
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.linear.point_sets import MAX_FAMILIES, PointFamily
from ltigrade.algebra.numbers.domain import CLOSED_FORM
from ltigrade.algebra.numbers.parameters import probe
from ltigrade.algebra.numbers.scalars import ZERO, Scalar, is_zero, same
from ltigrade.algebra.values import as_matrix
from ltigrade.errors import PastLimit, Unreadable
from ltigrade.grading.answers import Misfit, Reading, Scope
from ltigrade.grading.fields import Field
from ltigrade.grading.reading.free_letters import Range, free_letters, without_ranges
from ltigrade.grading.reading.letters import substituted
from ltigrade.grading.reading.words import is_none, words_of
from ltigrade.notation.dialects.text import bracketed, outermost, plain
from ltigrade.notation.evaluate import Evaluator
from ltigrade.notation.express import express
from ltigrade.notation.express.families import INTEGERS, REALS, point_node
from ltigrade.notation.express.numbers import express_symbol
from ltigrade.notation.formula import formula
from ltigrade.notation.read.matrices import Spacing
from ltigrade.notation.read.reading import parse
from ltigrade.notation.read.setting import Setting
from ltigrade.notation.tree import (
    Call,
    Grid,
    Items,
    Name,
    Node,
    Number,
    Product,
    Relation,
    Sum,
    Words,
    holds_decimal,
    letters_in,
    walk,
)
from ltigrade.notation.write.plain import to_plain

DOUBTS = ("signs", "letters", "rows", "names", "commas", "bullets")  # choices in reading that may be turned

_NOUN = (
    r"(?:equilibri\w+|[ée]quilibres?|ruhelagen?|gleichgewicht\w+|fixed|critical|points?|puntos?|punt[oi]"
    r"|solutions?)"
)
_NONE = re.compile(
    rf"(?:there (?:is|are) |es gibt |il n y a |non )?(?:no|keine?|no hay|aucun|pas|nessun|ci sono|esistono)"
    rf"(?: (?:real|de|d|di|{_NOUN}))+(?: exists?)?"
)
_LEAD = re.compile(
    rf"\A(?:(?:there|the|only|just|one|two|three|four|five|unique|{_NOUN}|is|are|at)\b:?\s*)+", re.IGNORECASE
)
_ORIGIN = re.compile(r"(?i)(?:\b(?:the|der|el) |\bl')?\b(?:origin|ursprung|origen|origine)\b(?: ?(?=[(\[]))?")
_OR = r"\b(?:or|oder|ou|oppure)\b| o |∪|\\cup\0?|\\lor\0?|∨"
_SEPARATOR = (
    rf"{_OR}|[,;\n∧&]|(?<=\]) +(?=\[)|\b(?:and|und|et|sowie)\b|(?<=[)\]] )[ye](?= [(\[])"
    rf"|(?<=\)) *(?=\([^()]*[,;])| {{2}}"
)
_EQUALS = r"[=:]|->|\\in(?![a-z])\0?| in |\\approx\0?"
_SIGNS = re.compile(r"(±|\\pm\0?|\+/?-)|∓|\\mp\0?|-/\+")
_DECORATION = re.compile(r"\\(?:bar|overline|star|ast|circ)\0?|eq?|ss|bar|[_^{}*,\s\u0304\u0305]|∗")
_BULLET = re.compile(r"\A\s*(?:[-*]|\d[.)]|\(\d\)) +(?=[(\[\\A-Za-z])")
_COMMA = "A comma parts coordinates here. Write a decimal with a point."
_EXAMPLE = "List the points, such as (0, 0), (1, 2), or give a family, such as (k*pi, 0)."


class _Clause(NamedTuple):
    labels: list[str]
    value: str
    separator: str  # the one before it


def _pieces(text: str) -> Iterator[_Clause]:
    start, separator = 0, ""
    for end, following in (*((m.start(), m[0]) for m in outermost(_SEPARATOR, text)), (len(text), "")):
        if piece := text[start:end].strip(" \t\0."):
            cuts = [0, *(at for match in outermost(_EQUALS, piece) for at in match.span()), len(piece)]
            *labels, value = (piece[a:b].strip() for a, b in zip(cuts[::2], cuts[1::2], strict=True))
            yield _Clause(labels, value, separator)
            separator = ""
        start, separator = end + len(following), separator + following


class _PointReader:
    def __init__(self, size: int, scope: Scope, turned: str, ranges: dict[str, Range]) -> None:
        self.size, self.scope, self.turned, self.ranges = size, scope, turned, ranges
        self.coordinates = [f"x_{n + 1}" for n in range(size)]

    def _formula(self, text: str, shapes: set[tuple[int, int]] | None) -> Node:
        """In the first layout that gives one of these shapes."""
        spend(6 * len(text))
        known = {name: value for name, value in self.scope.names.items() if name != "A"}
        names = dict.fromkeys(free_letters(text), fmpq(7)) | known
        setting, faults = Setting(parameters=frozenset(names)), list[Exception]()
        for spacing in (Spacing.SQUARE_BRACKETS, Spacing.NOWHERE, Spacing.OUTERMOST):
            try:
                tree = parse(text, setting, spacing).tree
                shape = as_matrix(Evaluator(names)(tree)).shape
            except PastLimit:
                raise
            except Unreadable as obstacle:
                faults.append(Unreadable(str(obstacle), 0))
                continue
            if shapes is None or shape in shapes:
                return tree
            hint = "Each point needs {n} {n#coordinate|coordinates}, but you typed one with {typed}."
            faults.append(Misfit(hint, n=self.size, typed=shape[0] * shape[1]))
        raise faults[0]

    def _signed(self, text: str) -> list[str]:
        """The upper signs go together, and so do the lower ones."""
        signs = list(_SIGNS.finditer(text))
        if len(signs) > 4:
            raise PastLimit("This passes the limit of four ± signs in one point.", 0)
        are_free = self.turned == "signs" and all(sign[1] for sign in signs)
        choices = product((0, 1), repeat=len(signs)) if are_free else [(n,) * len(signs) for n in (0, 1)]

        def chosen(lower: Iterator[int]) -> str:
            return _SIGNS.sub(lambda sign: "-" if next(lower) == bool(sign[1]) else "+", text)

        return list(dict.fromkeys(re.sub(r"(\A|[(\[,;=] ?)\+ ?", r"\1", chosen(iter(c))) for c in choices))

    def _coordinate(self, label: str) -> int | None:
        bare = _DECORATION.sub("", label)
        if self.size == 1:
            return 0 if re.fullmatch(r"x\d?", bare) else None
        names = {f"x{n + 1}": n for n in range(self.size)} | dict(zip("xyz", range(self.size), strict=False))
        return names.get(bare)

    def _names_a_point(self, label: str) -> bool:
        if (inside := bracketed(re.sub(r"\^\{?[T*]\}?\Z|'\Z", "", label))) is not None:
            return [self._coordinate(piece.value) for piece in _pieces(inside)] == list(range(self.size))
        return bool(re.fullmatch(r"(?:[xpA-Z]\d{0,4}|[xX]\(\d\))?", _DECORATION.sub("", label)))

    def _unlabelled(self, text: str) -> list[Node]:
        """One point, or those that a bracket or a matrix holds."""
        if spanned := re.fullmatch(r"span ?(.*)", text):
            return [self._span(spanned[1])]
        if text == "0":
            return [_origin(self.size)]
        # In B(3, 0) the capital names the point.
        named = re.fullmatch(r"([A-Z])_?\{?\d?\}?(\(.*\))", text)
        if (
            named
            and self.size > 1
            and bracketed(named[2])
            and named[1] not in self.ranges
            and self.turned != "names"
        ):
            text = named[2]
        inside, shapes = bracketed(text), {(self.size, 1), (1, self.size)}
        try:
            if inside is None or not re.search(_EQUALS, inside):
                return [self._formula(each, shapes) for each in self._signed(text)]
        except (Misfit, Unreadable):
            is_flat = inside is None or not re.search(r"[(\[{][^()]*[,; ]|\\begin", inside)
            with suppress(Misfit, Unreadable):
                if (
                    is_flat
                    and isinstance(grid := self._formula(text, None), Grid)
                    and (points := self._table(grid))
                ):
                    return points
            if inside is None or (is_flat and self.size > 1):
                raise
        return self.points(inside)

    def _table(self, grid: Grid) -> list[Node]:
        """The columns of a matrix, unless only its rows are of the right length."""
        columns = tuple(zip(*grid.rows, strict=True))
        fitting = [lines for lines in (columns, grid.rows) if len(lines[0]) == self.size]
        if not fitting or _cells(grid) is None:
            return []
        return [Grid((line,)) for line in fitting[-(self.turned == "rows")]]

    def _span(self, text: str) -> Node:
        inside = bracketed(text) or text
        vectors = self.points(inside if re.search(r"[(\[]|\\begin", inside) else text)
        weights = [Name("xi", subscript=Number(str(n + 1))) for n in range(len(vectors))]
        return Sum(tuple(Product((c, _as_column(v))) for c, v in zip(weights, vectors, strict=True)))

    def _values(self, text: str) -> list[str]:
        inside = bracketed(text) if text.startswith("{") else None
        return [piece.value for piece in _pieces(inside or "")] or [text]

    def _solved(self, piece: _Clause) -> _Clause:
        """A linear equation in exact numbers, such as x1 + 2x2 = 0, solved for its first coordinate."""
        if len(piece.labels) != 1 or self._coordinate(piece.labels[0]) is not None:
            return piece
        tree = self._formula(f"{piece.labels[0]} - ({piece.value})", {(1, 1)})
        if not letters_in(tree) <= {*self.coordinates} or holds_decimal(tree):
            return piece

        def at(point: Iterable[Scalar]) -> Scalar:
            return cast(Scalar, Evaluator(dict(zip(self.coordinates, point, strict=True)), CLOSED_FORM)(tree))

        rest, probes = at([ZERO] * self.size), [*map(probe, self.coordinates)]
        weights = [at(unit) - rest for unit in Matrix.identity(self.size).rows]
        terms = [
            (name, weight)
            for name, weight in zip(self.coordinates, weights, strict=True)
            if not is_zero(weight)
        ]
        if not terms or not same(at(probes), sum(map(mul, weights, probes), rest)):
            return piece
        (first, lead), *others = terms
        shares = [Product((express(-weight / lead), express_symbol(name))) for name, weight in others]
        return _Clause([first], to_plain(Sum((express(-rest / lead), *shares))), piece.separator)

    def _by_coordinates(self, pieces: list[_Clause]) -> list[Node]:
        """`x2 = 0, x1 = 0 or 2`, or `x1 = 0, x2 = 0; x1 = 2, x2 = 0`."""
        groups: list[dict[int, list[str]]] = [{}]
        last: list[int | None] = []
        for labels, value, separator in map(self._solved, pieces):
            named, is_or = [self._coordinate(label) for label in labels], re.search(_OR, separator)
            if None in named or not (named or last):
                raise Unreadable(f"This could not be tied to the coordinates x1, x2, …. {_EXAMPLE}", 0)
            goes_on = not named or (named == last and not {";", "\n"} & {*separator})
            if not goes_on and (is_or or groups[-1].keys() & {*named}):
                groups.append({})
            last = named or last
            first, *equal = (n or 0 for n in last)
            groups[-1].setdefault(first, []).extend(self._values(value))
            groups[-1] |= {n: [self.coordinates[first]] for n in equal}
        several = any(sum(len(values) > 1 for values in group.values()) > 1 for group in groups)
        if several or (len({len(group) for group in groups}) > 1 and not self.ranges):
            raise Unreadable(f"It is not clear which of these values go together. {_EXAMPLE}", 0)
        return [point for group in groups for point in self._combined(group)]

    def _combined(self, group: dict[int, list[str]]) -> Iterator[Node]:
        for values in product(*(group.get(n, [name]) for n, name in enumerate(self.coordinates))):
            for text in self._signed("\x02".join(values)):
                trees = [self._formula(value, {(1, 1)}) for value in text.split("\x02")]
                meanings = dict(zip(self.coordinates, trees, strict=True)) | dict(
                    zip("xyz", trees, strict=False)
                )
                meanings = {name: tree for name, tree in meanings.items() if name not in self.scope.names}
                yield Grid((tuple(substituted(tree, meanings) for tree in trees),))

    def points(self, text: str) -> list[Node]:
        pieces = list(_pieces(text))
        if not pieces or len(pieces) > MAX_FAMILIES * self.size:
            raise Unreadable(_EXAMPLE, 0)
        if self.size > 1 and self._is_coordinate(pieces[0]) and self._is_coordinate(pieces[-1]):
            if (
                len(pieces) == 1
                and pieces[0].value == "0"
                and all(_DECORATION.sub("", x) == "x" for x in pieces[0].labels)
            ):
                return [_origin(self.size)]
            if any(piece.labels for piece in pieces):
                return self._by_coordinates(pieces)
            return self._unlabelled(f"({', '.join(piece.value for piece in pieces)})")
        for label in (label for piece in pieces for label in piece.labels):
            if not self._names_a_point(label):
                raise Unreadable(f"'{label[:40]}' is no name for a point. {_EXAMPLE}", 0)
        return [point for piece in pieces for point in self._unlabelled(piece.value)]

    def _is_coordinate(self, piece: _Clause) -> bool:
        """Whether it gives a number, or under a coordinate's name a set of them."""
        is_named = any(_DECORATION.sub("", label)[1:].isdigit() for label in piece.labels)
        try:
            text = self._values(piece.value)[0] if is_named else piece.value
            return bool(self._formula(self._signed(text)[0], {(1, 1)}))
        except PastLimit:
            raise
        except (Misfit, Unreadable):
            return False

    def _range(self, letter: str, points: list[Node]) -> Node:
        """Unless it is stated, k, n, m and l count where an angle is near."""
        if (stated := self.ranges.get(letter, "any")) == "complex":
            raise Unreadable(f"A point has real coordinates, so {letter} cannot be complex.", 0)
        if stated != "any":
            return REALS if stated == "real" else INTEGERS
        nodes = [node for point in points if letter in letters_in(point) for node in walk(point)]
        has_angle = any(
            (isinstance(n, Name) and n.name == "pi")
            or (isinstance(n, Number) and n.text[:4] in ("3.14", "6.28"))
            or (isinstance(n, Call) and n.name in ("sin", "cos"))
            for n in nodes
        )
        return INTEGERS if (has_angle and letter[0] in "knmlKN") != (self.turned == "letters") else REALS

    def tree(self, text: str) -> Items:
        if re.fullmatch(rf"R\^\{{?{self.size}\}}?" + "|R" * (self.size == 1), text):
            text = f"({', '.join(self.coordinates)})"
        parities = {"even": "2*{k}", "odd": "2*{k} + 1"}
        meanings = {
            k: formula(parities[over], k=express_symbol(k))
            for k, over in self.ranges.items()
            if over in parities
        }
        points = [substituted(point, meanings) for point in self.points(text)]
        known = self.scope.names.keys() - self.ranges.keys() - {"A"}
        letters = sorted({letter for point in points for letter in letters_in(point)} - known)
        ranges = [
            Relation((express_symbol(letter), self._range(letter, points)), ("in",)) for letter in letters
        ]
        return Items((*map(_as_tuple, points), *ranges))


def _origin(size: int) -> Node:
    return Grid(((Number("0"),) * size,))


def _cells(point: Node) -> list[Node] | None:
    while isinstance(point, Call) and point.name == "transpose":
        point = point.arguments[0]
    cells = [cell for row in point.rows for cell in row] if isinstance(point, Grid) else None
    return None if cells is None or any(isinstance(n, Grid) for cell in cells for n in walk(cell)) else cells


def _as_tuple(point: Node) -> Node:
    return point_node(cells) if (cells := _cells(point)) else point


def _as_column(point: Node) -> Node:
    return Grid(tuple((cell,) for cell in cells)) if (cells := _cells(point)) else point


def _refuse_half_rows(families: list[PointFamily]) -> None:
    """With k = 0, 1, 2, …, a row of points needs another that runs back from where it starts."""

    def mirror(first: PointFamily, second: PointFamily) -> bool:
        if len(first.periods) != 1 or len(second.periods) != 1 or first.periods[0] != -second.periods[0]:
            return False
        return any(second.point == first.point + first.periods[0] * n for n in (-1, 0, 1))

    if not all(any(mirror(family, other) for other in families) for family in families if family.periods):
        raise Unreadable(
            "This counts in one direction only. Let the letter run over all integers, or list the points.", 0
        )


def read_points(text: str, field: Field, scope: Scope, decimal_comma: bool, turned: str = "") -> Reading:
    """`turned` is one of the `DOUBTS`, to be settled the other way."""
    if len(text) > MAX_DIALECT:
        raise PastLimit(f"A list of points passes the limit of {MAX_DIALECT:,} characters.", MAX_DIALECT)
    if is_none(text) or _NONE.fullmatch(words_of(text)):
        return Reading(field, Words("none"), value=[])
    size = field.shape[0]
    text, ranges = without_ranges(_LEAD.sub("", plain(text).strip()))
    text = re.sub(r"\\([{}])", r"\1", _ORIGIN.sub(f"({', '.join('0' * size)}), ", text))
    text = re.sub(r"(?:<|\\langle\0?)([^<>=]*?)(?:(?<!-)>|\\rangle\0?)", r"(\1)", text)
    lines = text.strip().splitlines()
    if len(lines) > 1 and all(map(_BULLET.match, lines)) and turned != "bullets":
        text = "\n".join(_BULLET.sub("", line) for line in lines)
    if re.search(r"\.\.\.|dots", text):
        raise Unreadable("Dots leave open how this goes on. Write a family, such as (k*pi, 0).", 0)
    is_parted = ";" in text or size == 1 or re.search(r"\d,\d[^()\[\]]*, |, [^()\[\]]*\d,\d", text)
    if is_parted and decimal_comma != (turned == "commas"):
        text = re.sub(r"(?<=\d),(?=\d)", ".", text)
    if re.search(r"\((?=[^()]*\d,\d)[^()]*;[^()]*\)", text):
        raise Unreadable(_COMMA, 0)
    try:
        tree = _PointReader(size, scope, turned, ranges).tree(text.strip())
        reading = Reading(field, tree, has_decimals=holds_decimal(tree))
        value = cast(list[Matrix], reading.value_in(scope))
    except Misfit as misfit:
        if re.search(r"\d,\d[^()\[\]]*(?:;|, )|(?:;|, )[^()\[\]]*\d,\d", text):
            raise Unreadable(_COMMA, 0) from None
        return Reading(field, Words(" ".join(text.replace("\0", "").split())), misfit=misfit.message)
    if "natural" in ranges.values():
        _refuse_half_rows([*map(PointFamily.unpacked, value)])
    return replace(reading, value=value)

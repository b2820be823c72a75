"""Brackets and what is laid out in them: groups, rows, matrices and lists."""

from bisect import bisect_left
from enum import Enum
from itertools import chain
from typing import TypeAlias

from ltigrade.algebra.limits import MAX_SIZE
from ltigrade.errors import PastLimit, Unreadable
from ltigrade.notation.read.doubts import Doubts
from ltigrade.notation.read.labels import Label, coordinate_of, end_of_answer, indices_of, is_label
from ltigrade.notation.read.lexer import SEPARATORS, Token, indices_of_kinds, outermost
from ltigrade.notation.read.parser import FormulaParser
from ltigrade.notation.read.setting import Setting
from ltigrade.notation.read.shapes import is_matrix
from ltigrade.notation.read.vocabulary import MATRIX_ENVIRONMENTS
from ltigrade.notation.tree import (
    Call,
    Grid,
    Items,
    Node,
    Number,
    PlusMinus,
    Product,
    Quotient,
    Relation,
    walk,
)

Span: TypeAlias = tuple[int, int]
_BEFORE_A_FACTOR = {"number", "close", "*", "/", "+", "-", "^"}


class Spacing(Enum):
    """Where a space parts two entries of a row that has no commas."""

    SQUARE_BRACKETS = 1  # and wherever there are several rows
    SEVERAL_ROWS = 2
    NOWHERE = 3
    OUTERMOST = 4  # as the first, and also in the outermost round brackets, or with none
    WRAPPED = 5  # as the first, where a row in inner brackets may run over several lines
    DOUBLE = 6  # as the first, but only where there are two spaces or more


class TableParser(FormulaParser):
    def __init__(
        self, text: str, tokens: list[Token], setting: Setting, spacing: Spacing, doubts: Doubts
    ) -> None:
        super().__init__(text, tokens, setting, doubts)
        self.labels: list[Label] = []
        self.spacing = spacing
        self.nested_lists: set[int] = set()  # places of matrices that were written as a list of rows
        self._separators = indices_of_kinds(tokens, SEPARATORS)
        self._level = 0
        self.modes = {}
        self._subscripts: list[int] = []

    def whole(self) -> Node:
        stop = end_of_answer(self.tokens, self.setting)
        self.tokens[stop] = Token("stop", "", self.tokens[stop].at, self.tokens[stop].at)
        self.go_to(0)
        if not stop:
            raise Unreadable("There is no formula here. Type the answer itself.", 0)
        if self.setting.polynomial and " ".join(token.text for token in self.tokens[:stop]).endswith(" = 0"):
            stop -= 2
        kinds = {self.tokens[index].kind: index for index in outermost(self.tokens, 0, stop)}
        if "rule" in kinds:
            (top,), (bottom,) = (
                self._entries(0, kinds["rule"], False),
                self._entries(kinds["rule"] + 1, stop, False),
            )
            return Quotient(top, bottom, self.tokens[kinds["rule"]].at)
        # MATLAB prints a common factor on a line of its own, and a wide matrix in runs of columns.
        star = next((n for n in self._separators if 0 < n < stop and self.tokens[n].kind == "newline"), 0) - 1
        if star > 0 and self.tokens[star].kind == "*":
            return Product((*self._entries(0, star, False), self._printed(star + 2, stop)))
        return self._printed(0, stop)

    def _printed(self, start: int, stop: int) -> Node:
        runs = self._parted(start, stop, ("columns",))
        if len(runs) == 1:
            return self._table(start, stop, "")
        first, end = runs[0]
        if first < end and not is_label(self.tokens, first, end - 1, self.setting, first=True):
            self.go_to(end)
            raise self.unexpected()
        return Grid((tuple(self._table(*run, "[") for run in runs[1:]),), self.tokens[start].at)

    def bracket(self) -> Node:
        opening, start = self.token, self.index + 1
        state = (self.splitting, self.numbers_only, self.bars, self.pipe_divides, self.in_environment)
        self.splitting = self.numbers_only = self.pipe_divides = False
        self.bars = 0
        self.in_environment |= opening.text in MATRIX_ENVIRONMENTS
        was_in_table, self.in_table = self.in_table, self.in_table or opening.divided
        self._level += 1
        labels, is_factor = len(self.labels), self.index and self.previous.kind in _BEFORE_A_FACTOR
        if opening.divided or opening.text == "[" or self._in_outermost_round(opening):
            node = self._table(start, opening.partner, opening.text)
        else:
            node = self._formula(start, opening.partner)
        if is_factor and len(self.labels) > labels:
            raise Unreadable("This is an equation or a condition. Give just the answer itself.", opening.at)
        self._level -= 1
        self.in_table = was_in_table
        self.splitting, self.numbers_only, self.bars, self.pipe_divides, self.in_environment = state
        self.go_to(opening.partner + 1)
        if opening.text == "vmatrix" or opening.text == "⌊":
            return Call("floor" if opening.text == "⌊" else "det", (node,), opening.at)
        return node

    def _in_outermost_round(self, opening: Token) -> bool:
        return (
            self.spacing is Spacing.OUTERMOST
            and self._level == 1
            and opening.text in ("(", "<", "{")[: 2 + bool(self.setting.listing)]
        )

    def arguments(self) -> list[Node]:
        opening = self.token
        inner = self.peek()
        if opening.text == "{" and inner.kind == "open" and inner.partner == opening.partner - 1:
            self.take()  # LaTeX's \sin{\left(t\right)}
            given = self.arguments()
        elif opening.text in MATRIX_ENVIRONMENTS or (
            opening.divided and len(self._parted(self.index + 1, opening.partner, (";", "over"))) > 1
        ):
            given = [self.bracket()]
        else:
            state = (self.splitting, self.bars, self.pipe_divides)
            self.splitting, self.bars, self.pipe_divides = False, 0, False
            given = [self._formula(*span) for span in self._parted(self.index + 1, opening.partner, (",",))]
            self.splitting, self.bars, self.pipe_divides = state
        self.go_to(opening.partner + 1)
        return given

    def container(self, name: str) -> Node:
        node = self.bracket()
        if name == "span" and self.setting.listing != "vectors":
            raise Unreadable(
                "A span is not what is asked for here. Give the answer itself.", self.previous.at
            )
        match node:
            case Grid(((Number(height), Number(width), Grid((entries,))),)) if name == "matrix":
                if width in tuple("12345678") and height == str(len(entries) / int(width)).removesuffix(".0"):
                    starts = range(0, len(entries), int(width))  # SymPy's Matrix(2, 2, [a, b, c, d])
                    return Grid(tuple(entries[n : n + int(width)] for n in starts), node.at)
        if isinstance(node, Grid) and name == "matrix":
            self.nested_lists.discard(node.at)
        elif isinstance(node, Items) and all(
            isinstance(row, Grid) and len(row.rows) == 1 for row in node.items
        ):
            rows = tuple(row.rows[0] for row in node.items if isinstance(row, Grid))
            return self._grid(rows, self.previous.at) if name == "matrix" else node
        return node

    def _formula(self, start: int, stop: int) -> Node:
        self.go_to(start)
        node = self.sum()
        if self.index != stop:
            raise self.unexpected()
        return node

    def _parted(self, start: int, stop: int, kinds: tuple[str, ...]) -> list[Span]:
        """The stretches between the separators of these kinds that no bracket of the range encloses."""
        spans, first, separators = [], start, self._separators
        for index in separators[bisect_left(separators, start) : bisect_left(separators, stop)]:
            token = self.tokens[index]
            if token.kind in kinds and token.within < start:
                spans.append((first, index))
                first = index + 1
        spans.append((first, stop))
        return spans

    def _table(self, start: int, stop: int, bracket: str) -> Node:
        at = self.tokens[start - 1].at if bracket else self.tokens[start].at
        if len(halves := self._parted(start, stop, ("over",))) == 2:
            top, bottom = (self._formula(*half) for half in halves)
            chosen = self.tokens[halves[0][1]].text == "choose"
            return Call("binomial", (top, bottom), at) if chosen else Quotient(top, bottom, at)
        breaks = (
            (";", "row")
            if self.spacing is Spacing.NOWHERE and self._wraps(start, stop)
            else (";", "row", "newline")
        )
        lines = [(a, b) for a, b in self._parted(start, stop, breaks) if not self._is_empty(a, b, bracket)]
        if not lines:
            self.go_to(stop)
            raise self.unexpected(missing_operand=True)
        outer, self._subscripts = self._subscripts, []
        rows = [self._row(*line, bracket, several=len(lines) > 1) for line in lines]
        subscripts, self._subscripts = self._subscripts, outer
        if not all(rows):
            raise Unreadable("A row is empty here. Fill it in, or remove its commas.", at)
        cells = [cell for row in rows for cell in row]
        if len(cells) == 1:
            return cells[0]
        if self.setting.listing == "values" and (subscripts or self._is_wrapped(rows, bracket, start, stop)):
            rows = [cells]  # labelled values are a list, however they are laid out
        elif len(subscripts) == len(cells):
            if len(set(subscripts)) < len(cells):
                raise Unreadable("Two entries have the same label. Number each one once.", at)
            if max(subscripts) - min(subscripts) >= len(cells) and not self.setting.listing:
                raise Unreadable("The labels skip an entry. Give each one.", at)
            cells = [cells[subscripts.index(number)] for number in sorted(subscripts)]
            rows = [cells] if len(rows) == 1 else [[cell] for cell in cells]
        return self._arranged(rows, cells, bracket, (start, stop), at)

    def _is_wrapped(self, rows: list[list[Node]], bracket: str, start: int, stop: int) -> bool:
        """Whether these are uneven lines or those of one NumPy array, and not the rows of a matrix."""
        beside = (cell for i, row in enumerate(rows) for j, cell in enumerate(row) if i != j)
        is_diagonal = len(rows) == len(rows[-1]) and all(
            isinstance(x, Number) and not float(x.text) for x in beside
        )
        plain = not any(is_matrix(cell, self.setting) for row in rows for cell in row)
        runs_on = bracket == "[" and not is_diagonal and len(self._parted(start, stop, (";", "row"))) == 1
        # Lines of working, such as an equation above its roots, are no list.
        uneven = len(set(map(len, rows))) > 1 and not any(t.kind == "=" for t in self.tokens[start:stop])
        return plain and (runs_on or uneven)

    def _wraps(self, start: int, stop: int) -> bool:
        """Join lines that start with a spaced minus sign, as a long formula's do."""
        breaks = [n for n in outermost(self.tokens, start, stop) if self.tokens[n].kind == "newline"]
        if not all(self.tokens[n + 1].kind == "-" and self.tokens[n + 2].spaced for n in breaks):
            return False
        for n in breaks:
            self.tokens[n] = Token("+", "+", self.tokens[n].at, self.tokens[n].end)
        return True

    def _is_empty(self, start: int, stop: int, bracket: str) -> bool:
        # Maxima draws an empty pair of brackets between rows.
        return start == stop or (
            not bracket and stop == start + 2 and self.tokens[start].partner == start + 1
        )

    def _row(self, start: int, stop: int, bracket: str, several: bool) -> list[Node]:
        tokens = self.tokens
        if bracket in MATRIX_ENVIRONMENTS:
            spans = self._parted(start, stop, ("&",))
            if len(spans) > 1 or len(self._parted(start, stop, (",",))) == 1:
                return [Number("0") if a == b else self._formula(a, b) for a, b in spans]
        pipes = [end for _, end in self._parted(start, stop, ("|",))[:-1]]
        piped = len(pipes) % 2 == 1 or (
            bool(pipes) and all(tokens[n].spaced and tokens[n + 1].spaced for n in pipes)
        )
        piped = piped and pipes[0] > start and tokens[pipes[0] - 1].kind not in ("+", "-", "*", "/", "=")
        spans = self._parted(start, stop, (",", "&", "tab", "|") if piped else (",", "&", "tab"))
        if len(spans) > 1:
            # A comma may end a list, or stand before "and".
            spans = [(a, b) for a, b in spans if a < b or (b < stop and tokens[b].text != "and")]
            self.pipe_divides = piped
            return [cell for span in spans for cell in self._entries(*span, split=False)]
        bare_list = not bracket and self.setting.listing == "values"
        if self.spacing is Spacing.NOWHERE or self.spacing is Spacing.SEVERAL_ROWS:
            split = several and self.spacing is Spacing.SEVERAL_ROWS
        else:
            grouping = self.in_environment or self.raised
            outermost_round = self.spacing is Spacing.OUTERMOST and self._level <= 1
            split = several or bare_list or outermost_round or (bracket == "[" and not grouping)
        self.numbers_only = bare_list and not (several and self._is_table_of_numbers(start, stop))
        return self._entries(start, stop, split)

    def _is_table_of_numbers(self, start: int, stop: int) -> bool:
        return all(token.kind not in ("=", "function", "open") for token in self.tokens[start:stop])

    def _drop_labels(self, sides: list[Span]) -> int:
        """Note the labels' subscripts, and return how many entries they name: two in `λ1 = λ2 = …`."""
        labels: list[Span] = []
        while (
            len(sides) > 1 and self._level < 2 and is_label(self.tokens, *sides[0], self.setting, not labels)
        ):
            labels.append(sides.pop(0))
        if labels and labels[0][0] < labels[0][1] and len(self.labels) < 100:
            self.labels.append(Label.of(self.tokens, labels[0], labels[-1][0]))
        numbered = [indices_of(self.tokens, *label) for label in labels]
        numbers = list(dict.fromkeys(chain(*numbered))) if numbered and numbered[0] else []
        self._subscripts += numbers or (coordinate_of(self.tokens, *labels[0]) if labels else [])
        return max(len(numbers), 1)

    def _entries(self, start: int, stop: int, split: bool) -> list[Node]:
        """What stands between two separators: labels, then a formula, or several that spaces part."""
        tokens, sides = self.tokens, self._parted(start, stop, ("=", ":"))
        repeats = self._drop_labels(sides) if len(sides) > 1 else 1
        if len(sides) == 2 and self.setting.listing == "values" and tokens[sides[0][1]].kind == ":":
            count = "".join(token.text for token in tokens[slice(*sides[1])])
            if count in tuple("12345678"):
                return [self._formula(*sides[0])] * int(count)
        if len(sides) > 1:
            signs = tuple(tokens[end].text for _, end in sides[:-1])
            if ":" in signs:
                self.go_to(sides[signs.index(":")][1])
                raise self.unexpected()
            return [Relation(tuple(self._formula(*side) for side in sides), signs)]
        self.go_to(sides[0][0])
        self.splitting = split
        cells = [self.sum()]
        while split and self.index < stop and self.token.spaced:
            cells.append(self.sum())
        self.splitting = False
        if self.index != stop:
            raise self.unexpected()
        if repeats == 1 or len(cells) > 1 or is_matrix(cells[0], self.setting) or self._list_goes_on():
            return cells
        both_signs = any(isinstance(node, PlusMinus) for node in walk(cells[0]))
        return cells * (repeats // 2 if both_signs else repeats)

    def _list_goes_on(self) -> bool:
        """In `λ_{1,2} = -1, -2` the label names two values, and in `λ_{1,2} = -1, λ_3 = 5` a repeated one."""
        if self.token.kind not in (",", ";"):
            return False
        following = self._parted(self.index + 1, len(self.tokens) - 1, (",", ";"))
        start, stop = next(((a, b) for a, b in following if a < b), (0, 0))
        return start < stop and not any(token.kind == "=" for token in self.tokens[start:stop])

    def _arranged(self, rows: list[list[Node]], cells: list[Node], bracket: str, span: Span, at: int) -> Node:
        if bracket in MATRIX_ENVIRONMENTS or 1 not in (len(rows), max(map(len, rows))):
            return self._grid(tuple(map(tuple, rows)), at)
        outer = [self.tokens[n] for n in outermost(self.tokens, *span)]
        inner = [token.text for token in outer if token.kind == "open"]
        only_brackets = len(inner) == len(cells) and all(
            token.kind in ("open", ",", ";", "newline", "tab") for token in outer[self._after_label(outer) :]
        )
        lines = [cell.rows[0] if isinstance(cell, Grid) else (cell,) for cell in cells]
        rows_written = (
            only_brackets
            and (max(map(len, lines)) > 1 or set(inner) <= {"[", "{"})
            and all(
                len(cell.rows) == 1 if isinstance(cell, Grid) else not is_matrix(cell, self.setting)
                for cell in cells
            )
        )
        if self.setting.listing == "vectors" and all(is_matrix(cell, self.setting) for cell in cells):
            printed = len(rows) > 1 and set(inner) == {"["}
            if not (rows_written and (printed or set(inner) == {bracket})):
                return Items(tuple(cells))
        if rows_written:
            self.nested_lists.add(at)
            return self._grid(tuple(lines), at)
        return self._grid(tuple(map(tuple, rows)), at)

    @staticmethod
    def _after_label(outer: list[Token]) -> int:
        signs = [n for n, token in enumerate(outer) if token.kind == "="]
        return signs[0] + 1 if len(signs) == 1 else 0

    def _grid(self, rows: tuple[tuple[Node, ...], ...], at: int) -> Grid:
        if max(len(rows), *map(len, rows)) > self.setting.longest:
            raise PastLimit(f"This passes the limit of {MAX_SIZE}×{MAX_SIZE} for a matrix or a list.", at)
        for number, row in enumerate(rows, 1):
            if len(row) != len(rows[0]) and not any(is_matrix(c, self.setting) for c in (*row, *rows[0])):
                raise Unreadable(
                    f"Row 1 has {len(rows[0])} entries but row {number} has {len(row)}. "
                    "Put a comma between entries and a semicolon between rows.",
                    at,
                )
        return Grid(rows, at)

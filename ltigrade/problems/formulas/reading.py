"""Text to tree, by the parser of answers with names of many letters, more functions and indices."""

import re
from collections.abc import Collection, Mapping
from functools import lru_cache

from msgspec.structs import replace

from ltigrade.algebra.limits import MAX_DIALECT, MAX_SIZE, spend
from ltigrade.errors import PastLimit, Unreadable
from ltigrade.notation.express.numbers import express_symbol
from ltigrade.notation.read import vocabulary
from ltigrade.notation.read.cleaning.characters import NOTHING
from ltigrade.notation.read.doubts import Doubts
from ltigrade.notation.read.lexer import Token, outermost, tokenize
from ltigrade.notation.read.matrices import Spacing, TableParser
from ltigrade.notation.read.setting import Setting
from ltigrade.notation.tree import Call, Grid, Name, Node, Number, letters_in, spelling
from ltigrade.problems.formulas.vocabulary import ARITY, BINDING, FUNCTIONS, INFINITY, VARIABLES, bare
from ltigrade.suggestions import nearest

_WORDS = re.compile(r"\\[A-Za-z]+|\d+\.?\d*[eE][+-]?\d+|(?P<word>[A-Za-z](?:_?[A-Za-z0-9])*)")
_INFINITIES = ("inf", "Inf", "infinity", "oo")
_LONGEST_RUN = 24  # of letters that are cut into names


def _cut(word: str, names: Collection[str]) -> list[str] | None:
    """`Ax0` as A and x0, if the word is nothing but names and variables."""

    @lru_cache(maxsize=_LONGEST_RUN)
    def rest_from(start: int) -> list[str] | None:
        for end in range(len(word), start, -1):
            if word[start:end] in names or word[start:end] in (*VARIABLES, "I"):
                rest = [] if end == len(word) else rest_from(end)
                if rest is not None:
                    return [word[start:end], *rest]
        return None

    return rest_from(0) if len(word) <= _LONGEST_RUN else None


def tokens_of(text: str, known: Collection[str]) -> list[Token]:
    """The lexer cuts words into letters, so each word of ours passes through it as one letter."""
    names = {bare(name): name for name in known}
    ours: dict[int, tuple[str, str, str]] = {}

    def disguised(match: re.Match[str]) -> str:
        word, at = match["word"], match.start()
        if not word:
            return match[0]
        is_known = word.lower() in vocabulary.FUNCTIONS or word in vocabulary.NAMES
        is_called = text[match.end() :].lstrip().startswith("(")
        if is_called and word in FUNCTIONS:
            pieces = [("function", FUNCTIONS[word], word)]
        elif bare(word) in names and not (is_called and word in vocabulary.FUNCTIONS):
            pieces = [("name", names[bare(word)], word)]
        elif word in _INFINITIES:
            pieces = [("name", INFINITY, word)]
        elif not is_known and (run := _cut(word, names)):
            pieces = [("name", names.get(piece, piece), piece) for piece in run]
        else:
            return word
        for piece in pieces:
            ours[at] = piece
            at += len(piece[2])
        return "".join("Q".ljust(len(typed), NOTHING) for _, _, typed in pieces)

    tokens = tokenize(_WORDS.sub(disguised, text), Setting(parameters=None))
    for token in tokens:
        if token.at in ours and token.text == "Q":
            token.kind, token.text, token.word = ours[token.at]
            token.end = token.at + len(token.word)
    return tokens


class _Parser(TableParser):
    def __init__(self, text: str, names: Collection[str], signals: Mapping[str, str]) -> None:
        self._names, self._signals = {bare(name): name for name in names}, signals
        tokens = tokens_of(text, names)
        letters = {token.text for token in tokens if token.kind == "name"} - {*names}
        variable = next((letter for letter in VARIABLES if letter in letters), None)
        super().__init__(text, tokens, Setting(variable, parameters=None), Spacing.SQUARE_BRACKETS, Doubts())

    def formula(self) -> Node:
        stop = len(self.tokens) - 1
        if not stop:
            raise Unreadable("There is no formula here.", 0)
        return self._table(0, stop, "")

    def _entries(self, start: int, stop: int, split: bool) -> list[Node]:
        for index in outermost(self.tokens, start, stop):
            if self.tokens[index].kind in ("=", ":", "compare"):
                sign = self.tokens[index]
                raise Unreadable(f"'{sign.text}' cannot stand here. Write the formula alone.", sign.at)
        return super()._entries(start, stop, split)

    def _refuse_entrywise(self, sign: Token, left: Node, right: Node) -> None:
        """Any of the names may be a matrix."""
        sides = (left,) if sign.text == ".^" else (left, right)
        if sign.text in (".*", "./", ".^") and all(letters_in(x) & {*self._names.values()} for x in sides):
            raise Unreadable(
                f"'{sign.text}' works entry by entry. Drop the point, or write the entries out.", sign.at
            )
        super()._refuse_entrywise(sign, left, right)

    def _grid(self, rows: tuple[tuple[Node, ...], ...], at: int) -> Grid:
        """Rows may differ in length where a name in them may be a block."""
        grid = Grid(rows, at)
        has_blocks = any(name[0].isupper() for name in letters_in(grid))
        return grid if has_blocks and max(len(rows), *map(len, rows)) <= MAX_SIZE else super()._grid(rows, at)

    def _name(self) -> Node:
        token = self.token
        if token.text in (*self._names.values(), INFINITY) and self.peek().kind != "_":
            self.take()
            return self._called(replace(express_symbol(token.text), at=token.at))
        if len(token.word) > 2 and len(token.text) == 1 and not re.search("sin|cos|exp|pi", token.word):
            raise self._unknown(token)
        if token.text in ("I", "E"):  # an identity or an inertia, and a voltage
            self.take()
            node: Node = Name(token.text, token.at, self._subscript(token))
        else:
            node = super()._name()
        if isinstance(node, Name) and (known := self._names.get(bare(spelling(node)))):
            return self._called(replace(express_symbol(known), at=token.at))
        return node

    def _called(self, name: Name) -> Node:
        """`G(0)` and `u(t - 1)`, where the name stands for a formula in one variable."""
        variable = self._signals.get(spelling(name))
        if variable and self.token.text == "(" and not self.token.spaced and not self.token.divided:
            return Call("subs", (name, Name(variable, name.at), self.bracket()), name.at)
        return name

    def _unknown(self, token: Token) -> Unreadable:
        close = nearest(token.word, [*self._names.values(), *FUNCTIONS, *vocabulary.FUNCTIONS])
        if close and close != token.word:
            return Unreadable(f"'{token.word[:40]}' has no meaning here. Did you mean '{close}'?", token.at)
        return Unreadable(
            f"'{token.word[:40]}' has no meaning here. Define it with draw, let or given, or write * "
            "between letters that are multiplied.",
            token.at,
        )

    def call(self, name: str, token: Token) -> Node:
        if name == "unworked":
            close = nearest(token.word, FUNCTIONS)
            cure = f"Write {close}(…), with round brackets." if close else "Write its result."
            raise Unreadable(f"A formula cannot use '{token.word}' in this way. {cure}", token.at)
        if name not in ARITY:
            return super().call(name, token)
        if name == "subs":  # subs(f, t = 0)
            for index in outermost(self.tokens, self.index + 1, self.token.partner):
                self.tokens[index].kind = "," if self.tokens[index].kind == "=" else self.tokens[index].kind
        given, (least, most) = self.arguments(), ARITY[name]
        if not least <= len(given) <= most:
            count = str(least) if least == most else f"{least} to {most}"
            raise Unreadable(f"'{token.word}' takes {count} arguments, not {len(given)}.", token.at)
        if name in (*BINDING, "diff", "charpoly") and len(given) > 1 and not isinstance(given[1], Name):
            raise Unreadable(f"The second argument of '{token.word}' is a letter, such as t.", token.at)
        return given[0] if name == "same" else Call(name, tuple(given), token.at)

    def power(self) -> Node:
        start, depth = self.token.at, self.depth
        node = self.atom()
        while (sign := self.token).kind in ("^", "!", "'", "°") or self._at_index(node):
            self.descend()
            if sign.kind == "open":
                node = self._indexed(node)
            elif self.take().kind == "'" or (sign.kind == "^" and self._took_transpose(node)):
                node = Call("transpose", (node,), sign.at)
            elif sign.kind == "^":
                node = self._raise(node, sign, start)
            elif sign.kind == "!":
                node = Call("factorial", (node,), sign.at)
            else:
                raise Unreadable("Write an angle in radians, as in 30*pi/180.", sign.at)
        self.depth = depth
        return node

    def _took_transpose(self, base: Node) -> bool:
        braced = self.token.text == "{" and self.token.partner == self.index + 2
        is_number = isinstance(base, Number) or (isinstance(base, Name) and base.name == "e")
        if is_number or self.peek(braced).text != "T":
            return False
        self.go_to(self.index + 1 + 2 * braced)
        return True

    def _at_index(self, node: Node) -> bool:
        """`A[1, 2]`, `A(1, 2)` and `x(1)`, but not the products `A[1; 2]` and `a(b + 1)`."""
        opening = self.token
        if opening.text not in ("[", "(") or opening.spaced or isinstance(node, Number):
            return False
        if isinstance(node, Name) and spelling(node) not in self._names.values():
            return False
        inside = [self.tokens[n] for n in outermost(self.tokens, self.index + 1, opening.partner)]
        kinds = [token.kind for token in inside]
        if ";" in kinds or "newline" in kinds:
            return False
        is_numeral = kinds == ["number"] and inside[0].text.isdigit() and isinstance(node, Name | Call)
        return opening.text == "[" or opening.divided or is_numeral

    def _indexed(self, node: Node) -> Node:
        opening, splitting = self.token, self.splitting
        self.splitting, places = False, list[Node]()
        for start, stop in self._parted(self.index + 1, opening.partner, (",",)):
            ends = self._parted(start, stop, (":",))
            if len(ends) == 1:
                places.append(self._formula(start, stop))
            else:
                bounds = () if stop == start + 1 else tuple(self._formula(*end) for end in ends)
                places.append(Call("slice", bounds, self.tokens[start].at))
        self.splitting = splitting
        self.go_to(opening.partner + 1)
        return Call("index", (node, *places), opening.at)


def read_formula(text: str, names: Collection[str] = (), signals: Mapping[str, str] | None = None) -> Node:
    """`signals` gives the variable of those `names` that have one. Any other letter is left free."""
    if len(text) > MAX_DIALECT:
        raise PastLimit(f"The formula passes the limit of {MAX_DIALECT:,} characters.", MAX_DIALECT)
    if divides := re.search(r"(?<=[\w)\]'])\s*\\\s*(?:[A-Za-z]\d?\b|[(\[])", text):
        raise Unreadable("A backslash does not divide here. Write inv(A)*b.", divides.start())
    spend(len(text))
    return _Parser(text, names, signals or {}).formula()

"""Reading a condition on parameters: inequalities, intervals and sets, joined by signs or words."""

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from itertools import combinations, pairwise, product

from ltigrade.algebra.limits import MAX_DIALECT, spend
from ltigrade.errors import PastLimit, Unreadable
from ltigrade.notation.dialects.logic_words import EVERY, NONE, in_signs
from ltigrade.notation.express.numbers import express_symbol
from ltigrade.notation.logic import ALL_VALUES, MIRRORED, NO_VALUES, denied, joined
from ltigrade.notation.read.reading import parse
from ltigrade.notation.read.setting import Setting
from ltigrade.notation.tree import (
    Grid,
    Items,
    Name,
    Node,
    Number,
    Relation,
    both_signs,
    letters_in,
    spelling,
)

_DEEPEST = 12
_COMPARISONS = {"<": "<", ">": ">", "≤": "<=", "≥": ">=", "≠": "!=", "=": "="}
_STATES = re.compile(f"[<>≤≥≠=∈∉{EVERY}{NONE}]")
_EXAMPLE = "Write a condition such as 0 < {0} < 2, {0} != 1, {0} in (0, 2), all values or none."
_LEAD = re.compile(
    r"\s*(?:(?:answer|ans|conditions?|range|so|thus|hence|therefore|the|system|matrix|polynomial|it|is|we"
    r"|need|only|exactly|precisely|für|wenn|falls|pour|si|para|per|se|if|when|whenever"
    r"|for|provided|that|as long as|where)\b"
    r"[\s:,]*|[:,]\s*)*"
)
_HALF_LINES = {
    "+": ">",
    "-": "<",
    ">0": ">",
    "<0": "<",
    "≥0": ">=",
    "≤0": "<=",
    "*": "!=",
    "+*": ">",
    "*+": ">",
}
_HALF_LINES |= {"0+": ">=", "+0": ">=", "0-": "<=", "-0": "<=", "-*": "<", "*-": "<"}
_SYMPY = {"And": "∧", "Or": "∨", "Union": "∪", "Ne": "≠", "Eq": "="}
_INFINITY = re.compile(r"\s*([-+]?)\s*∞\s*")


def _outermost(signs: str, text: str) -> Iterator[int]:
    """Any closing bracket closes any opening one, as in [0, 1)."""
    spend(len(text) // 8)
    depth = 0
    for at, character in enumerate(text):
        depth += (character in "([{") - (character in ")]}")
        if not depth and character in signs:
            yield at


def _split(signs: str, text: str) -> list[str]:
    cuts = [-1, *_outermost(signs, text), len(text)]
    return [text[start + 1 : end].strip() for start, end in pairwise(cuts)]


def _inside(text: str, opening: str) -> str | None:
    """What one pair of brackets round the whole text holds."""
    is_whole = text[:1] in tuple(opening) and next(_outermost(")]}", text), None) == len(text) - 1
    return text[1:-1].strip() if is_whole else None


@dataclass
class ConditionReader:
    """`verdicts` says of phrases such as `unstable` whether the property holds.

    `excludes` tells whether a condition holds nowhere, for `a < 1, a > 2` means "or".
    With `regrouped`, `and` and `or` bind the other way round, and a chain has its other meaning.
    """

    names: tuple[str, ...]
    verdicts: Mapping[str, bool]
    excludes: Callable[[Node], bool]
    decimal_comma: bool = False
    regrouped: bool = False
    _depth: int = 0

    def read(self, text: str) -> Node:
        if len(text) > MAX_DIALECT:
            raise PastLimit(f"A condition has a limit of {MAX_DIALECT:,} characters.", MAX_DIALECT)
        self._typed, holds = text, True
        text = in_signs(text, self.names).replace("{,}", ".")
        if self.decimal_comma:
            text = re.sub(r"((?:^|[∈∉∪∩∖])\s*[(\[]\s*-?\d+),(?=\d+\s*[)\]])", r"\1;", text)
            text = re.sub(r"(?<=\d),(?=\d)", ".", text)
        if "⇒" in text:
            raise self._unreadable("Give just the final condition, without the steps that lead to it.")
        lacking = "|".join(phrase for phrase, holds in self.verdicts.items() if not holds)
        text = re.sub(
            rf"[,;∧ ]*(?:(?:otherwise|else) (?:it is )?(?:{lacking})|(?:{lacking}) otherwise)$", "", text
        )
        for phrase in sorted(self.verdicts, key=len, reverse=True):
            if said := re.search(rf"\b(?:(?:the system |it )?is )?{phrase}\b", text):
                before, after = text[: said.start()], text[said.end() :]
                # It must speak of the whole condition, and not just of the clause beside it.
                if re.search("[<>≤≥≠=∈∉]", before) and (after.strip() or re.search("[,;\n]", before)):
                    raise self._unreadable("Give one condition, for the values that have the property.")
                text, holds = before + after, self.verdicts[phrase]
                break
        text = text[_LEAD.match(text).end() :].strip(" ,:\n")  # type: ignore[union-attr]  # it may be empty
        condition = self._condition(text)
        return condition if holds else denied(condition)

    def _unreadable(self, cause: str, piece: str = "") -> Unreadable:
        return Unreadable(cause, max(self._typed.find(piece.strip()), 0))

    def _no_condition(self, piece: str) -> Unreadable:
        example = _EXAMPLE.format(self.names[0])
        return self._unreadable(f"Some of this is no condition on the parameters. {example}", piece)

    def _formula(self, text: str) -> Node:
        if not text.strip() or re.search(
            f"[,;:∞∈∉∪∩∖∧∨⊖⊕¬{EVERY}{NONE}]", re.sub(r"(?:min|max)\b.*", "", text)
        ):
            raise self._no_condition(text)
        try:
            parsed = parse(text, Setting(parameters=frozenset(self.names)))
        except PastLimit:
            raise
        except Unreadable as obstacle:
            if re.search(r"(?<![\\\w])(?!sqrt|abs|frac)[a-z]{3}", text) and not obstacle.readings:
                raise self._no_condition(text) from None
            raise self._unreadable(str(obstacle), text) from None
        if parsed.labels or isinstance(parsed.tree, Grid | Items | Relation):
            raise self._no_condition(text)
        return parsed.tree

    def _condition(self, text: str) -> Node:
        self._depth += 1
        try:
            if self._depth > _DEEPEST:
                raise PastLimit(f"The conditions pass the nesting limit of {_DEEPEST}.", 0)
            return self._qualified(text.strip(" ,\n"))
        finally:
            self._depth -= 1

    def _qualified(self, text: str) -> Node:
        """`but` and `except` bear on all that stands before them."""
        if (at := max(_outermost("⊖⊕", text), default=None)) is None:
            return self._alternatives(text)
        first, rest = self._condition(text[:at]) if at else ALL_VALUES, text[at + 1 :].strip()
        if not _STATES.search(rest):  # all but 1 and 2
            subject = self._subject(letters_in(first), text)
            return joined("and", [first, denied(self._members(subject, rest))])
        other = self._condition(rest)
        is_left_out = text[at] == "⊖" or (first == ALL_VALUES and "=" in rest)
        return joined("and", [first, denied(other) if is_left_out else other])

    def _subject(self, letters: set[str], text: str) -> Node:
        """The letter of which a bare set or value speaks."""
        if len(found := letters & set(self.names) or set(self.names)) > 1:
            example = f"{self.names[0]} in (0, 2)"
            raise self._unreadable(f"Say which parameter this is about, as in {example}.", text)
        return express_symbol(found.pop())

    def _alternatives(self, text: str) -> Node:
        text = re.sub(r"[,;\n]\s*(?=[∧∨])|(?<=[∧∨,;])\s*\n|\bfor\b(?=.*[<>≤≥≠=])", "", text)
        text = re.sub(rf"(?<=[\w)\]}}|])\s*(?:\b(?:with|where)\b|(?={EVERY} *[^\W\d][\w ]*$))", ",", text)
        text = re.sub(r"(?<=[\w)])\s*∪(?=[^∪,]*[<>≤≥≠=])", "∨", text)
        pieces, signs = self._clauses(text)
        nodes = [self._clause(piece) for piece in pieces]
        tight = self._grouped(nodes, signs, "∨")
        cases = {frozenset(letters_in(case)) for case, _ in self._runs(nodes, signs, "∨", self._together)}
        # In `a > 0, b < 1 or b > 2` the cases would be about different letters, so the comma binds last.
        is_loose = ("," in signs and len(cases) > 1) != self.regrouped
        return self._grouped(nodes, signs, ",∧") if is_loose and "∨" in signs else tight

    def _clauses(self, text: str) -> tuple[list[str], list[str]]:
        """`a, b > 0` and `a ≠ 1, 2` are one clause each."""
        signs = ["", *(text[at] if text[at] in "∧∨" else "," for at in _outermost("∧∨,;\n", text))]
        pieces, kept, waiting = list[str](), list[str](), ""
        for sign, piece in zip(signs, _split("∧∨,;\n", text), strict=True):
            is_clause = (
                bool(_STATES.search(piece)) or self._is_set(piece) or piece.partition("(")[0] in _SYMPY
            )
            if self.regrouped and sign == "," and pieces and self._is_one_chain(pieces[-1], piece):
                pieces[-1] += f",{piece}"
            elif not is_clause and self._is_letter(piece):
                kept += [sign] * (not waiting)
                waiting += f"{piece},"
            elif not is_clause and pieces and not waiting and re.search("[=≠]", pieces[-1]):
                pieces[-1] += f",{piece}"
            else:
                kept += [sign] * (not waiting)
                pieces.append(waiting + piece)
                waiting = ""
        if waiting and not (pieces and pieces[-1][:1] in (EVERY, NONE)):
            raise self._no_condition(waiting)
        return pieces, kept[1 : len(pieces)]

    def _is_one_chain(self, first: str, second: str) -> bool:
        """As in 0 < a, b < 1."""
        left, right = _split("<≤", first), _split("<≤", second)
        return len(left) == len(right) == 2 and self._is_letter(left[1]) and self._is_letter(right[0])

    def _is_letter(self, text: str) -> bool:
        with suppress(Unreadable):
            return isinstance(node := self._formula(text), Name) and spelling(node) in self.names
        return False

    @staticmethod
    def _runs(
        nodes: list[Node], signs: list[str], at: str, join: Callable[[list[Node], list[str]], Node]
    ) -> Iterator[tuple[Node, str]]:
        """What lies between the signs `at`, each with the sign after it."""
        start = 0
        for end, sign in enumerate([*signs, at[0]]):
            if sign in at:
                yield join(nodes[start : end + 1], signs[start:end]), sign
                start = end + 1

    def _grouped(self, nodes: list[Node], signs: list[str], last: str) -> Node:
        if last == "∨":
            return joined("or", [case for case, _ in self._runs(nodes, signs, last, self._together)])
        runs = list(self._runs(nodes, signs, last, lambda parts, _: joined("or", parts)))
        return self._together([node for node, _ in runs], [sign for _, sign in runs[:-1]])

    def _together(self, nodes: list[Node], signs: list[str]) -> Node:
        """Values of one letter are a list, and so are ranges with commas between that cannot all hold."""
        both = joined("and", nodes)
        are_values = all(isinstance(node, Relation) and node.signs == ("=",) for node in nodes)
        if signs and len(letters_in(both)) == 1 and (are_values or "∧" not in signs):
            ranges = [node for node in nodes if not (isinstance(node, Relation) and "!=" in node.signs)]
            if self.excludes(joined("and", ranges)):
                return joined("and", [joined("or", ranges), *(node for node in nodes if node not in ranges)])
        return both

    def _clause(self, text: str) -> Node:
        if negated := re.match(r"¬|not\b|!(?=\()", text):
            if text[negated.end() :].lstrip()[:1] in (EVERY, NONE):  # "not all" is not "none"
                raise self._no_condition(text)
            return denied(self._condition(text[negated.end() :]))
        name, bracket, arguments = text.partition("(")
        if name in _SYMPY and (listed := _inside(bracket + arguments, "(")):
            return self._condition(_SYMPY[name].join(_split(",", listed)))
        if (inner := _inside(text, "([{")) is not None and _STATES.search(inner):
            return self._built(inner) if text[0] == "{" else self._condition(inner)
        if text[:1] in (EVERY, NONE) or text[-1:] == EVERY:
            return self._quantified(text)
        if (at := next(_outermost("∈∉", text), None)) is not None:
            subjects, whole = self._subjects(text[:at]), text[at + 1 :].strip()
            factors = re.split(r"(?<=[)\]}R+])\s*(?:[*x]|\\times)\s*(?=[(\[{R])", whole)
            sets = factors if len(factors) == len(subjects) else [whole] * len(subjects)
            inside = joined("and", map(self._in, subjects, sets))
            return inside if text[at] == "∈" else denied(inside)
        label, *rest = _split("=:", text)
        if len(rest) == 1 and self._is_set(rest[0]) and re.fullmatch(r"[\w\\ ]+", label):
            named = self._is_letter(label)
            return self._in(self._formula(label) if named else self._subject(set(), text), rest[0])
        if next(_outermost("<>≤≥≠=", text), None) is not None:
            return self._comparison(text)
        if not self._is_set(text):
            raise self._no_condition(text)
        return self._in(self._subject(set(), text) if text not in ("{}", "R") else Number("0"), text)

    def _built(self, text: str) -> Node:
        """`{a ∈ R | a > 0}`, or a condition in braces."""
        builder = re.match(r"([\w\\ ,()]+(?:∈[^|:]+)?)[|:](.*)", text, re.DOTALL)
        if builder is None or not self._is_letter(re.split("[,∈)]", builder[1].lstrip("("))[0]):
            return self._condition(text)
        within = [self._condition(builder[1])] if "∈" in builder[1] else []
        return joined("and", [*within, self._condition(builder[2])])

    def _quantified(self, text: str) -> Node:
        rest = text.replace(EVERY, " ").replace(NONE, " ", 1).strip(" ,")
        rest = re.sub(r"\b(?:with|where|exists?|works?|is|of)\b|:", " ", rest).strip()
        if NONE in text:
            rest = re.sub(r"∈\s*R$", "", rest)
        elif _STATES.search(rest):
            named, _, condition = rest.partition("  ")
            return self._condition(condition if self._is_letter(named) and condition else rest)
        if not all(map(self._is_letter, filter(None, _split(",", rest.strip("()"))))):
            raise self._no_condition(rest)
        return NO_VALUES if NONE in text else ALL_VALUES

    def _subjects(self, text: str) -> list[Node]:
        inner = _inside(text.strip(), "(")
        return [self._formula(piece) for piece in _split(",", text if inner is None else inner)]

    def _comparison(self, text: str) -> Node:
        signs = tuple(_COMPARISONS[text[at]] for at in _outermost("<>≤≥≠=", text))
        sides = _split("<>≤≥≠=", text)
        if signs in (("=",), ("!=",)):
            pairs = [_split(",", _inside(side, "(") or "") for side in sides]
            if len(pairs[0]) == len(pairs[1]) > 1:  # (a, b) ≠ (0, 0)
                places = (tuple(map(self._formula, pair)) for pair in zip(*pairs, strict=True))
                equal = joined("and", [Relation(place, ("=",)) for place in places])
                return equal if signs == ("=",) else denied(equal)
            found = [
                self._members(subject, sides[1]) for subject in map(self._formula, _split(",", sides[0]))
            ]
            return joined("and", found if signs == ("=",) else map(denied, found))
        if set(signs) == {"!="} and not self.regrouped:  # a ≠ b ≠ c is meant to keep a from c too
            spend(20 * len(sides) ** 2)
            return joined(
                "and", [Relation(pair, ("!=",)) for pair in combinations(map(self._formula, sides), 2)]
            )
        if len({sign[0] for sign in signs} & {"<", ">"}) > 1:
            raise self._unreadable("The signs of a chain must all point one way. Use 'and' or 'or'.", text)
        for end in (0, -1):  # -∞ < a says nothing
            if len(sides) > 1 and (infinite := _INFINITY.fullmatch(sides[end])):
                sign = signs[end] if end else MIRRORED[signs[end]]
                if sign[0] != (">" if infinite[1] == "-" else "<"):
                    return NO_VALUES
                sides, signs = (sides[:-1], signs[:-1]) if end else (sides[1:], signs[1:])
        choices = [_split(",", side) for side in sides]
        if any(len(several) > 1 and not all(map(self._is_letter, several)) for several in choices):
            raise self._no_condition(text)
        spend(sum(map(len, choices)) ** len(choices) // 20)
        chains = product(*([*map(self._formula, several)] for several in choices))
        return joined("and", [Relation(chain, signs) for chain in chains if signs])

    def _members(self, subject: Node, text: str) -> Node:
        """The subject is one of these values, or lies in this set."""
        if self._is_set(text):
            return self._in(subject, text)
        values = (value for piece in _split(",;∧∨", text) for value in both_signs(self._formula(piece)))
        return joined("or", [Relation((subject, value), ("=",)) for value in values])

    def _is_set(self, text: str) -> bool:
        first = _split("∪∩∖", text)[0]
        if re.match(r"R(?![\w(])|R_", first):
            return "R" not in self.names or bool(re.search("[∪∩∖{]", text))
        return _inside(first, "{") is not None or len(_split(",;", _inside(first, "([") or "")) == 2

    def _in(self, subject: Node, text: str) -> Node:
        text = re.sub(r"(^R|[)\]])\s*[-/]?\s*(?=\{)|(^R)\s*[-/]\s*(?=[(\[])", r"\1\2∖", text)
        operations = [text[at] for at in _outermost("∪∩∖", text)]
        found, *others = (self._in_plain_set(subject, piece) for piece in _split("∪∩∖", text))
        for operation, other in zip(operations, others, strict=True):
            found = joined(
                "or" if operation == "∪" else "and", [found, denied(other) if operation == "∖" else other]
            )
        return found

    def _in_plain_set(self, subject: Node, text: str) -> Node:
        if text[:1] == "R":
            mark = re.sub(r"[\s^_{}]", "", text[1:])
            if mark in _HALF_LINES:
                return Relation((subject, Number("0")), (_HALF_LINES[mark],))
            if mark in ("", str(len(self.names))):
                return ALL_VALUES
        if (inner := _inside(text, "{")) is not None:
            if _STATES.search(inner):
                return self._built(inner)
            return self._members(subject, inner) if inner else NO_VALUES
        if (inner := _inside(text, "([")) is None:
            raise self._no_condition(text)
        ends = _split(";" if ";" in inner else ",", inner)
        if len(ends) == 1 and re.search("[∪∩∖]", inner) and len(re.findall("[∪∩∖]", inner)) < _DEEPEST:
            return self._in(subject, inner)
        if len(ends) != 2:
            raise self._unreadable("An interval has two ends, as in (0, 2.5) or [1, inf).", text)
        sides, signs = [subject], []
        for end, bracket, outward in zip(ends, (text[0], text[-1]), ("-", "+"), strict=True):
            if infinite := _INFINITY.fullmatch(end):
                if (infinite[1] or "+") != outward:
                    raise self._unreadable("An interval runs from its lower end to its upper one.", text)
                continue
            sides.insert(0 if outward == "-" else len(sides), self._formula(end))
            signs.append("<=" if bracket in "[]" else "<")
        if len(sides) == 2 and sides[1] is subject:
            return Relation((subject, sides[0]), (MIRRORED[signs[0]],))
        return Relation(tuple(sides), tuple(signs)) if signs else ALL_VALUES

"""Which letters in the givens make one name, and which of them counts time. Only the givens decide."""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from itertools import pairwise
from typing import NamedTuple

from ltigrade.errors import InputError, Unreadable
from ltigrade.notation.read.cleaning.characters import NOTHING
from ltigrade.notation.read.lexer import Token, tokenize
from ltigrade.notation.read.setting import Setting

CLOCKS = ("t", "k", "n")
_PRODUCTS = re.compile(r"[mM](?:[glr]|g[lLhrd])|RLC")
# A capital takes any small letter as its subscript, and these take some.
_SUBSCRIPTS = {
    "w": "ndcpsr", "omega": "ndcpsr", "k": "pidvstefmc", "tau": "cdemps", "m": "cpsu", "l": "fr", "b": "s",
    "t": "d", "d": "t", "i": "LCR",
}  # fmt: skip
_PHYSICAL = set("mMlJgRCLk")
_COMPLEX = ("poles", "eigenvalue")  # givens in which i is never a current


class _Run(NamedTuple):
    """Letters that stand together, and the tokens after them."""

    letters: list[Token]
    after: list[Token]

    @property
    def word(self) -> str:
        return "".join(token.text for token in self.letters)

    def pairs(self) -> list[tuple[str, str]]:
        return list(pairwise(token.text for token in self.letters))


def _tokens(text: str) -> list[Token]:
    try:
        return tokenize(text, Setting(parameters=None))
    except Unreadable:  # the parser will say where
        return []


def _bare(tokens: list[Token]) -> Iterator[Token]:
    """The letters that neither have a subscript nor are one."""
    for n, token in enumerate(tokens[:-1]):
        before, after = "".join(t.text for t in tokens[max(0, n - 2) : n]), tokens[n + 1]
        is_indexed = after.kind == "_" or (after.kind == "number" and not after.spaced)
        if token.kind == "name" and not is_indexed and not before.endswith(("_", "_{")):
            yield token


def with_letter_as(text: str, name: str, letter: str) -> str:
    """With a letter in place of a name such as N or k_1. Every other character keeps its place."""
    tokens, (first, _, index) = _tokens(text), name.partition("_")
    spellings = [[first, "_", "{", index, "}"], [first, "_", index], [first, index]] if index else [[first]]
    starts = (n for n, token in enumerate(tokens) if token.text == first)
    for n in starts:
        found = next((len(own) for own in spellings if [t.text for t in tokens[n : n + len(own)]] == own), 0)
        if found and (index or (tokens[n + 1].kind != "_" and tokens[n - 1].kind != "_")):
            at, end = tokens[n].at, tokens[n + found - 1].end
            text = text[:at] + letter.ljust(end - at, NOTHING) + text[end:]
    return text


def frequency_letter(text: str) -> str | None:
    """The variable of a fraction: s in (s + z)/(s + p), and z in Ts*z/(z - 1)."""
    letters = list(_bare(_tokens(text)))
    found = {token.text for token in letters}
    if "z" in found and all(token.word == "Ts" for token in letters if token.text == "s"):
        return "z"
    return next((letter for letter in "sp" if letter in found), None)


def renamed(text: str, others: Iterable[str], variable: str) -> str:
    """With the variable in place of the first of the other letters that the text holds."""
    letters = list(_bare(_tokens(text)))
    old = next((name for name in others if any(token.text == name for token in letters)), None)
    for token in reversed([token for token in letters if token.text == old]):
        text = f"{text[: token.at]} {variable}{text[token.end :]}"
    return text


def _runs(tokens: list[Token], variable: str | None) -> Iterator[_Run]:
    """A letter with a subscript is left out, as are the subscript, the e of e^t and the s of 1/(Ts + 1)."""
    run: list[Token] = []
    before = ""
    for n, token in enumerate(tokens):
        after = tokens[min(n + 1, len(tokens) - 1)]
        is_letter = token.kind == "name" and not (token.text == "e" and after.kind == "^")
        is_letter &= token.text != variable
        if run and (token.spaced or not is_letter):
            yield _Run(run, tokens[n : n + 3])
            run = []
        if is_letter and "_" not in (before, after.kind) and (after.kind != "number" or after.spaced):
            run.append(token)
        before = "_" if before == "_" and token.text == "{" else token.kind


class Letters:
    """`timed` names the givens that are formulas in time, and `of_x` those that are formulas in x."""

    def __init__(
        self,
        texts: Mapping[str, str],
        timed: Collection[str],
        of_x: Collection[str],
        frequencies: Mapping[str, str | None] | None = None,
    ) -> None:
        self._texts, self._timed, self._of_x = texts, timed, of_x
        self._frequencies = frequencies = frequencies or {}  # the variable of each fraction
        self._tokens = {name: _tokens(text) for name, text in texts.items()}
        self._runs = {name: list(_runs(own, frequencies.get(name))) for name, own in self._tokens.items()}
        self._all_runs = [run for runs in self._runs.values() for run in runs]
        self._alone = {run.word for run in self._all_runs if len(run.letters) == 1}
        self._capitals = {letter for letter in "IE" if self._is_parameter(letter)}
        self._names = {
            (first.text, last.text)
            for tokens in self._tokens.values()
            for first, mark, last in zip(tokens, tokens[1:], tokens[2:], strict=False)
            if mark.kind == "_"
        }
        for given, runs in self._runs.items():
            for run in runs:
                self._names |= {
                    pair
                    for pair in run.pairs()
                    if pair not in self._names and self._is_name(pair, run, given)
                }

    def _is_parameter(self, letter: str) -> bool:
        """Whether I is an inertia and not √-1, or E a voltage and not Euler's number."""
        holding = [name for name, tokens in self._tokens.items() if any(t.text == letter for t in tokens)]
        everywhere = "\n".join(self._texts[name] for name in holding)
        others = {t.text for run in self._all_runs for t in run.letters} - {*"EIeij", "pi", *CLOCKS}
        if "assume" in holding or not holding:
            return bool(holding)
        if letter == "E":
            return bool(others or holding != ["A"]) and not re.search(r"E\s*(?:\^|\*\*)", everywhere)
        as_inertia = r"/\s*(?:\([^()]*)?I|\}\{[^{}]*I|I_?\{?[01a-z]|I\d|EI"
        return bool(others & _PHYSICAL or re.search(as_inertia, everywhere)) or self._texts.get("u") == "I"

    def _is_name(self, pair: tuple[str, str], run: _Run, given: str) -> bool:
        first, second = pair
        is_capital = first.isupper() and (first not in "IE" or first in self._capitals)
        if len(second) > 1 or not (second.islower() if is_capital else second in _SUBSCRIPTS.get(first, "")):
            return False
        if _PRODUCTS.fullmatch(run.word) or (first in ("t", "d") and len(run.letters) > 2):
            return False
        if pair == ("T", "s"):
            return True
        if (given in self._timed or given in self._of_x) and self._is_factor(pair, run, given):
            return False
        if second in self._alone - set(CLOCKS):
            if first in self._alone or self._has_siblings(first):
                return first not in self._alone
            raise InputError(
                f"In the given {given}, '{first}{second}' could be one name, or {first} times the "
                f"{second} that the givens also hold. Write {first}_{second} or {first}*{second}."
            )
        return True

    def _is_factor(self, pair: tuple[str, str], run: _Run, given: str) -> bool:
        """In a formula: the t of Kt, the u of Ku(t), the r of Ar^k, and all of Vin, which is then refused."""
        first, second = pair
        has_clock = any(token.text in CLOCKS[:2] for token in self._tokens[given])
        if (
            second in ("t", "k", "x")
            or first == "k"
            or (second == "n" and (first.isupper() or not has_clock))
        ):
            return True
        is_raised = run.after[0].kind == "^" and any(token.text in (*CLOCKS, "(") for token in run.after[1:2])
        is_step = second == "u" and run.after[0].kind == "open"
        return first.isupper() and (len(run.letters) > 2 or is_raised or is_step)

    def _has_siblings(self, first: str) -> bool:
        """Beside Kt, Kb is a name too, even where there is a b."""
        pairs = (pair for run in self._all_runs for pair in run.pairs())
        return any(a == first and b.islower() and b not in self._alone for a, b in pairs)

    @property
    def declared(self) -> frozenset[str]:
        """The letters that the reader would not take for parameters by itself: I, E, and those of mgl."""
        clear = (
            run
            for run in self._all_runs
            if len(run.letters[0].word) > 2 and (_PRODUCTS.fullmatch(run.word) or len(run.letters) <= 2)
        )
        in_words = {token.text for run in clear for token in run.letters if len(token.text) == 1} - {
            *"eijuIE",
            *CLOCKS,
        }
        return frozenset(self._capitals | in_words)

    def _free(self, given: str) -> Iterator[Token]:
        """The letters of a given that are no part of a longer name."""
        for run in self._runs[given]:
            if len(run.letters) > 2 and run.word[0].isupper() and run.word[-1] == "n":
                continue  # Vin
            paired = {n + d for n, pair in enumerate(run.pairs()) if pair in self._names for d in (0, 1)}
            yield from (token for n, token in enumerate(run.letters) if n not in paired)

    def holds(self, given: str, letter: str) -> bool:
        return any(token.text == letter for token in self._free(given))

    def clocks(self, given: str) -> set[str]:
        """Those of t, k and n that a formula in time holds, and that no other given uses as a constant."""
        others = (other for other in self._texts if other not in self._timed)
        constants = {token.text for other in others for token in self._free(other)} - {"t"}
        return {token.text for token in self._free(given)} & set(CLOCKS) - constants

    def _is_index(self, letter: str, digits: str, given: str) -> bool:
        """Where the reader would see a product. i2 is a current beside letters such as R, and else 2i."""
        if letter == "i":
            letters = {token.text for tokens in self._tokens.values() for token in tokens}
            return given not in _COMPLEX and (digits == "0" or bool(letters & _PHYSICAL))
        return letter in ("t", *self._capitals) or (letter in ("k", "e") and digits == "0")

    def spelled_out(self, given: str, clock: tuple[str, str] | None = None) -> tuple[str, list[int]]:
        """The text with `wn` as `w_n` and one clock in place of another, and where each `_` was put."""
        text = self._texts[given]
        for token in self._free(given):
            if clock and token.text == clock[0]:
                text = text[: token.at] + clock[1] + text[token.at + 1 :]
        places = [
            digits.at
            for letter, digits in pairwise(self._tokens[given])
            if digits.text.isdigit() and not digits.spaced and self._is_index(letter.text, digits.text, given)
        ]
        for run in self._runs[given]:
            for first, second in pairwise(run.letters):
                if (first.text, second.text) in self._names and first.at not in places:
                    places.append(second.at)
        marks = dict.fromkeys(places, "_")
        for token in _bare(self._tokens[given]):
            if token.text == self._frequencies.get(given):
                marks |= dict.fromkeys((token.at, token.end), NOTHING)  # so that it is no part of a word
                text = text[: token.at] + "s" + text[token.end :] if token.text == "p" else text
        for place in sorted(marks, reverse=True):
            text = f"{text[:place]}{marks[place]}{text[place:]}"
        return text, [place + n for n, place in enumerate(sorted(marks))]

"""Which letters in the givens make one name, and which of them counts time. Only the givens decide."""

import re
from collections.abc import Collection, Iterator, Mapping
from itertools import pairwise

from ltigrade.errors import InputError, Unreadable
from ltigrade.notation.read.lexer import Token, tokenize
from ltigrade.notation.read.setting import Setting

CLOCKS = ("t", "k", "n")
_PRODUCTS = {"mg", "Mg", "ml", "Ml", "mr", "Mr"}
_TAKE_SUBSCRIPTS = {"w", "k", "omega", "tau"}  # as capitals do


def _tokens(text: str) -> list[Token]:
    try:
        return tokenize(text, Setting(parameters=None))
    except Unreadable:  # the parser will say where
        return []


def _runs(tokens: list[Token]) -> Iterator[tuple[list[Token], Token]]:
    """Letters that stand together, and the token after them. Subscripts and the e of e^t are left out."""
    run: list[Token] = []
    before = ""
    for token, after in pairwise(tokens):
        is_letter = token.kind == "name" and not (token.text == "e" and after.kind == "^")
        if run and not (is_letter and not token.spaced):
            yield run, token
            run = []
        if (
            is_letter
            and before != "_"
            and after.kind != "_"
            and not (after.kind == "number" and not after.spaced)
        ):
            run.append(token)
        before = "_" if before == "_" and token.text == "{" else token.kind
    if run:
        yield run, tokens[-1]


class Letters:
    """`timed` names the givens that are formulas in time, and `of_x` those that are formulas in x."""

    def __init__(self, texts: Mapping[str, str], timed: Collection[str], of_x: Collection[str]) -> None:
        self._texts, self._timed, self._of_x = texts, timed, of_x
        self._tokens = {name: _tokens(text) for name, text in texts.items()}
        self._runs = {name: [run for run, _ in _runs(tokens)] for name, tokens in self._tokens.items()}
        self._alone = {run[0].text for runs in self._runs.values() for run in runs if len(run) == 1}
        self._names = self._two_letter_names()

    def _two_letter_names(self) -> set[tuple[str, str]]:
        names = {
            (first.text, last.text)
            for tokens in self._tokens.values()
            for first, mark, last in zip(tokens, tokens[1:], tokens[2:], strict=False)
            if mark.kind == "_"
        }
        for given, runs in self._runs.items():
            variables = ("x", *CLOCKS[:2]) if given in self._of_x else CLOCKS if given in self._timed else ()
            for run in runs:
                for first, second in pairwise(token.text for token in run):
                    is_clock = second in variables and (first, second) not in (("w", "n"), ("omega", "n"))
                    if (
                        not is_clock
                        and (first, second) not in names
                        and self._is_name(first, second, given, variables)
                    ):
                        names.add((first, second))
        return names

    def _is_name(self, first: str, second: str, given: str, variables: tuple[str, ...]) -> bool:
        takes_subscript = first in _TAKE_SUBSCRIPTS or (first.isupper() and first not in ("I", "E"))
        if not takes_subscript or first in variables or len(second) > 1 or not second.islower():
            return False
        if first + second in _PRODUCTS or (second in "ij" and first in ("w", "omega")):
            return False
        if second in self._alone - set(CLOCKS) and first + second != "Ts":
            if first in self._alone or self._has_siblings(first):
                return first not in self._alone
            raise InputError(
                f"In the given {given}, '{first}{second}' could be one name, or {first} times the "
                f"{second} that the givens also hold. Write {first}_{second} or {first}*{second}."
            )
        return True

    def _has_siblings(self, first: str) -> bool:
        """Beside Kt, Kb is a name too, even where there is a b."""
        pairs = (pair for runs in self._runs.values() for run in runs for pair in pairwise(run))
        return any(a.text == first and b.text.islower() and b.text not in self._alone for a, b in pairs)

    def _free(self, given: str) -> Iterator[Token]:
        """The letters of a given that are no part of a longer name."""
        for run in self._runs[given]:
            paired = {
                n + d
                for n, (a, b) in enumerate(pairwise(run))
                if (a.text, b.text) in self._names
                for d in (0, 1)
            }
            yield from (token for n, token in enumerate(run) if n not in paired)

    def clocks(self, given: str) -> set[str]:
        """Those of t, k and n that a formula in time holds, and that no other given uses as a constant."""
        constants = {
            token.text for other in self._texts if other not in self._timed for token in self._free(other)
        }
        return {token.text for token in self._free(given)} & set(CLOCKS) - (constants - {"t"})

    def is_parameter(self, letter: str) -> bool:
        """Whether I is an inertia and not √-1, or E a voltage and not Euler's number."""
        everywhere = "\n".join(self._texts.values())
        if not any(token.text == letter for tokens in self._tokens.values() for token in tokens):
            return False
        if any(token.text == letter for token in self._tokens.get("assume", ())):
            return True
        if letter == "I":
            return bool(
                re.search(r"/\s*(?:\([^()]*)?(?<![a-z])I(?![a-z])|\}\{[^{}]*I|I_\{?[a-z]|EI", everywhere)
            )
        others = self._alone - {"E", "I", "e", "i", "j", "pi"} - set(CLOCKS)
        in_signal = any(token.text == "E" for given in self._timed for token in self._tokens.get(given, ()))
        return bool(others or in_signal) and not re.search(r"E\s*(?:\^|\*\*)", everywhere)

    def spelled_out(self, given: str, clock: tuple[str, str] | None = None) -> tuple[str, list[int]]:
        """The text with `wn` as `w_n` and one clock in place of another, and where each `_` was put."""
        text = self._texts[given]
        for token in self._free(given) if clock else ():
            if clock and token.text == clock[0]:
                text = text[: token.at] + clock[1] + text[token.at + 1 :]
        places: list[int] = []
        for run in self._runs[given]:
            for first, second in pairwise(run):
                if (first.text, second.text) in self._names and first.at not in places:
                    places.append(second.at)
        for place in reversed(places):
            text = f"{text[:place]}_{text[place:]}"
        return text, [place + n for n, place in enumerate(places)]

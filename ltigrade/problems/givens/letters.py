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
_NUMBERS = re.compile(r"[-\[\]0-9,; /]*")  # as most givens are
_PRODUCTS = re.compile(r"[mM](?:[glr]|g[lLhrd])|RLC")
# A capital takes any small letter as its subscript, and these take some.
_SUBSCRIPTS = {
    "w": "ndcpsr", "omega": "ndcpsr", "k": "pidvstefmc", "tau": "cdemps", "m": "cpsu", "l": "fr", "b": "s",
    "t": "d", "d": "t", "i": "LCR",
}  # fmt: skip
_PHYSICAL = set("mMlJgRCLk")
_COMPLEX = ("poles", "eigenvalue")  # givens in which i is never a current


class UnclearName(InputError):
    def __init__(self, given: str, doubt: str) -> None:
        super().__init__(given, doubt)
        self.given, self.doubt = given, doubt

    def __str__(self) -> str:
        return f"The given {self.given}: {self.doubt}"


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


def only_letter(text: str) -> str:
    """Of a formula that holds just one, its label and the constants aside."""
    found = {token.text for token in _tokens(text.rpartition("=")[2]) if token.kind == "name"} - {"e", "pi"}
    return min(found) if len(found) == 1 else ""


def holds_letter(text: str, letter: str) -> bool:
    """As no part of a longer name."""
    return letter in Letters({"": text}, (), ()).held("")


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


def _is_argument(tokens: list[Token], at: int) -> bool:
    """Whether a place lies in an exponent or in the argument of a function."""
    for n, (token, first) in enumerate(pairwise(tokens)):
        if token.at < at and (token.kind == "function" or (token.kind == "^" and first.kind != "number")):
            ends = (later for later in tokens[n + 2 :] if later.spaced or later.text in ("*", "+", "-"))
            if at < (tokens[first.partner] if first.kind == "open" else next(ends, tokens[-1])).at:
                return True
    return False


def called_at_a_time(text: str, names: Collection[str] = ()) -> Iterator[tuple[Token, bool]]:
    """The letters that stand as the σ of σ(t) does, and whether each is delayed, as in σ(t - 1).

    One of the `names` is none of them, nor is a label, a subscript, or the rate in exp(σ(t - 1)).
    """
    tokens = _tokens(text)
    for n, (letter, bracket, clock, after) in enumerate(zip(*(tokens[n:] for n in range(4)), strict=False)):
        is_called = letter.kind == "name" and bracket.kind == "open" and not bracket.spaced
        is_called &= letter.text not in ("u", "delta", "pi", *CLOCKS, *names) and letter.word not in names
        is_called &= len(letter.text) > 1 or len(letter.word) <= 2  # not the end of a word
        if is_called and clock.text in CLOCKS and (after.kind == "close" or after.text == "-"):
            is_label = any(token.kind == "=" for token in tokens[n:])
            if not (is_label or tokens[n - 1].kind == "_" or _is_argument(tokens, letter.at)):
                yield letter, after.text == "-"


class Letters:
    """`timed` names the givens that are formulas in time, and `of_x` those that are formulas in x.

    `discrete` is None where the formulas are left to settle that.
    """

    def __init__(
        self,
        texts: Mapping[str, str],
        timed: Collection[str],
        of_x: Collection[str],
        frequencies: Mapping[str, str | None] | None = None,
        discrete: bool | None = None,
    ) -> None:
        self._texts, self._timed, self._of_x, self._discrete = texts, timed, of_x, discrete
        self._frequencies = frequencies = frequencies or {}  # the variable of each fraction
        self._tokens = {
            name: [] if _NUMBERS.fullmatch(text) else _tokens(text) for name, text in texts.items()
        }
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
        for given in sorted(texts, key=lambda name: name in timed):  # the others settle a signal's names
            for run in self._runs[given]:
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

    def _looks_like_a_name(self, pair: tuple[str, str]) -> bool:
        first, second = pair
        is_capital = first.isupper() and (first not in "IE" or first in self._capitals)
        return len(second) == 1 and (second.islower() if is_capital else second in _SUBSCRIPTS.get(first, ""))

    def _is_name(self, pair: tuple[str, str], run: _Run, given: str) -> bool:
        first, second = pair
        if not self._looks_like_a_name(pair):
            return False
        if _PRODUCTS.fullmatch(run.word) or (first in ("t", "d") and len(run.letters) > 2):
            return False
        if pair == ("T", "s"):
            return True
        if given in self._timed and (first == "k" or second == "n") and self._has_time_only_in_names(given):
            return self._is_constant(pair, given)
        if (given in self._timed or given in self._of_x) and self._is_factor(pair, run, given):
            return False
        if second in self._alone - set(CLOCKS):
            if first in self._alone or self._has_siblings(first):
                return first not in self._alone
            raise UnclearName(
                given,
                f"'{first}{second}' could be one name, or {first} times the {second} that the givens also "
                f"hold. Write {first}_{second} or {first}*{second}.",
            )
        return True

    def _has_time_only_in_names(self, given: str) -> bool:
        """As wn^2 and 2kp have, but neither sin(wn) nor kp^k."""
        return all(
            any(self._looks_like_a_name(pair) for pair in run.pairs() if "k" in pair or "n" in pair)
            and all(token.text != "t" for token in run.letters)
            and not _is_argument(self._tokens[given], run.letters[0].at)
            for run in self._runs[given]
            if any(token.text in CLOCKS for token in run.letters)
        )

    def _is_constant(self, pair: tuple[str, str], given: str) -> bool:
        """A signal wn or kp is a constant in continuous time, and Kn a ramp in discrete time."""
        (first, second), discrete = pair, self._discrete
        others = (run for name in self._timed if name != given for run in self._runs[name])
        clocks = {token.text for run in others for token in run.letters} & {*CLOCKS}
        if discrete is None and (clocks or first.islower()):
            discrete = bool(clocks) and "t" not in clocks
        if discrete is None or (discrete and first.islower()):
            raise UnclearName(
                given,
                f"'{first}{second}' could be one name, or a product that grows with each step. Write "
                f"{first}_{second} or {first}*{second}.",
            )
        return not discrete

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

    def held(self, given: str) -> set[str]:
        return {token.text for token in self._free(given)}

    def clocks(self, given: str) -> set[str]:
        """Those of t, k and n that a formula in time holds, and that no other given uses as a constant."""
        constants = set().union(*(self.held(other) for other in self._texts if other not in self._timed))
        return self.held(given) & set(CLOCKS) - (constants - {"t"})

    def _is_index(self, letter: str, digits: str, given: str) -> bool:
        """Where the reader would see a product. i2 is a current beside letters such as R, and else 2i."""
        if letter == "i":
            letters = {token.text for tokens in self._tokens.values() for token in tokens}
            return given not in _COMPLEX and (digits == "0" or bool(letters & _PHYSICAL))
        return letter in ("t", *self._capitals) or (letter in ("k", "e") and digits == "0")

    def spelled_out(self, given: str, clock: str | None = None, variable: str = "t") -> tuple[str, list[int]]:
        """The text with `wn` as `w_n` and the variable in place of a `clock`, and where each `_` was put."""
        text = self._texts[given]
        for token in self._free(given):
            if token.text == clock:
                text = text[: token.at] + variable + text[token.at + 1 :]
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

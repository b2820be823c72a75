"""The smallest parts of a formula: numbers, names, LaTeX fractions and calls."""

import re
from abc import ABC, abstractmethod

from msgspec.structs import replace

from ltigrade.algebra.limits import MAX_DIGITS, too_many_digits
from ltigrade.errors import PastLimit, Unreadable
from ltigrade.notation.read.cursor import Cursor
from ltigrade.notation.read.lexer import Token
from ltigrade.notation.read.shapes import is_matrix
from ltigrade.notation.read.vocabulary import ARITY
from ltigrade.notation.tree import (
    Call,
    Grid,
    Name,
    Neg,
    Node,
    Number,
    Power,
    Product,
    Quotient,
    Sum,
    spelling,
)

_CONSTANTS = {"e": "e", "E": "e", "i": "i", "j": "i", "pi": "pi"}
_STEP_LETTERS = {"u", "U", "H", "theta", "sigma", "epsilon"}
_COMMON_FUNCTIONS = ("exp", "sqrt", "sin", "cos", "sinh", "cosh", "atan", "log", "delta", "step", "binomial")
_SCIENTIFIC = r"(.*?)(?:[eE]|\*\^)([+-]?\d+)"


class AtomParser(Cursor, ABC):
    bars: int
    saw_capital_i = False
    saw_decimal = False
    in_table = False
    raised = 0  # the depth in exponents
    in_call = 0

    @abstractmethod
    def sum(self) -> Node: ...

    @abstractmethod
    def function(self) -> Node: ...

    @abstractmethod
    def bracket(self) -> Node: ...

    @abstractmethod
    def arguments(self) -> list[Node]:
        """The comma-separated formulas in the bracket that comes next."""

    def atom(self, steps: bool = True) -> Node:
        """`steps` is off in a bare exponent, where `1(k)` is no step function."""
        kind = self.token.kind
        if kind == "number":
            if steps and self.at_unit_step():
                return self.call("step", self.take())
            return self.numeral()
        if kind == "name":
            return self._name()
        if kind == "open":
            return self.bracket()
        if kind == "function":
            return self.function()
        if kind == "frac" or kind == "binom":
            self.descend()
            at = self.take().at
            top, bottom = self.latex_argument(), self.latex_argument()
            self.depth -= 1
            return Quotient(top, bottom, at) if kind == "frac" else Call("binomial", (top, bottom), at)
        if kind == "|":
            return self._between_bars()
        raise self.unexpected(missing_operand=True)

    def latex_argument(self) -> Node:
        """A group or one character: `\\frac12` is a half."""
        token = self.token
        if token.kind == "number" and len(token.text) > 1 and token.text[:2].isdigit():
            self.token = replace(token, text=token.text[1:], at=token.at + 1)
            return Number(token.text[0], token.at)
        return self.atom(steps=False)

    def _between_bars(self) -> Node:
        opening = self.take()
        self.bars += 1
        inside = self.sum()
        self.bars -= 1
        if self.token.kind != "|":
            raise Unreadable(
                "This '|' is never closed. Write abs(…), or a matrix as [a, b; c, d].", opening.at
            )
        self.take()
        return Call("det" if is_matrix(inside, self.setting) else "abs", (inside,), opening.at)

    def at_unit_step(self) -> bool:
        if self.token.text != "1" or not self.setting.in_time:
            return False
        opening = self.peek()
        if opening.text not in ("(", "[") or opening.spaced or opening.divided:
            return False
        inside = self.tokens[self.index + 2 : opening.partner]
        shifted = len(inside) == 1 or (len(inside) > 2 and inside[1].kind in ("+", "-"))
        timed = [token.text == self.setting.variable for token in inside]
        if not (shifted and timed[0] and sum(timed) == 1 and self.tokens[opening.partner + 1].kind != "^"):
            return False
        # In an exponent or an argument, a step makes no sense.
        return not (self.raised or self.in_call or self.doubts.otherwise("step", self.token.at))

    def numeral(self) -> Node:
        token = self.take()
        text = token.text
        if len(text) > MAX_DIGITS:
            raise PastLimit(str(too_many_digits()), token.at)
        if text.isdigit():
            return Number(text, token.at)
        if re.fullmatch(r"[1-9]\d{0,2}\{,\}\d{3}", text) and not self.setting.decimal_comma:
            raise self.ambiguous(token.at, token.end, text.replace("{,}", ""), text.replace("{,}", "."))
        if "," in text and self.token.kind == "," and not self.peek().spaced and self.peek().kind == "number":
            raise Unreadable(
                "These commas could be decimal commas or part entries. Use semicolons.", token.at
            )
        text = text.replace("{,}", ".").replace(",", ".")
        self.saw_decimal = True
        suffix = ""
        if scientific := re.fullmatch(_SCIENTIFIC, text):
            text, exponent = scientific.groups()
            self._check_scientific(token, text, exponent)
            suffix = f"e{int(exponent)}"
        return Number(
            ("0" if text[0] == "." else "") + text + ("0" if text[-1] == "." else "") + suffix, token.at
        )

    def _check_scientific(self, token: Token, mantissa: str, exponent: str) -> None:
        if len(exponent) > 12 or abs(int(exponent)) > MAX_DIGITS:
            raise PastLimit(str(too_many_digits()), token.at)
        after = self.token
        if after.kind == "name" and not after.spaced and not self.setting.in_frequency:
            imaginary = after.text in ("i", "j")
            last = self.peek() if imaginary else after
            if not imaginary or (last.text == self.setting.variable and not last.spaced):
                rest = self.text[after.at : last.end]
                power = f"{mantissa}e^({exponent}{rest})" if rest != "e" else f"{mantissa}*e + ({exponent})*e"
                raise self.ambiguous(token.at, last.end, power, f"({token.text})*{rest}")

    def check_neighbours(self, left: Node) -> None:
        """Refuse two operands side by side that are unlikely to be a product."""
        before, token = self.previous, self.token
        if token.kind == "number" and not self.at_unit_step():
            raised = self.peek().kind == "^"
            if isinstance(left, Number) and before.kind == "number" and not raised:
                raise Unreadable(
                    "Two numbers stand side by side. Put a sign or a comma between them.", token.at
                )
            if isinstance(left, Name) and left.name not in ("i", "I") and not token.spaced and not raised:
                name, number = self.text[before.at : before.end], token.text
                if before.kind == "name":
                    raise self.ambiguous(before.at, token.end, f"{name}^{number}", f"{name}*{number}")
        elif token.kind == "frac" and isinstance(left, Number) and before.kind == "number":
            parts = [self.peek(n).text for n in range(1, 7)]
            if mixed := re.fullmatch(r"\{(\d{1,9})\}\{(\d{1,9})\}", "".join(parts)):
                top, bottom = mixed.groups()
                if int(top) < int(bottom) and not left.is_decimal:
                    readings = (f"({left.text} {sign} {top}/{bottom})" for sign in "+*")
                    raise self.ambiguous(before.at, self.peek(6).end, *readings)

    def _name(self) -> Node:
        token = self.take()
        name, setting = token.text, self.setting
        if name == setting.variable and not self._has_subscript(name):
            return Name(name, token.at)
        if name in _CONSTANTS and not setting.has_parameter(name) and not self._is_indexed(name):
            if name == "e" and self.token.kind != "^" and setting.in_time:
                self._check_lost_caret(token)
            return Name(_CONSTANTS[name], token.at)
        if not setting.has_parameter(name) and (call := self._lettered_function(token)):
            return call
        node = Name(name, token.at, self._subscript(token))
        if name == "I" and not (setting.has_parameter("I") or setting.has_parameter(spelling(node))):
            if self.in_table and node.subscript is None:
                return Name("i", token.at)  # an entry is a number
            self.saw_capital_i = True
        elif setting.parameters is None:
            if sum(len(t.text) == 1 for t in self._same_word(token)) > 2 and not setting.has_parameter(name):
                raise self._unknown(token)
        elif spelling(node) not in setting.parameters and not (
            node == Name("A", token.at) and setting.matrix_name
        ):
            raise self._unknown(token)
        return node

    def _has_subscript(self, name: str) -> bool:
        after = self.token
        return after.kind == "_" or (
            after.kind in ("number", "name")
            and not after.spaced
            and self.setting.has_parameter(f"{name}_{after.text}")
        )

    def _is_indexed(self, name: str) -> bool:
        """A current i_0 or a voltage e_a is no constant."""
        if self.token.kind == "_":
            return self.setting.parameters is None or any(
                known.startswith(f"{name}_") for known in self.setting.parameters
            )
        return self._has_subscript(name)

    def _same_word(self, token: Token) -> list[Token]:
        near = self.tokens[max(0, self.index - 4) : self.index + 3]
        return [other for other in near if len(other.word) > 1 and other.word is token.word]

    def _check_lost_caret(self, e: Token) -> None:
        """`2e-t` and `e(-2t)` are most likely e^(-t) and e^(-2t) with the caret lost."""
        following = [self.peek(n) for n in range(5)]
        pattern = "".join("#" if t.kind == "number" else " " if t.spaced else t.text[:1] for t in following)
        lost = re.match(rf"-#?{self.setting.variable}|\(-?#?{self.setting.variable}\)", pattern)
        if lost:
            end = following[lost.end() - 1].end
            rest = self.text[e.end : end]
            plain = f"e*{rest}" if rest[0] == "(" else f"exp(1) - {rest[1:]}"
            raise self.ambiguous(e.at, end, f"e^({rest.strip('()')})", plain)

    def _subscript(self, token: Token) -> Node | None:
        following, setting = self.token, self.setting
        if following.kind == "_":
            self.take()
            braced = self.token.text == "{"
            parts = self.tokens[self.index + 1 : self.token.partner] if braced else [self.token]
            if not parts or any(part.kind not in ("number", "name") for part in parts):
                raise self.unexpected(missing_operand=True)
            self.go_to(self.index + len(parts) + 2 * braced)
            index = "".join(part.text for part in parts)
            return Number(index) if index.isdigit() else Name(index)
        if following.spaced or following.kind not in ("number", "name"):
            return None
        fresh = setting.parameters is None and (following.text.isdigit() or token.word == "Ts")
        size = token.text == "I" and setting.square and following.text == str(setting.size)
        if (fresh and token.text != "I") or size or setting.has_parameter(f"{token.text}_{following.text}"):
            self.take()
            return Number(following.text) if following.kind == "number" else Name(following.text)
        return None

    def _lettered_function(self, token: Token) -> Node | None:
        """δ(k), u(t), δ_{k,1}, C(k, 2) and SymPy's S(1)."""
        name, opens = token.text, self.token.kind == "open"
        if name == "delta" and opens:
            return self.call("delta", token)
        if name == "delta" and self.token.kind == "_" and self.setting.in_time:
            self.take()
            braced = self.token.text == "{"
            if braced and self.token.partner == self.index + 3 and self.peek(2).kind in ("number", "name"):
                self.take()
                pair = [self.atom(steps=False), self.atom(steps=False)]
                self.take()
                return Call("delta", (Sum((pair[0], Neg(pair[1]))),), token.at)
            return self.call("delta", token) if braced else Call("delta", (self.atom(),), token.at)
        if (
            name in _STEP_LETTERS
            and self.setting.in_time
            and (self.setting.parameters is not None or name == "u")
        ):
            if name == "u" and self.token.kind == "_" and self.peek().text == "s":
                self.go_to(self.index + 2)
            return self.call("step", token) if self.token.kind == "open" else None
        if name in ("C", "S") and self.token.text == "(" and self.token.divided == (name == "C"):
            return self.call("binomial" if name == "C" else "same", token)
        return None

    def _unknown(self, token: Token) -> Unreadable:
        from difflib import get_close_matches

        setting = self.setting
        word = token.word if len(token.word) > 2 and token.word.isalpha() else token.text
        if len(word) > 2 and (close := get_close_matches(word.lower(), _COMMON_FUNCTIONS, n=1, cutoff=0.65)):
            cure = f"Did you mean {close[0]}(…)?"
        elif setting.parameters is None:
            cure = "Name a parameter with one letter or a Greek name, and write * for a product."
        else:
            letters = [*filter(None, [setting.variable]), *sorted(setting.parameters)]
            cure = f"Write the answer in terms of {', '.join(letters)}." if letters else "Use numbers only."
        at = min(other.at for other in [token, *self._same_word(token)]) if len(word) > 2 else token.at
        return Unreadable(f"'{word}' has no meaning in this problem. {cure}", at)

    def call(self, name: str, token: Token) -> Node:
        """A function with its bracketed arguments."""
        at = token.at
        if name == "unworked":
            typed = self.text[at : token.end]
            raise Unreadable(f"'{typed}' leaves the work undone. Work it out and give the result.", at)
        if name in ("matrix", "span"):
            return self.container(name)
        self.in_call += name in ("exp", "sin", "cos")
        given = self.arguments()
        self.in_call -= name in ("exp", "sin", "cos")
        return self.applied(name, given, token)

    def applied(self, name: str, given: list[Node], token: Token) -> Node:
        """The call in the tree's own few functions."""
        at = token.at
        if name in ("matrix", "span"):
            raise self.unexpected()
        if name == "diag" and len(given) == 1 and isinstance(given[0], Grid):
            cells = [cell for row in given[0].rows for cell in row]
            given = cells if len(cells) in (len(given[0].rows), len(given[0].rows[0])) else given
        if name in ("zeros", "ones") and isinstance(given[0], Grid):
            given = list(given[0].rows[0])
        least, most = ARITY.get(name, (1, 1))
        if not least <= len(given) <= most:
            count = f"{least} argument{'s' * (least > 1)}" if len(given) < least else f"at most {most}"
            raise Unreadable(f"'{self.text[at : token.end]}' takes {count}, not {len(given)}.", at)
        if len(given) == 1 and name in ("same", "rational"):
            return given[0]
        if name == "eye" and isinstance(given[0], Number):
            return Name("I", at, Number(given[0].text))
        if len(given) != 2:
            return Call(name, tuple(given), at)
        first, second = given
        if name == "log" and token.word != "Log":
            first, second = second, first  # only Mathematica puts the base first
        rewritten: dict[str, Node] = {
            "rational": Quotient(first, second, at),
            "power": Power(first, second, at),
            "complex": Sum((first, Product((second, Name("i"))))),
            "atan": Call("atan2", (second, first) if token.word == "ArcTan" else (first, second), at),
            "log": Quotient(Call("log", (second,), at), Call("log", (first,), at), at),
            "delta": Call("delta", (Sum((first, Neg(second))),), at),
        }
        derivative = name == "delta" and self.setting.variable != "k"
        if derivative or (
            name == "step"
            and self.setting.variable == "k"
            and not (isinstance(second, Number) and second.text == "1")
        ):
            raise Unreadable(f"Write {name}(…) with one argument.", at)
        return (
            Call(name, (first,), at)
            if name == "step"
            else rewritten.get(name, Call(name, (first, second), at))
        )

    @abstractmethod
    def container(self, name: str) -> Node:
        """The content of `Matrix(…)`, `array(…)` or `span{…}`."""

"""The grammar of one formula: sums, products written or implied, powers and functions."""

import re
from abc import ABC

from ltigrade.algebra.limits import MAX_TERMS
from ltigrade.errors import PastLimit, Unreadable
from ltigrade.notation.read.atoms import AtomParser
from ltigrade.notation.read.lexer import Token
from ltigrade.notation.read.shapes import is_matrix
from ltigrade.notation.read.vocabulary import INVERSES
from ltigrade.notation.tree import Call, Name, Neg, Node, Number, PlusMinus, Power, Product, Quotient, Sum

_STARTS_OPERAND = {"number", "name", "function", "open", "frac", "binom", "word"}
_CONTINUES_PRODUCT = {"*", "/", ".", "∠", "|", *_STARTS_OPERAND}
_POSTFIX = {"^", "!", "'", "°"}
_BINDS_TO_NUMERAL = {"open", *_POSTFIX}  # 1(t) may be a step
_DEGREE = Quotient(Name("pi"), Number("180"))
_DECIMAL = re.compile(r"\d*\.")


def _product(factors: list[Node]) -> Node:
    return factors[0] if len(factors) == 1 else Product(tuple(factors))


class FormulaParser(AtomParser, ABC):
    """`splitting` is set in a row whose entries are parted by spaces, and `bars` inside |…|."""

    splitting = False
    numbers_only = False  # only a number starts a new entry, as in a bare list of eigenvalues
    bars = 0
    pipe_divides = False
    in_environment = False
    last_either: int | None = None
    modes: dict[tuple[str, bool, bool, bool], Node]

    def sum(self) -> Node:
        self.descend()
        terms = [self._term()]
        while self.token.kind in ("+", "-", "±") and not self._sign_starts_entry():
            if self.token.kind == "+" and not self._plus_minus():
                self.take()
            terms.append(self._term())
            if len(terms) > MAX_TERMS:
                raise PastLimit(f"The sum passes the limit of {MAX_TERMS:,} terms.", self.token.at)
        self.depth -= 1
        return terms[0] if len(terms) == 1 else Sum(tuple(terms))

    def _plus_minus(self) -> bool:
        return self.setting.listing == "values" and self.peek().kind == "-" and not self.peek().spaced

    def _sign_starts_entry(self) -> bool:
        if not self.splitting or not self.token.spaced or self.peek().spaced or self.token.kind == "±":
            return False
        if self.token.kind == "+" and self._plus_minus():
            return False
        # NumPy pads a complex number as `-1. +2.j`.
        padded = _DECIMAL.match(self.previous.text) and _DECIMAL.match(self.peek().text)
        if padded and self.peek(2).text == "j" and not self.peek(2).spaced:
            return False
        return not self.doubts.otherwise("space", self.token.at)

    def _term(self) -> Node:
        kind = self.token.kind
        if kind not in ("-", "+", "±"):
            return self._product()
        self.descend()
        either = kind == "±"
        if kind == "+" and self._plus_minus():
            either = True
            self.take()
        sign = self.take()
        operand = self._term()
        self.depth -= 1
        if sign.text == "∓":  # shares its place with the ± that it is tied to
            return PlusMinus(Neg(operand), sign.at if self.last_either is None else self.last_either)
        if either:
            self.last_either = sign.at
            return PlusMinus(operand, sign.at)
        return Neg(operand) if kind == "-" else operand

    def _implies_product(self) -> bool:
        token = self.token
        if token.kind == "|":
            return not self.bars and not self.pipe_divides
        if token.kind not in _STARTS_OPERAND:
            return False
        if not (self.splitting and token.spaced):
            return True
        joins = self.numbers_only and (token.kind != "number" or self._after_lone_i())
        return joins != self.doubts.otherwise("space", token.at)

    def _after_lone_i(self) -> bool:
        """As in -2 ± j 3."""
        return self.previous.text in ("i", "j") and self.tokens[self.index - 2].kind in ("+", "-", "±")

    def _product(self) -> Node:
        start, depth = self.token.at, self.depth
        factors = [self.power()]
        while (token := self.token).kind in _CONTINUES_PRODUCT:
            if (token.kind == "*" and self.peek().kind != "newline") or (
                token.kind == "." and self._is_matrix_dot(factors[-1])
            ):
                self.take()
                factors.append(self._signed_power())
                self._refuse_entrywise(token, factors[-2], factors[-1])
            elif token.kind == "/":
                self.take()
                top, below = _product(factors), self.token
                bottom = self._signed_power()
                self._refuse_entrywise(token, bottom, bottom)
                if self._implies_product():
                    self._check_denominator(start, top, below, bottom)
                    if not self.token.spaced and self.doubts.otherwise("denominator", token.at):
                        bottom = Product((bottom, self.power()))
                factors = [Quotient(top, bottom, token.at)]
                self.descend()  # a/b/c nests without any bracket
            elif token.kind == "∠":
                self.take()
                factors.append(Call("exp", (Product((Name("i"), self._signed_power())),), token.at))
            elif self._implies_product():
                self.check_neighbours(factors[-1])
                factors.append(self.power())
            else:
                break
        self.depth = depth
        return _product(factors)

    def _is_matrix_dot(self, left: Node) -> bool:
        return is_matrix(left, self.setting) and self.peek().kind in ("open", "function", "name")

    def _refuse_entrywise(self, sign: Token, left: Node, right: Node) -> None:
        if (
            sign.text in (".*", "./", ".^")
            and is_matrix(left, self.setting)
            and is_matrix(right, self.setting)
        ):
            raise Unreadable(f"'{sign.text}' works entry by entry. Write the entries out.", sign.at)

    def _check_denominator(self, start: int, top: Node, below: Token, bottom: Node) -> None:
        """Something follows a denominator with no sign between: is it above the line or below?"""
        token = self.token
        if token.kind == "open" and token.divided:
            return None
        doubtful = self.setting.in_frequency
        if token.kind == "name" and not token.spaced:
            if token.text in ("i", "j"):
                doubtful |= self.setting.in_time and not self.raised
            elif token.text not in (self.setting.variable, "e", "pi", "I", "A"):
                plain = top.operand if isinstance(top, Neg) else top
                doubtful |= not (isinstance(plain, Number) and isinstance(bottom, Number))
        if doubtful:
            resume = self.index
            while self._implies_product():
                if is_matrix(self.power(), self.setting):
                    return self.go_to(resume)  # nobody divides by a matrix
            text, end = self.text, self.previous.end
            apart = f"({text[start : token.at].strip()})*{text[token.at : end]}"
            raise self.ambiguous(start, end, f"{text[start : below.at]}({text[below.at : end]})", apart)
        return None

    def _signed_power(self) -> Node:
        if self.token.kind not in ("-", "+"):
            return self.power()
        self.descend()
        negative = self.take().kind == "-"
        operand = self._signed_power()
        self.depth -= 1
        return Neg(operand) if negative else operand

    def power(self) -> Node:
        """A matrix repeats a few modes many times, so each is parsed, and later evaluated, just once."""
        if self.token.kind == "number" and self.tokens[self.index + 1].kind not in _BINDS_TO_NUMERAL:
            return self.numeral()
        end = self._end_of_mode()
        if not end:
            return self._power()
        key = (
            self.text[self.token.at : self.tokens[end - 1].end],
            bool(self.raised),
            self.in_environment,
            self.in_table,
        )
        if key in self.modes:
            self.go_to(end)
            return self.modes[key]
        node = self._power()
        if self.index == end:
            self.modes[key] = node
        return node

    def _end_of_mode(self) -> int:
        """The index after `f(…)`, `x^(…)` or `x^k` if one starts here and nothing can continue it, else 0."""
        token, tokens = self.token, self.tokens
        if self.setting.listing or token.kind not in ("number", "name", "function", "open"):
            return 0
        last = (token.partner if token.kind == "open" else self.index) + 1
        if token.kind != "function":
            if tokens[last].kind != "^":
                return 0
            last += 1
        if tokens[last].kind == "open":
            last = tokens[last].partner
        elif token.kind == "function" or tokens[last].text != self.setting.variable:
            return 0
        after = tokens[last + 1]
        in_doubt = (
            tokens[last].kind == "name"
            and not after.spaced
            and after.kind in ("+", "-", "/", "name", "open", "number")
        )
        return 0 if in_doubt or after.kind in _POSTFIX or after.kind == "_" else last + 1

    def _power(self) -> Node:
        first, start, depth = self.index, self.token.at, self.depth
        node = self.atom()
        while (kind := self.token.kind) in _POSTFIX:
            self.descend()
            sign = self.take()
            if kind == "^":
                node = self._raise(node, sign, start)
            elif kind == "°":
                node = Product((node, _DEGREE))
            elif kind == "!" and self.token.kind != "!":
                node = Call("factorial", (node,), sign.at)
            elif kind == "'" and is_matrix(node, self.setting):
                if sign.text == "'" and any(
                    t.text in ("i", "j", "I") for t in self.tokens[first : self.index]
                ):
                    raise Unreadable("With complex entries, ' may conjugate. Write ^T, or a column.", sign.at)
                node = Call("transpose", (node,), sign.at)
            else:
                raise Unreadable(f"'{sign.text}' cannot be read here. Write the value out.", sign.at)
        self.depth = depth
        return node

    def _raise(self, base: Node, sign: Token, start: int) -> Node:
        self._refuse_entrywise(sign, base, base)
        if is_matrix(base, self.setting):
            braced = self.token.text == "{" and self.token.partner == self.index + 2
            mark = self.peek(braced).text
            if mark in ("T", "t", "'") and mark != self.setting.variable:
                self.go_to(self.index + 1 + 2 * braced)
                return Call("transpose", (base,), sign.at)
        natural = type(base) is Name and base.name == "e"
        self.raised += 1
        first = self.index
        exponent = self._exponent(natural, start, constant_base=not isinstance(base, Name))
        exponent = self._perhaps_longer(exponent, first, sign, natural, not self._holds_variable(start))
        self.raised -= 1
        return Call("exp", (exponent,), sign.at) if natural else Power(base, exponent, sign.at)

    def _holds_variable(self, start: int) -> bool:
        """Whether what was read from this place on does."""
        for token in reversed(self.tokens[max(0, self.index - 40) : self.index]):
            if token.at < start or token.text == self.setting.variable:
                return token.at >= start
        return False

    def _perhaps_longer(self, exponent: Node, first: int, sign: Token, natural: bool, constant: bool) -> Node:
        """`e^-4(t - 3)`, `e^√2t`, `e^-t/2` and `2^k-1` may mean more than their exponents take in."""
        token, after, start = self.token, self.peek(), self.tokens[first].at
        is_apart = token.spaced and (self.splitting or token.text != "(")
        if not self.setting.in_time or is_apart or self.tokens[first].kind == "open":
            return exponent
        if not self._holds_variable(start):
            multiplies = natural and token.kind == "*" and after.text in (self.setting.variable, "(")
            timed = self.setting.variable in (after.text, self.peek(2).text * (after.kind == "number"))
            adds = token.kind in ("+", "-") and timed and not after.spaced
            goes_on = token.kind in _STARTS_OPERAND or multiplies or adds
            if (natural or constant) and goes_on and self.doubts.otherwise("exponent", sign.at):
                self.go_to(self.index + adds)
                factors = [] if adds else [exponent]
                while not self._holds_variable(start) and (self.token.kind == "*" or self._implies_product()):
                    self.go_to(self.index + (self.token.kind == "*"))
                    factors.append(self.atom(steps=False))
                term = Neg(_product(factors)) if adds and token.kind == "-" else _product(factors)
                return Sum((exponent, term)) if adds else term
        elif (
            token.kind in ("+", "-", "/", "*")[: 3 + natural]
            and after.kind == "number"
            and self.doubts.otherwise("exponent", sign.at)
        ):
            self.take()
            number = self.atom(steps=False)
            if token.kind == "*":
                return Product((exponent, number))
            return (
                Quotient(exponent, number)
                if token.kind == "/"
                else Sum((exponent, Neg(number) if token.kind == "-" else number))
            )
        return exponent

    def _exponent(self, natural: bool, start: int, constant_base: bool = False) -> Node:
        first = self.token
        if first.kind in ("-", "+"):
            self.descend()
            self.take()
            operand = self._exponent(natural, start, constant_base)
            self.depth -= 1
            return Neg(operand) if first.kind == "-" else operand
        factors = [self.atom(steps=False)]
        variable = self.setting.variable if self.setting.in_time else None
        if natural and first.kind in ("number", "name"):
            while self.previous.text != variable and not self.token.spaced and self._continues_exponent():
                factors.append(self.atom(steps=False))
        bare = first.kind == "number" or (natural and first.kind == "name")
        if bare and variable and self.previous.text != variable:
            self._check_exponent(start, natural, constant_base)
        if self.token.kind == "^" and self.peek().text != "T":
            self.descend()
            factors[-1] = self._raise(factors[-1], self.take(), first.at)
            self.depth -= 1
        return _product(factors)

    def _continues_exponent(self) -> bool:
        token = self.token
        if token.kind == "number":
            return self.previous.text in ("i", "j")
        step = token.text in ("u", "delta") and self.peek().kind == "open"
        return token.kind == "name" and token.text not in ("e", "A", "I") and not step

    def _check_exponent(self, start: int, natural: bool, constant_base: bool) -> None:
        """A bare constant is the exponent, and the variable comes next: `e^2 t`, `e^1/2t`, `3^2k`."""
        ahead = 2 if natural and self.token.kind == "/" and self.peek().kind == "number" else 0
        after = self.peek(ahead)
        if after.text != self.setting.variable or (after.spaced and (self.splitting or not natural)):
            return
        if natural or (constant_base and after.text == "k" and "k" not in self.text[start : after.at]):
            base, _, exponent = self.text[start : after.at].rpartition("^")
            if base:
                outside = f"({self.text[start : after.at].strip()})*{after.text}"
                raise self.ambiguous(start, after.end, f"{base}^({exponent}{after.text})", outside)

    def function(self) -> Node:
        token = self.take()
        name, base = token.text, None
        exponent: Node | None = None
        self.descend()
        if name == "sqrt" and self.token.text == "[" and self.text[token.at] == "\\":
            name, exponent = "same", Quotient(Number("1"), self.bracket())
        elif name == "log" and self.token.kind == "_":
            self.take()
            base = self.atom(steps=False)
        elif self.token.kind == "^":
            self.take()
            exponent = (
                self.latex_argument() if self.token.kind == "number" else self._exponent(False, token.at)
            )
        match exponent:
            case Neg(Number("1")) if name in INVERSES:
                name, exponent = INVERSES[name], None
            case Neg(Number("1")):
                raise Unreadable(f"'{name}^-1' could be an inverse or a reciprocal. Write it out.", token.at)
        if self.token.kind == "open" or name == "unworked":
            call = self.call(name, token)
        else:
            call = self.applied(name, [self._bare_argument(name, token)], token)
        self.depth -= 1
        if base is not None:
            call = Quotient(call, Call("log", (base,)), token.at)
        return call if exponent is None else Power(call, exponent, token.at)

    def _bare_argument(self, name: str, function: Token) -> Node:
        """`sin 2t` is sin(2t), but a root covers one number or letter."""
        if name in ("sqrt", "cbrt", "same", "det", "conj", "re", "im"):
            return self.atom(steps=False)
        first, timed = self.token, False
        factors: list[Node] = []
        while not factors or (self._implies_product() and self._continues_argument(timed)):
            before = self.index
            factors.append(self._signed_power())
            timed = timed or any(t.text == self.setting.variable for t in self.tokens[before : self.index])
        after = self.peek()
        halved = self.token.kind == "/" and after.kind == "number"
        if halved or (self.token.kind == "*" and not timed and after.text == self.setting.variable):
            head, inner = self.text[function.at : first.at].strip(), self.text[first.at : self.previous.end]
            rest = self.text[self.previous.end : after.end]
            raise self.ambiguous(function.at, after.end, f"{head}({inner}{rest})", f"{head}({inner}){rest}")
        return _product(factors)

    def _continues_argument(self, timed: bool) -> bool:
        token = self.token
        if token.kind == "name":
            step = token.text in ("u", "delta") and self.peek().kind == "open"
            second_time = timed and token.text == self.setting.variable
            return token.text not in ("e", "E", "A", "I") and not step and not second_time
        if timed:
            return token.kind == "frac" and self.peek(2).text == "pi"
        bracket = token.text == "(" and not token.divided and self.setting.in_time
        return bracket or token.kind == "frac" or token.text == "sqrt"

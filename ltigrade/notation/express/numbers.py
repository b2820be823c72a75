"""Numbers as summands: fractions, complex numbers, closed forms, and decimals for the rest."""

from functools import lru_cache
from typing import NamedTuple

from flint import acb, fmpq, fmpq_mpoly, fmpz

from ltigrade.algebra.numbers.rounded import Rounded
from ltigrade.algebra.numbers.scalars import (
    ONE,
    ZERO,
    Gaussian,
    Scalar,
    as_integer,
    ball,
    imaginary_part,
    is_zero,
    real_part,
    to_complex,
)
from ltigrade.algebra.numbers.symbolic import I_ATOM, Atom, Symbolic, atom, content, from_polynomials
from ltigrade.notation.express.decimals import decimal_numeral, decimals_in_force, rounded_numeral
from ltigrade.notation.express.summands import (
    Factors,
    Summand,
    bracketed,
    digits,
    positive_first,
    raised,
    times,
    total,
)
from ltigrade.notation.tree import Call, Name, Neg, Node, Number, Power

_I = Name("i")


@lru_cache(maxsize=1024)
def express_symbol(name: str) -> Name:
    letter, _, index = name.partition("_")
    return Name(letter, subscript=(Number if index.isdigit() else Name)(index) if index else None)


def express_number(x: Scalar | int | fmpz) -> Node:
    if type(x) is fmpq and x.q == 1:  # most entries are, and this is several times quicker
        text = digits(x.p)
        return Neg(Number(text[1:])) if text[0] == "-" else Number(text)
    return total(summands(x))


def summands(x: Scalar | int | fmpz) -> list[Summand]:
    """The terms of a number, the imaginary part last. Zero has none."""
    if type(x) is fmpq or type(x) is int or type(x) is fmpz:
        return [_weighed(Summand(fmpq(x)))] if x else []
    if type(x) is Gaussian:
        return [*summands(x.real), _weighed(Summand(x.imag, after=(_I,)))]
    if type(x) is Symbolic and (
        x.has_parameters or not ((decimals := decimals_in_force()) and decimals.rounds)
    ):
        real, imaginary = ([*map(_weighed, _real_summands(x, part))] for part in (False, True))
        return real + _imaginary(imaginary)
    if type(x) is Symbolic:
        parts = [ball(part) if type(part) is Symbolic else part for part in (real_part(x), imaginary_part(x))]
        return summands(parts[0]) + _imaginary(summands(parts[1]))
    if type(x) is acb or type(x) is Rounded:
        value = ball(x)
        return _decimal(acb(value.real)) + _imaginary(_decimal(acb(value.imag)))
    raise TypeError(f"A {type(x).__name__} has no formula.")


def _weighed(term: Summand) -> Summand:
    """With its weight as a decimal, if decimals are in force."""
    if (numeral := decimal_numeral(term.weight)) is None:
        return term
    return term._replace(weight=-ONE if term.weight < 0 else ONE, above=(numeral, *term.above))


def _imaginary(parts: list[Summand]) -> list[Summand]:
    """2i and (1/2)i, but iω and i√3, where an i behind would seem to be under the root."""
    match parts:
        case [Summand(weight, (Name() | Call(), *_) as above, ())] if weight.q == 1:
            return [Summand(weight, (_I, *above))]
    return times(parts, (_I,))


def _decimal(x: acb) -> list[Summand]:
    if is_zero(x):
        return []
    if whole := as_integer(x):
        return summands(whole)
    return [Summand(-ONE if x.real < 0 else ONE, (rounded_numeral(x.real),))]


class _Monomial(NamedTuple):
    weight: fmpq
    powers: tuple[int, ...]


def _monomials(polynomial: fmpq_mpoly) -> list[_Monomial]:
    return [_Monomial(weight, tuple(map(int, powers))) for powers, weight in polynomial.terms()]


def _real_summands(x: Symbolic, imaginary: bool) -> list[Summand]:
    """The real or the imaginary part of a closed form. Its denominator never holds i."""
    place = next((n for n, a in enumerate(x.atoms) if a.key == I_ATOM.key), None)
    if place is not None:
        part = {
            (*powers[:place], 0, *powers[place + 1 :]): weight
            for weight, powers in _monomials(x.numerator)
            if bool(powers[place]) == imaginary
        }
        half = from_polynomials(x.atoms, x.numerator.context().from_dict(part), x.denominator)
        if type(half) is not Symbolic:
            return summands(half)
        x = half
    elif imaginary:
        return []
    return _over_root(x) or _fraction(x.atoms, _monomials(x.numerator), _monomials(x.denominator))


def _over_root(x: Symbolic) -> list[Summand] | None:
    """m/√(b² - 4km), where the normal form has the root above the line and its square below."""
    for a in x.atoms:
        if a.kind == "sqrt" and type(a.arguments[0]) is Symbolic and len(x.denominator) > 1:
            top = x * atom("sqrt", *a.arguments)
            if type(top) is not Symbolic or len(top.denominator) < len(x.denominator):
                whole = bracketed(summands(top))
                return [whole._replace(below=(*whole.below, _atom(a)))]
    return None


def _divided(monomials: list[_Monomial], by: _Monomial) -> list[_Monomial]:
    return [
        _Monomial(weight / by.weight, tuple(m - n for m, n in zip(powers, by.powers, strict=True)))
        for weight, powers in monomials
    ]


def _common(monomials: list[_Monomial]) -> _Monomial:
    powers = tuple(map(min, zip(*(m.powers for m in monomials), strict=True)))
    return _Monomial(content([m.weight for m in monomials]), powers)


def _fraction(atoms: tuple[Atom, ...], top: list[_Monomial], bottom: list[_Monomial]) -> list[Summand]:
    shared = _common(bottom)
    top, bottom = _divided(top, shared), _divided(bottom, shared)
    if len(bottom) == 1 and any(a.kind == "exp" for a in atoms):
        terms = _sum(atoms, top)
        if not any(term.below for term in terms):
            return [_weight_in_front(term) for term in terms]
    outer = top[0] if len(top) == 1 else _common(top)
    if len(top) > 1:
        # An exponential stays in its term, where a negative power of it needs no fraction bar.
        powers = tuple(0 if a.kind == "exp" else n for a, n in zip(atoms, outer.powers, strict=True))
        outer = _Monomial(outer.weight, powers)
        if len(bottom) == 1 and (outer.weight.q == 1 or decimals_in_force()) and min(powers) >= 0:
            return _sum(atoms, top)
    result = _term(atoms, outer)
    if len(top) > 1:
        inner = bracketed(_sum(atoms, _divided(top, outer)))
        result = Summand(result.weight * inner.weight, result.above + inner.above, result.below)
    if len(bottom) > 1:
        inner = bracketed(_sum(atoms, bottom))
        result = Summand(result.weight * inner.weight, result.above, result.below + inner.above)
    return [result]


def _weight_in_front(term: Summand) -> Summand:
    """(5/6)e⁻², as in a signal. Above a fraction bar inside a matrix, an exponent is too small to read."""
    return term if term.weight.q == 1 else Summand(term.weight, after=term.above)


def _exponent(atoms: tuple[Atom, ...], powers: tuple[int, ...]) -> Scalar:
    return sum(
        (a.arguments[0] * n for a, n in zip(atoms, powers, strict=True) if n and a.kind == "exp"), ZERO
    )


def _sum(atoms: tuple[Atom, ...], monomials: list[_Monomial]) -> list[Summand]:
    """Slow exponentials before fast ones, plain terms before roots, and high powers before low."""

    def order(monomial: _Monomial) -> tuple[float, int, int]:
        used = [(a.kind, n) for a, n in zip(atoms, monomial.powers, strict=True) if n]
        degree = sum(n for kind, n in used if kind in ("parameter", "pi"))
        functions = sum(kind not in ("parameter", "pi", "exp") for kind, _ in used)
        return -to_complex(_exponent(atoms, monomial.powers)).real, functions, -degree

    terms = [_term(atoms, monomial) for monomial in sorted(monomials, key=order)]
    return terms if any(a.kind == "sqrt" for a in atoms) else positive_first(terms)


def _term(atoms: tuple[Atom, ...], monomial: _Monomial) -> Summand:
    """One product of atoms, with its exponentials merged into one and its roots into as few as is safe."""
    powers = {a.key: n for a, n in zip(atoms, monomial.powers, strict=True)}
    radicand: Scalar = ONE
    for a in atoms:
        if a.kind == "sqrt" and powers[a.key] == 1 and _is_plainly_positive(inner := a.arguments[0]):
            powers[a.key] = 0
            if type(inner) is Symbolic and powers[name := inner.atoms[0].key] < 0:
                powers[name] += 1  # √m/m is √(1/m)
                inner = ONE / inner
            radicand = radicand * inner
    letters = sorted((a for a in atoms if a.kind in ("pi", "parameter")), key=_letter_order)
    functions = [a for a in atoms if a.kind not in ("pi", "parameter", "exp")]
    above, below = (
        [tuple(f for a in group if powers[a.key] * side > 0 for f in raised(_atom(a), abs(powers[a.key])))
         for group in (letters, functions)]
        for side in (1, -1)
    )  # fmt: skip
    root: Factors = () if radicand is ONE else (Call("sqrt", (express_number(radicand),)),)
    front = root + above[0] if type(radicand) is fmpq else above[0] + root
    return Summand(
        monomial.weight, front + _growth(_exponent(atoms, monomial.powers)) + above[1], sum(below, ())
    )


def _letter_order(letter: Atom) -> tuple[bool, bool, bool]:
    """π first, then Greek letters, and a period last, as in 2πζωT."""
    return letter.kind != "pi", letter.key.startswith("T"), letter.key != "zeta"


def _is_plainly_positive(x: Scalar) -> bool:
    if type(x) is not Symbolic:
        return type(x) is fmpq and x > 0
    return len(x.atoms) == 1 and x.atoms[0].sign == 1 and x.numerator == x.numerator.context().gen(0)


def _growth(exponent: Scalar) -> Factors:
    """e^exponent, where e^(x·log b) is b^x."""
    if is_zero(exponent):
        return ()
    if type(exponent) is Symbolic and len(exponent.numerator) == 1:
        for a, degree in zip(exponent.atoms, exponent.numerator.degrees(), strict=True):
            if a.kind == "log" and degree == 1:
                power = exponent / atom("log", *a.arguments)
                return (Power(express_number(a.arguments[0]), express_number(power)),)
    return (Call("exp", (express_number(exponent),)),)


def _atom(of: Atom) -> Node:
    if of.kind == "parameter":
        return express_symbol(of.key)
    return Name("pi") if of.kind == "pi" else Call(of.kind, tuple(map(express_number, of.arguments)))

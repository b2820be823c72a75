"""Closed forms, for printing keys: quotients of polynomials in parameters, square roots and function values.

Verdicts use exact rationals and balls. With parameters, they ask here for a proof, or for where to look.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import reduce
from itertools import permutations
from typing import NamedTuple

from flint import acb, fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from ltigrade.algebra.limits import spend
from ltigrade.algebra.numbers.assumptions import Assumptions
from ltigrade.algebra.numbers.scalars import ONE, ZERO, Arithmetic, Gaussian, Scalar, ball, gaussian
from ltigrade.errors import InputError


class NoClosedForm(InputError):
    def __init__(self) -> None:
        super().__init__("This has no closed form in its parameters. Give the parameters numbers.")


class Atom(NamedTuple):
    """A `parameter`, `pi`, or a function (`sqrt`, `exp`, `sin`, …) of `arguments`. i is the root of -1."""

    depth: int  # an atom sorts after those in its arguments
    key: str
    kind: str
    arguments: tuple[Scalar, ...] = ()
    assumptions: Assumptions | None = None  # of a parameter

    @property
    def sign(self) -> int | None:
        """That which a parameter is assumed to have."""
        return self.assumptions.letter_signs[self.key] if self.assumptions else None

    @property
    def holds_parameters(self) -> bool:
        return any(type(x) is Symbolic and x.has_parameters for x in self.arguments)


class Notes(NamedTuple):
    """The closed forms whose sign a calculation depended on, and those that it took to be non-zero."""

    signs: list[Symbolic]
    zeros: list[Symbolic]


_notes: ContextVar[Notes | None] = ContextVar("notes", default=None)


@contextmanager
def noting(notes: Notes) -> Iterator[None]:
    token = _notes.set(notes)
    try:
        yield
    finally:
        _notes.reset(token)


def note_zero(x: object) -> None:
    if (notes := _notes.get()) is not None and type(x) is Symbolic and x.has_parameters:
        notes.zeros.append(x)


def note_sign(x: Scalar) -> None:
    if (notes := _notes.get()) is not None and type(x) is Symbolic and x.has_parameters:
        notes.signs.append(x)


I_ATOM = Atom(0, "sqrt(-1)", "sqrt", (-ONE,))


def atom(kind: str, *arguments: Scalar) -> Symbolic:
    for x in () if kind in ("exp", "sin", "cos") else arguments:
        note_sign(x)
    inner = [a for x in arguments if type(x) is Symbolic for a in x.atoms]
    depth = 1 + max((a.depth for a in inner), default=0)
    return _generator(Atom(depth, f"{kind}({', '.join(map(repr, arguments))})", kind, arguments), inner)


def parameter(name: str, assumptions: Assumptions | None = None) -> Symbolic:
    return _generator(Atom(0, name, "parameter", (), assumptions or Assumptions.customary(name)), ())


def in_parameters(x: Scalar, assumptions: Assumptions) -> tuple[fmpq_mpoly, fmpq_mpoly] | None:
    """The numerator and denominator of x, if they are polynomials in the assumptions' names."""
    ring = assumptions.ring
    if type(x) is fmpq:
        return ring.constant(x), ring.constant(1)
    if type(x) is not Symbolic or any(
        a.kind != "parameter" or a.key not in assumptions.names for a in x.atoms
    ):
        return None
    letters = [ring.gen(assumptions.names.index(a.key)) for a in x.atoms]
    return x.numerator.compose(*letters, ctx=ring), x.denominator.compose(*letters, ctx=ring)


def _generator(new: Atom, inner: Iterable[Atom]) -> Symbolic:
    # A root brings its radicand's atoms along, since its square is written in them.
    atoms = _union(inner if new.kind == "sqrt" else (), (new,))
    ring = _ring(len(atoms))
    return Symbolic(atoms, ring.gen(len(atoms) - 1), ring.constant(1))


def _ring(count: int) -> fmpq_mpoly_ctx:
    return fmpq_mpoly_ctx.get(("x", count), "lex")


def _union(first: Iterable[Atom], second: Iterable[Atom]) -> tuple[Atom, ...]:
    return tuple(sorted({a.key: a for a in (*first, *second)}.values(), key=lambda a: a[:2]))


def _moved(polynomial: fmpq_mpoly, old: tuple[Atom, ...], new: tuple[Atom, ...]) -> fmpq_mpoly:
    places = {a.key: index for index, a in enumerate(old)}
    picks = [places.get(a.key) for a in new]
    spend(len(polynomial) * (1 + len(new)))
    return _ring(len(new)).from_dict(
        {tuple(0 if p is None else powers[p] for p in picks): c for powers, c in polynomial.terms()}
    )


def over_atoms(x: Scalar | int, atoms: tuple[Atom, ...]) -> tuple[fmpq_mpoly, fmpq_mpoly]:
    """The numerator and denominator of x, as polynomials in `atoms`."""
    ring = _ring(len(atoms))
    if type(x) is Symbolic:
        if len(x.atoms) == len(atoms):
            return x.numerator, x.denominator
        return _moved(x.numerator, x.atoms, atoms), _moved(x.denominator, x.atoms, atoms)
    if type(x) is Gaussian:
        return ring.gen([a.key for a in atoms].index(I_ATOM.key)) * x.imag + x.real, ring.constant(1)
    if isinstance(x, (acb, Arithmetic)):
        raise TypeError(f"A {type(x).__name__} has no place in a closed form.")
    return ring.constant(x), ring.constant(1)


def shared_atoms(*numbers: Scalar | int) -> tuple[Atom, ...]:
    own = (a for x in numbers if type(x) is Symbolic for a in x.atoms)
    return _union(own, (I_ATOM,) if any(type(x) is Gaussian for x in numbers) else ())


def _times(first: fmpq_mpoly, second: fmpq_mpoly) -> fmpq_mpoly:
    spend(1 + len(first) * len(second) // 2)
    return first * second


def _halves(polynomial: fmpq_mpoly, index: int, square: fmpq_mpoly) -> tuple[fmpq_mpoly, fmpq_mpoly]:
    """(p, q) with polynomial = p + q·r, for the root r that is generator `index`."""
    ring = polynomial.context()
    halves = [ring.constant(0), ring.constant(0)]
    by_power: dict[int, dict[tuple[int, ...], fmpq]] = {}
    spend(len(polynomial) * 2)
    for powers, coefficient in polynomial.terms():
        by_power.setdefault(int(powers[index]), {})[(*powers[:index], 0, *powers[index + 1 :])] = coefficient
    for power, terms in by_power.items():
        halves[power % 2] += _times(ring.from_dict(terms), square ** (power // 2))
    return halves[0], halves[1]


def _by_pythagoras(polynomial: fmpq_mpoly, atoms: tuple[Atom, ...]) -> fmpq_mpoly:
    """With cos² + sin² = 1 used wherever that leaves fewer terms."""
    waves = [(n, a.key[3:]) for n, a in enumerate(atoms) if a.kind in ("sin", "cos")]
    for (index, angle), (other, its_angle) in permutations(waves, 2):
        if angle == its_angle and polynomial.degrees()[index] > 1:
            ring = polynomial.context()
            even, odd = _halves(polynomial, index, 1 - ring.gen(other) ** 2)
            polynomial = min(polynomial, even + odd * ring.gen(index), key=len)
    return polynomial


def with_either_wave(x: Symbolic) -> Scalar:
    """The same number, in which 1 - cos² may have become sin², and the other way round."""
    partners = (
        atom(kind, *a.arguments) for a in x.atoms if a.kind in ("sin", "cos") for kind in ("sin", "cos")
    )
    atoms = shared_atoms(x, *partners)
    return from_polynomials(atoms, *over_atoms(x, atoms)) if len(atoms) > len(x.atoms) else x


def from_polynomials(atoms: tuple[Atom, ...], top: fmpq_mpoly, bottom: fmpq_mpoly | None = None) -> Scalar:
    """top/bottom in lowest terms, with no root squared or below the line, as the simplest kind of number."""
    spend(30)
    ring = _ring(len(atoms))
    bottom = ring.constant(1) if bottom is None else bottom
    for index in reversed(range(len(atoms))):
        if atoms[index].kind == "sqrt" and (top.degrees()[index] > 1 or bottom.degrees()[index] > 0):
            root, square = ring.gen(index), over_atoms(atoms[index].arguments[0], atoms)[0]
            (a, b), (c, d) = _halves(top, index, square), _halves(bottom, index, square)
            if d.is_zero():
                top, bottom = a + b * root, c
            else:
                top = _times(a, c) - _times(b, d) * square + (_times(b, c) - _times(a, d)) * root
                bottom = _times(c, c) - _times(d, d) * square
    top, bottom = _by_pythagoras(top, atoms), _by_pythagoras(bottom, atoms)
    if bottom.is_zero():
        raise NoClosedForm
    if top.is_zero():
        return ZERO
    spend(len(top) * len(bottom))
    common = top.gcd(bottom)
    common *= (bottom / common).leading_coefficient()
    top, bottom = top / common, bottom / common
    used = [a for a, m, n in zip(atoms, top.degrees(), bottom.degrees(), strict=True) if m > 0 or n > 0]
    if all(a.key == I_ATOM.key for a in used):
        parts = {any(powers): c for powers, c in top.terms()}
        return gaussian(parts.get(False, ZERO), parts.get(True, ZERO))
    kept = _union(used, shared_atoms(*(a.arguments[0] for a in used if a.kind == "sqrt")))
    if len(kept) < len(atoms):
        top, bottom = _moved(top, atoms, kept), _moved(bottom, atoms, kept)
    result = Symbolic(kept, top, bottom)
    # Function values obey identities (sin 2x = 2 sin x cos x) that polynomials do not know.
    hides_zero = len(top) > 1 and any(a.kind not in ("parameter", "sqrt", "pi") for a in kept)
    return ZERO if hides_zero and result.ball().contains(0) and result.ball(1).contains(0) else result


def common_denominator(numbers: Iterable[Scalar]) -> Scalar:
    """A factor that leaves no atom below the line in any of these."""
    scale: Scalar = ONE
    for x in numbers:
        if type(scaled := x * scale) is Symbolic:
            scale *= from_polynomials(scaled.atoms, scaled.denominator)
    return scale


def content(numbers: Iterable[Scalar]) -> fmpq:
    """The positive rational that leaves coprime integers above the line. Balls and decimals do not count."""
    weights: list[fmpq] = []
    for x in numbers:
        if type(x) is fmpq:
            weights.append(x)
        elif type(x) is Gaussian:
            weights += x.real, x.imag
        elif type(x) is Symbolic:
            weights += x.numerator.coeffs()
    return reduce(fmpq.gcd, weights, ZERO)


class Symbolic(Arithmetic):
    """A closed form that is not a Gaussian rational. Parameters count as real."""

    __slots__ = ("atoms", "denominator", "numerator")

    def __init__(self, atoms: tuple[Atom, ...], numerator: fmpq_mpoly, denominator: fmpq_mpoly) -> None:
        self.atoms = atoms
        self.numerator = numerator
        self.denominator = denominator

    def _combine(self, other: Scalar | int, adding: bool) -> Scalar:
        if type(other) is acb:
            return self.constant() + other if adding else self.constant() * other
        if type(other) not in (Symbolic, fmpq, Gaussian, int):
            return NotImplemented  # type: ignore[no-any-return]  # it is passed on by an operator
        atoms = shared_atoms(self, other)
        (a, b), (c, d) = over_atoms(self, atoms), over_atoms(other, atoms)
        return from_polynomials(atoms, _times(a, d) + _times(c, b) if adding else _times(a, c), _times(b, d))

    def __add__(self, other: Scalar | int) -> Scalar:
        return self._combine(other, adding=True)

    def __mul__(self, other: Scalar | int) -> Scalar:
        return self._combine(other, adding=False)

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> Symbolic:
        return Symbolic(self.atoms, -self.numerator, self.denominator)

    def __rtruediv__(self, other: Scalar | int) -> Scalar:
        return from_polynomials(self.atoms, self.denominator, self.numerator) * other

    def __repr__(self) -> str:
        return f"({self.numerator})/({self.denominator}) in {[a.key for a in self.atoms]}"

    def is_zero(self) -> bool:
        note_zero(self)
        return False

    def is_positive(self) -> bool:
        """At the first probe."""
        note_sign(self)
        return super().is_positive()

    def height_bits(self) -> int:
        return max(c.height_bits() for c in (*self.numerator.coeffs(), *self.denominator.coeffs()))

    def conjugate(self) -> Symbolic:
        """The same form with -i for i."""
        generators = self.numerator.context().gens()
        flipped = [-g if a.key == I_ATOM.key else g for a, g in zip(self.atoms, generators, strict=True)]
        return Symbolic(self.atoms, self.numerator.compose(*flipped), self.denominator)

    @property
    def has_parameters(self) -> bool:
        return any(a.kind == "parameter" or a.holds_parameters for a in self.atoms)

    def constant(self) -> acb:
        if self.has_parameters:
            raise NoClosedForm
        return self.ball()

    def ball(self, index: int = 0) -> acb:
        """The value with every parameter at its probe of this index."""
        values = [_atom_ball(a, index) for a in self.atoms]

        def evaluate(polynomial: fmpq_mpoly) -> acb:
            spend(len(polynomial) * len(values))
            total = acb(0)
            for powers, coefficient in polynomial.terms():
                term = acb(coefficient)
                for value, power in zip(values, powers, strict=True):
                    term *= value ** int(power)
                total += term
            return total

        return evaluate(self.numerator) / evaluate(self.denominator)


def _atom_ball(of: Atom, index: int) -> acb:
    if of.assumptions:
        return acb(of.assumptions.probes[index][of.assumptions.names.index(of.key)])
    if of.kind == "pi":
        return acb.pi()
    values = [x.ball(index) if type(x) is Symbolic else ball(x) for x in of.arguments]
    if of.kind == "atan2":
        return acb((values[1] + values[0] * acb(0, 1)).arg())
    if of.kind == "abs":
        return acb(abs(values[0]))
    result: acb = getattr(values[0], of.kind)()
    return result

"""Where a calculation with parameters may go another way: the polynomials whose signs it depended on."""

from collections.abc import Iterable

from flint import fmpq, fmpq_mpoly

from ltigrade.algebra.limits import spend
from ltigrade.algebra.numbers.assumptions import Assumptions, as_fraction
from ltigrade.algebra.numbers.domain import known_sign
from ltigrade.algebra.numbers.scalars import ONE, ZERO, Scalar, ball, is_real
from ltigrade.algebra.numbers.symbolic import Atom, Symbolic, from_polynomials


class Switches:
    """The irreducible factors of some closed forms. It is not `complete` if one was no polynomial."""

    def __init__(self, assumptions: Assumptions, numbers: Iterable[Symbolic]) -> None:
        self._assumptions = assumptions
        self._found: dict[str, fmpq_mpoly] = {}
        self.complete = True
        for x in {repr(x): x for x in numbers}.values():
            self._add(x.atoms, x.numerator)
            self._add(x.atoms, x.denominator)

    @property
    def polynomials(self) -> list[fmpq_mpoly]:
        return sorted(self._found.values(), key=lambda p: (len(p), p.total_degree(), str(p)))

    def _add(self, atoms: tuple[Atom, ...], polynomial: fmpq_mpoly, is_norm: bool = False) -> None:
        spend(100 * len(polynomial))
        for factor, _ in polynomial.factor()[1]:
            x = from_polynomials(atoms, factor)
            if type(x) is not Symbolic or not x.has_parameters:
                continue
            used = [a for a, degree in zip(x.atoms, x.numerator.degrees(), strict=True) if degree > 0]
            functions = [a for a in used if a.kind != "parameter" and a.holds_parameters]
            if not is_norm and any(a.kind == "sqrt" for a in used) and (len(factor) > 1):
                # Its zeros are among those of the product with its conjugates.
                if type(inverse := ONE / x) is Symbolic:
                    self._add(inverse.atoms, inverse.denominator, is_norm=True)
            elif functions:
                # sqrt(a) has no zero that its argument does not show, and exp(a) + 1 has none at all.
                is_root = len(factor) == 1 and functions[0].kind in ("sqrt", "abs")
                waves = any(a.kind in ("sin", "cos", "log", "atan", "atan2") for a in functions)
                self.complete &= is_root or (not waves and known_sign(x) is not None)
            else:
                found = self._in_parameters(x)
                self._found[str(found)] = found

    def _in_parameters(self, x: Symbolic) -> fmpq_mpoly:
        """With π and other constants as near fractions."""
        ring, names = self._assumptions.ring, self._assumptions.names
        generators = x.numerator.context().gens()
        values = [
            ring.gen(names.index(atom.key))
            if atom.kind == "parameter"
            else ring.constant(_near(from_polynomials(x.atoms, generator)))
            for atom, generator in zip(x.atoms, generators, strict=True)
        ]
        found = x.numerator.compose(*values, ctx=ring)
        return found / found.leading_coefficient()


def _near(x: Scalar) -> fmpq:
    return as_fraction(ball(x).real) if is_real(x) else ZERO

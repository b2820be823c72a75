"""All real solutions of a model's conditions, by substitution and by cases, as one works by hand.

Every move keeps the set of solutions, so what is left at the end is complete. Where none applies, or a curve
is left, the problem is refused.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from copy import copy
from functools import reduce
from itertools import combinations, islice
from math import prod
from operator import add
from typing import Literal, NamedTuple, TypeAlias, cast

from flint import fmpq, fmpq_mpoly, fmpz_mpoly, fmpz_mpoly_ctx, fmpz_mpoly_vec

from ltigrade.algebra.elementary import Elementary
from ltigrade.algebra.forms.polynomial import Polynomial
from ltigrade.algebra.forms.roots import factors, roots
from ltigrade.algebra.limits import spend
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.linear.point_sets import MAX_FAMILIES, PointFamily, simplest
from ltigrade.algebra.numbers.domain import Domain, known_sign
from ltigrade.algebra.numbers.scalars import HALF, ONE, ZERO, Scalar, as_integer, is_real, same, sign
from ltigrade.algebra.numbers.symbolic import Symbolic, atom
from ltigrade.errors import Undecided
from ltigrade.notation.express import express, express_factored
from ltigrade.notation.express.families import counter_names, multiple
from ltigrade.notation.express.summands import product
from ltigrade.notation.formula import formula
from ltigrade.notation.tree import Items, Node, Number, Power, Relation
from ltigrade.notation.write.plain import to_plain
from ltigrade.problems.solutions.writing import added, combination, equation
from ltigrade.problems.types.nonlinear_systems.model import NonlinearModel
from ltigrade.problems.types.nonlinear_systems.polynomials import Link, Polynomials, Powers, unproved

MoveKind = Literal[
    "solve", "roots", "factors", "invert", "identity", "squares", "eliminate", "impossible", "undefined",
    "free",
]  # fmt: skip
_BASIS_LIMITS = (40, 150, 1500)  # polynomials, their terms, and bits


class Move(NamedTuple):
    """What was done with an equation, and each case that came of it, with the moves made there."""

    kind: MoveKind
    equation: Node
    cases: tuple[tuple[Node, list[Move]], ...] = ()


class _Case:
    """A pivot is linear in its unknown, with a constant coefficient. No other polynomial holds that one."""

    def __init__(self, system: Polynomials, parameters: frozenset[str]) -> None:
        self.system, self.gen = system, system.ring.gen
        self.names = system.names | dict(zip(system.counters, counter_names(3, parameters) * 3, strict=False))
        self.constants = system.constants
        self.equations = list(map(self.constants.cleaned, system.equations))
        self.divisors = list(map(self.constants.cleaned, system.divisors))
        self.pivots: dict[int, fmpq_mpoly] = {}
        self.links = list(system.links)  # those whose argument and value are not yet tied together
        self.counted = 0
        self.tried: frozenset[str] = frozenset()
        self.moves: list[Move] = []
        for link, definition in zip(system.links, system.definitions, strict=True):
            self.pivot(link.argument, self.reduced(definition))

    def branch(self) -> _Case:
        other = copy(self)
        other.constants, other.moves = self.constants.copy(), []
        return other

    def unknowns(self, polynomial: fmpq_mpoly, counters: bool = False) -> list[int]:
        stop = self.system.counters.stop if counters else self.system.states.stop
        return [n for n, degree in enumerate(polynomial.degrees()[:stop]) if degree > 0]

    def resultant(self, first: fmpq_mpoly, second: fmpq_mpoly, unknown: int) -> fmpq_mpoly:
        m, n = (int(p.degrees()[unknown]) for p in (first, second))
        degrees = (
            int(a) * n + int(b) * m + 1 for a, b in zip(first.degrees(), second.degrees(), strict=True)
        )
        spend(m * n * min(len(first) ** n * len(second) ** m, prod(degrees) // (2 * m * n + 1)))
        return self.constants.cleaned(first.resultant(second, unknown))

    def _without(self, polynomial: fmpq_mpoly, unknown: int, pivot: fmpq_mpoly) -> fmpq_mpoly:
        return self.resultant(polynomial, pivot, unknown) if polynomial.degrees()[unknown] > 0 else polynomial

    def reduced(self, polynomial: fmpq_mpoly) -> fmpq_mpoly:
        return reduce(
            lambda p, item: self._without(p, *item), self.pivots.items(), self.constants.cleaned(polynomial)
        )

    def pivot(self, unknown: int, pivot: fmpq_mpoly) -> None:
        self.equations = [self._without(p, unknown, pivot) for p in self.equations]
        self.divisors = [self._without(p, unknown, pivot) for p in self.divisors]
        self.pivots = {n: self._without(p, unknown, pivot) for n, p in self.pivots.items()} | {unknown: pivot}

    def solvable_for(self, polynomial: fmpq_mpoly) -> list[int]:
        return [
            n for n in self.unknowns(polynomial) if not self.unknowns(polynomial.derivative(n), counters=True)
        ]

    def adopt(self, polynomial: fmpq_mpoly) -> None:
        """Take it to vanish. Where that gives an unknown outright, no move is needed."""
        polynomial = self.reduced(polynomial)
        if len(self.unknowns(polynomial)) == 1 and (solvable := self.solvable_for(polynomial)):
            self.pivot(solvable[0], polynomial)
        else:
            self.equations = [*self.equations, polynomial]

    def fix(self, unknown: int, value: Scalar) -> None:
        self.adopt(self.gen(unknown) - self.constants.letter(value))

    def solved(self, unknown: int, pivot: fmpq_mpoly) -> dict[Powers, Scalar]:
        terms = self.constants.coefficients(pivot)
        scale = next(c for powers, c in terms.items() if powers[unknown])
        return {powers: -c / scale for powers, c in terms.items() if not powers[unknown]}

    def line(self, unknown: int) -> dict[int | None, Scalar] | None:
        """An unknown as a constant, under None, plus multiples of others. None if it is not of degree 1."""
        if unknown not in self.pivots:
            return {unknown: ONE}
        terms = self.solved(unknown, self.pivots[unknown])
        if any(sum(powers) > 1 for powers in terms):
            return None
        return {powers.index(1) if any(powers) else None: c for powers, c in terms.items()}

    def number(self, unknown: int, period: Scalar | None = None) -> Scalar | None:
        """Its value, if that is known up to whole periods."""
        if (line := self.line(unknown)) is None:
            return None
        moves = ((n, c) for n, c in line.items() if n is not None)
        is_known = all(
            period is not None and n in self.system.counters and as_integer(c / period) for n, c in moves
        )
        return line.get(None, ZERO) if is_known else None

    def in_one(self, polynomial: fmpq_mpoly, unknown: int) -> Polynomial:
        by_power = {powers[unknown]: c for powers, c in self.constants.coefficients(polynomial).items()}
        return Polynomial(by_power.get(n, ZERO) for n in range(max(by_power) + 1))

    def is_bound(self, link: Link) -> bool:
        polynomials = (*self.equations, *self.pivots.values(), *self.divisors)
        return any(p.degrees()[n] > 0 for p in polynomials for n in link.results)

    def written(self, terms: dict[Powers, Scalar]) -> Node:
        def term(powers: Powers, c: Scalar) -> Node:
            if sum(powers) == 1 and (n := powers.index(1)) in self.system.counters:
                return multiple(c, self.names[n])
            nodes = [
                self.names[n] if powers[n] == 1 else Power(self.names[n], Number(str(powers[n])))
                for n in order
                if powers[n]
            ]
            return combination([(c, product(nodes) if nodes else None)])

        order = [*self.system.states, *self.system.counters, *range(self.system.states.start)]
        return added(term(*item) for item in terms.items())

    def stated(self, polynomial: fmpq_mpoly) -> Relation:
        upright = polynomial if polynomial.leading_coefficient() > 0 else -polynomial
        return Relation((self.written(self.constants.coefficients(upright)), Number("0")), ("=",))


_Outcome: TypeAlias = tuple[
    MoveKind | None, Node, Sequence[tuple[Node, _Case]]
]  # with no kind, the move goes without saying


def _angle(function: str, x: Scalar, domain: Domain) -> Scalar:
    """The arcsine or the arccosine, unless that is a multiple of π or the arctangent of a plainer number."""
    angle = domain.asin(x)
    if type(angle) is not Symbolic or all(type(y) is fmpq for a in angle.atoms for y in a.arguments):
        return angle if function == "sin" else domain.pi() * HALF - angle
    return -atom("asin", -x) if function == "sin" and known_sign(x) == -1 else atom(f"a{function}", x)


def _preimages(function: str, value: Scalar, domain: Domain) -> list[Scalar]:
    """The arguments at which a function has this value: for the sine and the cosine, within one period."""
    match function:
        case "sin" | "cos" if sign(1 - value * value) >= 0:
            angle = _angle(function, value, domain)
            pair = [angle, domain.pi() - angle if function == "sin" else -angle]
            return pair[: 1 if same(value * value, ONE) else 2]
        case "sqrt" if sign(value) >= 0:
            return [value * value]
        case "abs" if sign(value) >= 0:
            return [value, -value][: 1 + sign(value)]
        case "exp" if sign(value) > 0:
            return [domain.log(value)]
        case "log":
            return [domain.exp(value)]
        case "tanh" if sign(1 - value * value) > 0:
            return [domain.log((1 + value) / (1 - value)) * HALF]
        case "atan" if sign(domain.pi() * HALF - domain.modulus(value)) > 0:
            return [domain.sin(value) / domain.cos(value)]
    return []


class CaseAnalysis:
    """`families` are the solutions, and `moves` the way to them. Raises `InputError`."""

    def __init__(self, model: NonlinearModel, parameters: frozenset[str]) -> None:
        self.domain, self.system = model.domain, Polynomials(model)
        start = _Case(self.system, parameters)
        self.moves = start.moves
        try:
            found = list(islice(self._solutions(start), 3 * MAX_FAMILIES))  # cases may overlap
        except Undecided:
            raise unproved("its numbers grow too large to be told apart") from None
        if len(found) == 3 * MAX_FAMILIES or len(families := simplest(found)) > MAX_FAMILIES:
            raise unproved(f"they pass the limit of {MAX_FAMILIES}")
        self.families = families

    def _solutions(self, case: _Case) -> Iterator[PointFamily]:
        tactics = (self._evaluate, self._solve, self._roots, self._factors, self._invert, self._identity)
        while not self._is_empty(case):
            spend(200)
            outcome = next(
                filter(None, (move(case) for move in (*tactics, self._squares, self._eliminate))), None
            )
            if outcome is None:
                yield self._family(case)
                return
            kind, subject, branches = outcome
            if len(branches) != 1:
                case.moves.append(
                    Move(kind or "undefined", subject, tuple((fact, b.moves) for fact, b in branches))
                )
                for _, branch in branches:
                    yield from self._solutions(branch)
                return
            (fact, following), moves = branches[0], case.moves
            moves += [Move(kind, subject, ((fact, []),))] if kind else []
            case, following.moves = following, moves

    @staticmethod
    def _is_empty(case: _Case) -> bool:
        upright = (p if p.leading_coefficient() > 0 else -p for p in case.equations if not p.is_zero())
        case.equations = sorted(
            {str(p): p for p in upright}.values(), key=lambda p: (len(case.unknowns(p)), len(p))
        )
        if any(p.is_zero() for p in case.divisors):
            case.moves.append(Move("undefined", Number("0")))
        elif any(not case.unknowns(p, counters=True) for p in case.equations):
            case.moves.append(Move("impossible", Number("0")))
        else:
            return False
        return True

    def _evaluate(self, case: _Case) -> _Outcome | None:
        for link in case.links:
            angle = case.number(link.argument, 2 * self.domain.pi() if link.function == "sin" else None)
            if angle is None:
                continue
            following, name = case.branch(), case.names[link.results[0]]
            following.links = [other for other in case.links if other is not link]
            for result, function in zip(link.results, (link.function, "cos"), strict=False):
                if function in ("sqrt", "log") and sign(angle) < (function == "log"):
                    return None, name, []
                following.fix(result, cast(Scalar, Elementary(self.domain).apply(function, [angle])))
            return None, name, [(name, following)]
        return None

    def _solve(self, case: _Case) -> _Outcome | None:
        for polynomial in case.equations:
            if solvable := case.solvable_for(polynomial):
                unknown = min(
                    reversed(solvable),
                    key=lambda n: (n not in self.system.states, not (polynomial.derivative(n) ** 2).is_one()),
                )
                following = case.branch()
                following.pivot(unknown, polynomial)
                fact = equation(case.names[unknown], case.written(case.solved(unknown, polynomial)))
                return "solve", case.stated(polynomial), [(fact, following)]
        return None

    def _roots(self, case: _Case) -> _Outcome | None:
        alone = [
            p for p in case.equations if len(case.unknowns(p)) == 1 == len(case.unknowns(p, counters=True))
        ]
        if not alone:
            return None
        (unknown,) = case.unknowns(alone[0])
        own = [p for p in alone if case.unknowns(p) == [unknown]]
        first, *others = (case.in_one(p, unknown) for p in own)
        rest = [p for p in case.equations if p is not own[0]]
        is_rational = all(type(c) is fmpq for c in first.coefficients)
        # Nested roots can be spared where two equations share a factor.
        if not is_rational and 0 < (shared := reduce(Polynomial.gcd, others, first)).degree < first.degree:
            following = case.branch()
            terms = (
                following.constants.letter(c) * case.gen(unknown) ** n
                for n, c in enumerate(shared.coefficients)
            )
            following.equations = [
                common := following.reduced(reduce(add, terms)),
                *(p for p in rest if p not in own),
            ]
            return "eliminate", Number("0"), [(following.stated(common), following)]
        branches = []
        for root in (root for root, _ in reversed(roots(first, self.domain)) if is_real(root)):
            branches.append((equation(case.names[unknown], root), branch := case.branch()))
            branch.equations = rest
            branch.fix(unknown, root)
        left, zero = case.stated(own[0]).sides
        splits = self.domain.closed and same(first.leading, ONE) and sum(n for _, n in factors(first)) > 1
        middle = [express_factored(first, case.names[unknown])] if splits else []
        return "roots", equation(left, *middle, zero), branches

    def _factors(self, case: _Case) -> _Outcome | None:
        for polynomial in case.equations:
            spend(20 * len(polynomial))
            found = [
                (case.constants.cleaned(p), n)
                for p, n in polynomial.factor()[1]
                if case.unknowns(p, counters=True)
            ]
            if sum(n for _, n in found) > 1:
                branches = []
                for factor, _ in found:
                    branches.append((case.stated(factor), branch := case.branch()))
                    branch.equations = [other for other in case.equations if other is not polynomial]
                    branch.equations += [factor] * (len(factor) > 1)
                    if len(factor) == 1:
                        branch.adopt(factor)
                sides = [(case.stated(p).sides[0], n) for p, n in found]
                left = product([x if n == 1 else Power(x, Number(str(n))) for x, n in sides])
                return "factors", equation(left, ZERO), branches
        return None

    def _invert(self, case: _Case) -> _Outcome | None:
        for link in case.links:
            known = [case.number(result) for result in link.results]
            place, value = next(((n, x) for n, x in enumerate(known) if x is not None), (0, None))
            if value is None:
                continue
            branches = []
            for n, angle in enumerate(_preimages("cos" if place else link.function, value, self.domain)):
                branch, fact = case.branch(), express(angle)
                branch.links = [other for other in case.links if other is not link]
                condition = case.gen(link.argument) - branch.constants.letter(angle)
                if link.function == "sin":
                    other = self.domain.sqrt(1 - value * value) * (-1) ** n
                    if (due := known[1 - place]) is not None and sign(due) != sign(other):
                        continue
                    if branch.counted == 3:
                        raise unproved("more than three angles are left to turn")
                    counter, turn = self.system.counters[branch.counted], 2 * self.domain.pi()
                    branch.counted += 1
                    branch.fix(link.results[1 - place], other)
                    condition -= branch.constants.letter(turn) * case.gen(counter)
                    fact = added([fact, multiple(turn, case.names[counter])])
                branch.adopt(condition)
                branches.append((equation(case.names[link.argument], fact), branch))
            facts = [
                equation(case.names[r], x) for r, x in zip(link.results, known, strict=True) if x is not None
            ]
            return "invert", Items(tuple(facts)) if facts[1:] else facts[0], branches
        return None

    def _identity(self, case: _Case) -> _Outcome | None:
        for link in filter(case.is_bound, case.links):
            x, (y, *z) = link.argument, link.results
            if link.function in ("sin", "sqrt", "abs") and str(link) not in case.tried:
                power = {"sqrt": 1, "abs": 2}.get(link.function)
                right = case.gen(x) ** power if power else 1 - case.gen(z[0]) ** 2
                following = case.branch()
                following.tried |= {str(link)}
                following.equations = [*case.equations, added_one := case.reduced(case.gen(y) ** 2 - right)]
                template = (
                    "group({y})^2 + group({x})^2 = 1" if z else "group({y})^2 = {x}" + "^2" * (power == 2)
                )
                subject = formula(template, y=case.names[y], x=case.names[z[0] if z else x])
                return (
                    "identity" if not added_one.is_zero() else None,
                    subject,
                    [(case.stated(added_one), following)],
                )
        return None

    def _squares(self, case: _Case) -> _Outcome | None:
        for polynomial in case.equations:
            terms = case.constants.coefficients(polynomial)
            are_squares = len(terms) > 1 and not any(n % 2 for powers in terms for n in powers)
            if are_squares and len({*map(sign, terms.values())}) == 1:
                following, one = case.branch(), self.system.ring.constant(1)
                bases = [
                    prod((case.gen(n) for n, m in enumerate(powers) if m), start=one) for powers in terms
                ]
                following.equations = [*(p for p in case.equations if p is not polynomial), *bases]
                return "squares", case.stated(polynomial), [(Number("0"), following)]
        return None

    def _consequences(self, case: _Case) -> Iterator[list[fmpq_mpoly]]:
        """The same equations, after a resultant of two of them or the start of a Gröbner basis."""
        for first, second in combinations(case.equations, 2):
            if len(pair := case.unknowns(first)) == 2 and pair == case.unknowns(second):
                unknown = min(reversed(pair), key=lambda n: min(first.degrees()[n], second.degrees()[n]))
                if not (resultant := case.resultant(first, second, unknown)).is_zero():
                    yield [resultant, *case.equations]
        if len(case.equations) > 1:
            spend(100_000)
            ring = fmpz_mpoly_ctx.get(self.system.ring.names(), "lex")
            whole = [ring.from_dict({powers: c.p for powers, c in p.terms()}) for p in case.equations]
            result = fmpz_mpoly_vec(whole, ring).buchberger_naive(limits=_BASIS_LIMITS)
            basis, _ = cast(tuple[Iterable[fmpz_mpoly], bool], result)  # part of one serves too
            found = [case.constants.cleaned(self.system.ring.from_dict(p.to_dict())) for p in basis]
            found = sorted(
                (p for p in found if not p.is_zero()), key=lambda p: (len(case.unknowns(p)), len(p))
            )
            yield [*found[: 2 * len(case.equations)], *case.equations]

    def _eliminate(self, case: _Case) -> _Outcome | None:
        # With an unknown less, it is worth another try.
        if (mark := f"eliminated with {len(case.pivots)}") in case.tried:
            return None
        for equations in self._consequences(case):
            following = case.branch()
            following.equations, following.tried = equations, case.tried | {mark}
            return "eliminate", Number("0"), [(case.stated(equations[0]), following)]
        return None

    def _family(self, case: _Case) -> PointFamily:
        for link in case.links:
            if case.is_bound(link) or link.function in ("sqrt", "log"):
                call = to_plain(case.names[link.results[0]])[:60]
                raise unproved(f"the equations fix neither {call} nor its argument by itself")
        if len(case.equations) > 1:
            raise unproved("the equations could not be reduced to one unknown")
        if case.equations:
            left = to_plain(case.stated(case.equations[0]))[:80]
            raise unproved(f"{left} is left, which may hold on a curve")
        lines = [line for line in map(case.line, self.system.states) if line is not None]
        if len(lines) < len(self.system.states):
            raise unproved("they lie along a curve")
        if any(case.unknowns(p, counters=True) for p in case.divisors):
            raise unproved("a denominator may vanish at some of them")

        def columns(unknowns: Iterable[int | None]) -> tuple[Matrix, ...]:
            return tuple(Matrix.column_of(line.get(n, ZERO) for line in lines) for n in unknowns)

        free = [n for n in self.system.states if n not in case.pivots]
        case.moves += [Move("free", case.names[n]) for n in free]
        return PointFamily(columns([None])[0], columns(self.system.counters[: case.counted]), columns(free))

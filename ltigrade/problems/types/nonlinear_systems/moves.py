"""The moves of an elimination. Each keeps the set of solutions, and gives None where it does not apply."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import reduce
from itertools import combinations
from math import prod
from operator import add
from typing import TypeAlias, cast

from flint import fmpq, fmpq_mpoly, fmpz_mpoly, fmpz_mpoly_ctx, fmpz_mpoly_vec

from ltigrade.algebra.elementary import Elementary
from ltigrade.algebra.forms.polynomial import Polynomial
from ltigrade.algebra.forms.roots import factors, roots
from ltigrade.algebra.limits import spend
from ltigrade.algebra.numbers.domain import Domain, known_sign
from ltigrade.algebra.numbers.scalars import HALF, ONE, ZERO, Scalar, is_real, same, sign
from ltigrade.algebra.numbers.symbolic import Symbolic, atom
from ltigrade.notation.express import express, express_factored
from ltigrade.notation.express.families import multiple
from ltigrade.notation.express.summands import product
from ltigrade.notation.formula import formula
from ltigrade.notation.tree import Items, Node, Number, Power
from ltigrade.problems.solutions.writing import added, equation
from ltigrade.problems.types.nonlinear_systems.cases import Case, MoveKind
from ltigrade.problems.types.nonlinear_systems.polynomials import unproved

_BASIS_LIMITS = (40, 150, 1500)  # polynomials, their terms, and bits

# The move, the equation that it is made on, and each case with what holds there.
# With no kind, the move goes without saying.
Outcome: TypeAlias = tuple[MoveKind | None, Node, Sequence[tuple[Node, Case]]]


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


def _evaluate(case: Case) -> Outcome | None:
    for link in case.links:
        angle = case.number(link.argument, 2 * case.domain.pi() if link.function == "sin" else None)
        if angle is None:
            continue
        following, name = case.branch(), case.names[link.results[0]]
        following.links = [other for other in case.links if other is not link]
        for result, function in zip(link.results, (link.function, "cos"), strict=False):
            if function in ("sqrt", "log") and sign(angle) < (function == "log"):
                return None, name, []
            following.fix(result, cast(Scalar, Elementary(case.domain).apply(function, [angle])))
        return None, name, [(name, following)]
    return None


def _solve(case: Case) -> Outcome | None:
    for polynomial in case.equations:
        if solvable := case.solvable_for(polynomial):
            unknown = min(
                reversed(solvable),
                key=lambda n: (n not in case.system.states, not (polynomial.derivative(n) ** 2).is_one()),
            )
            following = case.branch()
            following.pivot(unknown, polynomial)
            fact = equation(case.names[unknown], case.written(case.solved(unknown, polynomial)))
            return "solve", case.stated(polynomial), [(fact, following)]
    return None


def _roots(case: Case) -> Outcome | None:
    alone = [p for p in case.equations if len(case.unknowns(p)) == 1 == len(case.unknowns(p, counters=True))]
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
            following.constants.letter(c) * case.gen(unknown) ** n for n, c in enumerate(shared.coefficients)
        )
        following.equations = [
            common := following.reduced(reduce(add, terms)),
            *(p for p in rest if p not in own),
        ]
        return "eliminate", Number("0"), [(following.stated(common), following)]
    branches = []
    for root in (root for root, _ in reversed(roots(first, case.domain)) if is_real(root)):
        branches.append((equation(case.names[unknown], root), branch := case.branch()))
        branch.equations = rest
        branch.fix(unknown, root)
    left, zero = case.stated(own[0]).sides
    splits = case.domain.closed and same(first.leading, ONE) and sum(n for _, n in factors(first)) > 1
    middle = [express_factored(first, case.names[unknown])] if splits else []
    return "roots", equation(left, *middle, zero), branches


def _factors(case: Case) -> Outcome | None:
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


def _invert(case: Case) -> Outcome | None:
    for link in case.links:
        known = [case.number(result) for result in link.results]
        place, value = next(((n, x) for n, x in enumerate(known) if x is not None), (0, None))
        if value is None:
            continue
        branches = []
        for n, angle in enumerate(_preimages("cos" if place else link.function, value, case.domain)):
            branch, fact = case.branch(), express(angle)
            branch.links = [other for other in case.links if other is not link]
            condition = case.gen(link.argument) - branch.constants.letter(angle)
            if link.function == "sin":
                other = case.domain.sqrt(1 - value * value) * (-1) ** n
                if (due := known[1 - place]) is not None and sign(due) != sign(other):
                    continue
                if branch.counted == 3:
                    raise unproved("more than three angles are left to turn")
                counter, turn = case.system.counters[branch.counted], 2 * case.domain.pi()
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


def _identity(case: Case) -> Outcome | None:
    for link in filter(case.is_bound, case.links):
        x, (y, *z) = link.argument, link.results
        if link.function in ("sin", "sqrt", "abs") and str(link) not in case.tried:
            power = {"sqrt": 1, "abs": 2}.get(link.function)
            right = case.gen(x) ** power if power else 1 - case.gen(z[0]) ** 2
            following = case.branch()
            following.tried |= {str(link)}
            following.equations = [*case.equations, added_one := case.reduced(case.gen(y) ** 2 - right)]
            template = "group({y})^2 + group({x})^2 = 1" if z else "group({y})^2 = {x}" + "^2" * (power == 2)
            subject = formula(template, y=case.names[y], x=case.names[z[0] if z else x])
            return (
                "identity" if not added_one.is_zero() else None,
                subject,
                [(case.stated(added_one), following)],
            )
    return None


def _squares(case: Case) -> Outcome | None:
    for polynomial in case.equations:
        terms = case.constants.coefficients(polynomial)
        are_squares = len(terms) > 1 and not any(n % 2 for powers in terms for n in powers)
        if are_squares and len({*map(sign, terms.values())}) == 1:
            following, one = case.branch(), case.system.ring.constant(1)
            bases = [prod((case.gen(n) for n, m in enumerate(powers) if m), start=one) for powers in terms]
            following.equations = [*(p for p in case.equations if p is not polynomial), *bases]
            return "squares", case.stated(polynomial), [(Number("0"), following)]
    return None


def _consequences(case: Case) -> Iterator[list[fmpq_mpoly]]:
    """The same equations, after a resultant of two of them or the start of a Gröbner basis."""
    for first, second in combinations(case.equations, 2):
        if len(pair := case.unknowns(first)) == 2 and pair == case.unknowns(second):
            unknown = min(reversed(pair), key=lambda n: min(first.degrees()[n], second.degrees()[n]))
            if not (resultant := case.resultant(first, second, unknown)).is_zero():
                yield [resultant, *case.equations]
    if len(case.equations) > 1:
        spend(100_000)
        ring = fmpz_mpoly_ctx.get(case.system.ring.names(), "lex")
        whole = [ring.from_dict({powers: c.p for powers, c in p.terms()}) for p in case.equations]
        result = fmpz_mpoly_vec(whole, ring).buchberger_naive(limits=_BASIS_LIMITS)
        basis, _ = cast(tuple[Iterable[fmpz_mpoly], bool], result)  # part of one serves too
        found = [case.constants.cleaned(case.system.ring.from_dict(p.to_dict())) for p in basis]
        found = sorted((p for p in found if not p.is_zero()), key=lambda p: (len(case.unknowns(p)), len(p)))
        yield [*found[: 2 * len(case.equations)], *case.equations]


def _eliminate(case: Case) -> Outcome | None:
    # With an unknown less, it is worth another try.
    if (mark := f"eliminated with {len(case.pivots)}") in case.tried:
        return None
    for equations in _consequences(case):
        following = case.branch()
        following.equations, following.tried = equations, case.tried | {mark}
        return "eliminate", Number("0"), [(case.stated(equations[0]), following)]
    return None


def next_move(case: Case) -> Outcome | None:
    """The plainest that applies."""
    moves = (_evaluate, _solve, _roots, _factors, _invert, _identity, _squares, _eliminate)
    return next(filter(None, (move(case) for move in moves)), None)

"""All real solutions of a model's conditions, by substitution and by cases, as one works by hand.

Every move keeps the set of solutions, so what is left at the end is complete. Where none applies, or a curve
is left, the problem is refused.
"""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import NamedTuple

from ltigrade.algebra.limits import spend
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.linear.point_sets import MAX_FAMILIES, PointFamily, simplest
from ltigrade.algebra.numbers.scalars import ZERO
from ltigrade.errors import Undecided
from ltigrade.notation.tree import Number
from ltigrade.notation.write.plain import to_plain
from ltigrade.problems.types.nonlinear_systems.cases import Case, Move
from ltigrade.problems.types.nonlinear_systems.model import NonlinearModel
from ltigrade.problems.types.nonlinear_systems.moves import next_move
from ltigrade.problems.types.nonlinear_systems.polynomials import Polynomials, unproved


class CaseAnalysis(NamedTuple):
    families: list[PointFamily]
    moves: list[Move]  # the way to them


def solve_by_cases(model: NonlinearModel, parameters: frozenset[str]) -> CaseAnalysis:
    """Raises `InputError`."""
    start = Case(Polynomials(model), parameters)
    try:
        found = list(islice(_solutions(start), 3 * MAX_FAMILIES))  # cases may overlap
    except Undecided:
        raise unproved("its numbers grow too large to be told apart") from None
    if len(found) == 3 * MAX_FAMILIES or len(families := simplest(found)) > MAX_FAMILIES:
        raise unproved(f"they pass the limit of {MAX_FAMILIES}")
    return CaseAnalysis(families, start.moves)


def _solutions(case: Case) -> Iterator[PointFamily]:
    while not _is_empty(case):
        spend(200)
        if (outcome := next_move(case)) is None:
            yield _family(case)
            return
        kind, subject, branches = outcome
        if len(branches) != 1:
            cases = tuple((fact, branch.moves) for fact, branch in branches)
            case.moves.append(Move(kind or "undefined", subject, cases))
            for _, branch in branches:
                yield from _solutions(branch)
            return
        ((fact, following),) = branches
        if kind:
            case.moves.append(Move(kind, subject, ((fact, []),)))
        following.moves = case.moves  # a single branch goes on in the same list
        case = following


def _is_empty(case: Case) -> bool:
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


def _family(case: Case) -> PointFamily:
    for link in case.links:
        if case.is_bound(link) or link.function in ("sqrt", "log"):
            call = to_plain(case.names[link.results[0]])[:60]
            raise unproved(f"the equations fix neither {call} nor its argument by itself")
    if len(case.equations) > 1:
        raise unproved("the equations could not be reduced to one unknown")
    if case.equations:
        left = to_plain(case.stated(case.equations[0]))[:80]
        raise unproved(f"{left} is left, which may hold on a curve")
    lines = [line for line in map(case.line, case.system.states) if line is not None]
    if len(lines) < len(case.system.states):
        raise unproved("they lie along a curve")
    if any(case.unknowns(p, counters=True) for p in case.divisors):
        raise unproved("a denominator may vanish at some of them")

    def columns(unknowns: Iterable[int | None]) -> tuple[Matrix, ...]:
        return tuple(Matrix.column_of(line.get(n, ZERO) for line in lines) for n in unknowns)

    free = [n for n in case.system.states if n not in case.pivots]
    case.moves += [Move("free", case.names[n]) for n in free]
    return PointFamily(columns([None])[0], columns(case.system.counters[: case.counted]), columns(free))

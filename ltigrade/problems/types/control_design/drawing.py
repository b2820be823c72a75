"""Designs drawn backwards: poles that a small gain places, and weights for which that gain is optimal."""

from collections.abc import Iterator
from itertools import chain
from math import lcm

from flint import fmpq

from ltigrade.algebra.forms.polynomial import Polynomial
from ltigrade.algebra.forms.roots import repeated, roots
from ltigrade.algebra.linear.hurwitz import has_decaying_roots
from ltigrade.algebra.linear.krylov import krylov_matrix, unreached_polynomial
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.domain import CLOSED_FORM
from ltigrade.algebra.numbers.scalars import ZERO, Gaussian, Scalar, bits, conjugate, is_zero, textbook_order
from ltigrade.algebra.numbers.symbolic import content
from ltigrade.generator.draws import Draws
from ltigrade.generator.needs import Redraw
from ltigrade.generator.system import DrawnSystem
from ltigrade.problems.quantities.design.placing import OneInput
from ltigrade.problems.quantities.design.riccati import Riccati
from ltigrade.problems.quantities.design.symmetric import lowest_sign, lyapunov_side, symmetric, units

_TRIES = 40
_MAY_HIDE_MODES = ("structure", "hidden_mode", "uncontrollable_modes", "unobservable_modes")
_MOST_DETERMINANT = {2: 9, 3: 12}  # of the controllability matrix, by size
_INPUT_WEIGHTS = (1, 1, 2, 3, 4)
_DISCRETE_POLES = (0, 0, 0, 2, 2, -2, 1, -1, 3)  # in quarters


def is_small(matrix: Matrix, largest: int, denominator: int = 1) -> bool:
    """Whether the entries are rational, at most this large, and have a common denominator of at most that."""
    rationals = [x for x in matrix.entries if type(x) is fmpq and abs(x) <= largest]
    return len(rationals) == len(matrix.entries) and lcm(*(int(x.q) for x in rationals)) <= denominator


def whole_symmetric(size: int, draws: Draws) -> Matrix:
    entries = {(i, j): draws.integer(*((1, 6) if i == j else (-3, 3))) for i, j in units(size)}
    return symmetric({place: fmpq(x) for place, x in entries.items()}, size)


def _stable_poles(count: int, discrete: bool, draws: Draws, slowest: int) -> list[Scalar]:
    poles: list[Scalar] = []
    while len(poles) < count:
        pole = (
            fmpq(draws.choice(_DISCRETE_POLES), 4) if discrete else fmpq(-draws.integer(slowest, slowest + 4))
        )
        if count - len(poles) > 1 and abs(pole) != fmpq(3, 4) and not draws.integer(0, 2):
            pair = Gaussian(pole, fmpq(1, 2) if discrete else fmpq(draws.integer(1, 3)))
            poles += [pair, conjugate(pair)]
        else:
            poles.append(pole)
    return poles


def _designs(
    A: Matrix, B: Matrix, discrete: bool, draws: Draws, slowest: int
) -> Iterator[tuple[list[Scalar], Matrix]]:
    """Stable poles, with any that cannot be moved, and a gain that places them."""
    single, unmoved = OneInput.of(A, B), repeated(roots(unreached_polynomial(A, B), CLOSED_FORM))
    drawn = (_stable_poles(A.height - len(unmoved), discrete, draws, slowest) for _ in range(_TRIES))
    tried: list[list[Scalar]] = []
    for poles in (sorted(unmoved + moved, key=textbook_order) for moved in drawn):
        if poles not in tried and (row := single.row(Polynomial.with_roots(poles))):
            yield poles, single.widened(row)
        tried.append(poles)


def _is_settled(system: DrawnSystem, draws: Draws) -> bool:
    """Whether to make do with this A. A story has few, so one passes now and then, lest none do."""
    return bool(system.fixed("A") or (system.story and not draws.integer(0, 15)))


def draw_poles(
    system: DrawnSystem, A: Matrix, B: Matrix, draws: Draws, slowest: int = 1
) -> tuple[list[Scalar], Matrix]:
    """Poles for the pair (A, B), and their gain. A bank's own A gets the simplest that are found."""
    unmoved, own = unreached_polynomial(A, B), A.characteristic()
    if not system.fixed("A") and not has_decaying_roots(unmoved, system.discrete):
        raise Redraw("A mode that no gain moves is unstable.")
    if unmoved.degree and not system.fixed("A") and not any(map(system.asked, _MAY_HIDE_MODES)):
        raise Redraw("No gain moves one of the modes.")
    if B.width == 1 and not system.fixed("A") and not system.story and A.is_rational() and B.is_rational():
        most = 2 if system.fixed("poles") and A.height == 2 else _MOST_DETERMINANT.get(A.height)
        # A few pass, or settings that allow no others could never be drawn.
        if (
            most
            and not is_small(Matrix([[krylov_matrix(A, B).determinant()]]), most, 1000)
            and draws.integer(0, 31)
        ):
            raise Redraw("The controllability or observability matrix has no simple inverse.")
    largest = {"easy": 6, "medium": 12, "hard": 24}[system.difficulty] * max(A.height - 1, 1)
    found = []
    for poles, K in _designs(A, B, system.discrete, draws, slowest):
        moves_all = own.gcd(Polynomial.with_roots(poles)).degree == unmoved.degree
        is_full = not K.is_zero() and (B.width > 1 or unmoved.degree or not any(map(is_zero, K.entries)))
        if (moves_all or system.discrete) and is_full and is_small(K, largest, 4 if system.discrete else 1):
            return poles, K
        found.append((poles, K))
        if not (A.is_rational() and B.is_rational()):
            break
    if found and (_is_settled(system, draws) or system.fixed("poles")):
        return min(found, key=lambda design: (design[1].is_zero(), sum(map(bits, design[1].entries))))
    raise Redraw("No stable poles give a small gain.")


def _from_gains(
    A: Matrix, B: Matrix, discrete: bool, draws: Draws
) -> Iterator[tuple[Matrix, Matrix, Matrix]]:
    """Q, R and P for which a drawn gain is optimal. With one input, they are linear in P and a diagonal Q."""
    n, basis = A.height, units(A.height)
    for _, K in _designs(A, B, discrete, draws, 1) if B.width == 1 else ():
        closed, R = A - B @ K, Matrix.identity(1) * draws.choice(_INPUT_WEIGHTS)
        columns = [
            [
                *lyapunov_side(closed, P, discrete).entries,
                *(B.transpose() @ (P @ closed if discrete else P)).entries,
            ]
            for P in basis.values()
        ] + [[*basis[i, i].entries, *[ZERO] * n] for i in range(n)]
        right = Matrix.column_of([*(-K.transpose() @ R @ K).entries, *(R @ K).entries])
        if found := Matrix(columns).transpose().solve(right):
            yield (
                Matrix.diagonal(found.entries[-n:]),
                R,
                symmetric(dict(zip(basis, found.entries, strict=False)), n),
            )


def _from_costs(
    A: Matrix, B: Matrix, discrete: bool, draws: Draws, diagonal: bool
) -> Iterator[tuple[Matrix, Matrix, Matrix]]:
    """Q, R and P from a whole P. Behind delays it is diagonal, and grows towards the input."""
    for _ in range(_TRIES):
        rising = Matrix.diagonal(sorted(fmpq(draws.integer(1, 12)) for _ in range(A.height)))
        P = rising if diagonal else whole_symmetric(A.height, draws)
        R = Matrix.identity(B.width) * draws.choice(_INPUT_WEIGHTS)
        if diagonal or lowest_sign(P) > 0:
            Q = -Riccati(A, B, P * ZERO, R, discrete).residual(P)
            scale = 1 / content([*Q.entries, *R.entries])
            yield Q * scale, R * scale, P * scale


def _suits(riccati: Riccati, P: Matrix) -> bool:
    if lowest_sign(riccati.Q) < 0 or is_zero(riccati.Q[0, 0]) or riccati.obstacle():
        return False
    K = riccati.gain(P)
    return riccati.stabilizes(K) and not K.is_zero() and is_small(K, 50, 6)


def draw_weights(system: DrawnSystem, draws: Draws) -> tuple[dict[str, object], Matrix | None]:
    """Q and R with a tidy P, and their gain. A bank that fixes too much gets simple weights, and no gain."""
    A, B, discrete = system.A, system.B, system.discrete
    draws = draws.child("weights")  # or the optimal gain could be one that another part asks for
    candidates = _from_gains(A, B, discrete, draws)
    if discrete and system.A.columns()[0].is_zero():
        candidates = _from_costs(A, B, discrete, draws, diagonal=True)
    elif B.width > 1 or A.height > 2 or discrete:
        candidates = chain(candidates, _from_costs(A, B, discrete, draws, diagonal=False))
    is_free = A.is_rational() and B.is_rational() and not system.fixed("Q") and not system.fixed("R")
    largest = {"easy": 20, "medium": 40, "hard": 80}[system.difficulty] * max(A.height - 1, 1) ** 2
    largest *= 5 if system.story else 1  # its own numbers are larger
    for Q, R, P in candidates if is_free else ():
        riccati = Riccati(A, B, Q, R, discrete)
        if is_small(Q, largest) and is_small(R, 9) and is_small(P, largest, 2) and _suits(riccati, P):
            return {"Q": Q if A.height > 1 else Q[0, 0], "R": R if B.width > 1 else R[0, 0]}, riccati.gain(P)
    if is_free and not _is_settled(system, draws):
        raise Redraw("No small weights give a tidy P.")
    Q = Matrix.diagonal([fmpq(draws.choice((1, 1, 2, 4, 9))) for _ in range(A.height)])
    return {"Q": Q, "R": Matrix.identity(B.width) if B.width > 1 else fmpq(draws.choice((1, 4)))}, None

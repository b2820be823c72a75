"""Solving a Riccati equation by hand: one unknown after another where that works, and else all at once."""

from collections.abc import Iterator
from itertools import islice, product

from ltigrade.algebra.linear.krylov import polynomial_of
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.domain import known_sign
from ltigrade.algebra.numbers.scalars import ZERO, Scalar, ball, same
from ltigrade.algebra.values import has_balls
from ltigrade.notation.express import express
from ltigrade.notation.formula import formula
from ltigrade.notation.message import Message, Position
from ltigrade.notation.tree import Name, Node
from ltigrade.problems.givens.values import Givens
from ltigrade.problems.quantities.design.gain_steps import polynomial_blocks
from ltigrade.problems.quantities.design.riccati import Riccati
from ltigrade.problems.quantities.design.symmetric import (
    Form,
    Place,
    SymmetricEntries,
    in_turn,
    lyapunov_side,
    substituted,
    symmetric,
    units,
)
from ltigrade.problems.quantities.transition.values import with_decimals
from ltigrade.problems.solutions.prose import say, show, step
from ltigrade.problems.solutions.solution import Block, Display, Step
from ltigrade.problems.solutions.writing import chain, equation, has_parameters, times, written

_LARGEST_BY_ENTRIES = 3
_LARGEST_SHOWN = 3  # states, for the Hamiltonian, which has twice as many rows
_ITERATES = 3


def _side(discrete: bool) -> Node:
    if discrete:
        return formula(
            "transpose(A)*P*A - P - transpose(A)*P*B*(R + transpose(B)*P*B)^-1*transpose(B)*P*A + Q"
        )
    return formula("transpose(A)*P + P*A - P*B*R^-1*transpose(B)*P + Q")


def _product(first: Form, second: Form, factor: Scalar | int = 1) -> Form:
    return _sum(
        *({tuple(sorted(p + q)): a * b * factor} for (p, a), (q, b) in product(first.items(), second.items()))
    )


def _sum(*forms: Form) -> Form:
    total: Form = {}
    for places, c in (term for form in forms for term in form.items()):
        total[places] = total.get(places, ZERO) + c
    return substituted(total, {})


def _entries(riccati: Riccati) -> dict[Place, Form]:
    """The equation's entries as polynomials. In discrete time, for one input, and cleared of fractions."""
    A, B, discrete, basis = riccati.A, riccati.B, riccati.discrete, units(riccati.A.height)

    def linear(images: dict[Place, Matrix], at: Place, constant: Scalar = ZERO) -> Form:
        return _sum({(unknown,): image[at] for unknown, image in images.items()}, {(): constant})

    plain = {unknown: lyapunov_side(A, unit, discrete) for unknown, unit in basis.items()}
    pushed = {unknown: (A.transpose() @ unit if discrete else unit) @ B for unknown, unit in basis.items()}
    below = linear(
        {unknown: B.transpose() @ unit @ B for unknown, unit in basis.items()}, (0, 0), riccati.R[0, 0]
    )
    weights = Matrix.identity(1) if discrete else riccati.R.inverse()
    forms = {}
    for i, j in basis:
        own = linear(plain, (i, j), riccati.Q[i, j])
        saving = _sum(
            *(
                _product(linear(pushed, (i, k)), linear(pushed, (j, m)), -weights[k, m])
                for k, m in weights.places()
            )
        )
        forms[i, j] = _sum(_product(own, below) if discrete and saving else own, saving)
    return forms


def _constant_term(riccati: Riccati, known: dict[Place, Scalar]) -> Scalar | None:
    """That of the closed loop's polynomial, if these entries settle it. With one input it is linear in P."""
    if riccati.discrete or riccati.B.width > 1:
        return None
    P = symmetric(known, riccati.A.height)
    trials = [P, *(P + unit for place, unit in units(P.height).items() if place not in known)]
    first, *others = ((riccati.G @ trial - riccati.A).determinant() for trial in trials)
    return first if all(same(first, other) for other in others) else None


def _choice(riccati: Riccati, known: dict[Place, Scalar], unknown: Place, other: Scalar) -> Message:
    """Why the other root will not do."""
    if unknown[0] == unknown[1] and known_sign(other) == -1:
        return Message("$P$ is positive semidefinite, which rules out {other}.", other=other)
    constant = _constant_term(riccati, known | {unknown: other})
    if constant is not None and known_sign(constant) == -1:
        text = (
            "With {other}, the polynomial of $A - B*K$ would have the constant term {c}, and so an unstable "
            "root."
        )
        return Message(text, other=other, c=constant)
    return Message("With {other}, no solution leaves $A - B*K$ stable.", other=other)


def _solving(
    riccati: Riccati, order: list[tuple[Place, Place, Form]], P: Matrix, unknowns: SymmetricEntries
) -> Iterator[Block]:
    known: dict[Place, Scalar] = {}
    for (i, j), unknown, form in order:
        name, value = unknowns.name(unknown), P[unknown]
        stated, solved = equation(unknowns.written(form), ZERO), equation(name, value)
        if unknowns.size > 1:
            yield say(
                "Entry {at} {known?now }holds only {p}:", at=Position(i + 1, j + 1), known=known, p=name
            )
        square = form.get((unknown, unknown))
        other = value if square is None else -form.get((unknown,), ZERO) / square - value
        if same(other, value):
            yield Display(solved) if stated == solved else show("{e} => {x}", e=stated, x=solved)
        else:
            yield Display(stated)
            choice = _choice(riccati, known, unknown, other)
            yield say(
                "The roots are {x} and {other}. {choice} So {solved}.",
                x=value,
                other=other,
                choice=choice,
                solved=solved,
            )
        known[unknown] = value


def riccati_steps(riccati: Riccati, P: Matrix, given: Givens) -> Iterator[Step]:
    n, discrete = P.height, riccati.discrete
    unknowns = SymmetricEntries.of(given, n)
    why = (
        "The least cost from a state $x$ is $transpose(x)*P*x$. The symmetric matrix $P$ solves the "
        "algebraic Riccati equation, and of its solutions it is the one that makes the closed loop stable."
    )
    opening = show("{side} = 0", side=_side(discrete))
    is_small = n <= _LARGEST_BY_ENTRIES and (riccati.B.width == 1 or not discrete)
    forms = _entries(riccati) if is_small else {}
    if not (order := in_turn(forms, P)):
        yield step("Set up the Riccati equation", why, opening)
        yield from _by_iteration(riccati, P) if discrete else _by_hamiltonian(riccati, P, given)
        return
    text = (
        "{several?With $P = {P}$, write out the entries on and above the diagonal|Put in the numbers}"
        "{discrete?, and clear any fraction}:"
    )
    yield step(
        "Set up the Riccati equation",
        why,
        opening,
        say(text, several=n > 1, P=unknowns.matrix, discrete=discrete),
        *(
            say("Entry {at}: {e}", at=Position(i + 1, j + 1), e=stated) if n > 1 else Display(stated)
            for (i, j), form in forms.items()
            for stated in [equation(unknowns.written(form), ZERO)]
        ),
    )
    yield step(
        "Solve it",
        say(
            "{several?Start with an equation that holds a single unknown, and put each value into the others|"
            "It has one unknown}. Where there are two roots, only one leads to a stable closed loop.",
            several=n > 1,
        ),
        *_solving(riccati, order, P, unknowns),
        *[with_decimals(P, Name("P"))] * (n > 1),
    )


def _by_hamiltonian(riccati: Riccati, P: Matrix, given: Givens) -> Iterator[Step]:
    H, s, shown = riccati.hamiltonian, Name("s"), P.height <= _LARGEST_SHOWN
    stable = (riccati.A - riccati.B @ riccati.gain(P)).characteristic()
    layout = formula("[[A, -B*R^-1*transpose(B)], [-Q, -transpose(A)]]")
    yield step(
        "Find the poles of the closed loop",
        "The entries of the equation are coupled, so use the Hamiltonian matrix $H$. Its eigenvalues come in "
        "pairs $pm(lambda)$, and the stable ones are the poles of the optimal loop.",
        chain(Name("H"), layout, *[H] * shown),
        show("det(s*I - H) = {p}", p=express(H.characteristic(), s)),
        say(
            "The factor with the stable roots{rounded?, which are found numerically,} is",
            rounded=has_balls(P),
        ),
        show("p_c(s) = {p}", p=express(stable, s)),
    )
    yield step(
        "Read off $P$",
        "The columns of $[[I], [P]]$ span the stable subspace of $H$, which is the null space of $p_c(H)$. "
        "So $p_c(H)*[[I], [P]] = 0$, and these equations are linear in $P$.",
        *([chain(formula("p_c(H)"), polynomial_of(H, stable))] if P.height < _LARGEST_SHOWN else []),
        with_decimals(P, Name("P")),
    )


def _by_iteration(riccati: Riccati, P: Matrix) -> Iterator[Step]:
    is_plain = P.height <= _LARGEST_SHOWN and not any(map(has_parameters, P.entries))
    iterates = islice(riccati.iterates(), _ITERATES * is_plain)
    yield step(
        "Solve it by iteration",
        "The entries of the equation are coupled. Start from $P_0 = Q$, and add the left-hand side to $P$ "
        "again and again. Each $P_m$ gives the least cost over $m$ steps, and they tend to the stabilizing "
        "solution.",
        *(chain(formula("P[{m}]", m=m), written(each.map(ball))) for m, each in enumerate(iterates, 1)),
        "The limit is",
        with_decimals(P, Name("P")),
    )


def gain_step(riccati: Riccati, P: Matrix) -> Step:
    pushed = riccati.B.transpose() @ P
    weight, right = (
        (riccati.R + pushed @ riccati.B, pushed @ riccati.A) if riccati.discrete else (riccati.R, pushed)
    )
    rule = formula(
        "(R + transpose(B)*P*B)^-1*transpose(B)*P*A" if riccati.discrete else "R^-1*transpose(B)*P"
    )
    numbers = times(written(weight.inverse()), written(right))
    why = "The input with the least cost is $u = -K*x$, with a gain that follows from $P$."
    return step("Find the gain", why, with_decimals(riccati.gain(P), Name("K"), rule, numbers))


def check_step(riccati: Riccati, P: Matrix, given: Givens) -> Step:
    closed, s = riccati.A - riccati.B @ riccati.gain(P), Name(given.frequency)
    found = [] if given.parameters else [*map(express, riccati.poles(P, given.domain))]
    text = (
        "{found#Its root, {found}, lies|Its roots, {found}, lie} {discrete?inside the unit circle|left of "
        "the imaginary axis}."
    )
    return step(
        "Check",
        "The closed loop must be stable. No other solution of the Riccati equation makes it so.",
        chain(formula("A - B*K"), written(closed)),
        *polynomial_blocks(closed, formula("group(A - B*K)"), s),
        *([say(text, found=found, discrete=riccati.discrete)] if found else []),
    )

"""Solving a Riccati equation by hand: one unknown after another where that works, and else all at once."""

from collections.abc import Iterator
from itertools import islice, product

from ltigrade.algebra.matrix import Matrix
from ltigrade.algebra.scalars import ZERO, Scalar, ball, same, sign
from ltigrade.algebra.spectrum import Spectrum
from ltigrade.algebra.values import has_balls
from ltigrade.notation.express import express
from ltigrade.notation.formula import formula
from ltigrade.notation.tree import Name, Node
from ltigrade.problems.givens.values import Givens
from ltigrade.problems.quantities.design.gain_steps import polynomial_blocks
from ltigrade.problems.quantities.design.placing import at_matrix
from ltigrade.problems.quantities.design.riccati import Riccati
from ltigrade.problems.quantities.design.symmetric import (
    Form,
    Place,
    Unknowns,
    lyapunov_side,
    substituted,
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


def _in_turn(forms: dict[Place, Form], P: Matrix) -> list[tuple[Place, Place, Form]] | None:
    """Each equation as it comes to hold one unknown, with that one. None if they are coupled."""
    known: dict[Place, Scalar] = {}
    order = []
    while len(known) < len(forms):
        left = {at: substituted(form, known) for at, form in forms.items()}
        ready = [
            (max(map(len, form)), at, min(held))
            for at, form in left.items()
            if len(held := {unknown for places in form for unknown in places}) == 1
        ]
        if not ready:
            return None
        _, at, unknown = min(ready)
        order.append((at, unknown, left[at]))
        known[unknown] = P[unknown]
    return order


def _solving(at: Place, unknown: Place, form: Form, P: Matrix, unknowns: Unknowns) -> Iterator[Block]:
    name, value = unknowns.name(unknown), P[unknown]
    stated = equation(unknowns.written(form), ZERO)
    if unknowns.size > 1:
        yield say("Entry $tuple({i}, {j})$ holds only {p}:", i=at[0] + 1, j=at[1] + 1, p=name)
    square = form.get((unknown, unknown))
    other = value if square is None else -form.get((unknown,), ZERO) / square - value
    if same(other, value):
        yield show("{e} => ({p} = {x})", e=stated, p=name, x=value)
        return
    yield Display(stated)
    text = (
        "The roots are {x} and {other}. {negative?$P$ is positive semidefinite, so {several?no diagonal "
        "entry is|it is not} negative|With {other}, no solution leaves $A - B*K$ stable}. So ${p} = {x}$."
    )
    negative = unknown[0] == unknown[1] and not has_parameters(other) and sign(other) < 0
    yield say(text, x=value, other=other, negative=negative, several=unknowns.size > 1, p=name)


def riccati_steps(riccati: Riccati, P: Matrix, given: Givens) -> Iterator[Step]:
    n, discrete = P.height, riccati.discrete
    unknowns = Unknowns.of(given, n)
    why = (
        "The least cost from a state $x$ is $transpose(x)*P*x$. The symmetric matrix $P$ solves the "
        "algebraic Riccati equation, and of its solutions it is the one that makes the closed loop stable."
    )
    opening = show("{side} = 0", side=_side(discrete))
    is_small = n <= _LARGEST_BY_ENTRIES and (riccati.B.width == 1 or not discrete)
    forms = _entries(riccati) if is_small else {}
    if not (order := _in_turn(forms, P)):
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
            show(
                "{at}, {e}" if n > 1 else "{e}",
                at=formula("tuple({i}, {j})", i=i + 1, j=j + 1),
                e=equation(unknowns.written(form), ZERO),
            )
            for (i, j), form in forms.items()
        ),
    )
    yield step(
        "Solve it",
        say(
            "{several?Start with an equation that holds a single unknown, and put each value into the others|"
            "It has one unknown}. Where there are two roots, only one leads to a stable closed loop.",
            several=n > 1,
        ),
        *(block for found in order for block in _solving(*found, P, unknowns)),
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
        *([chain(formula("p_c(H)"), at_matrix(stable, H))] if P.height < _LARGEST_SHOWN else []),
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
    found = (
        [] if given.parameters else [express(x) for x in Spectrum(closed, given.domain).repeated_eigenvalues]
    )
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

"""Worked solutions for the zero-order hold and for forward Euler."""

from collections.abc import Iterator

from ltigrade.algebra.matrix import Matrix
from ltigrade.algebra.modes import ModeSum
from ltigrade.algebra.scalars import ONE, Scalar, is_zero, reciprocal
from ltigrade.algebra.signals import Signal
from ltigrade.algebra.spectrum import Spectrum
from ltigrade.algebra.symbolic import shared_atoms
from ltigrade.grading.fields import Answer
from ltigrade.notation.express import express
from ltigrade.notation.formula import formula
from ltigrade.notation.style import Style
from ltigrade.notation.tree import Name
from ltigrade.problems.quantities.transition.methods.choice import transition_steps
from ltigrade.problems.quantities.transition.terms import real_modes
from ltigrade.problems.quantities.transition.values import with_decimals
from ltigrade.problems.solutions.prose import say, show, step
from ltigrade.problems.solutions.solution import Block, Display, Step
from ltigrade.problems.solutions.styling import Lettering
from ltigrade.problems.solutions.writing import combination, equation, written

_TAU = Name("tau")


def integrated(x: Scalar) -> Signal:
    return Signal.lift(x).driven_by(Signal.lift(ONE))


def hold_steps(
    spectrum: Spectrum, B: Matrix, period: Scalar, key: Answer, method: str | None
) -> Iterator[Step]:
    yield step(
        "Solve over one period",
        "Between two samples the input is constant, so it comes out of the convolution integral in the "
        "solution of the state equation.",
        show("x(k + 1) = e^(A*T_s)*x(k) + group(integral(e^(A*tau)*B, tau, 0, T_s))*u(k)"),
        "The two factors are $A_d$ and $B_d$, and both need $e^(A*t)$.",
    )
    # A period called T must not be mistaken for the matrix of eigenvectors.
    is_taken = any(atom.key == "T" for atom in shared_atoms(period))
    in_matrix = frozenset(atom.key for atom in shared_atoms(*spectrum.matrix.entries))
    lettering = Lettering(Style(basis="P" if is_taken else "T"), in_matrix)
    yield from lettering.steps(transition_steps(spectrum, False, method))
    yield step(
        "Find $A_d$",
        say("Over one period the free motion is $e^(A*T_s)$, so put $t = {Ts}$.", Ts=period),
        with_decimals(key["Ad"], formula("A_d")),
    )
    integrand = spectrum.transition(Signal) @ B
    yield step(
        "Find $B_d$",
        "Multiply by $B$ first, which leaves fewer entries to integrate.",
        *_on_the_shortcut(spectrum.matrix),
        show("e^(A*tau)*B = {f}", f=written(integrand, _TAU)),
        "Every entry is a combination of the modes, whose integrals are",
        *(
            show("integral({f}, tau, 0, t) = {F}", f=express(mode, _TAU), F=integrated(mode))
            for mode in real_modes(spectrum, discrete=False)
            if any(_holds(entry, mode) for entry in integrand.entries)
        ),
        say("Combine them in the same way, and put $t = {Ts}$:", Ts=period),
        show("integral(e^(A*tau)*B, tau, 0, t) = {F}", F=written(integrand.map(integrated))),
        with_decimals(key["Bd"], formula("B_d")),
    )
    yield step(
        "Check",
        "$A*e^(A*tau)$ is the derivative of $e^(A*tau)$, so the integral must satisfy $A*B_d = (A_d - I)*B$, "
        "whether or not $A$ is invertible.",
        with_decimals(spectrum.matrix @ key["Bd"], formula("A*B_d")),
        with_decimals(key["Ad"].shifted(ONE) @ B, formula("(A_d - I)*B")),
    )


def _holds(entry: Scalar, mode: ModeSum) -> bool:
    rate, power, _ = mode.terms[0]
    return any(n == power and is_zero(other - rate) for other, n, _ in Signal.lift(entry).terms)


def _on_the_shortcut(matrix: Matrix) -> list[Block]:
    if not is_zero(matrix.determinant()):
        return []
    return [
        say("$A$ is singular, so the shortcut $B_d = A^-1*(A_d - I)*B$ fails and the integral is needed.")
    ]


def euler_steps(A: Matrix, B: Matrix, period: Scalar, key: Answer) -> Iterator[Step]:
    yield step(
        "Replace the derivative",
        "Forward Euler takes the slope at the start of a step to hold for the whole step. "
        "Solve for the next state.",
        show("(x(k + 1) - x(k))/T_s = A*x(k) + B*u(k) => x(k + 1) = (I + T_s*A)*x(k) + T_s*B*u(k)"),
    )
    identity = express(Matrix.identity(A.height))
    yield step(
        "Read off the matrices",
        "$A_d$ is the factor of the state, and $B_d$ that of the input.",
        Display(
            equation(
                formula("A_d"),
                formula("I + T_s*A"),
                combination([(ONE, identity), (period, express(A))]),
                express(key["Ad"]),
            )
        ),
        Display(
            equation(
                formula("B_d"), formula("T_s*B"), combination([(period, express(B))]), express(key["Bd"])
            )
        ),
    )
    rate, change = reciprocal(period), key["Ad"].shifted(ONE)
    yield step(
        "Check",
        "The change in one step, divided by the period, must give the continuous system back.",
        Display(
            equation(
                formula("(A_d - I)/T_s"),
                combination([(rate, express(change))]),
                express(change * rate),
                Name("A"),
            )
        ),
        Display(
            equation(
                formula("B_d/T_s"),
                combination([(rate, express(key["Bd"]))]),
                express(key["Bd"] * rate),
                Name("B"),
            )
        ),
    )

"""e^{At} by the Laplace transform and Aᵏ by the Z-transform: both invert the resolvent."""

from collections.abc import Iterator

from ltigrade.algebra.forms.polynomial import Polynomial
from ltigrade.algebra.forms.rational import Rational
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.linear.spectrum import Mode, Spectrum
from ltigrade.algebra.numbers.scalars import ONE, imaginary_part, is_zero, real_part, reciprocal
from ltigrade.notation.express import express
from ltigrade.notation.formula import formula
from ltigrade.notation.tree import Name, Node, Quotient
from ltigrade.problems.quantities.transforms.partial_fractions import (
    inversion_blocks,
    partial_fraction_blocks,
)
from ltigrade.problems.quantities.transition.functions import TransitionFunction
from ltigrade.problems.quantities.transition.methods.interpolation import combined
from ltigrade.problems.quantities.transition.terms import family_of, has_pairs, real_modes
from ltigrade.problems.solutions.prose import say, show, step
from ltigrade.problems.solutions.solution import Step
from ltigrade.problems.solutions.writing import combination


def transform_steps(f: TransitionFunction) -> Iterator[Step]:
    """On from the resolvent."""
    variable = "z" if f.discrete else "s"
    if f.A.height == 2 and has_pairs(f.spectrum):
        yield from _by_completing_the_square(f, Name(variable))
        return
    expansion, modes = expansion_step(f.spectrum, variable, factor_waits=f.discrete)
    yield expansion
    why = "The transform is linear, so each fraction is inverted on its own and keeps its matrix."
    yield step("Transform back", why, *inversion_blocks(modes, family_of(f.discrete), f.of("A")))


def expansion_step(spectrum: Spectrum, variable: str, factor_waits: bool = False) -> tuple[Step, list[Mode]]:
    """The resolvent in partial fractions, and their matrices in the order R₁, R₂, …"""
    symbol, poles = formula("({s}*I - A)^-1", s=Name(variable)), spectrum.repeated_eigenvalues
    blocks, modes = partial_fraction_blocks(spectrum.resolvent, symbol, variable, poles)
    why = (
        "The entries share their poles, so expand them all at once, with a matrix over each fraction."
        "{waits? The factor $z$ stays outside for now, since the table needs one in every term.}"
    )
    return step("Expand in partial fractions", say(why, waits=factor_waits), *blocks), modes


def opening_step(discrete: bool) -> Step:
    if discrete:
        return step(
            "Transform the state equation",
            "The Z-transform turns the recursion $x(k + 1) = A*x(k)$ into an algebraic equation.",
            show("z*X(z) - z*x(0) = A*X(z) => X(z) = z*(z*I - A)^-1*x(0)"),
            "Compare this with $x(k) = A^k*x(0)$:",
            show("A^k = inverse_z_transform(z*(z*I - A)^-1)"),
        )
    return step(
        "Transform the state equation",
        "The Laplace transform turns the differential equation $dot(x) = A*x$ into an algebraic one.",
        show("s*X(s) - x(0) = A*X(s) => X(s) = (s*I - A)^-1*x(0)"),
        "Compare this with $x(t) = e^(A*t)*x(0)$:",
        show("e^(A*t) = inverse_laplace((s*I - A)^-1)"),
    )


def _by_completing_the_square(f: TransitionFunction, s: Name) -> Iterator[Step]:
    """One complex pair, with no complex arithmetic: adj(sI - A) = (s - σ)I + (A - σI)."""
    eigenvalue, modes = f.spectrum.eigenvalues[0][0], real_modes(f.spectrum, f.discrete)
    sigma, omega = real_part(eigenvalue), imaginary_part(eigenvalue)
    shift = express(Rational(Polynomial([-sigma, ONE])), s)
    square = formula("{shift}^2 + {omega}^2", shift=shift, omega=omega)
    matrices = [Matrix.identity(2), f.A.shifted(sigma) * reciprocal(omega)]

    def with_matrices(a: object, b: object) -> Node:
        return formula("{a}*{M} + {b}*{N}", a=a, M=matrices[0], b=b, N=matrices[1])

    tops = [shift, express(omega)]
    why = (
        "The poles are a complex pair $sigma + pm(i*omega)$. The table has real entries for the denominator "
        "$({s} - sigma)^2 + omega^2$, with ${s} - sigma$ or $omega$ above it, so split each numerator that "
        "way."
    )
    yield step(
        "Split into real fractions" if is_zero(sigma) else "Complete the square",
        say(why, s=s),
        *[show("{p} = {square}", p=express(f.spectrum.characteristic, s), square=square)]
        * (not is_zero(sigma)),
        show("({s}*I - A)^-1 = {split}", s=s, split=with_matrices(*(Quotient(top, square) for top in tops))),
    )
    tabled = [formula("z*{top}", top=shift), combination([(omega, s)])] if f.discrete else tops
    why = "{discrete?Multiply by $z$, and look|Look} the two fractions up in the table of transforms."
    yield step(
        "Transform back",
        say(why, discrete=f.discrete),
        *(f.remarks() if f.discrete else ()),
        *(show("{F} <-> {f}", F=Quotient(top, square), f=x) for top, x in zip(tabled, modes, strict=True)),
        f.result(combined(modes, matrices), with_matrices(*modes)),
    )

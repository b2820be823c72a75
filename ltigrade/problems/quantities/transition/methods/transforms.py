"""e^{At} by the Laplace transform and Aᵏ by the Z-transform: both invert the resolvent."""

from ltigrade.algebra.matrix import Matrix
from ltigrade.algebra.polynomial import Polynomial
from ltigrade.algebra.rational import Rational
from ltigrade.algebra.scalars import ONE, imaginary_part, is_zero, real_part, reciprocal
from ltigrade.algebra.spectrum import Mode, Spectrum
from ltigrade.notation.express import express
from ltigrade.notation.formula import formula
from ltigrade.notation.tree import Name, Node
from ltigrade.problems.quantities.transforms.partial_fractions import (
    inversion_blocks,
    partial_fraction_blocks,
)
from ltigrade.problems.quantities.transition.functions import result, transition_function
from ltigrade.problems.quantities.transition.methods.interpolation import combined
from ltigrade.problems.quantities.transition.terms import family_of, has_pairs, real_modes, transition_symbol
from ltigrade.problems.solutions.prose import say, show, step
from ltigrade.problems.solutions.solution import Step
from ltigrade.problems.solutions.writing import combination


def transform_steps(spectrum: Spectrum, discrete: bool) -> list[Step]:
    """On from the resolvent."""
    variable = "z" if discrete else "s"
    if spectrum.size == 2 and has_pairs(spectrum):
        return _by_completing_the_square(spectrum, discrete)
    remark = " The factor $z$ stays outside for now, since the table needs one in every term."
    expansion, modes = expansion_step(spectrum, variable, remark if discrete else "")
    return [
        expansion,
        step(
            "Transform back",
            "The transform is linear, so each fraction is inverted on its own and keeps its matrix.",
            *inversion_blocks(modes, family_of(discrete), transition_symbol(discrete)),
        ),
    ]


def expansion_step(spectrum: Spectrum, variable: str, remark: str = "") -> tuple[Step, list[Mode]]:
    """The resolvent in partial fractions, and their matrices in the order R₁, R₂, …"""
    symbol = formula("({s}*I - A)^-1", s=Name(variable))
    blocks, modes = partial_fraction_blocks(
        spectrum.resolvent, symbol, variable, spectrum.repeated_eigenvalues
    )
    why = "The entries share their poles, so expand them all at once, with a matrix over each fraction."
    return step("Expand in partial fractions", why + remark, *blocks), modes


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


def _by_completing_the_square(spectrum: Spectrum, discrete: bool) -> list[Step]:
    """One complex pair, with no complex arithmetic: adj(sI - A) = (s - σ)I + (A - σI)."""
    function, variable = transition_function(discrete), "z" if discrete else "s"
    eigenvalue = spectrum.eigenvalues[0][0]
    sigma, omega = real_part(eigenvalue), imaginary_part(eigenvalue)
    shift = express(Rational(Polynomial([-sigma, ONE])), variable)
    square = formula("{shift}^2 + {omega}^2", shift=shift, omega=omega)
    matrices = [Matrix.identity(2), spectrum.matrix.shifted(sigma) * reciprocal(omega)]
    modes = real_modes(spectrum, discrete)
    tops = [shift, express(omega)]

    def fraction(top: Node) -> Node:
        return formula("{top}/{square}", top=top, square=square)

    def with_matrices(weights: list[Node]) -> Node:
        return formula("{a}*{M} + {b}*{N}", a=weights[0], M=matrices[0], b=weights[1], N=matrices[1])

    completed = [show("{p} = {square}", p=express(spectrum.characteristic, variable), square=square)]
    tabled = [formula("z*{top}", top=shift), combination([(omega, Name("z"))])] if discrete else tops
    return [
        step(
            "Split into real fractions" if is_zero(sigma) else "Complete the square",
            say(
                "The poles are a complex pair $sigma + pm(i*omega)$. The table has real entries "
                "for the denominator $({s} - sigma)^2 + omega^2$, with ${s} - sigma$ or $omega$ above it, "
                "so split each numerator that way.",
                s=Name(variable),
            ),
            *completed * (not is_zero(sigma)),
            show("({s}*I - A)^-1 = {split}", s=Name(variable), split=with_matrices([*map(fraction, tops)])),
        ),
        step(
            "Transform back",
            "Multiply by $z$, and look the two fractions up in the table of transforms."
            if discrete
            else "Look the two fractions up in the table of transforms.",
            *function.remarks(spectrum) * discrete,
            *(show("{F} <-> {f}", F=fraction(top), f=mode) for top, mode in zip(tabled, modes, strict=True)),
            result(function, combined(modes, matrices), with_matrices([*map(express, modes)])),
        ),
    ]

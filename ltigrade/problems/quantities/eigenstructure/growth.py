"""Whether a mode decays, by where its eigenvalue lies. With parameters, only what holds for all values."""

from flint import fmpq

from ltigrade.algebra.numbers.domain import Domain, known_sign
from ltigrade.algebra.numbers.scalars import Scalar, real_part, squared_modulus
from ltigrade.algebra.numbers.symbolic import Atom, Symbolic, shared_atoms
from ltigrade.errors import InputError
from ltigrade.grading.marks import Finding
from ltigrade.notation.express import express
from ltigrade.notation.formula import formula
from ltigrade.notation.tree import Node, Relation
from ltigrade.notation.write.plain import to_plain
from ltigrade.problems.solutions.writing import equation, has_parameters


def _keeps_sign(x: Scalar) -> bool:
    """Whether each parameter is a positive quantity or is squared, so that it cannot turn a term round."""
    if type(x) is not Symbolic or not x.has_parameters or all(a.kind == "parameter" for a in x.atoms):
        return True
    powers = [*x.numerator.monoms(), *x.denominator.monoms()]
    return all(_is_steady(atom) or all(p[n] % 2 == 0 for p in powers) for n, atom in enumerate(x.atoms))


def _is_steady(atom: Atom) -> bool:
    if atom.kind == "parameter":
        return atom.sign == 1
    fixed = atom.kind == "exp" or not any(map(has_parameters, atom.arguments))
    return fixed or (atom.kind == "sqrt" and proved_sign(atom.arguments[0]) == 1)


def proved_sign(x: Scalar) -> int | None:
    return known_sign(x) if _keeps_sign(real_part(x)) else None


def certain_sign(x: Scalar) -> int:
    """That of the real part, for all values of the parameters."""
    if (found := proved_sign(x)) is None:
        depending = to_plain(express(real_part(x)))
        raise InputError(
            f"The answer depends on the sign of {depending}, which could not be settled for all allowed "
            "values. Narrow them with `assume`, or give the parameters numbers."
        )
    return found


def side_of_boundary(eigenvalue: Scalar, discrete: bool) -> int:
    """-1 where modes decay, 1 where they grow, and 0 on the boundary between."""
    # A root of a negative number would move from the real part to the imaginary one.
    for root in shared_atoms(eigenvalue):
        if root.kind == "sqrt":
            certain_sign(root.arguments[0])
    return certain_sign(squared_modulus(eigenvalue) - 1 if discrete else real_part(eigenvalue))


def placement(eigenvalue: Scalar, name: Node, discrete: bool, domain: Domain) -> Node:
    """Re λ = -2 < 0, or |λ| = 1."""
    value = domain.modulus(eigenvalue) if discrete else real_part(eigenvalue)
    measure = formula("abs({x})" if discrete else "re({x})", x=name)
    if not (side := side_of_boundary(eigenvalue, discrete)):
        return equation(measure, fmpq(discrete))
    return Relation((measure, express(value), express(fmpq(discrete))), ("=", "<" if side < 0 else ">"))


def wrong_region(discrete: bool) -> Finding:
    """For an answer that is right in the other kind of time."""
    if discrete:
        hint = "In discrete time the modulus of an eigenvalue decides, and not the sign of its real part."
    else:
        hint = "In continuous time the sign of an eigenvalue's real part decides, and not its modulus."
    return Finding(hint, "wrong_time_domain")

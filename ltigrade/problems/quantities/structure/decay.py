"""Whether all roots of a polynomial give decaying modes. With parameters, only what holds for all values."""

from collections.abc import Iterator

from ltigrade.algebra.hurwitz import stability_margins, to_half_plane
from ltigrade.algebra.polynomial import Polynomial
from ltigrade.algebra.roots import factors, roots
from ltigrade.algebra.scalars import Scalar, is_zero
from ltigrade.algebra.switches import Switches
from ltigrade.algebra.symbolic import Symbolic
from ltigrade.errors import InputError
from ltigrade.notation.express import express
from ltigrade.notation.formula import formula
from ltigrade.notation.tree import Name, Node
from ltigrade.problems.givens.values import Givens
from ltigrade.problems.quantities.eigenstructure.growth import placement, proved_sign
from ltigrade.problems.solutions.prose import say, show
from ltigrade.problems.solutions.solution import Block
from ltigrade.problems.solutions.writing import equation, has_parameters, in_lines, indexed

DEPENDS = (
    "The answer could not be settled for all allowed values of the parameters. Narrow them with `assume`, "
    "give them numbers, or ask for the values with the type parameter_condition."
)


def _sign(x: Scalar) -> int | None:
    return 0 if is_zero(x) else proved_sign(x)


def factors_by_decay(p: Polynomial, discrete: bool) -> Iterator[tuple[Polynomial, bool | None]]:
    """Each factor, and whether all its modes decay. That is None where the parameters decide."""
    for factor, _ in factors(p) if p.degree else ():
        signs = set(map(_sign, stability_margins(factor, discrete)))
        yield factor, False if signs & {0, -1} else None if None in signs else True


def decays(p: Polynomial, discrete: bool) -> bool:
    found = {verdict for _, verdict in factors_by_decay(p, discrete)}
    if None in found and False not in found:
        raise InputError(DEPENDS)
    return False not in found


def never_vanishes(x: Scalar, given: Givens) -> bool:
    """For any allowed values of the parameters."""
    if type(x) is not Symbolic or not x.has_parameters:
        return not is_zero(x)
    assumptions = given.assumptions
    switches = Switches(assumptions, [x])
    return switches.complete and not any(
        assumptions.sign(p) is None or any(assumptions.zeros(p, assumptions.probes))
        for p in switches.polynomials
    )


def decay_blocks(p: Polynomial, x: Name, given: Givens, letter: str) -> list[Block]:
    """Each root beside the stability boundary. Roots that hide their sign are placed by Hurwitz's test."""
    blocks, lines, discrete = list[Block](), list[Node](), given.discrete
    for factor, verdict in factors_by_decay(p, discrete):
        if verdict is None:
            continue
        if factor.degree == 1 or not any(map(has_parameters, factor.coefficients)):
            for root, _ in roots(factor, given.domain):
                name = indexed(letter, len(lines) // 2)
                lines += [equation(name, root), placement(root, name, discrete, given.domain)]
            continue
        text = (
            "By the Routh–Hurwitz criterion, the roots of {q} all give decaying modes exactly when "
            "{discrete?the coefficients of its transform by $z = (1 + w)/(1 - w)$, which is {mapped},|its "
            "coefficients}{large? and its Hurwitz determinants} are positive:"
        )
        mapped = express(to_half_plane(factor), Name("w"))
        blocks.append(
            say(text, q=express(factor, x), discrete=discrete, mapped=mapped, large=factor.degree > 2)
        )
        signs = {1: "{m} > 0", 0: "{m}", -1: "{m} < 0"}
        margins = [(margin, _sign(margin)) for margin in stability_margins(factor, discrete)]
        shown = [
            formula(signs[side], m=m) for m, side in margins if side is not None and (verdict or side < 1)
        ]
        blocks += in_lines(shown, 3) if verdict else [say("That fails for"), show("{m}", m=shown[0])]
    return [*in_lines(lines, 2), *blocks]

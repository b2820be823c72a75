"""Whether all roots of a polynomial give decaying modes. With parameters, only what holds for all values."""

from collections.abc import Iterator

from ltigrade.algebra.forms.polynomial import Polynomial
from ltigrade.algebra.forms.roots import factors, roots
from ltigrade.algebra.linear.hurwitz import stability_margins
from ltigrade.algebra.numbers.scalars import Scalar, is_real, is_zero
from ltigrade.algebra.numbers.switches import Switches
from ltigrade.algebra.numbers.symbolic import Symbolic
from ltigrade.errors import InputError
from ltigrade.notation.tree import Name
from ltigrade.problems.givens.values import Givens
from ltigrade.problems.quantities.eigenstructure.criteria import criterion
from ltigrade.problems.quantities.eigenstructure.growth import placement, proved_sign
from ltigrade.problems.solutions.prose import say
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


def _is_solved_by_hand(factor: Polynomial) -> bool:
    is_tidy = factor.degree == 2 and not any(map(has_parameters, factor.coefficients))
    return factor.degree == 1 or is_tidy or not all(map(is_real, factor.coefficients))


def decay_blocks(p: Polynomial, x: Name, given: Givens, letter: str) -> Iterator[Block]:
    """Each root beside the stability boundary. Those that are hard to find are placed by Routh or Jury."""
    count, discrete = 0, given.discrete
    for factor, verdict in factors_by_decay(p, discrete):
        if verdict is None:
            continue
        if not _is_solved_by_hand(factor):
            test = criterion(factor, discrete, x, "q")
            yield from test.blocks
            failing = [each for each in test.requirements if _sign(each.value) in (0, -1)]
            text = (
                "{yes?Each condition holds: {all}|{failing?The condition {failing} fails|They do not all "
                "hold}}."
            )
            shown = [each.shown for each in test.requirements]
            yield say(text, yes=verdict, all=shown, failing=[each.shown for each in failing[:1]])
            continue
        for root, _ in roots(factor, given.domain):
            name, count = indexed(letter, count), count + 1
            yield from in_lines([equation(name, root), placement(root, name, discrete, given.domain)], 2)

"""For which values of its parameters a problem makes sense, and its key holds."""

from collections.abc import Mapping
from contextlib import suppress

from ltigrade.algebra.numbers.scalars import Scalar
from ltigrade.errors import InputError
from ltigrade.grading.fields import Answer
from ltigrade.grading.options import Options
from ltigrade.notation.express import express
from ltigrade.notation.message import Message
from ltigrade.notation.tree import Node, Number, Relation
from ltigrade.problems.checks.checking import Check
from ltigrade.problems.checks.coverage import Coverage, described
from ltigrade.problems.core.instance import Instance
from ltigrade.problems.core.problem_type import ProblemType
from ltigrade.problems.core.quantity import Work
from ltigrade.problems.givens.assume import compared, compared_with_zero
from ltigrade.problems.givens.values import Givens
from ltigrade.problems.givens.written import Written

_VERDICT_ONLY = Options(feedback="verdict")
_MOST_FREE = 4  # letters whose signs are tried in every pattern


def narrow(type: type[ProblemType], written: Written) -> None:
    """Assume the signs without which a problem makes no sense, as a < 0 for a time constant."""
    if not written.is_probed:
        return
    free = [name for name, side in written.assumptions.letter_signs.items() if side is None][:_MOST_FREE]

    def makes_sense(more: list[Node]) -> bool:
        with suppress(InputError):
            written.assume(more)
            names, ring = written.assumptions.names, written.assumptions.ring
            signs = written.assumptions.covering([ring.gen(names.index(name)) for name in free])
            for point in (*written.assumptions.probes, *signs):
                type(Work(Givens(written, values=written.assumptions.named(point))))
            return True
        return False

    singles = [[compared_with_zero(name, side)] for name in free for side in "><"]
    if free and not any(map(makes_sense, [[], *singles, [compared_with_zero(name, ">") for name in free]])):
        written.assume([])


def _holds(
    coverage: Coverage, values: Mapping[str, Scalar], key: Mapping[str, str], counts: Answer
) -> bool | None:
    """Whether a key is right for these values, or None if the problem makes no sense there."""
    try:
        instance = coverage.instance(values)
    except (InputError, ZeroDivisionError):
        return None
    check = Check([instance], _VERDICT_ONLY)
    fails = key and check.run(key).verdict not in ("correct", "undecided") and not check.past_limit
    return not fails and (not counts or instance.is_right(instance.key | counts))


def refuse_unless_one_key(coverage: Coverage, instances: list[Instance], key: Mapping[str, str]) -> None:
    """A word or a count must hold at special values too, while a formula may exclude those."""
    first, *others = instances
    counts = {
        f.name: first.key[f.name]
        for f in first.fields
        if f.whole or first.denial or f.kind in ("choice", "partitions")
    }
    cases = [*(other.given.parameter_values for other in others), *coverage.cases()]
    fails = next((values for values in cases if not _holds(coverage, values, key, counts)), None)
    if counts and not fails:
        special = (values for _, values in coverage.special_values())
        fails = next((values for values in special if _holds(coverage, values, {}, counts) is False), None)
    if counts and not fails and coverage.has_unplaced_zeros:
        raise InputError(
            "The answer may change where a function of the parameters vanishes, and such values cannot be "
            "found. Give the parameters numbers."
        )
    if fails:
        text = (
            "The answer depends on where the parameters lie: for {values} it is another, or there is none. "
            "Narrow them with `assume`, or give them numbers.{condition? To ask for the values themselves, "
            "use the type parameter_condition.}"
        )
        raise InputError(Message(text, values=described(fails), condition=coverage.type.has_condition).text)


def exclusions(coverage: Coverage, key: Mapping[str, str]) -> list[Node]:
    """The allowed values for which a key, as it is written, does not hold."""
    found: dict[str, Node] = {}
    for polynomial, values in coverage.special_values():
        if polynomial is not None and str(polynomial) not in found and not _holds(coverage, values, key, {}):
            found[str(polynomial)] = compared(polynomial, "!=", coverage.assumptions)
    return [*found.values(), *(Relation((express(x), Number("0")), ("!=",)) for x in coverage.divisors())]

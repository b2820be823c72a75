"""Recognising a step on the way, such as T or (sI - A)⁻¹, that was typed as the answer."""

from collections.abc import Iterator
from contextlib import suppress

from ltigrade.algebra.forms.modes import OutsideFamily
from ltigrade.algebra.limits import work_limit
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.values import Entry, Value, as_constant
from ltigrade.errors import LtigradeError
from ltigrade.grading.credit import is_junk
from ltigrade.grading.fields import Field
from ltigrade.grading.judges.compare import Comparer
from ltigrade.grading.marks import Finding, all_right
from ltigrade.grading.options import Options
from ltigrade.notation.message import Message
from ltigrade.problems.core.instance import SOLVING_WORK, Instance
from ltigrade.problems.core.quantity import leading_to

SHARE = 0.1


def _is_constant(matrix: Matrix[Entry]) -> bool:
    return all(as_constant(x) is not None for x in matrix.entries)


def _is_unlike(typed: Value, key: Value) -> bool:
    """Most wrong answers are like the key, and are spared the search."""
    if not isinstance(typed, Matrix) or not isinstance(key, Matrix):
        return False
    return _is_constant(typed) > _is_constant(key) or typed.is_triangular() > key.is_triangular()


def _is_telling(field: Field) -> bool:
    """A single number or word is too often right by chance."""
    return field.kind in ("list", "polynomial") or bool(field.variable) or max(field.shape) > 1


def intermediate_result(
    instance: Instance, text: str, typed: Value | None, options: Options
) -> Iterator[Finding]:
    """`typed` is None if the text has no value of the kind that is due."""
    due, *others = instance.fields
    if others or (typed is not None and not _is_unlike(typed, instance.key[due.name])):
        return
    givens = instance.given.matrices.values()
    varies = isinstance(typed, Matrix) and not _is_constant(typed)
    for kind in leading_to([type(instance.quantity)])[1:]:
        with suppress(LtigradeError, OutsideFamily, ZeroDivisionError), work_limit(SOLVING_WORK):
            earlier = Instance(instance.quantity[kind])
            for field in (each for each in earlier.fields if _is_telling(each)):
                if varies and (field.variable, field.shape) != (due.variable, due.shape):
                    continue
                with suppress(LtigradeError):
                    value = earlier.read(field, text, options.decimal_comma).value
                    typed_as = {} if value is None or is_junk(value, givens) else {field.name: value}
                    if typed_as and all_right(earlier.marks(typed_as, Comparer(hints=False))):
                        hint = (
                            "This is right for {step}, which is a step on the way. Go on from there to {due}."
                        )
                        yield Finding(
                            Message(hint, step=field.symbol, due=due.symbol), "intermediate_result", SHARE
                        )
                        return

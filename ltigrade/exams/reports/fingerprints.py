"""Reducing a marked part to what the search for copied answers compares."""

from collections.abc import Callable

from ltigrade.exams.marking.records.marked_sheets import digest
from ltigrade.exams.marking.scoring import MarkedPart
from ltigrade.exams.reports.copied_answers import Trace, wrong_trace
from ltigrade.grading.fields import Answer
from ltigrade.notation.express import express
from ltigrade.notation.write.plain import to_plain
from ltigrade.problems.problem import Problem


def trace(marked: MarkedPart) -> Trace:
    label, result = marked.mark.label, marked.result
    posed = marked.part.problem
    key = _normal_form(posed, lambda: posed.instances[0].key)
    answer = ""
    is_key = result.correct and result.method == "exact" and posed.instances[0].quantity.judged_by_key
    if marked.mark.answer and not marked.doubts and not is_key:
        answer = _normal_form(posed, lambda: posed.read(marked.texts, marked.part.options))
    if not answer:
        return Trace(label, (digest(key),))
    if result.correct:
        # Where many answers are right, as with eigenvectors, a copy is of this one rather than of the key.
        return Trace(label, tuple({digest(key), digest(answer)}))
    slip = set(result.mistakes) - {"follow_through"} or any(each.correct for each in result.fields.values())
    return wrong_trace(label, key, answer, near_own_key=bool(slip))


def _normal_form(posed: Problem, values_of: Callable[[], Answer]) -> str:
    """One text for all ways of typing the same values, or '' if they have none."""
    texts = []
    try:
        values = values_of()
        for field in posed.fields:
            value = values[field.name]
            if isinstance(value, str):
                texts.append(value)
            elif isinstance(value, list) and field.kind in ("list", "partitions"):
                texts += sorted(to_plain(express(item)) for item in value)
            else:
                texts.append(to_plain(express(value)))
    except Exception:  # a field left out, or a formula outside the normal forms, must not stop the grading
        return ""
    return "; ".join(texts)

"""Each guard between a fault of ours and a student is seen to refuse."""

import pytest

from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.scalars import ONE
from ltigrade.algebra.regions.predicates import NULL, SignOf
from ltigrade.algebra.regions.region import Region
from ltigrade.errors import LtigradeError
from ltigrade.grading.options import Options
from ltigrade.notation.formula import formula
from ltigrade.problems.checks.checking import Check
from ltigrade.problems.core.registry import TYPES
from ltigrade.problems.problem import Problem
from ltigrade.workflows.generate import generate


def spoiled(value, choices=()):
    """The value with one thing changed, in each way that comes to mind."""
    if isinstance(value, str):
        yield from (choice for choice in choices if choice != value)
    elif isinstance(value, Matrix):
        for place in value.places():
            for wrong in spoiled(value[place]):
                span = range(value.width)
                yield Matrix(
                    [wrong if (i, j) == place else value[i, j] for j in span] for i in range(value.height)
                )
    elif isinstance(value, Region):
        yield value.where(~value.predicate)
        yield from (
            value.where(value.predicate | SignOf((end,), NULL)) for end in value.predicate.boundaries()
        )
    elif isinstance(value, tuple):  # the sizes of Jordan blocks
        yield (value[0] + 1, *value[1:])
        yield (sum(value),) if len(value) > 1 else (1,) * value[0]
    elif isinstance(value, list):
        for n, item in enumerate(value):
            yield from ([*value[:n], wrong, *value[n + 1 :]] for wrong in spoiled(item))
    else:
        yield value + ONE
        yield value + value


@pytest.mark.parametrize("name", TYPES)
def test_a_spoiled_key_fails_verification(name):
    rejected = 0
    for request in generate(name, count=3, seed="spoiled"):
        solved = Problem(name, request["given"])._solved
        quantity, key = solved.quantity, solved.key
        assert quantity.verify(quantity.from_answer(key))
        for field in solved.fields:
            for wrong in spoiled(key[field.name], field.choices):
                answer = key | {field.name: wrong}
                if not solved.is_right(answer):  # many a changed basis is still one
                    assert not quantity.verify(quantity.from_answer(answer)), (request["given"], wrong)
                    rejected += 1
    assert rejected


def test_a_key_that_fails_verification_is_not_shown(monkeypatch):
    posed = Problem("inverse", {"A": "[1 2; 3 5]"})
    monkeypatch.setattr(posed.type.asks, "derive", lambda self: self.given.matrix("A"))
    with pytest.raises(LtigradeError, match="failed its own check"):
        posed.key()


def test_a_key_that_is_printed_wrongly_is_not_shown(monkeypatch):
    posed = Problem("determinant", {"A": "[1 2; 3 5]"})
    monkeypatch.setattr(posed.type.asks, "written", lambda self: formula("1"))
    with pytest.raises(LtigradeError, match="does not read back"):
        posed.key()


@pytest.mark.parametrize(("answer", "mistakes"), [("0.333", []), ("0.3", ["too_few_digits"])])
def test_too_few_digits_are_refused(answer, mistakes):
    result = Problem("determinant", {"A": "[1/3 0; 0 1]"}).check(answer)
    assert (result.correct, result.mistakes) == (not mistakes, mistakes)


def test_feedback_quotes_no_value_of_a_probe():
    posed, answer = Problem("eigenvalues", {"A": "[a 1; 0 2]"}), "3a, 2"
    assert posed.check(answer, Options(feedback="hint")).feedback.count("/") == 0
    # The same judge, left to itself, does quote one.
    check = Check(posed.instances, Options())
    check.run(answer)
    _, marks, _ = check._judge(posed.instances[0])
    assert "/" in marks["answer"].findings[0].hint.text

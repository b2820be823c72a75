"""Some of the fields of a quantity, as the option `ask` chooses them."""

from collections.abc import Collection, Iterable, Iterator
from typing import Any

from msgspec.structs import replace

from ltigrade.errors import InputError
from ltigrade.grading.fields import Answer, Field
from ltigrade.grading.judges.compare import Comparer
from ltigrade.grading.marks import Finding, Mark, Mistake
from ltigrade.problems.core.canonical import Canonical
from ltigrade.problems.core.quantity import Claims, Group, Quantity, Several
from ltigrade.problems.solutions.solution import Plot, Step
from ltigrade.suggestions import did_you_mean


def field_named(name: str, fields: Collection[Field]) -> str | None:
    """The field that has this name, or else this label, or else this name in another case."""
    exact = (field.name for field in fields if field.name == name)
    labelled = (field.name for field in fields if name in field.labels and len(fields) > 1)
    folded = (field.name for field in fields if field.name.lower() == name.lower())
    return next(exact, None) or next(labelled, None) or next(folded, None)


def narrowed(whole: Quantity[Any], ask: Collection[str]) -> Quantity[Any]:
    fields = whole.fields()
    for name in ask:
        if field_named(name, fields) is None:
            advice = did_you_mean(name, [field.name for field in fields])
            raise InputError(f"`ask` names '{name[:40]}', which is no field of this answer. {advice}")
    names = {field_named(name, fields) for name in ask}
    kept = tuple(field for field in fields if field.name in names)
    if len(kept) in (0, len(fields)):
        return whole
    if type(whole) is Several:  # its solution can leave the other parts out too
        return Several(whole.work, {field.name: type(whole.parts[field.name]) for field in kept})
    return Only(whole, kept)


class Only(Group[Any]):
    """A field is right if some right answer has it, which is how any quantity marks a lone field."""

    def __init__(self, whole: Quantity[Any], kept: tuple[Field, ...]) -> None:
        super().__init__(whole.work)
        self.whole, self.kept = whole, kept

    def _own(self, value: Any) -> Answer:
        answer = self.whole.as_answer(value)
        return {field.name: answer[field.name] for field in self.kept if field.name in answer}

    @property
    def in_full(self) -> Quantity[Any]:
        return self.whole

    def fields(self) -> tuple[Field, ...]:
        return self.kept

    def derive(self) -> Answer:
        return self._own(self.whole.value)

    def verify(self, value: Answer) -> bool:
        return self.whole.verify(self.whole.completed(value))

    def mark(self, field: str, typed: Answer, compare: Comparer) -> Mark:
        return self.whole.mark(field, self.whole.from_answer(typed), compare)

    def mistakes(self) -> Iterator[Mistake[Answer]]:
        return (mistake.then(lambda value: self._own(value) or None) for mistake in self.whole.mistakes())

    def diagnose(self, typed: Answer, compare: Comparer) -> Iterable[Finding]:
        """Where answers are not unique, the key's other fields need not go with the student's."""
        return self.whole.diagnose(self.whole.completed(typed), compare) if self.judged_by_key else ()

    def claims(self, typed: Answer) -> Claims:
        return self.whole.claims(self.whole.completed(typed))

    def implied_givens(self, value: Answer) -> Answer:
        return self.whole.implied_givens(self.whole.completed(value))

    def applicable_methods(self) -> tuple[str, ...]:
        return self.whole.applicable_methods()

    def steps(self, method: str | None = None) -> Iterable[Step]:
        return self.whole.steps(method)

    def check(self, method: str | None) -> Step:
        return self.whole.check(method)

    def plots(self) -> Iterable[Plot | None]:
        return self.whole.plots()

    def workings(self) -> Iterable[object]:
        return self.whole.workings()

    def canonical(self) -> Iterable[Canonical]:
        """The rules that single out one answer may stand with any of its fields."""
        forms = list(self.whole.canonical())
        first, *others = (form for form in forms if any(form.field == field.name for field in self.kept))
        rules = tuple(rule for form in forms for rule in form.rules)
        return replace(first, rules=rules), *(replace(form, rules=()) for form in others)

    @property
    def judged_by_key(self) -> bool:
        return self.whole.judged_by_key

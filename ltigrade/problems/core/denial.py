"""The answer that what is asked for does not exist."""

from collections.abc import Iterable
from typing import Any, ClassVar

from ltigrade.grading.fields import Field
from ltigrade.problems.core.canonical import Canonical, NotExportable
from ltigrade.problems.core.quantity import Group, Quantity, Work


class Denial(Group[str]):
    """It stands in for a quantity whose fields have a `denial`, and shows the same fields and methods.

    A subclass says when it `applies`, and has `verify`, `steps`, `check` and `workings` of its own.
    """

    # A check that any typed value fails. It reads as it would if there were an answer.
    refutation: ClassVar[str]
    # The error for a lone request that offers a value, where scripts count on one to find such givens.
    fault: ClassVar[str] = ""

    def __init__(self, work: Work, denied: Quantity[Any]) -> None:
        self.denied = denied
        super().__init__(work)

    def applies(self) -> bool:
        raise NotImplementedError

    @property
    def in_full(self) -> Quantity[Any]:
        return self.denied.in_full

    def fields(self) -> tuple[Field, ...]:
        return self.denied.fields()

    def derive(self) -> dict[str, str]:
        return {field.name: field.denial for field in self.fields()}

    def applicable_methods(self) -> tuple[str, ...]:
        return self.denied.methods

    def canonical(self) -> Iterable[Canonical]:
        raise NotExportable(f"its answer can be “{self.fields()[0].denial}”, and a blank takes only a number")

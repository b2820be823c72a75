"""`poles_zeros`. With several inputs or outputs the zeros are the transmission zeros."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import TYPE_CHECKING

from ltigrade.algebra.polynomial import Polynomial
from ltigrade.algebra.roots import roots
from ltigrade.algebra.scalars import ZERO, is_exact, is_zero, to_complex
from ltigrade.errors import InputError
from ltigrade.generator.needs import Needs, Redraw
from ltigrade.grading.compare import Comparer
from ltigrade.grading.fields import Answer, Field, Value
from ltigrade.grading.marks import Finding, Mark, Mistake
from ltigrade.notation.express import express, express_factored
from ltigrade.notation.tree import Words
from ltigrade.problems.core.givens import Givens
from ltigrade.problems.models.system import StateSpace
from ltigrade.problems.quantities.transforms.cancellation import minors, pole_and_zero_polynomials
from ltigrade.problems.quantities.transforms.fractions import root_blocks
from ltigrade.problems.quantities.transforms.transfer import OfModel, is_transfer_of, transfer_of
from ltigrade.problems.solutions.prose import say, step
from ltigrade.problems.solutions.solution import Block, Paragraph, Plot, Step
from ltigrade.problems.solutions.writing import chain, enumeration, in_lines, joined

if TYPE_CHECKING:
    from ltigrade.generator.draws import Draws
    from ltigrade.generator.system import DrawnSystem

_FIELDS = ("poles", "zeros")


class PolesZeros(OfModel):
    name = "poles_zeros"
    title = "Poles and zeros"
    needs = Needs(ports="BCD", tidy_zeros=True)

    def __init__(self, given: Givens) -> None:
        super().__init__(given)
        if self.transfer.is_zero():
            raise InputError(
                "The transfer function is 0 everywhere, so it has no list of zeros. Change B, C or D so "
                "that the input reaches the output."
            )

    @classmethod
    def draw(cls, system: DrawnSystem, draws: Draws) -> Mapping[str, Value]:
        transfer = transfer_of(StateSpace(system.A, system.B, system.C, system.D), system.spectrum)
        if not transfer.is_zero() and not any(map(system.fixed, "BC")):
            zeros = roots(pole_and_zero_polynomials(transfer)[1])
            if not all(is_exact(zero) for zero, _ in zeros):
                raise Redraw("No small B, C and D give zeros that are fit for hand work.")
        return super().draw(system, draws)

    def fields(self) -> tuple[Field, ...]:
        return tuple(Field("list", Words(name), name) for name in _FIELDS)

    @cached_property
    def polynomials(self) -> tuple[Polynomial, Polynomial]:
        return pole_and_zero_polynomials(self.transfer)

    def key(self) -> Answer:
        return dict(zip(_FIELDS, map(self.roots_of, self.polynomials), strict=True))

    def verify(self, key: Answer) -> bool:
        rebuilt = (Polynomial.with_roots(key[name]) for name in _FIELDS)
        are_roots = all((p - q).is_zero() for p, q in zip(rebuilt, self.polynomials, strict=True))
        return are_roots and is_transfer_of(self.model, self.transfer)

    def judge(self, field: str, answer: Answer, key: Answer, compare: Comparer) -> Mark:
        return compare.mark_unordered(answer[field], key[field], noun=field[:-1])

    def mistakes(self, key: Answer) -> Iterator[Mistake]:
        hidden = self.spectrum.characteristic // self.polynomials[0]
        if hidden.degree:
            hint = (
                "A factor that is common to numerator and denominator gives neither a pole nor a zero. "
                "Cancel first."
            )
            for names in (_FIELDS, _FIELDS[:1]):
                uncancelled = {name: key[name] + self.roots_of(hidden) for name in names}
                yield Mistake("cancellation_missed", hint, 0.4, uncancelled.copy)
        hint = "Poles and zeros are exchanged. The poles are the roots of the denominator."
        yield Mistake(
            "poles_zeros_exchanged", hint, 0.5, lambda: {"poles": key["zeros"], "zeros": key["poles"]}
        )
        if not all(map(is_zero, key["poles"] + key["zeros"])):
            hint = f"The signs are reversed. The factor {self.given.frequency} + a has the root -a."
            yield Mistake("root_sign", hint, 0.5, lambda: {name: [-x for x in key[name]] for name in _FIELDS})
        if not self.model.D.is_zero():
            hint = "Your zeros are those of the system without D. Add D before you factor the numerator."
            yield Mistake("feedthrough_missing", hint, 0.5, self._without_feedthrough)

    def _without_feedthrough(self) -> Answer | None:
        transfer = transfer_of(self.without_feedthrough, self.spectrum)
        return (
            None if transfer.is_zero() else {"zeros": self.roots_of(pole_and_zero_polynomials(transfer)[1])}
        )

    def diagnose(self, answer: Answer, key: Answer, compare: Comparer) -> Iterator[Finding]:
        eigenvalues = [to_complex(value) for value, _ in self.spectrum.eigenvalues]
        for number, pole in enumerate(map(to_complex, answer["poles"]), 1):
            if all(abs(pole - value) > 0.02 * abs(value) for value in eigenvalues):
                yield Finding(f"Every pole is an eigenvalue of A, but number {number} in your list is not.")

    def task(self, method: str | None) -> Paragraph:
        noun = "zeros" if self.model.D.shape == (1, 1) else "transmission zeros"
        return say(
            "Find the poles and {noun} of the transfer function $H({s})$, after any cancellation. "
            "List each as often as it occurs, and write “none” if there are none.",
            noun=noun,
            s=self.s,
        )

    def solve(self, method: str | None) -> Iterator[Step]:
        yield from self.transfer_steps()
        key, is_scalar = self.key(), self.model.D.shape == (1, 1)
        if not is_scalar:
            yield self._minor_step()
        blocks: list[Block] = []
        for name, polynomial in zip(_FIELDS, self.polynomials, strict=True):
            blocks += self._root_blocks(name, polynomial, key[name], is_scalar)
        why = "The poles are the roots of the denominator that is left, and the zeros those of the numerator."
        yield step("Read off the roots", why if is_scalar else "Factor the two polynomials.", *blocks)
        yield step("Check", "Work out the definition of $H$ at one number, and compare.", *self.value_check(),
                   *self._rebuilt(key))  # fmt: skip

    def _root_blocks(
        self, name: str, polynomial: Polynomial, found: list[Value], is_scalar: bool
    ) -> list[Block]:
        source = (
            {"poles": "denominator", "zeros": "numerator"}[name] if is_scalar else f"{name[:-1]} polynomial"
        )
        if not found:
            return [say(f"The {source} is a constant, so there are no {name}.")]
        variable = self.given.frequency
        factored = express_factored(polynomial, variable)
        return [
            say(f"The {name} are the solutions of"),
            chain(express(polynomial, variable), factored, express(0)),
            *root_blocks(polynomial, variable),
            joined(f"So the {name} are " if len(found) > 1 else f"So the only {name[:-1]} is ",
                   enumeration([*map(express, found)]), "."),
        ]  # fmt: skip

    def _minor_step(self) -> Step:
        variable, by_order = self.given.frequency, minors(self.transfer)
        blocks: list[Block] = []
        for order, own in enumerate(by_order[1:], 2):
            blocks.append(say("The non-zero minors of order {order}:", order=order))
            blocks += in_lines([express(minor, variable) for minor in own], 3)
        poles, zeros = (express_factored(polynomial, variable) for polynomial in self.polynomials)
        return step(
            "Form the pole and zero polynomials",
            "The pole polynomial is the least common denominator of all the minors of $H$, its entries among "
            "them. Write the largest minors over it: the factor that their numerators share is the zero "
            "polynomial.",
            *blocks,
            say(
                "The pole polynomial is {poles}, and the zero polynomial is {zeros}.",
                poles=poles,
                zeros=zeros,
            ),
        )

    def _rebuilt(self, key: Answer) -> list[Block]:
        """The roots of a polynomial add up to minus its second coefficient."""
        variable = self.given.frequency
        return [
            say("The {name} add up to ${total}$: the negated coefficient of {power} in {p}.", name=name,
                total=sum(key[name][1:], key[name][0]), p=express(polynomial, variable),
                power=express(Polynomial.with_roots([ZERO] * (polynomial.degree - 1)), variable))
            for name, polynomial in zip(_FIELDS, self.polynomials, strict=True)
            if polynomial.degree > 1
        ]  # fmt: skip

    def plots(self, key: Answer) -> Iterator[Plot]:
        return self.pole_zero_plots()

    def workings(self, key: Answer) -> Iterator[Value]:
        yield from (self.spectrum.adjugate, self.transfer, key["poles"], key["zeros"])

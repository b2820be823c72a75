"""Poles and zeros. With several inputs or outputs the zeros are the transmission zeros."""

from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property

from ltigrade.algebra.forms.polynomial import Polynomial
from ltigrade.algebra.forms.rational import Rational
from ltigrade.algebra.forms.roots import repeated, roots
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.scalars import ZERO, Scalar, is_exact, is_zero, to_complex
from ltigrade.errors import InputError
from ltigrade.generator.draws import Draws
from ltigrade.generator.needs import Needs, Redraw
from ltigrade.generator.system import DrawnSystem
from ltigrade.grading.fields import Field
from ltigrade.grading.judges.compare import Comparer
from ltigrade.grading.marks import Finding, Mark, Mistake
from ltigrade.notation.express import express, express_factored
from ltigrade.notation.message import Message
from ltigrade.notation.tree import Words
from ltigrade.problems.core.canonical import Canonical
from ltigrade.problems.core.quantity import rule
from ltigrade.problems.models.on_system import ANY_SYSTEM, SystemGroup, SystemProblem
from ltigrade.problems.models.system import System
from ltigrade.problems.quantities.transforms.cancellation import minors, pole_and_zero_polynomials
from ltigrade.problems.quantities.transforms.fractions import root_blocks
from ltigrade.problems.quantities.transforms.input_output import as_given
from ltigrade.problems.quantities.transforms.transfer import Transfer
from ltigrade.problems.solutions.prose import say, step
from ltigrade.problems.solutions.solution import Block, Paragraph, Plot, Step
from ltigrade.problems.solutions.writing import chain, in_lines

_FIELDS = ("poles", "zeros")
_SINGULAR = {"poles": "pole", "zeros": "zero"}


class PolesZeros(SystemGroup[list[Scalar]]):
    def read_givens(self) -> None:
        self.improper = self[Transfer].improper
        self.transfer = self.improper or self.system.transfer
        if self.transfer.is_zero():
            raise InputError(
                "The transfer function is 0 everywhere, so it has no list of zeros. Change the system so "
                "that the input reaches the output."
            )

    def fields(self) -> tuple[Field, ...]:
        return tuple(Field("list", Words(name), name) for name in _FIELDS)

    @cached_property
    def polynomials(self) -> tuple[Polynomial, Polynomial]:
        return pole_and_zero_polynomials(self.transfer)

    def roots_of(self, polynomial: Polynomial) -> list[Scalar]:
        return repeated(roots(polynomial, self.domain))

    @rule(Transfer)
    def _as_roots(self) -> dict[str, list[Scalar]] | None:
        return self._roots(self[Transfer].value)

    def _roots(self, transfer: Matrix[Rational]) -> dict[str, list[Scalar]] | None:
        if transfer.is_zero():
            return None
        return dict(zip(_FIELDS, map(self.roots_of, pole_and_zero_polynomials(transfer)), strict=True))

    def verify(self, value: dict[str, list[Scalar]]) -> bool:
        rebuilt = tuple(Polynomial.with_roots(value[name]) for name in _FIELDS)
        return rebuilt == self.polynomials and self[Transfer].verify(self.transfer)

    def mark(self, field: str, typed: dict[str, list[Scalar]], compare: Comparer) -> Mark:
        return compare.mark_unordered(typed[field], self.value[field], noun=_SINGULAR[field])

    def mistakes(self) -> Iterable[Mistake[dict[str, list[Scalar]]]]:
        by_matrices = self.given.model == "matrices"
        parts = None if by_matrices else as_given(self.given)
        modes = self.polynomials[0] if self.improper else self.spectrum.characteristic
        hidden = (parts[1] if parts else modes) // self.polynomials[0]
        if hidden.degree:
            hint = (
                "A factor that is common to numerator and denominator gives neither a pole nor a zero. "
                "Cancel first."
            )
            for names in (_FIELDS, _FIELDS[:1]):
                uncancelled = {name: self.value[name] + self.roots_of(hidden) for name in names}
                yield Mistake("cancellation_missed", hint, 0.4, uncancelled.copy)
        hint = "Poles and zeros are exchanged. The poles are the roots of the denominator."
        poles, zeros = self.value["poles"], self.value["zeros"]
        yield Mistake("poles_zeros_exchanged", hint, 0.5, lambda: {"poles": zeros, "zeros": poles})
        if not all(map(is_zero, poles + zeros)):
            hint = "The signs are reversed. The factor {s} + a has the root -a."
            negated = {name: [-x for x in self.value[name]] for name in _FIELDS}
            yield Mistake("root_sign", Message(hint, s=self.given.frequency), 0.5, negated.copy)
        if by_matrices and not self.system.D.is_zero():
            hint = "Your zeros are those of the system without D. Add D before you factor the numerator."
            strict = self.system.without_feedthrough()
            mistake = Mistake("feedthrough_missing", hint, 0.5, lambda: self._roots(strict.transfer))
            yield mistake.then(lambda found: {"zeros": found["zeros"]})

    def diagnose(self, typed: dict[str, list[Scalar]], compare: Comparer) -> Iterator[Finding]:
        modes = self.value["poles"] if self.improper else repeated(self.spectrum.eigenvalues)
        eigenvalues = list(map(to_complex, modes))
        for number, pole in enumerate(map(to_complex, typed["poles"]), 1):
            if all(abs(pole - value) > 0.02 * abs(value) for value in eigenvalues):
                hint = (
                    "Every pole is {A?an eigenvalue of A|a root of a denominator}, but number {n} in your "
                    "list is not."
                )
                yield Finding(Message(hint, n=number, A=self.given.has("A")))

    def steps(self, method: str | None = None) -> Iterable[Step]:
        yield from self[Transfer].steps()
        if not (is_scalar := self.transfer.shape == (1, 1)):
            yield self._minor_step()
        why = "The poles are the roots of the denominator that is left, and the zeros those of the numerator."
        blocks = self._root_blocks(is_scalar)
        yield step("Read off the roots", why if is_scalar else "Factor the two polynomials.", *blocks)

    def _minor_step(self) -> Step:
        s, blocks = self.given.frequency, list[Block]()
        for order, own in enumerate(minors(self.transfer)[1:], 2):
            blocks.append(say("The non-zero minors of order {order}:", order=order))
            blocks += in_lines([express(minor, s) for minor in own], 3)
        p, z = (express_factored(polynomial, s) for polynomial in self.polynomials)
        return step(
            "Form the pole and zero polynomials",
            "The pole polynomial is the least common denominator of all the minors of the transfer matrix, "
            "its entries among them. Write the largest minors over it: the factor that their numerators "
            "share is the zero polynomial.",
            *blocks,
            say("The pole polynomial is {p}, and the zero polynomial is {z}.", p=p, z=z),
        )

    def _root_blocks(self, is_scalar: bool) -> Iterator[Block]:
        s = self.given.frequency
        sources = ("denominator", "numerator") if is_scalar else ("pole polynomial", "zero polynomial")
        for name, source, polynomial in zip(_FIELDS, sources, self.polynomials, strict=True):
            if found := self.value[name]:
                yield say("The {name} are the solutions of", name=name)
                yield chain(express(polynomial, s), express_factored(polynomial, s), express(0))
                yield from root_blocks(polynomial, s)
                yield say("So the {x#only {one} is|{name} are} {x}.", x=found, one=_SINGULAR[name], name=name)
            else:
                yield say("The {source} is a constant, so there are no {name}.", source=source, name=name)

    def check(self, method: str | None) -> Step:
        s, blocks = self.given.frequency, self[Transfer].value_check()
        text = "The {name} add up to ${total}$: the negated coefficient of {power} in {p}."
        for name, p in zip(_FIELDS, self.polynomials, strict=True):
            if p.degree > 1:
                total, power = sum(self.value[name], ZERO), Polynomial.with_roots([ZERO] * (p.degree - 1))
                blocks.append(say(text, name=name, total=total, power=express(power, s), p=express(p, s)))
        return step("Check", "Work out the transfer function at one number, and compare.", *blocks)

    def plots(self) -> Iterable[Plot | None]:
        return self[Transfer].plots()

    def workings(self) -> Iterable[object]:
        yield from [self.spectrum.adjugate] * self.given.has("A")
        yield from (self.transfer, self.value["poles"], self.value["zeros"])

    def canonical(self) -> Iterable[Canonical]:
        most = max(map(len, self.value.values())) if self.improper else self.A.height
        return (Canonical(self.value[name], field=name, counts=range(most + 1)) for name in _FIELDS)


class PolesZerosProblem(SystemProblem):
    name = "poles_zeros"
    title = "Poles and zeros"
    takes = ANY_SYSTEM
    asks = PolesZeros
    needs = Needs(ports="BCD", tidy_zeros=True)

    @classmethod
    def draw(cls, system: DrawnSystem, draws: Draws) -> Mapping[str, object]:
        transfer = System(system.spectrum, system.B, system.C, system.D).transfer
        if not transfer.is_zero() and not any(map(system.fixed, "BC")):
            zeros = roots(pole_and_zero_polynomials(transfer)[1])
            if not all(is_exact(zero) for zero, _ in zeros):
                raise Redraw("No small B, C and D give zeros that are fit for hand work.")
        return super().draw(system, draws)

    def task(self, method: str | None) -> Paragraph:
        return say(
            "Find the poles and {entries#zeros|transmission zeros} of the transfer function {H}, after "
            "any cancellation. List each as often as it occurs, and write “none” if there are none.",
            entries=self.work[PolesZeros].transfer.entries,
            H=self.work[Transfer].field().symbol,
        )

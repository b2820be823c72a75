"""`transfer_function`, and what every type that rests on H shares."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import cached_property
from itertools import islice
from typing import TYPE_CHECKING

from flint import fmpq

from ltigrade.algebra.matrix import Matrix
from ltigrade.algebra.polynomial import Polynomial, series_quotient
from ltigrade.algebra.rational import Rational
from ltigrade.algebra.roots import roots
from ltigrade.algebra.scalars import ZERO
from ltigrade.algebra.spectrum import Spectrum
from ltigrade.generator.needs import Needs
from ltigrade.grading.compare import Comparer
from ltigrade.grading.fields import ONLY, Answer, Field, Value
from ltigrade.grading.gaps import plain_gap
from ltigrade.grading.marks import Finding, Mistake
from ltigrade.notation.express import express
from ltigrade.notation.formula import formula
from ltigrade.notation.tree import Name, Node
from ltigrade.problems.core.givens import Givens
from ltigrade.problems.core.problem_type import ProblemType
from ltigrade.problems.models.system import MODEL, StateSpace, model_context, read_state_space
from ltigrade.problems.quantities.responses.slips import (
    FEEDTHROUGH_MISSING,
    PORTS_EXCHANGED,
    TRANSPOSED,
    as_mistake,
)
from ltigrade.problems.quantities.transforms.cancellation import cancellation_steps, pole_and_zero_polynomials
from ltigrade.problems.quantities.transforms.fractions import fraction_node
from ltigrade.problems.quantities.transforms.partial_fractions import resolvent_steps
from ltigrade.problems.quantities.transforms.resolvent import sign_of_a
from ltigrade.problems.quantities.transforms.samples import sample_point, sample_points, values_at
from ltigrade.problems.solutions.plotting import pole_map
from ltigrade.problems.solutions.prose import say, show, step
from ltigrade.problems.solutions.solution import Block, Paragraph, Plot, Step
from ltigrade.problems.solutions.writing import added, chain, has_parameters, times, written

if TYPE_CHECKING:
    from ltigrade.generator.draws import Draws
    from ltigrade.generator.system import DrawnSystem


def numerators_of(model: StateSpace, spectrum: Spectrum) -> Matrix:
    """H(s)·det(sI - A): the numerators before anything cancels."""
    return model.C @ spectrum.adjugate @ model.B + model.D * Rational(spectrum.characteristic)


def transfer_of(model: StateSpace, spectrum: Spectrum) -> Matrix:
    return spectrum.over_characteristic(numerators_of(model, spectrum))


def markov_parameters(model: StateSpace, count: int) -> list[Matrix]:
    """D, CB, CAB, …: the impulse response's first values, and H's coefficients in powers of 1/s."""
    parameters, reached = [model.D], model.B
    while len(parameters) < count:
        parameters.append(model.C @ reached)
        reached = model.A @ reached
    return parameters


def is_transfer_of(model: StateSpace, transfer: Matrix) -> bool:
    """Two proper fractions of degree at most n are equal if 2n + 1 terms in 1/s are."""
    size = model.A.height
    if any(not h.numerator.degree <= h.denominator.degree <= size for h in transfer.entries):
        return False

    def series(h: Rational) -> list[Value]:
        top, bottom = (
            [
                p.coefficient(h.denominator.degree - n) if n <= h.denominator.degree else ZERO
                for n in range(2 * size + 1)
            ]
            for p in (h.numerator, h.denominator)
        )
        return series_quotient(top, bottom)

    terms = transfer.map(series)
    return all(
        terms.map(lambda own, n=n: own[n]) == parameter  # type: ignore[misc]
        for n, parameter in enumerate(markov_parameters(model, 2 * size + 1))
    )


class OfModel(ProblemType):
    """A type whose givens are A, B, C and D."""

    takes = MODEL
    topic = "transfer functions"
    needs = Needs(ports="BCD")

    def __init__(self, given: Givens) -> None:
        super().__init__(given)
        self.model = read_state_space(given)
        self.s = Name(given.frequency)

    @classmethod
    def draw(cls, system: DrawnSystem, draws: Draws) -> Mapping[str, Value]:
        direct = {} if system.D.is_zero() else {"D": system.D}
        return {"A": system.A, "B": system.B, "C": system.C, **direct, "time": system.time}

    def context(self) -> Paragraph:
        return model_context(self.given)

    @cached_property
    def numerators(self) -> Matrix:
        return numerators_of(self.model, self.spectrum)

    @cached_property
    def transfer(self) -> Matrix:
        return self.spectrum.over_characteristic(self.numerators)

    @property
    def without_feedthrough(self) -> StateSpace:
        return self.model._replace(D=self.model.D * ZERO)

    def definition(self, at: object) -> Node:
        return formula("C*({s}*I - A)^-1*B" + " + D" * (not self.model.D.is_zero()), s=at)

    def transfer_steps(self) -> Iterator[Step]:
        """From the state equation to H in lowest terms."""
        model, spectrum, s, variable = self.model, self.spectrum, self.s, self.given.frequency
        name, direct = formula("H({s})", s=s), not model.D.is_zero()
        yield step(
            "Transform the equations",
            "A transfer function takes the input's transform to the output's, when the system "
            "starts from rest.",
            say(
                "From rest the state equation becomes ${s}*X({s}) = A*X({s}) + B*U({s})$. Solve it for "
                "$X({s})$ and put that into the output equation. Then $Y({s}) = H({s})*U({s})$ with",
                s=s,
            ),
            chain(name, self.definition(s)),
        )
        yield from resolvent_steps(spectrum, variable)
        reached = spectrum.adjugate @ model.B
        seen, adjugate = model.C @ reached, formula("adj({s}*I - A)", s=s)
        strict = fraction_node(seen, spectrum.characteristic, variable)
        whole = fraction_node(self.numerators, spectrum.characteristic, variable)
        blocks: list[Block] = [
            chain(times(adjugate, Name("B")), times(express(spectrum.adjugate, variable), express(model.B)),
                  written(reached, variable)),
            chain(times(Name("C"), adjugate, Name("B")), times(express(model.C), express(reached, variable)),
                  written(seen, variable)),
            say("Divide by the determinant" + ", and add $D$ over the same denominator" * direct + ":"),
            chain(name, *[added([strict, written(model.D)])] * direct, whole),
        ]  # fmt: skip
        why = "Keep the determinant aside, so that only polynomials are multiplied."
        yield step(say("Multiply by $B$ and $C$"), why, *blocks)
        yield from cancellation_steps(model, spectrum, self.numerators, self.transfer, self.given)

    def value_check(self) -> list[Block]:
        """H at one number, by a route with no polynomials in it."""
        model, point = self.model, sample_point(self.spectrum, self.transfer)
        pencil = -model.A.shifted(point)
        solution = pencil.inverse() @ model.B
        value = model.C @ solution + model.D
        direct = [express(model.D)] * (not model.D.is_zero())
        output = added([times(express(model.C), express(solution)), *direct])
        text = "Put ${s} = {point}$ into $({s}*I - A)*X = B$, and solve for $X$:"
        return [
            say(text, s=self.s, point=point),
            show("({M}*X = {B}) => (X = {X})", M=written(pencil), B=written(model.B), X=written(solution)),
            chain(formula("C*X" + " + D" * len(direct)), output, written(value)),
            say("The formula agrees:"),
            show("H({point}) = {value}", point=point, value=written(values_at(self.transfer, point))),
        ]

    def pole_zero_plots(self) -> Iterator[Plot]:
        numbers = [x for matrix in self.model for x in matrix.entries]
        if self.transfer.is_zero() or any(map(has_parameters, numbers)) or min(self.transfer.shape) > 3:
            return
        poles, zeros = map(self.roots_of, pole_and_zero_polynomials(self.transfer))
        if plot := pole_map(poles, zeros, self.given.discrete):
            yield plot

    def roots_of(self, polynomial: Polynomial) -> list[Value]:
        return [root for root, count in roots(polynomial, self.domain) for _ in range(count)]


class TransferFunction(OfModel):
    name = "transfer_function"
    title = "Transfer function"

    def fields(self) -> tuple[Field, ...]:
        symbol, shape = formula("H({s})", s=self.s), self.model.D.shape
        return (Field("matrix", symbol, shape=shape, variable=self.given.frequency, refuses=("inverse",)),)

    def key(self) -> Answer:
        return {ONLY: self.transfer}

    def verify(self, key: Answer) -> bool:
        return is_transfer_of(self.model, key[ONLY])

    def mistakes(self, key: Answer) -> Iterator[Mistake]:
        model, s = self.model, self.given.frequency

        def of_matrix(matrix: Matrix) -> Matrix:
            return transfer_of(model, Spectrum(matrix, self.domain))

        if not model.A.is_zero():
            yield as_mistake(sign_of_a(s), lambda: of_matrix(-model.A))
        if model.A != model.A.transpose():
            yield as_mistake(TRANSPOSED, lambda: of_matrix(model.A.transpose()))
        if min(model.D.shape) == max(model.D.shape) > 1:
            yield as_mistake(PORTS_EXCHANGED, key[ONLY].transpose)
        hint = f"The term with the inverse has the wrong sign: you inverted A - {s}I, where {s}I - A is due."
        yield as_mistake(Finding(hint, "overall_sign", 0.5), lambda: model.D * fmpq(2) - key[ONLY])
        hint = f"You used the adjugate of {s}I - A without dividing by the determinant."
        yield as_mistake(
            Finding(hint, "determinant_missing", 0.3),
            lambda: model.C @ self.spectrum.adjugate @ model.B + model.D,
        )
        if not model.D.is_zero():
            yield as_mistake(FEEDTHROUGH_MISSING, lambda: key[ONLY] - model.D)
            hint = "D was added to the numerator as it stands. Bring it over the common denominator first."
            yield as_mistake(
                Finding(hint, "feedthrough_in_numerator", 0.5),
                lambda: self.spectrum.over_characteristic(
                    model.C @ self.spectrum.adjugate @ model.B + model.D
                ),
            )

    def diagnose(self, answer: Answer, key: Answer, compare: Comparer) -> Iterator[Finding]:
        typed, s = answer[ONLY], self.given.frequency
        if any(h.numerator.degree > h.denominator.degree for h in typed.entries):
            yield Finding(f"For large {s} a transfer function tends to D, but yours grows without bound.")
        for point in islice(sample_points(self.spectrum, typed), 2 * self.spectrum.size + 1):
            if entry := plain_gap(values_at(typed, point), values_at(key[ONLY], point)):
                place = "" if typed.shape == (1, 1) else f": see entry {entry}"
                yield Finding(
                    f"Put {s} = {point} into C({s}I - A)^-1 B + D, which leaves only numbers to work with. "
                    f"Your formula gives another value there{place}."
                )

    def task(self, method: str | None) -> Paragraph:
        noun = "function" if self.model.D.shape == (1, 1) else "matrix"
        return say("Find the transfer {noun} $H({s})$ from $u$ to $y$.", noun=noun, s=self.s)

    def solve(self, method: str | None) -> Iterator[Step]:
        yield from self.transfer_steps()
        yield step("Check", "Work out the definition at one number, and compare.", *self.value_check())

    def plots(self, key: Answer) -> Iterator[Plot]:
        return self.pole_zero_plots()

    def workings(self, key: Answer) -> Iterator[Value]:
        yield from (self.spectrum.adjugate, self.spectrum.adjugate @ self.model.B, key[ONLY])

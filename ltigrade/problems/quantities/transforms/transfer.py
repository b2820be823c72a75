"""The transfer function, H = C(sI - A)⁻¹B + D."""

from collections.abc import Iterable
from functools import cached_property
from itertools import islice

from ltigrade.algebra.forms.rational import Rational
from ltigrade.algebra.forms.roots import repeated, roots
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.linear.spectrum import Spectrum
from ltigrade.errors import InputError
from ltigrade.grading.fields import Field
from ltigrade.grading.judges.compare import Comparer
from ltigrade.grading.judges.gaps import plain_gap
from ltigrade.grading.marks import Finding, Mistake
from ltigrade.notation.express import express
from ltigrade.notation.formula import formula
from ltigrade.notation.message import Message
from ltigrade.notation.tree import Name
from ltigrade.problems.core.canonical import Canonical, NotExportable
from ltigrade.problems.core.quantity import rule
from ltigrade.problems.models.on_system import SystemQuantity
from ltigrade.problems.quantities.elimination.inversion import has_plain_inverse
from ltigrade.problems.quantities.transforms.cancellation import cancellation_step, pole_and_zero_polynomials
from ltigrade.problems.quantities.transforms.fractions import fraction_node
from ltigrade.problems.quantities.transforms.input_output import (
    check_at,
    improper_transfer,
    transfer_steps,
    transforming_mistakes,
)
from ltigrade.problems.quantities.transforms.resolvent import (
    Resolvent,
    pencil_hint,
    sample_points,
    sign_of_a,
    values_at,
)
from ltigrade.problems.solutions.plotting import pole_map
from ltigrade.problems.solutions.prose import say, show, step
from ltigrade.problems.solutions.solution import Block, Plot, Step
from ltigrade.problems.solutions.writing import added, chain, has_parameters, times, written

TRANSPOSED = Finding(
    "You worked with the transpose of A or of its transition matrix. Check which entries stand in which row.",
    "transposed",
    0.4,
)

PORTS_EXCHANGED = Finding(
    "Rows and columns are exchanged. A row belongs to an output, and a column to an input.", "transposed", 0.6
)

FEEDTHROUGH_MISSING = Finding(
    "The direct term is missing: the input also reaches the output at once, through D.",
    "feedthrough_missing",
    0.6,
)


class Transfer(SystemQuantity[Matrix[Rational]]):
    def read_givens(self) -> None:
        if self.given.model == "equation" and self.given.equation.of_u.is_zero():
            raise InputError("The given equation has no input, and so no transfer function. Add a term in u.")

    @cached_property
    def improper(self) -> Matrix[Rational] | None:
        return improper_transfer(self.given)

    @property
    def modes(self) -> Spectrum | None:
        return None if self.improper else self.spectrum

    def field(self) -> Field:
        s = self.given.frequency
        letter, other = "GH" if self.given.model == "G" else "HG"
        symbol, shape = formula("{H}({s})", H=Name(letter), s=Name(s)), (self.improper or self.system.D).shape
        return Field(
            "matrix", symbol, shape=shape, variable=s, refuses=("inverse",), labels=(f"{other}({s})",)
        )

    def derive(self) -> Matrix[Rational]:
        return self.improper or self.system.transfer

    @rule(Resolvent)
    def _through_ports(self) -> Matrix[Rational]:
        return (self.system.C @ self[Resolvent].value @ self.system.B + self.system.D).map(Rational.lift)

    def formulas(self) -> Iterable[str]:
        s, direct = self.given.frequency, " + D" * self.given.has("D")
        return f"C*({s}*I - A)^-1*B{direct}", f"C*adj({s}*I - A)*B/det({s}*I - A){direct}"

    def verify(self, value: Matrix[Rational]) -> bool:
        if self.improper and self.given.model == "equation":
            of_y, of_u = self.given.equation[:2]
            return value[0, 0].numerator * of_y == value[0, 0].denominator * of_u
        is_realized = bool(self.improper) or self.system.realizes(value)
        return is_realized and (not self.given.has("G") or value == self.given.fractions("G"))

    def mistakes(self) -> Iterable[Mistake[Matrix[Rational]]]:
        if self.given.model != "matrices":
            yield from transforming_mistakes(self.given)
            return
        system, s = self.system, self.given.frequency
        if not system.A.is_zero():
            yield sign_of_a(s).giving(lambda: system.with_state_matrix(-system.A).transfer)
        if not system.A.is_symmetric():
            yield TRANSPOSED.giving(lambda: system.with_state_matrix(system.A.transpose()).transfer)
        if min(system.D.shape) == max(system.D.shape) > 1:
            yield PORTS_EXCHANGED.giving(self.value.transpose)
        hint = "The term with the inverse has the wrong sign: you inverted {negated}, where {pencil} is due."
        yield Mistake("overall_sign", pencil_hint(hint, s), 0.5, lambda: system.D * 2 - self.value)
        hint = "You used the adjugate of {pencil} without dividing by the determinant."
        undivided = system.C @ self.spectrum.adjugate @ system.B + system.D
        yield Mistake("determinant_missing", pencil_hint(hint, s), 0.3, lambda: undivided)
        if not system.D.is_zero():
            yield FEEDTHROUGH_MISSING.giving(lambda: self.value - system.D)
            hint = "D was added to the numerator as it stands. Bring it over the common denominator first."
            divide = self.spectrum.over_characteristic
            yield Mistake("feedthrough_in_numerator", hint, 0.5, lambda: divide(undivided))

    def diagnose(self, typed: Matrix[Rational], compare: Comparer) -> Iterable[Finding]:
        s = self.given.frequency
        if self.improper:
            return
        if any(h.numerator.degree > h.denominator.degree for h in typed.entries):
            hint = (
                "For large {s} a transfer function tends to {D?D|a constant}, but yours grows without bound."
            )
            yield Finding(Message(hint, s=s, D=self.given.model == "matrices"))
        for point in islice(sample_points(self.spectrum, typed), 2 * self.spectrum.size + 1):
            if entry := plain_gap(values_at(typed, point), values_at(self.value, point)):
                hint = (
                    "Put {s} = {point} into {matrices?$C*({s}*I - A)^-1*B + D$|the transformed system}, "
                    "which leaves only numbers to work with. Your formula gives another value there"
                    "{entry?: see entry {entry}}."
                )
                place, matrices = typed.shape != (1, 1) and entry, self.given.model == "matrices"
                yield Finding(Message(hint, s=s, point=point, entry=place, matrices=matrices))

    def steps(self, method: str | None = None) -> Iterable[Step]:
        if self.given.model != "matrices":
            yield from transfer_steps(self.given, self.field().symbol, self.value)
            return
        B, C, D, s = self.system.B, self.system.C, self.system.D, self[Resolvent].s
        name, direct, adjugate = self.field().symbol, not D.is_zero(), self.spectrum.adjugate
        why = (
            "A transfer function takes the input's transform to the output's, when the system starts "
            "from rest."
        )
        text = (
            "From rest the state equation becomes ${s}*X({s}) = A*X({s}) + B*U({s})$. Solve it for "
            "$X({s})$ and put that into the output equation. Then $Y({s}) = H({s})*U({s})$ with"
        )
        definition = formula("C*({s}*I - A)^-1*B + D" if direct else "C*({s}*I - A)^-1*B", s=s)
        yield step("Transform the equations", why, say(text, s=s), chain(name, definition))
        yield from self[Resolvent].steps()
        whole = fraction_node(self.system.numerators, self.spectrum.characteristic, s.name)
        if has_plain_inverse(self.A):
            reached, symbol = self[Resolvent].value @ B, times(self[Resolvent].symbol, Name("B"))
            seen = added([times(express(C), express(reached, s)), *[written(D)] * direct])
            yield step(
                "Multiply by $B$ and $C$",
                say("Add up the fractions over $det({s}*I - A)$, the product of those of the blocks.", s=s),
                chain(symbol, written(reached, s)),
                chain(name, seen, whole),
            )
        else:
            reached, symbol = adjugate @ B, formula("adj({s}*I - A)*B", s=s)
            strict = fraction_node(C @ reached, self.spectrum.characteristic, s.name)
            yield step(
                "Multiply by $B$ and $C$",
                "Keep the determinant aside, so that only polynomials are multiplied.",
                chain(symbol, times(express(adjugate, s), express(B)), written(reached, s)),
                chain(
                    times(Name("C"), symbol), times(express(C), express(reached, s)), written(C @ reached, s)
                ),
                say(
                    "Divide by the determinant{direct?, and add $D$ over the same denominator}:",
                    direct=direct,
                ),
                chain(name, *[added([strict, written(D)])] * direct, whole),
            )
        yield cancellation_step(self.system, self.given)

    def value_check(self) -> list[Block]:
        """H at one number, by a route with no polynomials in it."""
        point = next(sample_points(self.modes, self.value))
        if self.given.model != "matrices":
            return check_at(self.given, self.value, point)
        model = self.system
        pencil = -model.A.shifted(point)
        solution = pencil.inverse() @ model.B
        value = model.C @ solution + model.D
        direct = [express(model.D)] * (not model.D.is_zero())
        output = added([times(express(model.C), express(solution)), *direct])
        text = "Put ${s} = {point}$ into $({s}*I - A)*X = B$, and solve for $X$:"
        return [
            say(text, s=Name(self.given.frequency), point=point),
            show("({M}*X = {B}) => (X = {X})", M=written(pencil), B=written(model.B), X=written(solution)),
            chain(formula("C*X + D" if direct else "C*X"), output, written(value)),
            say("The formula agrees:"),
            show("H({point}) = {value}", point=point, value=written(values_at(self.value, point))),
        ]

    def check(self, method: str | None) -> Step:
        return step("Check", "Work out the definition at one number, and compare.", *self.value_check())

    def plots(self) -> Iterable[Plot | None]:
        if self.improper:
            return
        system = self.system
        numbers = [x for matrix in (system.A, system.B, system.C, system.D) for x in matrix.entries]
        if not (self.value.is_zero() or any(map(has_parameters, numbers)) or min(self.value.shape) > 3):
            poles, zeros = (repeated(roots(p, self.domain)) for p in pole_and_zero_polynomials(self.value))
            yield pole_map(poles, zeros, self.given.discrete)

    def workings(self) -> Iterable[object]:
        if self.given.model == "matrices":
            yield from (self.spectrum.adjugate, self.spectrum.adjugate @ self.system.B)
        yield self.value

    def canonical(self) -> Iterable[Canonical]:
        if self.improper:
            raise NotExportable("its transfer function is not proper")
        yield Canonical(self.value, counts=range(self.A.height + 1), denominator=self.spectrum.characteristic)

"""A state-space model with a given transfer function, in a canonical form or in any."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cached_property, partial

from flint import fmpq

from ltigrade.algebra.forms.polynomial import Polynomial
from ltigrade.algebra.forms.rational import Rational
from ltigrade.algebra.limits import MAX_SIZE
from ltigrade.algebra.linear.krylov import krylov_matrix
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.linear.spectrum import Spectrum
from ltigrade.algebra.numbers.scalars import ONE, ZERO, Scalar, same
from ltigrade.errors import InputError
from ltigrade.generator.draws import Draws
from ltigrade.generator.needs import Needs
from ltigrade.generator.system import DrawnSystem
from ltigrade.grading.fields import Field
from ltigrade.grading.judges.compare import Comparer
from ltigrade.grading.marks import Finding, Mark, Mistake
from ltigrade.notation.express import express
from ltigrade.notation.formula import formula
from ltigrade.notation.message import Message
from ltigrade.notation.tree import Name
from ltigrade.problems.core.canonical import NOT_UNIQUE, Canonical, NotExportable, descending
from ltigrade.problems.core.quantity import Quantity, rule
from ltigrade.problems.givens.given import Given
from ltigrade.problems.models.forms import fraction_text, input_output
from ltigrade.problems.models.on_system import INPUT_OUTPUT, SystemGroup, SystemProblem
from ltigrade.problems.models.system import System
from ltigrade.problems.quantities.structure.canonical_forms import Dynamics
from ltigrade.problems.quantities.structure.realizing import NOT_MINIMAL, Realizing
from ltigrade.problems.quantities.transforms.input_output import as_given, transfer_steps
from ltigrade.problems.quantities.transforms.resolvent import sample_points, values_at
from ltigrade.problems.quantities.transforms.transfer import Transfer
from ltigrade.problems.solutions.prose import say, show, step
from ltigrade.problems.solutions.solution import Paragraph, Step
from ltigrade.problems.solutions.writing import added, chain, times, written
from ltigrade.problems.types.system_structure.construction import Construction

FORMS = ("any", "minimal", "controllable", "observable", "modal")
_CANONICAL = ("controllable", "observable")
_OTHER_NAMES = (
    ("controller", "controllable"), ("reachable", "controllable"), ("observer", "observable"),
    ("diagonal", "modal"), ("jordan", "modal"),
)  # fmt: skip
_STATES = {"A": "both", "B": "rows", "C": "columns", "D": "none"}


def _labels(name: str) -> tuple[str, ...]:
    marked = (f"{name}{joint}{form}" for form in "com" for joint in ("", "_"))
    return (*marked, name.lower(), *["c^T"] * (name == "C"))


class Realization(SystemGroup[Matrix]):
    asks_for_A = True

    def read_givens(self) -> None:
        self.form = self.given.choice("form")
        self.work[System.from_givens]  # refuses givens that no model has
        if self.built.dynamics.A.height > MAX_SIZE:
            raise InputError(f"This form passes the limit of {MAX_SIZE} states here. Ask for a minimal one.")

    @cached_property
    def G(self) -> Matrix[Rational]:
        return self[Transfer].value

    def _construction(self, form: str, cancelled: bool = False) -> Construction:
        parts = None if cancelled or self.work.latest_claim(Transfer) else as_given(self.given)
        return Construction(self.G, parts, form, self.given)

    @cached_property
    def built(self) -> Construction:
        return self._construction(self.form)

    @cached_property
    def realizing(self) -> Realizing:
        usual = [self.built.dynamics, self._construction(self.form, cancelled=True).dynamics]
        if self.form in ("any", "minimal") and self.G.shape == (1, 1):
            usual += [model.dual() for model in usual]
        usual += [model.reversed() for model in usual]
        # Books put the gain into B where there is no zero, and some put 1/aₙ there.
        top, bottom = self.built.parts or (Polynomial([ONE, ONE]), Polynomial([ONE]))
        scaled = not top.degree or not same(bottom.leading, ONE)
        return Realizing(self.form, self._construction("minimal").dynamics, usual, scaled)

    def fields(self) -> tuple[Field, ...]:
        return tuple(
            Field(
                "matrix",
                Name(name),
                name,
                x.shape,
                states=_STATES[name],
                model_in=self.given.variable,
                labels=_labels(name),
            )
            for name, x in self.value.items()
        )

    @rule(Transfer)
    def _as_built(self) -> dict[str, Matrix]:
        return self._answer(self.built.dynamics)

    def _answer(self, model: Dynamics) -> dict[str, Matrix]:
        return model._asdict() | {"D": self.built.D}

    def verify(self, value: dict[str, Matrix]) -> bool:
        A, B, C, D = (value[name] for name in "ABCD")
        if self.form == "minimal" and any(
            krylov_matrix(*pair).rank() < A.height for pair in ((A, B), (A.transpose(), C.transpose()))
        ):
            return False
        model = System(Spectrum(A, self.domain), B, C, D)
        return model.realizes(self.G) and not self.realizing.out_of_form(A, B, C)

    def mark(self, field: str, typed: dict[str, Matrix], compare: Comparer) -> Mark:
        if field == "D":
            return compare.mark(typed["D"], self.built.D)
        mark = self.realizing.marks(typed, compare)[field]
        if mark.correct or self.asks_for_A or self.form in _CANONICAL:
            return mark
        return Mark(self.realizing.has_some_A(typed))

    def _slips(self) -> Iterator[tuple[Finding, Callable[[], Dynamics]]]:
        """In a controllable form with one input and one output."""
        (((top,), bottom),), direct = self.built.columns, self.built.D[0, 0]
        n, model = bottom.degree, Construction.companion(top, bottom)
        lower = [bottom.coefficient(k) for k in range(n)]

        def with_denominator(coefficients: Iterable[Scalar]) -> Dynamics:
            return Construction.companion(top, Polynomial([*coefficients, ONE]))

        hint = "The coefficients of the denominator change their signs on the way into A."
        yield Finding(hint, "companion_sign", 0.6), lambda: with_denominator([-c for c in lower])
        if n > 1:
            hint = (
                "The denominator's coefficients are in reverse order: write out the equation of each state."
            )
            yield Finding(hint, "companion_reversed", 0.6), lambda: with_denominator(lower[::-1])
            hint = "The numerator's coefficients are in reverse order: they must run as the denominator's do."
            yield Finding(hint, "numerator_reversed", 0.75), lambda: model._replace(C=model.reversed().C)
        if not self.built.D.is_zero():
            hint = "Divide first: what is realized by A, B and C is the remainder, once D is taken out."
            yield (
                Finding(hint, "feedthrough_in_numerator", 0.6),
                lambda: Construction.companion(top + bottom.scaled(direct), bottom),
            )
        if self.built.parts and not same(scale := self.built.parts[1].leading, ONE):
            hint = "Divide numerator and denominator by the denominator's leading coefficient first."
            unscaled = Polynomial([*(c * scale for c in lower), ONE])
            yield (
                Finding(hint, "not_normalised", 0.5),
                lambda: Construction.companion(top.scaled(scale), unscaled),
            )

    def mistakes(self) -> Iterable[Mistake[dict[str, Matrix]]]:
        built, key = self.built, self.built.dynamics
        if not built.D.is_zero():
            hint = "D is not 0 here: it is the limit of the transfer function as its variable grows."
            yield Mistake("feedthrough_missing", hint, 0.75, lambda: {"D": built.D * ZERO})
        if self.form == "modal":
            hint = "The signs are reversed. The factor {s} + a gives the eigenvalue -a."
            yield Mistake(
                "root_sign", Message(hint, s=self.given.frequency), 0.5, lambda: {"A": built.mirrored()}
            )
        elif self.G.shape == (1, 1):
            turn = Dynamics.dual if self.form == "observable" else Dynamics._make
            for finding, carry_out in self._slips():
                yield finding.giving(carry_out).then(turn).then(self._answer)
            if self.form in _CANONICAL and key.A.height > 1:
                hint = "This is the {other} canonical form, and the {own} one is asked for."
                other = _CANONICAL[self.form == "controllable"]
                yield Mistake(
                    "wrong_form",
                    Message(hint, own=self.form, other=other),
                    0.4,
                    lambda: self._answer(key.dual()),
                )
        if self.form == "minimal":
            whole = self._construction("controllable").dynamics
            if key.A.height < whole.A.height <= MAX_SIZE:
                yield Mistake("not_minimal", NOT_MINIMAL, 0.4, partial(self._answer, whole))

    def diagnose(self, typed: dict[str, Matrix], compare: Comparer) -> Iterable[Finding]:
        """The same slips, where the states are numbered from the other end."""
        flipped = Dynamics(*(typed[name] for name in "ABC")).reversed()._asdict()
        for mistake in self.mistakes():
            outcome = self.value | (mistake.carry_out() or {})
            is_slip = any(outcome[name] != self.value[name] for name in "ABC")
            if is_slip and all(compare.equal(flipped[name], outcome[name]) for name in "ABC"):
                yield mistake
        if not compare.equal(typed["D"], self.built.D):
            yield Finding(
                Message("D is the limit of the transfer function as {s} grows.", s=self.given.frequency)
            )

    def steps(self, method: str | None = None) -> Iterable[Step]:
        symbol = self[Transfer].field().symbol
        *transforming, factoring = transfer_steps(self.given, symbol, self.G)
        yield from transforming
        if self.built.parts is None and self.G.shape == (1, 1):
            yield factoring
        yield from self.built.steps(symbol)

    def check(self, method: str | None) -> Step:
        (A, B, C), D, s = self.built.dynamics, self.built.D, Name(self.given.frequency)
        point = next(sample_points(Spectrum(A, self.domain), self.G))
        pencil = -A.shifted(point)
        X = pencil.inverse() @ B
        output = added([times(express(C), express(X)), *[written(D)] * (not D.is_zero())])
        return step(
            "Check",
            say("Work out $C*({s}*I - A)^-1*B + D$ at one number, and compare.", s=s),
            say("Put ${s} = {point}$ into $({s}*I - A)*X = B$, and solve for $X$:", s=s, point=point),
            show("({M}*X = {B}) => (X = {X})", M=written(pencil), B=written(B), X=written(X)),
            chain(formula("C*X + D"), output, written(C @ X + D)),
            say(
                "At ${s} = {point}$ the transfer function is also {value}.",
                s=s,
                point=point,
                value=written(values_at(self.G, point)),
            ),
        )

    def canonical(self) -> Iterable[Canonical]:
        A, is_modal = self.value["A"], self.form == "modal"
        if self.G.shape != (1, 1) or (is_modal and not A.is_diagonal()):
            raise NotExportable(NOT_UNIQUE)
        if is_modal:
            poles = A.diagonal_entries()
            order = [poles.index(pole) for pole in descending(poles)]
            value = self.value | {"A": A.part(order, order), "C": self.value["C"].part([0], order)}
            rules = (
                say("Put the poles on the diagonal of $A$, the largest first, and make each entry of $B$ 1."),
            )
            return [Canonical(x, rules * (name == "A"), name) for name, x in value.items()]
        text = (
            "Give the form with {n} {n#state|states} in which {dual?$C$|$B$} is 0 but for a last entry 1, "
            "and $A$ has the coefficients in its last {dual?column|row}{n#|, and ones {dual?below|above} its "
            "diagonal}."
        )
        rules = (say(text, n=self.value["A"].height, dual=self.form == "observable"),)
        return [Canonical(x, rules * (name == "A"), name) for name, x in self.value.items()]


class RealizationProblem(SystemProblem):
    name = "realization"
    title = "Realization"
    takes = (
        *INPUT_OUTPUT,
        Given(
            "form",
            "choice",
            "the form asked for",
            "any",
            choices=FORMS,
            of_system=False,
            synonyms=_OTHER_NAMES,
        ),
    )
    asks = Realization
    needs = Needs(structures=("distinct", "distinct", "complex", "defective"), sizes=(2, 3), ports="BCD")

    def quantity(self) -> Quantity[dict[str, Matrix]]:
        whole = self.work[Realization]
        whole.asks_for_A = not self.ask or "A" in map(str.upper, self.ask)
        return whole

    @classmethod
    def draw(cls, system: DrawnSystem, draws: Draws) -> Mapping[str, object]:
        if system.fixed("G") or system.fixed("equation"):
            return {}
        form, given = system.fixed("form") or draws.choice(FORMS[1:]), input_output(system, "G")
        model = System(system.spectrum, system.B, system.C, system.D)
        if form == "minimal" and model.D.shape == (1, 1) and not (system.fixed("form") or system.story):
            G = model.transfer[0, 0]
            if G.denominator.degree == system.size < 3:  # something must be left to cancel
                factor = Polynomial([fmpq(draws.nonzero(3)), ONE])
                given = {
                    "G": fraction_text([[(G.numerator * factor, G.denominator * factor)]], system.discrete)
                }
        return {**given, "form": form}

    def task(self, method: str | None) -> Paragraph:
        form, discrete = self.given.choice("form"), self.given.discrete
        left, at = ("x(k + 1)", "(k)") if discrete else ("dot(x)", "")
        text = (
            "Find a {minimal?minimal }realization {state}, {output}{named? in {form} {modal?|canonical "
            "}form}."
        )
        return say(
            text,
            state=formula(f"{left} = A*x{at} + B*u{at}"),
            output=formula(f"y{at} = C*x{at} + D*u{at}"),
            minimal=form == "minimal",
            named=form in FORMS[2:],
            modal=form == "modal",
            form=form,
        )

"""The transition matrix of a time-invariant system, e^{At} or Aᵏ, with time counted from the start."""

from collections.abc import Iterable

from ltigrade.algebra.forms.modes import ModeSum
from ltigrade.algebra.forms.rational import Rational
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.linear.spectrum import Spectrum
from ltigrade.algebra.numbers.scalars import is_zero
from ltigrade.grading.fields import Field
from ltigrade.grading.judges.compare import Comparer
from ltigrade.grading.marks import Finding, Mistake
from ltigrade.notation.tree import Name
from ltigrade.problems.core.quantity import BY_TRANSFORM, rule
from ltigrade.problems.models.on_system import SystemQuantity
from ltigrade.problems.quantities.eigenstructure.chains import form_step
from ltigrade.problems.quantities.eigenstructure.decomposition import BasisInverse, Decomposition
from ltigrade.problems.quantities.eigenstructure.eigenvalues import Eigenvalues
from ltigrade.problems.quantities.elimination.patterns import is_jordan_form
from ltigrade.problems.quantities.transforms.resolvent import Resolvent, TransitionTransform
from ltigrade.problems.quantities.transition.checks import transition_check
from ltigrade.problems.quantities.transition.coefficients import TransitionCoefficients
from ltigrade.problems.quantities.transition.diagnosis import Diagnosis
from ltigrade.problems.quantities.transition.functions import TransitionFunction
from ltigrade.problems.quantities.transition.methods.columns import cascade_steps, unit_response_steps
from ltigrade.problems.quantities.transition.methods.inspection import block_steps, has_blocks
from ltigrade.problems.quantities.transition.methods.interpolation import combined, interpolation_steps
from ltigrade.problems.quantities.transition.methods.modal import modal_steps
from ltigrade.problems.quantities.transition.methods.series import has_series, is_best_by_series, series_steps
from ltigrade.problems.quantities.transition.methods.similarity import block_step, similarity_steps
from ltigrade.problems.quantities.transition.methods.transforms import opening_step, transform_steps
from ltigrade.problems.quantities.transition.mistakes import TransitionMistakes
from ltigrade.problems.quantities.transition.terms import is_transition_of, transition_symbol
from ltigrade.problems.solutions.plotting import eigenvalue_map, phase_portrait
from ltigrade.problems.solutions.prose import say, step
from ltigrade.problems.solutions.solution import Plot, Step
from ltigrade.problems.solutions.writing import basis_letter, chain, written

CONTINUOUS_METHODS = ("similarity", "cayley_hamilton", "laplace", "series", "columns", "modes", "inspection")
DISCRETE_METHODS = (
    "similarity",
    "z_transform",
    "cayley_hamilton",
    "modes",
    "series",
    "columns",
    "inspection",
)

_PHRASES = {
    "similarity": "a similarity transformation",
    "cayley_hamilton": "the Cayley–Hamilton theorem",
    "laplace": "the Laplace transform",
    "z_transform": "the Z-transform",
    "columns": "the free response from one unit vector at a time",
    "modes": "the response modes",
    "series": "the power series",
    "inspection": "the zeros in the matrix",
}


def using(method: str | None, discrete: bool = False) -> str | None:
    """What a task says to use, where the method is prescribed."""
    return "the binomial theorem" if method == "series" and discrete else _PHRASES.get(method or "")


class BlockTransition(SystemQuantity[Matrix[ModeSum]]):
    """e^{Jt} or Jᵏ."""

    counts_from_zero = True

    def field(self) -> Field:
        symbol = transition_symbol(self.given.discrete, "J")
        return Field("matrix", symbol, shape=self.A.shape, variable=self.given.variable)

    @rule(Decomposition)
    def _block_by_block(self) -> Matrix[ModeSum]:
        return Spectrum(self[Decomposition].value["J"], self.domain).transition(self.given.family)

    def steps(self, method: str | None = None) -> Iterable[Step]:
        with self.numbers_as_in_a():
            applying, _ = block_step(self[Transition].function, self[Decomposition].value["J"])
        return *self[Decomposition].steps(), applying


class Transition(SystemQuantity[Matrix[ModeSum]]):
    counts_from_zero = True

    def field(self) -> Field:
        symbol, t = transition_symbol(self.given.discrete, "A", self.given.clock), self.given.variable
        return Field("matrix", symbol, shape=self.A.shape, variable=t, labels=(f"Phi({t})", f"phi({t})"))

    def derive(self) -> Matrix[ModeSum]:
        return self.spectrum.transition(self.given.family)

    @rule(Resolvent, methods=BY_TRANSFORM)
    def _by_transform(self) -> Matrix[ModeSum]:
        return self._back(self[Resolvent].value)

    @rule(TransitionTransform, methods=("z_transform",))
    def _by_z_transform(self) -> Matrix[ModeSum] | None:
        return self._back(self[TransitionTransform].resolvent) if self.given.discrete else None

    def _back(self, resolvent: Matrix[Rational]) -> Matrix[ModeSum]:
        return resolvent.map(lambda x: self.given.family.from_fractions(x.partial_fractions()[1]))

    @rule(TransitionCoefficients, methods=("cayley_hamilton",))
    def _by_cayley_hamilton(self) -> Matrix[ModeSum] | None:
        weights = self[TransitionCoefficients].value
        return combined(weights, self.spectrum.powers).map(self.given.family.lift) if weights else None

    @rule(Decomposition, BlockTransition, BasisInverse, unless=("series", "columns", "inspection"))
    def _by_similarity(self) -> Matrix[ModeSum]:
        return self[Decomposition].value["T"] @ self[BlockTransition].value @ self[BasisInverse].value

    def formulas(self) -> Iterable[str]:
        powers = " + ".join(f"beta{n}*A^{n}" for n in range(self.A.height))
        yield from ("T*J^k*T^-1" if self.given.discrete else "T*exp(J*t)*T^-1", powers)
        numbers = range(1, self.A.height + 1)
        is_open = self.work.claims.keys().isdisjoint((Decomposition, Resolvent, TransitionCoefficients))
        if is_open and len(self.spectrum.eigenvalues) == len(numbers) > 1:
            mode = "lambda{0}^k" if self.given.discrete else "exp(lambda{0}*t)"  # Sylvester's formula
            residues = (
                "*".join(f"((A - lambda{m}*I)/(lambda{n} - lambda{m}))" for m in numbers if m != n)
                for n in numbers
            )
            yield " + ".join(f"{mode.format(n)}*({residue})" for n, residue in enumerate(residues, 1))

    def verify(self, value: Matrix[ModeSum]) -> bool:
        return is_transition_of(value, self.A)

    def mistakes(self) -> Iterable[Mistake[Matrix[ModeSum]]]:
        return TransitionMistakes(self.spectrum, self.value, self.given.origin)

    def diagnose(self, typed: Matrix[ModeSum], compare: Comparer) -> Iterable[Finding]:
        return Diagnosis(typed, self.value, self.spectrum, self.given.origin)

    def applicable_methods(self) -> tuple[str, ...]:
        return self._methods_for(self.given.closed_form().matrix("A"))

    def _methods_for(self, A: Matrix) -> tuple[str, ...]:
        discrete = self.given.discrete
        applies = {"series": has_series(A, discrete), "inspection": has_blocks(A) or A.is_triangular()}
        methods = [m for m in (DISCRETE_METHODS if discrete else CONTINUOUS_METHODS) if applies.get(m, True)]
        by_series = applies["series"] and not is_jordan_form(A) and is_best_by_series(A, discrete)
        return tuple(sorted(methods, key=lambda m: (not (by_series and m == "series"), m != "inspection")))

    @property
    def function(self) -> TransitionFunction:
        return TransitionFunction(self.spectrum, self.given.discrete, basis_letter(self.given.parameters))

    def _route(self, method: str) -> Iterable[Step]:
        f = self.function
        if method == "series" or self.A.height == 1:
            return series_steps(f)
        if method == "inspection":
            is_cascade = self.A.is_triangular() and not is_jordan_form(self.A)
            return cascade_steps(f) if is_cascade else block_steps(f)
        if method == "similarity" and is_jordan_form(self.A):
            return form_step(f.A, f.basis), *block_steps(f)
        if method in ("laplace", "z_transform"):
            return opening_step(f.discrete), *self[Resolvent].steps(), *transform_steps(f)
        if method in ("cayley_hamilton", "modes"):
            return *self[Eigenvalues].steps(), *(modal_steps if method == "modes" else interpolation_steps)(f)
        if method == "columns" and self.A.is_triangular():
            return cascade_steps(f)
        back = unit_response_steps if method == "columns" else similarity_steps
        blocks = self[BlockTransition]
        return *blocks.steps(), *back(f, self[Decomposition].value["T"], blocks.value)

    def steps_from_zero(self, method: str | None = None) -> list[Step]:
        with self.numbers_as_in_a():
            return list(self._route(method or self._methods_for(self.A)[0]))

    def steps(self, method: str | None = None) -> Iterable[Step]:
        yield from self.steps_from_zero(method)
        if not is_zero(self.given.origin):
            why = "$A$ is constant, so only the elapsed time matters. Replace ${time}$ by ${clock}$."
            yield step(
                "Count time from the start",
                say(why, time=Name(self.given.variable), clock=self.given.clock),
                chain(self.field().symbol, written(self.value, self.given.clock)),
            )

    def check(self, method: str | None) -> Step:
        return transition_check(self.function, self.value)

    def plots(self) -> Iterable[Plot | None]:
        return (draw(self.spectrum, self.given.discrete) for draw in (phase_portrait, eigenvalue_map))

    def workings(self) -> Iterable[object]:
        return [self.A, [value for value, _ in self.spectrum.eigenvalues], self.value]

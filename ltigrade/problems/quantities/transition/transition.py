"""The transition matrix of a time-invariant system, e^{At} or Aᵏ, with time counted from the start."""

from collections.abc import Iterable

from ltigrade.algebra.matrix import Matrix
from ltigrade.algebra.modes import ModeSum
from ltigrade.algebra.polynomial import Polynomial
from ltigrade.algebra.scalars import Scalar, is_zero
from ltigrade.algebra.spectrum import Spectrum
from ltigrade.algebra.symbolic import Symbolic
from ltigrade.grading.compare import Comparer
from ltigrade.grading.fields import Field
from ltigrade.grading.marks import Finding, Mistake
from ltigrade.notation.tree import Name
from ltigrade.problems.core.quantity import rule
from ltigrade.problems.models.on_system import SystemQuantity
from ltigrade.problems.quantities.eigenstructure.decomposition import BasisInverse, Decomposition
from ltigrade.problems.quantities.eigenstructure.eigenvalues import Eigenvalues
from ltigrade.problems.quantities.transforms.resolvent import Resolvent
from ltigrade.problems.quantities.transition.checks import transition_check
from ltigrade.problems.quantities.transition.diagnosis import Diagnosis
from ltigrade.problems.quantities.transition.functions import transition_function
from ltigrade.problems.quantities.transition.methods.choice import transition_methods
from ltigrade.problems.quantities.transition.methods.columns import Cascade, Superposition, column_steps
from ltigrade.problems.quantities.transition.methods.interpolation import interpolation_steps
from ltigrade.problems.quantities.transition.methods.modal import modal_steps
from ltigrade.problems.quantities.transition.methods.series import series_steps
from ltigrade.problems.quantities.transition.methods.similarity import block_step, similarity_steps
from ltigrade.problems.quantities.transition.methods.transforms import opening_step, transform_steps
from ltigrade.problems.quantities.transition.mistakes import TransitionMistakes
from ltigrade.problems.quantities.transition.terms import is_transition_of, transition_symbol
from ltigrade.problems.solutions.plotting import eigenvalue_map, phase_portrait
from ltigrade.problems.solutions.prose import say, show, step
from ltigrade.problems.solutions.solution import Plot, Step
from ltigrade.problems.solutions.writing import has_parameters, written


class BlockTransition(SystemQuantity[Matrix[ModeSum]]):
    """e^{Jt} or Jᵏ."""

    def field(self) -> Field:
        symbol = transition_symbol(self.given.discrete, "J")
        return Field("matrix", symbol, shape=self.A.shape, variable=self.given.variable)

    @rule(Decomposition)
    def _block_by_block(self) -> Matrix[ModeSum]:
        return Spectrum(self[Decomposition].value["J"], self.domain).transition(self.given.family)

    def steps(self, method: str | None = None) -> Iterable[Step]:
        function = transition_function(self.given.discrete, self.A)
        return *self[Decomposition].steps(), block_step(
            self.spectrum, self[Decomposition].value["J"], function
        )[0]


class Transition(SystemQuantity[Matrix[ModeSum]]):
    def field(self) -> Field:
        symbol, t = transition_symbol(self.given.discrete, "A", self.given.clock), self.given.variable
        return Field("matrix", symbol, shape=self.A.shape, variable=t, labels=(f"Phi({t})",))

    def derive(self) -> Matrix[ModeSum]:
        return self.spectrum.transition(self.given.family)

    @rule(Resolvent)
    def _by_transform(self) -> Matrix[ModeSum]:
        return self[Resolvent].value.map(lambda x: self.given.family.from_fractions(x.partial_fractions()[1]))

    @rule(Eigenvalues)
    def _by_cayley_hamilton(self) -> Matrix[ModeSum] | None:
        spectrum, values = Spectrum(self.A), self[Eigenvalues].value
        spectrum.characteristic = Polynomial.with_roots(values)
        return spectrum.transition(self.given.family) if len(values) == self.A.height else None

    @rule(Decomposition, BlockTransition, BasisInverse)
    def _by_similarity(self) -> Matrix[ModeSum]:
        return self[Decomposition].value["T"] @ self[BlockTransition].value @ self[BasisInverse].value

    def verify(self, value: Matrix[ModeSum]) -> bool:
        return is_transition_of(value, self.A)

    def mistakes(self) -> Iterable[Mistake[Matrix[ModeSum]]]:
        return TransitionMistakes(self.spectrum, self.value, self.given.origin)

    def diagnose(self, typed: Matrix[ModeSum], compare: Comparer) -> Iterable[Finding]:
        start = "0" if is_zero(self.given.origin) else f"{self.given.variable}0"
        return Diagnosis(typed, self.value, self.spectrum, self.given.discrete, start)

    def applicable_methods(self) -> tuple[str, ...]:
        return transition_methods(self.given.closed_form().matrix("A"), self.given.discrete)

    def _route(self, method: str) -> Iterable[Step]:
        spectrum, discrete = self.spectrum, self.given.discrete
        function = transition_function(discrete, self.A)
        if method == "series" or spectrum.size == 1:
            return series_steps(self.A, discrete)
        if method in ("laplace", "z_transform"):
            return opening_step(discrete), *self[Resolvent].steps(), *transform_steps(spectrum, discrete)
        if method == "cayley_hamilton":
            return *self[Eigenvalues].steps(), *interpolation_steps(spectrum, function)
        if method == "modes":
            return *self[Eigenvalues].steps(), *modal_steps(spectrum, discrete)
        if method == "columns" and self.A.is_triangular():
            return column_steps(Cascade(self.A, discrete))
        T, blocks = self[Decomposition].value["T"], self[BlockTransition]
        if method == "columns":
            return *blocks.steps(), *column_steps(Superposition(self.A, T, blocks.value, discrete))
        return *blocks.steps(), *similarity_steps(self.A, T, blocks.value, function)

    def steps_from_zero(self, method: str | None = None) -> list[Step]:
        *steps, last = self._route(method or transition_methods(self.A, self.given.discrete)[0])
        generic = any(map(has_parameters, self.A.entries))
        if generic and any(
            self._may_divide_by_zero(x) for mode in self.spectrum.modes for x in mode.matrix.entries
        ):
            caveat = say(
                "This holds for all values of the parameters that leave no denominator zero. At the others, "
                "take the limit."
            )
            last = Step(last.title, (*last.blocks, caveat))
        return [*steps, last]

    def _may_divide_by_zero(self, x: Scalar) -> bool:
        """A product of masses, frequencies and the like cannot vanish."""
        if type(x) is not Symbolic or not x.has_parameters:
            return False
        below = [atom for atom, degree in zip(x.atoms, x.denominator.degrees(), strict=True) if degree > 0]
        return len(x.denominator) > 1 or any(
            atom.kind == "parameter" and atom.key not in self.system.positive for atom in below
        )

    def steps(self, method: str | None = None) -> Iterable[Step]:
        yield from self.steps_from_zero(method)
        if not is_zero(self.given.origin):
            why = "$A$ is constant, so only the elapsed time matters. Replace ${time}$ by ${clock}$."
            yield step(
                "Count time from the start",
                say(why, time=Name(self.given.variable), clock=self.given.clock),
                show(
                    "{symbol} = {value}",
                    symbol=self.field().symbol,
                    value=written(self.value, self.given.clock),
                ),
            )

    def check(self, method: str | None) -> Step:
        return transition_check(self.value, self.spectrum, self.given.discrete)

    def plots(self) -> Iterable[Plot | None]:
        return (draw(self.spectrum, self.given.discrete) for draw in (phase_portrait, eigenvalue_map))

    def workings(self) -> Iterable[object]:
        return [self.A, [value for value, _ in self.spectrum.eigenvalues], self.value]

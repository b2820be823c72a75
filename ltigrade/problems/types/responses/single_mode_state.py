"""An initial state that excites one response mode alone."""

from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property, partial

from ltigrade.algebra.linear.jordan import eigenspace
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.scalars import ZERO, is_real, same
from ltigrade.errors import InputError
from ltigrade.generator.draws import Draws
from ltigrade.generator.needs import Needs, Redraw
from ltigrade.generator.system import DrawnSystem
from ltigrade.grading.fields import Field
from ltigrade.grading.judges.compare import Comparer
from ltigrade.grading.judges.gaps import worst_place
from ltigrade.grading.marks import RIGHT, Finding, Mark, Mistake, wrong
from ltigrade.notation.express import express
from ltigrade.notation.formula import formula
from ltigrade.notation.message import Message
from ltigrade.notation.tree import Name, Node
from ltigrade.problems.core.canonical import Canonical
from ltigrade.problems.core.quantity import rule
from ltigrade.problems.givens.given import TIME
from ltigrade.problems.models.on_system import STATE_MATRIX, SystemProblem
from ltigrade.problems.quantities.eigenstructure.chains import eigenvector_step, shifted_name
from ltigrade.problems.quantities.eigenstructure.eigenvectors import Eigenvectors
from ltigrade.problems.quantities.eigenstructure.given_eigenvalue import EIGENVALUE, EigenvalueQuantity
from ltigrade.problems.quantities.transition.terms import mode_function, transition_symbol
from ltigrade.problems.solutions.prose import say, show, step
from ltigrade.problems.solutions.solution import Paragraph, Step
from ltigrade.problems.solutions.writing import chain, combination

_GENERALIZED = Finding(
    "Your state is a generalized eigenvector. It also excites the mode that has a power of time as a factor.",
    "generalized_eigenvector",
    0.3,
)


class SingleModeState(EigenvalueQuantity[Matrix]):
    def read_givens(self) -> None:
        super().read_givens()
        if not is_real(self.eigenvalue) and self.spectrum.is_real:
            raise InputError(
                "eigenvalue must be real: a real state excites a complex eigenvalue only "
                "together with its conjugate."
            )

    @cached_property
    def eigenvectors(self) -> list[Matrix]:
        return eigenspace(self.A, self.eigenvalue)

    def field(self) -> Field:
        return Field("matrix", formula("x(0)"), shape=(self.A.height, 1))

    def derive(self) -> Matrix:
        return self.eigenvectors[0]

    def verify(self, value: Matrix) -> bool:
        return not value.is_zero() and (self.shifted @ value).is_zero()

    @rule(Eigenvectors)
    def _as_claimed(self) -> Matrix | None:
        vectors, is_claimed = self[Eigenvectors].value, Eigenvectors in self.work.claims
        return next((v for v in vectors if is_claimed or (self.shifted @ v).is_zero()), None)

    def judge(self, typed: Matrix, compare: Comparer) -> Mark:
        if typed.is_zero():
            return wrong("The zero state stays at rest, so it excites no mode at all.", "zero_vector")
        return RIGHT if compare.solves(self.shifted, typed) else Mark(correct=False)

    def _other_equations(self) -> Iterator[tuple[Finding, Matrix]]:
        """Mistakes, each with the matrix whose null space holds every answer that it leads to."""
        if not self.A.is_diagonal():
            hint = "Your vector is an eigenvector of the transpose of A. Solve (A - λI)x = 0 row by row."
            yield Finding(hint, "transposed", 0.3), self.shifted.transpose()
        hint = "Your state does excite a single mode, but that of another eigenvalue."
        for other, _ in self.spectrum.eigenvalues:
            if not same(other, self.eigenvalue):
                yield Finding(hint, "wrong_eigenvalue", 0.3), self.A.shifted(other)

    def mistakes(self) -> Iterable[Mistake[Matrix]]:
        for finding, matrix in self._other_equations():
            yield finding.giving(partial(eigenspace, matrix, ZERO)).then(lambda basis: basis[0])
        if len(longest := self.chains[0].vectors) > 1:
            yield _GENERALIZED.giving(lambda: longest[1])

    def diagnose(self, typed: Matrix, compare: Comparer) -> Iterable[Finding]:
        if typed.is_zero():
            return
        yield from (finding for finding, matrix in self._other_equations() if (matrix @ typed).is_zero())
        if (self.shifted.power(self.A.height) @ typed).is_zero():
            yield _GENERALIZED
        hint = "To keep its direction the state must satisfy Ax = λx. Yours fails that in row {row}."
        yield Finding(Message(hint, row=worst_place(self.shifted @ typed).row))

    def motion_from(self, state: Node) -> Node:
        mode = express(mode_function(self.eigenvalue, 0, self.given.discrete))
        template = "x({t}) = {x}" if mode == express(1) else "x({t}) = {mode}*{x}"
        return formula(template, t=Name(self.given.variable), mode=mode, x=state)

    def steps(self, method: str | None = None) -> Iterable[Step]:
        mode, time = transition_symbol(self.given.discrete, "lambda"), Name(self.given.variable)
        why = "Put $x({time}) = {mode}*x(0)$ into the state equation, and cancel the common factor."
        left = "lambda^(k + 1)*x(0)" if self.given.discrete else "lambda*e^(lambda*t)*x(0)"
        N = shifted_name(self.eigenvalue)
        yield step(
            "Turn it into an eigenvector problem",
            say(why, time=time, mode=mode),
            show("{left} = A*{mode}*x(0) => A*x(0) = lambda*x(0)", left=formula(left), mode=mode),
            say("So the state must be an eigenvector, that is ${N}*x(0) = 0$.", N=N),
        )
        yield eigenvector_step(self.A, self.eigenvalue, self.eigenvectors)

    def check(self, method: str | None) -> Step:
        state, scaled = self.value, combination([(self.eigenvalue, formula("x(0)"))])
        text = (
            "So $x(0) = v_1$ gives {motion}. Any non-zero {basis#multiple of it|combination of these "
            "eigenvectors} does as well."
        )
        return step(
            "Check",
            "$A$ must only scale the state, by the eigenvalue.",
            chain(formula("A*x(0)"), formula("{A}*{x}", A=self.A, x=state), express(self.A @ state), scaled),
            say(text, motion=self.motion_from(formula("v_1")), basis=self.eigenvectors),
        )

    def canonical(self) -> Iterable[Canonical]:
        yield Canonical(self.only_chain()[0], (say("Scale it so that its first non-zero entry is 1."),))


class SingleModeStateProblem(SystemProblem):
    name = "single_mode_state"
    title = "Initial state that excites one mode"
    takes = (STATE_MATRIX, EIGENVALUE, TIME)
    asks = SingleModeState
    needs = Needs(structures=("distinct",), sizes=(2, 3), smallest=2, real_eigenvalue=True)

    @classmethod
    def draw(cls, system: DrawnSystem, draws: Draws) -> Mapping[str, object]:
        real = [value for value, _ in system.spectrum.eigenvalues if is_real(value)]
        if not real:
            raise Redraw("A has no real eigenvalue.")
        return {"A": system.A, "eigenvalue": draws.choice(real), "time": system.time}

    def task(self, method: str | None) -> Paragraph:
        return say(
            "Find an initial state $x(0) != 0$ that excites only the mode of the eigenvalue ${value}$, so "
            "that {motion}.",
            value=self.given.tree("eigenvalue"),
            motion=self.work[SingleModeState].motion_from(formula("x(0)")),
        )

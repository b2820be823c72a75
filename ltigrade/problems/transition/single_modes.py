"""Problems on one mode of a system: its matrix, and the states that excite it alone."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from typing import TYPE_CHECKING

from ltigrade.algebra.jordan import chains_of, eigenspace
from ltigrade.algebra.matrix import Matrix
from ltigrade.algebra.polynomial import Polynomial
from ltigrade.algebra.scalars import ONE, Scalar, is_real, same
from ltigrade.errors import InputError
from ltigrade.generator.needs import Needs, Redraw
from ltigrade.grading.compare import Comparer
from ltigrade.grading.fields import ONLY, Answer, Field, Value
from ltigrade.grading.marks import RIGHT, Finding, Mark, Mistake, wrong
from ltigrade.notation.express import express
from ltigrade.notation.formula import formula
from ltigrade.notation.plain import to_plain
from ltigrade.notation.tree import Name, Node
from ltigrade.problems.base import ProblemType
from ltigrade.problems.eigenstructure.steps import eigenvector_step
from ltigrade.problems.givens import TIME, Given, Givens
from ltigrade.problems.linear_algebra.writing import combination, equation, total, worst_place
from ltigrade.problems.prose import say, show, step
from ltigrade.problems.solution import Display, Paragraph, Step
from ltigrade.problems.transfer.steps import partial_fraction_blocks, resolvent_steps
from ltigrade.problems.transition.diagnosis import plain_gap
from ltigrade.problems.transition.matching import numbered
from ltigrade.problems.transition.matrices import STATE_MATRIX, free_system
from ltigrade.problems.transition.terms import mode_function, shifted_symbol, transition_symbol

if TYPE_CHECKING:
    from ltigrade.generator.draws import Draws
    from ltigrade.generator.system import System


class _OneMode(ProblemType):
    def __init__(self, given: Givens) -> None:
        super().__init__(given)
        self.A = given.matrix("A")
        self.eigenvalue = given.number("eigenvalue")
        self.shifted = self.A.shifted(self.eigenvalue)
        if self.shifted.rank() == self.A.height:
            known = "" if given.parameters else f" Its eigenvalues are {to_plain(express(self._all))}."
            raise InputError(f"{to_plain(given.tree('eigenvalue'))} is not an eigenvalue of A.{known}")

    @property
    def _all(self) -> list[Scalar]:
        return [value for value, _ in self.spectrum.eigenvalues]

    @property
    def others(self) -> list[Scalar]:
        return [value for value in self._all if not same(value, self.eigenvalue)]

    def context(self) -> Paragraph:
        return free_system(self.given.discrete)


def _real_eigenvalue(system: System, draws: Draws) -> Scalar:
    real = [value for value, _ in system.spectrum.eigenvalues if is_real(value)]
    if not real:
        raise Redraw("A has no real eigenvalue.")
    return draws.choice(real)


class ModeMatrix(_OneMode):
    name = "mode_matrix"
    title = "Matrix of a response mode"
    topic = "discrete time"
    takes = (
        STATE_MATRIX,
        Given("eigenvalue", "number", "an eigenvalue of A", shown=False),
        Given("order", "integer", "m in the fraction 1/(z − λ)^(m + 1)", default="0", shown=False),
        Given("time", "choice", "whether to write z or s", default="discrete", choices=TIME.choices),
    )
    needs = Needs(structures=("distinct", "distinct", "defective"), smallest=2)

    def __init__(self, given: Givens) -> None:
        super().__init__(given)
        self.order = given.integer("order")
        if self.order < 0:
            raise InputError("order must be 0 or more: it is m in the fraction 1/(z − λ)^(m + 1).")

    @classmethod
    def draw(cls, system: System, draws: Draws) -> Mapping[str, Value]:
        # Order 0 of a lone eigenvalue is always I, and rational modes are easier by hand than complex ones.
        modes = [
            mode for mode in system.spectrum.modes if not mode.matrix.equals(Matrix.identity(system.size))
        ]
        if not modes:
            raise Redraw("The only mode matrix of a multiple of I is I.")
        mode = draws.choice([mode for mode in modes if is_real(mode.eigenvalue)] or modes)
        time = system.time if system.asked("time") else "discrete"
        return {"A": system.A, "eigenvalue": mode.eigenvalue, "order": mode.order, "time": time}

    def _matrix_of(self, eigenvalue: Scalar, order: int) -> Matrix | None:
        return next(
            (m for value, n, m in self.spectrum.modes if n == order and same(value, eigenvalue)), None
        )

    def fields(self) -> tuple[Field, ...]:
        return (Field("matrix", Name("R"), shape=self.A.shape),)

    def key(self) -> Answer:
        return {ONLY: self._matrix_of(self.eigenvalue, self.order) or Matrix.zeros(*self.A.shape)}

    def verify(self, key: Answer) -> bool:
        """It is (A - λI)ᵐ·P, for the projector P onto the generalized eigenspace that commutes with A."""
        projector, count = self._matrix_of(self.eigenvalue, 0), self.spectrum.multiplicity(self.eigenvalue)
        return (
            projector is not None
            and (projector @ projector).equals(projector)
            and (projector @ self.A).equals(self.A @ projector)
            and (self.shifted.power(count) @ projector).is_zero()
            and same(projector.trace(), ONE * count)
            and key[ONLY].equals(self.shifted.power(self.order) @ projector)
        )

    def mistakes(self, key: Answer) -> Iterator[Mistake]:
        def mistake(code: str, hint: str, share: float, matrix: Matrix | None) -> Iterator[Mistake]:
            if matrix is not None:
                yield Mistake(code, hint, share, lambda: {ONLY: matrix})

        right = key[ONLY]
        if right.is_zero():
            return
        hint = "Rows and columns are exchanged. The adjugate is the transpose of the matrix of cofactors."
        yield from mistake("transposed", hint, 0.5, right.transpose())
        hint = "Every sign is reversed. Check the signs in the resolvent, which inverts a variable times I minus A."
        yield from mistake("overall_sign", hint, 0.5, -right)
        count = self.spectrum.multiplicity(self.eigenvalue)
        rest = (self.spectrum.characteristic // Polynomial.with_roots([self.eigenvalue] * count))(
            self.eigenvalue
        )
        hint = "After covering up this eigenvalue's factor, you must still divide by the other factors."
        yield from mistake("denominator_missing", hint, 0.4, None if same(rest, ONE) else right * rest)
        for other in self.others:
            hint = "This is the matrix of another eigenvalue. A factor z + a belongs to the eigenvalue -a."
            yield from mistake("wrong_eigenvalue", hint, 0.3, self._matrix_of(other, self.order))
        for order in (self.order - 1, self.order + 1):
            hint = "This matrix belongs to the same eigenvalue, but to another power of its factor."
            yield from mistake("wrong_order", hint, 0.3, self._matrix_of(self.eigenvalue, order))

    def diagnose(self, answer: Answer, key: Answer, compare: Comparer) -> Iterator[Finding]:
        typed = answer[ONLY]
        if entry := plain_gap(self.A @ typed, typed @ self.A):
            yield Finding(
                f"A mode matrix R commutes with A, but for yours AR and RA differ in entry {entry}."
            )
        elif not self.order and (entry := plain_gap(typed @ typed, typed)):
            yield Finding(
                f"This mode matrix is a projector, so R·R = R. For yours that fails in entry {entry}."
            )

    @property
    def _fraction(self) -> Node:
        factor = express(Polynomial([-self.eigenvalue, ONE]), self.given.frequency)
        return formula("1/{factor}^{n}" if self.order else "1/{factor}", factor=factor, n=self.order + 1)

    @property
    def _resolvent(self) -> Node:
        return formula("({z}*I - A)^-1", z=Name(self.given.frequency))

    def task(self, method: str | None) -> Paragraph:
        return say(
            "Find the mode matrix $R$ that multiplies ${fraction}$ in the partial fractions of ${resolvent}$.",
            fraction=self._fraction,
            resolvent=self._resolvent,
        )

    def solve(self, method: str | None) -> Iterator[Step]:
        spectrum, variable = self.spectrum, self.given.frequency
        yield from resolvent_steps(spectrum, variable)
        blocks, modes = partial_fraction_blocks(spectrum.resolvent, self._resolvent, variable, self._all)
        why = "The entries share their poles, so expand them all at once, with a matrix over each fraction."
        yield step("Expand in partial fractions", why, *blocks)
        names = [numbered("R", n + 1) for n in range(len(modes))]
        own = [
            name
            for name, mode in zip(names, modes, strict=True)
            if mode.order == self.order and same(mode.eigenvalue, self.eigenvalue)
        ]
        yield step(
            "Pick out the mode",
            say("The answer is the matrix that stands with ${fraction}$.", fraction=self._fraction),
            *["The expansion has no such term, so its matrix is zero."] * (not own),
            Display(equation(Name("R"), *own, express(self.key()[ONLY]))),
        )
        simple = [(name, mode) for name, mode in zip(names, modes, strict=True) if not mode.order]
        weighted = [(ONE if m.order else m.eigenvalue, m) for m in modes if m.order < 2]
        yield step(
            "Check",
            say(
                "For large ${z}$ the resolvent is $I/{z} + A/{z}^2 + dots$, and the fractions must add up to that.",
                z=Name(variable),
            ),
            Display(
                equation(
                    *(
                        total([pair[0] if named else express(pair[1].matrix) for pair in simple])
                        for named in (True, False)
                    ),
                    Name("I"),
                )
            ),
            Display(
                equation(
                    combination((weight, names[modes.index(mode)]) for weight, mode in weighted),
                    combination((weight, express(mode.matrix)) for weight, mode in weighted),
                    express(self.A),
                    Name("A"),
                )
            ),
        )

    def workings(self, key: Answer) -> Iterable[Value]:
        return [self.A, self._all, key[ONLY]]


class SingleModeState(_OneMode):
    name = "single_mode_state"
    title = "Initial state that excites one mode"
    topic = "responses"
    takes = (STATE_MATRIX, Given("eigenvalue", "number", "a real eigenvalue of A", shown=False), TIME)
    needs = Needs(structures=("distinct",), sizes=(2, 3), smallest=2, real_eigenvalue=True)

    def __init__(self, given: Givens) -> None:
        super().__init__(given)
        if not is_real(self.eigenvalue) and self.spectrum.is_real:
            raise InputError(
                "eigenvalue must be real: a real state excites a complex eigenvalue only together with its conjugate."
            )

    @classmethod
    def draw(cls, system: System, draws: Draws) -> Mapping[str, Value]:
        return {"A": system.A, "eigenvalue": _real_eigenvalue(system, draws), "time": system.time}

    @cached_property
    def eigenvectors(self) -> list[Matrix]:
        return eigenspace(self.A, self.eigenvalue)

    def fields(self) -> tuple[Field, ...]:
        return (Field("matrix", formula("x(0)"), shape=(self.A.height, 1)),)

    def key(self) -> Answer:
        return {ONLY: self.eigenvectors[0]}

    def verify(self, key: Answer) -> bool:
        return not key[ONLY].is_zero() and (self.shifted @ key[ONLY]).is_zero()

    def judge(self, field: str, answer: Answer, key: Answer, compare: Comparer) -> Mark:
        if answer[ONLY].is_zero():
            return wrong("The zero state stays at rest, so it excites no mode at all.", "zero_vector")
        return RIGHT if compare.solves(self.shifted, answer[ONLY]) else Mark(correct=False)

    def _slips(self) -> Iterator[tuple[str, str, float, Matrix]]:
        """Each with the matrix whose null space holds every answer that it leads to."""
        if not self.A.is_triangular() or not self.A.equals(self.A.transpose()):
            hint = "Your vector is an eigenvector of the transpose of A. Solve (A - λI)x = 0 row by row."
            yield "transposed", hint, 0.3, self.shifted.transpose()
        for other in self.others:
            hint = "Your state does excite a single mode, but that of another eigenvalue."
            yield "wrong_eigenvalue", hint, 0.3, self.A.shifted(other)

    def mistakes(self, key: Answer) -> Iterator[Mistake]:
        for code, hint, share, matrix in self._slips():
            yield Mistake(code, hint, share, lambda M=matrix: {ONLY: eigenspace(M, ONE * 0)[0]})  # type: ignore[misc]
        longest = chains_of(self.A, self.eigenvalue, self.spectrum.multiplicity(self.eigenvalue))[0].vectors
        if len(longest) > 1:
            yield Mistake("generalized_eigenvector", _GENERALIZED, 0.3, lambda: {ONLY: longest[1]})

    def diagnose(self, answer: Answer, key: Answer, compare: Comparer) -> Iterator[Finding]:
        typed = answer[ONLY]
        if typed.is_zero():
            return
        for code, hint, share, matrix in self._slips():
            if (matrix @ typed).is_zero():
                yield Finding(hint, code, share)
        if (self.shifted.power(self.A.height) @ typed).is_zero():
            yield Finding(_GENERALIZED, "generalized_eigenvector", 0.3)
        row = worst_place(self.shifted @ typed)[0]
        yield Finding(f"To keep its direction the state must satisfy Ax = λx. Yours fails that in row {row}.")

    @property
    def _mode(self) -> Node:
        return express(mode_function(self.eigenvalue, 0, self.given.discrete))

    def task(self, method: str | None) -> Paragraph:
        return say(
            "Find an initial state $x(0) != 0$ that excites only the mode of the eigenvalue ${value}$, so that "
            "$x({time}) = {response}$.",
            value=self.given.tree("eigenvalue"),
            time=Name(self.given.variable),
            response=self._times_mode(formula("x(0)")),
        )

    def _times_mode(self, state: Node) -> Node:
        return state if self._mode == express(1) else formula("{mode}*{x}", mode=self._mode, x=state)

    def solve(self, method: str | None) -> Iterator[Step]:
        discrete, state = self.given.discrete, self.eigenvectors[0]
        yield step(
            "Turn it into an eigenvector problem",
            say(
                "Put $x({time}) = {mode}*x(0)$ into the state equation, and cancel the common factor.",
                time=Name(self.given.variable),
                mode=transition_symbol(discrete, "lambda"),
            ),
            show(
                "lambda^(k + 1)*x(0) = A*lambda^k*x(0) => A*x(0) = lambda*x(0)"
                if discrete
                else "lambda*e^(lambda*t)*x(0) = A*e^(lambda*t)*x(0) => A*x(0) = lambda*x(0)"
            ),
            say(
                "So the state must be an eigenvector, that is ${N}*x(0) = 0$.",
                N=shifted_symbol(self.eigenvalue),
            ),
        )
        yield eigenvector_step(self.A, self.eigenvalue, self.eigenvectors)
        others = "combination of these eigenvectors" if len(self.eigenvectors) > 1 else "multiple of it"
        yield step(
            "Check",
            "$A$ must only scale the state, by the eigenvalue.",
            Display(
                equation(
                    formula("A*x(0)"),
                    formula("{A}*{x}", A=self.A, x=state),
                    express(self.A @ state),
                    combination([(self.eigenvalue, formula("x(0)"))]),
                )
            ),
            say(
                "So $x(0) = v_1$ gives $x({time}) = {response}$. Any non-zero {others} does as well.",
                time=Name(self.given.variable),
                response=self._times_mode(formula("v_1")),
                others=others,
            ),
        )

    def workings(self, key: Answer) -> Iterable[Value]:
        return [self.shifted, key[ONLY]]


_GENERALIZED = (
    "Your state is a generalized eigenvector. It also excites the mode that has a power of time as a factor."
)

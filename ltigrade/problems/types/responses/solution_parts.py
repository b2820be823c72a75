"""The two parts of a general solution: the solutions without the input, and one with it."""

from collections.abc import Iterator
from functools import cached_property

from msgspec.structs import replace

from ltigrade.algebra.forms.modes import ModeSum
from ltigrade.algebra.linear.jordan import Chain, jordan_chains
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.linear.spectrum import Spectrum
from ltigrade.algebra.numbers.scalars import ONE, ZERO, imaginary_part, is_real, is_zero, real_part, same
from ltigrade.algebra.values import is_real_valued
from ltigrade.errors import InputError
from ltigrade.grading.fields import Field
from ltigrade.grading.judges.compare import Comparer
from ltigrade.grading.marks import RIGHT, Mark, Mistake, wrong
from ltigrade.notation.express import express
from ltigrade.notation.express.families import express_solution
from ltigrade.notation.formula import formula
from ltigrade.notation.message import Message
from ltigrade.notation.tree import Name, Node
from ltigrade.problems.core.quantity import rule
from ltigrade.problems.models.on_system import SystemQuantity
from ltigrade.problems.quantities.eigenstructure.chains import chain_steps
from ltigrade.problems.quantities.eigenstructure.decomposition import Decomposition
from ltigrade.problems.quantities.eigenstructure.eigenvalues import Eigenvalues
from ltigrade.problems.quantities.eigenstructure.roots import roots_step
from ltigrade.problems.quantities.transition.terms import is_lower, mode_function
from ltigrade.problems.quantities.transition.transition import Transition
from ltigrade.problems.solutions.prose import say, show, step
from ltigrade.problems.solutions.solution import Block, Step
from ltigrade.problems.solutions.writing import (
    added,
    chain,
    combination,
    eigenvalue_letter,
    equation,
    in_lines,
    indexed,
    numbered,
    times,
    total,
    written,
)
from ltigrade.problems.types.responses.solution_spaces import SolutionSpace
from ltigrade.problems.types.responses.trial_solutions import Operator, TrialSolution

Column = Matrix[ModeSum]


class OfEquation(SystemQuantity[Column]):
    """The equation is `operator`(x) = `forcing`, in the state or, if it is a scalar one, in y."""

    def read_givens(self) -> None:
        given, family = self.given, self.given.family
        self.is_scalar = given.has("equation")
        self.letter = "y" if self.is_scalar else "x"
        B = self.system.B
        u = given.signals("u") if given.has("u") else Matrix([[family.lift(ZERO)]] * B.width)
        if any(x.delayed or (x.impulses and not x.discrete) for x in u.entries):
            raise InputError(
                "u jumps or holds an impulse, so no one formula serves. Ask for a response instead."
            )
        if self.is_scalar:
            if u.height > 1:
                raise InputError("u must be one formula, as the equation has one input.")
            self.operator, of_u = (Operator.of(p, family) for p in given.equation[:2])
        else:
            if not given.has("B") and not u.is_zero():
                raise InputError("u is given but B is not. Give the matrix B.")
            if u.height != B.width:
                raise InputError(f"Give u one entry for each column of B: {B.width}.")
            self.operator, of_u = Operator.of_state(self.A, family), Operator([B], family)
        self.forcing = of_u(u)

    def _name(self, index: str = "") -> Node:
        name = Name(self.letter, subscript=Name(index) if index else None)
        return formula("{x}({t})", x=name, t=Name(self.given.variable))

    def _field(self, index: str, *labels: str) -> Field:
        shape = (self.operator.size, 1)
        spellings = (
            f"{self.letter}{label}{at}" for label in labels for at in ("", f"({self.given.variable})")
        )
        return Field(
            "general", self._name(index), shape=shape, variable=self.given.variable, labels=tuple(spellings)
        )

    def _with_particular(self, column: Column, value: Column) -> Column:
        return Matrix.beside([column, *value.columns()[1:]])

    def judge(self, typed: Column, compare: Comparer) -> Mark:
        return SolutionSpace(self.value, compare).mark(typed)


class Homogeneous(OfEquation):
    """All solutions without the input."""

    def field(self) -> Field:
        return self._field("h", "_h", "_hom", "_c")

    def _from(self, columns: list[Column]) -> Column:
        return Matrix.beside([self.forcing * 0, *columns])

    @cached_property
    def chains(self) -> list[Chain]:
        """Without those whose conjugates speak for them. Those of a scalar equation pick out the modes."""
        spectrum = self.spectrum
        if self.is_scalar:
            unit = Matrix([[ONE]])
            chains = [Chain(x, [unit, *[unit * 0] * (count - 1)]) for x, count in spectrum.eigenvalues]
        else:
            chains = jordan_chains(spectrum)
        return [each for each in chains if not (spectrum.is_real and is_lower(each.eigenvalue))]

    def _along(self, of: Chain) -> list[Column]:
        """e^{λt}·v₁, e^{λt}·(v₂ + t·v₁), …"""
        modes = [mode_function(of.eigenvalue, n, self.given.discrete) for n in range(len(of.vectors))]
        if self.is_scalar and not (self.given.discrete and is_zero(of.eigenvalue)):
            modes = [self.given.family(((of.eigenvalue, n, ONE),)) for n in range(len(modes))]
        return [
            sum((of.vectors[last - n] * modes[n] for n in range(last + 1)), self.forcing * 0).map(
                self.given.family.lift
            )
            for last in range(len(modes))
        ]

    def _parts(self, of: Chain, solution: Column) -> list[Column]:
        is_pair = self.spectrum.is_real and not is_real(of.eigenvalue)
        return [solution.map(real_part), solution.map(imaginary_part)] if is_pair else [solution]

    def of_chains(self, chains: list[Chain]) -> Column:
        return self._from(
            [part for each in chains for x in self._along(each) for part in self._parts(each, x)]
        )

    def derive(self) -> Column:
        return self.of_chains(self.chains)

    @rule(Decomposition)
    def _by_similarity(self) -> Column | None:
        T, J = (self[Decomposition].value[name] for name in "TJ")
        solutions = (T @ Spectrum(J, self.domain).transition(self.given.family)).map(self.given.family.lift)
        return None if self.is_scalar else self._from(solutions.columns())

    @rule(Transition)
    def _by_transition(self) -> Column | None:
        return None if self.is_scalar else self._from(self[Transition].value.columns())

    def mistakes(self) -> Iterator[Mistake[Column]]:
        chains, discrete = self.chains, self.given.discrete
        hint: str | Message
        if not all(self.spectrum.multiplicity(-x) for x, _ in self.spectrum.eigenvalues):
            hint = "Your modes have the wrong sign. Check each root in the characteristic polynomial."
            yield Mistake("root_sign", hint, 0.25, lambda: self.of_chains([Chain(-x, v) for x, v in chains]))
        if self.is_scalar:
            return
        if len(chains) == self.A.height == 2 and not same(*(each.eigenvalue for each in chains)):
            hint = "Each eigenvector goes with the mode of its own eigenvalue."
            crossed = [Chain(a.eigenvalue, b.vectors) for a, b in zip(chains, chains[::-1], strict=True)]
            yield Mistake("order_mismatch", hint, 0.5, lambda: self.of_chains(crossed))
        if any(len(each.vectors) > 1 for each in chains):
            hint = Message(
                "A generalized eigenvector brings the eigenvector along, times {t}.", t=self.given.variable
            )
            apart = [Chain(x, [v]) for x, vectors in chains for v in vectors]
            yield Mistake("jordan_terms_missing", hint, 0.4, lambda: self.of_chains(apart))
            hint = Message(
                "A repeated mode times {t} is no solution by itself: it needs a generalized eigenvector.",
                t=self.given.variable,
            )
            bare = [Chain(x, [vectors[0], *(v * 0 for v in vectors[1:])]) for x, vectors in chains]
            yield Mistake("generalized_eigenvector", hint, 0.4, lambda: self.of_chains(bare))
        if self.spectrum.is_real and not discrete and not all(is_real(x) for x, _ in chains):
            hint = (
                "Check the signs of the sine terms: the eigenvector must belong to the eigenvalue in the "
                "exponent."
            )
            mirrored = [Chain(2 * real_part(x) - x, vectors) for x, vectors in chains]
            yield Mistake("conjugate_eigenvector", hint, 0.5, lambda: self.of_chains(mirrored))

    def steps(self, method: str | None = None) -> Iterator[Step]:
        if self.is_scalar:
            why = (
                "With no input, ${mode}$ is a solution just when ${x}$ is a root of the characteristic "
                "polynomial."
            )
            x = eigenvalue_letter(self.A)
            mode = formula("{x}^k" if self.given.discrete else "e^({x}*t)", x=x)
            p = express(self.spectrum.characteristic, x)
            yield step(
                "Write down the characteristic polynomial",
                say(why, mode=mode, x=x),
                show("p({x}) = {p}", x=x, p=p),
            )
            yield roots_step(self.spectrum)
        else:
            yield from self[Eigenvalues].steps()
            first = 0
            for eigenvalue, _ in self.spectrum.eigenvalues:
                if own := [each for each in self.chains if same(each.eigenvalue, eigenvalue)]:
                    yield from chain_steps(self.A, own, first)
                    first += sum(len(each.vectors) for each in own)
        yield self._solutions_step()

    def _solutions_step(self) -> Step:
        blocks: list[Block] = []
        first, discrete = 0, self.given.discrete
        for each in self.chains:
            for last, solution in enumerate(self._along(each)):
                modes = (express(mode_function(each.eigenvalue, n, discrete)) for n in range(last + 1))
                if not is_real(each.eigenvalue):
                    power = formula("{x}^k" if discrete else "e^({x}*t)", x=each.eigenvalue)
                    unit = mode_function(each.eigenvalue, 0, discrete)
                    slow = (mode_function(each.eigenvalue, n, discrete) / unit for n in range(last + 1))
                    modes = (times(express(factor), power) for factor in slow)
                recipe = total([times(mode, indexed("v", first + last - n)) for n, mode in enumerate(modes)])
                parts = [express_solution(part) for part in self._parts(each, solution)]
                if self.is_scalar:
                    blocks.append(say("The root {x} gives {parts}.", x=each.eigenvalue, parts=parts))
                elif len(parts) == 1:
                    blocks.append(chain(recipe, parts[0]))
                else:
                    blocks += [
                        show("re({z}) = {x}", z=recipe, x=parts[0]),
                        show("im({z}) = {x}", z=recipe, x=parts[1]),
                    ]
            first += len(each.vectors)
        why = say(
            "{scalar?Each root gives a mode|Each eigenvector times its mode is a solution}{forced? of the "
            "equation without its input}.{repeats? {scalar?A repeated root gives further ones, times powers "
            "of {t}|A generalized eigenvector brings along the vectors before it, times powers of "
            "{t}}.}{pairs? The real and the imaginary part of a complex solution are solutions too, and "
            "serve for the conjugate pair.}",
            scalar=self.is_scalar,
            forced=not self.forcing.is_zero(),
            repeats=any(len(each.vectors) > 1 for each in self.chains),
            pairs=self.spectrum.is_real and not all(is_real(x) for x, _ in self.chains),
            t=Name(self.given.variable),
        )
        return step("Write down independent solutions", why, *blocks)


class Particular(OfEquation):
    """Any one solution with the input."""

    def field(self) -> Field:
        return replace(self._field("p", "_p", "_part"), kind="matrix")

    @cached_property
    def trials(self) -> list[TrialSolution]:
        return self.operator.trials(self.forcing)

    def derive(self) -> Column:
        return sum((trial.value for trial in self.trials), self.forcing * 0)

    def judge(self, typed: Column, compare: Comparer) -> Mark:
        space = SolutionSpace(self._with_particular(self.value, self[Homogeneous].derive()), compare)
        return RIGHT if space.holds(typed, free=False) else wrong("Put it into both sides of the equation.")

    def _trial_blocks(self, trial: TrialSolution, first: int) -> Iterator[Block]:
        terms, size = trial.terms, self.operator.size
        names = [numbered("w", first + n) for n in range(terms.length)]
        functions = [express(function) for function in terms.functions(self.given.family)]
        if terms.rate is not None and not is_real(terms.rate):
            power = formula("{x}^k" if self.given.discrete else "e^({x}*t)", x=terms.rate)
            slow = terms._replace(rate=self.given.family.constant_rate).functions(self.given.family)
            functions = [times(express(factor), power) for factor in slow]
        yield say(
            "Try {trial}.{resonates? The system has this mode itself, so the trial needs a further "
            "{impulses?impulse|power of time}.} Put it into the equation, and compare coefficients:",
            trial=total(list(map(times, names, functions))),
            resonates=trial.resonates,
            impulses=terms.rate is None,
        )
        for n, right in reversed(list(enumerate(terms.vectors(trial.right)))):
            rows = range(n * size, (n + 1) * size)
            blocks = (trial.system.part(rows, range(m * size, (m + 1) * size)) for m in range(terms.length))
            left = [
                _applied(block, name)
                for block, name in zip(blocks, names, strict=True)
                if not block.is_zero()
            ]
            if left:
                yield show("{left} = {right}", left=added(left), right=written(right))
        yield say("{free?One solution is|The solution is}", free=trial.system.rank() < trial.system.width)
        yield from in_lines(list(map(equation, names, map(written, terms.vectors(trial.solution)))), 4)

    def steps(self, method: str | None = None) -> Iterator[Step]:
        is_real_problem = is_real_valued(self.forcing) and self.spectrum.is_real
        rates = [trial.terms.rate for trial in self.trials]
        blocks: list[Block] = []
        if is_real_problem and not all(rate is None or is_real(rate) for rate in rates):
            blocks.append(
                say(
                    "A sinusoid is a complex exponential plus its conjugate. Solve for the first, and add "
                    "the conjugate of the result."
                )
            )
        first = 0
        for trial, rate in zip(self.trials, rates, strict=True):
            if not (is_real_problem and rate is not None and is_lower(rate)):
                blocks += self._trial_blocks(trial, first)
                first += trial.terms.length
        yield step(
            "Find a particular solution",
            "Try a solution of the same form as the input's term, with unknown coefficients.",
            say("The input's term is {term}.", term=written(self.forcing)),
            *blocks,
            say("That gives"),
            chain(self._name("p"), written(self.value)),
        )


def _applied(matrix: Matrix, name: Node) -> Node:
    if matrix.shifted(matrix[0, 0]).is_zero():
        return combination([(matrix[0, 0], name)])
    return times(express(matrix), name)

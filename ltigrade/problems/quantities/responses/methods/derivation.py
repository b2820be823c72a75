"""The worked solution of a state or output response: by modes, by convolution or by transform."""

from collections.abc import Iterator
from itertools import compress

from flint import fmpq

from ltigrade.algebra.forms.modes import ModeSum
from ltigrade.algebra.forms.rational import Rational
from ltigrade.algebra.forms.sequences import Sequence
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.scalars import ONE, ZERO, Scalar, is_zero, to_complex
from ltigrade.notation.express import express, express_modes
from ltigrade.notation.formula import formula
from ltigrade.notation.message import Message
from ltigrade.notation.tree import Name, Neg, Node
from ltigrade.problems.core.quantity import Work
from ltigrade.problems.formulas.calculus import transform_of
from ltigrade.problems.quantities.responses.driven import part_symbol
from ltigrade.problems.quantities.responses.methods.convolving import Convolver
from ltigrade.problems.quantities.responses.methods.modal import superposition_steps
from ltigrade.problems.quantities.responses.methods.transforms import back_from_transform, table_line
from ltigrade.problems.quantities.responses.motion import Motion, initial_values
from ltigrade.problems.quantities.transforms.fractions import transform_node
from ltigrade.problems.quantities.transforms.resolvent import Resolvent
from ltigrade.problems.quantities.transition.terms import transition_symbol
from ltigrade.problems.quantities.transition.transition import Transition
from ltigrade.problems.solutions.prose import say, show, step
from ltigrade.problems.solutions.solution import Block, Step
from ltigrade.problems.solutions.writing import added, chain, indexed, minus, times, unused, written


class Derivation:
    """Time is counted from the start until the last steps."""

    def __init__(self, work: Work, motion: Motion, letter: str) -> None:
        self.work = work
        self.given = given = work.given
        self.motion = motion
        self.system = motion.system
        self.u = motion.u
        self.letter = letter
        self.part = given.choice("part")
        self.t = Name(given.variable)
        self.name = part_symbol(letter, self.part, given.variable)
        self.has_free = not motion.x0.is_zero()
        self.has_forced = not (self.system.B @ self.u).is_zero()
        self.has_direct = not motion.direct.is_zero()
        self.is_sum = self.has_free + self.has_forced + self.has_direct > 1
        self.front: list[Node] = [Name("C")] if letter == "y" else []
        self.columns_shown: set[int] = set()
        self.convolver = Convolver(given)

    def share(self, part: str) -> Node:
        """The name of a part, which is that of the answer if there is no other."""
        part = "driven" if part == "forced" and self.has_direct else part
        return part_symbol(self.letter, part, self.given.variable) if self.is_sum else self.name

    def steps(self, method: str | None) -> Iterator[Step]:
        return self.on_the_clock(self._from_zero(method))

    def _from_zero(self, method: str | None) -> Iterator[Step]:
        answer = self.motion.total
        if not (self.has_free or self.has_forced):
            why = (
                "With no initial state and no input that reaches it, nothing moves the state away from zero."
            )
            yield step("See what moves the state", why, chain(self.name, written(answer)))
        elif method == "modes":
            output = self.system.C if self.front else None
            yield from superposition_steps(self.work, self.motion.x0, self.name, output)
        elif method in ("laplace", "z_transform"):
            yield from self._by_transform()
            yield from self._sum_steps()
        else:
            yield from self._by_convolution(None if method == "convolution" else method)

    def on_the_clock(self, from_zero: Iterator[Step]) -> Iterator[Step]:
        """Steps that count time from the start, for a start at any time."""
        answer, clock = self.motion.total, self.given.clock
        if not is_zero(self.given.origin):
            yield self._restart_step()
        yield from from_zero
        if not is_zero(self.given.origin):
            why = "So far ${t}$ was the time since the start. Put {clock} in its place."
            line = chain(self.name, written(answer, clock))
            yield step("Return to the given clock", say(why, t=self.t, clock=clock), line)

    def _restart_step(self) -> Step:
        why = (
            "The system does not change with time, so only the time since ${t} = {start}$ matters. Solve as "
            "if the start were at 0, and shift the result at the end."
        )
        later, blocks = minus(self.t, -self.given.origin), list[Block]()
        if any(signal.constant() is None for signal in self.u.entries):
            blocks.append(say("On the new clock the input is the given one at {later}:", later=later))
            blocks.append(show("u({t}) = {u}", t=self.t, u=written(self.u)))
        return step("Count time from the start", say(why, t=self.t, start=self.given.origin), *blocks)

    def _plan(self, free: Node, forced: Node, direct: Node) -> Node:
        return added(compress((free, forced, direct), (self.has_free, self.has_forced, self.has_direct)))

    def _left_out(self) -> str:
        if self.part != "total":
            return (
                "The free part has no input." if self.part == "free" else "The forced part starts from rest."
            )
        if not self.has_free:
            return "This system starts from rest."
        return "Here no input acts." if self.u.is_zero() else ""

    def _sum_steps(self) -> Iterator[Step]:
        if not self.is_sum:
            return
        direct = formula("D*u({t})", t=self.t)
        blocks = [chain(direct, written(self.motion.direct))] if self.has_direct else []
        why = (
            "The system is linear, so its responses to separate causes add up.{direct? The input also "
            "reaches the output directly, through $D$.}"
        )
        names = self._plan(self.share("free"), self.share("forced"), direct)
        line = chain(self.name, names, written(self.motion.total))
        yield step("Add the parts", say(why, direct=self.has_direct), *blocks, line)

    def _product(self, middle: Node, right: Matrix) -> Node:
        """Explicit matrices side by side, after C if the output is asked for."""
        return times(*[express(self.system.C) for _ in self.front], middle, express(right))

    def _of_input(self, letter: str, column: int) -> Name:
        return indexed(letter, column) if self.u.height > 1 else Name(letter)

    def _by_convolution(self, method: str | None) -> Iterator[Step]:
        """With the transition matrix by this method, or by its own best one."""
        discrete, convolver, kernel = self.given.discrete, self.convolver, self.motion.kernel
        phi, past = transition_symbol(discrete), transition_symbol(discrete, clock=convolver.since)
        free = times(*self.front, phi, formula("x_0"))
        forced = convolver.over_past(*self.front, past, Name("B"), formula("u({n})", n=convolver.index))
        why = (
            "A response is a free part, from the initial state $x_0$, plus a forced part, which adds up the "
            "effects of all earlier inputs. Both rest on {phi}.{remark? {remark}}"
        )
        line = chain(self.name, self._plan(free, forced, formula("D*u({t})", t=self.t)))
        yield step("Write down the solution formula", say(why, phi=phi, remark=self._left_out()), line)
        yield from self.work[Transition].steps_from_zero(method)
        if self.has_forced and (rest := self._equilibrium()):
            yield self._settling_step(rest)
            return
        transition = express(self.work[Transition].value)
        if self.has_free:
            yield step(
                "Find the free response",
                say("With no input, {phi} carries the initial state along.", phi=phi),
                chain(
                    self.share("free"),
                    free,
                    self._product(transition, self.motion.x0),
                    written(self.motion.free),
                ),
            )
        if self.has_forced:
            by_modes = written(kernel) if kernel.shape == (1, 1) else express_modes(kernel)
            why = (
                "The input is convolved with $g({t}) = {g}$. Sort it by modes.{inputs#| Its column $g_n$ "
                "belongs to the input $u_n$.}"
            )
            yield step(
                "Find how the input enters",
                say(why, t=self.t, g=times(*self.front, phi, Name("B")), inputs=kernel.width),
                chain(formula("g({t})", t=self.t), self._product(transition, self.system.B), by_modes),
            )
            why = (
                "The coefficients are constant and come out of the {discrete?sum|integral}, so convolve each "
                "mode of $g$ with the input. {advice}"
            )
            reason = say(why, discrete=discrete, advice=convolver.advice(*kernel.entries, *self.u.entries))
            yield step("Convolve with the input", reason, *self._forced_blocks(by_transform=False))
        yield from self._sum_steps()

    def _equilibrium(self) -> Matrix | None:
        """The state at which a constant input holds several states, if there is just one such."""
        A, levels = self.system.A, [signal.constant() for signal in self.u.entries]
        drift = A.shifted(ONE) if self.given.discrete else A
        if A.height == 1 or any(level is None for level in levels) or is_zero(drift.determinant()):
            return None
        return -(drift.inverse() @ (self.system.B @ initial_values(self.u)))

    def _settling_step(self, rest: Matrix) -> Step:
        discrete, A, u = self.given.discrete, self.system.A, formula("u({t})", t=self.t)
        phi, pushed = transition_symbol(discrete), express(self.system.B @ initial_values(self.u))
        matrix, name = (-A.shifted(ONE), formula("I - A")) if discrete else (A, Name("A"))
        inverse = (
            times(formula("{M}^-1", M=name), Name("B"), Name("u")),
            times(express(matrix.inverse()), pushed),
        )
        why = (
            "The input is constant and ${M}$ is invertible, so the {discrete?sum|integral} is "
            "$(I - {phi})*x_e$, where $x_e$ is the equilibrium for this input."
        )
        moved = times(phi, express(self.motion.x0 - rest))
        symbols = formula("x_e + {phi}*(x_0 - x_e)" if self.has_free else "x_e - {phi}*x_e", phi=phi)
        filled = added([express(rest), moved])
        if self.front:
            direct = [times(Name("D"), u), written(self.motion.direct)]
            symbols = added([times(*self.front, symbols), *direct[: self.has_direct]])
            filled = added([times(express(self.system.C), filled), *direct[1 : 1 + self.has_direct]])
        return step(
            "Go by the equilibrium",
            say(why, M=name, discrete=discrete, phi=phi),
            chain(formula("x_e"), *(side if discrete else Neg(side) for side in inverse), rest),
            chain(self.name, symbols, filled, written(self.motion.total)),
        )

    def _convolved(self, column: int, signal: ModeSum, name: Node) -> Iterator[Block]:
        kernel = self.motion.kernel.columns()[column]
        if signal.terms:
            return self.convolver.of_modes(kernel, signal, name)
        return self.convolver.of_impulses(kernel, self._of_input("g", column), signal, name)

    def _pieces(self, u: ModeSum, by_transform: bool) -> list[tuple[Scalar, ModeSum]]:
        """One input as signals that the method takes whole, each after its delay."""
        if isinstance(u, Sequence):
            if by_transform:
                return [(ZERO, u)]
            rest = next((n for n in range(len(u.impulses)) if not is_zero(u.at(fmpq(n)))), len(u.impulses))
            if u.terms and rest and not u.advanced(rest).impulses:
                return [(fmpq(rest), u.advanced(rest))]
        pieces: list[tuple[Scalar, ModeSum]] = [(ZERO, type(u)(u.terms))]
        for onset, late in sorted(u.delayed, key=lambda delayed: to_complex(delayed[0]).real):
            pieces.append((onset, u.of(u.advanced_terms(late, onset, self.given.domain))))
        if by_transform:
            return pieces + [(time, u.impulse(ZERO) * c) for time, _, c in u.impulses]
        return [*pieces, (ZERO, type(u)((), u.impulses))]

    def _forced_blocks(self, by_transform: bool) -> Iterator[Block]:
        """The forced response as the sum of the responses to each piece of each input."""
        working, name = self._transformed if by_transform else self._convolved, self.share("forced")
        pieces = [
            (column, delay, signal)
            for column, kernel in enumerate(self.motion.kernel.columns())
            for delay, signal in self._pieces(self.u[column, 0], by_transform)
            if not (kernel.is_zero() or signal.is_zero())
        ]
        delays = not all(is_zero(delay) for _, delay, _ in pieces)
        if not pieces:
            yield say("The input does not reach the output this way.")
            yield chain(name, written(self.motion.forced))
        elif len(pieces) == 1 and not delays:
            yield from working(pieces[0][0], pieces[0][2], name)
        else:
            terms = []
            for number, (column, delay, signal) in enumerate(pieces):
                q, since, u = (
                    indexed(unused("qrp", self.given.parameters).name, number),
                    minus(self.t, delay),
                    self._of_input("u", column),
                )
                text = (
                    "Let ${q}$ be the response to {signal} in ${u}$."
                    if is_zero(delay)
                    else "From ${t} = {delay}$ on, ${u}$ has the term {late}. Let ${q}$ be the response to "
                    "{signal}, which is the same without the delay."
                )
                yield say(text, q=q, u=u, signal=signal, t=self.t, delay=delay, late=express(signal, since))
                yield from working(column, signal, formula("{q}({t})", q=q, t=self.t))
                terms.append(self.convolver.switched_on(since, formula("{q}({t})", q=q, t=since)))
            text = "A delayed input gives the same response, delayed as much:"
            yield say(text if delays else "These responses add up:")
            yield chain(name, added(terms), written(self.motion.forced))

    def _by_transform(self) -> Iterator[Step]:
        resolvent, discrete, x0 = self.work[Resolvent], self.given.discrete, self.motion.x0
        s, inverse = resolvent.s, resolvent.symbol
        start, source = formula("z*x_0" if discrete else "x_0"), formula("B*U({s})", s=s)
        right = added([formula("A*X({s})", s=s), *[source] * self.has_forced])
        template = "{s}*X({s}) - {start} = {right}" if self.has_free else "{s}*X({s}) = {right}"
        free = times(*[s] * discrete, *self.front, inverse, formula("x_0"))
        plan = self._plan(free, times(*self.front, inverse, source), formula("D*U({s})", s=s))
        why = (
            "The transform turns {discrete?$x(k + 1)$ into $z*X(z) - z*x(0)$|$dot(x)$ into $s*X(s) - x(0)$}, "
            "so the state equation becomes algebraic.{remark? {remark}}"
        )
        yield step(
            "Transform the state equation",
            say(why, discrete=discrete, remark=self._left_out()),
            show(template, s=s, start=start, right=right),
            say("Solve for $X({s})${output? and put it into the output equation}:", s=s, output=self.front),
            chain(part_symbol(self.letter.upper(), self.part, s.name), plan),
        )
        yield from resolvent.steps()
        habit = Message("Divide by $z$ first, since every entry of the table has a factor $z$.")
        if self.has_free:
            why = "Multiply by the initial state, and split the result into partial fractions.{z? {habit}}"
            product, name = self._product(resolvent.fraction, x0), self.share("free")
            blocks = back_from_transform(self._gain(x0), product, name, self.system)
            yield step("Find the free response", say(why, z=discrete, habit=habit), *blocks)
        if self.has_forced:
            why = (
                "Transform the input, multiply, and split the result into partial fractions.{z? {habit}}"
                "{direct? The term in $D$ needs no transform, and is added afterwards.}"
            )
            reason = say(why, z=discrete, habit=habit, direct=self.has_direct)
            yield step("Find the forced response", reason, *self._forced_blocks(by_transform=True))

    def _gain(self, column: Matrix) -> Matrix[Rational]:
        return self.system.spectrum.over_characteristic(
            self.system.C @ self.system.spectrum.adjugate @ column
        )

    def _transformed(self, column: int, signal: ModeSum, name: Node) -> Iterator[Block]:
        resolvent, variable, b = self.work[Resolvent], self.given.frequency, self.system.B.columns()[column]
        gain, source = self._gain(b), transform_of(signal)
        if column not in self.columns_shown:
            self.columns_shown.add(column)
            entry = indexed("b", column) if self.u.height > 1 else Name("B")
            if self.u.height > 1:
                yield say("It enters through ${b}$, which is column {n} of $B$:", b=entry, n=column + 1)
            path = times(*self.front, resolvent.symbol, entry)
            yield chain(path, self._product(resolvent.fraction, b), transform_node(gain, variable))
        yield say("The table gives the input's transform:")
        yield table_line(signal)
        poles = [pole for pole, _, _ in signal.fractions()]
        if any(self.system.spectrum.multiplicity(p) and not (signal.discrete and is_zero(p)) for p in poles):
            text = (
                "The input shares a pole with the system. That is resonance: the pole repeats in the product."
            )
            yield say(text)
        product = times(transform_node(source, variable), transform_node(gain, variable))
        yield from back_from_transform(gain * source, product, name, self.system, poles)

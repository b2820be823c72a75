"""The worked solution of a state or output response: by modes, by convolution or by transform."""

from collections.abc import Callable, Iterator

from flint import fmpq

from ltigrade.algebra.matrix import Matrix
from ltigrade.algebra.modes import ModeSum
from ltigrade.algebra.scalars import is_zero
from ltigrade.notation.express import express, express_modes
from ltigrade.notation.formula import formula
from ltigrade.notation.tree import Name, Node
from ltigrade.problems.core.quantity import Work
from ltigrade.problems.models.system import System
from ltigrade.problems.quantities.responses.convolving import Convolver, Piece, pieces_of
from ltigrade.problems.quantities.responses.modal import superposition_steps
from ltigrade.problems.quantities.responses.motion import Motion
from ltigrade.problems.quantities.responses.transforms import back_from_transform, table_line, transform_of
from ltigrade.problems.quantities.transforms.fractions import fraction_node, transform_node
from ltigrade.problems.quantities.transforms.resolvent import Resolvent
from ltigrade.problems.quantities.transition.terms import transition_symbol
from ltigrade.problems.quantities.transition.transition import Transition
from ltigrade.problems.solutions.prose import say, show, step
from ltigrade.problems.solutions.solution import Block, Step
from ltigrade.problems.solutions.writing import added, chain, indexed, joined, minus, times, written

# The working for one input's piece: (the input's number, its signal, the name of the result) -> blocks.
_Working = Callable[[int, ModeSum, Node], Iterator[Block]]


class Derivation:
    """Time is counted from the start until the last steps."""

    def __init__(self, work: Work, model: System, x0: Matrix, motion: Motion, letter: str) -> None:
        self.work = work
        self.given = given = work.given
        self.spectrum = model.spectrum
        self.model = model
        self.x0 = x0
        self.u = motion.u
        self.motion = motion
        self.letter = letter
        self.part = given.choice("part")
        self.discrete = given.discrete
        self.t = Name(given.variable)
        self.s = Name(given.frequency)
        self.has_free = not x0.is_zero()
        self.has_forced = not (model.B @ self.u).is_zero()
        self.has_direct = not (model.D @ self.u).is_zero()
        self.front: list[Node] = [Name("C")] if letter == "y" else []
        self.columns_shown: set[int] = set()
        self.convolver = Convolver(given.discrete, given.parameters, given.domain)

    def name(self, part: str = "total", capital: bool = False) -> Node:
        letter = Name(self.letter.upper() if capital else self.letter)
        template = "{x}({t})" if part == "total" else "{x}[{part}]({t})"
        return formula(template, x=letter, part=part, t=self.s if capital else self.t)

    def share(self, part: str, capital: bool = False) -> Node:
        """The name of a part, which is that of the answer if there is no other."""
        if self.has_free + self.has_forced + self.has_direct == 1:
            return self.name(self.part, capital)
        return self.name("driven" if part == "forced" and self.has_direct else part, capital)

    def steps(self, method: str | None, answer: Matrix) -> Iterator[Step]:
        if not is_zero(self.given.origin):
            yield self._restart_step()
        if not (self.has_free or self.has_forced):
            why = (
                "With no initial state and no input that reaches it, nothing moves the state away from zero."
            )
            yield step("See what moves the state", why, chain(self.name(self.part), written(answer)))
        elif method == "modes":
            output = self.model.C if self.front else None
            yield from superposition_steps(self.work, self.x0, self.name(self.part), output)
        elif method == "convolution":
            yield from self._by_convolution()
        else:
            yield from self._by_transform()
        if self.has_free + self.has_forced + self.has_direct > 1:
            yield self._sum_step(answer)
        if not is_zero(self.given.origin):
            yield step(
                "Return to the given clock",
                say("So far ${t}$ was the time since the start. Put {clock} in its place.", t=self.t,
                    clock=self.given.clock),
                chain(self.name(self.part), written(answer, self.given.clock)),
            )  # fmt: skip

    def _restart_step(self) -> Step:
        why = say(
            "The system does not change with time, so only the time since ${t} = {start}$ matters. Solve as "
            "if the start were at 0, and shift the result at the end.",
            t=self.t,
            start=self.given.origin,
        )
        if all(signal.constant() is not None for signal in self.u.entries):
            return step("Count time from the start", why)
        later = minus(self.t, -self.given.origin)
        text = say("On the new clock the input is the given one at {later}:", later=later)
        return step("Count time from the start", why, text, show("u({t}) = {u}", t=self.t, u=written(self.u)))

    def _plan(self, free: Node, forced: Node, direct: Node) -> Node:
        parts = ((free, self.has_free), (forced, self.has_forced), (direct, self.has_direct))
        return added(node for node, present in parts if present)

    def _what_is_left_out(self) -> str:
        if self.part != "total":
            return {"free": " The free part has no input.", "forced": " The forced part starts from rest."}[
                self.part
            ]
        return (
            " This system starts from rest." * (not self.has_free) + " Here no input acts." * self.u.is_zero()
        )

    def _sum_step(self, answer: Matrix) -> Step:
        direct = formula("D*u({t})", t=self.t)
        blocks = [chain(direct, written(self.model.D @ self.u))] if self.has_direct else []
        why = "The system is linear, so its responses to separate causes add up."
        why += " The input also reaches the output directly, through $D$." * self.has_direct
        names = self._plan(self.share("free"), self.share("forced"), direct)
        return step("Add the parts", why, *blocks, chain(self.name(self.part), names, written(answer)))

    def _product(self, *factors: Node | Matrix) -> Node:
        """Explicit matrices side by side, after C if the output is asked for."""
        nodes = [
            express(f) if isinstance(f, Matrix) else f for f in [self.model.C] * len(self.front) + [*factors]
        ]
        return times(*nodes)

    def _by_convolution(self) -> Iterator[Step]:
        phi, work = transition_symbol(self.discrete), self.convolver
        past = transition_symbol(self.discrete, clock=work.back_from(work.last))
        forced = work.over_past(times(*self.front, past, Name("B"), formula("u({n})", n=work.index)))
        plan = self._plan(times(*self.front, phi, formula("x_0")), forced, formula("D*u({t})", t=self.t))
        why = say(
            "A response is a free part, from the initial state $x_0$, plus a forced part, which adds up the "
            "effects of all earlier inputs. Both rest on {phi}." + self._what_is_left_out(),
            phi=phi,
        )
        yield step("Write down the solution formula", why, chain(self.name(self.part), plan))
        yield from self.work[Transition].steps_from_zero()
        transition = self.work[Transition].value
        if self.has_free:
            yield step(
                "Find the free response",
                say("With no input, {phi} carries the initial state along.", phi=phi),
                chain(
                    self.share("free"),
                    times(*self.front, phi, formula("x_0")),
                    self._product(transition, self.x0),
                    written(self.motion.free),
                ),
            )
        if self.has_forced:
            yield self._kernel_step(phi, transition)
            why = joined(
                say("The coefficients are constant and come out of the {kind}, so convolve each mode of $g$ "
                    "with the input. ", kind="sum" if self.discrete else "integral"),
                say(work.advice(self.motion.kernel, *self.u.entries)),
            )  # fmt: skip
            yield step("Convolve with the input", why, *self._forced_blocks(self._convolved))

    def _kernel_step(self, phi: Node, transition: Matrix) -> Step:
        kernel = self.motion.kernel
        by_modes = written(kernel) if kernel.shape == (1, 1) else express_modes(kernel)
        why = "The input is convolved with $g({t}) = {g}$. Sort it by modes."
        why += " Its column $g_n$ belongs to the input $u_n$." * (kernel.width > 1)
        return step(
            "Find how the input enters",
            say(why, t=self.t, g=times(*self.front, phi, Name("B"))),
            chain(formula("g({t})", t=self.t), self._product(transition, self.model.B), by_modes),
        )

    def _convolved(self, column: int, signal: ModeSum, name: Node) -> Iterator[Block]:
        kernel = self.motion.kernel.columns()[column]
        if signal.terms:
            yield from self.convolver.blocks(kernel, signal, name)
        else:
            g = indexed("g", column) if self.u.height > 1 else Name("g")
            yield from self.convolver.of_impulses(kernel, g, signal, name)

    def _pieces(self, whole_sequences: bool = False) -> list[tuple[int, Piece]]:
        found = []
        for column, signal in enumerate(self.u.entries):
            if signal.is_zero() or self.motion.kernel.columns()[column].is_zero():
                continue
            pieces, impulses = pieces_of(signal, self.given.domain)
            if whole_sequences and self.discrete:
                pieces = [Piece(fmpq(0), signal)]
            elif whole_sequences:
                pieces += [Piece(time, signal.of((), [(fmpq(0), 0, c)])) for time, _, c in impulses.impulses]
            elif impulses.impulses:
                pieces.append(Piece(fmpq(0), impulses))
            found += [(column, piece) for piece in pieces]
        return found

    def _forced_blocks(self, working: _Working, whole_sequences: bool = False) -> Iterator[Block]:
        """The forced response as the sum of the responses to each piece of each input."""
        pieces = self._pieces(whole_sequences)
        if not pieces:
            yield say("The input does not reach the output this way.")
            yield chain(self.share("forced"), written(self.motion.forced))
            return
        if len(pieces) == 1 and is_zero(pieces[0][1].delay):
            yield from working(pieces[0][0], pieces[0][1].signal, self.share("forced"))
            return
        names = []
        for number, (column, (delay, signal)) in enumerate(pieces):
            q = indexed("q", number)
            since = minus(self.t, delay)
            source = indexed("u", column) if self.u.height > 1 else Name("u")
            text = "Let ${q}$ be the response to {signal} in ${u}$."
            if not is_zero(delay):
                text = (
                    "From ${t} = {delay}$ on, ${u}$ has the term {late}. Let ${q}$ be the response to "
                    "{signal}, which is the same without the delay."
                )
            yield say(text, q=q, u=source, signal=signal, t=self.t, delay=delay, late=express(signal, since))
            yield from working(column, signal, formula("{q}({t})", q=q, t=self.t))
            names.append(formula("{q}({t})" + "*step({t})" * (not is_zero(delay)), q=q, t=since))
        delays = any(not is_zero(piece.delay) for _, piece in pieces)
        yield say(
            "A delayed input gives the same response, delayed as much:"
            if delays
            else "These responses add up:"
        )
        yield chain(self.share("forced"), added(names), written(self.motion.forced))

    @property
    def resolvent(self) -> Node:
        return fraction_node(self.spectrum.adjugate, self.spectrum.characteristic, self.given.frequency)

    def _by_transform(self) -> Iterator[Step]:
        s = self.s
        inverse = formula("({s}*I - A)^-1", s=s)
        start = formula("z*x_0" if self.discrete else "x_0")
        source = formula("B*U({s})", s=s)
        equation = formula(
            "{s}*X({s}) - {start} = {right}" if self.has_free else "{s}*X({s}) = {right}",
            s=s,
            start=start,
            right=added([formula("A*X({s})", s=s), *[source] * self.has_forced]),
        )
        free = times(*[s] * self.discrete, *self.front, inverse, formula("x_0"))
        plan = self._plan(free, times(*self.front, inverse, source), formula("D*U({s})", s=s))
        rule = "$x(k + 1)$ into $z*X(z) - z*x(0)$" if self.discrete else "$dot(x)$ into $s*X(s) - x(0)$"
        yield step(
            "Transform the state equation",
            f"The transform turns {rule}, so the state equation becomes algebraic."
            + self._what_is_left_out(),
            chain(equation),
            say("Solve for $X({s})$" + (" and put it into the output equation:" if self.front else ":"), s=s),
            chain(self.name(self.part, capital=True), plan),
        )
        yield from self.work[Resolvent].steps()
        poles = [value for value, _ in self.spectrum.eigenvalues]
        habit = " Divide by $z$ first, since every entry of the table has a factor $z$." * self.discrete
        if self.has_free:
            transform = self.spectrum.over_characteristic(self.model.C @ self.spectrum.adjugate @ self.x0)
            yield step(
                "Find the free response",
                "Multiply by the initial state, and split the result into partial fractions." + habit,
                *back_from_transform(
                    transform, self._product(self.resolvent, self.x0), self.share("free"), poles, self.given
                ),
            )
        if self.has_forced:
            later = " The term in $D$ needs no transform, and is added afterwards." * self.has_direct
            yield step(
                "Find the forced response",
                "Transform the input, multiply, and split the result into partial fractions." + habit + later,
                *self._forced_blocks(self._transformed, whole_sequences=True),
            )

    def _transformed(self, column: int, signal: ModeSum, name: Node) -> Iterator[Block]:
        variable, b = self.given.frequency, self.model.B.columns()[column]
        gain = self.spectrum.over_characteristic(self.model.C @ self.spectrum.adjugate @ b)
        if column not in self.columns_shown:
            self.columns_shown.add(column)
            entry = indexed("b", column) if self.u.height > 1 else Name("B")
            if self.u.height > 1:
                yield say("It enters through ${b}$, which is column {n} of $B$:", b=entry, n=column + 1)
            path = times(*self.front, formula("({s}*I - A)^-1", s=self.s), entry)
            yield chain(path, self._product(self.resolvent, b), transform_node(gain, variable))
        source = transform_of(signal)
        yield say("The table gives the input's transform:")
        yield table_line(signal)
        driving = [pole for pole, _, _ in signal.fractions()]
        if any(
            self.spectrum.multiplicity(pole) and not (self.discrete and is_zero(pole)) for pole in driving
        ):
            yield say(
                "The input shares a pole with the system. That is resonance: the pole repeats in the product."
            )
        poles = driving + [value for value, _ in self.spectrum.eigenvalues]
        product = times(transform_node(Matrix([[source]]), variable), transform_node(gain, variable))
        yield from back_from_transform(
            gain.map(lambda entry: entry * source), product, name, poles, self.given
        )

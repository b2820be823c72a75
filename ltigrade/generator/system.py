"""One drawn system, which the parts of a problem share."""

from collections.abc import Callable, Mapping
from functools import cached_property

from flint import fmpq

from ltigrade.algebra.forms.modes import ModeSum
from ltigrade.algebra.forms.polynomial import Polynomial
from ltigrade.algebra.forms.sequences import Sequence
from ltigrade.algebra.forms.signals import Signal
from ltigrade.algebra.linear.jordan import tidy
from ltigrade.algebra.linear.krylov import unreached_polynomial
from ltigrade.algebra.linear.matrix import Matrix, companion
from ltigrade.algebra.linear.spectrum import Mode, Spectrum
from ltigrade.algebra.numbers.domain import CLOSED_FORM
from ltigrade.algebra.numbers.scalars import (
    ONE,
    ZERO,
    Scalar,
    as_integer,
    is_real,
    is_zero,
    same,
    to_complex,
    whole_power,
)
from ltigrade.generator.blueprint import Blueprint, state_counts
from ltigrade.generator.draws import Draws
from ltigrade.generator.eigenstructure.matrices import DrawnMatrix
from ltigrade.generator.eigenstructure.structures import size_of
from ltigrade.generator.hidden import Wish, draw_port
from ltigrade.generator.inputs import draw_input
from ltigrade.generator.models.nonlinear import DrawnModel, draw_model
from ltigrade.generator.models.stories import draw_story, story_matrices
from ltigrade.generator.needs import Redraw
from ltigrade.generator.recipe import Input, several
from ltigrade.generator.zeros import place_zeros

_TRIES = 40


class DrawnSystem:
    """Everything is drawn on first use, each from a stream of its own. Any of it may raise `Redraw`.

    `numbers` are those of a story that a bank fixes. `wide` reaches further when the supply runs short.
    """

    def __init__(
        self,
        blueprint: Blueprint,
        draws: Draws,
        numbers: Mapping[str, Scalar] | None = None,
        wide: bool = False,
    ) -> None:
        self._blueprint = blueprint
        self._recipe = recipe = blueprint.recipe
        self._draws = draws
        self._wide = wide
        self._known = dict(blueprint.fixed)
        self.time = blueprint.time
        self.discrete = self.time == "discrete"
        self.difficulty = blueprint.difficulty
        self._texts: Mapping[str, str] = {}
        self.told = recipe.story
        self.story: dict[str, Scalar] = {}
        if recipe.story:
            own = draws.child("story")
            damping = own.choice(blueprint.dampings)
            self.story = draw_story(recipe.story, damping, own, dict(numbers or {}))
            self._known = story_matrices(recipe.story, self.story) | self._known
        self._choice = draws.child("size").choice(blueprint.choices) if blueprint.draws_matrix else []
        self.size = size_of(self._choice[0][0].shape) if self._choice else self._known["A"].height

    def for_part(self, texts: Mapping[str, str], matrices: Mapping[str, Matrix]) -> "DrawnSystem":
        """The system as one part sees it: with its fixed givens, and any matrices that it alone fixes."""
        system = self
        if matrices:
            system = DrawnSystem(self._blueprint, self._draws, self.story, self._wide)
            system._known |= matrices
            system.size = system.A.height
            for name, size in state_counts(system._known).items():
                if size != system.size:
                    raise Redraw(f"The fixed {name} suits size {size}, and A has size {system.size}.")
        system._texts = texts
        return system

    def asked(self, name: str) -> bool:
        """Whether the bank or the user set this key, such as "structure", "size" or "input"."""
        return getattr(self._recipe, name, None) is not None

    def fixed(self, name: str) -> str | None:
        """A given that the bank fixes for this problem or part. It replaces a drawn one of that name."""
        return self._texts.get(name)

    @property
    def unsolvable(self) -> bool:
        """Whether a type that can have no answer is to have none."""
        wish = self._recipe.solvable
        return wish is False or (wish == "sometimes" and not self._draws.child("solvable").integer(0, 1))

    @property
    def model(self) -> str:
        """The form in which a type that has the choice shows the system."""
        return next(
            (name for name in ("G", "equation") if self.fixed(name)), self._recipe.model or "matrices"
        )

    @property
    def own_draws(self) -> Draws | None:
        """The same stream for every part, if `plain` types may draw their own matrix. Else they use `A`."""
        return self._draws.child("own") if self._blueprint.is_plain and "A" not in self._known else None

    @cached_property
    def nonlinear(self) -> DrawnModel:
        draws = self._draws.child("nonlinear")
        return draw_model(
            draws, self._blueprint.nonlinear_story, self._recipe.size or 2, self.discrete, self.difficulty
        )

    @cached_property
    def drawn(self) -> DrawnMatrix:
        if "A" in self._known:
            return DrawnMatrix(self._known["A"], ())
        drawn = self._blueprint.draw_matrix(self._choice, self._draws.child("A"), self._wide)
        if not self._is_companion:
            return drawn
        is_open = not any(map(self.asked, ("structure", "stable", "eigenvalue_range")))
        if (
            self.discrete
            and is_open
            and not any(needs.invertible for needs in self._blueprint.needs.values())
        ):
            rate = fmpq(self._draws.child("rate").choice((1, 2, 2, 3, 4, 4, 6, -1, -2, -4)), 2)
            delays = Polynomial.with_roots([rate, *[ZERO] * (self.size - 1)])
            return DrawnMatrix(companion(delays), ())
        A, scale = companion(drawn.matrix.characteristic()), self._draws.child("scale").choice((1, 1, -1, 2))
        # Another unit for the first state makes more of them, where it leaves the entries whole.
        is_whole = not self.discrete and as_integer(A[self.size - 1, 0] / scale) is not None
        T = Matrix.diagonal([fmpq(scale if is_whole else 1), *[ONE] * (self.size - 1)])
        return drawn._replace(matrix=(T @ A @ T.inverse()).part(self._companion_order, self._companion_order))

    @property
    def _companion_order(self) -> range:
        """Books number the states from either end."""
        is_reversed = not self.discrete and not self._draws.child("order").integer(0, 2)
        return range(self.size)[:: -1 if is_reversed else 1]

    @property
    def _is_companion(self) -> bool:
        """Any setting or given that a companion form would not honour comes first."""
        keys = ("triangular", "max_entry", "hidden_mode")
        is_free = (
            not any(map(self.asked, keys)) and not {"A", "B"} & set(self._known) and self._input_count == 1
        )
        is_cyclic = set(several(self._recipe.structure)) <= {"distinct", "complex", "defective"}
        return is_free and is_cyclic and any(needs.companion for needs in self._blueprint.needs.values())

    def is_taken(self, port: str) -> bool:
        """Whether some part of the problem names this among its `ports`."""
        return any(port in needs.ports for needs in self._blueprint.needs.values())

    @property
    def A(self) -> Matrix:
        return self.drawn.matrix

    @cached_property
    def spectrum(self) -> Spectrum:
        return Spectrum(self.A, CLOSED_FORM)

    @cached_property
    def B(self) -> Matrix:
        """It reaches every mode, unless the bank or a part asks for hidden ones."""
        if (wishes := self._wishes("B")) and not (Wish(0) in wishes and self._is_companion):
            return self._hiding("B", self._input_count, wishes)
        if "B" in self._known:
            return self._vetted("B", self._shows)
        if self._is_companion:
            driven = self._companion_order.index(self.size - 1)
            return Matrix.identity(self.size).columns()[driven] * self._draws.child("B").choice((1, 1, 2))
        shape = (self.size, self._input_count)
        if not self._recipe.hidden_mode:
            return self._small("B", shape, lambda B: self._shows(B) and B.rank() == min(shape))
        real = [value for value, _ in self.spectrum.eigenvalues if is_real(value)]
        if not real:
            raise Redraw("A hidden mode needs a real eigenvalue.")
        hidden = self._draws.child("hidden").choice(real)
        shifted = self.A.shifted(hidden)
        others = [mode for mode in self._leading_modes if not same(mode.eigenvalue, hidden)]

        def missing_the_mode(seed: Matrix) -> Matrix:
            return Matrix.beside(map(tidy, (shifted @ seed).columns()))

        def suits(seed: Matrix) -> bool:
            if any(column.is_zero() for column in (shifted @ seed).columns()):
                return False
            B = missing_the_mode(seed)
            is_small = all(abs(to_complex(entry)) <= 4 for entry in B.entries)
            return is_small and not any((mode.matrix @ B).is_zero() for mode in others)

        return missing_the_mode(self._small("B", shape, suits))

    @cached_property
    def studied_ports(self) -> str:
        """B, C or both: those whose hidden modes the problem is about."""
        fixed = "".join(port for port in "BC" if port in self._blueprint.fixed)
        return self._blueprint.hiding.ports(fixed, self._draws.child("ports"))

    def _wishes(self, port: str) -> list[Wish]:
        return self._blueprint.hiding.wishes(port, self.studied_ports)

    def _hiding(self, port: str, width: int, wishes: list[Wish]) -> Matrix:
        def turned(matrix: Matrix) -> Matrix:
            return matrix.transpose() if port == "C" else matrix

        is_fixed = "A" in self._known
        if port not in self._known:
            draws = self._draws.child("hidden", port)
            return turned(draw_port(turned(self.A), width, wishes, self.discrete, draws, is_fixed))
        matrix = self._known[port]
        if is_fixed and port not in self._blueprint.hiding.counts and not self.asked("hidden_stable"):
            return matrix
        hidden = unreached_polynomial(turned(self.A), turned(matrix))
        if not any(wish.admits(hidden, self.discrete) for wish in wishes):
            raise Redraw(f"The fixed {port} does not hide the modes that are asked for.")
        return matrix

    @cached_property
    def x0(self) -> Matrix:
        """It excites every mode, and the input cancels none of them."""
        if "x0" in self._known:
            return self._vetted("x0", self._shows)
        return self._small(
            "x0", (self.size, 1), lambda x0: self._shows(x0) and not any(map(Matrix.is_zero, self._total(x0)))
        )

    @cached_property
    def C(self) -> Matrix:
        """It sees every mode of the free, the impulse and the total response, but for hidden ones."""
        if (wishes := self._wishes("C")) and not (wishes == [Wish(0)] and self._placed):
            return self._hiding("C", self._output_count, wishes)
        if "C" in self._known:
            return self._vetted("C", lambda C: not any((C @ m.matrix).is_zero() for m in self._leading_modes))
        if self._placed:
            return self._placed[0]
        shape = (self._output_count, self.size)
        excited = [mode.matrix @ source for mode in self._leading_modes for source in (self.B, self.x0)]
        targets = [target for target in excited + self._total(self.x0) if not target.is_zero()]
        return self._small(
            "C", shape, lambda C: C.rank() == min(shape) and not any((C @ x).is_zero() for x in targets)
        )

    @cached_property
    def D(self) -> Matrix:
        """Not zero, unless the bank says so, the problem is easy, or it shows no D and is not hard."""
        if "D" in self._known:
            return self._known["D"]
        if self._placed:
            return self._placed[1]
        shape = (self.C.height, self.B.width)
        return self._small("D", shape, lambda D: not D.is_zero()) if self._is_direct else Matrix.zeros(*shape)

    @property
    def _is_direct(self) -> bool:
        usual = (
            self.difficulty == "hard"
            if self._recipe.model in ("G", "equation")
            else self.difficulty != "easy"
        )
        return usual if self._recipe.feedthrough is None else self._recipe.feedthrough

    @cached_property
    def _placed(self) -> tuple[Matrix, Matrix] | None:
        """C and D from chosen zeros, in the sizes where small ones hardly ever give tidy zeros by luck."""
        if self.size < 4 or not any(needs.tidy_zeros for needs in self._blueprint.needs.values()):
            return None
        if any(wish.number != 0 for wish in self._wishes("C")):
            return None
        is_single = self.B.width == 1 and self._recipe.outputs in (None, 1)
        is_rational = self.A.is_rational() and self.B.is_rational()
        if {"C", "D"} & set(self._known) or not is_single or not is_rational or self.B.is_zero():
            return None
        return place_zeros(self.A, self.B, self._is_direct, self._draws.child("zeros"))

    @property
    def u(self) -> Matrix[ModeSum] | None:
        """A column of signals or sequences, if the bank names or fixes an input."""
        return self.some_input if self._recipe.input or "u" in self._known else None

    @cached_property
    def some_input(self) -> Matrix[ModeSum]:
        """`u`, or else a simple input."""
        if "u" in self._known:
            return self._known["u"].map((Sequence if self.discrete else Signal).lift)
        draws = self._draws.child("u")
        usual: Input = "exponential" if self.difficulty == "hard" else "step"
        kinds: tuple[Input, ...] = several(self._recipe.input) or (usual,)
        return Matrix.column_of(
            draw_input(kinds[n % len(kinds)], self.spectrum, self.discrete, draws)
            for n in range(self._input_count)
        )

    @property
    def _input_count(self) -> int:
        if fixed := self._known.get("B") or self._known.get("D"):
            return fixed.width
        if "u" in self._known:
            return self._known["u"].height
        return self._recipe.inputs or len(several(self._recipe.input)) or 1

    @property
    def _output_count(self) -> int:
        return self._recipe.outputs or (self._known["D"].height if "D" in self._known else 1)

    @cached_property
    def _leading_modes(self) -> list[Mode]:
        """For each eigenvalue, the mode of highest order. Where that shows, the whole chain does."""
        modes = self.spectrum.modes
        return [
            mode for mode, after in zip(modes, [*modes[1:], None], strict=True) if not (after and after.order)
        ]

    def _shows(self, source: Matrix) -> bool:
        return not any((mode.matrix @ source).is_zero() for mode in self._leading_modes)

    def _total(self, x0: Matrix) -> list[Matrix]:
        """The leading modes of the total response, by residues of (sI - A)⁻¹(x0 + B·U(s))."""
        return [mode.matrix @ (x0 + push) for mode, push in self._pushes]

    @cached_property
    def _pushes(self) -> list[tuple[Mode, Matrix]]:
        """B·U(λ) for each mode. One that resonates is left out, for the input cannot cancel it."""
        pushes = []
        for mode in self._leading_modes:
            transforms = [_transform_at(u, mode.eigenvalue) for u in self.some_input.entries]
            finite = [value for value in transforms if value is not None]
            if len(finite) == len(transforms) == self.B.width:
                pushes.append((mode, self.B @ Matrix.column_of(finite)))
        return pushes

    def _vetted(self, name: str, shows_every_mode: Callable[[Matrix], bool]) -> Matrix:
        """A fixed matrix. If A is drawn, it must suit this."""
        matrix = self._known[name]
        is_free = "A" not in self._known and not self._recipe.hidden_mode
        if is_free and not matrix.is_zero() and not shows_every_mode(matrix):
            raise Redraw(f"With the fixed {name}, a mode does not show.")
        return matrix

    def _small(self, name: str, shape: tuple[int, int], suits: Callable[[Matrix], bool]) -> Matrix:
        draws = self._draws.child(name)
        for attempt in range(_TRIES):
            entries = (-1, 0, 1, 1, 2) if attempt < 10 and not self._wide else (-3, -2, -1, 0, 1, 2, 3)
            rows = [[draws.choice(entries) for _ in range(shape[1])] for _ in range(shape[0])]
            if suits(matrix := Matrix.of_integers(rows)):
                return matrix
        raise Redraw(f"No small {name} lets every mode show.")


def _transform_at(u: ModeSum, point: Scalar) -> Scalar | None:
    """U(s), or U(z)/z, at a point. None at a pole."""
    total = ZERO if u.discrete else sum((c for time, _, c in u.impulses if is_zero(time)), ZERO)
    for pole, order, c in u.fractions():
        if same(pole, point):
            return None
        total = total + c * whole_power(point - pole, -order - 1)
    return total

"""A request and the needs of a problem's parts, reconciled once, so that an impossible one fails at once."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from copy import copy
from fractions import Fraction
from functools import partial
from typing import TypeAlias, TypeVar

from msgspec import structs

from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.errors import InputError
from ltigrade.generator.draws import Draws
from ltigrade.generator.eigenstructure.eigenvalues import Palette, palettes
from ltigrade.generator.eigenstructure.matrices import DrawnMatrix, try_matrix
from ltigrade.generator.eigenstructure.structures import MAX_SIZE, Root, Shape, shapes, size_of
from ltigrade.generator.hidden import COUNT_KEYS, Hiding
from ltigrade.generator.models.nonlinear import without_nonlinear_story
from ltigrade.generator.models.stories import STRUCTURE_OF
from ltigrade.generator.needs import Needs, Time
from ltigrade.generator.recipe import Damping, Difficulty, Impossible, Recipe, several

Item = TypeVar("Item")
Result = TypeVar("Result")
# The palettes of one structure and size, each with its limit on entries.
Choice: TypeAlias = list[tuple[Palette, int]]

_SHAPING = ("structure", "stable", "eigenvalue_range", "frequency_range", "max_entry", "triangular")
_PORTS = {"input": "u", "inputs": "B", "hidden_mode": "B", "outputs": "C", "feedthrough": "D"}
_PORTS |= {key: port for port, key in COUNT_KEYS.items()}
_ENTRY_LIMITS = (9, 12, 16, 20, 30, 50, 100, 300, 1000, 10**4, 10**6, 10**9, 10**15, 10**24)
_TRIALS, _SUCCESSES = 60, 4  # a limit on entries will do if this many trials have this many successes
_OPEN = {"distinct", "complex", "repeated", "defective", "mixed"}  # these name no eigenvalue
_SIZES = range(1, MAX_SIZE + 1)
_NO_ROOM = "These eigenvalues leave no room for a matrix that is not triangular and has small eigenvectors"


class Blueprint:
    """How the systems of one problem are drawn. `needs` is by type name. Raises `Impossible`.

    `fixed` holds the matrices that the bank fixes, which settle the size. A hard problem may get one more
    state if it `may_grow`.
    """

    def __init__(
        self,
        recipe: Recipe,
        needs: Mapping[str, Needs],
        fixed: Mapping[str, Matrix] | None = None,
        may_grow: bool = True,
    ) -> None:
        recipe, self.nonlinear_story = without_nonlinear_story(recipe, needs)
        self.recipe = recipe
        self.needs = needs
        self.fixed = fixed or {}
        self._may_grow = may_grow
        self.difficulty: Difficulty = recipe.difficulty or "medium"
        self.time = self._settle_time()
        self._refuse_idle_settings()
        self.hiding = Hiding(recipe, needs)
        self.sizes = self._settle_sizes()
        self.dampings = self._settle_dampings()
        self.draws_matrix = not recipe.story and "A" not in self.fixed
        # Nothing cares for the eigenvalues of A, so the types may draw a matrix that suits them better.
        self.is_plain = (
            self.draws_matrix
            and all(need.plain or not need.system for need in needs.values())
            and not shapes_matrix(recipe)
        )
        self.choices = self._settle_choices() if self.draws_matrix else []

    def fixing(self, fixed: Mapping[str, Matrix]) -> "Blueprint":
        """With other values for the same fixed matrices."""
        changed = copy(self)
        changed.fixed = fixed
        return changed

    def draw_matrix(self, choice: Choice, draws: Draws, wide: bool) -> DrawnMatrix:
        palette, max_entry = draws.choice(choice)
        tries = 0
        while True:  # the trials showed that this ends soon
            tries += 1
            skewed = wide or tries > 12 or self.recipe.magnitude == "hard"
            if drawn := try_matrix(palette, draws, self.recipe, max_entry, skewed):
                return drawn

    def _settle_time(self) -> Time:
        asked = self.recipe.time
        own = {name: needs.time for name, needs in self.needs.items() if needs.time}
        for name, time in own.items():
            if asked and time != asked:
                raise Impossible("time", f"'{name}' is a problem in {time} time, not {asked} time.")
        time = asked or next(iter(own.values()), "continuous")
        if self.recipe.story and time == "discrete":
            raise Impossible("story", "A story is a system in continuous time.")
        return time

    def _refuse_idle_settings(self) -> None:
        """A setting that could have no effect is a mistake, and is not passed over in silence."""
        recipe = self.recipe
        reason = None
        if "A" in self.fixed:
            reason = "the matrix A is fixed"
        elif recipe.story:
            reason = "the story settles the matrix"
        elif any(needs.nonlinear for needs in self.needs.values()):
            reason = "the nonlinear model settles the matrix"
        elif not any(needs.system for needs in self.needs.values()):
            reason = f"'{next(iter(self.needs))}' has no eigenstructure to choose"
        for key in _SHAPING:
            if reason and getattr(recipe, key) is not None:
                raise Impossible(key, f"'{key}' cannot be set here, because {reason}.")
        for key, port in _PORTS.items():
            if getattr(recipe, key) and not any(port in needs.ports for needs in self.needs.values()):
                raise Impossible(
                    key,
                    f"'{key}' has no effect, because no part here takes the system's {port}. Remove it, or"
                    " add a part such as 'output_response'.",
                )
        if recipe.damping and recipe.story != "mass_spring_damper":
            raise Impossible("damping", "'damping' goes with story = \"mass_spring_damper\".")
        if recipe.inputs and isinstance(recipe.input, tuple) and recipe.inputs != len(recipe.input):
            raise Impossible("inputs", f"'input' lists {len(recipe.input)} inputs, not {recipe.inputs}.")
        if recipe.story:
            if "A" in self.fixed:
                raise Impossible("story", "A story settles the matrix A. Fix the story's numbers instead.")
            for key in ("feedthrough", "hidden_mode", *COUNT_KEYS.values()):
                if getattr(recipe, key):
                    raise Impossible(key, f"'{key}' cannot be set here, because {reason}.")
            if max(recipe.inputs or 1, recipe.outputs or 1, len(several(recipe.input))) > 1:
                raise Impossible("story", "A story has one input and one output.")

    def _settle_sizes(self) -> list[int]:
        """The sizes that are allowed."""
        claims = {f"size = {self.recipe.size}": self.recipe.size} if self.recipe.size else {}
        if self.recipe.story:
            claims["the story"] = 2
        claims |= {f"the fixed {name}": size for name, size in state_counts(self.fixed).items()}
        if len(set(claims.values())) > 1:
            clash = ", ".join(f"{source} gives {size}" for source, size in claims.items())
            raise Impossible("size", f"The number of states is not settled: {clash}.")
        sizes = list(set(claims.values()) or _SIZES)
        for name, needs in self.needs.items() if "A" not in self.fixed else ():
            sizes = [size for size in sizes if needs.smallest <= size <= needs.largest]
            if not sizes:
                raise Impossible("size", _size_rule(name, needs))
        for port, count in self.hiding.counts.items():
            if not (sizes := [size for size in sizes if size > count]):
                raise Impossible(
                    COUNT_KEYS[port], f"One mode must show, so this takes a size of {count + 1} or more."
                )
        return sizes

    def _settle_dampings(self) -> list[Damping]:
        if self.recipe.story != "mass_spring_damper":
            return ["overdamped"]
        wanted = several(self.recipe.damping) or ("underdamped", "critical", "overdamped")

        def vetted(damping: Damping) -> list[Damping]:
            self._vet(shapes(STRUCTURE_OF[damping], 2)[0], "damping")
            return [damping]

        return _those_that_work(wanted, vetted)

    def _settle_choices(self) -> list[Choice]:
        if asked := several(self.recipe.structure):
            return [choice for structure in asked for choice in self._choices_of(structure)]
        usual = _agreed([needs.structures for needs in self.needs.values()])
        harder = [structure for structure in usual if structure != "distinct"]
        if self.recipe.is_intricate and harder and not self.is_plain:
            with suppress(Impossible):
                return _those_that_work(harder, self._choices_of)
        try:
            return _those_that_work(usual, self._choices_of)
        except Impossible:
            return _those_that_work(("distinct", "complex"), self._choices_of)

    def _choices_of(self, structure: str) -> list[Choice]:
        try:
            possible = [size for size in _SIZES if shapes(structure, size)]
        except InputError as error:
            raise Impossible("structure", str(error)) from None
        allowed = [size for size in possible if size in self.sizes]
        if not allowed:
            has = f"has size {possible[0]}" if len(possible) == 1 else f"needs size {possible[0]} or more"
            wanted = " or ".join(map(str, self.sizes))
            raise Impossible("size", f"The structure '{structure}' {has}, and the size here is {wanted}.")
        if structure in ("repeated", "nilpotent"):  # the small ones are too plain, or too few
            allowed = [size for size in allowed if size > 2] or allowed
        usual = _agreed([needs.sizes for needs in self.needs.values()])
        nearest = sorted(allowed, key=lambda size: (abs(size - usual[0]), -size))

        def of_size(size: int) -> list[Choice]:
            return _those_that_work(self._recipes(), partial(self._choice, shapes(structure, size)))

        if self.recipe.is_intricate and (size := self._hard_size(max(usual))) in allowed:
            with suppress(Impossible):
                return of_size(size)
        try:
            return _those_that_work([size for size in usual if size in allowed] or nearest[:1], of_size)
        except Impossible:  # one more state may help, as when a complex pair lacks a real eigenvalue
            if max(usual) + 1 not in allowed:
                raise
            return of_size(max(usual) + 1)

    def _hard_size(self, usual: int) -> int:
        """One more state, unless the input is the difficulty, or the eigenvalues would take a quartic."""
        is_driven = not set(several(self.recipe.input)) <= {"step", "impulse"}
        return usual + (self._may_grow and not is_driven and usual < (4 if self.is_plain else 3))

    def _recipes(self) -> list[Recipe]:
        recipe, needs = self.recipe, self.needs.values()
        if recipe.stable is None and any(need.every_stability for need in needs):
            return [structs.replace(recipe, stable=stable) for stable in (False, "marginal", True)]
        is_open = (
            recipe.stable is None and not recipe.eigenvalue_range and set(several(recipe.structure)) <= _OPEN
        )
        return [structs.replace(recipe, stable=True) if is_open and any(n.stable for n in needs) else recipe]

    def _choice(self, options: list[Shape], recipe: Recipe) -> list[Choice]:
        invertible = any(needs.invertible for needs in self.needs.values())

        def limited(shape: Shape) -> Choice:
            self._vet(shape, "structure")
            found = palettes(
                shape, self.hiding.eigenvalues(recipe, self.time), self.time == "discrete", invertible
            )
            return _those_that_work(found, lambda palette: [(palette, self._entry_limit(palette))])

        return [_those_that_work(options, limited)]

    def _vet(self, shape: Shape, key: str) -> None:
        if self.recipe.hidden_mode and (size_of(shape) < 2 or all(block.pair for block in shape)):
            raise Impossible("hidden_mode", "A hidden mode needs a real eigenvalue and at least two states.")
        if self.recipe.triangular and any(block.pair for block in shape):
            raise Impossible("triangular", "A real triangular matrix has no complex eigenvalues.")
        for name, needs in self.needs.items():
            if needs.diagonalizable and any(block.length > 1 for block in shape):
                raise Impossible(
                    key,
                    f"'{name}' needs a diagonalizable matrix, and one with a Jordan chain is not. Choose"
                    f" another {key}, or the type 'jordan_form'.",
                )
            if needs.invertible and any(block.eigenvalue == Root(Fraction(0)) for block in shape):
                raise Impossible(key, f"'{name}' needs an invertible matrix, and this has the eigenvalue 0.")
            if needs.real_eigenvalue and all(block.pair for block in shape):
                raise Impossible(key, f"'{name}' needs a real eigenvalue, and this has only complex ones.")

    def _entry_limit(self, palette: Palette) -> int:
        """The bank's limit, or else 9, or the least above it that these eigenvalues leave room for."""
        asked = self.recipe.max_entry
        # A range that the bank sets should be used to its ends, so the limit must not cut it short.
        ranged = self.recipe.eigenvalue_range or self.recipe.frequency_range
        ends = [abs(part.numerator) for pool in palette.pools.values() for root in pool for part in root]
        least = max(ends, default=0) + 2 if ranged else 0
        for limit in (asked,) if asked else [limit for limit in _ENTRY_LIMITS if limit >= least]:
            draws, successes = Draws("trials"), 0
            for _ in range(_TRIALS * (5 if limit <= 9 or asked else 1)):
                successes += try_matrix(palette, draws, self.recipe, limit, True) is not None
                if successes == _SUCCESSES:
                    return limit
        if asked:
            raise Impossible("max_entry", f"{_NO_ROOM} and entries of at most {asked}. Raise max_entry.")
        raise Impossible("structure", f"{_NO_ROOM}. Fix the matrix A itself.")


def shapes_matrix(recipe: Recipe) -> bool:
    return any(getattr(recipe, key) is not None for key in _SHAPING)


def state_counts(matrices: Mapping[str, Matrix]) -> dict[str, int]:
    """The number of states that each of a system's matrices implies."""
    return {
        name: matrix.width if name == "C" else matrix.height
        for name, matrix in matrices.items()
        if name in ("A", "B", "C", "x0", "b", "T")
    }


def _size_rule(name: str, needs: Needs) -> str:
    if needs.smallest == needs.largest:
        return f"'{name}' is drawn in size {needs.smallest} only."
    return f"'{name}' is drawn in sizes {needs.smallest} to {needs.largest}."


def _agreed(wishes: list[tuple[Item, ...]]) -> list[Item]:
    """What every part wishes for, or else the wishes of the choosiest."""
    choosiest = min(wishes, key=len)
    return [item for item in choosiest if all(item in wish for wish in wishes)] or list(choosiest)


def _those_that_work(options: Sequence[Item], attempt: Callable[[Item], list[Result]]) -> list[Result]:
    """The results of the options that are possible. If none is, the first refusal is raised."""
    results, refusals = [], []
    for option in options:
        try:
            results += attempt(option)
        except Impossible as refusal:
            refusals.append(refusal)
    if not results:
        raise refusals[0]
    return results

"""One problem of a bank before its numbers are drawn, and the candidates that are drawn for it."""

from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import cached_property
from statistics import median_low
from typing import NamedTuple

from msgspec import structs

from ltigrade.algebra.matrix import Matrix
from ltigrade.errors import InputError, LtigradeError
from ltigrade.exams.bank.effort import effort
from ltigrade.exams.bank.fixed import fixed_matrices, fixed_numbers
from ltigrade.exams.bank.settings import Place
from ltigrade.exams.bank.wording import word_question
from ltigrade.exams.exam import Part, Question
from ltigrade.generator.blueprint import Blueprint
from ltigrade.generator.draws import Draws
from ltigrade.generator.needs import Redraw
from ltigrade.generator.recipe import Impossible, Recipe
from ltigrade.generator.system import DrawnSystem
from ltigrade.notation.style import Style
from ltigrade.problems.core.problem_type import ProblemType
from ltigrade.problems.core.registry import problem_type
from ltigrade.problems.givens.written import Written
from ltigrade.problems.models.forms import input_output
from ltigrade.problems.problem import Problem, write_givens
from ltigrade.problems.solutions.statements import placeholders

_PATIENCE = 150  # systems in a row that suit no part, after which the request counts as impossible
_SAMPLE = 15  # candidates, from which the typical effort is taken


class Unsuited(LtigradeError):
    """A drawn system does not suit a part."""

    def __init__(self, part: Part, cause: LtigradeError) -> None:
        super().__init__(str(cause))
        self.part = part
        self.cause = cause


@contextmanager
def _blaming(part: Part) -> Iterator[None]:
    try:
        yield
    except LtigradeError as cause:
        raise Unsuited(part, cause) from None


class Candidate:
    """A drawn question. What is costly to know about it is worked out on demand, and may raise `Unsuited`."""

    def __init__(self, question: Question) -> None:
        self.question = question
        self.identity = tuple(tuple(sorted(part.given.items())) for part in question.parts)
        self.matrix = next((part.given["A"] for part in question.parts if "A" in part.given), None)

    def problems(self) -> Iterator[tuple[Part, Problem]]:
        for part in self.question.parts:
            with _blaming(part):
                built = part.problem
                if part.method and part.method not in built.methods:
                    raise Redraw(
                        f"the method '{part.method}' does not apply (here {', '.join(built.methods)} do)"
                    )
            yield part, built

    @cached_property
    def effort(self) -> int:
        total = 0
        for part, built in self.problems():
            with _blaming(part):
                total += effort(built)
        return total

    @cached_property
    def masked(self) -> int:
        """How many typical mistakes would give the right answer."""
        total = 0
        for part, built in self.problems():
            with _blaming(part):
                total += len(built.masked_mistakes())
        return total


class Typical(NamedTuple):
    effort: int
    masked: int  # the fewest that was seen: some mistakes are masked on every variant


def _may_change_time(part_type: type[ProblemType]) -> bool:
    return bool(part_type.needs.time) and any(given.name == "time" for given in part_type.takes)


class ProblemTemplate:
    """`question` holds the wording, the marking and the fixed givens. Raises `InputError` if impossible."""

    def __init__(
        self,
        question: Question,
        recipe: Recipe,
        place: Place,
        shared: Mapping[str, str] | None = None,
    ) -> None:
        self.question = question
        self.id = question.id
        self.place = place
        self.pool = question.pool
        self._patience = _PATIENCE
        self.points = round(sum(part.points for part in question.parts), 9)
        parts = question.parts
        # A given that every part fixes alike belongs to the system, wherever it was written.
        self._shared = dict(shared or {}) | {
            name: text
            for name, text in parts[0].given.items()
            if all(part.given.get(name) == text for part in parts)
        }
        self.recipe = recipe = self._with_fixed_time(recipe)
        types = {part.type: problem_type(part.type) for part in parts}
        discrete = (
            recipe.time or next(filter(None, (t.needs.time for t in types.values())), None)
        ) == "discrete"
        self._own_matrices: dict[str, dict[str, Matrix]] = {}
        matrices: dict[str, Matrix] = {}
        for part in parts:
            read = fixed_matrices(types[part.type], part.given, discrete, self._place_of(part))
            own = {name: m for name, m in read.items() if self._shared.get(name) != part.given[name]}
            self._own_matrices[part.id] = own
            matrices |= {name: matrix for name, matrix in read.items() if name not in own}
        self._numbers = fixed_numbers(self._shared, recipe, place) if recipe.story else {}
        needs = {name: part_type.needs for name, part_type in types.items()}
        for name, part_type in types.items():
            # A type that is drawn in one time may take the other, if nothing is left to draw.
            due = {given.name for given in part_type.takes if not given.optional}
            is_fixed = all(due <= part.given.keys() for part in parts if part.type == name)
            if recipe.time and is_fixed and _may_change_time(part_type):
                needs[name] = structs.replace(needs[name], time=recipe.time)
        if recipe.model not in (None, "matrices", *(g.name for t in types.values() for g in t.takes)):
            raise place.error("model", f"No part here takes its system as {recipe.model}. Remove 'model'.")
        try:
            self.blueprint = Blueprint(recipe, needs, matrices)
        except Impossible as refusal:
            raise place.error(refusal.key, refusal) from None
        self.draws_matrix = self.blueprint.draws_matrix and not self.blueprint.is_plain

    def _with_fixed_time(self, recipe: Recipe) -> Recipe:
        time = self._shared.get("time")
        if time not in ("continuous", "discrete"):
            return recipe
        if recipe.time not in (None, time):
            raise self.place.error("time", f"It is '{recipe.time}' here and '{time}' among the givens.")
        return structs.replace(recipe, time=time)

    def _place_of(self, part: Part) -> Place:
        return self.place.within(f"part '{part.id}'") if self.place.where else self.place

    def decisive_settings(self) -> object:
        """What decides the draw. Unset keys are left out, so that later versions may add more."""
        recipe = {key: value for key, value in structs.asdict(self.recipe).items() if value is not None}
        parts = []
        for part in self.question.parts:
            # A `time` that only confirms the one in which a type is drawn decides nothing.
            own = ("time", problem_type(part.type).needs.time)
            parts.append([part.id, part.type, dict(item for item in part.given.items() if item != own)])
        return [self.id, recipe, self._shared, parts]

    def system(self, draws: Draws, wide: bool = False) -> DrawnSystem:
        return DrawnSystem(self.blueprint, draws, self._numbers, wide)

    def candidate(self, system: DrawnSystem, draws: Draws) -> Candidate:
        """Raises `Unsuited`."""
        givens = []
        repeats: Counter[str] = Counter()
        for part in self.question.parts:
            with _blaming(part):
                fixed = self._unstated_choices(part) | part.given
                seen = system.for_part(fixed, self._own_matrices[part.id])
                part_type = problem_type(part.type)
                # Parts get one stream, and so agree on a given such as Ts, unless a type is repeated.
                drawn = part_type.draw(seen, draws.child("part", repeats[part.type]))
                repeats[part.type] += 1
                drawn = self._in_its_model(part_type, drawn, seen, fixed)
                texts = write_givens({name: drawn[name] for name in drawn if name not in fixed}) | fixed
                if self.recipe.time and _may_change_time(part_type) and "time" not in texts:
                    discrete = Written(part_type.takes, texts, discrete=True).discrete
                    if discrete != (self.recipe.time == "discrete"):
                        texts["time"] = self.recipe.time
                givens.append(
                    {given.name: texts[given.name] for given in part_type.takes if given.name in texts}
                )
        return Candidate(self.dressed(givens, write_givens(system.story)))

    def _in_its_model(
        self,
        part_type: type[ProblemType],
        drawn: Mapping[str, object],
        system: DrawnSystem,
        fixed: Mapping[str, str],
    ) -> Mapping[str, object]:
        """With G or an equation in place of the matrices, if the bank fixes one or asks for one."""
        stand_ins = {name for given in part_type.takes for name in given.stand_ins}
        model = next((name for name in fixed if name in stand_ins), None) or self.recipe.model
        if model not in stand_ins or model in drawn.keys() - fixed.keys():
            return drawn
        replaced = (
            {given.name for given in part_type.takes if model in given.stand_ins} | stand_ins | {"time"}
        )
        kept = {name: value for name, value in drawn.items() if name not in replaced}
        return kept if model in fixed else {**kept, **input_output(system, model)}

    def dressed(self, givens: list[dict[str, str]], values: dict[str, str]) -> Question:
        """This problem's wording and marking, on givens that are drawn or were issued before."""
        parts = [
            structs.replace(p, given=given) for p, given in zip(self.question.parts, givens, strict=True)
        ]
        return structs.replace(self.question, parts=tuple(parts), values=values)

    def _unstated_choices(self, part: Part) -> dict[str, str]:
        """A choice such as `side` keeps its default if the instructor's wording does not show it."""
        shown = placeholders(part.statement)
        if part.statement is None or "task" in shown:
            return {}
        return {
            given.name: given.default
            for given in problem_type(part.type).takes
            if given.kind == "choice" and given.default and given.name not in {*shown, "time"}
        }

    def samples(self, draws: Draws) -> Iterator[Candidate]:
        """Candidates without end, each of which has an effort. Raises `InputError` if none can be drawn."""
        failures = attempt = 0
        while True:
            attempt += 1
            own = draws.child(attempt)
            try:
                candidate = self.candidate(self.system(own, wide=failures > 20), own)
                _ = candidate.effort
            except Unsuited as unsuited:
                failures += 1
                is_luck = self.draws_matrix or isinstance(unsuited.cause, Redraw)
                if failures >= (self._patience if is_luck else self._patience // 15):
                    raise self.refusal(unsuited) from None
            else:
                failures = 0
                self._patience = 20 * _PATIENCE  # it is possible, so a run of bad luck must not fail an exam
                yield candidate

    def refusal(self, unsuited: Unsuited) -> InputError:
        reason = str(unsuited).rstrip(".")
        if self.draws_matrix or isinstance(unsuited.cause, Redraw):
            reason = f"No system with these settings suits '{unsuited.part.type}': {reason}"
        return self._place_of(unsuited.part).error(None, f"{reason}.")

    @cached_property
    def typical(self) -> Typical:
        """The same for every seed, so that it is a property of the bank."""
        sample = [each for _, each in zip(range(_SAMPLE), self.samples(Draws("typical")), strict=False)]
        masked: list[int] = []
        for candidate in sample:
            if 0 not in masked:
                try:
                    masked.append(candidate.masked)
                except Unsuited as unsuited:
                    raise self.refusal(unsuited) from None
        return Typical(median_low(candidate.effort for candidate in sample), min(masked))

    def try_out(self, style: Style) -> Candidate:
        """Draw and word one variant, so that a fault shows when the bank is read."""
        candidate = next(self.samples(Draws("typical")))
        word_question(candidate.question, style, self.place)
        return candidate

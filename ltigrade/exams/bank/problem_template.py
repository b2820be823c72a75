"""One problem of a bank before its numbers are drawn, and the candidates that are drawn for it."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import cached_property

from msgspec import structs

from ltigrade.errors import InputError, LtigradeError
from ltigrade.exams.bank.candidate import Candidate, Unsuited, blaming_part
from ltigrade.exams.bank.fixed import STATE_SPACE, Fixed, fixed_matrices, fixed_numbers
from ltigrade.exams.bank.format import ProblemTable
from ltigrade.exams.bank.own.numbers import SYSTEM, DrawnNumbers, Unmet
from ltigrade.exams.bank.own.parts import OwnPart
from ltigrade.exams.bank.settings import Place
from ltigrade.exams.exam import Part, Question
from ltigrade.generator.blueprint import Blueprint
from ltigrade.generator.draws import Draws
from ltigrade.generator.needs import STRUCTURES, Needs, Redraw
from ltigrade.generator.recipe import Impossible, Recipe
from ltigrade.generator.seeds import is_own_seed
from ltigrade.generator.system import DrawnSystem
from ltigrade.problems.core.problem_type import ProblemType
from ltigrade.problems.core.registry import problem_type
from ltigrade.problems.formulas.definitions import FormulaFault, Values
from ltigrade.problems.formulas.names import unbraced
from ltigrade.problems.givens.written import Written
from ltigrade.problems.models.forms import input_output
from ltigrade.problems.own.own_type import ORDER
from ltigrade.problems.problem import problem, write_givens
from ltigrade.problems.solutions.statements import placeholders

_PATIENCE = 150  # systems in a row that suit no part, after which the request counts as impossible
_REMEMBERED = 2_000  # choices of drawn values


def _may_change_time(part_type: type[ProblemType]) -> bool:
    return bool(part_type.needs.time) and any(given.name == "time" for given in part_type.takes)


def choices_of(types: Iterable[type[ProblemType]]) -> set[str]:
    """The givens that are words, such as `stable`, in which no letter is a drawn name."""
    return {"time", *(given.name for each in types for given in each.takes if given.kind == "choice")}


def _of_system(system: DrawnSystem, name: str) -> str:
    if name not in (*SYSTEM, *system.story):
        raise FormulaFault(f"given.{name}", "It is used, and no part draws it. Give it a value.")
    value = (
        system.story.get(name) if name in system.story else getattr(system, name.replace("u", "some_input"))
    )
    return write_givens({name: value})[name]


class ProblemTemplate:
    """`question` holds the wording, the marking and the fixed givens. Raises `InputError` if impossible."""

    def __init__(
        self,
        question: Question,
        recipe: Recipe,
        place: Place,
        shared: Mapping[str, str] | None = None,
        numbers: DrawnNumbers | None = None,
        own: Mapping[str, OwnPart] | None = None,
    ) -> None:
        self.numbers = numbers or DrawnNumbers(ProblemTable(), {}, place)
        self._own = own or {}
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
        types = {part.type: problem_type(part.type) for part in parts if part.id not in self._own}
        self._discrete = (
            recipe.time or next(filter(None, (t.needs.time for t in types.values())), None)
        ) == "discrete"
        offered = {given.name for part_type in types.values() for given in part_type.takes}
        self._words = choices_of(types.values())
        drawn = {*self.numbers.of_system, *(name for each in self._own.values() for name in each.drawn)}
        self._of_system = drawn & {*SYSTEM}
        self._fixed_by: dict[tuple[str, ...], Fixed] = {}
        matrices = self._first_fixed().matrices
        needs = {name: part_type.needs for name, part_type in types.items()}
        for name, part_type in types.items():
            # A type that is drawn in one time may take the other, if nothing is left to draw.
            due = {given.name for given in part_type.takes if not given.optional}
            is_fixed = all(due <= part.given.keys() for part in parts if part.type == name)
            if recipe.time and is_fixed and _may_change_time(part_type):
                needs[name] = structs.replace(needs[name], time=recipe.time)
        deniable = [name for name, part_type in types.items() if part_type.denial]
        if recipe.solvable in (False, "sometimes"):
            if not deniable:
                raise place.error("solvable", "Every part here always has an answer. Remove 'solvable'.")
            needs |= {name: needs[name].with_no_answer(always=not recipe.solvable) for name in deniable}
        if self._of_system:  # any other part's wishes come first
            wishes = Needs(STRUCTURES, (2, 3, 4, 5, 6, 1)) if types else Needs()
            needs["formula"] = structs.replace(wishes, ports="".join(sorted(self._of_system & {*"BCDu"})))
        elif not types:
            needs[parts[0].type] = Needs(system=False)
        self.warnings: list[str] = []
        takes_D = "D" in self._of_system or any("D" in need.ports for need in needs.values())
        if takes_D and {*"ABCD"} & matrices.keys() == {*"ABC"} and recipe.feedthrough is None:
            if self._own or not self.numbers.is_empty:
                recipe = structs.replace(recipe, feedthrough=False)
            elif recipe.difficulty != "easy" and not recipe.story:  # seeds that were typed must keep their D
                self.warnings.append(
                    f"Problem '{self.id}' fixes A, B and C, so a D that is not 0 is drawn for them. "
                    "For D = 0, set feedthrough = false. To keep the drawn one, set feedthrough = true."
                )
        if recipe.model not in (None, "matrices", *offered):
            raise place.error("model", f"No part here takes its system as {recipe.model}. Remove 'model'.")
        # An instructor's wording, formulas and givens may count on the usual number of states.
        is_authored = question.statement or any(p.statement or p.given or p.method for p in parts)
        try:
            self.blueprint = Blueprint(recipe, needs, matrices, not (is_authored or self._own or drawn))
        except Impossible as refusal:
            raise place.error(refusal.key, refusal) from None
        is_stated = all(part.given.keys() & {"G", "equation"} for part in parts)
        is_settled = is_stated or any(need.nonlinear for need in needs.values())
        self.draws_matrix = self.blueprint.draws_matrix and not self.blueprint.is_plain and not is_settled

    def for_seed(self, seed: str) -> "ProblemTemplate":
        """Under the rules that the bank names, or else those of the seed."""
        return self._renewed if self.recipe.drawing is None and is_own_seed(seed) else self

    @cached_property
    def _renewed(self) -> "ProblemTemplate":
        recipe = structs.replace(self.recipe, drawing=2)
        return ProblemTemplate(self.question, recipe, self.place, self._shared, self.numbers, self._own)

    def _first_fixed(self) -> Fixed:
        """Of the first drawn values with which every given has a value."""
        attempt = 0
        while True:
            try:
                return self._fixed(self.numbers.draw(Draws("typical").child(attempt)))
            except Unmet as unmet:
                if (attempt := attempt + 1) == _PATIENCE:
                    raise self.place.error(unmet.fault.key, unmet.fault.reason) from None

    def _filled(self, texts: Mapping[str, str], values: Values, late: bool = True) -> dict[str, str]:
        """Unless it is `late`, those that need the drawn system are left out."""
        return {
            name: text if name in self._words else self.numbers.filled(name, text, values)
            for name, text in texts.items()
            if late or name in self._words or not self.numbers.is_late(text)
        }

    def _fixed(self, drawn: Mapping[str, str]) -> Fixed:
        if (key := tuple(drawn.values())) in self._fixed_by:
            return self._fixed_by[key]
        values = self.numbers.settled(drawn)
        shared = self._filled(self._shared, values, late=False)
        fixed = Fixed({}, {}, fixed_numbers(shared, self.recipe, self.place) if self.recipe.story else {})
        if self._of_system:
            fixed.matrices.update(fixed_matrices(STATE_SPACE, shared, self._discrete, self.place))
        for part in self.question.parts:
            texts = self._filled(part.given, values, late=False)
            takes = (
                STATE_SPACE * bool(self._of_system) if part.id in self._own else problem_type(part.type).takes
            )
            read = fixed_matrices(takes, texts, self._discrete, self._place_of(part))
            fixed.by_part[part.id] = own = {
                name: m for name, m in read.items() if shared.get(name) != texts[name]
            }
            fixed.matrices.update({name: matrix for name, matrix in read.items() if name not in own})
        if len(self._fixed_by) >= _REMEMBERED:
            self._fixed_by.clear()
        return self._fixed_by.setdefault(key, fixed)

    def _with_fixed_time(self, recipe: Recipe) -> Recipe:
        time = self._shared.get("time")
        if time is None and recipe.time is None and self._has_discrete_model():
            time = "discrete"
        if time not in ("continuous", "discrete"):
            return recipe
        if recipe.time not in (None, time):
            raise self.place.error("time", f"It is '{recipe.time}' here and '{time}' among the givens.")
        return structs.replace(recipe, time=time)

    def _has_discrete_model(self) -> bool:
        """Whether each built-in part is about a fixed G in z or a fixed difference equation."""
        times = set()
        for part in (part for part in self.question.parts if part.id not in self._own):
            takes = problem_type(part.type).takes
            model = tuple(g for g in takes if g.name in ("G", "equation") and g.name in part.given)
            try:
                texts = {given.name: unbraced(part.given[given.name]) for given in model}
                times.add(Written(model, texts, discrete=False).discrete)
            except LtigradeError:  # which is reported once the values are filled in
                return False
        return times == {True}

    def _place_of(self, part: Part) -> Place:
        return self.place.within(f"part '{part.id}'") if self.place.where else self.place

    def decisive_settings(self) -> object:
        """What decides the draw. Unset keys are left out, so that later versions may add more."""
        recipe = {key: value for key, value in structs.asdict(self.recipe).items() if value is not None}
        parts = []
        for part in self.question.parts:
            # A `time` that only confirms the one in which a type is drawn decides nothing.
            own = ("time", problem_type(part.type, own=True).needs.time)
            parts.append([part.id, part.type, dict(item for item in part.given.items() if item != own)])
        added: list[object] = [[each.drawn, each.authored.get(ORDER)] for each in self._own.values()]
        added += [] if self.numbers.is_empty else [self.numbers.settings()]
        return [self.id, recipe, self._shared, parts, *added]

    @property
    def shuffles(self) -> bool:
        return any(ORDER in each.authored for each in self._own.values())

    @contextmanager
    def _unless_unmet(self) -> Iterator[None]:
        try:
            yield
        except Unmet as unmet:
            raise Unsuited(self.question.parts[0], unmet) from None

    def system(self, draws: Draws, wide: bool = False) -> DrawnSystem:
        """Raises `Unsuited`."""
        with self._unless_unmet():
            fixed = self._fixed(self.numbers.draw(draws))
        return DrawnSystem(self.blueprint.fixing(fixed.matrices), draws, fixed.numbers, wide)

    def candidate(self, system: DrawnSystem, draws: Draws) -> Candidate:
        """`draws` are those that the system came from. Raises `Unsuited`."""
        parts = self.question.parts
        with blaming_part(parts[0]):
            late = {name: _of_system(system, name) for name in self.numbers.of_system}
        with self._unless_unmet():
            drawn = self.numbers.draw(draws)
            values, by_part = self.numbers.settled(drawn, late), self._fixed(drawn).by_part
            givens = {part.id: self._filled(part.given, values) for part in parts}
        solvable: dict[str, bool] = {}
        repeats: Counter[str] = Counter()
        others: dict[str, str] = {}  # an own part agrees with the first that has a given
        for part in sorted(parts, key=lambda part: part.id in self._own):
            with blaming_part(part):
                fixed = givens[part.id]
                if part.id in self._own:
                    seen = system.for_part(fixed, by_part[part.id])
                    givens[part.id] = self._own_givens(part, fixed, seen, {} if by_part[part.id] else others)
                    continue
                fixed = self._unstated_choices(part) | fixed
                # Parts get one stream, and so agree on a given such as Ts, unless a type is repeated.
                own = draws.child("part", repeats[part.type])
                givens[part.id] = self._givens(part, fixed, system.for_part(fixed, by_part[part.id]), own)
                is_drawn = givens[part.id].keys() != fixed.keys()
                if is_drawn and problem_type(part.type).denial and self.recipe.solvable != "sometimes":
                    solvable[part.id] = self.recipe.solvable is not False
                repeats[part.type] += 1
                others = others if by_part[part.id] else givens[part.id] | others
                if problem_type(part.type).needs.nonlinear and len(parts) > 1:
                    linearized = problem(part.type, givens[part.id]).new_system()
                    by_part = (
                        {name: {**linearized, **own} for name, own in self._fixed(drawn).by_part.items()}
                        if linearized
                        else by_part
                    )
        shown = self.numbers.shown(drawn, values)
        return Candidate(self.dressed([*givens.values()], write_givens(system.story), shown), solvable)

    def _givens(self, part: Part, fixed: dict[str, str], system: DrawnSystem, draws: Draws) -> dict[str, str]:
        part_type = problem_type(part.type)
        drawn = self._in_its_model(part_type, part_type.draw(system, draws), system, fixed)
        texts = write_givens({name: drawn[name] for name in drawn if name not in fixed}) | fixed
        if self.recipe.time and _may_change_time(part_type) and "time" not in texts:
            discrete = Written(part_type.takes, texts, discrete=True).discrete
            if discrete != (self.recipe.time == "discrete"):
                texts["time"] = self.recipe.time
        return {given.name: texts[given.name] for given in part_type.takes if given.name in texts}

    def _own_givens(
        self, part: Part, fixed: dict[str, str], system: DrawnSystem, others: Mapping[str, str]
    ) -> dict[str, str]:
        texts = {name: others.get(name) or _of_system(system, name) for name in self._own[part.id].drawn}
        texts |= {"time": system.time} if system.discrete else {}
        texts |= fixed
        return {name: texts[name] for name in (*(name for name in SYSTEM if name in texts), *texts)}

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

    def dressed(
        self, givens: list[dict[str, str]], values: dict[str, str], drawn: dict[str, str]
    ) -> Question:
        """This problem's wording and marking, on givens that are drawn or were issued before."""
        parts = [
            structs.replace(p, given=self._own[p.id].given(given, drawn) if p.id in self._own else given)
            for p, given in zip(self.question.parts, givens, strict=True)
        ]
        return structs.replace(self.question, parts=tuple(parts), values=values, drawn=drawn)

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
                is_luck = self.draws_matrix or self.numbers.choices or isinstance(unsuited.cause, Redraw)
                is_too_much = isinstance(cause := unsuited.cause, FormulaFault) and cause.is_past_limit
                if is_too_much or failures >= (self._patience if is_luck else self._patience // 15):
                    raise self.refusal(unsuited) from None
            else:
                failures = 0
                self._patience = 20 * _PATIENCE  # it is possible, so a run of bad luck must not fail an exam
                yield candidate

    def refusal(self, unsuited: Unsuited) -> InputError:
        cause, reason = unsuited.cause, str(unsuited).rstrip(".")
        if isinstance(cause, Unmet):
            return self.place.error(cause.fault.key, cause.fault.reason)
        if isinstance(cause, FormulaFault):
            return self._place_of(unsuited.part).error(cause.key, cause.reason)
        if unsuited.part.id in self._own:
            return self._place_of(unsuited.part).error(None, f"On every variant that was tried: {reason}.")
        if self.draws_matrix or isinstance(unsuited.cause, Redraw):
            reason = f"No system with these settings suits '{unsuited.part.type}': {reason}"
        return self._place_of(unsuited.part).error(None, f"{reason}.")

    @property
    def is_by_kind(self) -> bool:
        """A bank that asks for no answer on some sheets asks for two kinds."""
        return self.recipe.drawing == 2 and self.recipe.solvable != "sometimes"

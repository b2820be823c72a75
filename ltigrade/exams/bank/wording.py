"""A question as its sheet words it: shared givens once, and the instructor's own statements filled in."""

from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple

from ltigrade.errors import InputError
from ltigrade.exams.bank.settings import Place
from ltigrade.exams.bank.statements import Filling, fill_statement, placeholders
from ltigrade.exams.exam import Part, Question
from ltigrade.notation.style import Style
from ltigrade.notation.tree import Items, Name, Node, Relation, Words
from ltigrade.problems.givens.given import Given
from ltigrade.problems.givens.written import Written
from ltigrade.problems.solutions.solution import Block, Display, Paragraph
from ltigrade.problems.solutions.styling import Lettering

_LET = Paragraph(("Let",))


class Wording(NamedTuple):
    lead: tuple[Block, ...]
    parts: dict[str, tuple[Block, ...]]  # by part id


def word_question(question: Question, style: Style, place: Place | None = None) -> Wording:
    """Raises `InputError`, naming the `place`, if a statement cannot be filled in."""
    place = place or Place(f"Problem '{question.id}'")
    parts = [_PartWording(part, question, style) for part in question.parts]
    uses = Counter(item for part in parts for item in part.givens.items())
    meanings = Counter(name for name, _ in uses)
    shared = {
        name: formula
        for (name, formula), count in uses.items()
        if meanings[name] == 1 and count >= min(2, len(parts))
    }
    # The opening is that of a part which needs just the shared givens, and says most about them.
    openings = [part.context for part in parts if part.givens == shared and part.context]
    opening = max(openings, key=_formula_count, default=None)
    lead: tuple[Block, ...] = ()
    if question.statement:
        fillings: dict[str, Filling] = {}
        for part in reversed(parts):
            fillings |= part.values
        lead = _filled(question.statement, fillings, place)
    if shared and question.statement and not question.statement.rstrip().endswith((".", "?", "!", ".$$")):
        lead += _displayed(shared)  # the statement breaks off, so it leads to the givens itself
    elif shared:
        lead += (opening or _LET, *_displayed(shared))
    said = [opening] if shared else []
    worded = {}
    assumed = [part.assumed for part in parts]
    common = assumed[0] if len(parts) > 1 and len(set(assumed)) == 1 else None
    lead += (common,) if common else ()
    for part in parts:
        own = {name: formula for name, formula in part.givens.items() if name not in shared}
        worded[part.id] = (*part.preamble(own, said), *part.task(place.within(f"part '{part.id}'")))
        worded[part.id] += (part.assumed,) if part.assumed and not common else ()
        said.append(part.context)
    return Wording(lead, worded)


class _PartWording:
    def __init__(self, part: Part, question: Question, style: Style) -> None:
        self.id = part.id
        self._part, self._question, self._style = part, question, style
        self._problem = part.problem
        self.context = self._problem.context(style)
        self.assumed = self._problem.assumed(style)
        self._formulas = self._problem.given_formulas(style)
        self._mentioned = placeholders(part.statement)
        self.values = self._values() if question.statement or part.statement else {}
        stated = {name for name in placeholders(question.statement) if self._is_as_stated(name)}
        left_out = stated | self._mentioned | set(part.hide) | self._derived()
        self.givens = {name: formula for name, formula in self._formulas.items() if name not in left_out}
        if part.statement and "task" not in self._mentioned:
            # The standard task would have named these, and the instructor's wording does not.
            self.givens |= {
                given.name: Relation(
                    (Name("lambda") if given.name == "eigenvalue" else Words(given.name), node), ("=",)
                )
                for given in self._problem.type.takes
                if not given.shown and given.name in part.given and given.name not in left_out
                if not isinstance(node := self.values[given.name], Paragraph)
            }

    def _values(self) -> dict[str, Filling]:
        """What each placeholder stands for."""
        problem_type, story = self._problem.type, self._question.values
        own = Written(problem_type.takes, self._part.given, problem_type.needs.time == "discrete")
        numbers = Written(tuple(Given(name, "number", name) for name in story), story, False)
        lettering = Lettering(self._style, own.parameters)
        return {name: lettering.formula(tree) for name, tree in (numbers.trees | own.trees).items()}

    def _is_as_stated(self, name: str) -> bool:
        """The problem's statement shows the first part's value of a given, and a later part may differ."""
        texts = [part.given[name] for part in self._question.parts if name in part.given]
        return bool(texts) and self._part.given.get(name) == texts[0]

    def _derived(self) -> set[str]:
        """The matrices of a story that another part asks for. Printed, they would give it away."""
        return {
            field.name
            for other in self._question.parts
            if self._question.values
            for field in other.problem.fields
            if field.name in self._formulas
            and field.name not in other.given
            and other.problem.key()[field.name] == self._part.given[field.name]
        }

    def preamble(self, own: Mapping[str, Node], said: list[Paragraph | None]) -> tuple[Block, ...]:
        """The sentence that leads to this part's own givens, and those."""
        context = self.context
        if own:
            return (context or _LET, *_displayed(own))
        has_own_words = self._question.statement or self._part.statement
        if context is None or context in said or has_own_words or not _formula_count(context):
            return ()
        # The sentence still says what kind of system this is, so it gets an ending.
        symbols = [formula.sides[0] for formula in self._formulas.values() if isinstance(formula, Relation)]
        last = context.runs[-1]
        verb = (" is", " are")[len(symbols) > 1] * (isinstance(last, str) and last.endswith("where"))

        return (Paragraph((*context.runs, " ", Items(tuple(symbols)), f"{verb} as above.")),)

    def task(self, place: Place) -> tuple[Block, ...]:
        task = self._problem.task(self._part.method, self._style)
        if not self._part.statement:
            return (task,)
        return _filled(self._part.statement, {**self.values, "task": task}, place)


def _filled(statement: str, fillings: Mapping[str, Filling], place: Place) -> tuple[Block, ...]:
    try:
        return fill_statement(statement, fillings)
    except InputError as error:
        raise place.error("statement", error) from None


def _displayed(formulas: Mapping[str, Node]) -> tuple[Block, ...]:
    listed = tuple(formulas.values())
    return (Display(Items(listed) if len(listed) > 1 else listed[0]),)


def _formula_count(paragraph: Paragraph) -> int:
    return sum(not isinstance(run, str | Name) for run in paragraph.runs)

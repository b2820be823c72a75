"""A question as its sheet words it: shared givens once, and the instructor's own statements filled in."""

import dataclasses
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from copy import copy
from dataclasses import dataclass
from typing import NamedTuple

from ltigrade.errors import InputError
from ltigrade.exams.bank.settings import Place
from ltigrade.exams.exam import Part, Question
from ltigrade.notation.style import Style
from ltigrade.notation.tree import Apply, Items, Markup, Name, Node, Product, Relation, Sum, Words, letters_in
from ltigrade.notation.write.plain import to_plain
from ltigrade.problems.formulas.reading import read_formula
from ltigrade.problems.givens.given import Given
from ltigrade.problems.givens.written import Written
from ltigrade.problems.problem import Problem
from ltigrade.problems.solutions.prose import say
from ltigrade.problems.solutions.solution import Block, Paragraph
from ltigrade.problems.solutions.statements import Filling, fill_statement, placeholders
from ltigrade.problems.solutions.styling import Lettering
from ltigrade.problems.solutions.writing import side_by_side

_LET = Paragraph(("Let",))
_SEVERAL = Paragraph(("Choose every option that is right.",))


class Wording(NamedTuple):
    lead: tuple[Block, ...]
    parts: dict[str, tuple[Block, ...]]  # by part id


def word_question(question: Question, style: Style, place: Place | None = None) -> Wording:
    """Raises `InputError`, naming the `place`, if a statement cannot be filled in."""
    place = place or Place(f"Problem '{question.id}'")
    seen: dict[tuple[str, str], Node] = {}
    parts = [_PartWording(part, question, style, seen) for part in question.parts]
    lead: tuple[Block, ...] = ()
    if question.statement:
        fillings: dict[str, Filling] = {}
        for part in reversed(parts):
            fillings |= part.values
        lead = _filled(question.statement, fillings, place)
    opener, shared = _opening(parts)
    told = _Told(printed=dict(shared))
    if question.statement:
        told.introduced.append(opener or parts[0])
        lead += _after_statement(question.statement, lead, opener, shared)
    elif shared:
        lead += (*told.leading(opener, shared, len(parts) > 1), *_displayed(shared))
    assumed = [part.assumed for part in parts]
    common = assumed[0] if len(parts) > 1 and len(set(assumed)) == 1 else None
    lead += (common,) if common else ()
    worded = {}
    for part in parts:
        own = {name: formula for name, formula in part.givens.items() if name not in shared}
        preamble = told.preamble(part, own, by_instructor=bool(question.statement))
        worded[part.id] = (*preamble, *part.task(place.within(f"part '{part.id}'")))
        worded[part.id] += (part.assumed,) if part.assumed and not common else ()
    return Wording(lead, worded)


def figure_note(question: Question) -> tuple[Block, ...]:
    """In place of the figure, where no picture can be shown."""
    return (Paragraph((f"The figure of this problem is the file {question.figure}.",)),) * bool(
        question.figure
    )


def without_options(blocks: Iterable[Block], posed: Problem, style: Style) -> tuple[Block, ...]:
    """A part's wording, for a form that lists the options of a multiple choice by itself."""
    options = posed.options(style)
    return tuple(block for block in blocks if block not in options)


def withheld_givens(question: Question, part: Part) -> set[str]:
    """Those of a part's givens that the sheet does not show."""
    mentioned = placeholders(question.statement) | placeholders(part.statement)
    return (set(part.hide) | _derived(question, part)) - mentioned


def _derived(question: Question, part: Part) -> set[str]:
    """The matrices of a story or a linearization that another part asks for, and would give away."""
    return {
        field.name
        for other in question.parts
        if question.values or other.problem.type.needs.nonlinear
        for field in other.problem.fields
        if field.name in part.given
        and field.name not in other.given
        and other.problem.key()[field.name] == part.given[field.name]
    }


class _PartWording:
    def __init__(
        self, part: Part, question: Question, style: Style, seen: dict[tuple[str, str], Node]
    ) -> None:
        """`seen` holds the earlier parts' formulas, so that a given which is printed alike counts as one."""
        self.id = part.id
        self._part, self._question, self._style = part, question, style
        self._problem = part.problem
        self.context = self._problem.context(style)
        runs = self.context.runs if self.context else ()
        self.model = tuple(run for run in runs if isinstance(run, Relation) and letters_in(run.sides[-1]))
        self.discrete = self._problem.instances[0].given.discrete
        self.assumed = self._problem.assumed(style)
        formulas = self._problem.given_formulas(style).items()
        self.formulas = {name: seen.setdefault((name, to_plain(node)), node) for name, node in formulas}
        self._mentioned = placeholders(part.statement)
        self.values = self._values() if question.statement or part.statement else {}
        stated = {name for name in placeholders(question.statement) if self._is_as_stated(name)}
        left_out = stated | self._mentioned | set(part.hide) | _derived(question, part)
        self.givens = {name: formula for name, formula in self.formulas.items() if name not in left_out}
        self.is_standard = not part.statement or "task" in self._mentioned
        # A context leads to all the givens, so it is out of place once the instructor deals with some.
        self.is_whole = self.givens == self.formulas
        self.bare_premise = self._problem.premise((), style)  # that which the context holds
        others = {name for other in question.parts if other is not part for name in other.given}
        self.premise = self._problem.premise(others, style) if self.is_standard else None
        if not self.is_standard:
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
        story, drawn = self._question.values, self._question.drawn
        numbers = Written(tuple(Given(name, "number", name) for name in story), story, False).trees
        wanted = placeholders(self._question.statement) | self._mentioned
        numbers |= dict.fromkeys(drawn, Words(""))  # only for advice on a misspelt one
        numbers |= {name: read_formula(text) for name, text in drawn.items() if name in wanted}
        lettering = Lettering(self._style, self._problem.parameters)
        values = {name: lettering.formula(tree) for name, tree in numbers.items()}
        return {**values, **self._problem.fillings(self._style)}

    def _is_as_stated(self, name: str) -> bool:
        """The problem's statement shows the first part's value of a given, and a later part may differ."""
        texts = [part.given[name] for part in self._question.parts if name in part.given]
        return bool(texts) and self._part.given.get(name) == texts[0]

    def covers(self, other: "_PartWording") -> bool:
        """Whether this model holds the other's equations, as x' = Ax + Bu holds x' = Ax."""
        if not other.model:
            return self.context == other.context
        return all(
            any(mine.sides[0] == theirs.sides[0] and _terms(theirs) <= _terms(mine) for mine in self.model)
            for theirs in other.model
        )

    def task(self, place: Place) -> tuple[Block, ...]:
        task = self._problem.task(self._part.method, self._style)
        if not self._part.statement:
            return (task,)
        stated = _filled(self._part.statement, {**self.values, "task": task}, place)
        several = [_SEVERAL] * any(field.several for field in self._problem.fields)
        return (*stated, *several, *self._problem.options(self._style))


@dataclass
class _Told:
    """What a sheet has said so far of a problem, so that nothing is said twice."""

    printed: dict[str, Node]
    introduced: list[_PartWording] = dataclasses.field(default_factory=list)
    premises: set[Paragraph | None] = dataclasses.field(default_factory=set)

    def leading(
        self, part: _PartWording | None, givens: Mapping[str, Node], for_all: bool = False
    ) -> tuple[Block, ...]:
        """The words before the givens of a system that is new to the reader."""
        if part is None or part.context is None:
            return (_LET,)
        self.introduced.append(part)
        if not part.is_whole:
            return (_modelled(part, givens),)
        if for_all and part.bare_premise and part.model and part.givens != givens:
            # Its premise, such as being at rest, need not hold for the other parts.
            return (_introduction(part.model),)
        self.premises.add(part.bare_premise)
        return (part.context,)

    def preamble(self, part: _PartWording, own: Mapping[str, Node], by_instructor: bool) -> tuple[Block, ...]:
        """All that stands between the problem's lead and a part's task."""
        if by_instructor:
            is_known = not part.is_standard or not part.model or self._knows_time_of(part)
        else:
            is_known = any(earlier.covers(part) for earlier in self.introduced)
        blocks: tuple[Block, ...] = ()
        if own:
            # With no model, a context only introduces the matrix, which may stand above already.
            is_said = is_known or (not part.model and "A" in part.givens.keys() - own.keys())
            blocks = (*((_LET,) if is_said else self.leading(part, own)), *_displayed(own))
        elif part.model and part.is_standard and not is_known:
            self.introduced.append(part)
            above = [f.sides[0] for f in part.formulas.values() if isinstance(f, Relation) and self._shows(f)]
            text = "Consider the system {model}{above?, with {above} as above}."
            blocks = (say(text, model=Items(part.model), above=Items(tuple(above)) if above else None),)
        self.printed |= own
        if part.premise and part.premise not in self.premises:
            blocks = (part.premise, *blocks) if is_known else (*blocks, part.premise)
        return blocks

    def _shows(self, formula: Node) -> bool:
        return formula in self.printed.values()

    def _knows_time_of(self, part: _PartWording) -> bool:
        return any(not earlier.model or earlier.discrete == part.discrete for earlier in self.introduced)


def _opening(parts: Sequence[_PartWording]) -> tuple[_PartWording | None, dict[str, Node]]:
    """The part whose context opens the problem, and the givens that are printed there."""
    uses = Counter(item for part in parts for item in part.givens.items())
    meanings = Counter(name for name, _ in uses)
    alike = {name: formula for name, formula in uses if meanings[name] == 1}
    shared = {name: formula for name, formula in alike.items() if uses[name, formula] >= min(2, len(parts))}
    able = [part for part in parts if part.context and shared.keys() <= part.givens.keys()]
    modelled = [part for part in able if part.model]
    if shared and modelled:
        # The fullest form of the first model, with all its matrices, so that no part has to state it again.
        kin = [part for part in modelled if _are_akin(part.model[0], modelled[0].model[0])]
        opener = _fullest(kin)
        named = _coefficients(opener.model)
        matrices = {name for part in kin for name, f in part.givens.items() if _left_side(f) in named}
        if matrices <= alike.keys() and (opener.givens == shared or len(kin) > 1):
            return opener, {name: f for name, f in alike.items() if name in shared or name in matrices}
    plain = [part for part in able if part.givens == shared]
    return max(plain, key=lambda part: len(part.model), default=None), shared


def _are_akin(one: Relation, other: Relation) -> bool:
    return one.sides[0] == other.sides[0] and (_terms(one) <= _terms(other) or _terms(other) <= _terms(one))


def _fullest(kin: Sequence[_PartWording]) -> _PartWording:
    """The part whose model holds all the others', or a stand-in where one has B and another has C."""
    if whole := next((part for part in kin if all(map(part.covers, kin))), None):
        return whole
    largest: dict[Node, Relation] = {}
    for equation in (equation for part in kin for equation in part.model):
        rival = largest.get(equation.sides[0], equation)
        largest[equation.sides[0]] = max(rival, equation, key=lambda each: len(_terms(each)))
    joined = copy(kin[0])
    joined.model = tuple(largest.values())
    joined.context, joined.bare_premise = _introduction(joined.model), None
    joined.is_whole = all(part.is_whole for part in kin)
    return joined


def _introduction(model: tuple[Relation, ...]) -> Paragraph:
    return say("Consider the system {model} with", model=Items(model))


def _after_statement(
    statement: str, blocks: Sequence[Block], opener: _PartWording | None, shared: Mapping[str, Node]
) -> tuple[Block, ...]:
    """The shared givens that an instructor's statement leaves out."""
    if not shared:
        return ()
    if not statement.rstrip().endswith((".", "?", "!", ".$$")):
        return _displayed(shared)  # the statement breaks off, so it leads to the givens itself
    formulas = [run for b in blocks for run in (b.runs if isinstance(b, Paragraph) else (b.formula,))]
    has_equation = any(
        isinstance(f, Relation) or (isinstance(f, Markup) and "=" in f.latex) for f in formulas
    )
    needs_model = opener and opener.is_standard and not has_equation
    return (_modelled(opener, shared) if opener and needs_model else _LET, *_displayed(shared))


def _modelled(part: _PartWording, givens: Mapping[str, Node]) -> Paragraph:
    """A matrix means nothing without its equation, which also says whether time is discrete."""
    functions = (right.function for each in part.model if isinstance(right := each.sides[-1], Apply))
    named = {*_coefficients(part.model), *functions, *(each.sides[-1] for each in part.model)}
    if part.is_standard and named & {_left_side(formula) for formula in givens.values()}:
        return say("The model is {model}, with", model=Items(part.model))
    return _LET


def _terms(equation: Relation) -> set[Node]:
    right = equation.sides[-1]
    return set(right.terms) if isinstance(right, Sum) else {right}


def _coefficients(model: Iterable[Relation]) -> set[Node]:
    """A and B of x' = Ax + Bu."""
    return {term.factors[0] for equation in model for term in _terms(equation) if isinstance(term, Product)}


def _left_side(formula: Node) -> Node:
    return formula.sides[0] if isinstance(formula, Relation) else formula


def _filled(statement: str, fillings: Mapping[str, Filling], place: Place) -> tuple[Block, ...]:
    try:
        return fill_statement(statement, fillings)
    except InputError as error:
        raise place.error("statement", error) from None


def _displayed(formulas: Mapping[str, Node]) -> tuple[Block, ...]:
    return (side_by_side(formulas.values()),)

"""The tables and keys of a bank file. Users' banks depend on every name here."""

from typing import Annotated, Any, Literal, TypeAlias

from msgspec import Meta, Struct, field

from ltigrade.generator.recipe import Recipe, Rules
from ltigrade.grading.options import Ask, Share
from ltigrade.notation.style import Style

FORMAT = 1
MAX_CHARACTERS = 200_000
MAX_PROBLEMS = 100
MAX_PARTS = 26
MAX_PARTS_IN_ALL = 300

TomlTable: TypeAlias = dict[str, Any]
Line: TypeAlias = Annotated[str, Meta(max_length=200)]
Prose: TypeAlias = Annotated[str, Meta(max_length=5_000)]
Points: TypeAlias = Annotated[float, Meta(ge=0, le=10_000)]


class MistakeTable(Struct, frozen=True, kw_only=True):
    answer: Any
    hint: Prose = "This is a typical mistake."
    credit: Share | None = None


class ChoiceTable(Struct, frozen=True, kw_only=True):
    text: Annotated[str, Meta(min_length=1, max_length=1_000)] | int | float
    correct: bool | Prose = False
    hint: Prose | None = None


class RubricTable(Struct, frozen=True, kw_only=True):
    text: Prose
    points: Points


class PartTable(Struct, frozen=True, kw_only=True):
    type: Line
    id: Line | None = None
    points: Points = 1.0
    method: Line | None = None
    ask: Ask = ()
    statement: Prose | None = None
    given: TomlTable = field(default_factory=dict)
    hide: tuple[Line, ...] = ()
    options: TomlTable = field(default_factory=dict)
    credit: TomlTable = field(default_factory=dict)
    # Of own questions.
    answer: Any = None
    compare: Literal["equal", "up_to_scale", "same_span", "any_order"] | None = None
    satisfies: Prose | None = None
    unit: Annotated[str, Meta(max_length=20)] | None = None
    symbol: Line | None = None
    mistakes: list[TomlTable] = field(default_factory=list)
    choice: list[TomlTable] = field(default_factory=list)
    shuffle: bool = True
    rubric: list[TomlTable] = field(default_factory=list)
    space: Line | None = None
    solution: Prose | None = None


class ProblemTable(Recipe, frozen=True, kw_only=True):
    id: Line | int | None = None
    title: Line | None = None
    statement: Prose | None = None
    pool: Line | None = None
    plots: bool | None = None
    figure: Line | None = None
    draw: TomlTable = field(default_factory=dict)
    let: TomlTable = field(default_factory=dict)
    require: Prose | Annotated[tuple[Prose, ...], Meta(max_length=20)] = ()
    given: TomlTable = field(default_factory=dict)
    hide: tuple[Line, ...] = ()
    options: TomlTable = field(default_factory=dict)
    credit: TomlTable = field(default_factory=dict)
    part: list[TomlTable] = field(default_factory=list)


class PoolTable(Struct, frozen=True, kw_only=True):
    id: Line
    draw: Annotated[int, Meta(ge=1, le=MAX_PROBLEMS)] = 1


class BankTable(Struct, frozen=True, kw_only=True):
    format: int = FORMAT
    title: Line = ""
    course: Line = ""
    description: Line = ""
    instructions: Prose = ""
    paper: Literal["a4", "letter"] = "a4"
    plots: bool = False
    drawing: Rules | None = None
    templates: Line | None = None
    notation: Style = field(default_factory=Style)
    options: TomlTable = field(default_factory=dict)
    credit: TomlTable = field(default_factory=dict)
    pool: list[TomlTable] = field(default_factory=list)
    problem: list[TomlTable] = field(default_factory=list)

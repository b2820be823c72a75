"""The chosen reading of a field's text, and the others that it may have. Neither depends on the key."""

import re
from collections.abc import Iterator
from contextlib import suppress
from math import pi

from flint import fmpq
from msgspec.structs import replace

from ltigrade.algebra.forms.modes import OutsideFamily
from ltigrade.algebra.limits import MAX_DIALECT
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.scalars import to_complex
from ltigrade.errors import PastLimit, Unreadable
from ltigrade.grading.answers import Misfit, Reading, Scope
from ltigrade.grading.fields import Field
from ltigrade.grading.reading.labels import as_symmetric, refuse_other_quantities, refuse_remarks
from ltigrade.grading.reading.words import (
    is_none,
    polynomial_letter,
    read_partitions,
    without_comparison,
    without_endless_zeros,
    words_of,
)
from ltigrade.notation.express import express
from ltigrade.notation.read.doubts import Doubts
from ltigrade.notation.read.matrices import Spacing
from ltigrade.notation.read.reading import Parsed, parse
from ltigrade.notation.read.setting import Setting
from ltigrade.notation.tree import (
    Call,
    Grid,
    Name,
    Neg,
    Node,
    Number,
    Power,
    Product,
    Quotient,
    Sum,
    Words,
    transform,
    walk,
)
from ltigrade.notation.write.plain import to_plain

_DEGREES = r"[°º˚]|\^\{?\\circ\}?|(?<![A-Za-z])\\?deg(?:rees?)?\b"
_TIGHT_COMMA = r"\d,\d"
# These would be read without complaint, and as something else. For a quick scan, each starts with a plain
# character.
_DIALECT = re.compile(
    r"δ(?:_\{?-?\d|[₀-₉₋]|-[12])|delta\}?(?:_\{?-?\d|[₀-₉₋])|\\(?<=[\d.]\\)(?:overline|bar)|\\(?<=\d\\)dot"
    r"|>\s*\||\[1\] |I(?<!\wI)m\b|Vector|Asin|Acos|ᴇ|⁻[0-9.]|e_?\{?[1-8]\b"
)
# In a formula of the shape due, only these are in doubt: 2.5 e-3, 0.8(3), x₁(0), u₀(t), and a last remark.
_MAY_DIFFER = (
    r"\.\d*(?: ?\*?(?:[eE]|10)|\(\d+\))|,\d*\(\d+\)|\(0\)|u_?\{?[01₀₁]|δ_?\{?[01₀₁]|delta_"
    r"| \(.*\)\W*\Z|A\]?\W*\Z"
)


def _setting(text: str, field: Field, scope: Scope, decimal_comma: bool) -> Setting:
    square = field.kind == "matrix" and field.shape[0] == field.shape[1]
    setting = Setting(
        variable=field.variable,
        parameters=frozenset(scope.names) - {"A"},
        matrix_name="A" in scope.names,
        size=field.shape[0] if square and field.shape[0] > 1 else scope.size,
        square=square,
        listing="values" if field.kind == "list" else "vectors" if field.kind == "vectors" else None,
        polynomial=field.kind == "polynomial",
        decimal_comma=decimal_comma,
        longest=field.longest,
        start=to_complex(scope.origin).real,
    )
    if field.kind == "general":
        from ltigrade.grading.reading.free_letters import free_letters

        constants = free_letters(text, (*"tnxyz", field.variable or "t"))
        return replace(
            setting, parameters=frozenset({*(setting.parameters or ()), *constants}), matrix_name=False
        )
    return replace(setting, variable=polynomial_letter(text, setting)) if setting.polynomial else setting


def evaluated(parsed: Parsed, field: Field, setting: Setting, scope: Scope) -> Reading:
    refuse_other_quantities(parsed.labels, field, setting)
    tree = as_symmetric(parsed.tree, parsed.labels, field.shape[0]) if field.symmetric else parsed.tree
    reading = Reading(field, tree, setting.variable, parsed.list_of_rows, parsed.has_decimals)
    try:
        try:
            value = reading.value_in(scope)
        except OutsideFamily:
            reading.value_in(scope, at=fmpq(11) if field.variable == "k" else fmpq(42, 41))  # shows the shape
            return reading
    except Misfit as misfit:
        refuse_remarks(parsed.labels, reading := replace(reading, misfit=misfit.message))
        return reading
    refuse_remarks(parsed.labels, reading)
    if field.chain and parsed.list_of_rows and isinstance(value, list) and len(value) == field.shape[0]:
        columns = Matrix.beside(value)
        if columns != columns.transpose():
            lists = [
                ", ".join(to_plain(express(v)) for v in m.columns()) for m in (columns, columns.transpose())
            ]
            raise Unreadable(
                f"This could mean {lists[0]} or {lists[1]}. Write the one you mean.", 0, tuple(lists)
            )
    return replace(reading, value=value)


def _layouts(text: str, setting: Setting) -> list[tuple[Setting, Spacing]]:
    """The ways in which spaces and commas may part entries, the usual one first."""
    needs = {Spacing.SQUARE_BRACKETS: "", Spacing.WRAPPED: "\n", Spacing.DOUBLE: "  "}
    spaced = text.replace("\n", " \n")
    layouts = [(setting, spacing) for spacing in Spacing if needs.get(spacing, " ") in spaced]
    if "[[" in text and re.search(r"\] *\r?\n *\[", text):  # in NumPy's rows, a line break is only a wrap
        layouts.sort(key=lambda layout: layout[1] is not Spacing.WRAPPED)
    if setting.decimal_comma and re.search(_TIGHT_COMMA, text):
        layouts.append((replace(setting, decimal_comma=False), Spacing.SQUARE_BRACKETS))
    return layouts


def _coefficient_vectors(text: str, field: Field, setting: Setting, scope: Scope) -> list[Reading]:
    """A polynomial as MATLAB and NumPy keep it, from the highest power down; then from the lowest up."""
    listing = replace(setting, variable=None, polynomial=False, listing="values")
    try:
        parsed = parse(text, listing) if re.search(r"[\[\n,;]|\d +\d", text) else None
    except Unreadable:
        return []
    if (
        not parsed
        or not isinstance(grid := parsed.tree, Grid)
        or 1 not in (len(grid.rows), len(grid.rows[0]))
    ):
        return []
    cells, x = [cell for row in grid.rows for cell in row], Name(setting.variable or "x")

    def polynomial(rising: list[Node]) -> Reading:
        terms = [Product((c, Power(x, Number(str(n))))) if n else c for n, c in enumerate(rising)]
        return evaluated(parsed._replace(tree=Sum(tuple(terms[::-1]))), field, setting, scope)

    return [polynomial(cells[::-1]), polynomial(cells)]


def read_formula(text: str, field: Field, setting: Setting, scope: Scope) -> Reading:
    """Spaces part entries as usual, unless only another way gives the shape due."""
    if setting.polynomial and (vectors := _coefficient_vectors(text, field, setting, scope)):
        return vectors[0]
    outcomes: list[Reading | Unreadable] = []
    for tried, spacing in _layouts(text, setting):
        try:
            parsed = parse(text, tried, spacing)
            reading = replace(
                evaluated(parsed, field, tried, scope), source=(text, tried, spacing, parsed.doubts)
            )
        except PastLimit:
            raise
        except Unreadable as obstacle:
            if obstacle.readings and not outcomes:
                raise
            outcomes.append(obstacle.with_traceback(None))  # whose frames would hold all the tokens
        else:
            if not reading.misfit:
                return reading
            outcomes.append(reading)
    if not setting.decimal_comma:
        _refuse_decimal_comma(text, field, replace(setting, decimal_comma=True), scope)
    if isinstance(outcomes[0], Unreadable):
        raise outcomes[0]
    return outcomes[0]


def _refuse_decimal_comma(text: str, field: Field, setting: Setting, scope: Scope) -> None:
    """`0,5` where one number is due is a way of writing, and no mistake in the mathematics."""
    if not (comma := re.search(_TIGHT_COMMA, text)):
        return
    try:
        fits = not evaluated(parse(text, setting), field, setting, scope).misfit
    except Unreadable:
        return
    if fits:
        pointed = re.sub(r"(?<=\d),(?=\d)", ".", text)
        message = (
            "A comma parts entries here. Write a decimal with a point, and thousands with nothing between."
        )
        raise Unreadable(message, comma.start() + 1, (pointed,))


def _without_unit(text: str, unit: str) -> str:
    """Every character keeps its place."""
    own = rf"(?<![A-Za-z])(?:\\(?:text|mathrm)\{{ ?{re.escape(unit)}\}}|\\?{re.escape(unit)})\.?\s*\Z"
    return re.sub(_DEGREES if re.fullmatch(_DEGREES, unit) else own, lambda found: " " * len(found[0]), text)


def denies(text: str, field: Field) -> bool:
    if not field.denial or not re.search(r"[A-Za-z]{3}|[∅∄]", text):
        return False
    from ltigrade.grading.reading.denials import is_denial

    return is_denial(text, field.denial)


def _read_words(text: str, field: Field) -> Reading | None:
    """None if the text is to be read as mathematics."""
    if field.kind == "text":
        return Reading(field, Words(text), value=text)
    if denies(text, field):
        return Reading(field, Words(field.denial), value=field.denial)
    if field.lettered:
        from ltigrade.grading.reading.options import read_letters

        letters = read_letters(text, field)
        return Reading(field, Words(letters), value=letters)
    if field.kind == "choice":
        from ltigrade.grading.reading.choices import read_choice

        choice = read_choice(text, field)
        return Reading(field, Words(choice), value=choice)
    if field.kind == "partitions":
        partitions = read_partitions(text)
        return Reading(field, express(partitions), value=partitions)
    if field.kind in ("list", "vectors") and is_none(text):
        return Reading(field, Words("none"), value=[])
    return None


def read_field(text: str, field: Field, scope: Scope, decimal_comma: bool = False) -> Reading:
    """Raises `Unreadable`. Dialects and words load only for the answers that need them."""
    if in_words := _read_words(text, field):
        return in_words
    if field.kind == "condition":
        from ltigrade.grading.reading.conditions import read_condition

        return read_condition(text, field, scope, decimal_comma)
    text = _without_unit(text, field.unit) if field.unit else text
    if field.kind == "points":
        from ltigrade.grading.reading.points import read_points

        return read_points(text, field, scope, decimal_comma)
    if field.kind == "general":
        from ltigrade.grading.reading.free_letters import bare_general_solution

        text = bare_general_solution(text)
    text = without_endless_zeros(text) if field.listed else text
    if field.whole and field.kind == "number":
        text = field.synonyms.get(words_of(text)) or without_comparison(text)
    setting = _setting(text, field, scope, decimal_comma)
    outcome: Reading | Unreadable
    try:
        outcome = read_formula(text, field, setting, scope)
    except PastLimit:
        raise
    except Unreadable as obstacle:
        outcome = obstacle.with_traceback(None)
    if isinstance(outcome, Unreadable) or outcome.misfit or _DIALECT.search(text):
        from ltigrade.grading.reading.dialect import read_dialect

        outcome = read_dialect(text, field, setting, scope, outcome)
    if isinstance(outcome, Unreadable):
        raise outcome
    return outcome


def _in_degrees(node: Node) -> Node:
    """A sinusoid whose phase is too large to be likely in radians, with that phase in degrees."""
    if not (type(node) is Call and node.name in ("sin", "cos") and isinstance(node.arguments[0], Sum)):
        return node

    def turned(term: Node) -> Node:
        size = term.operand if isinstance(term, Neg) else term
        is_large = isinstance(size, Number) and float(size.text) > pi
        return Product((term, Quotient(Name("pi"), Number("180")))) if is_large else term

    return replace(node, arguments=(Sum(tuple(map(turned, node.arguments[0].terms))),))


def other_readings(text: str, chosen: Reading, scope: Scope, decimal_comma: bool) -> Iterator[Reading]:
    """Those that have the shape due. Some may be the same as the chosen one."""
    field = chosen.field
    if field.kind == "condition":
        from ltigrade.grading.reading.conditions import other_conditions

        yield from other_conditions(text, field, scope, decimal_comma)
        return
    if field.may_mean:
        with suppress(Unreadable):
            others = {**field.synonyms, **field.may_mean}
            yield read_field(text, replace(field, choices=(), synonyms=others), scope)
    if field.kind == "points":
        from ltigrade.grading.reading.points import DOUBTS, read_points

        for doubt in DOUBTS:
            with suppress(Unreadable):
                if not (other := read_points(text, field, scope, decimal_comma, doubt)).misfit:
                    yield other
    if not isinstance(chosen.tree, Words) and field.kind not in ("partitions", "points"):
        yield from _other_formulas(text, chosen, scope, _setting(text, field, scope, decimal_comma))


def _other_formulas(text: str, chosen: Reading, scope: Scope, setting: Setting) -> Iterator[Reading]:
    field = chosen.field
    if setting.polynomial:
        yield from _coefficient_vectors(text, field, setting, scope)[1:]
    has_waves = setting.in_time and chosen.value is not None and re.search("sin|cos", text)
    if has_waves and any(_in_degrees(node) != node for node in walk(chosen.tree) if type(node) is Call):
        in_degrees = replace(chosen, tree=transform(chosen.tree, _in_degrees))
        yield replace(in_degrees, value=in_degrees.value_in(scope))
    tries: list[tuple[str, Setting, Spacing, Doubts]] = []
    if chosen.source:
        source, used, spacing, doubts = chosen.source
        # Where the shape is fixed and fits, a space more or less would spoil it.
        loose = bool(chosen.misfit or setting.listing)
        tries += [(source, used, spacing, turned) for turned in doubts.turns(spaces=loose)]
        if (loose and re.search(r"[^\s,;=] +[^\s=]", source)) or "\n" in source or setting.decimal_comma:
            tries += [(source, *layout, Doubts()) for layout in _layouts(source, used)]
    for source, used, spacing, turned in tries:
        with suppress(Unreadable):
            if not (other := evaluated(parse(source, used, spacing, turned), field, used, scope)).misfit:
                yield other
    if len(text) <= MAX_DIALECT and (chosen.misfit or not field.variable or re.search(_MAY_DIFFER, text)):
        from ltigrade.notation.dialects.customs import other_meanings
        from ltigrade.notation.dialects.text import plain

        for meant in (
            *([plain(text)] if re.search(r"\{[eE]\}", text) else []),
            *other_meanings(plain(text.replace("×", "x") if setting.listing else text), setting),
        ):
            with suppress(Unreadable):
                if not (other := read_field(meant, field, scope)).misfit:
                    yield other

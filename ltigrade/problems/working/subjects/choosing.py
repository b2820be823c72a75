"""What the first side of a statement may mean, and whether it can mean nothing else."""

import re
from collections.abc import Iterator
from typing import TypeAlias, cast

from ltigrade.algebra.forms.rational import Rational
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.scalars import is_zero
from ltigrade.algebra.values import Value, as_matrix, is_number
from ltigrade.grading.credit import is_half_right
from ltigrade.grading.judges.compare import Comparer
from ltigrade.notation.evaluate import Evaluated
from ltigrade.notation.tree import Call
from ltigrade.problems.quantities.eigenstructure.characteristic import Characteristic
from ltigrade.problems.quantities.eigenstructure.eigenvalues import Eigenvalues
from ltigrade.problems.quantities.eigenstructure.eigenvectors import Eigenvectors
from ltigrade.problems.types.responses.steady_state_response import SteadyState
from ltigrade.problems.working.beliefs import family_of
from ltigrade.problems.working.expressions import VARIABLES
from ltigrade.problems.working.glossary import Symbol
from ltigrade.problems.working.sides import Context, Side, with_points
from ltigrade.problems.working.subjects.eigenvectors import Eigenvector, SomeEigenvalues
from ltigrade.problems.working.subjects.gains import Angle, SteadyOutput
from ltigrade.problems.working.subjects.instants import Instant
from ltigrade.problems.working.subjects.jacobians import jacobians
from ltigrade.problems.working.subjects.values import Expression, Named, Subject

Meaning: TypeAlias = tuple[Subject, list[Side]]  # with the sides that give its value

_SEVERAL = re.compile(r"(\D+)\d(?:,\D*\d)+")


def meanings(sides: list[Side], context: Context) -> Iterator[Meaning]:
    """The likeliest first."""
    (first, *rest), names = sides, context.names
    name, variable = first.atom or ("", None)
    if name in names.parameters:
        return
    if eigenvalues := _eigenvalues(sides, context):
        yield eigenvalues
        return
    yield from ((subject, rest) for subject in jacobians(first.label, rest[-1], context))
    symbols = names.symbols(first.label)
    is_label = symbols and name and name not in names.given.named | names.own
    is_new = variable and not names.variable_of(name)  # w(t) is no product
    found = None if is_label or is_new or name in VARIABLES else first.evaluated(context, context.truth)
    for symbol in symbols if name or found is None else ():
        is_vector = symbol.quantity is Eigenvectors or (symbol.field.chain and bool(symbol.place))
        values = _without_zero(rest, symbol.field.kind == "polynomial")
        if name and symbol.quantity.counts_from_zero and not is_zero(context.origin):
            yield Named(context._replace(from_zero=True), symbol), values
        kind = Eigenvector if is_vector else SteadyOutput if symbol.quantity is SteadyState else Named
        yield kind(context, symbol), values
    instant = Instant.of(first.label, context)
    if instant and not symbols:
        yield instant, rest
    if found:
        yield from _as_expression(first, rest, context, found[0], bool(found[1].doubts))
    if instant and symbols:
        yield instant, rest


def _as_expression(
    first: Side, rest: list[Side], context: Context, value: Evaluated, doubtful: bool
) -> Iterator[Meaning]:
    is_curve = family_of(value) is not None and not isinstance(value, Matrix)
    if is_curve and not first.used and all(side.letters <= context.names.given.parameters for side in rest):
        yield from _equation(first, value, rest, context)
        return
    if family_of(value) is Rational and not any(side.letters & VARIABLES for side in (first, *rest)):
        doubtful |= any(map(context.names.variable_of, first.used))  # GH = 2 may be its value at some point
    is_angle = isinstance(first.tree, Call) and first.tree.name == "arg" and is_number(value)
    subject = (Angle if is_angle else Expression)(context, first, value, doubtful)
    if family_of(value) and not is_zero(context.origin) and not subject.named:
        # Such as e^{At}, which is known by its value in the time since the start.
        early = context._replace(from_zero=True)
        if not any(map(context.names.variable_of, first.used)) and (
            found := first.evaluated(early, context.truth)
        ):
            subject = Expression(early, first, found[0], doubtful)
    yield subject, _without_zero(rest, is_curve)
    if (
        "lambda" in first.label
        and context.written.eigenvalue is not None
        and "lambda" not in rest[-1].letters
    ):
        context = context._replace(letters={"lambda": context.written.eigenvalue})
        if found := first.evaluated(context, context.truth):
            yield Expression(context, first, found[0], bool(found[1].doubts)), rest


def _without_zero(sides: list[Side], is_curve: bool) -> list[Side]:
    """The end of p(λ) = λ² - 4 = 0 is an equation to solve."""
    return sides[:-1] if is_curve and sides[-1].label == "0" else sides


def _eigenvalues(sides: list[Side], context: Context) -> Meaning | None:
    """One statement may have several of their labels: λ1 = λ2 = 3, or λ1,2 = -1 ± i."""
    numbers: list[int] = []
    found: Symbol | None = None
    for count, side in enumerate(sides):
        several = _SEVERAL.fullmatch(side.label)
        symbols = context.names.symbols(f"{several[1]}1" if several else side.label)
        symbol = next((each for each in symbols if each.quantity is Eigenvalues), None)
        if symbol is None or count == len(sides) - 1 or side.label in context.names.solved:
            rest = sides[count:]
            if len(numbers) == 1:  # λ1 = 4,56 is one number
                rest = [Side(with_points(x.text), context.names) if "," in x.text else x for x in rest]
            return (SomeEigenvalues(context, found, numbers), rest) if found else None
        found = found or symbol
        numbers += [int(digit) - 1 for digit in re.findall(r"\d", side.label)]
    return None


def _equation(left: Side, value: Evaluated, rest: list[Side], context: Context) -> Iterator[Meaning]:
    """λ² - 4 = 0 is no identity. It may be the characteristic equation."""
    for symbol in context.names.glossary.formulas:
        if symbol.quantity is Characteristic and rest[-1].label == "0" and isinstance(value, Rational):
            leading = value.numerator.leading
            is_whole = value.numerator.degree == context.names.size and "lambda" in left.label
            is_whole &= Comparer().equal(leading * leading, Rational.lift(1))
            yield Named(context, symbol._replace(firm=is_whole)), [left]


def is_firm(subject: Subject, value: Value, sides: list[Side]) -> bool:
    """Whether a false value is a slip, and its label not just a letter that is used for something else."""
    names = subject.context.names
    (name, variable), used, given = sides[0].atom or ("", None), sides[1].used, names.given.named

    def is_like(other: Value) -> bool:
        return is_half_right([subject.field], {subject.field.name: value}, {subject.field.name: other})

    if not subject.firm or not name:
        return subject.firm
    if name in names.own:
        return isinstance(subject, Expression) and name in names.unworked | names.solved and not used
    if not isinstance(subject, Named):
        return (
            name not in given
            or bool(variable)
            or (is_like(given[name]) and len(as_matrix(given[name]).entries) > 1)
        )
    symbol = subject.symbol
    is_bare = not variable and (len(name) < (4 if symbol.place else 2) or symbol.field.kind == "polynomial")
    if symbol.quantity is Eigenvectors and not symbol.place and subject.written.eigenvalue is None:
        return False  # a bare v is any vector
    if symbol.runs and is_bare and not family_of(cast(Evaluated, value)):
        return False  # x1 = 2 is an unknown of some equation, and not the signal
    if names.glossary.is_spare(symbol):
        return is_like(subject.truth.whole(symbol))
    is_definition = used and not variable and all(x in given or x.startswith("lambda") for x in used)
    own_name = name.rstrip("0123456789") if symbol.place else name
    has_another = names.adopted.get(symbol.key, own_name) != own_name
    if symbol.place:
        return symbol.usual or not (has_another and symbol.field.kind == "vectors")
    return symbol.usual or not (is_definition or has_another)

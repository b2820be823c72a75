"""Changes to an issued exam's marking: a part's points, its tolerance, or dropping it."""

import re
from collections.abc import Iterable, Mapping
from typing import Annotated, TypeAlias

from msgspec import Meta, Struct, structs

from ltigrade.errors import InputError
from ltigrade.exams.exam import Exam, Part, Variant
from ltigrade.files.tables import number_text, read_number
from ltigrade.grading.options import Options
from ltigrade.phrases import counted
from ltigrade.suggestions import did_you_mean

MAX_POINTS = 10_000


class Adjustment(Struct, frozen=True, omit_defaults=True):
    points: Annotated[float, Meta(ge=0, le=MAX_POINTS)] | None = None
    tolerance: Annotated[str, Meta(pattern=r"^(exact|\d\d? (digit|decimal)s?)$")] | None = None
    dropped: bool = False


Adjustments: TypeAlias = dict[str, Adjustment]  # by the part's label


def tolerance_of(options: Options) -> str:
    if options.exact:
        return "exact"
    if options.decimals is not None:
        return counted(options.decimals, "decimal")
    return counted(options.digits, "digit")


def _with_tolerance(options: Options, tolerance: str) -> Options:
    rule = re.fullmatch(r"(\d\d?) *(digit|decimal)s?|exact", tolerance.strip().lower())
    if rule and not rule[1]:
        return structs.replace(options, exact=True)
    if rule and rule[2] == "decimal" and int(rule[1]) <= 15:
        return structs.replace(options, exact=False, decimals=int(rule[1]))
    if rule and 1 <= int(rule[1]) <= 15:
        return structs.replace(options, exact=False, decimals=None, digits=int(rule[1]))
    raise InputError(
        f"'{tolerance}' is not a tolerance. Write one such as 2digits, 1decimal or exact, up to 15."
    )


def adjust(
    in_force: Adjustments,
    exam: Exam,
    points: Mapping[str, float | str],
    tolerance: Mapping[str, str],
    drop: Iterable[str],
    restore: Iterable[str],
) -> Adjustments:
    """The adjustments in force, with new ones on top. Each names a part, a whole problem, or `all`."""
    scopes: dict[str, dict[str, None]] = {"all": {}}
    for variant in exam.variants:
        for question, part in variant.parts:
            label = question.label(part)
            for scope in ("all", question.id, label):
                scopes.setdefault(scope, {})[label] = None
    adjustments = dict(in_force)

    def parts_in(scope: str) -> list[str]:
        if scope not in scopes:
            raise InputError(f"The exam has no part '{scope}'. {did_you_mean(scope, scopes)}")
        return list(scopes[scope])

    def change(scope: str, **values: object) -> None:
        for label in parts_in(scope):
            adjustments[label] = structs.replace(adjustments.get(label, Adjustment()), **values)

    for scope in restore:
        for label in parts_in(scope):
            adjustments.pop(label, None)
    for scope, value in points.items():
        if len(parts := parts_in(scope)) > 1:
            raise InputError(
                f"Points belong to a part, and '{scope}' has several. Name one, such as {parts[0]}."
            )
        number = read_number(str(value))
        if number is None or not 0 <= number <= MAX_POINTS:
            raise InputError(f"The points of {scope} must be a number from 0 to {MAX_POINTS}, not '{value}'.")
        change(scope, points=number)
    for scope, rule in tolerance.items():
        change(scope, tolerance=tolerance_of(_with_tolerance(Options(), str(rule))))
    for scope in drop:
        change(scope, dropped=True)
    return adjustments


def adjusted(variant: Variant, adjustments: Adjustments) -> Variant:
    def changed(label: str, part: Part) -> Part:
        if (change := adjustments.get(label)) is None:
            return part
        return structs.replace(
            part,
            points=part.points if change.points is None else change.points,
            options=_with_tolerance(part.options, change.tolerance) if change.tolerance else part.options,
            dropped=part.dropped or change.dropped,
        )

    return variant.with_parts(changed)


def described(adjustments: Adjustments) -> list[str]:
    clauses = []
    for label, change in adjustments.items():
        if change.dropped:
            clauses.append(f"{label} is dropped")
            continue
        if change.points is not None:
            clauses.append(f"{label} is worth {number_text(change.points)}")
        if change.tolerance:
            clauses.append(f"the tolerance of {label} is {change.tolerance}")
    return clauses

"""A second try at a text that is no plain formula of the shape due."""

import re
from contextlib import nullcontext, suppress
from typing import cast

from msgspec.structs import replace

from ltigrade.algebra.limits import MAX_CHARACTERS, MAX_DIALECT, spend
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.domain import CLOSED_FORM
from ltigrade.algebra.values import as_matrix
from ltigrade.errors import PastLimit, Unreadable
from ltigrade.grading.answers import Misfit, Reading, Scope
from ltigrade.grading.fields import Field
from ltigrade.grading.reading.field import evaluated, read_formula
from ltigrade.grading.reading.letters import meanings_of, spanning, split_definitions, substituted
from ltigrade.notation.dialects.customs import from_customs
from ltigrade.notation.dialects.linear import constraints, feedback_gain
from ltigrade.notation.dialects.piecewise import from_cases
from ltigrade.notation.dialects.printouts import from_printout
from ltigrade.notation.dialects.subspaces import from_subspace
from ltigrade.notation.dialects.tails import without_tails
from ltigrade.notation.dialects.text import plain
from ltigrade.notation.evaluate import Evaluator
from ltigrade.notation.express import express
from ltigrade.notation.read.matrices import Spacing
from ltigrade.notation.read.reading import parse
from ltigrade.notation.read.setting import Setting
from ltigrade.notation.tree import Items, Words, holds_decimal, letters_in

_ENTRY_NAMES = re.compile(r"\[(?: ?[A-Za-z]_?\{?\d\d?\}?[,; ]*){2,}\](?:\^T|')? ?=")
_DEFINITE = re.compile(
    r"(?<=[\])}]) ?(?:(?:>|≻|\\succ\0?) ?0|[,;(]? ?(?:which is )?positive[- ]definite\)?)\.?\s*\Z"
)


def _with_definitions(text: str, field: Field, setting: Setting, scope: Scope) -> Reading | None:
    formula, definitions = split_definitions(text, setting)
    if not definitions:
        return None
    knowing = replace(setting, parameters=frozenset({*(setting.parameters or ()), *definitions}))
    knowing = replace(knowing, matrix_name=setting.matrix_name and "A" not in definitions)
    meanings = meanings_of(definitions, knowing)
    for spacing in (Spacing.SQUARE_BRACKETS, Spacing.NOWHERE):
        with suppress(Unreadable) if spacing is Spacing.SQUARE_BRACKETS else nullcontext():
            parsed = parse(formula, knowing, spacing)
            tree = substituted(parsed.tree, meanings)
            parsed = parsed._replace(tree=tree, has_decimals=holds_decimal(tree))
            reading = evaluated(parsed, field, setting, scope)
            if not reading.misfit:
                return reading
    return None


def _with_free_letters(text: str, field: Field, setting: Setting, scope: Scope) -> Reading | None:
    for spacing in (Spacing.SQUARE_BRACKETS, Spacing.OUTERMOST):
        with suppress(Misfit):
            parsed = parse(
                text, replace(setting, parameters=None, declared=setting.parameters or frozenset()), spacing
            )
            letters = sorted(letters_in(parsed.tree) - scope.names.keys())
            if not letters:
                return None
            general = Reading(field, parsed.tree, None, parsed.list_of_rows, parsed.has_decimals)
            return evaluated(parsed._replace(tree=spanning(general, letters, scope)), field, setting, scope)
    return None


def _by_equations(text: str, field: Field, setting: Setting, scope: Scope) -> Reading | None:
    """A subspace. Parameters and rounded coefficients would be lost on the way to a basis."""
    if "=" not in text or re.search(r"\.\d\d", text) or not (rows := constraints(text, field.shape[0])):
        return None
    parsed = parse(rows, Setting(longest=4 * field.shape[0]))
    matrix = cast(Matrix, as_matrix(Evaluator({}, CLOSED_FORM, longest=4 * field.shape[0])(parsed.tree)))
    basis = Items(tuple(map(express, matrix.null_space())))
    if not basis.items:
        return Reading(field, Words("none"), value=[])
    return evaluated(parsed._replace(tree=basis, has_decimals=False), field, setting, scope)


def _without_remarks(text: str, field: Field) -> str:
    """`[k1 k2] =` before a matrix's entries, and that a symmetric one is positive definite."""
    if field.symmetric:
        text = _DEFINITE.sub("", text)
    if names := _ENTRY_NAMES.search(text):
        places = re.findall(r"\d+", names[0])
        text = text.replace(names[0], "") if places == sorted(places) else text
    return text


def read_dialect(
    text: str, field: Field, setting: Setting, scope: Scope, first: Reading | Unreadable
) -> Reading | Unreadable:
    """`first` came of the plain reader, and stands unless a dialect makes sense of the text."""
    if len(text) > MAX_DIALECT:
        return first
    try:
        before = plain(text)
    except Unreadable:
        return first
    spend(len(before))
    changed = from_printout(before, setting.variable, setting.listing == "values")
    if field.either_way or field.symmetric:
        changed = (field.feedback and feedback_gain(text, field.shape[1])) or _without_remarks(changed, field)
    if setting.in_time:
        changed = from_cases(changed, setting.variable == "k", setting.start)
    is_subspace = field.kind == "vectors" and not field.chain
    if field.kind == "vectors":
        changed = from_subspace(changed, field.shape[0]) if is_subspace or "e" in changed else changed
    changed = without_tails(from_customs(changed, setting), setting)
    is_translated = changed.strip() != before.strip() or not set(text).isdisjoint("ᴇ⁻")
    if is_subspace:
        with suppress(Unreadable):
            if reading := _by_equations(before, field, setting, scope):
                return reading
    readers = [read_formula] * is_translated + [_with_definitions] + [_with_free_letters] * is_subspace
    for reader in readers if len(changed) <= MAX_CHARACTERS else ():
        try:
            if (reading := reader(changed, field, setting, scope)) and (is_translated or not reading.misfit):
                return reading
        except PastLimit as limit:
            return PastLimit(str(limit), 0)
        except Unreadable as obstacle:
            if is_translated and reader is read_formula and isinstance(first, Reading):
                first = Unreadable(str(obstacle), 0)
    return first

"""A few variants of each problem of a bank, with their keys. Nothing is written."""

from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from ltigrade.errors import InputError
from ltigrade.exams.bank.bank import Bank, load_bank
from ltigrade.exams.drawing.give_aways import give_aways
from ltigrade.exams.drawing.variants import typical_question
from ltigrade.exams.exam import Question
from ltigrade.generator.draws import Draws
from ltigrade.suggestions import did_you_mean

MAX_VARIANTS = 50
_TRIES = 4  # for each variant, before a problem counts as having no more


class BankPreview(NamedTuple):
    bank: Bank
    problems: list[list[Question]]  # each one's different variants
    warnings: list[str]


def preview(path_or_name: str | Path, variants: int, seed: str, only: str | None = None) -> BankPreview:
    """Every problem is shown, whether or not a pool would put it on a sheet."""
    if not 1 <= variants <= MAX_VARIANTS:
        raise InputError(f"--variants must be from 1 to {MAX_VARIANTS}, not {variants}.")
    bank = load_bank(path_or_name)
    if only is not None:
        if only not in (ids := [template.id for template in bank.problems]):
            raise InputError(f"{bank.source} has no problem '{only}'. {did_you_mean(only, ids)}")
        bank = replace(bank, problems=(bank.problems[ids.index(only)],))
    warnings, bank = bank.warnings, bank.for_seed(seed)
    problems = []
    for template in bank.problems:
        found: list[Question] = []
        for attempt in range(_TRIES * variants):
            question = typical_question(template, seed, Draws(seed).child("preview", template.id, attempt))
            found += [question] * (question not in found)
            if len(found) == variants:
                break
        problems.append(found)
    return BankPreview(bank, problems, [*warnings, *give_aways(bank)])

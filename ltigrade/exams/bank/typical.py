"""What a fixed sample of a problem's variants shows: what is typical of them, and any fault of the bank."""

from functools import lru_cache
from itertools import islice
from statistics import median_low
from typing import NamedTuple

from ltigrade.exams.bank.candidate import Candidate, Unsuited, blaming_part
from ltigrade.exams.bank.kind import AnswerForm, Shortcuts, are_alike, is_clumsy, usual_shortcuts
from ltigrade.exams.bank.problem_template import ProblemTemplate
from ltigrade.exams.bank.wording import word_question
from ltigrade.exams.exam import Question
from ltigrade.generator.draws import Draws
from ltigrade.notation.style import Style

_SAMPLE = 15  # candidates, from which the typical effort is taken
_KINDS = 24  # and the typical kind


class Typical(NamedTuple):
    effort: int
    masked: int  # the fewest that was seen: some mistakes are masked on every variant
    example: Question
    shortcuts: Shortcuts | None = None  # None where any will do
    forms: list[AnswerForm] | None = None

    def has_shortcuts_of(self, candidate: Candidate) -> bool:
        return self.shortcuts is None or candidate.shortcuts == self.shortcuts

    def has_forms_of(self, candidate: Candidate) -> bool:
        return self.forms is None or are_alike(candidate.forms, self.forms)


@lru_cache(maxsize=256)
def _kinds(template: ProblemTemplate) -> list[list[Candidate]]:
    """A sample of each common kind of variant, led by one that the others are like."""
    if not template.is_by_kind:
        return [list(islice(template.samples(Draws("typical")), _SAMPLE))]
    sample = list(islice(template.samples(Draws("typical")), _KINDS))
    usual = usual_shortcuts([each.shortcuts for each in sample])
    sample = [each for each in sample if each.shortcuts == usual]
    kinds = [
        [one, *(other for other in sample if other is not one and are_alike(one.forms, other.forms))]
        for one in sample
    ]
    common = [kind for kind in kinds if 2 * len(kind) >= max(map(len, kinds))]
    return [kind for kind in common if not is_clumsy(kind[0].forms)] or common


def typical_of(template: ProblemTemplate, seed: str) -> Typical:
    """What all variants of one seed are to be like. Only the choice among the kinds depends on it."""
    masked: list[int] = []
    try:
        sample = Draws(seed).child("kind", template.id).choice(_kinds(template))
        for candidate in sample:
            if 0 not in masked:
                masked.append(candidate.masked)
    except Unsuited as unsuited:
        raise template.refusal(unsuited) from None
    kind = (sample[0].shortcuts, sample[0].forms) if template.is_by_kind else (None, None)
    effort = median_low(each.effort for each in sample)
    example = next(each.question for each in sample if each.effort == effort)
    return Typical(effort, min(masked), example, *kind)


def try_out(template: ProblemTemplate, style: Style) -> Candidate:
    """Draw and word one variant, so that a fault shows when the bank is read."""
    candidate = next(template.samples(Draws("typical")))
    word_question(candidate.question, style, template.place)
    try:
        for part, posed in candidate.problems():
            if posed.type.is_own:
                with blaming_part(part):
                    _ = posed.solution(style=style), posed.typical_mistakes(), posed.rubric()
    except Unsuited as unsuited:
        raise template.refusal(unsuited) from None
    _warn_of_denials(template, candidate)
    return candidate


def _warn_of_denials(template: ProblemTemplate, first: Candidate) -> None:
    """Fixed givens with no answer are more often a slip of the pen than a trick question."""
    if template.recipe.solvable in (False, "sometimes"):
        return
    tried = islice(template.samples(Draws("typical")), _SAMPLE) if template.numbers.choices else [first]
    denied = {
        part.id: built.fields[0].denial
        for candidate in tried
        for part, built in candidate.problems()
        if built.instances[0].denial
    }
    template.warnings += [
        f"With its fixed givens, the answer to part '{part_id}' of problem '{template.id}' can be"
        f" “{denial}”. Check them or, if that is meant, set solvable = false."
        for part_id, denial in denied.items()
    ]

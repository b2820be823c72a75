"""Warning that a sheet prints, as one part's given, the answer to another part."""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from ltigrade.errors import LtigradeError
from ltigrade.exams.bank.bank import Bank
from ltigrade.exams.bank.wording import withheld_givens
from ltigrade.exams.exam import Part, Question
from ltigrade.generator.draws import Draws
from ltigrade.grading.fields import ONLY
from ltigrade.grading.options import Options
from ltigrade.notation.tree import Grid, Node, Relation, letters_in
from ltigrade.notation.write.plain import to_plain

_SAMPLES = 5  # a match on them all is no coincidence
_ACROSS = 2000  # comparisons between problems, at most
_VERDICT = Options(feedback="verdict")


class _Sampled(NamedTuple):
    """One part, as each sample has it."""

    question: Question
    parts: Sequence[Part]

    @property
    def label(self) -> str:
        return self.question.label(self.parts[0])


class _Printed(NamedTuple):
    source: _Sampled
    name: str
    texts: Sequence[str]  # by sample
    formula: Node | None

    @property
    def varies(self) -> bool:
        return len(set(self.texts)) > 1

    @property
    def is_telling(self) -> bool:
        """A fixed number or column may equal an answer by chance, and a matrix or a formula hardly."""
        value = self.formula.sides[-1] if isinstance(self.formula, Relation) else None
        is_matrix = isinstance(value, Grid) and min(len(value.rows), len(value.rows[0])) > 1
        return is_matrix or bool(value and letters_in(value))


def give_aways(bank: Bank) -> list[str]:
    """A given gives an answer away if copying it would be marked right, on every variant."""
    parts = []
    for template in bank.problems:
        samples = [
            c.question for c in islice(template.samples(Draws("give-aways").child(template.id)), _SAMPLES)
        ]
        parts += [_Sampled(samples[0], same) for same in zip(*(q.parts for q in samples), strict=True)]
    printed = [given for part in parts for given in _printed(part)]
    fixed = [given for given in printed if not given.varies and given.is_telling]
    pairs = [(given, part) for given in printed for part in parts if given.source.question is part.question]
    across = (
        (given, part) for part in parts if _is_fixed(part) for given in fixed if _meet(bank, given, part)
    )
    warnings: dict[tuple[str, str, str], str] = {}
    for given, part in (*pairs, *islice(across, _ACROSS)):
        said = (part.label, given.name, given.texts[0])
        if said not in warnings and _gives_away(given, part):
            warnings[said] = (
                f"The given {given.name} of {given.source.label} is printed, and gives away an answer to"
                f" {part.label}. Let the two parts have different systems or, if students can work"
                f' {given.name} out, set hide = ["{given.name}"].'
            )
    return list(warnings.values())


def _printed(sampled: _Sampled) -> Iterator[_Printed]:
    first = sampled.parts[0]
    formulas, takes = first.problem.given_formulas(), {given.name for given in first.problem.type.takes}
    for name in sorted(first.given.keys() & takes - withheld_givens(sampled.question, first)):
        if all(name in part.given for part in sampled.parts):
            yield _Printed(sampled, name, [part.given[name] for part in sampled.parts], formulas.get(name))


def _is_fixed(sampled: _Sampled) -> bool:
    return all(part.given == sampled.parts[0].given for part in sampled.parts)


def _meet(bank: Bank, given: _Printed, part: _Sampled) -> bool:
    """Whether they belong to different problems that can be on one sheet."""
    one, other = given.source.question, part.question
    apart = one.pool == other.pool and any(pool.id == one.pool and pool.draw == 1 for pool in bank.pools)
    return one is not other and not apart


def _gives_away(given: _Printed, asked: _Sampled) -> bool:
    first = asked.parts[0]
    if first.given.get(given.name) == given.texts[0]:
        return False
    try:
        symbol = to_plain(given.formula.sides[0]) if isinstance(given.formula, Relation) else None
        return any(
            _are_right(given.texts, name, asked)
            # Where another variant's given is as good, such as any basis of the plane, it tells nothing.
            and not (given.varies and _are_right([*given.texts[1:], given.texts[0]], name, asked))
            for name, asked_symbol in first.problem.symbols().items()
            if given.varies or given.is_telling or to_plain(asked_symbol) == symbol
        )
    except LtigradeError:
        return False  # a part without a key is reported where the key is needed


def _are_right(texts: Sequence[str], field: str, asked: _Sampled) -> bool:
    return all(_is_right(text, field, part) for text, part in zip(texts, asked.parts, strict=True))


def _is_right(text: str, field: str, part: Part) -> bool:
    problem = part.problem
    if problem.instances[0].denial or field not in problem.read({field: text}):
        return False
    others = problem.key() if field != ONLY else {}
    return problem.check({**others, field: text}, _VERDICT).correct

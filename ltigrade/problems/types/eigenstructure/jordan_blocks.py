"""The sizes that Jordan blocks can have, from the two multiplicities alone."""

from collections.abc import Iterable, Mapping
from itertools import combinations_with_replacement, groupby
from typing import TypeAlias

from ltigrade.errors import InputError
from ltigrade.generator.draws import Draws
from ltigrade.generator.needs import Needs
from ltigrade.generator.system import DrawnSystem
from ltigrade.grading.fields import Field
from ltigrade.grading.judges.compare import Comparer
from ltigrade.grading.marks import RIGHT, Mark, Mistake, wrong
from ltigrade.notation.express import express
from ltigrade.notation.formula import formula
from ltigrade.notation.message import Message
from ltigrade.notation.tree import Words
from ltigrade.problems.core.canonical import Canonical, NotExportable
from ltigrade.problems.core.problem_type import ProblemType
from ltigrade.problems.core.quantity import Quantity
from ltigrade.problems.givens.given import Given
from ltigrade.problems.solutions.prose import say, step
from ltigrade.problems.solutions.solution import Paragraph, Step
from ltigrade.problems.solutions.writing import in_lines, in_words, total

_LARGEST = 16  # no more than 37 lists

Sizes: TypeAlias = tuple[int, ...]


def _count(whole: int, parts: int) -> int:
    """The ways to write `whole` as a sum of so many parts: one of them is 1, or each can lose 1."""
    if whole <= 0 or parts <= 0:
        return int(whole == parts == 0)
    return _count(whole - 1, parts - 1) + _count(whole - parts, parts)


class BlockSizes(Quantity[list[Sizes]]):
    def read_givens(self) -> None:
        self.algebraic, self.geometric = self.given.integer("algebraic"), self.given.integer("geometric")
        if not 1 <= self.algebraic <= _LARGEST:
            raise InputError(f"algebraic is {self.algebraic}. Give a multiplicity from 1 to {_LARGEST}.")
        if not 1 <= self.geometric <= self.algebraic:
            raise InputError(
                f"geometric is {self.geometric}, but it is at least 1 and at most the algebraic "
                f"multiplicity. Give a number from 1 to {self.algebraic}."
            )

    def field(self) -> Field:
        return Field("partitions", Words("sizes"))

    def derive(self) -> list[Sizes]:
        sizes = range(self.algebraic - self.geometric + 1, 0, -1)
        return [x for x in combinations_with_replacement(sizes, self.geometric) if sum(x) == self.algebraic]

    def _fault(self, sizes: Sizes) -> Message | None:
        if min(sizes, default=0) < 1:
            fault = "The list ({s}) has a size below 1, but every block has at least one row."
        elif len(sizes) != self.geometric:
            fault = "The list ({s}) has {blocks}, but there is one for each independent eigenvector."
        elif sum(sizes) != self.algebraic:
            fault = (
                "The list ({s}) adds up to {n}, but the blocks hold the eigenvalue as often as it repeats."
            )
        else:
            return None
        return Message(
            fault, s=", ".join(map(str, sizes)), blocks=in_words(len(sizes), "block"), n=sum(sizes)
        )

    def verify(self, value: list[Sizes]) -> bool:
        count = len({tuple(sorted(sizes)) for sizes in value})
        return not any(map(self._fault, value)) and count == _count(self.algebraic, self.geometric)

    def judge(self, typed: list[Sizes], compare: Comparer) -> Mark:
        mine, right = set(typed), set(self.value)
        if mine == right:
            return RIGHT
        share = len(mine & right) / len(mine | right)
        if fault := next(filter(None, map(self._fault, typed)), None):
            return wrong(fault, entries=share)
        hint = "There are more possibilities. Go through the sizes of the largest block one by one."
        return wrong(hint, "incomplete_list", entries=share)

    def mistakes(self) -> Iterable[Mistake[list[Sizes]]]:
        if len(self.value) > 1:
            hint = "The geometric multiplicity is the number of blocks. It is not the size of the largest."
            transposed = [tuple(sum(x > n for x in sizes) for n in range(sizes[0])) for sizes in self.value]
            yield Mistake("largest_block_for_count", hint, 0, lambda: transposed)

    def steps(self, method: str | None = None) -> Iterable[Step]:
        a, g = self.algebraic, self.geometric
        yield step(
            "Turn the multiplicities into conditions",
            "Each Jordan block holds exactly one independent eigenvector, and has the eigenvalue once in "
            "each of its rows.",
            say("So we need {blocks}, with a total size of {a}.", blocks=in_words(g, "block"), a=a),
        )
        groups = [(n, [*map(express, lists)]) for n, lists in groupby(self.value, lambda sizes: sizes[0])]
        bound = say("Smaller blocks would add up to at most {most}.", most=(self.value[-1][0] - 1) * g)
        yield step(
            "List the possibilities",
            "Write each list from its largest block down, and go through the sizes of that block in turn, so "
            "that no list is missed and none comes twice.",
            *(say("Largest block of size {n}: {lists}.", n=n, lists=lists) for n, lists in groups),
            *([bound] if 1 < g < a else []),
        )

    def check(self, method: str | None) -> Step:
        a, g = self.algebraic, self.geometric
        sums = [formula("{sum} = {a}", sum=total([*map(express, sizes)]), a=a) for sizes in self.value]
        why = "Each list must have {terms}, and add up to the algebraic multiplicity."
        return step("Check", say(why, terms=in_words(g, "term")), *in_lines(sums, 3 if g < 5 else 2))

    def canonical(self) -> Iterable[Canonical]:
        raise NotExportable("the blanks would give away how many lists there are")


class JordanBlocksProblem(ProblemType):
    name = "jordan_blocks"
    title = "Possible Jordan blocks"
    takes = (
        Given("algebraic", "integer", "the algebraic multiplicity of an eigenvalue", shown=False),
        Given("geometric", "integer", "its geometric multiplicity", shown=False),
    )
    asks = BlockSizes
    needs = Needs(system=False)

    @classmethod
    def draw(cls, system: DrawnSystem, draws: Draws) -> Mapping[str, object]:
        fewest, most = {"easy": (2, 2), "medium": (2, 4), "hard": (4, 7)}[system.difficulty]
        pairs = [(a, g) for a in range(4, 11) for g in range(2, 7) if fewest <= _count(a, g) <= most]
        for place, name in enumerate(("algebraic", "geometric")):
            pairs = [pair for pair in pairs if system.fixed(name) == str(pair[place])] or pairs
        algebraic, geometric = draws.choice(pairs)
        return {"algebraic": algebraic, "geometric": geometric}

    def task(self, method: str | None) -> Paragraph:
        return say(
            "An eigenvalue has algebraic multiplicity {a} and geometric multiplicity {g}. Give every "
            "possible list of the sizes of its Jordan blocks, each list in round brackets. Their order does "
            "not matter.",
            a=self.given.integer("algebraic"),
            g=self.given.integer("geometric"),
        )

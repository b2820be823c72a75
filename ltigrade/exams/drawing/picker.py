"""Picking one problem's variants: all different while the supply lasts, and alike in effort."""

from collections import Counter, deque
from collections.abc import Collection
from functools import cached_property
from typing import NamedTuple

from ltigrade.exams.bank.candidate import Candidate, Unsuited
from ltigrade.exams.bank.effort import Band
from ltigrade.exams.bank.kind import is_clumsy
from ltigrade.exams.bank.problem_template import ProblemTemplate, Typical
from ltigrade.generator.draws import Draws
from ltigrade.problems.problem import write_givens

_NEIGHBOURS = 3  # so many variants in a row differ in their eigenvalues, where they can


class _Stage(NamedTuple):
    """What a new variant must be. After `patience` misses in a row, the next stage takes over for good."""

    patience: int
    wide: bool = True
    new_matrix: bool = True
    unmasked: bool = True
    like_shortcuts: bool = False
    like_forms: bool = False


_STAGES = (
    _Stage(60, wide=False),
    _Stage(400),
    _Stage(150, new_matrix=False),
    _Stage(300, new_matrix=False, unmasked=False),
)
_STAGES_BY_KIND = (
    _Stage(100, wide=False, like_shortcuts=True, like_forms=True),
    _Stage(100, like_shortcuts=True, like_forms=True),
    _Stage(200, like_shortcuts=True),
    _Stage(200),
    *_STAGES[2:],
)


class Offer(NamedTuple):
    candidate: Candidate
    eigenvalues: object = None


class Picker:
    """`offer` proposes a variant and `take` issues it. Effort and kind are free unless `alike`."""

    def __init__(self, template: ProblemTemplate, seed: str, alike: bool = True) -> None:
        self.template = template
        self._seed = seed
        self.band = Band(self._typical.effort) if alike else None
        self.uses: Counter[object] = Counter()  # by identity
        self.matrices: Counter[str | None] = Counter()
        self.masked = 0  # variants on which a typical mistake gives the right answer, though it need not
        self.unlike = 0  # variants whose shortcuts are not the typical ones
        self._picked: list[Candidate] = []
        self._recent: deque[object] = deque(maxlen=_NEIGHBOURS)
        self._stages = _STAGES_BY_KIND if alike and template.is_by_kind else _STAGES
        self._stage = 0
        self._rejected: set[object] = set()

    @cached_property
    def _typical(self) -> Typical:
        return self.template.typical(self._seed)

    def offer(self, draws: Draws, avoid: Collection[str | None] = (), evenly: bool = True) -> Offer:
        """`avoid` holds the matrices already on this sheet. Repeats are spread `evenly` unless told."""
        # Tossed once for a sheet, or the case that more often passes the tests would crowd out the other.
        is_mixed = self.template.recipe.solvable == "sometimes"
        denied = bool(draws.child("solvable").integer(0, 1)) if is_mixed else None
        while self._stage < len(self._stages):
            for attempt in range(self._stages[self._stage].patience):
                try:
                    if found := self._attempt(draws.child(self._stage, attempt), avoid, attempt < 12, denied):
                        return found
                except Unsuited:
                    continue
            self._stage += 1
            self._rejected.clear()
        if not self._picked:
            return Offer(next(self.template.samples(draws)))
        choices = [draws.choice(self._picked) for _ in range(8 if evenly else 1)]
        fair = [each for each in choices if self._is_fair(each)] or list(filter(self._is_fair, self._picked))
        return Offer(min(fair or choices, key=lambda each: self.uses[each.identity]))

    def take(self, offer: Offer) -> None:
        candidate = offer.candidate
        if not self.uses[candidate.identity]:
            self._picked.append(candidate)
        self.uses[candidate.identity] += 1
        self.matrices[candidate.matrix] += 1
        self._recent.append(offer.eigenvalues)
        if self._stage >= len(self._stages) - 1:
            self.masked += self._masks(candidate)
        if self.band:
            self.band.add(candidate.effort)
            self.unlike += not self._typical.has_shortcuts_of(candidate)

    def _is_fair(self, candidate: Candidate) -> bool:
        # Values that an instructor listed are all used before two students share any.
        is_last_resort = self._stage >= len(self._stages) - 1 and bool(self.template.numbers.choices)
        return self.band is None or is_last_resort or self.band.admits(candidate.effort)

    def _attempt(
        self, draws: Draws, avoid: Collection[str | None], choosy: bool, denied: bool | None
    ) -> Offer | None:
        """The tests run from the cheapest to the dearest."""
        stage, template = self._stages[self._stage], self.template
        system, eigenvalues = template.system(draws, stage.wide), None
        if template.draws_matrix:
            eigenvalues = system.drawn.eigenvalues
            if choosy and eigenvalues in self._recent:
                return None
            matrix = write_givens({"A": system.A})["A"]
            if stage.new_matrix and (matrix in avoid or matrix in self.matrices):
                return None
        candidate = template.candidate(system, draws)
        if candidate.identity in self.uses or candidate.identity in self._rejected:
            return None
        if denied is not None and stage.new_matrix and candidate.is_denied != denied:
            return None
        if choosy and not self.band and template.recipe.drawing == 2 and is_clumsy(candidate.forms):
            return None
        if (
            (not stage.like_shortcuts or self._typical.has_shortcuts_of(candidate))
            and self._is_fair(candidate)
            and (not stage.like_forms or self._typical.has_forms_of(candidate))
            and not (self._masks(candidate) and stage.unmasked)
        ):
            return Offer(candidate, eigenvalues)
        self._rejected.add(candidate.identity)
        return None

    def _masks(self, candidate: Candidate) -> bool:
        return candidate.masked > 0 and candidate.masked > self._typical.masked

"""Picking one problem's variants: all different while the supply lasts, and alike in effort."""

from collections import Counter, deque
from collections.abc import Collection, Iterable
from contextlib import suppress
from copy import deepcopy
from functools import cached_property
from typing import NamedTuple

from ltigrade.errors import LtigradeError
from ltigrade.exams.bank.candidate import Candidate, Unsuited
from ltigrade.exams.bank.effort import Band
from ltigrade.exams.bank.kind import is_clumsy
from ltigrade.exams.bank.problem_template import ProblemTemplate
from ltigrade.exams.bank.typical import Typical, typical_of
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


class Measure(NamedTuple):
    """What later variants need to know of one that is issued."""

    effort: int
    is_unlike: bool  # its shortcuts are not the typical ones


class Offer(NamedTuple):
    candidate: Candidate
    eigenvalues: object = None
    measure: Measure | None = None  # if an earlier run took it


class Trials(NamedTuple):
    """What streams of draws gave, by their names. It does not depend on what has been picked."""

    matrices: dict[bytes, tuple[object, str]]  # each with its eigenvalues
    candidates: dict[bytes, Candidate]


class Picker:
    """`offer` proposes a variant and `take` issues it. Effort and kind are free unless `alike`."""

    def __init__(self, template: ProblemTemplate, seed: str, alike: bool = True) -> None:
        self.template = template
        self._seed = seed
        self.band = Band(self.typical.effort) if alike else None
        self.uses: Counter[object] = Counter()  # by identity
        self.matrices: Counter[str | None] = Counter()
        self.masked = 0  # variants on which a typical mistake gives the right answer, though it need not
        self.unlike = 0  # variants whose shortcuts are not the typical ones
        self._picked: list[Candidate] = []
        self._recent: deque[object] = deque(maxlen=_NEIGHBOURS)
        self._stages = _STAGES_BY_KIND if alike and template.is_by_kind else _STAGES
        self._stage = 0
        self._rejected: set[object] = set()
        self._trials = Trials({}, {})
        self._is_rehearsal = False

    @cached_property
    def typical(self) -> Typical:
        return typical_of(self.template, self._seed)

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

    def __getstate__(self) -> dict[str, object]:
        """A copy lacks the template, whose exact numbers cannot be sent to a worker."""
        return {name: value for name, value in vars(self).items() if name != "template"}

    def rehearsed(self, template: ProblemTemplate, streams: Iterable[Draws]) -> Trials:
        """What a copy of this picker tries, if it picks from each stream in turn. This one stays as it is."""
        copy = deepcopy(self)
        copy.template, copy._is_rehearsal = template, True
        with suppress(LtigradeError):  # the real picker may not meet it, and reports it if it does
            for draws in streams:
                copy.take(copy.offer(draws))
        return copy._trials

    def learn(self, trials: Trials) -> None:
        """It then picks the same variants, with less work."""
        self._trials.matrices.update(trials.matrices)
        self._trials.candidates.update(trials.candidates)

    def take(self, offer: Offer) -> Measure | None:
        candidate = offer.candidate
        if not self.uses[candidate.identity]:
            self._picked.append(candidate)
        self.uses[candidate.identity] += 1
        self.matrices[candidate.matrix] += 1
        self._recent.append(offer.eigenvalues)
        if self._stage >= len(self._stages) - 1:
            self.masked += self._masks(candidate)
        if not self.band:
            return None
        measure = offer.measure or Measure(candidate.effort, not self.typical.has_shortcuts_of(candidate))
        self.band.add(measure.effort)
        self.unlike += measure.is_unlike
        return measure

    def _is_fair(self, candidate: Candidate) -> bool:
        # Values that an instructor listed are all used before two students share any.
        is_last_resort = self._stage >= len(self._stages) - 1 and bool(self.template.numbers.choices)
        return self.band is None or is_last_resort or self.band.admits(candidate.effort)

    def _attempt(
        self, draws: Draws, avoid: Collection[str | None], choosy: bool, denied: bool | None
    ) -> Offer | None:
        """The tests run from the cheapest to the dearest."""
        stage, template = self._stages[self._stage], self.template
        matrices, candidates = self._trials
        system, eigenvalues = None, None
        if template.draws_matrix:
            if (drawn := matrices.get(draws.name)) is None:
                system = template.system(draws, stage.wide)
                drawn = system.drawn.eigenvalues, write_givens({"A": system.A})["A"]
            if self._is_rehearsal:
                matrices[draws.name] = drawn
            eigenvalues, matrix = drawn
            if choosy and eigenvalues in self._recent:
                return None
            if stage.new_matrix and (matrix in avoid or matrix in self.matrices):
                return None
        if (candidate := candidates.get(draws.name)) is None:
            candidate = template.candidate(system or template.system(draws, stage.wide), draws)
        if self._is_rehearsal:
            candidates[draws.name] = candidate
        if candidate.identity in self.uses or candidate.identity in self._rejected:
            return None
        if denied is not None and stage.new_matrix and candidate.is_denied != denied:
            return None
        if choosy and not self.band and template.recipe.drawing == 2 and is_clumsy(candidate.forms):
            return None
        if (
            (not stage.like_shortcuts or self.typical.has_shortcuts_of(candidate))
            and (not stage.like_forms or self.typical.has_forms_of(candidate))
            and self._is_fair(candidate)
            and not (self._masks(candidate) and stage.unmasked)
        ):
            return Offer(candidate, eigenvalues)
        self._rejected.add(candidate.identity)
        return None

    def _masks(self, candidate: Candidate) -> bool:
        return candidate.masked > 0 and candidate.masked > self.typical.masked

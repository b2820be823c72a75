"""Eigenvalues and eigenvectors, which a page states one at a time, and pairs by their numbers."""

import re
from contextlib import suppress
from typing import cast

from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.linear.spectrum import Spectrum
from ltigrade.algebra.numbers.rounded import spelled
from ltigrade.algebra.numbers.scalars import Scalar, same, to_complex
from ltigrade.algebra.values import Value
from ltigrade.grading.fields import ONLY
from ltigrade.grading.judges.compare import Comparer
from ltigrade.grading.marks import RIGHT, Mark, wrong
from ltigrade.grading.rounding.vectors import independent, is_rounded
from ltigrade.notation.message import Message
from ltigrade.problems.quantities.eigenstructure.eigenvalues import Eigenvalues
from ltigrade.problems.working.beliefs import Beliefs, solves_enough
from ltigrade.problems.working.glossary import Symbol
from ltigrade.problems.working.sides import Context, Side
from ltigrade.problems.working.subjects.values import LEADS_NOWHERE, Named, Subject


def nearest(x: Scalar, among: list[Scalar]) -> Scalar:
    return min(among, key=lambda other: abs(to_complex(spelled(x) - other)))


def _without(values: list[Scalar], taken: list[Scalar]) -> list[Scalar]:
    left = list(values)
    for x in taken[: len(left)]:
        found = nearest(x, left)
        del left[next(n for n, other in enumerate(left) if other is found)]
    return left


def numbered_eigenvalues(beliefs: Beliefs) -> dict[int, Scalar]:
    items = beliefs.stated.get((Eigenvalues, ONLY), {})
    return {place[0]: cast(Scalar, x) for place, x in items.items()}


class SomeEigenvalues(Subject):
    """Without `numbers`, a list starts afresh, and a single value is the next one or one said again."""

    symbol: Symbol

    def __init__(self, context: Context, symbol: Symbol, numbers: list[int]) -> None:
        super().__init__(context)
        self.symbol, self.field, self.firm, self.numbers = symbol, symbol.field, symbol.firm, numbers
        self.true = self.truth.work[Eigenvalues].derive()

    def _placed(self, value: Value) -> dict[int, Scalar]:
        values, earlier = cast(list[Scalar], value), numbered_eigenvalues(self.written)
        if self.numbers:  # λ1 = λ2 = 3 names one value twice, and λ1 = 3 (double) counts it once
            return dict(zip(self.numbers, values * len(self.numbers), strict=False))
        if len(values) != 1:
            return dict(enumerate(values))
        again = (n for n, x in earlier.items() if Comparer().equal(spelled(values[0]), x))
        return {next(again, max(earlier, default=-1) + 1): values[0]}

    def _among(self, value: Value, roots: list[Scalar], beliefs: Beliefs, compare: Comparer) -> bool:
        placed, values = self._placed(value), cast(list[Scalar], value)
        others = [x for n, x in numbered_eigenvalues(beliefs).items() if n not in placed and self.numbers]
        left = _without(roots, others)
        stated = values if len(values) > len(placed) else list(placed.values())
        for x in stated:
            if not left or not compare.mark_unordered([x], [nearest(x, left)]).correct:
                return False
            left = _without(left, [x])
        return bool(stated)

    def mark(self, value: Value, compare: Comparer) -> Mark:
        return Mark(self._among(value, self.true, self.truth, compare))

    def explained(self, side: Side, value: Value, mark: Mark) -> list[Message]:
        exact = Comparer()
        strays = [x for x in cast(list[Scalar], value) if not exact.equal(x, nearest(x, self.true))]
        if self.truth.given.parameters:
            return [Message("Put your value into $det(lambda*I - A)$: it must give 0.")]
        if not strays:
            return [Message("This eigenvalue is listed more often than it is a root.")]
        text = "${x}$ is not an eigenvalue: it is no root of {matrices?$det(lambda*I - A)$|the denominator}."
        return [
            Message(
                text, x=side.shown if value == strays[:1] else strays[0], matrices=self.truth.given.has("A")
            )
        ]

    def follows(self, value: Value, compare: Comparer) -> bool:
        written, routes = self.written, list[list[Scalar]]()
        work = written.without(Eigenvalues)
        for each in (written.work, work, work.supposing(work.claims, written.other_givens)):
            with suppress(*LEADS_NOWHERE):
                routes.append(each[Eigenvalues].value)
        return any(self._among(value, roots, written, compare) for roots in routes)

    def record(self, value: Value, true: bool) -> None:
        placed = self._placed(value)
        snapped = {n: nearest(x, self.true) for n, x in placed.items()}
        is_afresh = not self.numbers and len(placed) > 1
        for beliefs, items in ((self.written, placed), (self.truth, snapped))[: 1 + true]:
            items = items if is_afresh else numbered_eigenvalues(beliefs) | items
            roots = beliefs.without(Eigenvalues)[Eigenvalues].value
            rest = iter(_without(roots, list(items.values())))
            filled = [items[n] if n in items else next(rest, x) for n, x in enumerate(roots)]
            beliefs.stated[Eigenvalues, ONLY] = {(n,): x for n, x in items.items()}
            beliefs.suppose(Eigenvalues, filled)
        if not self.numbers and len(placed) == 1:
            self.written.eigenvalue = next(iter(placed.values()))


class Eigenvector(Named):
    """An eigenvector, or a vector of a chain, for the eigenvalue with its number or the one last named."""

    @property
    def spectrum(self) -> Spectrum:
        return self.truth.work[Eigenvalues].spectrum

    def _meant(self) -> list[Scalar]:
        """The student's own values. If there are none, it may belong to any eigenvalue."""
        numbered, named = numbered_eigenvalues(self.written), self.written.eigenvalue
        own = numbered.get(self.symbol.place[0]) if self.symbol.place else None
        # Where repeats were not written out, the numbers of the vectors run ahead.
        if len(numbered) < self.spectrum.size > len(self.spectrum.eigenvalues):
            own = None
        return [x for x in (own, named) if x is not None]

    def _candidates(self, compare: Comparer) -> list[Scalar]:
        true, meant = [x for x, _ in self.spectrum.eigenvalues], self._meant()
        sound = [*numbered_eigenvalues(self.truth).values(), *true]
        own = [
            nearest(x, true)
            for x in meant
            if self.written.is_rounded or any(compare.equal(x, y) for y in sound)
        ]
        return own or true

    def _others(self) -> list[Matrix]:
        items = self.truth.items(self.symbol).items()
        return [
            cast(Matrix, x)
            for place, x in items
            if place and self.symbol.place and place != self.symbol.place
        ]

    def mark(self, value: Value, compare: Comparer) -> Mark:
        vectors = value if isinstance(value, list) else [value]
        if len(vectors) != 1:
            return super().mark(value, compare)
        vector = cast(Matrix, vectors[0])
        if vector.map(spelled).is_zero():
            return wrong("An eigenvector is never zero.")
        marks = [self._mark_for(x, vector, compare) for x in self._candidates(compare)]
        return next((mark for mark in marks if mark.correct), marks[0])

    def _mark_for(self, eigenvalue: Scalar, vector: Matrix, compare: Comparer) -> Mark:
        shifted, others = self.spectrum.matrix.shifted(eigenvalue), self._others()
        tolerance = compare.tolerance if is_rounded(vector) else None
        whole = shifted.power(self.spectrum.multiplicity(eigenvalue))
        family = [other for other in others if (whole @ other).is_zero()]
        if compare.solves(shifted, vector):
            is_new = all(independent([other, vector], tolerance) for other in family)
            return (
                RIGHT
                if is_new
                else wrong("This is a multiple of an earlier vector. Find an independent one.")
            )
        # A chain may be built down from its top, but one that has been begun must be carried on.
        has_room = len(shifted.null_space()) > sum((shifted @ other).is_zero() for other in family)
        has_room &= self._may_top_a_chain(eigenvalue)
        # A true vector may come after a false one.
        gaps = len(self.written.items(self.symbol)) - len(self.truth.items(self.symbol))
        steps = (shifted.power(1 + n) for n in range(1 + max(gaps, 0)))
        carries_on = any(compare.solves(step, vector, other) for step in steps for other in family)
        if carries_on or (has_room and compare.solves(whole, vector)):
            return RIGHT
        holes = {"x": self._shown(eigenvalue), "image": self.spectrum.matrix @ vector.map(spelled)}
        if self.truth.given.parameters:
            return wrong("This is not an eigenvector. Multiply it by A to see that.")
        if not self._meant():
            return wrong(
                Message("This is not an eigenvector: $A*v = {image}$ is no multiple of it.", **holes)
            )
        if family and self.spectrum.index(eigenvalue) > 1:
            text = (
                "This does not carry the chain on: $(A - lambda*I)*v = {image}$ is not the vector before it."
            )
            return wrong(Message(text, image=shifted @ vector.map(spelled)))
        text = "This is not an eigenvector for $lambda = {x}$: $A*v = {image}$, which is not $lambda*v$."
        return wrong(Message(text, **holes))

    def _may_top_a_chain(self, eigenvalue: Scalar) -> bool:
        """The first vector of an eigenvalue is an eigenvector, unless the page has v2 = (A - λI)v1."""
        if not self.symbol.place:
            return True
        n, numbered = self.symbol.place[0], numbered_eigenvalues(self.truth)
        image, vector = rf"[a-z]{n + 2}", rf"[)N][a-z]{n + 1}"
        if any(
            re.search(f"{image}=.*{vector}|{vector}=(.*=)?{image}", x)
            for x in self.context.names.glossary.labels
        ):
            return True
        is_first = (
            n - 1 in numbered
            and len(numbered) == self.spectrum.size
            and not same(numbered[n - 1], eigenvalue)
        )
        return n > 0 and not is_first

    def takes_converted(self, value: Value) -> bool:
        """Under another letter than v it may be a left eigenvector."""
        row = cast(Matrix, value[0] if isinstance(value, list) else value).transpose()
        shifted = (self.spectrum.matrix.shifted(x) for x in self._candidates(Comparer()))
        return not self.symbol.usual and not row.is_zero() and any((row @ each).is_zero() for each in shifted)

    def _shown(self, eigenvalue: Scalar) -> Scalar:
        return nearest(eigenvalue, self._meant() or [eigenvalue])

    def explained(self, side: Side, value: Value, mark: Mark) -> list[Message]:
        return [finding.hint for finding in mark.findings]

    def follows(self, value: Value, compare: Comparer) -> bool:
        """A false eigenvalue has no eigenvector, so one row of A - λI is then left unused."""
        vector = cast(Matrix, value[0] if isinstance(value, list) else value)
        if vector.map(spelled).is_zero():
            return False
        earlier = [cast(Matrix, x) for place, x in self.written.items(self.symbol).items() if place]
        for x in self._meant() or self._candidates(compare):
            for A in (self.spectrum.matrix, cast(Matrix | None, self.written.other_givens.get("A"))):
                if (
                    A
                    and (shifted := A.shifted(x)).rank() == A.height
                    and solves_enough(shifted, vector, compare)
                ):
                    return True
                if A and any(compare.solves(shifted, vector, other) for other in earlier):
                    return True
        return super().follows(value, compare)

    def record(self, value: Value, true: bool) -> None:
        if self.symbol.place:
            super().record(value, true)
        elif isinstance(value, list):  # a bare v is the next one
            for vector in value:
                place = (min(len(self.written.items(self.symbol)), self.spectrum.size - 1),)
                Named(self.context, self.symbol._replace(place=place)).record(vector, true)
        named = self.written.eigenvalue
        if named is not None and not self.truth.given.has("eigenvalue"):
            self.written.found += 1
            if self.written.found >= self.spectrum.multiplicity(
                nearest(named, self.spectrum.repeated_eigenvalues)
            ):
                self.written.eigenvalue, self.written.found = None, 0

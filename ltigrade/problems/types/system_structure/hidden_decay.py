"""Whether a system is stabilizable, or detectable."""

from collections.abc import Iterable
from functools import cached_property, partial, reduce
from operator import mul
from typing import ClassVar, cast

from ltigrade.algebra.forms.polynomial import Polynomial
from ltigrade.algebra.linear.krylov import krylov_matrix, pivot_columns, polynomial_of
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.scalars import ONE, Scalar, distinct, is_exact
from ltigrade.errors import InputError
from ltigrade.grading.fields import Field
from ltigrade.grading.judges.compare import Comparer
from ltigrade.grading.marks import Finding, Mistake
from ltigrade.problems.core.quantity import Work
from ltigrade.problems.models.on_system import SystemProblem
from ltigrade.problems.quantities.eigenstructure.eigenvalues import Eigenvalues
from ltigrade.problems.quantities.eigenstructure.growth import placement, side_of_boundary, wrong_region
from ltigrade.problems.quantities.structure.decay import (
    DEPENDS,
    decay_blocks,
    decays,
    factors_by_decay,
    never_vanishes,
)
from ltigrade.problems.quantities.structure.duality import Sided, by_method, verdict_word, yes_or_no
from ltigrade.problems.quantities.structure.hidden_modes import HiddenModes
from ltigrade.problems.quantities.structure.rank_test import KalmanRank
from ltigrade.problems.solutions.plotting import eigenvalue_map
from ltigrade.problems.solutions.prose import step
from ltigrade.problems.solutions.solution import Block, Paragraph, Plot, Step
from ltigrade.problems.solutions.writing import eigenvalue_letter, in_lines, indexed


class HiddenDecay(Sided[str]):
    source: ClassVar[type[HiddenModes]]
    rank: ClassVar[type[KalmanRank]]
    methods = ("pbh", "rank_test")

    def field(self) -> Field:
        word = self.side.weaker
        return yes_or_no(word, opposites=(f"un{word}",))

    @cached_property
    def _modes(self) -> HiddenModes:
        """No sign may be taken from a probe."""
        return (Work(self.given.general()) if self.given.parameters else self.work)[self.source]

    def derive(self) -> str:
        verdict = decays(self._modes.polynomial, self.given.discrete)
        # With one parameter, each value at which a further mode hides is tried by itself.
        if verdict and len(self.given.parameters) > 1 and not self._only_decaying_modes_can_hide():
            raise InputError(DEPENDS)
        return verdict_word(verdict)

    def _only_decaying_modes_can_hide(self) -> bool:
        """The PBH test of all roots of q at once: (A, [B, q(A)]) is controllable if none is hidden."""
        A, B = self._modes.pair
        pieces = factors_by_decay(A.characteristic(), self.given.discrete)
        q = reduce(mul, (factor for factor, verdict in pieces if not verdict), Polynomial([ONE]))
        of_A = polynomial_of(A, q)
        for inputs in (B, Matrix.beside([of_A, B]), Matrix.beside([B, of_A])):
            columns = pivot_columns(krylov_matrix(A, inputs))
            if len(columns) == self.n and never_vanishes(Matrix.beside(columns).determinant(), self.given):
                return True
        return False

    def _lasting(self, values: Iterable[Scalar], discrete: bool) -> list[Scalar]:
        return [x for x in values if side_of_boundary(x, discrete) >= 0]

    def follow(self) -> str:
        return verdict_word(not self._lasting(self[self.source].value, self.given.discrete))

    def verify(self, value: str) -> bool:
        """By the PBH test of each eigenvalue, or else of each factor, whose modes do not all decay."""
        A, B = self.pair
        if not self.given.parameters and "pbh" in self.applicable_methods():
            lasting = self._lasting(self[Eigenvalues].value, self.given.discrete)
            return value == verdict_word(all(self._modes.pencil(x).rank() == self.n for x in lasting))
        pieces = factors_by_decay(self.spectrum.characteristic, self.given.discrete)
        sieves = (polynomial_of(A, factor) for factor, verdict in pieces if verdict is False)
        return value == verdict_word(
            all(krylov_matrix(A, Matrix.beside([B, q])).rank() == self.n for q in sieves)
        )

    def mistakes(self) -> Iterable[Mistake[str]]:
        if self.given.parameters:
            return
        side, discrete, hidden = self.side, self.given.discrete, self._modes.polynomial
        stronger = (
            "A system that is not {adjective} can still be {weaker}: see whether its hidden modes decay."
        )
        unstable = "A mode that does not decay does no harm here, so long as it is {adjective}."
        outcomes = [
            (Finding(side.message(stronger), "full_rank_required"), not hidden.degree),
            (
                Finding(side.message(unstable), "stability_required"),
                decays(self.spectrum.characteristic, discrete),
            ),
            (wrong_region(discrete), decays(hidden, not discrete)),
        ]
        # A mistake that lands on the right word masks nothing.
        yield from (
            found.giving(partial(verdict_word, true))
            for found, true in outcomes
            if verdict_word(true) != self.value
        )

    def diagnose(self, typed: str, compare: Comparer) -> Iterable[Finding]:
        hint = (
            "Test each eigenvalue with {discrete?a modulus of 1|a real part of 0} or more: each must be "
            "{adjective}."
        )
        yield Finding(self.side.message(hint, discrete=self.given.discrete))

    def applicable_methods(self) -> tuple[str, ...]:
        """The PBH test is hand work only on tidy eigenvalues."""
        if self.given.parameters or not all(map(is_exact, self[Eigenvalues].value)):
            return ("rank_test",)
        return self.methods

    def _ending(self) -> Paragraph:
        text = (
            "{yes?Every mode that does not decay is {adjective}, so the system is|A mode that does not decay "
            "is un{adjective}, so the system is not} {weaker}."
        )
        return self.side.say(text, yes=self.value == "yes")

    def steps(self, method: str | None = None) -> Iterable[Step]:
        side, discrete, letter = self.side, self.given.discrete, eigenvalue_letter(self.A)
        rule = (
            "The system is {weaker} exactly when every un{adjective} mode decays. A mode decays if "
            "{discrete?$abs({x}) < 1$|$re({x}) < 0$}."
        )
        why = side.say(rule, discrete=discrete, x=letter)
        if method != "pbh":
            yield from self[self.rank].steps()
            if not self._modes.polynomial.degree:
                text = "The rank is full, so no mode is un{adjective}, and the system is {weaker}."
                yield step("Conclude", why, side.say(text))
                return
            yield from self._modes.steps()
            blocks = decay_blocks(self._modes.polynomial, letter, self.given, letter.name)
            yield step("Place them against the stability boundary", why, *blocks, self._ending())
            return
        yield from self[Eigenvalues].steps()
        values = [x for x, _ in self.spectrum.eigenvalues]
        lines = [placement(x, indexed(letter.name, j), discrete, self.domain) for j, x in enumerate(values)]
        lasting = self._lasting(values, discrete)
        text = (
            "{lasting?So {all?each of them|only {lasting}} must be tested.|All decay, so the system is "
            "{weaker} whatever {port} is.}"
        )
        names = [indexed(letter.name, j) for j, x in enumerate(values) if side_of_boundary(x, discrete) >= 0]
        found = side.say(text, lasting=names, all=len(lasting) == len(values) > 1)
        yield step("Pick out the modes that do not decay", why, *in_lines(lines, 3), found)
        if lasting:
            yield self._modes.pbh_step(lasting, self._ending())

    def check(self, method: str | None) -> Step:
        modes, rank, side = self._modes, self[self.rank], self.side
        if method != "pbh":
            return rank.check(method)
        hidden = self._lasting(modes.value, self.given.discrete) or modes.value
        if not hidden:
            why = side.say("If the system is {adjective}, it is {weaker} too.")
            return step("Check", why, *rank.stated())
        text = (
            "{yes?{Q} has rank {r}, so {count#one mode is|{count} modes are} un{adjective}, and must be "
            "among those that decay|A hidden mode has an eigenvector to show for it}."
        )
        shown = distinct(hidden)
        blocks: list[Block] = [
            block for j, x in enumerate(shown) for block in modes.witness(x, j if shown[1:] else None)
        ]
        return step(
            "Check", side.say(text, yes=self.value == "yes", r=rank.value, count=len(hidden)), *blocks
        )

    def plots(self) -> Iterable[Plot | None]:
        yield eigenvalue_map(self.spectrum, self.given.discrete)

    def workings(self) -> Iterable[object]:
        return [self.spectrum.characteristic, self.A, self.pair[1]]


class HiddenDecayProblem(SystemProblem):
    has_condition = True

    def task(self, method: str | None) -> Paragraph:
        side = cast(HiddenDecay, self.asked).side
        return side.say("Is the system {weaker}?{how}", how=by_method(side, method))

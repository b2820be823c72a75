"""Coordinates that part the states by whether the input reaches them and the output sees them."""

from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property

from ltigrade.algebra.linear.jordan import tidy
from ltigrade.algebra.linear.krylov import krylov_matrix
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.scalars import is_zero
from ltigrade.errors import InputError
from ltigrade.generator.draws import Draws
from ltigrade.generator.needs import Needs
from ltigrade.generator.system import DrawnSystem
from ltigrade.grading.fields import Field
from ltigrade.grading.judges.compare import Comparer
from ltigrade.grading.marks import Mark, Mistake
from ltigrade.notation.formula import formula
from ltigrade.notation.message import Message
from ltigrade.notation.tree import Grid, Node
from ltigrade.notation.write.plain import to_plain
from ltigrade.problems.core.canonical import NOT_UNIQUE, Canonical, NotExportable, echelon_basis
from ltigrade.problems.core.quantity import rule
from ltigrade.problems.givens.given import CONVENTION, TIME, Given
from ltigrade.problems.models.on_system import STATE_MATRIX, SystemGroup, SystemProblem
from ltigrade.problems.quantities.elimination.inversion import inverse_blocks
from ltigrade.problems.quantities.structure.block_form import OTHER_WAY_ROUND, BlockForm, Kind
from ltigrade.problems.quantities.structure.subspaces import (
    ControllableSubspace,
    UnobservableSubspace,
)
from ltigrade.problems.solutions.prose import say, show, step
from ltigrade.problems.solutions.solution import Block, Paragraph, Step
from ltigrade.problems.solutions.writing import (
    basis_letter,
    chain,
    combination,
    equation,
    in_lines,
    indexed,
    written,
)

_NEW_A = (
    "Â", "Ā", "Ã", "Ahat", "Abar", "A_hat", "A_bar", "A_tilde", "A_new", "A'", "T^-1AT", "TAT^-1",
    "T^-1 A T", "T^{-1}AT", "T⁻¹AT", "inv(T)*A*T", r"\hat{A}", r"\bar{A}", r"\tilde{A}",
)  # fmt: skip


def _completion(start: list[Matrix], supply: list[Matrix]) -> list[Matrix]:
    """Those of the supply that, one after the other, add to the span."""
    pivots = Matrix.beside([*start, *supply]).echelon()[1] if supply else []
    return [supply[j - len(start)] for j in pivots if j >= len(start)]


class KalmanDecomposition(SystemGroup[Matrix]):
    def read_givens(self) -> None:
        self.has_B, self.has_C = self.given.has("B"), self.given.has("C")
        if not (self.has_B or self.has_C):
            raise InputError("Give B for the controllable part, C for the observable part, or both.")
        self.n, self.letter = self.system.A.height, basis_letter(self.given.parameters)
        self.inverted = self.given.maps_to_new

    def fields(self) -> tuple[Field, ...]:
        shape = self.A.shape
        return (
            Field("matrix", self.letter, "T", shape, labels=("P", "V", "M", "Q")),
            Field("matrix", formula("hat(A)"), "A", shape, refuses=("inverse",), labels=_NEW_A),
        )

    @cached_property
    def form(self) -> BlockForm:
        reached = self[ControllableSubspace].value if self.has_B else None
        unseen = self[UnobservableSubspace].value if self.has_C else None
        return BlockForm(self.A, reached, unseen, self.inverted)

    @cached_property
    def _parts(self) -> dict[Kind, list[Matrix]]:
        """The new basis vectors of each kind, as simple as they come."""
        form, units = self.form, Matrix.identity(self.n).columns()
        reached, shared = [tidy(v) for v in echelon_basis(form.reached)], form.intersection
        unseen = _completion(shared, form.unseen)
        # Unit vectors in the places that no basis vector leads with make the inverse easy.
        return {
            Kind(True, True): _completion(shared, reached),
            Kind(True, False): shared,
            Kind(False, True): _completion([*reached, *unseen], units[::-1])[::-1],
            Kind(False, False): unseen,
        }

    @cached_property
    def basis(self) -> Matrix:
        return Matrix.beside(v for vectors in self._parts.values() for v in vectors)

    def _answer(self, basis: Matrix) -> dict[str, Matrix]:
        inverse = basis.inverse()
        return {"T": inverse if self.inverted else basis, "A": inverse @ self.A @ basis}

    def derive(self) -> dict[str, Matrix]:
        return self._answer(self.basis)

    _from_the_controllable = rule(ControllableSubspace)(derive)
    _from_the_unobservable = rule(UnobservableSubspace)(derive)

    def verify(self, value: dict[str, Matrix]) -> bool:
        """The new B and C have their zero blocks, and what is left of them misses no mode."""
        T, new, kinds = value["T"], value["A"], self.form.orders[0]
        if is_zero(T.determinant()):
            return False
        basis = T.inverse() if self.inverted else T
        if self.A @ basis != basis @ new or not all(is_zero(new[at]) for at in self.form.zeros(kinds)):
            return False
        sides = [(new, basis.inverse() @ self.system.B, [k.controllable for k in kinds])] * self.has_B
        sides += [
            (new.transpose(), (self.system.C @ basis).transpose(), [k.observable for k in kinds])
        ] * self.has_C
        return all(
            krylov_matrix(A, B).rank() == sum(shown)
            and all(shows or all(map(is_zero, row)) for shows, row in zip(shown, B.rows, strict=True))
            for A, B, shown in sides
        )

    def mark(self, field: str, typed: dict[str, Matrix], compare: Comparer) -> Mark:
        if field == "T":
            return self.form.mark_basis(typed["T"], compare)
        return self.form.mark_matrix(typed["A"], typed.get("T"), self.value["A"], compare)

    def mistakes(self) -> Iterable[Mistake[dict[str, Matrix]]]:
        if len(set(self.form.orders[0])) == 1:
            return
        basis = self.basis
        yield OTHER_WAY_ROUND.giving(lambda: {"A": basis @ self.A @ basis.inverse()})
        yield Mistake(
            "wrong_order",
            self.form.order_hint,
            0.5,
            lambda: self._answer(Matrix.beside(basis.columns()[::-1])),
        )

    def _kind(self, kind: Kind) -> Message:
        text = "{B?{c?|un}controllable}{both? and }{C?{o?|un}observable}"
        both = self.has_B and self.has_C
        return Message(text, B=self.has_B, C=self.has_C, both=both, c=kind.controllable, o=kind.observable)

    def _choosing(self) -> Iterator[Block]:
        texts = {
            Kind(True, True): "{B?{C?vectors of the controllable subspace that, with its unobservable ones, "
            "span it|a basis of the controllable subspace}|any vectors that complete the basis}",
            Kind(
                True, False
            ): "a basis of {B?the vectors that lie in both subspaces|the unobservable subspace}",
            Kind(False, True): "any vectors that complete the basis",
            Kind(
                False, False
            ): "vectors of the unobservable subspace that{shared?, with its controllable ones,} span it",
        }
        names: list[Node] = []
        for kind, vectors in self._parts.items():
            if vectors:
                what = Message(texts[kind], B=self.has_B, C=self.has_C, shared=self.form.intersection)
                yield say("For the {kind} part, take {what}:", kind=self._kind(kind), what=what)
                own = [indexed("q", j) for j in range(len(names), len(names) + len(vectors))]
                yield from in_lines(
                    [
                        equation(name, *self._from_those_found(kind, v), v)
                        for name, v in zip(own, vectors, strict=True)
                    ],
                    2,
                )
                names += own
        yield chain(self._basis_name, Grid((tuple(names),)), self.basis)

    def _from_those_found(self, kind: Kind, vector: Matrix) -> list[Node]:
        """As a combination of the basis of its subspace, if it has one."""
        reached = self.form.reached * self.has_B
        first, found = (
            (0, reached)
            if kind.controllable and self.has_B
            else (len(reached), self.form.unseen * (not kind.observable))
        )
        weights = Matrix.beside(found).solve(vector) if found else None
        return (
            [combination((x, indexed("v", j)) for j, x in enumerate(weights.entries, first))]
            if weights
            else []
        )

    @property
    def _basis_name(self) -> Node:
        return formula("S") if self.inverted else self.letter

    def steps(self, method: str | None = None) -> Iterable[Step]:
        reached = len(self.form.reached) * self.has_B
        if self.has_B:
            yield from self[ControllableSubspace].steps()
        if self.has_C:
            yield from self[UnobservableSubspace].steps(first=reached)
        S, basis = self._basis_name, self.basis
        why = (
            "The columns of ${S}$ are the new basis, so that $x = {S}*z${inverted? and ${T} = S^-1$}. Any "
            "basis of each part will do, so combine the vectors that were found into simple ones."
        )
        yield step(
            "Choose the new basis", say(why, S=S, T=self.letter, inverted=self.inverted), *self._choosing()
        )
        why = "The new state equation needs ${S}^-1$."
        renamed = [show("{T} = S^-1 = {x}", T=self.letter, x=self.value["T"])] * self.inverted
        yield step(say("Invert ${S}$", S=S), say(why, S=S), *inverse_blocks(basis, to_plain(S)), *renamed)
        AS, new = self.A @ basis, self.value["A"]
        yield step(
            "Change the coordinates",
            "Take one product at a time. The zero blocks must then appear by themselves.",
            show("A*{S} = {A}*{basis} = {AS}", S=S, A=self.A, basis=basis, AS=AS),
            show("hat(A) = {S}^-1*group(A*{S}) = {x}*{AS} = {new}", S=S, x=basis.inverse(), AS=AS, new=new),
            *self._diagonal_blocks(),
        )

    def _diagonal_blocks(self) -> Iterator[Block]:
        done = 0
        for kind, vectors in self._parts.items():
            if states := range(done, done := done + len(vectors)):
                text = "The {kind} part has the {z#state|states} {z}, and the {z#eigenvalue|matrix} {block}."
                block, names = (
                    written(self.value["A"].part(states, states)),
                    [indexed("z", j) for j in states],
                )
                yield say(text, kind=self._kind(kind), z=names, block=block)

    def check(self, method: str | None) -> Step:
        S, basis, system = self._basis_name, self.basis, self.system
        why = (
            "{B?The new $B$ must be 0 in the rows of the uncontrollable states.}{both? }"
            "{C?The new $C$ must be 0 in the columns of the unobservable states.}"
        )
        inverse, blocks = basis.inverse(), []
        if self.has_B:
            blocks.append(
                show(
                    "hat(B) = {S}^-1*B = {x}*{B} = {new}", S=S, x=inverse, B=system.B, new=inverse @ system.B
                )
            )
        if self.has_C:
            blocks.append(
                show("hat(C) = C*{S} = {C}*{x} = {new}", S=S, x=basis, C=system.C, new=system.C @ basis)
            )
        return step("Check", say(why, B=self.has_B, C=self.has_C, both=self.has_B and self.has_C), *blocks)

    def canonical(self) -> Iterable[Canonical]:
        if (self.has_B and self.has_C) or self.inverted:
            raise NotExportable(NOT_UNIQUE)
        vectors = echelon_basis(self.form.reached if self.has_B else self.form.unseen)
        leading = Matrix.beside(vectors).transpose().echelon()[1] if vectors else []
        units = [e for j, e in enumerate(Matrix.identity(self.n).columns()) if j not in leading]
        text = (
            "For the {B?first|last} columns of {T}, take the basis of the {B?controllable|unobservable} "
            "subspace whose vectors, as rows, are in reduced row echelon form. For the others, take in order "
            "the unit vectors of the places that have no pivot."
        )
        rules = (say(text, B=self.has_B, T=self.letter),)
        answer = self._answer(Matrix.beside(vectors + units if self.has_B else units + vectors))
        return [Canonical(x, rules * (name == "T"), name) for name, x in answer.items()]

    def workings(self) -> Iterable[object]:
        return [
            self.form.reached * self.has_B,
            self.form.unseen,
            self.basis,
            self.basis.inverse(),
            self.value["A"],
        ]


class KalmanDecompositionProblem(SystemProblem):
    name = "kalman_decomposition"
    title = "Kalman decomposition"
    takes = (
        STATE_MATRIX,
        Given("B", "matrix", "the input matrix, for the controllable part", optional=True),
        Given("C", "matrix", "the output matrix, for the observable part", optional=True),
        TIME,
        CONVENTION,
    )
    asks = KalmanDecomposition
    needs = Needs(sizes=(3,), smallest=2, ports="BC", hidden="some")

    @classmethod
    def draw(cls, system: DrawnSystem, draws: Draws) -> Mapping[str, object]:
        ports = [port for port in "BC" if system.fixed(port)] or system.studied_ports
        return {name: getattr(system, name) for name in ("A", *ports, "time")}

    def task(self, method: str | None) -> Paragraph:
        asked = self.work[KalmanDecomposition]
        text = (
            "Find {T?a change of coordinates {change} that brings the system to|the state matrix $hat(A)$ "
            "of} {both?its Kalman decomposition|a block triangular form}, with the "
            "{B?controllable|observable} part first{T?{A?, and the new state matrix $hat(A)$}}."
        )
        return say(
            text,
            change=formula("z = {T}*x" if asked.inverted else "x = {T}*z", T=asked.letter),
            T=self.is_asked("T"),
            A=self.is_asked("A"),
            B=asked.has_B,
            both=asked.has_B and asked.has_C,
        )

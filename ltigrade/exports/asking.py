"""How each problem is asked for in blanks, so that exactly one filling is right."""

from collections.abc import Callable, Iterator

from ltigrade.algebra.jordan import Chain, jordan_form, real_jordan_form
from ltigrade.algebra.limits import work_limit
from ltigrade.algebra.matrix import Matrix
from ltigrade.algebra.scalars import as_integer, is_real, is_zero
from ltigrade.algebra.sequences import Sequence
from ltigrade.algebra.signals import Signal
from ltigrade.algebra.values import entries_of
from ltigrade.errors import Undecided, Unreadable
from ltigrade.exams.exam import Part
from ltigrade.exports.blanks import (
    Blank,
    ChoiceBlank,
    Element,
    NotExportable,
    Table,
    count_blank,
    number_blank,
)
from ltigrade.exports.forms import (
    indexed,
    matrix_tables,
    number_table,
    padded,
    polynomial_form,
    rational_form,
    root_table,
)
from ltigrade.exports.mode_form import mode_form
from ltigrade.exports.normal_forms import descending, echelon_basis, normal_chains
from ltigrade.grading.fields import ONLY, Answer, Field
from ltigrade.notation.express import express
from ltigrade.notation.style import Style
from ltigrade.notation.tree import Grid, Items, Name, Node, Words
from ltigrade.problems.core.instance import SOLVING_WORK
from ltigrade.problems.core.problem import problem
from ltigrade.problems.core.problem_type import ProblemType
from ltigrade.problems.quantities.eigenstructure.given_eigenvalue import EigenvalueProblem
from ltigrade.problems.solutions.prose import say
from ltigrade.problems.solutions.styling import Lettering

_NOT_UNIQUE = "many answers are right, and a blank can hold only one"
_ORDER = "by real part, the largest first, and where those are equal by imaginary part, the largest first"
_LEADING_ONE = "Scale each eigenvector so that its first non-zero entry is 1."
_CHAIN = "In a chain, each later vector has a 0 in the place of that 1."


def ask(part: Part, style: Style) -> list[Element]:
    """What follows the part's statement. Raises `NotExportable`."""
    asking = _Asking(part)
    try:
        with work_limit(SOLVING_WORK):
            elements = list(_WAYS.get(part.type, _Asking.unique)(asking))
    except (Undecided, Unreadable):
        raise NotExportable("its answer could not be worked out precisely enough") from None
    letters = Lettering(style, asking.problem.parameters)
    return [
        Table(each.symbol and letters.formula(each.symbol), each.rows)
        if isinstance(each, Table)
        else letters.blocks([each])[0]
        for each in elements
    ]


class _Asking:
    def __init__(self, part: Part) -> None:
        self.problem = problem(part.type, part.given)
        self.problem.key()  # raises unless the key passes its own checks
        self.options = part.options
        self.symbols = self.problem.symbols()
        self.instance = self.problem.instances[0]
        self.kind, self.key = self.instance.kind, self.instance.key
        if self.problem.parameters and not all(f.kind == "choice" or f.whole for f in self.problem.fields):
            letters = ", ".join(sorted(self.problem.parameters))
            raise NotExportable(f"its givens hold letters ({letters}), and a blank takes only a number")

    @property
    def size(self) -> int:
        return self.kind.spectrum.size

    def checked(self, answer: Answer) -> Answer:
        """A normal form is exported only once the grader has accepted it."""
        if not self.instance.is_right(answer):
            raise NotExportable("its answer in normal form failed the grader's check")
        return answer

    def unique(self) -> Iterator[Element]:
        """A type that judges for itself takes more than one answer, so it needs a way of its own."""
        if type(self.kind).judge is not ProblemType.judge:
            raise NotExportable(_NOT_UNIQUE)
        for field in self.problem.fields:
            yield from self.field(field, self.symbols[field.name])

    def field(self, field: Field, symbol: Node) -> Iterator[Element]:
        value, options = self.key[field.name], self.options
        if field.kind == "choice":
            yield Table(symbol if len(self.key) > 1 else None, [[ChoiceBlank(field.choices, value)]])
        elif field.whole and (count := as_integer(value)) is not None:
            yield Table(symbol, [[count_blank(count, options)]])
        else:
            matrix = value if isinstance(value, Matrix) else Matrix.column_of(entries_of(value))
            if field.variable in ("t", "k"):
                family = Signal if field.variable == "t" else Sequence
                yield from mode_form(symbol, matrix, self.kind.given, family, options)
            elif field.variable:
                proper = self.kind.name != "resolvent"
                characteristic = self.kind.spectrum.characteristic
                yield from rational_form(
                    symbol, matrix, characteristic, Name(field.variable), proper, options
                )
            else:
                yield from matrix_tables(symbol, matrix, options)

    def polynomial(self) -> Iterator[Element]:
        return polynomial_form(
            self.symbols[ONLY], self.kind.spectrum.characteristic, Name("lambda"), self.options
        )

    def eigenvalues(self) -> Iterator[Element]:
        yield say(f"Order them {_ORDER}.")
        yield root_table("lambda", self.key[ONLY], self.size, self.options)

    def poles_and_zeros(self) -> Iterator[Element]:
        yield say("Say how many there are, with 0 for “none”, and fill any rows that are left over with 0.")
        yield say(f"Order each list {_ORDER}.")
        for name, roots in self.key.items():
            yield Table(Words(f"number of {name}"), [[count_blank(len(roots), self.options)]])
            yield root_table(name[0], roots, self.size, self.options)

    def coefficients(self) -> Iterator[Element]:
        if sum(self.kind.spectrum.index(value) for value, _ in self.kind.spectrum.eigenvalues) < self.size:
            raise NotExportable(_NOT_UNIQUE)
        (field,), symbol = self.problem.fields, self.symbols[ONLY]
        names = symbol.items if isinstance(symbol, Items) else (symbol,)
        if field.variable:
            yield from self.field(field, Grid(tuple((name,) for name in names)))
        else:
            for name, value in zip(names, self.key[ONLY], strict=True):
                yield from number_table(name, value, self.options)

    def solution(self) -> Iterator[Element]:
        A, b = self.kind.given.matrix("A"), self.kind.given.matrix("b")
        if A.rank() < A.width:
            yield say("Give the solution whose free variables, those of the columns with no pivot, are 0.")
        yield from matrix_tables(self.symbols[ONLY], self.checked({ONLY: A.solve(b)})[ONLY], self.options)

    def factors(self) -> Iterator[Element]:
        L, U = self.key["L"], self.key["U"]
        if any(is_zero(U[n, n]) for n in range(L.height - 1)):
            raise NotExportable(_NOT_UNIQUE)
        if not all(map(is_real, L.entries + U.entries)):
            yield from (
                table for name in "LU" for table in matrix_tables(Name(name), self.key[name], self.options)
            )
            return
        for name, factor in (("L", L), ("U", U)):
            rows: list[list[Blank | Node]] = [
                [
                    number_blank(x, self.options, factor.entries) if (i > j) == (name == "L") else express(x)
                    for j, x in enumerate(row)
                ]
                for i, row in enumerate(factor.rows)
            ]
            yield Table(Name(name), rows)

    def basis(self) -> Iterator[Element]:
        basis = self.checked({ONLY: echelon_basis(self.key[ONLY])})[ONLY]
        A, length = self.kind.given.matrix("A"), self.problem.fields[0].shape[0]
        # The most vectors that can be needed. Only a zero or scalar A, which is plain to see, needs `length`.
        most = min(A.shape) if self.kind.name == "range_space" else max(length - 1, len(basis), 1)
        if most == 1:
            yield say("Scale the vector so that its first non-zero entry is 1.")
            if self.kind.name != "eigenspace":
                yield say("If the basis is empty, fill in 0 throughout.")
        else:
            yield say(
                "Write your basis vectors as the rows of a matrix $V$, and bring it to reduced row echelon "
                "form. Fill any rows that are left over with 0."
            )
        vectors = padded(basis, length, most)
        yield from matrix_tables(
            *((Name("v"), vectors) if most == 1 else (Name("V"), vectors.transpose())), self.options
        )

    def state(self) -> Iterator[Element]:
        state = self._only_chain().vectors[0]
        yield say("Scale it so that its first non-zero entry is 1.")
        yield from matrix_tables(self.symbols[ONLY], self.checked({ONLY: state})[ONLY], self.options)

    def chain(self) -> Iterator[Element]:
        vectors = self.checked({ONLY: self._only_chain().vectors})[ONLY]
        yield say(f"{_LEADING_ONE} {_CHAIN} Fill any columns that are left over with 0.")
        names = Grid((tuple(indexed("v", n + 1) for n in range(self.size)),))
        yield from matrix_tables(names, padded(vectors, self.size, self.size), self.options)

    def _only_chain(self) -> Chain:
        assert isinstance(self.kind, EigenvalueProblem)
        if len(self.kind.chains) > 1:
            raise NotExportable(_NOT_UNIQUE)
        return normal_chains(self.kind.spectrum, self.kind.eigenvalue)[0]

    def decomposition(self) -> Iterator[Element]:
        spectrum, real = self.kind.spectrum, self.kind.name == "real_jordan_form"
        eigenvalues = descending(value for value, _ in spectrum.eigenvalues)
        chains = [chain for value in eigenvalues for chain in normal_chains(spectrum, value)]
        T, J = (real_jordan_form if real else jordan_form)(chains)
        self.checked({"T": T, "J": J})
        # Every rule is stated whether or not it bears on this matrix, or its presence would be a hint.
        rules = [f"Order the eigenvalues in $J$ {_ORDER}.", _LEADING_ONE]
        if self.size > 2 or (self.size == 2 and spectrum.matrix.shifted(eigenvalues[0]).is_zero()):
            rules.append(
                "Where an eigenvalue has several eigenvectors, take those that, written as rows, are in "
                "reduced row echelon form."
            )
        if self.kind.name != "diagonalize":
            rules.append(f"The ones of $J$ stand above its diagonal. {_CHAIN}")
        if real:
            rules.append(
                "A complex pair goes by its eigenvalue $sigma + i*omega$ with $omega > 0$. Each vector of "
                "that eigenvalue gives two columns of $T$: its real part, then its imaginary part."
            )
        yield say(" ".join(rules))
        yield from matrix_tables(self.symbols["J"], J, self.options)
        yield from matrix_tables(self.symbols["T"], T, self.options)

    def partitions(self) -> Iterator[Element]:
        raise NotExportable("the blanks would give away how many lists there are")


_WAYS: dict[str, Callable[[_Asking], Iterator[Element]]] = {
    "cayley_hamilton": _Asking.coefficients,
    "char_poly": _Asking.polynomial,
    "diagonalize": _Asking.decomposition,
    "eigenspace": _Asking.basis,
    "eigenvalues": _Asking.eigenvalues,
    "jordan_blocks": _Asking.partitions,
    "jordan_chain": _Asking.chain,
    "jordan_form": _Asking.decomposition,
    "linear_system": _Asking.solution,
    "lu": _Asking.factors,
    "null_space": _Asking.basis,
    "poles_zeros": _Asking.poles_and_zeros,
    "range_space": _Asking.basis,
    "real_jordan_form": _Asking.decomposition,
    "single_mode_state": _Asking.state,
}

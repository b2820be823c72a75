"""Judging any A, B and C that claim to realize a transfer matrix, in a form or in none."""

from collections.abc import Iterator, Mapping
from itertools import combinations, pairwise

from ltigrade.algebra.forms.rational import Rational
from ltigrade.algebra.forms.roots import factors
from ltigrade.algebra.linear.krylov import krylov_blocks, krylov_matrix, polynomial_of
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.rounded import has_decimal, spelled
from ltigrade.algebra.numbers.scalars import ZERO, is_zero
from ltigrade.errors import Undecided
from ltigrade.grading.judges.compare import Comparer
from ltigrade.grading.marks import RIGHT, Finding, Mark, wrong
from ltigrade.grading.rounding.tolerance import Scale, size
from ltigrade.grading.rounding.vectors import is_rounded
from ltigrade.notation.message import Message
from ltigrade.problems.quantities.structure.canonical_forms import (
    Dynamics,
    is_companion,
    is_controllable_form,
    is_modal,
)
from ltigrade.problems.quantities.structure.rounded_model import is_rounded_model

NOT_MINIMAL = "A minimal realization has no state to spare. Cancel common factors first, and count the poles."
_FORMS = {
    "controllable": "In controllable canonical form, A is a companion matrix with the coefficients in a row, "
    "and B is 1 in that row and 0 elsewhere.",
    "observable": "In observable canonical form, A is a companion matrix with the coefficients in a column, "
    "and C is 1 in that column and 0 elsewhere.",
    "modal": (
        "In modal form, A has a block for each pole or complex pair on its diagonal, and zeros elsewhere."
    ),
    "minimal": NOT_MINIMAL,
}


def _as_meant(matrix: Matrix, compare: Comparer) -> Matrix:
    """As spelled, but for floating-point noise in place of a 0."""
    noise = compare.tolerance.noise(Scale.of(matrix.entries)) if compare.tolerance else 0
    return matrix.map(lambda x: ZERO if has_decimal(x) and size(x) < noise else spelled(x))


class Realizing:
    """`minimal` is one minimal realization. `usual` are the textbook answers, the key first.

    With `scaled`, a canonical form may have its gain in the one entry of B or C that is otherwise 1.
    """

    def __init__(self, form: str, minimal: Dynamics, usual: list[Dynamics], scaled: bool) -> None:
        self.form, self.minimal, self.usual, self.scaled = form, minimal, usual, scaled
        self.order = minimal.A.height
        self._last: tuple[list[object], dict[str, Mark]] = [], {}

    def realizes(self, model: Dynamics) -> bool:
        """The two in parallel have no more states than this, so so many Markov parameters settle it."""
        counts = (2, model.A.height + self.order)  # a wrong model seldom needs the high powers
        return all(model.markov(count) == self.minimal.markov(count) for count in counts)

    def out_of_form(self, A: Matrix, B: Matrix | None, C: Matrix | None) -> str | None:
        """The first of the matrices that does not have the form."""
        if self.form in ("minimal", "modal"):
            return None if (is_modal(A) if self.form == "modal" else A.height <= self.order) else "A"
        if self.form == "any":
            return None
        name, port, count = "B", B, self.minimal.B.width
        if self.form == "observable":
            name, port, count, A = "C", C and C.transpose(), self.minimal.C.height, A.transpose()
        if port is not None and is_controllable_form(A, port, self.scaled):
            return None
        sets = (rows for n in range(1, count + 1) for rows in combinations(range(A.height), n))
        return "A" if not any(is_companion(A, rows) for rows in sets) else name if port else None

    def marks(self, typed: Mapping[str, Matrix], compare: Comparer) -> dict[str, Mark]:
        """Of A, B and C. Each is right if a right answer has it, together with the right ones before it."""
        asked = [compare, *typed.values()]
        if len(asked) != len(self._last[0]) or any(
            a is not b for a, b in zip(asked, self._last[0], strict=True)
        ):
            self._last = asked, self._marks({name: typed[name] for name in "ABC" if name in typed}, compare)
        return self._last[1]

    def _by_nearest_usual(self, typed: dict[str, Matrix], compare: Comparer) -> dict[str, Mark]:
        """For matrices that do not go together: which are those of the textbook answer that is most alike."""
        candidates = (
            {
                name: compare.mark(typed[name], x)
                for name, x in usual._asdict().items()
                if name in typed and typed[name].shape == x.shape
            }
            for usual in self.usual
        )
        nearest = max(candidates, key=lambda marks: sum(x.correct + x.entries / 4 for x in marks.values()))
        return {name: RIGHT if name in nearest and nearest[name].correct else Mark(False) for name in typed}

    def _marks(self, typed: dict[str, Matrix], compare: Comparer) -> dict[str, Mark]:
        if "A" not in typed:
            return self._by_nearest_usual(typed, compare)
        n = typed["A"].height
        misfits = [name for name, x in typed.items() if (x.width if name == "C" else x.height) != n]
        hint = "{name} needs one {B?row|column} for each state of your A."
        marks = {name: wrong(Message(hint, name=name, B=name == "B"), "wrong_shape") for name in misfits}
        marks |= self._of_one_size({name: x for name, x in typed.items() if name not in misfits}, compare)
        return marks if len(marks) == len(typed) else self._by_nearest_usual(typed, compare) | marks

    def _of_one_size(self, typed: dict[str, Matrix], compare: Comparer) -> dict[str, Mark]:
        """It leaves out the ports of which nothing can be said, since what they rest on is wrong."""
        if self._is_usual(typed, compare):
            return dict.fromkeys(typed, RIGHT)
        meant = {name: _as_meant(x, compare) for name, x in typed.items()}
        misshapen = self.out_of_form(meant["A"], meant.get("B"), meant.get("C"))
        works = len(typed) == 3 and self._works(typed, meant, compare, decides=not misshapen)
        if misshapen:
            code = "not_minimal" if self.form == "minimal" else "wrong_form"
            text = "{works?This does realize the system, but not as asked. }{rule}"
            hint = Message(text, works=works, rule=_FORMS[self.form])
            finding = Finding(hint, code if works else None, 0.4)
            # A has the form, if a port is the first that has not.
            beside = {} if misshapen == "A" else {"A": Mark(self._carries_the_poles(typed["A"], compare))}
            return {misshapen: Mark(False, findings=(finding,))} | beside
        if works:
            return dict.fromkeys(typed, RIGHT)
        if not self._carries_the_poles(typed["A"], compare):
            return {"A": wrong("Each pole must be an eigenvalue of A, as often as it is repeated.")}
        return {"A": RIGHT} | self._port_marks(typed, meant)

    def has_some_A(self, typed: Mapping[str, Matrix]) -> bool:
        """Whether a B or a C that is asked for by itself belongs to a realization in a free form."""
        ports = [name for name in "BC" if name in typed]
        port, least = (
            x.transpose() if ports == ["C"] else x
            for x in (typed[ports[0]].map(spelled), getattr(self.minimal, ports[0]))
        )
        spare = port.height - self.order
        is_covering = Matrix(port.rows + least.rows).rank() == port.rank()
        if not is_covering or port.rank() - least.rank() > spare or (spare and self.form == "minimal"):
            return False
        is_dense = port.width == 1 and not any(map(is_zero, port.entries))
        if len(ports) > 1 or (self.form == "modal" and not is_dense):
            raise Undecided("Whether it is right depends on an A that is not asked for.")
        return True

    def _is_usual(self, typed: dict[str, Matrix], compare: Comparer) -> bool:
        return any(
            all(compare.equal(x, getattr(usual, name)) for name, x in typed.items())
            and compare.keeps_poles(typed["A"], usual.A)
            for usual in self.usual
        )

    def _port_marks(self, typed: dict[str, Matrix], meant: dict[str, Matrix]) -> dict[str, Mark]:
        """For a right A, and ports that do not both go with it."""
        A, marks = meant["A"], dict[str, Mark]()
        first, second = "CB" if self.form == "observable" else "BC"
        for name in (name for name in (first, second) if name in meant):
            is_settled = name == second and (
                marks[first].correct if first in marks else self.form in ("controllable", "observable")
            )
            if is_settled and first in marks:
                hint = (
                    "With your A and {first}, this {second} gives another transfer function. Work it out to "
                    "see."
                )
                marks[name] = wrong(Message(hint, first=first, second=second))
            elif is_settled:  # the form leaves the other port no choice
                units = [e if first == "B" else e.transpose() for e in Matrix.identity(A.height).columns()]
                models = (
                    Dynamics(**meant | {first: unit})
                    for unit in units * (self.minimal.markov(1).shape == (1, 1))
                )
                marks[name] = Mark(
                    any(not self.out_of_form(*model) and self.realizes(model) for model in models)
                )
            elif self._has_a_partner(name, A, meant[name], is_rounded(typed["A"])):
                marks[name] = RIGHT
            else:
                hint = "With your A, this {name} hides a mode that the transfer function has."
                marks[name] = wrong(Message(hint, name=name))
        return marks

    def _has_a_partner(self, name: str, A: Matrix, port: Matrix, rounded: bool) -> bool:
        """Whether some C goes with this B, or some B with this C."""
        minimal = self.minimal
        if name == "C":
            A, port, minimal = A.transpose(), port.transpose(), minimal.dual()
        count = A.height + self.order
        reached = Matrix.beside(krylov_blocks(A, port, count)).transpose()
        if reached.solve(minimal.markov(count).transpose()) is not None:
            return True
        return rounded and port.width == 1 and krylov_matrix(A, port).rank() == A.height == self.order

    def _carries_the_poles(self, typed: Matrix, compare: Comparer) -> bool:
        """Whether it has room for every Jordan block of a minimal realization."""
        A, least = _as_meant(typed, compare), self.minimal.A

        def blocks(of_it: Matrix, most: int) -> Iterator[int]:
            """How many are at least 1, 2, … long, times the factor's degree."""
            return (a - b for a, b in pairwise(of_it.power(k).rank() for k in range(most + 1)))

        if all(
            mine >= due
            for factor, most in factors(least.characteristic())
            for mine, due in zip(*(blocks(polynomial_of(x, factor), most) for x in (A, least)), strict=True)
        ):
            return True
        is_near = is_rounded(typed) and compare.equal(*(Rational(x.characteristic()) for x in (typed, least)))
        return is_near and compare.keeps_poles(typed, least)

    def _works(
        self, typed: dict[str, Matrix], meant: dict[str, Matrix], compare: Comparer, decides: bool
    ) -> bool:
        """Whether it realizes the system. Unless that `decides` the verdict, a doubt needs no review."""
        if (is_exact := self.realizes(Dynamics(**meant))) or compare.tolerance is None:
            return is_exact
        try:
            return is_rounded_model(self.minimal, Dynamics(**typed), compare.tolerance)
        except Undecided:
            if decides:
                raise
            return False

"""Judging any A, B and C that claim to realize a transfer matrix, in a form or in none."""

from collections.abc import Callable, Iterator, Mapping
from functools import cached_property
from itertools import combinations, islice, pairwise, product

from flint import acb, acb_mat, arb, arb_mat

from ltigrade.algebra.forms.polynomial import Polynomial
from ltigrade.algebra.forms.rational import Rational
from ltigrade.algebra.forms.roots import factors, repeated, roots
from ltigrade.algebra.limits import spend
from ltigrade.algebra.linear.krylov import krylov_blocks, krylov_matrix, polynomial_of
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.rounded import Rounded, has_decimal, spelled
from ltigrade.algebra.numbers.scalars import ZERO, Scalar, as_integer, ball, is_zero, to_complex
from ltigrade.algebra.values import is_real_valued
from ltigrade.errors import Undecided
from ltigrade.grading.judges.compare import Comparer
from ltigrade.grading.marks import RIGHT, Finding, Mark, wrong
from ltigrade.grading.rounding.box import BoxSearch, box_of, real_midpoints
from ltigrade.grading.rounding.tolerance import Scale, Tolerance, size
from ltigrade.grading.rounding.vectors import is_rounded
from ltigrade.notation.message import Message
from ltigrade.problems.quantities.structure.canonical_forms import (
    Dynamics,
    is_companion,
    is_controllable_form,
    is_modal,
)

_FORMS = {
    "controllable": "In controllable canonical form, A is a companion matrix with the coefficients in a row, "
    "and B is 1 in that row and 0 elsewhere.",
    "observable": "In observable canonical form, A is a companion matrix with the coefficients in a column, "
    "and C is 1 in that column and 0 elsewhere.",
    "modal": (
        "In modal form, A has a block for each pole or complex pair on its diagonal, and zeros elsewhere."
    ),
    "minimal": (
        "A minimal realization has no state to spare. Cancel common factors first, and count the poles."
    ),
}
_NOISE = 1e-10
_MOST_SEARCHED = 8  # states times inputs times outputs
_SECOND_ORDER = 1.25  # room for what a first-order bound leaves out


def _as_meant(matrix: Matrix, compare: Comparer) -> Matrix:
    """As spelled, but for floating-point noise in place of a 0."""
    noise = compare.tolerance.noise(Scale.of(matrix.entries)) if compare.tolerance else 0
    return matrix.map(lambda x: ZERO if has_decimal(x) and size(x) < noise else spelled(x))


class _ModelSearch(BoxSearch):
    """For a model with the Markov parameters of a minimal one. A point lists the entries of A, B and C."""

    def __init__(self, minimal: Dynamics) -> None:
        self.n, self.inputs, self.outputs = minimal.A.height, minimal.B.width, minimal.C.height
        A, B, C = map(real_midpoints, minimal)
        self.due = [C * A**k * B for k in range(2 * self.n)]

    def linearized(self, point: list[arb]) -> tuple[list[arb], list[list[arb]]]:
        n, m, p, entries = self.n, self.inputs, self.outputs, iter(point)
        spend(2 * n * n * m * p)
        A, B, C = (arb_mat(i, j, [*islice(entries, i * j)]) for i, j in ((n, n), (n, m), (p, n)))
        powers = [A**k for k in range(2 * n)]
        misses, slopes = [], []
        for i, j in product(range(p), range(m)):
            row, column = (
                arb_mat(count, 1, [int(k == at) for k in range(count)]) for count, at in ((p, i), (m, j))
            )
            seen = [(C * power).transpose() * row for power in powers]
            reached = [(power * B * column).transpose() for power in powers]
            for k, due in enumerate(self.due):
                in_A = sum((seen[a] * reached[k - 1 - a] for a in range(k)), arb_mat(n, n))
                misses.append((reached[0] * seen[k])[0, 0] - due[i, j])
                parts = (in_A, seen[k] * column.transpose(), row * reached[k])
                slopes.append([x for part in parts for x in part.entries()])
        return misses, slopes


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
        count = model.A.height + self.order
        return model.markov(count) == self.minimal.markov(count)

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

    def _marks(self, typed: dict[str, Matrix], compare: Comparer) -> dict[str, Mark]:
        nearest = max(
            (
                {
                    name: compare.mark(x, getattr(usual, name))
                    for name, x in typed.items()
                    if x.shape == getattr(usual, name).shape
                }
                for usual in self.usual
            ),
            key=lambda marks: sum(mark.correct + mark.entries / 4 for mark in marks.values()),
        )
        fallback = {
            name: RIGHT if name in nearest and nearest[name].correct else Mark(False) for name in typed
        }
        if "A" not in typed:
            return fallback
        n = typed["A"].height
        misfits = [name for name, x in typed.items() if (x.width if name == "C" else x.height) != n]
        hint = "{name} needs one {B?row|column} for each state of your A."
        marks = {name: wrong(Message(hint, name=name, B=name == "B"), "wrong_shape") for name in misfits}
        typed = {name: x for name, x in typed.items() if name not in misfits}
        if self._is_usual(typed, compare):
            return dict.fromkeys(typed, RIGHT) | marks
        meant = {name: _as_meant(x, compare) for name, x in typed.items()}
        A, B, C = meant["A"], meant.get("B"), meant.get("C")
        misshapen = self.out_of_form(A, B, C)
        works = bool(B and C and (self.realizes(Dynamics(A, B, C)) or self._is_rounding(typed, compare)))
        if works and not misshapen:
            return dict.fromkeys(typed, RIGHT)
        if misshapen:
            code = "not_minimal" if self.form == "minimal" else "wrong_form"
            text = Message(
                "{works?This does realize the system, but not as asked. }{rule}",
                works=works,
                rule=_FORMS[self.form],
            )
            finding = Finding(text, code if works else None, 0.4)
            return (
                fallback
                | {misshapen: Mark(False, findings=(finding,))}
                | self._beside(misshapen, typed, compare)
                | marks
            )
        if not self._carries_the_poles(typed["A"], compare):
            return (
                fallback
                | {"A": wrong("Each pole must be an eigenvalue of A, as often as it is repeated.")}
                | marks
            )
        return {"A": RIGHT} | self._port_marks(typed, meant) | marks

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

    def _beside(self, misshapen: str, typed: dict[str, Matrix], compare: Comparer) -> dict[str, Mark]:
        """A has the form, if a port is the first that has not."""
        return {} if misshapen == "A" else {"A": Mark(self._carries_the_poles(typed["A"], compare))}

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

    @cached_property
    def _points(self) -> list[complex]:
        """Where the transfer function is compared: near each pole, and on every scale."""
        poles = [to_complex(x) for x, _ in roots(self.minimal.A.characteristic())]
        sizes = [abs(p) for p in poles if abs(p) > 1e-30] or [1.0]
        near = [p + (0.11 + 0.23j) * (abs(p) or min(sizes)) for p in poles if p.imag >= 0]
        low, high = min(sizes) / 30, max(sizes) * 30
        spread = [low * (high / low) ** (k / (self.order + 3)) * (0.6 + 0.8j) for k in range(self.order + 4)]
        return near + spread

    def _is_rounding(self, typed: dict[str, Matrix], compare: Comparer) -> bool:
        """Whether rounding each entry explains the gap, however badly the coordinates are conditioned."""
        entries, tolerance = [x for matrix in typed.values() for x in matrix.entries], compare.tolerance
        if tolerance is None or not any(has_decimal(x) and as_integer(spelled(x)) is None for x in entries):
            return False
        mine, true = typed["A"].map(spelled).characteristic(), self.minimal.A.characteristic()
        if mine.degree < true.degree:
            return False
        if mine.degree == true.degree and self._is_searchable(typed):
            box = [x for name in "ABC" for x in box_of(typed[name], tolerance)]
            is_near = all(self._is_near_at(point, Dynamics(**typed), tolerance, 0) for point in self._points)
            return _keeps_sides(mine, true, tolerance) and (is_near or _ModelSearch(self.minimal).meets(box))
        # A mode that the key lacks shows close to its own eigenvalue, however weak it is.
        spare = [to_complex(x) for x, _ in roots(mine)] if mine.degree > true.degree else []
        points = [*self._points, *(p + 0.01j * (abs(p) or 1) for p in spare)]
        found = [self._is_near_at(point, Dynamics(**typed), tolerance) for point in points]
        is_near = False not in found and 2 * found.count(True) >= len(self._points)
        return is_near and (bool(spare) or _keeps_sides(mine, true, tolerance))

    def _is_searchable(self, typed: dict[str, Matrix]) -> bool:
        """For larger models, a first-order bound stands in for the search."""
        is_real = all(map(is_real_valued, [*self.minimal, *(x.map(spelled) for x in typed.values())]))
        return is_real and self.order * self.minimal.B.width * self.minimal.C.height <= _MOST_SEARCHED

    def _is_near_at(
        self, point: complex, typed: Dynamics, tolerance: Tolerance, room: float = _SECOND_ORDER
    ) -> bool | None:
        """None where rounding swamps the value. With no `room` for rounding, only carried error is allowed.

        To first order, CXB moves by δC·XB + CX·δA·XB + CX·δB, where X = (sI - A)⁻¹.
        """

        def parts(model: Dynamics) -> tuple[acb_mat, acb_mat, acb_mat]:
            A, B, C = (acb_mat([[ball(x) + _slack(x).mid() for x in row] for row in m.rows]) for m in model)
            spend(A.nrows() ** 3)
            X = (acb(point) * A**0 - A).inv()
            return C * X, X * B, C * X * B

        def sizes(matrix: acb_mat) -> arb_mat:
            return arb_mat([[x.abs_upper() for x in row] for row in matrix.tolist()])

        try:
            (left, right, value), true = parts(typed), parts(self.minimal)[2]
        except ZeroDivisionError:
            return None

        def moved(by: Callable[[Scalar], arb]) -> list[arb]:
            A, B, C = (arb_mat([[by(x) for x in row] for row in matrix.rows]) for matrix in typed)
            return (C * sizes(right) + sizes(left) * A * sizes(right) + sizes(left) * B).entries()

        rounding = moved(lambda x: _slack(x).rad() * room)
        carried = moved(
            lambda x: tolerance.allowed(size(x)) * tolerance.carried if has_decimal(x) else arb(0)
        )
        due, gaps = sizes(true).entries(), sizes(value - true).entries()
        if not all(
            gap <= own.max(more.min(tolerance.allowed(x) * 2)) + _NOISE * max(due)
            for gap, own, more, x in zip(gaps, rounding, carried, due, strict=True)
        ):
            return None if max(rounding) > max(due) else False
        return None if max(rounding) > max(due) / 4 else True


def _slack(x: Scalar) -> acb:
    return x.slack if type(x) is Rounded else acb(0)


def _keeps_sides(mine: Polynomial, true: Polynomial, tolerance: Tolerance) -> bool:
    """No pole has crossed the stability boundary. Rounding cannot be asked to keep one exactly on it."""
    margins = [[tolerance.margin(ball(x)) for x in repeated(roots(p))] for p in (mine, true)]
    return all(
        sum(x * side > 0 for x in margins[0]) >= sum(x * side > 0 for x in margins[1]) for side in (1, -1)
    )

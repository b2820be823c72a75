"""Whether A, B and C in decimals stand for a realization, however badly their coordinates are conditioned."""

from collections.abc import Sequence
from contextlib import suppress
from itertools import product

from flint import acb, acb_mat, acb_poly

from ltigrade.algebra.forms.roots import repeated, roots
from ltigrade.algebra.limits import spend
from ltigrade.algebra.numbers.rounded import has_decimal, spelled
from ltigrade.algebra.numbers.scalars import as_integer, ball, to_complex
from ltigrade.grading.rounding.box import Constraints, characteristic_terms, midpoints
from ltigrade.grading.rounding.tolerance import Tolerance
from ltigrade.problems.quantities.structure.canonical_forms import Dynamics

_NOISE = 1e-10


def _characteristic_rows(A: acb_mat, B: acb_mat, C: acb_mat) -> list[acb_mat]:
    """For det(sI - A), and then for det(sI - [A, b; c, 0]) with each column b of B and row c of C.

    Each has a row for each coefficient, from the leading 1 down: itself, and its slopes in A, B and C.
    """
    n, m, p = A.nrows(), B.ncols(), C.nrows()
    spend((n + 1) ** 3 * m * p // 4)
    zero = acb(0)
    leading = [acb(1), *[zero] * (n * (n + m + p))]
    rows = [[c, *slopes.entries(), *[zero] * (n * (m + p))] for c, slopes in characteristic_terms(A)]
    tables = [acb_mat([leading, *rows])]
    for (i, seen), j in product(enumerate(C.tolist()), range(m)):
        bordered = acb_mat([*([*row, B[k, j]] for k, row in enumerate(A.tolist())), [*seen, zero]])
        rows = [leading]
        for c, slopes in characteristic_terms(bordered):
            *upper, last = slopes.tolist()
            in_A = (x for row in upper for x in row[:n])
            in_B = (row[n] if k == j else zero for row in upper for k in range(m))
            in_C = (x if k == i else zero for k in range(p) for x in last[:n])
            rows.append([c, *in_A, *in_B, *in_C])
        tables.append(acb_mat(rows))
    return tables


def _linear_map(images: list[acb_poly], length: int) -> acb_mat:
    """On coefficients from the highest power down, given the images of 1, s, s², …."""
    return acb_mat([[image[k] for image in reversed(images)] for k in reversed(range(length))])


def _transfer(A: acb_mat, B: acb_mat, C: acb_mat, point: acb) -> acb_mat:
    """C(sI - A)⁻¹B, so arranged that the wide balls of the inverse meet only two small residuals."""
    pencil = point * A**0 - A
    inverse = pencil.inv()
    right, left = (inverse.mid() * B).mid(), (C * inverse.mid()).mid()
    of_B, of_C = B - pencil * right, C - left * pencil
    return C * right + left * of_B + of_C * inverse * of_B


class _Realizes(Constraints):
    """Each of those polynomials is the minimal model's, times the one whose roots are the spare modes."""

    def __init__(self, minimal: Dynamics, typed: Dynamics) -> None:
        self.minimal, self.typed, n = minimal, typed, typed.A.height
        tables = _characteristic_rows(*map(midpoints, minimal))
        due = [acb_poly([row[0].mid() for row in reversed(table.tolist())]) for table in tables]
        spare = [divmod(acb_poly([0] * k + [1]), due[0])[0] for k in range(n + 1)]
        self.from_own = [_linear_map([q * p for q in spare], n + 1 + bool(k)) for k, p in enumerate(due)]
        self.poles, self.own_poles = (
            repeated(roots(model.A.map(spelled).characteristic())) for model in (minimal, typed)
        )

    def linearized(self, matrices: Sequence[acb_mat]) -> acb_mat:
        tables = _characteristic_rows(*matrices)
        misses = [(own - due * tables[0]).tolist() for own, due in zip(tables, self.from_own, strict=True)]
        # The division makes the highest coefficients agree by themselves.
        agreed = len(self.own_poles) - len(self.poles) + 1
        return acb_mat([*misses[0][agreed:], *(row for rows in misses[1:] for row in rows[2:])])

    def _points(self) -> list[complex]:
        """Near each pole, and on every scale."""
        poles, order = [*map(to_complex, self.poles)], len(self.poles)
        sizes = [abs(p) for p in poles if abs(p) > 1e-30] or [1.0]
        near = [p + (0.11 + 0.23j) * (abs(p) or min(sizes)) for p in poles if p.imag >= 0]
        low, high = min(sizes) / 30, max(sizes) * 30
        spread = [low * (high / low) ** (k / (order + 3)) * (0.6 + 0.8j) for k in range(order + 4)]
        # A mode that the key lacks shows close to its own eigenvalue, however weak it is.
        spare = map(to_complex, self.own_poles * (len(self.own_poles) > order))
        return [*near, *spread, *(p + 0.01j * (abs(p) or 1) for p in spare)]

    def is_close(self, tolerance: Tolerance) -> bool:
        models = [[*map(midpoints, model)] for model in (self.typed, self.minimal)]
        for point in self._points():
            spend(len(self.own_poles) ** 3)
            own, true = ((C * (acb(point) * A**0 - A).inv() * B).entries() for A, B, C in models)
            sizes = [x.abs_upper() for x in true]
            room = (2 * tolerance.carried * tolerance.allowed(x) + _NOISE * max(sizes) for x in sizes)
            if not all(abs(mine - due) <= most for mine, due, most in zip(own, true, room, strict=True)):
                return False
        return True

    def excludes(self, matrices: Sequence[acb_mat]) -> bool:
        """By the transfer function at a few points, whose balls are narrower than its coefficients'."""
        minimal = [*map(midpoints, self.minimal)]
        for point in self._points():
            spend(3 * len(self.own_poles) ** 3)
            with suppress(ZeroDivisionError):  # the box may hold a pole there
                own, true = (_transfer(A, B, C, acb(point)).entries() for A, B, C in (matrices, minimal))
                noise = _NOISE * max(x.abs_upper() for x in true)
                if any((mine - due).abs_lower() > noise for mine, due in zip(own, true, strict=True)):
                    return True
        return False

    def is_as_stable(self, tolerance: Tolerance) -> bool:
        """No pole has crossed the boundary. Rounding cannot be asked to keep one exactly on it."""
        mine, true = ([tolerance.margin(ball(x)) for x in poles] for poles in (self.own_poles, self.poles))
        return all(sum(x * side > 0 for x in mine) >= sum(x * side > 0 for x in true) for side in (1, -1))


def is_rounded_model(minimal: Dynamics, typed: Dynamics, tolerance: Tolerance) -> bool:
    """`minimal` is one minimal realization. Whole numbers alone are exact, even if typed as 8.0."""
    entries = (x for matrix in typed for x in matrix.entries)
    is_whole = not any(has_decimal(x) and as_integer(spelled(x)) is None for x in entries)
    if is_whole or typed.A.height < minimal.A.height:
        return False
    return _Realizes(minimal, typed).are_met_by(typed, tolerance)

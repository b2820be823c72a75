"""Realizations of a transfer matrix in the textbook forms, and telling whether matrices are in one."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from ltigrade.algebra.forms.polynomial import Polynomial
from ltigrade.algebra.linear.jordan import jordan_block, real_block
from ltigrade.algebra.linear.krylov import krylov_blocks, krylov_matrix, pivot_columns, restricted
from ltigrade.algebra.linear.matrix import Matrix, companion
from ltigrade.algebra.linear.spectrum import Mode
from ltigrade.algebra.numbers.scalars import (
    IMAGINARY,
    ONE,
    ZERO,
    Scalar,
    imaginary_part,
    is_real,
    is_zero,
    real_part,
    same,
    sign,
)


class Column(NamedTuple):
    """What one input does: each numerator over the one monic denominator, less its direct term."""

    numerators: list[Polynomial]
    denominator: Polynomial


class Dynamics(NamedTuple):
    """A, B and C, which realize the strictly proper part."""

    A: Matrix
    B: Matrix
    C: Matrix

    @staticmethod
    def parallel(parts: Sequence[Dynamics]) -> Dynamics:
        B = Matrix(row for part in parts for row in part.B.rows)
        return Dynamics(
            Matrix.block_diagonal([part.A for part in parts]), B, Matrix.beside(part.C for part in parts)
        )

    def dual(self) -> Dynamics:
        return Dynamics(self.A.transpose(), self.C.transpose(), self.B.transpose())

    def reversed(self) -> Dynamics:
        """With the states numbered from the other end."""
        A, B, C = self
        return Dynamics(
            Matrix(row[::-1] for row in A.rows[::-1]),
            Matrix(B.rows[::-1]),
            Matrix(row[::-1] for row in C.rows),
        )

    def markov(self, count: int) -> Matrix:
        """CB, CAB, …, side by side."""
        return self.C @ Matrix.beside(krylov_blocks(self.A, self.B, count))

    def seen_rows(self) -> Matrix:
        """The first independent rows of the observability matrix."""
        return Matrix.beside(pivot_columns(krylov_matrix(*self.dual()[:2]))).transpose()

    def observable_part(self) -> Dynamics:
        """In the states Px, for P = `seen_rows`."""
        P = self.seen_rows()
        C = P.transpose().solve(self.C.transpose())
        assert C is not None
        return Dynamics(restricted(self.A.transpose(), P.transpose()).transpose(), P @ self.B, C.transpose())


def controllable_form(columns: Sequence[Column]) -> Dynamics:
    """A companion block for each input, which drives its last state."""
    parts = []
    for j, (numerators, denominator) in enumerate(columns):
        if n := denominator.degree:
            B = Matrix([ONE if (i, k) == (n - 1, j) else ZERO for k in range(len(columns))] for i in range(n))
            C = Matrix([top.coefficient(power) for power in range(n)] for top in numerators)
            parts.append(Dynamics(companion(denominator), B, C))
    return Dynamics.parallel(parts)


def _chains(modes: list[Mode]) -> Iterator[Dynamics]:
    """For one pole, with its coefficients from the highest power down."""
    pole, top = modes[0].eigenvalue, modes[0].matrix
    if len(modes) == 1:  # a state for each independent column (Gilbert)
        reduced, pivots = top.echelon()
        for row, j in zip(reduced.rows, pivots, strict=False):
            yield Dynamics(Matrix([[pole]]), Matrix([row]), top.columns()[j])
    elif top.width == 1:
        last = Matrix.identity(len(modes)).columns()[-1]
        yield Dynamics(jordan_block(pole, len(modes)), last, Matrix.beside(mode.matrix for mode in modes))
    else:
        (chain,) = _chains([mode._replace(matrix=mode.matrix.transpose()) for mode in modes])
        yield chain.dual().reversed()


def modal_form(modes: list[Mode], real: bool) -> Dynamics:
    """From partial fractions. A repeated pole needs a single input or a single output."""
    parts = []
    for pole in (mode.eigenvalue for mode in modes if mode.order == 0):
        for chain in _chains([mode for mode in modes if same(mode.eigenvalue, pole)]):
            if not real or is_real(pole):
                parts.append(chain)
            elif sign(pole * -IMAGINARY) > 0:  # its states are Re z and -Im z, and its conjugate adds as much
                B = Matrix(
                    x
                    for row in chain.B.rows
                    for x in ([*map(real_part, row)], [-imaginary_part(b) for b in row])
                )
                C = Matrix(
                    [part(c) * 2 for c in row for part in (real_part, imaginary_part)] for row in chain.C.rows
                )
                parts.append(Dynamics(real_block(pole, chain.A.height), B, C))
    return Dynamics.parallel(parts)


def _unit_place(row: Sequence[Scalar]) -> int | None:
    """Where a row that is a unit vector has its 1."""
    live = [j for j, x in enumerate(row) if not is_zero(x)]
    return live[0] if len(live) == 1 and same(row[live[0]], ONE) else None


def is_companion(A: Matrix, driven: Sequence[int]) -> bool:
    """Whether each state that is not driven integrates another of its own, all in one direction."""
    links = {i: _unit_place(row) for i, row in enumerate(A.rows) if i not in driven}
    steps = [j - i for i, j in links.items() if j is not None]
    is_one_way = all(step > 0 for step in steps) or all(step < 0 for step in steps)
    return len(set(links.values()) - {None}) == len(links) and is_one_way


def is_controllable_form(A: Matrix, B: Matrix, scaled: bool = False) -> bool:
    """In any order of a companion or block companion form. A single B may be `scaled`."""
    driven = [i for i, row in enumerate(B.rows) if not all(map(is_zero, row))]
    inputs = {_unit_place(B.rows[i]) for i in driven} - {None}
    return (len(inputs) == len(driven) or (scaled and len(driven) == 1)) and is_companion(A, driven)


def _is_modal_block(block: Matrix) -> bool:
    n = block.height
    if block == jordan_block(block[0, 0], n):
        return True
    if n % 2 or not all(map(is_real, block.entries)):
        return False
    if not is_zero(block[0, 1]) and block == real_block(block[0, 0] + IMAGINARY * block[0, 1], n // 2):
        return True
    # Some books give a complex pair the companion form of its quadratic.
    is_pair = n == 2 and sign(block.trace() * block.trace() - block.determinant() * 4) < 0
    return is_pair and any(is_companion(block, [row]) for row in range(2))


def is_modal(A: Matrix) -> bool:
    """Jordan blocks or real blocks down the diagonal, either way up."""
    n = A.height
    cuts = [
        k
        for k in range(n + 1)
        if all(is_zero(A[i, j]) and is_zero(A[j, i]) for i in range(k) for j in range(k, n))
    ]
    blocks = (A.part(range(*ends), range(*ends)) for ends in pairwise(cuts))
    return all(_is_modal_block(block) or _is_modal_block(block.transpose()) for block in blocks)

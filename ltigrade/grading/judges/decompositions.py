"""T and J with AT = TJ, judged by that property, with the blocks in any order."""

from collections.abc import Iterator, Mapping
from itertools import permutations
from typing import Literal, NamedTuple, TypeAlias

from ltigrade.algebra.linear.jordan import jordan_block, real_block
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.rounded import spelled
from ltigrade.algebra.numbers.scalars import IMAGINARY, Scalar, conjugate, is_real, is_zero, same, to_complex
from ltigrade.grading.judges.bases import nearest_columns
from ltigrade.grading.judges.compare import Comparer
from ltigrade.grading.marks import RIGHT, Finding, Mark, wrong
from ltigrade.grading.rounding.vectors import independent, is_rounded
from ltigrade.notation.message import Message

Form: TypeAlias = Literal["diagonal", "jordan", "real"]

_FORMS = {
    "diagonal": "J must be diagonal.",
    "jordan": "J is not in Jordan form: off the diagonal it has only the ones that link equal eigenvalues.",
    "real": "J is not in real Jordan form: it is real, with a block [σ, ω; −ω, σ] for each complex pair.",
}


class Block(NamedTuple):
    eigenvalue: Scalar
    length: int  # of its chain
    pair: bool  # a real block for the eigenvalue and its conjugate

    @property
    def matrix(self) -> Matrix:
        return (real_block if self.pair else jordan_block)(self.eigenvalue, self.length)

    def belongs_with(self, other: "Block") -> bool:
        """Whether two blocks have the same eigenvalue, or the same pair."""
        mirrored = self.pair and same(self.eigenvalue, conjugate(other.eigenvalue))
        return self.pair == other.pair and (mirrored or same(self.eigenvalue, other.eigenvalue))


def _blocks(matrix: Matrix, form: Form) -> list[Block]:
    """The blocks that a matrix has if it is in this form. Whether it is, the caller checks."""
    blocks, start, n = [], 0, matrix.height

    def linked(row: int, column: int) -> bool:
        return column < n and abs(to_complex(matrix[row, column]) - 1) < 0.5

    while start < n:
        below = abs(to_complex(matrix[start + 1, start])) if start + 1 < n else 0.0
        pair = form == "real" and below > 0 and below > abs(to_complex(matrix[start, start + 1])) / 2 > 0
        width, length = 1 + pair, 1
        while (
            form != "diagonal"
            and start + (length + 1) * width <= n
            and linked(start + (length - 1) * width, start + length * width)
        ):
            length += 1
        eigenvalue = (
            matrix[start, start] + IMAGINARY * matrix[start, start + 1] if pair else matrix[start, start]
        )
        blocks.append(Block(spelled(eigenvalue), length, pair))
        start += width * length
    return blocks


def _joined(blocks: list[Block]) -> Matrix:
    return Matrix.block_diagonal([block.matrix for block in blocks])


def _matched(typed: Matrix, true: list[Block], form: Form, compare: Comparer) -> list[Block] | None:
    """The key's blocks in the order of the typed J, if that is what it is."""
    left, ordered = list(true), []
    for block in _blocks(typed, form):
        fitting = [
            (index, other._replace(eigenvalue=value))
            for index, other in enumerate(left)
            if other[1:] == block[1:]
            for value in (other.eigenvalue, conjugate(other.eigenvalue))[: 1 + other.pair]
        ]
        if not fitting:
            return None
        index, nearest = min(fitting, key=lambda pair: abs(to_complex(pair[1].eigenvalue - block.eigenvalue)))
        ordered.append(nearest)
        del left[index]
    due = _joined(ordered)
    rates = compare.mark_unordered(typed.diagonal_entries(), due.diagonal_entries()).correct
    return ordered if rates and compare.equal(typed, due) else None


def _mark_j(typed: Matrix, true: list[Block], form: Form, compare: Comparer) -> Mark:
    if _matched(typed, true, form, compare):
        return RIGHT
    if _matched(typed.transpose(), true, form, compare):
        hint = "J has its ones below the diagonal. Here they go above it, with each eigenvector first in {T}."
        return Mark(False, findings=(Finding(hint, "transposed", 0.25),))
    blocks = _blocks(typed, form)
    real = form != "real" or all(is_real(spelled(x)) for x in typed.entries)
    if not real or not compare.equal(typed, _joined(blocks)):
        return wrong(_FORMS[form], "not_jordan_form")

    def eigenvalues(of: list[Block]) -> list[Scalar]:
        return [x for b in of for x in (b.eigenvalue, conjugate(b.eigenvalue))[: 1 + b.pair] * b.length]

    diagonal = [typed[n, n] for n in range(typed.height)]
    mark = compare.mark_unordered(
        eigenvalues(blocks) if form == "real" else diagonal, eigenvalues(true), within="J"
    )
    if mark.correct:
        hint = "J has the right eigenvalues in the wrong blocks: each independent eigenvector starts one."
        return wrong(hint, "wrong_block_sizes", entries=0.5)
    return mark


def _faults(
    matrix: Matrix, basis: Matrix, blocks: list[Block], compare: Comparer
) -> Iterator[tuple[int, Finding]]:
    """What is wrong with T for these blocks, and how many columns each fault spoils."""
    columns, start = basis.columns(), 0
    heads: list[tuple[Block, list[Matrix]]] = []
    for block in blocks:
        width = block.length * (1 + block.pair)
        own, first = columns[start : start + width], start + 1
        start += width
        if own[0].map(spelled).is_zero():
            yield (
                width,
                Finding(
                    Message("Column {n} of {T} is zero, so {T} is not invertible.", n=first), "zero_vector"
                ),
            )
        elif nearest := nearest_columns(matrix, own, block.matrix, compare):
            heads.append((block, nearest[: 1 + block.pair]))
        else:
            yield width, _column_fault(matrix, own, first, block, compare)
    tolerance = compare.tolerance if is_rounded(basis) else None
    for block, _ in heads:
        family = [vectors for other, vectors in heads if other.belongs_with(block)]
        if len(family) > 1 and not independent([v for vectors in family for v in vectors], tolerance):
            break
    else:
        if len(heads) < len(blocks) or basis.map(spelled).rank() == basis.height:
            return
    yield 1, Finding("The columns of {T} are not independent, so {T} is not invertible.", "dependent_vectors")


def _column_fault(matrix: Matrix, own: list[Matrix], first: int, block: Block, compare: Comparer) -> Finding:
    def about(template: str, column: int = first) -> Message:
        return Message(template, n=column, next=column + 1, last=column - 1, value=block.eigenvalue)

    mirror = block._replace(eigenvalue=conjugate(block.eigenvalue))
    if not is_real(block.eigenvalue) and nearest_columns(matrix, own, mirror.matrix, compare):
        if block.pair:
            hint = about("Columns {n} and {next} of {T} go with the opposite sign of ω in J.")
            return Finding(hint, "rotation_sign", 0.5)
        return Finding(
            about("Column {n} of {T} belongs to the conjugate of {value}."), "conjugate_eigenvector", 0.5
        )
    if block.length > 1 and not block.pair and nearest_columns(matrix, own[::-1], block.matrix, compare):
        hint = about("The chain for {value} is in reverse: put its eigenvector first.")
        return Finding(hint, "chain_reversed", 0.5)
    width = 1 + block.pair
    sound = next(
        n
        for n in range(block.length)
        if not nearest_columns(matrix, own[: (n + 1) * width], block._replace(length=n + 1).matrix, compare)
    )
    column = first + sound * width
    if block.pair:
        return Finding(
            about("Columns {n} and {next} of A{T} and of {T}J differ. Multiply out to see it.", column)
        )
    if sound:
        return Finding(
            about("(A − λI) times column {n} of {T} is not column {last}, for λ = {value}.", column)
        )
    return Finding(about("Column {n} of {T} is not an eigenvector for {value}.", column))


def _fits_some_order(matrix: Matrix, basis: Matrix, true: list[Block], form: Form, compare: Comparer) -> bool:
    exact = basis.map(spelled)
    if exact.rank() < exact.height:
        return False
    implied = exact.inverse() @ matrix @ exact
    if _matched(implied, true, form, Comparer()):
        return True
    if compare.tolerance is None or not is_rounded(basis) or len(true) > 4:
        return False
    return any(not any(_faults(matrix, basis, list(order), compare)) for order in permutations(true))


def mark_decomposition(
    field: str,
    answer: Mapping[str, Matrix],
    matrix: Matrix,
    key: Mapping[str, Matrix],
    compare: Comparer,
    form: Form,
) -> Mark:
    """Mark T or J. A T is right if it goes with the typed J, or, where that is wrong, with any right J."""
    true = _blocks(key["J"], form)
    if field == "J":
        return _mark_j(answer["J"], true, form, compare)
    basis = answer["T"]
    if form == "real" and not all(is_real(spelled(x)) for x in basis.entries):
        return wrong(
            "{T} must be real: use the real and imaginary parts of a complex eigenvector as columns."
        )
    blocks = _matched(answer["J"], true, form, compare) if "J" in answer else None
    faults = list(_faults(matrix, basis, blocks, compare)) if blocks else []
    if blocks and not faults:
        return RIGHT
    fits = _fits_some_order(matrix, basis, true, form, compare)
    if not blocks:
        singular = is_zero(basis.map(spelled).determinant())
        return (
            RIGHT
            if fits
            else wrong("{T} is not invertible." if singular else "{T}⁻¹A{T} is not of the form asked for.")
        )
    findings = [finding for _, finding in faults]
    if fits and not any(finding.code for finding in findings):
        hint = (
            "{T} and J are each right, but not together: put the columns of {T} in the order of the blocks "
            "of J."
        )
        findings = [Finding(hint, "order_mismatch", 0.6), *findings]
    elif basis.map(spelled).rank() == basis.height and not any(
        _faults(matrix, basis.transpose(), blocks, compare)
    ):
        findings = [Finding("The vectors belong in the columns of {T}, not in its rows.", "transposed", 0.6)]
    return Mark(
        False, max(0.0, 1 - sum(count for count, _ in faults) / basis.width), findings=tuple(findings)
    )

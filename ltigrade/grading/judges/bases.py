"""Bases and Jordan chains, which are not unique, judged by their defining properties."""

from ltigrade.algebra.linear.jordan import jordan_block
from ltigrade.algebra.linear.matrix import Matrix, rank_of
from ltigrade.algebra.numbers import scalars
from ltigrade.algebra.numbers.rounded import spelled
from ltigrade.algebra.numbers.scalars import ZERO, Scalar
from ltigrade.grading.judges.compare import Comparer, first_few
from ltigrade.grading.marks import RIGHT, Finding, Mark, wrong
from ltigrade.grading.rounding.vectors import independent, is_rounded, nearest_solution
from ltigrade.notation.message import Message

CONJUGATE_EIGENVECTOR = Finding(
    "This belongs to the conjugate eigenvalue. Check the sign of i in A − λI.", "conjugate_eigenvector", 0.5
)


_ZERO = (
    "{total#Your vector is|{numbers#Vector {numbers} is|Vectors {numbers} are each}} zero, and a basis never "
    "holds 0."
)
_OUTSIDE = (
    "{total#Your vector is|{numbers#Vector {numbers} is|Vectors {numbers} are each}} not {member}. "
    "Multiply out to see it."
)
_DEPENDENT = Finding(
    "Your vectors are not independent: one is a combination of the others.", "dependent_vectors"
)
_INCOMPLETE = Finding(
    "What you have is right, but it does not span the whole space: count the free variables.",
    "incomplete_basis",
)


def mark_basis(
    vectors: list[Matrix],
    basis: list[Matrix],
    compare: Comparer,
    member: str | Message = "in the space",
    conjugate: bool = False,
) -> Mark:
    """`member` completes "Vector 2 is not …". With `conjugate`, the space is a complex eigenvalue's."""
    if not basis:
        if all(vector.map(spelled).is_zero() for vector in vectors):
            return RIGHT
        return wrong(
            Message(
                "Your vector is not {member}. Where only the zero vector is, the basis is empty: write none.",
                member=member,
            )
        )
    if not vectors:
        return wrong("The space holds more than the zero vector: look for a free variable.")
    height = basis[0].height
    normals = [normal.entries for normal in Matrix.beside(basis).transpose().null_space()]
    constraints = Matrix(normals or [[ZERO] * height])
    tolerance = compare.tolerance if any(map(is_rounded, vectors)) else None
    findings, members, zero, outside = [], [], [], []
    for number, vector in enumerate(vectors, 1):
        if vector.map(spelled).is_zero():
            zero.append(number)
        elif (nearest := nearest_solution(constraints, vector, None, tolerance)) is None:
            outside.append(number)
        else:
            members.append(nearest)
    if zero:
        findings.append(Finding(Message(_ZERO, numbers=first_few(zero), total=len(vectors)), "zero_vector"))
    if outside:
        mirrored = (vectors[n - 1].map(scalars.conjugate) for n in outside)
        is_twin = conjugate and all(compare.solves(constraints, vector) for vector in mirrored)
        hint = Message(_OUTSIDE, numbers=first_few(outside), total=len(vectors), member=member)
        findings.append(CONJUGATE_EIGENVECTOR if is_twin else Finding(hint))
    kept: list[Matrix] = []
    for vector in members:
        if independent([*kept, vector], tolerance):
            kept.append(vector)
    if len(kept) < len(members):
        findings.append(_DEPENDENT)
    if not findings and len(kept) < len(basis):
        findings.append(_INCOMPLETE)
    if not findings:
        return RIGHT
    return Mark(False, len(kept) / max(len(basis), len(vectors)), findings=tuple(findings))


def nearest_columns(
    matrix: Matrix, columns: list[Matrix], block: Matrix, compare: Comparer
) -> list[Matrix] | None:
    """The exact columns V with A·V = V·block that the typed ones are, or are roundings of."""
    typed = Matrix.beside(columns)
    exact = typed.map(spelled)
    if matrix @ exact == exact @ block:
        return exact.columns()
    if compare.tolerance is None or not is_rounded(typed):
        return None
    n, places = matrix.height, [(c, i) for c in range(len(columns)) for i in range(matrix.height)]
    system = Matrix(
        [(matrix[i, j] if c == d else ZERO) - (block[d, c] if i == j else ZERO) for d, j in places]
        for c, i in places
    )
    nearest = nearest_solution(system, Matrix.column_of(typed.transpose().entries), None, compare.tolerance)
    if nearest is None:
        return None
    return [Matrix.column_of(nearest.entries[c * n : (c + 1) * n]) for c in range(len(columns))]


def mark_chain(
    vectors: list[Matrix], matrix: Matrix, eigenvalue: Scalar, length: int, compare: Comparer
) -> Mark:
    def is_chain(candidates: list[Matrix]) -> bool:
        nearest = nearest_columns(matrix, candidates, jordan_block(eigenvalue, len(candidates)), compare)
        return nearest is not None and not nearest[0].is_zero()

    if not vectors:
        return wrong("A chain starts with an eigenvector, so it is never empty.")
    sound = 0
    while sound < min(len(vectors), length) and is_chain(vectors[: sound + 1]):
        sound += 1
    if sound == len(vectors) == length:
        return RIGHT
    share = sound / max(length, len(vectors))
    if vectors[0].map(spelled).is_zero():
        return wrong("The first vector is zero, and an eigenvector never is.", "zero_vector")
    if len(vectors) == length and is_chain(vectors[::-1]):
        finding = Finding("This is a chain in reverse: put the eigenvector first.", "chain_reversed", 0.5)
        return Mark(False, findings=(finding,))
    if sound == len(vectors):
        return wrong("This is a chain, but there is a longer one.", "incomplete_basis", entries=share)
    if not sound:
        return wrong("The first vector is not an eigenvector: (A − λI)v1 is not 0.")
    image = matrix.shifted(eigenvalue) @ vectors[sound].map(spelled)
    if not image.is_zero() and rank_of([image, vectors[sound - 1].map(spelled)]) == 1:
        hint = "(A − λI)v{next} is a multiple of v{n}, not v{n} itself: scale a chain as a whole."
        return wrong(Message(hint, next=sound + 1, n=sound), "chain_scaling", entries=share)
    hint = "(A − λI)v{next} is not v{n}. Multiply out to see it."
    return wrong(Message(hint, next=sound + 1, n=sound), entries=share)

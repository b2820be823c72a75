"""Eigenvectors, Jordan chains and Jordan forms, scaled for hand work."""

from functools import lru_cache
from typing import NamedTuple

from flint import acb, fmpq

from ltigrade.algebra.linear.matrix import Matrix, rank_of
from ltigrade.algebra.linear.spectrum import Spectrum
from ltigrade.algebra.numbers.scalars import (
    IMAGINARY,
    ONE,
    ZERO,
    Scalar,
    conjugate,
    imaginary_part,
    is_exact,
    is_real,
    is_zero,
    real_part,
    same,
    sign,
    squared_modulus,
    to_complex,
)
from ltigrade.algebra.numbers.symbolic import Symbolic, common_denominator, content

_LARGEST_SURD = 30  # beyond it, a vector is better left with its free variable at 1


class Chain(NamedTuple):
    """Columns v₁, v₂, … with (A - λI)v₁ = 0 and (A - λI)vⱼ₊₁ = vⱼ."""

    eigenvalue: Scalar
    vectors: list[Matrix]


def tidy_scale(entries: list[Scalar]) -> Scalar:
    """The factor that makes these entries small whole numbers, or as near to that as they come."""
    live = [x for x in entries if not is_zero(x)]
    if any(type(x) is acb for x in live):
        return ONE / max(live, key=lambda x: round(abs(to_complex(x)), 12))
    if not all(map(is_exact, live)):
        scale = common_denominator(live)
        scale /= content(x * scale for x in live)
        is_number = not any(type(x) is Symbolic and x.has_parameters for x in live)
        is_large = is_number and max(abs(to_complex(x * scale)) for x in live) > _LARGEST_SURD
        return ONE / live[-1] if is_large else scale
    pivots = live[:1] if all(type(x) is fmpq for x in live) else live
    scales = [ONE / (pivot * content(x / pivot for x in live)) for pivot in pivots]
    # A longer scale makes every entry longer. The content of a positive rational is itself.
    return min(scales, key=lambda scale: content([squared_modulus(scale)]))


def tidy(vector: Matrix) -> Matrix:
    scale = tidy_scale(vector.entries)
    return vector.map(lambda x: x * scale)


def eigenspace(matrix: Matrix, eigenvalue: Scalar) -> list[Matrix]:
    return [tidy(vector) for vector in matrix.shifted(eigenvalue).null_space()]


def _chain_from(top: Matrix, shifted: Matrix, length: int) -> list[Matrix]:
    vectors = [top]
    while len(vectors) < length:
        vectors.insert(0, shifted @ vectors[0])
    scale = tidy_scale([x for vector in vectors for x in vector.entries])
    return [vector * scale for vector in vectors]


def _bulk(vectors: list[Matrix]) -> float:
    return round(sum(abs(to_complex(x)) for vector in vectors for x in vector.entries), 9)


def chains_of(matrix: Matrix, eigenvalue: Scalar, multiplicity: int) -> list[Chain]:
    """A full set of chains for one eigenvalue, the longest first."""
    shifted = matrix.shifted(eigenvalue)
    power, kernels = shifted, [shifted.null_space()]
    while len(kernels[-1]) < multiplicity and len(kernels) < multiplicity:
        power = power @ shifted
        kernels.append(power.null_space())
    chains: list[Chain] = []
    for length in range(len(kernels), 0, -1):
        tops = kernels[length - 1]
        if length > 1:
            to_eigenvector = shifted.power(length - 1)
            tops = [top for top in tops if not (to_eigenvector @ top).is_zero()]
        for vectors in sorted((_chain_from(top, shifted, length) for top in tops), key=_bulk):
            # Chains are independent exactly when their eigenvectors are.
            if not chains or rank_of([*(chain.vectors[0] for chain in chains), vectors[0]]) > len(chains):
                chains.append(Chain(eigenvalue, vectors))
    return chains


def jordan_chains(spectrum: Spectrum) -> list[Chain]:
    """Chains that together are a basis. A real matrix's conjugate eigenvalues get conjugate chains."""
    return list(_chains(spectrum))


@lru_cache(maxsize=16)  # the parts of a problem, and their mistakes, share a spectrum
def _chains(spectrum: Spectrum) -> list[Chain]:
    chains: list[Chain] = []
    for eigenvalue, count in spectrum.eigenvalues:
        twins = [c for c in chains if spectrum.is_real and same(c.eigenvalue, conjugate(eigenvalue))]
        mirrored = [Chain(eigenvalue, [v.map(conjugate) for v in twin.vectors]) for twin in twins]
        chains += mirrored or chains_of(spectrum.matrix, eigenvalue, count)
    return chains


def jordan_block(eigenvalue: Scalar, size: int) -> Matrix:
    return Matrix(
        [eigenvalue if i == j else ONE if j == i + 1 else ZERO for j in range(size)] for i in range(size)
    )


def real_block(eigenvalue: Scalar, length: int) -> Matrix:
    """`length` blocks [σ ω; -ω σ] down the diagonal, with identities above them."""
    sigma, omega = real_part(eigenvalue), imaginary_part(eigenvalue)
    rotations = Matrix.block_diagonal([Matrix([[sigma, omega], [-omega, sigma]])] * length)
    span = range(2 * length)
    return Matrix([ONE if j == i + 2 else rotations[i, j] for j in span] for i in span)


def jordan_form(chains: list[Chain]) -> tuple[Matrix, Matrix]:
    """(T, J) with AT = TJ."""
    blocks = [jordan_block(chain.eigenvalue, len(chain.vectors)) for chain in chains]
    return Matrix.beside(v for chain in chains for v in chain.vectors), Matrix.block_diagonal(blocks)


def real_jordan_form(chains: list[Chain]) -> tuple[Matrix, Matrix]:
    """Real (T, J) with AT = TJ, from the chains of a real matrix."""
    columns, blocks = [], []
    for eigenvalue, vectors in chains:
        if is_real(eigenvalue):
            columns += vectors
            blocks.append(jordan_block(eigenvalue, len(vectors)))
        elif sign(eigenvalue * -IMAGINARY) > 0:
            columns += [vector.map(part) for vector in vectors for part in (real_part, imaginary_part)]
            blocks.append(real_block(eigenvalue, len(vectors)))
    return Matrix.beside(columns), Matrix.block_diagonal(blocks)

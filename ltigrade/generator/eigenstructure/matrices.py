"""Drawing a matrix with chosen eigenvalues and blocks, small enough for hand work."""

from math import gcd, lcm
from typing import NamedTuple

from flint import fmpq

from ltigrade.algebra.limits import spend
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.generator.draws import Draws
from ltigrade.generator.eigenstructure.eigenvalues import Palette
from ltigrade.generator.eigenstructure.structures import Root, Shape, size_of
from ltigrade.generator.eigenstructure.unimodular import Rows, disguise, is_connected, is_mixed
from ltigrade.generator.recipe import Recipe

_MAX_BASIS = {"easy": 2, "medium": 3, "hard": 4}
_DISGUISES = 6  # tries for one set of eigenvalues, so that those with few matrices are not crowded out


class DrawnMatrix(NamedTuple):
    matrix: Matrix
    eigenvalues: tuple[Root, ...]  # one a block, sorted


def try_matrix(
    palette: Palette, draws: Draws, recipe: Recipe, max_entry: int, wide: bool
) -> DrawnMatrix | None:
    """None if these eigenvalues gave no matrix whose entries, over a common denominator, are small enough.

    `wide` lets the eigenvectors of a 2×2 matrix have a determinant other than ±1. That puts simple
    fractions in the key, and more than doubles a supply that is otherwise short.
    """
    roots, size = palette.draw(draws), size_of(palette.shape)
    difficulty, triangular = recipe.magnitude, bool(recipe.triangular)
    spend(size * size)
    scale = lcm(*(part.denominator for root in roots for part in root))
    max_basis = _MAX_BASIS[difficulty] if size < 4 else max(2, _MAX_BASIS[difficulty] - 1)
    is_scalar = len(set(roots)) == 1 and len(roots) == size
    for _ in range(_DISGUISES):
        core = _core(palette.shape, roots, scale)
        if wide and size == 2 and not is_scalar:
            _skew(core, draws)
        rows = disguise(core, draws, draws.integer(size, 4 * size), max_entry, max_basis, triangular)[0]
        if max(abs(entry) for row in rows for entry in row) > max_entry:
            continue
        if is_scalar or (
            (is_connected(rows) if triangular else is_mixed(rows, fully=recipe.difficulty == "hard"))
            and (size > 2 or _has_small_eigenvectors(rows, roots, scale, max_basis + 1))
        ):
            return DrawnMatrix(Matrix([fmpq(n, scale) for n in row] for row in rows), tuple(sorted(roots)))
    return None


def _core(shape: Shape, roots: list[Root], scale: int) -> Rows:
    """The real Jordan form, with its eigenvalues multiplied by `scale`."""
    size = size_of(shape)
    core, start = [[0] * size for _ in range(size)], 0
    for block, root in zip(shape, roots, strict=True):
        width = 1 + block.pair
        end = start + width * block.length
        for i in range(start, end):
            core[i][i] = int(root.real * scale)
            if i + width < end:
                core[i][i + width] = 1
        for i in range(start, end, 2) if block.pair else ():
            core[i][i + 1] = int(root.imaginary * scale)
            core[i + 1][i] = -core[i][i + 1]
        start = end
    return core


def _skew(core: Rows, draws: Draws) -> None:
    """Change a 2×2 core to a similar one that no shears lead to."""
    if square := -core[0][1] * core[1][0]:
        core[0][1] = draws.choice([n for n in range(1, min(square, 12) + 1) if square % n == 0])
        core[1][0] = -square // core[0][1]
    elif gap := abs(core[0][0] - core[1][1]):
        determinant = draws.choice([n for n in range(2, 6) if gap % n == 0] or [1])
        core[0][1] = gap // determinant * draws.integer(0, determinant - 1)
    else:
        core[0][1] = draws.integer(1, 4)


def _has_small_eigenvectors(rows: Rows, roots: list[Root], scale: int, bound: int) -> bool:
    (a, b), _ = rows
    vectors = [(b, int(root.real * scale) - a) for root in roots if not root.imaginary]
    return all(max(map(abs, vector)) <= bound * gcd(*vector) for vector in vectors)

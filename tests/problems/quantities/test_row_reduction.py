import pytest
import sympy

from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.scalars import IMAGINARY
from ltigrade.generator.draws import Draws
from ltigrade.notation.express import express
from ltigrade.notation.tree import Relation
from ltigrade.notation.write.plain import to_plain
from ltigrade.problems.quantities.elimination.row_reduction import GaussJordan, Triangulation
from ltigrade.problems.solutions.solution import Display
from tests.problems.matrix_cases import oracle


def drawn(seed):
    draws = Draws(str(seed))
    height, width = draws.integer(1, 5), draws.integer(2, 5)
    real, imaginary = (
        Matrix.of_integers(
            [draws.choice((0, 0, 1, -1, 2, -3, 4)) for _ in range(width)] for _ in range(height)
        )
        for _ in range(2)
    )
    return real + imaginary * IMAGINARY if seed % 4 == 0 and height < 4 else real


def as_sympy(matrix):
    return oracle(to_plain(express(matrix)))


def replay(work):
    """Carry out the operations just as the text names them, and hold each printed matrix against that."""
    table = as_sympy(work.start)
    names = sympy.symbols(f"R_1:{table.rows + 1}")
    for block in work.blocks():
        if isinstance(block, Display):
            assert table.expand() == oracle(to_plain(block.formula))
            continue
        for operation in (run for run in block.runs if isinstance(run, Relation)):
            left, right = (oracle(to_plain(side)).expand() for side in operation.sides)
            if operation.signs == ("<->",):
                table.row_swap(names.index(left), names.index(right))
            else:
                assert right.coeff(left) != 0
                table[names.index(left), :] = sympy.Matrix([[right.coeff(name) for name in names]]) * table
    return table.expand()


@pytest.mark.parametrize("seed", range(24))
def test_the_operations_named_lead_to_the_reduced_form(seed):
    matrix = drawn(seed)
    assert replay(GaussJordan(matrix)) == as_sympy(matrix).rref(simplify=True)[0].expand()


@pytest.mark.parametrize("seed", range(12))
def test_the_multipliers_undo_forward_elimination(seed):
    work = Triangulation(drawn(seed))
    assert (as_sympy(work.lower) * replay(work)).expand() == as_sympy(work.start)


def test_fractions_wait_until_the_last_stage():
    work = GaussJordan(Matrix.of_integers([[3, 5, 2], [7, 2, 4], [5, 3, 9]]), Matrix.identity(3))
    assert all(x.q == 1 for stage in work.stages[:-1] for x in stage.matrix.entries)
    assert work.start.part(range(3), range(3)) @ work.right == Matrix.identity(3)

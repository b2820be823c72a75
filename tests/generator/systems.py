"""Drawing systems for tests, and reading their structure with SymPy."""

import sympy

from ltigrade.generator.blueprint import Blueprint
from ltigrade.generator.draws import Draws
from ltigrade.generator.needs import Needs
from ltigrade.generator.recipe import Recipe
from ltigrade.generator.system import DrawnSystem


def systems(count, needs=None, wide=False, **settings):
    blueprint = Blueprint(Recipe(**settings), {"some_type": needs or Needs(ports="BCDu")})
    return [DrawnSystem(blueprint, Draws(f"{settings} {n}"), wide=wide) for n in range(count)]


def exact(matrix):
    return sympy.Matrix([[sympy.Rational(int(x.p), int(x.q)) for x in row] for row in matrix.rows])


def jordan_structure(matrix):
    """The block sizes of each eigenvalue, from the exact ranks of powers. A pair counts once."""
    A, x, found = exact(matrix), sympy.Symbol("x"), {}
    for factor, multiplicity in A.charpoly(x).factor_list()[1]:
        shifted = sympy.zeros(A.rows)
        for coefficient in factor.all_coeffs():
            shifted = shifted * A + coefficient * sympy.eye(A.rows)
        ranks = [(shifted**power).to_DM().rank() for power in range(multiplicity + 2)]
        blocks = [
            size
            for size in range(multiplicity, 0, -1)
            for _ in range((ranks[size - 1] - 2 * ranks[size] + ranks[size + 1]) // factor.degree())
        ]
        found[max(sympy.roots(factor), key=sympy.im)] = blocks
    return found

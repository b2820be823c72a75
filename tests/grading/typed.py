"""Values as a student types them, and seeded matrices whose structure is known by construction."""

from random import Random

import sympy

from ltigrade.grading.answers import Scope
from ltigrade.grading.fields import Field
from ltigrade.grading.judges.compare import Comparer
from ltigrade.grading.options import Options
from ltigrade.grading.reading.field import read_field
from ltigrade.grading.rounding.numerals import Numerals
from ltigrade.grading.rounding.tolerance import Tolerance
from ltigrade.notation.tree import Name

EXACT = Comparer()
THREE_DIGITS = Comparer(Tolerance(Options()))
SCOPE = Scope({})


def reading(text, kind="number", **field):
    return read_field(text, Field(kind, Name("y"), **field), SCOPE)


def value(text, kind="number", **field):
    read = reading(text, kind, **field)
    return read.value_in(SCOPE, Numerals(read.tree, Options()))


def matrix(of, digits=None):
    """A SymPy matrix or a list of rows, typed exactly or with so many digits."""
    of = sympy.Matrix(of).expand()
    rows = (", ".join(str(x.evalf(digits) if digits else x) for x in row) for row in of.tolist())
    return value(f"[{'; '.join(rows).replace('I', 'i')}]", "matrix", shape=of.shape)


def columns(of, digits=None):
    return [matrix(of[:, n], digits) for n in range(of.cols)]


def whole_numbers(random: Random, height, width, size=3):
    return sympy.Matrix(height, width, lambda *_: random.randint(-size, size))


def invertible(random: Random, size):
    while not (drawn := whole_numbers(random, size, size)).det():
        pass
    return drawn


def codes(mark):
    return [finding.code for finding in mark.findings if finding.code]


def hints(mark):
    return " ".join(finding.hint.text for finding in mark.findings)

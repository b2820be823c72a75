"""Reading the givens that a bank fixes, so that the rest of a system can be drawn to suit them."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from ltigrade.algebra.limits import work_limit
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.domain import CLOSED_FORM
from ltigrade.algebra.numbers.scalars import Scalar, is_zero
from ltigrade.errors import LtigradeError
from ltigrade.exams.bank.settings import Place
from ltigrade.generator.models.apparatus import APPARATUS
from ltigrade.generator.models.stories import story_numbers
from ltigrade.generator.recipe import Recipe
from ltigrade.notation.tree import Grid
from ltigrade.phrases import listed
from ltigrade.problems.core.instance import SOLVING_WORK
from ltigrade.problems.givens.given import Given
from ltigrade.problems.givens.values import Givens
from ltigrade.problems.givens.written import Written

_OF_A_SYSTEM = ("A", "B", "C", "D", "x0", "u", "b", "T")
_MATRIX_KINDS = ("square", "matrix", "vector", "signals")
# What an own part's fixed givens mean to the system, if the rest of one is drawn.
STATE_SPACE = (*(Given(name, "matrix", name) for name in "ABCD"), Given("x0", "vector", "x0"))


def _read(given: Given, text: str, discrete: bool, place: Place) -> Givens:
    try:
        with work_limit(SOLVING_WORK):
            return Givens(Written((given,), {given.name: text}, discrete), CLOSED_FORM)
    except LtigradeError as error:
        raise place.error(f"given.{given.name}", error) from None


class Fixed(NamedTuple):
    """What a bank fixes of one variant's system."""

    matrices: dict[str, Matrix]
    by_part: dict[str, dict[str, Matrix]]  # those that a part alone fixes
    numbers: dict[str, Scalar]  # of a story


def _matrix(given: Givens, name: str) -> Matrix:
    """Of one that depends on k, only the shape bears on what is drawn."""
    if not given.varies(name):
        return given.matrix(name)
    rows = tree.rows if isinstance(tree := given.tree(name), Grid) else ((tree,),)
    return Matrix.of_integers([1] * len(row) for row in rows)


def fixed_matrices(
    takes: Iterable[Given], texts: Mapping[str, str], discrete: bool, place: Place
) -> dict[str, Matrix]:
    return {
        given.name: _matrix(_read(given, texts[given.name], discrete, place), given.name)
        for given in takes
        if given.name in texts and given.name in _OF_A_SYSTEM and given.kind in _MATRIX_KINDS
    }


def fixed_numbers(texts: Mapping[str, str], recipe: Recipe, place: Place) -> dict[str, Scalar]:
    """Those of a story's numbers that are fixed."""
    numbers = {
        name: _read(Given(name, "number", name), texts[name], False, place).number(name)
        for name in story_numbers(recipe.story)
        if name in texts
    }
    if numbers and (told := APPARATUS.get(recipe.story or "")):
        if len(numbers) < len(told.names):
            raise place.error(
                "given",
                "A story's numbers are drawn together, to keep its eigenvalues whole. Fix none, or all of "
                f"{listed(told.names)}.",
            )
        if any(is_zero(law.storage) for law in told.laws_for(numbers)):
            raise place.error("given", "With these numbers a state stores nothing. Make them positive.")
        return numbers
    if "m" in numbers and is_zero(numbers["m"]):
        raise place.error("given.m", "The mass cannot be 0.")
    whole = {"m", "b"} if recipe.story == "vehicle" else {"m", "b", "k"}
    if set(numbers) - {"m"} and (set(numbers) != whole or recipe.damping):
        raise place.error(
            "given",
            f"A story's numbers are drawn together, to keep its eigenvalues whole. Fix m alone, or fix"
            f" {', '.join(sorted(whole, key='mbk'.index))} and leave 'damping' out.",
        )
    return numbers

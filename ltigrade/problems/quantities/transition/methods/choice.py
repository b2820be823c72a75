"""The methods for e^{At} and Aᵏ: their names, and which of them apply."""

from ltigrade.algebra.matrix import Matrix
from ltigrade.problems.quantities.transition.methods.series import diagonal_part, series_applies

CONTINUOUS_METHODS = ("similarity", "cayley_hamilton", "laplace", "series", "columns", "modes")
DISCRETE_METHODS = ("similarity", "z_transform", "cayley_hamilton", "modes", "series", "columns")

_PHRASES = {
    "similarity": "a similarity transformation",
    "cayley_hamilton": "the Cayley–Hamilton theorem",
    "laplace": "the Laplace transform",
    "z_transform": "the Z-transform",
    "columns": "the free response from one unit vector at a time",
    "modes": "the response modes",
    "series": "the power series",
}


def using(method: str | None, discrete: bool = False) -> str | None:
    """What a task says to use, where the method is prescribed."""
    return "the binomial theorem" if method == "series" and discrete else _PHRASES.get(method or "")


def transition_methods(matrix: Matrix, discrete: bool) -> tuple[str, ...]:
    """Those that apply. The series leads where a teacher would see at a glance that it ends."""
    others = [name for name in (DISCRETE_METHODS if discrete else CONTINUOUS_METHODS) if name != "series"]
    if not series_applies(matrix, discrete):
        return tuple(others)
    part = diagonal_part(matrix)
    at_a_glance = part is not None and (part.is_zero() or matrix.is_triangular())
    return ("series", *others) if at_a_glance else (*others, "series")

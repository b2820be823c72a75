"""The worked derivation of e^{At} or Aᵏ by each method, for every solution that needs one, and its check."""

from ltigrade.algebra.matrix import Matrix
from ltigrade.algebra.parameters import is_positive
from ltigrade.algebra.scalars import Scalar
from ltigrade.algebra.spectrum import Spectrum
from ltigrade.problems.quantities.transition.functions import transition_function
from ltigrade.problems.quantities.transition.methods.columns import column_steps
from ltigrade.problems.quantities.transition.methods.interpolation import interpolation_steps
from ltigrade.problems.quantities.transition.methods.modal import modal_steps
from ltigrade.problems.quantities.transition.methods.series import diagonal_part, series_applies, series_steps
from ltigrade.problems.quantities.transition.methods.similarity import similarity_steps
from ltigrade.problems.quantities.transition.methods.transforms import transform_steps
from ltigrade.problems.solutions.prose import say
from ltigrade.problems.solutions.solution import Step
from ltigrade.problems.solutions.writing import has_parameters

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


def using(method: str | None, discrete: bool = False) -> str:
    """The words that end a task where the method is prescribed."""
    if method == "series" and discrete:
        return ", using the binomial theorem"
    return f", using {_PHRASES[method]}" if method else ""


def transition_methods(matrix: Matrix, discrete: bool) -> tuple[str, ...]:
    """Those that apply. The series leads where a teacher would see at a glance that it ends."""
    others = [name for name in (DISCRETE_METHODS if discrete else CONTINUOUS_METHODS) if name != "series"]
    if not series_applies(matrix, discrete):
        return tuple(others)
    part = diagonal_part(matrix)
    at_a_glance = part is not None and (part.is_zero() or matrix.is_triangular())
    return ("series", *others) if at_a_glance else (*others, "series")


def transition_steps(spectrum: Spectrum, discrete: bool, method: str | None = None) -> list[Step]:
    """From A to e^{At} or Aᵏ, with time counted from 0. There is no check at the end."""
    *steps, last = _derivation(spectrum, discrete, method)
    generic = any(map(has_parameters, spectrum.matrix.entries))
    if generic and any(_divides_by_parameter(x) for mode in spectrum.modes for x in mode.matrix.entries):
        caveat = say(
            "This holds for all values of the parameters that leave no denominator zero. At the others, "
            "take the limit."
        )
        last = Step(last.title, (*last.blocks, caveat))
    return [*steps, last]


def _divides_by_parameter(x: Scalar) -> bool:
    """Whether the denominator can vanish. A product of masses, frequencies and the like cannot."""
    if not has_parameters(x):
        return False
    below = [atom for atom, degree in zip(x.atoms, x.denominator.degrees(), strict=True) if degree > 0]
    return len(x.denominator) > 1 or any(
        atom.kind == "parameter" and not is_positive(atom.key) for atom in below
    )


def _derivation(spectrum: Spectrum, discrete: bool, method: str | None) -> list[Step]:
    method = method or transition_methods(spectrum.matrix, discrete)[0]
    if method == "series" or spectrum.size == 1:
        return series_steps(spectrum.matrix, discrete)
    if method == "similarity":
        return similarity_steps(spectrum, transition_function(discrete, spectrum.matrix))
    if method == "cayley_hamilton":
        return interpolation_steps(spectrum, transition_function(discrete, spectrum.matrix))
    by_name = {
        "laplace": transform_steps,
        "z_transform": transform_steps,
        "columns": column_steps,
        "modes": modal_steps,
    }
    return by_name[method](spectrum, discrete)

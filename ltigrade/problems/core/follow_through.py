"""Whether a wrong answer was worked correctly from the student's own slip in an earlier part."""

from typing import NamedTuple

from ltigrade.algebra.limits import work_limit
from ltigrade.algebra.matrix import Matrix, rank_of
from ltigrade.algebra.modes import OutsideFamily
from ltigrade.algebra.polynomial import Polynomial
from ltigrade.algebra.rational import Rational
from ltigrade.algebra.roots import roots
from ltigrade.algebra.scalars import ONE, ZERO, Scalar, is_zero
from ltigrade.algebra.spectrum import Spectrum
from ltigrade.algebra.values import entries_of
from ltigrade.errors import LtigradeError
from ltigrade.grading.credit import is_junk
from ltigrade.grading.fields import ONLY, Answer, Value
from ltigrade.grading.options import Options
from ltigrade.grading.result import Result
from ltigrade.problems.core.checking import JUDGING_WORK, Check
from ltigrade.problems.core.givens import Givens
from ltigrade.problems.core.instance import Instance
from ltigrade.problems.core.problem import Problem, problem, write_givens

_DECOMPOSITIONS = ("diagonalize", "jordan_form", "real_jordan_form")
_TRANSITIONS = ("expm", "matrix_power")
_RESPONSES = ("state_response", "output_response")
# These say what is wrong with an answer, and not that it came from work on this problem.
_NO_SIGN_OF_WORK = {
    "wrong_basis", "wrong_shape", "zero_vector", "dependent_vectors", "not_jordan_form", "wrong_block_sizes",
    "follow_through",
}  # fmt: skip


class Attempt(NamedTuple):
    problem: Problem
    texts: dict[str, str]
    options: Options
    result: Result


def _is_slip(attempt: Attempt, answer: Answer) -> bool:
    """Whether a wrong answer is close to right for this very problem, unlike junk or a neighbour's."""
    instance, result = attempt.problem.instances[0], attempt.result
    if len(answer) < len(instance.fields):
        return False
    if all(is_junk(value, instance.kind.given.matrices) for value in answer.values()):
        return False
    if set(result.mistakes) - _NO_SIGN_OF_WORK:
        return True
    if attempt.problem.type.name in _DECOMPOSITIONS:
        matrix = instance.kind.given.matrix("A")
        return result.fields["T"].correct or (result.fields["J"].correct and _one_entry_off(matrix, answer))
    right = total = 0
    for field in instance.fields:
        typed, key = (_coefficients(values[field.name]) for values in (answer, instance.key))
        if field.kind == "list":
            typed, key = (Polynomial.with_roots(values).coefficients[:-1] for values in (typed, key))
        pairs = [(a, b) for a, b in zip(typed, key, strict=False) if not (is_zero(a) and is_zero(b))]
        right += sum(is_zero(a - b) for a, b in pairs)
        total += len(pairs) + abs(len(typed) - len(key))
    return 2 * right >= total


def _coefficients(value: Value) -> tuple[Scalar, ...]:
    if isinstance(value, Matrix) and value.shape == (1, 1):
        value = value[0, 0]
    if isinstance(value, Rational):
        top = (
            value.numerator.coefficients
            if value.denominator.degree
            else value.numerator.monic().coefficients[:-1]
        )
        return value.denominator.coefficients[:-1] + top
    return tuple(entries_of(value))


def _one_entry_off(matrix: Matrix, answer: Answer) -> bool:
    """Whether changing one entry of T would make AT = TJ."""

    def residual(basis: Matrix) -> Matrix:
        return Matrix.column_of((matrix @ basis - basis @ answer["J"]).entries)

    span, error = range(matrix.height), residual(answer["T"])
    units = (
        Matrix([ONE if (i, j) == place else ZERO for j in span] for i in span) for place in matrix.places()
    )
    return any(rank_of([change := residual(unit), error]) == rank_of([change]) for unit in units)


def _companion(polynomial: Polynomial) -> Matrix:
    n, monic = polynomial.degree, polynomial.monic()
    shifts = [[ONE if j == i + 1 else ZERO for j in range(n)] for i in range(n - 1)]
    return Matrix([*shifts, [-c for c in monic.coefficients[:-1]]])


def _implied_givens(earlier: str, answer: Answer, later: str) -> Answer | None:
    """The givens for which the earlier answer would have been right."""
    if earlier in _DECOMPOSITIONS and later not in _DECOMPOSITIONS:
        return {"A": answer["T"] @ answer["J"] @ answer["T"].inverse()}
    if earlier == "state_space_model":
        return answer
    if earlier == "inverse" and later == "linear_system":
        return {"A": answer[ONLY].inverse()}
    if earlier == "lu" and later in ("linear_system", "determinant", "inverse"):
        return {"A": answer["L"] @ answer["U"]}
    if earlier == "char_poly" and later in ("eigenvalues", "stability"):
        return {"A": _companion(answer[ONLY].numerator)}
    if earlier == "eigenvalues" and later == "stability" and answer[ONLY]:
        return {"A": Matrix.diagonal(answer[ONLY])}
    return None


def _optional(given: Givens, name: str, height: int, width: int) -> Matrix:
    return given.matrix(name) if given.has(name) else Matrix.zeros(height, width)


def _output(given: Givens, state: Matrix) -> Matrix:
    output = given.matrix("C") @ state
    direct = given.has("D") and given.has("u") and given.choice("part") != "free"
    return output + given.matrix("D") @ given.matrix("u") if direct else output


def _response(given: Givens, transition: Matrix, later: str) -> Matrix:
    n, part = transition.height, given.choice("part")
    state = transition @ _optional(given, "x0", n, 1) * (ZERO if part == "forced" else ONE)
    if given.has("u") and given.has("B") and part != "free":
        inputs, weights = given.matrix("u").entries, (transition @ given.matrix("B")).map(given.family.lift)
        state += Matrix.column_of(
            given.family.total(weight.driven_by(u) for weight, u in zip(row, inputs, strict=True))
            for row in weights.rows
        )
    return _output(given, state) if later == "output_response" else state


def _all_roots(polynomial: Polynomial) -> list[Scalar]:
    return [root for root, count in roots(polynomial) for _ in range(count)]


def _worked_from(earlier: str, answer: Answer, later: str, given: Givens) -> Answer | None:
    """What the later part's own method gives when it starts from the earlier answer."""
    value: Value = answer.get(ONLY)
    timed = isinstance(value, Matrix) and isinstance(value[0, 0], given.family)
    if earlier == "eigenvalues" and later in _TRANSITIONS and len(value) == given.matrix("A").height:
        spectrum = Spectrum(given.matrix("A"))
        spectrum.characteristic = Polynomial.with_roots(value)  # Cayley–Hamilton needs only these
        return None if given.has("at") else {ONLY: spectrum.transition(given.family)}
    if earlier in _TRANSITIONS and later in _RESPONSES and timed:
        return {ONLY: _response(given, value, later)}
    if earlier == "state_response" and later == "output_response" and timed:
        return {ONLY: _output(given, value)}
    if earlier == "resolvent" and later in _TRANSITIONS and not given.has("at"):
        return {ONLY: value.map(lambda entry: given.family.from_fractions(entry.partial_fractions()[1]))}
    if earlier == "resolvent" and later == "transfer_function":
        gain = given.matrix("C") @ value @ given.matrix("B")
        return {ONLY: (gain + _optional(given, "D", *gain.shape)).map(Rational.lift)}
    if earlier == "transfer_function" and later == "poles_zeros":
        single = value[0, 0] if isinstance(value, Matrix) else value
        return {"poles": _all_roots(single.denominator), "zeros": _all_roots(single.numerator)}
    return None


def _same_system(earlier: Problem, later: Problem) -> bool:
    shared = earlier.given.keys() & later.given.keys()
    return all(earlier.given[name] == later.given[name] for name in shared - {"part"})


def follows(earlier: Attempt, later: Attempt) -> bool:
    """Both attempts are wrong. Is the later one right, taking the earlier one as its start?"""
    if earlier.problem.parameters or not _same_system(earlier.problem, later.problem):
        return False
    first, second = earlier.problem.type.name, later.problem.type.name
    answer, instance = earlier.problem.read(earlier.texts, earlier.options), later.problem.instances[0]
    typed = later.problem.read(later.texts, later.options)
    try:
        with work_limit(JUDGING_WORK):
            if not _is_slip(earlier, answer) or all(
                is_junk(v, instance.kind.given.matrices) for v in typed.values()
            ):
                return False
            if implied := _implied_givens(first, answer, second):
                changed = write_givens(
                    {name: v for name, v in implied.items() if name in later.problem.given}
                )
                return (
                    problem(second, later.problem.given | changed).check(later.texts, later.options).correct
                )
            if not (worked := _worked_from(first, answer, second, instance.kind.given)):
                return False
    except (LtigradeError, OutsideFamily, ZeroDivisionError):
        return False
    supposed = Instance(instance.kind)
    scalar = instance.fields[0].kind == "number"
    supposed.key = {ONLY: worked[ONLY][0, 0]} if scalar else worked
    return Check([supposed], later.options, dict).run(later.texts).correct

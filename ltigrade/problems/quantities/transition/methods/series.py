"""e^{At} from its series and Aᵏ from the binomial theorem, where A splits into simple commuting parts."""

from collections.abc import Iterator
from functools import reduce
from operator import add, matmul

from flint import fmpq

from ltigrade.algebra.domain import CLOSED_FORM, known_sign
from ltigrade.algebra.matrix import Matrix
from ltigrade.algebra.scalars import HALF, ZERO, Scalar, imaginary_part, is_real, is_zero, reciprocal
from ltigrade.algebra.symbolic import shared_atoms
from ltigrade.notation.express import express
from ltigrade.notation.formula import formula
from ltigrade.notation.tree import Name, Node, Product
from ltigrade.problems.quantities.eigenstructure.chains import shifted_name
from ltigrade.problems.quantities.transition.functions import result, transition_function
from ltigrade.problems.quantities.transition.methods.interpolation import combined
from ltigrade.problems.quantities.transition.terms import mode_function
from ltigrade.problems.solutions.prose import say, show, step
from ltigrade.problems.solutions.solution import Block, Display, Step
from ltigrade.problems.solutions.writing import combination, equation, in_lines, power_symbol, total

_SERIES = "e^({M}*t) = I + {M}*t + {M}^2*t^2/factorial(2) + {M}^3*t^3/factorial(3) + dots"
_CIRCULAR = (
    "e^({K}*t) = (1 - ({w}*t)^2/factorial(2) + dots)*I + (t - {w}^2*t^3/factorial(3) + dots)*{K}"
    " = cos({w}*t)*I + sin({w}*t)/{w}*{K}"
)
_HYPERBOLIC = _CIRCULAR.replace("-", "+").replace("cos", "cosh").replace("sin", "sinh")


def _mean_eigenvalue(matrix: Matrix) -> Scalar:
    return matrix.trace() * fmpq(1, matrix.height)


def diagonal_part(matrix: Matrix) -> Matrix | None:
    """A diagonal D that commutes with A and leaves A - D nilpotent, if there is one."""
    size = matrix.height
    for entries in ([_mean_eigenvalue(matrix)] * size, [matrix[n, n] for n in range(size)]):
        part = Matrix.diagonal(entries)
        if part @ matrix == matrix @ part and (matrix - part).power(size).is_zero():
            return part
    return None


def _square_of_rest(matrix: Matrix) -> Scalar | None:
    """The real c with (A - σI)² = cI, if there is one and its sign is known."""
    square = matrix.shifted(_mean_eigenvalue(matrix)).power(2)
    c = square[0, 0]
    return c if square.shifted(c).is_zero() and is_real(c) and known_sign(c) else None


def series_applies(matrix: Matrix, discrete: bool) -> bool:
    return diagonal_part(matrix) is not None or (not discrete and _square_of_rest(matrix) is not None)


def series_steps(matrix: Matrix, discrete: bool) -> list[Step]:
    part = diagonal_part(matrix)
    if part is None:
        return list(_even_and_odd_steps(matrix))
    if part == matrix:
        return [_diagonal_step(matrix, discrete)]
    return list(_nilpotent_steps(part, matrix - part, discrete))


def _diagonal_step(matrix: Matrix, discrete: bool) -> Step:
    function = transition_function(discrete)
    value = Matrix.diagonal([mode_function(matrix[n, n], 0, discrete) for n in range(matrix.height)])
    if matrix.height == 1:
        why = "A matrix with one entry multiplies as a number does, so the scalar formula holds."
    else:
        why = "Diagonal matrices multiply entry by entry, so each diagonal entry $a$ becomes " + (
            "$a^k$." if discrete else "the series $1 + a*t + (a*t)^2/factorial(2) + dots = e^(a*t)$."
        )
    impulses = discrete and any(is_zero(matrix[n, n]) for n in range(matrix.height))
    notes = ["Here $0^k$ is the impulse $delta(k)$: it is 1 at $k = 0$ and 0 afterwards."] * impulses
    return step("Use the scalar formula", why, *notes, result(function, value))


def _nilpotent_steps(part: Matrix, rest: Matrix, discrete: bool) -> Iterator[Step]:
    letter = "A" if part.is_zero() else "N"
    powers = [Matrix.identity(rest.height), rest]
    while not powers[-1].is_zero():
        powers.append(powers[-1] @ rest)
    if not part.is_zero():
        yield _split_step(part, rest, discrete)
    yield step(
        say("Take powers of ${N}$", N=Name(letter)),
        say(
            "Multiply ${N}$ by itself until the zero matrix comes, as all later powers are zero too.",
            N=Name(letter),
        ),
        *in_lines(
            [formula("{Nn} = {P}", Nn=power_symbol(letter, n), P=p) for n, p in enumerate(powers) if n > 1], 2
        ),
    )
    powers.pop()
    yield (_binomial_step if discrete else _finite_series_step)(part, powers, letter)
    if not discrete and not part.is_zero():
        growth = Matrix.diagonal([mode_function(part[n, n], 0, False) for n in range(part.height)])
        finite = _finite_series(powers)
        factor = growth[0, 0] if _is_scalar(part) else growth
        yield step(
            "Multiply the two parts",
            "The exponential of the diagonal matrix $D$ is taken entry by entry along its diagonal.",
            show("e^(A*t) = e^(D*t)*e^(N*t) = {first}*{second}", first=factor, second=finite),
            result(transition_function(False), growth @ finite),
        )


def _is_scalar(matrix: Matrix) -> bool:
    return matrix.shifted(matrix[0, 0]).is_zero()


def _split_step(part: Matrix, rest: Matrix, discrete: bool) -> Step:
    gain = "the binomial theorem holds for $(D + N)^k$" if discrete else "$e^(A*t) = e^(D*t)*e^(N*t)$"
    blocks: list[Block] = [show("D = {D}, N = A - D = {N}", D=part, N=rest)]
    if _is_scalar(part):
        blocks.insert(
            0,
            say(
                "Try the mean of the diagonal entries, $trace(A)/{n} = {mean}$, since a "
                "multiple of $I$ commutes with every matrix:",
                n=part.height,
                mean=part[0, 0],
            ),
        )
    else:
        blocks += [say("The two commute:"), show("D*N = N*D = {P}", P=part @ rest)]
    return step(
        "Split $A$ into commuting parts",
        f"Write $A = D + N$ with $D$ diagonal and some power of $N$ zero. If $D*N = N*D$, then {gain}.",
        *blocks,
    )


def _finite_series(powers: list[Matrix]) -> Matrix:
    return combined([mode_function(ZERO, n, False) for n in range(len(powers))], powers)


def _finite_series_step(part: Matrix, powers: list[Matrix], letter: str) -> Step:
    templates = ("I", "{N}*t", "{N}^{n}*t^{n}/factorial({n})")
    terms = [formula(templates[min(n, 2)], N=Name(letter), n=n) for n in range(len(powers))]
    return step(
        "Sum the series",
        say(f"The series ${_SERIES}$ ends at the last power that is not zero.", M=Name(letter)),
        show("e^({N}*t) = {sum} = {value}", N=Name(letter), sum=total(terms), value=_finite_series(powers)),
    )


def _binomial_step(part: Matrix, powers: list[Matrix], letter: str) -> Step:
    function, size = transition_function(True), part.height
    weights = [
        Matrix.diagonal([mode_function(part[n, n], order, True) for n in range(size)])
        for order in range(len(powers))
    ]
    value = reduce(add, map(matmul, weights, powers))
    if part.is_zero():
        terms = [Product((express(w[0, 0]), power_symbol("A", n))) for n, w in enumerate(weights)]
        why = (
            "Only the first few powers are not zero. The impulse $delta(k - m)$ is 1 at $k = m$ alone, "
            "so it picks out $A^m$."
        )
        return step("Collect the powers in one formula", why, result(function, value, total(terms)))
    templates = ("D^k", "k*D^(k - 1)*N", "binomial(k, {n})*D^(k - {n})*N^{n}")
    explicit: list[Node] = [
        Product((express(weight[0, 0] if _is_scalar(part) else weight), express(power)))
        for weight, power in zip(weights, powers, strict=True)
    ]
    impulses = any(is_zero(part[n, n]) for n in range(size))
    return step(
        "Expand by the binomial theorem",
        "The expansion of $(D + N)^k$ ends at the last power of $N$ that is not zero.",
        show("A^k = {sum}", sum=total([formula(templates[min(n, 2)], n=n) for n in range(len(powers))])),
        *["For a zero on the diagonal, $binomial(k, m)*0^(k - m)$ is the impulse $delta(k - m)$."] * impulses,
        result(function, value, total(explicit)),
    )


def _even_and_odd_steps(matrix: Matrix) -> Iterator[Step]:
    """A = σI + K with K² = cI: the even terms of e^{Kt} sum to cos or cosh, the odd ones to sin or sinh."""
    mean, square = _mean_eigenvalue(matrix), _square_of_rest(matrix)
    rest, turns = matrix.shifted(mean), known_sign(square) == -1
    letter = Name("A" if is_zero(mean) else "K")
    if not is_zero(mean):
        yield step(
            "Split $A$ into commuting parts",
            "Write $A = sigma*I + K$, with $sigma$ the mean of the diagonal entries. A "
            "multiple of $I$ commutes with every matrix, so $e^(A*t) = e^(sigma*t)*e^(K*t)$.",
            Display(equation(letter, shifted_name(mean), express(rest))),
        )
    root = CLOSED_FORM.sqrt(square)
    rate = express(imaginary_part(root) if turns else root)
    is_taken = rate != Name("omega") and any(atom.key == "omega" for atom in shared_atoms(*matrix.entries))
    letters = {"K": letter, "w": Name("nu" if is_taken else "omega")}
    yield step(
        say("Take powers of ${K}$", K=letter),
        say("Look for a pattern that gives every power of ${K}$.", K=letter),
        Display(
            equation(formula("{K}^2", K=letter), express(rest @ rest), combination([(square, Name("I"))]))
        ),
        say(
            "So ${K}^2 = {square}*I$ with ${rate}$. Every even power is a multiple of $I$, and every odd "
            "power a multiple of ${K}$.",
            K=letter,
            square=formula("-{w}^2" if turns else "{w}^2", **letters),
            rate=equation(letters["w"], rate),
        ),
    )
    up, down = mode_function(root, 0, False), mode_function(-root, 0, False)
    parts = [(up + down) * HALF, (up - down) * (HALF * reciprocal(root))]
    value = combined(parts, [Matrix.identity(rest.height), rest])
    yield step(
        "Sum the series",
        say(f"Collect the even and the odd terms of ${_SERIES}$, and recognise two scalar series.", M=letter),
        show(_CIRCULAR if turns else _HYPERBOLIC, **letters),
        *([] if turns else ["Here $cosh(x) = (e^x + e^-x)/2$ and $sinh(x) = (e^x - e^-x)/2$."]),
        show("e^({K}*t) = {value}", K=letter, value=value),
    )
    if not is_zero(mean):
        growth = mode_function(mean, 0, False)
        yield step(
            "Multiply the two parts",
            "The part $sigma*I$ multiplies every entry by $e^(sigma*t)$.",
            result(transition_function(False), value * growth, formula("{g}*e^(K*t)", g=growth)),
        )

"""e^{At} from its series and Aᵏ from the binomial theorem, where A splits into simple commuting parts."""

from collections.abc import Iterator
from functools import reduce
from operator import add, matmul

from flint import fmpq

from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.domain import CLOSED_FORM, known_sign
from ltigrade.algebra.numbers.scalars import HALF, ZERO, Scalar, imaginary_part, is_real, is_zero, reciprocal
from ltigrade.algebra.numbers.symbolic import shared_atoms
from ltigrade.algebra.values import Entry
from ltigrade.notation.express import express
from ltigrade.notation.formula import formula
from ltigrade.notation.tree import Call, Name, Number, Product, Quotient
from ltigrade.problems.quantities.eigenstructure.chains import shifted_name
from ltigrade.problems.quantities.transition.functions import TransitionFunction
from ltigrade.problems.quantities.transition.methods.interpolation import combined
from ltigrade.problems.solutions.prose import say, show, step
from ltigrade.problems.solutions.solution import Block, Display, Step
from ltigrade.problems.solutions.writing import (
    added,
    chain,
    combination,
    equation,
    in_lines,
    power_symbol,
    times,
    total,
    unused,
)

_SERIES = "e^({M}*t) = I + {M}*t + {M}^2*t^2/factorial(2) + {M}^3*t^3/factorial(3) + dots"
_CIRCULAR = (
    "e^({K}*t) = (1 - ({w}*t)^2/factorial(2) + dots)*I + (t - {w}^2*t^3/factorial(3) + dots)*{K}"
    " = cos({w}*t)*I + sin({w}*t)/{w}*{K}"
)
_HYPERBOLIC = _CIRCULAR.replace("-", "+").replace("cos", "cosh").replace("sin", "sinh")


def _mean_eigenvalue(matrix: Matrix) -> Scalar:
    return matrix.trace() * fmpq(1, matrix.height)


def _diagonal_part(matrix: Matrix) -> Matrix | None:
    """A diagonal D that commutes with A and leaves A - D nilpotent, if there is one."""
    size = matrix.height
    for entries in ([_mean_eigenvalue(matrix)] * size, matrix.diagonal_entries()):
        part = Matrix.diagonal(entries)
        if part @ matrix == matrix @ part and (matrix - part).power(size).is_zero():
            return part
    return None


def _squares_to_a_scalar(matrix: Matrix) -> bool:
    """Whether (A - σI)² = cI, for a real c other than 0."""
    square = matrix.shifted(_mean_eigenvalue(matrix)).power(2)
    return _is_scalar(square) and is_real(square[0, 0]) and not is_zero(square[0, 0])


def _is_scalar(matrix: Matrix) -> bool:
    return matrix.shifted(matrix[0, 0]).is_zero()


def has_series(A: Matrix, discrete: bool) -> bool:
    return _diagonal_part(A) is not None or (not discrete and _squares_to_a_scalar(A))


def is_best_by_series(A: Matrix, discrete: bool) -> bool:
    """Where it ends soon, or spares the student eigenvectors with a root of parameters in them."""
    if _diagonal_part(A) is not None:
        return A.height == 2 or A.is_triangular() or A.power(A.height).is_zero()
    if discrete or A.height > 2 or not _squares_to_a_scalar(A):
        return False
    root = CLOSED_FORM.sqrt(A.shifted(_mean_eigenvalue(A)).power(2)[0, 0], either=True)
    return any(atom.kind == "sqrt" and atom.holds_parameters for atom in shared_atoms(root))


def series_steps(f: TransitionFunction) -> Iterator[Step]:
    if (part := _diagonal_part(f.A)) is None:
        return _even_and_odd_steps(f)
    return _diagonal_steps(f) if part == f.A else _nilpotent_steps(f, part)


def _on_diagonal(f: TransitionFunction, part: Matrix, order: int = 0) -> Matrix[Entry]:
    return Matrix.diagonal([f.taylor(x, order) for x in part.diagonal_entries()])


def _diagonal_steps(f: TransitionFunction) -> Iterator[Step]:
    why = (
        "A matrix with one entry multiplies as a number does, so the scalar formula holds."
        if f.A.height == 1
        else "Diagonal matrices multiply entry by entry, so each diagonal entry $a$ becomes "
        "{discrete?$a^k$|the series $1 + a*t + (a*t)^2/factorial(2) + dots = e^(a*t)$}."
    )
    impulses = f.discrete and any(map(is_zero, f.A.diagonal_entries()))
    notes = ["Here $0^k$ is the impulse $delta(k)$: it is 1 at $k = 0$ and 0 afterwards."] * impulses
    yield step(
        "Use the scalar formula", say(why, discrete=f.discrete), *notes, f.result(_on_diagonal(f, f.A))
    )


def _nilpotent_steps(f: TransitionFunction, part: Matrix) -> Iterator[Step]:
    rest, N = f.A - part, Name("A" if part.is_zero() else "N")
    powers = [Matrix.identity(rest.height), rest]
    while not powers[-1].is_zero():
        powers.append(powers[-1] @ rest)
    if not part.is_zero():
        yield _split_step(part, rest, f.discrete)
    yield step(
        say("Take powers of ${N}$", N=N),
        say("Multiply ${N}$ by itself until the zero matrix comes, as all later powers are zero too.", N=N),
        *in_lines([formula("{N}^{n} = {P}", N=N, n=n, P=P) for n, P in enumerate(powers) if n > 1], 2),
    )
    powers.pop()
    if f.discrete:
        yield _binomial_step(f, part, powers)
        return
    templates = ("I", "{N}*t", "{N}^{n}*t^{n}/factorial({n})")
    terms = [formula(templates[min(n, 2)], N=N, n=n) for n in range(len(powers))]
    finite = combined([f.taylor(ZERO, n) for n in range(len(powers))], powers)
    why = say("The series ${series}$ ends at the last power that is not zero.", series=formula(_SERIES, M=N))
    yield step(
        "Sum the series", why, show("e^({N}*t) = {sum} = {value}", N=N, sum=total(terms), value=finite)
    )
    if not part.is_zero():
        growth = _on_diagonal(f, part)
        factor = growth[0, 0] if _is_scalar(part) else growth
        yield step(
            "Multiply the two parts",
            "The exponential of the diagonal matrix $D$ is taken entry by entry along its diagonal.",
            show("e^(A*t) = e^(D*t)*e^(N*t) = {first}*{second}", first=factor, second=finite),
            f.result(growth @ finite),
        )


def _split_step(part: Matrix, rest: Matrix, discrete: bool) -> Step:
    why = (
        "Write $A = D + N$ with $D$ diagonal and some power of $N$ zero. If $D*N = N*D$, then "
        "{discrete?the binomial theorem holds for $(D + N)^k$|$e^(A*t) = e^(D*t)*e^(N*t)$}."
    )
    blocks: list[Block] = [show("D = {D}, N = A - D = {N}", D=part, N=rest)]
    if _is_scalar(part):
        text = (
            "A multiple of $I$ commutes with every matrix. If $A$ has only one eigenvalue, that is the mean "
            "of the diagonal entries, $trace(A)/{n} = {mean}$, so try it:"
        )
        blocks.insert(0, say(text, n=part.height, mean=part[0, 0]))
    else:
        blocks += [say("The two commute:"), show("D*N = N*D = {P}", P=part @ rest)]
    return step("Split $A$ into commuting parts", say(why, discrete=discrete), *blocks)


def _binomial_step(f: TransitionFunction, part: Matrix, powers: list[Matrix]) -> Step:
    weights = [_on_diagonal(f, part, order) for order in range(len(powers))]
    value = reduce(add, map(matmul, weights, powers))
    factors = [express(weight[0, 0] if _is_scalar(part) else weight) for weight in weights]
    matrices = [power_symbol("A", n) if part.is_zero() else express(P) for n, P in enumerate(powers)]
    expansion = f.result(value, total([Product(pair) for pair in zip(factors, matrices, strict=True)]))
    if part.is_zero():
        why = (
            "Only the first few powers are not zero. The impulse $delta(k - m)$ is 1 at $k = m$ alone, "
            "so it picks out $A^m$."
        )
        return step("Collect the powers in one formula", why, expansion)
    templates = ("D^k", "k*D^(k - 1)*N", "binomial(k, {n})*D^(k - {n})*N^{n}")
    impulses = any(map(is_zero, part.diagonal_entries()))
    return step(
        "Expand by the binomial theorem",
        "The expansion of $(D + N)^k$ ends at the last power of $N$ that is not zero.",
        show("A^k = {sum}", sum=total([formula(templates[min(n, 2)], n=n) for n in range(len(powers))])),
        *["For a zero on the diagonal, $binomial(k, m)*0^(k - m)$ is the impulse $delta(k - m)$."] * impulses,
        expansion,
    )


def _even_and_odd_steps(f: TransitionFunction) -> Iterator[Step]:
    """A = σI + K with K² = cI: the even terms of e^{Kt} sum to cos or cosh, the odd ones to sin or sinh."""
    mean = _mean_eigenvalue(f.A)
    taken = {atom.key for atom in shared_atoms(*f.A.entries)}
    rest, K = f.A.shifted(mean), Name("A") if is_zero(mean) else unused("KWZ", taken)
    if not is_zero(mean):
        yield step(
            "Split $A$ into commuting parts",
            say(
                "Write $A = sigma*I + {K}$, with $sigma$ the mean of the diagonal entries. A multiple of $I$ "
                "commutes with every matrix, so $e^(A*t) = e^(sigma*t)*e^({K}*t)$.",
                K=K,
            ),
            chain(K, shifted_name(mean), express(rest)),
        )
    square = rest @ rest
    root, turns = CLOSED_FORM.sqrt(square[0, 0], either=True), known_sign(square[0, 0]) == -1
    rate = express(imaginary_part(root) if turns else root)
    is_taken = rate != Name("omega") and taken & {"omega", "w"}
    w = Name("nu" if is_taken else "omega")
    pattern = (
        "So ${K}^2 = {square}*I$ with ${rate}$. Every even power is a multiple of $I$, and every odd "
        "power a multiple of ${K}$."
    )
    yield step(
        say("Take powers of ${K}$", K=K),
        say("Look for a pattern that gives every power of ${K}$.", K=K),
        chain(power_symbol(K.name, 2), express(square), combination([(square[0, 0], Name("I"))])),
        say(pattern, K=K, square=formula("-{w}^2" if turns else "{w}^2", w=w), rate=equation(w, rate)),
    )
    up, down = f.taylor(root), f.taylor(-root)
    parts = [(up + down) * HALF, (up - down) * (HALF * reciprocal(root))]
    value = combined(parts, [Matrix.identity(rest.height), rest])
    why = "Collect the even and the odd terms of ${series}$, and recognise two scalar series."
    waves = formula(_CIRCULAR if turns else _HYPERBOLIC, K=K, w=w)
    yield step("Sum the series", say(why, series=formula(_SERIES, M=K)), Display(waves))
    even, odd = (Call(name if turns else f"{name}h", (times(rate, Name("t")),)) for name in ("cos", "sin"))
    filled = added(
        [times(even, Name("I")), times(odd if rate == Number("1") else Quotient(odd, rate), express(rest))]
    )
    why = (
        "Put in ${w}$ and ${K}${shifted?, and multiply by $e^(sigma*t)$}.{turns?| Then use "
        "$cosh(x) = (e^x + e^-x)/2$ and $sinh(x) = (e^x - e^-x)/2$.}"
    )
    growth = f.taylor(mean)
    yield step(
        "Put the parts together",
        say(why, w=w, K=K, shifted=not is_zero(mean), turns=turns),
        f.result(value * growth, times(express(growth), filled)),
    )

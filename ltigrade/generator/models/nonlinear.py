"""Nonlinear models, built from whole equilibria. The one with the largest x1 has a tidy Jacobian."""

from collections.abc import Callable, Mapping, Sequence
from math import isqrt, lcm
from typing import NamedTuple

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx
from msgspec.structs import replace

from ltigrade.generator.draws import Draws
from ltigrade.generator.needs import Needs
from ltigrade.generator.recipe import Difficulty, Impossible, Recipe, Story

_RING = fmpq_mpoly_ctx.get(("x1", "x2", "x3", "u"), "deglex")
_X1, _X2, _X3, _U = _RING.gens()
_LARGEST = 12  # of a coefficient, and of an entry of the Jacobian


class DrawnModel(NamedTuple):
    """The texts of its givens. `xe` is an equilibrium for the input `u`, if it has one."""

    f: str
    g: str
    xe: str
    u: int | None


class _VectorField(NamedTuple):
    rows: list[fmpq_mpoly]
    point: list[int]


def _column(entries: Sequence[object]) -> str:
    return f"[{'; '.join(map(str, entries))}]" if len(entries) > 1 else str(entries[0])


def _terms(*pairs: tuple[int, str]) -> str:
    signed = (f"{' - ' if c < 0 else ' + '}{f'{abs(c)}*' * (abs(c) != 1)}{name}" for c, name in pairs if c)
    text = "".join(signed)
    return text[3:] if text[1] == "+" else f"-{text[3:]}"


def _with_roots(draws: Draws, count: int) -> tuple[fmpq_mpoly, int]:
    """A polynomial in x1 with whole roots, and the largest. A cubic has the root 0, to be factored."""
    roots = [0] * (count == 3) + draws.shuffled(n for n in range(-4, 5) if n or count < 3)[:2]
    polynomial = _RING.constant(draws.choice((1, -1, -1, 2, -2)))
    for root in roots:
        polynomial *= _X1 - root
    return polynomial, max(roots)


def _scalar(draws: Draws, easy: bool) -> _VectorField:
    polynomial, root = _with_roots(draws, 2 if easy else draws.integer(2, 3))
    return _VectorField([polynomial], [root])


def _oscillator(draws: Draws, easy: bool) -> _VectorField:
    force, root = _with_roots(draws, 2 if easy else 3)
    damping = draws.integer(-2, 5) + (0 if easy else draws.choice((0, 1, -1))) * _X1
    return _VectorField([_X2, force - damping * _X2], [root, 0])


def _line_and_curve(draws: Draws, easy: bool) -> _VectorField:
    """The second equation is a quadratic in x1 once the first has given x2."""
    quadratic, root = _with_roots(draws, 2)
    slope, offset = draws.nonzero(2), draws.integer(-2, 2)
    line = _X2 - slope * _X1 - offset
    curve = quadratic + line * (draws.nonzero(3) + (0 if easy else draws.integer(-1, 1)) * _X1)
    rows = [line * draws.choice((1, -1, 2)), curve]
    return _VectorField(draws.shuffled(rows), [root, slope * root + offset])


def _populations(draws: Draws, easy: bool) -> _VectorField:
    """Each equation has its own state as a factor. Their lines meet to the right of the other equilibria."""
    a, b, gain = draws.integer(2, 4), draws.integer(1, 3), draws.integer(1, 2)
    alone = draws.choice([n for n in range(-2, a) if n])
    first = (
        _X1
        * (b * (alone - _X1) + (a - alone) * _X2)
        * fmpq(draws.choice((1, -1)), b if (a - alone) % b == 0 else 1)
    )
    return _VectorField([first, _X2 * (_X1 - a) * draws.nonzero(gain)], [a, b])


def _is_tidy(field: _VectorField, step: fmpq) -> bool:
    """With small coefficients, and eigenvalues whose parts are whole and not both 0."""
    at = [*map(fmpq, field.point), *[fmpq(0)] * (4 - len(field.point))]
    J = [[int(row.derivative(n)(*at)) for n in range(len(field.point))] for row in field.rows]
    sizes = [
        *(abs(c) for row in field.rows for c in row.coeffs()),
        *(abs(x) * step for row in J for x in row),
    ]
    if max(sizes) > _LARGEST or not any(field.point):
        return False
    if len(J) == 1:
        return True
    (a, b), (c, d) = J
    gap = abs((a - d) ** 2 + 4 * b * c)
    return a * d != b * c and isqrt(gap) ** 2 == gap and (isqrt(gap) + a + d) % 2 == 0


def _plain(draws: Draws, size: int, discrete: bool, difficulty: Difficulty) -> DrawnModel:
    easy = difficulty == "easy"
    build = _scalar if size == 1 else draws.choice((_oscillator, _line_and_curve, _populations)[: 3 - easy])
    step = fmpq(1, draws.choice((1, 2)) if discrete else 1)
    while not _is_tidy(field := build(draws, easy), step):
        pass
    rows, point = field
    if size == 3:
        rate, source = draws.integer(1, 3), draws.choice((_X1 * _X1, _X1 * _X2 + _X1, _X1 - _X2 * _X2))
        rows, point = [*rows, (source - _X3) * rate], [*point, int(source(*map(fmpq, (*point, 0, 0))))]
    u = None if easy else draws.integer(0 if build is _oscillator else 1, 2)
    if u is not None:
        row = 0 if build is _populations else min(size, 2) - 1
        rows[row] += (_U - u) * (
            _X1 if build is _populations else draws.choice((_X1**0, _X1**0, 2 * _X1**0, _X1))
        )
    if discrete:
        rows = [x + row * step for x, row in zip((_X1, _X2, _X3), rows, strict=False)]
    outputs = (_X1 * _X1, _X1 * _X2, _X1 * _X1 + _X2, _X1 + _X2 * _X2)[: 4 if size > 1 else 1]
    g = draws.choice(outputs) + (0 if u is None else draws.integer(0, 1)) * _X1 * _U
    return DrawnModel(_column(rows), str(g), _column(point), u)


def _pendulum(draws: Draws) -> DrawnModel:
    """Upright, it has the eigenvalues `rising` and -`falling`."""
    rising = draws.integer(1, 4)
    falling, gain = rising + draws.integer(0, 4), draws.integer(1, 3)
    torque = _terms((-rising * falling, "sin(x1)"), (rising - falling, "x2"), (gain, "u"))
    return DrawnModel(f"[x2; {torque}]", "sin(x1)", "[pi; 0]", 0)


def _tanks(draws: Draws) -> DrawnModel:
    upper, lower = draws.shuffled((1, 2, 3, 4))[:2]  # the roots of the levels
    flow = lcm(upper, lower) * draws.integer(1, 4)
    a, b = flow // upper, flow // lower
    rows = _terms((1, "u"), (-a, "sqrt(x1)")), _terms((a, "sqrt(x1)"), (-b, "sqrt(x2)"))
    return DrawnModel(_column(rows), _terms((b, "sqrt(x2)")), _column((upper**2, lower**2)), flow)


def _predator_prey(draws: Draws) -> DrawnModel:
    birth, death = draws.choice(
        ((2, 2), (1, 4), (4, 1), (3, 3), (4, 4), (2, 8), (8, 2), (6, 6), (4, 9), (9, 4))
    )
    eaten, fed = (draws.choice([n for n in (1, 2, 3, 4) if rate % n == 0]) for rate in (birth, death))
    rows = _terms((birth, "x1"), (-eaten, "x1*x2")), _terms((fed, "x1*x2"), (-death, "x2"))
    return DrawnModel(_column(rows), "x1*x2", _column((death // fed, birth // eaten)), None)


def _spring(draws: Draws) -> DrawnModel:
    """One that softens, or one that snaps through to either side."""
    while True:
        cubic, reach, damping = draws.nonzero(4), draws.integer(1, 3), draws.integer(1, 8)
        gap = abs(damping**2 + 8 * cubic * reach**2)
        if isqrt(gap) ** 2 == gap:
            push = draws.integer(1, 3), "u"
            force = _terms((-cubic * reach**2, "x1"), (cubic, "x1^3"), (-damping, "x2"), push)
            return DrawnModel(f"[x2; {force}]", "x1", f"[{reach}; 0]", 0)


# Each story's scene, and how its model is drawn.
NONLINEAR_STORIES: dict[str, tuple[str, Callable[[Draws], DrawnModel]]] = {
    "pendulum": (
        "A pendulum is driven by a torque $u$. The state is its angle $x_1$ from the lowest position, and "
        "its angular velocity $x_2$.",
        _pendulum,
    ),
    "coupled_tanks": (
        "Water flows at the rate $u$ into a tank, from there into a second one, and then out. Each outflow "
        "goes with the square root of its tank's level. The state is the two levels $x_1$ and $x_2$.",
        _tanks,
    ),
    "predator_prey": (
        "A prey population $x_1$ grows by itself and is eaten by a predator population $x_2$, which would "
        "die out without it.",
        _predator_prey,
    ),
    "nonlinear_spring": (
        "A unit mass is held by a damper and by a spring whose force has a cubic term, and is driven by an "
        "input $u$. The state is its position $x_1$ and its velocity $x_2$.",
        _spring,
    ),
}


def nonlinear_statement(story: str) -> str:
    """It breaks off, to lead to f."""
    return f"{NONLINEAR_STORIES[story][0]} The state obeys $\\dot x = f$, with"


def without_nonlinear_story(recipe: Recipe, needs: Mapping[str, Needs]) -> tuple[Recipe, Story | None]:
    """Where a part is nonlinear, a story tells that model and not the matrices. Raises `Impossible`."""
    story, is_nonlinear = recipe.story, any(need.nonlinear for need in needs.values())
    if not is_nonlinear and story in ("predator_prey", "nonlinear_spring"):
        raise Impossible("story", "This story is nonlinear. Add a part such as 'linearization'.")
    if not is_nonlinear or story is None:
        return recipe, None
    if story not in NONLINEAR_STORIES:
        raise Impossible(
            "story", f"This story has no nonlinear model. Choose from: {', '.join(NONLINEAR_STORIES)}."
        )
    if recipe.time == "discrete" or recipe.size not in (None, 2):
        raise Impossible("story", "This story is a system of two states in continuous time.")
    return replace(recipe, story=None, size=2), story


def draw_model(
    draws: Draws, story: str | None, size: int, discrete: bool, difficulty: Difficulty
) -> DrawnModel:
    return NONLINEAR_STORIES[story][1](draws) if story else _plain(draws, size, discrete, difficulty)

"""The values that the letters of a structure may take, and drawing them."""

from fractions import Fraction
from math import ceil, floor
from typing import NamedTuple

from ltigrade.generator.draws import Draws
from ltigrade.generator.eigenstructure.structures import Root, Shape, size_of
from ltigrade.generator.recipe import Impossible, Recipe

# The largest real eigenvalue, real part and imaginary part that are drawn where a bank sets no range.
_REACH = {"easy": (4, 3, 2), "medium": (5, 4, 3), "hard": (7, 5, 4)}
_DENOMINATORS = (2, 3, 4, 5, 10)
_STABILITY = {True: "stable", False: "unstable", "marginal": "marginally stable"}


def growth(root: Root, discrete: bool) -> int:
    """-1, 0 or 1, as the eigenvalue lies inside, on or outside the stability boundary."""
    excess = root.real**2 + root.imaginary**2 - 1 if discrete else root.real
    return (excess > 0) - (excess < 0)


class Palette(NamedTuple):
    """A shape, with the values of one denominator that its letters may take."""

    shape: Shape
    pools: dict[str, list[Root]]
    witnesses: list[tuple[str, Root]]  # one of these makes the system unstable or marginal, as asked

    def draw(self, draws: Draws) -> list[Root]:
        """An eigenvalue for each block. Different letters get different values."""
        values = dict([draws.choice(self.witnesses)] if self.witnesses else [])
        for letter, pool in self.pools.items():
            while letter not in values:
                if (root := draws.choice(pool)) not in values.values():
                    values[letter] = root
        return [values[b.eigenvalue] if isinstance(b.eigenvalue, str) else b.eigenvalue for b in self.shape]


def palettes(shape: Shape, recipe: Recipe, discrete: bool, invertible: bool) -> list[Palette]:
    """Whole eigenvalues where the request allows them, else simple fractions. Raises `Impossible`."""
    span = recipe.eigenvalue_range or ()
    bounds = (*span, *(recipe.frequency_range or ()))
    in_unit_disc = recipe.stable in (True, "marginal") or (bool(span) and max(map(abs, span)) <= 1)
    fractional = (discrete and in_unit_disc) or any(bound % 1 for bound in bounds)
    found, refusal = [], None
    for denominator in _DENOMINATORS if fractional else (1,):
        try:
            found.append(_palette(shape, recipe, discrete, invertible, denominator))
        except Impossible as error:
            refusal = error
    if refusal and not found:
        raise refusal
    return found[:3]


def _palette(shape: Shape, recipe: Recipe, discrete: bool, invertible: bool, denominator: int) -> Palette:
    longest: dict[str | Root, int] = {}
    for block in shape:
        longest[block.eigenvalue] = max(block.length, longest.get(block.eigenvalue, 0))
    fixed = [root for root in longest if isinstance(root, Root)]
    stable = recipe.stable
    # A chain on the boundary grows, so only simple blocks may lie there in a marginal system.
    ceilings = {
        key: 1 if not stable else 0 if stable == "marginal" and length == 1 else -1
        for key, length in longest.items()
    }
    if any(growth(root, discrete) > ceilings[root] for root in fixed):
        raise Impossible(
            "stable",
            f"The structure names an eigenvalue with which no system is {_STABILITY[stable or False]}.",
        )

    pools: dict[str, list[Root]] = {}
    for pair in (False, True):
        letters = {b.eigenvalue: None for b in shape if b.pair == pair and isinstance(b.eigenvalue, str)}
        values = _values(recipe, discrete, pair, denominator, size_of(shape), len(letters)) if letters else []
        values = [root for root in values if root not in fixed and (any(root) or not invertible)]
        # The choosiest letters draw first, so the others cannot use up their values.
        for rank, letter in enumerate(sorted(letters, key=ceilings.__getitem__)):
            pools[letter] = [root for root in values if growth(root, discrete) <= ceilings[letter]]
            if longest[letter] > 1 and stable is None and not recipe.eigenvalue_range:
                # A chain at 0 would give a few students an easier problem.
                pools[letter] = [root for root in pools[letter] if any(root)]
            if len(pools[letter]) <= rank:
                raise _too_few(recipe, pair, len(letters), len(pools[letter]))

    def decides(key: str | Root, root: Root) -> bool:
        side = growth(root, discrete)
        return side == 0 if stable == "marginal" else side > 0 or (side == 0 and longest[key] > 1)

    if stable in (None, True) or any(decides(root, root) for root in fixed):
        return Palette(shape, pools, [])
    witnesses = [(letter, root) for letter, pool in pools.items() for root in pool if decides(letter, root)]
    if not witnesses:
        raise Impossible(
            "stable", f"No eigenvalues that this structure and range allow are {_STABILITY[stable or False]}."
        )
    return Palette(shape, pools, witnesses)


_FEW_REALS = (
    "The structure needs more different real eigenvalues: it takes {needed}, and the range holds {found}. "
    "Widen eigenvalue_range."
)
_FEW_PAIRS = (
    "The structure needs more different complex pairs: it takes {needed}, and the range holds {found}. "
    "Widen eigenvalue_range or frequency_range."
)


def _too_few(recipe: Recipe, pair: bool, needed: int, found: int) -> Impossible:
    stable = ["Only stable eigenvalues count."] if recipe.stable else []
    cause = (_FEW_PAIRS if pair else _FEW_REALS).format(found=found, needed=needed)
    return Impossible("eigenvalue_range", " ".join([*stable, cause]))


def _multiples(span: tuple[float, float], denominator: int) -> list[Fraction]:
    low, high = (Fraction(str(bound)) * denominator for bound in sorted(span))
    return [Fraction(n, denominator) for n in range(ceil(low), floor(high) + 1)]


def _values(
    recipe: Recipe, discrete: bool, pair: bool, denominator: int, size: int, count: int
) -> list[Root]:
    reach, damping, frequency = _REACH[recipe.magnitude]
    if pair:
        reals = _multiples(recipe.eigenvalue_range or (-damping, damping), denominator)
        imaginaries = _multiples(recipe.frequency_range or (0, frequency), denominator)
        roots = [Root(real, imaginary) for real in reals for imaginary in imaginaries if imaginary]
        # In discrete time the answer holds the angle, which should be a multiple of π/4.
        neat = [root for root in roots if abs(root.real) in (0, root.imaginary)]
        return neat if discrete and len(neat) >= count else roots
    # A small stable system has only one side of the axis to vary on, so it may go further along it.
    reach = 9 if size == 1 else reach + bool(recipe.stable) if size == 2 else max(reach - 1, count + 1)
    reals = _multiples(recipe.eigenvalue_range or (-reach, reach), denominator)
    # The eigenvalue 0 would give a few students a harder problem: an impulse term, or resonance with a step.
    special = discrete or (recipe.input is not None and recipe.stable != "marginal") or size == 1
    named = recipe.eigenvalue_range is not None or (recipe.stable == "marginal" and not discrete)
    return [Root(real) for real in reals if real or named or not special]

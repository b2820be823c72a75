"""Drawing B or C so that chosen modes of A are hidden from it.

B = q(A)·v misses the roots of q, for a factor q of the characteristic polynomial. C is drawn as its dual.
"""

from collections.abc import Iterator, Mapping
from functools import reduce
from itertools import product
from operator import mul
from typing import NamedTuple

from msgspec import structs

from ltigrade.algebra.forms.polynomial import Polynomial
from ltigrade.algebra.forms.roots import factors
from ltigrade.algebra.linear.hurwitz import has_decaying_roots
from ltigrade.algebra.linear.jordan import tidy
from ltigrade.algebra.linear.krylov import polynomial_of, unreached_polynomial
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.scalars import ONE, to_complex
from ltigrade.generator.draws import Draws
from ltigrade.generator.needs import Needs, Redraw, Time
from ltigrade.generator.recipe import Impossible, Recipe

COUNT_KEYS = {"B": "uncontrollable_modes", "C": "unobservable_modes"}
_TRIES = 24
_LARGEST_ENTRY = 4


class Wish(NamedTuple):
    """Of the hidden modes of one port. With `number` None, there is at least one."""

    number: int | None
    stable: bool | None = None

    def admits(self, hidden: Polynomial, discrete: bool) -> bool:
        if self.number == 0 or not hidden.degree:
            return self.number == hidden.degree
        return self.number in (None, hidden.degree) and self.stable in (
            None,
            has_decaying_roots(hidden, discrete),
        )


class Hiding:
    """What a bank and its parts ask of hidden modes. Raises `Impossible`."""

    def __init__(self, recipe: Recipe, needs: Mapping[str, Needs]) -> None:
        self._recipe = recipe
        self._needs = [need for need in needs.values() if need.hidden]
        self.counts: dict[str, int] = {
            port: count for port, key in COUNT_KEYS.items() if (count := getattr(recipe, key)) is not None
        }
        if recipe.hidden_mode and "B" in self.counts:
            raise Impossible("hidden_mode", "'uncontrollable_modes' takes its place. Remove 'hidden_mode'.")
        if recipe.hidden_mode and self._needs:
            self.counts["B"] = 1
        self._free = [
            port
            for port in COUNT_KEYS
            if port not in self.counts and any(port in need.ports for need in self._needs)
        ]
        if recipe.hidden_stable is not None and not (self._free or any(self.counts.values())):
            raise Impossible(
                "hidden_stable",
                "'hidden_stable' has no effect, because no mode is hidden. Remove it, or set "
                "'uncontrollable_modes' or 'unobservable_modes' to 1 or more.",
            )
        if recipe.hidden_stable is False and recipe.stable is True:
            raise Impossible("hidden_stable", "Every mode of a stable system decays, hidden or not.")
        self.is_decisive = any(need.hidden == "decisive" for need in self._needs)

    def eigenvalues(self, recipe: Recipe, time: Time) -> Recipe:
        """Whole eigenvalues are never stable in discrete time, so fractions must come up there."""
        is_open = recipe.stable in (None, False) and not recipe.eigenvalue_range
        if time == "discrete" and is_open and (self.is_decisive or recipe.hidden_stable):
            return structs.replace(recipe, eigenvalue_range=(-1.5, 1.5))
        return recipe

    def ports(self, fixed: str, draws: Draws) -> str:
        """Those that the problem studies. Where the parts leave a choice of B or C, it is drawn."""
        single = {port for need in self._needs if len(own := {*need.ports} & {*"BC"}) == 1 for port in own}
        named = "".join(port for port in COUNT_KEYS if port in {*single, *fixed} or self.counts.get(port))
        if named or not self._free:
            return named or "".join(self.counts)
        both = self._recipe.difficulty == "hard" and not self.is_decisive
        return "".join(self._free) if both else draws.choice(self._free)

    def wishes(self, port: str, studied: str) -> list[Wish]:
        """Each is as likely as the next. There is none where the port is drawn to show every mode."""
        count, stable = self.counts.get(port), self._recipe.hidden_stable
        kinds = {need.hidden for need in self._needs if port in need.ports and port in studied}
        if count == 0 or (count is None and not kinds):
            return [Wish(0)] * (count == 0 or port in self._free)
        sides = (True, False) if stable is None and "decisive" in kinds else (stable,)
        hidden = [Wish(count, side) for side in sides]
        if count or stable is not None or "some" in kinds or "maybe" not in kinds:
            return hidden
        # Every controllable system is stabilizable, so both questions can only come near to even.
        return [Wish(0), *hidden] if len(hidden) == 1 else [Wish(0)] * 3 + [hidden[0]] + [hidden[1]] * 3


def _divisors(polynomial: Polynomial) -> list[Polynomial]:
    powers = [
        [reduce(mul, [factor] * n, Polynomial([ONE])) for n in range(count + 1)]
        for factor, count in factors(polynomial)
    ]
    return [q for q in (reduce(mul, chosen) for chosen in product(*powers)) if q.degree < polynomial.degree]


def _candidates(A: Matrix, hidden: Polynomial, width: int, draws: Draws) -> Iterator[Matrix]:
    sieve = polynomial_of(A, hidden)
    for attempt in range(_TRIES):
        entries = (-1, 0, 1, 1, 2) if attempt < _TRIES // 2 else (-2, -1, 0, 1, 2)
        seed = Matrix.of_integers([draws.choice(entries) for _ in range(width)] for _ in range(A.height))
        columns = (sieve @ seed).columns()
        if any(column.is_zero() for column in columns):
            continue
        B = Matrix.beside(map(tidy, columns))
        is_small = all(abs(to_complex(x)) <= _LARGEST_ENTRY + attempt // 8 for x in B.entries)
        if (
            is_small
            and B.rank() == min(width, A.height - hidden.degree)
            and unreached_polynomial(A, B) == hidden
        ):
            yield B


def draw_port(A: Matrix, width: int, wishes: list[Wish], discrete: bool, draws: Draws, fixed: bool) -> Matrix:
    """A B that meets one of the wishes. Unless A is `fixed`, one that cannot meet them all is seldom kept."""
    if not A.is_rational():
        raise Redraw("Hidden modes are drawn only for an A of whole numbers and fractions. Fix B and C too.")
    characteristic, found = A.characteristic(), {}
    divisors = draws.shuffled(_divisors(characteristic))
    most = draws.choice((1, 1, 1, 2))  # hidden modes, if there is a choice
    for wish in dict.fromkeys(wishes):
        fitting = [q for q in divisors if wish.admits(q, discrete)]
        # With no other mode that lasts, the hidden ones also decide whether the output stays bounded.
        fitting.sort(
            key=lambda q: (
                wish.stable is False and not has_decaying_roots(characteristic // q, discrete),
                q.degree > most,
            )
        )
        if (B := next((B for q in fitting for B in _candidates(A, q, width, draws)), None)) is not None:
            found[wish] = B
    # Where nothing can hide, as in a lone complex pair, only a wish of the bank's own must fail.
    is_loose = fixed or (not found and len(wishes) > 1 and not draws.integer(0, 7))
    if is_loose and not found and all(wish.number is None for wish in wishes):
        return draw_port(A, width, [Wish(0)], discrete, draws, True)
    # The wishes come up alike only if each A can meet them all. Some banks allow no such A.
    if not found or (not fixed and found.keys() != set(wishes) and draws.integer(0, 7)):
        raise Redraw("No small B or C hides the modes that are asked for, and only those.")
    return found[draws.choice([wish for wish in wishes if wish in found])]

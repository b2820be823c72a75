"""Eigenstructures: the Jordan blocks that a name such as `defective`, or `J2(a) + J1(b)`, stands for."""

import re
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple, TypeAlias

from ltigrade.errors import InputError
from ltigrade.generator.needs import STRUCTURES
from ltigrade.suggestions import did_you_mean

MAX_SIZE = 6


class Root(NamedTuple):
    """A real eigenvalue, or the upper one of a complex pair."""

    real: Fraction
    imaginary: Fraction = Fraction(0)


class JordanBlock(NamedTuple):
    pair: bool  # of complex conjugates
    length: int  # of its chain
    eigenvalue: str | Root  # a letter is drawn


Shape: TypeAlias = tuple[JordanBlock, ...]

# The blocks that make each structure what it is. Different real eigenvalues fill the rest of the size.
_CORES: dict[str, dict[int, tuple[str, ...]]] = {
    "distinct": {1: ("J1(a)",)},
    "complex": {2: ("C1(p)",), 4: ("C1(p)", "C1(p) + C1(q)"), 6: ("C1(p) + C1(q)", "C1(p) + C1(q) + C1(r)")},
    "repeated": {2: ("J1(a) + J1(a)",), 4: ("J1(a) + J1(a)", "J1(a) + J1(a) + J1(b) + J1(b)")},
    "defective": {
        2: ("J2(a)",),
        3: ("J2(a)", "J3(a)", "J2(a) + J1(a)"),
        4: ("J2(a)", "J3(a)", "J2(a) + J1(a)", "J2(a) + J2(b)"),
        5: ("J3(a)", "J2(a) + J2(b)", "J3(a) + J2(b)", "J2(a) + J1(a) + J2(b)"),
    },
    "nilpotent": {size: (f"J{size}(0)",) for size in range(1, MAX_SIZE + 1)},
    "mixed": {3: ("C1(p)",), 4: ("C1(p) + J2(a)",)},
}

_BLOCK = re.compile(r"([JC])_?([0-9]{0,3})\(([^()]*)\)", re.IGNORECASE)
_NUMBER = r"(?:[0-9]{1,4}/[1-9][0-9]{0,2}|[0-9]{0,4}\.[0-9]{1,3}|[0-9]{1,4})"
_ROOT = re.compile(rf"(?P<real>[+-]?{_NUMBER})??(?P<pair>(?:^|\+-|[+±-])(?P<imaginary>{_NUMBER})?\*?[ij])?")


def size_of(shape: Shape) -> int:
    return sum(block.length * (1 + block.pair) for block in shape)


def shapes(structure: str, size: int) -> list[Shape]:
    """The shapes of this size that a structure allows. There may be none."""
    if structure not in _CORES:
        shape = read_blocks(structure)
        return [shape] if size_of(shape) == size else []
    cores = _CORES[structure]
    fitting = [least for least in cores if least <= size]
    return [
        core + tuple(JordanBlock(False, 1, f"filler {n}") for n in range(size - size_of(core)))
        for core in map(read_blocks, cores[max(fitting)] if fitting else ())
    ]


@lru_cache(maxsize=256)
def read_blocks(structure: str) -> Shape:
    text = "".join(structure[:400].split()).replace("−", "-").replace("⊕", "+")
    if "(" not in text:
        raise InputError(
            f"There is no structure '{structure[:80]}'. {did_you_mean(structure, STRUCTURES)}"
            " Blocks such as 'J2(a) + J1(b)' may be named too."
        )
    found = list(_BLOCK.finditer(text))
    if "+".join(match[0] for match in found) != text:
        raise InputError(
            f"The structure '{structure[:80]}' cannot be read. Join Jordan blocks Jn(…) and complex pairs"
            " Cn(…) with +, as in 'J2(a) + J1(0) + C1(-1+2i)'."
        )
    shape = tuple(map(_read_block, found))
    if size_of(shape) > MAX_SIZE:
        raise InputError(f"'{structure[:80]}' has size {size_of(shape)}, and the largest is {MAX_SIZE}.")
    if shared := {b.eigenvalue for b in shape if b.pair} & {b.eigenvalue for b in shape if not b.pair}:
        raise InputError(
            f"In '{structure}', the letter {min(map(str, shared))} is real in a J block and complex in a"
            " C block. Use two letters."
        )
    return shape


def _read_block(match: re.Match[str]) -> JordanBlock:
    pair, length, inside = match[1] in "Cc", int(match[2] or 1), match[3]
    if not length:
        raise InputError(f"The block {match[0]} is empty. Its size must be at least 1.")
    if re.fullmatch(r"[^\W\d_]\w*", inside) and inside not in ("i", "j"):
        return JordanBlock(pair, length, inside)
    number = _ROOT.fullmatch(inside)
    if not inside or not number:
        raise InputError(
            f"The eigenvalue in {match[0]} cannot be read. Write a letter, or a number such as -2, 1/2 or"
            " -1+2i. For any other eigenvalue, fix the matrix A itself."
        )
    root = Root(Fraction(number["real"] or 0), Fraction((number["imaginary"] or 1) if number["pair"] else 0))
    if pair and not root.imaginary:
        raise InputError(f"{match[0]} is a complex pair, but {inside} is real. Write J{length}({inside}).")
    if root.imaginary and not pair:
        raise InputError(
            f"{match[0]} has a complex eigenvalue, and a real matrix has those in pairs."
            f" Write C{length}({inside})."
        )
    return JordanBlock(pair, length, root)

"""Small pieces of formulas and sentences that the linear-algebra solutions share."""

from collections.abc import Iterable, Sequence

from flint import acb

from ltigrade.algebra.matrix import Matrix
from ltigrade.algebra.scalars import ONE, Scalar, is_zero, same, to_complex
from ltigrade.algebra.symbolic import Symbolic
from ltigrade.notation.express import express
from ltigrade.notation.tree import Items, Name, Neg, Node, Number, Product, Relation, Sum
from ltigrade.problems.solution import Display, Paragraph

_WORDS = ("no", "one", "two", "three", "four", "five", "six", "seven", "eight")


def indexed(letter: str, *indices: int) -> Name:
    """x₁ or M₁₂, from indices that count from 0."""
    return Name(letter, subscript=Number("".join(str(index + 1) for index in indices)))


def counted(count: int, noun: str) -> str:
    return f"{_WORDS[count] if count < len(_WORDS) else count} {noun}{'s' * (count != 1)}"


def spelled_out(items: Iterable[object]) -> str:
    """`1, 2 and 3`."""
    *first, last = map(str, items)
    return f"{', '.join(first)} and {last}" if first else last


def enumeration(items: Sequence[Node]) -> Paragraph:
    """Formulas as a list in a sentence. Each is a run of its own, so that a line can break between them."""
    runs: list[str | Node] = []
    for place, item in enumerate(items):
        runs += [item] if not place else [" and " if place == len(items) - 1 else ", ", item]
    return Paragraph(tuple(runs))


def joined(*pieces: Paragraph | str) -> Paragraph:
    runs: list[str | Node] = []
    for run in (run for piece in pieces for run in ((piece,) if isinstance(piece, str) else piece.runs)):
        if isinstance(run, str) and runs and isinstance(runs[-1], str):
            runs[-1] += run
        elif run != "":
            runs.append(run)
    return Paragraph(tuple(runs))


def equation(*sides: Node) -> Node:
    """A chain of equalities, without any side that only repeats the one before it."""
    kept = [side for place, side in enumerate(sides) if not place or side != sides[place - 1]]
    return Relation(tuple(kept), ("=",) * (len(kept) - 1)) if len(kept) > 1 else kept[0]


def in_lines(formulas: Sequence[Node], per_line: int) -> list[Display]:
    lines = [formulas[start : start + per_line] for start in range(0, len(formulas), per_line)]
    return [Display(Items(tuple(line)) if len(line) > 1 else line[0]) for line in lines]


def total(terms: Sequence[Node]) -> Node:
    return Sum(tuple(terms)) if len(terms) > 1 else terms[0] if terms else Number("0")


def product(factors: Sequence[Node]) -> Node:
    return Product(tuple(factors)) if len(factors) > 1 else factors[0]


def combination(pairs: Iterable[tuple[Scalar, Node | None]]) -> Node:
    """Σ coefficient·symbol as one writes it: `2x - y + 3`. A constant has None for its symbol."""
    terms: list[Node] = []
    for coefficient, symbol in pairs:
        if not is_zero(coefficient):
            negative = _reads_negative(coefficient)
            size = -coefficient if negative else coefficient
            term = express(size)
            if symbol is not None:
                term = symbol if same(size, ONE) else Product((term, symbol))
            terms.append(Neg(term) if negative else term)
    return total(terms)


def _reads_negative(x: Scalar) -> bool:
    node = express(x)
    if isinstance(node, Sum):
        return all(isinstance(term, Neg) for term in node.terms)
    return isinstance(node, Neg)


def has_parameters(x: Scalar) -> bool:
    return type(x) is Symbolic and x.has_parameters


def is_numeric(*matrices: Matrix) -> bool:
    """Whether an entry has no closed form, and so is printed rounded."""
    return any(type(x) is acb for matrix in matrices for x in matrix.entries)


def far_apart(first: Scalar, second: Scalar, *terms: Scalar) -> bool:
    """Whether two numbers differ by more than rounding them, or the terms of a sum, could explain."""
    return abs(to_complex(first - second)) > 0.01 * max(abs(to_complex(x)) for x in (first, second, *terms))


def worst_place(difference: Matrix) -> tuple[int, int]:
    """Where a check fails by most, counted from 1. Mere rounding never gets the blame that way."""
    row, column = max(difference.places(), key=lambda place: abs(to_complex(difference[place])))
    return row + 1, column + 1

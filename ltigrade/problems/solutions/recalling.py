"""What a later part of a problem takes over from an earlier one."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import groupby, takewhile

from ltigrade.notation.tree import Grid, Items, Name, Node, Product, Relation, spelling
from ltigrade.problems.solutions.prose import say, step
from ltigrade.problems.solutions.solution import Block, Display, Paragraph, Step


def _shortened(formula: Node) -> Iterator[Node]:
    """`symbol = value` for each chain of equal things."""
    if isinstance(formula, Items):
        yield from (short for item in formula.items for short in _shortened(item))
    elif isinstance(formula, Relation) and set(formula.signs) <= {"=", "~"}:
        first, *_, last = formula.sides
        if not isinstance(first, Grid):
            yield Relation((first, last), ("~" if "~" in formula.signs else "=",))


def _results(taken: Step) -> list[Relation]:
    """What a step ends in: its last sentence, or else its last displays."""
    *_, last = blocks = taken.blocks
    if isinstance(last, Paragraph):
        formulas = [run for run in last.runs if not isinstance(run, str) and blocks[1:]]
    else:
        closing = takewhile(lambda block: isinstance(block, Display), reversed(blocks))
        formulas = [block.formula for block in closing if isinstance(block, Display)][::-1]
    found = [short for formula in formulas for short in _shortened(formula) if isinstance(short, Relation)]
    # `T·e^{Jt} = …` was only on the way to `e^{At} = …`, while T and J are both results.
    named = [each for each in found if not isinstance(each.sides[0], Product)] or found
    return list({each.sides[0]: each for each in named}.values())


def _with_siblings(run: Sequence[Step]) -> list[Node]:
    """The last step's results. A v₂ among them brings the v₁ of an earlier step."""

    def letter(result: Relation) -> str | None:
        name = result.sides[0]
        return name.name if isinstance(name, Name) and spelling(name) != name.name else None

    last = _results(run[-1])
    letters = {*map(letter, last)} - {None}
    earlier = [result for each in run[:-1] for result in _results(each) if letter(result) in letters]
    return list({result.sides[0]: result for result in (*earlier, *last)}.values())


def without_repeats(steps: Iterable[Step], explained: set[Block]) -> Iterator[Step]:
    """Without the reasons that are in `explained`, which gains the others."""
    for each in steps:
        why, *work = each.blocks
        yield Step(each.title, tuple(work)) if why in explained and work else each
        explained.add(why)


def with_recall(steps: Sequence[Step], taken: Mapping[Step, str]) -> tuple[Step, ...]:
    """The steps, with just its result in place of each run that earlier parts, named in `taken`, have."""
    kept: list[Step] = []
    for is_old, group in groupby(steps, taken.__contains__):
        *_, last = run = list(group)
        if not is_old:
            kept += run
        elif results := _with_siblings(run):
            kept.append(
                step("Recall", say("From part {part}, {results}.", part=taken[last], results=results))
            )
        else:
            kept.append(step(last.title, say("This is as in part {part}.", part=taken[last])))
    return tuple(kept)

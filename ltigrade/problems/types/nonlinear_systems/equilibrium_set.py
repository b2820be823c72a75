"""The set of a model's equilibria, as a quantity."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import cast

from flint import fmpq

from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.linear.point_sets import PointFamily, covers
from ltigrade.algebra.numbers.rounded import spelled
from ltigrade.algebra.numbers.scalars import ZERO, Scalar, is_real, is_zero, to_complex
from ltigrade.errors import InputError
from ltigrade.grading.fields import ONLY, Answer, Field
from ltigrade.grading.judges.compare import Comparer
from ltigrade.grading.marks import RIGHT, Finding, Mark, Mistake
from ltigrade.grading.rounding.vectors import is_rounded, nearest_solution
from ltigrade.notation.express import express
from ltigrade.notation.express.families import express_points, point_node
from ltigrade.notation.express.numbers import express_symbol
from ltigrade.notation.formula import formula
from ltigrade.notation.message import Message
from ltigrade.notation.tree import Grid, Name, Node, Number, Relation, Words, spelling, transform
from ltigrade.problems.core.canonical import Canonical, NotExportable
from ltigrade.problems.core.quantity import Quantity, Work
from ltigrade.problems.solutions.prose import say, step
from ltigrade.problems.solutions.solution import Block, Display, Step
from ltigrade.problems.solutions.writing import chain, combination, equation, grouped, in_lines, written
from ltigrade.problems.types.nonlinear_systems.cases import Move
from ltigrade.problems.types.nonlinear_systems.elimination import CaseAnalysis, solve_by_cases
from ltigrade.problems.types.nonlinear_systems.model import NonlinearModel

Families = list[PointFamily]

_MOVES = {
    "solve": "{plain?{opens?One equation says that|That leaves} {facts}|The equation {equation} gives "
    "{facts}}.",
    "roots": "{facts?The equation {equation} gives {facts}|The equation {equation} has no real solution}.",
    "factors": "One equation factors as {equation}, so {facts}.",
    "invert": "{facts?From {equation} it follows that {facts}|But {equation} holds nowhere}.",
    "identity": "With {equation}, this gives {facts}.",
    "squares": "In {equation} no term is negative, so each of them is 0.",
    "eliminate": "Combining the equations, to be rid of an unknown, gives {facts}.",
    "impossible": "Then another equation cannot hold, so this gives no equilibrium.",
    "undefined": "There $f$ is not defined, so this gives no equilibrium.",
    "free": "Nothing fixes {equation}, so it is free.",
}
_MOST_CHECKED = 2


def _told(moves: Sequence[Move], number: str = "") -> Iterator[Block]:
    for place, (kind, subject, cases) in enumerate(moves):
        facts = [fact for fact, _ in cases]
        either = Message(
            " or ".join(f"{{f{n}}}" for n in range(len(facts))), **{f"f{n}": x for n, x in enumerate(facts)}
        )
        yield say(
            _MOVES[kind],
            equation=subject,
            facts=either if facts else None,
            plain=facts == [subject],
            opens=not place and not number,
        )
        for n, (fact, later) in enumerate(((fact, later) for fact, later in cases if later), 1):
            yield say("Case {number}: {fact}.", number=f"{number}{n}", fact=fact)
            yield from _told(later, f"{number}{n}.")


def distance(first: Matrix, second: Matrix) -> float:
    return sum(abs(to_complex(a) - to_complex(b)) for a, b in zip(first.entries, second.entries, strict=True))


def _normals(family: PointFamily) -> Matrix:
    """Rows whose null space holds just the family's directions."""
    zero = family.point * ZERO
    return Matrix.beside(
        Matrix.beside([zero, *family.directions]).transpose().null_space() or [zero]
    ).transpose()


def _unrounded(typed: PointFamily, key: Families, compare: Comparer) -> PointFamily:
    """With each of its vectors replaced by the exact one of which it is a rounding, if there is one."""

    def exact(point: Matrix) -> Matrix:
        plain = point.map(spelled)
        for family in sorted(
            (each.shifted_near(plain) for each in key), key=lambda f: distance(f.point, plain)
        ):
            normals = _normals(family)
            if not family.directions and compare.equal(point, family.point):
                return family.point
            if family.directions and (
                found := nearest_solution(normals, point, normals @ family.point, compare.tolerance)
            ):
                return found
        return plain

    def along(direction: Matrix) -> Matrix:
        found = (
            nearest_solution(_normals(f), direction, None, compare.tolerance) for f in key if f.directions
        )
        return next(filter(None, found), direction.map(spelled))

    if not is_rounded(typed.packed()):
        return typed
    start = exact(typed.point)
    periods = tuple(exact(typed.point + period) - start for period in typed.periods)
    if any(period.is_zero() for period in periods):
        periods = tuple(period.map(spelled) for period in typed.periods)
    return PointFamily(start, periods, tuple(map(along, typed.directions)))


class Equilibria(Quantity[Families]):
    def read_givens(self) -> None:
        self.model = self[NonlinearModel.from_givens]

    def field(self) -> Field:
        return Field(
            "points", Words("equilibria"), shape=(len(self.model.states), 1), labels=("x_e", "x_eq", "x*")
        )

    def as_answer(self, value: Families) -> Answer:
        return {ONLY: [family.packed() for family in value]}

    def from_answer(self, answer: Answer) -> Families:
        return [PointFamily.unpacked(packed) for packed in cast(list[Matrix], answer[ONLY])]

    @cached_property
    def elimination(self) -> CaseAnalysis:
        return solve_by_cases(self.model, self.given.parameters)

    def derive(self) -> Families:
        if self.given.parameters and not self.domain.closed:
            Work(self.given.general())[Equilibria].derive()  # probes prove nothing of other values
        return self.elimination.families

    def verify(self, value: Families) -> bool:
        """That they are all is what the elimination proves. That each is one shows in f itself."""
        samples = [family.point for family in value]
        samples += [f.point + period * n for f in value for period in f.periods for n in (1, -17)]
        samples += [f.point + direction * fmpq(-7, 3) for f in value for direction in f.directions]
        return all(map(self.model.rests_at, samples)) and all(
            covers(value, family) for family in self.derive()
        )

    def judge(self, typed: Families, compare: Comparer) -> Mark:
        return self._mark(typed, self.value, compare)

    def _mark(self, typed: Families, key: Families, compare: Comparer) -> Mark:
        exact = [_unrounded(family, key, compare) for family in typed]
        strays = [n for n, family in enumerate(exact) if not covers(key, family)]
        found = sum(covers(exact, family) for family in key)
        if not strays and found == len(key):
            return RIGHT
        if strays:
            stray = typed[strays[0]]
            hint = (
                "{moves?Not every point of your family number {n} is an|Your point number {n} is no} "
                "equilibrium. {cure}"
            )
            cure = (
                "Put it into every equation."
                if all(map(is_real, stray.point.entries))
                else "A state is real."
            )
            finding = Finding(Message(hint, moves=stray.moves, n=strays[0] + 1, cure=cure))
        elif not typed:
            finding = Finding("There is an equilibrium. Write down the condition for one, and solve it.")
        elif not found and all(family.moves for family in key) and not any(mine.moves for mine in exact):
            hint = (
                "These are equilibria, but there are infinitely many. Give them as a family, with a free "
                "letter."
            )
            finding = Finding(hint, "family_missing", 0.5)
        else:
            hint = "These are equilibria, but not all. Follow up every factor and every sign of a root."
            finding = Finding(hint, "incomplete_list", found / len(key) * 0.75)
        return Mark(False, found / (len(key) + len(strays)), findings=(finding,))

    def mistakes(self) -> Iterator[Mistake[Families]]:
        model = self.model

        def solved(other: NonlinearModel) -> Families | None:
            families = solve_by_cases(other, self.given.parameters).families
            return None if all(covers(self.value, family) for family in families) else families

        if model.discrete:
            hint = "At an equilibrium the next state is the present one, and not zero."
            yield Mistake("wrong_time_domain", hint, 0.25, lambda: solved(replace(model, discrete=False)))
        if any(not is_zero(model.values[name]) for name in model.inputs):
            unforced = replace(model, values={**model.values, **dict.fromkeys(model.inputs, ZERO)})
            yield Mistake(
                "input_missing", "These are the equilibria with no input.", 0.25, lambda: solved(unforced)
            )
        if not self.given.has("f") and any(not family.point.is_zero() for family in self.value):
            hint = "Bu changes its sign as it goes to the other side of the equation."
            yield Mistake("overall_sign", hint, 0.5, lambda: [f._replace(point=-f.point) for f in self.value])

    def diagnose(self, typed: Families, compare: Comparer) -> Iterator[Finding]:
        """The mistakes that lead to the same set, in whatever order it is written."""
        for mistake in self.mistakes():
            with suppress(InputError):
                if (families := mistake.carry_out()) and self._mark(typed, families, compare).correct:
                    yield mistake

    def is_near(self, typed: Families, right: Collection[str]) -> bool:
        return len(typed) == len(self.value) or self.judge(typed, Comparer()).entries > 0

    def _conditions(self) -> list[Node]:
        model, states = self.model, [*map(express_symbol, self.model.states)]
        left = [
            self._with_numbers(row, {name: model.values[name] for name in model.inputs}) for row in model.f
        ]
        return [
            Relation((row, x if model.discrete else Number("0")), ("=",))
            for row, x in zip(left, states, strict=True)
        ]

    def _with_numbers(self, row: Node, values: Mapping[str, Scalar]) -> Node:
        """A row of f, or of Ax + Bu, with these values in place of their letters."""
        model = self.model
        if not self.given.has("f"):
            rest = model.value(row, Matrix.zeros(len(model.states), 1))
            weights = (model.value(row, unit) - rest for unit in Matrix.identity(len(model.states)).columns())
            row = combination([*zip(weights, map(express_symbol, model.states), strict=True), (rest, None)])

        def put_in(node: Node) -> Node:
            return (
                grouped(values[spelling(node)])
                if isinstance(node, Name) and spelling(node) in values
                else node
            )

        return transform(row, put_in)

    def steps(self, method: str | None = None) -> Iterator[Step]:
        model = self.model
        left = model.applied("f") if self.given.has("f") else formula("A*x" + " + B*u" * self.given.has("u"))
        why = "At an equilibrium the state stays as it is, so {condition}."
        condition = equation(left, Name("x") if model.discrete else ZERO)
        yield step(
            "Write down the condition", say(why, condition=condition), *in_lines(self._conditions(), 1)
        )
        why = "Start from the simplest equation, and put each result into the others. Keep every case."
        yield step("Solve it", why, *_told(self.elimination.moves))
        count = len(self.value) + any(family.moves for family in self.value)
        yield step(
            "Collect the points",
            "In each case, put the values back to get all the coordinates.",
            say(
                "{n?The {n#only equilibrium is|equilibria are}|No case is left, so there is no equilibrium.}",
                n=count,
            ),
            *[Display(express_points(self.value, self.given.parameters))] * bool(self.value),
        )

    def check(self, method: str | None) -> Step:
        if not self.value:
            return step("Check", "Go through the cases again: each must end in an equation that cannot hold.")
        model, lines = self.model, list[Block]()
        for family in self.value[-_MOST_CHECKED:]:
            point = sum(family.moves, family.point)
            values = dict(zip(model.states, point.entries, strict=True)) | {
                u: model.values[u] for u in model.inputs
            }
            rows = [self._with_numbers(row, values) for row in model.f]
            lines.append(say("At {x},", x=equation(Name("x"), point_node([*map(express, point.entries)]))))
            lines.append(
                chain(
                    Grid(tuple((row,) for row in rows)) if rows[1:] else rows[0],
                    written(point * int(model.discrete)),
                )
            )
        why = "Put {all?the|some of the} points into the right side. Each must give {discrete?itself|zero}."
        is_all = len(self.value) <= _MOST_CHECKED and not any(family.moves for family in self.value)
        return step("Check", say(why, all=is_all, discrete=model.discrete), *lines)

    def canonical(self) -> Iterator[Canonical]:
        if any(family.moves for family in self.value):
            raise NotExportable("there are infinitely many equilibria, and blanks hold a few")
        order = say(
            "Say how many equilibria there are, and give one in each row. Order them by $x_1$, the smallest "
            "first, and where those are equal by the next coordinate. Fill any rows that are left over "
            "with 0."
        )
        yield Canonical(self.as_answer(self.value)[ONLY], (order,), counts=range(max(len(self.value), 4) + 1))

    def workings(self) -> list[object]:
        return [vector for family in self.value for vector in (family.point, *family.moves)]

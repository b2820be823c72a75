"""`linearization`: the Jacobians of a nonlinear model at a point."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from itertools import product
from math import pi

from flint import fmpq

from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.linear.point_sets import PointFamily
from ltigrade.algebra.numbers.domain import CLOSED_FORM, NUMERIC
from ltigrade.algebra.numbers.scalars import ONE, ZERO, Scalar, ball, is_zero, same, to_complex
from ltigrade.errors import InputError
from ltigrade.generator.draws import Draws
from ltigrade.generator.needs import Needs
from ltigrade.generator.system import DrawnSystem
from ltigrade.grading.fields import Answer, Field
from ltigrade.grading.judges.compare import Comparer
from ltigrade.grading.marks import Finding, Mistake
from ltigrade.notation.express import express
from ltigrade.notation.express.numbers import express_symbol
from ltigrade.notation.formula import formula
from ltigrade.notation.message import Message
from ltigrade.notation.tree import Call, Grid, Name, Neg, Node, Number, letters_in, transform, walk
from ltigrade.problems.core.quantity import Group, Quantity, Work, rule
from ltigrade.problems.givens.given import TIME, Given
from ltigrade.problems.givens.values import Givens
from ltigrade.problems.givens.written import Written
from ltigrade.problems.solutions.prose import say, show, step
from ltigrade.problems.solutions.solution import Paragraph, Step
from ltigrade.problems.solutions.writing import as_sign, chain, equation, has_parameters, written
from ltigrade.problems.types.nonlinear_systems.equilibria import EquilibriaProblem
from ltigrade.problems.types.nonlinear_systems.equilibrium_set import Equilibria, distance
from ltigrade.problems.types.nonlinear_systems.model import DYNAMICS, NonlinearModel, NonlinearProblem

_JACOBIANS = {"A": ("f", "x"), "B": ("f", "u"), "C": ("g", "x"), "D": ("g", "u")}
_MOST_CORNERS = 4
_NUDGE = fmpq(1, 10**40)


def _within_half_turn(family: PointFamily) -> Iterator[Matrix]:
    yield family.point
    following = (family.point + period for period in family.periods)
    yield from (point for point in following if to_complex(point[0, 0]).real < pi + 1e-9)


def _rightmost(families: list[PointFamily]) -> Matrix | None:
    """The point with the largest x1, and then x2. Of a row of points, those up to x1 = π count."""
    points = (point for family in families for point in _within_half_turn(family))
    return max(points, key=lambda point: [round(to_complex(x).real, 9) for x in point.entries], default=None)


def _derivative(tree: Node, variable: str) -> Node:
    from ltigrade.notation.write.sympy import differentiate

    return transform(differentiate(tree, variable), as_sign) if variable in letters_in(tree) else Number("0")


def _slope(model: NonlinearModel, derivative: Node, point: Matrix) -> Scalar:
    """At a corner of |x| it must not matter from which side one comes, as for x·|x|."""
    signs = {node for node in walk(derivative) if isinstance(node, Call) and node.name == "sign"}
    corners = [node for node in signs if is_zero(model.value(node.arguments[0], point))]
    if len(corners) > _MOST_CORNERS:
        raise ZeroDivisionError

    def from_sides(sides: tuple[Node, ...]) -> Scalar:
        chosen: dict[Node, Node] = dict(zip(corners, sides, strict=True))
        return model.value(transform(derivative, lambda node: chosen.get(node, node)), point)

    first, *others = map(from_sides, product((express(ONE), express(-ONE)), repeat=len(corners)))
    if not all(same(first, other) for other in others):
        raise ZeroDivisionError
    return first


class OperatingPoint(Quantity[Matrix]):
    def field(self) -> Field:
        return Field("matrix", formula("x_e"), shape=self.given.matrix("xe").shape)

    def derive(self) -> Matrix:
        return self.given.matrix("xe")

    @rule(Equilibria)
    def _among_them(self) -> Matrix | None:
        """A sheet that withholds the point calls it the one with the largest x1. Else it is the nearest."""
        claimed, point = self[Equilibria].value, self.derive()
        if _rightmost(self[Equilibria].derive()) == point:
            return _rightmost(claimed)
        points = (family.shifted_near(point).point for family in claimed)
        return min(points, key=lambda other: distance(other, point), default=None)


class Linearization(Group[Matrix]):
    def read_givens(self) -> None:
        self.model = model = self[NonlinearModel.from_givens]
        self.rows, self.columns = {"f": model.f, "g": model.g}, {"x": model.states, "u": model.inputs}
        self.names = [name for name, (of, by) in _JACOBIANS.items() if self.rows[of] and self.columns[by]]
        self.point = self.given.matrix("xe")
        if self.point.height != len(model.states):
            fault = "xe has {n} {n#entry|entries}, but f has {m}. Give xe one for each state."
            raise InputError(Message(fault, n=self.point.height, m=len(model.states)).text)
        try:
            model.at(model.f + model.g, self.point)
        except ZeroDivisionError:
            raise InputError("The model has no real value at xe. Choose another point.") from None

    def fields(self) -> tuple[Field, ...]:
        shapes = {name: (len(self.rows[of]), len(self.columns[by])) for name, (of, by) in _JACOBIANS.items()}
        return tuple(
            Field("matrix", Name(name), name, shapes[name], model_in=self.given.variable)
            for name in self.names
        )

    @cached_property
    def derivatives(self) -> dict[str, Grid]:
        return {
            name: Grid(tuple(tuple(_derivative(row, x) for x in self.columns[by]) for row in self.rows[of]))
            for name, (of, by) in _JACOBIANS.items()
            if name in self.names
        }

    def at(self, point: Matrix, change: Callable[[Node], Node] | None = None) -> dict[str, Matrix]:
        return {
            name: Matrix(
                [_slope(self.model, transform(x, change) if change else x, point) for x in row]
                for row in grid.rows
            )
            for name, grid in self.derivatives.items()
        }

    @rule(OperatingPoint)
    def _at_the_point(self) -> dict[str, Matrix]:
        try:
            return self.at(self[OperatingPoint].value)
        except ZeroDivisionError:
            raise InputError("The model has no derivative at xe, so it has no linearization there.") from None

    def implied_givens(self, value: dict[str, Matrix]) -> Answer:
        return dict(value)

    def _quotients(self, name: str, nudge: fmpq) -> Matrix:
        """Central differences, in balls, with any parameters at their probes."""
        of, by = _JACOBIANS[name]
        values: dict[str, Scalar] = {x: ball(y) for x, y in self.model.values_at(self.point).items()}
        model = replace(self.model, values=values, domain=NUMERIC)

        def quotient(row: Node, x: str) -> Scalar:
            ends = []
            for side in (nudge, -nudge):
                moved = replace(model, values=values | {x: values[x] + side})
                with suppress(ZeroDivisionError):  # x^(3/2) ends at 0
                    ends.append((moved.value(row) - model.value(row)) / side)
            return sum(ends, ZERO) / len(ends)

        return Matrix([quotient(row, x) for x in self.columns[by]] for row in self.rows[of])

    def verify(self, value: dict[str, Matrix]) -> bool:
        pairs = (
            zip(value[name].entries, self._quotients(name, _NUDGE).entries, strict=True)
            for name in self.names
        )
        return all(abs(ball(x) - ball(y)) < 1e-12 * (1 + abs(ball(x))) for own in pairs for x, y in own)

    def mistakes(self) -> Iterator[Mistake[dict[str, Matrix]]]:
        def unless_right(value: dict[str, Matrix]) -> dict[str, Matrix] | None:
            return None if all(value[name] == self.value[name] for name in value) else value

        def other_sign(node: Node) -> Node:
            return Neg(node) if isinstance(node, Call) and node.name == "sin" else node

        if not self.value["A"].is_symmetric():
            hint = "Each entry of f gives one row of A, and each state one column."
            yield Mistake("transposed", hint, 0.5, lambda: {"A": self.value["A"].transpose()})
        hint = "These are the derivatives at the origin. Put in the point about which you linearize."
        yield Mistake("wrong_point", hint, 0.4, lambda: unless_right(self.at(self.point * ZERO)))
        if not any(
            isinstance(n, Call) and n.name == "sin" for row in self.model.f + self.model.g for n in walk(row)
        ):
            hint = "The derivative of the cosine is minus the sine."
            yield Mistake("derivative_sign", hint, 0.5, lambda: unless_right(self.at(self.point, other_sign)))

    @property
    def may_rest(self) -> bool:
        """Whether the point is an equilibrium, or could be one for some values of the parameters."""
        drift = self.model.at(self.model.conditions, self.point)
        return all(is_zero(x) or has_parameters(x) for x in drift.entries)

    def diagnose(self, typed: dict[str, Matrix], compare: Comparer) -> Iterator[Finding]:
        yield Finding("Differentiate with respect to one variable at a time, and only then put in the point.")

    def steps(self, method: str | None = None) -> Iterator[Step]:
        model, rests = self.model, self.model.rests_at(self.point)
        yield step(
            "Look at the point",
            say(
                "An equilibrium has {condition}.",
                condition=equation(model.applied("f", "_e"), formula("x_e") if model.discrete else ZERO),
            ),
            chain(formula("x_e"), written(self.point)),
            chain(model.applied("f", "_e"), written(model.at(model.f, self.point))),
            say(
                "{rests?So the point is an equilibrium.|{may?So the point is an equilibrium only for "
                "parameters that make {drift} vanish. The matrices below hold for all.|So the point is no "
                "equilibrium. The matrices below still hold, but the linear model also has the constant "
                "term {drift}.}}",
                rests=rests,
                may=self.may_rest,
                drift=written(model.at(model.conditions, self.point)),
            ),
        )
        partials = {
            name: formula("partial*{f}/(partial*{x})", f=Name(f), x=Name(x))
            for name, (f, x) in _JACOBIANS.items()
        }
        yield step(
            "Differentiate",
            "Each entry of a function gives one row of its Jacobian, and each variable one column.",
            *(chain(partials[name], _bare(grid)) for name, grid in self.derivatives.items()),
        )
        values = model.values_at(self.point)
        left, at = ("Delta*x(k + 1)", "(k)") if model.discrete else ("Delta*dot(x)", "")
        state, output = (
            formula(f"{left} = {A}*Delta*x{at}" + f" + {B}*Delta*u{at}" * bool(model.inputs))
            for left, A, B in ((left, "A", "B"), (f"Delta*y{at}", "C", "D"))
        )
        yield step(
            "Put in the point",
            "The Jacobians at the point are the matrices of the linear model.",
            say(
                "At {values},",
                values=[equation(express_symbol(x), values[x]) for x in model.states + model.inputs],
            ),
            *(chain(Name(name), written(self.value[name])) for name in self.names),
            say(
                "{rests?Small deviations from the equilibrium obey {state}{seen? and {output}}.|These "
                "multiply the deviations from the point.}",
                rests=rests,
                state=state,
                seen=model.g,
                output=output,
            ),
        )

    def check(self, method: str | None) -> Step:
        numbers = [
            formula("{name} ~= {x}", name=express_symbol(name), x=ball(value))
            for name, value in sorted(self.given.parameter_values.items())
        ]
        sample = say(
            "Take {numbers}, say. That column is then {column}.",
            numbers=numbers,
            column=written(self.value["A"].columns()[0].map(_shortened)),
        )
        nudge, x = fmpq(1, 1000), express_symbol(self.model.states[0])
        return step(
            "Check",
            say(
                "Move {x} by 0.001 to either side. The change in $f$, over that in {x}, must be near the "
                "first column of $A$.",
                x=x,
            ),
            *[sample] * bool(numbers),
            show(
                "Delta*f/(Delta*{x}) ~= {slope}",
                x=x,
                slope=written(self._quotients("A", nudge).columns()[0].map(_shortened)),
            ),
        )


def _bare(grid: Grid) -> Node:
    return grid.rows[0][0] if len(grid.rows) == len(grid.rows[0]) == 1 else grid


def _shortened(x: Scalar) -> Scalar:
    """To three places, and as a whole number where that is what they show."""
    thousandths = fmpq(round(to_complex(x).real * 1000), 1000)
    return thousandths if thousandths.q == 1 else ball(x)


class LinearizationProblem(NonlinearProblem):
    name = "linearization"
    title = "Linearization"
    takes = (
        DYNAMICS,
        Given("g", "dynamics", "the output, in the same letters", optional=True),
        Given("xe", "vector", "the state about which to linearize"),
        Given("ue", "vector", "the input about which to linearize, zero if missing", optional=True),
        TIME,
    )
    asks = Linearization
    asked: Linearization
    needs = Needs(largest=3, nonlinear=True, system=False, ports="C")

    @classmethod
    def draw(cls, system: DrawnSystem, draws: Draws) -> Mapping[str, object]:
        given: dict[str, object] = {"time": system.time} if system.asked("time") else {}
        if not (f := system.fixed("f")):
            model = system.nonlinear
            given = {"f": model.f, "xe": model.xe, "time": system.time}
            given |= {} if model.u is None else {"ue": str(model.u)}
            return given | ({"g": model.g} if system.asked("outputs") or system.difficulty == "hard" else {})
        if system.fixed("xe"):
            return given
        texts = {"f": f, "u": system.fixed("ue") or "0", "assume": system.fixed("assume"), **given}
        takes = tuple(each for each in EquilibriaProblem.takes if each.name != "B")
        own = Written(takes, {name: str(text) for name, text in texts.items() if text}, discrete=False)
        if (point := _rightmost(Work(Givens(own, CLOSED_FORM))[Equilibria].value)) is None:
            raise InputError("The given f has no equilibrium. Give the point xe.")
        return given | {"xe": point}

    def new_system(self) -> Mapping[str, Matrix]:
        return self.asked.value

    def task(self, method: str | None) -> Paragraph:
        model, asked = self.model, [Name(name) for name in self.asked.names if self.is_asked(name)]
        return say(
            "Linearize the system about {rests?the equilibrium|the point} $x_e${u?, with the input "
            "{given?$u_e$|$u_e = 0$}}{may?|, which is no equilibrium}. Give {asked}.",
            may=self.asked.may_rest,
            rests=model.rests_at(self.asked.point),
            u=model.inputs,
            given=self.given.has("ue"),
            asked=asked,
        )

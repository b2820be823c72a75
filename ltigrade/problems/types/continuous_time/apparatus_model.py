"""The state-space model of a pendulum, a circuit, a motor or two tanks."""

from collections.abc import Collection, Iterable, Iterator

from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.scalars import ONE, Scalar, is_zero, same
from ltigrade.errors import InputError
from ltigrade.generator.models.apparatus import APPARATUS
from ltigrade.grading.fields import Answer, Field
from ltigrade.grading.judges.compare import Comparer
from ltigrade.grading.marks import Finding, Mistake
from ltigrade.notation.formula import formula
from ltigrade.notation.message import Message
from ltigrade.notation.tree import Name, Node
from ltigrade.phrases import listed
from ltigrade.problems.core.quantity import Group
from ltigrade.problems.givens.given import Given
from ltigrade.problems.solutions.prose import say, show, step
from ltigrade.problems.solutions.solution import Display, Step
from ltigrade.problems.solutions.writing import chain, combination, indexed

_ABOUT = {
    "mass": "in kg",
    "length": "of the rod, in m",
    "friction": "viscous, in N m s",
    "gravity": "in m/s²",
    "resistance": "in ohms",
    "inductance": "in H",
    "capacitance": "in F",
    "inertia": "of the rotor, in kg m²",
    "constant": "of the motor, in N m/A",
    "area1": "of the first tank",
    "area2": "of the second tank",
    "valve1": "the flow between the tanks for each unit of level",
    "valve2": "the outflow for each unit of level",
}
APPARATUS_GIVENS = (
    Given(
        "story", "choice", "a system other than the mass on a spring", optional=True, choices=tuple(APPARATUS)
    ),
    *(
        Given(
            name,
            "number",
            about,
            optional=True,
            only_for=tuple(s for s in APPARATUS if name in APPARATUS[s].names),
        )
        for name, about in _ABOUT.items()
    ),
)
_VARIABLES: tuple[Node, ...] = (indexed("x", 0), indexed("x", 1), Name("u"))


class TwoStateModel(Group[Matrix]):
    """A, B and C of a system with two states, one input and one output."""

    def fields(self) -> tuple[Field, ...]:
        shapes = {"A": (2, 2), "B": (2, 1), "C": (1, 2)}
        return tuple(Field("matrix", Name(name), name, shape) for name, shape in shapes.items())

    def implied_givens(self, value: dict[str, Matrix]) -> Answer:
        return dict(value)

    def transposed(self) -> Mistake[dict[str, Matrix]]:
        hint = "A is transposed. Each row of it belongs to the derivative of one state."
        return Mistake("transposed", hint, 0.7, lambda: {"A": self.value["A"].transpose()})

    def refuse_other_numbers(self, due: Collection[str]) -> None:
        if (given := [name for name in _ABOUT if self.given.has(name)]) and not due:
            raise InputError(f"The given {given[0]} goes with a `story`. Name one, or remove it.")
        if set(given) != set(due):
            raise InputError(f"This story takes {listed(list(due))}. Give just those.")


def _equation(state: int, storage: Scalar, terms: Iterable[Scalar]) -> Display:
    rate = formula("dot({x})", x=_VARIABLES[state])
    return chain(combination([(storage, rate)]), combination(zip(terms, _VARIABLES, strict=True)))


def _rows(model: dict[str, Matrix]) -> tuple[tuple[Scalar, ...], ...]:
    return Matrix.beside([model["A"], model["B"]]).rows


class ApparatusModel(TwoStateModel):
    def read_givens(self) -> None:
        self.apparatus = APPARATUS[self.given.choice("story")]
        self.refuse_other_numbers(self.apparatus.names)
        self.numbers = {name: self.given.number(name) for name in self.apparatus.names}
        self.laws = self.apparatus.laws_for(self.numbers)
        if any(is_zero(law.storage) for law in self.laws):
            raise InputError("With these numbers a state stores nothing, and so is none. Make them positive.")

    def derive(self) -> dict[str, Matrix]:
        return self.apparatus.matrices(self.numbers)

    def verify(self, value: dict[str, Matrix]) -> bool:
        storage = Matrix.diagonal([law.storage for law in self.laws])
        is_seen = value["C"].transpose() == Matrix.identity(2).columns()[self.apparatus.output]
        return is_seen and storage @ Matrix(_rows(value)) == Matrix(law.terms for law in self.laws)

    def mistakes(self) -> Iterable[Mistake[dict[str, Matrix]]]:
        if not all(same(law.storage, ONE) for law in self.laws):
            hint = (
                "Each derivative must stand alone. Divide every term of a law by the factor in front of it."
            )
            yield Mistake(
                "not_normalised", hint, 0.6, lambda: self.apparatus.matrices(self.numbers, divided=False)
            )
        if not self.value["A"].is_symmetric():
            yield self.transposed()

    def diagnose(self, typed: dict[str, Matrix], compare: Comparer) -> Iterator[Finding]:
        for n, (mine, due) in enumerate(zip(_rows(typed), _rows(self.value), strict=True), 1):
            if not compare.equal(list(mine), list(due)):
                hint = (
                    "Write out row {n} of Ax + Bu, and compare it with the law for that state, sign by sign."
                )
                yield Finding(Message(hint, n=n))
        yield Finding("Write out Cx. It must be the output alone.")

    def steps(self, method: str | None = None) -> Iterable[Step]:
        yield step(
            "Write one law for each state",
            "Each state belongs to something that cannot jump, and a law says how fast it changes.",
            *(
                block
                for n, law in enumerate(self.laws)
                for block in (say(law.reason), _equation(n, law.storage, law.terms))
            ),
        )
        yield step(
            "Collect the coefficients",
            "Solve each law for its derivative. It then fills one row of $A$ and of $B$, and the row $C$ "
            "picks the output out of the state.",
            *(_equation(n, ONE, row) for n, row in enumerate(_rows(self.value))),
            show("A = {A}, B = {B}, C = {C}", **self.value),
        )

    def check(self, method: str | None) -> Step:
        rows = zip(self.laws, _rows(self.value), strict=True)
        return step(
            "Check",
            "Multiply each row of $A*x + B*u$ by the factor in front of its derivative. The laws must come "
            "back.",
            *(_equation(n, law.storage, (x * law.storage for x in row)) for n, (law, row) in enumerate(rows)),
        )

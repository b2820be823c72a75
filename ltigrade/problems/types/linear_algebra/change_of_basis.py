"""A system's matrices in new coordinates."""

from collections.abc import Iterable, Mapping

from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.numbers.scalars import is_zero, to_complex
from ltigrade.errors import InputError
from ltigrade.generator.draws import Draws
from ltigrade.generator.eigenstructure.unimodular import unimodular
from ltigrade.generator.needs import Needs, Redraw
from ltigrade.generator.system import DrawnSystem
from ltigrade.grading.fields import Field
from ltigrade.grading.judges.compare import Comparer
from ltigrade.grading.judges.gaps import worst_place
from ltigrade.grading.marks import Finding, Mistake
from ltigrade.notation.formula import formula
from ltigrade.notation.message import Message
from ltigrade.notation.tree import Node
from ltigrade.problems.core.problem_type import ProblemType
from ltigrade.problems.givens.given import CONVENTION, Given
from ltigrade.problems.models.on_system import SQUARE, SystemGroup
from ltigrade.problems.quantities.elimination.inversion import inverse_blocks
from ltigrade.problems.solutions.prose import say, show, step
from ltigrade.problems.solutions.solution import Paragraph, Step
from ltigrade.problems.solutions.writing import basis_letter, dimensions

_RELATIONS = {"A": "TÂ = AT", "B": "TB̂ = B", "C": "Ĉ = CT"}
_TO_NEW = {"A": "ÂT = TA", "B": "B̂ = TB", "C": "ĈT = C"}  # under the convention z = Tx


class NewMatrices(SystemGroup[Matrix]):
    methods = ("similarity",)

    def read_givens(self) -> None:
        self.T, self.letter = self.given.matrix("T"), basis_letter(self.given.parameters)
        self.old: dict[str, Matrix] = {x: getattr(self.system, x) for x in "ABC" if self.given.has(x)}
        if self.T.shape != self.A.shape:
            raise InputError(
                f"A is {dimensions(self.A)}, but T is {dimensions(self.T)}. Give T one row for each state."
            )
        if is_zero(self.T.determinant()):
            raise InputError("T is singular, so its columns are no basis. Give an invertible T.")
        self.inverse, self.to_new = self.T.inverse(), self.given.maps_to_new
        self.sides = (self.T, self.inverse) if self.to_new else (self.inverse, self.T)  # of A

    def fields(self) -> tuple[Field, ...]:
        return tuple(
            Field("matrix", formula(f"hat({name})"), name, matrix.shape, refuses=("inverse",))
            for name, matrix in self.old.items()
        )

    def _transformed(self, left: Matrix, right: Matrix) -> dict[str, Matrix]:
        new = {name: matrix if name == "C" else left @ matrix for name, matrix in self.old.items()}
        return {name: matrix if name == "B" else matrix @ right for name, matrix in new.items()}

    def derive(self) -> dict[str, Matrix]:
        return self._transformed(*self.sides)

    def _defect(self, name: str, new: Matrix) -> Matrix:
        """Zero exactly when the new matrix is right. No inverse is needed for it."""
        old = self.old[name]
        if self.to_new:
            return (new if name == "B" else new @ self.T) - (old if name == "C" else self.T @ old)
        return (new if name == "C" else self.T @ new) - (old if name == "B" else old @ self.T)

    def verify(self, value: dict[str, Matrix]) -> bool:
        return all(self._defect(name, value[name]).is_zero() for name in self.old)

    def mistakes(self) -> Iterable[Mistake[dict[str, Matrix]]]:
        T, turned = self.T, -1 if self.to_new else 1
        hint = (
            "You have changed coordinates the other way round. Put {to_new?x̂ = {T}x|x = {T} x̂} into the "
            "equations."
        )
        swapped = Message(hint, to_new=self.to_new)
        yield Mistake("inverse_swapped", swapped, 0.4, lambda: self._transformed(*self.sides[::-1]))
        if T.height > 1:
            hint = "The transpose of {T} is its inverse only if its columns are orthonormal."
            yield Mistake("transposed", hint, 0.25, lambda: self._transformed(*(T.transpose(), T)[::turned]))
        if len(self.old) > 1:
            hint = "B and C act on the state too, so they change with its coordinates."
            others = {name: matrix for name, matrix in self.old.items() if name != "A"}
            yield Mistake("only_a_transformed", hint, 0.33, lambda: others)

    def diagnose(self, typed: dict[str, Matrix], compare: Comparer) -> Iterable[Finding]:
        defects = {name: self._defect(name, typed[name]) for name in self.old}
        name = max(defects, key=lambda name: max(abs(to_complex(x)) for x in defects[name].entries))
        hint = "Multiply out {relation}: the sides differ in entry {entry}."
        yield Finding(
            Message(
                hint,
                relation=(_TO_NEW if self.to_new else _RELATIONS)[name],
                entry=worst_place(defects[name]),
            )
        )

    @property
    def _names(self) -> dict[str, Node]:
        """P is the given matrix. L stands to the left of A, and R to its right."""
        P, inverse = self.letter, formula("{P}^-1", P=self.letter)
        return {"P": P, "L": P if self.to_new else inverse, "R": inverse if self.to_new else P}

    def steps(self, method: str | None = None) -> Iterable[Step]:
        (left, right), old, new, names = self.sides, self.old, self.value, self._names
        rules = {"A": "hat(A) = {L}*A*{R}", "B": "hat(B) = {L}*B", "C": "hat(C) = C*{R}"}
        put = ["{R}*dot(hat(x)) = A*{R}*hat(x)" + " + B*u" * ("B" in old)]
        put += ["y = C*{R}*hat(x)"] * ("C" in old)
        why = (
            "Put $x = {R}*hat(x)$ into the equations, and multiply the state equation by ${L}$ from the left."
        )
        yield step(
            "Substitute",
            say(why, **names),
            show(", ".join(f"({text})" for text in put), **names),
            show(", ".join(f"({rules[name]})" for name in old), **names),
        )
        why = "The new state equation needs ${P}^-1$."
        yield step(say("Invert ${P}$", **names), say(why, **names), *inverse_blocks(self.T, self.letter.name))
        AT = self.A @ right
        products = [
            show("A*{R} = {A}*{T} = {AT}", A=self.A, T=right, AT=AT, **names),
            show("hat(A) = {L}*group(A*{R}) = {S}*{AT} = {new}", S=left, AT=AT, new=new["A"], **names),
        ]
        if "B" in old:
            products.append(show("hat(B) = {S}*{B} = {new}", S=left, B=old["B"], new=new["B"]))
        if "C" in old:
            products.append(show("hat(C) = {C}*{T} = {new}", C=old["C"], T=right, new=new["C"]))
        yield step("Multiply", "Take one product at a time, and keep the order of the factors.", *products)

    def check(self, method: str | None) -> Step:
        S, T = self.sides
        templates = {
            "A": "{R}*hat(A) = {T}*{new} = {back} = A*{R}",
            "B": "{R}*hat(B) = {T}*{new} = {back} = B",
            "C": "hat(C)*{L} = {new}*{S} = {back} = C",
        }
        checks = (
            show(templates[name], T=T, S=S, new=new, back=new @ S if name == "C" else T @ new, **self._names)
            for name, new in self.value.items()
        )
        return step("Check", "Going back to the old coordinates must give the old matrices.", *checks)


class ChangeOfBasisProblem(ProblemType):
    name = "change_of_basis"
    title = "Change of basis"
    takes = (
        SQUARE,
        Given("B", "matrix", "the input matrix", optional=True),
        Given("C", "matrix", "the output matrix", optional=True),
        Given("T", "square", "the new basis as columns, so that x = T x̂"),
        CONVENTION,
    )
    asks = NewMatrices
    needs = Needs(structures=("distinct", "complex", "defective"), sizes=(2,), ports="BC")

    @classmethod
    def draw(cls, system: DrawnSystem, draws: Draws) -> Mapping[str, object]:
        tries = [unimodular(draws, system.size) for _ in range(8)]
        if system.size == 1:
            tries = [Matrix.of_integers([[draws.choice((-3, -2, 2, 3))]])]
        A, B, C = system.A, system.B, system.C
        moving = [T for T in tries if T @ B != B and C @ T != C]
        if not moving:
            raise Redraw("The change of basis leaves B or C as it is.")
        moving = [T for T in moving if A @ T != T @ A] or moving
        T = min(moving, key=lambda T: sum(abs(to_complex(x)) for x in (T.inverse() @ A @ T).entries))
        return {"A": A, "B": B, "C": C, "T": T}

    def context(self) -> Paragraph:
        return say(
            "Consider the system {driven?$dot(x) = A*x + B*u$|$dot(x) = A*x$}{seen?, $y = C*x$} and a "
            "change of basis ${P}$, with",
            P=basis_letter(self.given.parameters),
            driven=self.given.has("B"),
            seen=self.given.has("C"),
        )

    def task(self, method: str | None) -> Paragraph:
        return say(
            "Find {matrices}, which describe the same system in the coordinates $hat(x)$, where "
            "{to_new?$hat(x) = {P}*x$|$x = {P}*hat(x)$}.",
            to_new=self.given.maps_to_new,
            P=basis_letter(self.given.parameters),
            matrices=[field.symbol for field in self.asked.fields()],
        )

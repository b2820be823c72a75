"""A system's matrices in new coordinates."""

from collections.abc import Iterable, Mapping

from ltigrade.algebra.matrix import Matrix
from ltigrade.algebra.scalars import is_zero, to_complex
from ltigrade.errors import InputError
from ltigrade.generator.draws import Draws
from ltigrade.generator.needs import Needs, Redraw
from ltigrade.generator.system import DrawnSystem
from ltigrade.generator.unimodular import unimodular
from ltigrade.grading.compare import Comparer
from ltigrade.grading.fields import Field
from ltigrade.grading.gaps import worst_place
from ltigrade.grading.marks import Finding, Mistake
from ltigrade.notation.formula import formula
from ltigrade.notation.message import Message
from ltigrade.problems.core.problem_type import ProblemType
from ltigrade.problems.givens.given import Given
from ltigrade.problems.models.on_system import SQUARE, SystemGroup
from ltigrade.problems.quantities.elimination.inversion import inverse_blocks
from ltigrade.problems.solutions.prose import say, show, step
from ltigrade.problems.solutions.solution import Paragraph, Step
from ltigrade.problems.solutions.writing import basis_letter, dimensions

_RELATIONS = {"A": "TÂ = AT", "B": "TB̂ = B", "C": "Ĉ = CT"}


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
        self.inverse = self.T.inverse()

    def fields(self) -> tuple[Field, ...]:
        return tuple(
            Field("matrix", formula(f"hat({name})"), name, matrix.shape, refuses=("inverse",))
            for name, matrix in self.old.items()
        )

    def _transformed(self, left: Matrix, right: Matrix) -> dict[str, Matrix]:
        new = {name: matrix if name == "C" else left @ matrix for name, matrix in self.old.items()}
        return {name: matrix if name == "B" else matrix @ right for name, matrix in new.items()}

    def derive(self) -> dict[str, Matrix]:
        return self._transformed(self.inverse, self.T)

    def _defect(self, name: str, new: Matrix) -> Matrix:
        """Zero exactly when the new matrix is right. No inverse is needed for it."""
        old = self.old[name]
        return (new if name == "C" else self.T @ new) - (old if name == "B" else old @ self.T)

    def verify(self, value: dict[str, Matrix]) -> bool:
        return all(self._defect(name, value[name]).is_zero() for name in self.old)

    def mistakes(self) -> Iterable[Mistake[dict[str, Matrix]]]:
        T, inverse = self.T, self.inverse
        hint = "You have changed coordinates the other way round. Put x = T x̂ into the equations."
        yield Mistake("inverse_swapped", hint, 0.4, lambda: self._transformed(T, inverse))
        if T.height > 1:
            hint = "The transpose of T is its inverse only if its columns are orthonormal."
            yield Mistake("transposed", hint, 0.25, lambda: self._transformed(T.transpose(), T))
        if len(self.old) > 1:
            hint = "B and C act on the state too, so they change with its coordinates."
            others = {name: matrix for name, matrix in self.old.items() if name != "A"}
            yield Mistake("only_a_transformed", hint, 0.33, lambda: others)

    def diagnose(self, typed: dict[str, Matrix], compare: Comparer) -> Iterable[Finding]:
        defects = {name: self._defect(name, typed[name]) for name in self.old}
        name = max(defects, key=lambda name: max(abs(to_complex(x)) for x in defects[name].entries))
        hint = "Multiply out {relation}: the sides differ in entry {entry}."
        yield Finding(Message(hint, relation=_RELATIONS[name], entry=worst_place(defects[name])))

    def steps(self, method: str | None = None) -> Iterable[Step]:
        T, inverse, old, new = self.T, self.inverse, self.old, self.value
        P = self.letter
        rules = {"A": "hat(A) = {P}^-1*A*{P}", "B": "hat(B) = {P}^-1*B", "C": "hat(C) = C*{P}"}
        put = ["{P}*dot(hat(x)) = A*{P}*hat(x)" + " + B*u" * ("B" in old)]
        put += ["y = C*{P}*hat(x)"] * ("C" in old)
        why = (
            "Put $x = {P}*hat(x)$ into the equations, and multiply the state equation by ${P}^-1$ from the "
            "left."
        )
        yield step(
            "Substitute",
            say(why, P=P),
            show(", ".join(f"({text})" for text in put), P=P),
            show(", ".join(f"({rules[name]})" for name in old), P=P),
        )
        why = "The new state equation needs ${P}^-1$."
        yield step(say("Invert ${P}$", P=P), say(why, P=P), *inverse_blocks(T, P.name))
        AT = self.A @ T
        products = [
            show("A*{P} = {A}*{T} = {AT}", P=P, A=self.A, T=T, AT=AT),
            show("hat(A) = {P}^-1*group(A*{P}) = {S}*{AT} = {new}", P=P, S=inverse, AT=AT, new=new["A"]),
        ]
        if "B" in old:
            products.append(show("hat(B) = {S}*{B} = {new}", S=inverse, B=old["B"], new=new["B"]))
        if "C" in old:
            products.append(show("hat(C) = {C}*{T} = {new}", C=old["C"], T=T, new=new["C"]))
        yield step("Multiply", "Take one product at a time, and keep the order of the factors.", *products)

    def check(self, method: str | None) -> Step:
        T, S = self.T, self.inverse
        templates = {
            "A": "{P}*hat(A) = {T}*{new} = {back} = A*{P}",
            "B": "{P}*hat(B) = {T}*{new} = {back} = B",
            "C": "hat(C)*{P}^-1 = {new}*{S} = {back} = C",
        }
        checks = (
            show(templates[name], P=self.letter, T=T, S=S, new=new, back=new @ S if name == "C" else T @ new)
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
            "$x = {P}*hat(x)$.",
            P=basis_letter(self.given.parameters),
            matrices=[field.symbol for field in self.asked.fields()],
        )

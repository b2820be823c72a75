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
from ltigrade.grading.fields import Answer, Field, Value
from ltigrade.grading.gaps import worst_place
from ltigrade.grading.marks import Finding, Mistake
from ltigrade.notation.formula import formula
from ltigrade.problems.core.givens import Given, Givens
from ltigrade.problems.quantities.elimination.kernels import inverse_blocks
from ltigrade.problems.solutions.prose import say, show, step
from ltigrade.problems.solutions.solution import Paragraph, Step
from ltigrade.problems.solutions.writing import dimensions, enumeration, joined
from ltigrade.problems.types.linear_algebra.matrices import SQUARE, MatrixProblem

_RELATIONS = {"A": "TÂ = AT", "B": "TB̂ = B", "C": "Ĉ = CT"}


class ChangeOfBasis(MatrixProblem):
    name = "change_of_basis"
    title = "Change of basis"
    topic = "linear algebra"
    takes = (
        SQUARE,
        Given("B", "matrix", "the input matrix", optional=True),
        Given("C", "matrix", "the output matrix", optional=True),
        Given("T", "square", "the new basis as columns, so that x = T x̂"),
    )
    methods = ("similarity",)
    needs = Needs(structures=("distinct", "complex", "defective"), sizes=(2,), ports="BC")

    def __init__(self, given: Givens) -> None:
        super().__init__(given)
        n, self.T = self.A.height, given.matrix("T")
        self.old = {name: given.matrix(name) for name in "ABC" if given.has(name)}
        for name, turned in (("B", (1, n)), ("C", (n, 1))):
            if name in self.old and self.old[name].shape == turned:
                self.old[name] = self.old[name].transpose()
        for name, matrix in {**self.old, "T": self.T}.items():
            if (matrix.width if name == "C" else matrix.height) != n:
                lines = "column" if name == "C" else "row"
                raise InputError(
                    f"A is {dimensions(self.A)}, but {name} is {dimensions(matrix)}. "
                    f"Give {name} one {lines} for each state."
                )
        if is_zero(self.T.determinant()):
            raise InputError("T is singular, so its columns are no basis. Give an invertible T.")
        self.inverse = self.T.inverse()

    @classmethod
    def draw(cls, system: DrawnSystem, draws: Draws) -> Mapping[str, Value]:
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

    def fields(self) -> tuple[Field, ...]:
        return tuple(
            Field("matrix", formula(f"hat({name})"), name, matrix.shape, refuses=("inverse",))
            for name, matrix in self.old.items()
        )

    def _transformed(self, left: Matrix, right: Matrix) -> Answer:
        new = {name: matrix if name == "C" else left @ matrix for name, matrix in self.old.items()}
        return {name: matrix if name == "B" else matrix @ right for name, matrix in new.items()}

    def key(self) -> Answer:
        return self._transformed(self.inverse, self.T)

    def _defect(self, name: str, new: Matrix) -> Matrix:
        """Zero exactly when the new matrix is right. No inverse is needed for it."""
        old = self.old[name]
        return (new if name == "C" else self.T @ new) - (old if name == "B" else old @ self.T)

    def verify(self, key: Answer) -> bool:
        return all(self._defect(name, key[name]).is_zero() for name in self.old)

    def mistakes(self, key: Answer) -> Iterable[Mistake]:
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

    def diagnose(self, answer: Answer, key: Answer, compare: Comparer) -> Iterable[Finding]:
        defects = {name: self._defect(name, answer[name]) for name in self.old}
        name = max(defects, key=lambda name: max(abs(to_complex(x)) for x in defects[name].entries))
        row, column = worst_place(defects[name])
        yield Finding(f"Multiply out {_RELATIONS[name]}: the sides differ in entry ({row},{column}).")

    def context(self) -> Paragraph:
        forced, output = " + B*u" * ("B" in self.old), ", $y = C*x$" * ("C" in self.old)
        return say(f"Consider the system $dot(x) = A*x{forced}${output} and a change of basis $T$, with")

    def task(self, method: str | None) -> Paragraph:
        return joined(
            "Find ",
            enumeration([field.symbol for field in self.fields()]),
            say(", which describe the same system in the coordinates $hat(x)$, where $x = T*hat(x)$."),
        )

    def solve(self, method: str | None) -> Iterable[Step]:
        T, inverse, old, new = self.T, self.inverse, self.old, self.key()
        rules = {"A": "hat(A) = T^-1*A*T", "B": "hat(B) = T^-1*B", "C": "hat(C) = C*T"}
        put = ["T*dot(hat(x)) = A*T*hat(x)" + " + B*u" * ("B" in old)] + ["y = C*T*hat(x)"] * ("C" in old)
        yield step(
            "Substitute",
            "Put $x = T*hat(x)$ into the equations, and multiply the state equation by $T^-1$ from the left.",
            show(", ".join(f"({text})" for text in put)),
            show(", ".join(f"({rules[name]})" for name in old)),
        )
        yield step(say("Invert $T$"), "The new state equation needs $T^-1$.", *inverse_blocks(T, "T"))
        products = [
            show("A*T = {A}*{T} = {AT}", A=self.A, T=T, AT=self.A @ T),
            show("hat(A) = T^-1*group(A*T) = {S}*{AT} = {new}", S=inverse, AT=self.A @ T, new=new["A"]),
        ]
        checks = [show("T*hat(A) = {T}*{new} = {product} = A*T", T=T, new=new["A"], product=T @ new["A"])]
        if "B" in old:
            products.append(show("hat(B) = {S}*{B} = {new}", S=inverse, B=old["B"], new=new["B"]))
            checks.append(
                show("T*hat(B) = {T}*{new} = {product} = B", T=T, new=new["B"], product=T @ new["B"])
            )
        if "C" in old:
            products.append(show("hat(C) = {C}*{T} = {new}", C=old["C"], T=T, new=new["C"]))
            back = new["C"] @ inverse
            checks.append(show("hat(C)*T^-1 = {new}*{S} = {back} = C", new=new["C"], S=inverse, back=back))
        yield step("Multiply", "Take one product at a time, and keep the order of the factors.", *products)
        yield step("Check", "Going back to the old coordinates must give the old matrices.", *checks)

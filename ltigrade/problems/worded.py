"""What a sheet prints of a problem."""

from collections.abc import Collection

from ltigrade.algebra.numbers.scalars import is_zero
from ltigrade.notation.formula import formula
from ltigrade.notation.style import Style
from ltigrade.notation.tree import Apply, Name, Node, Relation
from ltigrade.problems.core.registry import problem_type
from ltigrade.problems.posed import DEFAULT_STYLE, Posed, solving
from ltigrade.problems.solutions.prose import say
from ltigrade.problems.solutions.solution import Block, Paragraph
from ltigrade.problems.solutions.writing import basis_letter, side_by_side

_SYMBOLS = {
    "x0": "x({origin})", "u": "u({time})", "h": "h({time})", "Phi": "Phi({time})", "f": "f(x)",
    "eigenvalue": "lambda", "Ts": "T_s", "t0": "t_0", "k0": "k_0", "at": "{time}", "T": "{basis}",
    "xe": "x_e", "ue": "u_e",
}  # fmt: skip


class Worded(Posed):
    def context(self, style: Style = DEFAULT_STYLE) -> Paragraph | None:
        context = self._closed.context()
        return context and self._lettering(style).paragraph(context)

    def premise(self, others: Collection[str], style: Style = DEFAULT_STYLE) -> Paragraph | None:
        premise = self._closed.premise(others)
        return premise and self._lettering(style).paragraph(premise)

    def task(self, method: str | None = None, style: Style = DEFAULT_STYLE) -> Paragraph:
        with solving():
            task = self._closed.task(self._method(method))
            if self.fields != self.all_fields and task == problem_type(self.type.name)(
                self._closed.work
            ).task(method):
                only = say(" Give only {asked}.", asked=[field.symbol for field in self._closed.due.fields()])
                task = Paragraph((*task.runs, *only.runs))
            return self._lettering(style).paragraph(task.map(self._at_instant))

    def given_formulas(self, style: Style = DEFAULT_STYLE) -> dict[str, Node]:
        """`A = […]` for each given that the task's sentence does not state."""
        values, formulas = self._closed.given, {}
        for given in self.type.takes:
            name = given.name
            if name not in self.given or not given.shown or given.kind in ("choice", "conditions"):
                continue
            if name in ("t0", "k0") and is_zero(values.origin):
                continue
            if given.kind in ("equation", "initial_values"):
                whole = values.tree(name) if given.kind == "equation" else values.stated_values()
                formulas[name] = self._lettering(style).formula(whole)
                continue
            plain = _SYMBOLS.get(name, name if len(name) == 1 else f"'{name}'")
            kind = self._written.takes[name].kind
            template = {"matrix_in_k": f"{name}(k)", "dynamics": name}.get(kind, plain)
            time, basis = formula(values.variable), basis_letter(self.parameters)
            symbol = given.symbol or formula(template, origin=values.origin, time=time, basis=basis)
            symbol = Apply(symbol, (Name(values.frequency),)) if given.kind == "fractions" else symbol
            formulas[name] = self._lettering(style).formula(Relation((symbol, values.tree(name)), ("=",)))
        return formulas

    def fillings(self, style: Style = DEFAULT_STYLE) -> dict[str, Node]:
        """What a given's placeholder stands for."""
        trees, lettering = self._written.trees, self._lettering(style)
        return {
            each.name: lettering.formula(trees[each.name]) for each in self.type.takes if each.name in trees
        }

    def options(self, style: Style = DEFAULT_STYLE) -> tuple[Paragraph, ...]:
        """Those of a multiple choice, each after its letter."""
        options, lettering = self._closed.options().items(), self._lettering(style)
        return tuple(lettering.paragraph(Paragraph((f"{letter}. ", *text.runs))) for letter, text in options)

    def rubric(self) -> list[Paragraph]:
        with solving():
            return self._closed.rubric()

    def rubric_points(self) -> list[float]:
        return self._closed.rubric_points()

    def assumed(self, style: Style = DEFAULT_STYLE) -> Paragraph | None:
        if not self._written.assumed:
            return None
        return self._lettering(style).paragraph(say("Assume that {all}.", all=self._written.assumed))

    def statement(self, method: str | None = None, style: Style = DEFAULT_STYLE) -> tuple[Block, ...]:
        givens = self.given_formulas(style).values()
        context = self.context(style) or (Paragraph(("Let",)) if givens else None)
        shown = side_by_side(givens) if givens else None
        return tuple(
            block for block in (context, shown, self.task(method, style), self.assumed(style)) if block
        )

    def symbols(self, style: Style = DEFAULT_STYLE) -> dict[str, Node]:
        return {
            field.name: self._lettering(style).formula(self._at_instant(field.symbol))
            for field in self._closed.due.fields()
        }

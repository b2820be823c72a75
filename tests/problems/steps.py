"""Reading a worked solution as a student does, and holding each of its equations to be true.

The statement gives the givens their values, and `T = …` gives T one. A line that holds a label with no value
yet, such as the ansatz of partial fractions, waits until it has one.
"""

import re
from contextlib import suppress
from itertools import pairwise

import numpy as np

from ltigrade.notation.tree import (
    Apply,
    Call,
    Grid,
    Items,
    Name,
    Number,
    Power,
    Quotient,
    Relation,
    Words,
    walk,
)
from ltigrade.notation.write.plain import to_plain
from ltigrade.problems.solutions.solution import Display
from tests.problems.evaluation import (
    Definition,
    Evaluation,
    Unknown,
    floats,
    holds,
    identity,
    kernel,
    label_of,
    mp,
    names_in,
    number,
)

# s and z lie beyond every rate in the tests, so that transforms converge.
_VARIABLES = {"t": 1.3, "k": 5, "s": 12.7, "z": 21.4, "lambda": 2.9, "mu": 2.9, "x": 0.7, "tau": 0.6}
_CONSTANTS = {"i", "pi", "e"}
_REUSED = re.compile(r"[NDc]|F\([a-z]+\)")  # defined anew for each eigenvalue, column, pole or integral
_DEFINED_IN_PROSE = re.compile(r"(lambda|s|mu)_\d+|omega|nu|F\((tau|n)\)")
_GENERIC = re.compile(r"[xyuvwgNX]|x_\d+|lambda|mu")  # in prose, these state a law or a trial, not a value


def _parts(formula):
    return [p for item in formula.items for p in _parts(item)] if isinstance(formula, Items) else [formula]


def _formulas(blocks):
    """Each formula in order, and whether it is displayed."""
    for block in blocks:
        if isinstance(block, Display):
            yield from ((part, True) for part in _parts(block.formula))
        else:
            yield from ((run, False) for run in block.runs if not isinstance(run, str))


def _chains(relation):
    """The runs of sides that `=` or `≈` join."""
    if isinstance(relation.sides[0], Relation):  # one equation implies the next
        yield from (chain for side in relation.sides for chain in _chains(side))
        return
    chain = [relation.sides[0]]
    for sign, side in zip(relation.signs, relation.sides[1:], strict=True):
        if sign not in ("=", "~"):
            yield chain
            chain = []
        chain.append(side)
    yield chain


def _is_rounded(node):
    return any(isinstance(n, Number) and n.is_decimal and len(n.text.strip("0.")) > 3 for n in walk(node))


def _numbered(letter, values):
    return {f"{letter}_{n}": Definition.of(value) for n, value in enumerate(values, 1)}


class _Reader:
    def __init__(self, solution, given):
        self.given, self.compared = given, 0
        self.labels = {}
        self.waiting = []  # (the missing label, the sides that wait for it)
        self.shown = []  # every value met
        self.table, self.minors, self.operations = Name("A"), [], []  # of elimination
        self.concludes, self.lists_eigenvalues, self.blocks_of_a = False, False, set()
        self.stages = []  # the operations of each paragraph since the last display
        formulas = [formula for step in solution.steps for formula, _ in _formulas(step.blocks)]
        self.slack = 1e-3 if solution.numeric or any(map(_is_rounded, formulas)) else 1e-9
        self.variables = dict(_VARIABLES)
        if "f" not in given or "x0" in given:
            del self.variables["x"]  # it is the state
        if not any(holds(formula, "integral") for formula in formulas):
            del self.variables["tau"]  # it is a time constant
        self._take_givens(solution.statement)

    def _take_givens(self, statement):
        lines = [formula.sides for formula, displayed in _formulas(statement) if displayed]
        start = self.given.get("t0", self.given.get("k0", "0"))
        names = names_in(*(body for _, body in lines)) | set(re.findall("[A-Za-z]+", start))
        if "equation" in self.given:  # it defines nothing, and its initial values may hold before the start
            names = (names | names_in(*lines[0])) - {"y", "u"}
            lines = [line for line in lines[1:] if "y" not in names_in(line[0])]
        self.parameters = names - _CONSTANTS - {"t", "k", "x"} - ({"s", "z"} if "G" in self.given else set())
        letters = self.variables | {name: (5 + 2 * n) / 8 for n, name in enumerate(sorted(self.parameters))}
        self.letters = {name: mp.mpf(x) for name, x in letters.items()} | {"±": mp.one}
        self.origin = self.letters[start] if start in self.letters else mp.mpf(start)
        for label, body in lines:
            if isinstance(label, Apply) and label.function == Name("x"):
                self._define(Name("x", subscript=Number("0")), body)
                if self.given.get("part") == "forced":
                    continue  # the check starts from rest, and calls that x(0) too
            if label_of(label) not in names:
                self._define(label, body)
        if A := self.labels.get("A") or self.labels.get("A()"):
            self.labels["I"] = Definition.of(identity(len(self.value(A.body))))
        self.givens = dict(self.labels)

    def value(self, node, **letters):
        return Evaluation(self.labels, self.letters | letters)(node)

    def agree(self, first, second, slack=0):
        if first.shape != second.shape and not (first.any() and second.any()):
            first, second = (number(max(map(abs, x.flat))) for x in (first, second))  # 0 has every shape
        allowed = max(slack, self.slack) * max(1, *map(abs, first.flat))
        return first.shape == second.shape and all(abs(x) <= allowed for x in (first - second).flat)

    def hold(self, true, claim):
        assert true, f"This is false: {to_plain(claim)}"
        self.compared += 1

    def _forget(self, pattern):
        self.labels = {label: x for label, x in self.labels.items() if not re.fullmatch(pattern, label)}

    def _define(self, label, body):
        match label:
            case Apply(Name() as function, (Name(variable, _, None),)) if variable in {*_VARIABLES, "n"}:
                names = [f"{label_of(function)}()"]
            case Name("beta"):  # also written β(t)
                variable = "k" if "k" in names_in(body) else "t"
                names = [label_of(label), f"{label_of(label)}()"]
            case _:
                variable, names = None, [label_of(label)]
        self.labels |= dict.fromkeys(names, Definition(body, self.labels, variable))
        due = [sides for missing, sides in self.waiting if missing in names]
        self.waiting = [entry for entry in self.waiting if entry[0] not in names]
        for sides in due:
            self._compare(sides)

    def _other_points(self, letters):
        if "k" in letters:  # impulses lie at the first few k
            yield from ({"k": max(self.origin, 0) + k} for k in map(mp.mpf, range(3)))
        if "±" in letters:
            yield {"±": -mp.one}

    def _compare(self, sides, slack=0):
        """Hold the sides that have values against each other, and return them. The others wait."""
        known, values, missing, evaluate = [], [], [], Evaluation(self.labels, self.letters)
        for side in sides:
            try:
                values.append(evaluate(side))
                known.append(side)
            except Unknown as unknown:
                missing.append((unknown.label, side))
        self.shown += values
        points = [values]
        for point in self._other_points(evaluate.used) if len(known) > 1 else ():
            with suppress(ZeroDivisionError):  # a singular A has no Aᵏ⁻¹ at k = 0
                points.append([self.value(side, **point) for side in known])
        for n, pair in enumerate(pairwise(known)):
            self.hold(all(self.agree(at[n], at[n + 1], slack) for at in points), Relation(pair, ("=",)))
        for label, side in missing:
            if label and not label_of(side):
                other = known[-1] if known else sides[0] if side is sides[-1] else sides[-1]
                self.waiting.append((label, (side, other)))
        return known

    def _moves_clock(self, label, body):
        """Whether this shows the input with time counted from the start, or the response counted from 0."""
        match label:
            case Apply(Name(letter) as f, (Name("t" | "k" as time),)) if f"{label_of(f)}()" in self.labels:
                now = self.letters[time] + abs(self.origin)
                then = now + self.origin if letter == "u" else now - self.origin
                return self.agree(self.value(label, **{time: then}), self.value(body, **{time: now}))
        return False

    def _identity(self, sides):
        """The sides that are equal whatever the variable is, and not just at the roots being sought."""
        unset = self.variables.keys() - self.labels.keys()
        free, names = unset - self.parameters, names_in(*sides)
        match sides:
            case [Name(name, _, None) | Power(Name(name, _, None), Number()), *rest] if name in unset:
                return rest
            case [*rest, Number("0")] if names & free and not isinstance(sides[0], Apply):
                return rest
            case [_, *rest] if names & (free - {"t", "k"}) and any(n.startswith("beta") for n in names):
                return rest
        return sides

    def _equate(self, sides, slack=0, defines=True):
        if len(sides := self._identity(sides)) < 2:
            return
        first, last, label = sides[0], sides[-1], label_of(sides[0])
        if any(isinstance(n, Quotient) and label_of(n.numerator) == "R_1" for n in walk(last)):
            self._forget(r"R_\d+")
        if defines and label and _REUSED.fullmatch(label):
            self._forget(re.escape(re.sub(r"\(.*", "()", label)))
        if self.origin and len(sides) == 2 and self._moves_clock(first, last):
            self.compared += 1
            self.labels |= self.givens
            self._define(first, last)
            return
        known = self._compare(sides, slack)
        if defines and label and known and known[-1] is not first and label not in self.givens.keys() - {"D"}:
            self._define(first, known[-1])

    def _operated(self, start):
        table = self.value(start).copy()
        for operation in self.operations:
            rows = Evaluation(_numbered("R", table[:, None].copy()), self.letters)
            target, source = operation.sides
            table[int(target.subscript.text) - 1] = rows(source)[0]
            if operation.signs == ("<->",):
                table[int(source.subscript.text) - 1] = rows(target)[0]
        return table

    def _follow_elimination(self, formula):
        """A matrix shown after row operations is what they make of the one before it, or of a minor."""
        if isinstance(formula, Relation) and formula.signs[-1] == "->" and self.stages:
            start, *later = formula.sides[formula.signs.index("->") :]
            for matrix, operations in zip(later, self.stages[-len(later) :], strict=True):
                self.operations = operations
                self.hold(self.agree(self._operated(start), self.value(matrix)), formula)
                start = matrix
            self.table, self.operations = start, []
        elif (
            isinstance(formula, Relation) and formula.signs == ("->",) and getattr(formula.sides[0], "bar", 0)
        ):
            start, end = map(self.value, formula.sides)  # the operations were shown before
            self.hold(len({kernel(m).shape for m in (start, end, np.vstack([start, end]))}) == 1, formula)
        self.stages = []
        last = formula.sides[-1] if isinstance(formula, Relation) else formula
        if isinstance(last, Grid):
            if self.operations:
                due = self.value(last)
                starts = (s for s in (self.table, *self.minors) if self.value(s).shape == due.shape)
                self.hold(any(self.agree(self._operated(start), due) for start in starts), last)
            self.operations = []
            if len(last.rows[0]) > 1:
                self.table = last
        self.minors += [n.arguments[0] for n in walk(formula) if isinstance(n, Call) and n.name == "det"]

    def _hold_in_kernel(self, relation):
        """x₁ = −x₃ is said of every vector in the null space of the matrix shown last, or solution."""
        basis = kernel(self.value(self.table))
        vector = basis @ np.sqrt(np.arange(2, basis.shape[1] + 2))
        vector = vector / -vector[-1] if self.table.bar else vector
        evaluate = Evaluation(_numbered("x", (number(mp.mpc(x)) for x in vector)), self.letters)
        for left, right in _chains(relation):
            self.hold(self.agree(evaluate(left), evaluate(right)), relation)

    def _read_prose(self, relation):
        first, names = relation.sides[0], names_in(relation)
        label = label_of(first) or ""
        if label in self.parameters and relation.signs == ("~",):
            self.letters[label] = self.value(relation.sides[1]).item()
        elif label in self.parameters and self._is_case(relation):
            pass  # a supposition
        elif label == "x(0)" and holds(relation, "transpose"):  # the next column of a transition matrix
            self._forget(r"x.*")
            self.waiting = []
            self._define(*relation.sides)
        elif _DEFINED_IN_PROSE.fullmatch(label) and label not in self.parameters:
            self._equate(list(relation.sides))
            if label[-1].isdigit() and "A" in self.givens:
                self._hold_eigenvalue(relation.sides[-1])
        elif not ((names and names <= self.givens.keys()) or any(map(_GENERIC.fullmatch, names))):
            # What is said of the givens alone, or of an inverse that may not exist, is a supposition.
            for sides in _chains(relation) if "A^(-1)" not in to_plain(relation) else ():
                self._equate(sides, 5e-3 * ("~" in relation.signs), defines=False)

    def _hold_eigenvalue(self, node):
        A = floats(self.value(Name("A")))
        shifted = A - complex(self.value(node).item()) * np.eye(len(A))
        self.hold(np.linalg.norm(shifted, -2) <= self.slack * max(1, np.abs(A).max()), node)

    def _is_case(self, condition):
        return names_in(condition) and names_in(condition) <= self.parameters and len(condition.sides) == 2

    def _hold_in_case(self, condition, claim):
        """At values of the parameters that meet the condition, or that all but meet an equation."""
        (left, right), general = condition.sides, self.letters
        if condition.signs == ("=",):
            self.letters = general | {label_of(left): self.value(right).item() + mp.mpf(10) ** -20}
        else:
            tries = (
                {name: general[name] * by} for by in (1, 20, 0.05) for name in sorted(names_in(condition))
            )
            side = 1 if condition.signs == (">",) else -1
            met = (at for at in tries if (self.value(left, **at) - self.value(right, **at)).item() * side > 0)
            self.letters = general | next(met)
        if isinstance(claim.sides[1], Items):
            for root in claim.sides[1].items if "A" in self.givens else ():
                self._hold_eigenvalue(root)
        else:
            self.hold(len(self._compare(claim.sides)) == 2, claim)
        self.letters = general

    def read(self, formula, displayed):
        match formula:
            case Relation((Relation() as condition, Relation() as claim), ("=>",)) if self._is_case(
                condition
            ):
                self._hold_in_case(condition, claim)
            case Relation((Name("R"), _), ("<-" | "<->",)):
                self.operations.append(formula)
            case Relation((transform, signal), ("<->",)):
                discrete = "z" in names_in(transform) or "k" in names_in(signal)
                self._compare([Call("z_transform" if discrete else "laplace", (signal,)), transform])
            case Relation((Name("x"), Number("0"))) if self._is_about_kernel(formula) and self.concludes:
                self._hold_in_kernel(formula)
            case Relation((Name("lambda" | "s" | "mu", _, Number()), _)) if self.lists_eigenvalues:
                self._read_prose(formula)
            case Relation() if not displayed:
                self._read_prose(formula)
            case Relation() if self._is_about_kernel(formula):
                self._hold_in_kernel(formula)
            case Relation():
                for sides in _chains(formula):
                    self._equate(sides, 5e-3 * ("~" in formula.signs))
            case _ if not displayed and not names_in(formula) - self.parameters - _CONSTANTS:
                self.shown += [self.value(part) for part in _parts(formula) if not isinstance(part, Words)]
        if displayed:
            self._follow_elimination(formula)

    def _is_about_kernel(self, relation):
        names = names_in(relation) - self.parameters - _CONSTANTS - {"k"}
        unknowns = names and all(re.fullmatch(r"x_[1-9]", name) for name in names)
        plain = not any(isinstance(node, Apply) for node in walk(relation))
        return unknowns and plain and "A" in self.givens and "b" not in self.given

    def read_step(self, step):
        formulas = list(_formulas(step.blocks))
        if "D" in self.givens and "N" not in names_in(*(formula for formula, _ in formulas)):
            self.labels["D"] = self.givens["D"]  # it was the diagonal part of A = D + N for a while
        self.minors = []
        names = names_in(*(formula for formula, _ in formulas))
        if "A" in names and "I" in self.givens:
            self.labels["I"] = self.givens["I"]
        elif block := next(iter(names & self.blocks_of_a), None):  # I has the size of the block at hand
            self.labels["I"] = Definition.of(identity(len(self.labels[block].body.rows)))
        if step.title.runs[-1] == " into blocks":
            self.blocks_of_a = {name for name in names if name.startswith("A_")}
        for block in step.blocks:
            before = len(self.operations)
            self.concludes = not isinstance(block, Display) and "free" not in str(block.runs)  # or chooses
            for formula, displayed in _formulas([block]):
                self.read(formula, displayed)
            self.lists_eigenvalues = getattr(block, "runs", ()) == ("The eigenvalues are",)
            self.stages += [self.operations[before:]] * (len(self.operations) > before)

    def read_answer(self, relation):
        """An answer is what the steps gave its label. Where the label is a word, they showed each item."""
        label, result = relation.sides
        if relation.signs == ("=>",):
            self._hold_in_case(label, result)
            return
        if isinstance(result, Words) or to_plain(label) in ("algebraic", "geometric", "sizes"):
            return  # these are argued in words
        before, shown = self.compared, list(self.shown)
        if label == Name("x"):  # it was found entry by entry
            entries = (Name("x", subscript=Number(str(n + 1))) for n in range(len(self.value(result))))
            self._compare([Grid(tuple((entry,) for entry in entries)), result])
        self._equate([label, result], 5e-3 * ("~" in relation.signs))
        if self.compared == before:
            for item in map(self.value, _parts(result)):
                self.hold(any(self.agree(item, value) for value in shown), relation)


def assert_steps_true(solution, given, *, equations=True):
    """Hold every equation that can be evaluated to be true, and the answer to be what the steps lead to.

    Steps in which nothing could be compared fail, unless the test expects no `equations`. Returns the number
    of comparisons.
    """
    reader = _Reader(solution, given)
    for formula, displayed in _formulas(solution.statement):
        if not displayed and not holds(formula, "exp"):  # a law of exponentials may be the question
            reader.read(formula, displayed)
    for step in solution.steps:
        reader.read_step(step)
    assert bool(reader.compared) == equations, f"{reader.compared} equations were compared"
    for formula, _ in _formulas(solution.answer):
        if isinstance(formula, Relation):
            reader.read_answer(formula)
    return reader.compared

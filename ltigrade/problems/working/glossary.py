"""What the labels on a page stand for: the quantities that lead to the answer by any route."""

import re
from collections.abc import Collection, Iterator
from contextlib import suppress
from typing import Any, NamedTuple, TypeAlias

from ltigrade.errors import InputError
from ltigrade.grading.fields import ONLY, Field
from ltigrade.notation.tree import Items, Node, Words
from ltigrade.notation.write.plain import to_plain
from ltigrade.problems.core.quantity import Quantity, Several, leading_to
from ltigrade.problems.quantities.transforms.resolvent import Resolvent, TransitionTransform
from ltigrade.problems.quantities.transition.transition import Transition
from ltigrade.problems.working.statements import in_plain, squashed

Kind: TypeAlias = type[Quantity[Any]]
Place: TypeAlias = tuple[int, ...]  # of an item or an entry, from 0. The whole value has none

_OF_THE_PLANT = {"A", "B", "C", "D", "x0", "u"}
_OF_STATES = (Resolvent, Transition, TransitionTransform)
_ATOM = re.compile(r"([A-Za-z][A-Za-z0-9]*)(?:\((t|k|n|s|z|x|lambda)\))?")
_INDEXED = re.compile(r"(.*[A-Za-z])(\d\d?)")


class Symbol(NamedTuple):
    """A false line is held against the student only if its label is `firm`: it can hardly mean more."""

    quantity: Kind
    field: Field
    firm: bool
    usual: bool  # whether it is the label that our own solutions print
    place: Place = ()

    @property
    def key(self) -> tuple[Kind, str]:
        return self.quantity, self.field.name

    @property
    def runs(self) -> bool:
        """Whether it is a function of a variable."""
        return bool(self.field.variable) or self.field.kind == "polynomial"


def atom(label: str) -> tuple[str, str | None] | None:
    """The name and the variable of a label such as `v1` or `Y(s)`."""
    found = _ATOM.fullmatch(label)
    return (found[1], "k" if found[2] == "n" else found[2]) if found else None


def label_of(symbol: Node) -> str:
    return squashed(in_plain(to_plain(symbol)))


class Glossary:
    """`route` holds the answer's own quantities. `quantities` adds those that any square A has."""

    def __init__(self, asked: Quantity[Any], labels: Collection[str] = ()) -> None:
        self.work, self.labels = asked.work, labels
        parts = asked.parts if isinstance(asked, Several) else {ONLY: asked}
        self.asked = [type(part) for part in parts.values()]
        A = asked.given.matrices.get("A")
        self._fields: dict[Kind, tuple[Field, ...]] = {}
        self.route = leading_to(self.asked, self._exists)
        others = [Transition] * bool(A and A.height == A.width)
        self.quantities = {
            kind: self._fields[kind] for kind in leading_to([*self.route, *others], self._exists)
        }
        self._symbols: dict[str, list[Symbol]] = {}
        self.answers: list[Symbol] = []
        self.matrices: list[Symbol] = []  # on the route, which a page may give names of its own
        self.formulas: list[Symbol] = []  # known by their values, however a page writes them
        for quantity, fields in self.quantities.items():
            own = [name for name, part in parts.items() if type(part) is quantity]
            for field in fields:
                self._enter(quantity, field, [name for name in (*own, field.name) if name != ONLY])

    def _exists(self, quantity: Kind) -> bool:
        if quantity not in self._fields:
            self._fields[quantity] = ()
            with suppress(InputError):  # this problem has no such quantity
                self._fields[quantity] = self.work[quantity].fields()
        return bool(self._fields[quantity])

    def steps_to(self, quantity: Kind) -> list[Symbol]:
        """The matrices, numbers and polynomials on the route from which it follows."""
        earlier = set(leading_to([quantity], self._exists)).intersection(self.route)
        found = {symbol.key: symbol for symbol in (*self.matrices, *self.formulas)}
        return [symbol for symbol in found.values() if symbol.quantity in earlier]

    def is_spare(self, symbol: Symbol) -> bool:
        """Whether it is a letter such as M or C, which is known for its entries and is used for much else."""
        return bool(symbol.quantity.entry_letters) and not symbol.place and symbol.quantity not in self.asked

    def is_kept(self, symbol: Symbol) -> bool:
        """Whether its label means it, even after a line that could not be checked."""
        is_plain = not symbol.runs or symbol.quantity in self.asked
        return symbol.usual and symbol.firm and is_plain and not self.is_spare(symbol)

    def _enter(self, quantity: Kind, field: Field, names: list[str]) -> None:
        symbols = field.symbol.items if isinstance(field.symbol, Items) else (field.symbol,)
        usual = [label_of(symbol) for symbol in symbols]
        if field.kind == "coefficients":
            usual = [re.sub(r"0(\(.\))?$", "", usual[0])]
        elif field.kind == "vectors":
            usual = [re.sub(r"1$", "", usual[0]), "v"]
        plain = Symbol(quantity, field, firm=True, usual=True)
        self.answers += [plain] * (quantity in self.asked)
        self.matrices += [plain] * (field.kind == "matrix" and quantity in self.route)
        is_fixed = self.work[quantity].judged_by_key and field.kind in ("matrix", "number")
        self.formulas += [plain] * (is_fixed or field.kind == "polynomial")
        for label in dict.fromkeys([*usual, *(squashed(in_plain(text)) for text in (*field.labels, *names))]):
            name, variable = atom(label) or (label, None)
            is_word = isinstance(field.symbol, Words) or len(name) > 7
            # Off the route a letter may mean something else, and p(λ) may belong to a closed loop.
            is_plain = (len(name) > 1 or bool(variable)) and self.work.given.matrices.keys() <= _OF_THE_PLANT
            firm = quantity in self.route or (is_plain and field.kind != "coefficients")
            # Without matrices, a student's states are their own choice.
            firm &= self.work.given.model == "matrices" or not (
                quantity in _OF_STATES or name.startswith("det")
            )
            symbol = Symbol(
                quantity,
                field,
                firm and not self.work.given.has(name) and name not in ("s", "z"),
                label in usual,
            )
            if name == "D" and "N" in self.labels and not symbol.usual:
                symbol = symbol._replace(firm=False)  # as in A = D + N
            self.learn(name.lower() if is_word else name, symbol)

    def learn(self, name: str, symbol: Symbol) -> None:
        known = self._symbols.setdefault(name, [])
        # What leads to the answer has a name to itself.
        rivals = (other.quantity for other in known if other.runs == symbol.runs)
        is_taken = symbol.quantity not in self.route and any(other in self.route for other in rivals)
        known += [symbol] * (not is_taken and all(other.key != symbol.key for other in known))

    @property
    def names(self) -> list[str]:
        return [name for name in self._symbols if name.isalnum() and len(name) < 8]

    def symbols(self, label: str) -> list[Symbol]:
        """What a squashed label may stand for, the likeliest first."""
        name, variable = atom(label) or (label, None)
        whole = self._symbols.get(name) or self._symbols.get(name.lower() * (len(name) > 3))
        fitting = (symbol for symbol in whole or self._items(name) if _takes(symbol.field, variable))
        return sorted(fitting, key=lambda symbol: symbol.runs and not symbol.usual)

    def _items(self, name: str) -> Iterator[Symbol]:
        """v2, β0, x1, Φ12, and k1 or p12 for the entries of K or P."""
        if not (indexed := _INDEXED.fullmatch(name)):
            return
        stem, digits = indexed[1], [int(digit) for digit in indexed[2]]
        capitals = self._symbols.get(stem.upper(), [])
        # p12 is an entry of P though p is a polynomial. A false one may be a root that is then ruled out.
        entries = [symbol._replace(firm=False) for symbol in capitals if symbol.field.symmetric]
        entries += [symbol for symbol in capitals if stem in symbol.quantity.entry_letters and not entries]
        stated = {label.partition("(")[0] for label in self.labels}
        for symbol in entries or self._symbols.get(stem) or capitals:
            field, place = symbol.field, tuple(digit - 1 for digit in digits)
            # In α1·I + α2·A they count from 1.
            if field.kind == "coefficients" and (
                f"{stem}0" in stated or f"{stem}{field.shape[0]}" not in stated
            ):
                place = tuple(digits)
            elif field.kind == "matrix" and len(place) == 1 and max(field.shape) > 1 == min(field.shape):
                place = (0, *place) if field.shape[0] == 1 else (*place, 0)
            bounds = {"matrix": field.shape, "coefficients": field.shape[:1], "list": (8,), "vectors": (8,)}
            limits = bounds.get(field.kind, ())
            if len(place) == len(limits) and all(0 <= n < end for n, end in zip(place, limits, strict=True)):
                is_entry = field.kind == "matrix" and symbol.quantity not in self.asked and not field.variable
                firm = (
                    symbol.firm
                    and not is_entry
                    and (symbol.usual or len(stem) > 1 or bool(field.variable) or field.kind == "vectors")
                )
                if symbol.quantity.entry_letters:  # beside k0, k1 is another entry
                    is_named = stem in symbol.quantity.entry_letters and symbol.quantity in self.route
                    firm = is_named and f"{stem}0" not in stated
                yield symbol._replace(place=place, firm=firm)


def _takes(field: Field, variable: str | None) -> bool:
    is_polynomial = field.kind == "polynomial" and variable in ("s", "z", "x", "lambda")
    return variable in (None, field.variable) or is_polynomial

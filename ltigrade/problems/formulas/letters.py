"""The letters on which a formula's value depends."""

from collections.abc import Mapping

from ltigrade.algebra.limits import spend
from ltigrade.notation.tree import Call, Name, Node, children, spelling
from ltigrade.problems.formulas.vocabulary import BINDING, INFINITY, TRANSFORMS

_CONSTANTS = ("e", "i", "pi", INFINITY)


def free_letters(tree: Node, definitions: Mapping[str, Node]) -> set[str]:
    """Its variables and parameters, once the `definitions`, which go round in no circle, are put in."""
    known: dict[str, set[str]] = {}

    def of(node: Node) -> set[str]:
        spend(1)
        if isinstance(node, Name):
            name = spelling(node)
            if name not in definitions:
                return set() if name in _CONSTANTS or node.name == "I" else {name}
            if name not in known:
                known[name] = of(definitions[name])
            return known[name]
        parts = [of(child) for child in children(node)]
        if isinstance(node, Call):
            if node.name in BINDING:
                return (parts[0] - parts[1]).union(*parts[2:])
            if node.name in TRANSFORMS:
                before, after = TRANSFORMS[node.name]
                return parts[0] - {before} | {after}
            if node.name in ("roots", "poles", "zeros", "residue"):
                return (parts[0] - {"s", "z"}).union(*parts[1:])
            if node.name == "conv" and not any("k" in part for part in parts):
                return {"t"}.union(*parts)
            if node.name == "charpoly" and len(parts) == 1:
                return parts[0] | {"s"}
        return set().union(*parts)

    return of(tree)

"""Short formulas for the words of a hint, as a student would type them: e^(-2t), and not exp(-2*t)."""

from msgspec.structs import replace

from ltigrade.notation.tree import Call, Name, Node, Number, Product, Words, transform
from ltigrade.notation.write.plain import to_plain
from ltigrade.notation.write.printing import flat_factors


def _shortened(node: Node) -> Node:
    if type(node) is Number and "." in node.text and "e" not in node.text:
        whole, _, places = node.text.partition(".")
        return replace(node, text=f"{whole}.{places.rstrip('0') or 0}")
    if type(node) is Product:
        first, second, *rest = node.factors
        if type(first) is Number and type(second) is Name and second.name in ("t", "k"):
            return Product((Words(first.text + second.name), *rest))
    return node


def to_plain_as_typed(node: Node) -> str:
    """With no zeros added to a decimal, and no sign between a numeral and the time."""
    return to_plain(transform(node, _shortened))


def mode_name(mode: Node) -> str:
    """A cosine stands for the sine too."""

    def named(factor: Node) -> str:
        if type(factor) is not Call or factor.name not in ("exp", "cos"):
            return to_plain_as_typed(factor)
        phase = to_plain_as_typed(factor.arguments[0])
        if factor.name == "cos":
            return f"cos/sin({phase})"
        return f"e^{phase}" if type(factor.arguments[0]) is Name else f"e^({phase})"

    return " ".join(map(named, flat_factors(mode)))

"""A formula that lacks its variable is a constant, unless another letter was meant as the variable."""

from collections.abc import Iterator, Mapping

from ltigrade.algebra.limits import MAX_SIZE
from ltigrade.errors import InputError
from ltigrade.notation.tree import Call, Name, Node, Power, Quotient, Sum, letters_in, walk
from ltigrade.problems.givens.given import Given

_CONSTANTS = {"a", "b", "c"}  # any other letter may be the variable of a function
_FREQUENCIES = {"q", "x", "w", "omega", "lambda", "delta", "D", "P", "S", "Z", "t", "n"}
# These are usual constants too, so only their place gives them away: (1/2)^m, sin(2x). A capital is a
# constant anywhere: a period T, a gain K, a count N.
_TIMES = {"x", "y", "tau", "k", "n", "m", "l", "s", "z"}
_FED_BACK = {"y", *(f"x_{n}" for n in range(1, MAX_SIZE + 1))}
_OF_TIME = ("exp", "sin", "cos", "sinh", "cosh", "step", "delta")


def _arguments(tree: Node) -> Iterator[tuple[Node, bool]]:
    """The places in which a signal has its time, and whether √-1 is usual there."""
    for node in walk(tree):
        if isinstance(node, Power):
            yield node.exponent, isinstance(node.base, Name) and node.base.name == "e"
        elif isinstance(node, Call) and node.name in _OF_TIME:
            yield node.arguments[0], node.name == "exp"


def times_in(tree: Node) -> set[str]:
    """The letters that may count time."""
    found: set[str] = set()
    for argument, may_be_complex in _arguments(tree):
        found |= letters_in(argument) & _TIMES
        if not may_be_complex and any(
            type(x) is Name and x.name == "i" and not x.subscript for x in walk(argument)
        ):
            found.add("i")
    return found


def _is_transform(tree: Node, constants: set[str]) -> bool:
    below = (node.denominator for node in walk(tree) if isinstance(node, Quotient))
    return any(letters_in(node) & {"s", "z"} - constants for node in below)


def refuse_other_variables(
    trees: Mapping[str, Node], takes: Mapping[str, Given], variables: Mapping[str, str], assumed: set[str]
) -> None:
    """`variables` has the one that each formula lacks. A letter is a constant if another given says so."""
    constants = assumed.union(*(letters_in(tree) for name, tree in trees.items() if name not in variables))
    for name, variable in variables.items():
        tree, kind = trees[name], takes[name].kind
        letters, times = letters_in(tree), times_in(tree)
        if kind == "function":
            suspects = letters - _CONSTANTS - assumed
        elif kind == "fractions":
            is_curve = len(letters) == 1 and any(type(node) is Sum for node in walk(tree))  # 1/(v + 1)
            suspects = (letters if is_curve else letters & _FREQUENCIES | times) - constants
            variable = "s or z"
        elif takes[name].may_vary:
            signals = (letters_in(trees[other]) for other in variables if not takes[other].may_vary)
            suspects = times.union(*signals) & letters & {"n"} - assumed
        elif _is_transform(tree, constants):
            raise InputError(f"The given {name} holds s or z. Give it in {variable}, not as its transform.")
        elif kind == "signals" and (states := letters & _FED_BACK - constants):
            raise InputError(
                f"The given {name} holds {min(states).replace('_', '')}, but an input cannot depend on "
                f"the system. Write it in {variable}, or name a constant under `assume`."
            )
        else:  # 0.9^k is hardly a constant, though A holds k too
            suspects = (letters & {"x"} | times) - constants | times & {"k", "n"} - assumed
        if "i" in suspects:
            raise InputError(
                f"In the given {name}, i or j is √-1 and counts nothing. Write it in {variable}."
            )
        if variable == "t" and "k" in suspects:
            raise InputError(
                f"In the given {name}, k could count the steps or be the constant that another given holds. "
                "Add time=discrete, or name the constant under `assume`, as in 'k real'."
            )
        if suspects:
            letter = min(suspects).replace("_", "")
            raise InputError(
                f"In the given {name}, {letter} could be the variable or a constant. Write the formula in "
                f"{variable}, or name the constant under `assume`, as in '{letter} real'."
            )

"""What the site offers, arranged for its menus."""

from functools import cache

from ltigrade.notation.formula import formula
from ltigrade.notation.tree import Name, Node, Number
from ltigrade.problems.core.problem_type import ProblemType
from ltigrade.problems.core.registry import TOPICS, all_types

_EMBLEMS = {
    "linear algebra": "A*x = b",
    "eigenstructure": "A*T = T*J",
    "matrix functions": "f(A)",
    "continuous time": "e^(A*t)",
    "discrete time": "A^k",
    "responses": "x(t), y(t)",
    "stability": "re(lambda) < 0",
    "transfer functions": "H(s)",
    "nonlinear systems": "dot(x) = f(x, u)",
    "sampling": "x(k*T_s)",
    "system structure": "[[B, A*B, dots]]",
    "control design": "u = -K*x",
}
SUMMARIES = {
    "linear algebra": "Inverses, rank, subspaces",
    "eigenstructure": "Eigenvectors, Jordan forms",
    "matrix functions": "Cayley–Hamilton",
    "continuous time": "Exponentials, modelling",
    "discrete time": "Powers, convolution",
    "responses": "Free, forced, impulse",
    "stability": "BIBO, portraits, gain ranges",
    "transfer functions": "Poles, zeros, loops",
    "sampling": "Zero-order hold, Euler",
    "system structure": "Controllability, realizations",
    "control design": "Poles, observers, LQR",
    "nonlinear systems": "Equilibria, linearization",
}
# What courses call a question, beside the words of its name, title and methods.
_ALSO_KNOWN = {
    "controllability": "reachability hautus",
    "observability": "hautus",
    "expm": "state transition matrix",
    "interconnection": "series parallel feedback block diagram",
    "linearization": "jacobian linearisation",
    "lqr": "riccati optimal control",
    "null_space": "kernel",
    "observer_gain": "luenberger estimator",
    "output_response": "step response",
    "parameter_condition": "routh hurwitz jury",
    "pole_placement": "state feedback deadbeat eigenvalue assignment",
    "pulse_transfer_function": "tustin bilinear",
    "realization": "canonical form minimal realisation",
    "steady_state_response": "frequency response",
}


@cache
def types_by_topic() -> dict[str, list[type[ProblemType]]]:
    grouped = {
        topic: [problem_type for problem_type in all_types().values() if problem_type.topic == topic]
        for topic in TOPICS
    }
    return {topic: types for topic, types in grouped.items() if types}


def emblem(topic: str) -> Node:
    """A formula that stands for a topic on its card."""
    return formula(_EMBLEMS.get(topic, "A"))


def search_words(problem_type: type[ProblemType]) -> str:
    name = problem_type.name
    words = (name, problem_type.title, problem_type.topic, *problem_type.methods, _ALSO_KNOWN.get(name, ""))
    return " ".join(words).replace("_", " ").lower()


def given_symbol(name: str) -> Node | None:
    """A given's name as a formula, such as x₀. A name that is a word has none."""
    if len(name) == 2 and name[1] == "0":
        return Name(name[0], subscript=Number("0"))
    return Name(name) if len(name) == 1 or name in ("Phi", "Ts") else None

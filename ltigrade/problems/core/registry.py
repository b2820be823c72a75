"""Every problem type by name. A type's module, types/TOPIC/NAME.py, is loaded when it is first asked for."""

from __future__ import annotations

from collections.abc import Mapping
from importlib import import_module
from typing import TYPE_CHECKING

from ltigrade.errors import InputError
from ltigrade.suggestions import did_you_mean

if TYPE_CHECKING:
    from ltigrade.problems.core.problem_type import ProblemType

TOPICS = {
    "linear algebra": "change_of_basis cofactor determinant inverse linear_system lu null_space "
    "range_space rank",
    "eigenstructure": "char_poly diagonalize eigenspace eigenvalues jordan_blocks jordan_chain jordan_form "
    "multiplicities real_jordan_form",
    "matrix functions": "cayley_hamilton matrix_function",
    "continuous time": "escape_time exp_commutes exp_determinant expm lipschitz recover_a state_space_model "
    "time_constant",
    "discrete time": "convolution matrix_power mode_matrix state_ratio_limit time_varying_transition",
    "responses": "general_solution impulse_response output_response single_mode_state state_response "
    "steady_state_response",
    "stability": "bibo_stability mode_behaviour parameter_condition phase_portrait stability",
    "transfer functions": "interconnection poles_zeros resolvent transfer_function",
    "sampling": "forward_euler pulse_transfer_function zoh",
    "system structure": "controllability controllable_subspace detectability kalman_decomposition "
    "observability realization stabilizability unobservable_subspace",
    "control design": "closed_loop_poles closed_loop_response lqr lyapunov_equation observer_gain "
    "pole_placement",
    "nonlinear systems": "equilibria linearization",
}


def topics_by_type(topics: Mapping[str, str]) -> dict[str, str]:
    found: dict[str, str] = {}
    for topic, names in topics.items():
        for name in names.split():
            if name in found:
                raise TypeError(f"The type '{name}' is listed twice, in '{found[name]}' and in '{topic}'.")
            found[name] = topic
    return found


TYPES = topics_by_type(TOPICS)
OWN_TYPES = ("formula", "choice", "written")  # only a bank can pose these, so no list of types has them
_loaded: dict[str, type[ProblemType]] = {}


def _module(name: str) -> str:
    if name in OWN_TYPES:
        return f"ltigrade.problems.own.{name}"
    return f"ltigrade.problems.types.{TYPES[name].replace(' ', '_')}.{name}"


def register(new: type[ProblemType]) -> str:
    """Take a type as its class is made, and give its topic."""
    if new.name not in (*TYPES, *OWN_TYPES):
        raise TypeError(f"The type '{new.name}' is not in the registry. Add it to TOPICS.")
    if new.name in _loaded or new.__module__ != _module(new.name):
        raise TypeError(f"The name '{new.name}' is for the one type in {_module(new.name)}.")
    _loaded[new.name] = new
    return TYPES.get(new.name, "own questions")


def problem_type(name: str, own: bool = False) -> type[ProblemType]:
    """With `own`, it may also be one that an instructor words and answers."""
    if name not in TYPES and not (own and name in OWN_TYPES):
        if name in OWN_TYPES:
            raise InputError(f"A '{name}' question is your own, so nothing can draw one. Write it in a bank.")
        advice = did_you_mean(name, (*TYPES, *OWN_TYPES * own))
        raise InputError(f"There is no problem type '{name[:60]}'. {advice}")
    if name not in _loaded:
        import_module(_module(name))
    return _loaded[name]


def all_types() -> dict[str, type[ProblemType]]:
    """By name, in the order of the topics."""
    return {name: problem_type(name) for name in TYPES}

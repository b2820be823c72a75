"""The state response."""

from ltigrade.generator.needs import Needs
from ltigrade.problems.givens.given import Given
from ltigrade.problems.models.on_system import STATE_MATRIX
from ltigrade.problems.quantities.responses.response import State
from ltigrade.problems.types.responses.experiment import (
    EXPERIMENT,
    INITIAL_STATE,
    OPTIONAL_INPUT_MATRIX,
    ResponseProblem,
    varying,
)


class StateResponseProblem(ResponseProblem):
    name = "state_response"
    title = "State response"
    takes = (
        *varying(STATE_MATRIX, OPTIONAL_INPUT_MATRIX),
        # A model is often pasted whole, so its output equation is accepted and left aside.
        *varying(
            *(Given(name, "matrix", "not needed for the state", optional=True, unused=True) for name in "CD")
        ),
        INITIAL_STATE,
        *EXPERIMENT,
    )
    asks = State
    needs = Needs(ports="Bu", may_be_free=True)

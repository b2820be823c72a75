"""The state response."""

from ltigrade.generator.needs import Needs
from ltigrade.problems.givens.given import Given
from ltigrade.problems.models.on_system import STATE_MATRIX
from ltigrade.problems.quantities.responses.response import State
from ltigrade.problems.types.responses.experiment import (
    EXPERIMENT,
    INITIAL_STATE,
    INPUT_MATRIX,
    ResponseProblem,
)


class StateResponseProblem(ResponseProblem):
    name = "state_response"
    title = "State response"
    takes = (
        STATE_MATRIX,
        INPUT_MATRIX,
        # A model is often pasted whole, so its output equation is accepted and left aside.
        Given("C", "matrix", "not needed for the state", optional=True, unused=True),
        Given("D", "matrix", "not needed for the state", optional=True, unused=True),
        INITIAL_STATE,
        *EXPERIMENT,
    )
    asks = State
    needs = Needs(ports="Bu")

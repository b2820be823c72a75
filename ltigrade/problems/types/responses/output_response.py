"""The output response."""

from ltigrade.generator.needs import Needs
from ltigrade.problems.givens.given import Given
from ltigrade.problems.models.on_system import FEEDTHROUGH, OUTPUT_MATRIX, STATE_MATRIX, or_input_output
from ltigrade.problems.quantities.responses.response import Output
from ltigrade.problems.types.responses.experiment import (
    EXPERIMENT,
    INITIAL_STATE,
    OPTIONAL_INPUT_MATRIX,
    ResponseProblem,
    varying,
)


class OutputResponseProblem(ResponseProblem):
    name = "output_response"
    title = "Output response"
    takes = (
        *or_input_output(
            *varying(STATE_MATRIX, OPTIONAL_INPUT_MATRIX, OUTPUT_MATRIX, FEEDTHROUGH), INITIAL_STATE
        ),
        Given("y0", "initial_values", "an equation's initial values, zero if missing", optional=True),
        *EXPERIMENT,
    )
    asks = Output
    needs = Needs(ports="BCDu", may_be_free=True)

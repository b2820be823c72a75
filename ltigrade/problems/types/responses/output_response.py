"""The output response."""

from ltigrade.generator.needs import Needs
from ltigrade.problems.models.on_system import FEEDTHROUGH, OUTPUT_MATRIX, STATE_MATRIX
from ltigrade.problems.quantities.responses.response import Output
from ltigrade.problems.types.responses.experiment import EXPERIMENT, INPUT_MATRIX, ResponseProblem


class OutputResponseProblem(ResponseProblem):
    name = "output_response"
    title = "Output response"
    takes = (STATE_MATRIX, INPUT_MATRIX, OUTPUT_MATRIX, FEEDTHROUGH, *EXPERIMENT)
    asks = Output
    needs = Needs(ports="BCDu")

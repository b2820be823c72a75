"""What the JSON API asks of a worker. A body is decoded there too, since even that can be costly."""

import time
import warnings
from typing import Any, TypeVar

import msgspec

from ltigrade.errors import InputError
from ltigrade.grading.fields import ONLY
from ltigrade.grading.options import read_options
from ltigrade.grading.result import Result
from ltigrade.notation.style import Style
from ltigrade.suggestions import did_you_mean
from ltigrade.web import answers
from ltigrade.web.api.bodies import Generate, Preview, Solve
from ltigrade.web.limits import Limits
from ltigrade.workflows.check import check_request, from_json, problem_of, to_json
from ltigrade.workflows.generate import generate as draw_requests
from ltigrade.workflows.solve import solution_dict

T = TypeVar("T")


class Malformed(InputError):
    """The body is not JSON."""


class TooMany(InputError):
    """The request asks for more at once than the limits allow."""


def _decode(body: bytes, shape: type[T]) -> T:
    try:
        return msgspec.convert(from_json(body), shape)
    except msgspec.ValidationError as error:
        raise InputError(f"{str(error).replace('`$.', '`')}.") from None
    except ValueError as error:
        raise Malformed(f"The body must be JSON in UTF-8. {error}.") from None
    except RecursionError:
        raise Malformed("The body is nested too deeply.") from None


def check(body: bytes, limits: Limits) -> tuple[str, bool]:
    """The encoded reply, and whether it is one result that finds fault with its request."""
    requests = _decode(body, object)
    if not isinstance(requests, list):
        result = check_request(requests)
        at_fault = result["verdict"] == "error"
        reply = result | {"error": result["feedback"]} if at_fault else result
        return to_json(reply), at_fault
    if len(requests) > limits.batch:
        raise TooMany(f"A batch holds at most {limits.batch:,} requests, and this one has {len(requests):,}.")
    # Stopping short of the deadline keeps the results that are already in hand.
    end = time.monotonic() + 0.75 * limits.seconds
    results = [check_request(one) if time.monotonic() < end else _unchecked(one) for one in requests]
    return to_json(results), False


def _unchecked(request: object) -> dict[str, Any]:
    result = Result("undecided", None, feedback="The batch ran out of time before this one. Send it again.")
    return ({"id": request["id"]} if isinstance(request, dict) and "id" in request else {}) | result.to_dict()


def generate(body: bytes, limits: Limits) -> list[dict[str, Any]]:
    request = _decode(body, Generate)
    if request.count > limits.generated:
        raise InputError(f"count is at most {limits.generated:,} here, not {request.count:,}.")
    # The warnings are of repeats, which the docs allow for.
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        return draw_requests(**msgspec.structs.asdict(request))


def solve(body: bytes) -> dict[str, Any]:
    request = _decode(body, Solve)
    return solution_dict(problem_of(request.type, request.given).solution(request.method))


def preview(body: bytes) -> dict[str, Any]:
    request = _decode(body, Preview)
    options = read_options(request.options)
    posed = problem_of(request.type, request.given, options.ask)
    names = [field.name for field in posed.fields]
    if isinstance(request.answer, str) and names != [ONLY]:
        raise InputError(f"The answer to '{request.type}' is an object with the fields {', '.join(names)}.")
    readings = {}
    for name, text in ({ONLY: request.answer} if isinstance(request.answer, str) else request.answer).items():
        if name not in names:
            raise InputError(f"'{request.type}' has no answer field '{name}'. {did_you_mean(name, names)}")
        readings[name] = answers.preview(posed, name, text, options, Style())
    return readings[ONLY] if isinstance(request.answer, str) else readings

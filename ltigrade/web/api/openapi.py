"""The API's description in OpenAPI 3.1."""

from importlib.metadata import version
from typing import Annotated, Any, get_args

from msgspec import Meta, Struct, field
from msgspec.json import schema_components

from ltigrade.grading.options import Options
from ltigrade.grading.result import LineVerdict, Method, Verdict
from ltigrade.web.api.bodies import Answer, Generate, Givens, Preview, Solve, TypeName
from ltigrade.web.limits import Limits

Schema = dict[str, Any]


class Request(Struct):
    """An answer to check. Other keys are ignored."""

    type: TypeName
    given: Givens
    answer: Answer = ""
    working: Annotated[str, Meta(description="A claim on each line. With it, `answer` may be left out.")] = ""
    id: Any = None
    options: Options = field(default_factory=Options)


def _named(name: str) -> Schema:
    return {"$ref": f"#/components/schemas/{name}"}


def _array(items: Schema, **more: object) -> Schema:
    return {"type": "array", "items": items, **more}


def _object(required: dict[str, Schema], **optional: Schema) -> Schema:
    return {"type": "object", "required": list(required), "properties": required | optional}


def _of(*types: str) -> Schema:
    return {"type": list(types) if len(types) > 1 else types[0]}


_TEXT, _TEXTS = _of("string"), _array(_of("string"))
_REPLIES = {
    "Result": _object(
        {
            "verdict": {"enum": list(get_args(Verdict))},
            "score": _of("number", "null") | {"minimum": 0, "maximum": 1},
            "method": {"enum": [*get_args(Method), None]},
            "read_as": _of("string", "object", "null"),
            "mistakes": _TEXTS,
            "feedback": _TEXT,
        },
        id={"description": "The request's own."},
        working=_array(
            _object(
                {"line": _of("integer"), "verdict": {"enum": list(get_args(LineVerdict))}, "feedback": _TEXT}
            )
        ),
    ),
    "Reading": {
        "oneOf": [
            _object(
                {"readable": {"const": True}, "read_as": _TEXT, "latex": _TEXT, "mathml": _TEXT},
                cells=_of("array", "null") | {"items": _TEXTS, "description": "A matrix's entries, by row."},
            ),
            _object(
                {"readable": {"const": False}, "message": _TEXT, "readings": _TEXTS},
                at=_of("integer", "null") | {"description": "The fault's place, in code points from 0."},
            ),
        ]
    },
    "Solution": _object(
        {
            "type": _TEXT,
            "method": _of("string", "null"),
            "statement": _array(_named("Block")),
            "steps": _array(_object({"title": _TEXT, "blocks": _array(_named("Block"))})),
            "answer": _of("string", "object") | {"description": "The key, in the plain form."},
            "numeric": _of("boolean") | {"description": "Whether the key is rounded."},
        }
    ),
    "Block": {"oneOf": [_object({"text": _TEXT}), _object({"latex": _TEXT, "plain": _TEXT})]},
    "Type": _object(
        {"name": _TEXT, "title": _TEXT, "topic": _TEXT, "methods": _TEXTS, "givens": _array(_named("Given"))}
    ),
    "Given": _object(
        {"name": _TEXT, "kind": _TEXT, "about": _TEXT, "optional": _of("boolean"), "choices": _TEXTS},
        default=_of("string", "null"),
    ),
    "Error": _object({"error": _TEXT}),
}
_REFUSALS = {
    "400": "The body is not JSON.",
    "403": "The server hosts graded work, and runs without --open-solver.",
    "413": "The body or the batch is too large.",
    "422": "The request is at fault, or its work passed the deadline.",
    "429": "Too many requests from this address. See Retry-After.",
    "503": "Other long requests leave no room. See Retry-After.",
}


def _json(schema: Schema) -> Schema:
    return {"content": {"application/json": {"schema": schema}}}


def _operation(name: str, summary: str, reply: Schema, body: Schema | None = None) -> Schema:
    responses = {"200": {"description": "Done.", **_json(reply)}}
    operation = {"operationId": name, "summary": summary, "responses": responses}
    if body is None:
        return {f"/{name}": {"get": operation}}
    responses |= {status: {"description": why, **_json(_named("Error"))} for status, why in _REFUSALS.items()}
    return {f"/{name}": {"post": operation | {"requestBody": {"required": True, **_json(body)}}}}


def description(limits: Limits, base: str) -> Schema:
    _, bodies = schema_components(
        [Request, Generate, Solve, Preview], ref_template="#/components/schemas/{name}"
    )
    request, result, reading = _named("Request"), _named("Result"), _named("Reading")
    return {
        "openapi": "3.1.0",
        "info": {
            "title": "ltigrade",
            "version": version("ltigrade"),
            "description": (
                "Check, draw and solve linear-systems exercises. "
                f"Limits: {limits.body_bytes:,} bytes a body, {limits.batch:,} requests a batch, "
                f"{limits.generated:,} problems a draw, {limits.seconds:g} seconds of work a request, "
                f"and {limits.requests_per_minute:,} requests a minute from one address."
            ),
        },
        "servers": [{"url": base}],
        "paths": {
            **_operation(
                "check",
                "Check one answer, or an array of them in order.",
                {"oneOf": [result, _array(result)]},
                {"oneOf": [request, _array(request, maxItems=limits.batch)]},
            ),
            **_operation(
                "generate", "Draw problems, each with its key.", _array(request), _named("Generate")
            ),
            **_operation("solve", "Work a problem out, step by step.", _named("Solution"), _named("Solve")),
            **_operation(
                "preview",
                "Show how an answer is read, without judging it.",
                {"anyOf": [reading, {"type": "object", "additionalProperties": reading}]},
                _named("Preview"),
            ),
            **_operation("types", "List the problem types.", _array(_named("Type"))),
            **_operation("health", "Say that the server is up.", _object({"status": {"const": "ok"}})),
        },
        "components": {"schemas": bodies | _REPLIES},
    }

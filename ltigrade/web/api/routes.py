"""The JSON API."""

from typing import Any

from flask import Blueprint, Response, request
from werkzeug.exceptions import BadRequest

from ltigrade.problems.core.registry import all_types
from ltigrade.web.api import jobs
from ltigrade.web.api.openapi import description
from ltigrade.web.site import in_worker, require_open_solver, site

blueprint = Blueprint("api", __name__, url_prefix="/api/v1")


def _body() -> bytes:
    """Every route with a body takes the visitor's givens, or hands out keys in bulk."""
    require_open_solver()
    if body := request.get_data():
        return body
    raise BadRequest("The body is empty. It must be JSON.")


@blueprint.post("/check")
def check() -> Response:
    reply, at_fault = in_worker(jobs.check, _body(), site().limits)
    return Response(reply, 422 if at_fault else 200, mimetype="application/json")


@blueprint.post("/generate")
def generate() -> list[dict[str, Any]]:
    return in_worker(jobs.generate, _body(), site().limits)


@blueprint.post("/solve")
def solve() -> dict[str, Any]:
    return in_worker(jobs.solve, _body())


@blueprint.post("/preview")
def preview() -> dict[str, Any]:
    return in_worker(jobs.preview, _body())


@blueprint.get("/types")
def types() -> list[dict[str, Any]]:
    public = ("name", "kind", "about", "default", "optional", "choices")
    return [
        {
            "name": name,
            "title": problem_type.title,
            "topic": problem_type.topic,
            "givens": [{key: getattr(given, key) for key in public} for given in problem_type.takes],
            "methods": problem_type.methods,
        }
        for name, problem_type in all_types().items()
    ]


@blueprint.get("/openapi.json")
def openapi() -> dict[str, Any]:
    return description(site().limits, f"{request.script_root}{blueprint.url_prefix}")


@blueprint.get("/health")
def health() -> dict[str, str]:
    return {"status": "ok"}

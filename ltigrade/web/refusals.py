"""Errors as responses: JSON with a reason for programs and scripts, a page for people."""

from flask import Flask, Response, jsonify, make_response, render_template, request
from werkzeug.exceptions import HTTPException, ServiceUnavailable, default_exceptions

from ltigrade.errors import LtigradeError
from ltigrade.web.api.jobs import Malformed, TooMany
from ltigrade.web.site import site
from ltigrade.web.workers import Busy

_TITLES = {
    403: "Not on this server",
    404: "There is no such page",
    422: "That cannot be done",
    429: "Too many requests",
    500: "Something went wrong",
    503: "The server is busy",
}
_STATUSES: dict[type, int] = {Malformed: 400, TooMany: 413}


def _reason(error: HTTPException) -> str:
    match error.code:
        case 413:
            return f"The body passes the limit of {site().limits.body_bytes:,} bytes."
        case 500:
            return "The fault is in ltigrade, not in what you sent. The server's log has the details."
    return error.description or error.name


def _refuse(error: HTTPException, reason: str | None = None) -> Response:
    status, reason = error.code or 500, reason or _reason(error)
    if request.path.startswith("/api/") or request.accept_mimetypes.best == "application/json":
        response = jsonify(error=reason)
    else:
        title = _TITLES.get(status, error.name)
        response = make_response(render_template("error.html", title=title, reason=reason, status=status))
    response.status_code = status
    response.headers.extend((name, text) for name, text in error.get_headers() if name != "Content-Type")
    return response


def _explain(error: LtigradeError) -> Response:
    if isinstance(error, Busy):
        return _refuse(ServiceUnavailable(retry_after=5), str(error))
    return _refuse(default_exceptions[_STATUSES.get(type(error), 422)](), str(error))


def handle_errors(app: Flask) -> None:
    app.register_error_handler(HTTPException, _refuse)
    app.register_error_handler(LtigradeError, _explain)

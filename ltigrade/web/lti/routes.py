"""The tool as one blueprint: its parts, its headers, and how it refuses."""

import re
from datetime import UTC, datetime

from flask import Blueprint, Response, current_app, g, jsonify, make_response, render_template, request
from markupsafe import Markup, escape
from sqlalchemy.exc import OperationalError
from sqlalchemy.exc import TimeoutError as PoolTimeout
from werkzeug.exceptions import HTTPException

from ltigrade.errors import LtigradeError
from ltigrade.lms.coursework.scores import delivery
from ltigrade.lms.errors import Closed, PlatformFault, Refused
from ltigrade.web.headers import content_security_policy
from ltigrade.web.lti import instructor, launch, setup, student
from ltigrade.web.workers import Busy

blueprint = Blueprint("lti", __name__, url_prefix="/lti")
for part in (launch, setup, student, instructor):
    blueprint.register_blueprint(part.blueprint)

blueprint.add_app_template_filter(delivery)

_STATUSES = {Refused: 403, Closed: 409, PlatformFault: 502, Busy: 503}
_REASONS: dict[int | None, str] = {
    413: "That is too much to send. A bank is a small text file, and its figures may need scaling down.",
    500: "Something went wrong on the server, whose log has the details. Work that was submitted is safe.",
}


@blueprint.app_template_filter()
def moment(seconds: float) -> Markup:
    """In UTC, until the page's script puts it in the reader's own time zone."""
    when = datetime.fromtimestamp(seconds, UTC)
    text = f"{when.day} {when:%b %Y, %H:%M} UTC"
    return Markup('<time datetime="{}">{}</time>').format(when.isoformat(timespec="seconds"), text)


@blueprint.app_template_filter()
def commands(message: str) -> Markup:
    """What a message has in backticks, set as code."""
    return Markup(re.sub("`([^`]+)`", r"<code>\1</code>", str(escape(message))))


@blueprint.after_request
def add_headers(response: Response) -> Response:
    # Each school frames the tool from a domain of its own, which its registration does not name.
    policy = {"frame-ancestors": "*", "form-action": "*" if g.get("posts_to_platform") else "'self'"}
    response.headers["Content-Security-Policy"] = content_security_policy(policy)
    response.headers["Referrer-Policy"] = "strict-origin"
    response.headers["Cache-Control"] = "no-store"
    return response


def _refuse(reason: str, status: int) -> Response:
    if request.accept_mimetypes.best == "application/json":
        return make_response(jsonify(error=reason), status)
    return make_response(render_template("lti/refusal.html", reason=reason), status)


@blueprint.errorhandler(LtigradeError)
def explain(error: LtigradeError) -> Response:
    if request.endpoint == "lti.launch.launch" or isinstance(error, PlatformFault):
        current_app.logger.warning("LTI request refused: %r", str(error))
    return _refuse(str(error), _STATUSES.get(type(error), 400))


@blueprint.errorhandler(HTTPException)
def stay_in_the_tool(error: HTTPException) -> Response:
    """The site's own error page leads to the practice pages."""
    return _refuse(_REASONS.get(error.code) or str(error.description), error.code or 500)


@blueprint.errorhandler(OperationalError)
@blueprint.errorhandler(PoolTimeout)
def wait_for_database(error: Exception) -> Response:
    current_app.logger.error("The database is unavailable: %s", error)
    return _refuse("The server cannot reach its database just now. Try again in a moment.", 503)

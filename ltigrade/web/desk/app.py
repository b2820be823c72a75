"""The desk's application, which answers only to the browser that was given its secret address."""

import secrets
from threading import Lock

from flask import Flask, Response, abort, g, jsonify, make_response, render_template, request
from werkzeug.exceptions import HTTPException, UnprocessableEntity

from ltigrade.errors import LtigradeError
from ltigrade.web.app import bare_app
from ltigrade.web.desk import marking, sorting
from ltigrade.web.desk.seat import Seat
from ltigrade.workflows.desk.desk import Desk
from ltigrade.workflows.desk.pictures import version_of

_BODY_BYTES = 100_000
_ELSEWHERE = "Open the desk by the address that `ltigrade mark` printed. It is another at each start."


def create_desk(desk: Desk, host: str) -> tuple[Flask, str]:
    """The app for `host`, as in 127.0.0.1:8000, and its address."""
    token = secrets.token_urlsafe(24)
    app = bare_app(_BODY_BYTES)
    app.extensions["ltigrade"] = Seat(desk, Lock())
    app.jinja_env.globals.update(version=version_of)
    # Not in a cookie, which a browser would send to every port of this machine.
    for pages in (marking.blueprint, sorting.blueprint):
        app.register_blueprint(pages, url_prefix=f"/{token}")

    @app.before_request
    def admit() -> None:
        is_static = request.path.startswith("/static/")
        g.has_token = secrets.compare_digest(request.path.split("/")[1].encode(), token.encode())
        # A browser names the origin of every post. The host keeps out a name that was pointed at loopback.
        origins = (f"http://{host}", *[None] * (request.method in ("GET", "HEAD")))
        if request.host != host or request.origin not in origins or not (g.has_token or is_static):
            abort(Response(_ELSEWHERE, 403, mimetype="text/plain"))

    @app.after_request
    def keep_private(response: Response) -> Response:
        response.headers.setdefault("Cache-Control", "no-store")
        response.headers["Cross-Origin-Resource-Policy"] = "same-origin"
        response.headers["Cross-Origin-Opener-Policy"] = "same-origin"
        return response

    app.register_error_handler(HTTPException, _refuse)
    app.register_error_handler(LtigradeError, lambda error: _refuse(UnprocessableEntity(str(error))))
    return app, f"http://{host}/{token}/"


def _refuse(error: HTTPException) -> Response:
    reason = error.description or error.name
    if error.code == 500:
        reason = "The fault is in ltigrade. Your earlier marks are saved, and the terminal has the details."
    if not g.get("has_token"):  # the page's links would give it away
        return Response(error.name, error.code, mimetype="text/plain")
    if request.accept_mimetypes.best == "application/json":
        return make_response(jsonify(error=reason), error.code)
    return make_response(render_template("desk/error.html", reason=reason), error.code)

"""The WSGI application: the pages and the JSON API."""

from flask import Flask, Response, request, send_from_directory
from flask.json.provider import DefaultJSONProvider
from werkzeug.exceptions import TooManyRequests

from ltigrade.documents.pages.html import FILTERS
from ltigrade.documents.pages.working import beside_their_text
from ltigrade.exams.bank.bank import bundled_banks
from ltigrade.resources import TEMPLATES
from ltigrade.web import answers, pad
from ltigrade.web.api import routes as api
from ltigrade.web.headers import add_headers, allow_equation_editor
from ltigrade.web.limits import Limits, RateLimiter
from ltigrade.web.practice import pages
from ltigrade.web.refusals import handle_errors
from ltigrade.web.site import Site
from ltigrade.web.workers import JobWorkers

# Windows takes media types from its registry, where these are often missing or wrong.
_MEDIA_TYPES = {"js": "text/javascript", "mjs": "text/javascript", "css": "text/css", "svg": "image/svg+xml"}


class _OrderedJSON(DefaultJSONProvider):
    sort_keys = False


def warm_up() -> None:
    """Load the app, every problem type and every bank, so that no visitor waits for that."""
    bundled_banks()


def bare_app(body_bytes: int) -> Flask:
    """With the templates, the static files and the headers, but no page."""
    app = Flask(__name__, template_folder=TEMPLATES / "html")
    app.json = _OrderedJSON(app)
    app.config.update(MAX_CONTENT_LENGTH=body_bytes, MAX_FORM_MEMORY_SIZE=body_bytes)
    app.jinja_env.trim_blocks = app.jinja_env.lstrip_blocks = True
    app.jinja_env.filters.update(FILTERS)
    app.after_request(add_headers)

    @app.after_request
    def set_media_type(response: Response) -> Response:
        if request.endpoint == "static" and response.status_code == 200:
            response.mimetype = _MEDIA_TYPES.get(request.path.rpartition(".")[2], response.mimetype or "")
        return response

    @app.get("/static/css/<any(math, working):name>.css")
    def shared_styles(name: str) -> Response:
        """Kept with the templates, since reports and notebooks include them too."""
        return send_from_directory(TEMPLATES / "html", f"{name}.css", mimetype="text/css")

    return app


def create_app(
    *, open_solver: bool = True, limits: Limits | None = None, workers: JobWorkers | None = None
) -> Flask:
    """With `open_solver` off, only problems that the site itself draws are checked and solved."""
    limits = limits or Limits()
    app = bare_app(limits.body_bytes)
    app.extensions["ltigrade"] = Site(open_solver, limits, workers or JobWorkers(prepare=warm_up))
    app.jinja_env.filters.update(
        marks=answers.marks, marked_lines=pad.marked_lines, beside_their_text=beside_their_text
    )
    app.jinja_env.globals.update(open_solver=open_solver, allow_equation_editor=allow_equation_editor)

    app.register_blueprint(api.blueprint)
    app.register_blueprint(pages.blueprint)
    handle_errors(app)
    limiter = RateLimiter(limits.requests_per_minute)

    @app.before_request
    def limit_rate() -> None:
        exempt = request.endpoint in ("static", "api.health")
        # Behind a proxy all share one address, and a flood of practice must not shut graded work out.
        graded = "lti" in request.blueprints
        if not exempt and (wait := limiter.wait((request.remote_addr, graded))):
            reason = f"This address has passed the limit of {limits.requests_per_minute:,} requests a minute."
            raise TooManyRequests(reason, retry_after=wait)

    return app

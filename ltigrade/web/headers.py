"""The headers that keep a browser from running or fetching anything but the site's own files."""

from flask import Response, g, request

_POLICY = {
    "default-src": "'none'",
    "script-src": "'self'",
    "style-src": "'self'",
    "font-src": "'self'",
    "img-src": "'self' data:",
    "connect-src": "'self'",
    "base-uri": "'none'",
    "form-action": "'self'",
    "frame-ancestors": "'none'",
}
_YEAR = 365 * 24 * 3600


def allow_equation_editor() -> str:
    """For the template of an answer form to call: MathLive places its glyphs by `style` attributes."""
    g.equation_editor = True
    return ""


def content_security_policy(changes: dict[str, str] | None = None) -> str:
    """The policy for the page just rendered, with some directives replaced."""
    editor = {"style-src-attr": "'unsafe-inline'"} if g.get("equation_editor") else {}
    return "; ".join(f"{name} {sources}" for name, sources in (_POLICY | editor | (changes or {})).items())


def add_headers(response: Response) -> Response:
    """A route that has set one of these keeps its own."""
    response.headers.setdefault("Content-Security-Policy", content_security_policy())
    response.headers.setdefault("X-Content-Type-Options", "nosniff")
    response.headers.setdefault("Referrer-Policy", "same-origin")
    if request.path.startswith("/static/vendor/") and response.status_code == 200:
        response.headers["Cache-Control"] = f"public, max-age={_YEAR}, immutable"  # the path holds a version
    return response

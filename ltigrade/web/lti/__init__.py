"""The LTI 1.3 tool's routes, under `/lti`. This module can be imported without the extra `lms`."""

from pathlib import Path
from typing import TYPE_CHECKING

from flask import Flask

from ltigrade.lms.extra import require_extra

if TYPE_CHECKING:
    from ltigrade.web.lti.tool import Tool


def install(app: Flask, data: Path, public_url: str | None = None) -> "Tool":
    """Add the tool to `app` and start its background work. `public_url` is where browsers reach it."""
    require_extra()
    from ltigrade.web.lti.routes import blueprint
    from ltigrade.web.lti.tool import Tool

    tool = app.extensions["lti"] = Tool(data, public_url, app.extensions["ltigrade"].workers.run)
    app.register_blueprint(blueprint)
    return tool

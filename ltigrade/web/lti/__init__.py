"""The LTI 1.3 tool's routes, under `/lti`. This module can be imported without the extra `lms`."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from flask import Flask
from msgspec.structs import replace

from ltigrade.lms.extra import require_extra

if TYPE_CHECKING:
    from ltigrade.web.lti.tool import Tool


def install(app: Flask, data: Path, public_url: str | None = None) -> "Tool":
    """Add the tool to `app` and start its background work. `public_url` is where browsers reach it."""
    require_extra()
    from ltigrade.lms.coursework.reserved import is_reserved
    from ltigrade.web.lti.routes import blueprint
    from ltigrade.web.lti.tool import Tool

    site = app.extensions["ltigrade"]
    tool = app.extensions["lti"] = Tool(data, public_url, site.workers.run)
    if not site.open_solver:
        app.extensions["ltigrade"] = replace(site, is_reserved=partial(is_reserved, tool.database))
    app.register_blueprint(blueprint)
    return tool

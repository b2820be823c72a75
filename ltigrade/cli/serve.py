"""`ltigrade serve`: the practice site, the JSON API and the LTI tool."""

import signal
from contextlib import ExitStack
from pathlib import Path
from typing import Annotated

import typer
from typer import Option


def serve(
    host: Annotated[
        str, Option(metavar="H", help="The address to listen on. 0.0.0.0 lets other machines in.")
    ] = "127.0.0.1",
    port: Annotated[int, Option(metavar="P", min=0, max=65535, help="0 takes any free port.")] = 8000,
    data: Annotated[
        Path | None,
        Option(metavar="DIR", help="Add the LTI 1.3 tool, with its data in DIR or LTIGRADE_DATABASE_URL."),
    ] = None,
    open_solver: Annotated[
        bool, Option("--open-solver", help="With --data, still check and solve visitors' own problems.")
    ] = False,
    public_url: Annotated[
        str | None,
        Option(metavar="URL", envvar="LTIGRADE_PUBLIC_URL", help="Where browsers reach the LTI tool."),
    ] = None,
) -> None:
    """Serve the practice site, the JSON API and the LTI tool.

    \b
    Examples:
      ltigrade serve --port 8080
      ltigrade serve --data lti --public-url https://ltigrade.example.edu
    """
    from ltigrade.web import server
    from ltigrade.web.app import create_app

    with server.listen(host, port) as listener, ExitStack() as stack:
        app = create_app(open_solver=open_solver or data is None)
        if data is not None:
            from ltigrade.web.lti import install

            # Closing waits for a score that is on its way, which would otherwise be sent again.
            stack.callback(install(app, data, public_url).close)
        # A service manager's stop is a clean one too.
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        typer.echo(f"Serving on {server.address_of(listener)} (Ctrl+C stops it)", err=True)
        server.run(app, listener)


COMMANDS = [serve]

"""The `mark` command."""

import signal
from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer
from typer import Option

from ltigrade.cli.output import next_command
from ltigrade.errors import InputError

_LONGEST_NAME = 60


def mark(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The folder that `ltigrade make` wrote.")],
    marker: Annotated[
        str | None, Option(metavar="NAME", help="Whose marks these are. By default, your login's name.")
    ] = None,
    out: Annotated[
        Path | None, Option(metavar="DIR", help="The folder of results, if you gave `grade` another.")
    ] = None,
    port: Annotated[int, Option(metavar="P", min=0, max=65535, help="0 takes any free port.")] = 0,
    browser: Annotated[bool, Option(help="Open a browser, or only print the address.")] = True,
) -> None:
    """Open the marking desk in your browser.

    It shows scanned pages, written parts and answers that await review. Every key press is saved at once, in
    DIR/marking/. Only this machine can reach the desk.

    \b
    Example:
      ltigrade mark final --marker ana
    """
    import webbrowser
    from threading import Thread

    from ltigrade.web import server
    from ltigrade.web.desk.app import create_desk
    from ltigrade.workflows.desk.desk import Desk

    desk = Desk(folder.parent if folder.is_file() else folder, _name(marker), out)
    with server.listen("127.0.0.1", port) as listener:
        app, address = create_desk(desk, server.address_of(listener).removeprefix("http://"))
        serving = server.server_of(app, listener, threads=4)
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        with suppress(KeyboardInterrupt):
            print(f"The desk is open at {address}")
            print(f"Your marks are saved in {desk.journals.path}. Ctrl+C closes the desk.", flush=True)
            if browser:  # some browsers do not return until they are closed
                Thread(target=webbrowser.open, args=(address,), daemon=True).start()
            serving.run()
    print(f"\nFor the grades, run: {next_command('grade', folder, out)}")


def _name(marker: str | None) -> str:
    from getpass import getuser

    from ltigrade.files.atomic import as_typed

    with suppress(OSError, KeyError):  # a container may have no login
        marker = getuser() if marker is None else marker
    if not 0 < len(name := as_typed(marker or "").strip()) <= _LONGEST_NAME:
        raise InputError(f"Give your name with --marker, in at most {_LONGEST_NAME} characters.")
    return name


COMMANDS = [mark]

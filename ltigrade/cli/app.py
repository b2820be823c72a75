"""The `ltigrade` command: where it starts, and how it ends."""

import os
import sys
from io import TextIOWrapper

from ltigrade.errors import LtigradeError
from ltigrade.parallel import collect_garbage_seldom


def _run(arguments: list[str]) -> None:
    if arguments[:1] == ["check"]:
        from ltigrade.cli.check import check

        check(arguments[1:], prog_name="ltigrade check")
    else:
        from ltigrade.cli.commands import build

        build("".join(arguments[:1]))(arguments, prog_name="ltigrade")


def main() -> None:
    collect_garbage_seldom()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, TextIOWrapper):
            # A file or pipe gets UTF-8 in any locale; a terminal gets what it can show.
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="backslashreplace")
    if isinstance(sys.stdin, TextIOWrapper) and sys.stdin.encoding.lower() in ("ascii", "ansi_x3.4-1968"):
        sys.stdin.reconfigure(encoding="utf-8", errors="replace")
    try:
        _run(sys.argv[1:])
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except (LtigradeError, OSError) as fault:
        path = fault.filename if isinstance(fault, OSError) else None
        print("Error:", f"{path}: {getattr(fault, 'strerror', '')}." if path else fault, file=sys.stderr)
        sys.exit(2)

"""What the commands share for talking to a terminal."""

import re
import shutil
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from ltigrade.progress import watching


def terminal_width() -> int:
    return min(shutil.get_terminal_size().columns, 100)


def columns(rows: Sequence[Sequence[str]]) -> None:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        print("  " + "   ".join(map(str.ljust, row, widths)).rstrip())


def quoted(path: Path) -> str:
    """For a command that is printed to be copied. Double quotation marks suit Windows too."""
    return f'"{path}"' if re.search(r"[\s'&;()]", str(path)) else str(path)


def next_command(name: str, exam: Path, results: Path | None) -> str:
    return f"ltigrade {name} {quoted(exam)}" + (f" --out {quoted(results)}" if results else "")


def warn(messages: Sequence[str]) -> None:
    for message in messages:
        print(f"Warning: {message}", file=sys.stderr)


@contextmanager
def progress_bars(wanted: bool = True) -> Iterator[None]:
    """A bar for each stage, on standard error if that is a terminal."""
    if not (wanted and sys.stderr.isatty()):
        yield
        return
    from rich.console import Console
    from rich.progress import Progress, TaskID

    tasks: dict[str, TaskID] = {}
    # What is printed meanwhile goes above the bars, unless it is bound for a pipe or a file.
    console = Console(stderr=True, soft_wrap=True)
    with Progress(console=console, transient=True, redirect_stdout=sys.stdout.isatty()) as bars:

        def show(stage: str, done: int, total: int) -> None:
            if stage not in tasks:
                tasks[stage] = bars.add_task(stage)
            bars.update(tasks[stage], completed=done, total=total)

        with watching(show):
            yield

"""The settings of the running app, and its way to the workers."""

from collections.abc import Callable
from typing import TypeVar

from flask import abort, current_app
from msgspec import Struct

from ltigrade.web.limits import Limits
from ltigrade.web.workers import JobWorkers

T = TypeVar("T")


class Site(Struct, frozen=True):
    open_solver: bool
    limits: Limits
    workers: JobWorkers
    is_reserved: Callable[[str, dict[str, str]], bool] | None = None  # for graded work, by type and givens


def site() -> Site:
    current: Site = current_app.extensions["ltigrade"]
    return current


def in_worker(function: Callable[..., T], /, *arguments: object) -> T:
    """Run a module's function in a worker process, within the site's deadline. See `JobWorkers.run`."""
    return site().workers.run(function, *arguments, seconds=site().limits.seconds)


def require_open_solver() -> None:
    if not site().open_solver:
        abort(
            403,
            "This server hosts graded work, so it does not check or solve problems of your own. "
            "Its administrator can allow that with --open-solver.",
        )

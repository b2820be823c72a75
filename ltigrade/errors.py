"""The exceptions. An author's fault is kept apart from a student's text and from our own doubt."""


class LtigradeError(Exception):
    """The root of every error raised on purpose. Its message is fit to show to a user."""


class InputError(LtigradeError, ValueError):
    """A request, bank or file is at fault. The message names the place, the cause and the cure."""


class Unreadable(LtigradeError):
    """Text that cannot be read in exactly one way. `at` indexes the text as it was typed."""

    def __init__(self, message: str, at: int | None = None, readings: tuple[str, ...] = ()) -> None:
        super().__init__(message)
        self.at = at
        self.readings = readings


class PastLimit(Unreadable):
    """Going on would pass one of the limits on size or work."""


class Undecided(LtigradeError):
    """Neither equality nor difference can be shown."""


def own_fault(bug: Exception) -> str:
    """The sentence that reports a bug of ours. The `ltigrade` logger gets its traceback, as debug."""
    import logging

    logging.getLogger("ltigrade").debug("fault in the grader", exc_info=bug)
    return f"The grader met a fault of its own ({type(bug).__name__})."

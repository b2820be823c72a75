"""Why the tool turns a request down."""

from ltigrade.errors import LtigradeError


class Refused(LtigradeError):
    """A launch that fails a check, or a visitor who asks for what is not theirs."""


class PlatformFault(LtigradeError):
    """A platform could not be reached, or did not do what was asked. `status` is None without a reply.

    `said` is its reason, in its own words. `throttled` is set if it asks for fewer requests, `stale` if it
    holds a score with a later timestamp, and `no_token` if it refused an access token.
    """

    said = ""
    throttled = stale = no_token = False

    def __init__(self, message: str, status: int | None = None, retry_after: float = 0) -> None:
        super().__init__(message)
        self.status = status
        self.retry_after = retry_after

    @property
    def struggling(self) -> bool:
        """Whether the fault is the whole platform's, and says nothing about what was sent."""
        return self.throttled or self.status in (None, 408, 429, 502, 503, 504)


class Closed(LtigradeError):
    """An answer to a part that takes no more."""

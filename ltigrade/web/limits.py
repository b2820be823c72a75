"""What one client may ask of the server."""

import threading
import time
from collections import Counter
from collections.abc import Callable, Hashable

from msgspec import Struct

from ltigrade.web.workers import DEADLINE


class Limits(Struct, frozen=True):
    body_bytes: int = 2_000_000
    batch: int = 1_000
    generated: int = 100
    # A lecture hall shares one address: 500 students, each with a live preview every second.
    requests_per_minute: int = 30_000
    seconds: float = DEADLINE


class RateLimiter:
    """Counts requests by address, and starts afresh every minute, so that the table stays small."""

    def __init__(self, per_minute: int, clock: Callable[[], float] = time.monotonic) -> None:
        self._allowance = per_minute
        self._clock = clock
        self._lock = threading.Lock()
        self._counts: Counter[Hashable] = Counter()
        self._ends = clock()

    def wait(self, address: Hashable) -> int:
        """Count a request. Gives 0 if it may go ahead, and else the seconds to wait."""
        with self._lock:
            now = self._clock()
            if now >= self._ends:
                self._counts.clear()
                self._ends = now + 60
            self._counts[address] += 1
            return 0 if self._counts[address] <= self._allowance else int(self._ends - now) + 1

"""Sharing pure work among the machine's cores."""

import atexit
import gc
import os
import signal
import time
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from functools import cached_property
from threading import Thread, current_thread, main_thread
from typing import TYPE_CHECKING, TypeVar

if TYPE_CHECKING:
    from loky import ProcessPoolExecutor

Job = TypeVar("Job")
Outcome = TypeVar("Outcome")


def collect_garbage_seldom() -> None:
    """For our own processes. Formulas are many small objects with few cycles, and scanning them is waste."""
    gc.set_threshold(100_000, 2, 20)
    atexit.register(gc.freeze)  # the last collection would take a tenth of a cold check


def _start_worker(parent: int) -> None:
    """Interrupts are left to the parent."""
    collect_garbage_seldom()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if os.name == "posix":  # on Windows, a launcher may stand between the two
        Thread(target=_end_with, args=(parent,), daemon=True).start()


def _end_with(parent: int) -> None:
    """A parent that is killed cannot stop its workers, which would wait for jobs for ever."""
    while os.getppid() == parent:
        time.sleep(0.5)
    os._exit(1)


@contextmanager
def _interrupts_ignored() -> Iterator[None]:
    """Workers started meanwhile inherit this, so Ctrl-C during their start-up prints no traceback."""
    if current_thread() is not main_thread():
        yield
        return
    handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)


class Workers:
    """Processes that start when they are first needed, and serve until `close`. Each takes up to 150 MB.

    They are loky's. Those of `multiprocessing` would run the caller's script again, unless it has a
    `__main__` guard.
    """

    def __init__(self, most: int = 1) -> None:
        self._most = most
        self._pool: ProcessPoolExecutor | None = None

    @cached_property
    def count(self) -> int:
        """With 1, this process does the work."""
        if self._most <= 1:
            return 1
        import loky  # slow to import

        return int(min(loky.cpu_count(), self._most))

    def map(self, work: Callable[[Job], Outcome], jobs: Sequence[Job]) -> Generator[Outcome, None, None]:
        """The outcomes in order. A single job is done in this process."""
        if len(jobs) < 2 or (pool := self._started()) is None:
            yield from map(work, jobs)
            return
        futures = []
        try:
            with _interrupts_ignored():
                futures = [pool.submit(work, job) for job in jobs][::-1]
            while futures:
                yield futures.pop().result()
        finally:
            if futures:  # after a failure, nobody waits for the other jobs
                self.close(at_once=True)

    def close(self, at_once: bool = False) -> None:
        if self._pool:
            self._pool.shutdown(kill_workers=at_once)
        self._pool = None

    def _started(self) -> "ProcessPoolExecutor | None":
        if self._pool is None and self.count > 1:
            import loky

            with suppress(OSError, NotImplementedError):  # the system has no semaphores
                self._pool = loky.ProcessPoolExecutor(
                    self.count, initializer=_start_worker, initargs=(os.getpid(),)
                )
        return self._pool


def in_parallel(
    work: Callable[[Job], Outcome], jobs: Sequence[Job], most_workers: int | None = 4
) -> Generator[Outcome, None, None]:
    """`map` over workers of its own. A job should take a second or so; a few run in this process.

    With no `most_workers`, there is one for every core.
    """
    with closing(Workers(min(len(jobs), most_workers or len(jobs)) if len(jobs) > 3 else 1)) as workers:
        yield from workers.map(work, jobs)

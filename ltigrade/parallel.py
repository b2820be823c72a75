"""Sharing pure work among the machine's cores."""

import atexit
import gc
import signal
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import contextmanager
from threading import current_thread, main_thread
from typing import TypeVar

Job = TypeVar("Job")
Outcome = TypeVar("Outcome")


def collect_garbage_seldom() -> None:
    """For our own processes. Formulas are many small objects with few cycles, and scanning them is waste."""
    gc.set_threshold(100_000, 2, 20)
    atexit.register(gc.freeze)  # the last collection would take a tenth of a cold check


def _start_worker() -> None:
    """Interrupts are left to the parent."""
    collect_garbage_seldom()
    signal.signal(signal.SIGINT, signal.SIG_IGN)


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


def in_parallel(
    work: Callable[[Job], Outcome], jobs: Sequence[Job], most_workers: int | None = 4
) -> Generator[Outcome, None, None]:
    """`map`, in order, over worker processes. A job should take a second or so; a few run in this process.

    Each worker takes up to 100 MB, hence `most_workers`; None allows one for every core.
    The workers are loky's. Those of `multiprocessing` would run the caller's script again, unless it has a
    `__main__` guard.
    """
    pool = None
    if len(jobs) > 3:
        import loky  # slow to import

        try:
            if (workers := min(loky.cpu_count(), len(jobs), most_workers or len(jobs))) > 1:
                pool = loky.ProcessPoolExecutor(workers, initializer=_start_worker)
        except (OSError, NotImplementedError):  # the system has no semaphores
            pass
    if pool is None:
        yield from map(work, jobs)
        return
    futures = []
    try:
        with _interrupts_ignored():
            futures = [pool.submit(work, job) for job in jobs][::-1]
        while futures:
            yield futures.pop().result()
    finally:
        pool.shutdown(kill_workers=bool(futures))  # after a failure, nobody waits for the other jobs

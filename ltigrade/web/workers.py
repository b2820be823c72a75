"""Worker processes, for work that may run long. A thread cannot be stopped, but a process can.

Only a few jobs start at once, one for each core. A job that turns out to be slow gives up its place
and goes on in overtime, so it holds up the queue for a moment at most.
"""

import multiprocessing
import os
import signal
import threading
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection
from typing import Any, TypeAlias, TypeVar

from ltigrade.errors import LtigradeError

T = TypeVar("T")
Preparation: TypeAlias = Callable[[], object] | None

DEADLINE = 20.0  # seconds that a job may run
_PROMPT = 0.2  # after this long a job moves into overtime
_GRACE = 3.0  # after this long a job that finds overtime full is stopped
_WAIT = 60.0  # for a place, or for a process to start


class Overdue(LtigradeError):
    """The job passed its deadline, and was stopped."""


class Busy(LtigradeError):
    """Other jobs left no room for this one. It may well succeed later."""

    def __init__(self, message: str = "The server is busy. Try again in a few seconds.") -> None:
        super().__init__(message)


class _Worker:
    def __init__(self, prepare: Preparation) -> None:
        context = multiprocessing.get_context("spawn")  # forking a threaded server is unsafe
        self.pipe, far_end = context.Pipe()
        self.process = context.Process(target=_work, args=(far_end, prepare), daemon=True)
        self.process.start()
        self._ready = False
        far_end.close()

    def send(self, job: object) -> None:
        """Start-up is waited for here, so that it does not count against the job."""
        if not self._ready:
            if not self.pipe.poll(_WAIT):
                raise Busy
            self._ready = self.pipe.recv()
        self.pipe.send(job)

    def stop(self) -> None:
        self.process.kill()
        self.process.join()
        self.pipe.close()


class JobWorkers:
    """A pool that any thread may use. Processes start when first needed, and first call `prepare`."""

    def __init__(self, places: int | None = None, overtime: int = 6, prepare: Preparation = None) -> None:
        self._size = places or min(max(os.cpu_count() or 2, 2), 8)
        self._places = threading.BoundedSemaphore(self._size)
        self._overtime = threading.BoundedSemaphore(overtime)
        self._prepare = prepare
        self._lock = threading.Lock()
        self._idle: list[_Worker] = []
        self._closed = False

    def start(self) -> None:
        """Have processes ready for the first jobs, with one to spare."""
        for _ in range(self._size + 1):
            self._rest(_Worker(self._prepare))

    def run(self, function: Callable[..., T], /, *arguments: object, seconds: float = DEADLINE) -> T:
        """Call a module's function in a worker. Its arguments and its result must pickle.

        Raises `Overdue`, `Busy`, or the `LtigradeError` that the function raised.
        """
        if not self._places.acquire(timeout=_WAIT):
            raise Busy
        held, worker = self._places, None
        try:
            worker = self._hire()
            worker.send((function, arguments))
            started = time.monotonic()
            while not worker.pipe.poll(min(_PROMPT, seconds)):
                elapsed = time.monotonic() - started
                if elapsed >= seconds:
                    raise Overdue(
                        f"This passes the limit of {seconds:g} seconds of work. Try a smaller problem."
                    )
                if held is self._places and self._overtime.acquire(blocking=False):
                    self._places.release()
                    held = self._overtime
                elif held is self._places and elapsed >= _GRACE:
                    raise Busy
            outcome: T | Exception = worker.pipe.recv()
        except BaseException:
            if worker:
                worker.stop()
            raise
        else:
            self._rest(worker)
        finally:
            held.release()
        if isinstance(outcome, Exception):
            raise outcome
        return outcome

    def close(self) -> None:
        with self._lock:
            self._closed, idle, self._idle = True, self._idle, []
        for worker in idle:
            worker.stop()

    def _hire(self) -> _Worker:
        """The one that worked last, whose caches are the warmest."""
        with self._lock:
            while self._idle:
                worker = self._idle.pop()
                if worker.process.is_alive():
                    return worker
                worker.stop()
        return _Worker(self._prepare)

    def _rest(self, worker: _Worker) -> None:
        with self._lock:
            if not self._closed:
                self._idle.append(worker)
                return
        worker.stop()


def _work(pipe: Connection, prepare: Preparation) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the server, which then stops us
    threading.Thread(target=_leave_with_parent, daemon=True).start()
    if prepare:
        prepare()
    with suppress(EOFError, OSError):
        pipe.send(True)
        while True:
            pipe.send(_outcome(*pipe.recv()))


def _outcome(function: Callable[..., Any], arguments: tuple[object, ...]) -> Any:
    try:
        return function(*arguments)
    except LtigradeError as error:
        return error
    except Exception:  # a bug, whose traceback would not survive pickling
        return RuntimeError(f"A job failed in a worker.\n{traceback.format_exc()}")


def _leave_with_parent() -> None:
    """A server that is killed outright leaves no job running."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)

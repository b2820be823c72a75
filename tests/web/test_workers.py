import math
import multiprocessing
import os
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager

import pytest

from ltigrade.errors import Unreadable
from ltigrade.web import workers
from ltigrade.web.workers import Busy, JobWorkers, Overdue
from tests.web import jobs


@pytest.fixture
def pool():
    with closing(JobWorkers(places=1, overtime=1)) as pool:
        yield pool


@contextmanager
def long_job(pool, folder):
    started, release = folder / "started", folder / "release"
    with ThreadPoolExecutor() as threads:
        job = threads.submit(pool.run, jobs.wait_for, started, release, seconds=120)
        while not (started.exists() or job.done()):
            time.sleep(0.01)
        try:
            yield job
        finally:
            release.touch()


def test_a_deadline_ends_the_process_even_inside_a_library(pool):
    worker = pool.run(os.getpid)
    with pytest.raises(Overdue, match=r"0\.3 seconds"):
        pool.run(math.factorial, 10**8, seconds=0.3)
    assert worker not in [child.pid for child in multiprocessing.active_children()]
    assert pool.run(abs, -2) == 2


def test_a_long_job_does_not_hold_up_a_short_one(pool, tmp_path):
    with long_job(pool, tmp_path) as job:
        other = pool.run(os.getpid)
        assert not job.done()
    assert job.result() != other


def test_more_long_jobs_than_overtime_holds_are_turned_away(pool, tmp_path, monkeypatch):
    monkeypatch.setattr(workers, "_GRACE", 1.0)
    with long_job(pool, tmp_path):
        with pytest.raises(Busy):
            pool.run(time.sleep, 100)
        assert pool.run(abs, -2) == 2


def test_errors_come_back_whole_and_the_worker_stays(pool):
    worker = pool.run(os.getpid)
    with pytest.raises(Unreadable, match="No") as refusal:
        pool.run(jobs.refuse)
    assert refusal.value.at == 3
    with pytest.raises(RuntimeError, match="ZeroDivisionError"):
        pool.run(divmod, 1, 0)
    assert pool.run(os.getpid) == worker


def test_a_worker_that_dies_is_replaced(pool):
    with pytest.raises((EOFError, OSError)):
        pool.run(os._exit, 1)
    assert pool.run(abs, -2) == 2

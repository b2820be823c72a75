"""Work for the workers, which must be able to import it."""

import os
import time

from ltigrade.errors import Unreadable


def wait_for(started, release):
    started.touch()
    while not release.exists():
        time.sleep(0.01)
    return os.getpid()


def refuse():
    raise Unreadable("No.", 3)

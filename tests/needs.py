"""Outside programs that some tests need."""

import os

import pytest


def require(condition, reason):
    """Skip on a user's machine, but fail in CI, where everything must run."""
    if not condition:
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(reason)

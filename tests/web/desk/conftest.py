from tests.scans.conftest import _made, home  # noqa: F401

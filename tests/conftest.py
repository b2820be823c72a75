import shutil

import pytest
from hypothesis import settings

from tests.needs import require

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.hookimpl(tryfirst=True)  # before -m chooses
def pytest_collection_modifyitems(items):
    for item in items:
        if "browser" in item.fixturenames and not item.get_closest_marker("quick"):
            item.add_marker(pytest.mark.slow)


@pytest.fixture(scope="session")
def browser():
    """The machine's own Chromium, headless."""
    from playwright.sync_api import sync_playwright

    path = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    require(path, "needs Chromium")
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=path)
        yield chromium
        chromium.close()


@pytest.fixture(autouse=True)
def no_swallowed_bug(request, caplog):
    """The grader turns its own bugs into `undecided`, or drops a diagnosis. No test may meet one unasked."""
    caplog.set_level("DEBUG", logger="ltigrade")
    yield
    faults = [record for record in caplog.get_records("call") if record.msg == "fault in the grader"]
    if faults and not request.node.get_closest_marker("meets_a_bug"):
        raise faults[0].exc_info[1]

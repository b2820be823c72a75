import pytest

from ltigrade.web.app import create_app
from tests.web.serving import WORKERS, serving
from tests.web.visitor import Visitor


@pytest.fixture(scope="session")
def site_workers():
    return WORKERS


@pytest.fixture(scope="session")
def site_app(site_workers):
    return create_app(workers=site_workers)


@pytest.fixture
def client(site_app):
    return site_app.test_client()


@pytest.fixture(scope="session")
def site_url(site_app):
    with serving(site_app) as port:
        yield f"http://127.0.0.1:{port}"


@pytest.fixture
def visitor(request, browser, site_url):
    """At a desktop, unless the test is parametrised with another device."""
    visiting = Visitor(browser, site_url, getattr(request, "param", "desktop"))
    yield visiting
    visiting.page.context.close()
    assert visiting.complaints == []

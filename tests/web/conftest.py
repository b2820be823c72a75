import threading

import pytest
from werkzeug.serving import make_server

from ltigrade.web.app import create_app
from ltigrade.web.workers import Workers
from tests.web.visitor import Visitor


@pytest.fixture(scope="session")
def site_workers():
    pool = Workers(places=1)
    yield pool
    pool.close()


@pytest.fixture(scope="session")
def site_app(site_workers):
    return create_app(workers=site_workers)


@pytest.fixture
def client(site_app):
    return site_app.test_client()


@pytest.fixture(scope="session")
def site_url(site_app):
    server = make_server("127.0.0.1", 0, site_app, threaded=True)
    threading.Thread(target=server.serve_forever, daemon=True).start()
    yield f"http://127.0.0.1:{server.port}"
    server.shutdown()


@pytest.fixture
def visitor(request, browser, site_url):
    """At a desktop, unless the test is parametrised with another device."""
    visiting = Visitor(browser, site_url, getattr(request, "param", "desktop"))
    yield visiting
    visiting.page.context.close()
    assert visiting.complaints == []

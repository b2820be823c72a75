import json
import socket
import subprocess
import sys
from contextlib import contextmanager
from http.client import HTTPConnection

import pytest

COMMAND = [sys.executable, "-c", "from ltigrade.cli.app import main; main()", "serve"]
REQUEST = json.dumps({"type": "determinant", "given": {"A": "[1 2; 3 4]"}, "answer": "-2"})


@contextmanager
def serving(*arguments):
    with subprocess.Popen(
        [*COMMAND, "--port", "0", *arguments], stderr=subprocess.PIPE, encoding="utf-8"
    ) as server:
        try:
            greeting = next(line for line in server.stderr if line.startswith("Serving on"))
            host, port = greeting.split()[2].removeprefix("http://").split(":")
            assert host == "127.0.0.1"
            yield HTTPConnection(host, int(port), timeout=120)
        finally:
            server.terminate()
        assert "Traceback" not in server.stderr.read()
    assert server.returncode == 0 or sys.platform == "win32"


@pytest.mark.parametrize(
    ("flags", "status"),
    [
        pytest.param((), 200, marks=pytest.mark.slow),
        (("--data",), 403),
        pytest.param(("--open-solver", "--data"), 200, marks=pytest.mark.slow),
    ],
)
def test_hosting_graded_work_closes_the_solver(flags, status, tmp_path):
    with serving(*flags, *[str(tmp_path)] * bool(flags)) as connection:
        connection.request("POST", "/api/v1/check", REQUEST)
        response = connection.getresponse()
        assert (response.status, json.load(response).get("verdict")) == (
            status,
            "correct" if status == 200 else None,
        )
        connection.request("GET", "/lti/jwks")
        assert connection.getresponse().status == (200 if flags else 404)
        connection.close()


def test_a_port_in_use_is_explained():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = str(taken.getsockname()[1])
        run = subprocess.run([*COMMAND, "--port", port], capture_output=True, encoding="utf-8", timeout=120)
    assert run.returncode == 2
    assert f"Cannot listen on 127.0.0.1:{port}" in run.stderr
    assert "Traceback" not in run.stderr

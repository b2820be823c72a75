import socket
import threading
from contextlib import contextmanager, suppress
from itertools import chain, repeat

import pytest

from ltigrade.lms.errors import PlatformFault
from ltigrade.lms.lti import transport
from ltigrade.lms.lti.transport import fetch_json

OK = b"HTTP/1.1 200 OK\r\n"


@contextmanager
def platform(pieces, pause):
    """The URL of a server that answers one request, a piece at a time."""
    over = threading.Event()

    def answer(listener):
        with listener.accept()[0] as connection, suppress(OSError):
            connection.recv(4096)
            for piece in pieces:
                connection.sendall(piece)
                if over.wait(pause):
                    return

    with socket.create_server(("127.0.0.1", 0)) as listener:
        threading.Thread(target=answer, args=(listener,), daemon=True).start()
        try:
            yield f"http://127.0.0.1:{listener.getsockname()[1]}"
        finally:
            over.set()


@pytest.mark.parametrize(
    "start",
    [OK + b"X-Slow:", OK + b"\r\n", OK + b"Content-Length: 9000\r\n\r\n"],
    ids=["head", "open", "body"],
)
def test_a_dripping_reply_passes_the_deadline(start, monkeypatch):
    monkeypatch.setattr(transport, "REPLY_SECONDS", 0.2)
    with (
        platform(chain([start], repeat(b" ", 500)), 0.01) as url,
        pytest.raises(PlatformFault, match="in time"),
    ):
        fetch_json(url)


def test_a_reply_may_come_in_pieces_but_not_without_end():
    with platform([OK, b"\r\n{", b'"a": 1}'], 0.01) as url:
        assert fetch_json(url) == {"a": 1}
    flood = [OK + b"\r\n{}", b" " * transport.REPLY_BYTES]
    with platform(flood, 0) as url, pytest.raises(PlatformFault, match="not what LTI prescribes"):
        fetch_json(url)

import socket
from concurrent.futures import ThreadPoolExecutor

from waitress.adjustments import Adjustments

from ltigrade.web.server import _Channel


def test_the_loop_leaves_a_connection_alone_while_a_thread_sends_on_it():
    near, far = socket.socketpair()
    with near, far, ThreadPoolExecutor(1) as loop:
        server = type("Server", (), {"active_channels": {}})
        channel = _Channel(server, near, None, Adjustments(), map={})
        assert not channel.writable()
        channel.total_outbufs_len = 1
        with channel.outbuf_lock:
            assert not loop.submit(channel.writable).result()
        assert loop.submit(channel.writable).result()

"""Running the app on waitress."""

import logging
import socket
import sys
from contextlib import suppress

from flask import Flask
from waitress.channel import HTTPChannel
from waitress.server import BaseWSGIServer, MultiSocketServer, create_server

from ltigrade.errors import InputError
from ltigrade.web.app import warm_up
from ltigrade.web.site import Site

_THREADS = 48  # they mostly wait, for a worker or for a database
# Within select()'s 512 sockets on Windows, and the usual 1,024 open files elsewhere.
_CONNECTIONS = 450 if sys.platform == "win32" else 900


class _Channel(HTTPChannel):
    """Waitress polls a connection for writing while a thread is still sending on it.

    Its loop then spins and starves those threads, which under load cuts throughput tenfold.
    A thread that leaves anything unsent wakes the loop when it has finished.
    """

    def writable(self) -> bool:
        if not super().writable():
            return False
        if free := self.outbuf_lock.acquire(blocking=False):
            self.outbuf_lock.release()
        return free


def listen(host: str, port: int) -> socket.socket:
    try:
        family, *_, address = socket.getaddrinfo(host.strip("[]"), port, type=socket.SOCK_STREAM)[0]
        return socket.create_server(address, family=family, backlog=1024)
    except (OSError, UnicodeError) as error:
        cause = (getattr(error, "strerror", None) or str(error)).partition(" (")[0]
        raise InputError(
            f"Cannot listen on {host}:{port}: {cause}. Choose another --port or --host."
        ) from None


def address_of(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    return f"http://{f'[{host}]' if ':' in host else host}:{port}"


def server_of(
    app: Flask, listener: socket.socket, threads: int = _THREADS
) -> BaseWSGIServer | MultiSocketServer:
    # A queue is normal when a class starts at once.
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    server = create_server(
        app,
        sockets=[listener],
        threads=threads,
        connection_limit=_CONNECTIONS,
        asyncore_use_poll=True,
        ident="ltigrade",
        # Below this, the app refuses and gives its reason.
        max_request_body_size=16 * app.config["MAX_CONTENT_LENGTH"],
    )
    if isinstance(server, BaseWSGIServer):  # as it is for one socket
        server.channel_class = _Channel
    return server


def run(app: Flask, listener: socket.socket) -> None:
    """Serve until interrupted."""
    site: Site = app.extensions["ltigrade"]
    server = server_of(app, listener)
    try:
        with suppress(KeyboardInterrupt):
            site.workers.start()
            warm_up()
            server.run()
    finally:
        site.workers.close()

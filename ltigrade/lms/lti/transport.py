"""Requests to a platform, which end in bounded time and fail with one exception."""

import http.client
import io
import socket
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from email.utils import parsedate_to_datetime
from functools import cache
from typing import Any
from urllib.parse import urlsplit

import requests
from pylti1p3.exception import LtiException, LtiServiceException
from requests.adapters import HTTPAdapter
from urllib3.exceptions import ReadTimeoutError

from ltigrade.lms.errors import PlatformFault

CONNECT_SECONDS = 5.0
REPLY_SECONDS = 20.0  # for the whole reply
REPLY_BYTES = 1_000_000


class _BoundedStream(io.RawIOBase):
    """A socket's own time-out starts again with every byte, so a dripping reply would never pass it."""

    def __init__(self, connection: socket.socket) -> None:
        self._connection, self._stream = connection, connection.makefile("rb", buffering=0)
        self._deadline, self._room = time.monotonic() + REPLY_SECONDS, REPLY_BYTES

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        seconds = self._deadline - time.monotonic()
        if seconds <= 0:
            raise TimeoutError
        self._connection.settimeout(seconds)
        count = self._stream.readinto(buffer) or 0
        self._room -= count
        if self._room < 0:
            raise LtiException("The reply is too long.")
        return count

    def close(self) -> None:
        self._stream.close()
        super().close()


class _BoundedReply(http.client.HTTPResponse):
    def __init__(self, connection: socket.socket, *arguments: Any, **options: Any) -> None:
        super().__init__(connection, *arguments, **options)
        with self.fp:
            self.fp = io.BufferedReader(_BoundedStream(connection))


@cache
def _bounded(connection_class: type) -> type:
    return type(connection_class.__name__, (connection_class,), {"response_class": _BoundedReply})


class _BoundedAdapter(HTTPAdapter):
    def get_connection_with_tls_context(self, *arguments: Any, **options: Any) -> Any:
        pool: Any = super().get_connection_with_tls_context(*arguments, **options)
        pool.ConnectionCls = _bounded(type(pool).ConnectionCls)
        return pool


class Http(requests.Session):
    """A redirect is a failure: following one turns a POST into a GET that succeeds."""

    def __init__(self) -> None:
        super().__init__()
        self.headers.update({"User-Agent": "ltigrade", "Accept-Encoding": "identity"})
        for scheme in ("http://", "https://"):
            self.mount(scheme, _BoundedAdapter())

    def request(self, *arguments: Any, **options: Any) -> requests.Response:
        options.update(timeout=CONNECT_SECONDS, allow_redirects=False)
        response = super().request(*arguments, **options)
        if response.status_code >= 300:
            raise LtiServiceException("Refused.", response)
        return response


@contextmanager
def asking(url: str) -> Iterator[None]:
    """Turn whatever goes wrong in an exchange with a platform into a `PlatformFault`."""
    host = urlsplit(url).netloc
    try:
        yield
    except LtiServiceException as error:
        raise _refusal(host, error.response) from error
    except requests.exceptions.SSLError as error:
        raise PlatformFault(f"The TLS certificate of {host} could not be verified.") from error
    except (LtiException, AssertionError, AttributeError, LookupError, TypeError, ValueError) as error:
        raise PlatformFault(f"The reply of {host} is not what LTI prescribes.") from error
    except requests.RequestException as error:
        # A time-out within the body is reported as a broken connection.
        late = isinstance(error, requests.Timeout) or isinstance(error.__context__, ReadTimeoutError)
        trouble = "did not answer in time" if late else "could not be reached"
        raise PlatformFault(f"{host} {trouble}.") from error


def _refusal(host: str, reply: requests.Response) -> PlatformFault:
    """Older Canvas throttles with 403, and refuses an old timestamp with 400. Only its words tell."""
    status, said = reply.status_code, _reason(reply)
    message = f"{host} answered {status}: {said}" if said else f"{host} answered {status}."
    fault = PlatformFault(message, status, _retry_after(reply))
    fault.said = said
    fault.throttled = status == 403 and "rate limit" in said.lower()
    fault.stale = status == 409 or (status == 400 and "timestamp" in said.lower())
    return fault


def _reason(reply: requests.Response) -> str:
    """Canvas gives its reason in JSON, and Moodle mostly as the status phrase, with `[]` for a body."""
    try:
        text = _message(reply.json())
    except (ValueError, RecursionError):
        text = "" if reply.text.lstrip().startswith("<") else reply.text.strip()
    return " ".join((text or reply.reason or "")[:300].split()).encode(errors="replace").decode()


def _message(body: object) -> str:
    if isinstance(body, dict):
        body = [body.get(name) for name in ("errors", "message", "reason", "error", "error_description")]
    if isinstance(body, list):
        return ": ".join(filter(None, map(_message, body)))
    return body if isinstance(body, str) else ""


def _retry_after(reply: requests.Response) -> float:
    header = reply.headers.get("Retry-After", "").strip()
    with suppress(ValueError, OverflowError):
        return float(header) if header.isdigit() else parsedate_to_datetime(header).timestamp() - time.time()
    return 0


def fetch_json(url: str, bearer: str | None = None) -> dict[str, Any]:
    headers = {"Accept": "application/json"} | ({"Authorization": f"Bearer {bearer}"} if bearer else {})
    with asking(url), Http() as http:
        return {**http.get(url, headers=headers).json()}

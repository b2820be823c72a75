"""Load on the JSON API: 200 clients at once, against a server of our own on loopback.

python benchmarks/api.py [--clients 200] [--requests 25]

Each client keeps one connection and posts one answer after another, half of them wrong. A request fails
unless it gets status 200 and the verdict that is due. The clients share the machine with the server.
"""

import argparse
import json
import os
import re
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from http.client import HTTPConnection, HTTPException

from ltigrade.workflows.generate import generate

TYPES = ("expm", "matrix_power", "state_response")
LONGEST = 120  # seconds, after which what is left counts as failed


def workload() -> list[tuple[str, bool]]:
    """Request bodies, each with whether it is right. Twice a key is wrong, since no key here is zero."""
    requests = [request for name in TYPES for request in generate(name, count=50, seed="api")]
    doubled = [request | {"answer": f"2*{request['answer']}"} for request in requests]
    return [
        (json.dumps(request), request is right)
        for right, wrong in zip(requests, doubled, strict=True)
        for request in (right, wrong)
    ]


def post(connection: HTTPConnection, body: str, right: bool) -> bool:
    try:
        connection.request("POST", "/api/v1/check", body, {"Content-Type": "application/json"})
        response = connection.getresponse()
        verdict = json.load(response).get("verdict")
    except (OSError, HTTPException, ValueError):
        connection.close()
        return False
    return response.status == 200 and verdict in (("correct",) if right else ("partial", "incorrect"))


def load(port: int, clients: int, each: int) -> tuple[list[float], float]:
    """The times of the requests that succeeded, and the time of the whole run."""
    work, together = workload(), threading.Barrier(clients)
    started = time.perf_counter()

    def client(number: int) -> list[float]:
        connection, times = HTTPConnection("127.0.0.1", port, timeout=30), []
        together.wait()
        for index in range(number * each, (number + 1) * each):
            sent = time.perf_counter()
            if sent - started < LONGEST and post(connection, *work[index % len(work)]):
                times.append(time.perf_counter() - sent)
        connection.close()
        return times

    with ThreadPoolExecutor(clients) as threads:
        times = sorted(one for times in threads.map(client, range(clients)) for one in times)
    return times, time.perf_counter() - started


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--clients", type=int, default=200)
    parser.add_argument("--requests", type=int, default=25, help="from each client")
    settings = parser.parse_args()
    command = [sys.executable, "-c", "from ltigrade.cli.app import main; main()", "serve", "--port", "0"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, encoding="utf-8") as server:
        try:
            greeting = server.stderr.readline()
            if not (address := re.search(r"127\.0\.0\.1:(\d+)", greeting)):
                sys.exit(f"The server did not start: {greeting}{server.stderr.read()}")
            threading.Thread(target=sys.stderr.writelines, args=(server.stderr,), daemon=True).start()
            times, elapsed = load(int(address[1]), settings.clients, settings.requests)
        finally:
            server.terminate()
    total = settings.clients * settings.requests
    print(f"{settings.clients} clients, {total:,} requests, {os.cpu_count()} cores")
    print(f"failed           {total - len(times):,}")
    print(f"throughput       {len(times) / elapsed:,.0f} requests a second")
    for name, share in (("median", 0.5), ("99th percentile", 0.99)) if times else ():
        print(f"{name:<17}{1000 * times[int(share * (len(times) - 1))]:,.0f} ms")
    return int(len(times) < total)


if __name__ == "__main__":
    sys.exit(main())

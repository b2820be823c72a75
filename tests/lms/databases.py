"""Throwaway databases: SQLite files, and a PostgreSQL cluster of the tests' own on loopback."""

import atexit
import os
import secrets
import shutil
import socket
import subprocess
import tempfile
from functools import cache
from pathlib import Path

import psycopg

from tests.needs import require

BACKENDS = ["sqlite", "postgresql"]


def free_port():
    with socket.socket() as listener:
        listener.bind(("127.0.0.1", 0))
        return listener.getsockname()[1]


@cache
def _cluster():
    # Debian keeps the server's programs off the PATH.
    initdb = shutil.which("initdb") or max(Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=None)
    require(initdb, "needs PostgreSQL's server programs")
    folder, port, password = Path(tempfile.mkdtemp(prefix="ltigrade-pg-")), free_port(), secrets.token_hex(12)
    (folder / "password").write_text(password, encoding="ascii")
    user = "postgres" if hasattr(os, "geteuid") and os.geteuid() == 0 else None  # it will not run as root
    if user:
        shutil.chown(folder, user)

    def run(program, *arguments):
        command = [Path(initdb).with_name(program), "-D", "data", *arguments]
        subprocess.run(command, cwd=folder, user=user, check=True, stdout=subprocess.DEVNULL)

    atexit.register(shutil.rmtree, folder)
    run(
        "initdb",
        "-U",
        "tests",
        "-A",
        "password",
        "--pwfile=password",
        "-E",
        "UTF8",
        "--no-locale",
        "--no-sync",
    )
    settings = f"-c listen_addresses=127.0.0.1 -c port={port} -c unix_socket_directories="
    run("pg_ctl", "start", "-w", "-l", "log", "-o", settings)
    atexit.register(run, "pg_ctl", "stop", "-m", "immediate")
    return f"postgresql://tests:{password}@127.0.0.1:{port}"


def new_database_url(backend, folder):
    if backend == "sqlite":
        return f"sqlite:///{folder / 'ltigrade.sqlite3'}"
    name = f"test_{secrets.token_hex(4)}"
    with psycopg.connect(f"{_cluster()}/postgres", autocommit=True) as connection:
        connection.execute(f"CREATE DATABASE {name}")
    return f"{_cluster()}/{name}"

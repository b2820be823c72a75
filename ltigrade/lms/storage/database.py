"""The connection to SQLite or PostgreSQL, brought up to the current schema when it is opened."""

import os
import sqlite3
import time
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path

from alembic import command
from alembic.config import Config
from alembic.util import CommandError
from sqlalchemy import URL, Connection, Engine, create_engine, event, make_url, text
from sqlalchemy.exc import ArgumentError, DBAPIError
from sqlalchemy.orm import Session

from ltigrade.errors import InputError
from ltigrade.lms.storage.keys import ensure_keys

FILE_NAME = "ltigrade.sqlite3"
URL_VARIABLE = "LTIGRADE_DATABASE_URL"
_PATIENCE = 30  # seconds to wait for a lock
_SCHEMA_LOCK = 0x6C7469


class Database:
    def __init__(self, url: URL) -> None:
        self.engine = _sqlite_engine(url) if url.get_backend_name() == "sqlite" else _postgresql_engine(url)
        self._writer = self.engine.execution_options(writing=True)
        try:
            self._upgrade()
        except DBAPIError as error:
            raise InputError(f"Cannot open the database {url}: {str(error.orig).strip()}") from None
        except CommandError:
            raise InputError(f"A newer ltigrade wrote the database {url}. Upgrade this one.") from None

    def reading(self) -> Session:
        """A session that commits nothing. What it loaded stays readable after it closes."""
        return Session(self.engine)

    @contextmanager
    def writing(self) -> Iterator[Session]:
        """One transaction, on disk when the block ends. SQLite runs these one at a time."""
        with Session(self._writer, expire_on_commit=False) as session, session.begin():
            yield session

    def scrub(self) -> None:
        """Leave no copy of deleted rows in SQLite's write-ahead log."""
        if self.engine.name == "sqlite":
            with self.engine.connect() as connection:
                connection.connection.cursor().execute("PRAGMA wal_checkpoint(TRUNCATE)")

    def close(self) -> None:
        self.engine.dispose()

    def _upgrade(self) -> None:
        with self.writing() as session:
            if self.engine.name == "postgresql":  # several processes may start at once
                session.execute(text("SELECT pg_advisory_xact_lock(:key)"), {"key": _SCHEMA_LOCK})
            config = Config(attributes={"connection": session.connection()})
            config.set_main_option("script_location", "ltigrade.lms.storage:migrations")
            command.upgrade(config, "head")
            ensure_keys(session)


def open_database(folder: Path | None, *, create: bool = True) -> Database:
    """The database that the environment names, or else SQLite in `folder`."""
    if address := os.environ.get(URL_VARIABLE, "").strip():
        return Database(_read_url(address))
    if folder is None:
        raise InputError(f"Name the tool's folder with --data DIR, or set {URL_VARIABLE}.")
    path = folder.absolute() / FILE_NAME
    if not path.exists():
        if not create:
            raise InputError(f"{folder} holds no {FILE_NAME}. Give the folder that `serve --data` uses.")
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        path.touch(mode=0o600)  # it holds private keys and students' work
    return Database(URL.create("sqlite", database=str(path)))


def _read_url(address: str) -> URL:
    # The address may hold a password, so no message repeats it.
    unusable = InputError(f"{URL_VARIABLE} must look like postgresql://USER:PASSWORD@HOST/DATABASE.")
    try:
        url = make_url(address)
    except (ArgumentError, ValueError):
        raise unusable from None
    if url.get_backend_name() in ("postgres", "postgresql"):
        return url.set(drivername="postgresql+psycopg")
    if url.drivername == "sqlite" and url.database not in (None, "", ":memory:"):
        return url
    raise unusable


def _postgresql_engine(url: URL) -> Engine:
    if not find_spec("psycopg"):
        raise InputError(
            "PostgreSQL needs the extra 'postgres'. Install ltigrade again with it, as in: "
            "pip install '.[postgres]'"
        )
    return create_engine(
        url,
        isolation_level="READ COMMITTED",  # what is read after taking a row's lock must be current
        pool_pre_ping=True,
        hide_parameters=True,
        connect_args={"connect_timeout": 10},
    )


def _sqlite_engine(url: URL) -> Engine:
    engine = create_engine(
        url, hide_parameters=True, connect_args={"timeout": _PATIENCE, "isolation_level": None}
    )

    @event.listens_for(engine, "connect")
    def configure(connection: sqlite3.Connection, _record: object) -> None:
        _use_write_ahead_log(connection)
        for setting in ("synchronous = FULL", "foreign_keys = ON", "secure_delete = ON"):
            connection.execute(f"PRAGMA {setting}")

    @event.listens_for(engine, "begin")
    def begin(connection: Connection) -> None:
        # A writer takes the lock at once: SQLite cannot wait for it half-way through a transaction.
        writing = connection.get_execution_options().get("writing")
        connection.exec_driver_sql("BEGIN IMMEDIATE" if writing else "BEGIN")

    return engine


def _use_write_ahead_log(connection: sqlite3.Connection) -> None:
    """SQLite does not wait for the lock that this needs, and two processes may open a new file at once."""
    deadline = time.monotonic() + _PATIENCE
    while True:
        try:
            connection.execute("PRAGMA journal_mode = WAL")
            return
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode != sqlite3.SQLITE_BUSY or time.monotonic() > deadline:
                raise
            time.sleep(0.05)

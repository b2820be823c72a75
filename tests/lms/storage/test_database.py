import os
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlalchemy import select, text

from ltigrade.errors import InputError
from ltigrade.lms.coursework.reserved import is_reserved
from ltigrade.lms.coursework.scores import delivery
from ltigrade.lms.coursework.student_status import StudentStatus
from ltigrade.lms.storage.database import FILE_NAME, URL_VARIABLE, open_database
from ltigrade.lms.storage.keys import published_keys
from ltigrade.lms.storage.tables import Record, Sheet
from tests.lms.databases import free_port

FROZEN = Path(__file__).parents[2] / "formats" / "lms-0001.sql"


def test_the_migrations_build_what_the_tables_declare(database):
    with database.engine.connect() as connection:
        assert compare_metadata(MigrationContext.configure(connection), Record.metadata) == []


def test_servers_that_start_at_once_migrate_once(database_url):
    with ThreadPoolExecutor(3) as pool:
        databases = list(pool.map(open_database, [None] * 3))
    with databases[0].reading() as session:
        assert len(published_keys(session)) == 2
    for database in databases:
        database.close()


def test_the_first_format_still_opens(tmp_path, monkeypatch):
    monkeypatch.delenv(URL_VARIABLE, raising=False)
    with closing(sqlite3.connect(tmp_path / FILE_NAME)) as connection:
        connection.executescript(FROZEN.read_text(encoding="utf-8"))
    with closing(open_database(tmp_path)) as database, database.reading() as session:
        ada, ben = map(StudentStatus, session.scalars(select(Sheet).order_by(Sheet.id)))
        assert is_reserved(database, "determinant", ada.part("det.a").part.given)
    assert (ada.points, ada.maximum, delivery(ada)[0]) == (10, 12, "sent")
    assert [attempt.answers["answer"] for attempt in ada.part("det.a").attempts] == ["5", "-2"]
    assert ada.part("det.b").override.comment == "Right method"
    assert (ben.part("det.a").attempts_left, ben.awaits_review) == (3, True)


def test_a_newer_format_is_refused(sqlite, tmp_path):
    with sqlite.writing() as session:
        session.execute(text("UPDATE alembic_version SET version_num = '9999'"))
    with pytest.raises(InputError, match="newer ltigrade"):
        open_database(tmp_path)


@pytest.mark.skipif(os.name != "posix", reason="needs file modes")
def test_only_its_owner_can_read_the_file(sqlite, tmp_path):
    assert {path.stat().st_mode & 0o077 for path in tmp_path.glob(f"{FILE_NAME}*")} == {0}


def test_a_file_that_is_no_database_is_left_alone(tmp_path, monkeypatch):
    monkeypatch.delenv(URL_VARIABLE, raising=False)
    (tmp_path / FILE_NAME).write_bytes(b"notes" * 100)
    with pytest.raises(InputError, match="not a database"):
        open_database(tmp_path)
    assert (tmp_path / FILE_NAME).read_bytes() == b"notes" * 100


@pytest.mark.parametrize(
    "address",
    ["hunter2", "mysql://me:hunter2@127.0.0.1/db", "sqlite://", "postgres://me:hunter2@127.0.0.1:{}/db"],
)
def test_a_bad_address_is_explained_without_its_password(address, monkeypatch):
    monkeypatch.setenv(URL_VARIABLE, address.format(free_port()))
    with pytest.raises(InputError, match=r"must look like|Cannot open") as caught:
        open_database(None)
    assert "hunter2" not in str(caught.value)

import os
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import pytest
from alembic import command
from alembic.autogenerate import compare_metadata
from alembic.config import Config
from alembic.migration import MigrationContext
from sqlalchemy import MetaData, NullPool, create_engine, make_url, select, text

from ltigrade.errors import InputError
from ltigrade.lms import storage
from ltigrade.lms.coursework.attempts import drafts
from ltigrade.lms.coursework.reserved import is_reserved
from ltigrade.lms.coursework.scores import delivery
from ltigrade.lms.coursework.student_status import StudentStatus
from ltigrade.lms.storage.database import FILE_NAME, URL_VARIABLE, open_database
from ltigrade.lms.storage.keys import published_keys
from ltigrade.lms.storage.tables import Record, Sheet, Visit
from tests.lms.databases import free_port

FROZEN = Path(__file__).parents[2] / "formats"
MIGRATIONS = Path(storage.__file__).parent / "migrations" / "versions"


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


def rows(connection, tables):
    return {table.name: connection.execute(table.select()).all() for table in tables}


@pytest.fixture
def restore(database_url, tmp_path):
    """Put a frozen sample into the test's database at its own revision, and give its tables and rows."""

    def restore(revision):
        url = make_url(database_url)
        path = url.database if url.drivername == "sqlite" else tmp_path / "sample.sqlite3"
        with closing(sqlite3.connect(path)) as connection:
            connection.executescript((FROZEN / f"lms-{revision}.sql").read_text(encoding="utf-8"))
        with create_engine(f"sqlite:///{path}", poolclass=NullPool).connect() as connection:
            schema = MetaData()
            schema.reflect(connection, only=lambda name, _: name not in ("alembic_version", "signing_keys"))
            stored = rows(connection, schema.sorted_tables)
        if url.drivername != "sqlite":
            engine = create_engine(url.set(drivername="postgresql+psycopg"), poolclass=NullPool)
            with engine.begin() as connection:
                config = Config(attributes={"connection": connection})
                config.set_main_option("script_location", "ltigrade.lms.storage:migrations")
                command.upgrade(config, revision)
                for table in schema.sorted_tables:
                    for row in stored[table.name]:
                        connection.execute(table.insert().values(row))
        return schema.sorted_tables, stored

    return restore


@pytest.mark.parametrize("revision", [path.name[:4] for path in sorted(MIGRATIONS.glob("0*.py"))])
def test_every_format_opens_with_every_value_kept(restore, revision):
    tables, stored = restore(revision)
    with closing(open_database(None)) as database, database.engine.connect() as connection:
        assert compare_metadata(MigrationContext.configure(connection), Record.metadata) == []
        kept = rows(connection, tables)
    assert len(stored["attempts"]) >= 3
    assert {name: set(each) for name, each in kept.items()} == {
        name: set(each) for name, each in stored.items()
    }


def test_the_fourth_format_still_reads_the_same(restore):
    restore("0004")
    with closing(open_database(None)) as database, database.reading() as session:
        sheet = session.scalars(select(Sheet)).one()
        draft = drafts(session, sheet)["q.a"]
    first, second, last = sheet.attempts
    assert (first.working, first.typeset.lines, last.share) == ("", (), 1)
    assert [line.verdict for line in second.typeset.lines] == ["correct", "correct", "slip"]
    assert "<mtable>" in second.typeset.lines[-1].reading
    assert (second.share > 0, second.working.splitlines()[-1], draft.working) == (True, "v2 = [1; 2]", "T = ")


def test_the_third_format_still_reads_the_same(restore):
    restore("0003")
    with closing(open_database(None)) as database, database.reading() as session:
        ada, ben = map(StudentStatus, session.scalars(select(Sheet).order_by(Sheet.id)))
        assert ada.sheet.assignment.figures["pictures/tank.png"].startswith(b"\x89PNG")
    assert (ada.points, ada.part("tank.why").override.rubric, delivery(ada)[0]) == (6.5, [1, 1.5], "sent")
    assert (ben.pending, delivery(ben)[0]) == (4, "held")
    for part in ada.parts.values():
        (attempt,) = part.attempts
        assert part.part.problem.check(attempt.answers).verdict == attempt.result.verdict


def test_the_second_format_still_reads_the_same(restore):
    restore("0002")
    with closing(open_database(None)) as database, database.reading() as session:
        statuses = list(map(StudentStatus, session.scalars(select(Sheet).order_by(Sheet.id))))
        visits = session.scalars(select(Visit)).all()
    assert [(each.sheet.name, each.points, delivery(each)[0]) for each in statuses] == [
        ("Ada", 10, "sent"),
        ("Tester", 0, "trial"),
        ("Prof", 0, "trial"),
        ("Ben", 0, "refused"),
    ]
    assert {visit.role for visit in visits} == {"student", "test_student", "instructor", "designer"}


def test_the_first_format_gains_what_the_second_knows(restore, database_url):
    restore("0001")
    address = database_url.replace("postgresql:", "postgresql+psycopg:")
    with create_engine(address, poolclass=NullPool).begin() as connection:
        connection.execute(text("UPDATE sheets SET user_id = 'prof' WHERE id = 2"))
        place = """{"deployment": "deployment-1", "course": "c"}"""
        visit = text("INSERT INTO visits VALUES (:user, 1, :user, :place, 'quiz', :sheet, 0)")
        connection.execute(
            visit, [{"user": u, "place": place, "sheet": s} for u, s in (("ada", 1), ("ta", None))]
        )
    with closing(open_database(None)) as database, database.reading() as session:
        ada, prof = session.scalars(select(Sheet).order_by(Sheet.id))
        roles = {visit.user_id: visit.role for visit in session.scalars(select(Visit))}
    assert (ada.is_trial, prof.is_trial, roles) == (False, True, {"ada": "student", "ta": "instructor"})
    assert ada.score.earned_at == ada.score.submitted_at == ada.attempts[-1].submitted_at
    assert (prof.score.earned_at, prof.score.submitted_at) == (prof.attempts[0].submitted_at, None)


def test_the_first_format_still_reads_the_same(restore):
    restore("0001")
    with closing(open_database(None)) as database, database.reading() as session:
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

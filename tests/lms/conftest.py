from tests.lms.fixtures import database, database_url, sqlite  # noqa: F401

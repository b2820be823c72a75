from tests.lms.fixtures import course, new_course, peer, tool  # noqa: F401

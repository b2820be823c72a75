import pytest

from ltigrade.errors import InputError
from ltigrade.lms.lti.platforms import checked_tool_url, checked_url


@pytest.mark.parametrize(
    "url",
    [
        "http://lms.example.edu",
        "lms.example.edu",
        "https://",
        "https://a@lms.example.edu",
        "https://x:port",
        "https://a b",
    ],
)
def test_a_url_that_is_not_private_or_not_whole_is_refused(url):
    with pytest.raises(InputError):
        checked_url(url, "It")


def test_only_a_local_platform_may_name_a_local_url():
    assert checked_url("http://localhost:8080/items/1", "It", "http://localhost:8080/token")
    with pytest.raises(InputError):
        checked_url("http://localhost:8080/items/1", "It", "https://lms.example.edu/token")


def test_the_public_url_is_written_as_browsers_write_it():
    assert checked_tool_url("https://LTI.example.edu:443/") == "https://lti.example.edu"

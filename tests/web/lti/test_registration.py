import time

import pytest
import requests
from sqlalchemy import update

from ltigrade.lms.lti.platforms import invite
from ltigrade.lms.storage.tables import Invitation
from tests.lms.peer import INSTRUCTOR, TOOL_CONFIGURATION, Click, Peer
from tests.lms.people import Course, Person, eventually, text


@pytest.fixture
def newcomer(tool):
    with Peer("issued-id").running() as peer:
        peer.tool = tool[1]
        with tool[0].writing() as session:
            link = invite(session, peer.url, peer.tool)

        def follow(configuration=f"{peer.url}/openid", token="registration-token", link=link):
            return requests.get(link, {"openid_configuration": configuration, "registration_token": token})

        peer.follow = follow
        yield peer


def test_a_link_registers_a_platform_once(tool, newcomer):
    assert "ltigrade is registered" in newcomer.follow().text
    [asked] = newcomer.registrations
    assert asked["redirect_uris"] == [f"{tool[1]}/lti/launch"]
    assert asked["scope"] == "https://purl.imsglobal.org/spec/lti-ags/scope/score"
    assert asked[TOOL_CONFIGURATION]["claims"] == ["iss", "sub", "name"]
    assert newcomer.follow().status_code == 403
    assert len(newcomer.registrations) == 1
    course = Course.set_up(newcomer, tool[0])
    course.student().answer("modes.a", course.key("modes.a"))
    assert eventually(course.grade) == (2, 10)


def test_the_authorization_server_is_the_audience_of_access_tokens(tool, newcomer):
    newcomer.configuration = {"authorization_server": "auth.example.edu"}
    newcomer.follow()
    course = Course.set_up(newcomer, tool[0])
    course.student().answer("modes.a", "777")
    eventually(course.grade)
    assert newcomer.last_assertion["aud"] == "auth.example.edu"


def test_where_no_deployment_is_named_the_first_launch_names_it(newcomer):
    newcomer.names_deployment = False
    newcomer.follow()
    prof = Person(newcomer, Click("prof", INSTRUCTOR, "course")).launch()
    newcomer.deployment = "second"
    assert "The deployment 'second'" in text(prof.send(prof.signed_launch()))


def test_nothing_is_fetched_without_a_live_link_or_from_another_origin(tool, newcomer):
    assert newcomer.follow(link=f"{tool[1]}/lti/register/made-up").status_code == 403
    with Peer().running() as stranger:
        assert "This link was made for" in newcomer.follow(f"{stranger.url}/openid").text
    assert "paste it into your LMS" in text(newcomer.follow(""))
    with tool[0].writing() as session:
        session.execute(update(Invitation).filter_by(issuer=newcomer.url).values(expires_at=time.time() - 1))
    assert newcomer.follow().status_code == 403
    assert not newcomer.requests and not stranger.requests


@pytest.mark.parametrize(
    ("changes", "token", "status"),
    [
        ({"issuer": "https://other.example"}, "registration-token", 403),
        ({"authorization_endpoint": "javascript:alert(1)"}, "registration-token", 400),
        ({"registration_endpoint": None}, "registration-token", 400),
        ({}, "wrong-token", 502),
    ],
)
def test_a_failed_registration_leaves_the_link_usable(newcomer, changes, token, status):
    newcomer.configuration = changes
    assert newcomer.follow(token=token).status_code == status
    assert newcomer.registrations == []
    newcomer.configuration = {}
    assert newcomer.follow().ok

"""Every check on a launch, seen to refuse. The platform signs a good launch, and one thing is changed."""

import time
from urllib.parse import parse_qs, urlsplit

import jwt
import pytest
import requests
from sqlalchemy import update

from ltigrade.lms.lti.platforms import unregister
from ltigrade.lms.storage.keys import digest
from ltigrade.lms.storage.tables import Login, Visit
from ltigrade.web.app import create_app
from ltigrade.web.limits import Limits
from ltigrade.web.lti.routes import blueprint
from tests.lms.fixtures import registered_peer
from tests.lms.peer import CLAIM, INSTRUCTOR, LEARNER, ROLES, Click, key_pair
from tests.lms.people import Course, Form, Person, text


@pytest.fixture(scope="module")
def course(tool, peer):
    return Course.set_up(peer, tool[0])


def altered(person, changes=(), key="platform", algorithm="RS256", **header):
    form = person.signed_launch()
    token = form.fields["id_token"]
    claims = jwt.decode(token, options={"verify_signature": False}) | dict(changes)
    claims = {name: value for name, value in claims.items() if value is not None}
    secret = {"RS256": key_pair(key)[0], "HS256": "s" * 32, "none": None}[algorithm]
    header = {"kid": jwt.get_unverified_header(token)["kid"]} | header
    form.fields["id_token"] = jwt.encode(claims, secret, algorithm, header)
    return person.send(form)


def refused(response, reason):
    return response.status_code == 403 and reason in text(response) and 'name="token"' not in response.text


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"iss": "https://other.example"}, "Invalid issuer"),
        ({"aud": "other-tool"}, "Audience doesn't match"),
        ({"azp": "other-tool"}, "another tool"),
        ({"aud": ["tool-1", "other-tool"], "azp": None}, "another tool"),
        ({f"{CLAIM}deployment_id": "other"}, "The deployment 'other'"),
        ({f"{CLAIM}deployment_id": None}, "malformed"),
        ({"exp": None}, '"exp" claim'),
        ({"nonce": "made-up"}, "nonce belongs to another login"),
        ({"nonce": None}, '"nonce" claim'),
        ({"sub": ""}, "Must have a user"),
        ({f"{CLAIM}version": "1.1"}, "Incorrect version"),
        ({f"{CLAIM}message_type": "Other"}, "Unrecognized message type"),
        ({f"{CLAIM}resource_link": "text"}, "malformed"),
        ({f"{CLAIM}context": None}, "inside a course"),
        ({f"{CLAIM}roles": [f"{ROLES}membership#Mentor"]}, "students and instructors"),
        ({f"{CLAIM}roles": [f"{ROLES}institution/person#Instructor"]}, "students and instructors"),
    ],
)
def test_a_wrong_claim_is_refused(course, changes, reason):
    assert refused(altered(course.person("ada"), changes), reason)


@pytest.mark.parametrize(
    ("claim", "offset", "reason"),
    [("exp", -20, None), ("iat", 20, None), ("exp", -120, "expired"), ("iat", 600, "not yet valid")],
)
def test_clocks_may_differ_by_a_minute(course, claim, offset, reason):
    response = altered(course.person("ada"), {claim: int(time.time()) + offset})
    assert refused(response, reason) if reason else response.ok


@pytest.mark.parametrize(
    "signing", [{"key": "forger"}, {"algorithm": "none"}, {"algorithm": "HS256"}, {"kid": "unknown"}]
)
def test_a_bad_signature_is_refused(course, signing):
    assert refused(altered(course.person("ada"), **signing), "could not be verified")


@pytest.mark.parametrize("token", ["", "a.b", "a.b.c", "W10.W10.W10"])
def test_what_is_no_token_is_refused(course, token):
    ada = course.person("ada")
    form = ada.signed_launch()
    form.fields["id_token"] = token
    assert refused(ada.send(form), "could not be verified")


@pytest.mark.parametrize(
    ("changes", "page"),
    [
        ({"aud": ["other-tool", "tool-1"], f"{CLAIM}custom": []}, "/lti/assignment"),
        ({f"{CLAIM}roles": [LEARNER, f"{ROLES}institution/person#Instructor"]}, "/lti/assignment"),
        ({f"{CLAIM}roles": [f"{ROLES}membership/Instructor#TeachingAssistant"]}, "/lti/class"),
    ],
)
def test_roles_in_this_course_decide_the_page(course, changes, page):
    course.instructor()
    assert Form(altered(course.person("ada"), changes)).action.endswith(page)


def test_a_name_that_ends_in_half_an_emoji_is_stored(course):
    assert altered(course.person("cy"), {"name": "Cy \ud83d"}).ok
    assert course.status("cy").sheet.name == "Cy ?"


def test_a_launch_works_once(course):
    ada = course.person("ada")
    form = ada.signed_launch()
    cookies = ada.http.cookies.copy()
    assert ada.send(form).ok
    ada.http.cookies = cookies
    assert refused(ada.send(form), "has been used")
    fresh = ada.signed_launch()
    fresh.fields["id_token"] = form.fields["id_token"]
    assert refused(ada.send(fresh), "nonce")


@pytest.mark.parametrize("method", ["GET", "HEAD", "POST"])
def test_a_probe_of_the_launch_url_is_no_failed_launch(peer, method, caplog):
    page = requests.request(method, f"{peer.tool}/lti/launch")
    assert page.ok and "has been used" not in page.text
    assert "refused" not in caplog.text


def test_an_unknown_or_old_state_is_refused(course):
    ada = course.person("ada")
    form = ada.signed_launch()
    assert refused(ada.http.post(form.action, form.fields | {"state": "made-up"}), "has expired")
    with course.database.writing() as session:
        session.execute(
            update(Login).filter_by(state=form.fields["state"]).values(expires_at=time.time() - 1)
        )
    assert refused(ada.send(form), "has expired")


def test_a_launch_is_bound_to_the_browser_that_began_it(course):
    ada, other = course.person("ada"), course.person("ben")
    form = ada.signed_launch()
    [proof] = set(ada.http.cookies.values())
    asked = Form(other.send(form))
    assert (asked.fields["proof"], "token" in asked.fields) == ("", False)
    assert refused(other.send(asked), "did not begin in this browser")
    shown = asked.fields | {"proof": proof}
    for headers in ({"Sec-Fetch-Site": "cross-site"}, {"Origin": course.peer.url}, {"Origin": "null"}):
        assert refused(other.http.post(asked.action, shown, headers=headers), "own pages")
    assert other.http.post(asked.action, shown, headers={"Origin": course.peer.tool}).ok


def test_login_needs_a_registered_platform_and_ignores_its_target(peer):
    def login(**changes):
        query = {"iss": peer.url, "client_id": peer.client_id, "login_hint": "ada"} | changes
        return requests.post(f"{peer.tool}/lti/login", query, allow_redirects=False)

    assert refused(login(iss="https://other.example"), "not registered")
    assert refused(login(client_id="other-tool"), "not registered")
    assert login(login_hint="").status_code == 400
    onward = login(client_id="", target_link_uri="https://other.example").headers["Location"]
    assert onward.startswith(peer.urls["login_url"])
    assert parse_qs(urlsplit(onward).query)["redirect_uri"] == [f"{peer.tool}/lti/launch"]


def test_the_platforms_keys_are_cached_until_it_rotates_them(tool):
    with registered_peer(*tool) as peer:
        prof = Person(peer, Click("prof", INSTRUCTOR, "course")).launch().launch()
        assert peer.requests["jwks"] == 1
        peer.key = "forger"
        prof.launch()
        assert peer.requests["jwks"] == 2


def test_an_unregistered_platform_is_shut_out(tool):
    with registered_peer(*tool) as peer:
        prof = Person(peer, Click("prof", INSTRUCTOR, "course")).launch()
        with tool[0].writing() as session:
            unregister(session, peer.number)
        assert refused(prof.post("setup/banks"), "expired")
        assert refused(prof.send(prof.signed_launch()), "not registered")


def test_a_visit_needs_its_token_in_a_form_of_the_tool_and_in_time(course):
    ada = course.student()
    assert refused(ada.http.get(f"{course.peer.tool}/lti/assignment", params={"token": ada.token}), "expired")
    assert refused(ada.post("assignment", {"token": digest(ada.token)}), "expired")
    assert refused(ada.post("assignment", headers={"Sec-Fetch-Site": "cross-site"}), "own pages")
    with course.database.writing() as session:
        session.get_one(Visit, digest(ada.token)).expires_at = time.time() - 1
    assert refused(ada.post("assignment"), "expired")


def test_only_public_keys_are_published(peer):
    keys = requests.get(f"{peer.tool}/lti/jwks").json()["keys"]
    assert [set(key) for key in keys] == [{"kty", "n", "e", "kid", "alg", "use"}] * 2


def test_a_flood_of_practice_does_not_shut_the_tool():
    app = create_app(limits=Limits(requests_per_minute=1))
    app.register_blueprint(blueprint)
    paths = ("/progress", "/progress", "/lti/class/report.css", "/lti/class/report.css")
    assert [app.test_client().get(path).status_code for path in paths] == [200, 429, 200, 429]

"""The OpenID Connect handshake: from a login request to a launch that has passed every check."""

import json
import secrets
import shlex
import time
from collections.abc import Mapping
from functools import partial
from typing import Any
from urllib.parse import urlencode

import msgspec
from msgspec import Struct, field
from sqlalchemy import delete, select

from ltigrade.errors import InputError
from ltigrade.lms.errors import Refused
from ltigrade.lms.lti.adapter import ASSIGNMENT_PARAMETER, SCORE_SCOPE, verified_claims
from ltigrade.lms.lti.platforms import checked_url, key_set
from ltigrade.lms.storage.database import Database
from ltigrade.lms.storage.keys import digest, new_token
from ltigrade.lms.storage.tables import Login, Placement, Platform, Role

LOGIN_LIFETIME = 600
NOT_A_MEMBER = "This activity is for the students and instructors of the course."

_SPEC = "https://purl.imsglobal.org/spec"
_VOCABULARY = "http://purl.imsglobal.org/vocab"
_MEMBERSHIP = f"{_VOCABULARY}/lis/v2/membership"
_TEST_USER = f"{_VOCABULARY}/lti/system/person#TestUser"
_ADMINISTRATORS = {
    f"{_VOCABULARY}/lis/v2/{role}"
    for role in ("institution/person#Administrator", "system/person#Administrator", "system/person#SysAdmin")
}
_SPENT = "This launch has been used or has expired. Open the activity again from your course."


class Handshake(Struct, frozen=True):
    """The browser keeps `proof` under the name `state`, and goes on to `url`."""

    state: str
    proof: str
    url: str


class Launch(Struct, frozen=True):
    platform_id: int
    user_id: str
    name: str
    role: Role | None  # None: they have no role in the course
    placement: Placement


class _Named(Struct):
    id: str | int


class _Grades(Struct):
    scope: list[str] = []
    lineitem: str | None = None


class _DeepLinking(Struct):
    deep_link_return_url: str
    data: Any = None


class _Claims(Struct, kw_only=True):
    """The claims that are used. The rest, such as the email address, are dropped unread."""

    sub: str
    nonce: str
    name: str | None = None
    message: str = field(name=f"{_SPEC}/lti/claim/message_type")
    deployment: str = field(name=f"{_SPEC}/lti/claim/deployment_id")
    roles: list[str] = field(name=f"{_SPEC}/lti/claim/roles")
    course: _Named | None = field(name=f"{_SPEC}/lti/claim/context", default=None)
    link: _Named | None = field(name=f"{_SPEC}/lti/claim/resource_link", default=None)
    custom: Any = field(name=f"{_SPEC}/lti/claim/custom", default=None)  # PHP writes an empty one as []
    grades: _Grades | None = field(name=f"{_SPEC}/lti-ags/claim/endpoint", default=None)
    deep_linking: _DeepLinking | None = field(
        name=f"{_SPEC}/lti-dl/claim/deep_linking_settings", default=None
    )

    def has_role(self, *names: str) -> bool:
        """Only roles in this course count: Canvas also lists those that a student has elsewhere."""
        return any(
            role in (name, f"{_MEMBERSHIP}#{name}") or role.startswith(f"{_MEMBERSHIP}/{name}#")
            for role in self.roles
            for name in names
        )

    def role(self) -> Role | None:
        if self.has_role("Instructor", "Administrator"):
            return "instructor"
        if self.has_role("Learner"):
            return "test_student" if _TEST_USER in self.roles else "student"
        if self.has_role("ContentDeveloper"):
            return "designer"
        if any(role.startswith(_MEMBERSHIP) or ":" not in role for role in self.roles):
            raise Refused(NOT_A_MEMBER)  # such as an observer
        return "instructor" if _ADMINISTRATORS.intersection(self.roles) else None


def begin_login(database: Database, request: Mapping[str, str], launch_url: str) -> Handshake:
    issuer, client_id, hint = (request.get(name, "") for name in ("iss", "client_id", "login_hint"))
    if not issuer or not hint:
        raise InputError("This address is for an LMS to call. Open the activity from your course.")
    state, nonce, proof = new_token(), new_token(), new_token()
    with database.writing() as session:
        platforms = session.scalars(select(Platform).filter_by(issuer=issuer))
        found = [platform for platform in platforms if client_id in ("", platform.client_id)]
        if len(found) != 1:
            raise Refused(
                f"The platform {issuer} with the client id '{client_id}' is not registered. "
                "The tool's administrator can add it with `ltigrade lms register`."
            )
        [platform] = found
        expires_at = time.time() + LOGIN_LIFETIME
        session.add(
            Login(state=state, nonce=nonce, digest=digest(proof), platform=platform, expires_at=expires_at)
        )
    query = {
        "scope": "openid",
        "response_type": "id_token",
        "response_mode": "form_post",
        "prompt": "none",
        "client_id": platform.client_id,
        "redirect_uri": launch_url,
        "state": state,
        "nonce": nonce,
        **{name: request[name] for name in ("login_hint", "lti_message_hint") if name in request},
    }
    joiner = "&" if "?" in platform.login_url else "?"
    return Handshake(state, proof, platform.login_url + joiner + urlencode(query))


def find_login(database: Database, state: str) -> Login:
    with database.reading() as session:
        login = session.get(Login, state)
    if login is None or login.expires_at < time.time():
        raise Refused(_SPENT)
    return login


def verify_launch(database: Database, login: Login, proof: str, id_token: str) -> Launch:
    """Check a launch in full, and spend its nonce."""
    if not secrets.compare_digest(login.digest, digest(proof)):
        raise Refused(
            "This launch did not begin in this browser, or the browser kept no record of it. "
            "Open the activity again from your course, in a new window if this happens again."
        )
    signed = verified_claims(id_token, login.platform, partial(key_set, database, login.platform))
    try:
        # A platform that shortens a name may cut an emoji in half, and half of one cannot be stored.
        storable = json.loads(json.dumps(signed, ensure_ascii=False).encode(errors="replace"))
        claims = msgspec.convert(storable, _Claims)
    except msgspec.ValidationError as error:
        raise Refused(f"The launch is malformed: {error}.") from None
    if claims.nonce != login.nonce:
        raise Refused("The launch's nonce belongs to another login.")
    with database.writing() as session:
        if not session.scalar(delete(Login).filter_by(state=login.state).returning(Login.state)):
            raise Refused(_SPENT)
        platform = session.get_one(Platform, login.platform_id)
        if platform.deployments is None:
            session.refresh(platform, with_for_update=True)
            platform.deployments = platform.deployments or [claims.deployment]
    if claims.deployment not in platform.deployments:
        command = ["register", platform.issuer, "--client-id", platform.client_id]
        raise Refused(
            f"The deployment '{claims.deployment}' is not registered. If the app was installed again, all "
            "work is safe, and comes back when the tool's administrator runs "
            f"`ltigrade lms {shlex.join([*command, '--deployment', claims.deployment])}`."
        )
    name = (claims.name or "")[:200]
    return Launch(platform.id, claims.sub, name, claims.role(), _placement(claims, platform))


def _placement(claims: _Claims, platform: Platform) -> Placement:
    if claims.course is None:
        raise Refused("This tool can only be opened inside a course.")
    place = partial(Placement, claims.deployment, str(claims.course.id))
    if claims.message == "LtiDeepLinkingRequest" and claims.deep_linking:
        url = checked_url(claims.deep_linking.deep_link_return_url, "The deep-linking return URL")
        return place(return_url=url, return_data=claims.deep_linking.data)
    if claims.message != "LtiResourceLinkRequest" or claims.link is None:
        raise Refused(f"This tool does not take messages of the type {claims.message}.")
    grades = claims.grades
    line_item = grades.lineitem if grades and SCORE_SCOPE in grades.scope else None
    source = claims.custom.get(ASSIGNMENT_PARAMETER) if isinstance(claims.custom, dict) else None
    return place(
        link=str(claims.link.id),
        line_item=checked_url(line_item, "The gradebook column", platform.token_url) if line_item else None,
        source=source if isinstance(source, str) else None,
    )

"""The messages that go through pylti1p3next, with the work-arounds that it needs.

It sets no time-outs, follows redirects of a score, shares access tokens among the clients of an issuer,
allows no clock skew, checks only the first audience, and fetches any registration URL that it is given.
It also never spends a nonce and keeps state in cookies alone, so `launches` does both in its place.
Its requests go through `transport`.
"""

import time
from collections.abc import Callable
from datetime import UTC, datetime
from typing import Any, cast
from urllib.parse import urlsplit

import jwt
import requests
from pylti1p3.assignments_grades import AssignmentsGradesService
from pylti1p3.deep_link import DeepLink
from pylti1p3.deep_link_resource import DeepLinkResource
from pylti1p3.dynamic_registration import DynamicRegistration
from pylti1p3.exception import LtiException
from pylti1p3.grade import Grade
from pylti1p3.lineitem import LineItem
from pylti1p3.message_launch import MessageLaunch
from pylti1p3.registration import Registration
from pylti1p3.service_connector import ServiceConnector

from ltigrade.lms.errors import PlatformFault, Refused
from ltigrade.lms.lti.transport import Http, asking
from ltigrade.lms.storage.tables import Assignment, Placement, Platform, Score, Sheet, SigningKey

SCORE_SCOPE = "https://purl.imsglobal.org/spec/lti-ags/scope/score"
TOOL_CONFIGURATION = "https://purl.imsglobal.org/spec/lti-tool-configuration"
ASSIGNMENT_PARAMETER = "ltigrade_assignment"
LEEWAY = 60  # seconds by which a platform's clock may differ from ours


def iso_time(moment: float) -> str:
    return datetime.fromtimestamp(moment, UTC).isoformat(timespec="milliseconds")


def _registration(platform: Platform, key: SigningKey) -> Registration:
    registration = Registration().set_issuer(platform.issuer).set_client_id(platform.client_id)
    registration.set_auth_token_url(platform.token_url)
    registration.set_auth_audience(platform.audience or platform.token_url)
    return registration.set_tool_private_key(key.private_pem).set_tool_public_key(key.public_pem)


class _Launch(MessageLaunch[Any, Any, Any, Any]):
    def __init__(self, id_token: str, platform: Platform, keys: Callable[[str], dict[str, Any]]) -> None:
        super().__init__(None, None, session_service=object(), cookie_service=object())
        self.set_auto_validation(False)
        self._id_token, self._platform, self._keys = id_token, platform, keys

    def _get_request_param(self, key: str) -> str:
        return {"id_token": self._id_token}[key]

    def validate_jwt_signature(self) -> "_Launch":
        platform = self._platform
        key_id = jwt.get_unverified_header(self._id_token).get("kid", "")
        self._registration = Registration().set_key_set(cast(Any, self._keys(key_id)))
        claims = jwt.decode(
            self._id_token,
            self.get_public_key()[0],
            algorithms=["RS256"],
            issuer=[platform.issuer],
            audience=platform.client_id,
            leeway=LEEWAY,
            options={"require": ["exp", "iat", "sub", "nonce"]},
        )
        shared = isinstance(claims["aud"], list) and len(claims["aud"]) > 1
        if claims.get("azp", None if shared else platform.client_id) != platform.client_id:
            raise jwt.InvalidAudienceError("The authorised party is another tool")
        return self


def verified_claims(
    id_token: str, platform: Platform, keys: Callable[[str], dict[str, Any]]
) -> dict[str, Any]:
    """The claims of a launch, once its signature, issuer, audience, times and form have passed.

    `keys` gives the platform's key set, which should hold the key that it is asked for.
    """
    try:
        launch = _Launch(id_token, platform, keys).validate_jwt_format().validate_jwt_signature()
        return dict(launch.validate_message().get_launch_data())
    except (LtiException, jwt.PyJWTError) as error:
        raise Refused(f"The launch could not be verified: {str(error).rstrip('.')}.") from error
    except (AttributeError, LookupError, TypeError) as error:  # the library trusts the claims' types
        raise Refused("The launch could not be verified: it is malformed.") from error


def deep_link_reply(
    platform: Platform, key: SigningKey, placement: Placement, assignment: Assignment, url: str, points: float
) -> str:
    """The signed message that asks a platform for a link to `assignment`, with a gradebook column."""
    resource = DeepLinkResource().set_url(url).set_title(assignment.title)
    resource.set_custom_params({ASSIGNMENT_PARAMETER: assignment.id})
    resource.set_lineitem(LineItem().set_score_maximum(points).set_label(assignment.title))
    link = DeepLink(_registration(platform, key), placement.deployment, {"data": placement.return_data})
    message = {name: value for name, value in link.get_message_jwt([resource]).items() if value is not None}
    message["iat"] = int(time.time()) - 5  # platforms allow little skew, or none
    return str(link.encode_jwt(message))  # type: ignore[no-untyped-call]


class ScoreService(ServiceConnector):
    """Posts scores to one platform. Each has its own access token, which is only a cache."""

    def __init__(self) -> None:
        super().__init__(Registration(), Http())
        self._token, self._expires_at = "", 0.0

    def _get_cached_access_token(self, scope_key: str) -> str | None:
        return self._token if time.monotonic() < self._expires_at else None

    def _cache_access_token(self, scope_key: str, access_token: str, expires_in: float) -> None:
        self._token, self._expires_at = access_token, time.monotonic() + 0.9 * float(expires_in or 60)

    def sign_in(self, platform: Platform, key: SigningKey) -> None:
        self._registration = _registration(platform, key)
        try:
            with asking(platform.token_url):
                self.get_access_token([SCORE_SCOPE])
        except PlatformFault as fault:  # no status: it says nothing about the score
            failure = PlatformFault(f"No access token: {fault}", retry_after=fault.retry_after)
            failure.no_token = not fault.struggling
            raise failure from fault

    def sign_out(self) -> None:
        self._expires_at = 0

    def post(self, line_item: str, sheet: Sheet, score: Score) -> None:
        """Canvas reads the time only of a new submission, and counts each as one of its own attempts."""
        new = (score.earned_at or 0) > (score.submitted_at or 0)
        try:
            self._post(line_item, sheet, score, new)
        except PlatformFault as fault:
            if not (new and fault.status == 422 and "attempts" in fault.said):
                raise
            self._post(line_item, sheet, score, False)

    def _post(self, line_item: str, sheet: Sheet, score: Score, new: bool) -> None:
        grade = Grade().set_user_id(sheet.user_id)
        grade.set_score_given(score.points).set_score_maximum(score.maximum)
        # Any other grading progress clears the grade in Moodle. The library's own times lack milliseconds.
        grade.set_activity_progress("Submitted").set_grading_progress("FullyGraded")
        grade.set_timestamp(iso_time(score.stamped_at))
        if score.earned_at:  # or a delayed score would look like late work
            grade.set_submitted_at(iso_time(score.earned_at))
        grade.set_extra_claims({"https://canvas.instructure.com/lti/submission": {"new_submission": new}})
        service = AssignmentsGradesService(self, cast(Any, {"scope": [SCORE_SCOPE], "lineitem": line_item}))
        with asking(line_item):
            try:
                service.put_grade(grade)
            except requests.JSONDecodeError as error:
                if error.doc.lstrip().startswith("<"):  # a maintenance or sign-in page, not a receipt
                    raise


class ToolRegistration(DynamicRegistration):
    """Registers the tool at `url`, given a platform's configuration that the caller has vetted."""

    def __init__(self, url: str, configuration: dict[str, Any], token: str | None) -> None:
        self._url, self._configuration, self._token = url, configuration, token

    def get_request_session(self) -> requests.Session:
        return Http()

    def get_openid_configuration_endpoint(self) -> str:
        return str(self._configuration["issuer"])  # only tested for presence

    def get_openid_configuration(self) -> dict[str, Any]:
        return self._configuration

    def get_registration_token(self) -> Any:
        return self._token

    def lti_registration_data(self) -> dict[str, Any]:
        launch = f"{self._url}/lti/launch"
        picker = {
            "type": "LtiDeepLinkingRequest",
            "target_link_uri": launch,
            "label": "ltigrade exercises",
            "placements": ["assignment_selection"],
        }
        return {
            "application_type": "web",
            "client_name": "ltigrade",
            "response_types": self.get_response_types(),
            "grant_types": self.grant_types,
            "initiate_login_uri": f"{self._url}/lti/login",
            "redirect_uris": [launch],
            "jwks_uri": f"{self._url}/lti/jwks",
            "token_endpoint_auth_method": "private_key_jwt",
            "scope": SCORE_SCOPE,
            TOOL_CONFIGURATION: {
                "domain": urlsplit(self._url).netloc,
                "description": "Linear-systems exercises, a variant for each student, graded at once.",
                "target_link_uri": launch,
                "claims": ["iss", "sub", "name"],
                "messages": [picker],
                "https://canvas.instructure.com/lti/privacy_level": "name_only",
            },
        }

    def complete_registration(
        self, openid_configuration: dict[str, Any], openid_registration: dict[str, Any]
    ) -> dict[str, Any]:
        return openid_registration

    def submit(self) -> tuple[str, str | None]:
        """The client id that the platform gives, and the deployment id if it names one."""
        with asking(self._configuration["registration_endpoint"]):
            reply = self.register()
            deployment = {**reply, **reply[TOOL_CONFIGURATION]}.get("deployment_id")
            return str(reply["client_id"]), None if deployment is None else str(deployment)

"""An LMS on loopback, built on lti1p3platform, which is independent of the tool and of its library.

That package writes the login request, signs the launch, and checks deep-linking replies, client assertions
and access tokens. It accepts any score and has no dynamic registration. So the rules for scores, which are
the stricter of Canvas's and Moodle's, and the registration endpoints are written here.
"""

import json
import secrets
from collections import defaultdict
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import datetime
from functools import cache

import jwt
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric import rsa
from flask import Flask, render_template_string, request
from lti1p3platform.ltiplatform import LTI1P3PlatformConfAbstract
from lti1p3platform.message_launch import LTIAdvantageMessageLaunchAbstract
from lti1p3platform.oidc_login import OIDCLoginAbstract
from lti1p3platform.registration import Registration
from lti1p3platform.request import Request
from lti1p3platform.score import UpdateScoreStatus
from lti1p3platform.service_connector import AssignmentsGradesService

from tests.web.serving import serving

CLAIM = "https://purl.imsglobal.org/spec/lti/claim/"
ROLES = "http://purl.imsglobal.org/vocab/lis/v2/"
LEARNER, INSTRUCTOR = f"{ROLES}membership#Learner", f"{ROLES}membership#Instructor"
TEST_USER = "http://purl.imsglobal.org/vocab/lti/system/person#TestUser"
TOOL_CONFIGURATION = "https://purl.imsglobal.org/spec/lti-tool-configuration"

_LAUNCH_FORM = """<form method="post" action="{{ launch_url }}">
<input type="hidden" name="id_token" value="{{ id_token }}">
<input type="hidden" name="state" value="{{ state }}">
<input type="hidden" name="lti_storage_target" value="{{ storage }}">
</form><script>document.forms[0].submit()</script>"""

_COURSE_PAGE = """<!doctype html><body style="margin: 0"><script>
const kept = new Map();
addEventListener("message", ({data, source, origin}) => {
  if (data.subject === "lti.put_data") kept.set(data.key, data.value);
  if (/^lti.(put|get)_data$/.test(data.subject))
    source.postMessage({...data, subject: data.subject + ".response", value: kept.get(data.key)}, origin);
});
</script><iframe name="tool" src="{{ url }}" style="width: 100%; height: 99vh; border: 0"></iframe>"""


@cache
def key_pair(name):
    private = rsa.generate_private_key(65537, 2048)
    public = private.public_key().public_bytes(serialization.Encoding.PEM, serialization.PublicFormat.PKCS1)
    return private, public.decode()


@dataclass
class Click:
    """Someone opens a link in a course, or the picker for a new one if there is no `link`."""

    user: str
    role: str  # or several, with spaces between
    course: str
    link: str | None = None
    custom: dict = field(default_factory=dict)
    graded: bool = True
    name: str | None = None
    storage: str = ""  # the frame that offers LTI Platform Storage


class _Registration(Registration):
    def get_kid(self):  # from the public key, so that the private one need not be parsed at every launch
        return self.get_jwks()[0]["kid"]


class _Configuration(LTI1P3PlatformConfAbstract):
    def init_platform_config(self, peer):
        private, public = key_pair(peer.key)
        self._registration = _Registration().set_iss(peer.url).set_client_id(peer.client_id)
        self._registration.set_deployment_id(peer.deployment).set_oidc_login_url(f"{peer.tool}/lti/login")
        self._registration.set_launch_url(f"{peer.tool}/lti/launch")
        self._registration.set_deeplink_launch_url(f"{peer.tool}/lti/launch")
        self._registration.set_platform_private_key(private).set_platform_public_key(public)
        self._registration.set_tool_key_set_url(f"{peer.tool}/lti/jwks").set_tool_key_set(peer.tool_keys)

    def get_registration_by_params(self, **parameters):
        return self._registration


class _Request(Request):
    def build_metadata(self, request):
        body = request.get_json(silent=True)
        return {"method": request.method, "get_data": request.args, "headers": request.headers, "json": body}


class _Login(OIDCLoginAbstract):
    def set_lti_message_hint(self, hint):
        self._lti_message_hint = hint

    def get_redirect(self, url):
        return url


class _Launch(LTIAdvantageMessageLaunchAbstract):
    def render_launch_form(self, launch_data, storage):
        return render_template_string(_LAUNCH_FORM, storage=storage, **launch_data)


class _Grades(AssignmentsGradesService):
    def update_score(self, line_item_id, score):
        return self.accept(line_item_id, score)

    find_lineitems = find_lineitem = create_lineitem = update_lineitem = delete_lineitem = get_results = None


class Peer:
    def __init__(self, client_id="tool-1"):
        self.url = self.tool = self.tool_keys = None
        self.client_id, self.deployment, self.key = client_id, "deployment-1", "platform"
        self.clicks, self.items, self.registrations = {}, [], []
        self.scores = defaultdict(list)  # (link, user) -> the accepted scores, oldest first
        self.requests = defaultdict(int)  # by endpoint
        self.trouble = None  # called before a token or a score is handled; what it returns is the reply
        self.configuration = {}  # changes to the OpenID configuration
        self.names_deployment = True
        self.app = Flask(__name__)
        self.app.before_request(self._count)
        for name in ("auth", "jwks", "token", "picked", "course", "openid", "register"):
            self.app.add_url_rule(f"/{name}", name, getattr(self, f"_{name}"), methods=["GET", "POST"])
        self.app.add_url_rule("/items/<link>/scores", "score", self._score, methods=["POST"])

    @contextmanager
    def running(self):
        with serving(self.app) as port:
            self.url = f"http://127.0.0.1:{port}"
            yield self

    @property
    def urls(self):
        return {
            "login_url": f"{self.url}/auth",
            "token_url": f"{self.url}/token",
            "keys_url": f"{self.url}/jwks",
        }

    def line_item(self, link):
        return f"{self.url}/items/{link}?type_id=7"

    def grade(self, link, user):
        scores = self.scores.get((link, user))
        return scores and (scores[-1]["scoreGiven"], scores[-1]["scoreMaximum"])

    def login_url(self, click):
        hint = secrets.token_hex(8)
        self.clicks[hint] = click
        login = _Login(None, _Configuration(peer=self))
        login.set_lti_message_hint(hint)
        return login.initiate_login(click.user) + f"&lti_storage_target={click.storage}"

    def _count(self):
        self.requests[request.endpoint] += 1
        return self.trouble() if self.trouble and request.endpoint in ("token", "score") else None

    def _course(self):
        return render_template_string(_COURSE_PAGE, url=request.args["url"])

    def _jwks(self):
        return _Configuration(peer=self).get_jwks()

    def _auth(self):
        click = self.clicks[request.args["lti_message_hint"]]
        assert request.args["login_hint"] == click.user
        assert request.args["redirect_uri"] == f"{self.tool}/lti/launch"
        launch = _Launch(_Request(request), _Configuration(peer=self))
        launch.set_user_data(
            click.user, click.role.split(), click.name or click.user.title(), "private@example.edu"
        )
        launch.set_launch_context_claim(click.course)
        launch.set_custom_parameters_claim(click.custom)
        if click.link is None:
            launch.set_dl(f"{self.url}/picked", extra_data={"opaque": click.course})
        else:
            launch.set_resource_link_claim(click.link)
            launch.set_ags(f"{self.url}/items", self.line_item(click.link) if click.graded else None)
        return launch.lti_launch(storage=click.storage)

    def _picked(self):
        self.items += _Configuration(peer=self).validate_deeplinking_resp(request.form)
        self.last_reply = jwt.decode(request.form["JWT"], options={"verify_signature": False})
        return "<p>Added to the course."

    def _token(self):
        self.last_assertion = jwt.decode(
            request.form["client_assertion"], options={"verify_signature": False}
        )
        return _Configuration(peer=self).get_access_token(request.form)

    def _score(self, link):
        if request.content_type != "application/vnd.ims.lis.v1.score+json" or request.args["type_id"] != "7":
            return "wrong media type", 415
        service = _Grades(_Request(request), _Configuration(peer=self), f"{self.url}/items")
        service.accept = self._accept
        reply = service.handle_resp(service.handle_update_score, line_item_id=link)
        return json.dumps({"message": reply.message}), reply.code

    def _accept(self, link, score):
        stamp = datetime.fromisoformat(score["timestamp"])
        assert stamp.tzinfo and "." in score["timestamp"]
        assert (score["activityProgress"], score["gradingProgress"]) == ("Submitted", "FullyGraded")
        assert 0 <= score["scoreGiven"] <= score["scoreMaximum"]
        earlier = self.scores[link, score["userId"]]
        if earlier and int(stamp.timestamp()) <= int(
            datetime.fromisoformat(earlier[-1]["timestamp"]).timestamp()
        ):
            return UpdateScoreStatus.OLD_TIMESTAMP
        earlier.append(score)
        return UpdateScoreStatus.SUCCESS

    def _openid(self):
        if request.headers.get("Authorization") != "Bearer registration-token":
            return "no token", 401
        return {
            "issuer": self.url,
            "authorization_endpoint": self.urls["login_url"],
            "token_endpoint": self.urls["token_url"],
            "jwks_uri": self.urls["keys_url"],
            "registration_endpoint": f"{self.url}/register",
            "https://purl.imsglobal.org/spec/lti-platform-configuration": {"product_family_code": "peer"},
        } | self.configuration

    def _register(self):
        if request.headers.get("Authorization") != "Bearer registration-token":
            return "no token", 401
        self.registrations.append(request.json)
        named = {"deployment_id": self.deployment} if self.names_deployment else {}
        return request.json | {
            "client_id": self.client_id,
            TOOL_CONFIGURATION: request.json[TOOL_CONFIGURATION] | named,
        }

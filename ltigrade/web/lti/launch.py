"""The routes that a platform calls: login, launch, public keys and dynamic registration."""

from flask import Blueprint, Response, g, make_response, redirect, render_template, request, url_for

from ltigrade.lms.coursework.visits import begin_visit
from ltigrade.lms.errors import Refused
from ltigrade.lms.lti.launches import LOGIN_LIFETIME, begin_login, find_login, verify_launch
from ltigrade.lms.lti.platforms import accept_invitation, origin
from ltigrade.lms.storage.keys import published_keys
from ltigrade.web.lti.tool import require_own_page, tool
from ltigrade.web.site import in_worker

blueprint = Blueprint("launch", __name__)


def _cookies(state: str) -> list[str]:
    """Frames get only the first kind. Browsers take it on loopback too, but other clients need TLS for it."""
    return [f"__Host-lti-{state}"] + [f"lti-{state}"] * tool().url.startswith("http:")


def _keep_proof(response: Response, state: str, proof: str, seconds: int) -> Response:
    """Script may read these cookies, to learn whether the browser took one."""
    partitioned, *plain = _cookies(state)
    response.set_cookie(partitioned, proof, seconds, secure=True, samesite="None", partitioned=True)
    for name in plain:
        response.set_cookie(name, proof, seconds)
    return response


@blueprint.get("/jwks")
def jwks() -> dict[str, object]:
    with tool().database.reading() as session:
        return {"keys": published_keys(session)}


@blueprint.route("/login", methods=["GET", "POST"])
def login() -> Response:
    """A window of its own keeps the proof in a cookie. In a frame, `handshake.js` finds it a place."""
    handshake = begin_login(tool().database, request.values, tool().launch_url)
    target = request.values.get("lti_storage_target", "")
    destination = request.headers.get("Sec-Fetch-Dest")
    if destination in ("iframe", "frame") or (target and destination != "document"):
        g.posts_to_platform = True  # by way of a redirect, if a new window is needed
        page = render_template(
            "lti/login.html",
            handshake=handshake,
            target=target,
            origin=origin(handshake.url),
            fields=request.values,
        )
        response = make_response(page)
    else:
        response = make_response(redirect(handshake.url))
    return _keep_proof(response, handshake.state, handshake.proof, LOGIN_LIFETIME)


@blueprint.route("/launch", methods=["GET", "POST"])
def launch() -> Response:
    form = request.form
    if "error" in form:
        raise Refused(f"The LMS refused the login: {form.get('error_description') or form['error']}")
    state, id_token = form.get("state", ""), form.get("id_token", "")
    if not state and not id_token:  # Moodle looks in when an activity is saved
        return make_response(render_template("lti/not_launched.html"))
    login = find_login(tool().database, state)
    proof = next(filter(None, map(request.cookies.get, _cookies(state))), None)
    if proof is None and "proof" not in form:
        page = render_template(
            "lti/proof.html",
            fields={"state": state, "id_token": id_token, "proof": ""},
            target=form.get("lti_storage_target", ""),
            origin=origin(login.platform.login_url),
        )
        return make_response(page)
    if proof is None:
        require_own_page()
        proof = form["proof"]
    verified = verify_launch(tool().database, login, proof, id_token)
    g.token, visit = begin_visit(tool().database, in_worker, verified)
    # One more step, so that reloading the page repeats that step and not the spent launch.
    action = url_for("lti.student.assignment" if visit.sheet_id else "lti.instructor.students")
    page = render_template("lti/onward.html", action=action, fields={"token": g.token})
    return _keep_proof(make_response(page), state, "", 0)


@blueprint.get("/register/<invitation>")
def register(invitation: str) -> str:
    configuration, token = (
        request.args.get("openid_configuration", ""),
        request.args.get("registration_token"),
    )
    platform = accept_invitation(tool().database, invitation, tool().url, configuration, token)
    return render_template("lti/registered.html", platform=platform)

"""Registering platforms: by command, or through a one-time link."""

import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from ipaddress import ip_address
from typing import Any
from urllib.parse import urlsplit

from sqlalchemy import delete, select
from sqlalchemy.orm import Session

from ltigrade.errors import InputError
from ltigrade.lms.errors import Refused
from ltigrade.lms.lti.adapter import ToolRegistration
from ltigrade.lms.lti.transport import fetch_json
from ltigrade.lms.storage.database import Database
from ltigrade.lms.storage.keys import digest, new_token
from ltigrade.lms.storage.tables import Invitation, Platform, Visit

INVITATION_DAYS = 7
_KEYS_LIFETIME = 3600

# For each setting that is a URL: its name in an OpenID configuration, and its path in Canvas and in Moodle.
_ENDPOINTS = {
    "login_url": ("authorization_endpoint", "/api/lti/authorize_redirect", "/mod/lti/auth.php"),
    "token_url": ("token_endpoint", "/login/oauth2/token", "/mod/lti/token.php"),
    "keys_url": ("jwks_uri", "/api/lti/security/jwks", "/mod/lti/certs.php"),
}
_HOSTED_CANVAS = {
    "https://canvas.instructure.com": "https://sso.canvaslms.com",
    "https://canvas.beta.instructure.com": "https://sso.beta.canvaslms.com",
    "https://canvas.test.instructure.com": "https://sso.test.canvaslms.com",
}


def origin(url: str) -> str:
    parts = urlsplit(url)
    return f"{parts.scheme}://{parts.netloc}".lower()


def checked_url(url: object, what: str, named_by: str = "") -> str:
    """`url`, if it is fit to carry tokens and grades: HTTPS, or HTTP within this machine.

    A platform whose own URL, `named_by`, is HTTPS cannot point the tool at plain HTTP.
    """
    if isinstance(url, str) and url.isprintable() and not set(url) & set(' \\"<>'):
        with suppress(ValueError):
            parts = urlsplit(url)
            local = parts.hostname in ("localhost", "127.0.0.1", "::1") and not named_by.startswith("https:")
            private = parts.scheme == "https" or (parts.scheme == "http" and local)
            if private and parts.hostname and parts.port != 0 and not parts.username:
                return url
    raise InputError(f"{what} must be an address that starts with https://, not {url!r}.")


def checked_tool_url(url: str) -> str:
    if checked_url(url, "The tool's public URL").rstrip("/").lower() != origin(url):
        raise InputError(f"The tool needs a host name of its own: give {origin(url)}, with no path.")
    return origin(url).removesuffix(":443")


def moodle_advice(tool_url: str) -> list[str]:
    """What Moodle needs before it will fetch the tool's keys, as far as the address itself shows."""
    parts, advice = urlsplit(tool_url), []
    private = parts.hostname == "localhost"
    with suppress(ValueError):
        private = not ip_address(parts.hostname or "").is_global
    if private:
        advice.append(
            f"Moodle does not call {parts.hostname} until that address is taken out of its setting "
            "curlsecurityblockedhosts."
        )
    if parts.port not in (None, 80, 443):
        advice.append(
            f"Moodle does not call port {parts.port} until that is added to its setting "
            "curlsecurityallowedport."
        )
    return advice


def usual_urls(product: str, issuer: str) -> dict[str, str]:
    """Where Canvas or Moodle keeps its endpoints."""
    base = _HOSTED_CANVAS.get(issuer, issuer)
    return {name: base + paths[1 if product == "canvas" else 2] for name, paths in _ENDPOINTS.items()}


def all_platforms(session: Session) -> Sequence[Platform]:
    return session.scalars(select(Platform).order_by(Platform.id)).all()


def find_platform(session: Session, number: int) -> Platform:
    platform = session.get(Platform, number) if 0 < number < 2**31 else None
    if platform is None:
        raise InputError(f"There is no platform {number}. `ltigrade lms platforms` lists them.")
    return platform


def register(
    session: Session,
    issuer: str,
    client_id: str,
    deployments: Sequence[str],
    urls: Mapping[str, str],
    audience: str | None = None,
) -> Platform:
    """Add a platform, or else update the one with this issuer and client id and add to its deployments."""
    if not all(name.strip() for name in (issuer, client_id, *deployments)):
        raise InputError("The issuer, the client id and the deployment ids cannot be empty.")
    platform = session.scalar(select(Platform).filter_by(issuer=issuer, client_id=client_id))
    if platform is None:
        if missing := [f"--{name.replace('_', '-')}" for name in _ENDPOINTS if name not in urls]:
            raise InputError(
                f"A new platform needs --product canvas, --product moodle, or else {', '.join(missing)}."
            )
        platform = Platform(issuer=issuer, client_id=client_id)
        session.add(platform)
    for name, url in urls.items():
        setattr(platform, name, checked_url(url, f"The {name.removesuffix('_url')} URL"))
    if deployments:
        platform.deployments = list(dict.fromkeys([*(platform.deployments or ()), *deployments]))
    platform.audience = audience or platform.audience
    platform.keys_fetched_at = 0
    session.flush()
    return platform


def unregister(session: Session, number: int) -> Platform:
    """Refuse the platform's launches, and end its visits. Its assignments and grades stay."""
    platform = find_platform(session, number)
    platform.deployments = []
    session.execute(delete(Visit).filter_by(platform_id=number))
    return platform


def invite(session: Session, issuer: str, tool_url: str) -> str:
    """A link with which the platform `issuer`, and no other, can register itself once."""
    token = new_token()
    issuer = checked_url(issuer, "The issuer").rstrip("/")
    expires_at = time.time() + INVITATION_DAYS * 86400
    session.add(Invitation(digest=digest(token), issuer=issuer, expires_at=expires_at))
    return f"{checked_tool_url(tool_url)}/lti/register/{token}"


def accept_invitation(
    database: Database, token: str, tool_url: str, configuration_url: str, registration_token: str | None
) -> Platform:
    """Spend an invitation on a dynamic registration. It is given back if the registration fails."""
    with database.writing() as session:
        found = session.get(Invitation, digest(token), with_for_update=True)
        if found is None or found.expires_at < time.time():
            raise Refused("This registration link has been used or has expired. Ask for a new one.")
        session.delete(found)
    try:
        configuration, urls = _configuration(found.issuer, configuration_url, registration_token)
        client_id, deployment = ToolRegistration(tool_url, configuration, registration_token).submit()
        deployments, server = [deployment] if deployment else [], configuration.get("authorization_server")
        audience = server if isinstance(server, str) else None
        with database.writing() as session:
            return register(session, configuration["issuer"], client_id, deployments, urls, audience)
    except Exception:
        with database.writing() as session:
            session.add(Invitation(digest=found.digest, issuer=found.issuer, expires_at=found.expires_at))
        raise


def _configuration(issuer: str, url: str, token: str | None) -> tuple[dict[str, Any], dict[str, str]]:
    if not url:
        raise InputError(
            "Do not open this link yourself: paste it into your LMS's dynamic registration form."
        )
    if origin(checked_url(url, "The platform's configuration")) != origin(issuer):
        raise Refused(f"This link was made for {issuer}, but the request comes from {origin(url)}.")
    configuration = fetch_json(url, token)
    if str(configuration.get("issuer")).rstrip("/") != issuer:
        raise Refused(f"This link was made for {issuer}, not for {configuration.get('issuer')}.")

    def endpoint(name: str) -> str:
        return checked_url(configuration.get(name), f"The platform's {name}", issuer)

    endpoint("registration_endpoint")
    return configuration, {name: endpoint(names[0]) for name, names in _ENDPOINTS.items()}


def key_set(database: Database, platform: Platform, key_id: str) -> dict[str, Any]:
    """The platform's public keys: the stored ones, unless they are old or lack `key_id`."""
    stored = platform.key_set or {}
    fresh = time.time() < platform.keys_fetched_at + _KEYS_LIFETIME
    if fresh and any(key.get("kid") == key_id for key in stored["keys"]):
        return stored
    listed = fetch_json(platform.keys_url).get("keys")
    fetched = {"keys": [key for key in listed if isinstance(key, dict)] if isinstance(listed, list) else []}
    with database.writing() as session:
        row = session.get_one(Platform, platform.id)
        row.key_set, row.keys_fetched_at = fetched, time.time()
    return fetched

"""The tool's signing keys, and the random tokens that browsers hold.

Platforms cache the published keys. So the next key is published before it signs, and the last one
stays published after it has stopped.
"""

import hashlib
import secrets

from pylti1p3.dynamic_registration import generate_key_pair
from pylti1p3.registration import Registration
from sqlalchemy import delete, select
from sqlalchemy.orm import Session

from ltigrade.lms.storage.tables import SigningKey


def new_key_pair() -> tuple[str, str]:
    return generate_key_pair(2048)


def public_jwk(key: SigningKey) -> dict[str, object]:
    return dict(Registration.get_jwk(key.public_pem))


def _newest_first(session: Session) -> list[SigningKey]:
    return list(session.scalars(select(SigningKey).order_by(SigningKey.id.desc())))


def _add_key(session: Session) -> None:
    private, public = new_key_pair()
    session.add(SigningKey(private_pem=private, public_pem=public))


def ensure_keys(session: Session) -> None:
    for _ in range(2 - len(_newest_first(session))):
        _add_key(session)


def signing_key(session: Session) -> SigningKey:
    return _newest_first(session)[1]


def published_keys(session: Session) -> list[dict[str, object]]:
    return [public_jwk(key) for key in _newest_first(session)]


def rotate_keys(session: Session, *, revoke: bool = False) -> str:
    """Start signing with the next key, and give its id. `revoke` withdraws every key that exists now."""
    if revoke:
        session.execute(delete(SigningKey))
        ensure_keys(session)
    else:
        _add_key(session)
        for key in _newest_first(session)[3:]:
            session.delete(key)
    return str(public_jwk(signing_key(session))["kid"])


def new_token() -> str:
    return secrets.token_urlsafe(24)


def digest(token: str) -> str:
    """What is stored in place of a token, so that a copy of the database opens no page."""
    return hashlib.sha256(token.encode()).hexdigest()

"""The LTI tool's libraries are optional. This module needs none of them."""

from importlib.util import find_spec

from ltigrade.errors import InputError

_MODULES = ("alembic", "jwt", "pylti1p3", "requests", "sqlalchemy")


def require_extra() -> None:
    if not all(find_spec(module) for module in _MODULES):
        raise InputError(
            "The LTI tool needs the extra 'lms'. Install ltigrade again as before, with [lms] added: "
            "pip install '.[lms]', pipx install --force '.[lms]', or 'ltigrade[lms] @ git+URL' for either."
        )

"""`ltigrade lms`: administering the LTI tool."""

import json
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from enum import StrEnum
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Argument, Option

from ltigrade.cli.help import PlainCommand, plain_application
from ltigrade.cli.output import columns, warn
from ltigrade.errors import InputError
from ltigrade.phrases import counted

if TYPE_CHECKING:
    from ltigrade.lms.storage.database import Database

lms = plain_application(
    {
        "Platforms": ("invite", "register", "platforms", "unregister", "rotate-keys"),
        "Assignments and grades": ("assignments", "rebind", "queue", "retry"),
        "Personal data": ("export", "erase"),
    },
    name="lms",
    help="Administer the LTI tool that `serve --data` runs.",
)
command = partial(lms.command, cls=PlainCommand)

Data = Annotated[
    Path | None,
    Option(metavar="DIR", help="The folder that `serve --data` uses. Not needed with LTIGRADE_DATABASE_URL."),
]
User = Annotated[
    str, Argument(metavar="USER_ID", help="The LMS's id for the person. A name lists matching ids.")
]
Among = Annotated[int | None, Option("--platform", metavar="N", help="Where several platforms use that id.")]

_SHOW_IN_MOODLE = "In each Moodle course, switch on More > LTI External tools > Show in activity chooser."
_ALLOW_IN_MOODLE = (
    "If the tool has a private address, or a port other than 80 or 443, allow it in Moodle's settings "
    "curlsecurityblockedhosts and curlsecurityallowedport."
)


class LmsProduct(StrEnum):
    canvas = "canvas"
    moodle = "moodle"


@contextmanager
def _database(data: Path | None, *, create: bool = False) -> Iterator["Database"]:
    from ltigrade.lms.extra import require_extra

    require_extra()
    from ltigrade.lms.storage.database import open_database

    with closing(open_database(data, create=create)) as database:
        yield database


def _printable(text: object) -> str:
    """Names and messages come from platforms, and must not steer the terminal."""
    return "".join(character if character.isprintable() else " " for character in str(text))


def _print_table(heads: Sequence[str], rows: Sequence[Sequence[object]], if_empty: str) -> None:
    if rows:
        columns([[_printable(cell) for cell in row] for row in (heads, *rows)])
    else:
        print(if_empty)


@command()
def register(
    issuer: Annotated[
        str, Argument(metavar="ISSUER", help="The platform's issuer, which Moodle calls its platform ID.")
    ],
    client_id: Annotated[str, Option(metavar="ID", help="The id that the platform gave the tool.")],
    deployment: Annotated[list[str], Option(metavar="ID", help="A deployment id. Repeat it for several.")],
    product: Annotated[
        LmsProduct | None, Option(metavar="NAME", help="canvas or moodle, whose three URLs are known.")
    ] = None,
    login_url: Annotated[str | None, Option(metavar="URL", help="The OIDC authorisation endpoint.")] = None,
    token_url: Annotated[str | None, Option(metavar="URL", help="The access-token endpoint.")] = None,
    keys_url: Annotated[str | None, Option(metavar="URL", help="The platform's public keys (JWKS).")] = None,
    audience: Annotated[
        str | None, Option(metavar="TEXT", help="For access tokens, if it is not the token URL.")
    ] = None,
    data: Data = None,
) -> None:
    """Register a platform by its client id and deployment.

    Run it again to add a deployment or change a URL.

    \b
    Example:
      ltigrade lms register https://moodle.example.edu --product moodle \\
        --client-id Xy12 --deployment 3 --data lti
    """
    with _database(data, create=True) as database, database.writing() as session:
        from ltigrade.lms.lti import platforms

        issuer = issuer.strip().rstrip("/") if product else issuer.strip()
        urls = platforms.usual_urls(product, issuer) if product else {}
        given = {"login_url": login_url, "token_url": token_url, "keys_url": keys_url}
        urls |= {name: url.strip() for name, url in given.items() if url}
        deployments = [name.strip() for name in deployment]
        platform = platforms.register(session, issuer, client_id.strip(), deployments, urls, audience)
    print(f"Registered platform {platform.id}: {platform.issuer}, client id {platform.client_id}.")
    if product == LmsProduct.moodle:
        typer.echo(f"{_SHOW_IN_MOODLE}\n{_ALLOW_IN_MOODLE}", err=True)


@command()
def invite(
    issuer: Annotated[str, Argument(metavar="ISSUER", help="The only platform that may use the link.")],
    public_url: Annotated[
        str, Option(metavar="URL", envvar="LTIGRADE_PUBLIC_URL", help="Where browsers reach this tool.")
    ],
    data: Data = None,
) -> None:
    """Print a one-time link for a platform's dynamic registration.

    \b
    Example:
      ltigrade lms invite https://moodle.example.edu --data lti \\
        --public-url https://ltigrade.example.edu
    """
    with _database(data, create=True) as database, database.writing() as session:
        from ltigrade.lms.lti import platforms

        link = platforms.invite(session, issuer, public_url)
    typer.echo(
        f"Paste this into the platform. It works once, for {platforms.INVITATION_DAYS} days.", err=True
    )
    print(link)
    typer.echo(_SHOW_IN_MOODLE, err=True)
    warn(platforms.moodle_advice(link))


@command("platforms")
def list_platforms(data: Data = None) -> None:
    """List the registered platforms."""
    with _database(data) as database, database.reading() as session:
        from ltigrade.lms.lti.platforms import all_platforms

        rows = []
        for platform in all_platforms(session):
            named = ["(from the first launch)"] if platform.deployments is None else platform.deployments
            rows.append(
                (platform.id, platform.issuer, platform.client_id, ", ".join(named) or "(unregistered)")
            )
    _print_table(("platform", "issuer", "client id", "deployments"), rows, "No platform is registered.")


@command()
def unregister(
    platform: Annotated[
        int, Argument(metavar="N", help="The platform's number in `ltigrade lms platforms`.")
    ],
    data: Data = None,
) -> None:
    """Refuse a platform's launches.

    Its students' work stays, and `register` lets it in again.
    """
    with _database(data) as database, database.writing() as session:
        from ltigrade.lms.lti import platforms

        issuer = platforms.unregister(session, platform).issuer
    print(f"Unregistered platform {platform}: {issuer}.")


@command("assignments")
def list_assignments(data: Data = None) -> None:
    """List the assignments.

    Each has the activity that opens it, and the number of students who have submitted.
    """
    with _database(data) as database, database.reading() as session:
        from ltigrade.lms.coursework.rebinding import SHORT_ID, opened_assignments

        rows = [
            (each.id[:SHORT_ID], each.title, count, each.platform_id, each.course, each.link or "(set aside)")
            for each, count in opened_assignments(session)
        ]
    heads = ("assignment", "title", "submitted", "platform", "course", "link")
    _print_table(heads, rows, "No assignment has been opened.")


@command()
def rebind(
    to: Annotated[
        str, Option(metavar="ID", help="The assignment that the activity opens now, or the new platform.")
    ],
    assignment: Annotated[
        str | None, Option(metavar="ID", help="The assignment with the work, from `lms assignments`.")
    ] = None,
    platform: Annotated[
        int | None, Option(metavar="N", help="The old registration, from `lms platforms`.")
    ] = None,
    yes: Annotated[bool, Option("--yes", help="Do not ask first.")] = False,
    data: Data = None,
) -> None:
    """Join work to another activity, or to a new registration.

    The LMS must still know the students by the same user ids. No work is deleted.

    \b
    Examples:
      ltigrade lms rebind --assignment Xk3dPq7w --to 9fTzA2mc --data lti
      ltigrade lms rebind --platform 1 --to 2 --data lti
    """
    if (assignment is None) == (platform is None):
        raise InputError("Give either --assignment or --platform.")
    with _database(data) as database:
        if assignment is not None:
            _rebind_assignment(database, assignment, to, yes)
        elif platform is not None:
            _rebind_platform(database, platform, to)


def _rebind_assignment(database: "Database", kept_id: str, displaced_id: str, yes: bool) -> None:
    from ltigrade.lms.coursework import rebinding

    with database.reading() as session:
        kept, displaced = (rebinding.find_assignment(session, each) for each in (kept_id, displaced_id))
        rebinding.check_rebinding(kept, displaced)
        hidden = rebinding.submitters(session, displaced)
    question = f"That sets aside the work of {counted(hidden, 'student')} on {displaced_id}. Go on?"
    if hidden and not yes and not typer.confirm(question, err=True):
        raise typer.Exit(2)
    with database.writing() as session:
        rebinding.rebind_assignment(
            session, *(rebinding.find_assignment(session, each.id) for each in (kept, displaced))
        )
    print(f"The activity now opens {kept_id}, whose grades are queued again. {displaced_id} is set aside.")


def _rebind_platform(database: "Database", old: int, new: str) -> None:
    from ltigrade.lms.coursework.rebinding import SHORT_ID, rebind_platform
    from ltigrade.lms.lti.platforms import find_platform

    if not (new.isdecimal() and len(new) < 10):
        raise InputError("With --platform, give --to a number from `ltigrade lms platforms`.")
    with database.writing() as session:
        moved, stayed = rebind_platform(session, *(find_platform(session, n) for n in (old, int(new))))
    print(f"Moved {counted(moved, 'assignment')} from platform {old} to platform {new}.")
    warn(
        [
            f"{each.id[:SHORT_ID]} stays, because its activity has work under both platforms. "
            "To choose it, use `ltigrade lms rebind --assignment`."
            for each in stayed
        ]
    )


@command()
def rotate_keys(
    revoke: Annotated[bool, Option("--revoke", help="Withdraw all old keys at once, after a leak.")] = False,
    data: Data = None,
) -> None:
    """Sign with a new key.

    Running servers follow at once, and platforms need no change.
    """
    with _database(data) as database, database.writing() as session:
        from ltigrade.lms.storage import keys

        key_id = keys.rotate_keys(session, revoke=revoke)
    print(f"Now signing with the key {key_id}.")


@command()
def queue(data: Data = None) -> None:
    """Show the grades that are not yet sent, and why."""
    with _database(data) as database, database.reading() as session:
        from ltigrade.lms.coursework.scores import delivery, unsent

        rows = []
        for status in unsent(session):
            sheet, score = status.sheet, f"{status.points:g}/{status.maximum:g}"
            assignment = sheet.assignment
            rows.append((assignment.platform_id, assignment.title, sheet.user_id, score, *delivery(status)))
    heads = ("platform", "assignment", "user id", "score", "state", "reason")
    _print_table(heads, rows, "No grade is waiting.")


@command()
def retry(
    sent: Annotated[bool, Option("--all", help="Grades that were sent, too.")] = False, data: Data = None
) -> None:
    """Queue refused and failing grades again.

    A running server sends them.
    """
    with _database(data) as database, database.writing() as session:
        from ltigrade.lms.coursework.scores import FAILING, resend

        count = resend(session) if sent else resend(session, FAILING)
    print(f"Queued {counted(count, 'grade')} again.")


@command()
def export(user_id: User, platform: Among = None, data: Data = None) -> None:
    """Print all that is stored about one person, as JSON.

    \b
    Example:
      ltigrade lms export 4711 --data lti > 4711.json
    """
    with _database(data) as database, database.reading() as session:
        from ltigrade.lms.coursework.privacy import export_person, platform_of

        print(json.dumps(export_person(session, platform_of(session, user_id, platform), user_id), indent=2))


@command()
def erase(
    user_id: User,
    platform: Among = None,
    yes: Annotated[bool, Option("--yes", help="Do not ask first.")] = False,
    data: Data = None,
) -> None:
    """Erase all that is stored about one person.

    Grades in the LMS stay.

    \b
    Example:
      ltigrade lms erase 4711 --data lti
    """
    with _database(data) as database:
        from ltigrade.lms.coursework.privacy import erase_person, platform_of, sheets_of

        with database.reading() as session:
            home = platform_of(session, user_id, platform)
            sheets = sheets_of(session, home, user_id)
        name = _printable(sheets[-1].name if sheets and sheets[-1].name else user_id)
        assignments = counted(len(sheets), "assignment")
        if unsent := sum(sheet.score.state != "sent" for sheet in sheets if sheet.score):
            print(f"{name} has {counted(unsent, 'grade')} that the LMS has not received.")
        if not yes and not typer.confirm(f"Erase the work of {name} on {assignments}?", err=True):
            raise typer.Exit(2)
        erase_person(database, home, user_id)
    print(f"Erased the work of {name} on {assignments}.")


COMMANDS = [lms]

import json
import re
import subprocess
import sys

import pytest
from sqlalchemy import func, select
from typer.testing import CliRunner

from ltigrade.cli.lms import lms
from ltigrade.errors import InputError
from ltigrade.lms.coursework.teaching import override
from ltigrade.lms.lti.platforms import all_platforms
from ltigrade.lms.passback.sender import Sender
from ltigrade.lms.storage.database import URL_VARIABLE
from ltigrade.lms.storage.keys import published_keys
from ltigrade.lms.storage.tables import Assignment, Attempt, Draft, Score
from tests.lms.fixtures import Classroom, classroom, database, database_url, registered_peer, sqlite  # noqa: F401

# ruff: noqa: F811

MOODLE = "https://moodle.example.edu"


@pytest.fixture
def run(tmp_path):
    def run(line, typed=None, status=0):
        result = CliRunner().invoke(
            lms, [*line.split(), "--data", str(tmp_path)], typed, catch_exceptions=False
        )
        assert result.exit_code == status, result.output
        return result.stdout

    return run


def test_platforms_are_keyed_by_issuer_and_client_id(sqlite, run):
    run("register https://canvas.instructure.com --product canvas --client-id 1 --deployment a")
    run("register https://canvas.instructure.com --product canvas --client-id 2 --deployment b")
    run("register https://canvas.instructure.com --client-id 1 --deployment c")
    run(f"register {MOODLE}/ --product moodle --client-id 1 --deployment 3")
    with sqlite.reading() as session:
        first, second, moodle = all_platforms(session)
    assert (first.deployments, second.deployments) == (["a", "c"], ["b"])
    assert first.login_url == "https://sso.canvaslms.com/api/lti/authorize_redirect"
    assert (moodle.issuer, moodle.token_url) == (MOODLE, f"{MOODLE}/mod/lti/token.php")
    run("unregister 2")
    assert run("platforms").splitlines()[2].split() == [
        "2",
        "https://canvas.instructure.com",
        "2",
        "(unregistered)",
    ]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (f"register {MOODLE} --client-id 1 --deployment 1", "--login-url, --token-url, --keys-url"),
        ("register http://moodle.example.edu --product moodle --client-id 1 --deployment 1", "https://"),
        (f"invite {MOODLE} --public-url https://example.edu/tools/ltigrade", "host name of its own"),
        ("unregister 99999999999999999999", "no platform"),
        ("rebind --to 2", "either --assignment or --platform"),
        ("rebind --assignment % --to b", "no assignment '%'"),
        ("rebind --platform 1 --to b", "a number"),
        ("rebind --platform 1 --to 2", "no platform 1"),
        ("export nobody", "Nothing is stored"),
    ],
)
def test_bad_input_names_its_cure(sqlite, run, line, message):
    with pytest.raises(InputError, match=message):
        run(line)


@pytest.mark.parametrize(
    ("url", "settings"),
    [
        ("https://ltigrade.example.edu", []),
        ("https://ltigrade.example.edu:8443", ["allowedport"]),
        ("https://10.1.2.3", ["blockedhosts"]),
        ("http://localhost:8000", ["blockedhosts", "allowedport"]),
    ],
)
def test_an_invitation_warns_of_an_address_that_moodle_will_not_call(sqlite, tmp_path, url, settings):
    result = CliRunner().invoke(lms, ["invite", MOODLE, "--public-url", url, "--data", str(tmp_path)])
    assert (result.exit_code, re.findall(r"curlsecurity(\w+)", result.output)) == (0, settings)
    assert "Show in activity chooser" in result.output


def test_a_mistyped_folder_does_not_become_an_empty_database(run, tmp_path, monkeypatch):
    monkeypatch.delenv(URL_VARIABLE, raising=False)
    with pytest.raises(InputError, match="holds no"):
        run("queue")
    assert list(tmp_path.iterdir()) == []


def test_a_key_is_published_before_it_signs_and_after(sqlite, run):
    def published():
        with sqlite.reading() as session:
            return [key["kid"] for key in published_keys(session)]

    upcoming, first = published()
    assert upcoming in run("rotate-keys")
    assert published()[1:] == [upcoming, first]
    run("rotate-keys")
    before = published()
    assert first not in before
    run("rotate-keys --revoke")
    assert not set(before) & set(published())


def test_the_queue_is_shown_and_retried(sqlite, run):
    with classroom(sqlite) as room:
        room.submit(room.enrol(), "det.b", "6")
        with sqlite.writing() as session:
            session.get_one(Assignment, "quiz").line_item = f"{room.peer.url}/gone"
        Sender(sqlite).send_next()
    assert run("queue").splitlines()[1].split()[:5] == ["1", "quiz", "ada", "8/10", "refused"]
    assert run("retry") == "Queued 1 grade again.\n"
    assert run("queue").splitlines()[1].split()[4] == "queued"


def test_one_person_is_exported_and_erased(database, run, tmp_path):
    with classroom(database) as room, registered_peer(database, None) as other:
        ada, ben = room.enrol("ada"), room.enrol("ben")
        room.submit(ada, "det.a", "314159")
        override(database, "quiz", ada, "det.b", 3, "Seen in office hours")
        room.submit(ben, "det.a", "-2")
        with pytest.raises(InputError, match="Ben Student has the id ben"):
            run("export Ben")
        namesake = Classroom(database, other, "elsewhere").enrol("ben")
    with pytest.raises(InputError, match="--platform"):
        run("erase ben --yes")
    [sheet] = json.loads(run("export ada"))["sheets"]
    assert (sheet["name"], sheet["points"], sheet["attempts"][0]["answers"]) == (
        "Ada Student",
        3,
        {"answer": "314159"},
    )
    run("erase ada", "n\n", status=2)
    assert "1 grade that the LMS has not received" in run("erase ada", "y\n")
    stored = b"".join(path.read_bytes() for path in tmp_path.iterdir())
    assert not any(trace in stored for trace in (b"Ada Student", b"314159", b"office hours"))
    run("erase ben --platform 1 --yes")
    with database.reading() as session:
        assert [
            session.scalar(select(func.count()).select_from(rows)) for rows in (Attempt, Draft, Score)
        ] == [0] * 3
    assert room.status(namesake).sheet.user_id == "ben"
    assert json.loads(run("export prof --platform 1"))["authored"] == ["quiz"]


@pytest.mark.parametrize("command", [["lms", "queue"], ["serve", "--port", "0"]])
def test_without_the_extra_the_commands_say_what_to_install(command, tmp_path):
    hidden = "sys.modules.update(dict.fromkeys(['alembic', 'jwt', 'pylti1p3', 'requests', 'sqlalchemy']))"
    program = f"import sys; {hidden}; from ltigrade.cli.app import main; main()"
    arguments = [sys.executable, "-c", program, *command, "--data", str(tmp_path)]
    done = subprocess.run(arguments, capture_output=True, text=True, timeout=120)
    assert (done.returncode, "Traceback" in done.stderr) == (2, False)
    assert "pip install '.[lms]'" in done.stderr

"""Setting an assignment up: choosing a bank, previewing it, and handing the link to the platform."""

from collections.abc import Mapping

from flask import Blueprint, g, render_template, request, url_for
from msgspec.structs import replace

from ltigrade.errors import InputError, LtigradeError
from ltigrade.exams.bank.bank import bundled_banks, bundled_names, bundled_text
from ltigrade.files.decoding import decode
from ltigrade.lms.coursework.assignments import create_assignment, original
from ltigrade.lms.lti.adapter import deep_link_reply
from ltigrade.lms.storage.keys import signing_key
from ltigrade.lms.storage.policy import Policy
from ltigrade.lms.storage.tables import Platform, Visit
from ltigrade.web.lti.forms import read_count, read_settings, settings_fields
from ltigrade.web.lti.papers import Paper, sample_paper
from ltigrade.web.lti.tool import require_editor, staff_visit, tool
from ltigrade.web.site import site
from ltigrade.web.workers import Overdue

blueprint = Blueprint("setup", __name__, url_prefix="/setup")

_SUGGESTED = Policy(solutions="when_finished")


def first_page(visit: Visit) -> str:
    """A copied link starts from its original's bank and settings, but not from its due date."""
    require_editor(visit)
    with tool().database.reading() as session:
        source = original(session, visit)
    if source is None:
        return _choices()
    return _preview(source.bank, settings_fields(source.title, replace(source.policy, due=None)))


def _choices(error: str = "") -> str:
    return render_template("lti/instructor/banks.html", banks=bundled_banks(), error=error)


def _sample(bank: str, number: int = 1, source: str = "the bank") -> Paper:
    """A bank gets half the usual time, so that its students' variants are well within the whole."""
    seconds = site().limits.seconds / 2
    try:
        return site().workers.run(sample_paper, bank, number, source, seconds=seconds)
    except Overdue:
        raise InputError(
            f"One variant of {source} takes over {seconds:g} seconds to draw, which is too slow for a class. "
            "Split it into smaller banks."
        ) from None


def _preview(bank: str, fields: Mapping[str, str] | None, source: str = "the bank", error: str = "") -> str:
    number = read_count(request.form.get("sample", ""), "The sample", 1, 10**6) or 1
    paper = _sample(bank, number, source)
    fields = fields or settings_fields(paper.title, _SUGGESTED)
    return render_template(
        "lti/instructor/setup.html", bank=bank, paper=paper, sample=number, fields=fields, error=error
    )


def _posted_bank() -> str:
    return request.form.get("bank", "").replace("\r\n", "\n")


def _chosen_bank() -> tuple[str, str]:
    """The text of a bank, and its name."""
    if (name := request.form.get("bundled", "")) in bundled_names():
        return bundled_text(name), name
    upload = request.files.get("upload")
    if not upload or not upload.filename:
        raise InputError("Choose a bank's file to upload, or one of the banks below.")
    decoded = decode(upload.read(), upload.filename)
    if decoded.notices:
        raise InputError(f"{upload.filename} is not UTF-8, so its accents cannot be read. Save it as UTF-8.")
    return decoded.text.replace("\r\n", "\n"), upload.filename


@blueprint.post("/banks")
def banks() -> str:
    require_editor(staff_visit())
    return _choices()


@blueprint.post("/preview")
def preview() -> str | tuple[str, int]:
    require_editor(staff_visit())
    if "bank" in request.form:
        return _preview(_posted_bank(), request.form)
    try:
        bank, source = _chosen_bank()
        return _preview(bank, None, source)
    except LtigradeError as error:
        return _choices(str(error)), 400


@blueprint.post("/create")
def create() -> str | tuple[str, int]:
    visit, bank = require_editor(staff_visit()), _posted_bank()
    try:
        title, policy = read_settings(request.form)
        points = _sample(bank).points
        if not points:
            raise InputError("This bank is worth no points, so it cannot have a gradebook column.")
    except InputError as error:
        return _preview(bank, request.form, error=str(error)), 400
    assignment = create_assignment(tool().database, visit, title, bank, policy)
    if visit.placement.return_url is None:
        action = url_for("lti.instructor.students")
        return render_template("lti/onward.html", action=action, fields={"token": g.token})
    with tool().database.reading() as session:
        platform, key = session.get_one(Platform, visit.platform_id), signing_key(session)
    reply = deep_link_reply(platform, key, visit.placement, assignment, tool().launch_url, points)
    g.posts_to_platform = True
    return render_template("lti/onward.html", action=visit.placement.return_url, fields={"JWT": reply})

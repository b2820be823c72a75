"""Setting an assignment up: choosing a bank, previewing it, and handing the link to the platform."""

from collections.abc import Mapping
from typing import NamedTuple

import msgspec
from flask import Blueprint, g, render_template, request, url_for
from msgspec.structs import replace

from ltigrade.errors import InputError, LtigradeError
from ltigrade.exams.bank.bank import bundled_banks, bundled_names, bundled_text
from ltigrade.files.decoding import decode
from ltigrade.lms.coursework.assignments import create_assignment, figures_of, original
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


class _Upload(NamedTuple):
    bank: str
    figures: Mapping[str, bytes]
    source: str = "the bank"


def first_page(visit: Visit) -> str:
    """A copied link starts from its original's bank and settings, but not from its due date."""
    require_editor(visit)
    with tool().database.reading() as session:
        source = original(session, visit)
    if source is None:
        return _choices()
    upload = _Upload(source.bank, figures_of(tool().database, source.id))
    return _preview(upload, settings_fields(source.title, replace(source.policy, due=None)))


def _choices(error: str = "") -> str:
    return render_template("lti/instructor/banks.html", banks=bundled_banks(), error=error)


def _sample(upload: _Upload, number: int = 1) -> Paper:
    """A bank gets half the usual time, so that its students' variants are well within the whole."""
    seconds, (bank, figures, source) = site().limits.seconds / 2, upload
    try:
        return site().workers.run(sample_paper, bank, figures, number, source, seconds=seconds)
    except Overdue:
        raise InputError(
            f"One variant of {source} takes over {seconds:g} seconds to draw, which is too slow for a class. "
            "Split it into smaller banks."
        ) from None


def _preview(upload: _Upload, fields: Mapping[str, str] | None, error: str = "") -> str:
    number = read_count(request.form.get("sample", ""), "The sample", 1, 10**6) or 1
    paper = _sample(upload, number)
    fields = fields or settings_fields(paper.title, _SUGGESTED)
    carried = {"bank": upload.bank, "figures": msgspec.json.encode(paper.figures).decode()}
    return render_template(
        "lti/instructor/setup.html", carried=carried, paper=paper, sample=number, fields=fields, error=error
    )


def _posted_bank() -> _Upload:
    """As the page before carried it. It is checked again, like any upload."""
    try:
        figures = msgspec.json.decode(request.form.get("figures", "{}"), type=dict[str, bytes])
    except msgspec.DecodeError:
        raise InputError("The figures were damaged on the way. Upload the bank again.") from None
    return _Upload(request.form.get("bank", "").replace("\r\n", "\n"), figures)


def _chosen_bank() -> _Upload:
    if (name := request.form.get("bundled", "")) in bundled_names():
        return _Upload(bundled_text(name), {}, name)
    upload = request.files.get("upload")
    if not upload or not upload.filename:
        raise InputError("Choose a bank's file to upload, or one of the banks below.")
    decoded = decode(upload.read(), upload.filename)
    if decoded.notices:
        raise InputError(f"{upload.filename} is not UTF-8, so its accents cannot be read. Save it as UTF-8.")
    figures = {file.filename: file.read() for file in request.files.getlist("figures") if file.filename}
    return _Upload(decoded.text.replace("\r\n", "\n"), figures, upload.filename)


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
        return _preview(_chosen_bank(), None)
    except LtigradeError as error:
        return _choices(str(error)), 400


@blueprint.post("/create")
def create() -> str | tuple[str, int]:
    visit, upload = require_editor(staff_visit()), _posted_bank()
    try:
        title, policy = read_settings(request.form)
        sample = _sample(upload)
        if not sample.points:
            raise InputError("This bank is worth no points, so it cannot have a gradebook column.")
    except InputError as error:
        return _preview(upload, request.form, error=str(error)), 400
    assignment = create_assignment(tool().database, visit, title, upload.bank, sample.figures, policy)
    if visit.placement.return_url is None:
        action = url_for("lti.instructor.students")
        return render_template("lti/onward.html", action=action, fields={"token": g.token})
    with tool().database.reading() as session:
        platform, key = session.get_one(Platform, visit.platform_id), signing_key(session)
    reply = deep_link_reply(platform, key, visit.placement, assignment, tool().launch_url, sample.points)
    g.posts_to_platform = True
    return render_template("lti/onward.html", action=visit.placement.return_url, fields={"JWT": reply})

"""A student's pages. They name no student: the visit alone says whose sheet it is."""

from itertools import islice
from typing import Any

from flask import Blueprint, get_template_attribute, render_template, request

from ltigrade.lms.coursework import attempts
from ltigrade.lms.coursework.assignments import figures_of
from ltigrade.lms.coursework.student_status import PartStatus, StudentStatus
from ltigrade.lms.errors import Refused
from ltigrade.lms.storage.tables import Answers, Sheet
from ltigrade.web import answers, pad
from ltigrade.web.lti import papers
from ltigrade.web.lti.tool import current_visit, tool
from ltigrade.web.site import in_worker

blueprint = Blueprint("student", __name__, url_prefix="/assignment")

_MOST_FIELDS = 8
_LONGEST_TEXT = 25_000  # past the reader's limit, so what is cut short is still refused as too long


def _status() -> StudentStatus:
    sheet_id = current_visit().sheet_id
    with tool().database.reading() as session:
        sheet = session.get(Sheet, sheet_id) if sheet_id else None
    if sheet is None:
        raise Refused("This page is for the course's students.")
    return StudentStatus(sheet)


def _posted_part() -> tuple[StudentStatus, PartStatus]:
    status = _status()
    return status, status.part(request.form.get("part", ""))


def _posted_answers() -> Answers:
    fields = islice(answers.posted_answer(request.form).items(), _MOST_FIELDS)
    return {name[:40]: text[:_LONGEST_TEXT].replace("\r\n", "\n") for name, text in fields}


@blueprint.route("", methods=["GET", "POST"])
def assignment() -> str:
    status = _status()
    with tool().database.reading() as session:
        drafts = attempts.drafts(session, status.sheet)
    figures = figures_of(tool().database, status.sheet.assignment_id)
    paper = in_worker(papers.paper, status.sheet.assignment.bank, figures, status.questions)
    return render_template("lti/assignment.html", status=status, paper=paper, drafts=drafts)


@blueprint.post("/preview")
def preview() -> dict[str, Any]:
    status, part = _posted_part()
    field, text = request.form.get("field", ""), request.form.get("text", "")
    return in_worker(papers.preview, status.sheet.assignment.bank, part.part, field, text)


@blueprint.post("/reading")
def read_working() -> dict[str, Any]:
    _status()
    return pad.marked_lines(in_worker(pad.readings, pad.posted_working(request.form)))


@blueprint.post("/working")
def working() -> dict[str, Any]:
    status, part = _posted_part()
    if not status.checks_freely(part):
        raise Refused("For now, working is checked only when you submit it with an answer.")
    attempts.note_solutions_seen(tool().database, status.sheet.id)
    page = pad.posted_working(request.form)
    return pad.marked_lines(in_worker(papers.judged_working, status.sheet.assignment.bank, part.part, page))


@blueprint.post("/draft")
def draft() -> dict[str, Any]:
    status, part = _posted_part()
    # An instructor may give credit for a draft, so it must not be one that was copied from the solutions.
    is_helped = status.shows_solutions(part.question) or (status.past_due and status.sheet.saw_solutions)
    if not is_helped:
        page = pad.posted_working(request.form)
        attempts.save_draft(tool().database, status.sheet.id, part.label, _posted_answers(), page)
    return {"saved": not is_helped}


@blueprint.post("/submit")
def submit() -> dict[str, Any]:
    status, part = _posted_part()
    page = pad.posted_working(request.form) if part.part.takes_working else ""
    pad.require_one_page(page)
    status, attempt = attempts.submit(tool().database, in_worker, status, part.label, _posted_answers(), page)
    part, result, typeset = status.part(part.label), attempt.result, attempt.typeset

    def piece(name: str, *arguments: object) -> str:
        return str(get_template_attribute("lti/progress.html", name)(*arguments))

    if (status.shows_feedback and not part.part.by_hand) or result.verdict in ("blank", "unreadable"):
        reply = answers.checked(part.disclosed(result), typeset.explanation)
    else:
        reply = {"html": piece("receipt", status, part), "fields": {}, "obstacles": []}
    if typeset.lines and status.shows_lines(part):
        reply |= pad.marked_lines(typeset.lines)
    with_pads = (each for each in status.parts_of(part.question) if each.part.takes_working)
    return reply | {
        "pads": {each.label: status.pad_allows(each) for each in with_pads},
        "status": piece("part_status", status, part),
        "total": piece("total", status),
        "closed": status.why_closed(part) is not None,
        "solutions": status.shows_solutions(part.question),
    }


@blueprint.post("/solutions")
def solutions() -> dict[str, Any]:
    status, part = _posted_part()
    if not status.shows_solutions(part.question):
        raise Refused("The solutions are not released yet.")
    worked = in_worker(papers.worked_solutions, status.sheet.assignment.bank, part.question)
    attempts.note_solutions_seen(tool().database, status.sheet.id)
    return {"html": render_template("lti/solutions.html", solutions=worked)}

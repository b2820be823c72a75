"""An instructor's pages. They name no assignment: the visit alone says which one it is."""

import time
from collections.abc import Callable
from contextlib import suppress

from flask import Blueprint, Response, render_template, request, url_for

from ltigrade.documents.pages.report import report_css
from ltigrade.errors import InputError
from ltigrade.exams.exam import Question
from ltigrade.lms.coursework import attempts, teaching
from ltigrade.lms.coursework.assignments import figures_of, was_passed_over
from ltigrade.lms.coursework.report import grades_csv, report_html
from ltigrade.lms.coursework.scores import FAILING, resend
from ltigrade.lms.coursework.student_status import StudentStatus
from ltigrade.lms.errors import Refused
from ltigrade.lms.storage.policy import Correction
from ltigrade.lms.storage.tables import Assignment, Sheet
from ltigrade.web.lti import forms, papers, setup
from ltigrade.web.lti.tool import require_editor, staff_visit, tool
from ltigrade.web.site import in_worker
from ltigrade.web.workers import Busy, Overdue

blueprint = Blueprint("instructor", __name__, url_prefix="/class")

Page = tuple[str, int]
_SHEET = "<int(max=2147483647):sheet_id>"
_REVIEWED_AT_ONCE = 20
_REGRADING_WAIT = 3  # seconds; the rest of a large class is regraded in the background


def _assignment_id(*, for_designers: bool = False) -> str:
    visit = staff_visit()
    if visit.role == "designer" and not for_designers:
        raise Refused("Students' work is for the course's instructors. A designer can change the settings.")
    if visit.assignment_id is None:
        raise Refused("This assignment has not been set up yet.")
    return visit.assignment_id


def _class(assignment_id: str) -> tuple[Assignment, list[StudentStatus]]:
    with tool().database.reading() as session:
        return session.get_one(Assignment, assignment_id), teaching.class_statuses(session, assignment_id)


def _act(**actions: Callable[[], str]) -> dict[str, str]:
    """Do what the pressed button asks. The page then says what was done, or else what is wrong."""
    action = actions.get(request.form.get("action", ""))
    if action:
        require_editor(staff_visit())
    try:
        return {"done": action()} if action else {}
    except InputError as error:
        return {"error": str(error)}


def _paper(assignment: Assignment, questions: tuple[Question, ...]) -> papers.Paper:
    return in_worker(
        papers.paper, assignment.bank, figures_of(tool().database, assignment.id), questions, True
    )


def _score(assignment_id: str, sheet_id: int) -> str:
    scoring = forms.read_scoring(request.form)
    teaching.score(tool().database, in_worker, assignment_id, sheet_id, scoring)
    is_marked = any(points is not None for points in scoring.points)
    return f"Part {scoring.label} is marked." if is_marked else f"Part {scoring.label} has no mark."


def _page(name: str, assignment_id: str, outcome: dict[str, str], **values: object) -> Page:
    assignment, statuses = _class(assignment_id)
    page = render_template(
        f"lti/instructor/{name}.html",
        tab=name,
        assignment=assignment,
        statuses=statuses,
        students=teaching.without_trials(statuses),
        **outcome,
        **values,
    )
    return page, 400 if "error" in outcome else 200


@blueprint.route("", methods=["GET", "POST"])
def students() -> Page:
    visit = staff_visit()
    if visit.assignment_id is None:
        return setup.first_page(visit), 200
    if visit.role == "designer":
        return settings()

    def retry() -> str:
        with tool().database.writing() as session:
            resend(session, Sheet.assignment_id == visit.assignment_id, FAILING)
        return "The grades are queued again."

    def send_all() -> str:
        with tool().database.writing() as session:
            resend(session, Sheet.assignment_id == visit.assignment_id)
        return "Every grade is queued again."

    with tool().database.reading() as session:
        passed_over = was_passed_over(session, visit)
    outcome = _act(retry=retry, send_all=send_all)
    return _page("students", visit.assignment_id, outcome, passed_over=passed_over)


@blueprint.post(f"/students/{_SHEET}")
def student(sheet_id: int) -> Page:
    assignment_id, form = _assignment_id(), request.form
    whose = (tool().database, assignment_id, sheet_id)

    def extend() -> str:
        extra = forms.read_count(form.get("attempts", ""), "The number of extra attempts", 0, 99)
        teaching.extend(*whose, forms.read_due(form), extra or 0)
        return "The extension is saved."

    def override() -> str:
        label, points = form.get("part", ""), forms.read_points(form.get("points", ""))
        teaching.override(*whose, label, points, forms.read_comment(form))
        return f"Part {label} has no override." if points is None else f"The points for {label} are saved."

    def send() -> str:
        with tool().database.writing() as session:
            resend(session, Sheet.assignment_id == assignment_id, Sheet.id == sheet_id)
        return "The grade is queued again."

    outcome = _act(extend=extend, override=override, send=send, score=lambda: _score(assignment_id, sheet_id))
    with tool().database.reading() as session:
        sheet = session.get(Sheet, sheet_id)
        if sheet is None or sheet.assignment_id != assignment_id:
            raise Refused(teaching.NOT_IN_CLASS)
        drafts = attempts.drafts(session, sheet)
    status = StudentStatus(sheet)
    paper = _paper(sheet.assignment, status.questions)
    extension = forms.due_fields(sheet.extended_to)
    return _page(
        "student", assignment_id, outcome, status=status, paper=paper, drafts=drafts, extension=extension
    )


@blueprint.post("/review")
def review() -> Page:
    assignment_id, form = _assignment_id(), request.form

    def posted(name: str) -> int:
        return forms.read_count(form.get(name, ""), name, 1, 2**31 - 1) or 0

    def settle() -> str:
        points = forms.read_points(form.get("points", ""))
        if points is None:
            raise InputError("Type the points that this answer earns.")
        teaching.settle(tool().database, assignment_id, posted("sheet"), posted("attempt"), points)
        return "The answer is marked."

    outcome = _act(settle=settle, score=lambda: _score(assignment_id, posted("sheet")))
    assignment, statuses = _class(assignment_id)
    queue = teaching.review_queue(statuses)
    waiting = [
        (status, part, _paper(assignment, (part.question,)).questions[0])
        for status, part in queue[:_REVIEWED_AT_ONCE]
    ]
    return _page("review", assignment_id, outcome, waiting=waiting, more=len(queue) - len(waiting))


@blueprint.post("/settings")
def settings() -> Page:
    assignment_id = _assignment_id(for_designers=True)

    def save() -> str:
        teaching.change_policy(tool().database, assignment_id, *forms.read_settings(request.form))
        return "The settings are saved."

    outcome = _act(save=save)
    with tool().database.reading() as session:
        assignment = session.get_one(Assignment, assignment_id)
    fields = (
        request.form if "error" in outcome else forms.settings_fields(assignment.title, assignment.policy)
    )
    paper = in_worker(papers.sample_paper, assignment.bank, figures_of(tool().database, assignment_id), 1)
    return _page("settings", assignment_id, outcome, fields=fields, paper=paper)


@blueprint.post("/regrade")
def regrade() -> Page:
    assignment_id, form = _assignment_id(), request.form
    parts = teaching.issued_parts(_class(assignment_id)[1])

    def correction(label: str) -> Correction:
        digits = forms.read_count(form.get(f"digits.{label}", ""), "The number of digits", 1, 15)
        return Correction(forms.read_points(form.get(f"points.{label}", "")), digits)

    def start() -> str:
        teaching.start_regrading(
            tool().database, assignment_id, {label: correction(label) for label in parts}
        )
        deadline = time.monotonic() + _REGRADING_WAIT
        with suppress(Busy, Overdue):
            while time.monotonic() < deadline:
                if not attempts.regrade_next(tool().database, in_worker, assignment_id):
                    return "Every attempt has been marked again, and changed grades are queued."
        return "The regrading has begun."

    return _page("regrade", assignment_id, _act(start=start), parts=parts)


@blueprint.post("/report")
def report() -> str:
    assignment, statuses = _class(_assignment_id())
    return report_html(assignment.title, statuses, url_for(".report_styles"))


@blueprint.get("/report.css")
def report_styles() -> Response:
    return Response(report_css(), mimetype="text/css")


@blueprint.post("/grades.csv")
def grades() -> Response:
    table = grades_csv(_class(_assignment_id())[1])
    return Response(
        table, mimetype="text/csv", headers={"Content-Disposition": "attachment; filename=grades.csv"}
    )

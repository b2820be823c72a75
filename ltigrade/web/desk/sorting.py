"""The two pages that show names: placing scanned pages, and saying whose each sheet is."""

from flask import Blueprint, Response, abort, jsonify, render_template, request, url_for

from ltigrade.errors import InputError
from ltigrade.scans.layout import Area
from ltigrade.scans.store import DOUBTS, Crop, Scans
from ltigrade.web.desk.seat import at_the_desk, seated
from ltigrade.web.desk.view import jpeg
from ltigrade.workflows.desk import sorting
from ltigrade.workflows.desk.desk import Desk
from ltigrade.workflows.desk.pictures import picture_of

blueprint = Blueprint("sorting", __name__)


def _scans(desk: Desk) -> Scans:
    if desk.pile.scans is None:
        raise InputError("No page has been scanned yet. Take them in with `ltigrade scan`.")
    return desk.pile.scans


def _page(desk: Desk, name: str, said: str = "") -> str:
    scans = _scans(desk)
    return render_template(
        f"desk/{name}.html",
        desk=desk,
        scans=scans,
        doubts=DOUBTS,
        sheets=sorting.sheet_choices(desk.exam, scans),
        students={student.id: sorting.shown(student) for student in desk.exam.class_list},
        said=said,
        here=url_for(f".{name}"),
    )


@blueprint.get("/pages")
@at_the_desk
def pages(desk: Desk) -> str:
    return _page(desk, "pages")


@blueprint.get("/names")
@at_the_desk
def names(desk: Desk) -> str:
    return _page(desk, "names")


@blueprint.post("/pages/<id>")
@at_the_desk
def place(desk: Desk, id: str) -> Response:
    scans, form = _scans(desk), request.form
    if "take_back" in form:
        scans.unplace(id)
        said = "Saved: that page is as it was scanned."
    elif "turn" in form:
        scans.turn(id)
        said = "Saved: that page is turned."
    elif "set_aside" in form:
        scans.set_aside(id)
        said = "Saved: that page is set aside."
    else:
        said = sorting.place(desk.exam, scans, id, form["sheet"], form.get("number", ""))
    desk.refresh()
    return jsonify(page=_page(desk, "pages", said))


@blueprint.post("/names")
@at_the_desk
def assign(desk: Desk) -> Response:
    scans, sheet = _scans(desk), request.form["sheet"]
    before = scans.student_of(sheet)
    said = sorting.assign(desk.exam, scans, sheet, request.form["student"])
    try:
        desk.refresh()
    except InputError:  # it contradicts the typed answers or a table of marks
        scans.assign(sheet, before)
        raise
    return jsonify(page=_page(desk, "names", said))


@blueprint.get("/pages/<id>/<any(whole, name):kind>.jpg")
def picture(id: str, kind: str) -> Response:
    with seated() as desk:
        page = _scans(desk).pages.get(id) or abort(404)
        crop = _scans(desk).name_crop(page.sheet) if kind == "name" and page.sheet else Crop(page, Area(1))
    return jpeg(picture_of(crop))

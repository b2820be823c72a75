"""The overview, the page on which a part is marked, and the presses that it sends.

A press is answered with the whole page that is to be shown next, once it has been saved.
"""

from collections import Counter

from flask import Blueprint, Response, abort, jsonify, render_template, request, url_for
from msgspec import structs

from ltigrade.errors import InputError
from ltigrade.exams.marking.desk.presses import Award
from ltigrade.exams.marking.desk.rubrics import MISTAKE
from ltigrade.files.tables import number_text
from ltigrade.web.desk.seat import at_the_desk, seated
from ltigrade.web.desk.view import TaskView, jpeg
from ltigrade.workflows.desk.desk import Desk
from ltigrade.workflows.desk.pictures import picture_of
from ltigrade.workflows.desk.stacks import Task

blueprint = Blueprint("marking", __name__)


def _overview(desk: Desk, said: str = "") -> str:
    stacks = []
    for label, tasks in desk.stacks.items():
        counts = Counter(map(desk.standing, tasks))
        stacks.append((label, tasks[0], desk.first_unmarked(label), len(tasks), counts))
    return render_template(
        "desk/overview.html", desk=desk, stacks=stacks, said=said, here=url_for(".overview")
    )


def _page(desk: Desk, task: Task, said: str = "", adding: bool = False) -> str:
    view, here = TaskView(desk, task), url_for(".task", id=task.id)
    return render_template("desk/task.html", desk=desk, view=view, said=said, adding=adding, here=here)


@blueprint.get("/")
@at_the_desk
def overview(desk: Desk) -> str:
    return _overview(desk)


@blueprint.get("/parts/<id>")
@at_the_desk
def task(desk: Desk, id: str) -> str:
    return _page(desk, desk.task(id))


@blueprint.get("/parts/<id>/<any(crop, page):kind>/<int:number>.jpg")
def picture(id: str, kind: str, number: int) -> Response:
    with seated() as desk:
        view = TaskView(desk, desk.task(id))
        crops = view.crops if kind == "crop" else view.pages
        if number >= len(crops):
            abort(404)
        covered = desk.pile.names_on(crops[number], view.task.handed_in.sheet)
    return jpeg(picture_of(crops[number], covered))


@blueprint.post("/parts/<id>/mark")
@at_the_desk
def mark(desk: Desk, id: str) -> Response:
    task, form = desk.task(id), request.form
    seen, was_marked = form.get("seen", "").split(), desk.standing(task) == "marked"
    award = desk.award_seen(task, seen)
    stays, comments, new = bool(form.keys() & {"stay", "comment", "new_comment"}), award.comments, None
    kept = award.items if stays or "adding" in form else ()
    if form.keys() & {"comment", "new_comment"} and TaskView(desk, task).has_rival_marks:
        raise InputError(
            "Several markers have marked this sheet. Give it your mark first, and then the comment."
        )
    if "comment" in form:
        award = structs.replace(award, comments=_toggled(comments, form["comment"]))
    elif "new_comment" in form:
        new = desk.item(task, form["new_comment"], None)
    elif "item" in form:
        award = Award(items=_with_item(kept, form["item"], toggle=stays), comments=comments)
    elif "text" in form:
        new, award = desk.item(task, form["text"], form["points"]), Award(items=kept, comments=comments)
    elif "points" in form:
        award = Award(desk.share(task, form["points"]), comments=comments)
    else:
        award = Award(reading=desk.reading(task, _typed()), comments=comments)
    desk.award(task, award, seen, new)
    if stays or desk.standing(task) != "marked":
        return jsonify(page=_page(desk, task, "Saved.", "stay" in form or "adding" in form))
    view = TaskView(desk, task)
    points = f"{number_text(view.marked.mark.points or 0)} of {number_text(task.part.points)}"
    said = f"Saved: {points} for sheet {view.number} of {task.piece.part}."
    following = (view.following if was_marked else None) or desk.next_unmarked(task)
    return jsonify(page=_page(desk, following, said) if following else _overview(desk, said))


def _toggled(ids: tuple[str, ...], id: str) -> tuple[str, ...]:
    return tuple(each for each in ids if each != id) if id in ids else (*ids, id)


def _with_item(ids: tuple[str, ...], id: str, toggle: bool) -> tuple[str, ...]:
    """An answer is the outcome of one typical mistake, so a second takes the place of the first."""
    others = tuple(
        each for each in ids if each != id and not (each.startswith(MISTAKE) and id.startswith(MISTAKE))
    )
    return others if toggle and id in ids else (*others, id)


def _typed() -> dict[str, str]:
    return {
        name.removeprefix("field."): text for name, text in request.form.items() if name.startswith("field.")
    }


@blueprint.post("/parts/<id>/judge")
@at_the_desk
def judge(desk: Desk, id: str) -> Response:
    """What the marker has typed would earn. Nothing is saved."""
    task = desk.task(id)
    if not any(map(str.strip, _typed().values())):
        return jsonify(page="")
    view = TaskView(desk, task, supposing=Award(reading=desk.reading(task, _typed())))
    return jsonify(page=render_template("desk/judged.html", view=view))


@blueprint.post("/parts/<id>/edit")
@at_the_desk
def edit(desk: Desk, id: str) -> Response:
    task, form = desk.task(id), request.form
    desk.edit(task, form["item"], form["text"], form.get("points", ""), form.get("seen", "").split())
    return jsonify(page=_page(desk, task, "Saved: the change holds for everyone who has that item."))


@blueprint.post("/undo")
@at_the_desk
def undo(desk: Desk) -> Response:
    if task := desk.undo():
        return jsonify(page=_page(desk, task, "Undone: your last press on this sheet."))
    try:
        return jsonify(page=_page(desk, desk.task(request.form.get("task", "")), "Undone: your last edit."))
    except InputError:  # it came from the overview
        return jsonify(page=_overview(desk, "Undone: your last edit."))

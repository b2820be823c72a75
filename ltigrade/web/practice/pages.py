"""The pages: choosing a problem, bringing one's own, working on either, and progress."""

from collections.abc import Mapping
from typing import Any
from urllib.parse import urlencode

import msgspec
from flask import Blueprint, abort, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from msgspec.structs import replace

from ltigrade.documents.pages.working import typeset_result
from ltigrade.documents.titles import MISTAKE_TITLES
from ltigrade.errors import InputError
from ltigrade.exams.bank.bank import bundled_banks
from ltigrade.generator.needs import STRUCTURES
from ltigrade.problems.core.registry import problem_type
from ltigrade.web import answers, pad
from ltigrade.web.practice import catalogue, jobs
from ltigrade.web.practice.jobs import Own, Source
from ltigrade.web.site import in_worker, require_open_solver, site
from ltigrade.web.workers import Overdue
from ltigrade.workflows.practice import Selection, another_like, new_seed, next_after, require_bundled

blueprint = Blueprint("pages", __name__)

_PROBLEM = "/<any(practice, own):origin>/problem"
_GIVEN = "given."
_FIRST_OFFERED = "expm"
_MOST_DRAWS = 8  # in search of a problem that is not reserved
_RESERVED = (
    "This problem happens to be in a graded assignment on this server, so it is not checked or solved here. "
    "Choose “Another like this”."
)


def _typed_givens() -> dict[str, str]:
    named = {
        name.removeprefix(_GIVEN): text for name, text in request.args.items() if name.startswith(_GIVEN)
    }
    typed = {name: text for name, text in named.items() if text.strip()}
    # The form always sends a time. Its default must not contradict the z of a G or the k of an equation.
    if typed.get("time") == "continuous" and typed.keys() & {"G", "equation", "p"}:
        del typed["time"]
    return typed


def _source(origin: str) -> Source:
    """The problem that the query names."""
    if origin == "own":
        require_open_solver()
        return Own(request.args.get("type", ""), _typed_givens())
    try:
        wishes = {name: text for name, text in request.args.items() if text}
        selection = msgspec.convert(wishes, Selection, strict=False)
    except msgspec.ValidationError as error:
        raise InputError(f"This link is damaged: {str(error).replace('`$.', '`')}.") from None
    if selection.bank:
        require_bundled(selection.bank)
    if selection.structure not in (None, *STRUCTURES):
        require_open_solver()  # blocks with their eigenvalues all but choose the matrix
    return selection


def _is_reserved(source: Source) -> bool:
    is_reserved = site().is_reserved
    return is_reserved is not None and is_reserved(*in_worker(jobs.posed, source))


def _solvable(origin: str) -> Source:
    """The problem that the query names, for a route that tells something of its key."""
    source = _source(origin)
    if _is_reserved(source):
        abort(403, _RESERVED)
    return source


def _query(source: Source) -> str:
    if isinstance(source, Own):
        return urlencode({"type": source.type} | {_GIVEN + name: text for name, text in source.given.items()})
    return urlencode(msgspec.to_builtins(source))


def _link(endpoint: str, source: Source) -> str:
    origin = "own" if isinstance(source, Own) else "practice"
    return f"{url_for(endpoint, origin=origin)}?{_query(source)}"


@blueprint.get("/")
def home(fault: str = "") -> str:
    return render_template(
        "practice/home.html",
        mistake_titles=MISTAKE_TITLES,
        section="home",
        topics=catalogue.types_by_topic(),
        emblem=catalogue.emblem,
        summaries=catalogue.SUMMARIES,
        search_words=catalogue.search_words,
        structures=STRUCTURES,
        banks=bundled_banks(),
        fault=fault,
    )


@blueprint.get("/progress")
def progress() -> str:
    return render_template(
        "practice/progress.html",
        section="progress",
        mistake_titles=MISTAKE_TITLES,
        topics=catalogue.types_by_topic(),
    )


def _own_form(givens: Mapping[str, str], fault: str = "") -> str:
    return render_template(
        "practice/own.html",
        section="own",
        topics=catalogue.types_by_topic(),
        symbol=catalogue.given_symbol,
        chosen=request.args.get("type", ""),
        shown=request.args.get("type") or _FIRST_OFFERED,
        givens=givens,
        fault=fault,
    )


@blueprint.get("/own")
def own() -> str:
    require_open_solver()
    return _own_form(_typed_givens())


@blueprint.post("/own/preview")
def preview_given() -> dict[str, Any]:
    require_open_solver()
    asked = (request.form[name] for name in ("type", "field", "text"))
    return in_worker(jobs.preview_given, *asked, request.form.get("time") == "discrete")


@blueprint.get(_PROBLEM)
def problem(origin: str) -> ResponseReturnValue:
    source = _source(origin)
    try:
        if isinstance(source, Selection) and not source.seed:
            return _to_fresh_problem(source)
        page = in_worker(jobs.page, source)
    except (InputError, Overdue) as error:  # back to the form where it can be mended
        return _own_form(source.given, str(error)) if isinstance(source, Own) else home(str(error)), 422
    routes = ("preview", "check", "working", "hints", "solution", "curves")
    links = {name: _link(f".{name}", source) for name in routes}
    if isinstance(source, Own):
        links["edit"] = f"{url_for('.own')}?{_query(source)}"
    else:
        links["another"] = _link(".problem", another_like(source, page.exercise))
        links["next"] = _link(".problem", next_after(source, page.exercise))
    return render_template(
        "practice/problem.html",
        section="own" if origin == "own" else "home",
        page=page,
        problem_type=problem_type(page.exercise.type, own=True),
        selection=None if isinstance(source, Own) else source,
        links=links,
        notice=_RESERVED if _is_reserved(source) else "",
        storage_key=_query(source),
    )


def _to_fresh_problem(selection: Selection) -> ResponseReturnValue:
    """Go to a fresh problem's own link. It names the type, so that it outlasts the adding of types."""
    for _ in range(_MOST_DRAWS):
        seeded = replace(selection, seed=new_seed())
        if not (seeded.bank or seeded.type):
            seeded = replace(seeded, type=in_worker(jobs.posed, seeded)[0])
        if not _is_reserved(seeded):
            break
    return redirect(_link(".problem", seeded))


@blueprint.post(f"{_PROBLEM}/preview")
def preview(origin: str) -> dict[str, Any]:
    return in_worker(jobs.preview, _source(origin), request.form["field"], request.form["text"])


@blueprint.post(f"{_PROBLEM}/check")
def check(origin: str) -> dict[str, Any]:
    result = in_worker(jobs.check, _solvable(origin), answers.posted_answer(request.form))
    return answers.checked(result, typeset_result(result).explanation)


@blueprint.post("/practice/reading")
def read_working() -> dict[str, Any]:
    return pad.marked_lines(in_worker(pad.readings, pad.posted_working(request.form)))


@blueprint.post(f"{_PROBLEM}/working")
def working(origin: str) -> dict[str, Any]:
    return pad.marked_lines(in_worker(jobs.working, _solvable(origin), pad.posted_working(request.form)))


@blueprint.post(f"{_PROBLEM}/hints")
def hints(origin: str) -> dict[str, Any]:
    form = request.form
    work = pad.posted_working(form), answers.posted_answer(form)
    wishes = form.get("count", 1, type=int), form.get("along", ""), form.get("method", "")
    return in_worker(jobs.next_hints, _solvable(origin), *work, *wishes)


@blueprint.post(f"{_PROBLEM}/solution")
def solution(origin: str) -> dict[str, Any]:
    method, html = in_worker(jobs.solution, _solvable(origin), request.form.get("method") or None)
    return {"method": method, "html": html}


@blueprint.post(f"{_PROBLEM}/curves")
def curves(origin: str) -> dict[str, Any]:
    comparisons = in_worker(jobs.curves, _solvable(origin), answers.posted_answer(request.form))
    return {"html": render_template("practice/curves.html", comparisons=comparisons).strip()}

"""Sheets, keys, solutions and notes as LaTeX sources and PDFs."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

import msgspec

from ltigrade.documents.titles import METHOD_TITLES
from ltigrade.documents.typesetting.choice import with_engine
from ltigrade.documents.typesetting.classes import ClassWriter
from ltigrade.documents.typesetting.content import working
from ltigrade.documents.typesetting.engine import Engine
from ltigrade.documents.typesetting.tex import Tex
from ltigrade.errors import InputError
from ltigrade.exams.exam import Exam
from ltigrade.problems.core.registry import problem_type
from ltigrade.problems.solutions.solution import Block, Paragraph, Solution

Sections = Sequence[tuple[str, Sequence[Block]]]


class Typeset(NamedTuple):
    engine: str
    warnings: list[str]
    keys: list[dict[str, str]]  # each variant's, by label


class Printed(NamedTuple):
    pdf: bytes
    warnings: list[str]


def write_documents(
    exam: Exam, folder: Path, engine: str = "auto", templates: Path | None = None, scannable: bool = False
) -> Typeset:
    """Write the sources under `tex/` and, unless the engine is `none`, every PDF."""
    if templates is not None:
        _check_templates(templates)

    def make(chosen: Engine | None) -> Typeset:
        keys = ClassWriter(exam, folder, chosen, templates, scannable).write()
        return Typeset(chosen.name if chosen else "none", [], keys)

    if engine == "none":
        return make(None)
    printed = [(v.id, v.name, v.code, v.questions) for v in exam.variants]
    words = msgspec.json.encode([exam.title, exam.course, exam.instructions, printed]).decode()
    typeset, warnings = with_engine(engine, words, make, templates)
    return typeset._replace(warnings=warnings)


def _check_templates(folder: Path) -> None:
    """A template in the wrong place would be passed over in silence."""
    if not any((folder / language).is_dir() for language in ("latex", "typst")):
        raise InputError(f"{folder} holds no templates. They go in its subfolders, as in latex/sheet.tex.")
    for path in (*folder.glob("latex/*.tex"), *folder.glob("typst/*.typ")):
        try:
            path.read_text(encoding="utf-8")
        except UnicodeDecodeError:
            raise InputError(f"{path} is not in UTF-8. Save it again with that encoding.") from None


def _single(engine: Engine, template: str, **values: object) -> str:
    return engine.document(engine.fill(template, **values), paper="a4", size=10, duplex=False)


def _printed(engine: str, sections: Sections, source: Callable[[Engine], str]) -> Printed:
    """`sections` hold the users' own words, for which a font may lack a glyph."""

    def make(chosen: Engine) -> bytes:
        text = source(chosen)
        return chosen.compile(text, chosen.pictures(text)).pdf

    words = [heading for heading, _ in sections]
    for block in (block for _, blocks in sections for block in blocks if isinstance(block, Paragraph)):
        words += (run for run in block.runs if isinstance(run, str))
    return Printed(*with_engine(engine, " ".join(words), make))


def _solution_source(engine: Engine, solution: Solution) -> str:
    return _single(
        engine,
        "solution",
        title=problem_type(solution.type, own=True).title,
        method=solution.method and f"Method: {METHOD_TITLES[solution.method]}",
        statement=solution.statement,
        working=working(solution, solution.steps),
    )


def solution_latex(solution: Solution) -> str:
    """A whole document. It leaves out the plots, which would be files beside it."""
    return _solution_source(Tex(), msgspec.structs.replace(solution, plots=()))


def solution_pdf(solution: Solution, engine: str = "auto") -> Printed:
    return _printed(engine, [("", solution.statement)], partial(_solution_source, solution=solution))


def typst_pdf(template: str, words: Sections, paper: str, **values: object) -> Printed:
    """`words` holds all the users' own words among the `values`."""

    def source(engine: Engine) -> str:
        return engine.document(engine.fill(template, **values), paper=paper, size=10, duplex=False)

    return _printed("typst", words, source)


def blocks_pdf(
    title: str, sections: Sections, engine: str = "auto", figures: Mapping[str, bytes] | None = None
) -> Printed:
    """Each of the `figures` ends the section with that heading."""
    source = partial(_single, template="notes", title=title, sections=sections, figures=figures or {})
    return _printed(engine, [(title, ()), *sections], source)

"""Sheets, keys, solutions and notes as LaTeX sources and PDFs."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

import msgspec

from ltigrade.documents.titles import METHOD_TITLES
from ltigrade.documents.typesetting.binding import Document
from ltigrade.documents.typesetting.choice import unprintable, with_engine
from ltigrade.documents.typesetting.classes import ClassFiles, ClassWriter, one_booklet
from ltigrade.documents.typesetting.content import Design, working
from ltigrade.documents.typesetting.engine import Engine, beyond_ascii
from ltigrade.documents.typesetting.tex import Tex
from ltigrade.errors import InputError
from ltigrade.exams.exam import Exam, Variant
from ltigrade.files.cache import Cache
from ltigrade.parallel import Workers
from ltigrade.problems.core.registry import problem_type
from ltigrade.problems.solutions.solution import Block, Paragraph, Solution
from ltigrade.suggestions import did_you_mean

ENGINES = ("auto", "latex", "typst", "none")

Sections = Sequence[tuple[str, Sequence[Block]]]


class Typeset(NamedTuple):
    engine: str
    warnings: list[str]
    written: ClassFiles


class Printed(NamedTuple):
    pdf: bytes
    warnings: list[str]


def write_documents(
    exam: Exam, documents: Sequence[Document], design: Design, engine: str, cache: Cache, workers: Workers
) -> Typeset:
    """Write the sources under `tex/` and, unless the engine is `none`, the PDFs."""
    if engine == "none" or not documents:
        return Typeset("none", [], ClassWriter(exam, design, None, cache).write(documents, workers))
    words = _own_words(exam, exam.variants)

    def make(chosen: Engine) -> Typeset:
        writer = ClassWriter(exam, design, chosen, cache, unprintable(chosen, beyond_ascii(words)))
        return Typeset(chosen.name, [], writer.write(documents, workers))

    typeset, warnings = with_engine(engine, words, make, design.templates)
    return typeset._replace(warnings=warnings)


def booklet_pdf(exam: Exam, variant: Variant, document: Document, design: Design, engine: str) -> Printed:
    make = partial(one_booklet, exam, variant, design, document)
    return Printed(*with_engine(engine, _own_words(exam, [variant]), make, design.templates))


def _own_words(exam: Exam, variants: Sequence[Variant]) -> str:
    printed = [(each.id, each.name, each.code, each.questions) for each in variants]
    return msgspec.json.encode([exam.title, exam.course, exam.instructions, printed]).decode()


def check_engine(name: str, names: Sequence[str] = ENGINES) -> None:
    if name not in names:
        raise InputError(f"There is no engine '{name}'. {did_you_mean(str(name), names)}")


def check_templates(folder: Path | None) -> None:
    """A template in the wrong place would be passed over in silence."""
    if folder is None:
        return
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

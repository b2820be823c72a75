"""A whole class's sheets or keys. Workers fill templates while the engine sets what is ready.

Only what the cache lacks is worked and set.
"""

from collections import deque
from collections.abc import Generator, Iterable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack, closing
from functools import partial
from typing import NamedTuple

from msgspec.structs import replace

from ltigrade.documents.typesetting.binding import (
    MARKERS_KEY,
    SHEETS,
    Binder,
    Booklet,
    Document,
    Explained,
    Filled,
    Tools,
    whole_source,
)
from ltigrade.documents.typesetting.content import Design, PrintedSheet, compose
from ltigrade.documents.typesetting.engine import Engine
from ltigrade.documents.typesetting.tex import Tex
from ltigrade.exams.exam import Exam, Variant
from ltigrade.exams.labels import keys_of, labels
from ltigrade.files.cache import Cache, digest, digest_of_files
from ltigrade.notation.tree import Markup
from ltigrade.notation.write.latex import to_latex
from ltigrade.parallel import Workers
from ltigrade.problems.solutions.solution import Paragraph
from ltigrade.progress import report

_VARIANTS_PER_JOB = 5
_GUIDE = (
    "Under each answer stand the wrong answers that typical mistakes give on that variant, each with a "
    "suggested mark: the credit that a typed answer earns, rounded. An answer in another form, or with "
    "another choice of basis, may be right too: “ltigrade check” tells."
)

Fields = dict[str, str]  # a variant's row of a form, by label


class ClassFiles(NamedTuple):
    fields: list[Fields]  # beside the sheets they are blank, and beside the keys they hold those
    sheets: dict[bytes, range]  # each variant's pages in sheets.pdf, by their fingerprint


class _Lacking(NamedTuple):
    variant: Variant
    documents: tuple[Document, ...]


class _Worked(NamedTuple):
    booklets: dict[Document, tuple[Booklet, Filled]]  # each with its source for the engine
    fields: Fields


def _filled(engine: Engine, template: str, **values: object) -> Filled:
    text = engine.fill(template, **values)
    return Filled(text, engine.pictures(text))


def _booklet(
    sheet: PrintedSheet, document: Document, design: Design, tex: Tex, engine: Engine
) -> tuple[Booklet, Filled]:
    fill = partial(_filled, template=document.template, sheet=sheet, scannable=design.scannable)
    booklet = Booklet(fill(tex), _explained(sheet) if document == MARKERS_KEY else [])
    return booklet, booklet.latex if engine is tex else fill(engine)


def _work(
    exam: Exam, design: Design, language: type[Engine], is_blank: bool, job: Sequence[_Lacking]
) -> list[_Worked]:
    tex, worked = Tex(design.templates), []
    engine = tex if language is Tex else language(design.templates)
    for variant, documents in job:
        booklets = {}
        if documents:  # else only its row of a form is wanted
            sheet = compose(exam, variant, design)
            booklets = {each: _booklet(sheet, each, design, tex, engine) for each in documents}
        fields = {label.text: "" for label in labels(variant)} if is_blank else keys_of(variant)
        worked.append(_Worked(booklets, fields))
    return worked


def _explained(sheet: PrintedSheet) -> list[Explained]:
    return [
        Explained(
            part.kin,
            slip.name,
            tuple(r if isinstance(r, str) else Markup(to_latex(r)) for r in slip.hint.runs),
        )
        for part in sheet.parts
        for slip in part.slips
    ]


def _guide(engine: Engine, booklets: Iterable[Booklet]) -> Filled:
    hints = {(each.kin, each.name): each.hint for booklet in booklets for each in booklet.mistakes}
    sections: dict[str, list[Paragraph]] = {"": [Paragraph((_GUIDE,))]}
    for (title, name), hint in hints.items():
        sections.setdefault(title, []).append(Paragraph((Markup(rf"\textit{{{name}:}}"), " ", *hint)))
    return _filled(engine, "notes", title="Guide to the marker’s key", sections=sections.items())


def one_booklet(exam: Exam, variant: Variant, design: Design, document: Document, engine: Engine) -> bytes:
    """As a PDF by itself."""
    booklet = _filled(engine, document.template, sheet=compose(exam, variant, design), scannable=False)
    source = whole_source(engine, document._replace(handed_out=False), exam.paper, [booklet])
    return engine.compile(source.text, source.pictures).pdf


class ClassWriter:
    """It writes to `cache.new`, and leaves out the students' files that `cache.old` has as they should be.

    `unprintable` are the users' characters for which the engine has no glyph.
    """

    def __init__(
        self, exam: Exam, design: Design, engine: Engine | None, cache: Cache, unprintable: Iterable[str] = ()
    ) -> None:
        self._variants, self._frame, self._design = exam.variants, exam.frame(), design
        self._tools = Tools(Tex(design.templates), engine, exam.paper, cache)
        folders = [design.templates / name for name in ("latex", "typst")] if design.templates else []
        self._setting = digest(
            self._frame,
            design._replace(templates=None),
            [digest_of_files(folder.rglob("*")) for folder in folders],  # a template may include others
            engine and engine.name,
            sorted(unprintable),
        )

    def write(self, documents: Sequence[Document], workers: Workers) -> ClassFiles:
        """The `documents` are the sheets, or any of the keys."""
        cache, is_blank = self._tools.cache, SHEETS in documents
        stage, form = ("Setting the sheets", "labels") if is_blank else ("Working the keys", "answers")
        variants = {digest(self._setting, replace(each, email="")): each for each in self._variants}
        owners = {fingerprint: variant.id for fingerprint, variant in variants.items()}
        binders = {document: Binder(document, self._tools, owners) for document in documents}
        fields = cache.load(form, dict[bytes, Fields]) or {}
        due = {
            fingerprint: _Lacking(variant, lacking)
            for fingerprint, variant in variants.items()
            if (lacking := tuple(each for each in documents if binders[each].lacks(fingerprint)))
            or fingerprint not in fields
        }
        engine, total = self._tools.engine, len(variants)
        report(stage, total - len(due), total)
        with ThreadPoolExecutor(engine.runs_at_once if engine else 1) as pool, ExitStack() as ending:
            ending.push(lambda failure, *_: pool.shutdown(cancel_futures=failure is not None))
            outcomes = ending.enter_context(closing(self._worked(list(due.values()), workers, is_blank)))
            running: deque[Future[None]] = deque()
            for done, (fingerprint, worked) in enumerate(zip(due, outcomes, strict=True), 1):
                fields[fingerprint] = worked.fields
                for document, booklet in worked.booklets.items():
                    binders[document].add(fingerprint, *booklet)
                    if engine and binders[document].fills_a_run(engine) and done < len(due):
                        running.append(binders[document].submit(pool, engine))
                # A failure shows at once, and the bar does not run far ahead of the engine.
                while running and (running[0].done() or len(running) > 3 * len(binders)):
                    running.popleft().result()
                report(stage, min(total - len(due) + done, total - 1), total)
            if not is_blank:
                workers.close()  # no work follows the keys, and binding them needs the memory
            if MARKERS_KEY in binders:
                self._add_guide(binders[MARKERS_KEY])
            running += [each.submit(pool, engine) for each in binders.values() if engine and each.waiting]
            for binder in binders.values():
                binder.write_source()
            for run in running:
                run.result()
        places = {document: binder.bind() for document, binder in binders.items()}
        cache.save(form, {fingerprint: fields[fingerprint] for fingerprint in variants})
        report(stage, total, total)
        return ClassFiles(
            [fields[fingerprint] for fingerprint in variants],
            dict(zip(variants, places.get(SHEETS, ()), strict=False)),
        )

    def _worked(
        self, due: list[_Lacking], workers: Workers, is_blank: bool
    ) -> Generator[_Worked, None, None]:
        jobs = [due[n : n + _VARIANTS_PER_JOB] for n in range(0, len(due), _VARIANTS_PER_JOB)]
        language = type(self._tools.engine or self._tools.tex)
        with closing(
            workers.map(partial(_work, self._frame, self._design, language, is_blank), jobs)
        ) as done:
            for job in done:
                yield from job

    def _add_guide(self, binder: Binder) -> None:
        tex, engine, *_ = self._tools
        latex = _guide(tex, binder.booklets)
        source = _guide(engine, binder.booklets) if engine and type(engine) is not Tex else latex
        binder.append(digest(self._setting, latex), Booklet(latex, []), source)

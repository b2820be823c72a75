"""A whole class's sheets and keys. Workers fill templates while the engine sets what is ready."""

from collections import deque
from collections.abc import Generator, Iterable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack, closing
from functools import partial
from pathlib import Path
from typing import NamedTuple

from msgspec.structs import replace

from ltigrade.documents.typesetting import pdfs
from ltigrade.documents.typesetting.content import compose
from ltigrade.documents.typesetting.engine import Compiled, Engine, EngineFailed
from ltigrade.documents.typesetting.tex import Tex
from ltigrade.exams.exam import Exam, Variant
from ltigrade.exams.labels import file_name, keys_of
from ltigrade.files.atomic import write_atomically
from ltigrade.notation.tree import Markup
from ltigrade.parallel import in_parallel
from ltigrade.problems.solutions.solution import Paragraph
from ltigrade.progress import report

Hints = dict[tuple[str, str], Paragraph]  # by the kin of a part and the name of a mistake

_VARIANTS_PER_JOB = 5
_GUIDE = (
    "Under each answer stand the wrong answers that typical mistakes give on that variant, each with a "
    "suggested mark: the credit that a typed answer earns, rounded. An answer in another form, or with "
    "another choice of basis, may be right too: “ltigrade check” tells."
)


class _Document(NamedTuple):
    """One of the class's files. If it is `handed_out`, each student also gets a file, and leaves, alone."""

    name: str
    template: str
    size: int
    handed_out: bool


_MARKERS_KEY = _Document("markers-key", "markers-key", 10, handed_out=False)
_DOCUMENTS = (_Document("keys", "key", 10, True), _Document("sheets", "sheet", 11, True), _MARKERS_KEY)


class _Filled(NamedTuple):
    """One variant's booklets, by language and document."""

    id: str
    sources: dict[tuple[str, _Document], str]
    pictures: dict[str, dict[str, bytes]]
    hints: Hints
    keys: dict[str, str]


def _fill(
    exam: Exam,
    languages: Iterable[type[Engine]],
    templates: Path | None,
    rooms: dict[str, int],
    scannable: bool,
    variants: Sequence[Variant],
) -> list[_Filled]:
    engines, filled = [language(templates) for language in languages], []
    for variant in variants:
        sheet = compose(exam, variant, rooms)
        values = {"sheet": sheet, "scannable": scannable}
        sources = {(e.name, d): e.fill(d.template, **values) for e in engines for d in _DOCUMENTS}
        pictures = {e.name: e.pictures("".join(sources[e.name, d] for d in _DOCUMENTS)) for e in engines}
        hints = {(part.kin, slip.name): slip.hint for part in sheet.parts for slip in part.slips}
        filled.append(_Filled(variant.id, sources, pictures, hints, keys_of(variant)))
    return filled


def _guide(engine: Engine, hints: Hints) -> str:
    sections: dict[str, list[Paragraph]] = {"": [Paragraph((_GUIDE,))]}
    for (title, name), hint in hints.items():
        sections.setdefault(title, []).append(Paragraph((Markup(rf"\textit{{{name}:}}"), " ", *hint.runs)))
    return engine.fill("notes", title="Guide to the marker’s key", sections=sections.items())


class ClassWriter:
    """With no engine, it writes the LaTeX sources alone."""

    def __init__(
        self, exam: Exam, folder: Path, engine: Engine | None, templates: Path | None, scannable: bool = False
    ) -> None:
        self._scannable = scannable
        self._exam, self._folder, self._engine, self._templates = exam, folder, engine, templates
        self._tex = Tex(templates)
        self._filled: list[_Filled] = []
        self._hints: Hints = {}
        self._runs: dict[_Document, list[Future[Compiled]]] = {document: [] for document in _DOCUMENTS}

    def write(self) -> list[dict[str, str]]:
        """Gives each variant's keys by label, since they were worked out on the way."""
        engine, total, submitted = self._engine, len(self._exam.variants), 0
        running: deque[Future[Compiled]] = deque()
        report("Typesetting", 0, total)
        with ThreadPoolExecutor(engine.runs_at_once if engine else 1) as pool, ExitStack() as ending:
            ending.push(lambda failure, *_: pool.shutdown(cancel_futures=failure is not None))
            for job in ending.enter_context(closing(self._jobs())):
                self._filled += job
                for filled in job:
                    self._hints |= filled.hints
                done = len(self._filled)
                if engine and (done - submitted >= engine.batch or done == total):
                    running += self._submit(pool, engine, self._filled[submitted:])
                    submitted = done
                # A failure shows at once, and the bar does not run far ahead of the engine.
                while running and (running[0].done() or len(running) > 3 * len(_DOCUMENTS)):
                    running.popleft().result()
                report("Typesetting", min(done, total - 1), total)
            for document in _DOCUMENTS:
                source, pictures = self._source(self._tex, document, self._filled)
                for name, content in {f"{document.name}.tex": source.encode(), **pictures}.items():
                    write_atomically(self._folder / "tex" / name, content)
        for document, runs in self._runs.items():
            if runs:
                whole = pdfs.join([run.result() for run in runs], duplex=document.handed_out)
                write_atomically(self._folder / f"{document.name}.pdf", whole)
        report("Typesetting", total, total)
        return [filled.keys for filled in self._filled]

    def _jobs(self) -> Generator[list[_Filled], None, None]:
        variants, exam = self._exam.variants, replace(self._exam, variants=(), seed="")
        languages: set[type[Engine]] = {Tex, type(self._engine or self._tex)}
        # The first variant settles the room to work in, so that every sheet has the same pages.
        rooms = {part.label: part.room for first in variants[:1] for part in compose(exam, first, {}).parts}
        jobs = [variants[n : n + _VARIANTS_PER_JOB] for n in range(0, len(variants), _VARIANTS_PER_JOB)]
        return in_parallel(partial(_fill, exam, languages, self._templates, rooms, self._scannable), jobs)

    def _source(
        self, engine: Engine, document: _Document, batch: list[_Filled]
    ) -> tuple[str, dict[str, bytes]]:
        """A whole document, and the files that it refers to."""
        booklets = [filled.sources[engine.name, document] for filled in batch]
        if document is _MARKERS_KEY and batch and batch[-1].id == self._exam.variants[-1].id:
            booklets.append(_guide(engine, self._hints))
        source = engine.document(
            "\n".join(booklets), paper=self._exam.paper, size=document.size, duplex=document.handed_out
        )
        drawn = {
            name: picture
            for filled, booklet in zip(batch, booklets, strict=False)
            for name, picture in filled.pictures[engine.name].items()
            if name in booklet
        }
        return source, drawn | engine.pictures(source)

    def _submit(
        self, pool: ThreadPoolExecutor, engine: Engine, batch: list[_Filled]
    ) -> list[Future[Compiled]]:
        ids = [filled.id for filled in batch]
        for document, runs in self._runs.items():
            runs.append(
                pool.submit(self._compile, engine, document, ids, *self._source(engine, document, batch))
            )
        return [runs[-1] for runs in self._runs.values()]

    def _compile(
        self, engine: Engine, document: _Document, ids: list[str], source: str, pictures: dict[str, bytes]
    ) -> Compiled:
        compiled = engine.compile(source, pictures)
        if document.handed_out:
            if len(compiled.booklets) != len(ids):
                raise EngineFailed(f"The template {document.template}{engine.suffix} must make one booklet.")
            for student, pdf in zip(ids, pdfs.split(*compiled), strict=True):
                write_atomically(self._folder / document.name / f"{file_name(student)}.pdf", pdf)
        return compiled

"""Sheets, keys, solutions and notes as LaTeX sources and PDFs."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

import msgspec

from ltigrade.documents.typesetting import pdfs
from ltigrade.documents.typesetting.choice import with_engine
from ltigrade.documents.typesetting.content import Composer, Sheet, spelled_out, working
from ltigrade.documents.typesetting.engine import Compiled, Engine, EngineFailed
from ltigrade.documents.typesetting.tex import Tex
from ltigrade.errors import InputError
from ltigrade.exams.exam import Exam, Variant
from ltigrade.exams.labels import file_name
from ltigrade.files import write_atomically
from ltigrade.problems.registry import problem_type
from ltigrade.problems.solution import Block, Paragraph, Solution

Progress = Callable[[int, int], None]
Sections = Sequence[tuple[str, Sequence[Block]]]

_MARKERS_GUIDE = (
    "Each variant has a page of its own. Under each answer stand the wrong answers that typical mistakes "
    "give on that variant, each with the points that it earns. An answer in another form, or with another "
    "choice of basis, may be right too: ltigrade check tells."
)


class Typeset(NamedTuple):
    engine: str
    warnings: list[str]


class _Kind(NamedTuple):
    """One of the class's documents. If it is `handed_out`, each student also gets a file, and leaves, alone."""

    name: str
    template: str
    size: int
    handed_out: bool

    def source(self, engine: Engine, booklets: Iterable[str], paper: str) -> str:
        return engine.document("\n".join(booklets), paper=paper, size=self.size, duplex=self.handed_out)


_MARKERS = _Kind("markers-key", "markers-key", 10, handed_out=False)
_KINDS = (_Kind("keys", "key", 10, handed_out=True), _Kind("sheets", "sheet", 11, handed_out=True), _MARKERS)


def write_documents(
    exam: Exam,
    folder: Path,
    engine: str = "auto",
    templates: Path | None = None,
    progress: Progress | None = None,
) -> Typeset:
    """Write the sources under `tex/` and, unless the engine is `none`, every PDF."""
    if templates is not None and not templates.is_dir():
        raise InputError(f"{templates}: there is no such folder of templates.")

    def make(chosen: Engine | None) -> str:
        _ClassRun(exam, folder, Tex(templates), chosen, progress).write()
        return chosen.name if chosen else "none"

    if engine == "none":
        return Typeset(make(None), [])
    printed = [(v.id, v.name, v.code, v.questions) for v in exam.variants]
    return Typeset(
        *with_engine(engine, _words([exam.title, exam.course, exam.instructions, printed]), make, templates)
    )


class _ClassRun:
    """Writes a class in batches. While the engine sets one on other cores, the next is being worked out."""

    def __init__(
        self, exam: Exam, folder: Path, tex: Tex, engine: Engine | None, progress: Progress | None
    ) -> None:
        self.exam, self.folder, self.engine = exam, folder, engine
        self.tex = engine if isinstance(engine, Tex) else tex
        self.progress = progress or (lambda done, total: None)
        self.sources: dict[_Kind, list[str]] = {kind: [] for kind in _KINDS}
        self.compiled: dict[_Kind, list[Future[Compiled]]] = {kind: [] for kind in _KINDS}
        self.hints: dict[str, dict[str, str]] = {}

    def write(self) -> None:
        variants, composer = self.exam.variants, Composer(self.exam)
        batch = self.engine.batch if self.engine else len(variants)
        workers = min(os.cpu_count() or 1, 2)
        running: deque[Future[Compiled]] = deque()
        with ThreadPoolExecutor(workers) as pool:
            for start in range(0, len(variants), batch):
                these = variants[start : start + batch]
                filled: dict[_Kind, list[str]] = {kind: [] for kind in _KINDS}
                for done, variant in enumerate(these, start):
                    self.progress(done, len(variants))
                    self._fill(composer.sheet(variant), filled)
                    while running and running[0].done():
                        running.popleft().result()  # a failure shows at once
                if start + batch >= len(variants):
                    self._add(
                        "notes", _MARKERS, filled, title="Guide to the marker’s key", sections=self._guide()
                    )
                if self.engine:
                    running += self._submit(pool, self.engine, these, filled)
            for kind, booklets in self.sources.items():
                source = kind.source(self.tex, booklets, self.exam.paper)
                for name, content in {
                    f"{kind.name}.tex": source.encode(),
                    **self.tex.pictures(source),
                }.items():
                    write_atomically(self.folder / "tex" / name, content)
        if self.engine:
            for kind, futures in self.compiled.items():
                runs = [future.result() for future in futures]
                write_atomically(self.folder / f"{kind.name}.pdf", pdfs.join(runs, duplex=kind.handed_out))
        self.progress(len(variants), len(variants))

    def _fill(self, sheet: Sheet, filled: dict[_Kind, list[str]]) -> None:
        for kind in _KINDS:
            self._add(kind.template, kind, filled, sheet=sheet)
        for part in (part for problem in sheet.problems for part in problem.parts):
            for slip in part.slips:
                self.hints.setdefault(part.title, {}).setdefault(slip.name, slip.hint)

    def _add(self, template: str, kind: _Kind, filled: dict[_Kind, list[str]], **values: object) -> None:
        self.sources[kind].append(source := self.tex.fill(template, **values))
        if self.engine:
            filled[kind].append(source if self.engine is self.tex else self.engine.fill(template, **values))

    def _guide(self) -> Sections:
        mistakes = [
            (title, [Paragraph((f"{name[0].upper()}{name[1:]}: {hint}",)) for name, hint in hints.items()])
            for title, hints in self.hints.items()
        ]
        return [("", [Paragraph((_MARKERS_GUIDE,))]), *mistakes]

    def _submit(
        self,
        pool: ThreadPoolExecutor,
        engine: Engine,
        variants: Sequence[Variant],
        filled: dict[_Kind, list[str]],
    ) -> list[Future[Compiled]]:
        for kind, booklets in filled.items():
            source = kind.source(engine, booklets, self.exam.paper)
            pictures = engine.pictures(source)
            self.compiled[kind].append(pool.submit(self._compile, engine, kind, source, pictures, variants))
        return [futures[-1] for futures in self.compiled.values()]

    def _compile(
        self,
        engine: Engine,
        kind: _Kind,
        source: str,
        pictures: dict[str, bytes],
        variants: Sequence[Variant],
    ) -> Compiled:
        compiled = engine.compile(source, pictures)
        if kind.handed_out:
            if len(compiled.booklets) != len(variants):
                raise EngineFailed(
                    f"The template {kind.template}{engine.suffix} must make exactly one booklet."
                )
            for variant, pdf in zip(variants, pdfs.split(*compiled), strict=True):
                write_atomically(self.folder / kind.name / f"{file_name(variant.id)}.pdf", pdf)
        return compiled


def _words(content: object) -> str:
    return msgspec.json.encode(content).decode()


def _single(engine: Engine, template: str, **values: object) -> str:
    return engine.document(engine.fill(template, **values), paper="a4", size=10, duplex=False)


def _pdf(engine: str, words: object, source: Callable[[Engine], str]) -> bytes:
    def make(chosen: Engine) -> bytes:
        text = source(chosen)
        return chosen.compile(text, chosen.pictures(text)).pdf

    return with_engine(engine, _words(words), make)[0]


def _solution_source(engine: Engine, solution: Solution) -> str:
    return _single(
        engine,
        "solution",
        title=problem_type(solution.type).title,
        method=solution.method and f"Method: {spelled_out(solution.method)}",
        statement=solution.statement,
        working=working(solution, solution.steps),
    )


def solution_latex(solution: Solution) -> str:
    """A whole document. It leaves out the plots, which would be files beside it."""
    return _solution_source(Tex(), msgspec.structs.replace(solution, plots=()))


def solution_pdf(solution: Solution, engine: str = "auto") -> bytes:
    return _pdf(engine, solution.statement, lambda chosen: _solution_source(chosen, solution))


def blocks_pdf(title: str, sections: Sections, engine: str = "auto") -> bytes:
    return _pdf(
        engine, (title, sections), lambda chosen: _single(chosen, "notes", title=title, sections=sections)
    )

"""The Typst engine, which comes with the package and so needs no TeX."""

from collections.abc import Mapping
from functools import cache
from pathlib import Path

import typst

from ltigrade.documents.typesetting.engine import (
    Compiled,
    Engine,
    EngineFailed,
    Source,
    beyond_ascii,
    code_point,
    workspace,
)
from ltigrade.documents.typesetting.lines import SetLine
from ltigrade.documents.typesetting.pdfs import bookmarked_runs
from ltigrade.notation.write.typst import latex_to_typst, typst_string

_SHORT = 40  # lines at most, of the 55 that a page holds
_RUNS_KEPT = 10
_TIMESTAMP = 0  # so that one source gives one PDF


@cache
def _fonts() -> typst.Fonts:
    return typst.Fonts()


def _has_glyphs(characters: list[str]) -> bool:
    """Typst leaves a missing glyph unreported, except when it is to write PDF/A."""
    source = f"#{typst_string(' '.join(characters))}".encode()
    try:
        typst.compile(source, font_paths=_fonts(), pdf_standards="a-2b", timestamp=_TIMESTAMP)
    except typst.TypstError:
        return False
    return True


def _without_glyphs(characters: list[str]) -> set[str]:
    if not characters or _has_glyphs(characters):
        return set()
    half = len(characters) // 2
    return (
        _without_glyphs(characters[:half]) | _without_glyphs(characters[half:]) if half else set(characters)
    )


def _mark_if_short(source: str) -> Source:
    """Spares `unbroken` the measuring of a block that surely fits on a page."""
    rows = source.count("\n") + 2 * source.count("; ")  # of text, and of matrices, which may hold fractions
    is_short = rows + len(source.encode()) / 80 < _SHORT
    return Source('#metadata("short");' * is_short + source)


def _forget() -> None:
    """Typst keeps what it has laid out for ten more runs. Empty runs free that memory for the next batch."""
    compiler = typst.Compiler(font_paths=_fonts())
    for _ in range(_RUNS_KEPT):
        compiler.compile(b"", format="svg")


class Typst(Engine):
    name = "typst"
    suffix = ".typ"
    batch = 30
    batch_length = 300_000  # which takes about 100 MB
    runs_at_once = 1  # it uses every core itself

    def __init__(self, overrides: Path | None = None) -> None:
        super().__init__(overrides)
        self._lacking: dict[str, bool] = {}
        self._templates.filters["mark_if_short"] = _mark_if_short

    def text(self, text: str) -> str:
        return f"#{typst_string(text)};"

    def maths(self, latex: str) -> str:
        source = f"${latex_to_typst(latex)}$"
        # Left to itself, a matrix in a sentence reaches into the lines beside it.
        return f'#text(top-edge: "bounds", bottom-edge: "bounds", {source});' if "mat(" in source else source

    def display(self, line: SetLine, room: float) -> str:
        # Measuring a line doubles its cost, so only one that may be too wide is measured.
        return f"#formula($ {latex_to_typst(line.latex)} ${', fit: true' * (line.width > room)})"

    def link(self, address: str, keep_with_next: bool) -> str:
        return f'#place(link("{address}", box(width: 100%, height: 1pt)));'

    def lacks(self, characters: set[str]) -> set[str]:
        new = sorted(characters - self._lacking.keys())
        missing = _without_glyphs(new)
        self._lacking |= {character: character in missing for character in new}
        return {character for character in characters if self._lacking[character]}

    def document(self, body: str, **settings: object) -> str:
        source = self.fill("document", body=Source(body), **settings)
        for character in self.lacks(beyond_ascii(source)):
            source = source.replace(character, f"[{code_point(character)}]")
        return source

    def compile(self, source: str, files: Mapping[str, bytes]) -> Compiled:
        with workspace({**files, "document.typ": source.encode()}) as folder:
            try:
                pdf = typst.compile(
                    folder / "document.typ",
                    root=folder,
                    font_paths=_fonts(),
                    timestamp=_TIMESTAMP,
                    pdf_tags=False,
                )
            except typst.TypstError as error:
                raise EngineFailed(f"Typst failed: {error.diagnostic.strip()[:600]}") from None
        _forget()
        return Compiled(pdf, bookmarked_runs(pdf))

"""The pdfLaTeX engine. It runs in a folder of its own, with no shell escape."""

import os
import re
import shutil
import subprocess
from collections.abc import Mapping
from functools import lru_cache

from ltigrade.documents.typesetting.engine import (
    Compiled,
    Engine,
    EngineFailed,
    Source,
    code_point,
    non_ascii,
    workspace,
)
from ltigrade.documents.typesetting.lines import SetLine
from ltigrade.documents.typesetting.tex_glyphs import tex_glyph
from ltigrade.notation.write.latex import escape_text

_COMMAND = ("-no-shell-escape", "-interaction=nonstopmode", "-halt-on-error", "document.tex")
# TeX may touch its own folder alone, and stamps no date, so that one source gives one PDF.
_SETTINGS = {"openin_any": "p", "openout_any": "p", "max_print_line": "1000", "SOURCE_DATE_EPOCH": "0"}
_SECONDS = 300
_LIGATURES = re.compile(r"([-,<>])(?=\1)")
_LITERALS = str.maketrans(
    {"'": r"\textquotesingle{}", "`": r"\textasciigrave{}", "[": "{[}", "]": "{]}", "\u200b": r"\hspace{0pt}"}
)


def find_tex() -> str | None:
    return shutil.which("pdflatex")


class Tex(Engine):
    name = "latex"
    suffix = ".tex"
    batch = 100  # starting a run takes as long as ten keys
    batch_length = 3_000_000
    runs_at_once = 3

    def text(self, text: str) -> str:
        return _escaped(text)

    def maths(self, latex: str) -> str:
        return f"${_spaced(latex)}$"

    def display(self, line: SetLine, room: float) -> str:
        return rf"\formula{{{_spaced(line.latex)}}}"

    def link(self, address: str, keep_with_next: bool) -> str:
        link = f"/Subtype/Link/Border[0 0 0]/A<</S/URI/URI({address})>>"
        # Kept with what follows, and with no new place for a page to end.
        return (
            rf"\par\pdfannot width\linewidth height 0pt depth 1pt{{{link}}}" + r"\nobreak " * keep_with_next
        )

    def lacks(self, characters: set[str]) -> set[str]:
        return {character for character in characters if tex_glyph(character) is None}

    def document(self, body: str, **settings: object) -> str:
        frame = self.fill("document", body=Source(""), characters=(), **settings)
        characters = [
            (Source(code_point(c)[2:]), Source(tex_glyph(c) or f"[{code_point(c)}]"))
            for c in sorted(non_ascii(frame) | non_ascii(body))
        ]
        return self.fill("document", body=Source(body), characters=characters, **settings)

    def compile(self, source: str, files: Mapping[str, bytes]) -> Compiled:
        if (program := find_tex()) is None:
            raise EngineFailed("pdflatex is not installed. Install TeX, or use the engine 'typst'.")
        with workspace({**files, "document.tex": source.encode()}) as folder:
            try:
                run = subprocess.run(
                    [program, *_COMMAND],
                    cwd=folder,
                    env=os.environ | _SETTINGS,
                    stdin=subprocess.DEVNULL,
                    capture_output=True,
                    timeout=_SECONDS,
                )
            except (OSError, subprocess.TimeoutExpired) as error:
                raise EngineFailed(f"pdflatex did not run to its end: {error}") from None
            log = (run.stdout + run.stderr).decode("utf-8", "replace")
            if run.returncode or not (folder / "document.pdf").is_file():
                raise EngineFailed(f"pdflatex failed: {_complaint(log)}")
            found = re.findall(r"booklet: after (\d+) pages, (\d+) more", log)
            booklets = [range(int(before), int(before) + int(count)) for before, count in found]
            return Compiled((folder / "document.pdf").read_bytes(), booklets)


@lru_cache(maxsize=4096)
def _escaped(text: str) -> str:
    return _LIGATURES.sub(r"\1\\kern0pt ", escape_text(text)).translate(_LITERALS)


def _spaced(latex: str) -> str:
    """TeX lets fractions in neighbouring rows of an array touch."""
    return latex.replace(r" \\ ", r" \\[0.3em] ") if r"\frac" in latex and "{array}" in latex else latex


def _complaint(log: str) -> str:
    """TeX's first error with the line at which it stopped, or else its last words."""
    lines = re.findall(r"^(?:! ?|l\.\d+ )(.+)", log, re.MULTILINE)[:2] or log.strip().splitlines()[-1:]
    return " At: ".join(line.strip() for line in lines)[:300] or "it gave no reason."

"""What the two PDF engines share: filling templates so that every value stays text."""

import re
import traceback
import unicodedata
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import lru_cache, partial
from hashlib import blake2b
from pathlib import Path
from tempfile import TemporaryDirectory
from types import CodeType
from typing import Any, ClassVar, NamedTuple

from jinja2 import (
    Environment,
    FileSystemLoader,
    StrictUndefined,
    TemplateSyntaxError,
    Undefined,
    pass_context,
)
from jinja2.bccache import Bucket, BytecodeCache
from jinja2.runtime import Context
from jinja2.sandbox import SandboxedEnvironment

from ltigrade.documents.typesetting.arrangement import arranged, run_together
from ltigrade.documents.typesetting.lines import SetLine, break_formula
from ltigrade.documents.typesetting.widths import is_roughly_measured, width
from ltigrade.errors import InputError, LtigradeError
from ltigrade.exams.bank.own.figures import kind_of
from ltigrade.files.atomic import write_atomically
from ltigrade.files.tables import number_text
from ltigrade.notation.tree import Node
from ltigrade.notation.write.latex import to_latex
from ltigrade.phrases import counted
from ltigrade.problems.solutions.solution import Block, Display, Paragraph, Plot
from ltigrade.resources import TEMPLATES

_LONG_WORD = re.compile(r"\S{25,}")
_APOSTROPHE = re.compile(r"(?<=\w)'")
_PICTURE = re.compile(r"plots/\w{16}\.(?:pdf|png|jpg)")
_JOINERS = "\u200c\u200d"  # unseen, but they shape Persian and Indic names
_UNSEEN = ("Cc", "Cf", "Cs")
_ASCII = bytes(range(128))
_BREAK = "\u200b"
_POSITION = re.compile(r"ltigrade:(name|room|box|end)-((?:[0-9a-f]{2})*)")


class EngineFailed(LtigradeError):
    """TeX or Typst could not make the PDF."""


class Source(str):
    """Text that is already in an engine's language."""


class Compiled(NamedTuple):
    pdf: bytes
    booklets: list[range]  # the pages of each, counted from 0


@lru_cache(maxsize=2048)
def _plotted(plot: Plot) -> bytes:
    from ltigrade.documents.plots import plot_pdf  # matplotlib is slow to import

    return plot_pdf(plot)


def _drawn(plot: Plot | bytes) -> bytes:
    """Pictures stay out of the cache, which a class's scanned pages would fill."""
    return plot if isinstance(plot, bytes) else _plotted(plot)


class _Loader(FileSystemLoader):
    """Composes the accents that some editors save apart from their letters, which TeX cannot print."""

    def get_source(self, environment: Environment, template: str) -> tuple[str, str, Callable[[], bool]]:
        source, path, is_current = super().get_source(environment, template)
        return unicodedata.normalize("NFC", source), path, is_current


class _CompiledTemplates(BytecodeCache):
    """Compiling the templates takes longer than filling them, so a process does it once for each text."""

    def __init__(self) -> None:
        self._code: dict[tuple[str, str], CodeType | None] = {}

    def load_bytecode(self, bucket: Bucket) -> None:
        bucket.code = self._code.get((bucket.key, bucket.checksum))

    def dump_bytecode(self, bucket: Bucket) -> None:
        self._code[bucket.key, bucket.checksum] = bucket.code


_COMPILED_TEMPLATES = _CompiledTemplates()


class _Sandbox(SandboxedEnvironment):
    """Jinja's verdict on an attribute goes by its name and its owner's type, and takes long to reach."""

    _verdicts: ClassVar[dict[tuple[type, str], bool]] = {}

    def is_safe_attribute(self, obj: Any, attr: str, value: Any) -> bool:
        if (key := (type(obj), attr)) not in self._verdicts:
            self._verdicts[key] = super().is_safe_attribute(obj, attr, value)
        return self._verdicts[key]


@lru_cache(maxsize=4096)
def _tidy(text: str) -> str:
    """Text on one line, with accents composed, and with places to break a word that could pass the margin."""
    if not text.isascii() or not text.isprintable():
        spaced = re.sub(r"[^\S\u00a0]", " ", unicodedata.normalize("NFC", text))
        text = "".join(c for c in spaced if c in _JOINERS or unicodedata.category(c) not in _UNSEEN)
    return _LONG_WORD.sub(lambda word: _BREAK.join(re.findall(".{1,20}", word[0])), text)


_latex = lru_cache(maxsize=4096)(to_latex)  # variants share many formulas, and each is set in two languages


@lru_cache(maxsize=4096)
def _in_turn(paragraph: Paragraph) -> tuple[str, ...]:
    """Its words and the LaTeX of its formulas in turn. Words, perhaps none, come first and last."""
    pieces = [""]
    for run in paragraph.runs:
        if isinstance(run, str):
            pieces[-1] += _APOSTROPHE.sub("’", _tidy(run))
        else:
            pieces += _latex(run), ""
    return tuple(pieces)


class Engine(ABC):
    """One document language. It remembers the pictures that the sources filled so far refer to."""

    name: ClassVar[str]
    suffix: ClassVar[str]
    batch: ClassVar[int]  # the most students' booklets that go into one run
    batch_length: ClassVar[int]  # and the length of their sources, past which no more are added
    runs_at_once: ClassVar[int]

    def __init__(self, overrides: Path | None = None) -> None:
        self._plots: dict[str, Plot | bytes] = {}
        own = list((overrides / self.name).glob("*")) if overrides else []
        self.own_templates = [path for path in own if path.suffix == self.suffix]
        self._logos = [
            path for path in own if path.suffix.lower() in (".pdf", ".png", ".jpg", ".jpeg", ".svg")
        ]
        self._folders = [folder / self.name for folder in (overrides, TEMPLATES) if folder]
        self._templates = _Sandbox(
            loader=_Loader(self._folders, encoding="utf-8-sig"),
            undefined=StrictUndefined,
            finalize=self._inline,
            auto_reload=False,
            bytecode_cache=_COMPILED_TEMPLATES,
            trim_blocks=True,
            lstrip_blocks=True,
            keep_trailing_newline=True,
            variable_start_string="<<",
            variable_end_string=">>",
            block_start_string="<%",
            block_end_string="%>",
            comment_start_string="<#",
            comment_end_string="#>",
        )
        self._templates.filters.update(
            blocks=self._blocks, run_together=run_together, lines=self._lines, picture=self._picture
        )
        self._templates.globals["position"] = pass_context(partial(self._position))
        self._templates.filters["points"] = lambda points: counted(points, "point")
        self._templates.tests["narrower_than"] = lambda formula, room: width(formula, 1) < room

    @abstractmethod
    def text(self, text: str) -> str:
        """Words, escaped. A zero-width space marks where a line may break."""

    @abstractmethod
    def maths(self, latex: str) -> str:
        """A formula in a sentence."""

    @abstractmethod
    def display(self, line: SetLine, room: float) -> str:
        """One line of a displayed formula. If it seems wider than `room`, it may have to be scaled."""

    @abstractmethod
    def link(self, address: str, keep_with_next: bool) -> str:
        """An unseen link across the line, between two paragraphs. It takes no room."""

    @abstractmethod
    def lacks(self, characters: set[str]) -> set[str]:
        """The characters for which the engine has no glyph."""

    @abstractmethod
    def document(self, body: str, **settings: object) -> str:
        """A whole source. A character that has no glyph is shown by its code."""

    @abstractmethod
    def compile(self, source: str, files: Mapping[str, bytes]) -> Compiled:
        """Safe to call from several threads. Raises `EngineFailed`."""

    def fill(self, template: str, **values: object) -> str:
        try:
            return self._templates.get_template(template + self.suffix).render(values)
        except Exception as error:  # a template can fail in any way that Python can
            if not self.own_templates or isinstance(error, LtigradeError):
                raise
            raise InputError(f"{self._place(error)}: {error}") from None

    def pictures(self, source: str) -> dict[str, bytes]:
        """The files that a source refers to."""
        plots = {name: _drawn(self._plots[name]) for name in _PICTURE.findall(source) if name in self._plots}
        return plots | {path.name: path.read_bytes() for path in self._logos if path.name in source}

    def _place(self, error: Exception) -> str:
        if isinstance(error, TemplateSyntaxError):
            return f"{error.filename}, line {error.lineno}"
        frames = [f for f in traceback.extract_tb(error.__traceback__) if f.filename.endswith(self.suffix)]
        return f"{frames[-1].filename}, line {frames[-1].lineno}" if frames else str(self._folders[0])

    def _inline(self, value: Any) -> Any:
        """Whatever a template prints passes through here."""
        match value:
            case Source() | Undefined() | int():
                return value
            case str():
                return self.text(_tidy(value))
            case None:
                return ""
            case float():
                return number_text(value)
            case Paragraph():
                return self._paragraph(value)
            case Display():
                return self._inline(value.formula)
        return self.maths(_latex(value)) if isinstance(value, Node) else self.text(_tidy(str(value)))

    def _paragraph(self, paragraph: Paragraph) -> str:
        pieces = enumerate(_in_turn(paragraph))
        return "".join([self.maths(piece) if n % 2 else piece and self.text(piece) for n, piece in pieces])

    def _lines(self, formula: Node, room: float) -> Source:
        # Own templates may have narrower lines than they ask for.
        sure = room * (0.6 if self.own_templates or is_roughly_measured(formula) else 0.9)
        return Source("\n".join([self.display(line, sure) for line in break_formula(formula, room)]))

    def _blocks(self, blocks: Iterable[Block], room: float) -> Source:
        """Paragraphs, and formulas broken into lines of `room` ems."""
        return Source(
            "\n\n".join(
                self._paragraph(block) if isinstance(block, Paragraph) else self._lines(block.formula, room)
                for block in arranged(tuple(blocks), room)
            )
        )

    def _position(self, context: Context, edge: str, label: str = "") -> Source:
        """On a sheet for scanning, a link that tells where a part's room or box starts, or where it ends."""
        address = f"ltigrade:{edge}-{label.encode().hex()}"
        if not read_position(address):
            raise ValueError(f"there is no position '{edge}'. Use name, room, box or end.")
        return Source(self.link(address, edge != "end") if context.get("scannable") else "")

    def _picture(self, plot: Plot | bytes) -> Source:
        """The file of a plot, or of an instructor's figure."""
        content, suffix = (plot, kind_of(plot)) if isinstance(plot, bytes) else (repr(plot).encode(), "pdf")
        name = f"plots/{blake2b(content, digest_size=8).hexdigest()}.{suffix}"
        self._plots[name] = plot
        return Source(name)


def read_position(address: str) -> tuple[str, str] | None:
    """The label and the edge, if a template's `position` made this link."""
    found = _POSITION.fullmatch(address)
    return (bytes.fromhex(found[2]).decode(errors="replace"), found[1]) if found else None


@contextmanager
def workspace(files: Mapping[str, bytes]) -> Iterator[Path]:
    """A temporary folder with these files, for one run of an engine."""
    with TemporaryDirectory(prefix="ltigrade-") as name:
        for path, content in files.items():
            write_atomically(Path(name, path), content)
        yield Path(name)


def non_ascii(text: str) -> set[str]:
    """Without a look at each character, of which a class's source has millions."""
    return set(text.encode(errors="surrogatepass").translate(None, _ASCII).decode(errors="surrogatepass"))


def beyond_ascii(text: str) -> set[str]:
    """The characters of a text for which a font may lack a glyph."""
    return {
        character
        for character in non_ascii(unicodedata.normalize("NFC", text))
        if not (character.isspace() or unicodedata.category(character) in _UNSEEN)
    }


def code_point(character: str) -> str:
    return f"U+{ord(character):04X}"

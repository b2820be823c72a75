"""Gathering one of a class's files from the booklets that are set now and those that the cache holds."""

from collections.abc import Iterable, Mapping, Sequence
from concurrent.futures import Executor, Future
from pathlib import Path
from typing import NamedTuple
from zlib import crc32

from msgspec import Struct

from ltigrade.documents.typesetting import pdfs
from ltigrade.documents.typesetting.engine import Engine, EngineFailed
from ltigrade.documents.typesetting.tex import Tex
from ltigrade.exams.labels import file_name
from ltigrade.files.atomic import write_atomically
from ltigrade.files.cache import Cache
from ltigrade.notation.tree import Markup


class Document(NamedTuple):
    """One of the class's files. If it is `handed_out`, each student also gets a file, and leaves, alone."""

    name: str
    template: str
    size: int
    handed_out: bool


SHEETS = Document("sheets", "sheet", 11, handed_out=True)
KEYS = Document("keys", "key", 10, handed_out=True)
MARKERS_KEY = Document("markers-key", "markers-key", 10, handed_out=False)


class Filled(Struct, frozen=True, array_like=True):
    """A source in an engine's language, and the files that it refers to."""

    text: str
    pictures: dict[str, bytes]


class Explained(Struct, frozen=True, array_like=True):
    """What the guide to the marker's key says of a typical mistake."""

    kin: str
    name: str
    hint: tuple[str | Markup, ...]


class Booklet(Struct, array_like=True):
    """One variant's part of a document."""

    latex: Filled
    mistakes: list[Explained]
    pages: tuple[int, int] = (0, 0)  # from and up to, in the PDF that holds it
    checksum: int = 0  # of the student's own file


class _Volume(Struct):
    pdf: bytes
    booklets: dict[bytes, Booklet]


class Tools(NamedTuple):
    """With no `engine`, the LaTeX sources alone are written."""

    tex: Tex
    engine: Engine | None
    paper: str
    cache: Cache


def whole_source(engine: Engine, document: Document, paper: str, booklets: Sequence[Filled]) -> Filled:
    body = "\n".join(booklet.text for booklet in booklets)
    text = engine.document(body, paper=paper, size=document.size, duplex=document.handed_out)
    pictures = {name: picture for booklet in booklets for name, picture in booklet.pictures.items()}
    return Filled(text, pictures | engine.pictures(text))


class Binder:
    """A booklet goes by a fingerprint of all that it is set from. `owners` gives their students, in order."""

    def __init__(self, document: Document, tools: Tools, owners: Mapping[bytes, str]) -> None:
        self.document, self._tools, self._owners = document, tools, owners
        self._kept = tools.cache.load(document.name, _Volume) or _Volume(b"", {})
        self._booklets = dict(self._kept.booklets)
        self._pdfs = dict.fromkeys(self._booklets, self._kept.pdf)
        self._order = list(owners)
        self._is_divisible = True
        self.waiting: dict[bytes, Filled] = {}  # for the engine

    def lacks(self, fingerprint: bytes) -> bool:
        return fingerprint not in self._booklets

    def add(self, fingerprint: bytes, booklet: Booklet, source: Filled) -> None:
        self._booklets[fingerprint], self.waiting[fingerprint] = booklet, source

    def append(self, fingerprint: bytes, booklet: Booklet, source: Filled) -> None:
        """One that is nobody's, at the end."""
        self._order.append(fingerprint)
        if self.lacks(fingerprint):
            self.add(fingerprint, booklet, source)

    @property
    def booklets(self) -> list[Booklet]:
        return [self._booklets[each] for each in self._order]

    def fills_a_run(self, engine: Engine) -> bool:
        length = sum(len(source.text) for source in self.waiting.values())
        return len(self.waiting) >= engine.batch or length >= engine.batch_length

    def submit(self, pool: Executor, engine: Engine) -> Future[None]:
        """Have the engine set those that are waiting."""
        batch, self.waiting = self.waiting, {}
        source = whole_source(engine, self.document, self._tools.paper, list(batch.values()))
        return pool.submit(self._compile, engine, list(batch), source)

    def _compile(self, engine: Engine, batch: list[bytes], source: Filled) -> None:
        pdf, found = engine.compile(source.text, source.pictures)
        if len(found) != len(batch):
            if self.document.handed_out:
                template = self.document.template + engine.suffix
                raise EngineFailed(f"The template {template} must make one booklet.")
            self._is_divisible = False  # the pages of a run then stay together, and none is kept
            found = [range(found[-1].stop if found else 0), *[range(0)] * (len(batch) - 1)]
        for fingerprint, pages in zip(batch, found, strict=True):
            self._pdfs[fingerprint], self._booklets[fingerprint].pages = pdf, (pages.start, pages.stop)
        self._hand_out(pdf, batch)

    def _own_file(self, fingerprint: bytes) -> Path:
        return Path(self.document.name, f"{file_name(self._owners[fingerprint])}.pdf")

    def _is_intact(self, fingerprint: bytes) -> bool:
        path = self._tools.cache.old / self._own_file(fingerprint)
        return path.is_file() and crc32(path.read_bytes()) == self._booklets[fingerprint].checksum

    def _hand_out(self, pdf: bytes, fingerprints: Iterable[bytes]) -> None:
        if self.document.handed_out and (batch := list(fingerprints)):
            pages = [range(*self._booklets[fingerprint].pages) for fingerprint in batch]
            for fingerprint, own in zip(batch, pdfs.split(pdf, pages), strict=True):
                write_atomically(self._tools.cache.new / self._own_file(fingerprint), own)
                self._booklets[fingerprint].checksum = crc32(own)

    def write_source(self) -> None:
        tex, _, paper, cache = self._tools
        whole = whole_source(tex, self.document, paper, [booklet.latex for booklet in self.booklets])
        for name, content in {f"{self.document.name}.tex": whole.text.encode(), **whole.pictures}.items():
            write_atomically(cache.new / "tex" / name, content)

    def bind(self) -> list[range]:
        """Once the engine has ended, write the PDF and the cache. Gives each booklet's pages."""
        booklets = dict(zip(self._order, self.booklets, strict=True))
        whole, places = b"", list[range]()
        if self._tools.engine:
            kept = (each for each in self._owners if each in self._kept.booklets)
            self._hand_out(self._kept.pdf, (each for each in kept if not self._is_intact(each)))
            parts = [(self._pdfs[each], range(*booklet.pages)) for each, booklet in booklets.items()]
            whole, places = pdfs.join(parts, duplex=self.document.handed_out)
            write_atomically(self._tools.cache.new / f"{self.document.name}.pdf", whole)
            for booklet, pages in zip(booklets.values(), places, strict=True):
                booklet.pages = pages.start, pages.stop
        self._tools.cache.save(self.document.name, _Volume(whole, booklets if self._is_divisible else {}))
        return places

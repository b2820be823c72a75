"""Taking a class's PDF apart into booklets, and joining booklets for printing."""

from collections.abc import Iterator, Sequence
from contextlib import closing
from io import BytesIO
from itertools import count
from threading import Lock

from pypdfium2 import PdfDocument

_ONE_AT_A_TIME = Lock()  # PDFium is not safe in threads


def saved(document: PdfDocument) -> bytes:
    with closing(document), BytesIO() as buffer:
        document.save(buffer)
        return buffer.getvalue()


def bookmarked_runs(pdf: bytes) -> list[range]:
    """The runs of pages from one bookmark to the next."""
    with _ONE_AT_A_TIME, closing(PdfDocument(pdf)) as document:
        starts = [bookmark.get_dest().get_index() for bookmark in document.get_toc()]
        return [range(start, stop) for start, stop in zip(starts, [*starts[1:], len(document)], strict=False)]


def split(pdf: bytes, booklets: Sequence[range]) -> list[bytes]:
    with _ONE_AT_A_TIME, closing(PdfDocument(pdf)) as document:
        parts = []
        for pages in booklets:
            part = PdfDocument.new()
            part.import_pages(document, list(pages))
            parts.append(saved(part))
    return parts


def join(booklets: Sequence[tuple[bytes, range]], duplex: bool) -> tuple[bytes, list[range]]:
    """Pages of several PDFs in one, and where they lie. For `duplex`, each booklet has leaves of its own."""
    numbers: dict[bytes, list[int]] = {}
    for pdf, pages in booklets:
        numbers.setdefault(pdf, []).extend(pages)
    with _ONE_AT_A_TIME, closing(PdfDocument.new()) as gathered:
        taken: dict[bytes, Iterator[int]] = {}
        for pdf, own in numbers.items():  # one import for each PDF, since each import copies the fonts anew
            taken[pdf] = count(len(gathered))
            if own:
                with closing(PdfDocument(pdf)) as document:
                    gathered.import_pages(document, own)
        order = [next(taken[pdf]) for pdf, pages in booklets for _ in pages]
        whole = gathered
        if order != sorted(order):
            whole = PdfDocument.new()
            whole.import_pages(gathered, order)
        places, end = [], 0
        for _, pages in booklets:
            places.append(range(end, end := end + len(pages)))
            if duplex and end % 2:
                whole.new_page(*whole.get_page_size(end - 1), index=end).close()
                end += 1
        return saved(whole), places

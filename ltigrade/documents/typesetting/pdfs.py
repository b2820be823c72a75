"""Taking a class's PDF apart into booklets, and joining booklets for printing."""

from collections.abc import Sequence
from contextlib import closing
from io import BytesIO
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


def join(runs: Sequence[tuple[bytes, Sequence[range]]], duplex: bool) -> bytes:
    """The booklets of several PDFs in one. For `duplex`, a blank page keeps each on leaves of its own."""
    with _ONE_AT_A_TIME:
        whole = PdfDocument.new()
        for pdf, booklets in runs:
            end = len(whole)
            with closing(PdfDocument(pdf)) as document:
                # One import for them all, since each import copies the fonts anew.
                whole.import_pages(document, [page for pages in booklets for page in pages])
            for pages in booklets:
                end += len(pages)
                if duplex and end % 2:
                    whole.new_page(*whole.get_page_size(end - 1), index=end).close()
                    end += 1
        return saved(whole)

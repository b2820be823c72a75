"""Looking at a PDF as a reader would. This serves both engines: Typst reports no overfull line."""

import re

import numpy as np
from pypdfium2 import PdfDocument

from ltigrade.documents.typesetting.tex import find_tex
from tests.needs import require

ENGINES = ("latex", "typst")
_POINTS_PER_MM = 72 / 25.4
_SLACK = 2  # points, for italic overhang and for rounding to pixels


def need(engine):
    require(engine != "latex" or find_tex(), "needs pdflatex")


def page_texts(pdf):
    """The text of each page, with single spaces. `pdf` is a path or bytes."""
    with PdfDocument(pdf) as document:
        return [re.sub(r"\s+", " ", page.get_textpage().get_text_range()).strip() for page in document]


def overfull_pages(pdf):
    """The pages, counted from 1, with ink in a side margin or between the text and the footer."""
    side, foot = int(22 * _POINTS_PER_MM) - _SLACK, int(24 * _POINTS_PER_MM)
    found = []
    with PdfDocument(pdf) as document:
        for number, page in enumerate(document, 1):
            ink = np.array(page.render(grayscale=True).to_numpy()).squeeze() < 200
            if ink[:, :side].any() or ink[:, -side:].any() or ink[10 - foot : 16 - foot].any():
                found.append(number)
    return found

"""A paper exam without paper: print it, write on it, and put it through a poor copier or a phone.

pages = print_exam(folder)                       # the folder of `make(..., scannable=True)`
write_answer(pages, "1001", "modes.a", "-1, -2")
copier(pages, folder / "in.pdf", seed=1)
"""

import random
from dataclasses import dataclass
from io import BytesIO
from types import SimpleNamespace
from unittest.mock import patch

import numpy as np
from PIL import Image, ImageDraw, ImageFilter, ImageFont
from pypdfium2 import PdfDocument, PdfImage, PdfMatrix

from ltigrade.exams.labels import file_name
from ltigrade.scans.layout import Printing, load_layout

BANK = """
title = "Quiz"

[[problem]]
id = "modes"
size = 2
structure = "distinct"
part = [{type = "eigenvalues", points = 2}, {type = "diagonalize", points = 3}, {type = "expm", points = 5}]
"""


def repeatable_codes():
    """Whether a damaged code can be read depends on what it says, so a test must not leave that to chance."""
    return patch("ltigrade.scans.codes.secrets", SimpleNamespace(randbelow=random.Random(1).randrange))


@dataclass
class Paper:
    printing: Printing
    number: int
    image: Image.Image

    @property
    def place(self):
        return self.printing.sheet, self.number


def rendered(pdf, dpi=150):
    with PdfDocument(pdf) as document:
        return [page.render(scale=dpi / 72, grayscale=True).to_pil().convert("L") for page in document]


def print_exam(folder, dpi=150, sheets=None):
    """Every page of every sheet, or of those named, in order."""
    return [
        Paper(printing, number, image)
        for printing in load_layout(folder).sheets
        if sheets is None or printing.sheet in sheets
        for number, image in enumerate(
            rendered(folder / "sheets" / f"{file_name(printing.sheet)}.pdf", dpi), 1
        )
    ]


def write(image, text, left, top, ink=50):
    """Letters that wobble as a hand's do, at a place given in fractions of the page."""
    wobble, draw = random.Random(text), ImageDraw.Draw(image)
    size = image.height / 60
    for row, line in enumerate(text.splitlines()):
        x = left * image.width
        for letter in line:
            font = ImageFont.load_default(size * wobble.uniform(0.9, 1.15))
            y = top * image.height + size * (1.3 * row + wobble.uniform(-0.08, 0.08))
            draw.text((x, y), letter, fill=ink, font=font)
            x += font.getlength(letter) * 1.1


def _write_in(pages, sheet, region, text, across, down):
    [page] = (page for page in pages if page.place == (sheet, region.page))
    write(page.image, text, region.left + across, region.top + down * (region.bottom - region.top))


def _printing(pages, sheet):
    return next(page.printing for page in pages if page.printing.sheet == sheet)


def write_answer(pages, sheet, label, answer, working=""):
    """The answer goes into the part's box, and the working into its room."""
    regions = _printing(pages, sheet).parts[label]
    _write_in(pages, sheet, (regions.box or regions.room)[-1], answer, 0.12, 0.3)
    _write_in(pages, sheet, regions.room[-1], working, 0.03, 0.5)


def write_name(pages, sheet, name):
    _write_in(pages, sheet, _printing(pages, sheet).name_box, name, 0.09, 0.25)


def torn(image, *corners):
    """Without these corners, which count clockwise from the top left."""
    image, reach = image.copy(), 0.25 * image.width
    for corner in corners:
        x, y = image.width * (corner in (1, 2)), image.height * (corner in (2, 3))
        ImageDraw.Draw(image).polygon([(x, y), (abs(x - reach), y), (x, abs(y - reach))], fill=255)
    return image


def stapled(image):
    image, mm = image.copy(), image.width / 210
    ImageDraw.Draw(image).line([7 * mm, 17 * mm, 17 * mm, 7 * mm], fill=30, width=round(mm))
    return image


def grainy(image, luck, blur=0.7, noise=8):
    levels = np.asarray(image.filter(ImageFilter.GaussianBlur(blur)), dtype=np.float32) * 0.88 + 20
    grain = np.random.default_rng(luck.getrandbits(32)).standard_normal(levels.shape, dtype=np.float32)
    return Image.fromarray((levels + noise * grain).clip(0, 255).astype(np.uint8))


def copied(image, luck):
    """Skewed, perhaps scaled to other paper, any way up, grainy, and grey or black-and-white."""
    if luck.random() < 0.3:
        letter = Image.new("L", (round(image.width * 1.028), round(image.height * 0.941)), 255)
        letter.paste(image.resize([round(side * 0.941) for side in image.size]), (image.width // 23, 0))
        image = letter
    image = image.rotate(luck.uniform(-3, 3), Image.Resampling.BILINEAR, expand=True, fillcolor=255)
    image = grainy(image.rotate(luck.choice([0, 90, 180, 270]), expand=True), luck)
    return image.point(lambda level: 255 * (level > 160)) if luck.random() < 0.3 else image


def photographed(image, luck):
    """On a dark desk, from an angle, in uneven light."""
    width, height = (round(side * 1.45) for side in image.size)
    source = [(0, 0), (image.width, 0), image.size, (0, image.height)]
    corners = [(0.1, 0.1), (0.9, 0.1), (0.9, 0.9), (0.1, 0.9)]
    seen = [
        ((x + luck.uniform(-0.07, 0.07)) * width, (y + luck.uniform(-0.06, 0.06)) * height)
        for x, y in corners
    ]
    rows = []
    for (x, y), (u, v) in zip(seen, source, strict=True):
        rows += [[x, y, 1, 0, 0, 0, -u * x, -u * y], [0, 0, 0, x, y, 1, -v * x, -v * y]]
    view = np.linalg.solve(rows, np.ravel(source)).tolist()
    photo = image.transform(
        (width, height), Image.Transform.PERSPECTIVE, view, Image.Resampling.BILINEAR, fillcolor=70
    )
    lit = np.asarray(photo) * np.linspace(0.6, 0.95, width)
    return grainy(Image.fromarray(lit.astype(np.uint8)), luck, blur=1, noise=5)


def save_pdf(images, path, dpi=150):
    """As a copier does: each page is one JPEG."""
    with PdfDocument.new() as document:
        for image in images:
            image.save(jpeg := BytesIO(), "JPEG", quality=50)
            size = [side * 72 / dpi for side in image.size]
            page, picture = document.new_page(*size), PdfImage.new(document)
            picture.load_jpeg(BytesIO(jpeg.getvalue()), inline=True)
            picture.set_matrix(PdfMatrix().scale(*size))
            page.insert_obj(picture)
            page.gen_content()
        document.save(path)
    return path


def copier(pages, path, seed=0):
    """Degrade and shuffle the pages into one PDF. Gives them in its order."""
    luck = random.Random(seed)
    shuffled = luck.sample(pages, len(pages))
    save_pdf((copied(page.image, luck) for page in shuffled), path)
    return shuffled

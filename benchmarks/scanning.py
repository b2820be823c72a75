"""`scan` on a class's worth of simulated copier pages, every one of them different."""

import random
from functools import partial
from pathlib import Path

import ltigrade
from benchmarks.making import QUIZ
from benchmarks.measure import HERE, table
from ltigrade.parallel import in_parallel
from ltigrade.scans.layout import load_layout
from ltigrade.scans.store import Scans
from tests.scans.paper import copied, print_exam, save_pdf, stapled, write_answer

_SHEETS_A_FILE = 10


def _copy(exam: Path, dpi: int, sheets: list[str]) -> tuple[Path, list[tuple[str, int]]]:
    luck, pages = random.Random(sheets[0]), print_exam(exam, dpi, sheets)
    for page in (page for page in pages if page.number == 1):
        for label in page.printing.parts:
            write_answer(pages, page.printing.sheet, label, f"{luck.random():.4f}", "det(sI - A) = 0")
    luck.shuffle(pages)
    path = save_pdf(
        (copied(stapled(page.image), luck) for page in pages), exam.parent / f"{sheets[0]}.pdf", dpi
    )
    return path, [page.place for page in pages]


def scan_a_class(folder: Path, seed: str, pages: int, dpi: int) -> None:
    options = {"variants": 4, "seed": seed, "scannable": True, "out": folder / "paper"}
    exam = ltigrade.make(QUIZ, **options).folder
    copies = -(-pages // load_layout(exam).sheets[0].pages)
    ltigrade.make(QUIZ, copies=copies, **options)
    sheets = [each.sheet for each in load_layout(exam).sheets][:copies]
    stacks = [sheets[n : n + _SHEETS_A_FILE] for n in range(0, copies, _SHEETS_A_FILE)]
    files, places = zip(*in_parallel(partial(_copy, exam, dpi), stacks), strict=True)
    cost = HERE.ltigrade("scan", exam, *files)[:3]
    pairs = list(zip(Scans(exam).pages.values(), (place for each in places for place in each), strict=True))
    unplaced = sum(page.status != "ok" for page, _ in pairs)
    wrong = sum(bool(page.sheet) and (page.sheet, page.sheet_page) != place for page, place in pairs)
    header = ["Pages", "dpi", "Not placed", "Misplaced", "Seconds", "CPU seconds", "Peak MB"]
    table("Scanning", header, [[len(pairs), dpi, unplaced, wrong, *cost]])

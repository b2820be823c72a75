import shutil
from base64 import b64encode
from pathlib import Path

import pytest
from PIL import Image
from pypdfium2 import PdfDocument

import ltigrade
from ltigrade.errors import InputError
from ltigrade.exams.bank.bank import load_bank, parse_bank
from ltigrade.exams.store import load_exam
from ltigrade.workflows.making.make import make
from tests.documents.pdfs import ENGINES, need, overfull_pages
from tests.exams.banks import bank_text

RED = (255, 0, 0)


def bank_with(folder, *names):
    folder.mkdir(exist_ok=True)
    problems = (bank_text(f"figure = '{name}'").replace('"q"', f'"q{n}"') for n, name in enumerate(names))
    (folder / "bank.toml").write_text("".join(problems), encoding="utf-8")
    return folder / "bank.toml"


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("own_frame", [False, True])
def test_a_figure_is_printed_on_the_sheet_and_in_the_key(tmp_path, engine, own_frame):
    need(engine)
    colours = {"my tank_#1.png": RED, "wide.JPG": (0, 0, 255), "loop.pdf": (0, 255, 0)}
    for name, colour in colours.items():
        Image.new("RGB", (2000 if "wide" in name else 200, 100), colour).save(tmp_path / name)
    bank = bank_with(tmp_path, *colours)
    if own_frame:  # a copy of the first release's `document`
        shutil.copytree(Path(__file__).parents[3] / "formats" / "templates-1", tmp_path / "own")
        bank.write_text('templates = "own"\n' + bank.read_text(encoding="utf-8"), encoding="utf-8")
    make(bank, variants=1, out=tmp_path / "out", engine=engine)
    for pdf in (tmp_path / "out" / name for name in ("sheets.pdf", "keys.pdf")):
        pages = [page.render(scale=0.3).to_pil().convert("RGB") for page in PdfDocument(pdf)]
        seen = {tuple(255 * (x > 127) for x in pixel) for page in pages for _, pixel in page.getcolors(10**6)}
        assert seen >= {*colours.values()} and not overfull_pages(pdf)
    assert load_exam(tmp_path / "out").figures["wide.JPG"] == (tmp_path / "wide.JPG").read_bytes()


def test_a_figure_lies_beside_its_bank(tmp_path):
    Image.new("RGB", (9, 9), RED).save(outside := tmp_path / "private.png")
    folder = bank_with(tmp_path / "course", "link.png").parent
    (folder / "link.png").symlink_to(outside)
    for name in ("link.png", "../private.png", "..\\private.png", str(outside)):
        with pytest.raises(InputError, match="key 'figure': It must lie in the bank's own folder"):
            load_bank(bank_with(folder, name))


def test_an_uploaded_bank_reaches_no_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Image.new("RGB", (9, 9), RED).save("tank.png")
    with pytest.raises(InputError, match="key 'figure': An uploaded bank has only the files that come with"):
        parse_bank(bank_text("figure = 'tank.png'"), "bank.toml")


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("tnak.png", b"", "Did you mean 'tank.png'"),
        ("tank.png", b"id,name", "no PNG, JPEG or PDF"),
        ("tank.png", b"\x89PNG\r\n\x1a\n cut short", "no PNG, JPEG or PDF"),
        ("tank.png", b"%PDF-1.4 cut short", "no PNG, JPEG or PDF"),
        ("tank.png", b"\xff\xd8\xff" * 700_000, "limit of 2 MB"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_no_picture_is_refused(tmp_path, name, content, message):
    (tmp_path / "tank.png").write_bytes(content)
    with pytest.raises(InputError, match=message):
        load_bank(bank_with(tmp_path, name))


def test_the_feedback_shows_the_figure(tmp_path):
    Image.new("RGB", (200, 100), RED).save(tmp_path / "tank.png")
    make(bank_with(tmp_path, "tank.png"), variants=1, out=(out := tmp_path / "out"), engine="none")
    ltigrade.grade(out, out / "key.csv", pdf=True)
    [page] = (out / "grades" / "feedback").glob("*.html")
    assert f'base64,{b64encode((tmp_path / "tank.png").read_bytes()).decode()}"' in page.read_text("utf-8")
    printed = PdfDocument(page.with_suffix(".pdf"))[0].render(scale=0.3).to_pil().convert("RGB")
    assert RED in {pixel for _, pixel in printed.getcolors(10**6)}

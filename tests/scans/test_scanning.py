import random
import struct
import zipfile
import zlib

import numpy as np
import pytest
from PIL import Image, ImageChops, ImageDraw, ImageFilter
from typer.testing import CliRunner

from ltigrade import InputError, make
from ltigrade.cli.commands import build
from ltigrade.scans import sources
from ltigrade.scans.codes import top_left
from ltigrade.scans.store import Scans
from ltigrade.workflows.desk.pictures import picture_of
from ltigrade.workflows.scan import scan
from tests.exams.classroom import rows_of
from tests.scans import paper
from tests.scans.paper import copied, copier, photographed, print_exam, save_pdf, stapled, torn, write_answer


def rows(folder):
    return rows_of(folder / "scans" / "pages.csv")


def outcomes(folder):
    return [(row["sheet"], row["sheet_page"], row["status"]) for row in rows(folder)]


def scanned(folder, images):
    scan(folder, [save_pdf(images, folder / "in.pdf")])
    return list(Scans(folder).pages.values())


def offset(page, original):
    """How far the middle of a straightened page is from its place, in millimetres."""
    one, other = (
        np.asarray(image.resize(original.size), dtype=float)[150:-150, 150:-150]
        for image in (Image.open(page.image), original)
    )
    match = np.fft.irfft2(
        np.fft.rfft2(one - one.mean()) * np.conj(np.fft.rfft2(other - other.mean())), one.shape
    )
    peak = np.array(np.unravel_index(match.argmax(), match.shape))
    return np.minimum(peak, match.shape - peak).max() * 25.4 / 150


def test_shuffled_poor_scans_go_to_their_students(home):
    folder = home / "named"
    pages = print_exam(folder)
    write_answer(pages, "1002", "modes.b", "T = [1 2; 3 4]", "det T = -2")
    order = copier(pages, home / "in.pdf", seed=3)
    original = (home / "in.pdf").read_bytes()
    result = scan(folder, [home / "in.pdf"])
    assert rows(folder) == [
        {
            "file": "in.pdf",
            "page": str(n),
            "sheet": page.place[0],
            "sheet_page": str(page.number),
            "status": "ok",
        }
        for n, page in enumerate(order, 1)
    ]
    assert (result.complete, result.missing, result.warnings) == (3, {}, [])
    assert (home / "in.pdf").read_bytes() == original
    scans = Scans(folder)
    assert max(offset(page, sent.image) for page, sent in zip(scans.pages.values(), order, strict=True)) < 1
    for label, written in (("modes.b", True), ("modes.a", False)):
        [region] = scans.printing("1002").parts[label].box
        [crop] = scans.part_crops("1002", label)
        top = (region.top + 0.3 * (region.bottom - region.top) - crop.region.top) * 1754
        assert (
            np.asarray(picture_of(crop))[round(top) + 5 : round(top) + 25, 420:450].min() < 140
        ) == written


@pytest.mark.slow
def test_photographs_and_damaged_corners(home):
    folder, luck = home / "named", random.Random(1)
    page = print_exam(folder, sheets=["1003"])[0].image
    images = [photographed(page, luck), photographed(torn(page, 0), luck).rotate(90, expand=True)]
    images += [copied(each, luck) for each in (torn(page, 2), stapled(page), torn(page, 0, 1))]
    found = scanned(folder, images)
    assert outcomes(folder) == [("1003", "1", "ok")] + [("1003", "1", "duplicate")] * 4
    assert max(offset(each, page) for each in found) < 2


@pytest.mark.slow
def test_a_page_that_the_copier_cuts_is_straightened(home):
    page = print_exam(home / "named", sheets=["1003"])[0].image
    on_letter = Image.new("L", (1275, 1650), 255)
    on_letter.paste(page, (17, -52))
    found = scanned(home / "named", [on_letter, page.rotate(7.5, Image.Resampling.BICUBIC, fillcolor=255)])
    assert outcomes(home / "named") == [("1003", "1", "ok"), ("1003", "1", "duplicate")]
    assert max(offset(each, page) for each in found) < 1.5


@pytest.mark.slow
def test_codes_that_are_blurred_or_written_across(home):
    page, luck = print_exam(home / "named", sheets=["1003"])[0].image, random.Random(1)
    crossed = page.copy()
    for corner in range(4):
        x, y = (round(at * 150 / 72) for at in top_left(corner, (595.3, 841.9)))
        ImageDraw.Draw(crossed).line([(x + 30, y + 85), (x + 85, y + 30)], 75, 3)
    found = scanned(home / "named", [crossed, paper.grainy(page, luck, blur=1.9)])
    assert outcomes(home / "named") == [("1003", "1", "ok"), ("1003", "1", "duplicate")]
    assert max(offset(each, page) for each in found) < 1.5


@pytest.mark.slow
def test_too_few_codes_to_straighten_a_page_still_tell_whose_it_is(home):
    folder = home / "named"
    a, b, c = (page.image for page in print_exam(folder) if page.number == 1)
    one_code = torn(a, 0, 1, 2).rotate(90, expand=True)
    stretched = torn(b, 0, 2).resize((1275, 1650))
    found = scanned(folder, [one_code, stretched, photographed(torn(c, 1, 3), random.Random(3))])
    assert outcomes(folder) == [(sheet, "1", "ok") for sheet in ("1001", "1002", "1003")]
    assert offset(found[0], a) < 1  # it is upright
    for page in found:  # a crop could miss the work
        [crop] = Scans(folder).part_crops(page.sheet, "modes.a")
        assert crop.region == (1, 0, 0, 1, 1)


@pytest.mark.slow
def test_codes_that_show_through_the_paper_are_not_its_own(home):
    front = print_exam(home / "named", sheets=["1001"])[0].image
    fronts = [front, torn(front, 0, 2), torn(front, 0, 1)]
    fronts += [torn(front, *({0, 1, 2, 3} - {corner})) for corner in range(4)]
    scanned(home / "named", [each.transpose(Image.Transpose.FLIP_LEFT_RIGHT) for each in fronts])
    assert set(outcomes(home / "named")) == {("", "", "unknown")}


@pytest.mark.parametrize("written", [False, True])
@pytest.mark.slow
def test_holes_staples_tears_shadows_and_grain_are_no_writing(home, written):
    luck, back = random.Random(5), Image.new("L", (1240, 1754), 255)
    if written:
        paper.write(back, "x = 2", 0.4, 0.5, ink=110)
    punched, tear = back.copy(), back.copy()
    ImageDraw.Draw(punched).ellipse([53, 620, 88, 655], 20)
    ImageDraw.Draw(tear).polygon([(0, 0), (260, 0), (0, 260)], 20)
    backs = [punched, tear, stapled(back), back.rotate(4, expand=True, fillcolor=30)]
    backs = [paper.grainy(each, luck) for each in backs]
    backs += [photographed(back, luck), paper.grainy(back, luck).convert("1").convert("L")]
    shadow = Image.new("L", back.size, 255)
    ImageDraw.Draw(shadow).ellipse([250, 550, 950, 1250], 120)
    backs.append(
        paper.grainy(ImageChops.multiply(back, shadow.filter(ImageFilter.BoxBlur(20))), luck, noise=4)
    )
    found = scanned(home / "named", backs)
    assert [page.status for page in found] == ["unknown" if written else "blank"] * 7


@pytest.mark.parametrize(("exam", "sheet"), [("named", "1001"), ("lettered", "A")])
@pytest.mark.slow
def test_an_unused_print_does_not_hide_the_work_in_silence(home, exam, sheet):
    folder = home / exam
    unused, pages = folder / "sheets" / f"{sheet}.pdf", print_exam(folder, sheets=[sheet])
    write_answer(pages, sheet, "modes.a", "-1, -2", "det(sI - A) = s^2 + 3s + 2")
    copier(pages, home / "in.pdf")
    [warning] = scan(folder, [unused, home / "in.pdf"]).warnings
    assert f"for these sheets: {sheet}." in warning


def test_no_page_is_guessed(home):
    folder = home / "named"
    first, second = (print_exam(folder, sheets=[sheet])[0].image for sheet in ("1001", "1002"))
    side_by_side, twice, covered = (Image.new("L", (2500, 1754), 255) for _ in range(3))
    for image, left, right in ((side_by_side, first, second), (twice, first, first)):
        image.paste(left)
        image.paste(right, (1260, 0))
    covered.paste(first)
    covered.paste(torn(second, 0, 1, 2, 3), (150, 0))
    peeping = Image.new("L", (1800, 2400), 80)
    peeping.paste(first, (100, 100))
    peeping.paste(torn(second, 0, 1, 2, 3), (250, 100))
    showing_through = first.copy()
    showing_through.paste(second.crop((0, 0, 130, 170)))
    other = print_exam(home / "lettered", sheets=["A"])[0].image
    spare = paper.rendered(folder / "spare-pages.pdf")[0]
    images = [side_by_side, twice, showing_through, covered, peeping, other, spare]
    doubts = ["several pages"] * 3 + ["no code"] * 2 + ["other exam", "spare"]
    assert [page.doubt for page in scanned(folder, images)] == doubts
    assert set(outcomes(folder)) == {("", "", "unknown")}


def lying_on(page, top, turn=0, shift=(0, 0)):
    image, outline = page.copy(), Image.new("L", top.size, 255).rotate(turn, translate=shift)
    image.paste(top.rotate(turn, Image.Resampling.BILINEAR, translate=shift), mask=outline)
    return image


def full_of_writing(image, lines):
    image = image.copy()
    for line in range(lines):
        paper.write(
            image, f"det(sI - A) = s^2 + {line}s + 2 = (s + 1)(s + 2)", 0.15, 0.1 + 0.8 * line / lines
        )
    return image


@pytest.mark.parametrize("number", [1, 2])
@pytest.mark.slow
def test_a_page_without_codes_is_not_taken_for_the_one_under_it(home, number):
    folder, luck = home / "named", random.Random(1)
    under, other = (print_exam(folder, sheets=[sheet])[number - 1].image for sheet in ("1001", "1002"))
    ruled, alike = Image.new("L", under.size, 250), torn(other, 0, 1, 2, 3)
    for y in range(0, ruled.height, 45):
        ImageDraw.Draw(ruled).line([0, y, ruled.width, y], 120, 2)
    ruled = full_of_writing(ruled, 25)
    images = [photographed(lying_on(under, *top), luck) for top in ((ruled, 18), (ruled, -14), (alike, 25))]
    images += [lying_on(under, top, shift=(130, 0)) for top in (alike, ruled)]
    images.append(photographed(full_of_writing(under, 20), luck))
    assert [page.doubt for page in scanned(folder, images)] == ["covered"] * 5 + [""]


def test_without_the_sheets_pdf_the_codes_decide(home):
    folder = home / "named"
    images = [page.image for page in print_exam(folder) if page.number == 1]
    (folder / "sheets" / "1001.pdf").unlink()
    (folder / "sheets" / "1002.pdf").write_text("damaged")
    assert [page.sheet for page in scanned(folder, images)] == ["1001", "1002", "1003"]


@pytest.mark.slow
def test_a_back_is_blank_unless_it_is_written_on(home):
    luck, white = random.Random(2), Image.new("L", (1240, 1754), 255)
    pencilled, specked = white.copy(), white.copy()
    paper.write(pencilled, "x = 2", 0.4, 0.5, ink=170)
    ImageDraw.Draw(specked).point([(luck.randrange(1240), luck.randrange(1754)) for _ in range(300)], 0)
    front = print_exam(home / "named", sheets=["1001"])[0].image.transpose(Image.Transpose.FLIP_LEFT_RIGHT)
    backs = [
        paper.grainy(each, luck)
        for each in (white, specked, Image.blend(white, front.resize(white.size), 0.06), pencilled)
    ]
    found = scanned(home / "named", [*backs, Image.new("L", white.size, 0)])
    assert [page.status for page in found] == ["blank"] * 3 + ["unknown"] * 2


def test_every_kind_of_file(home):
    folder, luck = home / "named", random.Random(4)
    pages = print_exam(folder)
    a, b, c, d, e, f = (page.image for page in pages)
    turned = Image.Exif()
    turned[0x0112] = 6
    photographed(a, luck).convert("RGB").rotate(90, expand=True).save(home / "a.jpg", exif=turned)
    ink = Image.new("RGBA", b.size)
    ink.putalpha(b.point(lambda level: 255 - level))
    ink.save(home / "b.png")
    c.convert("1").save(home / "cd.tif", save_all=True, append_images=[d.convert("1")], compression="group4")
    Image.fromarray(np.asarray(e).astype(np.uint16) * 200 + 5000).save(home / "e.png")
    with zipfile.ZipFile(home / "more.zip", "w") as archive:
        archive.write(home / "e.png", "day 1/e.png")
        archive.write(save_pdf([f], home / "f.pdf"), "../f")
        archive.writestr("cut.pdf", (home / "f.pdf").read_bytes()[:3000])
        archive.writestr("notes.txt", "Room 4")
        archive.writestr("__MACOSX/._f", "")
    result = scan(folder, [home / name for name in ("a.jpg", "b.png", "cd.tif", "more.zip")])
    assert sorted(outcomes(folder)) == [(page.place[0], str(page.number), "ok") for page in pages]
    assert result.warnings == [
        "more.zip/cut.pdf is damaged, incomplete or locked. Scan or save it again.",
        "more.zip/notes.txt is not a PDF, JPEG, PNG, TIFF or zip file, so it was not read.",
    ]


def test_it_names_what_is_missing_and_runs_again(home):
    folder = home / "named"
    a1, _, b1, b2, *_ = (page.image for page in print_exam(folder))
    first = save_pdf([a1, b2, b1, a1, torn(a1, 0, 1, 2, 3)], home / "one.pdf")
    shown = " ".join(CliRunner().invoke(build("scan"), ["scan", str(folder), str(first)]).output.split())
    for line in (
        "No page is in from: 1003.",
        "Missing: 1001 page 2",
        "Duplicate: one.pdf, page 4 Page 1 of sheet 1001 is in already.",
        "Unknown: one.pdf, page 5 Too few of its codes could be read.",
    ):
        assert line in shown
    again = scan(folder, [first, folder / "sheets" / "1001.pdf", first])
    assert (again.new, again.missing, again.statuses) == (2, {}, {"ok": 4, "duplicate": 2, "unknown": 1})


@pytest.mark.slow
def test_a_photocopied_sheet_does_not_mix_two_students(home):
    folder = home / "lettered"
    one, other = (print_exam(folder, sheets=["A"]) for _ in range(2))
    write_answer(one, "A", "modes.a", "-1, -2", "det(sI - A) = s^2 + 3s + 2\n= (s + 1)(s + 2)")
    write_answer(other, "A", "modes.b", "T = [1 1; -1 -2]", "(A + I) v = 0, so v = (1, -1)\nand w = (1, -2)")
    for seed in (1, 2):  # the same paper twice
        copier(one, home / f"{seed}.pdf", seed)
        assert not scan(folder, [home / f"{seed}.pdf"]).warnings
    torn(one[0].image, 0, 1, 2).rotate(2, fillcolor=255).save(home / "askew.png")
    for corner in (0, 2):  # a code that is torn off is no writing
        torn(one[1].image, corner, corner + 1).save(home / f"{corner}.png")
    assert scan(folder, [home / name for name in ("askew.png", "0.png", "2.png")]).unknown == []
    copier(other, home / "other.pdf")
    assert "different writing: A." in scan(folder, [home / "other.pdf"]).warnings[0]
    assert {page.doubt for page in Scans(folder).pages.values()} == {"shared"}


@pytest.mark.slow
def test_nor_does_a_copy_that_was_printed_again(home):
    folder = home / "lettered"
    first = print_exam(folder, sheets=["A"])[0].image
    (home / "quiz.toml").write_text('instructions = "' + "Write clearly. " * 40 + '"\n' + paper.BANK)
    make(home / "quiz.toml", variants=2, engine="typst", out=folder)
    assert len(Scans(folder).sheets) == 4
    found = scanned(folder, [first, print_exam(folder, sheets=["A"])[1].image])
    assert [page.doubt for page in found] == ["shared"] * 2


def test_bad_files_are_refused_before_any_page_is_read(home, monkeypatch):
    folder, good = home / "named", home / "named" / "sheets.pdf"

    def chunk(kind, data):
        return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))

    def png(side):
        header = chunk(b"IHDR", struct.pack(">IIBBBBB", side, side, 8, 0, 0, 0, 0))
        return b"\x89PNG\r\n\x1a\n" + header + chunk(b"IDAT", b"")

    for content, message in (
        (png(9000), "limit of 70 million pixels"),
        (png(90000), "limit of 70 million pixels"),
        (good.read_bytes()[:3000], "is damaged"),
        (b"PK\x03\x04 and no more", "is damaged"),
        (b"\0\0\0\x18ftypheic", "Export it as JPEG"),
        (b"", "is not a PDF"),
    ):
        (home / "bad").write_bytes(content)
        with pytest.raises(InputError, match=message):
            scan(folder, [good, home / "bad"])
    with monkeypatch.context() as patch:
        patch.setattr(sources, "MAX_PIXELS", 9999)
        with pytest.raises(InputError, match=r"Page 1 of in\.pdf has more than"):
            scan(folder, [save_pdf([Image.new("L", (100, 100))], home / "in.pdf")])
    with monkeypatch.context() as patch:
        patch.setattr(sources, "MAX_PAGES", 5)
        with pytest.raises(InputError, match="limit of 5 pages"):
            scan(folder, [good])
    with pytest.raises(InputError, match="is an exam's folder"):
        scan(folder, [home])
    assert not (folder / "scans").exists()
    (home / "cut.png").write_bytes(png(900))
    result = scan(folder, [home / "cut.png", folder / "sheets" / "1001.pdf"])
    assert (result.complete, result.warnings[0][:28]) == (1, "Page 1 of cut.png is damaged")

"""`feedback.zip`: each student's feedback, at the place in the download where their work was."""

from collections.abc import Iterable
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

from ltigrade.exams.labels import file_name
from ltigrade.exams.submissions.matching.attempts import MatchedStudent

FILE = "feedback.zip"


def feedback_places(matches: Iterable[MatchedStudent]) -> dict[str, str]:
    """Students' ids by their place in the zip, less its suffix. Of several attempts, the last has it."""
    places = {}
    for matched in matches:
        latest = {
            each.source: each for each in matched.submissions if each.uploader or (each.source and each.path)
        }
        for each in latest.values():
            own = "/".join((*each.path[:-1], f"{file_name(matched.student.id)}-feedback"))
            places[each.uploader.feedback if each.uploader else own] = matched.student.id
    return places


def write_feedback_zip(folder: Path, places: dict[str, str]) -> None:
    """From the pages, and any PDFs, in the folder's `feedback`."""
    try:
        with ZipFile(folder / FILE, "w", ZIP_DEFLATED, strict_timestamps=False) as archive:
            for place, student in places.items():
                for suffix in (".html", ".pdf"):
                    if (page := folder / "feedback" / f"{file_name(student)}{suffix}").exists():
                        archive.write(page, place + suffix)
    except OSError as error:  # a full disk names no file
        raise OSError(error.errno, error.strerror, str(folder / FILE)) from None

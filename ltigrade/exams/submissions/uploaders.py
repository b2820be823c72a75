"""Who uploaded each file, by the way that Moodle, Canvas, Blackboard and Brightspace lay out a download."""

import re
from collections.abc import Callable, Iterator, Sequence

from msgspec.structs import replace

from ltigrade.exams.submissions.submission import Submission, Uploader
from ltigrade.files.texts.html import html_text
from ltigrade.files.texts.markdown import without_markdown
from ltigrade.files.texts.typography import CELL_END, finished

_MOODLE = re.compile(r"(?P<name>.*?)_(?P<account>\d+)_assignsubmission_[a-z]+(?:_(?P<file>.*))?")
_CANVAS = re.compile(
    r"(?P<name>[^_\s]*?)(?:[_-](?i:late))?_(?P<account>\d+)_(?:(?P<attachment>\d+)_(?P<file>.+)|(?:text|link)\.html)"
)
_BLACKBOARD = re.compile(
    r"(?P<title>.+)_(?P<account>[^_]+)_[^\W\d_]+_"
    r"(?P<day>\d{4}-\d\d-\d\d)-(?P<time>\d\d-\d\d-\d\d)(?:_(?P<file>.+)|\.txt)"
)
_BRIGHTSPACE = re.compile(
    r"(?P<account>\d+)-\d+ ?- (?P<who>.+?) ?- "
    r"(?P<time>[^-]*\d{4}[^-]*?|(?:\d{4}-\d\d-\d\d|\d\d?-\d\d?-\d{4})[^-]*?)(?: - (?P<file>.+))?"
)
_TEXT_BOX = "the text box"  # stands for the name of a receipt
_RECEIPT = re.compile(r"[^:\n]{1,20}: *(?P<name>.*?) *\((?P<account>[^()\n]+)\)\s*$", re.MULTILINE)


def located(place: str, source: str, path: tuple[str, ...], canvas: bool) -> Submission:
    """What a file's path tells of it. The outermost match counts, since students name the rest."""
    for at, part in enumerate(path):
        if found := _match(part, canvas):
            uploader, file = found
            own = (*filter(None, [file]), *path[at + 1 :]) or (part,)
            download = "/".join((source, *path[:at]))
            return Submission(place, time=uploader.time, source=download, path=own, uploader=uploader)
    return Submission(place, source=source, path=path)


def _match(part: str, canvas: bool) -> tuple[Uploader, str | None] | None:
    if match := _MOODLE.fullmatch(part):
        stem = (
            f"{match['name']}_{match['account']}_assignsubmission_file{'_' if match['file'] else '/'}feedback"
        )
        name = match["name"].replace("_", " ")
        uploader = Uploader("Moodle", match["account"], "" if name == "Participant" else name, stem)
        return uploader, match["file"]
    if match := _BLACKBOARD.fullmatch(part):
        stem = f"{part[: match.end('time')]}_feedback"
        time = f"{match['day']} {match['time'].replace('-', ':')}"
        return Uploader("Blackboard", match["account"], "", stem, (match["account"],), time), match["file"]
    if match := _BRIGHTSPACE.fullmatch(part):
        stem = f"{part[: match.end('time')]}{' - ' if match['file'] else '/'}feedback"
        *logins, name = match["who"].split(" - ")
        time = re.sub(r"(?<= )(\d\d?)_?(\d\d)(?=\s?[AP]M$|$)", r"\1:\2", match["time"])
        return Uploader("Brightspace", match["account"], name, stem, tuple(logins), time), match["file"]
    if canvas and (match := _CANVAS.fullmatch(part)):
        stem = f"{part[: match.end('attachment' if match['attachment'] else 'account')]}_feedback"
        return Uploader("Canvas", match["account"], match["name"], stem), match["file"]
    return None


def is_canvas_download(paths: Sequence[Sequence[str]], is_known: Callable[[str, str], bool]) -> bool:
    """A name such as `quiz_2_1002_answers.txt` has Canvas's form too, so the files must bear it out."""
    matches = (_CANVAS.fullmatch(part) for path in paths for part in path)
    pairs = {(match["name"], match["account"]) for match in matches if match}
    if any(is_known(*pair) for pair in pairs):
        return True
    return len({name for name, _ in pairs}) > 1 and len({account for _, account in pairs}) == len(pairs)


def is_receipt(file: Submission) -> bool:
    """Whether it is the note that Blackboard adds to each attempt."""
    uploader = file.uploader
    return bool(uploader and f"{uploader.feedback.removesuffix('_feedback')}.txt" == file.name)


def read_receipt(text: str, file: Submission) -> tuple[str, Submission]:
    """What the student typed, and the file with its uploader's name."""
    head = _RECEIPT.match(text)
    if head is None or file.uploader is None:
        return without_markdown(text), file
    # After the header come the text box, the comments and the list of files, each under a heading.
    body = text.replace("\r\n", "\n").partition("\n\n")[2].strip().rpartition("\n\n")[0].partition("\n")[2]
    headings = list(re.finditer(r"\n\n[^\W\d][^\n:.]{3,30}:\n", body))
    boxes = [body[: headings[-1].start()], body[headings[-1].end() :]] if headings else [body]
    typed = (box for box in boxes if re.search(r"\d|:[^)]", box))  # an empty box has a sentence that says so
    plain = (finished(html_text(box)) if re.search(r"</(p|div|pre|span)>|<br", box) else box for box in typed)
    account = head["account"]
    uploader = replace(file.uploader, name=head["name"], account=account, logins=(account,))
    return f"\n{CELL_END}\n".join(map(without_markdown, plain)), replace(
        file, uploader=uploader, path=(_TEXT_BOX,)
    )


def with_receipts(files: Sequence[Submission]) -> Iterator[Submission]:
    """A receipt names who uploaded the attempt's files. Beside those, an empty one does not count."""
    receipts = {
        each.uploader.feedback: each.uploader for each in files if each.uploader and each.name == _TEXT_BOX
    }
    attached = {each.uploader.feedback for each in files if each.uploader and each.name != _TEXT_BOX}
    for each in files:
        attempt = each.uploader.feedback if each.uploader else ""
        if each.name != _TEXT_BOX or attempt not in attached or each.text:
            yield replace(each, uploader=receipts.get(attempt, each.uploader))

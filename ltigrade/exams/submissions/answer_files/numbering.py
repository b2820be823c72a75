"""Recognising the label that starts a line: ours, however loosely typed, or the sheet's own numbering."""

import re
from collections.abc import Iterator
from difflib import get_close_matches
from typing import NamedTuple
from unicodedata import normalize

from ltigrade.exams.exam import Question, Variant
from ltigrade.exams.submissions.headings import PROBLEM_WORDS, Headings
from ltigrade.files.decoding import words

_ORNAMENT = re.compile(r"(?:[\s\u200b\ufeff>|•◦▪·]|[#%]+|//|[-*+–](?=\s)|\\item\b)*")
_LIST_NUMBER = re.compile(
    rf"(?:{PROBLEM_WORDS}\s*)?\(?(?:\d\d?[.(]?[a-z]?|[a-z])[.):]\s+|answers?\s+(?:to\s+|for\s+)?", re.I
)
_ANSWER_TO = re.compile(r"^(?:ans|answer|sol|solution)\.? (?:to )?(?=\d\d?(?:\(?[a-z]\)?)?: *\S)", re.I)
# As in `modes.a (eigenvalues):`.
_ASIDE = r"(?:\s*[(\[][^()\[\]=]{0,60}[^\W\d]{3}[^()\[\]=]{0,60}[)\]](?=\s*(?:[:=]|$)))?"
_DELIMITER = r"\s*(?::=|=>|-+>|[:：=→⇒]|[.;](?=\s|$))"
_NUMBER = re.compile(
    rf"(?P<word>{PROBLEM_WORDS}\s*(?:#|n[°º]|№)?\s*)?"
    r"(?P<open>[(\[])?(?P<number>\d\d?)(?!\d)",
    re.I,
)
_PART = re.compile(
    r"(?P<word>(?:part|teil|parte|partie|apartado)\s+)?(?P<open>[(\[])?(?P<part>[\w-]{1,40}?)"
    r"(?P<end>[)\]][.:]?|\s?[:：]|\.(?=\s|$|[A-Z]\w?\s*[:=])|\t|(?=\s|$|=))",
    re.I,
)
_POINTS = re.compile(r"\s*[(\[]?\d+(?:[.,]\d+)? (?:points?|pts?|marks?)[)\]]?\s*:?", re.I)
ROMAN = ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x")
_UNKNOWN = re.compile(
    r"(?:[^\W\d][\w-]+(?:\.[\w-]{1,12})+\s*[:：]|\(?(?:\d\d?\.?\(?[a-z]|[a-z]|\d\d?)\)\s+\S)"
)


class Found(NamedTuple):
    """A label, and the `rest` of its line. `label` is empty for the heading of a problem in parts."""

    question: Question
    label: str
    rest: str
    kind: str  # "exact", "loose" or "misspelt" for ours; "full", "number" or "letter" for the sheet's
    dashed: bool = False  # a dash was taken for the label's, and may be a minus sign


def bare(line: str) -> str:
    """Without bullets and the marks of comments, headings and quotations."""
    ornament = _ORNAMENT.match(line)
    return line[ornament.end() if ornament else 0 :]


def is_like_a_label(line: str) -> bool:
    return bool(_UNKNOWN.match(bare(line)))


class Numbering:
    """The labels of one sheet."""

    def __init__(self, variant: Variant, headings: Headings) -> None:
        self._questions = variant.questions
        self._headings = headings
        self._by_id = {question.id: question for question in variant.questions}

    def find(self, line: str, current: Question | None) -> Found | None:
        """`current` is the problem under which the line stands."""
        text = bare(re.sub(r"^\s*#+ ?(\d\d?)\s*$", r"\1.", line))
        if wide := re.match(r"[\w（．]{1,40}[）．：](?:\w：)?", text):  # as East Asian keyboards type it
            text = normalize("NFKC", wide[0]) + " " * (wide[0][-1] != "．") + text[wide.end() :]
        listed = _LIST_NUMBER.match(text)
        return (
            self._named(text)
            or (self._named(text[listed.end() :]) if listed else None)
            or self._numbered(_ANSWER_TO.sub("", text))
            or self._lettered(text, current or self._questions[0], "letter")
            or self._described(text)
        )

    def _found(self, label: str, rest: str, kind: str, dashed: bool = False) -> Found:
        question = self._by_id.get(label.partition(".")[0], self._questions[0])
        return Found(question, label, rest, kind, dashed)

    def _named(self, text: str) -> Found | None:
        """The longest start of the line that spells a label."""
        for end in reversed([match.end() for match in re.finditer(r"[^\W_]+\)?|\]", text[:130])][:8]):
            head, rest = text[:end], text[end:]
            if re.search(r"[=+*^]|[:：].*[:：]|\W{3}", head) or not (label := self._headings.spelled(head)):
                continue
            exact = head.strip("([])").casefold() == label.casefold()
            if not exact and re.search(r"[:：]\s*\w+$", head) and label.count(".") > 1:
                continue  # `modes.b: T = …` goes on to J
            if match := re.match(rf"[\"']?{_ASIDE}{_DELIMITER}", rest):
                # `det A = 2` is working, even where there is a part det.a.
                if (
                    exact
                    or "=" not in match[0]
                    or label.count(".") > 1
                    or not re.search(r"[ (][A-Z]\)?$", head)
                ):
                    return self._found(label, rest[match.end() :], "exact" if exact else "loose")
            elif match := re.match(r"\s+[-–—]\s+", rest):
                return self._found(label, rest[match.end() :], "exact" if exact else "loose", dashed=True)
            elif re.match(r"\t|\s*$", rest) or (rest[0] == " " and (exact or head[-1] == ")")):
                aside = re.match(_ASIDE, rest)
                return self._found(label, rest[aside.end() if aside else 0 :], "exact" if exact else "loose")
        return None

    def _described(self, text: str) -> Found | None:
        """As in `Eigenvalues (modes.a): …`, a problem's id or title alone, or a misspelt label."""
        match = re.match(r"([^:：=\"]{1,130})(?:[:：]|$)(.*)", text)
        head, rest = (match[1].strip(), match[2]) if match else ("", "")
        if re.search(r"[(\[][\w.-]+[)\]]$", head) and (label := self._headings.within(head)):
            return self._found(label, rest, "loose")
        for question in self._questions:
            if (
                head
                and words(head) in (words(question.id), words(question.title or ""))
                and not head.isdigit()
            ):
                return self._under(question, rest, "number")
        name, dot, tail = head.partition(".")
        close = get_close_matches(name.lower(), self._by_id, n=2, cutoff=0.75) if dot and rest else []
        if len(close) == 1 and (label := self._headings.spelled(f"{close[0]}.{tail}")):
            return self._found(label, rest, "misspelt")
        return None

    def _numbered(self, text: str) -> Found | None:
        match = _NUMBER.match(text)
        if not match or not 0 < int(match["number"]) <= len(self._questions):
            return None
        question, rest = self._questions[int(match["number"]) - 1], text[match.end() :]
        joint = re.match(r"[\s.,:)\]_-]{0,3}", rest)
        after = rest[joint.end() if joint else 0 :]
        # The A of `Problem 1. A repeated eigenvalue` is no part.
        attached = rest.removeprefix(".") == after
        attached = attached or bool(match["word"] and re.match(r"[a-z]\b(?! [^\W\d]{3})", after))
        if part := self._lettered(after, question, "full", attached):
            return part
        if (index := re.match(r"\.(\d)(?:[):]|\.(?=\s))", rest)) and 0 < int(index[1]) <= len(question.parts):
            return Found(
                question, question.label(question.parts[int(index[1]) - 1]), rest[index.end() :], "full"
            )
        ends = r"[)\]][.:]?(?=\s|$)" if match["open"] else r"\.?\)[.:]?|\s?[:：]|\.(?=\s|$)|\t(?=[^\t]*$)"
        end = re.match(rf"{ends}|\s*[-–—=]\s|(?=\s|$)" if match["word"] else ends, rest)
        return end and self._under(question, rest[end.end() :], "full" if match["word"] else "number")

    def _under(self, question: Question, rest: str, kind: str) -> Found:
        """What follows a problem's number, less the title and the points that the sheet prints there."""
        if question.title and rest.strip(" .:").casefold().startswith(question.title.casefold()):
            rest = rest.lstrip(" .:")[len(question.title) :].lstrip(" .:")
        rest = _without_points(rest)
        if named := self._named(rest.strip()):
            return named
        if part := self._lettered(rest.strip(), question, "full"):
            return part
        return Found(question, "" if question.parts[1:] else question.label(question.parts[0]), rest, kind)

    def _lettered(self, text: str, question: Question, kind: str, attached: bool = False) -> Found | None:
        """`attached` is for the `a` of `1a`, which needs no bracket."""
        match = _PART.match(text)
        if match is None:
            return None
        typed, rest, end = match["part"], text[match.end() :], match["end"].strip(" ")
        ids = {part.id.casefold(): part for part in question.parts}
        part = (dict(zip(ROMAN, question.parts, strict=False)) | ids).get(typed.casefold())
        plain = bool(match["word"]) or (attached and not match["open"] and typed[:1].isalpha())
        if part and plain and not end and (dash := re.match(r" [-–—] ", rest)):
            return Found(question, question.label(part), rest[dash.end() :], "letter", dashed=True)
        if part is None or not (end or (plain and not re.match(r"\s*[+*/^]|\s*- ", rest))):
            return None
        if not plain and typed.isupper() and end[0] not in ").":  # `A:` is the given matrix
            return None
        # A problem of one part prints no (a), so this is an option unless the bare options follow.
        is_choice = [each.type for each in question.parts] == ["choice"]
        if is_choice and not plain and not (typed.islower() and re.match(r"\s*[A-L]\b(?!\))", rest)):
            return None
        if typed.isdigit() and kind == "full" and not match["open"]:
            return None
        rest = _without_points(re.sub(rf"^{_ASIDE}\s*[:=]", "", rest) if end[-1:] != ":" else rest)
        return self._named(rest.strip()) or Found(question, question.label(part), rest, kind)

    def inline(self, found: Found) -> Iterator[Found]:
        """Split `(a) … (b) …`, or `modes.a: … modes.b: …`, where they share a line."""
        depth = 0
        for match in re.finditer(
            r"(?<=[\s,;])(?=\(?[\w.-]{1,90}\s?[:=)])|[(\[{]|[)\]}]", found.rest[:20_000]
        ):
            if match[0]:
                depth += 1 if match[0] in "([{" else -1
            elif depth == 0 and found.rest[: match.start()].strip():
                after = self.find(found.rest[match.start() :], found.question)
                if after and self._follows(found, after):
                    yield found._replace(rest=found.rest[: match.start()].rstrip(" \t,;"))
                    yield from self.inline(after)
                    return
        yield found

    def _follows(self, found: Found, after: Found) -> bool:
        order = self._headings.parts
        if not (found.label and after.label and after.rest.strip()):
            return False
        step = order.index(self._headings.part_of(after.label)) - order.index(
            self._headings.part_of(found.label)
        )
        return (after.kind == "exact" and after.label != found.label) or (step == 1 and found.kind != "exact")


def _without_points(rest: str) -> str:
    points = _POINTS.match(rest)
    return rest[points.end() :] if points else rest

"""Recognising an answer's label in a column heading, a form's question or a line of text."""

import re
from collections import defaultdict
from collections.abc import Iterable

from ltigrade.exams.exam import Exam
from ltigrade.exams.labels import Label, part_labels
from ltigrade.files.decoding import words
from ltigrade.files.spreadsheet_damage import Damaged
from ltigrade.phrases import listed

# Quiz forms add these columns beside each question.
_ABOUT_A_QUESTION = re.compile(r"(points|feedback) - |.*\[(score|feedback)\]$", re.IGNORECASE)


def is_about_a_question(heading: str) -> bool:
    return bool(_ABOUT_A_QUESTION.match(heading))


class Headings:
    """An exam's labels. A part with several fields also goes by its own label, such as `modes.b`."""

    def __init__(self, labels: Iterable[Label]) -> None:
        self._fields: dict[str, dict[str, str]] = defaultdict(dict)  # part -> field -> label
        for label in labels:
            self._fields[f"{label.question}.{label.part}"][label.field] = label.text
        self.labels = [text for fields in self._fields.values() for text in fields.values()]
        self._known = {*self.labels, *self._fields}
        alike = defaultdict(list)
        for text in self._known:
            alike[words(text)].append(text)
        self._loose = {key: texts[0] for key, texts in alike.items() if len(texts) == 1}

    def named(self, text: str) -> str | None:
        """The label that the whole text spells, whatever its case and punctuation."""
        return text if text in self._known else self._loose.get(words(text))

    def within(self, heading: str) -> str | None:
        """The label that a heading is or holds, as in 'Find the eigenvalues (modes.a)'."""
        if is_about_a_question(heading):
            return None
        if label := self.named(heading):
            return label
        found = {self.named(token) for token in re.findall(r"[\w-]+(?:\.[\w-]+)+", heading)} - {None}
        return found.pop() if len(found) == 1 else None

    def part_of(self, label: str) -> str:
        return next((part for part, fields in self._fields.items() if label in fields.values()), label)

    def spread(self, label: str, text: str) -> dict[str, str]:
        """Answers by field label. Text under a whole part's label is split where it says `T = …, J = …`."""
        fields = self._fields.get(label, {})
        if not fields or label in fields.values():
            return {label: text}
        answers = dict.fromkeys(fields.values(), "")
        names = "|".join(map(re.escape, fields))
        before, *pieces = re.split(rf"(?:^|(?<=[\s,;]))({names})\s*[=:]", text)
        if before.strip() or len(set(pieces[::2])) < len(pieces[::2]) or isinstance(text, Damaged):
            reason = f"One cell stands for {listed(fields)}, and does not say which is which."
            return answers | {next(iter(answers)): Damaged(text, getattr(text, "reason", reason))}
        for name, piece in zip(pieces[::2], pieces[1::2], strict=True):
            answers[fields[name]] = piece.strip().rstrip(",;").removesuffix(" and")
        return answers


def headings_of(exam: Exam) -> Headings:
    """A part's fields follow from its type, so one problem of each type is read rather than a class's."""
    samples = {
        (question.id, part.id, part.type): (question, part)
        for variant in exam.variants
        for question, part in variant.parts
    }
    return Headings(label for sample in samples.values() for label in part_labels(*sample))

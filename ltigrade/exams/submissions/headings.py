"""Recognising an answer's label in a column heading, a form's question or a line of text."""

import re
from collections import defaultdict
from collections.abc import Container, Iterable, Sequence
from typing import TypeVar

from ltigrade.exams.exam import Exam, Part, Question
from ltigrade.exams.labels import part_labels
from ltigrade.files.decoding import words
from ltigrade.files.spreadsheet_damage import Damaged
from ltigrade.phrases import listed

_Key = TypeVar("_Key")

PROBLEM_WORDS = (
    r"(?:problem|question|exercise|task|aufgabe|übung|frage|ejercicio|problema|pregunta|exercice|problème"
    r"|esercizio|questão|exercício|opgave|oppgave|uppgift|zadanie|soru|задача|задание|문제|問題|问题|問|prob"
    r"|ex|no|nr|q|(?-i:P)(?=\d\d?[a-z():.]))\.?"
)
# Quiz forms add these columns beside each question.
_ABOUT_A_QUESTION = re.compile(r"(points|feedback) - |.*\[(score|feedback)\]$", re.IGNORECASE)
_WORKING = re.compile(r"[(\[]?(?<![a-z])workings?(?![a-z])[)\]]?(?: (?:for|of)\b)?", re.IGNORECASE)


def is_about_a_question(heading: str) -> bool:
    return bool(_ABOUT_A_QUESTION.match(heading))


class Headings:
    """An exam's labels. A part with several fields also goes by its own label, such as `modes.b`."""

    def __init__(self, parts: Iterable[tuple[Question, Part]], numbered: Sequence[Question] = ()) -> None:
        """`numbered` are the problems in the order of the sheets, if all sheets have one order."""
        self._fields: dict[str, dict[str, str]] = defaultdict(dict)  # part -> field -> label
        self._aliases: dict[str, dict[str, str]] = defaultdict(dict)  # part -> another letter -> field
        self.samples: dict[str, Part] = {}  # one variant's part, by label
        for question, part in parts:
            self.samples[question.label(part)] = part
            for label, field in zip(part_labels(question, part), part.problem.fields, strict=True):
                self._fields[question.label(part)][label.field] = label.text
                self._aliases[question.label(part)] |= dict.fromkeys(field.labels, label.field)
        self.parts = list(self._fields)
        self.labels = [text for fields in self._fields.values() for text in fields.values()]
        self._part_of = {text: part for part, fields in self._fields.items() for text in fields.values()}
        self._known = {*self.labels, *self._fields}
        self._loose = _unique((words(text), text) for text in self._known)
        self._joined = _unique(("".join(words(text)), text) for text in self._known if text[0].isalpha())
        self._numbers = _unique(
            (
                f"{number}{''.join(words(text.removeprefix(question.id if own else question.label(part))))}",
                text,
            )
            for number, question in enumerate(numbered, 1)
            for part in question.parts
            for text in (question.label(part), *self._fields[question.label(part)].values())
            for own in {True, len(question.parts) > 1}
        )

    def spelled(self, text: str) -> str | None:
        """The label that the whole text spells, whatever its case and punctuation."""
        if text in self._known:
            return text
        return self._loose.get(words(text)) or self._joined.get("".join(words(text)))

    def numbered(self, text: str) -> str | None:
        """The label for a heading such as '1a', 'Q1(b)' or 'Problem 2'. A number alone is none."""
        match = re.match(
            rf"(?i)({PROBLEM_WORDS} ?)?(\d\d?(?:[. (]{{0,2}}(?:part )?[a-z]\b\)?(?:[. ]\w\w?$)?)?)", text
        )
        if not match or (match[2].isdigit() and not match[1]):
            return None
        if not re.match(r"$|[.:)]?(\s+[^\W\d]{2}|\s*$)", text[match.end() :]):
            return None
        return self._numbers.get("".join(word for word in words(match[2]) if word != "part"))

    def named(self, text: str) -> str | None:
        return self.spelled(text) or self.numbered(text)

    def within(self, heading: str) -> str | None:
        """The label that a heading is or holds, as in 'Find the eigenvalues (modes.a)'."""
        if is_about_a_question(heading):
            return None
        if label := self.spelled(heading):
            return label
        found = {self.spelled(token) for token in re.findall(r"[\w-]+(?:\.[\w-]+)+", heading)} - {None}
        return found.pop() if len(found) == 1 else None

    def working_for(self, heading: str, answered: Container[str]) -> str | None:
        """The part whose working a column holds, as in 'modes.a working' or 'Working for 1a'.

        A longer heading may be the question itself, so it counts only if the part is `answered` elsewhere.
        """
        rest, found = _WORKING.subn(" ", heading)
        if not found or self.spelled(heading) or is_about_a_question(heading):
            return None
        rest = rest.strip(" .:_-–")
        if label := self.spelled(rest) or (len(words(rest)) < 4 and self.numbered(rest)):
            return self.part_of(label)
        label = self.within(heading) or self.numbered(heading)
        return self.part_of(label) if label and self.part_of(label) in answered else None

    def part_of(self, label: str) -> str:
        return self._part_of.get(label, label)

    def spread(self, label: str, text: str) -> dict[str, str]:
        """Answers by field label. Text under a whole part's label is split where it says `T = …, J = …`."""
        fields = self._fields.get(label, {})
        if not fields or label in fields.values():
            return {label: text}
        answers = dict.fromkeys(fields.values(), "")
        text = self._with_verdict_named(label, text)
        written = re.findall(_field_labels(fields), text)
        names = {other: name for other, name in self._aliases[label].items() if name not in written}
        names |= {name: name for name in fields}
        before, *pieces = re.split(_field_labels(names), text)
        named = [names[name] for name in pieces[::2]]
        working = before.strip() if "\n" in before[len(before.rstrip()) :] and named else ""
        if before.strip() != working or len(set(named)) < len(named) or isinstance(text, Damaged):
            reason = f"One answer stands for {listed(fields)}, and does not say which is which."
            return answers | {next(iter(answers)): Damaged(text, getattr(text, "reason", reason))}
        for name, piece in zip(named, pieces[1::2], strict=True):
            answer = piece.strip().rstrip(",;").removesuffix(" and")
            answers[fields[name]] = f"{working}\n\n{answer}" if working and name == named[0] else answer
        return answers

    def _with_verdict_named(self, label: str, text: str) -> str:
        """In `2, yes` or `rank 1, not controllable`, the kinds tell a number's field from a verdict's."""
        fields = self.samples[label].problem.fields
        if [field.kind for field in fields] != ["number", "choice"] or isinstance(text, Damaged):
            return text
        number, verdict = (field.name for field in fields)
        found = re.fullmatch(
            rf"(?i)(?:{number} *[=:]? *)?(\d+) *[,;] *([^\W\d]+(?: [^\W\d]+)*\.?)", text.strip()
        )
        return f"{number} = {found[1]}, {verdict} = {found[2]}" if found else text


def _field_labels(names: Iterable[str]) -> str:
    return rf"(?:^|(?<=[\s,;]))({'|'.join(map(re.escape, names))})\s*[=:]"


def _unique(pairs: Iterable[tuple[_Key, str]]) -> dict[_Key, str]:
    """Without the keys that stand for several labels."""
    groups = defaultdict(set)
    for key, label in pairs:
        groups[key].add(label)
    return {key: labels.pop() for key, labels in groups.items() if len(labels) == 1}


def headings_of(exam: Exam) -> Headings:
    """A part's fields follow from its type, so one problem of each type is read rather than a class's."""
    samples = {
        (question.id, part.id, part.type): (question, part)
        for variant in exam.variants
        for question, part in variant.parts
    }
    orders = {tuple(question.id for question in variant.questions) for variant in exam.variants}
    return Headings(samples.values(), exam.variants[0].questions if len(orders) == 1 else ())

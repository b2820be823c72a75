"""From typed text to a verdict: read, compare exactly, allow for rounding, then explain."""

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from itertools import islice

from msgspec.structs import replace

from ltigrade.algebra.forms.modes import OutsideFamily
from ltigrade.algebra.limits import MAX_DIALECT, work_limit
from ltigrade.algebra.values import has_balls, is_real_valued
from ltigrade.errors import InputError, LtigradeError, PastLimit, Undecided, Unreadable, own_fault
from ltigrade.grading.answers import Reading
from ltigrade.grading.credit import is_junk, score
from ltigrade.grading.feedback import explanation, pointed_at
from ltigrade.grading.fields import ONLY, Answer, Field
from ltigrade.grading.judges.compare import Comparer
from ltigrade.grading.judges.sampling import mark_at_points, refuse_hidden_jumps
from ltigrade.grading.marks import Finding, Mark, all_right, wrong
from ltigrade.grading.options import Options
from ltigrade.grading.reading.field import denies, other_readings
from ltigrade.grading.result import FieldResult, Method, Obstacle, Result
from ltigrade.grading.rounding.box import UnstableRounding
from ltigrade.notation.message import Message, Quoted
from ltigrade.notation.read.cleaning.characters import is_blank
from ltigrade.notation.tree import Name, walk
from ltigrade.notation.write.plain import to_plain
from ltigrade.problems.checks.as_rounded import CHANGES_BEHAVIOUR, AsRounded, may_be_rounded
from ltigrade.problems.checks.coverage import Coverage, described
from ltigrade.problems.checks.intermediates import intermediate_result
from ltigrade.problems.core.instance import SOLVING_WORK, Instance
from ltigrade.problems.core.only import field_named

JUDGING_WORK = 600_000
DOUBTING_WORK = 200_000  # for the other readings of one field

_EXACT = Comparer()
# What python-control and MATLAB print before the matrices of a model.
_MODEL_HEADING = r"\A\s*(?:<StateSpace>:.*\n(?:(?:Inputs|Outputs|States|dt) .*\n)*|\w+ =\s*\n\s*(?=A =))"
_NOT_REAL_FORM = Finding(
    "The value is right, but the real form is asked for: use cos and sin, and no i.", "not_real_form", 0.5
)


def _as_model(text: str, fields: tuple[Field, ...]) -> dict[str, str] | None:
    """The matrices of state equations that are typed as one text."""
    if not fields[0].model_in or "=" not in text or len(text) > MAX_DIALECT:
        return None
    from ltigrade.notation.dialects.linear import model_matrices

    inputs = next((field.shape[1] for field in fields if field.name in ("B", "D")), 1)
    matrices = model_matrices(text, fields[0].model_in == "k", inputs) or {}
    return {field.name: matrices[field.name] for field in fields if field.name in matrices}


def texts_by_field(answer: str | Mapping[str, str], fields: tuple[Field, ...]) -> dict[str, str]:
    """Several fields may also come as one text, each after its own label: `T = …, J = …`."""
    names = [field.name for field in fields]
    if isinstance(answer, str):
        answer = _as_model(answer, fields) or answer
    if isinstance(answer, str):
        if len(names) == 1 or is_blank(answer) or denies(answer, fields[0]):
            return dict.fromkeys(names, answer)
        answer = re.sub(_MODEL_HEADING, "", answer)
        # Other usual labels, such as P and D, count where the fields' own do not part the text.
        for labels in (names, [label for field in fields for label in (field.name, *field.labels)]):
            before, *labelled = re.split(
                rf"(?:^|(?<=[\s,;]))({'|'.join(map(re.escape, labels))})\s*[=:]", answer
            )
            if not before.strip() and len({*labelled[::2]}) >= len(names):
                break
        if before.strip() or len(set(labelled[::2])) < len(labelled) // 2:
            raise Unreadable(
                f"This answer has {len(names)} fields. Label each once: {' = …, '.join(names)} = ….", 0
            )
        answer = {name: text.strip(" \n,;") for name, text in zip(labelled[::2], labelled[1::2], strict=True)}
    texts = dict.fromkeys(names, "")
    for name, text in answer.items():
        known = field_named(name, fields)
        if known is None or texts[known]:
            raise InputError(
                f"The answer cannot have a field '{name[:40]}'. Its fields are: {', '.join(names)}."
            )
        texts[known] = text
    if fields[0].model_in and [name for name in names if is_blank(texts[name])] == ["D"] and len(names) == 4:
        texts["D"] = "0"  # as in the givens
    return texts


def read_fields(
    instance: Instance, texts: Mapping[str, str], options: Options
) -> tuple[dict[str, Reading], dict[str, Unreadable]]:
    readings, obstacles = {}, {}
    for field in instance.fields:
        if not is_blank(text := texts[field.name]):
            try:
                readings[field.name] = instance.read(field, text, options.decimal_comma)
            except Unreadable as obstacle:
                obstacles[field.name] = obstacle.with_traceback(None)  # which would make a large cycle
    return readings, obstacles


def _of_field(name: str, hint: Message) -> Message:
    return Message("{field}: {hint}", field=name, hint=hint)


class Check:
    """One answer against one problem. With parameters, it must hold in every instance."""

    def __init__(
        self,
        instances: list[Instance],
        options: Options,
        key_text: Callable[[], Mapping[str, Quoted]] | None = None,
        coverage: Coverage | None = None,
    ) -> None:
        self.instances = instances
        self.options = options
        self.key_text = key_text
        self.coverage = coverage
        self.fields = instances[0].fields
        self.readings: dict[str, Reading] = {}
        self.numeric = instances[0].given.is_probed
        self.rounded = False
        self.as_rounded: AsRounded | None = None
        self.past_limit = False  # whether a limit on size or work stopped it
        self.sentences: list[Message] = []  # on a wrong answer

    def run(self, answer: str | Mapping[str, str]) -> Result:
        try:
            return self._run(answer)
        except InputError as fault:
            return Result("error", None, feedback=str(fault))
        except PastLimit:
            self.past_limit = True
            return self._undecided("Comparing it with the key passes the limit on work.")
        except Unreadable as obstacle:
            first = Obstacle(self.fields[0].name, str(obstacle), obstacle.at)
            return Result("unreadable", None, feedback=str(obstacle), obstacles=(first,))
        except Undecided as doubt:
            return self._undecided(str(doubt))
        except OutsideFamily:
            return self._undecided("Once its decimals or parameters vary, it is not a sum of modes.")
        except Exception as bug:  # a fault of ours is never the student's error, and never stops a batch
            return self._undecided(own_fault(bug))

    def _undecided(self, reason: str) -> Result:
        return Result("undecided", None, "numeric", self._read_as()).explained(reason)

    def _read_as(self) -> str | dict[str, str] | None:
        texts = {name: to_plain(reading.shown) for name, reading in self.readings.items()}
        return None if not texts else texts if len(self.fields) > 1 else texts[self.fields[0].name]

    def _run(self, answer: str | Mapping[str, str]) -> Result:
        texts = texts_by_field(answer, self.fields)
        self.readings, unread = read_fields(self.instances[0], texts, self.options)
        denied = self.instances[0].is_denied_in(self._values(self.instances[0]))
        if denied or (self.instances[0].denial and self.readings and not unread):
            return self._on_existence(denied)  # said in one box, it is said of the whole answer
        if unread:
            self.past_limit = any(isinstance(cause, PastLimit) for cause in unread.values())
            return self._step_on_the_way(texts) or self._unreadable(texts, unread)
        if not self.readings:
            return Result("blank", 0.0).explained()
        with work_limit(JUDGING_WORK):
            for instance in self.instances:
                typed, marks, findings = self._judge(instance)
                if not all_right(marks):
                    result = self._in_doubt(texts, marks) or self._wrong(instance, typed, marks, findings)
                    is_explained = result.score is None or set(result.mistakes) - {"wrong_shape"}
                    return (not is_explained and self._step_on_the_way(texts)) or result
        if self.coverage and (refuted := self._beyond_the_probes(self.coverage)):
            return refuted
        for reading in self.readings.values():
            if reading.field.first_steps:
                refuse_hidden_jumps(reading)
                self.numeric = True
        fields = {field.name: FieldResult(True) for field in self.fields}
        return Result(
            "correct", 1.0, self._method(), self._read_as(), fields=fields, rounded=self.rounded
        ).explained()

    def _on_existence(self, denied: bool) -> Result:
        """The answer, the key or both say that there is no value. That earns all or nothing."""
        instance, words = self.instances[0], self.fields[0].denial
        if instance.denial and denied:
            right = {field.name: FieldResult(True) for field in self.fields}
            return Result("correct", 1.0, "exact", self._read_as(), fields=right).explained()
        if instance.denial:
            misfits = [Finding(r.misfit, "wrong_shape") for r in self.readings.values() if r.misfit]
            finding = [*misfits, Finding(instance.denial.refutation)][0]
        else:
            hint = "“{words}” does not hold here. Go over the step at which your working broke down."
            finding = Finding(Message(hint, words=words), "wrongly_denied")
        key = {ONLY: words} if instance.denial and self._shown_key() else self._shown_key()
        sentences = explanation([], [finding], self.options.feedback, key)
        fields = {field.name: FieldResult(False) for field in self.fields}
        codes = [finding.code] if finding.code else []
        result = Result("incorrect", 0.0, "exact", self._read_as(), codes, fields=fields)
        return result.explained(*sentences)

    def _unreadable(self, texts: Mapping[str, str], causes: Mapping[str, Unreadable]) -> Result:
        obstacles = tuple(
            Obstacle(name, str(cause), cause.at, cause.readings) for name, cause in causes.items()
        )
        feedback = "\n".join(pointed_at(o, texts[o.field], len(self.fields) > 1) for o in obstacles)
        return Result("unreadable", None, None, self._read_as(), feedback=feedback, obstacles=obstacles)

    def _step_on_the_way(self, texts: Mapping[str, str]) -> Result | None:
        name = self.fields[0].name
        typed = self.readings[name].value if name in self.readings else None
        if self.key_text is None or self.past_limit:
            return None
        for finding in intermediate_result(self.instances[0], texts[name], typed, self.options):
            earned = score({name: Mark(False)}, set(), [finding], self.options.credit)
            self.sentences = explanation([], [finding], self.options.feedback, self._shown_key())
            result = Result(
                "partial" if earned else "incorrect",
                earned,
                self._method(),
                self._read_as(),
                [finding.code or ""],
                fields={name: FieldResult(False)},
            )
            return result.explained(*self.sentences)
        return None

    def _in_doubt(self, texts: Mapping[str, str], marks: Mapping[str, Mark]) -> Result | None:
        """A guess of ours never costs marks: is a wrong field right if it is read in another way?"""
        scope, comma = self.instances[0].scope, self.options.decimal_comma
        for name, chosen in self.readings.items():
            with suppress(PastLimit), work_limit(DOUBTING_WORK):
                for other in () if marks[name].correct else other_readings(texts[name], chosen, scope, comma):
                    if other.tree != chosen.tree and self._is_right_as(name, other):
                        both = tuple(to_plain(reading.shown) for reading in (chosen, other))
                        message = "This could mean {first} or {second}. Write the one you mean."
                        cause = Unreadable(Message(message, first=both[0], second=both[1]).text, None, both)
                        return self._unreadable(texts, {name: cause})
        return None

    def _is_right_as(self, name: str, reading: Reading) -> bool:
        trial = Check(self.instances, replace(self.options, feedback="verdict"))
        trial.readings = self.readings | {name: reading}
        try:
            return all(trial._judge(instance)[1][name].correct for instance in self.instances)
        except PastLimit:
            raise
        except (LtigradeError, OutsideFamily, ZeroDivisionError):
            return False

    def _beyond_the_probes(self, coverage: Coverage) -> Result | None:
        proved, instances = coverage.further(self.readings, self.rounded)
        self.numeric = not proved
        with work_limit(SOLVING_WORK):
            for instance in instances:
                # At some values, even a true rounding lands across a boundary.
                try:
                    _, marks, findings = self._judge(instance)
                except UnstableRounding:
                    continue
                if not all_right(marks) and CHANGES_BEHAVIOUR not in findings:
                    hint = "It holds for some values of the parameters, but not for all: try {values}."
                    finding = Finding(Message(hint, values=described(instance.given.parameter_values)))
                    marks = {name: Mark(mark.correct, mark.entries) for name, mark in marks.items()}
                    return self._wrong(instance, {}, marks, [finding])
        return None

    def _method(self) -> Method:
        return "numeric" if self.numeric or self.rounded else "exact"

    def _values(self, instance: Instance) -> Answer:
        own = instance is self.instances[0]
        return {
            name: reading.value if own else reading.value_in(instance.scope)
            for name, reading in self.readings.items()
            if reading.value is not None
        }

    def _judge(self, instance: Instance) -> tuple[Answer, dict[str, Mark], list[Finding]]:
        typed, findings = self._values(instance), list[Finding]()
        marks = instance.marks(typed, Comparer(hints=self.options.feedback != "verdict"))
        values = [*typed.values(), *instance.key.values()]
        self.numeric = self.numeric or has_balls(values)
        self.as_rounded = None
        if not all_right(marks) and may_be_rounded(instance, self.readings, self.options):
            self.as_rounded = as_rounded = AsRounded(instance, self.readings, typed, self.options)
            loose, findings = as_rounded.judge()
            passes = any(mark.correct and not marks[name].correct for name, mark in loose.items())
            if not self.options.exact and (passes or as_rounded.has_decimals):
                marks, self.rounded = loose, True
        for field in self.fields:
            if field.name not in marks:
                marks[field.name] = self._mark_without_value(instance, field)
            if marks[field.name].correct and self._needlessly_complex(instance, field):
                marks[field.name] = Mark(False, findings=(_NOT_REAL_FORM,))
        return typed, {field.name: marks[field.name] for field in self.fields}, findings

    def _mark_without_value(self, instance: Instance, field: Field) -> Mark:
        reading = self.readings.get(field.name)
        if reading is None:
            return wrong(Message("{field} is missing.", field=field.name))
        if reading.misfit:
            return wrong(
                reading.misfit if len(self.fields) == 1 else _of_field(field.name, reading.misfit),
                "wrong_shape",
            )
        self.numeric = True
        mark = mark_at_points(reading, instance.key[field.name], instance.scope)
        if not mark.correct and field.kind == "coefficients" and not instance.quantity.judged_by_key:
            raise Undecided("The formula is not a sum of modes, and this problem has several right answers.")
        return mark

    def _needlessly_complex(self, instance: Instance, field: Field) -> bool:
        if not self.options.real_form:
            return False
        imaginary = any(
            type(node) is Name and node.name == "i" for node in walk(self.readings[field.name].tree)
        )
        return imaginary and is_real_valued(instance.key[field.name])

    def _wrong(
        self, instance: Instance, typed: Answer, marks: dict[str, Mark], findings: list[Finding]
    ) -> Result:
        own = [
            Finding(_of_field(name, finding.hint), finding.code, finding.share)
            if len(marks) > 1 and mark.wrong_entries
            else finding
            for name, mark in marks.items()
            for finding in mark.findings
        ]
        findings += [finding for finding in own if finding.code]
        if len(typed) == len(self.fields) and not any(
            f.code in ("not_real_form", "not_exact") for f in findings
        ):
            try:
                for finding in self._diagnosis(instance, typed, explained=bool(findings)):
                    findings.append(finding)
            except (LtigradeError, OutsideFamily, ZeroDivisionError):
                pass  # the verdict stands without its explanation
            except Exception as bug:
                own_fault(bug)
        if len(marks) == 1 and any(finding.names_entries for finding in findings if not finding.code):
            own = [finding for finding in own if not finding.names_entries]  # the place is named already
        findings += [finding for finding in own if not finding.code]
        if instance.given.is_probed:
            findings = [finding for finding in findings if not finding.may_quote_a_probe]
        givens = instance.given.matrices.values()
        junk = {
            name
            for name in marks
            if name not in self.readings or (name in typed and is_junk(typed[name], givens))
        }
        earned = score(marks, junk, findings, self.options.credit)
        right = [name for name, mark in marks.items() if mark.correct]
        self.sentences = explanation(right, findings, self.options.feedback, self._shown_key())
        return Result(
            "partial" if earned else "incorrect",
            earned,
            self._method(),
            self._read_as(),
            list(dict.fromkeys(finding.code for finding in findings if finding.code)),
            fields={name: FieldResult(mark.correct, mark.wrong_entries) for name, mark in marks.items()},
        ).explained(*self.sentences)

    def _shown_key(self) -> Mapping[str, str | Quoted]:
        try:
            return self.key_text() if self.key_text and self.options.feedback == "full" else {}
        except LtigradeError:
            return {}

    def _diagnosis(self, instance: Instance, typed: Answer, explained: bool) -> Iterator[Finding]:
        rounded, compare = None, _EXACT
        if self.rounded and self.as_rounded:
            rounded, compare = self.as_rounded.values, Comparer(self.as_rounded.tolerance)
        for mistake, outcome in instance.outcomes:
            matches = instance.is_outcome(rounded or typed, outcome, compare)
            if matches and not (rounded and instance.is_right(outcome)):
                explained = True
                yield mistake
        for finding in islice(instance.quantity.diagnose(instance.quantity.from_answer(typed), _EXACT), 12):
            if finding.code or not explained:
                yield finding
            if not finding.code:
                return

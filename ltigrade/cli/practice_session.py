"""The dialogue of `ltigrade practice`."""

import sys
import textwrap
from collections.abc import Iterator
from contextlib import suppress
from importlib import import_module
from itertools import count

import typer
from msgspec.structs import replace

from ltigrade.cli.output import terminal_width
from ltigrade.documents.terminal import blocks_text, formula_text, solution_text, working_text
from ltigrade.errors import LtigradeError, Unreadable
from ltigrade.grading.fields import Field
from ltigrade.notation.style import calling_the_basis
from ltigrade.problems.solutions.solution import Paragraph
from ltigrade.problems.working.lines import check_working
from ltigrade.workflows.practice import Exercise, Selection, draw_exercise, hints, place_reached

_HELP = "Type an answer in any notation, or: working, hint [METHOD], solution [METHOD], skip, quit."
_COLOURS = {"correct": "green", "incorrect": "red"}


class _Quit(Exception):
    """The student has had enough."""


class _Leave(Exception):
    """The student goes on to the next problem without solving this one."""


def _say(text: str, colour: str | None = None) -> None:
    typer.secho(textwrap.fill(text, terminal_width()), fg=colour)


def _is_open(text: str) -> bool:
    return text.count("[") + text.count(r"\begin") > text.count("]") + text.count(r"\end")


def _line(prompt: str) -> str:
    try:
        return input(prompt)
    except KeyboardInterrupt:
        print()
        raise _Quit from None


def _ask(prompt: str) -> str:
    """A matrix may run over several lines, until its brackets close or a line is empty."""
    try:
        text = line = _line(prompt)
        while line.strip() and _is_open(text):
            line = _line(" " * len(prompt))
            text += f"\n{line}"
    except EOFError:
        print()
        raise _Quit from None
    if not sys.stdin.isatty():
        print()  # nothing was echoed
    return text.strip()


class Session:
    """Problem after problem, or once through a bank."""

    def __init__(self, wishes: Selection) -> None:
        self.wishes = wishes
        self.tried = self.solved = 0

    def run(self) -> None:
        if sys.stdin.isatty():
            with suppress(ImportError):
                import_module("readline")  # the up arrow then brings back an answer to mend
        with suppress(_Quit):
            for number, exercise in enumerate(self._exercises(), 1):
                if number == 1:
                    _say(_HELP)
                self._pose(number, _Round(exercise))
        typer.secho(f"\nSolved {self.solved} of {self.tried} tried.", bold=True)

    def _exercises(self) -> Iterator[Exercise]:
        for number in count(1):
            step = {"part": number} if self.wishes.bank else {"seed": f"{self.wishes.seed}/{number}"}
            yield (exercise := draw_exercise(replace(self.wishes, **step)))
            if self.wishes.bank and number == exercise.parts:
                return

    def _pose(self, number: int, round: "_Round") -> None:
        exercise = round.exercise
        total = f" of {exercise.parts}" if self.wishes.bank else ""
        typer.secho(f"\nProblem {number}{total}: {exercise.problem.type.title}\n", bold=True)
        print(blocks_text(exercise.statement, terminal_width()), end="\n\n")
        try:
            with suppress(_Leave):
                (round.read if exercise.problem.type.by_hand else round.play)()
                self.solved += 1
        finally:
            self.tried += round.tried


class _Round:
    """One problem, until it is solved."""

    def __init__(self, exercise: Exercise) -> None:
        self.exercise = exercise
        self.problem = exercise.problem
        self.tried = False
        self.answer: dict[str, str] = {}
        self.page: list[str] = []  # of working
        self.chosen_method: str | None = None
        self.hinted: dict[str | None, int] = {}  # by method, the step that the hints have reached
        self.method = exercise.method  # of the last hint

    def play(self) -> None:
        answer = self.answer
        while True:
            for field in self.problem.fields:
                answer[field.name] = self._readable(field, answer.get(field.name, ""))
            with calling_the_basis(self.exercise.style.basis):
                result = self.problem.check(answer, self.exercise.options)
            self.tried |= result.score is not None
            _say(result.feedback, _COLOURS.get(result.verdict, "yellow"))
            if result.correct:
                return

    def read(self) -> None:
        """No program marks a written answer, so the student compares theirs with the solution."""
        _say("A person marks this part. Write your answer on paper, and then compare it with the solution.")
        while True:
            try:
                if not self._obeyed(_ask("Enter shows the solution > ") or "solution"):
                    self._obeyed("solution")
            except LtigradeError as error:
                _say(str(error), "yellow")

    def _readable(self, field: Field, earlier: str) -> str:
        """Ask until the text can be read. Of several fields, Enter keeps what one had before."""
        symbol = formula_text(self.problem.symbols(self.exercise.style)[field.name])
        keeps = bool(earlier) and len(self.problem.fields) > 1
        note = " (Enter keeps it)" if keeps else f" ({' / '.join(field.choices)})" if field.choices else ""
        while True:
            text = _ask(f"{symbol}{note} > ") or (earlier if keeps else "")
            try:
                if not self._obeyed(text):
                    reading = self.problem.preview(
                        field.name, text, self.exercise.options, self.exercise.style
                    )
                    print(textwrap.indent(f"read as\n{formula_text(reading)}", "    "))
                    return text
            except LtigradeError as error:
                if isinstance(error, Unreadable) and error.at is not None and "\n" not in text:
                    start = max(error.at - 40, 0)
                    print(f"    {text[start : start + 70]}\n    {'^':>{error.at - start + 1}}")
                _say(str(error), "yellow")

    def _obeyed(self, text: str) -> bool:
        match text.lower().split():
            case [] | ["help"]:
                _say(_HELP)
            case ["hint" | "?", *method] if len(method) <= 1:
                self._hint(method[0] if method else self.chosen_method)
            case ["working"]:
                self._take_working(len(self.page))
            case ["working", number] if number.isdecimal() and len(number) < 5:
                self._take_working(min(max(int(number) - 1, 0), len(self.page)))
            case ["solution", *method] if len(method) <= 1:
                worked = self.problem.solution(method[0] if method else self.method, self.exercise.style)
                print(f"\n{solution_text(replace(worked, statement=()), terminal_width()).lstrip()}")
                self.tried = not self.problem.type.by_hand
                raise _Leave
            case ["skip" | "next"]:
                raise _Leave
            case ["quit" | "exit"]:
                raise _Quit
            case _:
                return False
        return True

    def _take_working(self, kept: int) -> None:
        """The lines after the first `kept` are typed anew. A pasted page may have empty lines."""
        _say("Type or paste one claim on each line, such as v1 = [1; -1], and then a line that says: end")
        page = self.page[:kept]
        with suppress(EOFError):
            while (line := _line(f"{len(page) + 1:>3} > ")).strip().lower() != "end":
                page.append(line)
        text = "\n".join(page)
        with calling_the_basis(self.exercise.style.basis):
            lines = check_working(self.problem, text, self.exercise.options).lines
        self.page, self.hinted = page, {}
        print(f"\n{working_text(lines, text, terminal_width())}\n")
        if slip := next((each.line for each in lines if each.verdict == "slip"), None):
            _say(f"Type 'working {slip}' to go on again from that line, or 'hint'.", "yellow")

    def _hint(self, chosen: str | None) -> None:
        method, start = place_reached(self.exercise, "\n".join(self.page), self.answer, chosen)
        every = hints(self.problem.solution(method, self.exercise.style))
        self.chosen_method, self.method = chosen, method
        step, others = max(self.hinted.get(method, 0), start), len(self.problem.methods) > 1
        methods = ", ".join(self.problem.methods)
        if step >= len(every):
            choice = f" Its methods: {methods}." * others
            _say(f"There are no more hints. Type 'solution' to see it worked out.{choice}")
            return
        hint, self.hinted[method] = every[step], step + 1
        heading = Paragraph((f"Hint {step + 1} of {len(every)}: ", *hint.title.runs))
        earlier = hint.earlier_working if step > start else ()
        print(f"\n{blocks_text((*earlier, heading, hint.advice), terminal_width())}\n")
        if others and step == start and not chosen:
            _say(f"This is the method {method}. For another, type 'hint' and one of: {methods}.")

"""The dialogue of `ltigrade practice`."""

import sys
import textwrap
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from importlib import import_module
from itertools import count

import typer
from msgspec.structs import replace

from ltigrade.cli.output import terminal_width
from ltigrade.documents.terminal import blocks_text, formula_text, solution_text
from ltigrade.errors import LtigradeError, Unreadable
from ltigrade.grading.fields import Field
from ltigrade.notation.style import calling_the_basis
from ltigrade.problems.solutions.solution import Paragraph
from ltigrade.workflows.practice import Exercise, Hint, Selection, draw_exercise, hints

_HELP = "Type an answer in any notation, or: hint, solution [METHOD], skip, quit."
_COLOURS = {"correct": "green", "incorrect": "red"}


class _Quit(Exception):
    """The student has had enough."""


class _Leave(Exception):
    """The student goes on to the next problem without solving this one."""


def _say(text: str, colour: str | None = None) -> None:
    typer.secho(textwrap.fill(text, terminal_width()), fg=colour)


def _is_open(text: str) -> bool:
    return text.count("[") + text.count(r"\begin") > text.count("]") + text.count(r"\end")


def _ask(prompt: str) -> str:
    """A matrix may run over several lines, until its brackets close or a line is empty."""
    try:
        text = line = input(prompt)
        while line.strip() and _is_open(text):
            line = input(" " * len(prompt))
            text += f"\n{line}"
    except (EOFError, KeyboardInterrupt):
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
        self.hints_given = 0

    @cached_property
    def hints(self) -> list[Hint]:
        return hints(self.problem.solution(self.exercise.method, self.exercise.style))

    def play(self) -> None:
        answer: dict[str, str] = {}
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
            case ["hint" | "?"]:
                self._hint()
            case ["solution", *method] if len(method) <= 1:
                worked = self.problem.solution(
                    method[0] if method else self.exercise.method, self.exercise.style
                )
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

    def _hint(self) -> None:
        if self.hints_given == len(self.hints):
            methods = f" Its methods: {', '.join(self.problem.methods)}." * (len(self.problem.methods) > 1)
            _say(f"There are no more hints. Type 'solution' to see it worked out.{methods}")
            return
        hint = self.hints[self.hints_given]
        self.hints_given += 1
        heading = Paragraph((f"Hint {self.hints_given} of {len(self.hints)}: ", *hint.title.runs))
        print(f"\n{blocks_text((*hint.earlier_working, heading, hint.advice), terminal_width())}\n")

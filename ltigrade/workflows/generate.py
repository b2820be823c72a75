"""Drawing problems of one type, each with its key."""

import warnings
from contextlib import suppress
from functools import cache
from typing import Any

from msgspec import structs

from ltigrade.errors import InputError
from ltigrade.exams.bank.problem_template import ProblemTemplate
from ltigrade.exams.bank.settings import Place, read_settings
from ltigrade.exams.drawing.picker import Picker
from ltigrade.exams.exam import Part, Question
from ltigrade.generator.draws import Draws
from ltigrade.generator.recipe import Difficulty, Input, Recipe
from ltigrade.generator.seeds import is_own_seed, new_seed
from ltigrade.grading.fields import ONLY
from ltigrade.problems.core.registry import problem_type
from ltigrade.problems.problem import problem
from ltigrade.progress import report
from ltigrade.workflows.display import DrawnRequest, DrawnRequests

MAX_COUNT = 100_000
FREE = "none"  # the input of a free response

# What drives a response whose input is left open.
_INPUTS: dict[Difficulty, tuple[Input | None, ...]] = {
    "easy": ("step", "step", "step", None),
    "medium": (
        "step",
        "step",
        "step",
        "exponential",
        "exponential",
        "sinusoid",
        "ramp",
        "impulse",
        None,
        None,
    ),
    "hard": ("resonant", "resonant", "resonant", "sinusoid", "ramp", "step"),
}


def generate(
    type: str,
    *,
    structure: str | None = None,
    size: int | None = None,
    time: str | None = None,
    difficulty: str | None = None,
    model: str | None = None,
    input: str | None = None,
    uncontrollable_modes: int | None = None,
    unobservable_modes: int | None = None,
    hidden_stable: bool | None = None,
    count: int = 1,
    seed: str | int | None = None,
) -> list[dict[str, Any]]:
    """Draw `count` problems of one type.

    Each is a request for `check`, with `id`, `type`, `given`, and its verified key as `answer`. They all
    differ while the supply lasts, and a `UserWarning` says when it does not.

    Args:
        type: A problem type, such as "expm". `ltigrade list` shows them all.
        structure: "distinct", "complex", "repeated", "defective", "nilpotent" or "mixed", or the blocks
            themselves, such as "J2(a) + J1(-1)".
        size: The number of states, from 1 to 6.
        time: "continuous" or "discrete".
        difficulty: "easy", "medium" (the default) or "hard".
        model: "matrices" (the default), "G" or "equation": the form in which the system is given.
        input: The kind of input, such as "step" or "sinusoid", or "none" for a free response.
        uncontrollable_modes: How many modes the input does not reach, from 0 to 5.
        unobservable_modes: How many the output does not see.
        hidden_stable: Whether those modes all decay.
        count: How many to draw.
        seed: The same seed gives the same problems on any machine. Without one, each call draws afresh.

    Raises:
        InputError: The request is impossible. The message says why.
    """
    if isinstance(count, bool) or not isinstance(count, int) or not 1 <= count <= MAX_COUNT:
        raise InputError(f"count must be a whole number from 1 to {MAX_COUNT:,}, not {count!r}.")
    name = problem_type(type).name
    asked = {
        "structure": structure,
        "size": size,
        "time": time,
        "difficulty": difficulty,
        "model": model,
        "input": None if input == FREE else input,
        "uncontrollable_modes": uncontrollable_modes,
        "unobservable_modes": unobservable_modes,
        "hidden_stable": hidden_stable,
    }
    recipe = read_settings(asked, Recipe, Place(""))
    seed, needs = new_seed() if seed is None else str(seed), problem_type(name).needs
    if input == FREE and "u" in needs.ports and not (needs.may_be_free and model in (None, "matrices")):
        raise InputError(f"'{name}' is drawn with an input here. Name another input, or leave it out.")
    recipe = structs.replace(recipe, drawing=2) if is_own_seed(seed) else recipe
    as_asked = _picker(name, recipe, seed)
    is_open = recipe.drawing == 2 and needs.may_be_free and input is None

    @cache
    def driven_by(kind: Input | None) -> Picker:
        with suppress(InputError):  # not every input suits every type and structure
            return _picker(name, structs.replace(recipe, input=kind), seed) if kind else as_asked
        return as_asked

    draws, requests, different = Draws(seed), DrawnRequests(), set()
    for number in range(1, count + 1):
        kind = draws.child("input", number).choice(_INPUTS[recipe.difficulty or "medium"])
        picker = driven_by(kind) if is_open else as_asked
        picker.take(offer := picker.offer(draws.child(number)))
        different.add(offer.candidate.identity)
        given = offer.candidate.question.parts[0].given
        key = problem(name, given).key()
        requests.append(
            DrawnRequest(id=f"{name}-{number}", type=name, given=dict(given), answer=key.get(ONLY, key))
        )
        report("Drawing", number, count)
    if len(different) < count:
        shortage = f"Only {len(different)} different problems were found, so some repeat."
        cure = " For more, widen the structure or the size, or choose the difficulty 'hard'."
        warnings.warn(shortage + cure * as_asked.template.draws_matrix, stacklevel=2)
    return requests


def _picker(name: str, recipe: Recipe, seed: str) -> Picker:
    template = ProblemTemplate(Question(name, (Part("a", name, {}, 1),)), recipe, Place(""))
    next(template.samples(Draws("typical")))  # an impossible request fails here, before any search
    return Picker(template, seed, alike=False)

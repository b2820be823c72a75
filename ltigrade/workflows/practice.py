"""Practice: from a student's wishes to a problem, its hints, and the problem after it."""

from collections.abc import Mapping
from functools import lru_cache
from itertools import pairwise

from msgspec import Struct, field
from msgspec.structs import replace

from ltigrade.errors import InputError
from ltigrade.exams.bank.bank import Bank, bundled_names, load_bank
from ltigrade.exams.bank.wording import figure_note, word_question
from ltigrade.exams.drawing.variants import draw_variant
from ltigrade.exams.exam import Variant
from ltigrade.generator import seeds
from ltigrade.generator.draws import Draws
from ltigrade.grading.fields import ONLY
from ltigrade.grading.options import Options
from ltigrade.notation.style import Style
from ltigrade.problems.core.registry import TOPICS, TYPES, problem_type
from ltigrade.problems.problem import Problem, problem
from ltigrade.problems.solutions.solution import Block, Paragraph, Solution
from ltigrade.problems.working.lines import check_working
from ltigrade.problems.working.progress import progress
from ltigrade.suggestions import did_you_mean
from ltigrade.workflows.generate import FREE, generate

_SOME_NAME = "mine"  # under a name of its own, a value is recognised for what it is
_FIRST_TYPES = """
    change_of_basis cofactor determinant inverse linear_system lu null_space range_space rank char_poly
    diagonalize eigenspace eigenvalues jordan_blocks jordan_chain jordan_form multiplicities
    real_jordan_form cayley_hamilton matrix_function escape_time exp_commutes exp_determinant expm
    lipschitz recover_a state_space_model time_constant convolution matrix_power mode_matrix
    state_ratio_limit time_varying_transition impulse_response output_response single_mode_state
    state_response mode_behaviour stability poles_zeros resolvent transfer_function forward_euler zoh
"""


class Selection(Struct, frozen=True, omit_defaults=True):
    """What to practise. With a seed, it names one problem for good."""

    topic: str | None = None
    type: str | None = None
    structure: str | None = None
    size: int | None = None
    time: str | None = None
    difficulty: str | None = None
    bank: str | None = None
    part: int = 1  # of the bank, counted through all its problems
    seed: str | None = None
    model: str | None = None
    input: str | None = None
    uncontrollable_modes: int | None = None
    unobservable_modes: int | None = None
    hidden_stable: bool | None = None


class Exercise(Struct, frozen=True):
    type: str
    given: dict[str, str]
    statement: tuple[Block, ...]
    method: str | None = None
    options: Options = field(default_factory=Options)
    style: Style = field(default_factory=Style)
    parts: int = 1  # in its bank
    source: str = ""  # its bank's title

    @property
    def problem(self) -> Problem:
        return problem(self.type, self.given, self.options.ask)


class Hint(Struct, frozen=True):
    """What to do in one step, after the working of the step before it."""

    earlier_working: tuple[Block, ...]
    title: Paragraph
    advice: Block


def own_exercise(type: str, given: dict[str, str]) -> Exercise:
    return Exercise(type, given, problem(type, given).statement())


def new_seed() -> str:
    return seeds.new_seed(secret=False)


def _candidates(selection: Selection) -> list[str]:
    """A typed seed chooses as it always has, so types that came later need a seed of ours, or a new topic."""
    names = [name for name, topic in TYPES.items() if selection.topic in (None, topic)]
    if seeds.is_own_seed(selection.seed or ""):
        return names
    return [name for name in _FIRST_TYPES.split() if name in names] or names


@lru_cache(maxsize=256)
def draw_exercise(selection: Selection) -> Exercise:
    # Set apart from the seeds of exams, so that practice cannot draw a student's graded variant.
    seed = f"practice/{selection.seed}"
    if selection.bank:
        return _from_bank(*_sheet(selection.bank, seed), selection.part)
    if selection.type:
        return _of_type(problem_type(selection.type).name, selection, seed)
    if selection.topic and selection.topic not in TOPICS:
        raise InputError(f"There is no topic '{selection.topic}'. {did_you_mean(selection.topic, TOPICS)}")
    names = _candidates(selection)
    refusals = []
    # A type that has no eigenstructure comes last if one is asked for, and likewise for a model or an input.
    for name in sorted(
        Draws(seed).shuffled(names),
        key=lambda name: (
            _ignores_input(name, selection),
            _ignores_model(name, selection),
            _ignores_structure(name, selection),
        ),
    ):
        try:
            return _of_type(name, selection, seed)
        except InputError as refusal:
            refusals.append(refusal)
    raise refusals[0]


def _ignores_structure(name: str, selection: Selection) -> bool:
    return bool(selection.structure) and not problem_type(name).needs.system


def _ignores_input(name: str, selection: Selection) -> bool:
    needs = problem_type(name).needs
    return bool(selection.input) and not (
        needs.may_be_free if selection.input == FREE else "u" in needs.ports
    )


def _ignores_model(name: str, selection: Selection) -> bool:
    stand_in = selection.model in ("G", "equation")
    return stand_in and not any("equation" in given.stand_ins for given in problem_type(name).takes)


def _of_type(name: str, selection: Selection, seed: str) -> Exercise:
    (request,) = generate(
        name,
        structure=None if _ignores_structure(name, selection) else selection.structure,
        size=selection.size,
        time=selection.time,
        difficulty=selection.difficulty,
        model=None if _ignores_model(name, selection) else selection.model,
        input=None if _ignores_input(name, selection) else selection.input,
        uncontrollable_modes=selection.uncontrollable_modes,
        unobservable_modes=selection.unobservable_modes,
        hidden_stable=selection.hidden_stable,
        seed=seed,
    )
    return own_exercise(name, request["given"])


@lru_cache(maxsize=64)
def _sheet(name: str, seed: str) -> tuple[Bank, Variant]:
    bank = load_bank(name)
    return bank, draw_variant(bank, seed, "practice")


def _from_bank(bank: Bank, variant: Variant, number: int) -> Exercise:
    parts = variant.parts
    if not 1 <= number <= len(parts):
        raise InputError(f"This bank has parts 1 to {len(parts)}, and no part {number}.")
    question, part = parts[number - 1]
    wording = word_question(question, bank.style)
    statement = (*wording.lead, *figure_note(question), *wording.parts[part.id])
    options = replace(part.options, feedback="hint")
    return Exercise(
        part.type, part.given, statement, part.method, options, bank.style, len(parts), bank.title
    )


def require_bundled(name: str) -> None:
    """A bank named by a visitor must not be taken for a path."""
    if name not in (names := bundled_names()):
        raise InputError(f"There is no bank '{name}'. {did_you_mean(name, names)}")


def another_like(selection: Selection, exercise: Exercise) -> Selection:
    """The same question on new numbers. It has no seed yet."""
    return replace(selection, type=None if selection.bank else exercise.type, seed=None)


def next_after(selection: Selection, exercise: Exercise) -> Selection:
    """A bank's next part, or any question of the topic. It has a seed only if it goes on with this one."""
    if selection.bank and selection.part < exercise.parts:
        return replace(selection, part=selection.part + 1)
    return replace(selection, type=None, part=1, seed=None)


def place_reached(
    exercise: Exercise, working: str, answer: Mapping[str, str], method: str | None = None
) -> tuple[str | None, int]:
    """The method that hints should follow, and how many of its steps the student has behind them.

    A field that is right counts as working, and so does a step on the way that was typed as the answer.
    """
    posed, method = exercise.problem, method or exercise.method
    claims = [
        f"{_SOME_NAME if name == ONLY else name} = {text}" for name, text in answer.items() if text.strip()
    ]
    if not (working.strip() or claims) or posed.type.is_own:
        return method or next(iter(posed.methods), None), 0
    try:
        checked = check_working(posed, "\n".join([working, *claims]), exercise.options)
    except InputError:  # past the limit, perhaps only with the answer
        checked = check_working(posed, working, exercise.options)
    return progress(posed, checked, method)[:2]


def hints(solution: Solution) -> list[Hint]:
    """One for each step but the closing check. The last step's working, which is the answer, is held back."""
    if problem_type(solution.type, own=True).is_own:
        return []  # an instructor's solution has no steps, so its first words may be the answer
    steps = solution.steps[:-1] or solution.steps
    return [
        Hint(before.blocks[1:] if before else (), step.title, step.blocks[0])
        for before, step in pairwise((None, *steps))
        if step
    ]

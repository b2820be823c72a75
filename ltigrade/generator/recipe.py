"""What a bank or a user asks of a drawn system."""

from typing import Annotated, Literal, TypeAlias, TypeVar

from msgspec import Meta, Struct

from ltigrade.errors import InputError
from ltigrade.generator.needs import Time

Difficulty: TypeAlias = Literal["easy", "medium", "hard"]
Input: TypeAlias = Literal["step", "ramp", "polynomial", "exponential", "sinusoid", "impulse", "resonant"]
Story: TypeAlias = Literal[
    "mass_spring_damper",
    "vehicle",
    "pendulum",
    "inverted_pendulum",
    "rlc_circuit",
    "dc_motor",
    "coupled_tanks",
    "predator_prey",
    "nonlinear_spring",
]
Model: TypeAlias = Literal["matrices", "G", "equation"]
Rules: TypeAlias = Literal[1, 2]
Damping: TypeAlias = Literal["undamped", "underdamped", "critical", "overdamped"]
Bound: TypeAlias = Annotated[float, Meta(ge=-30, le=30)]
Frequency: TypeAlias = Annotated[float, Meta(gt=0, le=12)]
Ports: TypeAlias = Annotated[int, Meta(ge=1, le=3)]
Modes: TypeAlias = Annotated[int, Meta(ge=0, le=5)]

Item = TypeVar("Item")


class Recipe(Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    """None leaves a choice to the generator and the problem types."""

    structure: str | Annotated[tuple[str, ...], Meta(min_length=1, max_length=12)] | None = None
    size: Annotated[int, Meta(ge=1, le=6)] | None = None
    time: Time | None = None
    difficulty: Difficulty | None = None
    stable: bool | Literal["marginal"] | None = None
    eigenvalue_range: tuple[Bound, Bound] | None = None  # of real eigenvalues and real parts
    frequency_range: tuple[Frequency, Frequency] | None = None  # of imaginary parts
    max_entry: Annotated[int, Meta(ge=1, le=999)] | None = None
    triangular: bool | None = None
    input: Input | Annotated[tuple[Input, ...], Meta(min_length=1, max_length=3)] | None = None
    inputs: Ports | None = None
    outputs: Ports | None = None
    feedthrough: bool | None = None
    hidden_mode: bool | None = None  # the input cannot reach one real mode, so its pole cancels
    uncontrollable_modes: Modes | None = None
    unobservable_modes: Modes | None = None
    hidden_stable: bool | None = None  # whether those all decay
    story: Story | None = None
    damping: Damping | None = None
    solvable: bool | Literal["sometimes"] | None = None  # False: the answer is "no solution" or the like
    model: Model | None = None  # the form in which the system is shown
    drawing: Rules | None = None  # None leaves the rules to the seed

    @property
    def is_intricate(self) -> bool:
        """Whether the problem is to be hard by its structure."""
        return self.difficulty == "hard" and self.drawing == 2

    @property
    def magnitude(self) -> Difficulty:
        """The difficulty that sets the size of the numbers."""
        return "medium" if self.is_intricate else self.difficulty or "medium"


class Impossible(InputError):
    """No system can meet a request. `key` is the setting to change."""

    def __init__(self, key: str, reason: str) -> None:
        super().__init__(reason)
        self.key = key


def several(setting: Item | tuple[Item, ...] | None) -> tuple[Item, ...]:
    """A setting that takes one value or a list of them, as a tuple."""
    return () if setting is None else setting if isinstance(setting, tuple) else (setting,)

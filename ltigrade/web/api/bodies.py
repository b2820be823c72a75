"""The bodies that the JSON API takes, but for `check`. The OpenAPI description is made from them."""

from typing import Annotated, Any, Literal

from msgspec import Meta, Struct, field

from ltigrade.generator.needs import Time
from ltigrade.generator.recipe import Difficulty, Input, Model

TypeName = Annotated[str, Meta(description="A problem type, as `/types` lists them.", examples=["expm"])]
Givens = Annotated[
    dict[str, Any],
    Meta(description="Each given by name, as text in any notation.", examples=[{"A": "[0 1; 0 0]"}]),
]
Answer = Annotated[
    str | dict[str, str],
    Meta(
        description="Text, or an object of texts where the type has several fields.", examples=["[1 t; 0 1]"]
    ),
]


class Generate(Struct, forbid_unknown_fields=True):
    type: TypeName
    structure: str | None = None
    size: int | None = None
    time: Time | None = None
    difficulty: Difficulty | None = None
    model: Model | None = None
    input: Literal[Input, "none"] | None = None
    uncontrollable_modes: int | None = None
    unobservable_modes: int | None = None
    hidden_stable: bool | None = None
    count: Annotated[int, Meta(ge=1)] = 1
    seed: str | int | None = None


class Solve(Struct):
    type: TypeName
    given: Givens
    method: str | None = None


class Preview(Struct):
    type: TypeName
    given: Givens
    answer: Answer
    options: dict[str, Any] = field(default_factory=dict)

"""The settings of a check: the rounding rule, the feedback level and partial credit."""

import re
from collections.abc import Mapping
from typing import Annotated, Literal, TypeAlias

import msgspec
from msgspec import Meta, Struct, field

from ltigrade.errors import InputError
from ltigrade.phrases import counted
from ltigrade.suggestions import did_you_mean

Share: TypeAlias = Annotated[float, Meta(ge=0, le=1)]
Level: TypeAlias = Literal["verdict", "hint", "full"]
Ask: TypeAlias = Annotated[tuple[Annotated[str, Meta(max_length=40)], ...], Meta(max_length=16)]  # () is all


class Credit(Struct, frozen=True, forbid_unknown_fields=True, omit_defaults=True):
    """What a wrong answer can earn, as shares of the part's points."""

    partial: bool = True  # False: all or nothing
    entries: Share = 0.5  # scales the share of right entries, vectors or list items
    modes: Share = 0.5  # scales the share of right modes
    fields: dict[str, Annotated[float, Meta(ge=0, le=1e6)]] = field(default_factory=dict)  # weights
    mistakes: dict[str, Share] = field(default_factory=dict)  # by mistake code
    follow_through: Share = 0.5
    working: Share = 0.0  # for sound working, if the answer is wrong


class Options(Struct, frozen=True, forbid_unknown_fields=True, omit_defaults=True):
    digits: Annotated[int, Meta(ge=1, le=15)] = 3
    decimals: Annotated[int, Meta(ge=0, le=15)] | None = None
    exact: bool = False
    decimal_comma: bool = False
    real_form: bool = False
    feedback: Level = "hint"
    credit: Credit = field(default_factory=Credit)
    ask: Ask = ()

    def rounding_rule(self) -> str:
        """The rule in force, as a sheet states it."""
        if self.exact:
            return "Give exact values: rounded decimals are not accepted."
        if self.decimals is not None:
            return f"Give exact values, or round to {counted(self.decimals, 'decimal place')}."
        return f"Give exact values, or round to at least {counted(self.digits, 'significant digit')}."


def read_options(settings: Mapping[str, object]) -> Options:
    for name in settings:
        if name not in Options.__struct_fields__:
            raise InputError(
                f"There is no option '{name}'. {did_you_mean(str(name), Options.__struct_fields__)}"
            )
    # Forms and spreadsheets send 3 as "3" or 3.0.
    whole = {
        name: int(float(text))
        for name in ("digits", "decimals")
        if re.fullmatch(r"\s*[0-9]{1,3}(\.0*)?\s*", text := str(settings.get(name)))
    }
    ask = settings.get("ask")
    listed = {"ask": ask.replace(",", " ").split()} if isinstance(ask, str) else {}
    try:
        return msgspec.convert({**settings, **whole, **listed}, Options)
    except msgspec.ValidationError as error:
        raise InputError(f"Bad option: {str(error).replace('`$.', '`')}.") from None

"""Reading a TOML table into a struct, with errors that name the place, the key and the cure."""

from collections.abc import Mapping
from typing import Any, NamedTuple, TypeVar

import msgspec
from msgspec import inspect

from ltigrade.errors import InputError
from ltigrade.suggestions import did_you_mean, nearest

Settings = TypeVar("Settings", bound=msgspec.Struct)


class Place(NamedTuple):
    """Where a table stands, such as `quiz.toml, problem 'modes'`, and the dotted path of its keys."""

    where: str
    prefix: str = ""

    def within(self, table: str) -> "Place":
        return Place(f"{self.where}, {table}" if self.where else table)

    def under(self, key: str) -> "Place":
        return Place(self.where, f"{self.prefix}{key}.")

    def error(self, key: str | None, reason: object) -> InputError:
        if not self.where:  # a request made on the command line has no place to name
            return InputError(str(reason))
        return InputError(f"{self.where}{f', key {self.prefix + key[:80]!r}' if key else ''}: {reason}")


def read_settings(
    table: Mapping[str, Any], shape: type[Settings], place: Place, elsewhere: Mapping[str, str] | None = None
) -> Settings:
    """`elsewhere` holds advice on keys that belong in another table."""
    fields = {field.name: field for field in msgspec.structs.fields(shape)}
    values = {}
    for key, value in table.items():
        if key not in fields:
            advice = (elsewhere or {}).get(key) or did_you_mean(key, fields)
            raise place.error(key, f"There is no such key here. {advice}")
        expected = fields[key].type
        if isinstance(expected, type) and issubclass(expected, msgspec.Struct) and isinstance(value, dict):
            values[key] = read_settings(value, expected, place.under(key))
            continue
        try:
            values[key] = msgspec.convert(value, expected)
        except msgspec.ValidationError:
            raise place.error(key, _refusal(key, value, inspect.type_info(expected))) from None
    for field in fields.values():
        if field.required and field.name not in values:
            raise place.error(None, f"The key '{field.name}' is missing.")
    return shape(**values)


def _refusal(key: str, value: object, expected: inspect.Type) -> str:
    words = _words(expected)
    texts = (item for item in (value if isinstance(value, list) else [value]) if isinstance(item, str))
    for item in texts:
        if item not in words and item.lower() not in ("true", "false") and nearest(item, words):
            return f"There is no {key} '{item[:80]}'. {did_you_mean(item, words)}"
    shown = str(value).lower() if isinstance(value, bool) else repr(value)
    quoted = " Write it without quotation marks." * (isinstance(value, str) and _is_bare(value))
    return f"{key} must be {_description(expected)}, not {shown[:80]}.{quoted}"


def _is_bare(text: str) -> bool:
    return text.lower() in ("true", "false") or text.replace(".", "", 1).isdigit()


def _words(shape: inspect.Type) -> list[str]:
    if isinstance(shape, inspect.UnionType):
        return [word for member in shape.types for word in _words(member)]
    return list(map(str, shape.values)) if isinstance(shape, inspect.LiteralType) else []


def _description(shape: inspect.Type) -> str:
    match shape:
        case inspect.UnionType(types=members):
            return ", or ".join(_description(m) for m in members if not isinstance(m, inspect.NoneType))
        case inspect.LiteralType(values=values):
            return f"{'one of ' * (len(values) > 1)}{', '.join(map(repr, values))}"
        case inspect.IntType() | inspect.FloatType():
            noun = "a whole number" if isinstance(shape, inspect.IntType) else "a number"
            if shape.le is None:
                return noun
            lowest = f"from {shape.ge:g} to" if shape.ge is not None else f"above {shape.gt:g} and up to"
            return f"{noun} {lowest} {shape.le:g}"
        case inspect.BoolType():
            return "true or false"
        case inspect.StrType(max_length=longest):
            return "text in quotation marks" + (f", of at most {longest:,} characters" if longest else "")
        case inspect.TupleType(item_types=items):
            return f"[lowest, highest], each {_description(items[0])}"
        case inspect.VarTupleType(max_length=longest):
            return f"a list of up to {longest} of those" if longest else "a list of names"
        case inspect.DictType(value_type=inspect.FloatType() as item):
            return f"a table in which each value is {_description(item)}"
        case inspect.ListType():
            return "a list of tables, each headed in [[double brackets]]"
    return "a table"

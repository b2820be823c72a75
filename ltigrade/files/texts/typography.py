"""What a page shows by position or as a picture, written on a line."""

import re
from collections.abc import Iterable

PICTURE = "\ufffc"  # stands for anything that is shown but is not text
CELL_END = "\f"  # on a line of its own, after each cell of a notebook

_MARKS = {"super": ("\ue000", "\ue001"), "sub": ("\ue002", "\ue003")}
_ROMAN = ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x")


def scripted(text: str, position: str) -> str:
    """Mark a run as `super` or `sub`, for `finished`. A word processor may split one exponent into many."""
    marks = _MARKS.get(position)
    return f"{marks[0]}{text}{marks[1]}" if marks and text else text


def finished(text: str) -> str:
    for (start, end), (before, after) in zip(_MARKS.values(), (("^(", ")"), ("_{", "}")), strict=True):
        text = text.replace(end + start, "")
        text = re.sub(rf"{start}(\s*){end}", r"\1", text)
        text = re.sub(rf"(?<!\s)(\s+){end}", rf"{end}\1", text)
        text = text.replace(start, before).replace(end, after)
    return text.replace("\xa0", " ")


def table_row(cells: Iterable[str]) -> str:
    return "\t".join(cell.strip() for cell in cells) + "\n"


def list_number(number: int, style: str) -> str:
    """`style` is how the first item is numbered: 1, a, A, i or I."""
    names = {"a": tuple("abcdefghijklmnopqrstuvwxyz"), "i": _ROMAN}.get(style.lower(), ())
    name = names[number - 1] if 0 < number <= len(names) else str(number)
    return name.upper() if style.isupper() else name

"""Plain text to search in, and cutting it outside its brackets."""

import re
from collections.abc import Iterator

from ltigrade.notation.read.cleaning.characters import NOTHING, simplify_characters
from ltigrade.notation.read.cleaning.decoration import undecorate

# Calculators: a raised minus before a number is its sign, and ᴇ is the exponent's.
_CALCULATOR = re.compile(r"⁻(?=[0-9.])|ᴇ")
_BRACKETS = re.compile(r"\\begin\{\w+\*?\}|\\end\{\w+\*?\}|[(\[{]|[)\]}]")


def plain(text: str) -> str:
    """In the lexer's characters, without fonts, prompts and the like."""
    text = _CALCULATOR.sub(lambda match: "e" if match[0] == "ᴇ" else "-", text.replace("\r", ""))
    text = undecorate(simplify_characters(text)[0], listing_values=False)
    text = re.sub(r"(\\[A-Za-z]+)\0+(?=[A-Za-z])", "\\1\x01", text)  # the end of a command's name
    text = text.replace(NOTHING, "").replace("\x01", NOTHING)
    return re.sub(r"[ \t]{3,}", "  ", re.sub(r"\n\s*\n", "\n", text))  # long gaps would slow every search


def _opens(bracket: str) -> bool:
    return bracket in "([{" or bracket.startswith("\\begin")


def depth_change(line: str) -> int:
    """How many more brackets the line opens than it closes."""
    return len(re.findall(r"[(\[{]|\\begin", line)) - len(re.findall(r"[)\]}]|\\end", line))


def closing(text: str, opening: int) -> int:
    """The place of the bracket that closes one, or -1."""
    depth = 0
    for match in _BRACKETS.finditer(text, opening):
        depth += 1 if _opens(match[0]) else -1
        if not depth:
            return match.start()
    return -1


def bracketed(text: str) -> str | None:
    """What stands inside a pair of brackets that holds the whole text."""
    return text[1:-1] if text.startswith(tuple("([{")) and closing(text, 0) == len(text) - 1 else None


def outermost(pattern: str, text: str) -> Iterator[re.Match[str]]:
    """The matches that start outside all brackets."""
    depth = 0
    for match in re.finditer(f"(?P<found>{pattern})|{_BRACKETS.pattern}", text):
        if match["found"] is None:
            depth += 1 if _opens(match[0]) else -1
        elif not depth:
            yield match


def split(pattern: str, text: str) -> list[str]:
    """At separators outside all brackets, leaving out empty pieces."""
    ends = [0, *(end for match in outermost(pattern, text) for end in match.span()), len(text)]
    pieces = (text[start:stop].strip() for start, stop in zip(ends[::2], ends[1::2], strict=True))
    return list(filter(None, pieces))

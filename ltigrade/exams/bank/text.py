"""A bank's text as TOML, with advice on the slips that people make in typing it."""

import re
import tomllib

from ltigrade.exams.bank.format import MAX_CHARACTERS, TomlTable
from ltigrade.exams.bank.settings import Place


def read_toml(text: str, place: Place) -> TomlTable:
    if len(text) > MAX_CHARACTERS:
        raise place.error(None, f"A bank may have at most {MAX_CHARACTERS:,} characters. Split it.")
    if any(line.count(".") > 500 for line in text.split("\n")):  # tomllib is quadratic in a key's dots
        raise place.error(None, "A line here holds over 500 full stops. Break it into shorter lines.")
    # Old Macs end lines with CR, and text pasted from a web page is indented with no-break spaces.
    text = re.sub(r"\r\n?", "\n", text.removeprefix("\ufeff"))
    text = re.sub(r"(?m)^[^'\"\n]+", lambda start: start[0].replace("\xa0", " "), text)
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise place.error(None, f"This is not valid TOML: {error}.{_toml_advice(text, str(error))}") from None
    except (RecursionError, ValueError):
        raise place.error(None, "A value here is too long or too deeply nested.") from None


def _toml_advice(text: str, message: str) -> str:
    found = re.search(r"at line (\d+)", message)
    line = text.split("\n")[int(found[1]) - 1].strip()[:120] if found else ""
    if "\\" in line:
        advice = "Put text that holds a backslash in 'single quotes'."
    elif re.search("[“”‘’]", line):
        advice = 'Use straight quotation marks, "like these".'
    elif re.fullmatch(r"\[(problem(\.part)?|pool)\]", line):
        advice = f"Write [{line}], with double brackets."
    elif message.startswith("Invalid value"):
        advice = "Text goes in quotation marks, and true and false are in lower case."
    elif message.startswith("Cannot overwrite"):
        advice = "A key is set twice. Is a [[problem]] or [[problem.part]] line missing above it?"
    else:
        advice = ""
    return "".join(f"\n  {extra}" for extra in (line, advice) if extra)

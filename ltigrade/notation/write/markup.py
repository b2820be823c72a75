"""An instructor's own `$…$` maths. Only what sets a formula passes, so it can do nothing else in TeX."""

import re

from ltigrade.errors import InputError
from ltigrade.notation.tree import Markup
from ltigrade.notation.write.commands import CHARACTERS
from ltigrade.notation.write.typst import latex_to_typst

MAX_LENGTH = 2_000
# pdfLaTeX takes a typed λ for two tokens, which breaks x^λ.
_WORDS_OR_SYMBOL = re.compile(r"\\(?:text\w*|mbox|operatorname) ?\{[^}]*\}|[^ -~]")
_COMMANDS = {character: f"\\{name} " for name, character in CHARACTERS.items()} | {"−": "-", "·": r"\cdot "}
# What \tau, \frac and \rho become between TOML's double quotes.
_LOST_BACKSLASH = re.compile(r"[\t\f\r][a-z]")


def latex_markup(text: str) -> Markup:
    latex = " ".join(text.split())  # a blank line would end TeX's maths
    shown = latex if len(latex) <= 60 else latex[:60] + "…"
    if not 0 < len(latex) <= MAX_LENGTH:
        raise InputError(f"The formula ${shown}$ must have between 1 and {MAX_LENGTH:,} characters.")
    if not latex.isprintable() or _LOST_BACKSLASH.search(text):
        raise InputError(
            f"The formula {shown!r} holds a control character. "
            "In TOML, put it in single quotes, where a backslash stays a backslash."
        )
    latex = _WORDS_OR_SYMBOL.sub(lambda found: _COMMANDS.get(found[0], found[0]), latex)
    try:
        latex_to_typst(latex)
    except InputError as error:
        raise InputError(f"In the formula ${shown}$: {error}") from None
    return Markup(latex)

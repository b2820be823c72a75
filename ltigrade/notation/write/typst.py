"""LaTeX maths as Typst maths, for the commands that we print and that an instructor may use.

Both PDF engines thus set one and the same formula. Whatever is not known here is refused, and every
character is escaped, so no text can reach Typst as code.
"""

import re
from functools import lru_cache

from ltigrade.errors import InputError
from ltigrade.notation.write.commands import CHARACTERS, DELIMITERS, LIMIT_OPERATORS, OPERATORS
from ltigrade.suggestions import did_you_mean, nearest

_MAX_DEPTH = 40
_MAX_COLUMNS = 20
_TEXT_ESCAPE = r"\\[&%$#_{} ]|\\text(?:backslash|asciicircum|asciitilde)\{\}"
_TOKENS = re.compile(
    rf"\\(?:text|textrm|textbf|textit|mbox|operatorname)\s*\{{(?:{_TEXT_ESCAPE}|[^\\{{}}&%$#_^])*\}}"
    r"|\\(?:begin|end)\{[A-Za-z]*\}|\\\\(?:\[\d{1,2}(?:\.\d+)?(?:pt|mm|ex|em)\])?|\\[A-Za-z]+|\\.|\S",
    re.DOTALL,
)
_UNESCAPED = {r"\textbackslash{}": "\\", r"\textasciicircum{}": "^", r"\textasciitilde{}": "~"}


def typst_string(text: str) -> str:
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"') + '"'


def _escaped(character: str) -> str:
    return "\\" + character if character.isascii() else character


_SYMBOLS = {character: character for character in "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ+"}
_SYMBOLS |= {character: _escaped(character) for character in "()[]|,;:!?/=<>@"} | {"-": "−", "*": "∗"}
_SYMBOLS |= {"\\" + name: _escaped(character) for name, character in CHARACTERS.items()}
_SPACES = {r"\,": "thin", r"\:": "med", r"\;": "thick", r"\!": "#h(-1em/6);", "\\ ": "space", "~": "space"}
_WORDS = _SPACES | {r"\quad": "quad", r"\qquad": "wide", r"\displaystyle": "zws", r"\textstyle": "zws"}
_WORDS |= {"\\" + name: f'op("{name}")' for name in OPERATORS}
_WORDS |= {"\\" + name: f'op("{name}", limits: #true)' for name in LIMIT_OPERATORS}
_FENCES = {token: _SYMBOLS[token] for token in (*"()[]|", *("\\" + name for name in DELIMITERS))} | {".": ""}
_SIZES = {
    f"\\{name}{side}": size
    for name, size in (("big", 120), ("Big", 180), ("bigg", 240), ("Bigg", 300))
    for side in ("", "l", "r")
}
_FONTS = {r"\mathrm": "upright({})", r"\mathbf": "upright(bold({}))", r"\mathit": "italic({})"}
_FONTS |= {r"\mathcal": "cal({})", r"\mathbb": "bb({})", r"\mathsf": "upright(sans({}))"}
_COMMANDS = _FONTS | {
    **{"\\" + name: name + "({})" for name in ("dot", "hat", "tilde", "overline", "underline", "sqrt")},
    r"\ddot": "dot.double({})",
    r"\bar": "macron({})",
    r"\vec": "arrow({})",
    r"\widehat": "hat({})",
    r"\boldsymbol": "bold({})",
    r"\phantom": "std.hide({})",
    r"\binom": "binom({}, {})",
    r"\frac": "frac({}, {})",
    r"\dfrac": "display(frac({}, {}))",
    r"\tfrac": "inline(frac({}, {}))",
}
_TEXTS = {r"\textbf": "bold({})", r"\textit": "italic({})", r"\operatorname": "op({})"}
_TEXTS |= dict.fromkeys((r"\text", r"\textrm", r"\mbox"), "{}")
_ENVIRONMENTS = {
    "matrix": "delim: #none",
    "bmatrix": 'delim: "["',
    "pmatrix": 'delim: "("',
    "Bmatrix": 'delim: "{"',
    "vmatrix": 'delim: "|"',
    "cases": 'delim: #("{", none), align: #left, column-gap: #1em',
    "array": "delim: #none",
}
# Typst would space a bar as a relation, and would take a sign after an empty group for a unary one.
_SYMBOLS |= {token: f'class("normal", {bar})' for token, bar in _SYMBOLS.items() if bar in ("\\|", "‖")}
_NOTHING = 'class("normal", "")'
_ENDS = {"", "}", "&", r"\right"}


class _Translation:
    def __init__(self, latex: str) -> None:
        self.tokens: list[str] = ["", *reversed(_TOKENS.findall(latex))]
        self.depth = 0

    def take(self) -> str:
        return self.tokens.pop() if len(self.tokens) > 1 else ""

    def expect(self, token: str, opener: str) -> None:
        if self.take() != token:
            raise InputError(f"{opener} has no matching {token}.")

    def run(self, until: str = "") -> str:
        """Atoms, up to the end of a group or a cell."""
        self.depth += 1
        if self.depth > _MAX_DEPTH:
            raise InputError(f"It is nested more than {_MAX_DEPTH} deep.")
        atoms, tokens = [], self.tokens
        while (token := tokens[-1]) not in _ENDS and token != until:
            if token in _SYMBOLS:
                atom = _SYMBOLS[tokens.pop()]
            elif token.startswith(("\\\\", r"\end{")):
                break
            else:
                atom = "zws" if token in "^_'" else self.atom()
            atoms.append(self.scripted(atom) if tokens[-1] in ("^", "_", "'", r"\limits") else atom)
        self.depth -= 1
        return " ".join(atoms) or "zws"

    def scripted(self, base: str) -> str:
        scripts: dict[str, str] = {}
        if self.tokens[-1] == r"\limits" and base.startswith(("op(", "∑", "∏", "∫")):
            self.take()
            base = f"limits({base})"
        while (mark := self.tokens[-1]) in ("^", "_", "'"):
            primes = ""
            while self.tokens[-1] == "'":
                mark, primes = "^", primes + self.take().replace("'", "′ ")
            if mark in scripts:
                raise InputError(f"Two {mark} stand on one symbol. Put braces round the first.")
            scripts[mark] = primes + (self.argument(self.take()) if self.tokens[-1] == mark else "")
        return base + "".join(f"{mark}({script})" for mark, script in scripts.items())

    def argument(self, of: str) -> str:
        token = self.tokens[-1]
        if token in _SYMBOLS:
            return _SYMBOLS[self.take()]
        if token.isascii() and token.isdigit():
            return self.take()
        if token == "{" or (of in "^_" and (token in _FONTS or token.startswith(r"\text{"))):
            return self.atom()
        raise InputError(f"{of} needs its argument in braces.")

    def atom(self) -> str:
        token = self.take()
        if token in "0123456789.":
            while self.tokens[-1] and self.tokens[-1] in "0123456789.":
                token += self.take()
            return (
                token if token.isdigit() or token.count(".") == 1 == token[1:-1].count(".") else f'"{token}"'
            )
        if token == "{":
            inner = self.run()
            self.expect("}", "A {")
            return _NOTHING if inner == "zws" else inner
        if token in _WORDS:
            return _WORDS[token]
        if token == r"\sqrt" and self.tokens[-1] == "[":
            self.take()
            index = self.run(until="]")
            self.expect("]", r"\sqrt[")
            return f"root({index}, {self.argument(token)})"
        if token in _COMMANDS:
            form = _COMMANDS[token]
            return form.format(*[self.argument(token) for _ in range(form.count("{}"))])
        if token == r"\left":
            opening, inner = self.fence(token), self.run()
            self.expect(r"\right", token)
            return f"lr({opening} {inner} {self.fence(token)})"
        if token in _SIZES:
            return f"stretch({self.fence(token) or 'zws'}, size: #{_SIZES[token] / 100}em)"
        if token.startswith(r"\begin{"):
            return self.environment(token[7:-1])
        return _text(token)

    def fence(self, after: str) -> str:
        if (token := self.take()) not in _FENCES:
            raise InputError(f"{after} must be followed by a bracket.")
        return _FENCES[token]

    def environment(self, name: str) -> str:
        if name not in _ENVIRONMENTS:
            raise InputError(f"The environment '{name}' is not allowed. {did_you_mean(name, _ENVIRONMENTS)}")
        settings, most = _ENVIRONMENTS[name], 2 if name == "cases" else _MAX_COLUMNS
        if name == "array":
            most, settings = self.columns(settings)
        rows = [[self.run()]]
        while (token := self.take()) != rf"\end{{{name}}}":
            if token == "&":
                rows[-1].append(self.run())
            elif token.startswith("\\\\") and self.tokens[-1] not in ("[", "*"):
                rows.append([self.run()])
            elif token.startswith("\\\\"):
                raise InputError(f"Put {{}} before the {self.tokens[-1]} that starts a row.")
            else:
                raise InputError(rf"\begin{{{name}}} has no matching \end{{{name}}}.")
        if len(rows) > 1 and rows[-1] == ["zws"]:
            rows.pop()
        if max(map(len, rows)) > most:
            raise InputError(f"A row of this {name} has more than {most} entries.")
        width = most if name == "array" else max(map(len, rows))
        body = "; ".join(", ".join(row + ["zws"] * (width - len(row))) for row in rows)
        return f"display(mat({settings}, {body}))"  # TeX never shrinks a matrix that stands in a sentence

    def columns(self, settings: str) -> tuple[int, str]:
        """An array's count of columns, and the settings with its rules and alignment."""
        written = ""
        while (token := self.take()) not in ("", "}"):
            written += token
        if not re.fullmatch(r"\{[lcr](\|?[lcr]){0,19}", written):
            raise InputError("An array needs its columns, such as {cc|c}.")
        letters = written[1:].replace("|", "")
        if rules := [
            f"{len(written[1 : bar.start()].replace('|', ''))}," for bar in re.finditer(r"\|", written)
        ]:
            settings += f", augment: #(vline: ({' '.join(rules)}))"
        side = {"l": "left", "r": "right"}.get("".join(set(letters)), "center")
        return len(letters), f"{settings}, align: #{side}"


def _text(token: str) -> str:
    command, _, words = token.partition("{")
    if words and command.strip() in _TEXTS:
        plain = re.sub(_TEXT_ESCAPE + "|~", lambda m: _UNESCAPED.get(m[0], m[0][1:] or " "), words[:-1])
        return _TEXTS[command.strip()].format(f"upright({typst_string(plain)})")
    if token in _TEXTS:
        raise InputError(f"{token} takes plain words in braces.")
    if not token[1:].isalpha():
        raise InputError(f"'{token}' cannot stand in a formula. Put words in \\text{{…}}.")
    known = [name for name in (*_SYMBOLS, *_WORDS, *_COMMANDS, *_TEXTS) if name[1:].isalpha()]
    close = nearest(token, [name for name in known if name[1].isupper() == token[1].isupper()])
    raise InputError(f"The command {token} is not allowed." + f" Did you mean '{close}'?" * bool(close))


@lru_cache(maxsize=8192)
def latex_to_typst(latex: str) -> str:
    """Raises `InputError` for anything that TeX or Typst would not set as a formula."""
    translation = _Translation(latex)
    result = translation.run()
    if token := translation.take():
        raise InputError(f"There is a stray {token}.")
    return result

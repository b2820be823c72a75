"""Plain text without the Markdown, or the LaTeX headings, around it. A formula's own * and ** stay."""

import re

from ltigrade.files.decoding import is_fence
from ltigrade.files.texts.typography import PICTURE, table_row

_RULE_OF_A_TABLE = re.compile(r"\|?( *:?-+:? *\|)+( *:?-+:? *)?")
_LONGEST_LINE = 20_000
_UNWRAPPED = [
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        (r"!\[[^\]]{0,200}\]\([^)]*\)|<img\b[^<>]*>|\\includegraphics\b.*", PICTURE),
        (r"~~[^~]+~~", ""),
        (r"^([\s#>*+-]*?)(\*\*|__)(?=\w)([^*]{1,60}?[:)])\2", r"\1\3"),
        (r"(?<![^\s:])(\*{2,3}|__)(?=[^\s*])(.{1,2000}?)(?<=[^\s*])\1(?![^\s:.,;])", r"\2"),
        (r"^([\s#>+-]*)([*_`])(?=\w)([^*`]{1,60}?)\2(?=[\s:]|$)", r"\1\3"),
        (r"^\s*(?:\\noindent\s*)?\\(?:textbf|emph|texttt|paragraph|(?:sub)*section\*?)\{([^{}]*)\}", r"\1 "),
        (r"^\s*\\(?:begin|end)\{(?:enumerate|itemize|description)\}.*", ""),
        (r"^\s*\\item\s*\[([^\[\]]*)\]", r"\1 "),
        (r"(?<!\\)\\([*_+=.#-])", r"\1"),
        (r"^(\W*\w{1,3})\\\)", r"\1)"),
        (r"<sup>([^<]*)</sup>", r"^(\1)"),
        (r"<br ?/?>\s*$", ""),
    )
]


def without_markdown(text: str) -> str:
    lines: list[str] = []
    in_table = False
    for line in text.splitlines():
        if len(line) > _LONGEST_LINE:
            lines.append(line)
        elif "|" in line and _RULE_OF_A_TABLE.fullmatch(line.strip()):
            in_table = True
            lines[-1:] = map(_cells, lines[-1:])
        elif not is_fence(line):
            in_table = in_table and "|" in line
            lines.append(_cells(line) if in_table else _unwrapped(line))
    return "\n".join(lines)


def _cells(line: str) -> str:
    return table_row(_unwrapped(cell.strip()) for cell in line.strip().strip("|").split("|")).rstrip("\n")


def _unwrapped(line: str) -> str:
    for pattern, replacement in _UNWRAPPED:
        line = pattern.sub(replacement, line)
    return line

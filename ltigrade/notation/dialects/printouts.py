"""What python-control, SciPy, Julia, R, Maple, Mathematica, Word and calculators print."""

import re

from ltigrade.notation.dialects.text import closing, split

_HEADINGS = re.compile(
    r"""^<\w*(?:TransferFunction|LinearICSystem)\w*>:.* | ^(?:In|Out)puts\ \(\d+\):.* | ^TransferFunction\{.*
    | ^\s*\d+(?:\*\d+|-element)\ [A-Z]\w*\{.*:[ ]*$ | \Ajulia> | ^Sample\ Time:.*
    | ^Transfer\ function\ '.* | ^\ *y1:(?=\ *---) | @\([tk]\) | ^Sample\ time:.* | ^dt\ =\ \S+\Z""",
    re.VERBOSE | re.MULTILINE,
)
_ROW = r"(?:array\()?\[{1,2}([^\[\]]+)\]{1,2}\)?"
_COEFFICIENTS = re.compile(
    rf"\s*(?:\w+\s*=\s*)?(?:\w+\.)?(?:tf|TransferFunction(?:Continuous|Discrete)?|(?=\(array))"
    rf"\(\s*{_ROW}\s*,\s*{_ROW}(?:\s*,[^()]*)?\s*\)\s*|\s*num\w*\s*=\s*{_ROW}[,;\s]+den\w*\s*=\s*{_ROW};?\s*"
)
_SIZED = re.compile(r"\b(?:Matrix\(\d, *\d|Vector(?:\[\w+\])?\((?:\d(?=,)|(?=\[))),? *(?=\[)")


def polynomial(coefficients: list[str], variable: str) -> str:
    """From the highest power down."""
    return " + ".join(
        f"({c})*{variable}^{n}" for n, c in zip(range(len(coefficients))[::-1], coefficients, strict=True)
    )


def _transfer_function(text: str, variable: str | None) -> str:
    if not (match := _COEFFICIENTS.fullmatch(text)) or variable not in ("s", "z"):
        return text
    top, bottom = (polynomial(split(r"[,\s]+", side), variable) for side in filter(None, match.groups()))
    return f"({top})/({bottom})"


def _r(text: str) -> str:
    """A wide matrix comes in runs of columns, each with the numbers of its rows."""
    if match := re.fullmatch(r"\s*(?:\w+ *(?:<-|=) *)?c\(([^()]*,[^()]*)\)\s*", text):
        return f"[{match[1]}]"
    rows: dict[str, list[str]] = {}
    for number, entries in re.findall(r"(?m)^ *\[(\d+,?)\] +(.*)", text):
        rows.setdefault(number if number.endswith(",") else "", []).extend(entries.split())
    rest = re.sub(r"(?m)^ *\[\d+,?\] +[-+\d.ei ]*$|\[,\d+\]|^\$?(?:values|vectors) *$", "", text)
    return f"[{'; '.join(map(', '.join, rows.values()))}]" if rows and not rest.strip() else text


def _maple(text: str) -> str:
    """<<a, b>|<c, d>> lists columns, and Matrix(2, 2, …) says its size first."""
    if match := re.fullmatch(r"\s*(\w+\s*:?=\s*)?<\s*(<[^<>|]+>(?:\s*\|\s*<[^<>|]+>)+)\s*>[;:\s]*", text):
        columns = [split(",", column) for column in re.findall(r"<([^<>]+)>", match[2])]
        if len(set(map(len, columns))) == 1:
            return f"{match[1] or ''}[{'; '.join(map(', '.join, zip(*columns, strict=True)))}]"
    return (
        _SIZED.sub(lambda match: "Matrix(" if match[0].startswith("M") else "(", text)
        if "[[" in text or "Vector" in text
        else text
    )


def _word(text: str) -> str:
    """The equation editor's ■(a&b@c&d), in brackets or not."""
    while match := re.search(r"■\d?\(", text):
        if (end := closing(text, match.end() - 1)) < 0:
            break
        cells = text[match.end() : end].replace("&", ", ").replace("@", "; ")
        text = f"{text[: match.start()]}[{cells}]{text[end + 1 :]}"
    return text


def _model_table(text: str) -> str:
    """MATLAB heads the rows and columns of a model's matrices with its states, inputs and outputs."""
    if not re.search(r"(?m)^(?: *[xu]\d)+ *\n *[xy]\d ", text):
        return text
    bare = re.sub(
        r"(?m)^(?: *[xu]\d)+ *$|^ *[xy]\d |^\w+-time state-space model\.|^Model Properties", "", text
    )
    return re.sub(r"\n\s*\n", "\n", bare).strip()


def from_printout(text: str, variable: str | None, listing_values: bool) -> str:
    text = _model_table(text.strip() if text.lstrip().startswith(("x", "u")) else text)
    text = _transfer_function(_HEADINGS.sub("", text).strip("\n"), variable)
    text = _word(_maple(_r(text)))
    text = re.sub(
        r"poly1d(?=\()", "array", re.sub(r"\A\s*\{\{\w+\[[tkn]\] *->([^{}]+)\}\}\s*\Z", r"\1", text)
    )
    text = re.sub(r"(?<=\d)\*?im\b", "i", re.sub(r"(?<=\d)//(?=\d)", "/", text))  # Julia
    if re.fullmatch(r"\s*(?:\w+\s*=\s*)?\[(?:\s*\[[^\[\]]*\]){2,}\s*\]\s*", text):  # a calculator's rows
        text = re.sub(r"\]\s*\[", "], [", text)
    if listing_values:  # the solutions of an equation, as rules
        text = re.sub(r"\{\s*\\?\[?[A-Za-z]+\]?\s*(?:->|:)([^{}]+)\}", r"\1", text)
    return text

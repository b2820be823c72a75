"""Regional names, and what people write after an answer: units, ranges and regions of convergence."""

import re
from collections.abc import Iterator

from ltigrade.notation.read.setting import Setting

_FUNCTIONS = {
    "sen": "sin", "senh": "sinh", "sh": "sinh", "ch": "cosh", "th": "tanh", "tgh": "tanh", "arcsen": "asin",
    "sca": "step", "scalino": "step", "gradino": "step", "escal[oó]n": "step", "[eé]chelon": "step",
    "sprung": "step", "imp": "delta", "wurzel": "sqrt", "ra[ií]z": "sqrt", "racine": "sqrt",
}  # fmt: skip
_CLOCK = r"\s*([(\[])\s*([^()\[\]]+)[)\]]"
_INDEXED_DELTA = re.compile(rf"\\?delta_(?:\{{(-?\d)\}}|(-?\d)){_CLOCK}")
_INDEXED_STEP = re.compile(rf"(?<![A-Za-z\\])[uH]_?(?:\{{(-?[\d.]+)\}}|(-?\d+)){_CLOCK}")
_REPEATING = re.compile(r"(\d*)[.,](\d*)\\(?:overline|bar|dot)\{(\d{1,20})\}")
_SET_OFF = r"(?:[\s,;]{1,4}|(?=[(\[]))"
_UNITS = (
    r"s|secs?|seconds?|Sekunden?|segundos?|secondes?|secondi|steps|samples|rad/s(?:ec)?|1/s|m/s|m|V|volts?"
)
_UNIT = re.compile(rf"(?<=[\d)\]}}.])\s*[(\[]?(?P<unit>{_UNITS})[)\]]?\s*\.?\s*\Z")
_REGION = re.compile(
    rf"""{_SET_OFF}[(\[]?(?:(?:for|with|where|if|valid\ for)\s+)?
    (?:(?:ROC|RoC|RDC|Konvergenzbereich)\b[:=\s]*)?
    (?:[-\d./]+\s*<\s*)?(?:\\?Re\s*(?:\\?[({{\[]\s*[sp]\s*\\?[)}}\]]|[sp])|\\?\|z\\?\||abs\(z\)|\\sigma)
    \s*(?:>|\\gt)[^,;=<]{{1,40}}\Z""",
    re.VERBOSE,
)
_FOR = r"\b(?:pour|f(?:ü|ue)r|para|per|falls|si|se)\b(?: (?:tout|alle|todo|ogni)\b)?"
_FROM_THEN_ON = re.compile(
    r"(?<=[\s,;(])(-?[\d.]+) *(<=?|\\leq?\b) *([tkn])\b(?: *< *(?:\\infty|∞|inf|oo))?(?=\)?[\s.]*\Z)"
)
_TRAILING_LABEL = re.compile(r"([^=]+)=\s*(\\?[A-Za-z]+(?:_\{?\w+\}?)?(?:[(\[][tkszA][)\]])?)\s*\.?\s*\Z")


def _singularity(match: re.Match[str]) -> str:
    """δ₂(k) is δ(k - 2), and Italian courses number the step δ₋₁ and the ramp δ₋₂."""
    index, clock = int(match[1] or match[2]), match[4]
    if index >= 0:
        return f" delta({clock} - {index})"
    return f" step({clock})" + f"*({clock})" * (index == -2) if index >= -2 else match[0]


def _late_step(match: re.Match[str]) -> str:
    index = match[1] or match[2]
    return (
        f" step({match[4]})"
        if index == "-1"
        else match[0]
        if index[0] == "-"
        else f" step({match[4]} - {index})"
    )


def _repeating(match: re.Match[str]) -> str:
    whole, fixed, repeated = match.groups()
    top = int(whole + fixed + repeated) - int(whole + fixed or "0")
    return f"({top}/{'9' * len(repeated)}{'0' * len(fixed)})"


def from_customs(text: str, setting: Setting, units: bool = True) -> str:
    text = _REPEATING.sub(lambda match: _repeating(match) if len(match[0]) < 100 else match[0], text)
    for word, name in _FUNCTIONS.items():
        text = re.sub(
            rf"(?:(?<![A-Za-z])\\?|(?<=\b[tk])|(?<=\d[tk]))(?:{word}|{word.capitalize()})(?![A-Za-z]{{2}})(?![a-su-z])",
            name,
            text,
        )
    if setting.in_time:
        # The space before a name keeps it apart from an exponent, and must not part two entries.
        text = _INDEXED_DELTA.sub(lambda match: _singularity(match).replace(" ", "\0", 1), text)
        text = _INDEXED_STEP.sub(lambda match: _late_step(match).replace(" ", "\0", 1), text)
        text = re.sub(r"\bA(?=(?:sin|cos)\b)", "A*", text)
        text = re.sub(_FOR, "for", text)
        text = _FROM_THEN_ON.sub(lambda m: f"{m[3]} {'>' if m[2] == '<' else '>='} {m[1]}", text)
    if setting.in_frequency:
        text = _REGION.sub("", text)
    if label := _TRAILING_LABEL.fullmatch(text):
        text = f"{label[2]} = {label[1]}"
    unit = _UNIT.search(text) if units else None
    if (
        unit
        and not setting.in_frequency
        and not setting.polynomial
        and not setting.has_parameter(unit["unit"])
    ):
        is_clear = not setting.variable or (unit[0][0] in " [" and unit["unit"] not in ("s", "1/s"))
        text = text[: unit.start()] if is_clear else text
    return text


def other_meanings(text: str, setting: Setting) -> Iterator[str]:
    """The same text as someone with other customs may have meant it."""
    rewritings = [
        (r"(?<=[\d.]) *([eE]) *([-+]) *(?=\d)", r"\1\2"),  # 2.5 e-3
        (r"(?<![\d.,])(\d{1,3})(?:[, ](\d{3}))(?![\d])", r"\1\2"),  # 1,200
        (r"(?<=\d),(?=\d)", "."),
        (r"(\d*[.,]\d*)\((\d+)\)", r"\1\\overline{\2}"),  # 0.8(3)
        (r"(?<=\S) +\((?:[^()]|\([^()]*\))*\)(?=\s*(?:[,;\n]|\.?\s*\Z))", ""),  # a remark after a value
    ]
    if setting.listing == "values":
        rewritings += [
            (r"(?<=\S) *(?:\((\d)\)|\* ?(\d)|x ?(\d))(?=\s*(?:[,;\n]|and\b|\Z))", r":\1\2\3"),  # 2 (2), 2 ×2
            (r"(?<![\w.^/])([2-8]) ?\* ?\(?(-?[\d./]+)\)?", r"\2:\1"),  # 2 × (-1)
            (
                r"\[\s*\[([^\[\],]+)\]\s*,\s*\[(\d)\]\s*\]",
                r"\1:\2",
            ),  # Maxima's one value and its multiplicity
        ]
    if setting.in_time:
        rewritings += [
            (r"(_\{?\d\}?|\d)\(0\)", r"\1"),  # x₁(0) for the parameter x₁
            (r"(?<![A-Za-z\\])u_?\{?0\}?(?=\()", "delta"),
            (r"(?<![A-Za-z\\])u_?\{?1\}?(?=\()", "step"),
            (r"\\?delta_\{?1\}?(?=\(t)", "step"),
        ]
    found = (re.sub(pattern, replacement, text) for pattern, replacement in rewritings)
    return (other for other in dict.fromkeys(found) if other != text)

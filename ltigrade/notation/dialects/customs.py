"""Regional names and ways of writing numbers and lists."""

import re
from collections.abc import Iterator

from ltigrade.notation.read.setting import Setting

_FUNCTIONS = {
    "sen": "sin", "senh": "sinh", "sh": "sinh", "ch": "cosh", "th": "tanh", "tgh": "tanh", "arcsen": "asin",
    "scal?": "step", "scalino": "step", "gradino": "step", "escal[oó]n": "step", "[eé]chelon": "step",
    "sprung": "step", "imp": "delta", "wurzel": "sqrt", "ra[ií]z": "sqrt", "racine": "sqrt",
}  # fmt: skip
_WORD_START = r"(?:(?<![A-Za-z])\\?|(?<=\b[tk])|(?<=\d[tk]))"
_CLOCK = r"\s*[(\[]\s*(?P<clock>[tkn][^()\[\]]*)[)\]]"
_INDEXED_DELTA = re.compile(rf"\\?delta\0?(?:_\{{(-?\d)\}}|_(-?\d)|(-[12])){_CLOCK}")
_INDEXED_STEP = re.compile(rf"(?<![A-Za-z\\])[uH]_?(?:\{{(-?[\d.]+)\}}|(-?\d+)){_CLOCK}")
_OTHER_STEP = re.compile(rf"(?<![A-Za-z])\\?(?P<letter>Gamma|mu|us|Y|h)\0?{_CLOCK}(?! *=)")
_REPEATING = re.compile(
    r"(\d{0,20})[.,](\d{0,20}?)(?:\\(?:overline|bar)(?:\{(\d{1,20})\}|(\d))"
    r"|((?:\\dot\{\d\}\d{0,20}){1,2})|(\d{1,6}?)\6{2,20}(?:\.\.\.|\\l?dots))"
)
_TRAILING_LABEL = re.compile(r"([^=<>]+)=\s*(\\?[A-Za-z]+(?:_\{?\w+\}?)?(?:[(\[][tkszA][)\]])?)\s*\.?\s*\Z")
_ENDS_VALUE = r"(?=\s*(?:[,;\n]|and\b|\.?\s*\Z))"
_IN_LISTS = [
    (r"(?<=[^\s,;]) +(?:und|et|y|ed?(?= +\\?[a-z]+\0?_?\{?\d\}? *=))[, ] *(?=[^\s=])", ", "),
    (r"plus or minus|\(\+/-\)", "±"),
    (r"(?m)^ *\* +", ""),  # a bullet
    (
        r"(?i) *\((?:all |both |two )?"
        r"(?:distinct|real|simple|(?:a )?(?:complex )?conjugates?(?: pair)?|,| |and)+\)",
        "",
    ),
]


def _singularity(match: re.Match[str]) -> str:
    """δ₂(k) is δ(k - 2), and Italian courses number the step δ₋₁ and the ramp δ₋₂."""
    index, clock = int(match[1] or match[2] or match[3]), match["clock"]
    if index >= 0:
        return f"\0delta({clock} - {index})"
    return f"\0step({clock})" + f"*({clock})" * (index == -2) if index >= -2 else match[0]


def _late_step(match: re.Match[str]) -> str:
    index, clock = match[1] or match[2], match["clock"]
    return (
        f"\0step({clock})" if index == "-1" else match[0] if index[0] == "-" else f"\0step({clock} - {index})"
    )


def _repeating(match: re.Match[str]) -> str:
    whole, fixed, repeated = match[1], match[2], re.sub(r"\D", "", "".join(filter(None, match.groups()[2:])))
    top = int(whole + fixed + repeated) - int(whole + fixed or "0")
    return f"({top}/{'9' * len(repeated)}{'0' * len(fixed)})"


def from_customs(text: str, setting: Setting) -> str:
    text = _REPEATING.sub(_repeating, text)
    for word, name in _FUNCTIONS.items():
        text = re.sub(rf"{_WORD_START}(?:{word}|{word.capitalize()})(?![A-Za-z]{{2}}|[a-su-z])", name, text)
    if setting.listing:
        for pattern, replacement in _IN_LISTS:
            text = re.sub(pattern, replacement, text)
    text = re.sub(
        r"(?<=\d) ?[xX] ?(?=10\^)" if setting.listing else r"(?<=\d)(?: [xX] (?=[\d(])|[xX](?=10\^))",
        "*",
        text,
    )
    if setting.in_time:
        text = _INDEXED_STEP.sub(_late_step, _INDEXED_DELTA.sub(_singularity, text))
        text = re.sub(r"(?<![A-Za-z\\])u_\{([kn] ?- ?\d+)\}", "\0step(\\1)", text)
        text = re.sub(r"\bA(?=(?:sin|cos)\b)", "A*", text)
    if setting.in_time and setting.parameters is not None:
        text = _OTHER_STEP.sub(
            lambda m: m[0] if setting.has_parameter(m["letter"]) else f"\0step({m['clock']})", text
        )
    if setting.has_parameter("x_0"):
        text = text.replace("x(0)", "x_0")
    label = _TRAILING_LABEL.fullmatch(text)
    return f"{label[2]} = {label[1]}" if label else text


def other_meanings(text: str, setting: Setting) -> Iterator[str]:
    """The same text as someone with other customs may have meant it."""
    rewritings = [
        (
            r"(?<=[\d.]) *(?:[eE]{1,2}|\* ?10(?=-)) *\^?[({]? *([-+]?) *(\d+)[)}]?(?![\w.])",
            r"e\1\2",
        ),  # 2.5 e-3
        (r"(?<=\d),(?=\d)", "."),
        (r"(?<=\S) e,(?=[^=,]{1,12}=)", ","),  # Italian "and", before the next label
        (r"(?<=\d)\.10\^", "*10^"),
        (r"(?<![\d.,])(\d{1,3})[, ](\d{3})(?!\d)", r"\1\2"),  # 1,200
        (r"(?<![\d.,])([1-9]\d{0,2})\.(\d{3})(?:,(\d+))?(?!\d)", r"\1\2.\g<3>0"),  # 12.500,00
        (r"(\d*[.,]\d*)\((\d+)\)", r"\1\\overline{\2}"),  # 0.8(3)
        (rf"(?<=\S) +(?:\((?:[^()]|\([^()]*\))*\)|\[?A\]?){_ENDS_VALUE}", ""),  # a remark, or amperes
    ]
    if setting.listing == "values":
        rewritings += [
            (rf"(?<=\S) *(?:\^?[(\[](\d)[)\]]|x ?(\d)){_ENDS_VALUE}", r":\1\2"),  # 2 (2), 2 ×2
            (r"(?<![\w.^/])([2-8]) ?x ?\(?(-?[\d./]+)\)?", r"\2:\1"),  # 2 × (-1)
            (r"\[\s*\[([^\[\],]+)\]\s*,\s*\[(\d)\]\s*\]", r"\1:\2"),  # Maxima's one value and its count
            (r"[(\[]([^()\[\],]+), *(\d)[)\]]", r"\1:\2"),  # pairs of a value and its count
            (r"(?<=\S) (?:e|/) (?=\S)", ", "),
            (r"(?m)^ *\d[.)] +", ""),  # numbered lines
            (r"\+ +-", "±"),
        ]
    if setting.in_time:
        rewritings += [
            (r"(_\{?\d\}?|\d)\(0\)", r"\1"),  # x₁(0) for the parameter x₁
            (r"(?<![A-Za-z\\])u_?\{?0\}?(?=\()", "delta"),
            (r"(?<![A-Za-z\\])u_?\{?1\}?(?=\()|\\?delta_\{?1\}?(?=\(t)", "step"),
        ]
    found = (re.sub(pattern, replacement, text) for pattern, replacement in rewritings)
    return (other for other in dict.fromkeys(found) if other != text)

"""What people write after an answer, or after each entry: ranges, units and regions of convergence."""

import re

from ltigrade.notation.read.setting import Setting

_FOR = (
    r"(?:(?:valid )?for|with|where|if|pour|f(?:ü|ue)r|para|per|falls|si|se|\\forall\0?)"
    r"(?: (?:all|tout|alle|todo|ogni))?"
)
_LEAD = rf"(?:[\s,;]{{1,4}}|(?=[(\[]))[(\[]?(?:{_FOR} ?)?"
_END = r"(?=[ .]*(?:[,;\n]|\Z))"
_AT_LEAST, _AT_MOST = r">=|\\geq?(?:slant)?\0?", r"<=|\\leq?(?:slant)?\0?"
_INFINITY = r"\+?(?:\\infty|∞|inf|oo)"
_RANGE = re.compile(
    rf"{_LEAD}(?:[tkn] *(?:{_AT_LEAST}|(?P<above>>)) *(?P<first>-?[\d.]+)(?: s)?"
    rf"|(?P<second>-?[\d.]+) *(?:{_AT_MOST}|(?P<below><)) *[tkn](?: *< *{_INFINITY})?"
    rf"|[tkn] *(?:\\in\0?|in) *\[(?P<third>-?[\d.]+), *{_INFINITY}[)\[]|t in (?:s|seconds))[)\]]?"
    rf"(?: *\(0 (?:otherwise|else|before)\))?{_END}"
)
_REGION = re.compile(
    rf"""{_LEAD.replace(" ", "[ ]")}(?:(?:ROC|RoC|RDC|Konvergenzbereich)\b[:=\s]{{0,3}})?(?:[-\d./]+\s*<\s*)?
    (?:(?:\\?Re\s*(?:\\?[({{\[]\s*[sp]\s*\\?[)}}\]]|[sp])|\\?\|z\\?\||abs\(z\)|\\sigma|s)\s*(?:>|\\gt)[^,;=<]{{1,40}}
    |[sz]\s*(?:≠|!=|\\neq?)[-\d.,/ ]{{1,40}}\)?)\Z""",
    re.VERBOSE,
)
_TIMES = r"s|secs?|seconds?|Sekunden?|segundos?|secondes?|secondi|steps|samples"
_RATES = r"rad/s(?:ec)?|/s|1/s|s\^\(?\{?-1\}?\)?"
_OTHERS = r"m(?:/s(?:\^\{?2\}?)?)?|cm|met(?:er|re)s?|V|volts?|amps?|amperes?|N|°C|/s"


def _is_idle(match: re.Match[str], setting: Setting) -> bool:
    """Whether a range leaves out no time from the start on."""
    bound = match["first"] or match["second"] or match["third"]
    try:
        skips = setting.variable == "k" and bool(match["above"] or match["below"])
        return bound is None or float(bound) + skips <= setting.start
    except ValueError:
        return False


def without_tails(text: str, setting: Setting) -> str:
    """No unit with a prefix of time is dropped: 5 ms is not 5."""
    if setting.in_frequency:
        return _REGION.sub("", text)
    if setting.in_time:
        text = _RANGE.sub(lambda match: "" if _is_idle(match, setting) else match[0], text)
        units = rf"(?<=\S) +[(\[]?(?P<unit>{_OTHERS}|(?<=\d )s)[)\]]?{_END}"
    else:
        known = f"{_RATES}|{_OTHERS}" if setting.listing else f"{_TIMES}|{_RATES}|{_OTHERS}"
        units = rf"(?<=[\d)\]}}.ij]) *[(\[]?(?P<unit>{known})[)\]]?{_END}"
    if setting.polynomial or setting.listing == "vectors":
        return text
    return re.sub(units, lambda match: match[0] if setting.has_parameter(match["unit"]) else "", text)

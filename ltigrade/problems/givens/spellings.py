"""A given as textbooks write it, made into text that the reader takes as it was meant, or else refused."""

import re
from collections.abc import Collection

from ltigrade.algebra.limits import MAX_DIALECT
from ltigrade.errors import Unreadable
from ltigrade.notation.read.setting import Setting
from ltigrade.problems.givens.given import TIMED_KINDS, Given
from ltigrade.problems.givens.letters import (
    called_at_a_time,
    frequency_letter,
    holds_letter,
    only_letter,
    renamed,
)

NAMED_INPUTS = {
    kind + word: formula
    for word, formula in {"step": "1", "impulse": "delta({clock})", "ramp": "{clock}"}.items()
    for kind in ("", "unit ")
}
# An identity of no stated size. It is read as 1×1, which a weight takes for a multiple of any.
IDENTITY = re.compile(r"(?<![_/])(?:[I𝐈𝐼𝕀](?:_\{?[nm]\}?|d)?|eye\([nm]\)|[Ii]dentity)(?![\w(])")
_DIALECT = re.compile(r"[<>=≤≥_₀-₉]|cases|iecewise|A(?:sin|cos)|se[nh]|sca|[sc]h")
_SECONDS = re.compile(r"(?:\w+ *=)?\s*(-?[\d./]+(?:e-?\d+)?) ?\[?([mµμu])?s(?:ec(?:onds?)?)?\]?\s*")
_STEPS = ("sigma", "theta", "epsilon", "H", "U")
_SIGNALS = ("f", "h", "r", "x", "y")  # another letter before (t - 1) is a factor
_OTHER_ARGUMENTS = ("lambda", "s", "z", "y", "X")  # of a function, in place of x
_IN_S_OR_Z = "Write it as a formula in s or z, such as (s + 3)/(s^2 + 3s + 2)."
_AT_THE_START = {
    r"(?<![A-Za-z])[xyzvqθω](?:_?\{?\d\}?)?'?\(0\)(?![^=:]*[=:])": (
        "A name such as x(0) has no value here. For a parameter, write x_0."
    )
}
_FROM_ZERO = "A list holds every value from k = 0 on. For another start, use impulses: 2*delta(k - 1)."
# What would be misread, since the reader drops labels and multiplies letters: each pattern with its cure,
# by the name of a given or else its kind.
_LOOKALIKES = {
    "Ts": {
        r"[\d ][kM]?Hz\b|\A\s*(?:[fF]_?\{?s\}?|f|(?:[wω]|\\?omega)(?:_?\{?s\}?)?)\s*=": (
            "It is the sampling period, not the rate. For 10 Hz, write 0.1."
        )
    },
    "roots": {
        r"(?<![A-Za-z])(?:[ζξωwτ]|zeta|xi|omega|tau|[tT]_?[sr]|M_?p)(?:_?\{?[nd0]\}?)?\s*=": (
            "Give the poles themselves, or a polynomial such as s^2 + 2*zeta*wn*s + wn^2."
        )
    },
    "weight": {
        r"(?<![A-Za-z])[xu](?:_?\{?\d\}?)?(?:\^|\*\*|²)": (
            "Give the matrix of the quadratic form, such as diag(1, 2) for x1^2 + 2*x2^2."
        )
    },
    "fractions": {
        r"\b(?:tf|zpk|ss) *\(": _IN_S_OR_Z,
        r"\A[^sz]*(?:[ij][ *]?(?:[wω]|\\?omega)|q\^[{(]?-)[^sz]*\Z": _IN_S_OR_Z,
        r"(?<![A-Za-z])[A-Z](?:_?\{?\w\}?)?\([sz]\)(?![^=]*=)": (
            "A name such as C(s) has no value here. Write its formula out, or put in a * for a product."
        ),
        r"\A(?: *[A-Z](?:\([sz]\))?(?:\^[{(]?-|⁻)|[^=]*U(?:\([sz]\))?(?: ?/ ?|\}\{)Y)[^=]*=": (
            "Its label names the inverse. Give the output over the input."
        ),
        r"\(1 ?[-+−] ?[\d.]*z ?[-−] ?\d": (
            "z-1 could be z^-1 or z less 1. Write the power with ^, or collect the terms."
        ),
        r"\A *\w+\(z\) *=[^=]*(?<![A-Za-z_{])s(?![A-Za-z])": (
            "Its label is in z, and its formula in s. Change one of the two."
        ),
    },
    "square": {
        r"\A *[A-Z] *(?:\^[{(]?(?:[-−]1|T)[})]?|⁻¹|ᵀ) *=": (
            "Its label names the inverse or the transpose. Give the matrix itself."
        )
    },
    "vector": _AT_THE_START,
    "initial_values": _AT_THE_START,
    "function": {
        r"(?<![A-Za-z])x\d": "A digit after x could be an index or a power. The variable is x alone."
    },
    "sequences": {
        r"\A\s*[\[{].*(?:\\(?:underline|underset|mathbf|boxed)|[\]}] *, *[kn] *=)": _FROM_ZERO,
        r"\A\s*[\[{].*, *\[-?[\d.]+\] *[,\]}]": _FROM_ZERO,
    },
}


def _refuse_lookalike(given: Given, text: str) -> None:
    for pattern, cure in (_LOOKALIKES.get(given.name) or _LOOKALIKES.get(given.kind, {})).items():
        if re.search(pattern, text[:MAX_DIALECT]):
            raise Unreadable(cure)
    steps = re.findall(r"[(\[](-?\d{1,4})[)\]] *=", text) if given.kind == "sequences" else []
    if len(steps) > 1 and list(map(int, steps)) != list(range(len(steps))):
        raise Unreadable(_FROM_ZERO)


def _translated(text: str, discrete: bool) -> str:
    """Cases and regional names. They load only for the givens that need them."""
    from ltigrade.notation.dialects.customs import from_customs
    from ltigrade.notation.dialects.piecewise import from_cases
    from ltigrade.notation.dialects.text import plain

    formula = from_cases(before := plain(text), discrete, None)
    changed = from_customs(formula, Setting("t", parameters=None))
    return text if changed == before else changed


def with_steps(text: str, names: Collection[str] = ()) -> str:
    """The reader would take σ(t) for a parameter times t."""
    for letter, is_delayed in reversed([*called_at_a_time(text, names)]):
        if letter.text in _STEPS:
            text = f"{text[: letter.at]} step{text[letter.end :]}"
        elif letter.text in _SIGNALS or not is_delayed:
            raise Unreadable(
                "A name such as r(t) has no value here. Write its formula out, or put in a * for a product."
            )
    return text


def respelled(given: Given, text: str, discrete: bool) -> str:
    """Cases, other letters for the variable, a unit of time, a polynomial's `= 0` and the like."""
    _refuse_lookalike(given, text)
    frequency = "z" if discrete else "s"
    if given.name == "x0":  # the reader sorts entries by labels such as x2
        return re.sub(r"(?<=[\d₁-₈}])\(0\)(?= *=)", "   ", text)
    if given.kind in TIMED_KINDS and _DIALECT.search(text) and len(text) <= MAX_DIALECT:
        text = _translated(text, discrete)
    if given.kind in ("signals", "sequences") and len(text) <= MAX_DIALECT:
        return with_steps(text)
    if given.kind == "weight" and not re.search(r"[\[,;&]", text):
        return IDENTITY.sub(" eye(1)", text)
    if given.kind == "function" and (letter := only_letter(text)) in _OTHER_ARGUMENTS:
        return renamed(text, [letter], "x")
    if given.name in ("Ts", "t0", "at") and (timed := _SECONDS.fullmatch(text)):
        return f"{timed[1]}/{1000 if timed[2] == 'm' else 10**6}" if timed[2] else timed[1]
    if given.kind == "roots" and re.search(r"(?:λ|lambda) ?(?:\^|\*\*|[²³⁴])", text):
        text = renamed(text, ["lambda"], frequency)
    if given.kind == "roots" or given.also_in:
        text = re.sub(r"\A([^=]*[-+^][^=]*)= *0 *\Z", r"\1", text)
    if given.kind == "fractions" and not frequency_letter(text):
        text = renamed(text, given.also_in, frequency)
        if "/" in text and not frequency_letter(text) and not holds_letter(text, "z"):
            return renamed(text, "S", "s") if holds_letter(text, "S") else renamed(text, "Z", "z")
    return text

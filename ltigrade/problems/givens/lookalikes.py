"""Givens that the reader would take for something else, because it drops labels and multiplies letters."""

import re

from ltigrade.algebra.limits import MAX_DIALECT
from ltigrade.errors import Unreadable
from ltigrade.problems.givens.given import Given

_IN_S_OR_Z = "Write it as a formula in s or z, such as (s + 3)/(s^2 + 3s + 2)."
_FROM_ZERO = "A list holds every value from k = 0 on. For another start, use impulses: 2*delta(k - 1)."
# By the name of a given, or else its kind: each pattern with its cure.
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
        r"\A *\w+\(z\) *=[^=]*(?<![A-Za-z_{])s(?![A-Za-z])": (
            "Its label is in z, and its formula in s. Change one of the two."
        ),
    },
    "signals": {
        r"(?<![A-Za-z\\_])[fgrvwxy]\([tkn]\)(?![^=]*=)": (
            "A name such as r(t) has no value here. Write its formula out, or put in a * for a product."
        ),
        r"\A[^tkn]*/ *\(?s(?![A-Za-z_])[^tkn]*\Z": "Give the input in time, not as its transform.",
    },
    "sequences": {
        r"\A\s*[\[{].*(?:\\(?:underline|underset|mathbf|boxed)|[\]}] *, *[kn] *=)": _FROM_ZERO,
        r"\A\s*[\[{].*, *\[-?[\d.]+\] *[,\]}]": _FROM_ZERO,
    },
}


def refuse_lookalike(given: Given, text: str) -> None:
    for pattern, cure in (_LOOKALIKES.get(given.name) or _LOOKALIKES.get(given.kind, {})).items():
        if re.search(pattern, text[:MAX_DIALECT]):
            raise Unreadable(cure)
    steps = re.findall(r"[(\[](-?\d{1,4})[)\]] *=", text) if given.kind == "sequences" else []
    if len(steps) > 1 and list(map(int, steps)) != list(range(len(steps))):
        raise Unreadable(_FROM_ZERO)

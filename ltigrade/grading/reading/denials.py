"""Answers that say that what is asked for does not exist."""

import re

from ltigrade.algebra.limits import MAX_DIALECT
from ltigrade.grading.reading.words import plain_text

_NOT = r"(?:not|non|isn t|is not|nicht|no|no es|n est pas|pas|non è)"
_WORDINGS = {
    "no solution": (
        r"(?:(?:there )?(?:exists?|are) )?no (?:such )?(?:solutions?|sol|x)(?: exists?| at all)?"
        r"|(?:a )?solutions? do(?:es)?(?:n t| not) exist|inconsistent|incompatible|unsolvable|insoluble"
        rf"|{_NOT} ?(?:solvable|consistent|lösbar)|can ?(?:not|t) be solved|empty set|contradiction|unlösbar"
        r"|(?:es gibt )?keine lösung|(?:sin|no hay|no tiene|no existe) soluci[oó]n|(?:pas de|aucune) solution"
        r"|nessuna soluzione|non ha soluzion[ei]"
    ),
    "not invertible": (
        rf"{_NOT} ?(?:invert[ia]ble|invertierbar|inversible|invertibile|regular)|uninvertible"
        r"|singul(?:ar|är|i[eè]re?)|singolare|no inverse(?: exists)?|can ?(?:not|t) be inverted"
        r"|(?:an )?inverse do(?:es)?(?:n t| not) exist"
        r"|do(?:es)?(?:n t| not) have an inverse|keine inverse|no (?:tiene|existe) inversa|pas d inverse"
    ),
    "not diagonalizable": (
        rf"(?:{_NOT}|un) ?diagonal(?:i[sz]able|isierbar|izzabile|able)|can ?(?:not|t) be diagonali[sz]ed"
        r"|defective|no (?:such )?(?:diagonali[sz]ation|[tpj])(?: exists)?"
    ),
}
_ANY = (
    r"no solutions?|none|do(?:es)?(?:n t| not) exist|dne|impossible|impossibile|imposible|not possible"
    r"|undefined|non ?existent|existiert nicht|no existe|n existe pas|non esiste|emptyset|varnothing|∄"
)
_SUBJECT = (
    r"(?:(?:the|this|die|das|la|el|le|il) )?(?:(?:a|it|there|matrix|matrix a|system|equations|inverse"
    r"|solution|a 1|sistema|système|matriz|matrice|x|t|j|answer) )?"
    r"(?:(?:is|are|s|has|have|ist|es|est|è) )?"
)
_BETWEEN = re.compile(
    r"[,;:.()\n=⇒]|->|\\implies|\\Rightarrow"
    r"|\b(?:because|since|as|so|hence|thus|therefore|da|weil|porque|car|perché)\b"
)
_HEDGE = re.compile(r"\b(?:or|if|unless|except|maybe|but|infinite|infinitely|many|false|over)\b|\?")


def is_denial(text: str, denial: str) -> bool:
    """Whether it says so, with or without a reason, and with no reservation."""
    if len(text) > MAX_DIALECT:
        return False
    plain = plain_text(text.replace("∅", "none")).lower()
    wording = re.compile(
        rf"{_SUBJECT}(?:{_WORDINGS.get(denial, re.escape(denial))}|{_ANY})(?: matrix| system)?"
    )
    clauses = (" ".join(re.findall(r"[\w∄]+", clause)) for clause in _BETWEEN.split(plain))
    return not _HEDGE.search(plain) and any(map(wording.fullmatch, clauses))

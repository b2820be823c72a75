"""Blanking what typesetting and programs put around a formula. Every character keeps its place."""

import re

from ltigrade.notation.read.cleaning.characters import NOTHING
from ltigrade.notation.read.cleaning.multiplicities import with_counts

# Patterns that most answers never meet stay text, which `re` compiles on first use.
_FONTS = (
    "mathrm|mathit|mathbf|mathsf|mathbb|mathbbm|mathds|mathtt|mathcal|boldsymbol|bm|text|textrm|textit|textbf"
    "|mbox|operatorname\\*?"
)
_WORD_IN_FONT = rf"(\\(?:{_FONTS})\s*\{{)([A-Za-z0-9 ,.:()]*)\}}"
_TYPESETTING = rf"""(?x)\\(?:(?P<keep>\\(?:\[[\d.-]+[a-z][a-z]\])?|\[[A-Z][A-Za-z]+\])
    | (?P<space>[,;:> ]|q?quad|enspace|thinspace|space|hfill|(?:[hv]?phantom|hspace\*?)\{{[^{{}}]*\}})
    | ifx\\endpmatrix\\undefined(?:\\pmatrix\{{|\}})\\else | fi\b
    | noalign\{{[^{{}}]*\}} | displaylines
    | m?(?:left|right)\. | [!()\[\]]
    | (?:begin|end)\{{(?:equation|displaymath|math|align|aligned|gather)\*?\}}
    | (?:m?left|m?right|[bB]igg?[lrm]?|(?:display|text|script)style|limits|nonumber|boxed|rm|it|bf|hline
         |vec|hat|tilde|underline|mathord|mathop|ensuremath|{_FONTS})(?![A-Za-z]))"""
_PRINTOUT = r"""(?mx)\A\s*(?:>>>?|\(%[oi]\d+\)|(?:Out|In\ ?)\[\d+\](?://\w+)?\ ?:?[=:])
    | \(sym(?:\ \d+[x*]\d+\ matrix)?\) | (?:Diagonal|Permutation)\ Matrix | ,\s*dtype=[\w.]+
    | (?<==)[ ]*[1-8][x*][1-8](?:\ complex)?[ ]*(?=\n\s*[-\d].*\d\.\d{4})
    | \A\s*(?:Pure)?Poly(?=\() | ,\ \w+,\ domain='[^']*'(?=\)\s*\Z)
    | ^[ ]*\d+[x*]\d+\ (?:complex\ )?(?:double|sym)(?:\ matrix|\ array)?[ ]*$
    | (?:Continuous|Discrete)-time\ (?:transfer\ function(?:\ model)?|zero/pole/gain\ model|model)\.?
    | ^Sample\ time:.* | ^dt\ =\ [\w.]+ | ^Model\ Properties | //\s*MatrixForm
    | \b(?:np|sp|numpy|sympy|scipy|sym|smp|math|cmath|mp|mpmath)\.(?:linalg\.|special\.)?(?=[A-Za-z])
    | %(?=e|i|pi) | (?<=[\d.])`[\d.]* | \A\s*`{1,3} | `{1,3}\s*\Z | \$ | (?<=[\d\s])rad\b
    | \.\.\.[ ]*\r?\n"""
# Most answers have none of these, and skip the search for each. `re` scans several times as fast for a
# pattern whose branches all start with a plain character.
_MAY_BE_PRINTOUT = re.compile(r">|%|`|\$|\n|Out|In|sym|Matrix[F\s]|dtype|Poly|\.(?<=[a-z]\.)[A-Za-z]|rad")
_EQUATION = re.compile(r"\s*Eq\([^,]*(,).*(\))\s*", re.DOTALL)
_JOINT_LABEL = r"(?<![\w\\])(\\?[A-Za-z]+)\0*_?\d(?:, *(?:\1\0*_?)?\d)+ *="
_NUMBERED_LABEL = re.compile(r"[\s\0]*(\\?[A-Za-z]+)\0*_?\{?\d")


def _blank(match: re.Match[str]) -> str:
    if match.lastgroup == "keep":
        return match[0]
    return (" " if match.lastgroup == "space" else NOTHING) * len(match[0])


def undecorate(text: str, listing_values: bool) -> str:
    if "\\" in text:
        text = re.sub(_WORD_IN_FONT, lambda match: NOTHING * len(match[1]) + match[2] + NOTHING, text)
        text = re.sub(_TYPESETTING, _blank, text)
    if _MAY_BE_PRINTOUT.search(text):
        text = re.sub(_PRINTOUT, _blank, text)
    if equation := _EQUATION.fullmatch(text):  # SymPy's Eq(x(t), …)
        left, right = text[: equation.start(1)], text[equation.end(1) : equation.start(2)]
        text = f"{left.replace('Eq(', NOTHING * 3, 1)}={right}".ljust(len(text), NOTHING)
    if listing_values:  # the commas of `λ1,2 =` and `λ1, λ2 =` part no values
        text = re.sub(_JOINT_LABEL, lambda match: re.sub("[, ]", NOTHING, match[0]), text)
    if label := _NUMBERED_LABEL.match(text):  # in `x1 = 2 x2 = 3`, a space stands for a comma
        again = rf"(?<=[\w)\]}}])(?<!and)(?<!or) (?=[ \0]*{re.escape(label[1])}\0*_?\{{?\d\}}?(?:\(.\))? *=)"
        text = re.sub(again, ",", text)
    if not listing_values:
        return text
    return with_counts(text.replace("-/+", "+/-").replace("-+", "+-"))

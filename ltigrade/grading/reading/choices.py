"""Answers that are one of a few words, in English, German, Spanish, French or Italian."""

import re
import unicodedata

from ltigrade.errors import Unreadable
from ltigrade.grading.fields import Field
from ltigrade.grading.reading.words import plain_text, words_of

# The first word of a line is the one that choices and synonyms use.
_WORDS = """
yes y true ja si oui wahr verdadero vrai vero
no n false nein non falsch falso faux
not nicht isnt
stable stabil estable stabile stability stabilitat estabilidad stabilite stabilita
unstable instable instabil inestable instabile unstabil instability
asymptotically asymptotic asymptotisch asintoticamente asymptotiquement asymp asympt asym asymptoticaly
exponentially exponential exponentiell exponencialmente exponentiellement esponenzialmente
marginally marginal marginalmente marginalement
critically critical kritisch criticamente
neutrally neutral
simply semplicemente simplemente simplement
lyapunov liapunov ljapunov ljapunow liapounov lyapunovstabil
globally global globalmente globalement
locally local lokal localmente localement
only nur solo seulement
but aber pero mais ma
decays decay decaying abklingend decae decrece decroit decade
decays converges convergent konvergiert converge convergente
grows grow growing aufklingend wachst crece croit cresce diverges divergent divergiert diverge divergente
bounded beschrankt acotado acotada borne bornee limitato limitata
unbounded unbeschrankt illimitato
"""
_ENGLISH = {word: line.split()[0] for line in _WORDS.strip().splitlines() for word in line.split()}
_PHRASES = {"grenzstabil": "marginally stable", "i s l": "lyapunov", "isl": "lyapunov", "klingt ab": "decays"}
_FILLER = frozenset(
    """answer the a an system mode function origin equilibrium f it s is in sense of internally so hence
    antwort das der die ist im sinne von el la sistema es en sentido de
    le systeme est il e au sens nel senso di modo continuous stetig""".split()  # noqa: SIM905
)
_REASON = re.compile(
    r"[,;:(\n]|\.\s| - |->|=>"
    r"|\b(?:because|since|as|for|weil|da|denn|porque|pues|ya que|car|parce|puisque|perche|poiche)\b"
)
_HEDGE = re.compile(r"\?|^\W*(?:but|or|not|unless|if|maybe|aber|oder|nicht|pero|o|mais|ou|ma|oppure)\b")


def _unaccented(text: str) -> str:
    return "".join(c for c in unicodedata.normalize("NFD", text) if not unicodedata.combining(c)).lower()


def _meaning(text: str) -> tuple[str, ...]:
    """Its words in English. Their order counts only beside a `not`."""
    phrase = words_of(text)
    for typed, english in _PHRASES.items():
        phrase = re.sub(rf"\b{typed}\b", english, phrase)
    words = [_ENGLISH.get(word, word) for word in phrase.split() if word not in _FILLER]
    if len(words) > 1:  # no estable, non stabile
        words = ["not" if word == "no" else word for word in words]
    return tuple(words if "not" in words else sorted(words))


def read_choice(text: str, field: Field) -> str:
    """A reason may follow the choice, so long as it does not take it back."""
    known = {_meaning(word): choice for word, choice in field.synonyms.items()}
    known |= {_meaning(choice): choice for choice in field.choices}
    typed = _unaccented(plain_text(text))
    if "?" not in typed and (whole := known.get(_meaning(typed))):
        return whole
    for mark in list(_REASON.finditer(typed))[:4]:
        head, reason = known.get(_meaning(typed[: mark.start()])), typed[mark.end() :]
        denies = known.get(_meaning(_REASON.split(reason)[0]), head) != head
        if head and "?" not in typed and not denies and not _HEDGE.search(reason):
            return head
    # "stable" alone may be either of two choices.
    word = " ".join(_meaning(_REASON.split(typed)[0]))
    holding = tuple(choice for choice in field.choices if word in choice.split())
    if len(holding) > 1:
        raise Unreadable(f"'{word}' could mean {' or '.join(holding)}. Write the one you mean.", 0, holding)
    raise Unreadable(f"Answer with one of: {', '.join(field.choices)}.", 0)

"""Answers that are one of a few words, in English, German, Spanish, French or Italian."""

import re
import unicodedata
from collections.abc import Mapping
from itertools import islice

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
completely fully totally vollstandig voll completamente totalmente completement entierement
controllable controlable steuerbar regelbar commandable gouvernable controllabile controllability
uncontrollable unsteuerbar incontrolable incontrollabile noncontrollable
reachable erreichbar alcanzable atteignable accessible raggiungibile
observable beobachtbar osservabile observability
unobservable unbeobachtbar inobservable inosservabile nonobservable
stabilizable stabilisable stabilisierbar estabilizable stabilizzabile
unstabilizable unstabilisable
detectable detektierbar entdeckbar rivelabile rilevabile
stable stabiler stabiles stabilen attracting attractive inward attractif attrattivo atractor anziehender
unstable instabiler instabiles instabilen repelling outward repulsive repulsif repulsivo repulsor abstossender
node nodal knoten knotenpunkt nodo nudo noeud nœud
focus spiral spiralling spiraling spirale espiral fokus strudel strudelpunkt foco foyer fuoco
saddle saddlepoint sattel sattelpunkt silla ensilladura selle col sella
center centre centro zentrum wirbel wirbelpunkt vortex
star stern estrella estelar etoile stella
sink senke sumidero pozo puits pozzo
source quelle fuente sorgente
degenerate degenerated defective deficient entarteter entartet degenerado degenere
improper uneigentlicher impropio impropre improprio
proper eigentlicher propio propre proprio
shear scherung cizalla cisaillement taglio
"""
_ENGLISH = {word: line.split()[0] for line in _WORDS.strip().splitlines() for word in line.split()}
_AT_REST = (
    r"(?:(?:of|von|aus|de|d|di) )?(?:(?:points?|puntos|punti) (?:d|de|di) )?"
    r"(?:equilibr\w+(?: points)?|(?:fixed|critical) points?|ruhelagen|gleichgewicht\w+|fixpunkten)"
)
_PHRASES = {
    "grenzstabil|limite de (?:la )?stabilite": "marginally stable", "i s l|isl": "lyapunov",
    "sisl": "stable lyapunov", "^g?as$": "asymptotically stable", "as+ym[a-z]+ly": "asymptotically",
    "(?:pair )?a [bc](?= is)|pair a [bc]|pair|state(?= (?:un)?(?:contr|obs))": "",
    "(?:counter ?|anti ?)?clockwise|hyperbolic(?= saddle)": "",
    "klingt ab": "decays", "isn t": "not", "ebsb": "bibo", "^yes (?=.*stab)|^only (?=marg)": "",
    "sternknoten": "star node", "spiralsenke": "focus sink", "spiralquelle": "focus source",
    f"(?:line|gerade|recta|linea|droite|ligne|retta) {_AT_REST}|non ?isolated {_AT_REST}": "restline",
    f"(?:plane?|ebene|plano|piano) {_AT_REST}|(?:every|all) points? (?:is an|are) {_AT_REST}": "restplane",
    "(?:punto|point) (?=de silla|selle|col|di sella|silla)|(?<=[elr] )point": "",
}  # fmt: skip
_FILLER = frozenset(
    """answer the a an system mode function origin equilibrium f it s is in sense of internally so hence
    antwort das der die ist im sinne von el la sistema es en sentido de
    ein un une uno le systeme est il e au sens nel senso di modo continuous stetig""".split()  # noqa: SIM905
)
_REASON = re.compile(
    r"[,;:(\n]|\.\s| - |->|=>"
    r"|\b(?:because|since|as|for|due to|and"
    r"|weil|da|denn|porque|pues|ya que|car|parce|puisque|perche|poiche)\b"
)
_CONCLUSION = re.compile(r"\b(?:so|hence|thus|therefore|daher|donc|quindi|por tanto)\b|=>|->|⇒|∴")
_HEDGE = re.compile(
    r"^\W*(?:(?:but|aber|pero|mais|ma)\b(?! not?\b)|(?:or|oder|o|ou|oppure|unless|if|maybe|not really)\b)"
    r"|\bnot\W*\Z"
)
_OF_SOMETHING_ELSE = (
    r"\w+ (?:mode|pole|eigenvalue|root|factor|part|subspace)s?\b"
    r"|(?:internally|marginally|lyapunov) (?:un)?stable"
    r"|(?:mode|pole|eigenvalue|root)s? (?:\w+ ){0,3}(?:is|are) (?:un)?stable"
)
_OTHER_PROPERTY = re.compile(
    r"(?:(?:not|completely|asymptotically|(?:un)?(?:controllable|observable|reachable))\b ?)+(?:stable)?"
)


def _unaccented(text: str) -> str:
    return "".join(c for c in unicodedata.normalize("NFD", text) if not unicodedata.combining(c)).lower()


def _meaning(text: str) -> tuple[str, ...]:
    """Its words in English. Their order counts only beside a `not`."""
    phrase = words_of(text)
    for typed, english in _PHRASES.items():
        phrase = re.sub(rf"\b(?:{typed})\b", english, phrase)
    words = [_ENGLISH.get(word, word) for word in phrase.split() if word not in _FILLER]
    if len(words) > 1:  # no estable, non stabile
        words = ["not" if word == "no" else word for word in words]
    return tuple(words if "not" in words else sorted(words))


def _takes_back(reason: str, choice: str, known: Mapping[tuple[str, ...], str]) -> bool:
    """Whether a reason hedges, says no, or asserts a word that belongs to another choice alone."""
    own, others = (
        {
            word
            for words, meant in known.items()
            if (meant == choice) == same and "not" not in words
            for word in words
        }
        for same in (True, False)
    )
    english = " ".join(_ENGLISH.get(word, word) for word in words_of(reason).split() if len(word) > 1)
    if "yes" in known.values():  # a reason may speak of single modes, or of another kind of stability
        english = re.sub(_OF_SOMETHING_ELSE, "", english)
    asserted = re.sub(r"\b(?:not|no)(?: \w+){1,2}", "", english).split()
    clause = _meaning(_REASON.split(reason.lstrip(" :(-\n"))[0])
    denies = (clause == ("no",) or known.get(clause) == "no") and choice != "no"
    denies |= bool(
        re.search(r"\n[^a-z\n]*\d[^a-z\n]*(?:\n|\Z)", reason)
    )  # a line of numbers is another answer
    return bool(denies or _HEDGE.search(reason) or (others - own).intersection(asserted))


def _contrasted(typed: str, known: Mapping[tuple[str, ...], str]) -> list[tuple[str, str]]:
    """The clause that answers, in "not controllable but stabilizable" or "neither observable nor …"."""
    clauses = re.split(r",? (?:but|yet|although|though|and|nor) ", typed)
    if len(clauses) != 2:
        return []
    if "neither" in clauses[0]:
        clauses = [clauses[0].replace("neither", "not"), f"not {clauses[1]}"]
    own = [clause for clause in clauses if _meaning(clause) in known]
    others = [" ".join(_meaning(clause)) for clause in clauses if clause not in own]
    return [(own[0], "")] if len(own) == 1 and _OTHER_PROPERTY.fullmatch(others[0]) else []


def read_choice(text: str, field: Field) -> str:
    """A reason may follow the choice or lead to it, so long as it does not take it back."""
    known = {_meaning(word): choice for word, choice in field.synonyms.items()}
    known |= {_meaning(choice): choice for choice in field.choices}
    typed = _unaccented(plain_text(text))
    # In "no, it is controllable", the first word is the answer and negates nothing.
    pairs = [] if "yes" in field.choices and re.match(r"\W*(?:yes|no)\s*[,;:]", typed) else [(typed, "")]
    pairs += [
        (typed[: mark.start()], typed[mark.end() - (mark[0] == "\n") :])
        for mark in islice(_REASON.finditer(typed), 4)
    ]
    pairs += [(typed[mark.end() :], typed[: mark.start()]) for mark in islice(_CONCLUSION.finditer(typed), 4)]
    if "yes" in field.choices and not any(known.get(_meaning(words)) for words, _ in pairs):
        pairs += _contrasted(typed, known)
    for words, reason in pairs if "?" not in typed else ():
        if (choice := known.get(_meaning(words))) and not _takes_back(reason, choice, known):
            return choice
    # "stable" alone may be either of two choices.
    word = " ".join(_meaning(_REASON.split(typed)[0]))
    holding = tuple(choice for choice in field.choices if word in choice.split())
    if len(holding) > 1:
        raise Unreadable(f"'{word}' could mean {' or '.join(holding)}. Write the one you mean.", 0, holding)
    raise Unreadable(f"Answer with one of: {', '.join(field.choices)}.", 0)

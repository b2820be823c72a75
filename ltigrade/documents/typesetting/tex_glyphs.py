"""How pdfLaTeX prints characters past ASCII, with Latin Modern as its only font."""

import unicodedata

from ltigrade.notation.write.commands import CHARACTERS

_TEXT = {
    "Æ": r"\AE",
    "æ": r"\ae",
    "Ð": r"\DH",
    "ð": r"\dh",
    "Đ": r"\DJ",
    "đ": r"\dj",
    "Ł": r"\L",
    "ł": r"\l",
    "Ø": r"\O",
    "ø": r"\o",
    "Œ": r"\OE",
    "œ": r"\oe",
    "Þ": r"\TH",
    "þ": r"\th",
    "Ŋ": r"\NG",
    "ŋ": r"\ng",
    "ß": r"\ss",
    "ı": r"\i",
    "Ș": r"\textcommabelow S",
    "ș": r"\textcommabelow s",
    "\u00a0": "~",
    "Ț": r"\textcommabelow T",
    "ț": r"\textcommabelow t",
    "ʻ": "`",
    "ʼ": "'",
    "‐": "-",
    "‑": r"\mbox{-}",
    "‘": "`",
    "’": "'",
    "“": "``",
    "”": "''",
    "„": ",,",
    "‚": r"\quotesinglbase",
    "«": "<<",
    "»": ">>",
    "–": "--",
    "—": "---",
    "…": r"\dots",
    "¡": "!`",
    "¿": "?`",
    "§": r"\S",
    "¶": r"\P",
    "£": r"\pounds",
    "·": r"\textperiodcentered",
    "•": r"\textbullet",
    "°": r"\textdegree",
    "µ": r"\textmu",
    "€": r"\texteuro",
    "©": r"\textcopyright",
    "®": r"\textregistered",
    "™": r"\texttrademark",
    "¥": r"\textyen",
    "½": r"\textonehalf",
    "¼": r"\textonequarter",
    "¾": r"\textthreequarters",
    "´": r"\textasciiacute",
}
_TEXT |= dict.fromkeys("\u200c\u200d", r"\relax")
_MATHS = {character: "\\" + name for name, character in CHARACTERS.items() if not character.isascii()}
_MATHS |= {"−": "-", "′": "{}'", "√": r"\surd", "✓": r"\checkmark", "ℝ": r"\mathbb{R}", "ℂ": r"\mathbb{C}"}
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0327\u0328\u0331",
        "`'^~=u.\"rHvdckb",
        strict=True,
    )
)
# Latin Modern's Vietnamese font (encoding T5) has these letters from slot 128 on, and four in slots 26 to 29.
_VIETNAMESE = (
    "ÀÁÃẢẠÂẦẤẪẨẬĂẰẮẴẲẶÈÉẼẺẸÊỀẾỄỂỆÌÍĨỈàáãảạâầấẫẩậăằắẵẳặèéẽẻẹêềếễểệìíĩỉ"
    "ỊÒÓÕỎỌÔỒỐỖỔỘƠỜỚỠỞỢÙÚŨỦỤƯỪỨỮỬỰỲÝỸịòóõỏọôồốỗổộơờớỡởợùúũủụưừứữửựỳýỹ"
)
_SLOTS = {
    letter: slot
    for first, letters in ((26, "ỶỷỴỵ"), (128, _VIETNAMESE))
    for slot, letter in enumerate(letters, first)
}


def tex_glyph(character: str) -> str | None:
    """The commands that print a character, if any do."""
    if character in _TEXT:
        return _TEXT[character]
    if character in _MATHS:
        return rf"\ensuremath{{{_MATHS[character]}}}"
    if character in _SLOTS and character > "ÿ":
        return rf"{{\fontencoding{{T5}}\selectfont\symbol{{{_SLOTS[character]}}}}}"
    base, *marks = list(unicodedata.normalize("NFD", character))
    if base.isascii() and base.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        accent = _ACCENTS[marks[0]]
        letter = "\\" + base if base in "ij" and accent not in "dckb" else base
        return rf"\{accent}{{{letter}}}"
    kind, *codes = unicodedata.decomposition(character).split() or [""]
    if kind in ("<super>", "<sub>") and len(codes) == 1:
        plain = chr(int(codes[0], 16))
        if inner := plain if plain.isascii() else tex_glyph(plain):
            return rf"\text{'super' if kind == '<super>' else 'sub'}script{{{inner}}}"
    return None

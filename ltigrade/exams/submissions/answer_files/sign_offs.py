"""The closing words of a message, which are no part of the last answer."""

import re

_SIGN_OFF = re.compile(
    r"""(?!\W{0,3}(?:thanks\ to|gracias\ al?|grazie\ (?:a|al\w*)|dank\ de[rsm])\ )  # working
    \W{0,3}(?:
        (?:many\ )?thanks?\b | thx\b | have\ a\ (?:nice|good|great)\b | p\.?s\b\.?:?\ \w\w
      | (?:(?:all\ the\ )?best | (?:best|kind|warm)?\ ?(?:regards|wishes) | cheers | sincerely(?:\ yours)?
          | yours(?:\ \w+)? | respectfully | bye) \s*(?:[,.!]|$)
      | sent\ (?:from|with)\  | get\ outlook\  | von\ meinem\  | envoyé\ de\  | enviado\ d | inviato\ da
      | (?:vielen\ )?danke?\b | (?:\w+\ ){0,2}gr[üu](?:ß|ss) | (?:lg|vg|mfg),?$
      | merci\b | (?:bien\ )?cordialement | (?:muchas\ )?gracias | (?:un\ )?saludos?\b | atentamente
      | grazie | (?:cordiali\ |distinti\ )?saluti | obrigad[oa] | atenciosamente | groet | met\ vriendelijke
      | pozdrawiam | dziękuję | s\ pozdravem | děkuji | üdvözlettel | köszönöm | saygılar | teşekkür
      | med\ v[äe]nn?lig | mvh\b | (?:ystävällisin\ )?terveisin | kiitos | terima\ kasih | cảm\ ơn
      | спасибо | с\ уважением | 谢谢 | 감사합니다 | ありがとう | よろしく
    ) | --\s*$ | \\end\{document\}""",
    re.IGNORECASE | re.VERBOSE,
)


def is_sign_off(line: str) -> bool:
    return bool(_SIGN_OFF.match(line.strip()))

"""Labels that name something other than what is asked for. Dropping one would change the answer."""

import re

from ltigrade.errors import Unreadable
from ltigrade.grading.fields import Field
from ltigrade.notation.read.labels import Label
from ltigrade.notation.read.setting import Setting
from ltigrade.notation.write.plain import to_plain

_NAME = r"[A-Za-z]+(?:_?\w+)?"
_INVERSE = r"\^\(?-1|\binv\("


def _is_other(label: str, field: Field, setting: Setting) -> bool:
    own, v = to_plain(field.symbol), setting.variable
    if re.search(_INVERSE, label) and not re.search(_INVERSE, own):
        rest = re.sub(rf"{_INVERSE}|det|\W|\d", "", label)
        if len(rest) == 1 or (len(rest) == 2 and rest[1] == v):
            return True
    if field.kind == "matrix" and min(field.shape) > 1 and re.fullmatch(rf"{_NAME}(?:\^\(?T\)?|')", label):
        return True
    if setting.listing == "values" and re.match(r"\||(?:re|im|abs|arg)\(|1/", label):
        return True
    if setting.in_frequency:  # U(s)/Y(s), 1/G(s), Y(z)/z and sY(s)
        return bool(
            re.fullmatch(rf"(?:[UuRr](?:\({v}\))?|1)/.*|{_NAME}\({v}\)/{v}|{v}\*?[A-Z]\({v}\)", label)
        )
    if setting.in_time:
        shift = re.search(rf"[(^_]{v}([-+][\d.]+)", label)
        if shift and float(shift[1].rstrip(".")) != -setting.start:
            return True
        return bool(re.fullmatch(rf"{_NAME}\(-?(?:[\d.]+|-{v})\)|(?:e\^|exp)\(-A.*|A\^\(?-k\)?", label))
    return bool(re.fullmatch(r"det\((?:-?\d+\*?A|-A|A\^\(?[2-9]\)?)\)", label))


def refuse_other_quantities(labels: tuple[Label, ...], field: Field, setting: Setting) -> None:
    for label in labels:
        if len(label.text) < 80 and _is_other(label.text, field, setting):
            raise Unreadable(
                f"Your label names something other than {to_plain(field.symbol)}, which is asked for. "
                "Give that, or correct the label.",
                label.at,
            )

"""Labels that name something other than what is asked for. Dropping one would change the answer."""

import re
import unicodedata

from ltigrade.errors import Unreadable
from ltigrade.grading.answers import Reading
from ltigrade.grading.fields import Field
from ltigrade.notation.read.labels import Label
from ltigrade.notation.read.setting import Setting
from ltigrade.notation.tree import Grid, Node, Number
from ltigrade.notation.write.plain import to_plain

_NAME = r"[A-Za-z]+(?:_?\w+|_\(\w+\))?"
_INVERSE = r"\^\(?-1|\binv\("


def _is_other_in_time(label: str, setting: Setting) -> bool:
    v = setting.variable
    if re.match(rf"[a-z]_?dot|u\({v}\)", label):
        return True
    shift = re.search(rf"[(^_]{v}([-+]\d+\.?\d*)", label)
    if shift:
        return float(shift[1]) != -setting.start
    if applied := re.fullmatch(rf"{_NAME}\(([^A()]*)\)", label):  # x(2t), x(0), Φ(0, t), X(s)
        return not re.fullmatch(r"[tkn](?:[-,;].*)?|[kn]\*?T(?:_?s)?", applied[1])
    changed = rf"\||Delta|{_NAME}(?:'|\^\(?\+)|{_NAME}_\(?(?:ss|next|inf)|(?:e\^|exp)\(-A|A\^\(?-k|\([sz]I"
    return bool(re.match(changed, label)) or bool(
        {"\u0307", "\u0308"} & {*unicodedata.normalize("NFD", label)}
    )


def _is_other(label: str, field: Field, setting: Setting) -> bool:
    own, v = to_plain(field.symbol), setting.variable
    if re.search(_INVERSE, label) and not re.search(_INVERSE, own):
        rest = re.sub(rf"{_INVERSE}|det|hi|\W|\d", "", label)  # of Phi, one letter is left
        if len(rest) == 1 or (len(rest) == 2 and rest[1] == v):
            return True
    if field.kind == "matrix" and min(field.shape) > 1 and re.fullmatch(rf"{_NAME}(?:\^\(?T\)?|')", label):
        return True
    places = re.findall(r"(?<=[(;,\d])[A-Za-z]_?\(?(\d)", label)
    if places != sorted(places) or re.match(r"(?:trace|adj\w*)\(", label):
        return True
    if setting.listing == "values":
        return bool(re.match(r"\||(?:re|im|abs|arg)\(|1/", label))
    if setting.in_frequency:  # U(s)/Y(s), 1/G(s), Y(z)/z, sY(s) and G(-s)
        turned = rf"(?:[UuRr](?:\({v}\))?|1)/.*|{_NAME}\((?:-{v}|{v}[-+][\d.]+)\)"
        scaled = rf"{_NAME}\({v}\)/{v}|{v}\*?[A-Z]\({v}\)"
        return bool(re.fullmatch(f"{turned}|{scaled}", label) or (label == f"Y({v})" and own[0] in "GH"))
    if setting.in_time:
        steady = re.sub(r"_\(?(?:ss|inf\w*)\)?", "", label) if "_ss" in own else label
        return _is_other_in_time(steady, setting)
    if own == "det(A)":
        return bool(re.fullmatch(r"rank\(A\)|det\((?:-?\d+\*?A|-A|A\^\(?[2-9]\)?|A[-+].*)\)", label))
    return bool(re.search(_INVERSE, own) and re.fullmatch(r"A\^\(?\d\)?", label))


def refuse_other_quantities(labels: tuple[Label, ...], field: Field, setting: Setting) -> None:
    for label in labels:
        # In x = …, x' = …, the second state is named by what it is.
        is_velocity = (
            setting.in_time
            and not label.leads
            and labels[0].leads
            and re.fullmatch(r"\w'?(?:\(t\))?", label.text)
        )
        if (
            len(label.text) < 80
            and not is_velocity
            and label.text not in field.labels
            and _is_other(label.text, field, setting)
        ):
            raise Unreadable(
                f"Your label names something other than {to_plain(field.symbol)}, which is asked for. "
                "Give that, or correct the label.",
                label.at,
            )


def as_symmetric(tree: Node, labels: tuple[Label, ...], size: int) -> Node:
    """The matrix that `p11 = 2, p12 = 1, p22 = 3` spells out. Any other tree stays as it is."""
    cells = [cell for row in tree.rows for cell in row] if isinstance(tree, Grid) else []
    if not 1 < len(labels) == len(cells):
        return tree
    found = [re.fullmatch(r"[A-Za-z]_?\(?(\d)(\d)\)?", label.text) for label in labels]
    entries = {(int(at[1]), int(at[2])): cell for at, cell in zip(found, cells, strict=True) if at}
    both, span = {(j, i): cell for (i, j), cell in entries.items()} | entries, range(1, size + 1)
    if len(entries) < len(cells) or both.keys() != {(i, j) for i in span for j in span}:
        raise Unreadable(
            "These labels do not place every entry. Write the matrix, as in [2, 1; 1, 3].", labels[0].at
        )
    return Grid(tuple(tuple(both[i, j] for j in span) for i in span))


def refuse_remarks(labels: tuple[Label, ...], reading: Reading) -> None:
    """In `λ = 2, dim = 1` or `v = (1, 0), λ = 2`, one of the values is no part of the answer."""
    kind = reading.field.kind
    is_mixed = len({label.letter.replace("y", "x").replace("z", "x") for label in labels}) > 1 or (
        labels and not labels[0].leads
    )
    is_loose = reading.misfit or isinstance(reading.tree, Number)
    is_equation = kind == "vectors" and is_loose and labels and labels[0].letter in ("x", "y", "z")
    if (is_mixed and (reading.misfit or kind == "list")) or is_equation:
        raise Unreadable(
            "This labels something beside the answer, or in its place. Give just the answer itself.",
            labels[-1].at,
        )

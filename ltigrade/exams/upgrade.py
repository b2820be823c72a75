"""Format 1 of `exam.json` may hold givens that are now refused as unclear, such as u = sin(x).

Its sheets printed how they were read, and students answered that, so that reading is spelled out.
"""

from contextlib import suppress

from msgspec import structs

from ltigrade.algebra.numbers.parameters import is_positive
from ltigrade.errors import InputError, LtigradeError
from ltigrade.exams.exam import Exam, Part
from ltigrade.notation.read.setting import Setting
from ltigrade.notation.tree import letters_in
from ltigrade.notation.write.plain import to_plain
from ltigrade.problems.core.registry import problem_type
from ltigrade.problems.givens.spellings import NAMED_INPUTS
from ltigrade.problems.givens.written import parse_given


def _spelled_out(part: Part) -> dict[str, str]:
    """With a * in each product and no labels, and with the constants of each signal and function named."""
    kind, texts, constants = problem_type(part.type), dict(part.given), set[str]()
    discrete = texts.get("time", kind.needs.time) == "discrete"
    for given in kind.takes:
        text = texts.get(given.name)
        if text is None or given.kind == "choice" or text.strip().lower() in NAMED_INPUTS:
            continue
        variable = given.variable(discrete)
        tree = parse_given(text, given, Setting(variable, parameters=None))
        texts[given.name] = to_plain(tree)
        constants |= letters_in(tree) - {variable} if variable else set()
    assumed = [f"{name} > 0" if is_positive(name) else f"{name} real" for name in sorted(constants)]
    return texts | ({"assume": ", ".join(assumed)} if assumed else {})


def _as_printed(label: str, part: Part) -> Part:
    try:
        problem_type(part.type, own=True).written(part.given)
    except InputError:
        with suppress(LtigradeError):  # a damaged given is reported where it is used
            return structs.replace(part, given=_spelled_out(part))
    return part


def from_format_1(exam: Exam) -> Exam:
    return structs.replace(exam, variants=tuple(variant.with_parts(_as_printed) for variant in exam.variants))

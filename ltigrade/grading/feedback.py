"""The words that go with a verdict."""

from collections.abc import Mapping

from ltigrade.grading.fields import ONLY
from ltigrade.grading.judges.compare import first_few
from ltigrade.grading.marks import Finding
from ltigrade.grading.options import Level
from ltigrade.grading.result import Obstacle
from ltigrade.notation.message import Message, Quoted

_CONTEXT = 36  # characters shown on each side of a caret


def pointed_at(obstacle: Obstacle, text: str, named: bool) -> str:
    """The message, then the line that it is about with a caret under the place."""
    message = f"{obstacle.field}: {obstacle.message}" if named else obstacle.message
    if obstacle.at is None:
        return message
    at = min(max(obstacle.at, 0), len(text))
    before = text[max(0, at - _CONTEXT) : at].rpartition("\n")[2]
    line = before + text[at : at + _CONTEXT].partition("\n")[0]
    return f"{message}\n  {''.join(c if c.isprintable() else ' ' for c in line)}\n  {' ' * len(before)}^"


def explanation(
    right_fields: list[str], findings: list[Finding], level: Level, key: Mapping[str, str | Quoted]
) -> list[Message]:
    """The sentences on a wrong answer. `key` is empty unless it is to be shown."""
    if level == "verdict":
        return []
    coded = [
        f for n, f in enumerate(findings) if f.code and all(f.code != other.code for other in findings[:n])
    ]
    plain = [finding for finding in findings if not finding.code]
    shown = [*coded, *plain] if level == "full" else [*coded[:1], *plain][: 3 - bool(coded)]
    texts = [
        text if name == ONLY else Message("{name} = {x}", name=name, x=text) for name, text in key.items()
    ]
    return [
        *[Message("{right} {right#is|are} right.", right=first_few(right_fields))] * bool(right_fields),
        *(finding.hint for finding in shown),
        *(finding.detail for finding in shown if finding.detail and level == "full"),
        *[Message("A right answer is {key}.", key=first_few(texts))] * bool(key),
    ]

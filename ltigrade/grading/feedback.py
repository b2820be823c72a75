"""The words that go with a verdict."""

from collections.abc import Callable, Mapping

from ltigrade.errors import LtigradeError
from ltigrade.grading.compare import in_words
from ltigrade.grading.fields import ONLY
from ltigrade.grading.marks import Finding
from ltigrade.grading.options import Level
from ltigrade.grading.result import Obstacle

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
    score: float,
    right_fields: list[str],
    findings: list[Finding],
    level: Level,
    key: Callable[[], Mapping[str, str]],
) -> str:
    sentences = ["Partly correct." if score else "Not correct."]
    if level == "verdict":
        return sentences[0]
    if right_fields:
        sentences.append(f"{in_words(right_fields)} {'are' if len(right_fields) > 1 else 'is'} right.")
    coded = [
        f for n, f in enumerate(findings) if f.code and all(f.code != other.code for other in findings[:n])
    ]
    plain = [finding for finding in findings if not finding.code]
    if plain and " entr" in plain[0].hint:  # the place is named already
        plain[1:] = [finding for finding in plain[1:] if not finding.hint.startswith("Look again")]
    shown = [*coded, *plain] if level == "full" else [*coded[:1], *plain][: 3 - bool(coded)]
    sentences += dict.fromkeys(finding.hint for finding in shown)
    if level == "full":
        sentences += [finding.detail for finding in shown if finding.detail]
        try:
            texts = [text if name == ONLY else f"{name} = {text}" for name, text in key().items()]
        except LtigradeError:
            return " ".join(sentences)
        sentences.append(f"A right answer is {in_words(texts)}.")
    return " ".join(sentences)

"""The class report: one HTML page that needs no script, network or inline style attribute."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from math import ceil
from statistics import fmean, median, stdev
from typing import NamedTuple

from ltigrade.documents.pages.html import html_template
from ltigrade.exams.marking.records.history import Change
from ltigrade.exams.marking.records.marked_sheets import MarkedSheet
from ltigrade.exams.reports.copied_answers import CopiedAnswers
from ltigrade.exams.reports.statistics import FEWEST_STUDENTS, VariantScore, part_statistics, variant_scores

_BINS = 10
_COMMONEST = 12


class _Histogram(NamedTuple):
    counts: list[int]
    ticks: range


class _Mistake(NamedTuple):
    label: str
    code: str
    students: int
    example: str


def class_report_html(
    title: str,
    sheets: Sequence[MarkedSheet],
    *,
    course: str = "",
    explanations: Mapping[tuple[str, str], str] | None = None,
    copied_answers: Sequence[CopiedAnswers] | None = None,
    changes: Sequence[Change] = (),
    adjustments: Sequence[str] = (),
    notices: Sequence[str] = (),
    links: Mapping[str, str] | None = None,
    stylesheet: str | None = None,
) -> str:
    """The page. Statistics leave out students who answered nothing.

    `explanations` describe mistakes, by part and code. `copied_answers` is None if none were looked for.
    `links` are by student id. Under a Content-Security-Policy, serve `report_css()` at the URL `stylesheet`.
    """
    sat = [sheet for sheet in sheets if sheet.attempted]
    marked = [sheet for sheet in sat if sheet.pending < sheet.maximum] or sat  # a scan is not yet a 0
    totals = [sheet.total for sheet in marked]
    parts = part_statistics(sat)
    scores = variant_scores(sat)
    mistakes = Counter({(part.label, code): count for part in parts for code, count in part.mistakes.items()})
    return html_template("results/report.html").render(
        title=title,
        course=course,
        stylesheet=stylesheet,
        sheets=sheets,
        names={sheet.id: sheet.name for sheet in sheets},
        links=links or {},
        sat=len(sat),
        maximum=max((sheet.maximum for sheet in sheets), default=0),
        mean=fmean(totals) if totals else None,
        median=median(totals) if totals else None,
        deviation=stdev(totals) if len(totals) > 1 else None,
        pending=sum(part.outcomes["pending"] for part in parts),
        histogram=_histogram(marked),
        parts=parts,
        mistakes=[
            _Mistake(label, code, count, (explanations or {}).get((label, code), ""))
            for (label, code), count in mistakes.most_common(_COMMONEST)
        ],
        fewest=FEWEST_STUDENTS,
        compared=len(scores),
        versions=sorted((score for score in scores if not score.label), key=lambda score: score.variants),
        odd=sorted((score for score in scores if score.odd), key=lambda score: score.chance),
        gaps=_gaps(scores),
        copied_answers=copied_answers,
        changes=changes,
        adjustments=adjustments,
        notices=notices,
    )


def report_css() -> str:
    return html_template("results/report.css").render()


def _histogram(sheets: Sequence[MarkedSheet]) -> _Histogram:
    """Tenths of the maximum. The last holds full marks too."""
    bins = Counter(min(int(_BINS * s.total / s.maximum + 1e-9), _BINS - 1) for s in sheets if s.maximum)
    tallest = max(bins.values(), default=1)
    step = next(
        size * 10**power for power in range(9) for size in (1, 2, 5) if size * 10**power * 5 >= tallest
    )
    return _Histogram([bins[at] for at in range(_BINS)], range(0, step * ceil(tallest / step) + 1, step))


def _gaps(scores: Sequence[VariantScore]) -> dict[str, list[tuple[float, bool]]]:
    """By part, how far each variant is from what was expected. Dots that would coincide are drawn once."""
    dots = defaultdict(set)
    for score in scores:
        if score.label:
            dots[score.label].add((round(score.mean - score.expected, 2), score.odd))
    return {label: sorted(each, key=lambda dot: dot[::-1]) for label, each in dots.items()}

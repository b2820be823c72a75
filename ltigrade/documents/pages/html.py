"""Formulas, statements and worked solutions as HTML. `templates/html/math.css` is their style sheet."""

import re
from base64 import b64encode
from collections.abc import Iterable
from functools import cache

from jinja2 import Environment, FileSystemLoader, StrictUndefined, Template
from markupsafe import Markup, escape

from ltigrade.documents.pages.mathml import to_mathml
from ltigrade.documents.titles import METHOD_TITLES, VERDICT_WORDS, mistake_title
from ltigrade.exams.bank.own.figures import kind_of
from ltigrade.files.tables import number_text
from ltigrade.notation.tree import Node
from ltigrade.problems.solutions.solution import Block, Paragraph, Plot, Solution
from ltigrade.resources import TEMPLATES

# A browser would start a new line with the comma after a formula.
_PUNCTUATED = re.compile(r"<math>(?:(?!</math>).)*</math>[,.;:?)]+")


def formula_html(node: Node, display: bool = False) -> Markup:
    return Markup(to_mathml(node, display))


def runs_html(paragraph: Paragraph) -> Markup:
    """A paragraph's content, to stand in a heading or a label."""
    html = "".join(escape(run) if isinstance(run, str) else formula_html(run) for run in paragraph.runs)
    return Markup(_PUNCTUATED.sub(r'<span class="unbroken">\g<0></span>', html))


def blocks_html(blocks: Iterable[Block]) -> Markup:
    return Markup("\n").join(
        Markup("<p>{}</p>").format(runs_html(block))
        if isinstance(block, Paragraph)
        else Markup('<div class="formula">{}</div>').format(formula_html(block.formula, display=True))
        for block in blocks
    )


def figure_html(picture: bytes) -> Markup:
    """Of a PNG or JPEG."""
    source = (
        f"data:image/{'png' if kind_of(picture) == 'png' else 'jpeg'};base64,{b64encode(picture).decode()}"
    )
    return Markup('<img class="figure" src="{}" alt="The figure of this problem">').format(source)


def plot_html(plot: Plot) -> Markup:
    from ltigrade.documents.plots import plot_caption, plot_svg  # matplotlib is slow to import

    figure = Markup('<figure class="plot">{}<figcaption>{}</figcaption></figure>')
    return figure.format(Markup(plot_svg(plot)), plot_caption(plot))


def solution_html(solution: Solution) -> Markup:
    """The steps, the answer and the plots, without the statement."""
    return Markup(html_template("solution.html").render(solution=solution))


FILTERS = {
    "formula": formula_html,
    "runs": runs_html,
    "blocks": blocks_html,
    "plot": plot_html,
    "solution": solution_html,
    "method_title": METHOD_TITLES.__getitem__,
    "mistake_title": mistake_title,
    "number": number_text,
    "verdict_words": VERDICT_WORDS.__getitem__,
}


@cache
def _environment() -> Environment:
    jinja = Environment(
        loader=FileSystemLoader(TEMPLATES / "html"),
        autoescape=True,
        undefined=StrictUndefined,
        auto_reload=False,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    jinja.filters.update(FILTERS)
    return jinja


def html_template(name: str) -> Template:
    return _environment().get_template(name)

"""Problems and solutions as objects for a PyLaTeX document. They leave its settings as they are."""

from collections.abc import Sequence

from pylatex import NoEscape, Package
from pylatex.base_classes import Container, LatexObject

from ltigrade.documents.typesetting.content import working
from ltigrade.documents.typesetting.engine import code_point
from ltigrade.documents.typesetting.tex import Tex
from ltigrade.documents.typesetting.tex_glyphs import tex_glyph
from ltigrade.problems.solutions.solution import Block, Solution


class _Fragment(Container):  # type: ignore[misc]
    packages = (Package("amsmath"), Package("amssymb"), Package("graphicx"))

    def dumps(self) -> str:
        return str(self.dumps_content())


def to_pylatex(statement: Sequence[Block], solution: Solution | None = None) -> LatexObject:
    worked = solution and working(solution, solution.steps)
    source = Tex().fill("piece", statement=statement, working=worked)
    glyphs = {ord(c): f"{{{tex_glyph(c) or code_point(c)}}}" for c in set(source) if not c.isascii()}
    return _Fragment(data=NoEscape(source.translate(glyphs)))

"""Moodle XML: a category for each pool, and a cloze, multiple-choice or essay question for each variant."""

from base64 import b64encode
from fractions import Fraction
from math import gcd, lcm
from xml.etree.ElementTree import Element

from ltigrade.exams.exam import Exam
from ltigrade.exports.blanks.decimals import decimal_text, margin_text, shortened
from ltigrade.exports.blanks.elements import Blank, ChoiceBlank, NumberBlank, Table
from ltigrade.exports.exported import Exported
from ltigrade.exports.markup import add, block_html, decimal_rule, item_html, xml_bytes
from ltigrade.exports.pools import AskedPart, Item, MultipleChoice, quiz_of
from ltigrade.files.tables import number_text

_NARROWEST_BOX = 6  # characters
_BOX_BY_COLUMNS = {3: 11, 4: 7, 5: 4}  # the widest with which a row of boxes fits a quiz page of 657 px
_MOST_WEIGHT = 50_000  # of a question: Moodle stores marks with five digits before the point
_LONGEST_NAME = 200
_FILES = "@@PLUGINFILE@@"
_MOST_RIGHT = 10  # options: Moodle refuses a share that is not on its list, such as 1/11
_NON_ZERO = 3  # the weight of a blank that a guess of 0 does not fill


def export_moodle(exam: Exam) -> Exported:
    quiz, root = quiz_of(exam), Element("quiz")
    for pool in quiz.pools:
        path = f"$course$/top/{_name(exam.title)}/{_name(pool.name)}"
        add(add(root, "question", type="category"), "category/text", path)
        for number, item in enumerate(pool.items, 1):
            _question(root, item, f"{_name(item.problem)} {number:03}")
    return Exported(xml_bytes(root), quiz.table(), quiz.warnings)


def _question(root: Element, item: Item, name: str) -> None:
    def begun(kind: str, html: str) -> Element:
        question = add(root, "question", type=kind)
        add(question, "name/text", name)
        add(text := add(question, "questiontext", format="html"), "text", html)
        if figure := item.figure:
            add(
                text,
                "file",
                b64encode(figure.content).decode(),
                name=figure.name,
                path="/",
                encoding="base64",
            )
        add(add(question, "generalfeedback", format="html"), "text", "")
        if kind != "cloze":  # whose blanks have the weights
            add(question, "defaultgrade", number_text(item.points))
        return question

    choice = item.as_multiple_choice()
    if item.essay:
        _essay(begun("essay", item_html(item, _FILES)), item)
    elif choice and sum(right for _, right in choice.options) <= _MOST_RIGHT:
        _options(begun("multichoice", item_html(choice.stem, _FILES)), choice)
    else:
        begun("cloze", _cloze(item))


def _essay(question: Element, item: Item) -> None:
    """A student may type, or attach a photograph. Only whoever marks it sees the rubric and the solution."""
    settings = {"responseformat": "editor", "responserequired": "0", "attachments": "3"}
    for setting, value in settings.items():
        add(question, setting, value)
    posed = item.parts[0].part.problem
    solution = [block for step in posed.solution(style=item.style).steps for block in step.blocks]
    add(add(question, "graderinfo", format="html"), "text", "\n".join(map(block_html, solution)))


def _options(question: Element, choice: MultipleChoice) -> None:
    """The options come shuffled and lettered. A wrong tick costs all the marks, and no more."""
    settings = {"single": str(not choice.several).lower(), "shuffleanswers": "0", "answernumbering": "none"}
    for setting, value in settings.items():
        add(question, setting, value)
    share = 100 / sum(right for _, right in choice.options)
    for option, right in choice.options:
        fraction = round(share, 5) if right else -100 * choice.several
        add(add(question, "answer", fraction=f"{fraction:.7g}", format="html"), "text", block_html(option))


def _name(text: str) -> str:
    """Moodle strips tags from a name, and takes a slash to start a subcategory."""
    return " ".join(text.translate(str.maketrans("/<>", "∕‹›")).split())[:_LONGEST_NAME] or "Exam"


def _cloze(item: Item) -> str:
    units = _units(item)
    widest = max([_NARROWEST_BOX, *(_length(blank) for asked in item.parts for blank in asked.blanks)])
    widths = {asked.part.id: _box_width(asked, widest) for asked in item.parts}

    def write(asked: AskedPart, blank: Blank) -> str:
        return _embedded(blank, units[asked.part.id] * _share(blank), widths[asked.part.id])

    return item_html(item, _FILES, write, decimal_rule)


def _length(blank: Blank) -> int:
    return len(decimal_text(blank.value)) if isinstance(blank, NumberBlank) else 0


def _box_width(asked: AskedPart, widest: int) -> int:
    """That of the question's other boxes, or as much less as the page needs and the keys allow."""
    rows = (row for table in asked.form if isinstance(table, Table) for row in table.rows)
    columns = max((sum(isinstance(cell, Blank) for cell in row) for row in rows), default=0)
    room = min([widest, *(width for least, width in _BOX_BY_COLUMNS.items() if columns >= least)])
    numbers = (blank for blank in asked.blanks if isinstance(blank, NumberBlank))
    return max([room, *(_length(shortened(blank, room)) for blank in numbers)])


def _share(blank: Blank) -> int:
    return _NON_ZERO if isinstance(blank, ChoiceBlank) or blank.value else 1


def _units(item: Item) -> dict[str, int]:
    """Whole weights for a share of each part, which keep the parts' points in proportion."""

    def shares(asked: AskedPart) -> int:
        return sum(map(_share, asked.blanks))

    worth = {a.part.id: Fraction(a.part.points).limit_denominator(1000) / shares(a) for a in item.parts}
    if not any(worth.values()):
        return dict.fromkeys(worth, 1)
    common = lcm(*(x.denominator for x in worth.values()))
    scale = Fraction(common, gcd(*(int(x * common) for x in worth.values())))
    if not all(worth.values()) or scale * item.points > _MOST_WEIGHT:
        scale = _MOST_WEIGHT / Fraction(item.points)  # near enough, as no weight may be 0
    return {part: max(1, round(x * scale)) for part, x in worth.items()}


def _embedded(blank: Blank, weight: int, width: int) -> str:
    if isinstance(blank, ChoiceBlank):
        choices = "~".join("=" * (choice == blank.right) + choice for choice in blank.choices)
        return f"{{{weight}:MULTICHOICE:{choices}}}"
    # Moodle makes a box as wide as its longest answer, right or wrong. A wrong one evens them out.
    blank = shortened(blank, width)
    filler = f"%0%{'9' * (width - 3)}e99:0"
    return f"{{{weight}:NUMERICAL:={decimal_text(blank.value)}:{margin_text(blank)}~{filler}}}"

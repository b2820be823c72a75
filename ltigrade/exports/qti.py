"""QTI 1.2 as Canvas reads it: one quiz, with a question group for each pool."""

from collections.abc import Iterable
from decimal import Decimal
from html import escape
from itertools import count
from xml.etree.ElementTree import Element

from ltigrade.exams.exam import Exam
from ltigrade.exams.marking.records.marked_sheets import digest
from ltigrade.exports.blanks.decimals import decimal_text, margin_text, spellings
from ltigrade.exports.blanks.elements import Blank, ChoiceBlank, NumberBlank
from ltigrade.exports.exported import Exported, zipped
from ltigrade.exports.markup import add, block_html, decimal_rule, item_html, precision, xml_bytes
from ltigrade.exports.pools import Item, MultipleChoice, Quiz, quiz_of
from ltigrade.files.tables import number_text
from ltigrade.grading.options import Options

_QTI = "http://www.imsglobal.org/xsd/ims_qtiasiv1p2"
_MANIFEST = "http://www.imsglobal.org/xsd/imsccv1p1/imscp_v1p1"
_CANVAS = "http://canvas.instructure.com/xsd/cccv1p0"
_META_TYPE = "associatedcontent/imscc_xmlv1p1/learning-application-resource"
_FOLDER = "images"
_FILES = f"%24IMS-CC-FILEBASE%24/{_FOLDER}"
_FINEST_MARGIN = 0.0001  # Canvas may round the bounds of a numerical answer to four places
# Canvas replaces a text of over 16,384 characters by a notice. It counts after rewriting the HTML.
_LONGEST_TEXT = 16_000


def export_qti(exam: Exam) -> Exported:
    quiz = quiz_of(exam, _too_long)
    # Canvas matches an import to an earlier one by this, so two exams must not share it.
    name = f"ltigrade_{digest(exam.title, exam.seed, exam.fingerprint, size=8)}"
    questions, meta = f"{name}/{name}.xml", f"{name}/assessment_meta.xml"
    figures = (item.figure for pool in quiz.pools for item in pool.items if item.figure)
    pictures = {f"{_FOLDER}/{figure.name}": figure.content for figure in figures}
    files = {
        "imsmanifest.xml": _manifest(name, questions, meta, pictures),
        questions: _assessment(name, exam, quiz),
        meta: _meta(name, exam, quiz),
    }
    shared = [pool.name for pool in quiz.pools if any(len(item.parts) > 1 for item in pool.items)]
    note = f"Canvas shares a question's points equally among its blanks, not by part: {'; '.join(shared)}."
    content = zipped({path: xml_bytes(root) for path, root in files.items()} | pictures)
    return Exported(content, quiz.table(), quiz.warnings + [note] * bool(shared))


def _too_long(item: Item) -> str | None:
    node = Element("item")
    _question(node, item, "0")
    if len(node.findtext("presentation/material/mattext", "")) <= _LONGEST_TEXT:
        return None
    if len(item.parts) > 1:
        return "it makes the question longer than Canvas takes, so it needs a problem of its own"
    return "its text is longer than Canvas takes, so it needs a shorter statement or a smaller size"


def _manifest(name: str, questions: str, meta: str, pictures: Iterable[str]) -> Element:
    root = Element("manifest", identifier=f"{name}_manifest", xmlns=_MANIFEST)
    metadata = add(root, "metadata")
    add(metadata, "schema", "IMS Content")
    add(metadata, "schemaversion", "1.1.3")
    add(root, "organizations")
    resources = add(root, "resources")
    resource = add(resources, "resource", identifier=name, type="imsqti_xmlv1p2")
    add(resource, "file", href=questions)
    add(resource, "dependency", identifierref=f"{name}_meta")
    add(add(resources, "resource", identifier=f"{name}_meta", type=_META_TYPE, href=meta), "file", href=meta)
    for number, path in enumerate(pictures, 1):
        picture = add(
            resources, "resource", identifier=f"{name}_figure{number}", type="webcontent", href=path
        )
        add(picture, "file", href=path)
    return root


def _meta(name: str, exam: Exam, quiz: Quiz) -> Element:
    root = Element("quiz", identifier=name, xmlns=_CANVAS)
    settings = {
        "title": exam.title,
        "description": f"<p>{escape(exam.course)}</p>",
        "quiz_type": "assignment",
        "points_possible": number_text(sum(pool.points for pool in quiz.pools)),
        "shuffle_answers": "false",
        "show_correct_answers": "false",  # others may still draw the same variant
        "allowed_attempts": "1",
        "available": "false",
    }
    for setting, text in settings.items():
        add(root, setting, text)
    return root


def _assessment(name: str, exam: Exam, quiz: Quiz) -> Element:
    root = Element("questestinterop", xmlns=_QTI)
    section = add(add(root, "assessment", ident=name, title=exam.title), "section", ident="root_section")
    for position, pool in enumerate(quiz.pools, 1):
        ident, points = f"{name}_{position}", number_text(pool.points)
        group = add(section, "section", ident=ident, title=pool.name)
        selection = add(group, "selection_ordering/selection")
        add(selection, "selection_number", "1")
        add(selection, "selection_extension/points_per_item", points)
        for number, item in enumerate(pool.items, 1):
            _question(
                add(group, "item", ident=f"{ident}_{number}", title=f"{item.problem} {number:03}"),
                item,
                points,
            )
    return root


def _question(node: Element, item: Item, points: str) -> None:
    blanks = [blank for asked in item.parts for blank in asked.blanks]
    metadata = add(node, "itemmetadata/qtimetadata")
    presentation, marking = add(node, "presentation"), add(node, "resprocessing")
    text = add(presentation, "material/mattext", texttype="text/html")
    add(marking, "outcomes/decvar", maxvalue="100", minvalue="0", varname="SCORE", vartype="Decimal")
    match blanks:
        case _ if item.essay:
            question_type, text.text = "essay_question", item_html(item, _FILES)
            response = add(presentation, "response_str", ident="response1", rcardinality="Single")
            add(add(response, "render_fib"), "response_label", ident="answer1", rshuffle="No")
            add(add(marking, "respcondition", **{"continue": "No"}), "conditionvar/other")
        case _ if choice := item.as_multiple_choice():
            question_type = "multiple_answers_question" if choice.several else "multiple_choice_question"
            text.text = item_html(choice.stem, _FILES)
            _options(presentation, marking, choice)
        case [NumberBlank() as blank] if blank.margin >= _FINEST_MARGIN or blank.value.denominator == 1:
            question_type = "numerical_question"
            text.text = item_html(item, _FILES, lambda *_: "?", decimal_rule)
            _numerical(presentation, marking, blank)
        case _:
            menus = all(isinstance(blank, ChoiceBlank) for blank in blanks)
            question_type = "multiple_dropdowns_question" if menus else "fill_in_multiple_blanks_question"
            text.text = _several(presentation, marking, item, len(blanks), menus)
    for label, entry in (("question_type", question_type), ("points_possible", points)):
        field = add(metadata, "qtimetadatafield")
        add(field, "fieldlabel", label)
        add(field, "fieldentry", entry)


def _options(presentation: Element, marking: Element, choice: MultipleChoice) -> None:
    how_many = "Multiple" if choice.several else "Single"
    listed = add(add(presentation, "response_lid", ident="response1", rcardinality=how_many), "render_choice")
    condition = add(marking, "respcondition", **{"continue": "No"})
    met = add(condition, "conditionvar/and" if choice.several else "conditionvar")
    for ident, (option, right) in enumerate(choice.options, 1):
        label = add(listed, "response_label", ident=str(ident))
        add(label, "material/mattext", block_html(option), texttype="text/html")
        if right or choice.several:
            add(met, "varequal" if right else "not/varequal", str(ident), respident="response1")
    add(condition, "setvar", "100", action="Set", varname="SCORE")


def _numerical(presentation: Element, marking: Element, blank: NumberBlank) -> None:
    response = add(presentation, "response_str", ident="response1", rcardinality="Single")
    add(add(response, "render_fib", fibtype="Decimal"), "response_label", ident="answer1")
    value, margin = Decimal(decimal_text(blank.value)), Decimal(margin_text(blank))
    condition = add(marking, "respcondition", **{"continue": "No"})
    either = add(condition, "conditionvar/or")
    add(either, "varequal", f"{value:f}", respident="response1")
    bounds = add(either, "and")
    add(bounds, "vargte", f"{value - margin:f}", respident="response1")
    add(bounds, "varlte", f"{value + margin:f}", respident="response1")
    add(condition, "setvar", "100", action="Set", varname="SCORE")


def _several(presentation: Element, marking: Element, item: Item, total: int, menus: bool) -> str:
    """Add a response for each blank, and give the question's text."""
    # Canvas puts a box wherever it finds [name], so the names must be in no statement.
    stem, wording = "blank", item_html(item, _FILES, rule=_typing_rule)
    while f"[{stem}" in wording:
        stem += "x"
    names, labels = (f"{stem}{n}" for n in count(1)), map(str, count(1))

    def write(_: object, blank: Blank) -> str:
        name = next(names)
        # A menu lists every choice. For a box, every text listed is right.
        texts = (
            spellings(blank) if isinstance(blank, NumberBlank) else blank.choices if menus else [blank.right]
        )
        idents = {text: next(labels) for text in texts}
        response = add(presentation, "response_lid", ident=f"response_{name}")
        add(response, "material/mattext", name)
        choices = add(response, "render_choice")
        for text, ident in idents.items():
            add(add(choices, "response_label", ident=ident), "material/mattext", text, texttype="text/plain")
        condition = add(marking, "respcondition")
        right = blank.right if isinstance(blank, ChoiceBlank) else texts[0]
        add(condition, "conditionvar/varequal", idents[right], respident=f"response_{name}")
        add(condition, "setvar", f"{100 / total:.2f}", action="Add", varname="SCORE")
        if isinstance(blank, ChoiceBlank) and not menus:
            return f"[{name}]&nbsp;(type one of: {escape(', '.join(blank.choices))})"
        return f"[{name}]"

    return item_html(item, _FILES, write, _typing_rule)


def _typing_rule(options: Options) -> str:
    rule = (
        "Type each number without spaces, as a whole number or as a fraction in lowest terms, such as -3/4."
    )
    if options.exact:
        return rule
    return f"{rule} Type any other number as a decimal with a point, rounded to {precision(options)}."

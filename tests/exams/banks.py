"""Small banks for tests."""

from ltigrade.exams.bank.bank import parse_bank
from ltigrade.exams.drawing.variants import draw_variant


def bank_text(problem="", type="expm", part="", top=""):
    """A bank of one problem, `q`, with one part. More parts may follow in `part`."""
    return f'{top}\n[[problem]]\nid = "q"\n{problem}\n[[problem.part]]\ntype = "{type}"\n{part}\n'


def bank_of(*settings, **named):
    return parse_bank(bank_text(*settings, **named), "quiz.toml")


def question_of(*settings, student="1", **named):
    return draw_variant(bank_of(*settings, **named), "seed", student).questions[0]

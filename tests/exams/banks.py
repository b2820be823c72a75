"""Small banks for tests."""

from ltigrade.exams.bank.bank import parse_bank
from ltigrade.exams.drawing.variants import draw_variant

OWN_BANK = """
title = "A tank"

[[problem]]
id = "tank"
draw.a = "2..9"
statement = 'A tank obeys $\\dot{x} = -{{a}}x + u$.'

  [[problem.part]]
  id = "level"
  type = "formula"
  points = 2
  statement = 'Where does it settle when $u = 1$?'
  answer = "1/a"

  [[problem.part]]
  id = "one"
  type = "choice"
  statement = "What is its pole?"
  choice = [{ text = "$-{{a}}$", correct = true }, { text = "${{a}}$" }, { text = "It has none" }]

  [[problem.part]]
  id = "some"
  type = "choice"
  statement = "Which words describe it?"
  choice = [{ text = "Stable", correct = true }, { text = "Linear", correct = true }, { text = "Ringing" }]

  [[problem.part]]
  id = "why"
  type = "written"
  statement = "Show that the level stays positive."
  solution = 'The level is a positive multiple of $x(0)$.'
  rubric = [{ text = "Solves for the level", points = 1 }, { text = "Argues its sign", points = 3 }]
"""


def bank_text(problem="", type="expm", part="", top=""):
    """A bank of one problem, `q`, with one part. More parts may follow in `part`."""
    return f'{top}\n[[problem]]\nid = "q"\n{problem}\n[[problem.part]]\ntype = "{type}"\n{part}\n'


def bank_of(*settings, **named):
    return parse_bank(bank_text(*settings, **named), "quiz.toml")


def question_of(*settings, student="1", **named):
    return draw_variant(bank_of(*settings, **named), "seed", student).questions[0]

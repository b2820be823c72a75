"""No text crashes the reader, and whatever it reads it prints in a form that means the same."""

from itertools import chain

from hypothesis import given, settings
from hypothesis import strategies as st

from ltigrade import check
from tests.grading.reading.test_dialects import CASES
from tests.notation.read.test_reading import RIGHT, UNREADABLE
from tests.problems.solved import givens

PROBLEMS = [problem for problem, _ in RIGHT]
SAMPLES = [(problem, text) for problem, texts in RIGHT + UNREADABLE for text in texts]
SAMPLES += [
    ((name, givens(line)), text) for (name, line), cases in CASES.items() for text in chain(*cases.values())
]
PIECES = [
    *"0123456789+-*/^_()[]{}<>|,;:&=.!' \n\t\\$%tksAIijeT±°√λπ²₁½",
    *(
        "sin",
        "cos",
        "exp",
        "sqrt",
        "log",
        "delta",
        "u(",
        "1(",
        "0.5",
        "1e-3",
        "\\frac",
        "\\\\",
        "\\left(",
        "\\right)",
    ),
    *(
        "\\begin{bmatrix}",
        "\\end{bmatrix}",
        "[1 2; 3 4]",
        "diag(",
        "Matrix(",
        "span",
        "eye(2)",
        "det",
        "inv(",
        "^-1",
    ),
    *(
        "binomial(",
        " and ",
        "x =",
        ", t >= 0",
        "\\over",
        "\\text{",
        "Columns 1",
        "\n---\n",
        "∠",
        "atan2(",
        "max(",
        "re(",
    ),
    *(
        " if ",
        " otherwise",
        "piecewise(",
        "\\begin{cases}",
        "(m=2)",
        ", r = 2",
        "δ_1(",
        "n",
        "e1",
        " ∈ R",
        "[1] ",
    ),
    *("■(",),
]


def assert_sound(problem, text):
    result = check(*problem, text)
    assert result.verdict != "error", result.feedback
    assert "fault of its own" not in result.feedback
    assert (result.score is None) == (result.verdict in ("unreadable", "undecided"))
    if result.score is not None and result.read_as and "wrong_shape" not in result.mistakes:
        again = check(*problem, result.read_as)
        assert (again.verdict, again.score) == (result.verdict, result.score), result.read_as


@settings(max_examples=400)
@given(
    st.sampled_from(PROBLEMS),
    st.lists(st.sampled_from(PIECES), max_size=12).map("".join) | st.text(max_size=20),
)
def test_any_text(problem, text):
    assert_sound(problem, text)


@settings(max_examples=600)
@given(st.sampled_from(SAMPLES), st.integers(0, 200), st.integers(0, 3), st.sampled_from(["", *PIECES]))
def test_a_real_answer_with_a_slip_of_the_hand(sample, place, length, piece):
    problem, text = sample
    place %= len(text) + 1
    assert_sound(problem, text[:place] + piece + text[place + length :])

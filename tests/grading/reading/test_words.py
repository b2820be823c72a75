from random import Random

import pytest

from ltigrade.algebra.limits import MAX_CHARACTERS
from ltigrade.errors import PastLimit, Unreadable
from ltigrade.grading.fields import Field
from ltigrade.grading.reading.choices import read_choice
from ltigrade.grading.reading.words import is_none, polynomial_letter, read_partitions
from ltigrade.notation.read.setting import Setting
from ltigrade.notation.tree import Name

CHOICES = ("asymptotically stable", "marginally stable", "unstable")
STABILITY = Field("choice", Name("y"), choices=CHOICES, synonyms={"not stable": "unstable"})
YES_OR_NO = Field("choice", Name("y"), choices=("yes", "no"))


@pytest.mark.parametrize("choice", CHOICES)
@pytest.mark.parametrize("frame", ["{}", " {}. ", "The system is {}", "it is {}!", r"\text{{{}}}", "**{}**"])
def test_a_choice_is_read_through_its_dress(choice, frame):
    for spelling in (choice, choice.upper(), choice.replace(" ", "-")):
        assert read_choice(frame.format(spelling), STABILITY) == choice


def test_synonyms():
    assert read_choice("Not stable", STABILITY) == "unstable"
    assert [read_choice(word, YES_OR_NO) for word in ("Y", "true", "n", "False")] == [
        "yes",
        "yes",
        "no",
        "no",
    ]


@pytest.mark.parametrize("text", ["not unstable", "unstable or marginally stable", "yes", "unstabel", ""])
def test_a_choice_is_never_guessed(text):
    with pytest.raises(Unreadable, match="one of"):
        read_choice(text, STABILITY)


def test_a_word_of_two_choices_offers_both():
    with pytest.raises(Unreadable) as refusal:
        read_choice("stable", STABILITY)
    assert refusal.value.readings == CHOICES[:2]


def test_text_has_a_limit():
    with pytest.raises(PastLimit):
        read_choice("yes" + " " * MAX_CHARACTERS, YES_OR_NO)


def test_ways_to_say_that_there_are_none():
    empty = ["none", "No finite zeros.", "[]", "{ }", r"\emptyset", "z = []", "array([], dtype=float64)"]
    assert [text for text in empty if not is_none(text)] == []
    assert [text for text in ["0", "[0]", "{0}", "none, 2", "[] 1", "no", ""] if is_none(text)] == []


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize(
    ("size", "within", "group", "between"),
    [
        ("{}", ", ", "({})", ", "),
        ("{}", "+", "{}", ", "),
        ("{}", " ", "{}", "; "),
        ("J_{}(2)", " ⊕ ", "{}", " or "),
    ],
)
def test_block_sizes_are_read_back_from_each_spelling(seed, size, within, group, between):
    random = Random(seed)
    drawn = [random.choices(range(1, 9), k=random.randint(2, 4)) for _ in range(random.randint(1, 3))]
    text = between.join(group.format(within.join(map(size.format, sizes))) for sizes in drawn)
    assert read_partitions(text) == [tuple(sorted(sizes)[::-1]) for sizes in drawn]


@pytest.mark.parametrize("text", ["(3, 1", "(3, -1)", "(2.5, 1)", "(1000)", "three", "()"])
def test_other_text_is_not_read_as_block_sizes(text):
    with pytest.raises(Unreadable):
        read_partitions(text)


@pytest.mark.parametrize(
    ("text", "letter"),
    [("s^2 + 1", "s"), ("λ^2 + i", "lambda"), ("p(z) = z + a", "z"), ("s + omega_n", "s"), ("pi", "x")],
)
def test_the_letter_of_a_polynomial_means_nothing_else(text, letter):
    assert polynomial_letter(text, Setting(parameters=frozenset({"a", "omega_n"}), polynomial=True)) == letter

import re

import pytest
import sympy

from ltigrade.exams.bank.bank import load_bank
from ltigrade.exams.bank.kind import answer_form, are_alike, shortcuts
from ltigrade.exams.drawing.variants import draw_variant, draw_variants, lettered_versions
from ltigrade.problems.problem import problem
from tests.exams.banks import bank_of

OURS = "ltg2.0a1b2c3d"
CUBIC = 'structure = "J2(a) + J1(b)"'


def matrix(text):
    return sympy.Matrix([row.split(",") for row in text.strip("[]").split(";")])


def has_shortcut(variant):
    A = matrix(variant.questions[0].parts[0].given["A"])
    return len(A.strongly_connected_components()) > 1 or A.det() == 0


def class_of(bank, seed, size=12):
    return draw_variants(bank, seed, lettered_versions(size)).variants


@pytest.mark.parametrize(
    ("A", "found"),
    [
        ("[1 2 1; 3 1 1; 1 0 2]", []),
        ("[1 2 1; 0 4 0; 1 5 2]", ["block triangular"]),
        ("[1 0 0; 3 4 1; 1 0 2]", ["triangular"]),
        ("[1 2; 2 4]", ["singular"]),
        ("[1 2 3; 0 0 0; 4 5 6]", ["block triangular", "singular"]),
    ],
)
def test_shortcuts_are_seen_in_any_order_of_the_states(A, found):
    assert list(shortcuts(problem("char_poly", {"A": A}), counts_rank=True)) == found


@pytest.mark.parametrize(
    ("type", "shared", "name", "usual", "like", "unlike"),
    [
        ("state_response", {}, "x0", "[1; 0]", "[0; 1]", "[1; -1]"),  # along an eigenvector
        ("transfer_function", {"B": "[0; 1]"}, "C", "[3 1]", "[4 1]", "[1 1]"),  # a pole cancels
        ("cayley_hamilton", {}, "f", "x^3", "x^3 + 1", "x^9"),
    ],
)
def test_a_lost_mode_or_a_larger_answer_is_another_kind(type, shared, name, usual, like, unlike):
    def form(text):
        return [answer_form(problem(type, {"A": "[0 1; -2 -3]", **shared, name: text}))]

    assert are_alike(form(usual), form(like))
    assert not are_alike(form(usual), form(unlike))


@pytest.mark.parametrize(
    ("top", "seed", "alike"),
    [("", "typed", False), ("", OURS, True), ("drawing = 2", "typed", True), ("drawing = 1", OURS, False)],
)
def test_the_bank_or_else_the_seed_says_whether_variants_are_alike_in_kind(top, seed, alike):
    bank = bank_of(CUBIC, "char_poly", top=top)
    assert any(map(has_shortcut, class_of(bank, seed))) != alike
    assert any(has_shortcut(draw_variant(bank, seed, str(n))) for n in range(12)) != alike


def test_answers_are_of_one_size():
    def largest(variant):
        return max(map(int, re.findall(r"\d+", str(variant.parts[0][1].problem.key()))))

    bank = bank_of('structure = "distinct"\ngiven.f = "x^4"', "cayley_hamilton")
    first, second = ([max(largest(each), 4) for each in class_of(bank, seed)] for seed in ("typed", OURS))
    assert max(second) < 8 * min(second)
    assert max(first) > 8 * min(first)


def test_a_verdict_stays_open():
    keys = {v.parts[0][1].problem.key()["answer"] for v in class_of(bank_of("", "stability"), OURS, 16)}
    assert len(keys) == 3


def test_the_rules_of_a_seed_leave_the_fingerprint_alone_and_those_of_a_bank_do_not():
    plain, asking = bank_of(), bank_of(top="drawing = 2")
    before = plain.fingerprint()
    class_of(plain, OURS, 2)
    assert plain.fingerprint() == before != asking.fingerprint()


@pytest.mark.parametrize(("settings", "size"), [("", 3), ("size = 2", 2), ('statement = "Two tanks."', 2)])
def test_a_hard_problem_grows_only_where_nothing_counts_on_its_size(settings, size):
    variant = draw_variant(bank_of(f'difficulty = "hard"\n{settings}'), OURS, "1")
    assert matrix(variant.parts[0][1].given["A"]).rows == size


def test_a_bundled_bank_draws_by_each_seeds_rules_in_turn():
    bank = load_bank("sampling")
    typed = draw_variant(bank, "typed", "1")
    draw_variant(bank, OURS, "1")
    assert draw_variant(bank, "typed", "1") == typed

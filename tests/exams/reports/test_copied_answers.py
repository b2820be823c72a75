from ltigrade.exams.marking.records.marked_sheets import digest
from ltigrade.exams.reports.copied_answers import Trace, Traced, find_copied_answers, wrong_trace

LABELS = ("one.a", "one.b", "two.a", "three.a")


def long_key(number, label):
    return f"[{number}*exp(-t), 2*exp(-2*t); 3*exp(-t) + 4*exp(-2*t), 5*exp(-t) - 6*exp(-2*t)] {label}"


def class_with(answers, key=long_key, size=30, slip=False):
    """Student 0 gives the wrong `answers`, by label."""

    def trace(number, label):
        if number == 0 and label in answers:
            return wrong_trace(label, key(0, label), answers[label], slip)
        return Trace(label, (digest(key(number, label)),))

    return [Traced(f"s{n}", f"s{n}", tuple(trace(n, label) for label in LABELS)) for n in range(size)]


def test_a_long_answer_from_another_variant_is_shown():
    (found,) = find_copied_answers(class_with({"one.b": long_key(7, "one.b"), "two.a": "nobody's"}))
    assert (found.student, found.labels, found.variants) == ("s0", ("one.b",), ("s7",))


def test_a_short_answer_is_put_down_to_chance():
    assert find_copied_answers(class_with({"one.a": "-1; 7"}, key=lambda number, _: f"-1; {number}")) == []


def test_a_slip_is_put_down_to_chance_unless_it_recurs_across_problems():
    copied = {label: long_key(7, label) for label in LABELS}
    one_problem = {label: copied[label] for label in LABELS[:2]}
    assert find_copied_answers(class_with(one_problem, size=10, slip=True)) == []
    assert find_copied_answers(class_with(copied, size=10, slip=True))[0].labels == LABELS


def test_a_key_that_many_variants_have_points_at_nobody():
    def shared(number, label):
        return long_key(number % 3, label)

    assert find_copied_answers(class_with({"one.b": shared(1, "one.b")}, key=shared)) == []

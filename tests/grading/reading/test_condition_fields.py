"""Conditions as students write them, judged as sets."""

import pytest

from ltigrade.grading.options import Options
from ltigrade.notation.write.latex import to_latex
from ltigrade.notation.write.plain import to_plain
from ltigrade.problems.problem import problem
from tests.problems.solved import givens

# By the givens: the answers that are right, wrong and unreadable, with ¦ between them.
ANSWERS = {
    "p=s^3 + 5s^2 + s + a": (
        r"""0 < a < 5 ¦ 5 > a > 0 ¦ 0<a<5. ¦ a>0, a<5 ¦ a > 0 and a < 5 ¦ a>0 && a<5 ¦ a > 0 ∧ a < 5 ¦ (0, 5)
        ¦ (0,5) ¦ ]0, 5[ ¦ ]0;5[ ¦ a ∈ ]0; 5[ ¦ a in (0, 5) ¦ a∈(0,5) ¦ a = (0, 5) ¦ a: (0, 5) ¦ S = (0, 5)
        ¦ a \in \left(0, 5\right) ¦ a \in \left]0, 5\right[ ¦ $0 \lt a \lt 5$ ¦ \(0<a<5\) ¦ |a - 2.5| < 2.5
        ¦ \left|a - \frac{5}{2}\right| < \frac{5}{2} ¦ abs(2a - 5) < 5 ¦ a(5 - a) > 0 ¦ a^2 < 5a ¦ 5/a > 1
        ¦ (0 < a) & (a < 5) ¦ {a ∈ ℝ | 0 < a < 5} ¦ \{a \in \mathbb{R} : 0 < a < 5\} ¦ {a : a > 0, a < 5}
        ¦ a > 0 \text{ and } a < 5 ¦ a>0\text{and}a<5 ¦ a > 0 \land a < 5 ¦ a>0 und a<5 ¦ a > 0 y a < 5
        ¦ The system is asymptotically stable for 0 < a < 5 ¦ stable iff 0<a<5 ¦ Stable if and only if 0<a<5
        ¦ a is between 0 and 5 ¦ a positive and a less than 5 ¦ for all a in (0, 5) ¦ ∀a∈(0,5) ¦ a>0; a<5
        ¦ ℝ+ ∩ (-∞, 5) ¦ (0, ∞) \ [5, ∞) ¦ (0, 2] ∪ (2, 5) ¦ (0,3) U (2,5) ¦ not (a <= 0 or a >= 5)
        ¦ \begin{cases} a > 0 \\ a < 5 \end{cases} ¦ a > 0 ⏎ a < 5 ¦ 0.00 < a < 5.00
        ¦ sqrt(a) < sqrt(5), a ≠ 0
        ¦ stable for 0 < a < 5, otherwise unstable ¦ Answer: 0 < a < 5 ¦ unstable for a ≤ 0 or a ≥ 5
        ¦ a > 0 but a < 5 ¦ all a with 0 < a < 5
        ¦ \boxed{0 < a < 5} ¦ Interval.open(0, 5) ¦ And(a > 0, a < 5) ¦ 0 ＜ a ＜ 5 ¦ min(a, 5 - a) > 0""",
        r"""a < 5 ¦ 0 ≤ a < 5 ¦ 0 < a <= 5 ¦ [0, 5] ¦ (0, 5] ¦ [0, 5[ ¦ ]0, 5] ¦ a > 0 or a < 5 ¦ a < 0, a > 5
        ¦ unstable for 0 < a < 5 ¦ not stable for 0 < a < 5 ¦ 0 < a < 4.9 ¦ 0 < a < 5.1 ¦ all values ¦ none
        ¦ {0, 5} ¦ a = 0, 5 ¦ 0 < a < 5, a ≠ 1 ¦ a(5 - a)(a - 1)/(a - 1) > 0 ¦ a ∉ (0, 5) ¦ 5 < a < 0""",
        r"""5 ¦ a ¦ 0 < k < 5 ¦ 0 < a > 5 ¦ 0 < a < ¦ a > 0 and ¦ (0, 5 ¦ (0, 1, 5) ¦ a^2 < 25 => a < 5
        ¦ marginally stable for 0 < a < 5 ¦ 0 < a < 5 (inclusive) ¦ sin(a) > 0 ¦ a < ±5 ¦ a < 5i
        ¦ a > 0 and < 5
        ¦ 0 < a < 2,5 ¦ a < [1 2] ¦ maybe 0 < a < 5 ¦ a < 1/0 ¦ not all values ¦ stable ¦ (∞, 0)""",
    ),
    "A=[0 1; 0 0] | B=[1; a^2 - 4] | property=controllable": (
        r"""a ≠ ±2 ¦ a != +-2 ¦ a \neq \pm 2 ¦ a \ne 2, a \ne -2 ¦ a ≠ 2, -2 ¦ a ≠ 2 and -2 ¦ a^2 ≠ 4
        ¦ |a| ≠ 2
        ¦ a <> 2 and a ~= -2 ¦ a ∉ {-2, 2} ¦ a \notin \{\pm 2\} ¦ ℝ \ {-2, 2} ¦ R\{-2,2} ¦ R - {2, -2}
        ¦ ℝ∖{±2}
        ¦ a \in \mathbb{R} \setminus \{-2, 2\} ¦ a\in\mathbb{R}\backslash\left\lbrace-2,2\right\rbrace
        ¦ a ∈ ℝ, a ≠ ±2 ¦ all a except 2 and -2 ¦ all values except a = ±2 ¦ any real number but ±2
        ¦ for all a ≠ ±2 ¦ (-∞, -2) ∪ (-2, 2) ∪ (2, ∞) ¦ ]-inf,-2[ U ]-2,2[ U ]2,+inf[ ¦ a<-2, -2<a<2, a>2
        ¦ not controllable for a = 2 or a = -2 ¦ uncontrollable if a = ±2
        ¦ controllable unless a = 2 or a = -2
        ¦ a =/= 2 & a =/= -2 ¦ (a - 2)(a + 2) ≠ 0 ¦ not controllable for a = 2 and a = -2 ¦ a ≠ {2, -2}
        ¦ Ne(a, 2) & Ne(a, -2) ¦ always, except for a = 2, a = -2 ¦ a \not= \pm2 ¦ a ≠ −2, a ≠ 2""",
        "a = ±2 ¦ a ≠ 2 ¦ a ≠ 2 or a ≠ -2 ¦ ℝ ¦ a < -2 or a > 2 ¦ controllable for a = ±2 ¦ ∅ ¦ a ≠ ±2.1",
        "a ≠ 2, not controllable for a = -2 ¦ ±2 ¦ 2, -2 ¦ a ≠ ¦ except",
    ),
    "p=s^2 + (a^2 - 2a - 1)s + 1": (
        r"""a < 1 - sqrt(2) or a > 1 + sqrt(2) ¦ |a - 1| > √2 ¦ a < -0.414 or a > 2.41 ¦ a<-0.4142, a>2.4142
        ¦ |a - 1| > 1.414 ¦ (-oo, 1 - 2^(1/2)) U (1 + 2^0.5, oo) ¦ a \in \mathbb{R} \setminus [-0.414, 2.414]
        ¦ (a < 1 - sqrt(2)) | (a > 1 + sqrt(2)) ¦ a < -0.414 || a > 2.414 ¦ (a - 1)^2 > 2
        ¦ 2a < -0.828 or a > 2.41
        ¦ -∞ < a < -0.414 or 2.41 < a < ∞ ¦ a < 1 - √2 ∪ a > 1 + √2 ¦ a < 1 - 1.41 or a > 1 + 1.41""",
        "a < -0.4 or a > 2.41 ¦ a < -0.414 and a > 2.41 ¦ a ≤ -0.414 or a ≥ 2.414 ¦ a < -0.414 or a > 2.45",
        "",
    ),
    "p=s + 2 - a^3": (
        "a < 2^(1/3) ¦ a < ∛2 ¦ a^3 < 2 ¦ a < 1.26 ¦ a < 1.25",
        "a < 1.3 ¦ a < 5/4 ¦ a < pi/2",
        "",
    ),
    "p=s^2 + s + K^2 + 1": (
        r"""all values ¦ All K ¦ for all K ¦ any real K ¦ always ¦ ℝ ¦ K ∈ R ¦ \forall K \in \mathbb{R}
        ¦ (-∞, ∞)
        ¦ K arbitrary ¦ stable for every value of K ¦ all real numbers ¦ -inf < K < inf ¦ K^2 > -1
        ¦ für alle K
        ¦ \text{all values} ¦ always stable ¦ K can be anything""",
        "K > 0 ¦ K ≠ 0 ¦ none ¦ never stable ¦ always unstable",
        "all positive",
    ),
    "p=s^2 - s + K": (
        r"""none ¦ no values ¦ No value of K ¦ never ¦ ∅ ¦ {} ¦ \emptyset ¦ K ∈ ∅ ¦ there is no such K
        ¦ for no K
        ¦ unstable for all K ¦ no solution ¦ empty set ¦ \varnothing ¦ never stable""",
        "all values ¦ K > 0",
        "",
    ),
    "p=s^2 + b s + a - 1": (
        r"""a > 1 and b > 0 ¦ b > 0, a > 1 ¦ a > 1 and b(a - 1) > 0 ¦ a ∈ (1, ∞), b ∈ ℝ+
        ¦ a - 1 > 0; ab > b, b>0
        ¦ {(a, b) | a > 1, b > 0} ¦ (a, b) ∈ (1, ∞) × (0, ∞) ¦ a > 1, b < 1, b > 0 or a > 1, b ≥ 1""",
        "a > 1 ¦ a, b > 0 ¦ a > 1 or b > 0 ¦ b(a - 1) > 0 ¦ a ≥ 1, b > 0 ¦ a > 1, b > 0, (a, b) ≠ (2, 3)",
        "(1, ∞)",
    ),
    "p=s^3 + 3s^2 + Kp s + Ki": (
        r"""0 < Ki < 3Kp ¦ K_i > 0, K_p > K_i/3 ¦ K_{i} > 0 \land K_{p} > 0.333K_{i}
        ¦ Kp, Ki > 0 and Ki < 3 Kp""",
        "Ki > 0, Kp > 0.3Ki ¦ Kp, Ki > 0",
        "",
    ),
    "A=[0 1; -b -2a] | property=diagonalizable": (
        "b ≠ a^2 ¦ b < a² or b > a² ¦ b < 0 or a ≠ ±sqrt(b) ¦ b < 0 or |a| ≠ √b",
        "a^2 > b ¦ a ≠ sqrt(b) ¦ b ≠ a^2 or (a = 0 and b = 0) ¦ b ≠ a^2 or (a = sqrt(2) and b = 2)",
        "",
    ),
    "A=[1 0; 0 2] | B=[a; b^2 - 1] | property=controllable": (
        "a ≠ 0, b ≠ ±1 ¦ a ≠ 0, |b| < 1 or |b| > 1 ¦ a(b^2 - 1) ≠ 0",
        "a ≠ 0 or b ≠ ±1 ¦ a ≠ 0, b arbitrary ¦ a ≠ 0 for all b",
        "a ≠ 0 and |b| < 1 or |b| > 1",
    ),
    "A=diag(a, b) | time=discrete": ("|a| < 1, |b| < 1 ¦ max(|a|, |b|) < 1", "|a| < 1", "-1 < a, b < 1"),
    "A=diag(a, b, 0) | B=[1; 1; 1] | property=controllable": ("a ≠ b ≠ 0 ¦ ab(a - b) ≠ 0", "a ≠ b", ""),
    "p=s^3 + 5s^2 + s + K + 2 | assume=K > 0": ("0 < K < 3 ¦ K < 3 ¦ -2 < K < 3", "K > 0", ""),
}


@pytest.mark.parametrize("line", ANSWERS)
def test_answers_are_judged_as_sets(line):
    posed, missed = problem("parameter_condition", givens(line)), []
    for texts, due in zip(ANSWERS[line], ("correct", "partial incorrect", "unreadable"), strict=True):
        for text in filter(None, (each.strip().replace("⏎", "\n") for each in texts.split("¦"))):
            result = posed.check(text)
            if result.verdict not in due.split():
                missed.append((text, result.verdict, result.read_as, result.feedback))
            elif result.verdict != "unreadable":
                shown = posed.preview("answer", text)
                again = [posed.check(written(shown)).verdict for written in (to_plain, to_latex)]
                missed += [(text, "read back", to_latex(shown), again)] * (again != [result.verdict] * 2)
    assert not missed, "\n".join(map(str, missed))


@pytest.mark.parametrize(
    ("text", "options", "verdict", "mistakes"),
    [
        ("0 < a < 1.33", {}, "correct", []),
        ("0 < a < 1.3", {}, "partial", ["too_few_digits"]),
        ("0 < a < 1.3", {"digits": 2}, "correct", []),
        ("0 < a < 1.33", {"exact": True}, "partial", ["not_exact"]),
        ("0 ≤ a ≤ 1.33", {}, "partial", ["boundary_included"]),
        ("0 < a < 1,33", {"decimal_comma": True}, "correct", []),
        ("a ∈ ]0; 1,33[", {"decimal_comma": True}, "correct", []),
        ("a ∈ (0, 1,33)", {"decimal_comma": True}, "correct", []),
        ("a ∈ (0,2)", {"decimal_comma": True}, "incorrect", []),
        ("a ∈ (0; 1,33)", {}, "unreadable", []),
    ],
)
def test_end_points_follow_the_rounding_rule(text, options, verdict, mistakes):
    result = problem("parameter_condition", {"p": "s^3 + 2s^2 + 2s + 3a"}).check(text, Options(**options))
    assert (result.verdict, result.mistakes) == (verdict, mistakes)


@pytest.mark.parametrize(
    "text",
    [
        "(" * 500 + "a > 0" + ")" * 500,
        "not " * 500 + "a > 0",
        "a > 0 but " * 200 + "a > 0",
        " and ".join(f"a^{n} + b^{n + 1} > {n}ab" for n in range(2, 60)),
        "a^4000 > 3",
        "sqrt(" * 12 + "a" + " + b)" * 12 + " > 1",
        "max(a, " * 40 + "b" + ")" * 40 + " > 1",
        "a, b < " * 200 + "1",
        "a ∈ " + "(" * 400 + "R ∪ R" + ")" * 400,
        "a > 0 " * 3000,
        " " * 2000 + "between " * 50,
    ],
    ids=lambda text: text.strip()[:12],
)
def test_costly_answers_are_stopped_and_never_pass(text):
    result = problem("parameter_condition", {"p": "s^2 + b s + a - 1"}).check(text)
    assert not result.correct
    assert "fault of its own" not in result.feedback

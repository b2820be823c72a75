import pytest
import sympy

from ltigrade.errors import InputError
from ltigrade.exams.bank.bank import parse_bank
from ltigrade.exams.drawing.variants import draw_variants, lettered_versions
from tests.exams.banks import bank_of, bank_text, question_of

A = 'given.A = "[a 1; 0 b]"\n'


def questions(count, *settings, seed="s", **named):
    drawn = draw_variants(bank_of(*settings, **named), seed, lettered_versions(count))
    return [variant.questions[0] for variant in drawn.variants]


def matrix(text):
    return sympy.Matrix([[sympy.S(x) for x in row.split(",")] for row in text.strip("[]").split(";")])


def test_variants_differ_meet_their_conditions_and_repeat():
    settings = A + 'draw.a = "-6..6"\ndraw.b = [1, "3..6"]\nrequire = ["a != b", "a*b != 0"]'
    drawn = questions(25, settings)
    pairs = {(int(q.drawn["a"]), int(q.drawn["b"])) for q in drawn}
    assert len(pairs) == 25 and all(a not in (0, b) and b in (1, 3, 4, 5, 6) for a, b in pairs)
    assert all(q.parts[0].given["A"] == f"[{q.drawn['a']}, 1; 0, {q.drawn['b']}]" for q in drawn)
    assert drawn == questions(25, settings) != questions(25, settings, seed="t")


def test_every_listed_value_is_used_before_any_is_shared():
    drawn = questions(3, 'draw.A = ["[1 2; 3 4]", "[2 1; 3 4]", "[12 5 7; 1 9 3; 8 2 6]"]', "inverse")
    assert len({question.parts[0].given["A"] for question in drawn}) == 3


def test_a_condition_that_one_choice_meets_is_met():
    question = question_of(A + 'draw.a = "1..40"\ndraw.b = "1..40"\nrequire = "a == 37 and b == 2"')
    assert question.drawn == {"a": "37", "b": "2"}


def test_values_mix_with_a_drawn_system():
    settings = """structure = "distinct"
        draw.c = "2..5"
        let.fast = "min(eig(A))"
        require = "trace(A) < -c"
        given.x0 = "c*nullspace(A - fast*I)" """
    for question in questions(6, settings, "state_response"):
        system, x0 = (matrix(question.parts[0].given[name]) for name in ("A", "x0"))
        assert system.trace() < -int(question.drawn["c"])
        assert system * x0 == min(system.eigenvals()) * x0 != 0 * x0


@pytest.mark.parametrize(
    ("type", "name", "typed", "filled"),
    [
        ("expm", "A", "[a -b; a+b {{a}}]", "[-2, -1; -1, -2]"),
        ("expm", "A", "[0 1; -wn^2 a*wn]", "[0, 1; -w_n^2, -2*w_n]"),
        ("expm", "A", "[c, a*c; c/4, b/3]", "[0.5, -1; 0.125, 1/3]"),
        ("expm", "A", "M*diag(a, b)*inv(M)", "[-2, 3; 0, 1]"),
        ("expm", "A", "M + K*eye(2)", "[K + 1, 1; 0, K + 1]"),
        ("poles_zeros", "G", "b(s - a)/((s + b)(s + a + 2))", "(s + 2)/((s + 1)*s)"),
        ("poles_zeros", "equation", "y'' + a y' + 2b y = u", "y'' + (-2) y' + 2(1) y = u"),
        ("convolution", "h", "a^k u(k - b)", "(-2)^k*step(k - 1)"),
        ("zoh", "Ts", "c", "0.5"),
    ],
)
def test_a_given_reads_as_if_typed_with_its_numbers(type, name, typed, filled):
    settings = f'draw.a = [-2]\nlet.b = 1\ndraw.c = [0.5]\nlet.M = "[1 1; 0 1]"\ngiven.{name} = "{typed}"'
    assert question_of(settings, type).parts[0].given[name] == filled


def test_a_let_may_use_fixed_givens_and_call_functions():
    settings = """draw.a = [2]
        draw.H = ["s + 1"]
        given.G = "a/(s + a)"
        let.gain = "abs(G(a*i)*H(0))^2" """
    assert question_of(settings, "poles_zeros").drawn["gain"] == "1/2"


def test_a_value_that_is_named_as_a_given_is_that_given():
    assert question_of('draw.Ts = "0.25..0.25 by 0.05"', "zoh").parts[0].given["Ts"] == "0.25"


def test_a_choice_on_which_a_formula_has_no_value_is_passed_over():
    settings = 'draw.a = "-3..3"\nlet.r = "1/a"\ngiven.A = "[r 1; 0 1/(a - 1)]"'
    assert {q.drawn["a"] for q in questions(4, settings, "determinant")}.isdisjoint({"0", "1"})


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ('draw.a = "1..5"\nrequire = ["a > 0", "a > 9"]', "key 'require': No choice .* meets 'a > 9'\\."),
        ('draw.a = "1..5"\nrequire = ["a > 3", "a < 3"]', "meets 'a < 3' together with"),
        ('draw.a = "1..999"\ndraw.b = "1..999"\nrequire = "a + b < 0"', "meets 'a \\+ b < 0'"),
        ('stable = true\nrequire = "trace(A) > 0"', "key 'require': No variant .* meets 'trace\\(A\\) > 0'"),
        ('draw.a = "1..5"\nrequire = "a != bb"', "key 'require'.*'b'"),
        ('draw.a = "1..5"\nrequire = "a"', "key 'require'.*no condition"),
        ('draw.a = "1-5"', "key 'draw.a'.*nothing to draw from"),
        ('draw.a = "1...5"', "key 'draw.a'.*nothing to draw from"),
        ('draw.a = "5..1"', "runs upwards"),
        ('draw.a = "0.1..0.5"', "needs its step"),
        ("draw.a = []", "1 to 1,000 values"),
        ('draw.a = "1..999999999"', "1 to 1,000 values"),
        ("draw.a = [true]", "a number or text"),
        ('draw.a = ["1/"]', "key 'draw.a': At character"),
        ('draw.e = "1..5"', "meaning of its own"),
        ('draw."a b" = "1..5"', "A name is letters"),
        ('draw.a = "1..5"\nlet.a = "2"', "defined twice"),
        ('let.a = "b"\nlet.b = "a + 1"', "circle"),
        ('draw.a = "1..5"\nlet.b = "2*sqr(a)"', "key 'let.b': At character 3 .*Did you mean 'sqrt'"),
        ('draw.a = "1..5"\nlet.b = "1/(a - a)"', "key 'let.b'.*divides by zero"),
        ('draw.a = "1..5"\ngiven.A = "[1/(a - a)]"', "key 'given.A'.*divides by zero"),
        ('draw.a = "1..5"\ngiven.A = "[a 1; 0"', "key 'given.A'.*never closed"),
        ('draw.rate = "1..5"\nstatement = "{{rat}}"', "Did you mean 'rate'"),
        ('let.a = "poles(s)"', "key 'let.a'.*no such roots"),
        ('let.a = "9^9^9"', "key 'let.a'.*limit"),
        ('let.a = "sum(sum(sum(n*m*p, n, 1, 999), m, 1, 999), p, 1, 999)"', "key 'let.a'.*limit on work"),
    ],
)
def test_a_fault_names_its_place(settings, message):
    with pytest.raises(InputError, match=message) as caught:
        bank_of(settings)
    assert str(caught.value).startswith("quiz.toml, problem 'q'")


def test_what_is_drawn_belongs_to_the_fingerprint():
    settings = ['draw.a = "1..5"', 'draw.a = "1..6"', 'draw.a = "1..5"\nrequire = "a > 1"', 'let.a = "1"']
    assert len({parse_bank(bank_text(A + each), "b").fingerprint() for each in settings}) == 4


FIXED = 'given = { A = "[0 1; -2 -3]", B = "[0; 1]", C = "[1 0]" }\n'


def test_a_drawn_feedthrough_beside_fixed_matrices_is_warned_of():
    assert "feedthrough = false" in bank_of(FIXED, "transfer_function").warnings[0]
    assert not bank_of(FIXED + "feedthrough = false", "transfer_function").warnings
    assert not bank_of(FIXED.replace(', C = "[1 0]"', ""), "transfer_function").warnings


def test_with_drawn_values_fixed_matrices_are_the_whole_system():
    assert (
        "D"
        not in question_of(FIXED.replace("-2", "-a") + 'draw.a = "1..4"', "transfer_function").parts[0].given
    )


@pytest.mark.parametrize(
    ("names", "type", "given", "name", "filled"),
    [
        ("a m p", "state_response", {"A": "[-a 1; 0 -m]"}, "u", ("ramp", "ramp")),
        ("a m p", "state_response", {"A": "[-a 1; 0 -m]"}, "u", ("impulse", "impulse")),
        ("c d r", "stability", {"A": "[c 1; 0 d]"}, "time", ("discrete", "discrete")),
        ("a b", "parameter_condition", {"p": "s^2 + a*s + b - K"}, "property", ("stable", "stable")),
        ("a T", "diagonalize", {"A": "[a 1; 0 -T]"}, "convention", ("z=Tx", "z=Tx")),
        ("d", "transfer_function", {}, "equation", ("d^2y/dt^2 + d*dy/dt = u", "d^2y/dt^2 + 2*dy/dt = u")),
        ("d", "transfer_function", {}, "equation", ("yddot + d*ydot = u", "yddot + 2*ydot = u")),
        (
            "h r",
            "output_response",
            {"G": "1/s"},
            "u",
            ("h for t < r, 0 otherwise", "2 for t < 2, 0 otherwise"),
        ),
        ("a n d", "expm", {"A": "[-m a; 0 -q]"}, "assume", ("m > n and q > m", "m > 2 and q > m")),
    ],
)
def test_the_letters_of_a_word_are_no_drawn_names(names, type, given, name, filled):
    settings = [f"draw.{each} = [2]" for each in names.split()]
    settings += [f'given.{key} = "{text}"' for key, text in (given | {name: filled[0]}).items()]
    assert question_of("\n".join(settings), type).parts[0].given[name] == filled[1]


def test_a_parts_own_system_takes_the_place_of_the_problems():
    parts = 'given.p = "s^2 + a*s + K"\n[[problem.part]]\ntype = "poles_zeros"'
    loop, plant = question_of('draw.a = [3]\ngiven.G = "1/(s(s + a))"', "parameter_condition", parts).parts
    assert "G" not in loop.given and loop.problem.check("K > 0").verdict == "correct"
    assert plant.given["G"] == "1/(s*(s + 3))"


def test_a_pair_of_poles_keeps_both_signs():
    settings = (
        'draw.a = [2]\ndraw.b = [3]\ngiven.A = "[0 1; 0 0]"\ngiven.B = "[0; 1]"\ngiven.poles = "-a ± bj"'
    )
    assert question_of(settings, "pole_placement").parts[0].problem.key() == {"answer": "[13, 4]"}


def test_a_difference_equation_settles_the_time():
    settings = 'draw.a = [2]\ngiven.equation = "y(k) = y(k-1)/a + u(k)"\ngiven.u = "a^-k"'
    assert question_of(settings, "output_response").parts[0].problem.check("(k+1)/2^k").verdict == "correct"

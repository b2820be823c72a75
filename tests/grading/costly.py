"""Answers that would cost a careless grader minutes or gigabytes."""

from itertools import islice

from sympy import primerange

PRIMES = list(islice(primerange(2, 10**5), 2000))
DENSE = "[" + "; ".join(" ".join(f"e^({PRIMES[8 * i + j]}t)" for j in range(8)) for i in range(8)) + "]"
FULL = "[" + "; ".join(" ".join(str(PRIMES[(8 * i + j) ** 2 % 97]) for j in range(8)) for i in range(8)) + "]"

COSTLY = [
    "9^9^9", "2^2^2^2^2^2", "10^5001", "1e99999", "1" * 5001, "0." + "3" * 5001, "99999!", "(9!)!", "e^e^e^e^e",
    "exp(10^4000)", "sin(10^4000)^99999", "cosh(10^9)", "binomial(10^9, 10^8)", "binomial(10^4000, 4000)",
    "binomial(t, 4999)", "t^(10^9)", "t^4999*t^4999", "(1+t)^4999", "(1+t+e^t+sin t)^9999", "sin(t)^99999",
    "(10^4000 t + 1)^4000", "(sqrt(2) t + e^t)^500", "(1+i)^(10^18)", "sqrt(2)^(10^18)", "pi^(10^15)",
    "(2/3)^(10^4000)", "2^(10^4000 t)", "(-1)^(10^4000)", "step(t - 10^4000)", "floor(e^11000)", "10^4000*" * 1500 + "1",
    "(" * 101 + "1" + ")" * 101, "(" * 100 + "t" + ")" * 100, "[" * 9000 + "]" * 9000, "-" * 19000 + "t", "2^" * 9000 + "2",
    "sin " * 4000 + "t", "\\sqrt" * 3000 + "2", "\\frac1" * 3000 + "2", "1/" * 9000 + "t", "t" + "!" * 9000, "t" + "°" * 9000,
    "|" * 19000, "t" * 19999, "t*" * 9000 + "t", "t+" * 9999 + "t", "1," * 9000, "1;" * 9000, "1 " * 9000, "x=" * 9000 + "1",
    "1=" * 9000 + "1", "\n" * 19000 + "1", " " * 19000 + "x", "\\left" * 3900, "\\text{" * 3000, "\\mathrm{" + "a" * 19000,
    "`" * 9000 + "1" + "`" * 9000 + "x", "1`" * 9000, "\\begin{array}{" + "{}" * 9000, "⁹" * 19000, "½" * 19000, "\ufdfa" * 19000,
    "1\n" + " " * 19000 + "x", "%e\n" * 6000, "⎡" + " " * 19000, "(1+t)" * 3900, "1/(t+1)+" * 2400 + "1", "±1" * 5000,
    "".join(f"(1+e^({p}t))" for p in PRIMES[:1200]), "+".join(f"1/{p}^999" for p in PRIMES[:1500]),
    "+".join(f"u(t-{p})" for p in PRIMES[:1500]), "+".join(f"e^(t/10^{n})" for n in range(20, 1400)),
    "+".join(f"sin({p}.1t)" for p in PRIMES[:1400]), "+".join(f"1/(t+{p}.1)" for p in PRIMES[:1400]),
    "+".join(f"log({p}+t)" for p in PRIMES[:1500]), "1/(t^4000+1.5)", "1/(t^300+1)+1/(t^299+t+7.5)",
    f"{DENSE}^-1", f"{DENSE}^999", f"det({DENSE})", f"{FULL}^(10^18)", f"{FULL}^-2000", f"({FULL}*10^4000)^-1",
    f"(sqrt(2){FULL})^(10^4000)", "ones(8)^(10^4000)", "eye(8)^(10^4000)", "[1 1; 0 1]^(10^4900)", "ones(8)*" * 2400 + "1",
    "diag(" * 90 + "1" + ",1)" * 90, "zeros(10^9)", "I_999999", "[[[[1 1;1 1]]]]" * 1200, "<" * 50 + "1" + ">" * 50,
]  # fmt: skip

PROBLEMS = {
    "t": ("state_response", {"A": "[-2]", "x0": "[3]"}),
    "k": ("state_response", {"A": "[-2]", "x0": "[3]", "time": "discrete"}),
    "s": ("transfer_function", {"A": "[0 1; 0 -1]", "B": "[0; 1]", "C": "[1 0]"}),
    "": ("eigenvalues", {"A": "[0 1; -2 -3]"}),
}


def in_variable(text, variable):
    protected = text.replace("sqrt", "\1").replace("text", "\2").replace("det", "\3").replace("left", "\4")
    changed = protected.replace("step", "\5").replace("math", "\6").replace("t", variable or "pi")
    for mark, word in zip("\1\2\3\4\5\6", ("sqrt", "text", "det", "left", "step", "math"), strict=True):
        changed = changed.replace(mark, word)
    return changed

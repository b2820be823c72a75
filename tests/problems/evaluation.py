"""The value of a printed formula by mpmath and SciPy, with none of our algebra.

Every value is an array of two dimensions, and a number is one of 1×1.
"""

from functools import cache, reduce
from itertools import pairwise

import mpmath
import numpy as np
import scipy.linalg

from ltigrade.notation.tree import (
    Apply,
    Call,
    Grid,
    Name,
    Neg,
    Number,
    PlusMinus,
    Power,
    Product,
    Quotient,
    Relation,
    Sum,
    walk,
)
from ltigrade.notation.write.plain import to_plain

mp = mpmath.mp.clone()
mp.dps = _DIGITS = 60

# Points and weights of Gauss's rules.
_LEGENDRE = np.transpose(np.polynomial.legendre.leggauss(14)).tolist()
_LAGUERRE = np.transpose(np.polynomial.laguerre.laggauss(24)).tolist()


class Unknown(Exception):
    """The formula holds a label that has no value yet, or something that has none at all, such as dots."""

    def __init__(self, label=None):
        self.label = label


def number(x):
    return np.array([[x]], dtype=object)


def floats(matrix):
    return matrix.astype(complex)


def identity(size):
    return np.eye(size, dtype=int).astype(object) * mp.one


def _by_mpmath(function, matrix):
    result = function(mp.matrix(matrix.tolist()))
    return np.array(result.tolist(), dtype=object) if isinstance(result, mp.matrix) else number(result)


def _det(matrix):
    """By elimination, since mpmath's own fails on some singular matrices."""
    rows, total = matrix.copy(), mp.one
    for n in range(len(rows)):
        pivot = max(range(n, len(rows)), key=lambda row: abs(rows[row, n]))
        if not rows[pivot, n]:
            return number(mp.zero)
        rows[[n, pivot]] = rows[[pivot, n]]
        total *= rows[n, n] if pivot == n else -rows[n, n]
        rows[n + 1 :] -= np.outer(rows[n + 1 :, n] / rows[n, n], rows[n])
    return number(total)


@cache
def _adjugate(entries, size):
    """The limit of det·inverse, so that a singular matrix has one too."""
    with mp.workdps(120):
        near = np.reshape(np.array(entries, dtype=object), (size, size)) + identity(size) * mp.mpf(10) ** -30
        return _by_mpmath(mp.inverse, near) * _det(near).item()


@cache
def _exponential(entries, size, digits):
    matrix = np.reshape(np.array(entries, dtype=object), (size, size))
    if digits == _DIGITS:  # SciPy is quicker, and too coarse only for a slope
        return scipy.linalg.expm(floats(matrix)).astype(object) * mp.one
    return _by_mpmath(mp.expm, matrix)


def kernel(matrix):
    """An orthonormal basis of the null space, as columns. Entries may be rounded to six digits."""
    _, sizes, rows = np.linalg.svd(floats(matrix))
    return rows[sum(sizes > 2e-5 * sizes[0]) :].conj().T


def _power(base, exponent):
    if base.size == 1:
        return number(base.item() ** exponent)
    whole = int(exponent.real)
    assert whole == exponent
    inverted = _by_mpmath(mp.inverse, base) if whole < 0 else base
    return np.linalg.matrix_power(inverted, abs(whole)) * mp.one


def _times(left, right):
    return left * right if 1 in (left.size, right.size) else left @ right


def _plus(left, right):
    assert left.shape == right.shape or not (left.any() and right.any()), "only 0 has every shape"
    return left + right


_IN_MPMATH = "sqrt log sin cos tan sinh cosh tanh atan atan2 arg sign re im conj binomial factorial"
_OF_NUMBERS = {
    **{name: getattr(mp, name) for name in _IN_MPMATH.split()},
    "abs": abs,
    "max": max,
    "min": min,
    "cbrt": lambda x: mp.sign(x) * mp.cbrt(abs(x)),
    "delta": lambda x: mp.mpf(x == 0),
    "step": lambda x: mp.mpf(x >= 0),
}
_OF_MATRICES = {
    "exp": lambda m: number(mp.exp(m.item())) if m.size == 1 else _exponential(tuple(m.flat), len(m), mp.dps),
    "adj": lambda m: _adjugate(tuple(m.flat), len(m)),
    "det": _det,
    "trace": lambda m: number(m.trace()),
    "transpose": lambda m: m.T,
    "group": lambda m: m,
    "rank": lambda m: number(mp.mpf(m.shape[1] - kernel(m).shape[1])),
    "diag": lambda *blocks: scipy.linalg.block_diag(*blocks) * mp.one,
}


def _slope(function, point):
    """From the right, where a response starts. The extra digits make the difference as good as exact."""
    with mp.extradps(20):
        step = mp.mpf(10) ** -18
        return (function(point + step) - function(point)) / step


def names_in(*nodes):
    return {label_of(part) for node in nodes for part in walk(node) if isinstance(part, Name)}


def holds(node, *functions):
    return any(isinstance(part, Call) and part.name in functions for part in walk(node))


class Definition:
    """What a label stands for: a formula, under the labels that were known where it was shown."""

    def __init__(self, body, labels, variable=None):
        self.body, self.labels, self.variable = body, dict(labels), variable
        self._constant = None

    @classmethod
    def of(cls, constant):
        definition = cls(None, {})
        definition._constant = constant
        return definition

    def value(self, outer, argument=None):
        if self._constant is not None:
            return self._constant
        bound = {} if argument is None else {self.variable: argument}
        inner = Evaluation(self.labels, outer.letters | bound)
        result = inner(self.body)
        outer.used |= inner.used - bound.keys()
        if not inner.used:
            self._constant = result
        return result


def label_of(node):
    """The name under which a side such as T, Â, x(t), x(0), f(A) or Y(z)/z is remembered, if it is one."""
    match node:
        case Name(name, _, None):
            return name
        case Name() | Apply() | Call("hat" | "limit") | Quotient(Apply(_, (Name("z"),)), Name("z")):
            return to_plain(node)
    return None


class Evaluation:
    """Gives the value of a formula that it is called with.

    `labels` are definitions, with a function's under `x()`. `letters` are numbers, and `used` gathers those
    that a value depends on.
    """

    def __init__(self, labels, letters):
        self.labels, self.letters, self.used = labels, letters, set()

    def at(self, node, letter, point):
        inner = Evaluation(self.labels, self.letters | {letter: point})
        result = inner(node)
        self.used |= inner.used - {letter}
        return result

    def __call__(self, node):
        match node:
            case Number(text):
                return number(mp.mpf(text))
            case Neg(operand):
                return -self(operand)
            case PlusMinus(operand):
                return self(Name("±")) * self(operand)
            case Sum(terms):
                return reduce(_plus, map(self, terms))
            case Product(factors):
                return reduce(_times, map(self, factors))
            case Quotient(top, bottom):
                label = label_of(node)
                return self._named(label) if label in self.labels else self(top) / self(bottom).item()
            case Power(base, exponent):
                return _power(self(base), self(exponent).item())
            case Grid(rows):
                return np.vstack([np.hstack([self(cell) for cell in row]) for row in rows])
            case Name() | Call("hat" | "limit"):
                return self._named(label_of(node))
            case Apply():
                return self._applied(node)
            case Call():
                return self._called(node)
        raise Unknown

    def _named(self, label):
        if label in self.labels:
            return self.labels[label].value(self)
        if label in self.letters:
            self.used.add(label)
            return number(self.letters[label])
        if label in ("i", "pi", "e"):
            return number({"i": mp.j, "pi": +mp.pi, "e": +mp.e}[label])
        raise Unknown(label)

    def _function(self, node):
        match node:
            case Call("prime" | "dot", (inner,)):
                function = self._function(inner)
                return lambda point: _slope(function, point)
            case Name() if definition := self.labels.get(f"{to_plain(node)}()"):
                return lambda point: definition.value(self, point)
        raise Unknown(f"{to_plain(node)}()")

    def _applied(self, node):
        try:
            function = self._function(node.function)
        except Unknown:
            if label_of(node) in self.labels:
                return self._named(label_of(node))
            raise
        argument = self(node.arguments[0])
        if argument.size > 1 or len(node.arguments) > 1:
            return self._named(label_of(node))
        return function(argument.item())

    def _called(self, node):
        match node.name, node.arguments:
            case "where", (body, Relation((Name(letter), point))):
                return self.at(body, letter, self(point).item())
            case "derivative", (body, Name(letter)):
                return _slope(lambda point: self.at(body, letter, point), self._named(letter).item())
            case "sum", (body, Name(index), low, high):
                steps = range(int(self(low).item()), int(self(high).item()) + 1)
                return sum((self.at(body, index, mp.mpf(n)) for n in steps), number(mp.zero))
            case "delta", (time,) if "t" in names_in(time):
                return number(mp.zero)  # a value at an impulse is the one just after it
            case "integral", (body, Name(letter), low, high):
                return self._integral(body, letter, self(low).item(), self(high).item())
            case "z_transform", (body,):
                z = self._named("z").item()
                return sum(self.at(body, "k", mp.mpf(n)) / z**n for n in range(30))
            case "laplace", (body,) if not holds(body, "delta", "step"):
                s = self._named("s").item()
                return sum(self.at(body, "t", x / s) * (w / s) for x, w in _LAGUERRE)
            case "dim", (Call("ker", (matrix,)),):
                return number(mp.mpf(kernel(self(matrix)).shape[1]))
            case name, arguments if name in _OF_MATRICES:
                return _OF_MATRICES[name](*map(self, arguments))
            case name, arguments if name in _OF_NUMBERS:
                return np.frompyfunc(_OF_NUMBERS[name], len(arguments), 1)(*map(self, arguments))
        raise Unknown

    def _integral(self, body, letter, low, high):
        """By Gauss's rule between whole numbers, which is where the inputs of the tests jump."""
        signals = (self.labels.get(f"{label_of(n.function)}()") for n in walk(body) if isinstance(n, Apply))
        if holds(body, "delta") or any(signal and holds(signal.body, "delta") for signal in signals):
            raise Unknown
        ends = [low, *(mp.mpf(n) for n in range(int(low) + 1, int(mp.ceil(high)))), high]
        return sum(
            self.at(body, letter, (a + b + (b - a) * x) / 2) * ((b - a) * w / 2)
            for a, b in pairwise(ends)
            for x, w in _LEGENDRE
        )

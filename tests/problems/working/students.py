"""Pages worked by SymPy as a student would work them, with at most one slip that is carried to the end."""

import random
import re

import sympy as sp
from sympy import I, Matrix, eye

t, k = sp.symbols("t k", real=True)
s, z, lam = sp.symbols("s z lambda")
delta = sp.Function("delta")

STRUCTURES = ("distinct", "zero", "complex", "repeated", "defective")
ROUTES = ("similarity", "transform", "cayley_hamilton", "transfer")


class Unfit(Exception):
    """The slip came out true, or left no way to go on."""


def _need(condition):
    if not condition:
        raise Unfit


def _mode(pole, order, discrete):
    """The signal of 1/(s - pole)^(order + 1), or of z times that."""
    if not discrete:
        return t**order / sp.factorial(order) * sp.exp(pole * t)
    return sp.ff(k, order) / sp.factorial(order) * pole ** (k - order) if pole else delta(k - order)


def _fractions(F, x):
    top, bottom = (sp.Poly(part, x) for part in sp.fraction(sp.cancel(F)))
    poles = sp.roots(bottom)
    _need(sum(poles.values()) == bottom.degree() > top.degree())
    _need(all(part.is_rational for pole in poles for part in pole.as_real_imag()))
    for pole, times in poles.items():
        rest = top.as_expr() / bottom.LC() / sp.prod((x - p) ** n for p, n in poles.items() if p != pole)
        for n in range(times):
            c = rest.diff(x, n).subs(x, pole) / sp.factorial(n)
            yield pole, times - 1 - n, sp.expand_complex(c)


def _back(F, x):
    """The signal of F(s), or of z·F(z), in real form."""
    total = sp.S.Zero
    for pole, order, c in _fractions(F, x):
        sigma, omega = pole.as_real_imag()
        if not omega:
            total += c * _mode(pole, order, x == z)
        elif x == z:
            total += c * _mode(pole, order, True)
        elif omega > 0:
            wave = sp.re(c) * sp.cos(omega * t) - sp.im(c) * sp.sin(omega * t)
            total += 2 * _mode(sigma, order, False) * wave
    return total


def _form(draw, size, structure):
    a, b, c = draw.sample([-4, -3, -2, -1, 1, 2, 3], 3)
    w = draw.choice([1, 2])
    blocks = {
        "distinct": [a, b, c],
        "zero": [*draw.sample([0, a], 2), b] if size == 2 or a > -2 else [Matrix([[0, 1], [0, 0]]), b],
        "complex": [Matrix([[a, w], [-w, a]]), b],
        "repeated": [a, a, b] if size == 3 else [Matrix([[a, 1], [0, a]])],
        "defective": [Matrix.jordan_block(draw.choice([2, size]), a), draw.choice([a, b])],
    }
    return sp.diag(*blocks[structure])[:size, :size]


class Student:
    def __init__(self, seed, slip_at):
        self.draw = draw = random.Random(seed)
        self.lines, self.slips, self.slip_at = [], [], slip_at
        self.route, self.structure = draw.choice(ROUTES), draw.choice(STRUCTURES)
        self.n = n = draw.choice([2, 2, 3])
        self.discrete, self.style = draw.random() < 0.35, draw.choice(["matlab", "nested", "latex"])
        self.x, self.time = (z, k) if self.discrete else (s, t)
        self.J, self.T = _form(draw, n, self.structure), eye(n)
        for _ in range(2 * n):
            i, j = draw.sample(range(n), 2)
            self.T[i, :] += draw.choice([-1, 1]) * self.T[j, :]
        self.A = self.T * self.J * self.T.inv()
        self.type, self.given = "matrix_power" if self.discrete else "expm", {"A": self._plain(self.A)}
        if self.route == "transfer" or draw.random() < 0.3:
            self.type = "output_response" if self.route == "transfer" else "state_response"
            self.given["time"] = "discrete" if self.discrete else "continuous"

    def _plain(self, matrix):
        return "[" + "; ".join(", ".join(map(str, row)) for row in matrix.tolist()) + "]"

    def _text(self, value):
        if self.style == "latex":
            return sp.latex(value, mat_str="bmatrix", mat_delim="")
        if isinstance(value, sp.MatrixBase):
            text = self._plain(value) if self.style == "matlab" else str(value.tolist())
        else:
            text = str(value)
        return re.sub(r"\bI\b", "j", text.replace("**", "^"))

    def _vector(self, name, row=False):
        vector = Matrix([self.draw.choice([-1, 1, 1, 2]) for _ in range(self.n)])
        self.given[name] = self._plain(vector.T if row else vector)
        return vector.T if row else vector

    @property
    def slipping(self):
        return len(self.lines) + 1 == self.slip_at

    def write(self, labels, value, spoil=None, shown=lambda value: value):
        """Returns the value as it stands on the page."""
        if self.slipping:
            spoiled = (spoil or self._spoiled)(value)
            _need(spoiled != value)
            value, self.slips = spoiled, [self.slip_at]
        self.lines.append(f"{self.draw.choice(labels.split(' ¦ '))} = {self._text(shown(value))}")
        return value

    def _spoiled(self, value):
        """One entry, or one term of it, is off."""
        if isinstance(value, sp.MatrixBase):
            value, place = Matrix(value), self.draw.randrange(len(value))
            value[place] = self._spoiled(value[place])
            return value
        if value.has(s, z) and sp.denom(value) != 1:
            return sp.factor(self.draw.choice([-value, value + 1 / sp.denom(value)]))
        if value.has(t, k):
            return value + self.draw.choice([-2, 1]) * self.draw.choice(sp.Add.make_args(value))
        return value + self.draw.choice([-2, -1, 1, 2])

    def _other_polynomial(self, p):
        (x,) = p.free_symbols
        real = [root for root in sp.roots(p, x) if root.is_real]
        if not real:
            return sp.expand(p.subs(x, x + 1))
        root = self.draw.choice(real)
        return sp.expand(sp.cancel(p / (x - root)) * (x - self._spoiled(root)))

    def eigenvalues(self):
        labels = "p(λ) ¦ det(λI - A) ¦ |λI - A| ¦ χ(λ)"
        true = self.J.charpoly(lam).as_expr()
        p = self.write(labels, true, self._other_polynomial)
        values = sp.roots(p, lam, multiple=True)
        order = list(self.J.diagonal()) + values
        values.sort(key=lambda x: (not sp.im(x), -sp.im(x), order.index(x)))
        if self.draw.random() < 0.4:
            self.write("λ ¦ eig(A)", Matrix(values), lambda v: v)
            self.lines[-1] = "λ = " + ", ".join(map(self._text, values))
            return values

        def spoil(x):
            _need(x.is_real and true.subs(lam, other := self._spoiled(x)) != 0)
            return other

        return [self.write(f"λ{n} ¦ λ_{n}", x, spoil) for n, x in enumerate(values, 1)]

    def _eigenvector(self, n, x, vector, before):
        shifted = self.A - x * eye(self.n)
        stated = shifted
        if before is None and self.draw.random() < 0.3:
            stated = self.write(f"A - ({self._text(x)})I", shifted)
        if stated != shifted or not (shifted**self.n * vector).expand().is_zero_matrix:
            _need(stated != shifted or sp.expand(shifted.det()) != 0)  # so one row is left unused
            _need(len(kernel := stated[:-1, :].nullspace(simplify=True)) == 1)
            vector = kernel[0].applyfunc(sp.expand_complex)

        def spoil(v):
            other = self._spoiled(v)
            image = (shifted * other).expand()
            _need(not image.is_zero_matrix and image != before)
            # Beside a second chain, another vector may do as well.
            _need(self.structure != "defective" or shifted.rank() == self.n - 1)
            return other

        return self.write(f"v{n} ¦ v_{n}", vector, spoil)

    def similarity(self):
        values, T, J = self.eigenvalues(), self.T, Matrix(self.J)
        _need(not self.slips or self.structure == "distinct")
        vectors = [T[:, n] for n in range(self.n)]
        is_paired = self.structure == "complex"
        if is_paired:
            vectors[:2] = T[:, 0] + I * T[:, 1], T[:, 0] - I * T[:, 1]
        is_real = is_paired and self.draw.random() < 0.5
        if not is_real:
            J = sp.diag(*values) + (0 * J if is_paired else J - sp.diag(*J.diagonal()))
        for n, x in enumerate(values):
            if not (is_real and n == 1):
                before = vectors[n - 1] if n and J[n - 1, n] and not is_paired else None
                _need(before is None or not self.slips or self.lines[self.slip_at - 1].startswith("v"))
                vectors[n] = self._eigenvector(n + 1, x, vectors[n], before)
        if is_real:
            vectors[:2] = vectors[0].as_real_imag()
        P, D = self.draw.choice("TPVM"), self.draw.choice("JDΛ" if J.is_diagonal() else "J")

        def other_basis(T):
            other = self._spoiled(T)
            _need((self.A * other - other * J).expand() != 0 * J and other.det().expand() != 0)
            _need(not (other.inv() * self.A * other).is_upper)
            return other

        def other_form(J):
            other = Matrix(J)
            _need(not is_paired or self.n == 3)
            other[-1] = self._spoiled(other[-1])
            return other

        T = self.write(P, Matrix.hstack(*vectors), other_basis)
        _need(T.det().expand() != 0)
        J = self.write(D, J, other_form)
        inverse = self.write(f"{P}^-1 ¦ inv({P}) ¦ {P}^{{-1}}", T.inv().applyfunc(sp.expand_complex))
        if is_paired and not is_real:
            blocks = sp.diag(*(_mode(x, 0, self.discrete) for x in J.diagonal()))
        else:
            blocks = self._resolvent(J).applyfunc(lambda F: _back(F, self.x))
        blocks = self.write(f"{D}^k" if self.discrete else f"e^({D}t) ¦ exp({D}t)", blocks)
        self.transition(T * blocks * inverse)

    def _resolvent(self, A):
        pencil = self.x * eye(self.n) - A
        return pencil.adjugate(method="berkowitz") / pencil.det(method="berkowitz")

    def transition(self, value):
        labels = "A^k ¦ Φ(k)" if self.discrete else "e^{At} ¦ Φ(t) ¦ exp(At)"
        value = self.write(labels, value.applyfunc(sp.expand_mul))
        if self.type == "state_response":
            self.write(f"x({self.time})", (value * self._vector("x0")).applyfunc(sp.expand_mul))

    def transform(self):
        x = self.x
        pencil = self.write(f"{x}I - A", x * eye(self.n) - self.A)
        det = self.write(
            f"det({x}I - A) ¦ Δ({x})", pencil.det(method="berkowitz").expand(), self._other_polynomial
        )
        adjugate = pencil.adjugate(method="berkowitz").expand()
        if self.draw.random() < 0.4:
            adjugate = self.write(f"adj({x}I - A)", adjugate)
        labels = f"({x}I - A)^-1 ¦ inv({x}I - A)" + " ¦ Φ(s)" * (not self.discrete)
        resolvent = self.write(labels, (adjugate / det).applyfunc(sp.factor))
        if self.type == "state_response":
            X = (resolvent * self._vector("x0")).applyfunc(sp.factor)
            X = self.write("X(z)/z" if self.discrete else "X(s)", X)
            self.write(f"x({self.time})", X.applyfunc(lambda F: _back(F, x)))
            return
        if self.discrete and self.draw.random() < 0.5:
            resolvent = self.write("z(zI - A)^-1 ¦ Φ(z)", resolvent, shown=lambda R: z * R)
        self.transition(resolvent.applyfunc(lambda F: _back(F, x)))

    def cayley_hamilton(self):
        values, letter = self.eigenvalues(), self.draw.choice(["β", "α", "beta_", "α_"])
        companion = Matrix.companion(sp.Poly(sp.prod(lam - x for x in values).expand(), lam))
        weights = [_back(F, self.x) for F in self._resolvent(companion)[:, 0]]
        is_unique = Matrix([list(self.A**n) for n in range(self.n)]).rank() == self.n
        substitutes = self.n == 2 and values[0].is_real and self.draw.random() < 0.5
        for n in reversed(range(self.n)):
            if substitutes and not n:
                weights[0] = sp.expand_mul(_mode(values[0], 0, self.discrete) - values[0] * weights[1])
            _need(is_unique or not self.slipping)
            weights[n] = self.write(f"{letter}{n} ¦ {letter}{n}({self.time})", weights[n])
        self.transition(sum((w * self.A**n for n, w in enumerate(weights)), 0 * self.A))

    def transfer(self):
        x, B, C = self.x, self._vector("B"), self._vector("C", row=True)
        inputs = [("2", 2 / (z - 1)), ("(1/2)^k", 2 / (2 * z - 1)), ("k", 1 / (z - 1) ** 2)]
        if not self.discrete:
            inputs = [("2", 2 / s), ("exp(-t)", 1 / (s + 1)), ("t", 1 / s**2), ("sin(t)", 1 / (s**2 + 1))]
        self.given["u"], U = self.draw.choice(inputs)
        scale, resolvent = z if self.discrete else 1, self._resolvent(self.A)
        G = sp.factor((C * resolvent * B)[0])
        _need(G != 0)
        G = self.write(f"G({x}) ¦ H({x})", G)
        U = self.write(f"U({x})", U, shown=lambda U: scale * U)
        Y = G * U
        if self.draw.random() < 0.3:
            free = sp.factor((C * resolvent * self._vector("x0"))[0])
            Y += self.write(f"Y_zi({x}) ¦ Y_free({x})", free, shown=lambda Y: scale * Y)
        Y = self.write(f"Y({x})", sp.factor(Y), shown=lambda Y: scale * Y)

        def other_residue(Y):
            return Y + self.draw.choice([-2, 1]) * self.draw.choice(sp.Add.make_args(Y))

        Y = self.write("Y(z)/z" if self.discrete else "Y(s)", sp.apart(Y, x), other_residue)
        self.write(f"y({self.time}) ¦ y[k]" if self.discrete else "y(t)", _back(Y, x))


def page(seed):
    """The first fit one from this seed. About one in six has no slip."""
    for attempt in range(2000):
        draw = random.Random(f"{seed} {attempt}")
        student = Student(f"{seed} {attempt // 20}", draw.randint(1, 13) * (draw.random() < 0.9))
        try:
            getattr(student, student.route)()
        except Unfit:
            continue
        if student.slips or not student.slip_at:
            return student
    raise Unfit

"""The words of every notation, each mapped to the one that the formula tree uses."""

GREEK = {
    "α": "alpha", "β": "beta", "γ": "gamma", "δ": "delta", "ε": "epsilon", "ζ": "zeta", "η": "eta",
    "θ": "theta", "κ": "kappa", "λ": "lambda", "μ": "mu", "ν": "nu", "ξ": "xi", "π": "pi", "ρ": "rho",
    "σ": "sigma", "τ": "tau", "φ": "phi", "χ": "chi", "ψ": "psi", "ω": "omega", "Γ": "Gamma",
    "Δ": "Delta", "Λ": "Lambda", "Φ": "Phi", "Ψ": "Psi", "Ω": "Omega",
}  # fmt: skip

NAMES = {name: name for name in GREEK.values()} | {
    "lamda": "lambda", "lam": "lambda", "varphi": "phi", "varepsilon": "epsilon", "vartheta": "theta",
    "Pi": "pi", "PI": "pi", "exponentialE": "e", "ExponentialE": "e", "imaginaryI": "i", "ImaginaryI": "i",
    "imaginaryJ": "i", "imath": "i", "jmath": "i",
}  # fmt: skip

# Matched in any case. The first word of a line is the tree's own.
_FUNCTION_WORDS = """
exp
sqrt
cbrt
log ln
log10
log2
sin
cos
tan tg
cot
sec
csc
sinh
cosh
tanh
asin arcsin
acos arccos
atan arctan arctg
acot arccot
atan2 arctan2
abs cabs
arg angle carg
re real realpart
im imag imagpart
conj conjugate overline
sign sgn signum
floor
ceil ceiling
max
min
power pow
factorial
binomial nchoosek comb
rational fraction
complex
delta dirac diracdelta discretedelta kroneckerdelta kron_delta
step heaviside unitstep heavisidetheta unit_step ustep hstep
det determinant
trace tr
inv inverse invert
transpose
diag diagonalmatrix blkdiag block_diag diag_matrix
eye identity identitymatrix ident
zeros
ones
matrix array mat vector matrixform immutablematrix immutabledensematrix pmatrix
span
same sym float64 complex128 int64 float integer
unworked expm matrixexp matrixpower matrix_power mpower eig eigvals eigenvals null nullspace rref adj
unworked adjugate rank jordan ilaplace iztrans c2d ss2tf charpoly solve int sum integrate limit
"""
FUNCTIONS = {word: line.split()[0] for line in _FUNCTION_WORDS.strip().splitlines() for word in line.split()}

# Names that are also cut out of a run of letters, as in `tsint` or `2pik`.
RUN_TOGETHER = sorted(
    [
        *("exp", "sqrt", "sinh", "cosh", "tanh", "sin", "cos", "tan", "arctan", "atan", "log", "ln", "step"),
        *("delta", "heaviside", "pi", "lambda", "omega", "sigma", "alpha", "beta", "theta", "tau", "zeta"),
    ],
    key=len,
    reverse=True,
)

ARITY = {
    "atan2": (2, 2), "power": (2, 2), "binomial": (2, 2), "rational": (1, 2), "complex": (2, 2),
    "atan": (1, 2), "log": (1, 2), "delta": (1, 2), "step": (1, 2), "max": (2, 8), "min": (2, 8),
    "zeros": (1, 2), "ones": (1, 2), "diag": (1, 8),
}  # fmt: skip

INVERSES = {"sin": "asin", "cos": "acos", "tan": "atan", "cot": "acot"}

# LaTeX commands and whole words that stand for a sign, as (token kind, text).
SIGNS = {
    **dict.fromkeys(("cdot", "times", "ast", "cdotp", "bullet"), ("*", "*")),
    **dict.fromkeys(("frac", "dfrac", "tfrac", "cfrac", "nicefrac", "sfrac"), ("frac", "frac")),
    **dict.fromkeys(("binom", "dbinom", "tbinom"), ("binom", "binom")),
    **dict.fromkeys(("ge", "geq", "geqslant"), ("compare", ">=")),
    **dict.fromkeys(("le", "leq", "leqslant"), ("compare", "<=")),
    **dict.fromkeys(("approx", "simeq", "doteq"), ("=", "~")),
    **dict.fromkeys(("coloneq", "coloneqq", "triangleq", "equiv"), ("=", "=")),
    **dict.fromkeys(("vert", "lvert", "rvert", "mid"), ("|", "|")),
    **dict.fromkeys(("top", "intercal"), ("name", "T")),
    **dict.fromkeys(("dots", "ldots", "cdots"), ("dots", "...")),
    "div": ("/", "/"), "pm": ("±", "±"), "mp": ("±", "∓"),
    "over": ("over", "over"), "choose": ("over", "choose"),
    "cr": ("row", "\\\\"), "newline": ("row", "\\\\"), "prime": ("'", "'"), "degree": ("°", "°"),
    "gt": ("compare", ">"), "lt": ("compare", "<"), "in": ("compare", "in"), "forall": ("for", "for"),
    "langle": ("open", "<"), "rangle": ("close", ">"), "lbrace": ("open", "\\{"), "rbrace": ("close", "\\}"),
    "lbrack": ("open", "["), "rbrack": ("close", "]"), "lparen": ("open", "("), "rparen": ("close", ")"),
    "lfloor": ("open", "⌊"), "rfloor": ("close", "⌋"), "angle": ("∠", "∠"), "colon": (":", ":"),
}  # fmt: skip

KEYWORDS = {
    **dict.fromkeys(("and", "or"), (",", "and")),
    **dict.fromkeys(("is", "are"), ("=", "=")),
    **dict.fromkeys(("for", "all", "forall", "when", "where", "with", "if"), ("for", "for")),
    **dict.fromkeys(("deg", "degree", "degrees"), ("°", "°")),
    "in": ("compare", "in"),
}

MATRIX_ENVIRONMENTS = {
    "matrix", "bmatrix", "pmatrix", "Bmatrix", "vmatrix", "smallmatrix", "bsmallmatrix", "psmallmatrix",
    "array",
}  # fmt: skip

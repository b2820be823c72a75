"""The functions that an instructor's formula has beyond those of an answer."""

# The first word of a line is the tree's own. The numbers are the fewest and the most arguments.
_LINES = """
1 1 expm
1 1 adj adjugate
1 1 rank
1 1 rref
1 1 eig eigvals eigenvalues
1 2 charpoly
1 1 nullspace null ker kernel
1 1 range colspace columnspace
2 2 solve
2 2 ctrb
2 2 obsv
2 2 lyap
2 2 dlyap
3 3 place acker
1 1 norm
2 2 dot
1 8 min
1 8 max
1 2 round
2 2 mod
2 2 gcd
1 1 roots
1 1 poles
1 2 zeros
1 1 numerator numer
1 1 denominator denom
2 2 residue
1 3 diff
3 3 subs
3 3 limit
4 4 integral int integrate
4 4 sum
2 2 conv
1 1 laplace
1 1 ilaplace
1 1 ztrans
1 1 iztrans
1 1 same simplify expand factor
"""
_ROWS = [line.split() for line in _LINES.strip().splitlines()]
FUNCTIONS = {word: row[2] for row in _ROWS for word in row[2:]}
ARITY = {row[2]: (int(row[0]), int(row[1])) for row in _ROWS}

VARIABLES = ("t", "s", "z", "k")
TRANSFORMS = {"laplace": ("t", "s"), "ilaplace": ("s", "t"), "ztrans": ("k", "z"), "iztrans": ("z", "k")}
BINDING = ("subs", "limit", "integral", "sum")  # their second argument is a letter, which they use up
UNORDERED = ("eig", "roots", "poles", "zeros")
SPANNING = ("nullspace", "range")
INFINITY = "infinity"


def bare(name: str) -> str:
    """x_0 and x0 are one name."""
    return name.replace("_", "")

"""Answer fields: what is asked for, and the value that a typed answer is read into.

| `kind`         | Value                   | For                                                    |
|----------------|-------------------------|--------------------------------------------------------|
| `number`       | a number or normal form | a determinant, a scalar formula                        |
| `matrix`       | `Matrix` of `shape`     | a matrix or a column. A 1×1 one is written as a number |
| `vectors`      | list of columns         | a basis or a chain. `shape` is that of one column      |
| `list`         | list of numbers         | eigenvalues or poles, in any order. `none` is empty    |
| `coefficients` | list of `shape[0]`      | values whose order matters                             |
| `polynomial`   | `Rational`              | a polynomial in any one letter                         |
| `partitions`   | list of tuples of `int` | lists of block sizes, each sorted from the largest     |
| `text`         | the text                | a proof, which a person marks                          |
| `choice`       | one of `choices`        | a word                                                 |
| `condition`    | `Region`                | the values of the parameters for which something holds |
| `general`      | `Matrix`                | a column, then what each free constant adds to it      |
| `points`       | list of `Matrix`        | a set of points: each a packed `PointFamily`           |

With a `variable`, every entry is a `Signal` (t), a `Sequence` (k) or a `Rational` (s or z).
"""

from typing import Literal, TypeAlias

from msgspec import Struct, field

from ltigrade.algebra.limits import MAX_LISTED, MAX_SIZE
from ltigrade.algebra.values import Value
from ltigrade.notation.tree import Node, Words

FieldKind: TypeAlias = Literal[
    "number", "matrix", "vectors", "list", "coefficients", "polynomial", "partitions", "choice", "condition",
    "text", "general", "points",
]  # fmt: skip
Answer: TypeAlias = dict[str, Value]

ONLY = "answer"  # the field's name where a type has just one
UNNAMED = Words("Answer")  # the symbol of an answer that has none


class Field(Struct, frozen=True):
    kind: FieldKind
    symbol: Node  # what a sheet prints before the answer line
    name: str = ONLY
    shape: tuple[int, int] = (1, 1)
    variable: Literal["t", "k", "s", "z"] | None = None
    choices: tuple[str, ...] = ()
    synonyms: dict[str, str] = field(default_factory=dict)  # other lower-case wordings of a choice
    may_mean: dict[str, str] = field(default_factory=dict)  # a second choice that a wording can stand for
    # Work that the question asks for, so the reader will not do it: "det", "trace", "inverse", "power"
    # (of a matrix; those of the given A below its size pass), or "A" to refuse the given matrix by name.
    refuses: tuple[str, ...] = ()
    whole: bool = False  # a count, to which rounding does not apply
    chain: bool = False  # vectors whose order matters
    either_way: bool = False  # a row that may be typed as a column, as any column may be as a row
    symmetric: bool = False  # a matrix that may be typed entry by entry, one triangle being enough
    feedback: bool = False  # a gain K, which may be typed as the law u = -Kx
    model_in: Literal["t", "k"] | None = None  # A, B, C or D of a model, which may be typed as its equations
    lettered: bool = False  # its choices are letters, and a value may join some: "A, C"
    several: bool = False  # more than one letter may be right, and students are told so
    unit: str = ""  # such as dB, which may follow the value. With °, an angle is not turned into radians
    room: int | None = None  # the height in millimetres that an instructor wants for it on a sheet
    # The answer's own number of states sets these sides of a matrix: "rows", "columns", "both" or "none".
    states: str | None = None
    denial: str = ""  # the words, such as "no solution", that may be typed in place of a value
    first_steps: int = 0  # of a formula in k that is no sum of modes: it stands for this many of its values
    listed: bool = False  # a sequence, which may also be typed as the list of its values from k = 0 on
    labels: tuple[str, ...] = ()  # what else people write for the symbol

    @property
    def longest(self) -> int:
        """The longest side of a matrix that is read."""
        return MAX_LISTED if self.listed else max(MAX_SIZE, *self.shape)

"""The values at which answers with free parameters are compared."""

from zlib import crc32

from flint import fmpq

from ltigrade.algebra.numbers.scalars import Scalar, bits

PROBES = 4

# Masses, periods, frequencies and circuit elements. Any other parameter may have either sign.
_POSITIVE = frozenset("m M T t omega w tau zeta k K b c R L C J g l h I".split())  # noqa: SIM905


def is_positive(name: str) -> bool:
    return name.split("_")[0] in _POSITIVE


def may_be_probed(x: Scalar) -> bool:
    """A probe has a long denominator, and so has nearly all that is worked out from one."""
    return bits(x) > 10


def probe(name: str, index: int = 0) -> fmpq:
    """A rational with no simple relation to any other probe. Only probes 1 and 2 can be negative."""
    digest = crc32(f"{index}:{name}:{name[::-1] * (index + 2)}".encode())
    spread = (digest * 2654435761 >> 7) % 100_003
    value = fmpq(30_011 + spread, (100_019, 40_009, 150_001, 25_013)[index])
    negative = index == 1 or (index == 2 and digest >> 9 & 1)
    return -value if negative and not is_positive(name) else value

"""The seeds that ltigrade draws itself, which say by which rules their problems are drawn.

A typed seed keeps the first rules for good. Ours carry their mark, so one that is stored or typed back in
needs nothing beside it. The full stop is in no seed that the first release drew.
"""

import re
import secrets

_MARK = "ltg2."
_OWN = re.compile(rf"(?:^|/){re.escape(_MARK)}[0-9a-f]{{8,}}(?:/|\Z)")  # practice sets names around a seed

SAMPLE_SEED = _MARK + "0" * 8  # no secret: it shows an instructor what sheets are like


def new_seed(secret: bool = True) -> str:
    return _MARK + secrets.token_hex(16 if secret else 4)


def is_own_seed(seed: str) -> bool:
    return _OWN.search(seed) is not None

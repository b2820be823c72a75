"""A long, coverage-guided run of the reader's fuzz test. It needs `pip install atheris`.

python -m benchmarks.fuzz -max_total_time=600
"""

import sys

import atheris

with atheris.instrument_imports(include=["ltigrade.notation", "ltigrade.grading", "ltigrade.algebra"]):
    from tests.notation.read.test_fuzz import PIECES, SAMPLES, assert_sound


def one_input(data: bytes) -> None:
    """A real answer with pieces spliced in, or pieces alone."""
    source = atheris.FuzzedDataProvider(data)
    problem, text = source.PickValueInList(SAMPLES)
    text = text if source.ConsumeBool() else ""
    while source.remaining_bytes():
        place = source.ConsumeIntInRange(0, len(text))
        piece = source.PickValueInList(PIECES) if source.ConsumeBool() else source.ConsumeUnicode(2)
        text = text[:place] + piece + text[place + source.ConsumeIntInRange(0, 2) :]
    assert_sound(problem, text)


if __name__ == "__main__":
    atheris.Setup([*sys.argv, "-max_len=64", "-timeout=10"], one_input)
    atheris.Fuzz()

import pytest

from ltigrade.algebra.limits import MAX_BITS, MAX_DIGITS, spend, work_limit
from ltigrade.errors import PastLimit


def test_work_adds_up_to_the_limit_and_an_inner_block_has_its_own():
    with work_limit(10):
        spend(6)
        with work_limit(100):
            spend(100)
        spend(4)
        with pytest.raises(PastLimit):
            spend(1)
    spend(10**9)


def test_the_limit_in_bits_is_the_limit_in_digits():
    assert (10**MAX_DIGITS - 1).bit_length() == MAX_BITS

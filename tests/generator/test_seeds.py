import secrets

import pytest

from ltigrade.generator.seeds import SAMPLE_SEED, is_own_seed, new_seed


def test_our_seeds_are_known_again_among_the_names_of_practice():
    short = new_seed(secret=False)
    assert all(map(is_own_seed, [new_seed(), SAMPLE_SEED, short, f"practice/{short}", f"practice/{short}/3"]))


@pytest.mark.parametrize(
    "seed", ["1", "week-2", "20241224-2", "deadbeef-2", "ltg2", "ltg2.1", "my-ltg2.20241224"]
)
def test_a_typed_seed_is_not_taken_for_ours(seed):
    assert not is_own_seed(seed)
    assert not is_own_seed(f"practice/{seed}/1")


def test_no_seed_that_the_first_release_drew_is_taken_for_ours():
    drawn = [
        secrets.token_hex(4),
        secrets.token_hex(16),
        secrets.token_urlsafe(24),
        SAMPLE_SEED.replace(".", "-"),
    ]
    assert not any(map(is_own_seed, drawn))

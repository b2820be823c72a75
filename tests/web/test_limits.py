from ltigrade.web.limits import RateLimiter


def test_each_address_has_its_own_allowance_each_minute():
    now = [0.0]
    limiter = RateLimiter(2, lambda: now[0])
    assert [limiter.wait(address) for address in "aab"] == [0, 0, 0]
    now[0] = 45.5
    assert limiter.wait("a") == 15
    now[0] = 60.0
    assert limiter.wait("a") == 0

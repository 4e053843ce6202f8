import pytest
from hypothesis import given
from hypothesis import strategies as st

from gateway.domain.referrers import Referrers, normalize_referrer

labels = st.text("abc1", min_size=1, max_size=4)
hosts = st.lists(labels, min_size=2, max_size=3).map(".".join)


@pytest.mark.parametrize(
    ("rule", "url", "allowed"),
    [
        ("example.com", "https://example.com", True),
        ("example.com", "http://EXAMPLE.com:8080/a?b", True),
        ("example.com", "https://www.example.com", False),
        ("example.com", "android-app://example.com", False),
        ("*.example.com", "https://a.b.example.com/", True),
        ("*.example.com", "https://example.com", False),
        ("*.example.com", "https://badexample.com", False),
        ("https://app.example.com", "https://app.example.com:443/x", True),
        ("https://app.example.com", "http://app.example.com", False),
        ("https://app.example.com", "https://app.example.com:8443", False),
        ("https://app.example.com:8443/", "https://app.example.com:8443", True),
        ("localhost:3000", "http://localhost:3000", True),
        ("localhost:3000", "http://localhost:3001", False),
        ("http://[::1]:3000", "http://[::1]:3000/", True),
        ("Bücher.example", "https://xn--bcher-kva.example", True),
        ("example.com", "null", False),
        ("example.com", "example.com", False),
        ("example.com", None, False),
    ],
)
def test_rules(rule, url, allowed):
    assert (url in Referrers([normalize_referrer(rule)])) is allowed


@pytest.mark.parametrize(
    "rule", ["*", "*example.com", "a.*.com", "example.com/app", "a b", "a:99999", ""]
)
def test_a_rule_that_would_not_mean_what_it_seems_to_is_refused(rule):
    with pytest.raises(ValueError, match=r"expected example\.com"):
        normalize_referrer(rule)


@given(hosts, hosts)
def test_only_the_host_decides(allowed, other):
    exact, wildcard = Referrers([allowed]), Referrers([f"*.{allowed}"])
    is_subdomain = other.split(".")[1:] == allowed.split(".")
    assert (f"https://{other}/" in exact) == (other == allowed)
    assert (f"https://{other}/" in wildcard) == is_subdomain
    assert f"https://{other}.{allowed}/" in wildcard


@given(hosts, st.sampled_from([".", "@", ":1@", "\\@", "\\.", "%2e", "%2f@", " ", "\t.", "-"]))
def test_the_allowed_name_elsewhere_in_a_url_opens_nothing(allowed, joint):
    rules = Referrers([allowed, f"*.{allowed}"])
    assert f"https://{allowed}{joint}evil.test/" not in rules
    for after in "/?#\\":
        assert f"https://evil.test{after}.{allowed}" not in rules
        assert f"https://evil.test{after}https://{allowed}" not in rules

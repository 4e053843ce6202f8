from ipaddress import IPv4Address, IPv6Address, ip_address

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gateway.domain.addresses import Networks, normalize_network, parse_address, trace_client

PROXIES = Networks(["10.0.0.0/8"])
PROXY = ip_address("10.0.0.1")
outsiders = st.ip_addresses(v=4).filter(lambda address: address not in PROXIES)


@given(st.data(), st.sampled_from([(IPv4Address, 32), (IPv6Address, 128)]))
def test_an_address_is_in_a_network_when_their_leading_bits_agree(data, family):
    kind, width = family
    base = data.draw(st.integers(2 ** (width - 1), 2**width - 1))
    prefix, flipped = data.draw(st.integers(0, width)), data.draw(st.integers(0, width - 1))
    networks = Networks([f"{kind(base)}/{prefix}"])
    assert kind(base) in networks
    assert (kind(base ^ (1 << (width - 1 - flipped))) in networks) == (flipped >= prefix)


@given(st.ip_addresses(v=4), st.integers(1, 65535))
def test_every_spelling_of_an_ipv4_address_is_that_address(address, port):
    mapped = f"::ffff:{address}"
    for text in (f"{address}", f"{address}:{port}", mapped, f"[{mapped}]", f"[{mapped}]:{port}"):
        assert parse_address(text) == address
    assert address in Networks([mapped])


@given(st.lists(st.text(max_size=20)), outsiders, st.lists(st.ip_addresses(network="10.0.0.0/8")))
def test_nothing_that_a_client_writes_changes_who_it_is(forged, client, inner):
    lines = [*forged, ", ".join(map(str, [client, *inner]))]
    assert trace_client(PROXY, lines, PROXIES) == [client, *inner, PROXY]


@given(outsiders, st.lists(st.ip_addresses().map(str)))
def test_an_untrusted_peer_is_the_client(peer, forwarded):
    assert trace_client(peer, forwarded, PROXIES) == [peer]


@pytest.mark.parametrize("garbage", ["unknown", "", "1.2.3", "01.2.3.4", "1.2.3.4/8", "a" * 500])
def test_garbage_in_the_deciding_place_is_nobody(garbage):
    client = trace_client(PROXY, [f"192.0.2.7, {garbage}"], PROXIES)[0]
    assert client is None
    assert client not in Networks(["0.0.0.0/0", "::/0"])


def test_one_family_does_not_cover_the_other():
    assert ip_address("::1") not in Networks(["0.0.0.0/0"])
    assert ip_address("127.0.0.1") not in Networks(["::/0"])


def test_networks_are_stored_in_one_spelling():
    spelled = [" 192.0.2.7/24", "192.0.2.7/32", "::ffff:192.0.2.0/120", "2001:DB8::/32"]
    assert [*map(normalize_network, spelled)] == [
        "192.0.2.0/24",
        "192.0.2.7",
        "192.0.2.0/24",
        "2001:db8::/32",
    ]

"""Address rules, and who the client is when proxies stand in between."""

import re
from collections.abc import Iterable
from functools import lru_cache
from ipaddress import IPv4Address, IPv4Network, IPv6Address, IPv6Network, ip_address, ip_network

Address = IPv4Address | IPv6Address

_WITH_PORT = re.compile(r"\[([^\]]+)\](?::[0-9]{1,5})?|([0-9.]+):[0-9]{1,5}")
_LONGEST_ADDRESS = 64


def parse_network(text: str) -> IPv4Network | IPv6Network:
    try:
        # A zone names an interface of one machine, may be any text, and is not compared.
        address, slash, prefix = text.strip().partition("/")
        address = address.partition("%")[0] if ":" in address else address
        network = ip_network(address + slash + prefix, strict=False)
    except ValueError:
        raise ValueError("expected an address or network such as 192.0.2.0/24") from None
    if isinstance(network, IPv6Network) and (mapped := network.network_address.ipv4_mapped):
        return IPv4Network((mapped, network.prefixlen - 96))
    return network


def normalize_network(text: str) -> str:
    network = parse_network(text)
    return str(network.network_address if network.num_addresses == 1 else network)


def parse_address(text: str) -> Address | None:
    """Read an address that may have a port, brackets or an IPv4-mapped form."""
    return _parse_address(text) if len(text) <= _LONGEST_ADDRESS else None


@lru_cache(maxsize=4096)
def _parse_address(text: str) -> Address | None:
    if match := _WITH_PORT.fullmatch(text):
        text = match[1] or match[2]
    try:
        address = ip_address(text.partition("%")[0] if ":" in text else text)
    except ValueError:
        return None
    return (address.ipv4_mapped or address) if isinstance(address, IPv6Address) else address


@lru_cache(maxsize=4096)
def address_text(address: Address | None) -> str | None:
    return None if address is None else str(address)


class Networks:
    """A set of networks. An unknown address is in none of them."""

    __slots__ = ("_ranges",)

    def __init__(self, entries: Iterable[str]) -> None:
        self._ranges = tuple(map(_range_of, entries))

    def __contains__(self, address: Address | None) -> bool:
        if address is not None:
            for kind, first, last in self._ranges:
                if type(address) is kind and first <= int(address) <= last:
                    return True
        return False

    def covers(self, entry: str) -> bool:
        kind, first, last = _range_of(entry)
        return any(
            family is kind and low <= first and last <= high for family, low, high in self._ranges
        )


def _range_of(entry: str) -> tuple[type[Address], int, int]:
    network = parse_network(entry)
    return type(network[0]), int(network[0]), int(network[-1])


def trace_client(
    peer: Address | None, forwarded_for: Iterable[str], trusted: Networks
) -> list[Address | None]:
    """The hops that can be believed, client first and peer last; None for an unreadable one.

    Each trusted hop vouches only for the entry to its left, so the walk stops at the first
    hop that is not trusted.
    """
    entries = [entry.strip() for line in forwarded_for for entry in line.split(",")]
    hops = [peer]
    while entries and hops[-1] in trusted:
        hops.append(parse_address(entries.pop()))
    return hops[::-1]

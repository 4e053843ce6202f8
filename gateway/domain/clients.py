"""What a request's head says about its client, and the checks of the rules on that."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from gateway.domain.addresses import Address, Networks
from gateway.domain.errors import Code, Refusal
from gateway.domain.referrers import Referrers


class Client(NamedTuple):
    address: Address | None  # None if it is unreadable, which passes no rule
    method: str
    header_values: Callable[[bytes], Sequence[bytes]]  # takes a name in lower case


def check_address(allowed: Networks, client: Client) -> None:
    if client.address not in allowed:
        seen = client.address or "an unreadable address"
        message = f"This API key may not be used from {seen}. Call from an allowed address."
        raise Refusal(Code.IP_NOT_ALLOWED, message)


def check_referrer(allowed: Referrers, client: Client) -> None:
    sites = client.header_values(b"origin") or client.header_values(b"referer")
    if len(sites) != 1 or sites[0].decode("latin-1") not in allowed:
        raise Refusal(Code.REFERRER_NOT_ALLOWED)


def session_in(client: Client) -> bytes | None:
    """The conversation or job that a call belongs to, as the client names it."""
    for name in (b"x-keyturn-session", b"x-claude-code-session-id", b"session-id"):
        if (sessions := client.header_values(name)) and sessions[0]:
            return sessions[0]
    return None

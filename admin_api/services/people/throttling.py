"""Limits how often somebody may try a password or a code."""

from collections.abc import Mapping
from typing import NamedTuple

from sqlalchemy.ext.asyncio import AsyncConnection

from admin_api.store import logins
from gateway.domain.addresses import Address
from gateway.domain.errors import Code, Refusal


class Throttle(NamedTuple):
    window: float
    message: str

    async def count_attempt(
        self, connection: AsyncConnection, allowances: Mapping[str, int], now: float
    ) -> None:
        """Counts an attempt. A refused one is rolled back, and spends no wider allowance."""
        for subject, allowed in allowances.items():
            attempts, since = await logins.count_attempt(connection, subject, now, self.window)
            if attempts > allowed:
                wait = since + self.window - now
                raise Refusal(Code.RATE_LIMITED, self.message, retry_after=wait)


def network_of(address: Address | None) -> str:
    """An IPv4 address, or the /64 of an IPv6 one, since one caller has all of that."""
    return str(address) if address is None or address.version == 4 else address.exploded[:19]

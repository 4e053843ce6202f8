"""The response of `/_keyturn/key`: a key's rules, its limits and its usage."""

from collections.abc import Awaitable, Callable, Sequence
from contextlib import suppress
from typing import Any

from gateway.domain.errors import StoreUnavailable
from gateway.domain.keys import KeyRecord, Principal, TokenRecord
from gateway.domain.limit_status import LimitStatus
from gateway.domain.money import UNIT
from gateway.domain.periods import month_at
from gateway.domain.ports import Ledger
from gateway.domain.times import rfc3339

KEY_PATH = "/_keyturn/key"


class KeyReports:
    def __init__(
        self, ledger: Ledger, flush_usage: Callable[[], Awaitable[object]], currency: str
    ) -> None:
        self._ledger, self._flush_usage, self._currency = ledger, flush_usage, currency
        # This route has no rate limit, so each key's totals are read at most once a second.
        self._second = 0
        self._totals: dict[str, dict[str, int] | None] = {}

    async def of(
        self, key: KeyRecord, statuses: Sequence[LimitStatus], now: float
    ) -> dict[str, Any]:
        project = key.project_rules or Principal(id="", created_at=0)
        return {
            "id": key.id,
            "name": key.name,
            "environment": key.environment,
            "expires_at": key.expires_at and rfc3339(key.expires_at),
            **key.all_rules(),
            "owner": {
                "name": key.owner.username,
                **key.owner.all_rules(),
                "allowances": [allowance._asdict() for allowance in key.owner.allowances],
            },
            "in_force": {
                "priority": key.priority,
                "max_output_tokens": key.output_cap and key.output_cap.tokens,
            },
            "project": {"name": key.project, **project.all_rules()} if key.project else None,
            "currency": self._currency,
            "budgets": list(map(_budget, statuses)),
            "token": await self._token(key.token, now) if key.token else None,
            "usage": await self._this_month(key, now),
        }

    async def _token(self, token: TokenRecord, now: float) -> dict[str, Any]:
        async def read() -> dict[str, int]:
            await self._flush_usage()  # since `keyturn run` asks just after the last call
            return (await self._ledger.total_of_token(token.id))._asdict()

        used = await self._recent(token.id, read, now)
        return {
            "id": token.id,
            "expires_at": rfc3339(token.expires_at),
            "end_user": token.end_user,
            **token.rules,
            "usage": used
            and {
                "requests": used["requests"],
                "tokens": used["tokens"],
                "cost": used["cost"] / UNIT,
            },
        }

    async def _recent(
        self, id: str, read: Callable[[], Awaitable[dict[str, int]]], now: float
    ) -> dict[str, int] | None:
        if int(now) != self._second:
            self._second, self._totals = int(now), {}
        if id not in (known := self._totals):
            totals = None
            with suppress(StoreUnavailable):
                totals = await read()
            known[id] = totals
        return known[id]

    async def _this_month(self, key: KeyRecord, now: float) -> dict[str, Any] | None:
        """Returns the key's usage this month, or None while the database is down."""
        month = month_at(now, key.month_anchor)
        used = await self._recent(key.id, lambda: self._ledger.totals(key.id, month.start), now)
        if not used:
            return None
        return {
            "period_start": rfc3339(month.start),
            "resets_at": rfc3339(month.end),
            **{name: count for name, count in used.items() if name != "costed_requests"},
            "cost": used["cost"] / UNIT,
            "unpriced_requests": used["requests"] - used["costed_requests"],
        }


def _budget(status: LimitStatus) -> dict[str, Any]:
    names = ("holder", "name", "model", "limit", "used", "remaining")
    resets_at = status.resets_at and rfc3339(status.resets_at)
    return {**{name: getattr(status, name) for name in names}, "resets_at": resets_at}

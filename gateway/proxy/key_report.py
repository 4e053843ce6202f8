"""The response of `/_keyturn/key`: a key's rules, its limits and its usage."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from gateway.domain.errors import StoreUnavailable
from gateway.domain.keys import KeyRecord, Principal
from gateway.domain.limit_status import LimitStatus
from gateway.domain.money import UNIT
from gateway.domain.periods import month_at
from gateway.domain.ports import Ledger
from gateway.domain.times import rfc3339

KEY_PATH = "/_keyturn/key"


class KeyReports:
    def __init__(self, ledger: Ledger, currency: str) -> None:
        self._ledger, self._currency = ledger, currency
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
            "usage": await self._this_month(key, now),
        }

    async def _this_month(self, key: KeyRecord, now: float) -> dict[str, Any] | None:
        """Returns the key's usage this month, or None while the database is down."""
        month = month_at(now, key.month_anchor)
        if int(now) != self._second:
            self._second, self._totals = int(now), {}
        if key.id not in (known := self._totals):
            totals = None
            with suppress(StoreUnavailable):
                totals = await self._ledger.totals(key.id, month.start)
            known[key.id] = totals
        if not (used := known[key.id]):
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

"""Notices a key whose use has changed in a way that a leak would change it."""

from typing import Any

from admin_api.services.actors import SYSTEM
from admin_api.services.core import Core, Transaction
from admin_api.services.keys import notices
from admin_api.store import events, unusual
from admin_api.store.rows import Row
from gateway.domain.money import UNIT
from gateway.domain.times import DAY, HOUR, rfc3339

_FACTOR = 5
_FLOORS = {"requests": 500, "tokens": 5_000_000, "cost": 20 * UNIT}
_SPIKE_INTERVAL = 10  # that query reads a row for each key in use today
_LOOK_BACK = 12 * HOUR  # for what happened while no admin app ran


class UnusualWatch:
    def __init__(self, core: Core) -> None:
        self._core = core
        self._looked_for_spikes = 0.0

    async def look(self) -> None:
        core, now = self._core, self._core.clock()
        networks = await core.read(
            lambda connection: unusual.new_networks(connection, now - _LOOK_BACK)
        )
        found = [
            (row["key_id"], row["first_at"], {"reason": "new_network", "network": row["network"]})
            for row in networks
        ]
        if now >= self._looked_for_spikes + _SPIKE_INTERVAL:
            self._looked_for_spikes = now
            spikes = await core.read(
                lambda connection: unusual.spikes(connection, now, _FACTOR, _FLOORS)
            )
            found += [(row["key_id"], now, _spike(row, now)) for row in spikes]

        async def announce(tx: Transaction) -> None:
            for key_id, at, details in found:
                subject = unusual.subject_for(details["reason"], key_id)
                if at >= await events.announced_until(tx.connection, subject):
                    await events.announce(tx.connection, subject, at + DAY)
                    await notices.tell_of(tx, "key.unusual", [key_id], details)

        if found:
            await core.write(SYSTEM, announce)


def _spike(row: Row, now: float) -> dict[str, Any]:
    unit = next(
        unit
        for unit, floor in _FLOORS.items()
        if row[unit] >= max(floor, _FACTOR * row[f"usual_{unit}"])
    )
    used, usual = (
        round(row[name] / UNIT, 2) if unit == "cost" else row[name]
        for name in (unit, f"usual_{unit}")
    )
    return {"reason": "spike", "day": rfc3339(now)[:10], "unit": unit, "used": used, "usual": usual}

"""What the history says of a key, and of each upstream."""

from collections import defaultdict

from sqlalchemy.ext.asyncio import AsyncConnection

from admin_api.services.actors import Actor
from admin_api.services.core import Core
from admin_api.services.history.models import KeySources, SourceView, UpstreamRecord
from admin_api.services.keys import reading
from admin_api.store import calls, key_sources
from gateway.domain.request_ids import microseconds
from gateway.domain.times import DAY

LATEST_CALLS = 10_000
_MAX_SOURCES = 100


async def sources_of(core: Core, actor: Actor, key_id: str) -> KeySources:
    since = core.clock() - core.settings.history.retention

    async def read(connection: AsyncConnection) -> KeySources:
        whose = {"key_id": key_id}
        if only_owner := actor.confined_to("read"):  # and not an earlier owner's
            whose["owner_id"] = only_owner
        networks, clients = [
            await key_sources.latest(connection, since, _MAX_SOURCES, kind=kind, **whose)
            for kind in ("network", "client")
        ]
        if not networks:  # those of a deleted key can still be read
            await reading.visible(connection, actor, key_id, "read")
        return KeySources(
            networks=[SourceView(**row) for row in networks],
            clients=[SourceView(**row) for row in clients],
        )

    return await core.read(read)


async def of_upstreams(core: Core, actor: Actor) -> list[UpstreamRecord]:
    """Covers the last 24 hours, or the latest calls if there have been more."""
    actor.require_admin("read")
    since_us = microseconds(core.clock() - DAY)
    latest = await core.report(
        lambda connection: calls.latest_at_upstreams(connection, since_us, LATEST_CALLS)
    )
    by_upstream = defaultdict(list)
    for upstream, outcome, waited in latest:
        by_upstream[upstream].append((outcome, waited))
    return [_record_of(upstream, by_upstream[upstream]) for upstream in sorted(by_upstream)]


def _record_of(upstream: str, served: list[tuple[str, float | None]]) -> UpstreamRecord:
    # An error comes quickly, and would flatter a failing server.
    waits = sorted(ms for outcome, ms in served if ms is not None and outcome != "failed")
    return UpstreamRecord(
        upstream=upstream,
        calls=len(served),
        failed=sum(outcome == "failed" for outcome, _ in served),
        median_first_byte_ms=waits[len(waits) // 2] if waits else None,
        slow_first_byte_ms=waits[len(waits) * 95 // 100] if waits else None,
    )

"""Counts the networks and the clients that each key is used from."""

from functools import lru_cache

from gateway.domain.calls import CallRecord
from gateway.domain.history import Source, SourceKind, network_of
from gateway.domain.keys import KeyRecord
from gateway.domain.times import HOUR

OTHER_SOURCES = "(other)"
_MAX_PER_KEY = 50  # of each kind, in an hour
_MAX_WAITING = 50_000


class Sources:
    def __init__(self) -> None:
        # By key, owner, address and client: the first time, the last, and the number of calls.
        self._seen: dict[tuple[str, str, str | None, str | None], list[float]] = {}
        self._hour = 0.0
        self._names: dict[tuple[str, SourceKind], set[str]] = {}  # in that hour

    def note(self, key: KeyRecord, call: CallRecord) -> None:
        identity = key.id, key.owner.id, call.address, call.user_agent
        if seen := self._seen.get(identity):
            seen[1] = call.started_at
            seen[2] += 1
        elif len(self._seen) < _MAX_WAITING:
            self._seen[identity] = [call.started_at, call.started_at, 1]

    def take(self) -> list[Source]:
        taken, self._seen, sources = self._seen, {}, []
        for (key_id, owner_id, address, client), (one, other, calls) in taken.items():
            first, last = min(one, other), max(one, other)  # calls end in any order
            if last // HOUR > self._hour:
                self._hour, self._names = last // HOUR, {}
            names: dict[SourceKind, str] = {"network": _network_of(address), "client": client or ""}
            for kind, name in names.items():
                name = self._bounded(key_id, kind, name)
                sources.append(Source(key_id, owner_id, kind, name, first, last, int(calls)))
        return sources

    def _bounded(self, key_id: str, kind: SourceKind, name: str) -> str:
        names = self._names.setdefault((key_id, kind), set())
        if len(names) < _MAX_PER_KEY:
            names.add(name)
        return name if name in names else OTHER_SOURCES


@lru_cache(maxsize=4096)
def _network_of(address: str | None) -> str:
    return network_of(address) if address else ""

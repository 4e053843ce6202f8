"""Finds every id that a response hands out, of whichever kinds its API declares."""

from contextlib import suppress
from typing import Protocol, Self

from gateway.llm.apis.terms import ResourceId, ResourceKind
from gateway.llm.decoding import Undecodable, decoder_for
from gateway.llm.mcp.tasks import NewTasks
from gateway.llm.request.facts import RequestFacts
from gateway.llm.response.meter import Meter
from gateway.llm.shared_ids import HandedOutIds
from gateway.upstreams.plans import RoutePlan


class IdFinder(Protocol):
    is_done: bool

    def feed(self, data: bytes, has_ended: bool) -> list[ResourceId]: ...


class NewIds:
    def __init__(self, finders: list[IdFinder], encoding: bytes) -> None:
        self._finders, self._decode = finders, decoder_for(encoding)

    @classmethod
    def of(
        cls, plan: RoutePlan, facts: RequestFacts, meter: Meter, is_events: bool, encoding: bytes
    ) -> Self | None:
        """Returns None for a response that has no id to record, as most have not."""
        finders: list[IdFinder] = []
        if plan.api.creates and facts.may_store:
            finders.append(_OwnId(plan.api.creates, meter))
        if plan.records_places and facts.hands_out:
            finders.append(HandedOutIds(facts.hands_out))
        if facts.head.speaks_mcp:
            finders.append(NewTasks(is_events))
        return cls(finders, encoding) if finders else None

    @property
    def is_done(self) -> bool:
        return not self._finders

    def feed(self, data: bytes, has_ended: bool) -> list[ResourceId]:
        """Takes each piece after the meter has had it."""
        found: list[ResourceId] = []
        with suppress(Undecodable):
            for piece in self._decode(data) if self._decode and data else [data]:
                found += [id for finder in self._finders for id in finder.feed(piece, False)]
        if has_ended:
            found += [id for finder in self._finders for id in finder.feed(b"", True)]
        self._finders = [finder for finder in self._finders if not (has_ended or finder.is_done)]
        return list(dict.fromkeys(found))


class _OwnId:
    """The response's own id, which the meter reads."""

    def __init__(self, kind: ResourceKind, meter: Meter) -> None:
        self.is_done, self._kind, self._meter = False, kind, meter

    def feed(self, data: bytes, has_ended: bool) -> list[ResourceId]:
        created = self._meter.created_id(has_ended)
        self.is_done = created is not None
        return [ResourceId(self._kind, created)] if created else []

"""The registry of open calls, through which they are listed, cancelled and checked again."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from gateway.admission.admission import Grant
from gateway.admission.rules import check_content
from gateway.auth.identifier import Identifier
from gateway.domain.calls import RequestInfo
from gateway.domain.errors import Allowances, Code, Refusal
from gateway.domain.rule_fields import NORMAL, PRIORITIES
from gateway.domain.rules import Key
from gateway.domain.times import Clock
from gateway.http.relay import Relay
from gateway.llm.request.facts import HeadFacts, RequestFacts
from gateway.llm.response.meter import Meter
from gateway.telemetry.tracing import Trace
from gateway.upstreams.plans import RoutePlan
from gateway.upstreams.queue import FairQueue, Permit, Ticket
from gateway.upstreams.servers import Candidate

_UNROUTED = RoutePlan()
_UNREAD = RequestFacts(HeadFacts(has_body=False))


class Attempt(NamedTuple):
    """One try at one server."""

    candidate: Candidate  # the server, and the model sent in place of an alias
    meter: Meter
    credential: Mapping[bytes, bytes]  # the headers that were sent in place of the client's key
    relay: Relay | None = None  # a response on a socket shares the socket's
    asks_for_usage: bool = False  # the gateway has added the option, so it removes the chunk
    sent: RequestFacts | None = None  # the request as this server got it

    @property
    def status(self) -> int:
        """The status of the server's response. Read it only once that has come."""
        assert self.relay is not None
        return self.relay.response.status


@dataclass(slots=True, eq=False)
class OpenCall:
    """A call's progress, so that it can be reviewed, cut off and settled at any point."""

    request: RequestInfo
    interrupt: Callable[[Refusal], None]  # ends it, whatever it is waiting for
    trace: Trace | None = None
    # What each stage returned. The key is replaced when it is edited.
    plan: RoutePlan = _UNROUTED
    key: Key | None = None
    facts: RequestFacts | None = None
    grant: Grant | None = None
    # The place stage adds these as it goes. The last attempt is the one that counts.
    permit: Permit | None = None
    attempts: list[Attempt] = field(default_factory=list)
    is_queued: bool = False
    queue_seconds: float | None = None
    first_byte_seconds: float | None = None

    @property
    def caller(self) -> str:
        return self.key.record.caller if self.key else ""

    @property
    def facts_so_far(self) -> RequestFacts:
        return (self.facts or _UNREAD).with_watched_body()

    @property
    def allowances(self) -> Allowances:
        return self.grant.charge.allowances if self.grant and self.grant.charge else (None, None)

    @property
    def filters_models(self) -> bool:
        return bool(self.key and self.key.limits_models and self.plan.api.model_list)

    def take_permit(
        self, queue: FairQueue, candidates: Sequence[Candidate], needs_slot: bool
    ) -> Permit | None:
        self.permit = queue.try_acquire(self.ticket(), candidates, needs_slot)
        return self.permit

    def ticket(self) -> Ticket:
        """The call's standing in a queue. It follows any change to its key."""
        key, facts, priority = self.key, self.facts or _UNREAD, NORMAL
        if key and self.plan.has_cap:
            asked = self.request.client.header_values(b"x-keyturn-priority")
            priority = max([key.priority, *map(_priority_in, asked)], key=PRIORITIES.index)
        affinity = facts.head.session or (facts.end_user or "").encode(errors="replace")
        return Ticket(self.caller, priority, affinity)

    def release_permit(self) -> None:
        if self.permit is not None:
            self.permit.release()

    def allows_model(self, model: str) -> bool:
        return self.key is None or self.key.allows_model(model)

    def allows_tool(self, tool: str) -> bool:
        return self.key is None or self.key.allows_tool(tool)


def _priority_in(header: bytes) -> str:
    if (priority := header.decode("latin-1").lower()) not in PRIORITIES:
        raise Refusal(Code.BAD_REQUEST, "X-Keyturn-Priority must be high, normal or low.")
    return priority


class OpenCalls:
    def __init__(self, identifier: Identifier, environments: Sequence[str], clock: Clock) -> None:
        self._identifier, self._environments, self._clock = identifier, environments, clock
        self._calls: set[OpenCall] = set()

    def __iter__(self) -> Iterator[OpenCall]:
        return iter(self._calls)

    def authorize(self, call: OpenCall, key: Key) -> None:
        """Checks that the key may use the route. From then on, a change to it reaches the call.

        Nothing may be awaited between finding the key and this, or a change could slip through.
        """
        self.check_usable(call, key)
        if call.plan.route is None:  # only now, so that strangers cannot map the routes
            raise Refusal(Code.ROUTE_NOT_FOUND)
        key.check_route(call.plan.route, call.request.route_method)
        self._calls.add(call)

    def check_usable(self, call: OpenCall, key: Key) -> None:
        """Checks the key's status, and its rules on where a request may come from."""
        call.key = key  # a refusal is recorded under it too
        if key.record.environment not in self._environments:
            accepted = " or ".join(self._environments)
            raise Refusal(Code.INVALID_KEY, f"This gateway takes only {accepted} keys. Use one.")
        key.check_usable(call.request.client, self._clock())

    def remove(self, call: OpenCall) -> None:
        self._calls.discard(call)

    def cancel(self, request_ids: Collection[str]) -> None:
        for call in [call for call in self._calls if call.request.id in request_ids]:
            self._interrupt(call, Refusal(Code.CANCELLED))

    async def confirm(self, call: OpenCall) -> None:
        """Refuses a call whose key has stopped allowing it while it waited."""
        await self._identifier.catch_up()
        await self._review(call)

    async def review_all(self) -> None:
        """Interrupts the calls that a change, or the passing of time, has made invalid."""
        for call in list(self._calls):
            try:
                await self._review(call)
            except Refusal as refusal:
                self._interrupt(call, refusal.with_traceback(None))

    def _interrupt(self, call: OpenCall, refusal: Refusal) -> None:
        if call in self._calls:
            self._calls.remove(call)
            call.interrupt(refusal)

    async def _review(self, call: OpenCall) -> None:
        key, now = call.key, self._clock()
        if key is not None and (self._identifier.has_changed(key) or now >= key.ends_at):
            key = await self._identifier.refresh(key, now)
            if call in self._calls:  # unless it has ended meanwhile
                self.authorize(call, key)
            if facts := (call.attempts and call.attempts[-1].sent) or call.facts:
                check_content(key, call.plan, facts.with_watched_body())

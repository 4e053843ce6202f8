"""The place stage: takes a slot on a server and sends the request, failing over while it can.

The client has had no byte until this returns. However many servers are tried, the call is charged
once, and if all fail the client gets the last response that one of them gave.
"""

from collections.abc import Callable, Sequence
from time import perf_counter

from gateway.admission.admission import Grant
from gateway.admission.shaping import Shaping
from gateway.domain.errors import Code, Refusal
from gateway.http.errors import HttpError
from gateway.http.exchange import Exchange
from gateway.proxy.calls import Attempt, OpenCall, OpenCalls
from gateway.proxy.outgoing import Outgoing
from gateway.proxy.peers import Peer
from gateway.upstreams.catalogue import refused_credential
from gateway.upstreams.manager import UpstreamManager
from gateway.upstreams.servers import Candidate

_SERVER_ERRORS = (502, 504)


class Placing:
    def __init__(
        self,
        upstreams: UpstreamManager,
        calls: OpenCalls,
        shaping: Shaping,
        count_failover: Callable[[str], None],
    ) -> None:
        self._upstreams, self._calls, self._count_failover = upstreams, calls, count_failover
        self._shaping, self._outgoing = shaping, Outgoing()

    async def place(self, call: OpenCall, exchange: Exchange, peer: Peer, grant: Grant) -> Attempt:
        """Returns once the head of a response has arrived.

        It notes its slot, its tries and its waits on `call` as it goes, so that the call can be
        listed or settled at any moment.
        """
        upstreams, candidates, body = self._upstreams, grant.candidates, grant.facts.body
        needs_slot = grant.demand.plan.takes_slot and exchange.has_body
        declined: Attempt | None = None  # its response is kept in case no other server does better
        while candidates:
            permit = call.take_permit(upstreams.queue, candidates, needs_slot)
            candidate = permit.candidate if permit else await self._wait(call, exchange, grant)
            if candidate is None:
                break
            facts = self._shaping.shape(call.plan, call.key, grant.facts, candidate.server.upstream)
            try:
                attempt = await self._outgoing.send(call, exchange, peer, facts, candidate)
            except HttpError as error:
                if error.status not in _SERVER_ERRORS or exchange.relay is None:
                    raise
                upstreams.note_error(candidate.server, str(error), exchange.relay)
                candidates = [] if exchange.relay.was_written else self._untried(call, grant)
                if not (candidates or declined):
                    raise
            else:
                assert attempt.relay is not None
                did_no_work = upstreams.note_response(candidate, attempt.relay)
                can_resend = did_no_work and (body or not exchange.has_body)
                if not (can_resend and (candidates := self._untried(call, grant))):
                    return _chosen(call, exchange, grant, attempt)
                attempt.relay.set_aside()
                declined = attempt
            call.release_permit()
            if candidates:
                self._count_failover(candidate.server.upstream.name)
        assert declined is not None
        call.attempts.remove(declined)
        call.attempts.append(declined)
        return _chosen(call, exchange, grant, declined)

    async def queue(
        self, call: OpenCall, find_candidates: Callable[[], Sequence[Candidate]], size: int
    ) -> Candidate:
        """Waits for a slot, and then checks that the key still allows the call."""
        since, call.is_queued = perf_counter(), True
        try:
            call.permit = await self._upstreams.queue.acquire(call.ticket, find_candidates, size)
        finally:
            call.is_queued = False
            call.queue_seconds = (call.queue_seconds or 0) + perf_counter() - since
        await self._calls.confirm(call)
        return call.permit.candidate

    async def _wait(self, call: OpenCall, exchange: Exchange, grant: Grant) -> Candidate | None:
        """Returns None if no slot came in time, and an earlier response can be given instead."""

        def find_candidates() -> Sequence[Candidate]:
            if untried := self._untried(call, grant):
                return untried
            catalogue = self._upstreams.catalogue
            raise Refusal(Code.OVERLOADED) if call.attempts else catalogue.refusal_for(grant.demand)

        try:
            return await self.queue(call, find_candidates, exchange.held_size)
        except Refusal as refusal:
            if exchange.set_aside is None or refusal.code is not Code.OVERLOADED:
                raise
            return None

    def _untried(self, call: OpenCall, grant: Grant) -> list[Candidate]:
        if call.attempts and not grant.demand.plan.has_choice:
            return []
        tried = {(attempt.candidate.server, attempt.candidate.model) for attempt in call.attempts}
        candidates = self._upstreams.catalogue.candidates_for(grant.demand)
        return [
            candidate
            for candidate in candidates
            if (candidate.server, candidate.model) not in tried
        ]


def _chosen(call: OpenCall, exchange: Exchange, grant: Grant, attempt: Attempt) -> Attempt:
    """Frees all that was kept for another try."""
    if attempt.status == attempt.candidate.server.credential_refusal:
        raise refused_credential(attempt.candidate.server)
    if exchange.set_aside is not None:
        if exchange.set_aside is attempt.relay:
            exchange.set_aside.take_back()
        else:
            exchange.set_aside.close()
    if grant.facts.body is not None:
        grant.facts.body.release()
        exchange.forget_body()
    call.first_byte_seconds = perf_counter() - call.request.began
    return attempt

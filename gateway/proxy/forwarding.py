"""Takes a call to a server, and on to another while none has done any work on it.

The client has had no byte until this returns. However many servers are tried, the call is charged
once, and if all fail it gets the last answer that one of them gave.
"""

from collections.abc import Callable, Sequence
from functools import partial

from gateway.admission.calls import Call
from gateway.domain.errors import Code, Refusal
from gateway.http.errors import HttpError
from gateway.http.exchange import Exchange
from gateway.http.relay import Relay
from gateway.proxy.outgoing import Outgoing
from gateway.proxy.peers import Peer
from gateway.proxy.seating import Seating, vacate
from gateway.upstreams.catalogue import RoutePlan
from gateway.upstreams.manager import DID_NO_WORK, UpstreamManager
from gateway.upstreams.servers import Candidate, Server

_FAULTS_OF_A_SERVER = (502, 504)


class Forwarder:
    def __init__(
        self,
        upstreams: UpstreamManager,
        seating: Seating,
        outgoing: Outgoing,
        count_failover: Callable[[str], None],
    ) -> None:
        self._upstreams, self._seating, self._outgoing = upstreams, seating, outgoing
        self._count_failover = count_failover

    async def send_request(
        self,
        call: Call,
        exchange: Exchange,
        peer: Peer,
        plan: RoutePlan,
        candidates: Sequence[Candidate],
    ) -> tuple[Relay, Server]:
        """Returns when the head of the answer has come."""
        needs_slot = plan.is_work and exchange.has_body
        tried: list[Candidate] = []
        last_response: tuple[Relay, Server] | None = None
        while True:
            candidate = self._seating.take(call, candidates, needs_slot)
            if candidate is None:
                call.admitted = last_response is not None  # or it costs nothing if it ends here
                candidate = await self._wait(call, exchange, plan, tried)
            if candidate is None:
                break
            server, call.sent_model = candidate.server, candidate.model
            call.admitted, call.upstream, call.server = True, server.upstream.name, server.url
            tried.append(candidate)
            try:
                relay = await self._outgoing.send_request(call, exchange, peer, candidate)
            except HttpError as error:
                if error.status not in _FAULTS_OF_A_SERVER or exchange.relay is None:
                    raise
                self._upstreams.note_error(server, str(error), exchange.relay)
                candidates = [] if exchange.relay.was_written else self._untried(call, plan, tried)
                if not (candidates or last_response):
                    raise
            else:
                status = relay.response.status
                self._upstreams.note_response(server, status)
                can_repeat = status in DID_NO_WORK and (call.body or not exchange.has_body)
                if not (can_repeat and (candidates := self._untried(call, plan, tried))):
                    return _settled_for(call, exchange, relay, server)
                relay.set_aside()
                last_response = relay, server
            if not candidates:
                break
            vacate(call)
            self._count_failover(server.upstream.name)
        assert last_response is not None
        return _settled_for(call, exchange, *last_response)

    async def _wait(
        self, call: Call, exchange: Exchange, plan: RoutePlan, tried: list[Candidate]
    ) -> Candidate | None:
        """None if its turn did not come, and there is an earlier answer to give instead."""
        try:
            choose = partial(self._choose_again, call, plan, tried)
            return await self._seating.wait(call, exchange.held_size, choose)
        except Refusal as refusal:
            if exchange.set_aside is None or refusal.code is not Code.OVERLOADED:
                raise
            return None

    def _untried(self, call: Call, plan: RoutePlan, tried: list[Candidate]) -> list[Candidate]:
        if not plan.has_choice and tried:
            return []
        candidates = self._upstreams.catalogue.candidates_for(call, plan)
        return [it for it in candidates if all(it[:2] != other[:2] for other in tried)]

    def _choose_again(self, call: Call, plan: RoutePlan, tried: list[Candidate]) -> list[Candidate]:
        if candidates := self._untried(call, plan, tried):
            return candidates
        raise (
            Refusal(Code.OVERLOADED) if tried else self._upstreams.catalogue.refusal_for(call, plan)
        )


def _settled_for(
    call: Call, exchange: Exchange, relay: Relay, server: Server
) -> tuple[Relay, Server]:
    if exchange.set_aside is relay:
        relay.take_back()
        vacate(call)
        call.upstream, call.server = server.upstream.name, server.url
    elif exchange.set_aside is not None:
        exchange.set_aside.close()
    if call.body is not None:
        call.body = None
        exchange.forget_body()
    return relay, server

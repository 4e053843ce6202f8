"""Takes a call to a server, and on to another while none has done any work on it.

The client has had no byte until this returns. However many servers are tried, the call is charged
once, and if all fail it gets the last answer that one of them gave.
"""

from collections.abc import Callable, Sequence
from functools import partial

from gateway.admission.calls import Call
from gateway.domain.errors import Code, Refusal
from gateway.http.errors import Fault
from gateway.http.exchange import Exchange
from gateway.http.relay import Relay
from gateway.proxy.outgoing import Outgoing
from gateway.proxy.peers import Sender
from gateway.proxy.seating import Seating, vacate
from gateway.upstreams.catalogue import Reach
from gateway.upstreams.manager import DID_NO_WORK, Roster
from gateway.upstreams.servers import Option, Server

_FAULTS_OF_A_SERVER = (502, 504)


class Forwarder:
    def __init__(
        self,
        roster: Roster,
        seating: Seating,
        outgoing: Outgoing,
        count_failover: Callable[[str], None],
    ) -> None:
        self._roster, self._seating, self._outgoing = roster, seating, outgoing
        self._count_failover = count_failover

    async def ask(
        self,
        call: Call,
        exchange: Exchange,
        sender: Sender,
        reach: Reach,
        options: Sequence[Option],
    ) -> tuple[Relay, Server]:
        """Returns when the head of the answer has come."""
        needs_slot = reach.is_work and exchange.has_body
        tried: list[Option] = []
        last_answer: tuple[Relay, Server] | None = None
        while True:
            option = self._seating.take(call, options, needs_slot)
            if option is None:
                call.admitted = last_answer is not None  # or it costs nothing if it ends here
                option = await self._wait(call, exchange, reach, tried)
            if option is None:
                break
            server, call.sent_model = option.server, option.model
            call.admitted, call.upstream, call.server = True, server.upstream.name, server.url
            tried.append(option)
            try:
                relay = await self._outgoing.ask(call, exchange, sender, option)
            except Fault as fault:
                if fault.status not in _FAULTS_OF_A_SERVER or exchange.relay is None:
                    raise
                self._roster.note_fault(server, str(fault), exchange.relay)
                options = [] if exchange.relay.was_written else self._untried(call, reach, tried)
                if not (options or last_answer):
                    raise
            else:
                status = relay.response.status
                self._roster.note_answer(server, status)
                can_repeat = status in DID_NO_WORK and (call.body or not exchange.has_body)
                if not (can_repeat and (options := self._untried(call, reach, tried))):
                    return _settled_for(call, exchange, relay, server)
                relay.set_aside()
                last_answer = relay, server
            if not options:
                break
            vacate(call)
            self._count_failover(server.upstream.name)
        assert last_answer is not None
        return _settled_for(call, exchange, *last_answer)

    async def _wait(
        self, call: Call, exchange: Exchange, reach: Reach, tried: list[Option]
    ) -> Option | None:
        """None if its turn did not come, and there is an earlier answer to give instead."""
        try:
            choose = partial(self._choose_again, call, reach, tried)
            return await self._seating.wait(call, exchange.held_size, choose)
        except Refusal as refusal:
            if exchange.set_aside is None or refusal.code is not Code.OVERLOADED:
                raise
            return None

    def _untried(self, call: Call, reach: Reach, tried: list[Option]) -> list[Option]:
        if not reach.has_choice and tried:
            return []
        options = self._roster.catalogue.options_for(call, reach)
        return [it for it in options if all(it[:2] != other[:2] for other in tried)]

    def _choose_again(self, call: Call, reach: Reach, tried: list[Option]) -> list[Option]:
        if options := self._untried(call, reach, tried):
            return options
        raise Refusal(Code.OVERLOADED) if tried else self._roster.catalogue.refusal_for(call, reach)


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

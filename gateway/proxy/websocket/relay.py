"""Relays a WebSocket whose messages are read. Each goes on as it came, once it is whole."""

import asyncio
from collections.abc import Awaitable, Callable
from dataclasses import replace

import orjson

from gateway.admission.admission import Grant
from gateway.admission.rules import rules_have_changed
from gateway.domain.calls import FORWARDED
from gateway.domain.errors import Code, Refusal
from gateway.http.exchange import Exchange
from gateway.http.framing import Malformed
from gateway.http.memory import Allocation
from gateway.http.relay import Relay
from gateway.http.websocket import (
    Message,
    MessageReader,
    close_to_client,
    text_to_client,
    text_to_upstream,
)
from gateway.llm.apis.terms import UNREAD_SOCKET
from gateway.proxy.calls import Attempt, OpenCall
from gateway.proxy.outcomes import Outcome, outcome_of
from gateway.proxy.reading import RequestReading
from gateway.proxy.response_heads import prepare_head
from gateway.proxy.stages import Stages
from gateway.proxy.websocket.session import SocketRefusal, SocketSession

_POLICY_VIOLATION = 1008
_FRAMES_AT_A_TIME = 64


async def relay_messages(
    call: OpenCall, exchange: Exchange, grant: Grant, attempt: Attempt, stages: Stages
) -> Outcome:
    assert attempt.relay is not None
    session = SocketSession(call, grant, attempt.candidate, stages)
    tunnel = _Tunnel(call, exchange, attempt.relay, session, stages.reading)
    prepare_head(call, exchange, attempt, is_edited=False)
    exchange.send(b"", False)
    exchange.open_tunnel()
    from_client, interruption = asyncio.create_task(tunnel.read_client()), None
    try:
        await tunnel.read_upstream()
    except SocketRefusal as refused:
        tunnel.close_with(refused)
        raise refused.refusal from None
    except asyncio.CancelledError:
        if isinstance(exchange.client.interruption, Refusal):
            interruption = exchange.client.interruption
            if call.plan.api.socket:
                tunnel.close_with(session.error_for_socket(interruption))
        raise
    finally:
        from_client.cancel()
        tunnel.stop_waiting()
        session.close(interruption)
    return outcome_of(call, exchange, FORWARDED)


class _Tunnel:
    def __init__(
        self,
        call: OpenCall,
        exchange: Exchange,
        relay: Relay,
        session: SocketSession,
        reading: RequestReading,
    ) -> None:
        self._call, self._exchange, self._relay, self._session = call, exchange, relay, session
        self._largest, self._memory = reading.settings.max_body_size, reading.memory
        self._passing: asyncio.Task[None] | None = None  # a message that may wait for a slot

    async def read_client(self) -> None:
        async def receive() -> bytes:
            while not (data := await self._exchange.read()):
                pass
            return data

        try:
            await self._read(receive, self._from_client, from_client=True)
        except Exception as error:
            self._relay.fail(error)

    async def read_upstream(self) -> None:
        await self._read(self._relay.receive, self._from_upstream, from_client=False)

    def tell_client(self, refused: SocketRefusal) -> None:
        self._exchange.send(text_to_client(orjson.dumps(refused.event)), False)

    def close_with(self, refused: SocketRefusal) -> None:
        self.tell_client(refused)
        self._exchange.send(close_to_client(_POLICY_VIOLATION, refused.refusal.code.label), False)

    def stop_waiting(self) -> None:
        if self._passing is not None:
            self._passing.cancel()

    async def _from_client(self, message: Message) -> None:
        """Messages keep their order, but a ping or a close does not wait behind one."""
        if message.payload is None:
            if self._passing is not None and message.is_close:
                await asyncio.sleep(0)  # for one that need not wait
                self.stop_waiting()
            await self._relay.send(message.frames)
            return
        if self._passing is not None:
            await asyncio.wait([self._passing])
        if self._session.may_queue:
            self._passing = asyncio.create_task(self._pass_on(message, message.payload))
        else:
            await self._pass_on(message, message.payload)

    async def _pass_on(self, message: Message, payload: bytes) -> None:
        try:
            edited = await self._session.on_client_message(payload)
        except SocketRefusal as refused:
            self.tell_client(refused)
            while self._exchange.client.is_blocked:  # or refusals would pile up unread
                await asyncio.sleep(0.05)
        except Exception as error:
            self._relay.fail(error)
        else:
            await self._relay.send(text_to_upstream(edited) if edited else message.frames)

    async def _from_upstream(self, message: Message) -> None:
        refused = await self._session.on_server_event(message.payload) if message.payload else None
        self._exchange.send(message.frames, False)
        if refused:
            raise refused

    async def _read(
        self,
        receive: Callable[[], Awaitable[bytes]],
        take: Callable[[Message], Awaitable[None]],
        *,
        from_client: bool,
    ) -> None:
        reader = MessageReader(from_client=from_client, max_size=self._largest)
        held = Allocation(self._memory)
        try:
            while data := await receive():
                for number, message in enumerate(reader.feed(data), 1):
                    if message is not None:
                        await take(message)
                    if number % _FRAMES_AT_A_TIME == 0:
                        await asyncio.sleep(0)  # other calls' turn
                held.resize(reader.size)
            return
        except Malformed:
            if self._session.must_be_read:
                problem = (
                    "The gateway has to read this socket's messages, and one was malformed, "
                    f"compressed or over {self._largest} bytes."
                )
                raise self._session.error_for_socket(Refusal(Code.BAD_REQUEST, problem)) from None
        finally:
            held.resize(0)
            rest = reader.give_up()
        # No rule needs it, so the rest passes unread. One that comes later ends the socket.
        self._call.plan = replace(self._call.plan, api=UNREAD_SOCKET)
        while rest:
            if self._session.must_be_read:
                raise rules_have_changed()
            await take(Message(rest, None))
            rest = await receive()

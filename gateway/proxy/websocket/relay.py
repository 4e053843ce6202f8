"""Relays a WebSocket whose messages are read. Each goes on as it came, once it is whole."""

import asyncio
from collections.abc import Awaitable, Callable

import orjson

from gateway.admission import content
from gateway.admission.calls import Call
from gateway.domain.errors import Refusal
from gateway.http.errors import HttpError
from gateway.http.exchange import Exchange
from gateway.http.framing import Malformed
from gateway.http.relay import Relay
from gateway.http.websocket import (
    Message,
    MessageReader,
    close_to_client,
    text_to_client,
    text_to_upstream,
)
from gateway.llm.apis.terms import UNREAD_SOCKET
from gateway.proxy.websocket.session import Refused, SocketSession

_POLICY_VIOLATION = 1008
_FRAMES_AT_A_TIME = 64


async def relay_messages(call: Call, exchange: Exchange, relay: Relay, work: SocketSession) -> None:
    sides = _Sides(call, exchange, relay, work)
    exchange.send(b"", False)
    exchange.open_tunnel()
    from_client = asyncio.create_task(sides.read_client())
    try:
        await sides.read_upstream()
    except Refused as refused:
        sides.close_with(refused)
        raise refused.refusal from None
    except asyncio.CancelledError:
        if call.api.socket and isinstance(refusal := exchange.client.interruption, Refusal):
            sides.close_with(work.refusal_of_all(refusal))
        raise
    finally:
        from_client.cancel()
        sides.stop_waiting()
        work.close()


class _Sides:
    def __init__(self, call: Call, exchange: Exchange, relay: Relay, work: SocketSession) -> None:
        self._call, self._exchange, self._relay, self._work = call, exchange, relay, work
        self._largest = work.stages.inspector.settings.max_body_size
        self._memory = work.stages.inspector.memory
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

    def tell_client(self, refused: Refused) -> None:
        self._exchange.send(text_to_client(orjson.dumps(refused.event)), False)

    def close_with(self, refused: Refused) -> None:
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
        if self._work.may_wait:
            self._passing = asyncio.create_task(self._pass_on(message, message.payload))
        else:
            await self._pass_on(message, message.payload)

    async def _pass_on(self, message: Message, payload: bytes) -> None:
        try:
            edited = await self._work.admit(payload)
        except Refused as refused:
            self.tell_client(refused)
            while self._exchange.client.is_blocked:  # or refusals would pile up unread
                await asyncio.sleep(0.05)
        except Exception as error:
            self._relay.fail(error)
        else:
            await self._relay.send(text_to_upstream(edited) if edited else message.frames)

    async def _from_upstream(self, message: Message) -> None:
        refused = await self._work.observe(message.payload) if message.payload else None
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
        reader, held = MessageReader(from_client=from_client, largest=self._largest), 0
        try:
            while data := await receive():
                for number, message in enumerate(reader.feed(data), 1):
                    if message is not None:
                        await take(message)
                    if number % _FRAMES_AT_A_TIME == 0:
                        await asyncio.sleep(0)  # other calls' turn
                self._memory.free, held = self._memory.free + held - reader.size, reader.size
                if held and self._memory.free < 0:
                    raise HttpError(503, cause="the memory for held bodies is used up")
            return
        except Malformed:
            if self._work.must_be_read:
                raise self._work.refusal_of_all(content.unreadable_message(self._largest)) from None
        finally:
            self._memory.free += held
            rest = reader.give_up()
        # No rule needs it, so the rest passes unread. One that comes later ends the socket.
        self._call.api = UNREAD_SOCKET
        while rest:
            if self._work.must_be_read:
                raise content.rules_have_changed()
            await take(Message(rest, None))
            rest = await receive()

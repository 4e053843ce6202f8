"""A request's body on its way upstream: first whatever was held for a rule, then the rest."""

import asyncio
from collections import deque
from collections.abc import Callable

from aiohttp import StreamReader

from gateway.domain.errors import Code, Refusal
from gateway.llm.requests import Splice
from gateway.proxy.incoming import Incoming, body_too_large
from gateway.proxy.reply import Reply

Observer = Callable[[bytes, bool], None]  # a piece, and whether it is the last

_LARGEST_PIECE = 64 * 1024  # what is examined before other calls get a turn


class BodyMemory:
    """The bytes that all calls together may hold."""

    def __init__(self, size: int) -> None:
        self.free = size


class RequestBody:
    __slots__ = ("_incoming", "_limit", "_memory", "_reply", "_stream", "held", "observe")

    def __init__(self, incoming: Incoming, reply: Reply, limit: int, memory: BodyMemory) -> None:
        self.held: deque[bytes] | None = None
        self.observe: Observer | None = None  # sees each piece once, as it comes from the client
        self._incoming = incoming
        self._stream: StreamReader = incoming.body
        self._reply = reply
        self._limit = limit
        self._memory = memory

    @property
    def is_at_hand(self) -> bool:
        """Whether `take` gives all that is left."""
        return self._stream.at_eof() and len(self.held) <= 1 if self.held else self._stream.is_eof()

    def take(self) -> bytes:
        return self._unhold() if self.held else self._received(self._stream.read_nowait())

    async def next(self) -> tuple[bytes, bool]:
        """A piece, and whether it is the last."""
        data = self._unhold() if self.held else await self._receive()
        return data, not self.held and self._stream.at_eof()

    async def hold(self, most: int) -> bool:
        """Read the body into memory. False if it is larger than `most`."""
        if (self._incoming.length or 0) > most:
            return False
        held = self.held = deque()
        while not self._stream.at_eof():
            held.append(data := await self._receive(_LARGEST_PIECE))
            self._memory.free -= len(data)
            if self._memory.free < 0:
                raise Refusal(Code.OVERLOADED, cause="llm.max_buffered is reached")
            if self._reply.call.bytes_in > most:
                return False
            if len(data) == _LARGEST_PIECE:
                await asyncio.sleep(0)
        return True

    def splice(self, edit: Splice) -> None:
        pieces: deque[bytes] = deque()
        at = 0
        for piece in self.held or ():
            start, end = edit.start - at, edit.end - at
            at += len(piece)
            if start < len(piece) and end >= 0:
                piece = piece[: max(start, 0)] + edit.text * (start >= 0) + piece[end:]
            pieces.append(piece)
        growth = len(edit.text) - (edit.end - edit.start)
        self.held = pieces
        self._memory.free -= growth
        if self._incoming.length is not None:
            self._incoming.length += growth

    def release(self) -> None:
        while self.held:
            self._unhold()

    def _unhold(self) -> bytes:
        assert self.held
        data = self.held.popleft()
        self._memory.free += len(data)
        return data

    async def _receive(self, most: int | None = None) -> bytes:
        if self._incoming.expects_continue:
            self._incoming.expects_continue = False
            self._reply.send_continue()
        return self._received(await self._reply.client.read(self._stream, most))

    def _received(self, data: bytes) -> bytes:
        call = self._reply.call
        call.bytes_in += len(data)
        if call.bytes_in > self._limit:
            raise body_too_large(self._limit)
        if self.observe is not None:
            self.observe(data, self._stream.at_eof())
        return data

"""Finds the messages in one direction of a WebSocket, and keeps their bytes as sent. No I/O."""

from collections.abc import Generator, Iterator
from typing import NamedTuple

from websockets.exceptions import WebSocketException
from websockets.frames import DATA_OPCODES, Close, Frame, Opcode

from gateway.http.framing import Malformed

_MAX_FRAME_OVERHEAD = 2  # for tiny fragments, as a multiple of the largest message


class Message(NamedTuple):
    frames: bytes
    payload: bytes | None  # None for a ping, a pong or a close

    @property
    def is_close(self) -> bool:
        return self.payload is None and self.frames[0] & 0x0F == Opcode.CLOSE


class MessageReader:
    """Reassembles messages. It refuses compression, so the handshake must offer no extension."""

    def __init__(self, *, from_client: bool, max_size: int) -> None:
        self._from_client, self._max_size = from_client, max_size
        self._buffer, self._at = bytearray(), 0  # begins with the frame being read
        self._frames, self._payload = bytearray(), bytearray()  # of an unfinished message
        self._parser: Generator[None, None, Frame] | None = None

    @property
    def size(self) -> int:
        return len(self._buffer) + len(self._frames) + len(self._payload)

    def feed(self, data: bytes) -> Iterator[Message | None]:
        """Yields messages, and None for a fragment. Raises `Malformed`, also if one is too big."""
        self._buffer += data
        while frame := self._next_frame():
            raw = bytes(self._buffer[: self._at])
            if frame.opcode in DATA_OPCODES and (frame.opcode is Opcode.CONT) != bool(self._frames):
                raise Malformed
            del self._buffer[: self._at]
            self._at = 0
            yield self._gather(frame, raw) if frame.opcode in DATA_OPCODES else Message(raw, None)

    def give_up(self) -> bytes:
        """Returns and clears the bytes that have not been yielded as a message."""
        rest = bytes(self._frames + self._buffer)
        for held in (self._buffer, self._frames, self._payload):
            held.clear()
        self._parser = None
        return rest

    def _next_frame(self) -> Frame | None:
        if not self._buffer:
            return None
        room = self._max_size - len(self._payload)
        parser = self._parser or Frame.parse(self._read, mask=self._from_client, max_size=room)
        self._parser = None
        try:
            next(parser)
        except StopIteration as done:
            frame: Frame = done.value
            return frame
        except WebSocketException:
            raise Malformed from None
        self._parser = parser
        return None

    def _read(self, size: int) -> Generator[None, None, bytearray]:
        while len(self._buffer) < self._at + size:
            yield
        self._at += size
        return self._buffer[self._at - size : self._at]

    def _gather(self, frame: Frame, raw: bytes) -> Message | None:
        if frame.fin and not self._frames:
            return Message(raw, bytes(frame.data))
        self._frames += raw
        self._payload += frame.data
        if len(self._frames) > _MAX_FRAME_OVERHEAD * self._max_size:
            raise Malformed
        if not frame.fin:
            return None
        message = Message(bytes(self._frames), bytes(self._payload))
        self._frames, self._payload = bytearray(), bytearray()
        return message


def text_to_client(payload: bytes) -> bytes:
    return Frame(Opcode.TEXT, payload).serialize(mask=False)


def close_to_client(code: int, reason: str) -> bytes:
    return Frame(Opcode.CLOSE, Close(code, reason).serialize()).serialize(mask=False)


def text_to_upstream(payload: bytes) -> bytes:
    return Frame(Opcode.TEXT, payload).serialize(mask=True)

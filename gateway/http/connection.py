"""What the sockets to clients and to upstreams have in common.

A short write waits for the end of the loop's turn. Each system call leaves the processor's caches
cold for Python, so making them back to back saves a seventh of a busy gateway's time.
"""

import asyncio
from weakref import WeakKeyDictionary

_MAX_WAITING_WRITE_SIZE = 16 * 1024

_WRITERS: WeakKeyDictionary[asyncio.AbstractEventLoop, list["Connection"]] = WeakKeyDictionary()


class Connection(asyncio.Protocol):
    transport: asyncio.Transport  # `flush` before writing to it or closing it

    def __init__(self) -> None:
        self.loop = asyncio.get_running_loop()
        self.is_paused = False
        self._pending = b""
        self._writers = _WRITERS.setdefault(self.loop, [])

    def write(self, data: bytes) -> None:
        # Only one write waits, so a full buffer is still noticed in time.
        if self._pending or len(data) > _MAX_WAITING_WRITE_SIZE:
            self._pending += data
            self.flush()
        elif data:
            if not self._writers:
                self.loop.call_soon(_flush_all, self._writers)
            self._writers.append(self)
            self._pending = data

    def flush(self) -> None:
        data, self._pending = self._pending, b""
        if data and not self.transport.is_closing():
            self.transport.write(data)

    def set_reading(self, reading: bool) -> None:
        if self.is_paused == reading and not self.transport.is_closing():
            self.is_paused = not reading
            self.transport.resume_reading() if reading else self.transport.pause_reading()

    def close(self) -> None:
        """Closes after sending what is buffered."""
        self.flush()
        self.transport.close()

    def abort(self) -> None:
        self.flush()
        self.transport.abort()


def _flush_all(writers: list[Connection]) -> None:
    connections = writers.copy()
    writers.clear()
    for connection in connections:
        connection.flush()

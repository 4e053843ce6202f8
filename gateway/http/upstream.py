"""One socket to an upstream. It serves one exchange at a time, and closes at any stray byte."""

import asyncio
import os
from contextlib import suppress
from typing import Protocol, cast

from gateway.http.connection import Connection
from gateway.http.framing import TUNNEL
from gateway.http.responses import ResponseReader
from gateway.http.shortcut import Shortcut
from gateway.http.tls import TlsSession

_FLUSH_SECONDS = 5.0
_MAX_REMAINING = 256 * 1024


class Listener(Protocol):
    def upstream_sent(self, body: bytes) -> None:
        """The reader has taken more input, which held these body bytes."""

    def upstream_blocked(self, blocked: bool) -> None:
        """The write buffer has filled, or drained."""


class UpstreamConnection(Connection):
    def __init__(self, tls: TlsSession | None) -> None:
        super().__init__()
        self._tls = tls
        # Resolves when requests can be sent, with the error if they never can.
        self.established: asyncio.Future[OSError | None] = self.loop.create_future()
        self.reader = ResponseReader()
        self.shortcut: Shortcut | None = None  # set while the next read may use the fast path
        self.is_open = False
        self.has_responded = False  # whether any byte has come during this exchange
        self.idle_until = 0.0
        self._listener: Listener | None = None

    def begin(self, listener: Listener, head_only: bool, may_upgrade: bool) -> None:
        self._listener = listener
        self.has_responded = False
        self.reader.expect(head_only, may_upgrade)
        if not self.is_open:
            self.connection_lost(None)

    def end(self) -> bool:
        """Detach from the exchange, and say whether the socket could serve another."""
        self._listener = self.shortcut = None
        self.reader.response = None
        if self.is_paused:
            self.set_reading(True)
        return self.is_open and self.reader.reusable and not self.transport.get_write_buffer_size()

    def send(self, data: bytes) -> None:
        if self._tls is None:
            self.write(data)
        elif not self.transport.is_closing():
            self.write(self._tls.encrypt(data))
            if self._tls.is_closed:
                self.abort()

    def abort(self) -> None:
        self.is_open = False
        super().abort()

    def close(self) -> None:
        self.is_open = False
        super().close()
        self.loop.call_later(_FLUSH_SECONDS, self.transport.abort)

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self.transport = cast(asyncio.Transport, transport)
        self.is_open = True
        if self._tls is None:
            self._establish(None)
        else:
            self.data_received(b"")

    def data_received(self, data: bytes) -> None:
        tls = self._tls
        plain = data if tls is None else tls.decrypt(data)
        if plain and not (self.shortcut is not None and self.shortcut.takes(plain)):
            if self._listener is None or self.reader.has_ended:
                self.abort()
            else:
                self.has_responded = True
                self._listener.upstream_sent(self.reader.feed(plain))
        if tls is not None:
            self._advance_tls(tls)

    def _advance_tls(self, tls: TlsSession) -> None:
        if tls.is_closed:
            if tls.error:
                self._establish(tls.error)
            self._closed(clean=tls.error is None)
            self.abort()
        elif not self.transport.is_closing():
            self.write(tls.output())
            if tls.is_ready:
                self._establish(None)

    def _establish(self, error: OSError | None) -> None:
        if not self.established.done():
            self.established.set_result(error)

    def eof_received(self) -> None:
        # `connection_lost` would wait for the write buffer, which nobody may be reading.
        self._closed(clean=self._may_end_at_eof)

    def connection_lost(self, exc: Exception | None) -> None:
        if exc is not None and self._listener is not None:
            self._read_remaining()
        self._closed(clean=exc is None and self._may_end_at_eof)

    @property
    def _may_end_at_eof(self) -> bool:
        """Under TLS only close_notify ends a body, since anybody on the path can close the socket.

        RFC 9112, section 9.8. A WebSocket has a closing handshake of its own.
        """
        is_tunnel = self.reader.response is not None and self.reader.framing is TUNNEL
        return self._tls is None or is_tunnel

    def pause_writing(self) -> None:
        if self._listener is not None:
            self._listener.upstream_blocked(True)

    def resume_writing(self) -> None:
        if self._listener is not None:
            self._listener.upstream_blocked(False)

    def _closed(self, *, clean: bool) -> None:
        self.is_open = False
        self._establish(ConnectionResetError("closed during the TLS handshake"))
        had_ended = self.reader.has_ended
        self.reader.feed_close(clean=clean)
        if self._listener is not None and not had_ended:
            self._listener.upstream_sent(b"")

    def _read_remaining(self) -> None:
        """Reads an early refusal of an upload, which the loop misses once the socket is reset."""
        socket = self.transport.get_extra_info("socket")
        with suppress(OSError):
            if socket is not None and (data := os.read(socket.fileno(), _MAX_REMAINING)):
                self.data_received(data)

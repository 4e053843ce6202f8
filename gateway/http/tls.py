"""TLS towards an upstream, over buffers. No I/O.

The event loop's own TLS would do, but it discards unread input when a write fails, and with it an
upstream's early refusal of an upload.
"""

import ssl

_RECORD = 16 * 1024


class TlsSession:
    __slots__ = ("_incoming", "_outgoing", "_tls", "error", "is_closed", "is_ready")

    def __init__(self, context: ssl.SSLContext, host: str) -> None:
        self._incoming, self._outgoing = ssl.MemoryBIO(), ssl.MemoryBIO()
        self._tls = context.wrap_bio(self._incoming, self._outgoing, server_hostname=host)
        self.is_ready = self.is_closed = False
        self.error: ssl.SSLError | None = None

    def decrypt(self, data: bytes) -> bytes:
        """Decrypts input, and drives the handshake. Send `output` afterwards."""
        self._incoming.write(data)
        plain = []
        try:
            if not self.is_ready:
                self._tls.do_handshake()
                self.is_ready = True
            while piece := self._tls.read(_RECORD):
                plain.append(piece)
            self.is_closed = True
        except ssl.SSLWantReadError:
            pass
        except ssl.SSLError as error:
            self.is_closed, self.error = True, error
        return b"".join(plain)

    def encrypt(self, data: bytes) -> bytes:
        try:
            if data:
                self._tls.write(data)
        except ssl.SSLError as error:
            self.is_closed, self.error = True, error
        return self.output()

    def output(self) -> bytes:
        return self._outgoing.read()

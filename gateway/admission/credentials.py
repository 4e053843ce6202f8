"""Where a client may put its key."""

from collections.abc import Iterable

from gateway.domain.errors import Code, Refusal
from gateway.domain.keys import LONGEST_SECRET

SUBPROTOCOLS = b"sec-websocket-protocol"
# Browsers cannot set headers on a WebSocket, so OpenAI's clients send the key as a subprotocol.
KEY_SUBPROTOCOL = b"openai-insecure-api-key."
# In order of precedence: SDK users often send a dummy Bearer beside the real header.
KEY_HEADERS = (b"x-api-key", b"apikey", b"api-key", b"authorization")
CARRIERS = (*KEY_HEADERS, SUBPROTOCOLS)


def read_secret(carried: Iterable[tuple[bytes, bytes]]) -> bytes:
    """The secret among (lower-case carrier, value) pairs."""
    found: dict[bytes, bytes] = {}
    for name, value in carried:
        if value and found.setdefault(name, value) != value:
            message = f"The request has two different {name.decode()} headers. Send one."
            raise Refusal(Code.BAD_REQUEST, message)
    for name in CARRIERS:
        secret = found.get(name, b"")
        if name == b"authorization":
            secret = secret[7:].lstrip() if secret[:7].lower() == b"bearer " else b""
        if len(secret) > LONGEST_SECRET:
            raise Refusal(Code.INVALID_KEY)
        if secret:
            return secret
    raise Refusal(Code.MISSING_KEY)

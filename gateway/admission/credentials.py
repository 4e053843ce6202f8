"""Where a client may put its key."""

from collections.abc import Mapping, Sequence

from gateway.domain.errors import Code, Refusal
from gateway.domain.keys import LONGEST_SECRET

SUBPROTOCOLS = b"sec-websocket-protocol"
# Browsers cannot set headers on a WebSocket, so OpenAI's clients send the key as a subprotocol.
KEY_SUBPROTOCOL = b"openai-insecure-api-key."
# In order of precedence: SDK users often send a dummy Bearer beside the real header.
KEY_HEADERS = (b"x-api-key", b"apikey", b"api-key", b"authorization")
_CARRIERS = (*KEY_HEADERS, SUBPROTOCOLS)


def read_secret(headers: Mapping[bytes, Sequence[bytes]]) -> bytes:
    """`headers` has each one's values under its lower-case name."""
    secret = b""
    for name in _CARRIERS:
        if name in headers:
            carried = _carried_in(name, headers[name])
            secret = secret or carried
    if not secret:
        raise Refusal(Code.MISSING_KEY)
    if len(secret) > LONGEST_SECRET:
        raise Refusal(Code.INVALID_KEY)
    return secret


def _carried_in(name: bytes, values: Sequence[bytes]) -> bytes:
    if name == SUBPROTOCOLS:
        offers = [it.strip() for it in b",".join(values).split(b",")]
        values = [it[len(KEY_SUBPROTOCOL) :] for it in offers if it.startswith(KEY_SUBPROTOCOL)]
    distinct = set(values) - {b""}
    if len(distinct) > 1:
        message = f"The request has two different {name.decode()} headers. Send one."
        raise Refusal(Code.BAD_REQUEST, message)
    value = distinct.pop() if distinct else b""
    if name == b"authorization":
        return value[7:].lstrip() if value[:7].lower() == b"bearer " else b""
    return value

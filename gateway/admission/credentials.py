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


def read_secret(headers: Mapping[bytes, bytes], repeated: Mapping[bytes, Sequence[bytes]]) -> bytes:
    """Both are by lower-case name. `repeated` has all the values of those that came twice."""
    secret = b""
    for name in _CARRIERS:
        if name in headers:
            value = headers[name]
            if name in repeated or name == SUBPROTOCOLS:
                value = _only_value(name, repeated.get(name) or [value])
            if name == b"authorization":
                value = value[7:].lstrip() if value[:7].lower() == b"bearer " else b""
            secret = secret or value
    if not secret:
        raise Refusal(Code.MISSING_KEY)
    if len(secret) > LONGEST_SECRET:
        raise Refusal(Code.INVALID_KEY)
    return secret


def _only_value(name: bytes, values: Sequence[bytes]) -> bytes:
    if name == SUBPROTOCOLS:
        offers = [it.strip() for it in b",".join(values).split(b",")]
        values = [it[len(KEY_SUBPROTOCOL) :] for it in offers if it.startswith(KEY_SUBPROTOCOL)]
    distinct = set(values) - {b""}
    if len(distinct) > 1:
        message = f"The request has two different {name.decode()} headers. Send one."
        raise Refusal(Code.BAD_REQUEST, message)
    return distinct.pop() if distinct else b""

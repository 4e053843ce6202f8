"""Where a client may put its key."""

from base64 import b64decode
from collections.abc import Callable, Sequence

from gateway.domain.errors import Code, Refusal

SUBPROTOCOLS = b"sec-websocket-protocol"
# Browsers cannot set headers on a WebSocket, so OpenAI's clients send the key as a subprotocol.
KEY_SUBPROTOCOL = b"openai-insecure-api-key."
# In order of precedence: SDK users often send a dummy Bearer beside the real header.
KEY_HEADERS = (b"x-api-key", b"apikey", b"api-key", b"authorization", b"x-goog-api-key")


def read_secrets(header_values: Callable[[bytes], Sequence[bytes]]) -> list[bytes]:
    """Returns the request's secrets in order of precedence, or refuses it for having none."""
    secrets, password = [], b""
    for name in (*KEY_HEADERS, SUBPROTOCOLS):
        if not (values := header_values(name)):
            continue
        value = _only_value(name, values)
        if name == b"authorization":
            is_bearer = value[:7].lower() == b"bearer "
            value, password = (value[7:].lstrip(), b"") if is_bearer else (b"", _password_in(value))
        secrets.append(value)
    if not (secrets := list(filter(None, (*secrets, password)))):
        raise Refusal(Code.MISSING_KEY)
    return secrets


def _password_in(authorization: bytes) -> bytes:
    scheme, _, encoded = authorization.partition(b" ")
    try:
        return b64decode(encoded).partition(b":")[2] if scheme.lower() == b"basic" else b""
    except ValueError:
        return b""


def _only_value(name: bytes, values: Sequence[bytes]) -> bytes:
    if name == SUBPROTOCOLS:
        offers = [offer.strip() for offer in b",".join(values).split(b",")]
        values = [
            offer.removeprefix(KEY_SUBPROTOCOL)
            for offer in offers
            if offer.startswith(KEY_SUBPROTOCOL)
        ]
    distinct = set(values) - {b""}
    if len(distinct) > 1:
        message = f"The request has two different {name.decode()} headers. Send one."
        raise Refusal(Code.BAD_REQUEST, message)
    return distinct.pop() if distinct else b""

"""Where a client may put its key."""

from base64 import b64decode
from collections.abc import Sequence
from functools import lru_cache

from gateway.domain.errors import Code, Refusal

SUBPROTOCOLS = b"sec-websocket-protocol"
# Browsers cannot set headers on a WebSocket, so OpenAI's clients send the key as a subprotocol.
KEY_SUBPROTOCOL = b"openai-insecure-api-key."
# In order of precedence: SDK users often send a dummy Bearer beside the real header.
KEY_HEADERS = (b"x-api-key", b"apikey", b"api-key", b"authorization", b"x-goog-api-key")
CARRIERS = (*KEY_HEADERS, SUBPROTOCOLS)


def read_secrets(names: tuple[bytes, ...], values: Sequence[bytes]) -> list[bytes]:
    """From some headers, by their lower-case names. At least one, in order of precedence."""
    secrets, password = [], b""
    for name, place, more_places in _carriers_among(names):
        value = values[place]
        if more_places or name == SUBPROTOCOLS:
            value = _only_value(name, [value, *map(values.__getitem__, more_places)])
        if name == b"authorization":
            if value[:7].lower() != b"bearer ":
                password = _password_in(value)
                continue
            value = value[7:].lstrip()
        if value:
            secrets.append(value)
    if password:
        secrets.append(password)
    if not secrets:
        raise Refusal(Code.MISSING_KEY)
    return secrets


def _password_in(authorization: bytes) -> bytes:
    scheme, _, encoded = authorization.partition(b" ")
    try:
        return b64decode(encoded).partition(b":")[2] if scheme.lower() == b"basic" else b""
    except ValueError:
        return b""


@lru_cache(maxsize=64)
def _carriers_among(names: tuple[bytes, ...]) -> list[tuple[bytes, int, list[int]]]:
    places = {name: [at for at, it in enumerate(names) if it == name] for name in CARRIERS}
    return [(name, found[0], found[1:]) for name, found in places.items() if found]


def _only_value(name: bytes, values: Sequence[bytes]) -> bytes:
    if name == SUBPROTOCOLS:
        offers = [it.strip() for it in b",".join(values).split(b",")]
        values = [it[len(KEY_SUBPROTOCOL) :] for it in offers if it.startswith(KEY_SUBPROTOCOL)]
    distinct = set(values) - {b""}
    if len(distinct) > 1:
        message = f"The request has two different {name.decode()} headers. Send one."
        raise Refusal(Code.BAD_REQUEST, message)
    return distinct.pop() if distinct else b""

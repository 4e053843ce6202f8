"""Where a client may put its key."""

import re
from base64 import b64decode
from collections.abc import Callable, Sequence
from contextlib import suppress
from urllib.parse import unquote_to_bytes

from gateway.auth.access_tokens import ACCESS_TOKEN_START
from gateway.domain.errors import Code, Refusal

SUBPROTOCOLS = b"sec-websocket-protocol"
# Browsers cannot set headers on a WebSocket, so OpenAI's clients send the key as a subprotocol.
KEY_SUBPROTOCOL = b"openai-insecure-api-key."
# In order of precedence: SDK users often send a dummy Bearer beside the real header.
KEY_HEADERS = (b"x-api-key", b"apikey", b"api-key", b"authorization", b"x-goog-api-key")
_SHORTEST_SECRET = 8  # a shorter one is a placeholder, which some SDKs must be given
_OWN_SHAPE = re.compile(rb"(?:gw|ak_live)_\w{36,}|" + ACCESS_TOKEN_START)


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


def secrets_to_hide(header_values: Callable[[bytes], Sequence[bytes]]) -> list[bytes]:
    with suppress(Refusal):
        return [secret for secret in read_secrets(header_values) if len(secret) >= _SHORTEST_SECRET]
    return []


def without_secrets(target: str, header_values: Callable[[bytes], Sequence[bytes]]) -> str:
    """Drops each parameter that holds a key of ours. Some clients send theirs in the query too."""
    (path, _, query), secrets = target.partition("?"), secrets_to_hide(header_values)

    def is_harmless(parameter: str) -> bool:
        text = unquote_to_bytes(parameter)
        return not (_OWN_SHAPE.search(text) or any(secret in text for secret in secrets))

    if is_harmless(query):
        return target
    kept = "&".join(filter(is_harmless, query.split("&")))
    return f"{path}?{kept}" if kept else path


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

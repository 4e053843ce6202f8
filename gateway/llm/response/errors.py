"""Finds an upstream's own words in an error, in any API's format."""

import json
from contextlib import suppress
from typing import Any

import orjson

from gateway.llm.decoding import Undecodable, decoder_for

MAX_ERROR_SIZE = 16 * 1024

# In order of preference. FastAPI uses the last two.
_HOLDS_THE_MESSAGE = ("error", "message", "detail", "msg")
_MAX_DEPTH = 6


def message_in_body(body: bytes, encoding: bytes) -> str:
    """Takes the start of an error response's body, which need not be JSON."""
    if decode := decoder_for(encoding):
        steps, body = decode(body), b""
        with suppress(Undecodable):
            while len(body) < MAX_ERROR_SIZE:
                if (piece := next(steps, None)) is None:
                    break
                body += piece
    try:
        return message_in(json.loads(body))  # which takes half of a surrogate pair
    except (ValueError, RecursionError):
        return body[:MAX_ERROR_SIZE].decode(errors="replace").strip()


def message_in(error: Any) -> str:
    part = error
    for _ in range(_MAX_DEPTH):
        if isinstance(part, str):
            return part
        if isinstance(part, list) and part:
            part = part[0]
        elif isinstance(part, dict):
            # Some servers give the name of the status in `error`, beside a `message`.
            found = [part[name] for name in _HOLDS_THE_MESSAGE if part.get(name)]
            part = found[isinstance(found[0], str) and len(found) > 1] if found else None
    try:
        return orjson.dumps(error).decode()
    except TypeError:  # nested too deep, or with text that is not Unicode
        return ""

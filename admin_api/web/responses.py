"""Helpers for responses, which every surface shares."""

from collections.abc import AsyncIterator, Iterable
from typing import TypeVar

from aiohttp import web

from admin_api.services.core import Written

T = TypeVar("T")

_PIECE = 2**20

PROPAGATED = web.RequestKey("propagated", bool)


def reported(request: web.Request, written: Written[T]) -> T:
    """Returns a write's value, and notes for the response's header whether it propagated."""
    request[PROPAGATED] = written.propagated and request.get(PROPAGATED, True)
    return written.value


def streamed_list(start: bytes, items: Iterable[bytes], end: bytes) -> web.Response:
    """Streams a JSON list in pieces, since building megabytes at once blocks other threads."""
    pieces = [bytearray(start)]
    for number, item in enumerate(items):
        if len(pieces[-1]) > _PIECE:
            pieces.append(bytearray())
        pieces[-1] += b"," * bool(number) + item
    pieces[-1] += end

    async def stream() -> AsyncIterator[bytes]:
        for piece in pieces:
            yield bytes(piece)

    body = stream() if pieces[1:] else bytes(pieces[0])
    return web.Response(body=body, content_type="application/json", charset="utf-8")

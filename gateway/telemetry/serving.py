"""Serves an aiohttp application without letting it quote a request, which could hold a key."""

import asyncio
import logging
import re
import socket
import ssl
import time
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from typing import Any

from aiohttp import web
from aiohttp.http_exceptions import LineTooLong

from gateway.domain.errors import Code, Refusal
from gateway.domain.request_ids import new_request_id

log = logging.getLogger("keyturn")

_IDLE_TIMEOUT = 75.0
_MAX_HEADER_SIZE = 64 * 1024


def _refusal_for(error: BaseException | None) -> Refusal:
    message = getattr(error, "message", "")
    if repeated := re.fullmatch(r"Duplicate '([A-Za-z-]{1,20})' header found\.", message):
        return Refusal(Code.BAD_REQUEST, f"The request has two {repeated[1]} headers. Send one.")
    too_large = isinstance(error, LineTooLong) or message == "Too many headers received"
    return Refusal(Code.HEADERS_TOO_LARGE if too_large else Code.BAD_REQUEST)


class _DiscreetConnection(web.RequestHandler):
    def handle_error(
        self,
        request: web.BaseRequest,
        status: int = 500,
        exc: BaseException | None = None,
        message: str | None = None,
    ) -> web.StreamResponse:
        request_id = new_request_id(time.time())
        if status == 400:
            refusal = _refusal_for(exc)
        else:
            log.error("Request %s failed", request_id, exc_info=exc)
            refusal = Refusal(Code.INTERNAL_ERROR)
        if request.writer.output_size:
            raise ConnectionError("the answer has begun")
        response = web.json_response(refusal.body(request_id), status=refusal.code.status)
        response.headers["x-request-id"] = request_id
        response.force_close()
        return response

    def log_exception(self, *args: Any, **kw: Any) -> None:
        log.debug("A connection failed with %s", type(kw.get("exc_info")).__name__)


@asynccontextmanager
async def serving(
    app: web.Application, listener: socket.socket, tls: ssl.SSLContext | None = None
) -> AsyncIterator[None]:
    loop = asyncio.get_running_loop()
    # A handler is cancelled when its client hangs up, which stops any query that it has begun.
    runner = web.AppRunner(app, shutdown_timeout=5, handler_cancellation=True)
    await runner.setup()

    def connection() -> _DiscreetConnection:
        assert runner.server is not None
        return _DiscreetConnection(
            runner.server,
            loop=loop,
            access_log=None,  # type: ignore[arg-type]
            keepalive_timeout=_IDLE_TIMEOUT,
            max_field_size=_MAX_HEADER_SIZE,
        )

    server = await loop.create_server(connection, sock=listener, ssl=tls)
    try:
        yield
    finally:
        server.close()
        await runner.cleanup()

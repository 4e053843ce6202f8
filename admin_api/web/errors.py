"""Adds a request id to every response, and renders every failure as a catalogued error."""

import logging
import time
from collections.abc import Callable

from aiohttp import web
from aiohttp.typedefs import Handler

from admin_api.web.responses import PROPAGATED
from gateway.domain.errors import Code, Refusal
from gateway.domain.request_ids import new_request_id

log = logging.getLogger("keyturn")

Renderer = Callable[[web.Request, Refusal], web.StreamResponse]

REQUEST_ID = web.RequestKey("request_id", str)
# A surface with another shape of error sets its own.
RENDERER: web.RequestKey[Renderer] = web.RequestKey("renderer")

_AIOHTTP_CODES = {404: Code.NOT_FOUND, 405: Code.METHOD_NOT_ALLOWED, 413: Code.BODY_TOO_LARGE}


def render_refusal(request: web.Request, refusal: Refusal) -> web.StreamResponse:
    return web.json_response(
        refusal.body(request[REQUEST_ID]), status=refusal.code.status, headers=refusal.headers()
    )


@web.middleware
async def rendering_errors(request: web.Request, handler: Handler) -> web.StreamResponse:
    request[REQUEST_ID] = new_request_id(time.time())
    allowed = None
    try:
        return await handler(request)
    except Refusal as error:
        refusal = error
    except web.HTTPClientError as error:
        refusal = Refusal(_AIOHTTP_CODES.get(error.status, Code.BAD_REQUEST))
        allowed = error.headers.get("Allow")
    except (web.RequestPayloadError, ConnectionError):
        refusal = Refusal(Code.BAD_REQUEST, "The request body could not be read. Send it again.")
    except web.HTTPException:
        raise
    except Exception:
        log.exception("Request %s failed", request[REQUEST_ID])
        refusal = Refusal(Code.INTERNAL_ERROR)
    render: Renderer = request.get(RENDERER, render_refusal)
    response = render(request, refusal)
    if allowed:
        response.headers["Allow"] = allowed
    return response


async def add_common_headers(request: web.Request, response: web.StreamResponse) -> None:
    response.headers["x-request-id"] = request.get(REQUEST_ID) or new_request_id(time.time())
    if PROPAGATED in request:
        response.headers["X-Keyturn-Propagated"] = str(request[PROPAGATED]).lower()
    response.headers["Server"] = "keyturn"
    response.headers["X-Content-Type-Options"] = "nosniff"
    response.headers.setdefault("Cache-Control", "no-store")

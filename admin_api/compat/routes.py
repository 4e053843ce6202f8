"""Serves the APIs that are switched on, and settles the routes that two of them share."""

import re
from collections import defaultdict
from functools import partial

from aiohttp import web
from aiohttp.typedefs import Handler

from admin_api.compat import enkrypt, gatewayz, h2ogpte, langgraph
from admin_api.web.context import ACTOR, CORE, actor_of
from admin_api.web.errors import RENDERER
from admin_api.web.request_context import RequestContext
from admin_api.web.translation import Endpoint, Translation, as_json
from gateway.config.schema import CompatSettings
from gateway.domain.errors import Refusal
from gateway.domain.times import rfc3339

APIS = {
    "h2ogpte": h2ogpte.api,
    "enkrypt": enkrypt.api,
    "langgraph": langgraph.api,
    "gatewayz": gatewayz.api,
}
_FLAT_ERRORS = re.compile(r"/(api/v1|rpc|auth)(/|$)")
_API = web.RequestKey("api", Translation)


def install(app: web.Application, settings: CompatSettings) -> None:
    routes: defaultdict[tuple[str, str], list[Endpoint]] = defaultdict(list)
    for name, api in APIS.items():
        for endpoint in api.endpoints if getattr(settings, name) else ():
            routes[endpoint.path, endpoint.method].append(endpoint)
    for path, method in sorted(
        routes, key=lambda route: route[0].count("{")
    ):  # literal segments first
        for spelling in (path + "/", path):
            app.router.add_route(method, spelling, partial(_serve, routes[path, method]))
    app.middlewares.append(_flat_errors)


async def _serve(candidates: list[Endpoint], request: web.Request) -> web.Response:
    endpoint, ctx = candidates[0], RequestContext(request)
    request[_API] = endpoint.api
    if not endpoint.is_public:
        actor = await actor_of(request)
        claiming = [
            candidate for candidate in candidates if candidate.claims and candidate.claims(ctx)
        ]
        endpoint = (
            claiming
            or [candidate for candidate in candidates if not candidate.claims]
            or candidates
        )[0]
        request[_API] = endpoint.api
        request[ACTOR] = (endpoint.admit or endpoint.api.admit)(actor, endpoint.method)
    try:
        response = await endpoint.handler(ctx)
    except Refusal as refusal:
        raise endpoint.api.translate_error(refusal) from None
    if endpoint.status == web.HTTPNoContent.status_code:
        return web.Response(status=endpoint.status)
    if isinstance(response, web.Response):
        return response
    return web.json_response(body=as_json(response), status=endpoint.status)


@web.middleware
async def _flat_errors(request: web.Request, handler: Handler) -> web.StreamResponse:
    if _FLAT_ERRORS.match(request.path):
        request[RENDERER] = _render_flat
    return await handler(request)


def _render_flat(request: web.Request, refusal: Refusal) -> web.Response:
    api, status = request.get(_API), refusal.code.status
    now = rfc3339(request.app[CORE].clock(), "microseconds")
    body = {
        "code": status,
        "error": api.error_name(refusal) if api else refusal.code.label,
        "message": refusal.message,
        "detail": refusal.message,
        "timestamp": now.removesuffix("Z") if api is enkrypt.api else now,
    }
    return web.json_response(body, status=status, headers=refusal.headers())

"""Every route of the native API, and the public documents beside it."""

from functools import cache
from typing import Any

from aiohttp import web

from admin_api.rest import calls, installation, keys, openapi, teams, users
from admin_api.services.installation import signing_keys
from admin_api.web.context import CORE, base_url
from gateway.auth.signing import DISCOVERY_PATH, JWKS_PATH, discovery_document

SECTIONS = (
    keys.operation,
    users.operation,
    teams.groups,
    teams.roles,
    teams.projects,
    calls.operation,
    installation.records,
    installation.operation,
    users.session,
)


@cache
def openapi_document() -> dict[str, Any]:
    return openapi.document(SECTIONS)


def add_routes(router: web.UrlDispatcher) -> None:
    for section in SECTIONS:
        for operation in section.declared:
            router.add_route(operation.method, operation.path, operation.handle)
    router.add_get("/openapi.json", _openapi)
    router.add_get(JWKS_PATH, _jwks)
    router.add_get(DISCOVERY_PATH, _discovery)


async def _openapi(_: web.Request) -> web.Response:
    return web.json_response(openapi_document())


async def _jwks(request: web.Request) -> web.Response:
    core = request.app[CORE]
    jwks = (await signing_keys.key_set(core)).jwks(core.clock())
    return web.json_response(jwks, headers={"Cache-Control": "max-age=300"})


async def _discovery(request: web.Request) -> web.Response:
    return web.json_response(discovery_document(request.app[CORE].settings.jwt, base_url(request)))

"""Mounts the console. A page needs a login unless it gives one, and a write needs a CSRF token."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl, urlencode

from aiohttp import web
from aiohttp.typedefs import Handler as WebHandler

from admin_api.console import cookies, sign_in
from admin_api.console.cookies import ROOT
from admin_api.console.forms import Form
from admin_api.console.page_context import Handler, PageContext
from admin_api.console.pages import (
    account,
    calls,
    connect,
    installation,
    key_forms,
    key_import,
    keys,
    overview,
    reference,
    teams,
    usage,
    users,
)
from admin_api.services.people import logins
from admin_api.web.context import ACTOR, CORE, client_of
from admin_api.web.errors import RENDERER
from admin_api.web.parsing import read_body
from admin_api.web.user_slots import acquire_slot
from gateway.domain.errors import Code, Refusal

_PARTS = (
    account,
    connect,
    overview,
    key_forms,
    key_import,
    keys,
    calls,
    usage,
    users,
    teams,
    installation,
    reference,
)
_MAX_FIELDS = 20_000


def install(app: web.Application, openapi: Callable[[], dict[str, Any]]) -> None:
    app[reference.OPENAPI] = openapi
    for path in ("/", ROOT, ROOT + "/"):
        app.router.add_get(path, _home)
    app.router.add_static(ROOT + "/static", Path(__file__).with_name("static"))
    sign_in.add_routes(app.router)
    for part in _PARTS:
        for method, path, handler in part.pages.routes:
            app.router.add_route(method, path, partial(_serve, handler))
    app.middlewares.append(_errors_as_pages)


async def _home(request: web.Request) -> web.Response:
    return PageContext(request).redirect("/keys")


async def _serve(handler: Handler, request: web.Request) -> web.StreamResponse:
    is_login = handler in (account.log_in, account.accept_invitation)
    cookie = request.cookies.get(cookies.VISITOR if is_login else cookies.LOGIN, "")
    if not is_login and not await _identify(request, cookie):
        wanted = request.raw_path.removeprefix(ROOT)
        is_worth_keeping = request.method == "GET" and wanted != "/keys"
        return PageContext(request).redirect(
            "/login" + f"?{urlencode({'next': wanted})}" * is_worth_keeping
        )
    if request.method != "POST":
        return await handler(PageContext(request))
    try:
        form = Form(parse_qsl((await read_body(request)).decode(), max_num_fields=_MAX_FIELDS))
    except ValueError:
        raise Refusal(Code.BAD_REQUEST, "The form could not be read. Reload the page.") from None
    cookies.check_csrf(request, cookie, form["csrf"])
    return await handler(PageContext(request, form))


async def _identify(request: web.Request, token: str) -> bool:
    try:
        actor = await logins.actor_of(
            request.app[CORE], token.encode(errors="replace"), client_of(request).address
        )
    except Refusal as refusal:
        if refusal.code is not Code.INVALID_LOGIN:
            raise
        return False
    if actor is not None:
        request[ACTOR] = actor
        await acquire_slot(request, actor)
    return actor is not None


@web.middleware
async def _errors_as_pages(request: web.Request, handler: WebHandler) -> web.StreamResponse:
    if request.path.startswith(ROOT + "/"):
        request[RENDERER] = lambda request, refusal: PageContext(request).render(
            "error", status=refusal.code.status, refusal=refusal
        )
    return await handler(request)

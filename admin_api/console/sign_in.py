"""The two pages of a sign-in through the company's provider. Neither needs a login."""

import logging

from aiohttp import web

from admin_api.console import cookies
from admin_api.console.page_context import PageContext
from admin_api.services.people import sign_ins
from admin_api.services.people.provider import CALLBACK_PATH, Attempt
from admin_api.services.refusals import denied
from admin_api.web.context import client_of
from admin_api.web.errors import RENDERER
from gateway.domain.errors import Code, Refusal

log = logging.getLogger("keyturn")

_LIFETIME = int(sign_ins.ATTEMPT_LIFETIME)
_LONGEST_DESTINATION = 500  # or the cookie would not fit


def add_routes(router: web.UrlDispatcher) -> None:
    router.add_get("/auth/oidc/login", _begin, allow_head=False)
    router.add_get(CALLBACK_PATH, _finish, allow_head=False)


async def _begin(request: web.Request) -> web.Response:
    request[RENDERER] = _explain
    ctx, attempt = PageContext(request), Attempt.new()
    url = await sign_ins.provider_of(ctx.core).authorization_url(attempt)
    response = web.Response(status=302, headers={"Location": url})
    destination = ctx.destination if len(ctx.destination) < _LONGEST_DESTINATION else "/keys"
    sealed = cookies.seal(request, _LIFETIME, [*attempt, destination])
    cookies.put(request, response, _cookie_for(attempt.state), sealed, _LIFETIME, CALLBACK_PATH)
    return response


async def _finish(request: web.Request) -> web.Response:
    request[RENDERER] = _explain
    ctx, state = PageContext(request), request.query.get("state", "")
    kept = cookies.unseal(request, _cookie_for(state))
    if kept[:1] != [state]:
        raise denied("This sign-in is used up, too old, or began in another browser. Start again.")
    if not (code := request.query.get("code")):
        raise denied(f"The provider did not sign you in ({request.query.get('error', '')[:60]}).")
    *attempt, destination = kept
    login = await sign_ins.sign_in(ctx.core, code, Attempt(*attempt), client_of(request).address)
    response = ctx.redirect(destination)
    cookies.put(request, response, cookies.LOGIN, login.access_token, login.expires_in)
    response.del_cookie(_cookie_for(state), path=CALLBACK_PATH)
    return response


def _cookie_for(state: str) -> str:
    """Names a cookie for each sign-in attempt, so that two tabs do not overwrite each other's."""
    return f"keyturn_sign_in_{state[:8]}"


def _explain(request: web.Request, refusal: Refusal) -> web.Response:
    message = refusal.message
    if refusal.code is Code.ISSUER_UNAVAILABLE:
        log.warning("Sign-in failed: %s", refusal.cause)
        message = (
            "The sign-in provider is down or misconfigured. Try again shortly, or ask an admin to "
            "run `keyturn check`."
        )
    return PageContext(request).render(
        "sign_in_failed", status=refusal.code.status, message=message
    )

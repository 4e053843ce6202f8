"""The OAuth endpoints at which a terminal gets, renews and ends its login. None needs a key."""

from urllib.parse import parse_qsl

from aiohttp import web

from admin_api.services.keys import terminal_logins
from admin_api.services.people import devices
from admin_api.web.context import CORE, admin_url, client_of, gateway_url
from admin_api.web.errors import RENDERER
from admin_api.web.parsing import read_body
from gateway.auth import oauth
from gateway.domain.errors import Code, Refusal

_MAX_FIELDS = 20


def add_routes(router: web.UrlDispatcher) -> None:
    router.add_get(oauth.METADATA_PATH, _describe)
    router.add_post(oauth.DEVICE_PATH, _give_codes)
    router.add_post(oauth.TOKEN_PATH, _give_tokens)
    router.add_post(oauth.REVOCATION_PATH, _revoke)


async def _describe(request: web.Request) -> web.Response:
    return web.json_response(oauth.metadata(admin_url(request), gateway_url(request)))


async def _give_codes(request: web.Request) -> web.Response:
    form, page = await _form_of(request), f"{admin_url(request)}/console/device"
    asker = _required(form, "client_id"), form.get("machine", ""), client_of(request).address
    codes = await devices.begin(request.app[CORE], *asker)
    return web.json_response(
        {
            **codes._asdict(),
            "verification_uri": page,
            "verification_uri_complete": f"{page}?user_code={codes.user_code}",
            "expires_in": devices.LIFETIME,
            "interval": devices.POLL_INTERVAL,
        }
    )


async def _give_tokens(request: web.Request) -> web.Response:
    form, core, address = await _form_of(request), request.app[CORE], client_of(request).address
    grant = _required(form, "grant_type")
    try:
        if grant == oauth.DEVICE_GRANT:
            tokens = await devices.redeem(core, _required(form, "device_code"), address)
        elif grant != "refresh_token":
            raise devices.NoTokens("unsupported_grant_type")
        elif renewed := await terminal_logins.refresh(core, _required(form, grant), address):
            tokens = renewed
        else:
            raise devices.NoTokens("invalid_grant")
    except devices.NoTokens as error:
        return web.json_response({"error": str(error)}, status=400)
    return web.json_response(tokens.model_dump())


async def _revoke(request: web.Request) -> web.Response:
    token = _required(await _form_of(request), "token")
    await terminal_logins.end(request.app[CORE], token, client_of(request).address)
    return web.json_response({})


async def _form_of(request: web.Request) -> dict[str, str]:
    request[RENDERER] = _as_oauth_error
    try:
        return dict(parse_qsl((await read_body(request)).decode(), max_num_fields=_MAX_FIELDS))
    except ValueError:
        raise Refusal(Code.BAD_REQUEST, "The body must be a URL-encoded form.") from None


def _required(form: dict[str, str], name: str) -> str:
    if name not in form:
        raise Refusal(Code.BAD_REQUEST, f"{name} is required, in a URL-encoded form.")
    return form[name]


def _as_oauth_error(request: web.Request, refusal: Refusal) -> web.Response:
    status = refusal.code.status
    error = "temporarily_unavailable" if status == 429 or status >= 500 else "invalid_request"
    body = {"error": error, "error_description": refusal.message}
    return web.json_response(body, status=status, headers=refusal.headers())

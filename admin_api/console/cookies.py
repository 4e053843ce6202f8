"""The console's cookies, and the token that ties a form to one of them."""

import hmac
import json
from collections.abc import Sequence
from typing import Any, NamedTuple

from aiohttp import web
from cryptography.fernet import InvalidToken

from admin_api.web.context import CORE, base_url
from gateway.domain.errors import Code, Refusal

# Cookies ignore ports. Under `/`, a browser would also send them to a gateway on the same host.
ROOT = "/console"

LOGIN = "keyturn_login"
VISITOR = "keyturn_visitor"  # stands in for the login while there is none
_NOTICE = "keyturn_notice"
_NOTICE_SECONDS = 60


class Notice(NamedTuple):
    """A flash message.

    It survives one redirect, so a reload repeats no write and shows no secret.
    """

    text: str
    is_warning: bool = False
    secret: str | None = None
    chat_model: str | None = None  # for the examples, if the key may chat but not list models
    link: str | None = None  # to copy and pass on


def put(
    request: web.Request,
    response: web.StreamResponse,
    name: str,
    value: str,
    max_age: int | None = None,
    path: str = ROOT,
) -> None:
    site = request.config_dict[CORE].settings.admin_public_url
    secure = base_url(request).startswith("https:") or site == f"https://{request.host}"
    response.set_cookie(
        name, value, max_age=max_age, path=path, httponly=True, samesite="Lax", secure=secure
    )


def csrf_token(request: web.Request, cookie: str) -> str:
    message = b"csrf " + cookie.encode(errors="replace")
    return hmac.digest(request.config_dict[CORE].keyring.login_key, message, "sha256").hex()


def check_csrf(request: web.Request, cookie: str, sent: str) -> None:
    from_here = request.headers.get("Sec-Fetch-Site", "same-origin") in ("same-origin", "none")
    if not (
        cookie
        and from_here
        and hmac.compare_digest(sent.encode(), csrf_token(request, cookie).encode())
    ):
        raise Refusal(
            Code.PERMISSION_DENIED,
            "This form is out of date, or came from another site. Reload the page.",
        )


def seal(request: web.Request, seconds: float, values: Sequence[Any]) -> str:
    core = request.config_dict[CORE]
    return core.keyring.encrypt(json.dumps([core.clock() + seconds, *values]).encode()).rstrip("=")


def unseal(request: web.Request, name: str) -> list[Any]:
    """Decrypts a sealed cookie. Gives nothing if it is missing, forged or too old."""
    core, cookie = request.config_dict[CORE], request.cookies.get(name)
    if not cookie:
        return []
    try:
        until, *values = json.loads(core.keyring.decrypt(cookie + "=" * (-len(cookie) % 4)))
        return values if core.clock() < until else []
    except (InvalidToken, ValueError, TypeError):
        return []


def leave_notice(request: web.Request, response: web.StreamResponse, notice: Notice) -> None:
    sealed = seal(request, _NOTICE_SECONDS, [_addressee(request), *notice])
    put(request, response, _NOTICE, sealed, _NOTICE_SECONDS)


def read_notice(request: web.Request) -> Notice | None:
    values = unseal(request, _NOTICE)
    return Notice(*values[1:]) if values and values[0] == _addressee(request) else None


def clear_notice(request: web.Request, response: web.StreamResponse) -> None:
    if _NOTICE in request.cookies:
        response.del_cookie(_NOTICE, path=ROOT)


def _addressee(request: web.Request) -> str:
    return csrf_token(request, "notice " + request.cookies.get(LOGIN, ""))

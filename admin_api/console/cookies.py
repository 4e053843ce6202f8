"""The console's cookies, and the token that ties a form to one of them."""

import hmac
import json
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
    """Carried over one redirect, so that reloading repeats no write and shows no secret again."""

    text: str
    is_warning: bool = False
    secret: str | None = None
    chat_model: str | None = None  # for the examples, if the key may chat but not list models


def put(
    request: web.Request,
    response: web.StreamResponse,
    name: str,
    value: str,
    max_age: int | None = None,
) -> None:
    secure = base_url(request).startswith("https:")
    response.set_cookie(
        name, value, max_age=max_age, path=ROOT, httponly=True, samesite="Lax", secure=secure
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


def leave_notice(request: web.Request, response: web.StreamResponse, notice: Notice) -> None:
    core = request.config_dict[CORE]
    sealed = [_addressee(request), core.clock() + _NOTICE_SECONDS, *notice]
    put(
        request,
        response,
        _NOTICE,
        core.keyring.encrypt(json.dumps(sealed).encode()).rstrip("="),
        _NOTICE_SECONDS,
    )


def read_notice(request: web.Request) -> Notice | None:
    core, cookie = request.config_dict[CORE], request.cookies.get(_NOTICE)
    try:
        sealed: list[Any] = (
            json.loads(core.keyring.decrypt(cookie + "=" * (-len(cookie) % 4))) if cookie else []
        )
        addressee, until, *notice = sealed
    except (InvalidToken, ValueError):
        return None
    return Notice(*notice) if addressee == _addressee(request) and core.clock() < until else None


def clear_notice(request: web.Request, response: web.StreamResponse) -> None:
    if _NOTICE in request.cookies:
        response.del_cookie(_NOTICE, path=ROOT)


def _addressee(request: web.Request) -> str:
    return csrf_token(request, "notice " + request.cookies.get(LOGIN, ""))

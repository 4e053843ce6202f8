"""mcp-server-langgraph: users manage their own keys, and a Kong plugin exchanges one for a JWT."""

from typing import Annotated, Any

from pydantic import Field

from admin_api.services import fields
from admin_api.services.actors import Actor
from admin_api.services.installation import signing_keys
from admin_api.services.keys import changes, issuing, policies, reading
from admin_api.services.keys.models import KeyView, NewKey, Revocation, Rotation
from admin_api.services.people import logins
from admin_api.services.refusals import not_found
from admin_api.web.asks import Ask
from admin_api.web.context import client_of, secret_of
from admin_api.web.translation import Foreign, Translation
from gateway.domain.errors import Code, Refusal
from gateway.domain.times import DAY

_SAVE_IT = "Save this API key now. It will not be shown again."


def _admit(actor: Actor, _: str) -> Actor:
    if actor.login_id is None:
        raise Refusal(
            Code.INVALID_LOGIN, "This takes a login token, not a key. POST /auth/login first."
        )
    return actor.as_owner()


def _is_a_login(ask: Ask) -> bool:
    return ask.actor.login_id is not None


api = Translation(
    "/api/v1/api-keys",
    _admit,
    lambda refusal: "validation_error" if refusal.code is Code.BAD_REQUEST else refusal.code.label,
    {"expires_in": "expires_days"},
)


class Credentials(logins.Credentials):
    model_config = Foreign.model_config


class KeyRequest(Foreign):
    name: fields.Name
    expires_days: Annotated[int, Field(gt=0, le=36500)] | None = None


def _entry(key: KeyView) -> dict[str, Any]:
    return {
        "key_id": key.id,
        "name": key.name,
        "created": key.created_at,
        "expires_at": key.expires_at,
    }


async def _unrevoked_id(ask: Ask) -> str:
    """That product has no statuses: a revoked key is simply gone."""
    if (key := await reading.get(*ask.on, ask["key"])).status == "revoked":
        raise not_found("key")
    return key.id


@api("POST", "//auth/login", public=True)
async def log_in(ask: Ask) -> Any:
    login = await logins.log_in(
        ask.core, await ask.body(Credentials), client_of(ask.request).address
    )
    return {**login.model_dump(), "user_id": f"user:{login.username}"}


@api("POST", "", 201)
async def create_key(ask: Ask) -> Any:
    body = await ask.body(KeyRequest)
    lifetime = (
        body.expires_days * DAY
        if body.expires_days
        else await policies.longest_lifetime(ask.core, 365 * DAY)
    )
    key = await issuing.create(
        *ask.on, NewKey(name=body.name, expires_in=lifetime, prefix="ak_live_")
    )
    return {**_entry(key), "api_key": key.secret, "message": _SAVE_IT}


@api("GET", "", claims=_is_a_login)
async def list_keys(ask: Ask) -> Any:
    return [
        {**_entry(key), "last_used": key.last_used_at}
        async for some in reading.in_pages(*ask.on, reading.Filter(is_live=True))
        for key in some
    ]


@api("POST", "/{key}/rotate")
async def rotate_key(ask: Ask) -> Any:
    key = ask.done(
        await issuing.rotate(*ask.on, await _unrevoked_id(ask), Rotation(prefix="ak_live_"))
    )
    return {"key_id": key.id, "new_api_key": key.secret, "message": _SAVE_IT}


@api("DELETE", "/{key}", 204, claims=_is_a_login)
async def revoke_key(ask: Ask) -> None:
    ask.done(await changes.revoke(*ask.on, await _unrevoked_id(ask), Revocation()))


@api("POST", "/validate", public=True)
async def validate_key(ask: Ask) -> Any:
    try:
        token = await signing_keys.exchange_key(
            ask.core, secret_of(ask.request), client_of(ask.request)
        )
    except Refusal as refusal:
        code = {
            Code.MISSING_KEY: Code.BAD_REQUEST,
            Code.REFERRER_NOT_ALLOWED: Code.INVALID_KEY,
        }.get(refusal.code)
        raise (Refusal(code, refusal.message) if code else refusal) from None
    return {**token.model_dump(), "user_id": f"user:{token.username}"}

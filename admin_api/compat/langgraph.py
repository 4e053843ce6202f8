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
from admin_api.web.context import client_of, secret_of
from admin_api.web.request_context import RequestContext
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


def _is_a_login(ctx: RequestContext) -> bool:
    return ctx.actor.login_id is not None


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


async def _unrevoked_id(ctx: RequestContext) -> str:
    """Returns the id of the key in the path. A revoked key is a 404, as in that product."""
    if (key := await reading.get(*ctx.service_args, ctx["key"])).status == "revoked":
        raise not_found("key")
    return key.id


@api("POST", "//auth/login", public=True)
async def log_in(ctx: RequestContext) -> Any:
    login = await logins.log_in(
        ctx.core, await ctx.body(Credentials), client_of(ctx.request).address
    )
    return {**login.model_dump(), "user_id": f"user:{login.username}"}


@api("POST", "", 201)
async def create_key(ctx: RequestContext) -> Any:
    body = await ctx.body(KeyRequest)
    lifetime = (
        body.expires_days * DAY
        if body.expires_days
        else await policies.longest_lifetime(ctx.core, 365 * DAY)
    )
    key = await issuing.create(
        *ctx.service_args, NewKey(name=body.name, expires_in=lifetime, prefix="ak_live_")
    )
    return {**_entry(key), "api_key": key.secret, "message": _SAVE_IT}


@api("GET", "", claims=_is_a_login)
async def list_keys(ctx: RequestContext) -> Any:
    return [
        {**_entry(key), "last_used": key.last_used_at}
        async for some in reading.in_pages(*ctx.service_args, reading.Filter(is_live=True))
        for key in some
    ]


@api("POST", "/{key}/rotate")
async def rotate_key(ctx: RequestContext) -> Any:
    key = ctx.unwrap(
        await issuing.rotate(
            *ctx.service_args, await _unrevoked_id(ctx), Rotation(prefix="ak_live_")
        )
    )
    return {"key_id": key.id, "new_api_key": key.secret, "message": _SAVE_IT}


@api("DELETE", "/{key}", 204, claims=_is_a_login)
async def revoke_key(ctx: RequestContext) -> None:
    ctx.unwrap(await changes.revoke(*ctx.service_args, await _unrevoked_id(ctx), Revocation()))


@api("POST", "/validate", public=True)
async def validate_key(ctx: RequestContext) -> Any:
    try:
        token = await signing_keys.exchange_key(
            ctx.core, secret_of(ctx.request), client_of(ctx.request)
        )
    except Refusal as refusal:
        code = {
            Code.MISSING_KEY: Code.BAD_REQUEST,
            Code.REFERRER_NOT_ALLOWED: Code.INVALID_KEY,
        }.get(refusal.code)
        raise (Refusal(code, refusal.message) if code else refusal) from None
    return {**token.model_dump(), "user_id": f"user:{token.username}"}

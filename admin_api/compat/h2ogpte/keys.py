"""Keys, the lifetime cap, and what the SDK requests when it connects."""

from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from admin_api.compat.h2ogpte.shapes import PERMISSION_PREFIX, Window, api, user_named
from admin_api.services import fields
from admin_api.services.keys import changes, issuing, policies, reading
from admin_api.services.keys.models import KeyEdit, KeyView, NewKey, Revocation
from admin_api.services.refusals import invalid
from admin_api.web.request_context import RequestContext
from admin_api.web.translation import Foreign
from gateway.domain.times import DAY, parse_duration

_CAP = "global_api_key_expiry_days"
_SDK_VERSION = "1.7.5"
_BlankIsAbsent = BeforeValidator(lambda value: None if value == "" else value)


class Expiry(Foreign):
    expires_in: Annotated[fields.Lifetime | None, _BlankIsAbsent] = None


class Inactivity(Foreign):
    inactivity_interval: fields.Days | None = None


class KeyRequest(Expiry, Inactivity):
    user_id: fields.Name
    name: Annotated[fields.Name | None, _BlankIsAbsent] = None
    collection_id: Annotated[fields.Name | None, _BlankIsAbsent] = None


class Cap(Foreign):
    string_value: Annotated[int, Field(ge=-1, le=36500)]


def _info(key: KeyView) -> dict[str, Any]:
    return {
        **key.model_dump(
            include={"id", "name", "created_at", "total_calls", "expires_at", "last_used_at"}
        ),
        "username": key.owner,
        "hint": key.last4,
        "is_active": key.status == "active",
        "is_global_key": key.project_id is None,
        "inactivity_interval": key.inactivity_days,
        "collection_id": key.project_id,
        "collection_name": key.project,
    }


@api("GET", "//rpc/meta", admit=lambda actor, _: actor)
async def meta(ctx: RequestContext) -> Any:
    user = ctx.actor.user
    switches = ("private_button", "workers_status", "live_logs", "eval", "extractors")
    return {
        "version": ctx.request.headers.get("X-Client-Version", _SDK_VERSION)
        .encode(errors="replace")
        .decode(),
        "build": "keyturn",
        "username": ctx.actor.name,
        **dict.fromkeys(("user_id", "subject"), user.id if user else ""),
        "email": (user and user.email) or "",
        "license_expiry_date": "",
        **dict.fromkeys(("is_guest", "license_expired"), False),
        "global_configs": [],
        "user_configs": [],
        "permissions": [PERMISSION_PREFIX + permission for permission in user.permissions]
        if user
        else [],
        **dict.fromkeys(("picture", "groups", "workspaces")),
        "ui_config": {
            **dict.fromkeys(("logo", "chat_logo", "primary_color", "chat_name", "greeting"), ""),
            **dict.fromkeys((*(f"show_{switch}" for switch in switches), "public_mode"), False),
        },
    }


@api("POST", "/admin/api_keys", 201)
async def create_key(ctx: RequestContext) -> Any:
    body = await ctx.body(KeyRequest)
    spec = NewKey(
        name=body.name or "API key",
        owner=user_named(ctx, body.user_id),
        project=body.collection_id,
        scopes=[] if body.collection_id else ["*"],
        expires_in=body.expires_in,
        inactivity_days=body.inactivity_interval,
    )
    key = await issuing.create(*ctx.service_args, spec)
    return {"secret_key": key.secret, "api_key": _info(key)}


@api("GET", "/admin/api_keys")
async def list_keys(ctx: RequestContext) -> Any:
    window = ctx.query(Window)
    page = await reading.matching(
        *ctx.service_args, reading.Filter(owner_like=window.filter), window.limit, window.offset
    )
    return [_info(key) for key in page.items]


@api("POST", "/admin/api_keys/deactivate/{id}", 204)
async def deactivate_key(ctx: RequestContext) -> None:
    ctx.unwrap(await changes.revoke(*ctx.service_args, ctx["id"], Revocation(expire=True)))


@api("PATCH", "/admin/api_keys/expire/{id}", 204)
async def set_expiry(ctx: RequestContext) -> None:
    edit = KeyEdit(expires_in=(await ctx.body(Expiry)).expires_in)
    ctx.unwrap(await changes.edit(*ctx.service_args, ctx["id"], edit))


@api("PATCH", "/admin/api_keys/inactivity_interval/{id}", 204)
async def set_inactivity(ctx: RequestContext) -> None:
    edit = KeyEdit(inactivity_days=(await ctx.body(Inactivity)).inactivity_interval)
    ctx.unwrap(await changes.edit(*ctx.service_args, ctx["id"], edit))


@api("DELETE", "/admin/api_keys/{id}", 204)
async def delete_key(ctx: RequestContext) -> None:
    ctx.unwrap(await changes.delete(*ctx.service_args, ctx["id"]))


@api("GET", "/configurations")
async def list_configurations(ctx: RequestContext) -> Any:
    lifetime = (await policies.get(*ctx.service_args)).max_key_lifetime
    days = f"{parse_duration(lifetime) / DAY:g}" if lifetime else "-1"
    return [
        {
            "key_name": _CAP,
            "string_value": days,
            "value_type": "int",
            "can_overwrite": False,
            "is_public": True,
        }
    ]


@api("PUT", f"/configurations/{_CAP}")
async def set_cap(ctx: RequestContext) -> Any:
    if (days := (await ctx.body(Cap)).string_value) == 0:
        raise invalid("string_value", "give a number of days, or -1 for no maximum.")
    await policies.edit(*ctx.service_args, policies.PolicyEdit(max_key_lifetime=max(0, days) * DAY))
    return await list_configurations(ctx)

"""Gatewayz: a key with the `api_keys` scope manages its owner's keys. Ids are integers."""

import math
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field

from admin_api.services import fields
from admin_api.services.actors import Actor
from admin_api.services.keys import changes, issuing, reading, scope_rules
from admin_api.services.keys.models import KeyEdit, KeyView, NewKey, Revocation, Rotation
from admin_api.services.refusals import invalid, not_found
from admin_api.services.usage import reports
from admin_api.web.parsing import read_json, validate
from admin_api.web.request_context import RequestContext
from admin_api.web.responses import streamed_list
from admin_api.web.translation import Foreign, Translation, as_json
from gateway.config.values import Network
from gateway.domain.keys import Environment
from gateway.domain.referrers import normalize_referrer
from gateway.domain.rule_fields import HIGH, LimitsRule, ModelLimitsRule, rules_on
from gateway.domain.scopes import ACTIONS, PRIVILEGED, split_scope
from gateway.domain.times import DAY

# In a key's metadata, since `*` under `admin` cannot be told from the scopes that it became.
_AS_WRITTEN = "gatewayz_scope_permissions"
_FIXED = ("environment_tag", "expiration_days", "expiration_date", "expires_at")
_RENAMED = {"key_name": "name", "ip_allowlist": "ip_allowlist", "domain_referrers": "referrers"}
_INHERITED = {
    rule.name
    for rule in rules_on("key")
    if not isinstance(rule, LimitsRule | ModelLimitsRule) and rule.name not in _RENAMED.values()
}

Referrer = Annotated[fields.Name, AfterValidator(normalize_referrer)]


def _admit(actor: Actor, method: str) -> Actor:
    actor = actor.as_owner()
    actor.confined_to("read" if method == "GET" else "write")
    return actor


api = Translation(
    "/user/api-keys",
    _admit,
    their_fields={
        "name": "key_name",
        "referrers": "domain_referrers",
        "scopes": "scope_permissions",
        "environment": "environment_tag",
        "limits": "max_requests",
        "expires_in": "expiration_days",
        "expires_at": "expiration_days",
    },
)


class ScopePermissions(fields.Spec):
    read: fields.Entries[fields.Name] = Field(default_factory=list)
    write: fields.Entries[fields.Name] = Field(default_factory=list)
    admin: fields.Entries[fields.Name] = Field(default_factory=list)


class Terms(Foreign):
    key_name: fields.Name | None = None
    scope_permissions: ScopePermissions | None = None
    max_requests: Annotated[fields.Limit, Field(gt=0)] | None = None
    ip_allowlist: fields.Entries[Network] | None = None
    domain_referrers: fields.Entries[Referrer] | None = None


class KeyRequest(Terms):
    key_name: fields.Name
    environment_tag: Annotated[
        Environment | None, BeforeValidator(lambda tag: "dev" if tag == "development" else tag)
    ] = None
    expiration_days: Annotated[fields.Days, Field(gt=0)] | None = None


class KeyUpdate(Terms):
    is_active: fields.Flag | None = None


def _scopes(ctx: RequestContext, written: ScopePermissions) -> list[str]:
    if not set(written.admin) - {"*"} <= PRIVILEGED:
        raise invalid(
            "scope_permissions", f"`admin` takes * or any of {', '.join(sorted(PRIVILEGED))}."
        )
    everything = "*" in written.admin and ctx.actor.user
    scopes = [f"{action}:{name}" for action in ACTIONS for name in getattr(written, action)]
    scopes += scope_rules.privileged_for(everything) if everything else written.admin
    if not scopes:  # natively, no scopes would mean all the ordinary ones
        raise invalid("scope_permissions", "an empty list grants nothing. Name at least one scope.")
    return list(dict.fromkeys(scopes))


def _scope_permissions(key: KeyView) -> Any:
    kept = key.metadata.get(_AS_WRITTEN)
    if isinstance(kept, dict) and kept.get("scopes") == key.scopes:
        return kept.get("written")
    lists: dict[str, list[str]] = {"read": [], "write": [], "admin": []}
    for scope in key.scopes or ["read:*", "write:*"]:
        name, actions = split_scope(scope)
        places = lists if scope == "*" else ["admin"] if scope in PRIVILEGED else actions
        for place in places:
            lists[place].append(name)
    return lists


def _native(ctx: RequestContext, terms: Terms) -> dict[str, Any]:
    named = terms.model_fields_set
    native = {ours: getattr(terms, theirs) for theirs, ours in _RENAMED.items() if theirs in named}
    if "max_requests" in named:
        native["limits"] = {"requests_per_month": terms.max_requests}
    if terms.scope_permissions is not None:
        native["scopes"] = _scopes(ctx, terms.scope_permissions)
        written = terms.scope_permissions.model_dump(exclude_unset=True)
        native["metadata"] = {_AS_WRITTEN: {"written": written, "scopes": native["scopes"]}}
    return {**native, "unique_name": True}


async def _entries(ctx: RequestContext, *views: KeyView) -> list[dict[str, Any]]:
    entries = []
    for key, used in zip(views, await reports.requests_this_month(ctx.core, views), strict=True):
        quota = key.limits.get("requests_per_month")
        seconds_left = key.expires_at.timestamp() - ctx.core.clock() if key.expires_at else None
        entries.append(
            {
                **key.model_dump(
                    include={"last4", "expires_at", "ip_allowlist", "created_at", "last_used_at"}
                ),
                "id": key.number,
                "key_name": key.name,
                "environment_tag": key.environment,
                "scope_permissions": _scope_permissions(key),
                "is_active": key.status == "active",
                "expiration_date": key.expires_at,
                "is_expired": key.status == "expired",
                "days_until_expiry": None
                if seconds_left is None
                else max(0, math.ceil(seconds_left / DAY)),
                "max_requests": quota,
                "requests_used": used,
                "requests_remaining": quota and max(0, quota - used),
                "domain_referrers": key.referrers,
            }
        )
    return entries


def _number(ctx: RequestContext) -> int:
    text = ctx["id"]
    if not (text.isascii() and text.isdigit() and len(text) < 19):
        raise not_found("key")
    return int(text)


def _success(message: str, **rest: Any) -> dict[str, Any]:
    return {"status": "success", "message": message, **rest}


@api("POST", "")
async def create_key(ctx: RequestContext) -> Any:
    body, caller = await ctx.body(KeyRequest), ctx.actor.key.record if ctx.actor.key else None
    spec = {
        "environment": "live",
        "expires_in": body.expiration_days and body.expiration_days * DAY,
    }
    if caller:  # the defaults, and what this API has no word for
        spec |= {name: value for name, value in caller.rules.items() if name in _INHERITED}
        if spec.get("priority") == HIGH:  # which only an admin can give
            del spec["priority"]
        spec |= {"environment": caller.environment, "project": caller.project}
    spec |= {**_native(ctx, body), "environment": body.environment_tag or spec["environment"]}
    key = await issuing.create(*ctx.service_args, validate(NewKey, spec))
    [entry] = await _entries(ctx, key)
    return _success(
        "Save this API key now. It will not be shown again.", **entry, api_key=key.secret
    )


@api("GET", "")
async def list_keys(ctx: RequestContext) -> Any:
    entries = []
    async for some in reading.in_pages(*ctx.service_args, reading.Filter()):
        entries += [as_json(entry) for entry in await _entries(ctx, *some)]
    return streamed_list(
        b'{"status":"success","total_keys":%d,"keys":[' % len(entries), entries, b"]}"
    )


@api("GET", "/{id}")
async def get_key(ctx: RequestContext) -> Any:
    return (await _entries(ctx, await reading.get(*ctx.service_args, _number(ctx))))[0]


@api("PUT", "/{id}")
async def update_key(ctx: RequestContext) -> Any:
    sent = await read_json(ctx.request)
    body, number = validate(KeyUpdate, sent), _number(ctx)
    if field := next((name for name in _FIXED if name in sent), None):
        raise invalid(field, "it cannot be changed here. Create a new key.")
    edit = validate(KeyEdit, _native(ctx, body))

    def beside_other_metadata(key: KeyView) -> dict[str, Any]:
        if not edit.metadata:
            return {}
        return {"metadata": validate(KeyEdit, {"metadata": key.metadata | edit.metadata}).metadata}

    if body.is_active is False and body.model_fields_set == {"is_active"}:
        written = await changes.disable(
            *ctx.service_args, number
        )  # which even a narrower key may do
    else:
        written = await changes.edit(
            *ctx.service_args, number, edit, beside_other_metadata, enabled=body.is_active
        )
    key = ctx.unwrap(written)
    return _success("API key updated", updated_key=(await _entries(ctx, key))[0])


@api("DELETE", "/{id}")
async def revoke_key(ctx: RequestContext) -> Any:
    key = ctx.unwrap(await changes.revoke(*ctx.service_args, _number(ctx), Revocation()))
    return _success("API key revoked", deleted_key_id=key.number)


@api("POST", "/{id}/rotate")
async def rotate_key(ctx: RequestContext) -> Any:
    key = ctx.unwrap(await issuing.rotate(*ctx.service_args, _number(ctx), Rotation()))
    [entry] = await _entries(ctx, key)
    return _success("API key rotated", **entry, api_key=key.secret, new_api_key=key.secret)

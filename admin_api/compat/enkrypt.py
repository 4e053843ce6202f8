"""Enkrypt's Secure MCP Gateway.

That product lists plaintext keys, and its scripts feed them back. Lists here give a handle of the
same shape, which names a key and opens nothing.
"""

import re
from datetime import UTC, datetime
from typing import Any

from admin_api.services import fields
from admin_api.services.keys import changes, issuing, reading
from admin_api.services.keys.models import KeyView, NewKey, Rotation
from admin_api.services.people import teams, users
from admin_api.services.people.models import Email, Label, NewProject, NewUser, UserQuery
from admin_api.services.refusals import invalid, not_found
from admin_api.web.parsing import validate
from admin_api.web.request_context import RequestContext
from admin_api.web.translation import Foreign, Translation, admins_only
from gateway.config.schema import Settings
from gateway.domain.errors import Refusal
from gateway.domain.times import DAY

_OWN_OVERLAP_DAYS = 7
_HANDLE_END = "handle" + "0" * 14
_HANDLE = re.compile(rf"gw_([0-9a-f]{{16}}){_HANDLE_END}")


def _error_name(refusal: Refusal) -> str:
    return "API key not found" if refusal.message == not_found("key").message else refusal.message


api = Translation(
    "/api/v1", admins_only, _error_name, {"name": "project_name", "project": "project_name"}
)


class RotateRequest(Foreign):
    api_key: fields.Text


class UserRequest(Foreign):
    email: Email


class ProjectRequest(Foreign):
    project_name: Label


class MemberRequest(Foreign):
    user_id: fields.Name | None = None
    email: fields.Name | None = None


class KeyRequest(Foreign):
    project_id: fields.Name | None = None
    project_name: fields.Name | None = None


def _time(moment: datetime | None) -> str | None:
    """Formats a time with no zone, since Enkrypt's scripts subtract it from a naive `now`."""
    return moment.replace(tzinfo=None).isoformat(timespec="microseconds") if moment else None


def _success(ctx: RequestContext, message: str, data: Any = None) -> dict[str, Any]:
    return {
        "message": message,
        "data": data,
        "timestamp": _time(datetime.fromtimestamp(ctx.core.clock(), UTC)),
    }


def _entry(key: KeyView) -> dict[str, Any]:
    return {
        "api_key": f"gw_{key.id.removeprefix('key_')}{_HANDLE_END}",
        "user_id": key.owner_id,
        "user_email": key.owner_email or key.owner,
        "project_id": key.project_id,
        "project_name": key.project,
        "created_at": _time(key.rotated_at),  # or a script that rotates old keys would never stop
        "status": "revoked" if key.status == "expired" else key.status,
    }


async def _key(ctx: RequestContext, handle_or_secret: str) -> KeyView:
    if handle := _HANDLE.fullmatch(handle_or_secret):
        return await reading.get(*ctx.service_args, f"key_{handle[1]}")
    return await reading.get_by_secret(*ctx.service_args, handle_or_secret.encode())


async def _keys_of_user(ctx: RequestContext) -> list[KeyView]:
    user = await users.get(*ctx.service_args, ctx["user"])
    return (await reading.matching(*ctx.service_args, reading.Filter(owner_id=user.id))).items


def _upstream_of(key: KeyView, settings: Settings) -> str | None:
    routes = (
        route
        for route in settings.routes
        if route.project and route.project in (key.project, key.project_id)
    )
    return next((route.upstream or settings.default_upstream for route in routes), None)


@api("GET", "/api-keys")
async def list_keys(ctx: RequestContext) -> Any:
    page = await reading.matching(*ctx.service_args, reading.Filter())
    return _success(ctx, "API keys retrieved", [_entry(key) for key in page.items])


@api("GET", "/api-keys/{key}")
async def get_key(ctx: RequestContext) -> Any:
    key = await _key(ctx, ctx["key"])
    upstream = dict.fromkeys(
        ("mcp_config_id", "mcp_config_name"), _upstream_of(key, ctx.core.settings)
    )
    return _success(
        ctx, "API key retrieved", {**_entry(key), "last_used": _time(key.last_used_at), **upstream}
    )


@api("POST", "/api-keys/rotate")
async def rotate_key(ctx: RequestContext) -> Any:
    sent = (await ctx.body(RotateRequest)).api_key
    key_id = (await _key(ctx, sent)).id
    # There the admin key is not among those listed, so a script that rotates them all goes on.
    is_in_a_loop = ctx.actor.key and ctx.actor.key.record.id == key_id and _HANDLE.fullmatch(sent)
    rotation = Rotation(prefix="gw_", overlap=_OWN_OVERLAP_DAYS * DAY if is_in_a_loop else None)
    key = ctx.unwrap(await issuing.rotate(*ctx.service_args, key_id, rotation))
    message = "API key rotated"
    if is_in_a_loop:
        message += f". It is your own: its old secret works for up to {_OWN_OVERLAP_DAYS} days more"
    return _success(
        ctx, message, {"new_api_key": key.secret, "old_api_key": sent, "status": key.status}
    )


@api("POST", "/api-keys/{key}/disable")
async def disable_key(ctx: RequestContext) -> Any:
    ctx.unwrap(await changes.disable(*ctx.service_args, (await _key(ctx, ctx["key"])).id))
    return _success(ctx, "API key disabled")


@api("POST", "/api-keys/{key}/enable")
async def enable_key(ctx: RequestContext) -> Any:
    ctx.unwrap(await changes.enable(*ctx.service_args, (await _key(ctx, ctx["key"])).id))
    return _success(ctx, "API key enabled")


@api("DELETE", "/api-keys/{key}")
async def delete_key(ctx: RequestContext) -> Any:
    ctx.unwrap(await changes.delete(*ctx.service_args, (await _key(ctx, ctx["key"])).id))
    return _success(ctx, "API key deleted")


@api("POST", "/users")
async def create_user(ctx: RequestContext) -> Any:
    email = (await ctx.body(UserRequest)).email
    user = await users.create(
        *ctx.service_args, validate(NewUser, {"username": email, "email": email})
    )
    return _success(ctx, "User created", {"user_id": user.id, "email": user.email})


@api("GET", "/users")
async def list_users(ctx: RequestContext) -> Any:
    page = await users.search(*ctx.service_args, UserQuery(), unpaged=True)
    return _success(
        ctx,
        "Users retrieved",
        [{"user_id": key.id, "email": key.email or key.username} for key in page.items],
    )


@api("POST", "/projects")
async def create_project(ctx: RequestContext) -> Any:
    project = await teams.projects.create(
        *ctx.service_args, NewProject(name=(await ctx.body(ProjectRequest)).project_name)
    )
    return _success(
        ctx, "Project created", {"project_id": project.id, "project_name": project.name}
    )


@api("GET", "/projects")
async def list_projects(ctx: RequestContext) -> Any:
    projects, _ = await teams.projects.search(*ctx.service_args)
    return _success(
        ctx,
        "Projects retrieved",
        [{"project_id": project.id, "project_name": project.name} for project in projects],
    )


@api("POST", "/projects/{project}/users")
async def add_member(ctx: RequestContext) -> Any:
    body = await ctx.body(MemberRequest)
    if not (user := body.user_id or body.email):
        raise invalid("user_id", "give this or email.")
    ctx.unwrap(await teams.projects.amend(*ctx.service_args, ctx["project"], "members", add=[user]))
    return _success(ctx, "User added to project")


@api("POST", "/users/{user}/api-keys")
async def create_key(ctx: RequestContext) -> Any:
    body, owner = await ctx.body(KeyRequest), await users.get(*ctx.service_args, ctx["user"])
    if not (project := body.project_id or body.project_name):
        raise invalid("project_name", "give this or project_id.")
    key = await issuing.create(
        *ctx.service_args, NewKey(name="MCP key", owner=owner.id, project=project, prefix="gw_")
    )
    return _success(ctx, "API key generated", {"api_key": key.secret})


@api("GET", "/users/{user}/api-keys")
async def list_user_keys(ctx: RequestContext) -> Any:
    return _success(ctx, "API keys retrieved", [_entry(key) for key in await _keys_of_user(ctx)])


@api("DELETE", "/users/{user}/api-keys")
async def delete_user_keys(ctx: RequestContext) -> Any:
    ctx.unwrap(
        await changes.delete(*ctx.service_args, *(key.id for key in await _keys_of_user(ctx)))
    )
    return _success(ctx, "API keys deleted")

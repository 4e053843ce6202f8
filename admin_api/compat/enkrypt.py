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
from admin_api.web.asks import Ask
from admin_api.web.parsing import validate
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
    """With no zone: their scripts subtract it from a naive now."""
    return moment.replace(tzinfo=None).isoformat(timespec="microseconds") if moment else None


def _success(ask: Ask, message: str, data: Any = None) -> dict[str, Any]:
    return {
        "message": message,
        "data": data,
        "timestamp": _time(datetime.fromtimestamp(ask.core.clock(), UTC)),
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


async def _key(ask: Ask, handle_or_secret: str) -> KeyView:
    if handle := _HANDLE.fullmatch(handle_or_secret):
        return await reading.get(*ask.on, f"key_{handle[1]}")
    return await reading.get_by_secret(*ask.on, handle_or_secret.encode())


async def _keys_of_user(ask: Ask) -> list[KeyView]:
    user = await users.get(*ask.on, ask["user"])
    return (await reading.matching(*ask.on, reading.Filter(owner_id=user.id))).items


def _upstream_of(key: KeyView, settings: Settings) -> str | None:
    routes = (
        route
        for route in settings.routes
        if route.project and route.project in (key.project, key.project_id)
    )
    return next((route.upstream or settings.default_upstream for route in routes), None)


@api("GET", "/api-keys")
async def list_keys(ask: Ask) -> Any:
    page = await reading.matching(*ask.on, reading.Filter())
    return _success(ask, "API keys retrieved", [_entry(key) for key in page.items])


@api("GET", "/api-keys/{key}")
async def get_key(ask: Ask) -> Any:
    key = await _key(ask, ask["key"])
    upstream = dict.fromkeys(
        ("mcp_config_id", "mcp_config_name"), _upstream_of(key, ask.core.settings)
    )
    return _success(
        ask, "API key retrieved", {**_entry(key), "last_used": _time(key.last_used_at), **upstream}
    )


@api("POST", "/api-keys/rotate")
async def rotate_key(ask: Ask) -> Any:
    sent = (await ask.body(RotateRequest)).api_key
    key_id = (await _key(ask, sent)).id
    # There the admin key is not among those listed, so a script that rotates them all goes on.
    is_in_a_loop = ask.actor.key and ask.actor.key.record.id == key_id and _HANDLE.fullmatch(sent)
    rotation = Rotation(prefix="gw_", overlap=_OWN_OVERLAP_DAYS * DAY if is_in_a_loop else None)
    key = ask.done(await issuing.rotate(*ask.on, key_id, rotation))
    message = "API key rotated"
    if is_in_a_loop:
        message += f". It is your own: its old secret works for up to {_OWN_OVERLAP_DAYS} days more"
    return _success(
        ask, message, {"new_api_key": key.secret, "old_api_key": sent, "status": key.status}
    )


@api("POST", "/api-keys/{key}/disable")
async def disable_key(ask: Ask) -> Any:
    ask.done(await changes.disable(*ask.on, (await _key(ask, ask["key"])).id))
    return _success(ask, "API key disabled")


@api("POST", "/api-keys/{key}/enable")
async def enable_key(ask: Ask) -> Any:
    ask.done(await changes.enable(*ask.on, (await _key(ask, ask["key"])).id))
    return _success(ask, "API key enabled")


@api("DELETE", "/api-keys/{key}")
async def delete_key(ask: Ask) -> Any:
    ask.done(await changes.delete(*ask.on, (await _key(ask, ask["key"])).id))
    return _success(ask, "API key deleted")


@api("POST", "/users")
async def create_user(ask: Ask) -> Any:
    email = (await ask.body(UserRequest)).email
    user = await users.create(*ask.on, validate(NewUser, {"username": email, "email": email}))
    return _success(ask, "User created", {"user_id": user.id, "email": user.email})


@api("GET", "/users")
async def list_users(ask: Ask) -> Any:
    page = await users.search(*ask.on, UserQuery(), unpaged=True)
    return _success(
        ask,
        "Users retrieved",
        [{"user_id": key.id, "email": key.email or key.username} for key in page.items],
    )


@api("POST", "/projects")
async def create_project(ask: Ask) -> Any:
    project = await teams.projects.create(
        *ask.on, NewProject(name=(await ask.body(ProjectRequest)).project_name)
    )
    return _success(
        ask, "Project created", {"project_id": project.id, "project_name": project.name}
    )


@api("GET", "/projects")
async def list_projects(ask: Ask) -> Any:
    projects, _ = await teams.projects.search(*ask.on)
    return _success(
        ask,
        "Projects retrieved",
        [{"project_id": project.id, "project_name": project.name} for project in projects],
    )


@api("POST", "/projects/{project}/users")
async def add_member(ask: Ask) -> Any:
    body = await ask.body(MemberRequest)
    if not (user := body.user_id or body.email):
        raise invalid("user_id", "give this or email.")
    ask.done(await teams.projects.amend(*ask.on, ask["project"], "members", add=[user]))
    return _success(ask, "User added to project")


@api("POST", "/users/{user}/api-keys")
async def create_key(ask: Ask) -> Any:
    body, owner = await ask.body(KeyRequest), await users.get(*ask.on, ask["user"])
    if not (project := body.project_id or body.project_name):
        raise invalid("project_name", "give this or project_id.")
    key = await issuing.create(
        *ask.on, NewKey(name="MCP key", owner=owner.id, project=project, prefix="gw_")
    )
    return _success(ask, "API key generated", {"api_key": key.secret})


@api("GET", "/users/{user}/api-keys")
async def list_user_keys(ask: Ask) -> Any:
    return _success(ask, "API keys retrieved", [_entry(key) for key in await _keys_of_user(ask)])


@api("DELETE", "/users/{user}/api-keys")
async def delete_user_keys(ask: Ask) -> Any:
    ask.done(await changes.delete(*ask.on, *(key.id for key in await _keys_of_user(ask))))
    return _success(ask, "API keys deleted")

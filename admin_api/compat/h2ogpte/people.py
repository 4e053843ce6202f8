"""Users, groups, roles and permissions."""

from typing import Any

from admin_api.compat.h2ogpte.shapes import PERMISSION_PREFIX, Window, api, user_named
from admin_api.services import fields
from admin_api.services.people import teams, users
from admin_api.services.people.models import Label, NamedEdit, NamedView, RoleEdit, UserQuery
from admin_api.services.refusals import invalid
from admin_api.web.asks import Ask
from admin_api.web.parsing import validate
from admin_api.web.translation import Foreign


class Named(Foreign):
    name: Label
    description: fields.Text = ""


class NewPermissions(Foreign):
    new_permissions: list[str]


def _is_from_the_sdk(ask: Ask) -> bool:
    request = ask.request
    return (
        "offset" in request.query
        or "limit" in request.query
        or "X-Client-Version" in request.headers
    )


def _brief(view: NamedView) -> dict[str, Any]:
    return view.model_dump(include={"id", "name", "description"})


def _permissions(ask: Ask, only: list[str] | None = None) -> list[dict[str, str]]:
    return [
        {
            **dict.fromkeys(("id", "name"), PERMISSION_PREFIX + permission.name),
            "description": permission.description,
        }
        for permission in teams.permissions(ask.actor)
        if only is None or permission.name in only
    ]


async def _roles(ask: Ask, names: list[str]) -> list[dict[str, Any]]:
    roles, _ = await teams.roles.search(*ask.on)
    return [_brief(role) for role in roles if role.name in names]


def _names(ask: Ask, parameter: str) -> list[str]:
    joined = ",".join(ask.request.query.getall(parameter, ()))
    return [name for name in joined.split(",") if name and name.isprintable()]


def _edit(ask: Ask, targets: list[str]) -> dict[str, Any]:
    return {"add" if ask.request.method == "PUT" else "remove": targets}


@api("GET", "/users", claims=_is_from_the_sdk)
async def list_users(ask: Ask) -> Any:
    window = ask.query(Window)
    page = await users.search(
        *ask.on, UserQuery.model_construct(offset=window.offset, limit=window.limit)
    )
    return [
        {"id": user.id, "username": user.username, "email": user.email or ""} for user in page.items
    ]


def _declare(plural: str, service: teams.Service[Any]) -> None:
    @api("GET", f"/{plural}")
    async def list_all(ask: Ask) -> Any:
        return [_brief(view) for view in (await service.search(*ask.on))[0]]

    @api("POST", f"/{plural}", 201)
    async def create(ask: Ask) -> Any:
        return _brief(await service.create(*ask.on, NamedEdit(**dict(await ask.body(Named)))))

    @api("DELETE", f"/{plural}/{{ids}}", 204)
    async def delete_by_ids(ask: Ask) -> None:
        ask.done(await service.delete(*ask.on, *ask["ids"].split(",")))

    @api("DELETE", f"/{plural}", 204)
    async def delete_by_names(ask: Ask) -> None:
        if not (names := _names(ask, "names")):
            raise invalid("names", f"give the names of the {plural} to delete.")
        ask.done(await service.delete(*ask.on, *names))


_declare("roles", teams.roles)
_declare("groups", teams.groups)


@api("GET", "/permissions")
async def list_permissions(ask: Ask) -> Any:
    """With a filter, only what those roles and groups have."""
    query, roles = ask.request.query, []
    if not query:
        return _permissions(ask)
    if not set(query) <= {"role_names", "group_names"}:  # ignoring one would answer too much
        raise invalid("query", "the filters are role_names and group_names.")
    for group in _names(ask, "group_names"):
        roles += (await teams.groups.get(*ask.on, group)).roles
    views = [await teams.roles.get(*ask.on, role) for role in (*roles, *_names(ask, "role_names"))]
    return _permissions(ask, [permission for view in views for permission in view.permissions])


@api("GET", "/roles/{role}/permissions")
async def list_role_permissions(ask: Ask) -> Any:
    return _permissions(ask, (await teams.roles.get(*ask.on, ask["role"])).permissions)


@api("GET", "/users/{user}/permissions")
async def list_user_permissions(ask: Ask) -> Any:
    return _permissions(ask, (await users.get(*ask.on, user_named(ask, ask["user"]))).permissions)


@api("POST", "/roles/{role}/permissions", 204)
async def replace_role_permissions(ask: Ask) -> None:
    names = [
        permission.removeprefix(PERMISSION_PREFIX)
        for permission in (await ask.body(NewPermissions)).new_permissions
    ]
    ask.done(
        await teams.roles.edit(*ask.on, ask["role"], validate(RoleEdit, {"permissions": names}))
    )


@api("PUT", "/roles/{role}/permissions/{name:.+}", 204)
@api("DELETE", "/roles/{role}/permissions/{name:.+}", 204)
async def change_role_permission(ask: Ask) -> None:
    names = [name.removeprefix(PERMISSION_PREFIX) for name in ask["name"].split(",")]
    ask.done(await teams.roles.amend(*ask.on, ask["role"], "permissions", **_edit(ask, names)))


@api("GET", "/users/{user}/roles")
async def list_user_roles(ask: Ask) -> Any:
    return await _roles(ask, (await users.get(*ask.on, user_named(ask, ask["user"]))).roles)


@api("GET", "/groups/{group}/roles")
async def list_group_roles(ask: Ask) -> Any:
    return await _roles(ask, (await teams.groups.get(*ask.on, ask["group"])).roles)


@api("PUT", "/users/{user}/roles/{names}", 204)
@api("DELETE", "/users/{user}/roles/{names}", 204)
async def change_user_roles(ask: Ask) -> None:
    ask.done(
        await users.change_roles(
            *ask.on, user_named(ask, ask["user"]), **_edit(ask, ask["names"].split(","))
        )
    )


@api("PUT", "/groups/{group}/roles/{names}", 204)
@api("DELETE", "/groups/{group}/roles/{names}", 204)
async def change_group_roles(ask: Ask) -> None:
    ask.done(
        await teams.groups.amend(
            *ask.on, ask["group"], "roles", **_edit(ask, ask["names"].split(","))
        )
    )

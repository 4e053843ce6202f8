"""Users, groups, roles and permissions."""

from typing import Any

from admin_api.compat.h2ogpte.shapes import PERMISSION_PREFIX, Window, api, user_named
from admin_api.services import fields
from admin_api.services.people import teams, users
from admin_api.services.people.models import Label, NamedEdit, NamedView, RoleEdit, UserQuery
from admin_api.services.refusals import invalid
from admin_api.web.parsing import validate
from admin_api.web.request_context import RequestContext
from admin_api.web.translation import Foreign


class Named(Foreign):
    name: Label
    description: fields.Text = ""


class NewPermissions(Foreign):
    new_permissions: list[str]


def _is_from_the_sdk(ctx: RequestContext) -> bool:
    request = ctx.request
    return (
        "offset" in request.query
        or "limit" in request.query
        or "X-Client-Version" in request.headers
    )


def _brief(view: NamedView) -> dict[str, Any]:
    return view.model_dump(include={"id", "name", "description"})


def _permissions(ctx: RequestContext, only: list[str] | None = None) -> list[dict[str, str]]:
    return [
        {
            **dict.fromkeys(("id", "name"), PERMISSION_PREFIX + permission.name),
            "description": permission.description,
        }
        for permission in teams.permissions(ctx.actor)
        if only is None or permission.name in only
    ]


async def _roles(ctx: RequestContext, names: list[str]) -> list[dict[str, Any]]:
    roles, _ = await teams.roles.search(*ctx.service_args)
    return [_brief(role) for role in roles if role.name in names]


def _names(ctx: RequestContext, parameter: str) -> list[str]:
    joined = ",".join(ctx.request.query.getall(parameter, ()))
    return [name for name in joined.split(",") if name and name.isprintable()]


def _edit(ctx: RequestContext, targets: list[str]) -> dict[str, Any]:
    return {"add" if ctx.request.method == "PUT" else "remove": targets}


@api("GET", "/users", claims=_is_from_the_sdk)
async def list_users(ctx: RequestContext) -> Any:
    window = ctx.query(Window)
    page = await users.search(
        *ctx.service_args, UserQuery.model_construct(offset=window.offset, limit=window.limit)
    )
    return [
        {"id": user.id, "username": user.username, "email": user.email or ""} for user in page.items
    ]


def _declare(plural: str, service: teams.Service[Any]) -> None:
    @api("GET", f"/{plural}")
    async def list_all(ctx: RequestContext) -> Any:
        return [_brief(view) for view in (await service.search(*ctx.service_args))[0]]

    @api("POST", f"/{plural}", 201)
    async def create(ctx: RequestContext) -> Any:
        return _brief(
            await service.create(*ctx.service_args, NamedEdit(**dict(await ctx.body(Named))))
        )

    @api("DELETE", f"/{plural}/{{ids}}", 204)
    async def delete_by_ids(ctx: RequestContext) -> None:
        ctx.unwrap(await service.delete(*ctx.service_args, *ctx["ids"].split(",")))

    @api("DELETE", f"/{plural}", 204)
    async def delete_by_names(ctx: RequestContext) -> None:
        if not (names := _names(ctx, "names")):
            raise invalid("names", f"give the names of the {plural} to delete.")
        ctx.unwrap(await service.delete(*ctx.service_args, *names))


_declare("roles", teams.roles)
_declare("groups", teams.groups)


@api("GET", "/permissions")
async def list_permissions(ctx: RequestContext) -> Any:
    """Lists permissions. With a filter, it lists only those of the named roles and groups."""
    query, roles = ctx.request.query, []
    if not query:
        return _permissions(ctx)
    if not set(query) <= {"role_names", "group_names"}:  # ignoring one would list too much
        raise invalid("query", "the filters are role_names and group_names.")
    for group in _names(ctx, "group_names"):
        roles += (await teams.groups.get(*ctx.service_args, group)).roles
    views = [
        await teams.roles.get(*ctx.service_args, role)
        for role in (*roles, *_names(ctx, "role_names"))
    ]
    return _permissions(ctx, [permission for view in views for permission in view.permissions])


@api("GET", "/roles/{role}/permissions")
async def list_role_permissions(ctx: RequestContext) -> Any:
    return _permissions(ctx, (await teams.roles.get(*ctx.service_args, ctx["role"])).permissions)


@api("GET", "/users/{user}/permissions")
async def list_user_permissions(ctx: RequestContext) -> Any:
    return _permissions(
        ctx, (await users.get(*ctx.service_args, user_named(ctx, ctx["user"]))).permissions
    )


@api("POST", "/roles/{role}/permissions", 204)
async def replace_role_permissions(ctx: RequestContext) -> None:
    names = [
        permission.removeprefix(PERMISSION_PREFIX)
        for permission in (await ctx.body(NewPermissions)).new_permissions
    ]
    ctx.unwrap(
        await teams.roles.edit(
            *ctx.service_args, ctx["role"], validate(RoleEdit, {"permissions": names})
        )
    )


@api("PUT", "/roles/{role}/permissions/{name:.+}", 204)
@api("DELETE", "/roles/{role}/permissions/{name:.+}", 204)
async def change_role_permission(ctx: RequestContext) -> None:
    names = [name.removeprefix(PERMISSION_PREFIX) for name in ctx["name"].split(",")]
    ctx.unwrap(
        await teams.roles.amend(*ctx.service_args, ctx["role"], "permissions", **_edit(ctx, names))
    )


@api("GET", "/users/{user}/roles")
async def list_user_roles(ctx: RequestContext) -> Any:
    return await _roles(
        ctx, (await users.get(*ctx.service_args, user_named(ctx, ctx["user"]))).roles
    )


@api("GET", "/groups/{group}/roles")
async def list_group_roles(ctx: RequestContext) -> Any:
    return await _roles(ctx, (await teams.groups.get(*ctx.service_args, ctx["group"])).roles)


@api("PUT", "/users/{user}/roles/{names}", 204)
@api("DELETE", "/users/{user}/roles/{names}", 204)
async def change_user_roles(ctx: RequestContext) -> None:
    ctx.unwrap(
        await users.change_roles(
            *ctx.service_args, user_named(ctx, ctx["user"]), **_edit(ctx, ctx["names"].split(","))
        )
    )


@api("PUT", "/groups/{group}/roles/{names}", 204)
@api("DELETE", "/groups/{group}/roles/{names}", 204)
async def change_group_roles(ctx: RequestContext) -> None:
    ctx.unwrap(
        await teams.groups.amend(
            *ctx.service_args, ctx["group"], "roles", **_edit(ctx, ctx["names"].split(","))
        )
    )

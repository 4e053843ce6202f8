"""What the forms offer to choose from."""

from typing import NamedTuple

from admin_api.console.page_context import PageContext
from admin_api.services.people import identity, teams, users
from admin_api.services.people.models import UserQuery
from gateway.domain.scopes import ADMIN, OWN_KEYS, PRIVILEGED
from gateway.llm.presets import paths_by_scope

_MAX_SUGGESTED_OWNERS = 500
_ADMIN_APP_SCOPES = {OWN_KEYS: ["/api/admin/keys (the owner's own)"], ADMIN: ["/api/admin/*"]}


class ScopeChoice(NamedTuple):
    name: str
    paths: list[str]
    is_privileged: bool


def scopes(ctx: PageContext, held: list[str]) -> list[ScopeChoice]:
    """Lists the scopes that the caller could grant, and those that the key already has."""
    paths, actor = {**paths_by_scope(ctx.core.settings), **_ADMIN_APP_SCOPES}, ctx.actor
    return [
        ScopeChoice(name, scope_paths, name in PRIVILEGED)
        for name, scope_paths in paths.items()
        if actor.is_admin() or actor.may(name, "write") or name in held
    ]


async def projects(ctx: PageContext) -> list[str]:
    if ctx.actor.is_admin("read"):
        return [project.name for project in (await teams.projects.search(*ctx.service_args))[0]]
    user = (await identity.describe(*ctx.service_args)).user
    return user.projects if user else []


async def owners(ctx: PageContext) -> list[str]:
    if not ctx.actor.is_admin("read"):
        return []
    return [
        user.username
        for user in (
            await users.search(*ctx.service_args, UserQuery(limit=_MAX_SUGGESTED_OWNERS))
        ).items
    ]

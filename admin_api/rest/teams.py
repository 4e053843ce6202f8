"""`/groups`, `/roles` and `/projects`, which have the same operations."""

from typing import Any

from admin_api.rest.operations import Operations
from admin_api.rest.versions import IfMatch
from admin_api.services.actors import Actor
from admin_api.services.core import Core, Written
from admin_api.services.fields import Page, Paging
from admin_api.services.people import models, teams


def _declare(service: teams.Service[Any], new: Any, edit: Any, view: Any) -> Operations:
    """`new`, `edit` and `view` are models, used as annotations."""
    noun = service.kind.noun
    operation, path = Operations(f"{noun.title()}s", noun=noun), f"/{noun}s"

    @operation("POST", path, 201)
    async def create_noun(core: Core, actor: Actor, body: new) -> view:
        """Create a {noun}."""
        return await service.create(core, actor, body)

    @operation("GET", path)
    async def list_nouns(core: Core, actor: Actor, query: Paging) -> Page[view]:
        """List {noun}s by name."""
        items, total = await service.search(core, actor, query)
        return Page[view](items=items, total=total)

    @operation("GET", path + "/{id}")
    async def get_noun(core: Core, actor: Actor, id: str) -> view:
        """Read a {noun}, by id or name."""
        return await service.get(core, actor, id)

    @operation("PATCH", path + "/{id}")
    async def edit_noun(
        core: Core, actor: Actor, id: str, body: edit, revise: IfMatch
    ) -> Written[view]:
        """Change a {noun}. Keys that their owners may no longer hold expire."""
        return await service.edit(core, actor, id, body, revise)

    @operation("POST", path + "/{id}/impact")
    async def rehearse_noun_edit(
        core: Core, actor: Actor, id: str, body: edit, query: models.ImpactQuery
    ) -> models.Impact:
        """Count the keys that a change would expire, without making it."""
        return query.response(await service.dry_run(core, actor, id, body))

    @operation("DELETE", path + "/{id}", 204)
    async def delete_noun(core: Core, actor: Actor, id: str) -> Written[None]:
        """Delete a {noun}."""
        return await service.delete(core, actor, id)

    for field in service.links:
        _declare_list(operation, service, field)
    return operation


def _declare_list(operation: Operations, service: teams.Service[Any], field: str) -> None:
    noun = service.kind.noun
    # A permission's name has a slash in it.
    path = f"/{noun}s/{{id}}/{field}/{{item{':.+' * (field == 'permissions')}}}"
    operation = Operations(operation.tag, operation.declared, f"{noun} {field.removesuffix('s')}")

    @operation("PUT", path, 204)
    async def add_noun(core: Core, actor: Actor, id: str, item: str) -> Written[Any]:
        """Add one {noun}."""
        return await service.amend(core, actor, id, field, add=[item])

    @operation("DELETE", path, 204)
    async def remove_noun(core: Core, actor: Actor, id: str, item: str) -> Written[Any]:
        """Remove one {noun}."""
        return await service.amend(core, actor, id, field, remove=[item])


groups = _declare(teams.groups, models.NewGroup, models.GroupEdit, models.GroupView)
roles = _declare(teams.roles, models.NewRole, models.RoleEdit, models.RoleView)
projects = _declare(teams.projects, models.NewProject, models.ProjectEdit, models.ProjectView)


@roles("GET", "/permissions")
async def list_permissions(core: Core, actor: Actor) -> Page[models.PermissionView]:
    """List the permissions that a role can grant."""
    items = teams.permissions(actor)
    return Page[models.PermissionView](items=items, total=len(items))

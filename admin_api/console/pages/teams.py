"""Groups, roles and projects."""

from typing import Any

from aiohttp import web

from admin_api.console import wording
from admin_api.console.forms import Form, rule_inputs
from admin_api.console.visit import Pages, Visit
from admin_api.services.fields import Paging, revised
from admin_api.services.people import models, teams
from admin_api.services.usage import budgets
from admin_api.web.parsing import validate

pages = Pages()


@pages("GET", "/roles")
async def list_groups_and_roles(visit: Visit) -> web.Response:
    roles, groups = [
        (await service.search(*visit.on))[0] for service in (teams.roles, teams.groups)
    ]
    return visit.page("roles", roles=roles, groups=groups)


@pages("GET", "/projects")
async def list_projects(visit: Visit) -> web.Response:
    items, total = await teams.projects.search(*visit.on, validate(Paging, visit.paging))
    return visit.page("projects", visit.filters, items=items, total=total)


def _declare(
    service: teams.Service[Any],
    new: type[models.NamedEdit],
    edit: type[models.NamedEdit],
    home: str,
) -> None:
    noun = service.kind.noun

    def fields(form: Form) -> dict[str, Any]:
        lists = {link: form.members(link) for link in service.links}
        given: dict[str, Any] = {"name": form["name"], "description": form["description"], **lists}
        rules = form.rules("project") if noun == "project" else {}
        return {name: value for name, value in given.items() if form.changed(name)} | rules

    def form_of(item: models.NamedView) -> Form:
        shown = item.model_dump(include={"name", "description", *service.links})
        if isinstance(item, models.ProjectView):
            shown |= rule_inputs("project", item)
        return Form.showing({**shown, "members": "\n".join(shown.get("members", ()))})

    async def form_page(visit: Visit, form: Form, item: Any) -> web.Response:
        roles, _ = await teams.roles.search(*visit.on)
        options = {"roles": roles, "permissions": teams.permissions(visit.actor)}
        is_a_project = isinstance(item, models.ProjectView)
        return visit.page(
            "team",
            form,
            noun=noun,
            item=item,
            home=home,
            lists=service.links,
            options=options,
            month=await budgets.of_project(*visit.on, item.id) if is_a_project else None,
            unbound=await teams.unbound_members(*visit.on, item) if is_a_project else [],
        )

    @pages("GET POST", f"/{noun}s/new")
    async def create(visit: Visit) -> web.Response:
        visit.actor.require_admin("write")
        if visit.is_post:
            with visit.form.catching():
                item = await service.create(*visit.on, validate(new, fields(visit.form)))
                return visit.go(home, f"Created {item.name}.")
        return await form_page(visit, visit.form, None)

    @pages("GET POST", f"/{noun}s/{{id}}")
    async def show(visit: Visit) -> web.Response:
        item = await service.get(*visit.on, visit["id"])
        if not visit.is_post:
            return await form_page(visit, form_of(item), item)

        def revise(current: models.NamedView) -> dict[str, Any]:
            return visit.form.reconciled(form_of(current), service.links)

        with visit.form.catching():
            spec, path = validate(edit, fields(visit.form)), f"/{noun}s/{item.id}"
            kept = getattr(revised(spec, item, revise), "permissions", None)
            removed = (
                []
                if kept is None
                else [permission for permission in item.permissions if permission not in kept]
            )
            impact = await service.rehearse(*visit.on, item.id, spec, revise)
            doing = f"changing the {noun} {item.name}"
            if (question := visit.confirm_expiry(impact, doing, path, removed)) is not None:
                return question
            saved = visit.done(await service.edit(*visit.on, item.id, spec, revise))
            return visit.go(home, wording.saved(saved.name, impact.keys_that_would_expire))
        return await form_page(visit, visit.form, item)

    @pages("POST", f"/{noun}s/{{id}}/delete")
    async def delete(visit: Visit) -> web.Response:
        item = await service.get(*visit.on, visit["id"])
        impact = await service.rehearse(*visit.on, item.id, None)
        doing, path = f"deleting the {noun} {item.name}", f"/{noun}s/{item.id}"
        if (question := visit.confirm_expiry(impact, doing, path)) is not None:
            return question
        visit.done(await service.delete(*visit.on, item.id))
        return visit.go(home, f"Deleted the {noun}.")


_declare(teams.groups, models.NewGroup, models.GroupEdit, "/roles")
_declare(teams.roles, models.NewRole, models.RoleEdit, "/roles")
_declare(teams.projects, models.NewProject, models.ProjectEdit, "/projects")

"""Groups, roles and projects."""

from typing import Any

from aiohttp import web

from admin_api.console import wording
from admin_api.console.forms import Form, rule_inputs
from admin_api.console.page_context import PageContext, Pages
from admin_api.services.fields import Paging, revised
from admin_api.services.people import models, teams
from admin_api.services.usage import budgets
from admin_api.web.parsing import validate

pages = Pages()


@pages("GET", "/roles")
async def list_groups_and_roles(ctx: PageContext) -> web.Response:
    roles, groups = [
        (await service.search(*ctx.service_args))[0] for service in (teams.roles, teams.groups)
    ]
    return ctx.render("roles", roles=roles, groups=groups)


@pages("GET", "/projects")
async def list_projects(ctx: PageContext) -> web.Response:
    items, total = await teams.projects.search(*ctx.service_args, validate(Paging, ctx.paging))
    return ctx.render("projects", ctx.filters, items=items, total=total)


def _declare(
    service: teams.Service[Any],
    new: type[models.NamedEdit],
    edit: type[models.NamedEdit],
    home: str,
) -> None:
    noun = service.kind.noun

    def fields(form: Form) -> dict[str, Any]:
        lists = {link: form.members(link) for link in service.links}
        submitted: dict[str, Any] = {
            "name": form["name"],
            "description": form["description"],
            **lists,
        }
        rules = form.rules(target) if (target := service.rules_target) else {}
        return {name: value for name, value in submitted.items() if form.changed(name)} | rules

    def form_of(item: models.NamedView) -> Form:
        shown = item.model_dump(include={"name", "description", *service.links})
        if service.rules_target:
            shown |= rule_inputs(service.rules_target, item)
        return Form.showing({**shown, "members": "\n".join(shown.get("members", ()))})

    async def form_page(ctx: PageContext, form: Form, item: Any) -> web.Response:
        roles, _ = await teams.roles.search(*ctx.service_args)
        options = {"roles": roles, "permissions": teams.permissions(ctx.actor)}
        is_a_project = isinstance(item, models.ProjectView)
        return ctx.render(
            "team",
            form,
            noun=noun,
            item=item,
            home=home,
            lists=service.links,
            options=options,
            month=await budgets.of_project(*ctx.service_args, item.id) if is_a_project else None,
            unbound=await teams.unbound_members(*ctx.service_args, item) if is_a_project else [],
        )

    @pages("GET POST", f"/{noun}s/new")
    async def create(ctx: PageContext) -> web.Response:
        ctx.actor.require_admin("write")
        if ctx.is_post:
            with ctx.form.catching():
                item = await service.create(*ctx.service_args, validate(new, fields(ctx.form)))
                return ctx.redirect(home, f"Created {item.name}.")
        return await form_page(ctx, ctx.form, None)

    @pages("GET POST", f"/{noun}s/{{id}}")
    async def show(ctx: PageContext) -> web.Response:
        item = await service.get(*ctx.service_args, ctx["id"])
        if not ctx.is_post:
            return await form_page(ctx, form_of(item), item)

        def revise(current: models.NamedView) -> dict[str, Any]:
            return ctx.form.reconciled(form_of(current), service.links)

        with ctx.form.catching():
            spec, path = validate(edit, fields(ctx.form)), f"/{noun}s/{item.id}"
            kept = getattr(revised(spec, item, revise), "permissions", None)
            removed = (
                []
                if kept is None
                else [permission for permission in item.permissions if permission not in kept]
            )
            impact = await service.dry_run(*ctx.service_args, item.id, spec, revise)
            doing = f"changing the {noun} {item.name}"
            if (confirmation := ctx.confirm_expiry(impact, doing, path, removed)) is not None:
                return confirmation
            saved = ctx.unwrap(await service.edit(*ctx.service_args, item.id, spec, revise))
            return ctx.redirect(home, wording.saved(saved.name, impact.keys_that_would_expire))
        return await form_page(ctx, ctx.form, item)

    @pages("POST", f"/{noun}s/{{id}}/delete")
    async def delete(ctx: PageContext) -> web.Response:
        item = await service.get(*ctx.service_args, ctx["id"])
        impact = await service.dry_run(*ctx.service_args, item.id, None)
        doing, path = f"deleting the {noun} {item.name}", f"/{noun}s/{item.id}"
        if (confirmation := ctx.confirm_expiry(impact, doing, path)) is not None:
            return confirmation
        ctx.unwrap(await service.delete(*ctx.service_args, item.id))
        return ctx.redirect(home, f"Deleted the {noun}.")


_declare(teams.groups, models.NewGroup, models.GroupEdit, "/roles")
_declare(teams.roles, models.NewRole, models.RoleEdit, "/roles")
_declare(teams.projects, models.NewProject, models.ProjectEdit, "/projects")

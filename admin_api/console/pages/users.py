"""Users."""

from typing import Any

from aiohttp import web

from admin_api.console import wording
from admin_api.console.forms import Form, rule_inputs
from admin_api.console.page_context import PageContext, Pages
from admin_api.services.keys import changes
from admin_api.services.people import invitations, teams, users
from admin_api.services.people.models import NewUser, UserEdit, UserQuery, UserView
from admin_api.services.usage import budgets
from admin_api.web.context import base_url
from admin_api.web.parsing import validate

pages = Pages()

_SETS = ("roles", "groups")


@pages("GET", "/users")
async def list_users(ctx: PageContext) -> web.Response:
    return ctx.render(
        "users",
        ctx.filters,
        page=await users.search(*ctx.service_args, validate(UserQuery, ctx.paging)),
    )


@pages("GET POST", "/users/new")
async def create_user(ctx: PageContext) -> web.Response:
    ctx.actor.require_admin("write")
    form = ctx.form if ctx.is_post else Form([("roles", "user")])
    if ctx.is_post:
        with form.catching():
            fields = {
                "username": "",
                "roles": [],
                **_fields(form),
                "kind": form["kind"] or "person",
            }
            user = await users.create(*ctx.service_args, validate(NewUser, fields))
            return ctx.redirect("/users", f"Created {user.username}.")
    return await _form_page(ctx, form, None)


@pages("GET POST", "/users/{id}")
async def show_user(ctx: PageContext) -> web.Response:
    ctx.actor.require_admin("read")
    user = await users.get(*ctx.service_args, ctx["id"])
    path = f"/users/{user.id}"
    if not ctx.is_post:
        return await _form_page(ctx, _form_of(user), user)

    def revise(current: UserView) -> dict[str, Any]:
        return ctx.form.reconciled(_form_of(current), _SETS)

    with ctx.form.catching():
        edit = validate(UserEdit, _fields(ctx.form))
        impact = await users.dry_run(*ctx.service_args, user.id, edit, revise)
        doing = f"changing the user {user.username}"
        if (confirmation := ctx.confirm_expiry(impact, doing, path)) is not None:
            return confirmation
        ctx.unwrap(await users.edit(*ctx.service_args, user.id, edit, revise))
        return ctx.redirect(path, wording.saved(user.username, impact.keys_that_would_expire))
    return await _form_page(ctx, ctx.form, user)


@pages("POST", "/users/{id}/{switch:disable|enable}")
async def switch_user(ctx: PageContext) -> web.Response:
    user = ctx.unwrap(
        await users.edit(
            *ctx.service_args, ctx["id"], UserEdit(disabled=ctx["switch"] == "disable")
        )
    )
    return ctx.redirect(f"/users/{user.id}", f"{ctx['switch'].title()}d {user.username}.")


@pages("POST", "/users/{id}/invitation")
async def invite_user(ctx: PageContext) -> web.Response:
    user, spec = await users.get(*ctx.service_args, ctx["id"]), invitations.NewInvitation()
    invitation = await invitations.create(*ctx.service_args, user.id, spec, base_url(ctx.request))
    until = wording.day(invitation.expires_at)
    return ctx.redirect(
        f"/users/{user.id}",
        f"Send them this link. It works once, until {until}.",
        link=invitation.url,
    )


@pages("POST", "/users/{id}/revoke-keys")
async def revoke_keys(ctx: PageContext) -> web.Response:
    ctx.actor.require_admin("write")
    report = ctx.unwrap(await changes.revoke_all_of(*ctx.service_args, ctx["id"]))
    return ctx.redirect("/users", f"Keys revoked: {report.keys}.")


@pages("POST", "/users/{id}/delete")
async def delete_user(ctx: PageContext) -> web.Response:
    ctx.unwrap(await users.delete(*ctx.service_args, ctx["id"]))
    return ctx.redirect("/users", "Deleted the user.")


def _form_of(user: UserView) -> Form:
    shown = user.model_dump(include={"username", "email", "oidc_subject", *_SETS})
    return Form.showing(shown | rule_inputs("user", user))


def _fields(form: Form) -> dict[str, Any]:
    fields = {
        **{name: form.all(name) for name in _SETS},
        **{name: form[name] for name in ("username", "password")},
        **{name: form.text(name) for name in ("email", "oidc_subject")},
    }
    fields = {name: value for name, value in fields.items() if form.changed(name)}
    return fields | form.rules("user")


async def _form_page(ctx: PageContext, form: Form, user: UserView | None) -> web.Response:
    roles, groups = [
        (await service.search(*ctx.service_args))[0] for service in (teams.roles, teams.groups)
    ]
    month = await budgets.of_user(*ctx.service_args, user.id) if user else None
    return ctx.render("user", form, user=user, roles=roles, groups=groups, month=month)

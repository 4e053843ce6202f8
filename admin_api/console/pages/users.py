"""Users."""

from typing import Any

from aiohttp import web

from admin_api.console import wording
from admin_api.console.forms import Form, rule_inputs
from admin_api.console.visit import Pages, Visit
from admin_api.services.keys import changes
from admin_api.services.people import invitations, teams, users
from admin_api.services.people.models import NewUser, UserEdit, UserQuery, UserView
from admin_api.services.usage import budgets
from admin_api.web.context import base_url
from admin_api.web.parsing import validate

pages = Pages()

_SETS = ("roles", "groups")


@pages("GET", "/users")
async def list_users(visit: Visit) -> web.Response:
    return visit.page(
        "users",
        visit.filters,
        page=await users.search(*visit.on, validate(UserQuery, visit.paging)),
    )


@pages("GET POST", "/users/new")
async def create_user(visit: Visit) -> web.Response:
    visit.actor.require_admin("write")
    form = visit.form if visit.is_post else Form([("roles", "user")])
    if visit.is_post:
        with form.catching():
            fields = {
                "username": "",
                "roles": [],
                **_fields(form),
                "kind": form["kind"] or "person",
            }
            user = await users.create(*visit.on, validate(NewUser, fields))
            return visit.go("/users", f"Created {user.username}.")
    return await _form_page(visit, form, None)


@pages("GET POST", "/users/{id}")
async def show_user(visit: Visit) -> web.Response:
    visit.actor.require_admin("read")
    user = await users.get(*visit.on, visit["id"])
    path = f"/users/{user.id}"
    if not visit.is_post:
        return await _form_page(visit, _form_of(user), user)

    def revise(current: UserView) -> dict[str, Any]:
        return visit.form.reconciled(_form_of(current), _SETS)

    with visit.form.catching():
        edit = validate(UserEdit, _fields(visit.form))
        impact = await users.rehearse(*visit.on, user.id, edit, revise)
        doing = f"changing the user {user.username}"
        if (question := visit.confirm_expiry(impact, doing, path)) is not None:
            return question
        visit.done(await users.edit(*visit.on, user.id, edit, revise))
        return visit.go(path, wording.saved(user.username, impact.keys_that_would_expire))
    return await _form_page(visit, visit.form, user)


@pages("POST", "/users/{id}/{switch:disable|enable}")
async def switch_user(visit: Visit) -> web.Response:
    user = visit.done(
        await users.edit(*visit.on, visit["id"], UserEdit(disabled=visit["switch"] == "disable"))
    )
    return visit.go(f"/users/{user.id}", f"{visit['switch'].title()}d {user.username}.")


@pages("POST", "/users/{id}/invitation")
async def invite_user(visit: Visit) -> web.Response:
    user, spec = await users.get(*visit.on, visit["id"]), invitations.NewInvitation()
    made = await invitations.create(*visit.on, user.id, spec, base_url(visit.request))
    until = wording.day(made.expires_at)
    return visit.go(
        f"/users/{user.id}", f"Send them this link. It works once, until {until}.", link=made.url
    )


@pages("POST", "/users/{id}/revoke-keys")
async def revoke_keys(visit: Visit) -> web.Response:
    visit.actor.require_admin("write")
    report = visit.done(await changes.revoke_all_of(*visit.on, visit["id"]))
    return visit.go("/users", f"Keys revoked: {report.keys}.")


@pages("POST", "/users/{id}/delete")
async def delete_user(visit: Visit) -> web.Response:
    visit.done(await users.delete(*visit.on, visit["id"]))
    return visit.go("/users", "Deleted the user.")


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


async def _form_page(visit: Visit, form: Form, user: UserView | None) -> web.Response:
    roles, groups = [
        (await service.search(*visit.on))[0] for service in (teams.roles, teams.groups)
    ]
    month = await budgets.of_user(*visit.on, user.id) if user else None
    return visit.page("user", form, user=user, roles=roles, groups=groups, month=month)
